//! The slope of the surface at a dot, from the depth buffer alone.

use crate::raster::VisibilityBuffer;
use crate::raster::visibility_buffer::{id_of, nearness};
use crate::raster::window::DotDepth;

/// Where the slope changes by less than this from one dot to the next, there is no edge.
const SLIGHT_BEND: f32 = 0.05;

/// A row of a visibility buffer, with the two above it and the two below.
pub(super) struct RowSlopes<'a> {
    /// One that is outside the picture is empty.
    rows: [&'a [u64]; 5],
    dot_depth: DotDepth,
}

impl<'a> RowSlopes<'a> {
    #[inline]
    pub fn new(surfaces: &'a VisibilityBuffer, y: usize, dot_depth: DotDepth) -> Self {
        let row = |index: usize| match (y + index).checked_sub(2) {
            Some(y) if y < surfaces.height => surfaces.row(y),
            _ => &[],
        };
        Self { rows: std::array::from_fn(row), dot_depth }
    }

    #[inline(always)]
    pub fn keys(&self) -> &'a [u64] {
        self.rows[2]
    }

    /// The change of nearness from one dot to the next, across and down. A surface that is one dot wide or
    /// high has none.
    #[inline(always)]
    pub fn at(&self, x: usize) -> Option<[f32; 2]> {
        let key = |row: &[u64], x: usize| row.get(x).copied().unwrap_or(0);
        let slight_bend = SLIGHT_BEND * self.dot_depth.at(nearness(self.keys()[x]));
        let across = slope(|columns| key(self.keys(), x.wrapping_add_signed(columns)), slight_bend)?;
        let down = slope(|rows| key(self.rows[(rows + 2) as usize], x), slight_bend)?;
        Some([across, down])
    }
}

/// The slope of nearness at a dot, given the `key` some dots before or after it. If it bends by more than a
/// little there may be an edge on one side. It is then taken on the side that shows the same triangle, or
/// else on the side where the surface runs straighter.
#[inline(always)]
fn slope(key: impl Fn(isize) -> u64, slight_bend: f32) -> Option<f32> {
    let at = |offset: isize| nearness(key(offset));
    let is_same_triangle = |offset: isize| id_of(key(offset)) == id_of(key(0));
    let (before, after) = (at(0) - at(-1), at(1) - at(0));
    if (after - before).abs() < slight_bend || is_same_triangle(1) {
        return Some(after);
    }
    let is_straighter = (before - (at(-1) - at(-2))).abs() < (at(2) - at(1) - after).abs();
    let is_before = at(-1) > 0.0 && (is_same_triangle(-1) || is_straighter || at(1) == 0.0);
    (at(-1) + at(1) > 0.0).then_some(if is_before { before } else { after })
}
