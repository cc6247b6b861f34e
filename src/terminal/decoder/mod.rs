//! From the bytes that a terminal sends, whenever they come, to keys, pastes and replies.
//!
//! The bytes are cut into sequences by the grammar of ECMA-48, so one that is not understood is dropped whole
//! and never taken for keys. Only time tells the Escape key from the start of a sequence. A network can cut a
//! sequence anywhere, so the waits are generous, and what follows an escape settles the matter sooner.
//!
//! crossterm's reader cannot be used for this. It keeps replies to itself, and frames are paced by them; it
//! takes a colour report for keys; and once the terminal has gone it spins for ever (crossterm issue 793).

mod meaning;

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyEvent, KeyModifiers};

use self::meaning::{Token, key};
use super::report::Report;

/// A character that comes this soon after an escape was typed with Alt.
const ALT_GAP: Duration = Duration::from_millis(25);
/// How long to wait after an escape and perhaps one more byte, which a key may have sent; for the
/// rest of a longer sequence; and for the rest of a paste.
const KEY_WAIT: Duration = Duration::from_millis(250);
const SEQUENCE_WAIT: Duration = Duration::from_secs(2);
const PASTE_WAIT: Duration = Duration::from_secs(5);
/// No more than this many bytes are kept of a sequence, and of a paste.
const LONGEST: usize = 1024;
const LONGEST_PASTE: usize = 1 << 20;

pub(super) struct Decoder {
    /// What has come of a sequence that is not complete, and when the last of it came.
    pending: Vec<u8>,
    heard: Instant,
    /// Whether there was a pause after its escape.
    paused: bool,
    paste: Option<String>,
}

impl Decoder {
    pub fn new(now: Instant) -> Self {
        Self { pending: Vec::new(), heard: now, paused: false, paste: None }
    }

    pub fn feed(&mut self, bytes: &[u8], now: Instant) -> Vec<Report> {
        let mut reports = Vec::new();
        if self.pending.iter().all(|&byte| byte == ESCAPE) {
            self.paused = !self.pending.is_empty() && now > self.heard + ALT_GAP;
            let introduces = |byte: &u8| b"[O".contains(byte) || STRINGS.contains(byte);
            if self.paused && !bytes.first().is_some_and(introduces) {
                self.give_up(&mut reports);
            }
        }
        let (all, mut at) = ([&self.pending, bytes].concat(), 0);
        while let Some((length, token, alt)) = next(&all[at..]) {
            self.take(token, alt, now, &mut reports);
            at += length;
            self.paused = false;
        }
        // The start of a sequence says how it ends, and its last byte may be part of the end.
        self.pending = all[at..].to_vec();
        self.heard = now;
        if self.pending.len() > LONGEST {
            self.pending.drain(LONGEST - 1..self.pending.len() - 1);
        }
        reports
    }

    /// When to call [`time_out`](Self::time_out), if nothing more comes. While the terminal `owes`
    /// replies, an escape is likely to be the start of one.
    pub fn deadline(&self, owes: bool) -> Option<Instant> {
        let wait = match self.pending.len() {
            _ if self.paste.is_some() => PASTE_WAIT,
            0 => return None,
            1..=2 if !owes => KEY_WAIT,
            _ => SEQUENCE_WAIT,
        };
        Some(self.heard + wait)
    }

    /// Stops waiting for the rest.
    pub fn time_out(&mut self) -> Vec<Report> {
        let mut reports = Vec::new();
        self.give_up(&mut reports);
        reports.extend(self.paste.take().map(|text| Report::Event(Event::Paste(text))));
        reports
    }

    /// An escape that nothing followed was the Escape key, and one character after a pause was a key too.
    fn give_up(&mut self, reports: &mut Vec<Report>) {
        let pending = std::mem::take(&mut self.pending);
        let typed = match pending[..] {
            [ESCAPE] | [ESCAPE, ESCAPE] => true,
            [ESCAPE, _] => self.paused,
            _ => false,
        };
        if typed {
            pending
                .into_iter()
                .for_each(|byte| self.take(Token::Char(byte.into()), false, self.heard, reports));
        }
        self.paused = false;
    }

    fn take(&mut self, token: Token<'_>, alt: bool, now: Instant, reports: &mut Vec<Report>) {
        let report = match (token, &mut self.paste) {
            (Token::Control(b"200", b'~'), None) => {
                self.paste = Some(String::new());
                None
            }
            (Token::Control(b"201", b'~'), paste) => {
                paste.take().map(|text| Report::Event(Event::Paste(text)))
            }
            (Token::Char(letter), Some(text)) => {
                text.extend((text.len() < LONGEST_PASTE).then_some(letter));
                None
            }
            (_, Some(_)) => meaning::of(token, now).filter(|report| !matches!(report, Report::Event(_))),
            (_, None) => meaning::of(token, now),
        };
        reports.extend(match report {
            Some(Report::Event(Event::Key(KeyEvent { code, modifiers, .. }))) if alt => {
                Some(key(code, modifiers | KeyModifiers::ALT))
            }
            report => report,
        });
    }
}

