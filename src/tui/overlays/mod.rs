//! What is shown on top of the rest: help, a list, or the view as a command.

mod help;
mod list;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::widgets::{Borders, Clear, Paragraph, Widget};

use super::state::{Mode, State};
use super::theme::Theme;
use crate::export::command::Command;

pub(super) fn draw(state: &State, buffer: &mut Buffer) {
    let theme = Theme(state.screen);
    // The footer stays in view, because it has the overlay's keys.
    let above = Rect { height: buffer.area.height.saturating_sub(1), ..buffer.area };
    match (&state.mode, &state.exit_command) {
        (Mode::Help, _) => help::draw(state, above, buffer),
        (Mode::List(list), _) => list::draw(list, theme, buffer),
        (Mode::Command, Some(command)) => banner(command, theme, above, buffer),
        _ => {}
    }
}

/// It has no side borders, so that the command can be copied as it stands.
fn banner(command: &Command, theme: Theme, room: Rect, buffer: &mut Buffer) {
    let lines = command.folded(room.width.into());
    let area = room.centered_vertically(Constraint::Length(lines.len().min(500) as u16 + 2));
    let footer = theme.quiet(" It is printed on quitting too. ");
    let block = theme.titled("This view as a command").borders(Borders::TOP | Borders::BOTTOM);
    Clear.render(area, buffer);
    Paragraph::new(lines.join("\n")).block(block.title_bottom(footer)).render(area, buffer);
}
