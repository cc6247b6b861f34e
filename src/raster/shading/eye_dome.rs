//! Eye-dome lighting, which shades a scan from the depth buffer alone, since it has no normals.
//!
//! Seen from a dot, the surface rises to a horizon in each direction. Each that rises darkens it, and most on
//! the side of the light, so slopes darken and every step casts an outline.

use std::f32::consts::PI;

use fearless_simd::dispatch;

use super::lighting::at_least;
use crate::parallel;
use crate::raster::{FrameContext, VisibilityBuffer, visibility_buffer};

/// How many pairs of opposite dots are looked at.
const PAIRS: usize = 10;
/// It is computed for no more than about this many rows.
const MOST_ROWS: usize = 400;
/// The way to the light on the screen, where y runs down.
const LIGHT: [f32; 2] = [-0.56, -0.83];
const STRENGTH: f32 = 1.7;

/// The share of the light that reaches each point of a grid.
pub(super) struct EyeDome {
    width: usize,
    /// The dots from one point to the next, which is a power of two.
    step: usize,
    light: Vec<f32>,
}

/// The offset of a pair of samples, which lie on opposite sides of a point.
#[derive(Clone, Copy)]
struct Tap {
    offset: [isize; 2],
    distance: f32,
    /// The cosine of its angle to the light.
    lit: f32,
}

impl EyeDome {
    /// For points that are drawn as discs of `radius` dots.
    pub fn new(frame: &FrameContext<'_>, surfaces: &VisibilityBuffer, radius: f32) -> Self {
        let step = frame.width.min(frame.height).div_ceil(MOST_ROWS).next_power_of_two();
        let nearest = radius.max(0.7 * frame.input.options.line_width as f32);
        let [nearest, furthest] = [nearest, 3.0 * nearest].map(|distance| (distance / step as f32).max(1.0));
        let (taps, margin) = (spiral(nearest, furthest), furthest.ceil() as usize);
        let grid = surfaces.depth_grid(step, margin);
        let [width, height] = [grid.width, grid.height].map(|side| side - 2 * margin);
        let mut light = vec![0.0_f32; width * height];
        let bands: Vec<_> = parallel::ranges(height, frame.bands.len()).collect();
        parallel::map(visibility_buffer::split(&mut light, width, &bands), |(rows, light)| {
            let mut per_unit = vec![0.0; width];
            dispatch!(frame.simd, _ => for (y, light) in rows.zip(light.chunks_mut(width)) {
                let columns = surfaces.occupied(y * step);
                let left = columns.start / step;
                let count = columns.end.div_ceil(step) - left;
                let start = (y + margin) * grid.width + margin + left;
                let row_from = |offset: isize| &grid.nearness[start.wrapping_add_signed(offset)..][..count];
                let (here, sums, per_unit) = (row_from(0), &mut light[left..][..count], &mut per_unit[..count]);
                for x in 0..count {
                    let unit = step as f32 * frame.dot_depth.at(here[x]);
                    per_unit[x] = if here[x] > 0.0 { 1.0 / unit } else { 0.0 };
                }
                for Tap { offset: [dx, dy], distance, lit } in taps {
                    let [ahead, behind] = [1, -1].map(|way| row_from(way * (dy * grid.width as isize + dx)));
                    for x in 0..count {
                        // Nearly the sine of the horizon. What stands far in front is no horizon.
                        let horizon = |other: f32| {
                            let rise = at_least(0.0, (other - here[x]) * per_unit[x]);
                            let far = rise * (0.5 / furthest);
                            rise / (distance + rise * (1.0 + far * far))
                        };
                        sums[x] += horizon(ahead[x]) * (1.0 + 0.8 * lit) + horizon(behind[x]) * (1.0 - 0.8 * lit);
                    }
                }
                light.iter_mut().for_each(|sum| *sum = 1.0 / (1.0 + at_least(0.0, *sum) * STRENGTH / PAIRS as f32));
            });
        });
        Self { width, step, light }
    }

    #[inline(always)]
    pub fn row(&self, y: usize) -> EyeDomeRow<'_> {
        let (top, per_step) = (y / self.step, 1.0 / self.step as f32);
        let line = |y: usize| self.light.get(y * self.width..(y + 1) * self.width);
        let above = line(top).unwrap_or_default();
        let down = (y % self.step) as f32 * per_step;
        EyeDomeRow { above, below: line(top + 1).unwrap_or(above), down, shift: self.step.ilog2(), per_step }
    }
}

/// A row of dots, which lies `down` of the way from one row of the grid to the next.
pub(super) struct EyeDomeRow<'a> {
    above: &'a [f32],
    below: &'a [f32],
    down: f32,
    shift: u32,
    per_step: f32,
}

impl EyeDomeRow<'_> {
    #[inline(always)]
    pub fn at(&self, x: usize) -> f32 {
        let (left, last) = (x >> self.shift, self.above.len() - 1);
        let level = |x: usize| self.above[x] + (self.below[x] - self.above[x]) * self.down;
        let (here, next) = (level(left), level(last.min(left + 1)));
        here + (next - here) * ((x & ((1 << self.shift) - 1)) as i32 as f32 * self.per_step)
    }
}

/// Samples on a golden-angle spiral, which spreads any number of them evenly.
fn spiral(nearest: f32, furthest: f32) -> [Tap; PAIRS] {
    std::array::from_fn(|index| {
        let (share, angle) = (index as f32 / PAIRS as f32, index as f32 * 0.618 * PI);
        let radius = nearest + (furthest - nearest) * share * share.sqrt();
        let [x, y] = [angle.cos(), angle.sin()].map(|component| (component * radius).round());
        let distance = x.hypot(y);
        Tap { offset: [x as isize, y as isize], distance, lit: (x * LIGHT[0] + y * LIGHT[1]) / distance }
    })
}
