//! The bytes of an array in VTK's XML: raw or base64, and whole or in compressed blocks.
//!
//! Whole, they follow their count. Compressed, they follow the number of blocks, the size of each and of the
//! last once they are unpacked, and the packed size of each.

use std::borrow::Cow;
use std::io::Read;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::load::{Budget, Price, Scalar, limits};
use crate::parallel;

const SHORT: &str = "its data is cut short";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Compressor {
    None,
    Zlib,
    Lz4,
}

#[derive(Clone, Copy)]
pub(super) struct Encoding {
    /// The type of the counts.
    pub header: Scalar,
    pub big_endian: bool,
    pub compressor: Compressor,
}

pub(super) struct Stream<'a> {
    rest: &'a [u8],
    /// For base64, any bytes that have been decoded ahead.
    spare: Option<Vec<u8>>,
}

impl<'a> Stream<'a> {
    pub fn new(bytes: &'a [u8], is_base64: bool) -> Self {
        Self { rest: bytes, spare: is_base64.then(Vec::new) }
    }

    /// Writers differ in whether the counts are padded apart from the data. Decoding no more than is asked
    /// for suits both.
    fn take(&mut self, count: usize) -> Result<Cow<'a, [u8]>, String> {
        let Some(spare) = &mut self.spare else {
            return Ok(self.rest.split_off(..count).ok_or(SHORT)?.into());
        };
        let mut bytes = std::mem::take(spare);
        while bytes.len() < count {
            let letters = (count - bytes.len()).div_ceil(3).saturating_mul(4).min(self.rest.len());
            let padded =
                memchr::memchr(b'=', &self.rest[..letters]).map_or(letters, |at| letters.min(at / 4 * 4 + 4));
            let text = self.rest.split_off(..padded).filter(|text| !text.is_empty()).ok_or(SHORT)?;
            BASE64_STANDARD.decode_vec(text, &mut bytes).map_err(|_| "its base64 is damaged or cut short")?;
        }
        *spare = bytes.split_off(count);
        Ok(bytes.into())
    }

    fn counts(
        &mut self,
        length: usize,
        Encoding { header, big_endian, .. }: Encoding,
    ) -> Result<Vec<usize>, String> {
        let bytes = self.take(length.saturating_mul(header.size()))?;
        Ok(bytes
            .chunks(header.size())
            .filter_map(|word| header.read(word, big_endian))
            .map(|it| it as usize)
            .collect())
    }

    pub fn decode(mut self, encoding: Encoding, budget: &Budget) -> Result<Cow<'a, [u8]>, String> {
        if encoding.compressor == Compressor::None {
            let count = self.counts(1, encoding)?[0];
            return self.take(count);
        }
        let [blocks, size, last] = self.counts(3, encoding)?[..] else { return Err(SHORT.to_owned()) };
        let sizes = self.counts(blocks, encoding)?;
        let last = if last == 0 { size } else { last.min(size) };
        let total = blocks.checked_sub(1).map_or(0, |whole| whole.saturating_mul(size).saturating_add(last));
        budget.spend(total as u64, Price::Unpacked, "decompressed bytes")?;
        if total as u64 > limits::MAX_BYTES {
            return Err(format!("it is over the limit of {} GiB", limits::MAX_BYTES >> 30));
        }
        let packed = self.take(sizes.iter().fold(0, |sum: usize, &size| sum.saturating_add(size)))?;
        let (mut rest, mut bytes) = (&packed[..], vec![0; total]);
        let inputs = sizes.iter().filter_map(|&size| rest.split_off(..size));
        let blocks = Vec::from_iter(inputs.zip(bytes.chunks_mut(size.max(1))));
        let are_whole =
            parallel::map_if(total > parallel::GRAIN, blocks, |(input, output)| match encoding.compressor {
                Compressor::Lz4 => {
                    lz4_flex::block::decompress_into(input, output).is_ok_and(|it| it == output.len())
                }
                _ => {
                    let mut decoder = flate2::bufread::ZlibDecoder::new(input);
                    decoder.read_exact(output).is_ok() && decoder.read(&mut [0]).is_ok_and(|more| more == 0)
                }
            });
        if are_whole.contains(&false) {
            Err("its compressed data is damaged".to_owned())
        } else {
            Ok(bytes.into())
        }
    }
}
