//! Filling a scan's point into the depth buffer as a disc, so that its points join into a surface.
//!
//! Each disc curves away towards its rim. Where two overlap, a dot then goes to the nearer centre,
//! and neither hides the other whole.

use super::lanes;
use crate::raster::buffer::{Band, key};
use crate::raster::projector::{DOT, WindowVertex};
use crate::raster::splat::PointDiscs;

/// Below this radius in dots, a disc is just the dot that holds its centre.
pub(in crate::raster) const SMALLEST: f32 = 0.6;

/// Draws the point with index `point` in its mesh, and `number` among the faces of the frame.
#[inline(always)]
pub(in crate::raster) fn fill(
    band: &mut Band<'_>,
    discs: &PointDiscs<'_>,
    centre: WindowVertex,
    point: u32,
    id: u32,
) {
    if centre.outcode != 0 {
        return;
    }
    let radius = discs.radius(point, centre.nearness);
    let [column, row] = centre.dot();
    if band.holds(row) {
        let slot = band.at(column, row);
        *slot = key(centre.nearness, id << 1).max(*slot);
    }
    if radius < SMALLEST {
        return;
    }
    let [x, y] = [centre.x, centre.y].map(|position| position as f32 / DOT as f32 - 0.5);
    let curve = 0.5 * discs.dot_depth.at(centre.nearness) / radius;
    let left = ((x - radius).ceil() as i32).max(0);
    let right = ((x + radius).floor() as i32).min(band.width as i32 - 1);
    let top = ((y - radius).ceil() as i32).max(band.top);
    let bottom = ((y + radius).floor() as i32).min(band.bottom - 1);
    lanes::disc(band, [left, right, top, bottom], [x, y, radius], [centre.nearness, curve], id << 1);
}
