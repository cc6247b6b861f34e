//! The header of a LAS file, and the variable-length records (VLRs) that come with it.

use crate::load::{Fault, Scalar, limits};

/// The least length of a point in each format, and where its red, green and blue are if it has them.
const FORMATS: [(usize, Option<usize>); 11] = [
    (20, None),
    (28, None),
    (26, Some(20)),
    (34, Some(28)),
    (57, None),
    (63, Some(28)),
    (30, None),
    (36, Some(30)),
    (38, Some(30)),
    (59, None),
    (67, Some(30)),
];

/// The byte that holds the points' format. LAZ sets one of its two high bits.
const FORMAT: usize = 104;
/// Real files have a handful.
const MOST_RECORDS: usize = 10_000;

pub(super) struct Header {
    /// Its own size, and the minor part of its version.
    size: usize,
    minor: usize,
    /// Where the points start, how many there are, and the length of each.
    pub start: usize,
    pub count: usize,
    pub length: usize,
    /// The points' format, and the length that it gives them before any extra bytes.
    pub format: usize,
    pub standard_length: usize,
    /// Where in a point its colour is, and its class with the bits that count.
    pub color: Option<usize>,
    pub class: (usize, u8),
    /// The bit of a point's [flags](FLAGS) that says that it is to be treated as deleted.
    pub withheld: u8,
    pub scale: [f64; 3],
    pub offset: [f64; 3],
}

/// The byte of a point that has its flags.
pub(super) const FLAGS: usize = 15;

/// A variable-length record.
pub(super) struct Record<'a> {
    /// Who defined it, padded with zeros, and their number for it.
    pub user: &'a [u8],
    pub id: u16,
    pub data: &'a [u8],
}

pub(in crate::load::formats) fn is_compressed(bytes: &[u8]) -> bool {
    bytes.get(FORMAT).is_some_and(|format| format >> 6 != 0)
}

impl Header {
    /// It needs only the file's first bytes.
    pub fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let number = |at: usize, scalar: Scalar| {
            let short =
                || Fault::at_byte(bytes.len(), "the file ends inside the LAS header; it is cut short");
            bytes.get(at..).and_then(|rest| scalar.read(rest, false)).ok_or_else(short)
        };
        let whole = |at: usize, scalar: Scalar| number(at, scalar).map(|value| value as usize);
        let float = |at: usize| number(at, Scalar::F64);
        let triple = |at: usize| Ok::<_, Fault>([float(at)?, float(at + 8)?, float(at + 16)?]);
        let major = whole(24, Scalar::U8)?;
        let minor = whole(25, Scalar::U8)?;
        let size = whole(94, Scalar::U16)?;
        if major != 1 {
            let cause = format!("this is LAS {major}.{minor}, and only 1.0 to 1.4 are read");
            return Err(Fault::at_byte(24, cause));
        }
        let format = whole(FORMAT, Scalar::U8)? & 0x3F;
        let length = whole(105, Scalar::U16)?;
        let unknown = || Fault::at_byte(FORMAT, format!("unknown point format {format}"));
        let &(least, color) = FORMATS.get(format).ok_or_else(unknown)?;
        if length < least {
            let cause = format!("a point of format {format} needs {least} bytes, not {length}");
            return Err(Fault::at_byte(105, cause));
        }
        // 1.4 has a wider count, but some writers fill in only the old one.
        let wide = if minor >= 4 && size >= 255 { whole(247, Scalar::U64)? } else { 0 };
        let (at, count) = if wide > 0 { (247, wide) } else { (107, whole(107, Scalar::U32)?) };
        let count = limits::count(count as u64, "points").map_err(|cause| Fault::at_byte(at, cause))?;
        let start = whole(96, Scalar::U32)?;
        let (class, withheld) = match format {
            // Version 1.0 has no flags.
            ..6 if minor == 0 => ((FLAGS, 0x1F), 0),
            ..6 => ((FLAGS, 0x1F), 0x80),
            _ => ((FLAGS + 1, 0xFF), 0x04),
        };
        let (scale, offset) = (triple(131)?, triple(155)?);
        Ok(Self {
            size,
            minor,
            start,
            count,
            length,
            format,
            standard_length: least,
            color,
            class,
            withheld,
            scale,
            offset,
        })
    }

    /// The records before the points and, from version 1.4, the extended ones after them.
    pub fn records<'a>(&self, bytes: &'a [u8]) -> Result<Vec<Record<'a>>, Fault> {
        let Self { size, minor, start, .. } = *self;
        if size < 227 || !(size..=bytes.len()).contains(&start) {
            let cause = format!("the points cannot start at byte {start}; the file is damaged or cut short");
            return Err(Fault::at_byte(96, cause));
        }
        let extended_start = Scalar::U64.read(bytes[..size].get(235..).unwrap_or_default(), false);
        let extended = match extended_start {
            Some(at) if minor >= 4 && at as usize >= start => bytes.get(at as usize..).unwrap_or_default(),
            _ => &[],
        };
        Ok(records(&bytes[size..start], Scalar::U16).chain(records(extended, Scalar::U64)).collect())
    }
}

/// Records that lie end to end. Each has 20 bytes of names, its `length`, a description of 32 bytes, and
/// data.
fn records(mut bytes: &[u8], length: Scalar) -> impl Iterator<Item = Record<'_>> {
    std::iter::from_fn(move || {
        let head = bytes.split_off(..20 + length.size() + 32)?;
        let data = bytes.split_off(..length.read(&head[20..], false)? as usize)?;
        Some(Record { user: &head[2..18], id: u16::from_le_bytes([head[18], head[19]]), data })
    })
    .take(MOST_RECORDS)
}
