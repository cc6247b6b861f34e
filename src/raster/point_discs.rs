//! How large a scan's points are drawn: as discs just large enough to close the gaps between them.

use cgmath::{InnerSpace, Matrix};

use super::input::{Output, RenderInput};
use super::vertex_stage::VertexStage;
use super::window::DotDepth;
use crate::mesh::Mesh;
use crate::mesh::spacing::Spacing;

/// A point's radius as a share of its spacing.
const RADIUS: f32 = 0.75;
/// No radius is more than this share of the picture's height. From close by, points come apart.
const LARGEST: f32 = 0.04;
/// The limits among faces, which larger points would hide, and in a lidar's sweep, whose rings are to be
/// seen.
const LARGEST_AMONG_FACES: f32 = 0.006;
const LARGEST_IN_SWEEP: f32 = 0.0035;

#[derive(Clone, Copy)]
pub(super) struct PointDiscs<'a> {
    spacing: &'a Spacing,
    /// How many dots a stored unit covers is proportional to 1/w, and so is linear in nearness. These are its
    /// value at 0 and its slope.
    scale: [f32; 2],
    /// The least radius and the greatest, in dots.
    limits: [f32; 2],
    pub dot_depth: DotDepth,
}

impl<'a> PointDiscs<'a> {
    /// `None` unless the mesh is a scan, or a cloud whose points have been given a size.
    pub fn new(input: &RenderInput<'_>, mesh: &'a Mesh, vertex_stage: &VertexStage) -> Option<Self> {
        let RenderInput { view, options, scene, .. } = input;
        let given = if mesh.is_cloud() { options.point_size } else { None };
        let spacing = given.map(|_| Spacing::NONE).or_else(|| mesh.spacing())?;
        let samples = if let Output::Image { samples } = options.output {
            samples
        } else {
            options.samples_per_dot() as u32
        };
        let largest = match (mesh.is_sweep, scene.triangle_count) {
            (true, _) => LARGEST_IN_SWEEP,
            (false, 0) => LARGEST,
            (false, _) => LARGEST_AMONG_FACES,
        };
        // However small the picture, a point may fill a pixel or a dot.
        let largest = (largest * view.viewport.height as f32).max(0.7 * samples as f32);
        let limits = given.map_or([0.0, largest], |size| [(size * f64::from(samples) / 2.0) as f32; 2]);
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
        Some(Self { spacing, scale, limits, dot_depth: DotDepth::new(view) })
    }

    /// How many dots a stored unit covers.
    #[inline(always)]
    pub fn scale_at(&self, nearness: f32) -> f32 {
        self.scale[0] + self.scale[1] * nearness
    }

    #[inline(always)]
    fn in_dots(&self, spacing: f32, nearness: f32) -> f32 {
        (RADIUS * spacing * self.scale_at(nearness)).max(self.limits[0]).min(self.limits[1])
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
