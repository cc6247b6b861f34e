//! A triangle's edge functions, and a rough form of them that says where it is worth looking.
//!
//! A triangle covers at most half of its bounding box, and a sliver hardly any. The outline is a little
//! larger than the triangle, so it can be in `f32` and still miss nothing.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8};

use crate::raster::window::{DOT, WindowVertex};

/// The three sides' edge functions, which are positive inside the triangle.
#[derive(Clone, Copy)]
pub(super) struct EdgeFunctions {
    /// Their values at the centre of one dot, and their changes from one dot to the next.
    pub start: [i64; 3],
    pub across: [i64; 3],
    pub down: [i64; 3],
    /// Twice the triangle's area in subpixels, which is negative if it winds counter-clockwise.
    pub area: i64,
}

impl EdgeFunctions {
    /// They start at the dot in a `column` and a `row`. A triangle with no area has none.
    #[inline(always)]
    pub fn new([a, b, c]: [WindowVertex; 3], [column, row]: [i32; 2]) -> Option<Self> {
        let side = |from: WindowVertex, to: WindowVertex| {
            let (dx, dy) = (i64::from(to.x - from.x), i64::from(to.y - from.y));
            let x = i64::from(column * DOT + DOT / 2 - from.x);
            let y = i64::from(row * DOT + DOT / 2 - from.y);
            [dx * y - dy * x, -dy * i64::from(DOT), dx * i64::from(DOT)]
        };
        let sides = [side(b, c), side(c, a), side(a, b)];
        let area = sides[0][0] + sides[1][0] + sides[2][0];
        if area == 0 {
            return None;
        }
        // Surfaces hide from both sides, so one that faces away is simply turned over.
        let turn = area.signum();
        let term = |term: usize| [sides[0][term] * turn, sides[1][term] * turn, sides[2][term] * turn];
        Some(Self { start: term(0), across: term(1), down: term(2), area })
    }
}

/// Places are counted from the dot where its edge functions start.
pub(super) struct Outline {
    start: [f32; 3],
    across: [f32; 3],
    down: [f32; 3],
}

impl Outline {
    /// It holds every place that is within a `margin` of the triangle, in dots across and down.
    #[inline(always)]
    pub fn new(edges: &EdgeFunctions, margin: f32) -> Self {
        let rounded = |[a, b, c]: [i64; 3]| [a as f32, b as f32, c as f32];
        let (mut start, across, down) = (rounded(edges.start), rounded(edges.across), rounded(edges.down));
        for side in 0..3 {
            start[side] += margin * (across[side].abs() + down[side].abs());
        }
        Self { start, across, down }
    }

    /// Of the rows from 0 to `last`, the first and the last that it reaches in each of eight strips. They are
    /// side by side from the column `left`, and all have one `width`.
    #[inline(always)]
    pub fn rows<S: Simd>(&self, simd: S, left: i32, width: i32, last: i32) -> [i32x8<S>; 2] {
        let lefts = f32x8::from_fn(simd, |strip| strip as f32).mul_add(width as f32, left as f32);
        let rights = lefts + (width - 1) as f32;
        let (mut tops, mut bottoms) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, last as f32));
        for side in 0..3 {
            let down = f32x8::splat(simd, self.down[side]);
            let most = (lefts * self.across[side]).max(rights * self.across[side]) + self.start[side];
            // The side is crossed at one row, on the way in if its function grows downwards.
            let crossings = -most / down;
            tops = down.simd_gt(0.0).select(tops.max(crossings), tops);
            bottoms = down.simd_lt(0.0).select(bottoms.min(crossings), bottoms);
        }
        [tops.min((last + 1) as f32).ceil().to_int(), bottoms.max(-1.0).floor().to_int()]
    }

    /// Which of some places it holds.
    #[inline(always)]
    pub fn contains<S: Simd>(&self, xs: f32x8<S>, ys: f32x8<S>) -> mask32x8<S> {
        let mut least = f32x8::splat(xs.simd, f32::INFINITY);
        for side in 0..3 {
            least = least.min(xs.mul_add(self.across[side], ys.mul_add(self.down[side], self.start[side])));
        }
        least.simd_ge(0.0)
    }
}
