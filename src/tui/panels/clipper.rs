//! The stepper's panel for clip space: one triangle or edge, and what each plane does to it.

use cgmath::SquareMatrix;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::context::Context;
use crate::color::Rgb;
use crate::figures::{column, columns, magnitude};
use crate::inspect::clipper::{self, Clipping, Corner, PlaneStep, names};
use crate::inspect::stages::Stages;
use crate::settings::Stage;
use crate::tui::theme::{Theme, fitted};
use crate::viewing::clipping::Planes;
use crate::viewing::{Mat4, Plane};

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { state, tracer, theme, .. } = context;
    let Some(stepper) = state.setup.stepper else { return Vec::new() };
    let stages = Stages::new(tracer.view, Mat4::identity());
    let primitive = clipper::chosen(tracer, &state.setup);
    let Some(clipping) = Clipping::of(tracer, primitive) else {
        return context
            .prose("The scene has no triangles or lines. A point is simply inside or outside.")
            .collect();
    };
    let kind = if clipping.is_triangle() { "Triangle" } else { "Edge" };
    let place = theme.quiet(format!("  {} of {}", primitive.row + 1, tracer.scene.primitive_count()));
    let title = Span::styled(format!(" {kind} {}", names(&clipping.corners)), Theme::STRONG) + place;
    if let Some(step) = clipping.step(stepper.plane) {
        return [title].into_iter().chain(plane(context, &clipping, step)).collect();
    }
    let mut lines = Vec::from_iter(context.prose(stages.sentence(Stage::Clip)));
    lines.extend(
        stages.formula(Stage::Clip).iter().flat_map(|text| context.styled(text, theme.tint(Rgb::CYAN))),
    );
    lines.extend([title, heading(context, "outcode")]);
    lines.extend(
        clipping
            .corners
            .iter()
            .zip(&clipping.outcodes)
            .map(|(corner, code)| row(context, corner, code, Style::new())),
    );
    for step in clipping.steps.iter().filter(|step| !step.crossings.is_empty() || step.after.is_empty()) {
        lines.extend(context.prose(&format!("{} leaves {}", step.name(), names(&step.after))));
    }
    if clipping.outcodes.iter().all(|code| code.trim_matches('-').is_empty()) {
        lines.extend(context.prose("No corner is outside any plane."));
    }
    lines.extend(clipping.conclusion().iter().flat_map(|sentence| context.prose(sentence)));
    lines
}

fn plane(context: &Context<'_>, clipping: &Clipping, step: &PlaneStep) -> Vec<Line<'static>> {
    let theme = context.theme;
    let number = clipping.steps.iter().position(|other| other.plane == step.plane).unwrap_or(0) + 1;
    let test = format!("Plane {number}, {}: distance = {}", step.name(), test(context, step.plane));
    let mut lines = Vec::from_iter(context.styled(&test, theme.tint(Rgb::GREEN)));
    lines.push(heading(context, "distance"));
    for (corner, &distance) in step.before.iter().zip(&step.distances) {
        let text = column(distance, 6, magnitude(&step.distances)) + if distance < 0.0 { " out" } else { "" };
        lines.push(row(
            context,
            corner,
            &text,
            if distance < 0.0 { theme.tint(Rgb::RED) } else { Style::new() },
        ));
    }
    for crossing in &step.crossings {
        lines.extend(context.prose(&step.working(crossing)));
        lines.push(row(context, &crossing.corner, "new", theme.tint(Rgb::PINK)));
    }
    let summary = match (step.crossings.is_empty(), step.after.is_empty()) {
        (true, false) => "Nothing crosses it, so nothing changes.".to_owned(),
        (true, true) => "It is all outside, so nothing is left.".to_owned(),
        (false, _) => format!("That leaves {}.", names(&step.after)),
    };
    lines.extend(context.styled(&summary, Theme::STRONG));
    lines
}

/// A plane's test as a sum of coordinates, such as `w - x`.
fn test(context: &Context<'_>, plane: Option<Plane>) -> String {
    let Some(plane) = plane else { return "Ax + By + Cz + D".to_owned() };
    let test = Planes::new(context.tracer.view.convention).test(plane);
    let terms = [(test.w, "w"), (test.x, "x"), (test.y, "y"), (test.z, "z")]
        .into_iter()
        .filter(|(factor, _)| factor.abs() > 0.5);
    let text: String =
        terms.map(|(factor, name)| format!(" {} {name}", if factor < 0.0 { '-' } else { '+' })).collect();
    text.trim_start_matches(" + ").to_owned()
}

fn width(context: &Context<'_>) -> usize {
    (context.width().saturating_sub(17) / 4).clamp(5, 9)
}

fn heading(context: &Context<'_>, last: &str) -> Line<'static> {
    let names = ["x", "y", "z", "w"].map(|name| format!("{name:>0$}", width(context))).concat();
    context.theme.quiet(format!("{:6}{names} {last}", "")).into()
}

fn row(context: &Context<'_>, corner: &Corner, last: &str, style: Style) -> Line<'static> {
    let numbers = format!(" {}{}", fitted(&corner.name, 5), columns(&corner.clip[..], width(context)));
    Span::raw(numbers) + Span::styled(format!(" {last}"), style)
}
