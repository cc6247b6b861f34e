//! Rasterizing a triangle or a disc, eight dots at a time.
//!
//! A triangle has the same edge functions as in the plain [`pipeline`](crate::raster::pipeline), but they are
//! stepped from dot to dot by addition. In a wide triangle, the ends of each row are solved for.
//!
//! A scan's point is a disc that curves away towards its rim. Where two overlap, a dot then goes to the
//! nearer centre, and neither hides the other whole.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, f64x8, i32x8, u32x16, u64x8};

use super::outline::{EdgeFunctions, Outline};
use crate::raster::point_discs::PointDiscs;
use crate::raster::visibility_buffer::{Band, CACHE_LINE as LANES, key, surface_id};
use crate::raster::window::{DOT, DepthQuantizer, SUBPIXEL_BITS, WindowVertex};

/// From this width, it pays to solve for the ends of each row and not to try each dot in turn.
const WIDE: i32 = 6;

/// The first dot whose centre is at or after a window position.
#[inline(always)]
pub(in crate::raster) fn first_centre(position: i32) -> i32 {
    (position + DOT / 2 - 1) >> SUBPIXEL_BITS
}

/// The last dot whose centre is before a window position.
#[inline(always)]
pub(in crate::raster) fn last_centre(position: i32) -> i32 {
    first_centre(position) - 1
}

/// The first and the last of the dots whose centres are within a triangle's bounds.
#[inline(always)]
pub(in crate::raster) fn centres([a, b, c]: [WindowVertex; 3]) -> [[i32; 2]; 2] {
    let (left, right) = (a.x.min(b.x).min(c.x), a.x.max(b.x).max(c.x));
    let (top, bottom) = (a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y));
    [[first_centre(left), first_centre(top)], [last_centre(right), last_centre(bottom)]]
}

#[inline(always)]
pub(in crate::raster) fn fill_triangle(
    band: &mut Band<'_>,
    corners @ [a, b, c]: [WindowVertex; 3],
    id: u32,
    quantizer: DepthQuantizer,
) {
    let [[left, top], [right, bottom]] = centres(corners);
    let in_lanes = fits_lanes([right - left, bottom - top]) && quantizer.is_exact();
    let (top, bottom) = (top.max(band.top), bottom.min(band.bottom - 1));
    if left > right || top > bottom {
        return;
    }

    let nearest = f32::from_bits(a.nearness.to_bits().max(b.nearness.to_bits()).max(c.nearness.to_bits()));
    // Testing a row costs much less than filling it.
    if is_all_nearer(band, [left, top], [right, bottom], key(quantizer.apply(nearest), 0)) {
        return;
    }

    let Some(edges) = EdgeFunctions::new(corners, [left, top]) else { return };
    let id = surface_id(id, edges.area < 0);
    let per_area = 1.0 / edges.area.abs() as f32;
    let to_b = (b.nearness - a.nearness) * per_area;
    let to_c = (c.nearness - a.nearness) * per_area;
    let key_at = |nearness: f32| {
        let nearness = if nearness < nearest { nearness } else { nearest };
        key(quantizer.apply(if nearness > 0.0 { nearness } else { 0.0 }), id)
    };

    if in_lanes {
        let depth = Depth { at_a: a.nearness, to_b, to_c, nearest };
        return fill_in_lanes(band, [left, right, top, bottom], &edges, depth, id);
    }
    let EdgeFunctions { start: mut row, across, down, .. } = edges;
    for y in top..=bottom {
        // Where depth is rounded, its last bit can decide a dot, so there it is worked out as the pipeline
        // does.
        if right - left < WIDE || !quantizer.is_exact() {
            let mut at = row;
            for slot in band.span(y, left, right) {
                let covered = (at[0] | at[1] | at[2]) >= 0;
                let key = key_at(a.nearness + to_b * at[1] as f32 + to_c * at[2] as f32);
                *slot = (*slot).max(key * u64::from(covered));
                at = [at[0] + across[0], at[1] + across[1], at[2] + across[2]];
            }
        } else if let Some((first, last)) = covered_span(row, across, right - left) {
            let at = |side: usize| (row[side] + across[side] * i64::from(first)) as f32;
            let start = a.nearness + to_b * at(1) + to_c * at(2);
            let slope = to_b * across[1] as f32 + to_c * across[2] as f32;
            span(band, [left + first, left + last, y], Ramp { start, slope, nearest }, id);
        }
        row = [row[0] + down[0], row[1] + down[1], row[2] + down[2]];
    }
}

