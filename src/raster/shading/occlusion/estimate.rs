//! The share of the light that reaches each point of the grid: an estimate from some taps, and then a blur.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};

use super::grid::{Grid, LANES, Tap, run, where_filled};
use crate::parallel;
use crate::raster::{FrameContext, VisibilityBuffer};

/// How many other points are looked at.
const TAPS: usize = 40;
/// Cells are too coarse for the shape of a crease or a hole to show, so there both are darker.
const STRENGTH_IN_IMAGE: f32 = 5.0;
const STRENGTH_IN_CELLS: f32 = 8.0;
const CREASE_IN_CELLS: f32 = 0.42;
/// A share of the light that is over this is as good as all of it.
pub(super) const OPEN: f32 = 0.997;

/// Each tap counts by the square of the sine of its angle above the point's plane, and fades to nothing at
/// the `reach`, which is in steps.
pub(super) fn light(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    grid: &Grid,
    reach: f32,
) -> Vec<f32> {
    let (layout, at_reach) = (grid.layout, 1.0 / (reach * reach));
    let strength = if frame.input.options.is_image() { STRENGTH_IN_IMAGE } else { STRENGTH_IN_CELLS };
    let (taps, mut light) = (spiral(reach).map(|place| Tap::new(place, &layout)), layout.filled(1.0));
    parallel::map(layout.split(&mut light), |mut light| {
        dispatch!(frame.simd, simd => for y in light.rows.clone() {
            for x in layout.columns(surfaces, y).step_by(LANES) {
                let (at, nearness) = (layout.index(x, y), grid.nearness.as_slice());
                let (planes, mut sums) = (grid.planes(simd, at), f32x16::splat(simd, 0.0));
                for tap in &taps {
                    let others = run(simd, nearness, at.wrapping_add_signed(tap.offset));
                    let (nearer, height) = planes.rise(tap, others);
                    let weight = nearer.mul_add(nearer, tap.square_distance).recip() - at_reach;
                    let above = height.max(0.0);
                    sums += where_filled(others, above * above * weight.max(0.0));
                }
                let shares = sums.max_precise(0.0).mul_add(strength / TAPS as f32, 1.0).recip();
                shares.store_slice(&mut light.starting_at(at)[..LANES]);
            }
        });
    });
    light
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

/// A value for each point of the grid.
pub(super) struct Blurred {
    pub light: Vec<f32>,
    /// The least [agreement](super::grid::Planes::agreement) with the other corners of the cell below it and
    /// to its right.
    pub agreement: Vec<f32>,
}

/// A bilateral blur: a neighbour counts if it is in the point's plane and faces the same way. In cells, one
/// that is far off the plane shows a crease, which is darkened.
pub(super) fn blur(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    grid: &Grid,
    unblurred: &[f32],
) -> Blurred {
    let layout = grid.layout;
    let crease = if frame.input.options.is_image() { 0.0 } else { CREASE_IN_CELLS };
    let neighbours = [[1, 0], [0, 1], [1, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
    let neighbours = neighbours.map(|place| Tap::new(place, &layout));
    let (mut light, mut agreement) = (layout.filled(1.0), layout.filled(0.0));
    let bands = layout.split(&mut light).into_iter().zip(layout.split(&mut agreement));
    parallel::map(bands, |(mut light, mut agreement)| {
        dispatch!(frame.simd, simd => for y in light.rows.clone() {
            for x in layout.columns(surfaces, y).step_by(LANES) {
                let at = layout.index(x, y);
                if crease == 0.0 && is_open(simd, unblurred, at, layout.stride) {
                    continue;
                }
                let (shares, least) = blur_run(simd, grid, unblurred, at, &neighbours, crease);
                shares.store_slice(&mut light.starting_at(at)[..LANES]);
                least.store_slice(&mut agreement.starting_at(at)[..LANES]);
            }
        });
    });
    Blurred { light, agreement }
}

/// Whether some points side by side, and all that are round them, are [`OPEN`].
#[inline(always)]
fn is_open<S: Simd>(simd: S, light: &[f32], at: usize, stride: usize) -> bool {
    let mut least = f32x16::splat(simd, 1.0);
    for row in [at - stride, at, at + stride] {
        least = least.min(run(simd, light, row - 1)).min(run(simd, light, row + 1));
    }
    least.simd_gt(OPEN).all_true()
}

/// The first three `neighbours` are the other corners of the point's cell.
#[inline(always)]
fn blur_run<S: Simd>(
    simd: S,
    grid: &Grid,
    light: &[f32],
    at: usize,
    neighbours: &[Tap],
    crease: f32,
) -> (f32x16<S>, f32x16<S>) {
    let (planes, one) = (grid.planes(simd, at), f32x16::splat(simd, 1.0));
    let (mut sums, mut weights, mut least) = (run(simd, light, at), one, one);
    let mut bends = f32x16::splat(simd, 0.0);
    for (index, tap) in neighbours.iter().enumerate() {
        let there = at.wrapping_add_signed(tap.offset);
        let others = run(simd, &grid.nearness, there);
        let off = planes.rise(tap, others).1.abs();
        let agreement =
            planes.agreement([run(simd, &grid.slopes[0], there), run(simd, &grid.slopes[1], there)]);
        let weight = where_filled(others, ((one - off) * agreement).max_precise(0.0));
        sums += weight * run(simd, light, there);
        weights += weight;
        if index < 3 {
            least = least.min(agreement);
        }
        if crease > 0.0 {
            bends += where_filled(others, off.mul_add(3.0, -0.7).max_precise(0.0).min(1.0));
        }
    }
    (sums / weights * (bends * 0.4).min(1.0).mul_add(-crease, 1.0), least)
}
