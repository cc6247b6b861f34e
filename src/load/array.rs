//! Numbers at even steps in binary data, read where they lie.

use std::borrow::Cow;
use std::collections::HashMap;

use super::scalar::Scalar;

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
