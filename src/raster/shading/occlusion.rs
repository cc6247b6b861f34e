//! Screen-space ambient occlusion, which darkens pockets, ribs and folds.
//!
//! A point is shut in by whatever is close to it in space and above its tangent plane. So nothing darkens the
//! top of a solid, and what stands far in front casts no halo. That is worked out on a coarse grid. A dot
//! then takes its light from those points of the grid in whose planes it lies, so that none leaks across an
//! edge.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};

use crate::parallel;
use crate::raster::visibility_buffer::{self, nearness};
use crate::raster::window::DotDepth;
use crate::raster::{FrameContext, VisibilityBuffer};

/// How many other points are looked at, within this share of the picture's shorter side.
const TAPS: usize = 40;
const REACH: f32 = 0.1;
/// The grid has no more than about this many rows.
const MOST_ROWS: usize = 220;
/// Cells are too coarse for the shape of a crease or a hole to show, so there both are darker.
const STRENGTH_IN_IMAGE: f32 = 5.0;
const STRENGTH_IN_CELLS: f32 = 8.0;
const CREASE_IN_CELLS: f32 = 0.42;
/// Points of the grid are worked on this many at a time.
const LANES: usize = 16;

pub(super) struct Occlusion {
    /// The dots from one point to the next, which is a power of two.
    step: usize,
    /// The width of the empty border round the grid, and the length of a row with that border.
    margin: usize,
    stride: usize,
    dot_depth: DotDepth,
    nearness: Vec<f32>,
    /// The change of nearness from one point to the next in the tangent plane, across and down.
    slopes: [Vec<f32>; 2],
    light: Vec<f32>,
}

/// Some points of a row, with their tangent planes. Lengths are in steps of the grid.
struct Planes<S: Simd> {
    nearness: f32x16<S>,
    /// The steps in depth for one of nearness.
    per_unit: f32x16<S>,
    slopes: [f32x16<S>; 2],
    /// The cosine of the plane's tilt from the screen.
    facing: f32x16<S>,
}

impl<S: Simd> Planes<S> {
    /// How much nearer than each point another is at an offset, and how far above its plane.
    #[inline(always)]
    fn rise(&self, [x, y]: [isize; 2], others: f32x16<S>) -> (f32x16<S>, f32x16<S>) {
        let nearer = (others - self.nearness) * self.per_unit;
        let off_plane = self.slopes[0].mul_add(-x as f32, self.slopes[1].mul_add(-y as f32, nearer));
        (nearer, off_plane * self.facing)
    }
}

#[inline(always)]
fn run<S: Simd>(simd: S, values: &[f32], at: usize) -> f32x16<S> {
    f32x16::from_slice(simd, &values[at..at + LANES])
}

/// Keeps the `values` of the points that are not empty, and makes the rest 0.
#[inline(always)]
fn where_filled<S: Simd>(nearness: f32x16<S>, values: f32x16<S>) -> f32x16<S> {
    nearness.simd_gt(0.0).select(values, f32x16::splat(values.simd, 0.0))
}

