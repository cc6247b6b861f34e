//! What is shown on top of the rest: help, the list of scenes, and the view as a command.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Borders, Clear, Paragraph, Widget};

use super::keys::GROUPS;
use super::{Mode, State, Theme};
use crate::color::Rgb;
use crate::export::command::Command;
use crate::load::{Input, builtin};

/// The width of one column of help.
const COLUMN: usize = 39;

pub(super) fn draw(state: &State, buffer: &mut Buffer) {
    let theme = Theme(state.screen);
    match (&state.mode, &state.exit_command) {
        (&Mode::Help(scroll), _) => {
            let overflow = help_overflow(state);
            let footer = if scroll < overflow { "↓ more  Esc closes" } else { "Esc closes" };
            window("Keys", footer, help(state).split_off(scroll.min(overflow)), theme, buffer);
        }
        (&Mode::Picker(chosen), _) => {
            window("Scenes", "↑↓ choose  Enter opens  Esc closes", inputs(state, chosen), theme, buffer);
        }
        (Mode::Command, Some(command)) => banner(command, theme, buffer),
        _ => {}
    }
}

/// As many of the inputs as fit, round the one that is `chosen`.
fn inputs(state: &State, chosen: usize) -> Vec<Line<'static>> {
    let room = usize::from(state.screen.rows.saturating_sub(2)).max(1);
    let first = chosen.saturating_sub(room / 2).min(state.playlist.inputs.len().saturating_sub(room));
    let line = |(index, input): (usize, &Input)| {
        let about = if let Input::Builtin(name) = input { builtin::summary(name) } else { "" };
        let (mark, style) = if index == chosen { ('▸', Theme::SELECTED) } else { (' ', Theme::STRONG) };
        Span::styled(format!("{mark}{:<13}", input.name()), style) + Span::raw(format!(" {about:<63}"))
    };
    state.playlist.inputs.iter().enumerate().skip(first).take(room).map(line).collect()
}

/// It has no side borders, so that the command can be copied as it stands.
fn banner(command: &Command, theme: Theme, buffer: &mut Buffer) {
    let lines = command.folded(buffer.area.width.into());
    let area = buffer.area.centered_vertically(Constraint::Length(lines.len().min(500) as u16 + 2));
    let footer = theme.quiet(" M frees the mouse to copy. It is printed on quitting too. ");
    let block = theme.titled("This view as a command").borders(Borders::TOP | Borders::BOTTOM);
    Clear.render(area, buffer);
    Paragraph::new(lines.join("\n")).block(block.title_bottom(footer)).render(area, buffer);
}

fn window(title: &str, footer: &str, lines: Vec<Line<'static>>, theme: Theme, buffer: &mut Buffer) {
    let width = lines.iter().map(Line::width).max().unwrap_or(0).min(500) as u16 + 2;
    let screen = buffer.area;
    let width = width.min(screen.width);
    let height = (lines.len().min(500) as u16 + 2).min(screen.height);
    let area = Rect::new((screen.width - width) / 2, (screen.height - height) / 2, width, height);
    Clear.render(area, buffer);
    let footer = Line::from(theme.quiet(format!(" {footer} "))).right_aligned();
    Paragraph::new(lines).block(theme.titled(title).title_bottom(footer)).render(area, buffer);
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
        let title = format!(" {:<1$}", group.title, COLUMN - 1);
        lines.push(vec![Span::styled(title, theme.tint(Rgb::CYAN).patch(Theme::STRONG))]);
        for binding in group.bindings {
            let keys = Span::styled(format!(" {:>9}", binding.label), Theme::STRONG);
            lines.push(vec![keys, format!("  {:<1$}", binding.help, COLUMN - 12).into()]);
        }
    }
    let height = columns.iter().map(Vec::len).max().unwrap_or(0);
    let cell = |column: &Vec<Vec<Span<'static>>>, row: usize| {
        column.get(row).cloned().unwrap_or_else(|| vec![" ".repeat(COLUMN).into()])
    };
    (0..height).map(|row| columns.iter().flat_map(|column| cell(column, row)).collect()).collect()
}
