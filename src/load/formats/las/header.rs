//! The header of a LAS file, 1.0 to 1.4, and the one record after it that matters.

use crate::load::error::Fault;
use crate::load::limits;
use crate::load::scalar::Scalar;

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
const RECORD_HEADER: usize = 54;

pub(super) struct Header<'a> {
    /// Where the points start, how many there are, and the length of each.
    pub start: usize,
    pub count: usize,
    pub length: usize,
    /// Where in a point its colour is, and its class with the bits that count.
    pub color: Option<usize>,
    pub class: (usize, u8),
    pub scale: [f64; 3],
    pub offset: [f64; 3],
    /// What LASzip says about how the points are compressed, if they are.
    pub laszip: Option<&'a [u8]>,
}

pub(in crate::load) fn is_compressed(bytes: &[u8]) -> bool {
    bytes.get(FORMAT).is_some_and(|format| format >> 6 != 0)
}

impl<'a> Header<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Fault> {
        let number = |at: usize, scalar: Scalar| {
            let short =
                || Fault::at_byte(bytes.len(), "the file ends inside the LAS header; it is cut short");
            bytes.get(at..).and_then(|rest| scalar.read(rest, false)).ok_or_else(short)
        };
        let whole = |at: usize, scalar: Scalar| number(at, scalar).map(|value| value as usize);
        let triple = |at: usize| {
            Ok::<_, Fault>([
                number(at, Scalar::F64)?,
                number(at + 8, Scalar::F64)?,
                number(at + 16, Scalar::F64)?,
            ])
        };
        let major = whole(24, Scalar::U8)?;
        let minor = whole(25, Scalar::U8)?;
        let size = whole(94, Scalar::U16)?;
        if major != 1 {
            return Err(Fault::at_byte(
                24,
                format!("this is LAS {major}.{minor}, and only 1.0 to 1.4 are read"),
            ));
        }
        let format = whole(FORMAT, Scalar::U8)? & 0x3F;
        let length = whole(105, Scalar::U16)?;
        let &(least, color) = FORMATS
            .get(format)
            .ok_or_else(|| Fault::at_byte(FORMAT, format!("unknown point format {format}")))?;
        if length < least {
            return Err(Fault::at_byte(
                105,
                format!("a point of format {format} needs {least} bytes, not {length}"),
            ));
        }
        // 1.4 has a wider count, but some writers fill in only the old one.
        let wide = if minor >= 4 && size >= 255 { whole(247, Scalar::U64)? } else { 0 };
        let (at, count) = if wide > 0 { (247, wide) } else { (107, whole(107, Scalar::U32)?) };
        let count = limits::count(count as u64, "points").map_err(|cause| Fault::at_byte(at, cause))?;
        let start = whole(96, Scalar::U32)?;
        let mut records = bytes.get(size..start).filter(|_| size >= 227).ok_or_else(|| {
            Fault::at_byte(
                96,
                format!("the points cannot start at byte {start}; the file is damaged or cut short"),
            )
        })?;
        let mut laszip = None;
        while let Some((head, rest)) = records.split_first_chunk::<RECORD_HEADER>() {
            let Some((data, rest)) = rest.split_at_checked(u16::from_le_bytes([head[20], head[21]]).into())
            else {
                break;
            };
            laszip = laszip.or(head[2..].starts_with(b"laszip encoded").then_some(data));
            records = rest;
        }
        if is_compressed(bytes) && laszip.is_none() {
            return Err(Fault::at_byte(size, "the points are compressed, but there is no LASzip record"));
        }
        let class = if format < 6 { (15, 0x1F) } else { (16, 0xFF) };
        let laszip = laszip.filter(|_| is_compressed(bytes));
        Ok(Self { start, count, length, color, class, scale: triple(131)?, offset: triple(155)?, laszip })
    }
}
