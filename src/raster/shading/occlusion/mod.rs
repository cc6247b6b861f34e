//! Screen-space ambient occlusion, which darkens pockets, ribs and folds.
//!
//! A point is shut in by whatever is close to it in space and above its tangent plane. So nothing darkens the
//! top of a solid, and what stands far in front casts no halo. That is [estimated](estimate) on a coarse
//! [`grid`]. A dot then takes its light from those points of the grid that share its plane, so that none
//! leaks across an edge.

mod estimate;
mod grid;
mod slopes;

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16};

use self::estimate::{Blurred, OPEN};
use self::grid::{Grid, GridLayout, LANES, agreement, dot_normals, run, where_filled};
use self::slopes::RowSlopes;
use crate::raster::visibility_buffer::{nearness, set_bits};
use crate::raster::{FrameContext, VisibilityBuffer};

/// Other points count within this share of the picture's shorter side.
const REACH: f32 = 0.1;
/// The grid has no more than about this many rows.
const MOST_ROWS: usize = 220;
/// A cell has one surface if its corners' normals [agree](agreement) this well, and a dot is on
/// that surface if it is within this many steps of it.
const LEAST_AGREEMENT: f32 = 0.6;
const FLAT: f32 = 0.3;
/// A dot that is this many steps from a point's plane takes a quarter as much of its light. With much less,
/// a tight curve would show the cells of the grid. With much more, light would leak across a ledge.
const OFF_PLANE: f32 = 0.18;

pub(super) struct Occlusion<'a> {
    surfaces: &'a VisibilityBuffer,
    grid: Grid,
    per_step: f32,
    blurred: Blurred,
}

/// Four places in one row of a cell of the grid.
struct Places<S: Simd> {
    /// The index of the cell's top left corner.
    cell: usize,
    /// From 0 to 1.
    across: f32x4<S>,
    down: f32,
    /// The nearness of the surface at each place.
    nearness: f32x4<S>,
}

impl<'a> Occlusion<'a> {
    pub fn new(frame: &FrameContext<'_>, surfaces: &'a VisibilityBuffer) -> Self {
        let side = frame.width.min(frame.height);
        let step = side.div_ceil(MOST_ROWS).next_power_of_two();
        let reach = (REACH * side as f32 / step as f32).max(2.0);
        let layout = GridLayout::new(frame, surfaces, step, (reach as usize + 2).max(LANES));
        let grid = Grid::new(layout, surfaces, frame.dot_depth);
        let blurred = estimate::blur(frame, surfaces, &grid, &estimate::light(frame, surfaces, &grid, reach));
        Self { surfaces, grid, per_step: 1.0 / step as f32, blurred }
    }

