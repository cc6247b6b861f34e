//! Filling a triangle into the depth buffer.
//!
//! Each side has an *edge function*: twice the signed area between that side and a point. A dot is
//! covered when none of the three is negative at its centre. Divided by the whole area they are the
//! point's barycentric weights, which interpolate nearness. A centre exactly on a slanting
//! side goes to both triangles that share it, which is harmless because the depth test keeps one.
//! The bounds are half-open, so one on a level or upright side goes to the triangle below or to
//! the right.

use crate::raster::buffer::{Band, key, number};
use crate::raster::depth::Quantizer;
use crate::raster::projector::{DOT, SUB_BITS, Vertex};

/// From this width, it pays to solve for the ends of each row and not to try each dot in turn.
const WIDE: i32 = 6;
/// Below this width, it pays more to try many dots at once.
const SLIM: i32 = 32;
/// So many dots of a row are tried at once, as the lanes of a vector.
const LANES: usize = 8;

/// The first dot whose centre is at or after a window position.
#[inline(always)]
pub(in crate::raster) fn first_centre(position: i32) -> i32 {
    (position + DOT / 2 - 1) >> SUB_BITS
}

/// The last dot whose centre is before a window position.
#[inline(always)]
pub(in crate::raster) fn last_centre(position: i32) -> i32 {
    first_centre(position) - 1
}

/// Whether the triangle in a key wound backwards on screen. That is the low bit of its number.
#[inline(always)]
pub(in crate::raster) fn is_backwards(key: u64) -> bool {
    number(key) & 1 == 1
}

/// The left, right, top and bottom of the dots whose centres are within a triangle's bounds.
#[inline(always)]
pub(in crate::raster) fn centres([a, b, c]: [Vertex; 3]) -> [i32; 4] {
    let (left, right) = (a.x.min(b.x).min(c.x), a.x.max(b.x).max(c.x));
    let (top, bottom) = (a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y));
    [first_centre(left), last_centre(right), first_centre(top), last_centre(bottom)]
}

#[inline(always)]
pub(in crate::raster) fn fill(
    band: &mut Band<'_>,
    corners @ [a, b, c]: [Vertex; 3],
    number: u32,
    quantizer: Quantizer,
) {
    let [left, right, top, bottom] = centres(corners);
    // If so, its edge functions fit in 32 bits, even a vector's length beyond its bounds.
    let is_small = i64::from(right - left + 3 + LANES as i32) * i64::from(bottom - top + 3) < 12_000;
    let (top, bottom) = (top.max(band.top), bottom.min(band.bottom - 1));
    if left > right || top > bottom {
        return;
    }

    // An edge function's value at the first centre, and its change from one dot to the next.
    let side = |from: Vertex, to: Vertex| {
        let (dx, dy) = (i64::from(to.x - from.x), i64::from(to.y - from.y));
        let (x, y) = (i64::from(left * DOT + DOT / 2 - from.x), i64::from(top * DOT + DOT / 2 - from.y));
        [dx * y - dy * x, -dy * i64::from(DOT), dx * i64::from(DOT)]
    };
    let sides = [side(b, c), side(c, a), side(a, b)];
    let area = sides[0][0] + sides[1][0] + sides[2][0];
    if area == 0 {
        return;
    }
    // Surfaces hide from both sides, so one that faces away is simply turned over.
    let turn = area.signum();
    let number = number << 1 | u32::from(area < 0);
    let [mut row, across, down] =
        [0, 1, 2].map(|body| [sides[0][body] * turn, sides[1][body] * turn, sides[2][body] * turn]);

    let per_area = 1.0 / (area * turn) as f32;
    let (to_b, to_c) = ((b.nearness - a.nearness) * per_area, (c.nearness - a.nearness) * per_area);
    let nearest = f32::from_bits(a.nearness.to_bits().max(b.nearness.to_bits()).max(c.nearness.to_bits()));
    let key_at = |nearness: f32| {
        let nearness = if nearness < nearest { nearness } else { nearest };
        key(quantizer.apply(if nearness > 0.0 { nearness } else { 0.0 }), number)
    };

    if (1..SLIM).contains(&(right - left)) && is_small && band.width >= LANES {
        let key_of = |b: f32, c: f32| key_at(a.nearness + to_b * b + to_c * c);
        return fill_in_lanes(band, [left, right, top, bottom], [row, across, down], key_of);
    }
    for y in top..=bottom {
        if right - left < WIDE {
            let mut at = row;
            for slot in band.span(y, left, right) {
                let covered = (at[0] | at[1] | at[2]) >= 0;
                let key = key_at(a.nearness + to_b * at[1] as f32 + to_c * at[2] as f32);
                *slot = (*slot).max(key * u64::from(covered));
                at = [at[0] + across[0], at[1] + across[1], at[2] + across[2]];
            }
        } else if let Some((first, last)) = covered_span(row, across, right - left) {
            let at = |side: usize| (row[side] + across[side] * i64::from(first)) as f32;
            let (start, slope) =
                (a.nearness + to_b * at(1) + to_c * at(2), to_b * across[1] as f32 + to_c * across[2] as f32);
            for (step, slot) in band.span(y, left + first, left + last).iter_mut().enumerate() {
                *slot = (*slot).max(key_at(start + slope * step as i32 as f32));
            }
        }
        row = [row[0] + down[0], row[1] + down[1], row[2] + down[2]];
    }
}

/// Tries every dot within some bounds, a vector of columns at a time. `key_of` is given the second and
/// third edge functions.
#[inline(always)]
fn fill_in_lanes(
    band: &mut Band<'_>,
    [left, right, top, bottom]: [i32; 4],
    [start, across, down]: [[i64; 3]; 3],
    key_of: impl Fn(f32, f32) -> u64,
) {
    for first in (left..right + 1).step_by(LANES) {
        let first = first.min((band.width - LANES) as i32);
        let (mut at, mut beyond) = ([[0; LANES]; 3], [0; LANES]);
        for (lane, beyond) in beyond.iter_mut().enumerate() {
            let step = first - left + lane as i32;
            *beyond = step | (right - left - step);
            (0..3).for_each(|side| at[side][lane] = start[side] as i32 + across[side] as i32 * step);
        }
        for y in top..bottom + 1 {
            let slots = &mut band.span(y, first, first + LANES as i32 - 1)[..LANES];
            for (lane, slot) in slots.iter_mut().enumerate() {
                let outside = (at[0][lane] | at[1][lane] | at[2][lane] | beyond[lane]) >> 31;
                *slot =
                    (*slot).max(key_of(at[1][lane] as f32, at[2][lane] as f32) & !i64::from(outside) as u64);
                (0..3).for_each(|side| at[side][lane] += down[side] as i32);
            }
        }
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
