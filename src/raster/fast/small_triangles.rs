//! Rasterizing small triangles, many at a time.
//!
//! Setting up a triangle that covers a few dots costs more than filling it. So here each lane of a vector has
//! a triangle of its own, with the same edge functions as in [`fill`](super::fill). Which dots they cover
//! cannot be predicted, so their fragments are listed without a branch, and depth tested afterwards.

use fearless_simd::prelude::*;

use super::batch::Batch;
use crate::mesh::clusters::BLOCK;
use crate::raster::visibility_buffer::{Band, key, set_bits, surface_id};
use crate::raster::window::{DOT, SUBPIXEL_BITS};

const MOST_LANES: usize = 16;
/// A small triangle has no more than this many dot centres across its bounds, or down them.
const SIDE: i32 = 8;
const MOST_FRAGMENTS: usize = BLOCK * (SIDE * SIDE) as usize;

/// Some triangles of a block, side by side, and their fragments.
pub(super) struct SmallTriangles {
    /// For each corner: x, y and the bits of the nearness.
    corners: [[[i32; BLOCK]; 3]; 3],
    /// The [`surface_id`] of each, if it winds clockwise.
    ids: [i32; BLOCK],
    /// Where each is in its block.
    places: [u8; BLOCK],
    fragments: FragmentList,
}

/// Each list has room for a vector beyond its end.
#[derive(Default)]
struct FragmentList {
    count: usize,
    /// The index of each one's dot in the band.
    offsets: Vec<i32>,
    nearness_bits: Vec<i32>,
    ids: Vec<i32>,
}

impl SmallTriangles {
    pub fn new() -> Self {
        Self {
            corners: [[[0; BLOCK]; 3]; 3],
            ids: [0; BLOCK],
            places: [0; BLOCK],
            fragments: FragmentList::default(),
        }
    }

    /// Draws the `wanted` triangles of a block, which are inside the view volume. `id` is given a place in
    /// the block. It returns those that were too large.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        band: &mut Band<'_>,
        (block, batch): (&[[u8; BLOCK]; 3], &Batch),
        wanted: u64,
        id: impl Fn(usize) -> u32,
    ) -> u64 {
        for (lane, place) in set_bits(wanted).enumerate() {
            self.places[lane % BLOCK] = place as u8;
            self.ids[lane % BLOCK] = surface_id(id(place), false) as i32;
            for ([x, y, nearness], vertices) in self.corners.iter_mut().zip(block) {
                let vertex = batch.get(vertices[place]);
                x[lane % BLOCK] = vertex.x;
                y[lane % BLOCK] = vertex.y;
                nearness[lane % BLOCK] = vertex.nearness.to_bits() as i32;
            }
        }
        self.fragments.clear();
        let (count, mut large) = (wanted.count_ones() as usize, 0);
        for first in (0..count).step_by(S::i32s::LEN) {
            let mut corners = [[S::i32s::splat(simd, 0); 3]; 3];
            for (lanes, all) in corners.as_flattened_mut().iter_mut().zip(self.corners.as_flattened()) {
                *lanes = S::i32s::from_slice(simd, &all[first..][..S::i32s::LEN]);
            }
            let ids = S::i32s::from_slice(simd, &self.ids[first..][..S::i32s::LEN]);
            let left = self.fragments.rasterize(simd, band, corners, ids, count - first);
            set_bits(left).for_each(|lane| large |= 1 << self.places[first + lane]);
        }
        self.fragments.depth_test(band);
        large
    }
}

/// An edge function's value at a place, and its change from one dot to the next, across and down.
#[inline(always)]
fn side<S: Simd>(from: [S::i32s; 3], to: [S::i32s; 3], [x, y]: [S::i32s; 2]) -> [S::i32s; 3] {
    let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
    [dx * (y - from[1]) - dy * (x - from[0]), -dy * DOT, dx * DOT]
}

impl FragmentList {
    #[inline(always)]
    fn clear(&mut self) {
        self.count = 0;
        if self.ids.is_empty() {
            for list in [&mut self.offsets, &mut self.nearness_bits, &mut self.ids] {
                list.resize(MOST_FRAGMENTS + MOST_LANES, 0);
            }
        }
    }

