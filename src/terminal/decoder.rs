//! From the bytes that a terminal sends to keys, mouse events and replies.
//!
//! crossterm's reader cannot be used for this. It keeps replies to itself, and frames are paced by
//! them; it takes a colour report for keys; and once the terminal has gone it spins for ever
//! (crossterm issue 793). The events that come out are still crossterm's.

use std::time::Instant;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::Report;
use crate::scene::Rgb;
use crate::settings::Background;

const ESCAPE: u8 = 0x1B;
/// A sequence that has not ended after this many bytes is noise.
const LONGEST: usize = 256;

/// How many bytes a sequence took and what it meant, or `None` if it has not all come.
type Step = Option<(usize, Option<Report>)>;

#[derive(Default)]
pub(super) struct Decoder {
    pending: Vec<u8>,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8], now: Instant) -> Vec<Report> {
        self.pending.extend(bytes);
        let (mut reports, mut at) = (Vec::new(), 0);
        while let Some((length, report)) = step(&self.pending[at..], now) {
            reports.extend(report);
            at += length;
        }
        self.pending.drain(..if self.pending.len() - at > LONGEST { self.pending.len() } else { at });
        reports
    }

    /// What has come of a sequence that is not complete.
    pub fn pending(&self) -> &[u8] {
        &self.pending
    }

    /// Gives up on the rest. An escape that nothing followed was the Escape key.
    pub fn time_out(&mut self) -> Option<Report> {
        (std::mem::take(&mut self.pending) == [ESCAPE]).then(|| key(KeyCode::Esc, KeyModifiers::NONE))
    }
}

fn key(code: KeyCode, modifiers: KeyModifiers) -> Report {
    Report::Event(Event::Key(KeyEvent::new(code, modifiers)))
}

fn step(bytes: &[u8], now: Instant) -> Step {
    let plain = |code: KeyCode| Some((1, Some(key(code, KeyModifiers::NONE))));
    match *bytes {
        [] | [ESCAPE] | [ESCAPE, b'O'] | [ESCAPE, b'[', b'['] => None,
        // The Linux console's function keys.
        [ESCAPE, b'[', b'[', _, ..] => Some((4, None)),
        [ESCAPE, b'[', b'M', ref rest @ ..] => {
            let [button, column, row] = rest.first_chunk()?.map(|byte| u16::from(byte.saturating_sub(32)));
            Some((6, mouse(button, column, row, button & 0x63 == 3)))
        }
        [ESCAPE, b'[', ref rest @ ..] => {
            let end = rest.iter().position(|byte| !(0x20..0x40).contains(byte))?;
            // A control character is no part of the sequence, and Ctrl-C must still get through.
            Some(if rest[end] < 0x20 {
                (2 + end, None)
            } else {
                (3 + end, control_sequence(&rest[..end], rest[end], now))
            })
        }
        [ESCAPE, b'O', last, ..] if last.is_ascii_alphabetic() => Some((3, control_sequence(b"", last, now))),
        [ESCAPE, b']', ref rest @ ..] if rest.first().is_none_or(u8::is_ascii_digit) => {
            let end = rest.iter().position(|&byte| byte < 0x20)?;
            let terminator = if rest[end] == ESCAPE {
                2 * usize::from(*rest.get(end + 1)? == b'\\')
            } else {
                usize::from(rest[end] == 7)
            };
            Some((2 + end + terminator, background(&rest[..end])))
        }
        [ESCAPE, ..] => plain(KeyCode::Esc),
        [b'\r' | b'\n', ..] => plain(KeyCode::Enter),
        [b'\t', ..] => plain(KeyCode::Tab),
        [0x7F | 0x08, ..] => plain(KeyCode::Backspace),
        [control @ ..0x20, ..] => Some((
            1,
            Some(key(KeyCode::Char(char::from(control + 0x40).to_ascii_lowercase()), KeyModifiers::CONTROL)),
        )),
        _ => match str::from_utf8(&bytes[..bytes.len().min(4)]) {
            Err(error) if error.valid_up_to() == 0 => Some((error.error_len()?, None)),
            _ => {
                let letter = bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
                Some((letter.len_utf8(), Some(key(KeyCode::Char(letter), KeyModifiers::NONE))))
            }
        },
    }
}

