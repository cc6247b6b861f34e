//! What a character or a sequence means: a key, the mouse, a reply or an answer.

use std::time::Instant;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use crate::color::Rgb;
use crate::terminal::report::{Answer, Report};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A control character too.
    Char(char),
    /// A character after an escape, which is how Alt is sent.
    Escaped(char),
    /// `CSI`, the parameter and intermediate bytes, and the final byte.
    Control(&'a [u8], u8),
    /// The parameters and the final byte of an `SS3` sequence.
    Shifted(&'a [u8], u8),
    /// The byte that introduces a control string, and its contents.
    Text(u8, &'a [u8]),
    /// The button, column and row of the oldest kind of mouse report.
    Mouse([u8; 3]),
    /// Something broken, or of no use.
    Noise,
}

pub(super) fn key(code: KeyCode, modifiers: KeyModifiers) -> Report {
    Report::Event(Event::Key(KeyEvent::new(code, modifiers)))
}

pub(super) fn of(token: Token<'_>, now: Instant) -> Option<Report> {
    match token {
        Token::Char(letter) => Some(character(letter, KeyModifiers::NONE)),
        Token::Escaped(letter) => Some(character(letter, KeyModifiers::ALT)),
        Token::Control(parameters, last) => control(str::from_utf8(parameters).ok()?, last, now),
        // rxvt's Ctrl-arrows.
        Token::Shifted([], last @ b'a'..=b'd') => named_key(last.to_ascii_uppercase(), &[1, 5]),
        Token::Shifted([], b'M') => Some(key(KeyCode::Enter, KeyModifiers::NONE)),
        Token::Shifted(parameters, last) => {
            named_key(last, &[1, *numbers(str::from_utf8(parameters).ok()?)?.last().unwrap_or(&1)])
        }
        Token::Text(kind, text) => string(kind, str::from_utf8(text).ok()?).map(Report::Answer),
        Token::Mouse(bytes) => {
            let [button, column, row] = bytes.map(|byte| u16::from(byte - 32));
            mouse(button, column, row, button & 0x63 == 3)
        }
        Token::Noise => None,
    }
}

fn character(letter: char, held: KeyModifiers) -> Report {
    match letter {
        '\x1B' => key(KeyCode::Esc, held),
        '\r' | '\n' => key(KeyCode::Enter, held),
        '\t' => key(KeyCode::Tab, held),
        '\x7F' | '\x08' => key(KeyCode::Backspace, held),
        ..' ' => {
            key(KeyCode::Char(char::from(letter as u8 + 0x40).to_ascii_lowercase()), KeyModifiers::CONTROL)
        }
        _ => key(KeyCode::Char(letter), held),
    }
}

fn numbers(text: &str) -> Option<Vec<u16>> {
    let number = |digits: &str| if digits.is_empty() { Some(0) } else { digits.parse().ok() };
    text.split_terminator(';').map(number).collect()
}

fn control(parameters: &str, last: u8, now: Instant) -> Option<Report> {
    let (private, rest) = parameters.split_at(usize::from(parameters.starts_with(['<', '=', '>', '?'])));
    let answer = match (private, &numbers(rest)?[..], last) {
        ("", [_, _], b'R') | ("", [0], b'n') => return Some(Report::Reply(now)),
        ("<", &[button, column, row], b'M' | b'm') => return mouse(button, column, row, last == b'm'),
        ("", [], b'I') => return Some(Report::Event(Event::FocusGained)),
        ("", &[4, height, width], b't') => Answer::TextArea([width, height]),
        ("", &[6, height, width], b't') => Answer::Cell([width, height]),
        ("?", &[1, 0, count], b'S') => Answer::Registers(count),
        ("?", &[2, 0, width, height], b'S') => Answer::Largest([width, height]),
        ("?", [_, features @ ..], b'c') => Answer::Attributes { sixel: features.contains(&4) },
        // rxvt's Shift-arrows, and its Home, End and page keys with Shift, Ctrl or both.
        ("", [], b'a'..=b'd') => return named_key(last.to_ascii_uppercase(), &[1, 2]),
        ("", &[number], b'$') => return named_key(b'~', &[number, 2]),
        ("", &[number], b'^') => return named_key(b'~', &[number, 5]),
        ("", &[number], b'@') => return named_key(b'~', &[number, 6]),
        ("", numbers, _) => return named_key(last, numbers),
        _ => return None,
    };
    Some(Report::Answer(answer))
}

/// The second number is one more than the bits of Shift, Alt and Ctrl.
fn named_key(last: u8, numbers: &[u16]) -> Option<Report> {
    let (number, held) = match *numbers {
        [] => (1, 0),
        [number] => (number, 0),
        [number, modifiers] => (number, modifiers.saturating_sub(1)),
        _ => return None,
    };
    let code = match (last, number) {
        (b'A', 1) => KeyCode::Up,
        (b'B', 1) => KeyCode::Down,
        (b'C', 1) => KeyCode::Right,
        (b'D', 1) => KeyCode::Left,
        (b'H', 1) | (b'~', 1 | 7) => KeyCode::Home,
        (b'F', 1) | (b'~', 4 | 8) => KeyCode::End,
        (b'~', 3) => KeyCode::Delete,
        (b'~', 5) => KeyCode::PageUp,
        (b'~', 6) => KeyCode::PageDown,
        (b'Z', 1) => KeyCode::BackTab,
        _ => return None,
    };
    let modifiers = [KeyModifiers::SHIFT, KeyModifiers::ALT, KeyModifiers::CONTROL].into_iter().enumerate();
    Some(key(code, modifiers.filter(|(bit, _)| held >> bit & 1 == 1).map(|(_, modifier)| modifier).collect()))
}

/// Columns and rows come counted from 1. Bits 2 to 4 of the button are modifier keys.
fn mouse(button: u16, column: u16, row: u16, released: bool) -> Option<Report> {
    let kind = match button & !0b11100 {
        _ if released => MouseEventKind::Up(MouseButton::Left),
        0 => MouseEventKind::Down(MouseButton::Left),
        32 => MouseEventKind::Drag(MouseButton::Left),
        64 => MouseEventKind::ScrollUp,
        65 => MouseEventKind::ScrollDown,
        _ => return None,
    };
    let (column, row) = (column.saturating_sub(1), row.saturating_sub(1));
    Some(Report::Event(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })))
}

