//! From the terminal's events to actions, by the keymap of the mode that is open.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};

use super::action::{Action, Entry};
use super::commands;
use super::keymap::Keymap;
use super::state::{Mode, State};

pub(super) fn interpret(event: &Event, state: &State) -> Option<Action> {
    let keymap = state.keymap();
    match *event {
        // A paste goes into the text that is being typed. It never ends the typing.
        Event::Paste(ref text) if keymap.takes_text => {
            Some(Action::Entry(Entry::Text(text.trim().to_owned())))
        }
        Event::Paste(_) if matches!(state.mode, Mode::Overwrite(..)) => None,
        // Any other that has digits may be a matrix.
        Event::Paste(ref text) if text.chars().any(|c| c.is_ascii_digit()) => {
            Some(Action::Paste(text.clone()))
        }
        // Windows reports releases too.
        Event::Key(key) if key.kind != KeyEventKind::Release => key_action(key, keymap),
        Event::Mouse(mouse) => Some(match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => Action::Press(mouse.column, mouse.row),
            MouseEventKind::Drag(MouseButton::Left) => Action::Drag(mouse.column, mouse.row),
            MouseEventKind::Up(_) => Action::Release(mouse.column, mouse.row),
            MouseEventKind::ScrollUp => Action::Wheel(mouse.column, mouse.row, -1),
            MouseEventKind::ScrollDown => Action::Wheel(mouse.column, mouse.row, 1),
            _ => return None,
        }),
        _ => None,
    }
}

fn key_action(key: KeyEvent, keymap: Keymap) -> Option<Action> {
    let is_plain = !key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT);
    match (keymap.line(key), key.code) {
        (Some(line), _) => commands::parse(line).ok(),
        (None, KeyCode::Char(letter)) if keymap.takes_text && is_plain => {
            Some(Action::Entry(Entry::Text(letter.into())))
        }
        (None, _) => None,
    }
}
