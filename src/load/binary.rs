//! Numbers in binary data: their types, and strided arrays of them that are read in place.

use std::borrow::Cow;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F16,
    F32,
    F64,
}

impl Scalar {
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 | Self::F16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    pub fn is_integer(self) -> bool {
        !matches!(self, Self::F16 | Self::F32 | Self::F64)
    }

    /// The value that stands for 1 when an integer holds a fraction.
    pub fn full(self) -> f64 {
        match self {
            Self::I8 => 127.0,
            Self::U8 => 255.0,
            Self::I16 => 32767.0,
            Self::U16 => 65535.0,
            _ => 1.0,
        }
    }

    /// The number at the start of `bytes`, if there are enough of them.
    #[inline]
    pub fn read(self, bytes: &[u8], big_endian: bool) -> Option<f64> {
        macro_rules! read {
            ($type:ty) => {{
                let word = *bytes.first_chunk()?;
                if big_endian { <$type>::from_be_bytes(word) } else { <$type>::from_le_bytes(word) }
            }};
        }
        Some(match self {
            Self::I8 => read!(i8).into(),
            Self::U8 => read!(u8).into(),
            Self::I16 => read!(i16).into(),
            Self::U16 => read!(u16).into(),
            Self::I32 => read!(i32).into(),
            Self::U32 => read!(u32).into(),
            Self::I64 => read!(i64) as f64,
            Self::U64 => read!(u64) as f64,
            Self::F16 => half(read!(u16)),
            Self::F32 => read!(f32).into(),
            Self::F64 => read!(f64),
        })
    }
}

/// A number of half precision has a sign, 5 bits of exponent and 10 of fraction.
fn half(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023) / 1024.0);
    let size = match exponent {
        0 => fraction * 2.0_f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1.0 + fraction) * 2.0_f64.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// Elements of a few little-endian components each.
pub(super) struct Array<'a> {
    /// What these do not reach reads as zero.
    pub bytes: Cow<'a, [u8]>,
    pub stride: usize,
    pub scalar: Scalar,
    pub width: usize,
    pub count: usize,
    /// Whether integers stand for fractions.
    pub normalized: bool,
    /// The elements that are replaced, each by an element of another array.
    pub sparse: Option<Box<(HashMap<usize, usize>, Self)>>,
}

impl<'a> Array<'a> {
    /// With no gaps between its elements.
    pub fn packed(bytes: impl Into<Cow<'a, [u8]>>, scalar: Scalar, width: usize, count: usize) -> Self {
        let stride = scalar.size() * width;
        Self { bytes: bytes.into(), stride, scalar, width, count, normalized: false, sparse: None }
    }

    /// The first components of an element. Any that it lacks are 1, as a missing alpha is.
    #[inline]
    pub fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let replaced = self.sparse.as_ref().and_then(|sparse| Some((&sparse.1, *sparse.0.get(&index)?)));
        let (array, index) = replaced.unwrap_or((self, index));
        let bytes = array.bytes.get(index.saturating_mul(array.stride)..).unwrap_or_default();
        std::array::from_fn(|component| {
            let value =
                bytes.get(component * self.scalar.size()..).and_then(|bytes| self.scalar.read(bytes, false));
            match value.unwrap_or(0.0) {
                _ if component >= self.width => 1.0,
                value if self.normalized => (value / self.scalar.full()).max(-1.0),
                value => value,
            }
        })
    }

    pub fn all<const N: usize>(&self) -> impl Iterator<Item = [f64; N]> {
        (0..self.count).map(|index| self.get(index))
    }
}