    /// Adds the fragments of the triangles in the first `used` lanes, and returns the lanes of those that are
    /// too large.
    #[inline(always)]
    fn rasterize<S: Simd>(
        &mut self,
        simd: S,
        band: &Band<'_>,
        [a, b, c]: [[S::i32s; 3]; 3],
        ids: S::i32s,
        used: usize,
    ) -> u64 {
        let (round, shift) = (DOT / 2 - 1, SUBPIXEL_BITS as u32);
        let left = (a[0].min(b[0]).min(c[0]) + round) >> shift;
        let top = (a[1].min(b[1]).min(c[1]) + round) >> shift;
        let width = ((a[0].max(b[0]).max(c[0]) + round) >> shift) - left;
        let bottom = (a[1].max(b[1]).max(c[1]) + round) >> shift;
        let is_small = width.max(bottom - top).simd_le(SIDE);
        let top = top.max(band.top);
        let centre = [left * DOT + DOT / 2, top * DOT + DOT / 2];
        let mut sides = [side::<S>(b, c, centre), side::<S>(c, a, centre), side::<S>(a, b, centre)];
        let area = sides[0][0] + sides[1][0] + sides[2][0];
        // Surfaces hide from both sides, so one that faces away is simply turned over.
        let (turn, ids) = (area >> 31 | 1, ids - (area >> 31));
        sides.as_flattened_mut().iter_mut().for_each(|term| *term *= turn);
        let per_area = S::f32s::splat(simd, 1.0) / (area * turn).to_float::<S::f32s>();
        let at_a: S::f32s = a[2].bitcast();
        let to_b = (b[2].bitcast::<S::f32s>() - at_a) * per_area;
        let to_c = (c[2].bitcast::<S::f32s>() - at_a) * per_area;
        let nearest = a[2].max(b[2]).max(c[2]);

        let is_used = S::i32s::from_fn(simd, |lane| lane as i32).simd_lt(used as i32);
        let drawn: S::i32s = (is_used & is_small & area.simd_ne(0)).to_vector();
        let (width, height) = (width & drawn, (bottom.min(band.bottom) - top) & drawn);
        let first = (top - band.top) * band.stride as i32 + left;
        let (widest, mut count, mut row) =
            (width.reduce_max(), self.count, [sides[0][0], sides[1][0], sides[2][0]]);
        let length = self.ids.len();
        let (offsets, all_bits, all_ids) =
            (&mut self.offsets[..length], &mut self.nearness_bits[..length], &mut self.ids[..]);
        for down in 0..height.reduce_max() {
            // This is negative in the lanes of triangles that do not reach so far.
            let mut columns_left = (width & height.simd_gt(down).to_vector()) - 1;
            let (mut at, mut offset) = (row, first + down * band.stride as i32);
            for _ in 0..widest {
                let inside = (at[0] | at[1] | at[2] | columns_left).simd_ge(0);
                let nearness = at[1].to_float::<S::f32s>() * to_b + at_a + at[2].to_float::<S::f32s>() * to_c;
                let bits = nearness.bitcast::<S::i32s>().min(nearest).max(0);
                offset.compress(inside).store_slice(&mut offsets[count..count + S::i32s::LEN]);
                bits.compress(inside).store_slice(&mut all_bits[count..count + S::i32s::LEN]);
                ids.compress(inside).store_slice(&mut all_ids[count..count + S::i32s::LEN]);
                count += inside.to_bitmask().count_ones() as usize;
                at = [at[0] + sides[0][1], at[1] + sides[1][1], at[2] + sides[2][1]];
                offset += 1;
                columns_left -= 1;
            }
            row = [row[0] + sides[0][2], row[1] + sides[1][2], row[2] + sides[2][2]];
        }
        self.count = count;
        (is_used & !is_small).to_bitmask()
    }

    #[inline(always)]
    fn depth_test(&self, band: &mut Band<'_>) {
        for ((&offset, &bits), &id) in
            self.offsets[..self.count].iter().zip(&self.nearness_bits).zip(&self.ids)
        {
            let slot = &mut band.keys[offset as usize];
            *slot = key(f32::from_bits(bits as u32), id as u32).max(*slot);
        }
    }
}
