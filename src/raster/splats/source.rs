//! What a frame's splats are drawn with: the grid of samples, and the numbers that carry each cloud on to it.

use cgmath::{InnerSpace, Matrix};
use fearless_simd::Level;

use crate::mesh::clusters::prefetch;
use crate::mesh::gaussian::{Gaussian, Harmonics};
use crate::raster::{DrawItem, FrameContext, Output};
use crate::scene::Paint;
use crate::viewing::{Vec4, rows};

/// The side of a tile, in samples.
pub(super) const TILE: usize = 32;
pub(super) const MOST_SPLATS: usize = 1 << 26;
/// Trainers add this variance, in square pixels, to every splat on screen, and so must we.
const DILATION: f64 = 0.3;
/// A sample in a cell is far larger than a pixel, and so much dilation would blur it. Cells get the dilation
/// of an image of this height, and then a filter of this variance that keeps each splat's weight, as
/// Mip-Splatting's does.
const USUAL_HEIGHT: f64 = 1000.0;
const CELL_FILTER: f64 = 0.15;

/// The samples that splats are blended at. Splats are smooth, so they are not supersampled as triangles are.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// How many dots go across a sample.
    pub step: usize,
    pub samples: [usize; 2],
    pub tiles: [usize; 2],
}

impl Window {
    pub fn new(frame: &FrameContext<'_>) -> Self {
        let step = match frame.input.options.output {
            Output::Image { samples } => samples as usize,
            Output::ColorCells { samples } => samples.min(2),
            Output::Dithered => 1,
        };
        let samples = [frame.width, frame.height].map(|dots| dots.div_ceil(step));
        Self { step, samples, tiles: samples.map(|count| count.div_ceil(TILE)) }
    }
}

/// One cloud of splats in one frame.
pub(super) struct Source<'a> {
    pub positions: &'a [[f32; 3]],
    pub vertices: &'a [u32],
    pub gaussians: &'a [Gaussian],
    pub harmonics: &'a [Harmonics],
    /// The id of its first splat, among all in the frame.
    pub first_id: usize,
    /// The rows of the matrix from a stored position to clip space.
    pub to_clip: [[f32; 4]; 4],
    /// A centre is kept where its dot product with this is not negative.
    pub section: [f32; 4],
    /// The centre of projection. A position p is seen in the direction p·w − (x, y, z).
    pub eye: [f32; 4],
    /// Half the window's width and height in samples, and the stored units in one of object space.
    pub half: [f32; 2],
    pub per_unit: f32,
    /// Two variances that are added on screen. The first swells a splat, and the second spreads its weight.
    pub dilation: f32,
    pub filter: f32,
    /// The colour that the scene gives it in place of its own, and a factor for every opacity.
    pub paint: Option<[f32; 3]>,
    pub opacity: f32,
    /// Otherwise a later splat goes over an earlier one.
    pub is_sorted: bool,
}

impl<'a> Source<'a> {
    pub fn all(frame: &FrameContext<'a>, window: Window) -> Vec<Self> {
        let (mut sources, mut first_id) = (Vec::new(), 0);
        for item in frame.items.iter().filter(|item| item.is_splatted) {
            sources.push(Self::new(frame, item, window, first_id));
            first_id += sources[sources.len() - 1].gaussians.len();
        }
        sources
    }

    /// The one that has the splat with an id.
    #[inline(always)]
    pub fn of(all: &[Self], id: usize) -> &Self {
        &all[all[1..].partition_point(|source| source.first_id <= id)]
    }

    #[inline(always)]
    pub fn prefetch(&self, level: Level, index: usize) {
        prefetch(level, &self.positions[index][..1]);
        prefetch(level, &self.gaussians[index..=index]);
        if let Some(harmonics) = self.harmonics.get(index) {
            prefetch(level, &harmonics.0[0]);
            prefetch(level, &harmonics.0[2]);
        }
    }

    fn new(frame: &FrameContext<'_>, item: &DrawItem<'a>, window: Window, first_id: usize) -> Self {
        let (mesh, matrix) = (item.mesh, item.vertex_stage.matrix());
        let narrow = |vector: Vec4| vector.map(|number| number as f32).into();
        let eye = item.vertex_stage.eye().normalize();
        let half = [frame.width, frame.height].map(|dots| dots as f64 / (2 * window.step) as f64);
        let (trained, spread) = if frame.input.options.is_image() {
            (DILATION, 0.0)
        } else {
            (DILATION * (2.0 * half[1] / USUAL_HEIGHT).powi(2), CELL_FILTER)
        };
        let (dilation, filter) =
            if mesh.attributes.is_antialiased { (0.0, trained + spread) } else { (trained, spread) };
        let gaussians = &mesh.splats.gaussians;
        Self {
            positions: &mesh.splats.centres,
            vertices: &mesh.splats.vertices,
            gaussians: &gaussians[..gaussians.len().min(MOST_SPLATS - first_id)],
            harmonics: &mesh.splats.harmonics,
            first_id,
            to_clip: rows(matrix).map(|row| narrow(row.into())),
            section: item.section.map_or([0.0; 4], narrow),
            // Of its two signs, the one that is nearer than anything.
            eye: narrow(eye * eye.dot(matrix.row(2)).signum()),
            half: half.map(|samples| samples as f32),
            per_unit: mesh.scale.recip() as f32,
            dilation: dilation as f32,
            filter: filter as f32,
            paint: if let Paint::Flat(color) = item.object.paint {
                Some(color.0.map(|it| f32::from(it) / 255.0))
            } else {
                None
            },
            opacity: f32::from(item.object.alpha) / 255.0,
            is_sorted: frame.input.options.tests_depth,
        }
    }
}
