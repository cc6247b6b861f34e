//! Triangle setup in homogeneous coordinates, which can say exactly what lies under any point of the window.
//!
//! A point of the triangle is a mix of its corners' clip coordinates. It appears at NDC (x, y) when the mix
//! of their (x, y, w) is a multiple of (x, y, 1), which is a 3×3 system. Solving it needs no divide by w, so
//! it works as well for a triangle that reaches behind the eye.

use cgmath::InnerSpace;

use super::{DrawItem, VertexStage};
use crate::viewing::{Clip, Point, Vec3};

#[derive(Clone, Copy, Debug)]
pub(super) struct TriangleSetup {
    /// Dotted with (x, y, 1), each gives a corner's weight, divided by the point's w.
    pub weights: [Vec3; 3],
    /// Dotted with (x, y, 1), this gives the nearness of the triangle's plane.
    pub plane: Vec3,
    /// Dotted with (x, y, 1), this is negative where a section has removed the triangle.
    pub kept: Vec3,
    /// Whether it winds counterclockwise in the picture.
    pub is_ccw: bool,
}

impl TriangleSetup {
    #[inline]
    pub fn new(item: &DrawItem<'_>, face: usize) -> Self {
        Self::of(&item.vertex_stage, item.corners(face))
    }

    #[inline(always)]
    pub fn of(vertex_stage: &VertexStage, clip: [Point<Clip>; 3]) -> Self {
        let flat = |corner: usize| Vec3::new(clip[corner].x, clip[corner].y, clip[corner].w);
        let (a, b, c) = (flat(0), flat(1), flat(2));
        let inverse = 1.0 / a.dot(b.cross(c));
        let weights = [b.cross(c) * inverse, c.cross(a) * inverse, a.cross(b) * inverse];
        let plane = weights[0] * clip[0].z + weights[1] * clip[1].z + weights[2] * clip[2].z;
        let section = vertex_stage.pipeline.planes.section();
        let kept = Vec3::new(section.x, section.y, section.w) + plane * section.z;
        Self { weights, plane, kept, is_ccw: inverse < 0.0 }
    }

    /// How much nearness can change from one dot to the next.
    #[inline]
    pub fn steepness(&self, vertex_stage: &VertexStage) -> f64 {
        let [per_x, per_y] = vertex_stage.ndc_per_dot();
        self.plane.x.abs() * per_x + self.plane.y.abs() * per_y
    }

    /// The unnormalized barycentric weights at a point. None is negative inside the triangle.
    #[inline(always)]
    pub fn weights(&self, ndc: Vec3) -> [f64; 3] {
        let [a, b, c] = self.weights;
        [a.dot(ndc), b.dot(ndc), c.dot(ndc)]
    }
}
