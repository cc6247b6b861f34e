//! The lists of vertices: "Clip space" and "View plane". Only the rows on screen are worked out.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::Context;
use crate::inspect::figures::{ABSENT, columns, significant};
use crate::inspect::trace::{State, Trace};
use crate::scene::Rgb;
use crate::tui::state;
use crate::tui::theme::Theme;

/// The width of the state column, with the space before it.
const STATE: usize = 8;

/// The list moves a page at a time, so that most steps through it change only two rows.
pub(in crate::tui) fn first_row(state: &state::State, rows: usize) -> usize {
    state.selected() / rows * rows
}

fn heading(names: &[&str], width: usize) -> String {
    names.iter().map(|name| format!("{name:>width$}")).collect()
}

pub(super) fn clip_space(context: &Context<'_>) -> Vec<Line<'static>> {
    let traces = traces(context);
    let room = context.width().saturating_sub(label_width(&traces) + STATE);
    let (ndc, cell) = (room >= 42, room >= 50);
    let width = ((room - usize::from(ndc) * 18 - usize::from(cell) * 8) / 4).clamp(5, 9);
    let mut head = heading(&["x", "y", "z", "w"], width);
    head += if ndc { "   x/w   y/w   z/w" } else { "" };
    head += if cell { "    cell" } else { "" };
    lines(context, &traces, &head, |trace| {
        let mut text = columns(&Into::<[f64; 4]>::into(*trace.clip), width);
        if ndc {
            let ndc = trace.ndc.map_or([f64::NAN; 3], |ndc| ndc.xyz().into());
            text.extend(ndc.map(|value| crate::inspect::figures::column(value, 6, 1.0)));
        }
        if cell {
            text += &format!(
                "{:>8}",
                trace.cell.map_or(ABSENT.to_owned(), |[column, row]| format!("{column},{row:>2}"))
            );
        }
        text
    })
}

pub(super) fn view_plane(context: &Context<'_>) -> Vec<Line<'static>> {
    let traces = traces(context);
    let room = context.width().saturating_sub(label_width(&traces) + STATE);
    let world = room >= 42;
    let width = ((room - usize::from(world) * 21) / 2).clamp(5, 12);
    let head =
        if world { heading(&["x", "y", "z"], 7) } else { String::new() } + &heading(&["x′", "y′"], width);
    lines(context, &traces, &head, |trace| {
        let before =
            if world { columns(&Into::<[f64; 3]>::into(trace.world.xyz()), 7) } else { String::new() };
        let noise = 1e-12 * context.tracer.scene.radius;
        let number = |value: f64| {
            format!(
                "{:>width$}",
                fraction(value)
                    .unwrap_or_else(|| significant(if value.abs() < noise { 0.0 } else { value }, 4))
            )
        };
        before + &trace.plane.unwrap_or([f64::NAN; 2]).map(number).concat()
    })
}

/// A value that is exactly a simple fraction, as a worked example would write it.
fn fraction(value: f64) -> Option<String> {
    let denominator = (1..=99_u8)
        .map(f64::from)
        .find(|denominator| (value * denominator - (value * denominator).round()).abs() < 1e-11)?;
    (value.abs() < 100.0 && 1000.0 % denominator != 0.0)
        .then(|| format!("{}/{denominator}", (value * denominator).round()))
}

fn traces(context: &Context<'_>) -> Vec<Trace> {
    let rows = usize::from(context.inside.height.saturating_sub(1)).max(1);
    let first = first_row(context.state, rows);
    (first..first + rows)
        .filter_map(|row| context.tracer.scene.vertex(row))
        .map(|vertex| context.tracer.vertex(vertex))
        .collect()
}

/// With the mark of the selection before it.
fn label_width(traces: &[Trace]) -> usize {
    1 + traces.iter().map(|trace| trace.label.chars().count()).max().unwrap_or(0).clamp(2, 7)
}

fn lines(
    context: &Context<'_>,
    traces: &[Trace],
    head: &str,
    numbers: impl Fn(&Trace) -> String,
) -> Vec<Line<'static>> {
    let (theme, width) = (context.theme, label_width(traces) - 1);
    let selected = context.state.selected()
        - first_row(context.state, usize::from(context.inside.height.saturating_sub(1)).max(1));
    let line = |(index, trace): (usize, &Trace)| {
        let color = trace.owner.and_then(|owner| context.tracer.scene.objects[owner].face_color(usize::MAX));
        let (mark, style) = if index == selected { ('▸', Theme::SELECTED) } else { (' ', Style::new()) };
        let verdict = match trace.state {
            State::Visible => Style::new(),
            State::Hidden(_) => theme.muted(),
            State::Clipped => theme.tint(Rgb::RED),
        };
        Line::from(vec![
            Span::styled(
                format!("{mark}{:<width$.width$}", trace.label),
                color.map_or(style, |color| style.patch(theme.tint(color))),
            ),
            numbers(trace).into(),
            Span::styled(format!(" {}", trace.verdict()), verdict),
        ])
    };
    [Line::from(theme.quiet(format!(" {:width$}{head} state", "")))]
        .into_iter()
        .chain(traces.iter().enumerate().map(line))
        .collect()
}
