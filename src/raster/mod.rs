//! From a scene and a view to dots with depth and colour.
//!
//! [`Renderer::draw`] is the whole frame. For one triangle the textbook sequence is in
//! [`surfaces`]: transform, clip, divide, viewport, rasterize, depth test.
//!
//! Both buffers hold one `u64` for each dot: nearness in the high half, and in the low half the
//! number of the triangle or vertex that is there. The depth test is then just `max`, which gives
//! the same answer in any order. That is why clusters can be sorted or skipped, and bands drawn by
//! any number of threads, without changing a single dot. Colour is worked out last, once a dot.

mod band;
mod batch;
mod canvas;
mod cloud;
mod culling;
mod edges;
mod facet;
mod ink;
mod lighting;
mod line;
mod outline;
mod plan;
mod projector;
mod shading;
mod shot;
mod surfaces;
mod triangle;
pub(crate) mod vector;
mod visibility;

use self::band::Buffer;
use self::plan::Plan;
use self::visibility::Visibility;

pub(crate) use canvas::{BAYER, Canvas, Dot};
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
            let plan = Plan::new(shot, &mut self.scratch);
            surfaces::fill(&plan, &mut self.surfaces);
            let visibility = Visibility::new(&plan, &self.surfaces, &mut self.floor);
            edges::draw(&plan, &visibility, &mut self.marks);
            outline::trace(&plan, &self.surfaces, &mut self.marks);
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
