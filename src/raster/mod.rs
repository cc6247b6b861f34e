//! The renderer: from a scene and a view to a framebuffer.
//!
//! Read [`pipeline`] first. It is the textbook sequence for one primitive: transform, clip, divide, viewport,
//! rasterize, depth test. [`Renderer::draw`] is a whole frame, and [`fast`] gets the same result sooner.
//!
//! Shading is deferred. Triangles are first drawn into a visibility buffer, which keeps only the depth and
//! the id of the nearest one at each dot. Lines are tested against that, and drawn into a second buffer of
//! the same kind. Colour is computed last, once for each dot.

mod coloring;
mod coplanar;
mod fast;
mod frame;
mod framebuffer;
mod input;
mod item;
mod lines;
mod pipeline;
mod point_discs;
pub(crate) mod probe;
mod shading;
mod splats;
mod steps;
mod triangle_setup;
mod vertex_stage;
mod visibility_buffer;
mod window;

use self::fast::FastPath;
use self::frame::FrameContext;
use self::item::DrawItem;
use self::vertex_stage::VertexStage;
use self::visibility_buffer::VisibilityBuffer;

pub(crate) use framebuffer::{BAYER, Dot, Framebuffer};
pub(crate) use input::{Detail, Output, RenderInput, RenderOptions, Stroke, StrokeStyle};
pub(crate) use lines::{LineTest, vector};
pub(crate) use steps::Steps;
pub(crate) use visibility_buffer::hull;

/// The buffers that one frame after another reuses.
#[derive(Debug, Default)]
pub(crate) struct Renderer {
    scratch: frame::Scratch,
    /// The nearest triangle at each dot.
    surfaces: VisibilityBuffer,
    /// The nearest line or point at each dot.
    line_buffer: VisibilityBuffer,
    min_depth: Vec<f32>,
    splats: splats::Scratch,
    framebuffer: Framebuffer,
}

impl Renderer {
    pub fn draw(&mut self, input: &RenderInput<'_>) -> &Framebuffer {
        crate::parallel::stay_awake(input.work(), || {
            // Transform, divide and viewport, for each vertex.
            let mut frame = FrameContext::new(input, &mut self.scratch);
            let fast_path = FastPath::new(&frame);
            frame.bands = fast_path.bands(&frame);
            // Clip, rasterize and depth test, for each triangle and then for each line.
            let bands = if frame.needs_surfaces() { frame.bands.as_slice() } else { &[] };
            let lifted = coplanar::lift(&frame);
            self.surfaces.draw(frame.width, bands, |band| {
                fast_path.fill(&frame, band);
                coplanar::fill(&frame, &lifted, band);
            });
            lines::draw(
                &frame,
                &self.surfaces,
                &mut self.min_depth,
                &mut self.line_buffer,
                |item, joined, rasterizer| {
                    fast_path.every_edge(&frame, &self.surfaces, item, joined, rasterizer)
                },
            );
            // Shade, for each dot. In an image, the triangles are drawn again where an edge needs more
            // samples.
            shading::shade(&frame, &self.surfaces, &self.line_buffer, &mut self.framebuffer, |samples| {
                fast_path.sample(&frame, samples);
                lifted.iter().for_each(|&(corners, id)| samples.fill_triangle(corners, id));
            });
            splats::draw(
                &frame,
                [&self.surfaces, &self.line_buffer],
                &mut self.splats,
                &mut self.framebuffer,
            );
        });
        &self.framebuffer
    }

    /// The first step alone, to be timed.
    pub fn transform(&mut self, input: &RenderInput<'_>) {
        FrameContext::new(input, &mut self.scratch);
    }
}

/// Whether an image needs only one sample in each pixel that no edge of a triangle crosses.
pub(crate) fn has_only_plain_edges(input: &RenderInput<'_>) -> bool {
    frame::has_only_plain_edges(input, DrawItem::all(input))
}

#[cfg(test)]
mod tests;
