//! From a scene and a view to dots with depth and colour.
//!
//! [`Renderer::draw`] is the whole frame. For one triangle the textbook sequence is in
//! [`surfaces`]: transform, clip, divide, viewport, rasterize, depth test.
//!
//! Both buffers hold one `u64` for each dot: nearness in the high half, and in the low half the
//! number of the triangle or vertex that is there. The depth test is then just `max`, which gives
//! the same answer in any order. That is why clusters can be sorted or skipped, and bands drawn by
//! any number of threads, without changing a single dot. Colour is worked out last, once a dot.

mod body;
mod buffer;
mod canvas;
mod depth;
mod detail;
mod facet;
mod fast;
mod lines;
mod plan;
mod projector;
mod shading;
mod shot;
mod splat;
mod surfaces;

use self::buffer::Buffer;
use self::fast::Shortcuts;
use self::plan::Plan;
use self::surfaces::overlays;

pub(crate) use canvas::{BAYER, Canvas, Dot};
pub(crate) use lines::vector;
pub(crate) use shot::{Look, Pen, Shot, Stroke};

/// The buffers that one frame after another reuses.
#[derive(Debug, Default)]
pub(crate) struct Renderer {
    scratch: plan::Scratch,
    /// The nearest triangle at each dot.
    surfaces: Buffer,
    /// The nearest line or point at each dot.
    marks: Buffer,
    floor: Vec<f32>,
    canvas: Canvas,
}

impl Renderer {
    pub fn draw(&mut self, shot: &Shot<'_>) -> &Canvas {
        crate::parallel::stay_awake(shot.work(), || {
            // Transform, divide and viewport, for each vertex.
            let mut plan = Plan::new(shot, &mut self.scratch);
            let shortcuts = Shortcuts::new(&plan);
            plan.bands = shortcuts.bands(&plan);
            // Clip, rasterize and depth test, for each triangle and then for each line.
            let bands = if plan.needs_surfaces() { plan.bands.as_slice() } else { &[] };
            let crossings = overlays::wanted(&plan);
            self.surfaces.draw(plan.width, bands, |band| {
                shortcuts.fill(&plan, band);
                overlays::fill(&plan, crossings, band);
            });
            lines::draw(&plan, &self.surfaces, &mut self.floor, &mut self.marks, |body, joined, nib| {
                shortcuts.every_edge(&plan, &self.surfaces, body, joined, nib)
            });
            // Shade, for each dot.
            shading::paint(&plan, &self.surfaces, &self.marks, &mut self.canvas);
        });
        &self.canvas
    }

    /// The first step alone, to be timed.
    pub fn transform(&mut self, shot: &Shot<'_>) {
        Plan::new(shot, &mut self.scratch);
    }
}

#[cfg(test)]
mod tests;