/// The next token, and whether it is an arrow with an escape in front, which is rxvt's way with Alt.
fn next(bytes: &[u8]) -> Option<(usize, Token<'_>, bool)> {
    if let [ESCAPE, ESCAPE] | [ESCAPE, ESCAPE, b'[' | b'O', ..] = bytes
        && let (length, arrow @ (Token::Control([], b'A'..=b'D') | Token::Shifted([], b'A'..=b'D'))) =
            token(&bytes[1..])?
    {
        return Some((1 + length, arrow, true));
    }
    token(bytes).map(|(length, token)| (length, token, false))
}

pub(super) const ESCAPE: u8 = 0x1B;
const BELL: u8 = 0x07;
/// The string terminator, `ESC \`, as one byte.
const TERMINATOR: u8 = 0x9C;
/// What follows the escape of a device control, start of string, operating system command, privacy
/// message or application program command.
pub(super) const STRINGS: &[u8] = b"PX]^_";

/// The first token and its length, or `None` if it has not all come.
fn token(bytes: &[u8]) -> Option<(usize, Token<'_>)> {
    // An escape and a letter can also be sent as one C1 control, bare or in UTF-8.
    let (start, introducer) = match *bytes {
        [] | [ESCAPE] => return None,
        [ESCAPE, ..0x20 | 0x80..0xC2, ..] => return Some((1, Token::Char(ESCAPE.into()))),
        [ESCAPE, letter, ..] => (2, letter),
        [control @ 0x80..0xA0, ..] => (1, control - 0x40),
        [0xC2, control @ 0x80..0xA0, ..] => (2, control - 0x40),
        _ => return character(bytes, Token::Char),
    };
    let rest = &bytes[start..];
    let (length, token) = match introducer {
        b'[' => control(rest)?,
        b'N' => finish(rest, 0, |_, _| Token::Noise)?,
        b'O' => finish(rest, rest.iter().position(|byte| !b"0123456789;".contains(byte))?, Token::Shifted)?,
        0x20..0x30 => {
            finish(rest, rest.iter().position(|byte| !(0x20..0x30).contains(byte))?, |_, _| Token::Noise)?
        }
        _ if STRINGS.contains(&introducer) => string(introducer, rest, bytes[0] != ESCAPE)?,
        _ if bytes[0] != ESCAPE => (0, Token::Noise),
        _ => return character(&bytes[1..], Token::Escaped).map(|(length, token)| (1 + length, token)),
    };
    Some((start + length, token))
}

fn character(bytes: &[u8], token: fn(char) -> Token<'static>) -> Option<(usize, Token<'static>)> {
    let bytes = &bytes[..bytes.len().min(4)];
    match bytes.utf8_chunks().next()?.valid().chars().next() {
        Some(letter) => Some((letter.len_utf8(), token(letter))),
        None => Some((str::from_utf8(bytes).err()?.error_len()?, Token::Noise)),
    }
}

/// Takes the byte at `end` as a final one. A control character is no part of a sequence, and
/// Ctrl-C must still get through.
fn finish<'a>(
    rest: &'a [u8],
    end: usize,
    token: fn(&'a [u8], u8) -> Token<'a>,
) -> Option<(usize, Token<'a>)> {
    Some(match *rest.get(end)? {
        last @ 0x20..0x7F => (end + 1, token(&rest[..end], last)),
        _ => (end, Token::Noise),
    })
}

fn control(rest: &[u8]) -> Option<(usize, Token<'_>)> {
    let digits = rest.iter().position(|byte| !byte.is_ascii_digit())?;
    match (digits, rest[digits]) {
        (0, b'M') => match rest.iter().take(4).position(|&byte| byte < 0x20) {
            Some(end) => Some((end, Token::Noise)),
            None => Some((4, Token::Mouse(*rest[1..].first_chunk()?))),
        },
        // The Linux console's function keys.
        (0, b'[') => finish(rest, 1, |_, _| Token::Noise),
        // rxvt ends a shifted key with `$`, which by the standard is not a final byte.
        (1..=2, b'$') => finish(rest, digits, Token::Control),
        _ => finish(rest, rest.iter().position(|byte| !(0x20..0x40).contains(byte))?, Token::Control),
    }
}

/// The one-byte terminator is also a part of many UTF-8 characters, so it ends only a string that
/// began with a `c1` control.
fn string(kind: u8, rest: &[u8], c1: bool) -> Option<(usize, Token<'_>)> {
    let ends = |&byte: &u8| matches!(byte, ..0x08 | 0x0E..0x20) || (c1 && byte == TERMINATOR);
    let end = rest.iter().position(ends)?;
    let text = Token::Text(kind, &rest[..end]);
    Some(match rest[end] {
        BELL | TERMINATOR => (end + 1, text),
        ESCAPE if *rest.get(end + 1)? == b'\\' => (end + 2, text),
        _ => (end, Token::Noise),
    })
}

#[cfg(test)]
mod tests;
