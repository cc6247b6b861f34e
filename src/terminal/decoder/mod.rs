//! From the bytes that a terminal sends, whenever they come, to keys, pastes and replies.
//!
//! crossterm's reader cannot be used for this. It keeps replies to itself, and frames are paced by
//! them; it takes a colour report for keys; and once the terminal has gone it spins for ever
//! (crossterm issue 793). The events that come out are still crossterm's.
//!
//! Only time tells the Escape key from the start of a sequence. A network can cut a sequence
//! anywhere, so the waits are generous, and what follows an escape settles the matter sooner.

mod meaning;
mod sequence;

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyEvent, KeyModifiers};

use self::meaning::key;
use self::sequence::{ESCAPE, STRINGS, Token};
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
            (at, self.paused) = (at + length, false);
        }
        // The start of a sequence says how it ends, and its last byte may be part of the end.
        (self.pending, self.heard) = (all[at..].to_vec(), now);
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
        for byte in pending.into_iter().filter(|_| typed) {
            self.take(Token::Char(byte.into()), false, self.heard, reports);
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
            sequence::next(&bytes[1..])?
    {
        return Some((1 + length, arrow, true));
    }
    sequence::next(bytes).map(|(length, token)| (length, token, false))
}

#[cfg(test)]
mod tests;
