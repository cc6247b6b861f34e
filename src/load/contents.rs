//! Getting bytes from the disk and out of gzip and zip, with progress and within limits.
//!
//! A large file stays on the disk until it is asked for, whole or a stretch at a time. Mapping it would be
//! simpler, but an editor that cut it short meanwhile would kill the process.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use flate2::bufread::MultiGzDecoder;
use zip::ZipArchive;

use super::bytes::Bytes;
use super::error::Fault;
use super::foreign;
use super::limits::{MAX_BYTES, Price};
use super::progress::{Progress, STEP};

pub(super) const CHANGED: &str = "the file changed while it was being read";

pub(super) enum Contents<'a> {
    Held(Bytes),
    OnDisk { file: Mutex<File>, length: usize, progress: &'a Progress },
}

impl<'a> Contents<'a> {
    /// Opens what the user named, which may be a pipe.
    pub fn open(path: &Path, progress: &'a Progress) -> Result<Self, Fault> {
        progress.dependencies.add(path);
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            return Err(Fault::new("this is a folder; name a file in it, or open the folder in the viewer"));
        }
        check_size(metadata.len())?;
        progress.expect(metadata.len());
        let (file, length) = (File::open(path)?, metadata.len() as usize);
        let contents = if metadata.is_file() && length >= STEP {
            Self::OnDisk { file: Mutex::new(file), length, progress }
        } else {
            let bytes = read_stream(file, progress)?;
            foreign::refuse_pointer(&bytes)?;
            Self::Held(bytes.into())
        };
        progress.budget.earn(contents.len() as u64, Some(path));
        progress.budget.spend(contents.len() as u64, Price::Byte, "bytes")?;
        Ok(contents)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Held(bytes) => bytes.len(),
            Self::OnDisk { length, .. } => *length,
        }
    }

    /// As much of a range as there is.
    pub fn stretch(&self, Range { start, end }: Range<usize>) -> Result<Cow<'_, [u8]>, Fault> {
        let range = start.min(self.len())..end.min(self.len());
        let (file, progress) = match self {
            Self::Held(bytes) => return Ok(bytes[range].into()),
            Self::OnDisk { file, progress, .. } => (file, progress),
        };
        let mut bytes = vec![0; range.len()];
        read_at(file, range.start, &mut bytes, progress).map(|()| bytes.into())
    }

    pub fn whole(self) -> Result<Bytes, Fault> {
        match self {
            Self::Held(bytes) => Ok(bytes),
            Self::OnDisk { file, length, progress } => {
                let mut bytes = Bytes::zeroed(length)?;
                read_at(&file, 0, &mut bytes, progress).map(|()| bytes)
            }
        }
    }
}

fn read_at(file: &Mutex<File>, start: usize, bytes: &mut [u8], progress: &Progress) -> Result<(), Fault> {
    let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
    file.seek(SeekFrom::Start(start as u64))?;
    bytes.chunks_mut(STEP).try_for_each(|step| match file.read_exact(step) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(Fault::new(CHANGED)),
        read => read.map_err(Fault::from).and_then(|()| progress.advance(step.len())),
    })
}

pub(super) fn read(path: &Path, progress: &Progress) -> Result<Bytes, Fault> {
    Contents::open(path, progress)?.whole()
}

pub(super) fn read_stream(mut stream: impl Read, progress: &Progress) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    loop {
        match stream.by_ref().take(STEP as u64).read_to_end(&mut bytes)? {
            0 => return Ok(bytes),
            count => check_size(bytes.len() as u64).and_then(|()| progress.advance(count))?,
        }
    }
}

pub(super) fn check_size(bytes: u64) -> Result<(), Fault> {
    if bytes > MAX_BYTES {
        return Err(Fault::new(format!("the file is over the limit of {} GiB", MAX_BYTES >> 30)));
    }
    Ok(())
}

/// The bytes that a gzip file begins with.
pub(super) const MAGIC: &[u8] = &[0x1F, 0x8B, 8];

/// Decompresses a gzip file, within the budget.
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
                check_size(unpacked.len() as u64)?;
                progress.advance(0)?;
            }
            Err(error) => Err(Fault::at_byte(at, format!("the gzip data is damaged or cut short: {error}")))?,
        }
    }
}

/// The name of the first file in a zip archive, if the bytes are one.
pub(super) fn first_in_zip(bytes: &[u8]) -> Option<&[u8]> {
    let length = u16::from_le_bytes(*bytes.strip_prefix(b"PK\x03\x04")?.get(22..)?.first_chunk()?);
    bytes.get(30..30 + usize::from(length))
}

pub(super) fn open_zip(bytes: &[u8]) -> Result<ZipArchive<Cursor<&[u8]>>, Fault> {
    let damaged =
        |error| Fault::at_byte(bytes.len(), format!("the zip archive is damaged or cut short: {error}"));
    ZipArchive::new(Cursor::new(bytes)).map_err(damaged)
}
