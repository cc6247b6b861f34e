//! Rasterizing small triangles, sixteen at a time.
//!
//! Setting up a triangle that covers a few dots costs more than filling it. So here each lane of a vector has
//! a triangle of its own, with the same edge functions as in [`fill`](super::fill).

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::batch::Batch;
use crate::mesh::clusters::BLOCK;
use crate::raster::visibility_buffer::{Band, key, set_bits, surface_id};
use crate::raster::window::{DOT, SUBPIXEL_BITS};

const LANES: usize = 16;
/// A small triangle has no more than this many dot centres across its bounds, or down them.
const SIDE: i32 = 8;
/// This many columns are tried before their fragments are tested.
const COLUMNS: usize = 64 / LANES;

/// Some triangles of a block, side by side.
pub(super) struct SmallTriangles {
    /// For each corner: x, y and the bits of the nearness.
    corners: [[[i32; BLOCK]; 3]; 3],
    /// Where each is in its block.
    places: [u8; BLOCK],
}

impl SmallTriangles {
    pub const EMPTY: Self = Self { corners: [[[0; BLOCK]; 3]; 3], places: [0; BLOCK] };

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
            for ([x, y, nearness], vertices) in self.corners.iter_mut().zip(block) {
                let vertex = batch.get(vertices[place]);
                x[lane % BLOCK] = vertex.x;
                y[lane % BLOCK] = vertex.y;
                nearness[lane % BLOCK] = vertex.nearness.to_bits() as i32;
            }
        }
        let (count, mut large) = (wanted.count_ones() as usize, 0);
        for first in (0..count).step_by(LANES) {
            let mut corners = [[i32x16::splat(simd, 0); 3]; 3];
            for (lanes, all) in corners.as_flattened_mut().iter_mut().zip(self.corners.as_flattened()) {
                *lanes = i32x16::from_slice(simd, &all[first..][..LANES]);
            }
            let places = &self.places[first..][..LANES];
            let used = u64::MAX >> (64 - LANES.min(count - first));
            let left = fill_lanes(band, corners, used, |lane| id(places[lane].into()));
            set_bits(left).for_each(|lane| large |= 1 << places[lane]);
        }
        large
    }
}

/// An edge function's value at a place, and its change from one dot to the next, across and down.
#[inline(always)]
fn side<S: Simd>(from: [i32x16<S>; 3], to: [i32x16<S>; 3], [x, y]: [i32x16<S>; 2]) -> [i32x16<S>; 3] {
    let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
    [dx * (y - from[1]) - dy * (x - from[0]), -dy * DOT, dx * DOT]
}

/// Draws the triangles in the lanes that are `used`, and returns the lanes of those that are too large.
#[inline(always)]
fn fill_lanes<S: Simd>(
    band: &mut Band<'_>,
    [a, b, c]: [[i32x16<S>; 3]; 3],
    used: u64,
    id: impl Fn(usize) -> u32,
) -> u64 {
    let (round, shift) = (DOT / 2 - 1, SUBPIXEL_BITS as u32);
    let left = (a[0].min(b[0]).min(c[0]) + round) >> shift;
    let top = (a[1].min(b[1]).min(c[1]) + round) >> shift;
    let width = ((a[0].max(b[0]).max(c[0]) + round) >> shift) - left;
    let bottom = (a[1].max(b[1]).max(c[1]) + round) >> shift;
    let is_small = width.max(bottom - top).simd_le(SIDE);
    let top = top.max(band.top);
    let height = is_small.select(bottom.min(band.bottom) - top, i32x16::splat(top.simd, 0));
    let centre = [left * DOT + DOT / 2, top * DOT + DOT / 2];
    let mut sides = [side(b, c, centre), side(c, a, centre), side(a, b, centre)];
    let area = sides[0][0] + sides[1][0] + sides[2][0];
    // Surfaces hide from both sides, so one that faces away is simply turned over.
    let (turn, is_ccw) = (area >> 31 | 1, area.simd_lt(0).to_bitmask());
    sides.as_flattened_mut().iter_mut().for_each(|term| *term *= turn);
    let per_area = f32x16::splat(area.simd, 1.0) / (area * turn).to_float::<f32x16<S>>();
    let at_a: f32x16<S> = a[2].bitcast();
    let to_b = (b[2].bitcast::<f32x16<S>>() - at_a) * per_area;
    let to_c = (c[2].bitcast::<f32x16<S>>() - at_a) * per_area;
    let nearest = a[2].max(b[2]).max(c[2]);

    let (mut starts, mut bits) = ([0; LANES], [0; LANES * COLUMNS]);
    ((top - band.top) * band.stride as i32 + left).store_slice(&mut starts);
    let drawn = used & area.simd_ne(0).to_bitmask();
    for down in 0..SIDE {
        let in_row = drawn & height.simd_gt(down).to_bitmask();
        for first in (0..SIDE).step_by(COLUMNS) {
            if in_row & width.simd_gt(first).to_bitmask() == 0 {
                break;
            }
            let mut covered = 0;
            for (column, bits) in bits.chunks_exact_mut(LANES).enumerate() {
                let (across, mut at) = (first + column as i32, [area; 3]);
                at.iter_mut()
                    .zip(sides)
                    .for_each(|(at, side)| *at = side[0] + side[1] * across + side[2] * down);
                let inside = (at[0] | at[1] | at[2] | (width - (across + 1))).simd_ge(0).to_bitmask();
                covered |= (inside & in_row) << (LANES * column);
                let nearness =
                    at[1].to_float::<f32x16<S>>() * to_b + at_a + at[2].to_float::<f32x16<S>>() * to_c;
                nearness.bitcast::<i32x16<S>>().min(nearest).max(0).store_slice(bits);
            }
            let offset = down as usize * band.stride + first as usize;
            for index in set_bits(covered) {
                let lane = index % LANES;
                let slot = &mut band.keys[starts[lane] as usize + offset + index / LANES];
                let id = surface_id(id(lane), is_ccw >> lane & 1 != 0);
                *slot = key(f32::from_bits(bits[index] as u32), id).max(*slot);
            }
        }
    }
    used & !is_small.to_bitmask()
}
