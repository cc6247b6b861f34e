//! Screen-space shading, which comes from the depth buffer alone.
//!
//! *Horizon-based ambient occlusion* darkens pockets, ribs and folds. Seen from a dot, the surface rises to a
//! horizon on either side. On any plane one rises as much as the other falls, so what is left of their sum is
//! how far the dot is shut in.
//!
//! *Eye-dome lighting* shades a scan, which has no normals. There each horizon that rises counts by itself,
//! and most on the side of the light, so slopes darken and every step casts an outline.

use std::f32::consts::PI;

use fearless_simd::dispatch;

use crate::parallel;
use crate::raster::{FrameContext, VisibilityBuffer, visibility_buffer};

/// How many pairs of opposite dots are looked at.
const PAIRS: usize = 10;
/// So few would leave ghosts of every edge. Rows take turns with this many patterns, and are blended.
const PATTERNS: usize = 3;
/// Ambient occlusion reaches this share of the picture's shorter side.
const REACH: f32 = 0.07;
/// Occlusion changes slowly, so it is computed for no more than about this many rows.
const MOST_ROWS: usize = 400;
/// The way to the light on the screen, where y runs down.
const LIGHT: [f32; 2] = [-0.56, -0.83];

/// The share of the light that reaches each point of a grid.
pub(super) struct Occlusion {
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

impl Occlusion {
    pub fn ambient(frame: &FrameContext<'_>, surfaces: &VisibilityBuffer) -> Self {
        let reach = REACH * frame.width.min(frame.height) as f32;
        Self::new(frame, surfaces, [1.0, reach], PATTERNS, 2.6, |_, ahead, behind| {
            positive(ahead + behind - 0.03)
        })
    }

    /// Eye-dome lighting, for points that are drawn as discs of `radius` dots.
    pub fn eye_dome(frame: &FrameContext<'_>, surfaces: &VisibilityBuffer, radius: f32) -> Self {
        let nearest = radius.max(0.7 * frame.input.options.line_width as f32);
        Self::new(frame, surfaces, [nearest, 3.0 * nearest], 1, 1.7, |lit, ahead, behind| {
            positive(ahead) * (1.0 + 0.8 * lit) + positive(behind) * (1.0 - 0.8 * lit)
        })
    }

    /// Samples between two distances, in dots, in so many `patterns`. `shadow` is given a tap's angle to the
    /// light and the two horizons, each from −1 to 1.
    #[inline(always)]
    fn new(
        frame: &FrameContext<'_>,
        surfaces: &VisibilityBuffer,
        distances: [f32; 2],
        patterns: usize,
        strength: f32,
        shadow: impl Fn(f32, f32, f32) -> f32 + Sync,
    ) -> Self {
        let step = frame.width.min(frame.height).div_ceil(MOST_ROWS).next_power_of_two();
        let [nearest, furthest] = distances.map(|distance| (distance / step as f32).max(1.0));
        let spirals: Vec<[Tap; PAIRS]> =
            (0..patterns).map(|turn| spiral(nearest, furthest, turn as f32 / patterns as f32)).collect();
        let margin = furthest.ceil() as usize;
        let grid = surfaces.depth_grid(step, margin);
        let width = grid.width - 2 * margin;
        let height = grid.height - 2 * margin;
        let stride = grid.width;
        let mut light = vec![0.0_f32; width * height];
        let dot_depth = frame.dot_depth;
        let bands: Vec<_> = parallel::ranges(height, frame.bands.len()).collect();
        parallel::map(visibility_buffer::split(&mut light, width, &bands), |(rows, light)| {
            let mut per_unit = vec![0.0; width];
            dispatch!(frame.simd, _ => for (y, light) in rows.zip(light.chunks_mut(width)) {
                let columns = surfaces.occupied(y * step);
                let left = columns.start / step;
                let count = columns.end.div_ceil(step) - left;
                let start = (y + margin) * stride + margin + left;
                let row_from = |offset: isize| &grid.nearness[start.wrapping_add_signed(offset)..][..count];
                let here = row_from(0);
                let sums = &mut light[left..][..count];
                let per_unit = &mut per_unit[..count];
                for x in 0..count {
                    let unit = step as f32 * dot_depth.at(here[x]);
                    per_unit[x] = if here[x] > 0.0 { 1.0 / unit } else { 0.0 };
                }
                for Tap { offset: [dx, dy], distance, lit } in spirals[y % patterns] {
                    let [ahead, behind] = [1, -1].map(|way| row_from(way * (dy * stride as isize + dx)));
                    let per_far = 0.5 / furthest;
                    for x in 0..count {
                        // Nearly the sine of the horizon. What stands far in front is no horizon.
                        let horizon = |other: f32| {
                            let rise = (other - here[x]) * per_unit[x];
                            let far = positive(rise) * per_far;
                            rise / (distance + rise.abs() * (1.0 + far * far))
                        };
                        sums[x] += shadow(lit, horizon(ahead[x]), horizon(behind[x]));
                    }
                }
                let share = |sum: f32| 1.0 / (1.0 + positive(sum) * strength / PAIRS as f32);
                light.iter_mut().for_each(|sum| *sum = share(*sum));
            });
        });
        Self { width, step, light: if patterns > 1 { blend_rows(&light, width) } else { light } }
    }

