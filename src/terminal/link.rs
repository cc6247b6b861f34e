//! The way to the terminal: sending frames, each with a query that shows when it has arrived.
//!
//! A multiplexer would answer that query itself, at once, however slow the link beyond it. So the
//! query is wrapped for the real terminal. If that does not reply, frames keep to a careful rate.

use std::io;
use std::time::{Duration, Instant};

use super::abilities::Capabilities;
use super::pacing::{Limit, Pacer};
use super::{guard, listener};

/// Asks where the cursor is. The reply matters only in that it comes after all that went before.
const QUERY: &[u8] = b"\x1b[6n";
/// Asks whether all is well. tmux could take the reply to the other for a function key.
const WRAPPED_QUERY: &[u8] = b"\x1b[5n";

/// In bytes a second. A multiplexer sends up to half as much again as it is sent, and that has to
/// fit a link of 16 KB/s.
const CAREFUL: f64 = 10_000.0;
/// A wrapped query is sent only this soon after a key. Later, its reply might go to another pane.
const ATTENTION: Duration = Duration::from_millis(300);

pub(crate) struct Link {
    pacer: Pacer,
    query: Vec<u8>,
    /// If queries are wrapped, when the user last did something here.
    last_input: Option<Instant>,
    /// Whether the limit, if there is one, is not the user's own.
    careful: bool,
}

impl Link {
    /// `speed` is the most bytes to send in a second.
    pub fn new(capabilities: &Capabilities, speed: Option<f64>) -> Self {
        let hidden = capabilities.multiplexer.is_some_and(|multiplexer| multiplexer.hides_link);
        let relay = capabilities
            .multiplexer
            .filter(|multiplexer| multiplexer.passes.map_or(hidden, |passes| passes.is_ok()));
        let limit = match speed {
            Some(rate) => Some(Limit { rate, until_replied: false }),
            None => hidden.then_some(Limit { rate: CAREFUL, until_replied: relay.is_some() }),
        };
        Self {
            pacer: Pacer::new(limit),
            query: relay.map_or(QUERY.to_vec(), |multiplexer| multiplexer.kind.wrap(WRAPPED_QUERY)),
            last_input: relay.map(|_| Instant::now()),
            careful: speed.is_none(),
        }
    }

    /// Sends bytes in one write.
    pub fn send(&mut self, mut bytes: Vec<u8>) -> io::Result<()> {
        let attended = self.last_input.is_none_or(|at| at.elapsed() < ATTENTION);
        let queried = listener::HEARS_REPLIES && attended && self.pacer.wants_query();
        bytes.extend(if queried { &self.query[..] } else { b"" });
        self.pacer.sent(Instant::now(), bytes.len(), queried);
        guard::send(&bytes, queried)
    }

    /// Notes a key, or a move of the mouse.
    pub fn note_input(&mut self) {
        self.last_input = self.last_input.map(|_| Instant::now());
    }

    pub fn drew(&mut self, now: Instant) {
        self.pacer.drew(now);
    }

    pub fn replied(&mut self, at: Instant) {
        self.pacer.replied(at);
    }

    pub fn pacer(&self) -> &Pacer {
        &self.pacer
    }

    /// The rate that frames are kept to because the link cannot be measured, if they are.
    pub fn rate_limit(&self) -> Option<f64> {
        self.pacer.limit().filter(|_| self.careful)
    }
}