impl Occlusion {
    pub fn new(frame: &FrameContext<'_>, surfaces: &VisibilityBuffer) -> Self {
        let side = frame.width.min(frame.height);
        let step = side.div_ceil(MOST_ROWS).next_power_of_two();
        let reach = (REACH * side as f32 / step as f32).max(2.0);
        let margin = (reach as usize + 2).max(LANES);
        let [stride, height] = [frame.width, frame.height].map(|side| side.div_ceil(step) + 2 * margin);
        let empty = |value: f32| vec![value; stride * (height + 1)];
        let slopes = [empty(0.0), empty(0.0)];
        let mut grid = Self {
            step,
            margin,
            stride,
            dot_depth: frame.dot_depth,
            nearness: empty(0.0),
            slopes,
            light: empty(1.0),
        };
        let bands: Vec<_> = parallel::ranges(height - 2 * margin, frame.bands.len()).collect();
        grid.measure(surfaces, &bands);
        let (is_image, taps) = (frame.input.options.is_image(), spiral(reach));
        let strength = if is_image { STRENGTH_IN_IMAGE } else { STRENGTH_IN_CELLS };
        let crease = if is_image { 0.0 } else { CREASE_IN_CELLS };
        for is_blurring in [false, true] {
            let mut light = empty(1.0);
            parallel::map(
                visibility_buffer::split(&mut light[margin * stride..], stride, &bands),
                |(rows, light)| {
                    dispatch!(frame.simd, simd => for (y, light) in rows.zip(light.chunks_mut(stride)) {
                        for x in grid.columns(surfaces, y).step_by(LANES) {
                            let shares = if is_blurring {
                                grid.blur(simd, grid.index(x, y), crease)
                            } else {
                                grid.occlude(simd, grid.index(x, y), &taps, reach, strength)
                            };
                            shares.store_slice(&mut light[margin + x..][..LANES]);
                        }
                    });
                },
            );
            grid.light = light;
        }
        grid
    }

    #[inline(always)]
    fn index(&self, x: usize, y: usize) -> usize {
        (y + self.margin) * self.stride + self.margin + x
    }

    #[inline(always)]
    fn columns(&self, surfaces: &VisibilityBuffer, y: usize) -> Range<usize> {
        let dots = surfaces.occupied(y * self.step);
        dots.start.div_ceil(self.step)..dots.end.div_ceil(self.step)
    }

