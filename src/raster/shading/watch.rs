//! Telling, from outside, what a camera would clip.

use cgmath::SquareMatrix;

use crate::raster::buffer::nearness;
use crate::raster::plan::Plan;
use crate::raster::projector::Projector;
use crate::viewing::clipping::Planes;
use crate::viewing::{Mat4, Point, Vec4};

/// Carries a dot back to the watched camera's clip space, to see whether that camera would clip it.
pub(super) struct Watch {
    projector: Projector,
    to_clip: Mat4,
    planes: Planes,
}

impl Watch {
    pub fn new(plan: &Plan<'_>) -> Option<Self> {
        let watched = plan.shot.watched?;
        let projector = Projector::new(&plan.shot.view, plan.shot.warp);
        let to_clip = watched.view.then(&watched.projection).matrix() * projector.matrix().invert()?;
        Some(Self { projector, to_clip, planes: Planes::new(watched.convention) })
    }

    pub fn clips(&self, x: usize, y: usize, key: u64) -> bool {
        let ndc = self.projector.ndc_of_dot(x, y);
        !self.planes.contains(Point::homogeneous(
            self.to_clip * Vec4::new(ndc.x, ndc.y, f64::from(nearness(key)), 1.0),
        ))
    }
}
