//! The last step of a frame: from what is nearest at each dot to a colour.

mod cue;
mod glass;
mod ink;
mod lamps;
mod lighting;
mod occlusion;
mod painter;
mod patch;
mod squares;
mod surface;
mod watch;

use fearless_simd::dispatch;

use self::glass::Glazier;
use self::lamps::Lamps;
use self::painter::Painter;
use self::squares::Squares;
use self::surface::Surface;
use super::buffer::{self, Buffer, hull};
use super::canvas::{Canvas, Dot};
use super::plan::Plan;
use crate::parallel;
use crate::settings::Style;

pub(super) fn paint(plan: &Plan<'_>, surfaces: &Buffer, marks: &Buffer, canvas: &mut Canvas) {
    if [canvas.width, canvas.height] != [plan.width, plan.height] {
        let mut dots = std::mem::take(&mut canvas.dots);
        dots.resize(plan.width * plan.height, Dot::EMPTY);
        *canvas = Canvas::new(plan.width, plan.height, dots);
    }
    canvas.may_have_lines = marks.height > 0;
    let style = plan.shot.look.style;
    let lit = plan.bodies.iter().filter(|_| style == Style::Solid);
    let lit: Vec<Surface<'_>> = lit.map(|body| Surface::new(plan, body)).collect();
    let panes = glass::panes(plan, &lit);
    let painter = Painter::new(plan, surfaces, marks);
    let spans = buffer::split(&mut canvas.spans, 1, &plan.bands);
    let bands = buffer::split(&mut canvas.dots, plan.width, &plan.bands).into_iter().zip(spans);
    parallel::map(bands, |((rows, dots), (_, spans))| {
        let mut lamps = Lamps::new(plan, &lit);
        let mut glazier = Glazier::new(plan, &panes);
        let mut squares = Squares::new(plan, surfaces);
        let mut columns = Vec::new();
        let mut shares = Vec::new();
        let mut light = |y: usize, columns: &[u32], dots: &mut [Dot]| {
            dispatch!(plan.simd, simd => {
                painter.shade(y, columns, &mut shares);
                lamps.light(simd, y, surfaces.row(y), columns, &shares, dots);
            });
        };
        dispatch!(plan.simd, _ => for ((y, dots), span) in rows.zip(dots.chunks_mut(plan.width)).zip(spans) {
            // Squares write to every dot that has a surface, and to all between.
            let fresh = if style == Style::Solid && squares.is_some() { surfaces.occupied(y) } else { 0..0 };
            for stale in [span.start..fresh.start.min(span.end), fresh.end.max(span.start)..span.end] {
                dots.get_mut(stale).unwrap_or_default().fill(Dot::EMPTY);
            }
            *span = if panes.is_empty() { hull([surfaces.occupied(y), marks.occupied(y)]) } else { 0..plan.width };
            match style {
                Style::Solid => {
                    if let Some(squares) = &mut squares {
                        squares.paint(y, dots, &mut light);
                    } else {
                        columns.clear();
                        surfaces.each_key(y, |x, _| columns.push(x as u32));
                        light(y, &columns, dots);
                    }
                    glazier.glaze(y, surfaces.row(y), dots);
                }
                Style::Depth => painter.depths(y, dots),
                _ => {}
            }
            if style.shows_surfaces() {
                painter.dim_clipped_surfaces(y, dots);
            }
            if marks.height > 0 {
                painter.marks(y, marks, &glazier.veil, dots);
            }
        });
    });
}
