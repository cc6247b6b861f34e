//! The stepper's panels for one cell: the fragments at its dots, and how the dots become its character.

use cgmath::SquareMatrix;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::context::Context;
use crate::cells::palette;
use crate::color::Rgb;
use crate::figures::list;
use crate::figures::padded;
use crate::inspect::cell::{CellReport, DotReport, FragmentReport};
use crate::inspect::stages::Stages;
use crate::settings::Stage;
use crate::tui::theme::{Theme, shortened, wrap};
use crate::viewing::Mat4;

/// The width of the enlarged cell, with the margins beside it.
const ENLARGED: usize = 13;

pub(super) fn lines(context: &Context<'_>, stage: Stage) -> Vec<Line<'static>> {
    let Some(report) = context.state.cell_report() else { return Vec::new() };
    let sentence = Stages::new(context.tracer.view, Mat4::identity()).sentence(stage);
    let [column, row] = report.cell;
    let beside = wrap(sentence, context.width().saturating_sub(ENLARGED + 1));
    let beside = [format!("Cell {column}, {row}")].into_iter().chain(beside);
    if stage == Stage::Cells {
        return character(context, &report, beside);
    }
    let chosen = context.state.pointer.dot.unwrap_or_else(|| report.likeliest_dot());
    let mut names: Vec<&str> = Vec::new();
    for fragment in report.dots.iter().flat_map(|dot| &dot.fragments) {
        if !names.contains(&fragment.name.as_str()) {
            names.push(&fragment.name);
        }
    }
    // Each part has a letter, which is a capital for its lines and points.
    let letter = |fragment: &FragmentReport| {
        let first = if fragment.kind == "face" { b'a' } else { b'A' };
        char::from(first + names.iter().position(|&name| name == fragment.name).unwrap_or(0).min(25) as u8)
    };
    let winner = |index: usize| {
        let letter = report.dots[index].fragments.iter().rfind(|fragment| fragment.won).map_or('.', letter);
        let (text, style) = if index == chosen {
            (format!("[{letter}]"), Theme::SELECTED)
        } else {
            (format!(" {letter} "), Style::new())
        };
        Span::styled(text, style.patch(shade(context, &report.dots[index])))
    };
    let mut lines = enlarged(context, winner, beside);
    lines.extend(fragments(context, &report.dots[chosen], letter));
    lines
}

/// The cell's dots in a box, with some lines of text beside it. The first of those is a title.
fn enlarged(
    context: &Context<'_>,
    dot: impl Fn(usize) -> Span<'static>,
    beside: impl Iterator<Item = String>,
) -> Vec<Line<'static>> {
    let border = |text: &str| context.theme.quiet(text);
    let row =
        |row: usize| Line::from(vec![border(" │"), dot(2 * row), " ".into(), dot(2 * row + 1), border("│")]);
    let mut lines = vec![Line::from(border(" ╭───────╮"))];
    lines.extend((0..4).map(row).chain([border(" ╰───────╯").into()]));
    for (index, (line, text)) in lines.iter_mut().zip(beside).enumerate() {
        line.push_span(Span::styled(
            format!("  {text}"),
            if index == 0 { Theme::STRONG } else { Style::new() },
        ));
    }
    lines
}

fn shade(context: &Context<'_>, dot: &DotReport) -> Style {
    if dot.shaded.tone == 0 { context.theme.muted() } else { context.theme.tint(dot.shaded.color) }
}

/// A table of one dot's fragments, and then the working of each.
fn fragments(
    context: &Context<'_>,
    dot: &DotReport,
    letter: impl Fn(&FragmentReport) -> char,
) -> Vec<Line<'static>> {
    let theme = context.theme;
    if dot.fragments.is_empty() {
        return context.prose("No fragment arrives at this dot.").collect();
    }
    let width = context.width().saturating_sub(28).min(24);
    let mut lines = vec![theme.quiet(format!("{:1$}    depth   stored", "", width + 3)).into()];
    for it in &dot.fragments {
        let name = padded(&shortened(&it.name, width), width);
        let text = format!(" {} {name} {:.6} {:.6} {}", letter(it), it.depth, it.stored, it.verdict);
        lines.push(Line::styled(text, if it.won { Theme::STRONG } else { Style::new() }));
    }
    for it in &dot.fragments {
        lines.extend(context.styled(&format!("{}: {}", letter(it), it.primitive), theme.tint(Rgb::CYAN)));
        if let Some((edges, weights)) = it.edge_functions.zip(it.weights) {
            let weights = weights.map(|weight| format!("{weight:.2}")).join(", ");
            lines.extend(context.prose(&format!("edge functions {}", list(&edges, 3))));
            lines.extend(context.prose(&format!("÷ their sum: weights {weights}")));
        }
        lines.extend(context.styled(&it.reason, theme.muted()));
    }
    lines
}

fn character(
    context: &Context<'_>,
    report: &CellReport,
    beside: impl Iterator<Item = String>,
) -> Vec<Line<'static>> {
    let Context { theme, state, .. } = context;
    let dot = |index: usize| {
        let dot = &report.dots[index];
        let text = match (dot.on, dot.shaded.tone) {
            (Some(true), _) => " ● ",
            (Some(false), 1..) => " ○ ",
            (_, 0) => " . ",
            (None, _) => "███",
        };
        Span::styled(text, shade(context, dot))
    };
    let mut lines = enlarged(context, dot, beside);
    let [foreground, background] =
        [report.drawn.foreground, report.drawn.background].map(|it| palette::fit(it, state.screen.colors));
    let style = Style::new().fg(foreground).bg(background).patch(if report.drawn.reversed {
        Theme::SELECTED
    } else {
        Style::new()
    });
    let remark = theme.quiet(if report.glyph == ' ' { " (a space)" } else { "" });
    lines.push(Line::from(vec![
        theme.quiet(" becomes "),
        Span::styled(report.glyph.to_string(), style),
        remark,
    ]));
    for pair in report.dots.chunks(2) {
        let describe = |dot: &DotReport| match dot.shaded {
            shaded if shaded.tone == 0 => "nothing".to_owned(),
            shaded if shaded.is_line() => format!("line {}", shaded.color),
            shaded => format!("{:.0}% lit {}", 100.0 * shaded.light(), shaded.color),
        };
        lines.push(theme.quiet(format!(" {:<19}{}", describe(&pair[0]), describe(&pair[1]))).into());
    }
    lines.extend(report.encoding.iter().flat_map(|sentence| context.prose(sentence)));
    if state.is_in_pixels() {
        lines.extend(
            context.styled("The picture is in pixels. This is the cell that it would have.", theme.muted()),
        );
    }
    lines
}
