//! Filling a triangle into the depth buffer.
//!
//! Each side has an *edge function*: twice the signed area between that side and a point. A dot is
//! covered when none of the three is negative at its centre. Divided by the whole area they are the
//! point's barycentric weights, which interpolate nearness. A centre exactly on a slanting
//! side goes to both triangles that share it, which is harmless because the depth test keeps one.
//! The bounds are half-open, so one on a level or upright side goes to the triangle below or to
//! the right.

use super::lanes;
use crate::raster::buffer::{Band, id_of, key};
use crate::raster::depth::DepthQuantizer;
use crate::raster::projector::{DOT, SUBPIXEL_BITS, WindowVertex};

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

/// Whether the triangle in a key wound backwards on screen. That is the low bit of its number.
#[inline(always)]
pub(in crate::raster) fn is_back_facing(key: u64) -> bool {
    id_of(key) & 1 == 1
}

/// The first and the last of the dots whose centres are within a triangle's bounds.
#[inline(always)]
pub(in crate::raster) fn centres([a, b, c]: [WindowVertex; 3]) -> [[i32; 2]; 2] {
    let (left, right) = (a.x.min(b.x).min(c.x), a.x.max(b.x).max(c.x));
    let (top, bottom) = (a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y));
    [[first_centre(left), first_centre(top)], [last_centre(right), last_centre(bottom)]]
}

#[inline(always)]
pub(in crate::raster) fn fill(
    band: &mut Band<'_>,
    corners @ [a, b, c]: [WindowVertex; 3],
    id: u32,
    quantizer: DepthQuantizer,
) {
    let [[left, top], [right, bottom]] = centres(corners);
    let in_lanes = lanes::suit([right - left, bottom - top]) && quantizer.is_exact();
    let (top, bottom) = (top.max(band.top), bottom.min(band.bottom - 1));
    if left > right || top > bottom {
        return;
    }

    // An edge function's value at the first centre, and its change from one dot to the next.
    let side = |from: WindowVertex, to: WindowVertex| {
        let (dx, dy) = (i64::from(to.x - from.x), i64::from(to.y - from.y));
        let x = i64::from(left * DOT + DOT / 2 - from.x);
        let y = i64::from(top * DOT + DOT / 2 - from.y);
        [dx * y - dy * x, -dy * i64::from(DOT), dx * i64::from(DOT)]
    };
    let sides = [side(b, c), side(c, a), side(a, b)];
    let area = sides[0][0] + sides[1][0] + sides[2][0];
    if area == 0 {
        return;
    }
    // Surfaces hide from both sides, so one that faces away is simply turned over.
    let turn = area.signum();
    let id = id << 1 | u32::from(area < 0);
    let [mut row, across, down] =
        [0, 1, 2].map(|term| [sides[0][term] * turn, sides[1][term] * turn, sides[2][term] * turn]);

    let per_area = 1.0 / (area * turn) as f32;
    let to_b = (b.nearness - a.nearness) * per_area;
    let to_c = (c.nearness - a.nearness) * per_area;
    let nearest = f32::from_bits(a.nearness.to_bits().max(b.nearness.to_bits()).max(c.nearness.to_bits()));
    let key_at = |nearness: f32| {
        let nearness = if nearness < nearest { nearness } else { nearest };
        key(quantizer.apply(if nearness > 0.0 { nearness } else { 0.0 }), id)
    };

    if in_lanes {
        let depth = lanes::Depth { at_a: a.nearness, to_b, to_c, nearest };
        return lanes::triangle(band, [left, right, top, bottom], [row, across, down], depth, id);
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
            let start = a.nearness + to_b * at(1) + to_c * at(2);
            let slope = to_b * across[1] as f32 + to_c * across[2] as f32;
            if quantizer.is_exact() {
                lanes::span(band, [left + first, left + last, y], [start, slope, nearest], id);
            } else {
                for (step, slot) in band.span(y, left + first, left + last).iter_mut().enumerate() {
                    *slot = (*slot).max(key_at(start + slope * step as i32 as f32));
                }
            }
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
