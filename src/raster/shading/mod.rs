//! Deferred shading, the last pass of a frame: from the nearest primitive at each dot to a colour.

mod coarse;
mod compositor;
mod field_lines;
mod interpolants;
mod item_shader;
mod lighting;
mod occlusion;
mod transparency;

use fearless_simd::dispatch;

use self::coarse::CoarseShading;
use self::compositor::Compositor;
use self::item_shader::ItemShader;
use self::lighting::RowShader;
use self::transparency::TransparencyPass;
use super::visibility_buffer::{self, VisibilityBuffer, hull};
use super::window::distance;
use super::{Dot, FrameContext, Framebuffer};
use crate::parallel;
use crate::settings::Style;

pub(super) fn shade(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    line_buffer: &VisibilityBuffer,
    framebuffer: &mut Framebuffer,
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
    parallel::map(bands, |((rows, dots), (_, spans))| {
        let mut row_shader = RowShader::new(frame, &lit);
        let mut transparency = TransparencyPass::new(frame, &transparent);
        let mut coarse = CoarseShading::new(frame, surfaces);
        let mut columns = Vec::new();
        let mut shares = Vec::new();
        let mut light = |y: usize, columns: &[u32], dots: &mut [Dot]| {
            dispatch!(frame.simd, simd => {
                compositor.occlusion(y, columns, &mut shares);
                row_shader.light(simd, y, surfaces.row(y), columns, &shares, dots);
            });
        };
        dispatch!(frame.simd, _ => for ((y, dots), span) in rows.zip(dots.chunks_mut(frame.width)).zip(spans) {
            // Coarse shading writes to every dot that has a surface, and to all between.
            let fresh = if style == Style::Solid && coarse.is_some() { surfaces.occupied(y) } else { 0..0 };
            for stale in [span.start..fresh.start.min(span.end), fresh.end.max(span.start)..span.end] {
                dots.get_mut(stale).unwrap_or_default().fill(Dot::EMPTY);
            }
            let opaque = hull([surfaces.occupied(y), line_buffer.occupied(y)]);
            *span = if transparent.is_empty() { opaque } else { 0..frame.width };
            match style {
                Style::Solid => {
                    if let Some(coarse) = &mut coarse {
                        coarse.shade_row(y, dots, &mut light);
                    } else {
                        columns.clear();
                        surfaces.each_key(y, |x, _| columns.push(x as u32));
                        light(y, &columns, dots);
                    }
                    transparency.blend(y, surfaces.row(y), dots);
                }
                Style::Depth => compositor.depths(y, dots),
                _ => {}
            }
            if style.shows_surfaces() {
                compositor.dim_clipped_surfaces(y, dots);
            }
            if line_buffer.height > 0 {
                compositor.lines(y, line_buffer, &transparency.opaque_depth, dots);
            }
        });
    });
}