    /// The share of the light that reaches a surface with a `nearness` at a dot.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, dot @ [x, y]: [usize; 2], nearness: f32) -> f32 {
        let (cell, [across, down]) = self.cell(dot);
        if self.grid.layout.corners(simd, &self.blurred.light, cell).reduce_sum() > 4.0 * OPEN {
            return 1.0;
        }
        let places =
            Places { cell, across: f32x4::splat(simd, across), down, nearness: f32x4::splat(simd, nearness) };
        if let Some(shares) = self.on_one_surface(&places) {
            return shares[0];
        }
        // Only the surface that is in the depth buffer has known slopes.
        let is_drawn = self::nearness(self.surfaces.row(y)[x]) == nearness;
        let slopes =
            if is_drawn { RowSlopes::new(self.surfaces, y, self.grid.dot_depth).at(x) } else { None };
        self.upsample(&places, [slopes; 4])[0]
    }

    /// [`at`](Self::at) for the dots of a row, from a column on, whose `shares` start at 1. Open cells are
    /// skipped many at a time, and the rest are done four dots at a time.
    #[inline(always)]
    pub fn row<S: Simd>(&self, simd: S, y: usize, start: usize, shares: &mut [f32]) {
        let (layout, light) = (self.grid.layout, self.blurred.light.as_slice());
        let (shift, end) = (layout.step.trailing_zeros(), start + shares.len());
        if layout.step == 1 {
            return shares.copy_from_slice(&light[layout.index(start, y)..layout.index(end, y)]);
        }
        let row = RowSlopes::new(self.surfaces, y, self.grid.dot_depth);
        for cells in (start >> shift..end.div_ceil(layout.step)).step_by(LANES) {
            let above = layout.index(cells, y >> shift);
            let below = above + layout.stride;
            let sums = run(simd, light, above)
                + run(simd, light, above + 1)
                + run(simd, light, below)
                + run(simd, light, below + 1);
            for cell in set_bits(sums.simd_le(4.0 * OPEN).to_bitmask()).map(|lane| cells + lane) {
                let (mut x, cell_end) = ((cell << shift).max(start), ((cell + 1) << shift).min(end));
                while x < cell_end {
                    let count = (cell_end - x).min(4);
                    // With its count known, the usual case is compiled to less.
                    match count {
                        4 => self.up_to_four(simd, [x, y], &row, &mut shares[x - start..][..4]),
                        _ => self.up_to_four(simd, [x, y], &row, &mut shares[x - start..][..count]),
                    }
                    x += count;
                }
            }
        }
    }

    /// The cell that a dot is in, and how far across it and down it.
    #[inline(always)]
    fn cell(&self, [x, y]: [usize; 2]) -> (usize, [f32; 2]) {
        let layout = &self.grid.layout;
        let within = |dots: usize| (dots & (layout.step - 1)) as i32 as f32 * self.per_step;
        let shift = layout.step.trailing_zeros();
        (layout.index(x >> shift, y >> shift), [within(x), within(y)])
    }

    /// The shares of dots that are side by side in one cell. Any lanes left over repeat the last.
    #[inline(always)]
    fn up_to_four<S: Simd>(&self, simd: S, [first, y]: [usize; 2], row: &RowSlopes<'_>, shares: &mut [f32]) {
        let (keys, last) = (&row.keys()[first..][..shares.len()], shares.len() - 1);
        let offsets = f32x4::from_slice(simd, &[0.0, 1.0, 2.0, 3.0]).min(last as i32 as f32) * self.per_step;
        let (cell, [across, down]) = self.cell([first, y]);
        let nearness = f32x4::from_fn(simd, |lane| nearness(keys[lane.min(last)]));
        let places = Places { cell, across: offsets + across, down, nearness };
        let found = match self.on_one_surface(&places) {
            Some(found) => found,
            None => {
                let mut slopes = [None; 4];
                for (lane, &key) in keys.iter().enumerate() {
                    slopes[lane] = if key == 0 { None } else { row.at(first + lane) };
                }
                self.upsample(&places, slopes)
            }
        };
        shares.iter_mut().zip(found.to_array()).for_each(|(share, found)| *share = found);
    }

    /// Most cells have one surface, and places on it simply get a mix of the corners' light.
    #[inline(always)]
    fn on_one_surface<S: Simd>(&self, places: &Places<S>) -> Option<f32x4<S>> {
        let Places { cell, across, down, nearness } = *places;
        let (simd, Grid { layout, dot_depth, .. }) = (across.simd, &self.grid);
        let expected = bilinear(layout.corners(simd, &self.grid.nearness, cell), across, down);
        let tolerance = FLAT * layout.step as i32 as f32 * dot_depth.at(expected[0]);
        if self.blurred.agreement[cell] < LEAST_AGREEMENT
            || (expected - nearness).abs().simd_gt(tolerance).any_true()
        {
            return None;
        }
        Some(bilinear(layout.corners(simd, &self.blurred.light, cell), across, down))
    }

    /// Bilateral upsampling, given the `slopes` of the surface at each place where they are known. A corner
    /// of the cell counts by how close it is on the screen, by how close its plane passes, and by how nearly
    /// that faces the same way.
    #[inline(always)]
    fn upsample<S: Simd>(&self, places: &Places<S>, slopes: [Option<[f32; 2]>; 4]) -> f32x4<S> {
        let (simd, Grid { layout, dot_depth, .. }) = (places.across.simd, &self.grid);
        // There is a lane for each corner and each place.
        let of_places = f32x16::block_splat;
        let right = of_places(places.across) - f32x16::from_fn(simd, |lane| (lane / 4 % 2) as f32);
        let lower = -f32x16::from_fn(simd, |lane| (lane / 8) as f32) + places.down;
        let on_screen = (-right.abs() + 1.01) * (-lower.abs() + 1.01);

        // Lengths are in steps, as for the grid's planes.
        let per_dot =
            f32x4::from_fn(simd, |lane| dot_depth.at(places.nearness[lane])).max(f32::MIN_POSITIVE).recip();
        let per_unit = of_places(per_dot * self.per_step);
        let depths = layout.spread_corners(simd, &self.grid.nearness, places.cell);
        let across = layout.spread_corners(simd, &self.grid.slopes[0], places.cell) * per_unit;
        let down = layout.spread_corners(simd, &self.grid.slopes[1], places.cell) * per_unit;
        let square_length = dot_normals([across, down], [across, down]);
        let off = across
            .mul_add(right, down.mul_add(lower, (depths - of_places(places.nearness)) * per_unit))
            * (1.0 / OFF_PLANE);
        let in_plane = square_length / off.mul_add(off, square_length);

        let x = f32x4::from_fn(simd, |lane| slopes[lane].map_or(f32::NAN, |slopes| slopes[0])) * per_dot;
        let y = f32x4::from_fn(simd, |lane| slopes[lane].map_or(f32::NAN, |slopes| slopes[1])) * per_dot;
        let agreement = agreement([across, down], [of_places(x), of_places(y)]);
        // Slopes that are not known leave NaN, which this turns into full agreement.
        let facing = agreement.mul_add(agreement, 1e-3).min_precise(1.0);
        let weights = where_filled(depths, on_screen * in_plane * in_plane * facing);
        // With no point in its plane, a dot is in full light.
        let light =
            sum_of_blocks(weights * layout.spread_corners(simd, &self.blurred.light, places.cell)) + 1e-5;
        (light / (sum_of_blocks(weights) + 1e-5)).min_precise(1.0)
    }
}

#[inline(always)]
fn sum_of_blocks<S: Simd>(lanes: f32x16<S>) -> f32x4<S> {
    let (low, high) = lanes.split();
    let (low, high) = (low + high).split();
    low + high
}

/// A mix of the values at a cell's corners, for some places in one row of it.
#[inline(always)]
fn bilinear<S: Simd>(corners: f32x4<S>, across: f32x4<S>, down: f32) -> f32x4<S> {
    let [top_left, top_right, bottom_left, bottom_right] = corners.to_array();
    let left = top_left + (bottom_left - top_left) * down;
    let right = top_right + (bottom_right - top_right) * down;
    across.mul_add(right - left, left)
}
