//! "Depth": a plot of NDC depth against distance, and what it leaves for the scene.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::context::Context;
use crate::cells::palette;
use crate::color::Rgb;
use crate::figures::{short, significant};
use crate::picture::{Drawing, render_sketch};
use crate::raster::{Stroke, StrokeStyle};
use crate::tui::theme::Theme;
use crate::viewing::{Point, Vec3, View};

/// The width of the labels on the depth axis.
const MARGIN: u16 = 4;
const SAMPLES: u16 = 96;

/// The NDC depth of a point this far in front of the eye.
fn depth_at(view: &View, distance: f64) -> f64 {
    let clip = view.projection_matrix().apply(Point::new(0.0, 0.0, distance * view.convention.forward()));
    clip.z / clip.w
}

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { tracer, theme, state, .. } = context;
    let (view, near) = (&tracer.view, tracer.view.volume.near);
    if !view.has_planes() {
        return context
            .prose("No near or far can be read from your matrix, so there is no depth between them to plot.")
            .collect();
    }
    // With every part hidden, there is only the place where they were.
    let lone = tracer.scene.is_all_hidden().then(|| tracer.scene.bounds.centre());
    let distances = tracer.scene.sample(2000).chain(lone).map(|point| view.depth(point.into()));
    let (front, back) = distances
        .fold((f64::MAX, f64::MIN), |(front, back), distance| (front.min(distance), back.max(distance)));
    let end = if view.volume.far.is_finite() { view.volume.far } else { (2.0 * back).max(10.0 * near) };
    let [from, to] = [front, back].map(|distance| distance.clamp(near, end));

    let mut lines = plot(context, [near, end], [from, to]);
    let [at_near, at_far] = view.convention.depth_range.ends();
    let share = (depth_at(view, to) - depth_at(view, from)) / (at_far - at_near);
    let bits = Some(state.setup.appearance.depth_bits).filter(|&bits| bits > 0).unwrap_or(24);
    let middle = (from + to) / 2.0;
    let nudge = 1e-4 * (end - near).min(middle.abs().max(to - from));
    let slope = (depth_at(view, middle + nudge) - depth_at(view, middle)) / nudge;
    let step = ((at_far - at_near) / (f64::from(bits).exp2() - 1.0) / slope).abs();
    let [front, back] = [front, back].map(short);
    let [percent, step] = [100.0 * share, step].map(|value| significant(value, 2));
    lines.extend(context.prose(&format!("The scene, {front} to {back} away, gets {percent}% of the range.")));
    lines.extend(context.styled(&format!("With {bits} bits, one step there is {step} deep."), theme.muted()));
    lines
}

/// The curve over the distances `shown`, with those that the `scene` takes up marked.
fn plot(context: &Context<'_>, [near, end]: [f64; 2], scene: [f64; 2]) -> Vec<Line<'static>> {
    let Context { tracer, theme, state, inside, .. } = context;
    let view = &tracer.view;
    let height = inside.height.saturating_sub(6).clamp(3, 16);
    let area = Rect::new(0, 0, inside.width.saturating_sub(MARGIN + 2), height);
    let share = |distance: f64| (distance - near) / (end - near);
    let point = |distance: f64| Vec3::new(share(distance), depth_at(view, distance), 0.0);
    let curve = |[from, to]: [f64; 2], color: Rgb, lift: f64| {
        // The samples crowd towards the start, where the curve bends.
        let at = move |sample: u16| {
            point(from + (to - from) * (f64::from(sample) / f64::from(SAMPLES)).powi(4))
                + Vec3::unit_z() * lift
        };
        (0..SAMPLES).map(move |sample| Stroke::new(at(sample), at(sample + 1), color, StrokeStyle::OnTop))
    };
    let [at_near, at_far] = view.convention.depth_range.ends();
    let (low, high) = (at_near.min(at_far), at_near.max(at_far));
    let mut strokes: Vec<Stroke> =
        curve([near, end], Rgb::CYAN, 0.0).chain(curve(scene, Rgb::ORANGE, 50.0)).collect();
    strokes.extend(scene.map(|distance| {
        Stroke::new(point(distance), Vec3::new(share(distance), low, 0.0), Rgb::ORANGE, StrokeStyle::Dotted)
    }));
    let drawing = Drawing { strokes, annotations: Vec::new() };
    let window = [-0.001, 1.001, low - 0.001, high + 0.001];
    let grid = render_sketch(drawing, window, &state.setup, &state.screen.sized(area));

    let mut lines: Vec<Line<'static>> = Vec::new();
    for (row, cells) in grid.lines().enumerate() {
        let labels = [(0, short(high)), (grid.rows - 1, short(low)), (grid.rows / 2, "z".to_owned())];
        let label = labels.into_iter().find(|(at, _)| *at == row).map(|(_, label)| label).unwrap_or_default();
        let dots = cells.iter().map(|cell| {
            let color = palette::fit(cell.foreground, state.screen.colors);
            Span::styled(cell.glyph.to_string(), Style::new().fg(color))
        });
        lines.push([theme.quiet(format!("{label:>3} │"))].into_iter().chain(dots).collect());
    }
    lines.extend(ruler(*theme, [near, end], scene.map(share), usize::from(area.width).max(1)));
    lines
}

/// The axis of distance between two `ends`, with the stretch between two `shares` of it marked.
fn ruler(theme: Theme, ends: [f64; 2], shares: [f64; 2], columns: usize) -> [Line<'static>; 2] {
    let [first, last] = shares.map(|share| ((share * columns as f64) as usize).min(columns - 1));
    let rule = Line::from(vec![
        theme.quiet(format!("    ╰{}", "─".repeat(first))),
        Span::styled("=".repeat(last + 1 - first), theme.tint(Rgb::ORANGE)),
        theme.quiet("─".repeat(columns - 1 - last)),
    ]);
    let [left, right] = ends.map(short);
    let between = columns.saturating_sub(left.len() + right.len());
    [rule, theme.quiet(format!("     {left}{:^between$}{right}", "distance")).into()]
}
