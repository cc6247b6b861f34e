//! The link to the terminal. Each frame ends with a query, whose reply shows when the frame has arrived.
//!
//! A multiplexer would answer that query itself, at once, however slow the link beyond it. So the query is
//! wrapped for the real terminal. If that does not reply, frames keep to a cautious rate limit.

use std::time::{Duration, Instant};

use super::listener;
use super::multiplexer::Multiplexer;
use super::pacing::{Limit, Pacer};

/// Asks where the cursor is. The reply matters only in that it comes after all that went before.
const QUERY: &[u8] = b"\x1b[6n";
/// Asks for the terminal's status. tmux could take the reply to the other query for a function key.
const WRAPPED_QUERY: &[u8] = b"\x1b[5n";

/// In bytes a second. A multiplexer sends up to half as much again as it is sent, and that has to
/// fit a link of 16 KB/s.
const CAREFUL: f64 = 10_000.0;
/// A wrapped query is sent only this soon after a key. Later, its reply might go to another pane.
const AFTER_INPUT: Duration = Duration::from_millis(300);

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
    pub fn new(multiplexer: Option<Multiplexer>, speed: Option<f64>, now: Instant) -> Self {
        let hidden = multiplexer.is_some_and(|multiplexer| multiplexer.hides_link);
        let relay =
            multiplexer.filter(|multiplexer| multiplexer.passes.map_or(hidden, |passes| passes.is_ok()));
        let limit = match speed {
            Some(rate) => Some(Limit { rate, until_replied: false }),
            None => hidden.then_some(Limit { rate: CAREFUL, until_replied: relay.is_some() }),
        };
        Self {
            pacer: Pacer::new(limit),
            query: relay.map_or(QUERY.to_vec(), |multiplexer| multiplexer.kind.wrap(WRAPPED_QUERY)),
            last_input: relay.is_some().then_some(now),
            careful: speed.is_none(),
        }
    }

    /// Notes bytes that are about to be sent in one write, and ends them with a query if one is wanted.
    /// Returns whether it did.
    pub fn outgoing(&mut self, bytes: &mut Vec<u8>, now: Instant) -> bool {
        let is_in_use = self.last_input.is_none_or(|at| now.saturating_duration_since(at) < AFTER_INPUT);
        let queried = listener::HEARS_REPLIES && is_in_use && self.pacer.wants_query();
        if queried {
            bytes.extend(&self.query);
        }
        self.pacer.sent(now, bytes.len(), queried);
        queried
    }

    /// Notes a key, or a move of the mouse.
    pub fn note_input(&mut self, now: Instant) {
        if let Some(last) = &mut self.last_input {
            *last = now;
        }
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
        if self.careful { self.pacer.limit() } else { None }
    }
}