fn control_sequence(parameters: &[u8], last: u8, now: Instant) -> Option<Report> {
    let text = str::from_utf8(parameters).ok()?;
    let numbers: Vec<u16> =
        text.trim_start_matches('<').split(';').map(|number| number.parse().unwrap_or(0)).collect();
    let code = match (last, &numbers[..]) {
        (b'R', [_, _]) => return Some(Report::Reply(now)),
        (b'M' | b'm', &[button, column, row]) if text.starts_with('<') => {
            return mouse(button, column, row, last == b'm');
        }
        (b'A', _) => KeyCode::Up,
        (b'B', _) => KeyCode::Down,
        (b'C', _) => KeyCode::Right,
        (b'D', _) => KeyCode::Left,
        (b'H', _) | (b'~', [1 | 7, ..]) => KeyCode::Home,
        (b'F', _) | (b'~', [4 | 8, ..]) => KeyCode::End,
        (b'~', [5, ..]) => KeyCode::PageUp,
        (b'~', [6, ..]) => KeyCode::PageDown,
        (b'Z', _) => KeyCode::BackTab,
        _ => return None,
    };
    let held = numbers.get(1).map_or(0, |modifiers| modifiers.saturating_sub(1));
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

/// Reads `11;rgb:1010/1010/1414`, in which a channel has one to four digits.
fn background(text: &[u8]) -> Option<Report> {
    let (_, channels) = str::from_utf8(text).ok()?.strip_prefix("11;rgb")?.split_once(':')?;
    let level = |digits: &str| {
        Some(f64::from(u16::from_str_radix(digits, 16).ok()?) / (16.0_f64.powi(digits.len() as i32) - 1.0))
    };
    let levels: Vec<f64> = channels.split('/').map(level).collect::<Option<_>>()?;
    Some(Report::Background(if Rgb::from_unit(*levels.first_chunk()?).luma() < 0.5 {
        Background::Dark
    } else {
        Background::Light
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_mean_the_same_however_they_are_split() {
        let now = Instant::now();
        let bytes =
            "\x1b[A\x1bOD\x1b[1;2Cé\x1b[24;80R\x1b]11;rgb:ffff/ffff/f0f0\x1b\\\x1b[<0;3;4M\x1b[M#$%\x03"
                .as_bytes();
        let expected = [
            key(KeyCode::Up, KeyModifiers::NONE),
            key(KeyCode::Left, KeyModifiers::NONE),
            key(KeyCode::Right, KeyModifiers::SHIFT),
            key(KeyCode::Char('é'), KeyModifiers::NONE),
            Report::Reply(now),
            Report::Background(Background::Light),
            Report::Event(Event::Mouse(MouseEvent {
                kind: MouseEventKind::Down(MouseButton::Left),
                column: 2,
                row: 3,
                modifiers: KeyModifiers::NONE,
            })),
            Report::Event(Event::Mouse(MouseEvent {
                kind: MouseEventKind::Up(MouseButton::Left),
                column: 3,
                row: 4,
                modifiers: KeyModifiers::NONE,
            })),
            key(KeyCode::Char('c'), KeyModifiers::CONTROL),
        ];
        for size in 1..=bytes.len() {
            let mut decoder = Decoder::default();
            assert_eq!(
                bytes.chunks(size).flat_map(|chunk| decoder.feed(chunk, now)).collect::<Vec<_>>(),
                expected
            );
        }
    }

    #[test]
    fn a_lone_escape_is_the_escape_key_once_nothing_follows() {
        let mut decoder = Decoder::default();
        assert_eq!(decoder.feed(b"\x1b", Instant::now()), []);
        assert_eq!(decoder.time_out(), Some(key(KeyCode::Esc, KeyModifiers::NONE)));
    }

    #[test]
    fn ctrl_c_gets_through_a_broken_sequence() {
        for start in ["\x1b[12;", "\x1b]11;rg", "\x1bO", "\x1b"] {
            let reports = Decoder::default().feed(format!("{start}\x03").as_bytes(), Instant::now());
            assert_eq!(reports.last(), Some(&key(KeyCode::Char('c'), KeyModifiers::CONTROL)), "{start:?}");
        }
    }
}
