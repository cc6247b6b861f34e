//! Deferred shading, the last pass of a frame: from the nearest primitive at each dot to a colour.

mod antialiasing;
mod coarse;
mod compositor;
mod eye_dome;
mod field_lines;
mod interpolants;
mod item_shader;
mod lighting;
mod occlusion;
mod row_shader;
mod run_normals;
mod transparency;

use fearless_simd::dispatch;

use self::coarse::CoarseShading;
use self::compositor::Compositor;
use self::item_shader::ItemShader;
use self::row_shader::{Fragments, RowShader};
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
    parallel::map(bands, |((rows, dots), (_, spans))| {
        let mut surface_shader = SurfaceShader {
            surfaces,
            compositor: &compositor,
            shader: RowShader::new(frame, &lit),
            fragments: Fragments::default(),
        };
        let mut transparency = TransparencyPass::new(frame, &transparent);
        let mut coarse = CoarseShading::new(frame, surfaces);
        dispatch!(frame.simd, _ => for ((y, dots), span) in rows.zip(dots.chunks_mut(frame.width)).zip(spans) {
            // Lighting writes to every dot that has a surface, and to all between.
            let fresh = if style == Style::Solid { surfaces.occupied(y) } else { 0..0 };
            for stale in [span.start..fresh.start.min(span.end), fresh.end.max(span.start)..span.end] {
                dots.get_mut(stale).unwrap_or_default().fill(Dot::EMPTY);
            }
            let opaque = hull([surfaces.occupied(y), line_buffer.occupied(y)]);
            *span = if transparent.is_empty() { opaque } else { 0..frame.width };
            match (style, &mut coarse) {
                (Style::Solid, Some(coarse)) => coarse.shade_row(y, dots, |y, columns, dots| {
                    surface_shader.columns(frame, y, columns, dots)
                }),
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
    });
    let is_single = frame.input.options.output == Output::Image { samples: 1 };
    if is_single
        && frame.input.scene.triangle_count > 0
        && has_only_plain_edges(frame.input, frame.items.iter())
    {
        antialiasing::smooth(frame, surfaces, (&lit, &compositor), framebuffer, sample);
    }
}

/// Lights the surfaces of one row after another.
struct SurfaceShader<'a> {
    surfaces: &'a VisibilityBuffer,
    compositor: &'a Compositor<'a>,
    shader: RowShader<'a>,
    fragments: Fragments,
}

impl SurfaceShader<'_> {
    #[inline(always)]
    fn row(&mut self, y: usize, dots: &mut [Dot]) {
        let columns = self.surfaces.occupied(y);
        self.fragments.take_row(y, self.surfaces.row(y), columns.clone());
        self.compositor.occlude(y, &mut self.fragments, true);
        dots[columns]
            .iter_mut()
            .zip(self.shader.light(&self.fragments))
            .for_each(|(dot, &bits)| *dot = Dot::from_bits(bits));
    }

    fn columns(&mut self, frame: &FrameContext<'_>, y: usize, columns: &[u32], dots: &mut [Dot]) {
        dispatch!(frame.simd, _ => {
            self.fragments.take_columns(y, self.surfaces.row(y), columns);
            self.compositor.occlude(y, &mut self.fragments, false);
        });
        columns
            .iter()
            .zip(self.shader.light(&self.fragments))
            .for_each(|(&x, &bits)| dots[x as usize] = Dot::from_bits(bits));
    }
}
