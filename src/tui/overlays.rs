//! What is shown on top of the rest: help, the list of scenes, and the view as a command.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};

use super::keys::GROUPS;
use super::state::{Mode, State};
use super::theme::{Theme, wrap};
use crate::load::{Input, builtin};
use crate::scene::Rgb;

/// The width of one column of help.
const COLUMN: usize = 39;

pub(super) fn draw(state: &State, buffer: &mut Buffer) {
    let theme = Theme(state.screen);
    let room = usize::from(state.screen.rows.saturating_sub(2)).max(1);
    match state.mode {
        Mode::Help(scroll) => {
            let more = if scroll < help_overflow(state) { "↓ more  Esc closes" } else { "Esc closes" };
            window(
                "Keys",
                more,
                help(state).into_iter().skip(scroll.min(help_overflow(state))).collect(),
                theme,
                buffer,
            );
        }
        Mode::Picker(chosen) => {
            let first = chosen.saturating_sub(room / 2).min(state.shelf.inputs.len().saturating_sub(room));
            let lines = state.shelf.inputs.iter().enumerate().skip(first).take(room).map(|(index, input)| {
                let about = if let Input::Builtin(name) = input { builtin::summary(name) } else { "" };
                let name = format!("{}{:<13}", if index == chosen { '▸' } else { ' ' }, input.name());
                Line::from(vec![
                    Span::styled(name, if index == chosen { Theme::SELECTED } else { Theme::STRONG }),
                    format!(" {about:<63}").into(),
                ])
            });
            window("Scenes", "↑↓ choose  Enter opens  Esc closes", lines.collect(), theme, buffer);
        }
        Mode::Command => {
            // No side borders, and a backslash on each line, so that it can be copied as it stands.
            let area = buffer.area;
            let lines = wrap(
                state.farewell.as_deref().unwrap_or_default(),
                usize::from(area.width).saturating_sub(2),
            );
            let text = lines.join(" \\\n");
            let area = area.centered_vertically(Constraint::Length(lines.len() as u16 + 2));
            let block = theme
                .titled("This view as a command")
                .borders(ratatui::widgets::Borders::TOP | ratatui::widgets::Borders::BOTTOM);
            Clear.render(area, buffer);
            Paragraph::new(text)
                .block(
                    block.title_bottom(
                        theme.quiet(" M frees the mouse to copy. It is printed on quitting too. "),
                    ),
                )
                .render(area, buffer);
        }
        _ => {}
    }
}

fn window(title: &str, footer: &str, lines: Vec<Line<'static>>, theme: Theme, buffer: &mut Buffer) {
    let width = lines.iter().map(Line::width).max().unwrap_or(0).min(500) as u16 + 2;
    let screen = buffer.area;
    let (width, height) = (width.min(screen.width), (lines.len().min(500) as u16 + 2).min(screen.height));
    let area = Rect::new((screen.width - width) / 2, (screen.height - height) / 2, width, height);
    Clear.render(area, buffer);
    Paragraph::new(lines)
        .block(
            theme.titled(title).title_bottom(Line::from(theme.quiet(format!(" {footer} "))).right_aligned()),
        )
        .render(area, buffer);
}

/// How many lines of help do not fit.
pub(super) fn help_overflow(state: &State) -> usize {
    help(state).len().saturating_sub(state.screen.rows.saturating_sub(2).into())
}

/// The key table, in as many columns as fit, with each group kept whole.
fn help(state: &State) -> Vec<Line<'static>> {
    let theme = Theme(state.screen);
    let count = (usize::from(state.screen.columns).saturating_sub(2) / COLUMN).clamp(1, 2);
    let spaced = state.screen.rows >= 30;
    let mut columns: Vec<Vec<Vec<Span<'static>>>> = vec![Vec::new(); count];
    // With two columns, the groups are dealt so that both come out about as long.
    for (group, column) in GROUPS.iter().zip([0, 0, 1, 1, 1, 0]) {
        let lines = &mut columns[column % count];
        lines.extend((spaced && !lines.is_empty()).then(|| vec![" ".repeat(COLUMN).into()]));
        lines.push(vec![Span::styled(
            format!(" {:<1$}", group.title, COLUMN - 1),
            theme.tint(Rgb::CYAN).patch(Theme::STRONG),
        )]);
        for binding in group.bindings {
            lines.push(vec![
                Span::styled(format!(" {:>9}", binding.label), Theme::STRONG),
                format!("  {:<1$}", binding.help, COLUMN - 12).into(),
            ]);
        }
    }
    let height = columns.iter().map(Vec::len).max().unwrap_or(0);
    let cell = |column: &Vec<Vec<Span<'static>>>, row: usize| {
        column.get(row).cloned().unwrap_or_else(|| vec![" ".repeat(COLUMN).into()])
    };
    (0..height).map(|row| columns.iter().flat_map(|column| cell(column, row)).collect()).collect()
}
