//! Screen-space ambient occlusion, which darkens pockets, ribs and folds.
//!
//! A point is shut in by whatever is close to it in space and above its tangent plane. So nothing darkens the top of a
//! solid, and what stands far in front casts no halo. That is worked out on a coarse grid. A dot then takes its light
//! from those points of the grid in whose planes it lies, so that none leaks across an edge.

use std::ops::Range;

use fearless_simd::dispatch;

use super::lighting::{at_least, at_most};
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
struct Planes {
    nearness: [f32; LANES],
    /// The steps in depth for one of nearness.
    per_unit: [f32; LANES],
    slopes: [[f32; LANES]; 2],
    /// The cosine of the plane's tilt from the screen.
    facing: [f32; LANES],
}

impl Planes {
    /// How much nearer than each point another is at an offset, and how far above its plane.
    #[inline(always)]
    fn rise(&self, lane: usize, [x, y]: [f32; 2], other: f32) -> (f32, f32) {
        let nearer = (other - self.nearness[lane]) * self.per_unit[lane];
        (nearer, (nearer - self.slopes[0][lane] * x - self.slopes[1][lane] * y) * self.facing[lane])
    }
}

#[inline(always)]
fn run(values: &[f32], at: usize) -> [f32; LANES] {
    *values[at..].first_chunk().expect("each row ends with a margin")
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
        for is_blurring in [false, true] {
            let mut light = empty(1.0);
            parallel::map(
                visibility_buffer::split(&mut light[margin * stride..], stride, &bands),
                |(rows, light)| {
                    dispatch!(frame.simd, _ => for (y, light) in rows.zip(light.chunks_mut(stride)) {
                        for x in grid.columns(surfaces, y).step_by(LANES) {
                            let at = grid.index(x, y);
                            let shares = match is_blurring {
                                false => grid.occlude(at, &taps, reach, strength),
                                true => grid.blur(at, if is_image { 0.0 } else { CREASE_IN_CELLS }),
                            };
                            light[margin + x..][..LANES].copy_from_slice(&shares);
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
    fn planes(&self, at: usize) -> Planes {
        let slopes = [run(&self.slopes[0], at), run(&self.slopes[1], at)];
        let mut planes = Planes {
            nearness: run(&self.nearness, at),
            per_unit: [0.0; LANES],
            slopes,
            facing: [0.0; LANES],
        };
        for lane in 0..LANES {
            let unit = self.step as f32 * self.dot_depth.at(planes.nearness[lane]);
            let per_unit = if planes.nearness[lane] > 0.0 { 1.0 / unit } else { 0.0 };
            let [across, down] = [planes.slopes[0][lane] * per_unit, planes.slopes[1][lane] * per_unit];
            planes.per_unit[lane] = per_unit;
            planes.slopes[0][lane] = across;
            planes.slopes[1][lane] = down;
            planes.facing[lane] = 1.0 / (1.0 + across * across + down * down).sqrt();
        }
        planes
    }

    /// Each tap counts by the square of the sine of its angle above the plane, and fades to nothing at the `reach`.
    #[inline(always)]
    fn occlude(&self, at: usize, taps: &[[isize; 2]], reach: f32, strength: f32) -> [f32; LANES] {
        let (planes, mut sums) = (self.planes(at), [0.0; LANES]);
        for &[x, y] in taps {
            let others = run(&self.nearness, at.wrapping_add_signed(y * self.stride as isize + x));
            for lane in 0..LANES {
                let (nearer, height) = planes.rise(lane, [x as f32, y as f32], others[lane]);
                let weight =
                    at_least(0.0, 1.0 / ((x * x + y * y) as f32 + nearer * nearer) - 1.0 / (reach * reach));
                sums[lane] += if others[lane] > 0.0 { at_least(0.0, height).powi(2) * weight } else { 0.0 };
            }
        }
        sums.iter_mut().for_each(|sum| *sum = 1.0 / (1.0 + at_least(0.0, *sum) * (strength / TAPS as f32)));
        sums
    }

    /// The mean of the light at the neighbours that are in each point's plane. One that is far off it shows a crease, which
    /// takes away the share `crease` of the light.
    #[inline(always)]
    fn blur(&self, at: usize, crease: f32) -> [f32; LANES] {
        let (planes, mut sums, mut weights, mut bends) =
            (self.planes(at), [0.0; LANES], [0.0; LANES], [0.0; LANES]);
        for [x, y] in (0..9).map(|neighbour| [neighbour % 3 - 1, neighbour / 3 - 1]) {
            let there = at.wrapping_add_signed(y * self.stride as isize + x);
            let (others, light) = (run(&self.nearness, there), run(&self.light, there));
            for lane in 0..LANES {
                let off = planes.rise(lane, [x as f32, y as f32], others[lane]).1.abs();
                let weight = if others[lane] > 0.0 { at_least(0.0, 1.0 - 2.5 * off) } else { 0.0 };
                sums[lane] += weight * light[lane];
                weights[lane] += weight;
                bends[lane] +=
                    if others[lane] > 0.0 { at_most(1.0, at_least(0.0, 3.0 * off - 0.7)) } else { 0.0 };
            }
        }
        for lane in 0..LANES {
            sums[lane] = (sums[lane] + 1e-4) / (weights[lane] + 1e-4)
                * (1.0 - crease * at_most(1.0, 0.4 * bends[lane]));
        }
        sums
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
        let (shift, per_step) = (self.step.ilog2(), 1.0 / self.step as f32);
        let [across, down] = [x, y].map(|dots| (dots & (self.step - 1)) as i32 as f32 * per_step);
        let first = self.index(x >> shift, y >> shift);
        if self.is_open(first) {
            return 1.0;
        }
        let per_unit = per_step / self.dot_depth.at(nearness);
        // With no point in its plane, it is in full light.
        let (mut sum, mut total) = (1e-5, 1e-5);
        for [column, row] in [[0, 0], [1, 0], [0, 1], [1, 1]] {
            let (at, right, lower) =
                (first + row * self.stride + column, across - column as f32, down - row as f32);
            let off = (self.nearness[at] + self.slopes[0][at] * right + self.slopes[1][at] * lower
                - nearness)
                * per_unit;
            let weight = (1.01 - right.abs()) * (1.01 - lower.abs()) / (1.0 + 100.0 * off * off).powi(2);
            let weight = if self.nearness[at] > 0.0 { weight } else { 0.0 };
            sum += weight * self.light[at];
            total += weight;
        }
        sum / total
    }

    /// [`at`](Self::at) for the dots of a row that has these `keys`, from a column on, whose `shares` start at 1. Most lie where the four points round them
    /// would put them, and simply get a mix of their light.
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
                (0..N)
                    .filter(|&dot| keys[dot] != 0)
                    .for_each(|dot| shares[dot] = self.at([x + dot, y], nearness(keys[dot])));
            }
        }
        for (dot, share) in (N * whole.len()..).zip(rest) {
            *share = self.at([start + dot, y], nearness(keys[dot]));
        }
    }
}

/// The slope at the middle of five nearnesses. It is taken on the side where the surface runs straighter, since there may
/// be an edge on the other.
#[inline(always)]
fn slope([a, b, here, c, d]: [f32; 5]) -> Option<f32> {
    let is_straighter = (a - 2.0 * b + here).abs() < (here - 2.0 * c + d).abs();
    let is_before = (b > 0.0) & (is_straighter | (c == 0.0));
    (b + c > 0.0).then_some(std::hint::select_unpredictable(is_before, here - b, c - here))
}

/// Offsets on a golden-angle spiral, which spreads any number of them evenly. They are denser near the middle.
fn spiral(reach: f32) -> [[isize; 2]; TAPS] {
    std::array::from_fn(|index| {
        let (radius, angle) =
            (1.0 + (0.85 * reach - 1.0) * (index as f32 / TAPS as f32), 2.399_963 * index as f32);
        [angle.cos(), angle.sin()].map(|component| (component * radius).round() as isize)
    })
}
