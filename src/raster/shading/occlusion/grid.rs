//! A coarse grid over the depth buffer, with the tangent plane at each of its points.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16};

use super::slopes::RowSlopes;
use crate::parallel;
use crate::raster::visibility_buffer::{self, hull, nearness};
use crate::raster::window::DotDepth;
use crate::raster::{FrameContext, VisibilityBuffer};

/// Points of the grid are worked on this many at a time.
pub(super) const LANES: usize = 16;

/// Where the points are. They fill the rectangle that has the surfaces. A list with a value for each has them
/// row by row, within an empty border.
#[derive(Clone, Copy)]
pub(super) struct GridLayout {
    /// The dots from one point to the next, which is a power of two.
    pub step: usize,
    /// The first column and the first row.
    corner: [usize; 2],
    /// The width of the border, and the length of a row with its border.
    margin: usize,
    pub stride: usize,
    rows: usize,
    /// The rows are shared among threads in this many bands.
    bands: usize,
}

impl GridLayout {
    pub fn new(frame: &FrameContext<'_>, surfaces: &VisibilityBuffer, step: usize, margin: usize) -> Self {
        let columns = hull((0..frame.height).map(|y| surfaces.occupied(y)));
        let rows = hull((0..frame.height).filter(|&y| !surfaces.occupied(y).is_empty()).map(|y| y..y + 1));
        let [columns, rows] = [columns, rows].map(|dots| dots.start / step..dots.end.div_ceil(step));
        let (corner, stride) = ([columns.start, rows.start], columns.len() + 2 * margin);
        Self { step, corner, margin, stride, rows: rows.len(), bands: frame.bands.len() }
    }

    /// A list with the same value for each point.
    pub fn filled(&self, value: f32) -> Vec<f32> {
        vec![value; self.stride * (self.rows + 2 * self.margin + 1)]
    }

    /// Splits such a list into bands of rows.
    pub fn split<'a>(&self, values: &'a mut [f32]) -> Vec<GridBand<'a>> {
        let bands = Vec::from_iter(parallel::ranges(self.rows, self.bands));
        let bands = visibility_buffer::split(&mut values[self.margin * self.stride..], self.stride, &bands);
        let band = |(rows, values): (Range<usize>, &'a mut [f32])| GridBand {
            first: (rows.start + self.margin) * self.stride,
            rows: rows.start + self.corner[1]..rows.end + self.corner[1],
            values,
        };
        bands.into_iter().map(band).collect()
    }

    /// The point may be in the border.
    #[inline(always)]
    pub fn index(&self, x: usize, y: usize) -> usize {
        (y + self.margin - self.corner[1]) * self.stride + x + self.margin - self.corner[0]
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

    /// [`corners`](Self::corners), with each value in four lanes.
    #[inline(always)]
    pub fn spread_corners<S: Simd>(&self, simd: S, values: &[f32], at: usize) -> f32x16<S> {
        let corners = self.corners(simd, values, at).to_array();
        f32x16::from_fn(simd, |lane| corners[lane / 4])
    }
}

/// Some rows of a list that has a value for each point.
pub(super) struct GridBand<'a> {
    pub rows: Range<usize>,
    /// The index of the first value in the whole list.
    first: usize,
    values: &'a mut [f32],
}

impl GridBand<'_> {
    /// The values from the one at an index in the whole list.
    #[inline(always)]
    pub fn starting_at(&mut self, at: usize) -> &mut [f32] {
        &mut self.values[at - self.first..]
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
        parallel::map(bands, |((mut depths, mut across), mut down)| {
            for y in depths.rows.clone() {
                let row = RowSlopes::new(surfaces, y * layout.step, dot_depth);
                let columns = layout.columns(surfaces, y);
                if columns.is_empty() {
                    continue;
                }
                let at = layout.index(columns.start, y);
                let points =
                    depths.starting_at(at).iter_mut().zip(across.starting_at(at)).zip(down.starting_at(at));
                for (x, ((depth, across), down)) in columns.zip(points) {
                    let key = row.keys()[x * layout.step];
                    if key != 0
                        && let Some([per_column, per_row]) = row.at(x * layout.step)
                    {
                        *depth = nearness(key);
                        *across = layout.step as i32 as f32 * per_column;
                        *down = layout.step as i32 as f32 * per_row;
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
        let slopes = [across, down];
        Planes { nearness, per_unit, slopes, facing: dot_normals(slopes, slopes).sqrt().recip() }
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

    /// The [`agreement`] of each plane with another, whose `slopes` are as the [`Grid`] stores them.
    #[inline(always)]
    pub fn agreement(&self, slopes: [f32x16<S>; 2]) -> f32x16<S> {
        agreement(self.slopes, [slopes[0] * self.per_unit, slopes[1] * self.per_unit])
    }
}

/// The square of the cosine between the normals of two planes, given their slopes. It is 0 past 90°.
#[inline(always)]
pub(super) fn agreement<S: Simd>(a: [f32x16<S>; 2], b: [f32x16<S>; 2]) -> f32x16<S> {
    let product = dot_normals(a, b).max(0.0);
    product * product / (dot_normals(a, a) * dot_normals(b, b))
}

/// The dot product of the normals (across, down, 1) of two planes, given their slopes.
#[inline(always)]
pub(super) fn dot_normals<S: Simd>(a: [f32x16<S>; 2], b: [f32x16<S>; 2]) -> f32x16<S> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], 1.0))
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