    #[inline(always)]
    pub fn row(&self, y: usize) -> OcclusionRow<'_> {
        let (top, per_step) = (y / self.step, 1.0 / self.step as f32);
        let line = |y: usize| self.light.get(y * self.width..(y + 1) * self.width);
        let above = line(top).unwrap_or_default();
        let down = (y % self.step) as f32 * per_step;
        OcclusionRow {
            above,
            below: line(top + 1).unwrap_or(above),
            down,
            shift: self.step.ilog2(),
            per_step,
        }
    }
}

/// A row of dots, which lies `down` of the way from one row of the grid to the next.
pub(super) struct OcclusionRow<'a> {
    above: &'a [f32],
    below: &'a [f32],
    down: f32,
    shift: u32,
    per_step: f32,
}

impl OcclusionRow<'_> {
    #[inline(always)]
    pub fn at(&self, x: usize) -> f32 {
        let (left, last) = (x >> self.shift, self.above.len() - 1);
        let level = |x: usize| self.above[x] + (self.below[x] - self.above[x]) * self.down;
        let (here, next) = (level(left), level(last.min(left + 1)));
        here + (next - here) * ((x & ((1 << self.shift) - 1)) as i32 as f32 * self.per_step)
    }
}

/// Each row as the mean of itself and the rows to either side.
fn blend_rows(light: &[f32], width: usize) -> Vec<f32> {
    let mut blended = light.to_vec();
    let middle = light.get(width..).unwrap_or_default();
    let below = light.get(2 * width..).unwrap_or_default();
    for (((mean, above), middle), below) in blended[width..].iter_mut().zip(light).zip(middle).zip(below) {
        *mean = (above + middle + below) / PATTERNS as f32;
    }
    blended
}

/// Zero for what is negative or NaN.
#[inline(always)]
fn positive(value: f32) -> f32 {
    if value > 0.0 { value } else { 0.0 }
}

/// Samples on a golden-angle spiral, which spreads any number of them evenly. The `phase`, from 0 to 1, gives
/// others that lie between them.
fn spiral(nearest: f32, furthest: f32, phase: f32) -> [Tap; PAIRS] {
    std::array::from_fn(|index| {
        let share = (index as f32 + phase) / PAIRS as f32;
        let angle = (index as f32 * 0.618 + phase) * PI;
        let radius = nearest + (furthest - nearest) * share * share.sqrt();
        let [x, y] = [angle.cos(), angle.sin()].map(|component| (component * radius).round());
        let distance = x.hypot(y);
        Tap { offset: [x as isize, y as isize], distance, lit: (x * LIGHT[0] + y * LIGHT[1]) / distance }
    })
}
