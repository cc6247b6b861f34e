//! "Interpolation": a value carried along one edge, in even steps across the screen.

use ratatui::text::Line;

use super::context::Context;
use crate::figures::{column, short};
use crate::scene::VertexId;
use crate::tui::keymap::key;

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { tracer, theme, state, .. } = context;
    let w = |vertex: VertexId| tracer.view.to_clip(tracer.scene.position(vertex).into()).w;
    // Of the edges from the selected vertex, the one along which w changes most shows most.
    let edge = tracer.scene.vertex(state.selected()).and_then(|from| {
        let faces = tracer.scene.objects[from.object].mesh.triangles.iter();
        let corners = faces.filter(|corners| corners.contains(&(from.index as u32))).flatten();
        let ends = corners.map(|&index| VertexId { index: index as usize, ..from });
        let ends = ends.filter(|&to| to != from && w(from) > 0.0 && w(to) > 0.0);
        let change = |to: &VertexId| (w(*to) - w(from)).abs();
        Some([from, ends.max_by(|a, b| change(a).total_cmp(&change(b)))?])
    });
    let Some(ends) = edge else {
        let advice = format!(
            "The selected vertex has no edge in front of the eye. Press {} for the next.",
            key("next-vertex")
        );
        return context.prose(&advice).collect();
    };
    let [from, to] = ends.map(|end| tracer.scene.label(end));
    let [w0, w1] = ends.map(w);
    let text = format!("u runs from 0 at {from} (w = {}) to 1 at {to} (w = {}).", short(w0), short(w1));
    let mut lines = Vec::from_iter(context.prose(&text));
    let width = (context.width() / 4).min(8);
    let headings = ["screen", "1/w", "u/w", "true u"].map(|heading| format!("{heading:>width$}"));
    lines.push(Line::from(theme.quiet(headings.concat())));
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        let (per_w, u_per_w) = ((1.0 - share) / w0 + share / w1, share / w1);
        let cells =
            [(share, 1.0), (per_w, 1.0 / w0.min(w1)), (u_per_w, 1.0 / w0.min(w1)), (u_per_w / per_w, 1.0)];
        lines.push(Line::from(cells.map(|(value, magnitude)| column(value, width, magnitude)).concat()));
    }
    lines.extend(context.styled("Affine takes u = screen.", theme.muted()));
    lines
}
