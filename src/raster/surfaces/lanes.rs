//! The inner loops of triangles and discs, for eight dots of a row at once.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, i32x8, u32x8, u64x8};

use crate::raster::buffer::{Band, CACHE_LINE as LANES};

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
pub(super) fn suit([across, down]: [i32; 2]) -> bool {
    (1..WIDEST).contains(&across) && (across + 3 + LANES as i32) * (down + 3) < 12_000
}

/// Tries every dot within some bounds, given the edge functions at the first and their steps.
#[inline(always)]
pub(super) fn triangle(
    band: &mut Band<'_>,
    [left, right, top, bottom]: [i32; 4],
    [start, across, down]: [[i64; 3]; 3],
    Depth { at_a, to_b, to_c, nearest }: Depth,
    id: u32,
) {
    dispatch!(band.simd, simd => for first in firsts(left, right) {
        let (steps, beyond) = steps(simd, first, [left, right]);
        let mut a = steps * across[0] as i32 + start[0] as i32;
        let mut b = steps * across[1] as i32 + start[1] as i32;
        let mut c = steps * across[2] as i32 + start[2] as i32;
        for y in top..bottom + 1 {
            // The sign bit, spread over its lane, masks what is outside.
            let inside = !((a | b | c | beyond) >> 31);
            let nearness = b.to_float::<f32x8<_>>() * to_b + at_a + c.to_float::<f32x8<_>>() * to_c;
            test(band, [first, y], nearness.bitcast::<i32x8<_>>().min(nearest.to_bits() as i32), inside, id);
            (a, b, c) = (a + down[0] as i32, b + down[1] as i32, c + down[2] as i32);
        }
    });
}

/// Fills the columns of a row that are known to be inside, given the nearness at the first and its slope.
#[inline(always)]
pub(super) fn span(
    band: &mut Band<'_>,
    [left, right, y]: [i32; 3],
    [start, slope, nearest]: [f32; 3],
    id: u32,
) {
    dispatch!(band.simd, simd => for first in firsts(left, right) {
        let (steps, beyond) = steps(simd, first, [left, right]);
        let nearness = steps.to_float::<f32x8<_>>() * slope + start;
        test(band, [first, y], nearness.bitcast::<i32x8<_>>().min(nearest.to_bits() as i32), !(beyond >> 31), id);
    });
}

/// Tries every dot within some bounds against a disc, whose nearness falls by `curve` times the square
/// of the distance from its centre.
#[inline(always)]
pub(super) fn disc(
    band: &mut Band<'_>,
    [left, right, top, bottom]: [i32; 4],
    [x, y, radius]: [f32; 3],
    [nearest, curve]: [f32; 2],
    id: u32,
) {
    dispatch!(band.simd, simd => for first in firsts(left, right) {
        let (steps, beyond) = steps(simd, first, [left, right]);
        let across = steps.to_float::<f32x8<_>>() + (left as f32 - x);
        for row in top..bottom + 1 {
            let coarse = across * across + (row as f32 - y) * (row as f32 - y);
            let inside = !(((-coarse + radius * radius).bitcast::<i32x8<_>>() | beyond) >> 31);
            test(band, [first, row], (coarse * -curve + nearest).bitcast(), inside, id);
        }
    });
}

/// The first column of each vector that a row's span touches.
#[inline(always)]
fn firsts(left: i32, right: i32) -> impl Iterator<Item = i32> {
    (left & -(LANES as i32)..right + 1).step_by(LANES)
}

/// How far each lane is from the left of a span, and a number that is negative if it is outside the span.
#[inline(always)]
fn steps<S: Simd>(simd: S, first: i32, [left, right]: [i32; 2]) -> (i32x8<S>, i32x8<S>) {
    let steps = i32x8::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7]) + (first - left);
    (steps, steps | (-steps + (right - left)))
}

/// The depth test, for the bits of each lane's nearness. `inside` has all bits set in the lanes that count.
#[inline(always)]
fn test<S: Simd>(band: &mut Band<'_>, [first, y]: [i32; 2], bits: i32x8<S>, inside: i32x8<S>, id: u32) {
    let high = (bits.max(0) & inside).bitcast::<u32x8<_>>().widen();
    let low = (inside.bitcast::<u32x8<_>>() & !id).widen();
    let keys = high.0.combine(high.1) << 32 | low.0.combine(low.1);
    let slots = &mut band.span(y, first, first + LANES as i32 - 1)[..LANES];
    u64x8::from_slice(bits.simd, slots).max(keys).store_slice(slots);
}
