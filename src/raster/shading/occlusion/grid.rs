//! A coarse grid over the depth buffer, with the tangent plane at each of its points.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16};

use super::slopes::RowSlopes;
use crate::parallel;
use crate::raster::visibility_buffer::{self, nearness};
use crate::raster::window::DotDepth;
use crate::raster::{FrameContext, VisibilityBuffer};

/// Points of the grid are worked on this many at a time.
pub(super) const LANES: usize = 16;

/// Where the points are. A list with a value for each has them row by row, within an empty border.
#[derive(Clone, Copy)]
pub(super) struct GridLayout {
    /// The dots from one point to the next, which is a power of two.
    pub step: usize,
    /// The width of the border, and the length of a row with its border.
    pub margin: usize,
    pub stride: usize,
    rows: usize,
    /// The rows are shared among threads in this many bands.
    bands: usize,
}

impl GridLayout {
    pub fn new(frame: &FrameContext<'_>, step: usize, margin: usize) -> Self {
        let (stride, rows) = (frame.width.div_ceil(step) + 2 * margin, frame.height.div_ceil(step));
        Self { step, margin, stride, rows, bands: frame.bands.len() }
    }

    /// A list with the same value for each point.
    pub fn filled(&self, value: f32) -> Vec<f32> {
        vec![value; self.stride * (self.rows + 2 * self.margin + 1)]
    }

    /// Splits such a list into bands of rows. Each begins with the border of its first row.
    pub fn split<'a>(&self, values: &'a mut [f32]) -> Vec<(Range<usize>, &'a mut [f32])> {
        let bands = Vec::from_iter(parallel::ranges(self.rows, self.bands));
        visibility_buffer::split(&mut values[self.margin * self.stride..], self.stride, &bands)
    }

    #[inline(always)]
    pub fn index(&self, x: usize, y: usize) -> usize {
        (y + self.margin) * self.stride + self.margin + x
    }

    /// The points of a row beyond which there is no surface.
    #[inline(always)]
    pub fn columns(&self, surfaces: &VisibilityBuffer, y: usize) -> Range<usize> {
        let dots = surfaces.occupied(y * self.step);
        dots.start.div_ceil(self.step)..dots.end.div_ceil(self.step)
    }

    /// The values at the top left, top right, bottom left and bottom right of a cell.
    #[inline(always)]
    pub fn corners<S: Simd>(&self, simd: S, values: &[f32], at: usize) -> f32x4<S> {
        let (above, below) = (&values[at..at + 2], &values[at + self.stride..at + self.stride + 2]);
        f32x4::from_slice(simd, &[above[0], above[1], below[0], below[1]])
    }
}

pub(super) struct Grid {
    pub layout: GridLayout,
    pub dot_depth: DotDepth,
    /// It is 0 at a point that is empty.
    pub nearness: Vec<f32>,
    /// The change of nearness from one point to the next in the tangent plane, across and down.
    pub slopes: [Vec<f32>; 2],
}

impl Grid {
    /// A point on a surface that is too thin to have a slope is left empty.
    pub fn new(layout: GridLayout, surfaces: &VisibilityBuffer, dot_depth: DotDepth) -> Self {
        let [mut depths, mut across, mut down] = [0.0; 3].map(|value| layout.filled(value));
        let bands =
            layout.split(&mut depths).into_iter().zip(layout.split(&mut across)).zip(layout.split(&mut down));
        parallel::map(bands, |(((rows, depths), (_, across)), (_, down))| {
            for (first, y) in (layout.margin..).step_by(layout.stride).zip(rows) {
                let row = RowSlopes::new(surfaces, y * layout.step, dot_depth);
                for x in layout.columns(surfaces, y) {
                    let key = row.keys()[x * layout.step];
                    if key != 0
                        && let Some([per_column, per_row]) = row.at(x * layout.step)
                    {
                        depths[first + x] = nearness(key);
                        across[first + x] = layout.step as i32 as f32 * per_column;
                        down[first + x] = layout.step as i32 as f32 * per_row;
                    }
                }
            }
        });
        Self { layout, dot_depth, nearness: depths, slopes: [across, down] }
    }

    /// The planes of some points side by side, from the one at an index.
    #[inline(always)]
    pub fn planes<S: Simd>(&self, simd: S, at: usize) -> Planes<S> {
        let nearness = run(simd, &self.nearness, at);
        let (at_far, at_near) = (self.dot_depth.at(0.0), self.dot_depth.at(1.0));
        let one_step = nearness.mul_add(at_near - at_far, at_far) * self.layout.step as f32;
        let per_unit = where_filled(nearness, one_step.recip());
        let across = run(simd, &self.slopes[0], at) * per_unit;
        let down = run(simd, &self.slopes[1], at) * per_unit;
        let facing = (across * across + down * down + 1.0).sqrt().recip();
        Planes { nearness, per_unit, slopes: [across, down], facing }
    }
}

/// Another point of the grid that is looked at from one.
pub(super) struct Tap {
    /// The difference in their indices.
    pub offset: isize,
    /// The steps across and down that lead back from it.
    pub back: [f32; 2],
    pub square_distance: f32,
}

impl Tap {
    pub fn new([x, y]: [isize; 2], layout: &GridLayout) -> Self {
        Self {
            offset: y * layout.stride as isize + x,
            back: [-x as f32, -y as f32],
            square_distance: (x * x + y * y) as f32,
        }
    }
}

/// Some points of a row, with their tangent planes. Lengths are in steps of the grid, in depth too, so a
/// plane's normal is along (its slope across, its slope down, 1).
pub(super) struct Planes<S: Simd> {
    nearness: f32x16<S>,
    /// The steps in depth for one of nearness.
    per_unit: f32x16<S>,
    slopes: [f32x16<S>; 2],
    /// The cosine of the plane's tilt from the screen.
    facing: f32x16<S>,
}

impl<S: Simd> Planes<S> {
    /// How much nearer than each point another is at a tap, and how far above its plane.
    #[inline(always)]
    pub fn rise(&self, tap: &Tap, others: f32x16<S>) -> (f32x16<S>, f32x16<S>) {
        let nearer = (others - self.nearness) * self.per_unit;
        let off_plane = self.slopes[0].mul_add(tap.back[0], self.slopes[1].mul_add(tap.back[1], nearer));
        (nearer, off_plane * self.facing)
    }

    /// The square of the cosine between each plane's normal and that of another, which has these `slopes`.
    #[inline(always)]
    pub fn agreement(&self, slopes: [f32x16<S>; 2]) -> f32x16<S> {
        let (across, down) = (slopes[0] * self.per_unit, slopes[1] * self.per_unit);
        let product =
            across.mul_add(self.slopes[0], down.mul_add(self.slopes[1], 1.0)).max(0.0) * self.facing;
        product * product / across.mul_add(across, down.mul_add(down, 1.0))
    }
}

/// The values of some points side by side, from the one at an index.
#[inline(always)]
pub(super) fn run<S: Simd>(simd: S, values: &[f32], at: usize) -> f32x16<S> {
    f32x16::from_slice(simd, &values[at..at + LANES])
}

/// Keeps the `values` of the points that are not empty, and makes the rest 0.
#[inline(always)]
pub(super) fn where_filled<S: Simd>(nearness: f32x16<S>, values: f32x16<S>) -> f32x16<S> {
    nearness.simd_gt(0.0).select(values, f32x16::splat(values.simd, 0.0))
}
