//! The inner loop of [`triangle::fill`](super::triangle::fill), for eight dots of a row at once.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, i32x8, u32x8, u64x8};

use crate::raster::buffer::Band;

const LANES: usize = 8;
/// From this width, it pays more to solve for the ends of each row.
const WIDEST: i32 = 48;

/// Nearness at the first corner, its change with the other two's edge functions, and the most it can be.
#[derive(Clone, Copy)]
pub(super) struct Depth {
    pub at_a: f32,
    pub to_b: f32,
    pub to_c: f32,
    pub nearest: f32,
}

/// Whether a triangle whose outermost dots are so far apart is wider than one dot, and yet so small that its
/// edge functions fit in 32 bits, even a vector's length beyond it.
#[inline(always)]
pub(super) fn suit([across, down]: [i32; 2], window: usize) -> bool {
    (1..WIDEST).contains(&across) && (across + 3 + LANES as i32) * (down + 3) < 12_000 && window >= LANES
}

/// Tries every dot within some bounds, given the edge functions at the first and their steps.
#[inline(always)]
pub(super) fn fill(
    band: &mut Band<'_>,
    [left, right, top, bottom]: [i32; 4],
    [start, across, down]: [[i64; 3]; 3],
    Depth { at_a, to_b, to_c, nearest }: Depth,
    number: u32,
) {
    dispatch!(band.simd, simd => for first in (left..right + 1).step_by(LANES) {
        let first = first.min((band.width - LANES) as i32);
        let steps = i32x8::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7]) + (first - left);
        let beyond = steps | (-steps + (right - left));
        let mut a = steps * across[0] as i32 + start[0] as i32;
        let mut b = steps * across[1] as i32 + start[1] as i32;
        let mut c = steps * across[2] as i32 + start[2] as i32;
        for y in top..bottom + 1 {
            // The sign bit, spread over its lane, masks what is outside.
            let inside = !((a | b | c | beyond) >> 31);
            let nearness = b.to_float::<f32x8<_>>() * to_b + at_a + c.to_float::<f32x8<_>>() * to_c;
            let bits = nearness.bitcast::<i32x8<_>>().min(nearest.to_bits() as i32).max(0);
            let high = (bits & inside).bitcast::<u32x8<_>>().widen();
            let low = (inside.bitcast::<u32x8<_>>() & !number).widen();
            let keys = high.0.combine(high.1) << 32 | low.0.combine(low.1);
            let slots = &mut band.span(y, first, first + LANES as i32 - 1)[..LANES];
            u64x8::from_slice(simd, slots).max(keys).store_slice(slots);
            (a, b, c) = (a + down[0] as i32, b + down[1] as i32, c + down[2] as i32);
        }
    });
}
