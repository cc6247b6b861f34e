//! Walking along a line, one dot at a time.
//!
//! A line lights the dots that hold its ends, and between them one dot in each column, or each row
//! if it is steep. Those dots follow the true line, not one between the ends' centres, so a slowly
//! turning edge creeps and does not jump.

use crate::raster::projector::{DOT, SUBPIXEL_BITS, WindowVertex};

/// The bits after the point in a slope.
const SLOPE_BITS: i32 = 28;

#[inline(always)]
pub(super) fn is_steep([a, b]: [WindowVertex; 2]) -> bool {
    (a.y - b.y).abs() > (a.x - b.x).abs()
}

/// Whether there is any dot between the dots of two vertices.
#[inline(always)]
pub(super) fn has_dots_between([a, b]: [WindowVertex; 2]) -> bool {
    let ([ax, ay], [bx, by]) = (a.dot(), b.dot());
    ((ax - bx + 1) as u32 > 2) | ((ay - by + 1) as u32 > 2)
}

/// Visits the points between the ends of a line that [has a middle](has_middle), with the index of
/// the end that each is closer to.
#[inline(always)]
pub(super) fn dda(ends: [WindowVertex; 2], mut visit: impl FnMut(WindowVertex, usize)) {
    let steep = is_steep(ends);
    let turned = |point: WindowVertex| WindowVertex {
        x: if steep { point.y } else { point.x },
        y: if steep { point.x } else { point.y },
        ..point
    };
    // From here on, x is the longer direction and grows from a to b.
    let (a, b) = (turned(ends[0]), turned(ends[1]));
    let flipped = a.x > b.x;
    let (a, b) = std::hint::select_unpredictable(flipped, (b, a), (a, b));
    let ([first, first_row], [last, last_row]) = (a.dot(), b.dot());

    let length = b.x - a.x;
    let slope = (i64::from(b.y - a.y) << SLOPE_BITS) / i64::from(length);
    let approach = (b.nearness - a.nearness) / length as f32;
    let offset = |column: i32| column * DOT + DOT / 2 - a.x;
    let y_at = |column: i32| {
        a.y + ((slope * i64::from(offset(column)) + (1 << (SLOPE_BITS - 1))) >> SLOPE_BITS) as i32
    };

    // An end's own column is needed only if the line climbs two rows before the next centre.
    let row = |column: i32, otherwise: i32| {
        if first + 1 < last { y_at(column) >> SUBPIXEL_BITS } else { otherwise }
    };
    let start = first + i32::from(((row(first + 1, last_row) - first_row).abs() < 2) | (offset(first) < 0));
    let stop = last - i32::from(((row(last - 1, first_row) - last_row).abs() < 2) | (offset(last) > length));

    for column in start..stop + 1 {
        let along = offset(column);
        let nearness = (a.nearness + approach * along as f32).abs();
        visit(
            turned(WindowVertex { x: a.x + along, y: y_at(column), nearness, outcode: 0 }),
            usize::from((2 * along > length) != flipped),
        );
    }
}