    /// Reads each point's depth and slopes. One on a surface that is too thin to have a slope is left empty.
    fn measure(&mut self, surfaces: &VisibilityBuffer, bands: &[Range<usize>]) {
        let (step, margin, stride) = (self.step, self.margin, self.stride);
        let [across, down] = &mut self.slopes;
        let [depths, across, down] = [&mut self.nearness, across, down]
            .map(|all| visibility_buffer::split(&mut all[margin * stride..], stride, bands));
        parallel::map(
            depths.into_iter().zip(across).zip(down),
            |(((rows, depths), (_, across)), (_, down))| {
                for (row, y) in rows.map(|y| y * step).enumerate() {
                    let near: [&[u64]; 5] = std::array::from_fn(|it| {
                        let is_inside = (2..surfaces.height + 2).contains(&(y + it));
                        if is_inside { surfaces.row(y + it - 2) } else { &[] }
                    });
                    let dots = surfaces.occupied(y);
                    for x in (dots.start.next_multiple_of(step)..dots.end)
                        .step_by(step)
                        .filter(|&x| near[2][x] != 0)
                    {
                        let read = |row: &[u64], x: usize| row.get(x).map_or(0.0, |&key| nearness(key));
                        let beside = |it: usize| read(near[2], (x + it).wrapping_sub(2));
                        let slopes = slope([beside(0), beside(1), beside(2), beside(3), beside(4)])
                            .zip(slope(std::array::from_fn(|it| read(near[it], x))));
                        let Some((per_column, per_row)) = slopes else { continue };
                        let at = row * stride + margin + (x >> step.ilog2());
                        depths[at] = nearness(near[2][x]);
                        across[at] = step as f32 * per_column;
                        down[at] = step as f32 * per_row;
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn planes<S: Simd>(&self, simd: S, at: usize) -> Planes<S> {
        let nearness = run(simd, &self.nearness, at);
        let (at_far, at_near) = (self.dot_depth.at(0.0), self.dot_depth.at(1.0));
        let per_unit =
            where_filled(nearness, (nearness.mul_add(at_near - at_far, at_far) * self.step as f32).recip());
        let across = run(simd, &self.slopes[0], at) * per_unit;
        let down = run(simd, &self.slopes[1], at) * per_unit;
        let facing = (across * across + down * down + 1.0).sqrt().recip();
        Planes { nearness, per_unit, slopes: [across, down], facing }
    }

    /// Each tap counts by the square of the sine of its angle above the plane, and fades to nothing at the
    /// `reach`.
    #[inline(always)]
    fn occlude<S: Simd>(
        &self,
        simd: S,
        at: usize,
        taps: &[[isize; 2]],
        reach: f32,
        strength: f32,
    ) -> f32x16<S> {
        let (planes, mut sums) = (self.planes(simd, at), f32x16::splat(simd, 0.0));
        for &[x, y] in taps {
            let others = run(simd, &self.nearness, at.wrapping_add_signed(y * self.stride as isize + x));
            let (nearer, height) = planes.rise([x, y], others);
            let weight = nearer.mul_add(nearer, (x * x + y * y) as f32).recip() - 1.0 / (reach * reach);
            let above = height.max(0.0);
            sums += where_filled(others, above * above * weight.max(0.0));
        }
        sums.max_precise(0.0).mul_add(strength / TAPS as f32, 1.0).recip()
    }

    /// The mean of the light at the neighbours that are in each point's plane. One that is far off it shows a
    /// crease, which takes away the share `crease` of the light.
    #[inline(always)]
    fn blur<S: Simd>(&self, simd: S, at: usize, crease: f32) -> f32x16<S> {
        let planes = self.planes(simd, at);
        let [mut sums, mut weights, mut bends] = [f32x16::splat(simd, 0.0); 3];
        for neighbour in 0..9 {
            let [x, y] = [neighbour % 3 - 1, neighbour / 3 - 1];
            let there = at.wrapping_add_signed(y * self.stride as isize + x);
            let others = run(simd, &self.nearness, there);
            let off = planes.rise([x, y], others).1.abs();
            let weight = where_filled(others, off.mul_add(-2.5, 1.0).max_precise(0.0));
            sums += weight * run(simd, &self.light, there);
            weights += weight;
            bends += where_filled(others, off.mul_add(3.0, -0.7).max_precise(0.0).min(1.0));
        }
        (sums + 1e-4) / (weights + 1e-4) * (bends * 0.4).min(1.0).mul_add(-crease, 1.0)
    }

    /// Whether the four points of a cell are all in full light, as most are.
    #[inline(always)]
    fn is_open(&self, at: usize) -> bool {
        let (above, below) = (&self.light[at..at + 2], &self.light[at + self.stride..at + self.stride + 2]);
        above[0] + above[1] + below[0] + below[1] > 3.988
    }

    /// The share of the light that reaches a dot, which has a `nearness`.
    #[inline]
    pub fn at(&self, [x, y]: [usize; 2], nearness: f32) -> f32 {
        if self.is_open(self.index(x >> self.step.ilog2(), y >> self.step.ilog2())) {
            1.0
        } else {
            self.upsample([x, y], [nearness])[0]
        }
    }

    /// Bilateral upsampling, for `N` dots side by side in one cell. Each corner counts by how close it is, on
    /// the screen and to the dot's plane.
    #[inline(always)]
    fn upsample<const N: usize>(&self, [x, y]: [usize; 2], nearness: [f32; N]) -> [f32; N] {
        let (shift, per_step) = (self.step.ilog2(), 1.0 / self.step as f32);
        let first = self.index(x >> shift, y >> shift);
        let (left, down) = ((x & (self.step - 1)) as i32, (y & (self.step - 1)) as i32 as f32 * per_step);
        // With no point in its plane, a dot is in full light.
        let (mut sums, mut totals) = ([1e-5; N], [1e-5; N]);
        for [column, row] in [[0, 0], [1, 0], [0, 1], [1, 1]] {
            let (at, lower) = (first + row * self.stride + column, down - row as f32);
            let (depth, slope, light) =
                (self.nearness[at] + self.slopes[1][at] * lower, self.slopes[0][at], self.light[at]);
            let row_weight = if self.nearness[at] > 0.0 { 1.01 - lower.abs() } else { 0.0 };
            let per_unit = per_step / self.dot_depth.at(self.nearness[at]).max(1e-20);
            for dot in 0..N {
                let right = (left + dot as i32) as f32 * per_step - column as f32;
                let off = (depth + slope * right - nearness[dot]) * per_unit;
                let weight = (1.01 - right.abs()) * row_weight / (1.0 + 100.0 * off * off).powi(2);
                sums[dot] += weight * light;
                totals[dot] += weight;
            }
        }
        std::array::from_fn(|dot| sums[dot] / totals[dot])
    }

    /// [`at`](Self::at) for the dots of a row that has these `keys`, from a column on, whose `shares` start
    /// at 1. Most lie where the four points round them would put them, and simply get a mix of their light.
    #[inline(always)]
    pub fn row(&self, y: usize, keys: &[u64], start: usize, shares: &mut [f32]) {
        match self.step {
            1 => self.cells::<1>(y, keys, start, shares),
            2 => self.cells::<2>(y, keys, start, shares),
            _ => self.cells::<4>(y, keys, start, shares),
        }
    }

    /// `N` dots at a time, which are in one cell of the grid.
    #[inline(always)]
    fn cells<const N: usize>(&self, y: usize, keys: &[u64], start: usize, shares: &mut [f32]) {
        let (shift, per_step) = (self.step.ilog2(), 1.0 / self.step as f32);
        let (first, down) = (self.index(0, y >> shift), (y & (self.step - 1)) as f32 * per_step);
        let ((whole, rest), keys) = (shares.as_chunks_mut::<N>(), &keys[start..]);
        for (x, (shares, keys)) in (start..).step_by(N).zip(whole.iter_mut().zip(keys.as_chunks::<N>().0)) {
            let at = first + (x >> shift);
            if self.is_open(at) {
                continue;
            }
            let ends = |all: &[f32]| {
                let (above, below) = (&all[at..at + 2], &all[at + self.stride..at + self.stride + 2]);
                [above[0] + (below[0] - above[0]) * down, above[1] + (below[1] - above[1]) * down]
            };
            let (depths, light, mut error) = (ends(&self.nearness), ends(&self.light), 0);
            for dot in 0..N {
                let across = ((x & (self.step - 1)) + dot) as i32 as f32 * per_step;
                shares[dot] = light[0] + (light[1] - light[0]) * across;
                error = error.max(
                    (depths[0] + (depths[1] - depths[0]) * across - nearness(keys[dot])).abs().to_bits(),
                );
            }
            if f32::from_bits(error) > 0.1 * self.step as f32 * self.dot_depth.at(depths[0]) {
                *shares = self.upsample([x, y], std::array::from_fn(|dot| nearness(keys[dot])));
            }
        }
        for (dot, share) in (N * whole.len()..).zip(rest) {
            *share = self.at([start + dot, y], nearness(keys[dot]));
        }
    }
}

/// The slope at the middle of five nearnesses. It is taken on the side where the surface runs straighter,
/// since there may be an edge on the other.
#[inline(always)]
fn slope([a, b, here, c, d]: [f32; 5]) -> Option<f32> {
    let is_straighter = (a - 2.0 * b + here).abs() < (here - 2.0 * c + d).abs();
    let is_before = (b > 0.0) & (is_straighter | (c == 0.0));
    (b + c > 0.0).then_some(std::hint::select_unpredictable(is_before, here - b, c - here))
}

/// Offsets on a golden-angle spiral, which spreads any number of them evenly. They are denser near the
/// middle.
fn spiral(reach: f32) -> [[isize; 2]; TAPS] {
    std::array::from_fn(|index| {
        let (radius, angle) =
            (1.0 + (0.85 * reach - 1.0) * (index as f32 / TAPS as f32), 2.399_963 * index as f32);
        [angle.cos(), angle.sin()].map(|component| (component * radius).round() as isize)
    })
}
