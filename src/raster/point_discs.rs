//! How large a scan's points are drawn: as discs just large enough to close the gaps between them.

use cgmath::{InnerSpace, Matrix};

use super::vertex_stage::VertexStage;
use super::window::DotDepth;
use crate::mesh::spacing::Spacing;
use crate::viewing::View;

/// A point's radius as a share of its spacing.
const RADIUS: f32 = 0.75;
/// No radius is more than this share of the picture's height. From close by, points come apart.
const LARGEST: f32 = 0.04;

#[derive(Clone, Copy)]
pub(super) struct PointDiscs<'a> {
    spacing: &'a Spacing,
    /// How many dots a stored unit covers is proportional to 1/w, and so is linear in nearness. These are its
    /// value at 0 and its slope.
    scale: [f32; 2],
    largest: f32,
    pub dot_depth: DotDepth,
}

impl<'a> PointDiscs<'a> {
    pub fn new(spacing: &'a Spacing, vertex_stage: &VertexStage, view: &View) -> Self {
        let [y, z, w] = [1, 2, 3].map(|row| vertex_stage.matrix().row(row));
        let (ahead, height) = (w.truncate(), f64::from(view.viewport.height));
        let (up, per_w) = if ahead.magnitude2() == 0.0 {
            (y.truncate(), [1.0 / w.w, 0.0])
        } else {
            // Along the line of sight z = a·w + b, so 1/w = (nearness − a)/b.
            let a = z.truncate().dot(ahead) / ahead.magnitude2();
            let b = z.w - a * w.w;
            (y.truncate() - y.truncate().project_on(ahead), [-a / b, 1.0 / b])
        };
        let scale = per_w.map(|term| (term * up.magnitude() * height / 2.0) as f32);
        Self { spacing, scale, largest: LARGEST * height as f32, dot_depth: DotDepth::new(view) }
    }

    /// How many dots a stored unit covers.
    #[inline(always)]
    pub fn scale_at(&self, nearness: f32) -> f32 {
        self.scale[0] + self.scale[1] * nearness
    }

    #[inline(always)]
    fn in_dots(&self, spacing: f32, nearness: f32) -> f32 {
        (RADIUS * spacing * self.scale_at(nearness)).max(0.0).min(self.largest)
    }

    /// One point's radius in dots.
    #[inline(always)]
    pub fn radius(&self, point: u32, nearness: f32) -> f32 {
        self.in_dots(self.spacing.at(point), nearness)
    }

    pub fn usual_radius(&self, nearness: f32) -> f32 {
        self.in_dots(self.spacing.usual, nearness)
    }

    /// No point that is at most this near has a larger radius.
    #[inline(always)]
    pub fn widest_radius(&self, nearness: f32) -> f32 {
        self.in_dots(self.spacing.widest(), nearness).max(self.in_dots(self.spacing.widest(), 0.0))
    }
}
