//! Deferred shading, the last pass of a frame: from the nearest primitive at each dot to a colour.

mod antialiasing;
mod coarse;
mod compositor;
mod eye_dome;
mod face_cache;
mod field_lines;
mod fragments;
mod interpolants;
mod item_shader;
mod lighting;
mod normal_planes;
mod occlusion;
mod row_shader;
mod surface_shader;
mod transparency;

use fearless_simd::dispatch;

use self::coarse::CoarseShading;
use self::compositor::Compositor;
use self::item_shader::ItemShader;
use self::surface_shader::SurfaceShader;
use self::transparency::TransparencyPass;
use super::fast::edge_samples::EdgeSamples;
use super::frame::has_only_plain_edges;
use super::visibility_buffer::{self, VisibilityBuffer, hull};
use super::window::distance;
use super::{Dot, FrameContext, Framebuffer, Output};
use crate::parallel;
use crate::settings::Style;

/// `sample` draws the frame's triangles at more samples.
pub(super) fn shade(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    line_buffer: &VisibilityBuffer,
    framebuffer: &mut Framebuffer,
    sample: impl Fn(&mut EdgeSamples) + Sync,
) {
    if [framebuffer.width, framebuffer.height] != [frame.width, frame.height] {
        let mut dots = std::mem::take(&mut framebuffer.dots);
        dots.resize(frame.width * frame.height, Dot::EMPTY);
        *framebuffer = Framebuffer::new(frame.width, frame.height, dots);
    }
    framebuffer.may_have_lines = line_buffer.height > 0;
    let style = frame.input.options.style;
    let lit = if style == Style::Solid { frame.items.as_slice() } else { &[] };
    let lit: Vec<ItemShader<'_>> = lit.iter().map(|item| ItemShader::new(frame, item)).collect();
    let transparent = transparency::transparent_triangles(frame, &lit);
    let compositor = Compositor::new(frame, surfaces, line_buffer);
    let has_depths = style == Style::Depth && (0..frame.height).any(|y| !surfaces.occupied(y).is_empty());
    framebuffer.depth_scale =
        has_depths.then(|| compositor.depth_scale().map(|at| distance(&frame.input.view, at)));
    let spans = visibility_buffer::split(&mut framebuffer.spans, 1, &frame.bands);
    let bands =
        visibility_buffer::split(&mut framebuffer.dots, frame.width, &frame.bands).into_iter().zip(spans);
    let is_smoothed = frame.input.options.output == Output::Image { samples: 1 }
        && frame.input.scene.triangle_count > 0
        && has_only_plain_edges(frame.input, frame.items.iter());
    parallel::map(bands, |((rows, dots), (_, spans))| {
        let mut surface_shader = SurfaceShader::new(frame, surfaces, &compositor, &lit);
        let mut transparency = TransparencyPass::new(frame, &transparent);
        let mut coarse = CoarseShading::new(frame, surfaces);
        let each_row = rows.clone().zip(dots.chunks_mut(frame.width)).zip(&mut *spans);
        dispatch!(frame.simd, _ => for ((y, dots), span) in each_row {
            // Lighting writes to every dot that has a surface, and to all between.
            let fresh = if style == Style::Solid { surfaces.occupied(y) } else { 0..0 };
            for stale in [span.start..fresh.start.min(span.end), fresh.end.max(span.start)..span.end] {
                dots.get_mut(stale).unwrap_or_default().fill(Dot::EMPTY);
            }
            let opaque = hull([surfaces.occupied(y), line_buffer.occupied(y)]);
            *span = if transparent.is_empty() { opaque } else { 0..frame.width };
            match (style, &mut coarse) {
                (Style::Solid, Some(coarse)) => {
                    coarse.shade_row(y, dots, |y, columns, dots| surface_shader.columns(y, columns, dots))
                }
                (Style::Solid, None) => surface_shader.row(y, dots),
                (Style::Depth, _) => compositor.depths(y, dots),
                _ => {}
            }
            transparency.blend(y, surfaces, dots);
            if style.shows_surfaces() {
                compositor.dim_clipped_surfaces(y, dots);
            }
            if line_buffer.height > 0 {
                compositor.lines(y, line_buffer, &transparency.opaque_depth, dots);
            }
        });
        if is_smoothed {
            antialiasing::smooth(&mut surface_shader, rows, dots, spans, &sample);
        }
    });
}
