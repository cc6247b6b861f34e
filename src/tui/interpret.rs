//! From the terminal's events to actions, given what is open on screen.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};

use super::action::{Action, Entry, Move};
use super::{Mode, keys};

pub(super) fn interpret(event: &Event, mode: &Mode) -> Vec<Action> {
    match (event, mode) {
        // A paste goes into the field that is being typed in. It never ends the typing.
        (Event::Paste(text), Mode::Save(_) | Mode::Edit { .. }) => {
            let letters = text.trim().chars().map(|letter| if letter.is_whitespace() { ' ' } else { letter });
            letters.take(Entry::LONGEST).map(|letter| Action::Entry(Entry::Char(letter))).collect()
        }
        (Event::Paste(_), Mode::Overwrite(_)) => Vec::new(),
        // Any other that has digits may be a matrix.
        (Event::Paste(text), _) if text.chars().any(|c| c.is_ascii_digit()) => {
            vec![Action::Paste(text.clone())]
        }
        _ => action(event, mode).into_iter().collect(),
    }
}

fn action(event: &Event, mode: &Mode) -> Option<Action> {
    match *event {
        // Windows reports releases too.
        Event::Key(key) if key.kind != KeyEventKind::Release => key_action(key, mode),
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

fn key_action(key: KeyEvent, mode: &Mode) -> Option<Action> {
    if let (KeyCode::Char(letter), true) = (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
        return match letter {
            'c' | '\\' => Some(Action::Quit),
            'z' => Some(Action::Suspend),
            'l' => Some(Action::Redraw),
            'u' => Some(Action::Entry(Entry::EraseAll)),
            _ => None,
        };
    }
    if key.modifiers.contains(KeyModifiers::ALT) && matches!(key.code, KeyCode::Char(_) | KeyCode::Backspace)
    {
        return None;
    }
    let action = keys::action(key);
    let entry = match (mode, key.code, &action) {
        (Mode::Steering, ..) => return action,
        (_, KeyCode::Enter, _) => Entry::Accept,
        (_, KeyCode::Backspace, _) => Entry::Erase,
        (Mode::Save(_) | Mode::Overwrite(_), KeyCode::Char(letter), _) => Entry::Char(letter),
        (Mode::Edit { .. }, KeyCode::Char(letter), _) if "0123456789+-.,einf".contains(letter) => {
            Entry::Char(letter)
        }
        (Mode::Edit { .. }, _, &Some(Action::Panel(steps))) => Entry::Arrow(steps as i32, 0),
        (_, _, &Some(Action::Move(Move::Orbit(right, up)))) => Entry::Arrow(right as i32, -up as i32),
        (Mode::Cursor(_), _, &Some(Action::Move(Move::Pan(right, up)))) => {
            Entry::Arrow(6 * right as i32, -3 * up as i32)
        }
        (Mode::Help(_) | Mode::Picker(_), _, &Some(Action::Page(pages))) => {
            Entry::Arrow(0, 10 * pages as i32)
        }
        _ => return action,
    };
    Some(Action::Entry(entry))
}
