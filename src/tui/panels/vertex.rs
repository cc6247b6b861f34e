//! "Vertex": the selected vertex at every stage, and what became of it.

use ratatui::text::{Line, Span};

use super::context::Context;
use crate::color::Rgb;
use crate::figures::{ABSENT, columns};
use crate::inspect::trace::State;
use crate::tui::keymap::key;
use crate::tui::theme::Theme;
use crate::viewing::Vec3;

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { tracer, theme, .. } = context;
    let Some(vertex) = tracer.scene.vertex(context.state.selected()) else { return Vec::new() };
    let trace = tracer.vertex(vertex);
    let width = if context.width() >= 50 { 9 } else { 7 };
    let clip_width = (context.width().saturating_sub(5) / 4).clamp(5, width);
    let triple = |point: Vec3| columns(&point[..], width);
    let cell = trace.cell.map(|cell| cell.map(|place| format!("{place:>width$}")).concat());
    let pixel = trace.pixel.map(|pixel| pixel.map(|place| format!("{place:>width$.1}")).concat());
    let stages = [
        ("object", "", Some(triple(trace.object))),
        ("world", "× model", Some(triple(trace.world.xyz()))),
        ("eye", "× view", Some(triple(trace.eye.xyz()))),
        ("clip", "× projection", Some(columns(&trace.clip[..], clip_width))),
        ("NDC", "÷ w", trace.ndc.map(|ndc| triple(ndc.xyz()))),
        ("window", "× viewport", trace.window.map(|window| triple(window.xyz()))),
        if tracer.view.image.is_some() { ("pixel", "", pixel) } else { ("cell", "", cell) },
    ];

    let owner = theme.quiet(format!(" of {}", tracer.scene.objects[vertex.object].name));
    let mut lines = vec![Line::from(vec![Span::styled(format!(" {}", trace.label), Theme::STRONG), owner])];
    let tone = if trace.state == State::Clipped { theme.tint(Rgb::RED) } else { Theme::STRONG };
    lines.extend(context.styled(&tracer.reason(&trace), tone));
    // A camera with an image is asked about for its last row, so that must fit.
    let tight = tracer.view.image.is_some() && context.inside.height < 10;
    lines.extend((!tight).then(Line::default));
    for (name, step, numbers) in stages.into_iter().skip(tight.into()) {
        if context.inside.height >= 18 && !step.is_empty() {
            lines.push(theme.quiet(format!("   ↓ {step}")).into());
        }
        let numbers = numbers.unwrap_or(format!("{ABSENT:>width$}"));
        let column = context.width().saturating_sub(numbers.len() + 1).min(6);
        lines.push(theme.quiet(format!(" {name:<column$}")) + Span::raw(numbers));
    }
    if context.inside.height >= 14 {
        lines.push(Line::default());
        let [previous, next, pair] = ["previous-vertex", "next-vertex", "layout pair"].map(key);
        let hint = format!("{previous} {next} choose a vertex. {pair} draws its projector.");
        lines.extend(context.styled(&hint, theme.muted()));
    }
    lines
}