/// The first and last steps, of 0 to `most`, at which no edge function is negative.
#[inline(always)]
fn covered_span(values: [i64; 3], steps: [i64; 3], most: i32) -> Option<(i32, i32)> {
    let (mut first, mut last) = (0, i64::from(most));
    for (value, step) in values.into_iter().zip(steps) {
        match (value < 0, step.signum()) {
            (true, 1) => first = first.max((step - 1 - value) / step),
            (true, _) => return None,
            (false, -1) => last = last.min(value / -step),
            (false, _) => {}
        }
    }
    (first <= last).then_some((first as i32, last as i32))
}

/// Below this radius in dots, a disc is just the dot that holds its centre.
pub(in crate::raster) const SMALLEST: f32 = 0.6;

/// Draws the dot that holds a point.
#[inline(always)]
pub(super) fn fill_dot(band: &mut Band<'_>, point: WindowVertex, id: u32) {
    let [column, row] = point.dot();
    if point.outcode == 0 && band.holds(row) {
        let slot = band.at(column, row);
        *slot = key(point.nearness, surface_id(id, false)).max(*slot);
    }
}

/// Draws the disc of a point, given its index in its mesh and its id in the frame.
#[inline(always)]
pub(in crate::raster) fn fill_disc(
    band: &mut Band<'_>,
    discs: &PointDiscs<'_>,
    centre: WindowVertex,
    point: u32,
    id: u32,
) {
    fill_dot(band, centre, id);
    let radius = discs.radius(point, centre.nearness);
    if centre.outcode != 0 || radius < SMALLEST {
        return;
    }
    let [x, y] = [centre.x, centre.y].map(|position| position as f32 / DOT as f32 - 0.5);
    let curve = 0.5 * discs.dot_depth.at(centre.nearness) / radius;
    let left = ((x - radius).ceil() as i32).max(0);
    let right = ((x + radius).floor() as i32).min(band.width as i32 - 1);
    let top = ((y - radius).ceil() as i32).max(band.top);
    let bottom = ((y + radius).floor() as i32).min(band.bottom - 1);
    let id = surface_id(id, false);
    dispatch!(band.simd, simd => for first in firsts(left, right) {
        let (steps, beyond) = steps(simd, first, [left, right]);
        let across = steps.to_float::<f32x8<_>>() + (left as f32 - x);
        let mut row = top;
        band.each_cache_line(first, top..bottom + 1, #[inline(always)] |slots| {
            // Nearness falls with the square of the distance from the centre.
            let square = across * across + (row as f32 - y) * (row as f32 - y);
            let inside = !(((-square + radius * radius).bitcast::<i32x8<_>>() | beyond) >> 31);
            depth_test(slots, (square * -curve + centre.nearness).bitcast(), inside, id);
            row += 1;
        });
    });
}

/// From this width, it pays more to solve for the ends of each row. Below it, there are at most eight strips.
const WIDEST: i32 = 56;
/// Rounding moves an [`Outline`] by much less than this share of a dot.
const ROUNDING: f32 = 0.05;

/// Nearness at the first corner, its change with the other two's edge functions, and the most it can be.
#[derive(Clone, Copy)]
struct Depth {
    at_a: f32,
    to_b: f32,
    to_c: f32,
    nearest: f32,
}

/// Whether a triangle whose outermost dots are so far apart can be filled in SIMD lanes. It must be wider
/// than one dot, and small enough for its edge functions to fit in 32 bits even a vector's length beyond it.
#[inline(always)]
fn fits_lanes([across, down]: [i32; 2]) -> bool {
    (1..WIDEST).contains(&across) && (across + 3 + LANES as i32) * (down + 3) < 12_000
}

