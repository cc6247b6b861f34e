//! Telling, from outside, what a camera would clip.

use cgmath::SquareMatrix;

use crate::raster::buffer::nearness;
use crate::raster::plan::FrameContext;
use crate::raster::projector::VertexStage;
use crate::viewing::clipping::Planes;
use crate::viewing::{Mat4, Point, Vec4};

/// Carries a dot back to the watched camera's clip space, to see whether that camera would clip it.
pub(super) struct FrustumMask {
    vertex_stage: VertexStage,
    to_clip: Mat4,
    planes: Planes,
}

impl FrustumMask {
    pub fn new(frame: &FrameContext<'_>) -> Option<Self> {
        let observed = frame.input.observed_camera?;
        let vertex_stage = VertexStage::new(&frame.input.view, frame.input.warp);
        let to_clip = observed.view.then(&observed.projection).matrix() * vertex_stage.matrix().invert()?;
        Some(Self { vertex_stage, to_clip, planes: Planes::new(observed.convention) })
    }

    pub fn clips(&self, x: usize, y: usize, key: u64) -> bool {
        let ndc = self.vertex_stage.ndc_of_dot(x, y);
        !self.planes.contains(Point::homogeneous(
            self.to_clip * Vec4::new(ndc.x, ndc.y, f64::from(nearness(key)), 1.0),
        ))
    }
}
