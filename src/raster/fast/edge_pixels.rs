//! The pixels of a band that an edge crosses, listed so that those near a triangle are quick to find.
//!
//! The band is cut into strips of columns. The list goes strip by strip, and row by row in each. So a
//! rectangle's pixels are all in one stretch of the list for each strip that it touches.

use std::ops::Range;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::outline::Outline;
use crate::raster::visibility_buffer::set_bits;

const WORD: usize = u64::BITS as usize;
/// A strip is as wide as a word of marks.
const STRIP: i32 = WORD as i32;
const LANES: usize = 8;

/// The first pixel and the last, as columns and rows.
pub(super) type Rectangle = [[i32; 2]; 2];

pub(in crate::raster) struct EdgePixels {
    pub rows: Range<usize>,
    /// Where each row of each strip starts in the list, and then where the last ends.
    starts: Vec<u32>,
    /// The pixels' columns and rows, and then enough more to fill a vector.
    xs: Vec<f32>,
    ys: Vec<f32>,
}

impl EdgePixels {
    /// The `marks` have a bit for each pixel, row by row.
    pub fn new(rows: Range<usize>, marks: &[u64]) -> Self {
        let strips = marks.len() / rows.len();
        let (mut starts, mut xs, mut ys) = (vec![0; marks.len() + 1], Vec::new(), Vec::new());
        for (strip, ends) in starts[1..].chunks_mut(rows.len()).enumerate() {
            for ((y, row), end) in rows.clone().zip(marks.chunks_exact(strips)).zip(ends) {
                for bit in set_bits(row[strip]) {
                    xs.push((strip as i32 * STRIP + bit as i32) as f32);
                    ys.push(y as i32 as f32);
                }
                *end = xs.len() as u32;
            }
        }
        xs.extend([0.0; LANES]);
        ys.extend([0.0; LANES]);
        Self { rows, starts, xs, ys }
    }

    pub fn count(&self) -> usize {
        self.xs.len() - LANES
    }

    /// The column and the row of the pixel at an index.
    #[inline(always)]
    pub fn get(&self, index: usize) -> [usize; 2] {
        [self.xs[index] as i32 as usize, self.ys[index] as i32 as usize]
    }

    /// The part of a rectangle that is in the band, if there is any.
    #[inline(always)]
    pub(super) fn clip(&self, [[left, top], [right, bottom]]: Rectangle) -> Option<Rectangle> {
        let (top, bottom) = (top.max(self.rows.start as i32), bottom.min(self.rows.end as i32 - 1));
        (top <= bottom).then_some([[left.max(0), top], [right, bottom]])
    }

    /// False only if a rectangle of the band has no pixels.
    #[inline(always)]
    pub(super) fn may_be_in(&self, [[left, top], [right, bottom]]: Rectangle) -> bool {
        let has_pixels = |strip: i32| self.stretch(strip, [top, bottom]).is_some_and(|all| !all.is_empty());
        has_pixels(left / STRIP) | has_pixels(right / STRIP) | (right - left > STRIP)
    }

    /// Whether all the pixels in a rectangle of the band pass a test, which is given an index and a place.
    /// There may be an `outline` that starts at the rectangle's first corner, and any outside it are skipped.
    #[inline(always)]
    pub(super) fn all<S: Simd>(
        &self,
        simd: S,
        rectangle @ [[left, top], [right, bottom]]: Rectangle,
        outline: Option<&Outline>,
        mut passes: impl FnMut(usize, [f32; 2]) -> bool,
    ) -> bool {
        for strip in left / STRIP..right / STRIP + 1 {
            let [first, last] = match outline {
                Some(outline) if right - left > STRIP => {
                    let [firsts, lasts] = outline.rows(simd, strip * STRIP - left, STRIP, bottom - top);
                    [firsts[0], lasts[0]]
                }
                _ => [0, bottom - top],
            };
            if first > last {
                continue;
            }
            let Some(Range { mut start, end }) = self.stretch(strip, [top + first, top + last]) else {
                break;
            };
            while start < end {
                let count = WORD.min(end - start);
                for index in
                    set_bits(self.select(simd, start, count, rectangle, outline)).map(|bit| start + bit)
                {
                    if !passes(index, [self.xs[index], self.ys[index]]) {
                        return false;
                    }
                }
                start += count;
            }
        }
        true
    }

    /// The stretch of the list that has a strip's pixels from one row to another. Beyond the last strip there
    /// is none.
    #[inline(always)]
    fn stretch(&self, strip: i32, [top, bottom]: [i32; 2]) -> Option<Range<usize>> {
        let first = strip as usize * self.rows.len() + top as usize - self.rows.start;
        let end = *self.starts.get(first + (bottom + 1 - top) as usize)?;
        Some(self.starts[first] as usize..end as usize)
    }

    /// A bit for each of a `count` of pixels that is in a rectangle's columns, and in any `outline`.
    #[inline(always)]
    fn select<S: Simd>(
        &self,
        simd: S,
        start: usize,
        count: usize,
        [[left, top], [right, _]]: Rectangle,
        outline: Option<&Outline>,
    ) -> u64 {
        let xs = self.xs[start..][..count + LANES - 1].as_chunks::<LANES>().0;
        let ys = self.ys[start..][..count + LANES - 1].as_chunks::<LANES>().0;
        let mut bits = 0;
        for (vector, (xs, ys)) in xs.iter().zip(ys).enumerate() {
            let xs = f32x8::from_slice(simd, xs) - left as f32;
            let mut is_inside = xs.simd_ge(0.0) & xs.simd_le((right - left) as f32);
            if let Some(outline) = outline {
                is_inside &= outline.contains(xs, f32x8::from_slice(simd, ys) - top as f32);
            }
            bits |= is_inside.to_bitmask() << (LANES * vector);
        }
        bits & u64::MAX >> (WORD - count)
    }
}
