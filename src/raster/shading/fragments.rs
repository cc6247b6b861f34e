//! A list of places to be lit, which are usually those of a row, and the ways that it is cut up.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use crate::raster::FrameContext;

/// Fragments are read and written this many at a time.
pub(super) const LANES: usize = 8;

#[derive(Default)]
pub(super) struct Fragments {
    /// The low half of each one's key, which is 0 where there is nothing.
    pub ids: Vec<u32>,
    /// In dots, whose centres are at whole numbers.
    pub xs: Vec<f32>,
    pub ys: Vec<f32>,
    /// The share of the light that reaches each.
    pub shares: Vec<f32>,
}

impl Fragments {
    pub fn clear(&mut self) {
        self.ids.clear();
        [&mut self.xs, &mut self.ys, &mut self.shares].into_iter().for_each(Vec::clear);
    }

    #[inline]
    pub fn push(&mut self, key: u64, [x, y]: [f32; 2], share: f32) {
        self.ids.push(key as u32);
        self.xs.push(x);
        self.ys.push(y);
        self.shares.push(share);
    }

    /// Becomes some columns of a row that has these `keys`, in full light.
    #[inline(always)]
    pub fn take_row(&mut self, y: usize, keys: &[u64], columns: Range<usize>) {
        self.clear();
        self.ids.extend(keys[columns.clone()].iter().map(|&key| key as u32));
        self.xs.extend((columns.start as i32..columns.end as i32).map(|x| x as f32));
        self.fill_out(y);
    }

    /// [`take_row`](Self::take_row) for columns that are not side by side.
    #[inline(always)]
    pub fn take_columns(&mut self, y: usize, keys: &[u64], columns: &[u32]) {
        self.clear();
        self.ids.extend(columns.iter().map(|&x| keys[x as usize] as u32));
        self.xs.extend(columns.iter().map(|&x| x as i32 as f32));
        self.fill_out(y);
    }

    #[inline(always)]
    fn fill_out(&mut self, y: usize) {
        self.ys.resize(self.ids.len(), y as f32);
        self.shares.resize(self.ids.len(), 1.0);
    }

    /// Adds empty fragments, so that a whole vector can be read from any of the others.
    pub fn pad(&mut self) {
        self.ids.extend([0; LANES]);
        [&mut self.xs, &mut self.ys, &mut self.shares].into_iter().for_each(|list| list.extend([0.0; LANES]));
    }

    /// The first item that any of a `range` shows, and the fragments from there until another item's.
    #[inline(always)]
    pub fn first_item<S: Simd>(
        &self,
        simd: S,
        frame: &FrameContext<'_>,
        range: Range<usize>,
    ) -> Option<(usize, Range<usize>)> {
        let start = range.start + self.ids[range.clone()].iter().position(|&id| id != 0)?;
        let index = frame.face(self.ids[start].into()).0;
        let (first_face, count) = (frame.items[index].first_id.face, frame.items[index].face_count() as u32);
        for (vector, ids) in self.vectors(start..range.end).iter().enumerate() {
            let ids = u32x8::from_slice(simd, ids);
            let others = (((!ids >> 1) - first_face).simd_ge(count) & ids.simd_ne(0)).to_bitmask();
            if others != 0 {
                return Some((index, start..start + LANES * vector + others.trailing_zeros() as usize));
            }
        }
        Some((index, start..range.end))
    }

    /// Cuts a `span` into runs that each have one id. It returns where each starts, and then the span's end.
    /// `starts` must be as long as the padded list.
    #[inline(always)]
    pub fn runs<'a, S: Simd>(&self, simd: S, span: Range<usize>, starts: &'a mut [u32]) -> &'a [u32] {
        let mut indices = u32x8::from_fn(simd, |lane| lane as u32) + (span.start as u32 + 1);
        starts[0] = span.start as u32;
        let mut count = 1;
        for (ids, before) in self.vectors(span.start + 1..span.end).iter().zip(self.vectors(span.clone())) {
            let is_new = u32x8::from_slice(simd, ids).simd_ne(u32x8::from_slice(simd, before));
            let is_start = is_new & indices.simd_lt(span.end as u32);
            indices.compress(is_start).store_slice(&mut starts[count..count + LANES]);
            count += is_start.to_bitmask().count_ones() as usize;
            indices += LANES as u32;
        }
        starts[count] = span.end as u32;
        &starts[..=count]
    }

    /// The ids in a range, and enough after it to make whole vectors.
    #[inline(always)]
    fn vectors(&self, range: Range<usize>) -> &[[u32; LANES]] {
        self.ids[range.start..range.end + LANES - 1].as_chunks().0
    }
}
