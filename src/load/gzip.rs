//! Any format, compressed with gzip.

use std::io::Read;

use flate2::bufread::MultiGzDecoder;

use super::budget::Price;
use super::contents;
use super::error::Fault;
use super::progress::{Progress, STEP};

pub(super) const MAGIC: &[u8] = &[0x1F, 0x8B, 8];

pub(super) fn unpack(bytes: &[u8], progress: &Progress) -> Result<Vec<u8>, Fault> {
    let mut decoder = MultiGzDecoder::new(bytes);
    let mut unpacked = Vec::new();
    loop {
        let step = decoder.by_ref().take(STEP as u64).read_to_end(&mut unpacked);
        let at = bytes.len() - decoder.get_ref().len();
        match step {
            Ok(0) => return Ok(unpacked),
            Ok(count) => {
                let paid = progress.budget.spend(count as u64, Price::Unpacked, "more bytes from gzip");
                paid.map_err(|cause| Fault::at_byte(at, cause))?;
                contents::check_size(unpacked.len() as u64)?;
                progress.advance(0)?;
            }
            Err(error) => {
                return Err(Fault::at_byte(at, format!("the gzip data is damaged or cut short: {error}")));
            }
        }
    }
}
