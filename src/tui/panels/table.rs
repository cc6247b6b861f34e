//! The lists of vertices: "Clip space" and "View plane". Only the rows on screen are worked out.

use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::context::Context;
use crate::color::Rgb;
use crate::figures::{ABSENT, column, columns, fraction_or_decimal};
use crate::inspect::trace::{State, Trace};
use crate::scene::Paint;
use crate::tui::areas::FULL;
use crate::tui::theme::{Theme, fitted};

/// The width of the state column, with the space before it.
const STATE: usize = 8;

/// A list moves a page at a time, so that most steps through it change only two rows.
pub(in crate::tui) fn first_row(selected: usize, rows: usize) -> usize {
    selected / rows * rows
}

fn heading(names: &[&str], width: usize) -> String {
    names.iter().map(|name| format!("{name:>width$}")).collect()
}

pub(super) fn clip_space(context: &Context<'_>) -> Vec<Line<'static>> {
    let traces = traces(context);
    let room = widths(context, &traces)[1];
    let (ndc, cell) = (room >= 42, room >= 50);
    let width = ((room - usize::from(ndc) * 18 - usize::from(cell) * 8) / 4).clamp(5, 9);
    let mut head = heading(&["x", "y", "z", "w"], width);
    head += if ndc { "   x/w   y/w   z/w" } else { "" };
    head += if cell { "    cell" } else { "" };
    lines(context, &traces, &head, |trace| {
        let mut text = columns(&trace.clip[..], width);
        if ndc {
            let ndc = trace.ndc.map_or([f64::NAN; 3], |ndc| ndc.xyz().into());
            text.extend(ndc.map(|value| column(value, 6, 1.0)));
        }
        if cell {
            let cell = trace.cell.map_or(ABSENT.to_owned(), |[column, row]| format!("{column},{row:>2}"));
            text += &format!("{cell:>8}");
        }
        text
    })
}

pub(super) fn view_plane(context: &Context<'_>) -> Vec<Line<'static>> {
    let traces = traces(context);
    let room = widths(context, &traces)[1];
    let world = room >= 42;
    let width = ((room - usize::from(world) * 21) / 2).clamp(5, 12);
    let head =
        if world { heading(&["x", "y", "z"], 7) } else { String::new() } + &heading(&["x′", "y′"], width);
    lines(context, &traces, &head, |trace| {
        let before = if world { columns(&trace.world[..3], 7) } else { String::new() };
        let noise = 1e-12 * context.tracer.scene.radius;
        let number = |value: f64| {
            format!("{:>width$}", fraction_or_decimal(if value.abs() < noise { 0.0 } else { value }, 4))
        };
        before + &trace.plane.unwrap_or([f64::NAN; 2]).map(number).concat()
    })
}

/// A page of the vertices or, for a large model, the selected one and the corners of the bounds.
fn traces(context: &Context<'_>) -> Vec<Trace> {
    let Context { state, tracer, .. } = context;
    let vertices = |rows: Range<usize>| {
        rows.filter_map(|row| tracer.scene.vertex(row)).map(|vertex| tracer.vertex(vertex))
    };
    if !state.is_large_model() {
        let first = first_row(state.selected(), context.table_rows);
        return vertices(first..first + context.table_rows).collect();
    }
    // A corner is named by which end of x, y and z it is at.
    let name = |index: usize| (0..3).map(|axis| if index >> axis & 1 == 1 { '+' } else { '-' }).collect();
    let corners = tracer.scene.whole.bounds.corners().into_iter().enumerate();
    let corners = corners.map(|(index, at)| tracer.point(name(index), at));
    vertices(state.selected()..state.selected() + 1).chain(corners).collect()
}

/// Whether there is no room for a column of states.
fn is_slim(context: &Context<'_>) -> bool {
    context.inside.width + 2 < FULL
}

/// The width of the labels with the mark before them, and the room that is left for numbers.
fn widths(context: &Context<'_>, traces: &[Trace]) -> [usize; 2] {
    let longest = traces.iter().map(|trace| trace.label.width()).max().unwrap_or(0).clamp(2, 7);
    let (label, state) = if is_slim(context) { (5, 0) } else { (1 + longest, STATE) };
    [label, context.width().saturating_sub(label + state)]
}

fn lines(
    context: &Context<'_>,
    traces: &[Trace],
    head: &str,
    numbers: impl Fn(&Trace) -> String,
) -> Vec<Line<'static>> {
    let Context { state, theme, tracer, .. } = context;
    let slim = is_slim(context);
    let width = widths(context, traces)[0] - 1;
    let large = state.is_large_model();
    let selected = if large { 0 } else { state.selected() - first_row(state.selected(), context.table_rows) };
    // In the stepper, the panel's title is another's.
    let corner = if state.setup.stepper.is_some() { " clip" } else { "" };
    let head = format!(" {:width$}{head}{}", "", if slim { "" } else { " state" });
    let mut lines = vec![Line::from(theme.quiet(corner.to_owned() + &head[corner.len()..]))];
    for (index, trace) in traces.iter().enumerate() {
        let tint = match trace.state {
            State::Visible => Style::new(),
            State::Hidden(_) => theme.muted(),
            State::Clipped => theme.tint(Rgb::RED),
        };
        let (mark, style) = match trace.state {
            _ if index == selected => ('▸', Theme::SELECTED),
            State::Clipped if slim => ('×', tint),
            _ => (' ', Style::new()),
        };
        let style = match trace.owner.map(|owner| tracer.scene.objects[owner].paint) {
            Some(Paint::Flat(color)) => style.patch(theme.tint(color)),
            _ => style,
        };
        let mut label = Span::styled(format!("{mark}{}", fitted(&trace.label, width)), style);
        let verdict = Span::styled(format!(" {}", trace.verdict()), tint);
        if slim && index == selected {
            lines.push(Span::styled(format!("{mark}vertex {}", trace.label), style) + verdict.clone());
            label = " ".repeat(1 + width).into();
        }
        let verdict = if slim { Span::default() } else { verdict };
        lines.push(Line::from(vec![label, numbers(trace).into(), verdict]));
        if large && index == selected && lines.len() + traces.len() <= context.inside.height.into() {
            lines.push(theme.quiet(" corners of the bounds").into());
        }
    }
    lines
}