fn string(kind: u8, text: &str) -> Option<Answer> {
    match kind {
        b'_' if text.starts_with('G') && text.ends_with(";OK") => Some(Answer::Kitty),
        b'P' if tells_of_true_color(text) => Some(Answer::TrueColor),
        b'P' => text.strip_prefix(">|").map(|name| Answer::Name(name.to_owned())),
        b']' if text.starts_with("1337;ReportCellSize=") => Some(Answer::Iterm),
        b']' => color(text.strip_prefix("11;")?).map(Answer::Background),
        _ => None,
    }
}

/// Whether it is XTGETTCAP's yes to `RGB` or `Tc`, which it spells in hexadecimal, or DECRQSS giving back the
/// colour 1, 2, 3 that was set. xterm's way to say no is a yes with the value -1.
fn tells_of_true_color(text: &str) -> bool {
    match text.to_lowercase().replace(':', ";").split_at_checked(3) {
        Some(("1+r", found)) => {
            ["524742", "5463"].iter().any(|name| found.starts_with(name)) && !found.ends_with("=2d31")
        }
        Some(("1$r" | "0$r", rendition)) => rendition.contains("48;2;") && rendition.contains(";1;2;3"),
        _ => false,
    }
}

/// Reads `rgb:1010/1010/1414`, in which a channel has one to four digits.
fn color(text: &str) -> Option<Rgb> {
    let (_, channels) = text.strip_prefix("rgb")?.split_once(':')?;
    let level = |digits: &str| {
        Some(f64::from(u16::from_str_radix(digits, 16).ok()?) / (16.0_f64.powi(digits.len() as i32) - 1.0))
    };
    let levels: Vec<f64> = channels.split('/').map(level).collect::<Option<_>>()?;
    Some(Rgb::from_unit(*levels.first_chunk()?))
}