/// Tries the dots within some bounds, in strips that are a vector wide. The `edges` start at the first dot.
#[inline(always)]
fn fill_in_lanes(
    band: &mut Band<'_>,
    [left, right, top, bottom]: [i32; 4],
    edges @ EdgeFunctions { start, across, down, .. }: &EdgeFunctions,
    Depth { at_a, to_b, to_c, nearest }: Depth,
    id: u32,
) {
    dispatch!(band.simd, simd => {
        let outline = Outline::new(edges, ROUNDING);
        let [tops, bottoms] = outline.rows(simd, -(left % LANES as i32), LANES as i32, bottom - top);
        let down = [down[0] as i32, down[1] as i32, down[2] as i32];
        for ((first, skipped), last) in firsts(left, right).zip(tops.to_array()).zip(bottoms.to_array()) {
            let (steps, beyond) = steps(simd, first, [left, right]);
            let mut a = steps * across[0] as i32 + (start[0] as i32 + skipped * down[0]);
            let mut b = steps * across[1] as i32 + (start[1] as i32 + skipped * down[1]);
            let mut c = steps * across[2] as i32 + (start[2] as i32 + skipped * down[2]);
            band.each_cache_line(first, top + skipped..top + last + 1, #[inline(always)] move |slots| {
                // The sign bit, spread over its lane, masks what is outside.
                let inside = !((a | b | c | beyond) >> 31);
                let nearness = b.to_float::<f32x8<_>>() * to_b + at_a + c.to_float::<f32x8<_>>() * to_c;
                depth_test(slots, nearness.bitcast::<i32x8<_>>().min(nearest.to_bits() as i32), inside, id);
                a += down[0];
                b += down[1];
                c += down[2];
            });
        }
    });
}

/// Nearness at the first dot of a span, its change from dot to dot, and the most that it can be.
#[derive(Clone, Copy)]
struct Ramp {
    start: f32,
    slope: f32,
    nearest: f32,
}

/// Fills the columns of a row that are known to be inside.
#[inline(always)]
fn span(band: &mut Band<'_>, [left, right, y]: [i32; 3], Ramp { start, slope, nearest }: Ramp, id: u32) {
    let (level, first) = (band.simd, left & -(LANES as i32));
    let lines = band.span(y, first, right | (LANES as i32 - 1)).as_chunks_mut().0;
    dispatch!(level, simd => {
        let (mut steps, _) = steps(simd, first, [left, right]);
        // In copies of its own, these stay in registers.
        let (start, slope, nearest, id, last) = (start, slope, nearest.to_bits() as i32, id, right - left);
        for slots in lines {
            let nearness = steps.to_float::<f32x8<_>>() * slope + start;
            let inside = !((steps | (-steps + last)) >> 31);
            depth_test(slots, nearness.bitcast::<i32x8<_>>().min(nearest), inside, id);
            steps += LANES as i32;
        }
    });
}

/// Whether every key in a rectangle is greater than `key`, as far as the rectangle is in the band.
#[inline(always)]
pub(super) fn is_all_nearer(
    band: &mut Band<'_>,
    [left, top]: [i32; 2],
    [right, bottom]: [i32; 2],
    key: u64,
) -> bool {
    let (left, right) = (left.max(0), right.min(band.width as i32 - 1));
    let rows = top.max(band.top)..band.bottom.min(bottom + 1);
    if left > right || rows.is_empty() {
        return true;
    }
    // One dot says whether the rest are worth testing.
    if *band.at(left.midpoint(right), rows.start.midpoint(rows.end - 1)) <= key {
        return false;
    }
    dispatch!(band.simd, simd => {
        for first in firsts(left, right) {
            // The least high half and the least low half make a key that is no more than any in the column.
            // That is quicker to find than the least key.
            let mut least = u32x16::splat(simd, u32::MAX);
            band.each_cache_line(first, rows.clone(), #[inline(always)] |keys| {
                least = least.min(u64x8::from_slice(simd, keys).bitcast::<u32x16<_>>());
            });
            let farther = least.bitcast::<u64x8<_>>().simd_le(key);
            let (_, beyond) = steps(simd, first, [left, right]);
            if farther.to_bitmask() & beyond.simd_ge(0).to_bitmask() != 0 {
                return false;
            }
        }
        true
    })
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
fn depth_test<S: Simd>(slots: &mut [u64; LANES], bits: i32x8<S>, inside: i32x8<S>, id: u32) {
    keep_nearer(slots, bits.max(0) & inside, inside & !id as i32);
}

/// Makes eight keys from their two halves, and stores each that is greater than the one in its slot.
#[inline(always)]
pub(super) fn keep_nearer<S: Simd>(slots: &mut [u64; LANES], high: i32x8<S>, low: i32x8<S>) {
    let (first, second) = low.interleave(high);
    let nearer = as_floats(high.simd, slots).max(first.combine(second).bitcast::<f64x8<S>>());
    nearer.bitcast::<u64x8<S>>().store_slice(slots);
}

/// AVX2 has no maximum or minimum of 64-bit integers. Read as floats, the keys of surfaces are in the same
/// order.
#[inline(always)]
pub(super) fn as_floats<S: Simd>(simd: S, keys: &[u64; LANES]) -> f64x8<S> {
    u64x8::from_slice(simd, keys).bitcast()
}
