//! The link to the terminal, and when it has room for another frame.
//!
//! sshd and the network buffer megabytes, so a write that succeeds says nothing. Each frame therefore ends
//! with a status query, and the reply shows when the frame arrived. Waiting for every reply would allow only
//! one frame a round trip. Instead the replies give the round trip and the link's speed, and a frame goes out
//! when the one before should have left the bottleneck. The link stays full, and no queue forms.
//!
//! A multiplexer would answer that query itself, at once, however slow the link beyond it. So the query is
//! wrapped for the real terminal. If that does not reply, frames keep to a cautious rate limit. The reply
//! reaches the multiplexer as if it were typed, so wrapped queries are [rationed](Rationing).

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::listener;
use super::multiplexer::Multiplexer;

/// Asks where the cursor is. The reply matters only in that it comes after all that went before.
const QUERY: &[u8] = b"\x1b[6n";
/// Asks for the terminal's status. tmux could take the reply to the other query for a function key.
const WRAPPED_QUERY: &[u8] = b"\x1b[5n";

/// In bytes a second. A multiplexer sends up to half as much again as it is sent, and that has to
/// fit a link of 16 KB/s.
const CAUTIOUS_RATE: f64 = 10_000.0;

/// When a wrapped query may be sent. A reply that comes just after the multiplexer's prefix key spoils that
/// key, and one that comes after a change of pane is typed into the other pane.
struct Rationing {
    started: Instant,
    /// The first and the last of the latest run of keys, as from a key that is held or a drag.
    run: Option<[Instant; 2]>,
    last_asked: Option<Instant>,
}

impl Rationing {
    /// Until a key is pressed, queries measure the link for this long.
    const OPENING: Duration = Duration::from_millis(600);
    /// Nobody presses the prefix this soon after another key, so a reply that comes by then is harmless.
    const PROMPT: Duration = Duration::from_millis(40);
    /// A run of keys ends at a pause of this length. One that has lasted a while is likely to go on.
    const PAUSE: Duration = Duration::from_millis(120);
    const LONG_RUN: Duration = Duration::from_millis(700);
    /// The time between queries in such runs, which keep the measure up to date.
    const GAP: Duration = Duration::from_secs(5);

    fn note_input(&mut self, now: Instant) {
        let first = self.run.filter(|[_, last]| now < *last + Self::PAUSE).map_or(now, |[first, _]| first);
        self.run = Some([first, now]);
    }

    /// Whether to ask now, if the reply is `expected` at some time.
    fn allows(&mut self, now: Instant, expected: Option<Instant>) -> bool {
        let Some([first, last]) = self.run else { return now < self.started + Self::OPENING };
        let is_in_a_long_run = last >= first + Self::LONG_RUN && now < last + Self::PROMPT;
        let is_due = is_in_a_long_run && self.last_asked.is_none_or(|asked| now >= asked + Self::GAP);
        if is_due {
            self.last_asked = Some(now);
        }
        is_due || expected.is_some_and(|expected| expected < last + Self::PROMPT)
    }
}

pub(crate) struct Link {
    pacer: Pacer,
    query: Vec<u8>,
    /// Only for queries that are wrapped.
    rationing: Option<Rationing>,
    /// Whether the limit, if there is one, is not the user's own.
    is_automatic: bool,
}

impl Link {
    /// `speed` is the most bytes to send in a second.
    pub fn new(multiplexer: Option<Multiplexer>, speed: Option<f64>, now: Instant) -> Self {
        let hidden = multiplexer.is_some_and(|multiplexer| multiplexer.hides_link);
        let relay =
            multiplexer.filter(|multiplexer| multiplexer.passes.map_or(hidden, |passes| passes.is_ok()));
        let limit = match speed {
            Some(rate) => Some(Limit { rate, until_replied: false }),
            None => hidden.then_some(Limit { rate: CAUTIOUS_RATE, until_replied: relay.is_some() }),
        };
        Self {
            pacer: Pacer::new(limit),
            query: relay.map_or(QUERY.to_vec(), |multiplexer| multiplexer.kind.wrap(WRAPPED_QUERY)),
            rationing: relay.map(|_| Rationing { started: now, run: None, last_asked: None }),
            is_automatic: speed.is_none(),
        }
    }

    /// Notes bytes that are about to be sent in one write, and ends them with a query if one is wanted.
    /// Returns whether it did.
    pub fn outgoing(&mut self, bytes: &mut Vec<u8>, now: Instant) -> bool {
        let expected = self.pacer.reply_time(now, bytes.len());
        let is_allowed = self.rationing.as_mut().is_none_or(|rationing| rationing.allows(now, expected));
        let queried = listener::HEARS_REPLIES && is_allowed && self.pacer.wants_query();
        if queried {
            bytes.extend(&self.query);
        }
        self.pacer.sent(now, bytes.len(), queried);
        queried
    }

    /// Notes a key, or a move of the mouse.
    pub fn note_input(&mut self, now: Instant) {
        if let Some(rationing) = &mut self.rationing {
            rationing.note_input(now);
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
        if self.is_automatic { self.pacer.limit() } else { None }
    }
}

/// No more than 60 frames a second.
const SHORTEST_GAP: Duration = Duration::from_micros(16_600);
/// A reply this much later than expected means that the link has slowed, and frames wait for it.
const LATE: Duration = Duration::from_millis(80);
/// A reply this much later is taken to be lost.
const LOST: Duration = Duration::from_secs(3);
/// A terminal that has ignored this many queries gets no more.
const MOST_IGNORED: usize = 64;
/// How much each new frame counts towards the estimate of speed. One of fewer bytes than the second
/// counts for less, because its time is mostly jitter.
const WEIGHT: f64 = 0.4;
const FULL_WEIGHT_BYTES: f64 = 2000.0;
/// Frames that are sent with no query keep to this share of the speed that was measured.
const UNQUERIED_SHARE: f64 = 0.7;
/// Under a limit, frames may run this far ahead of it.
const BURST: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug)]
pub(super) struct Limit {
    /// In bytes a second.
    pub rate: f64,
    /// Whether it is lifted once replies show the true speed.
    pub until_replied: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Pacer {
    /// When each unanswered query was sent, and how many bytes went with it.
    in_flight: VecDeque<(Instant, usize)>,
    last_sent: Option<Instant>,
    last_reply: Option<Instant>,
    /// The shortest round trip seen.
    round_trip: Option<Duration>,
    /// Decaying sums of the bytes delivered and the seconds that they took.
    bytes: f64,
    seconds: f64,
    limit: Option<Limit>,
    /// When the bytes that were sent with no query, or under a limit, will have left the link.
    clear: Option<Instant>,
}

impl Pacer {
    pub(super) fn new(limit: Option<Limit>) -> Self {
        Self { limit, ..Self::default() }
    }

    pub(super) fn limit(&self) -> Option<f64> {
        self.limit.map(|limit| limit.rate)
    }

    /// The bytes that can be sent in a second, if anything is known of that.
    pub fn speed(&self) -> Option<f64> {
        let measured = (self.bytes > 0.0).then(|| self.bytes / self.seconds.max(1e-6));
        measured.into_iter().chain(self.limit()).reduce(f64::min)
    }

    /// Whether the next frame should end with a query.
    pub(super) fn wants_query(&self) -> bool {
        self.last_reply.is_some() || self.in_flight.len() < MOST_IGNORED
    }

    /// When the reply would come to a write of a given size, once the link has been measured.
    fn reply_time(&self, now: Instant, bytes: usize) -> Option<Instant> {
        let start = self.clear.map_or(now, |clear| clear.max(now)) + self.round_trip?;
        let start = self.expected().last().map_or(start, |last| last.max(start));
        Some(start + Duration::from_secs_f64(bytes as f64 / self.speed()?))
    }

    /// Notes a write, and whether it ended with a query.
    pub(super) fn sent(&mut self, now: Instant, bytes: usize, queried: bool) {
        let unqueried = if queried { None } else { self.speed().map(|speed| UNQUERIED_SHARE * speed) };
        if let Some(rate) = self.limit().or(unqueried) {
            let start = self.clear.map_or(now, |clear| clear.max(now));
            self.clear = Some(start + Duration::from_secs_f64(bytes as f64 / rate));
        }
        while self.expected().next().is_some_and(|first| now >= first + LOST) {
            self.in_flight.pop_front();
        }
        self.in_flight.extend(queried.then_some((now, bytes)));
    }

    /// Notes that a frame was begun.
    pub(super) fn drew(&mut self, now: Instant) {
        self.last_sent = Some(now);
    }

    pub(super) fn replied(&mut self, now: Instant) {
        if self.limit.take_if(|limit| limit.until_replied).is_some() {
            self.clear = None;
        }
        let Some((sent, bytes)) = self.in_flight.pop_front() else { return };
        let trip = now.saturating_duration_since(sent);
        let round_trip = *self.round_trip.insert(self.round_trip.map_or(trip, |shortest| shortest.min(trip)));
        // The frame had the link to itself from its sending, or from when the one before was through.
        if let Some(previous) = self.last_reply.replace(now) {
            let taken = now.saturating_duration_since(previous.max(sent + round_trip));
            let weight = WEIGHT * (bytes as f64 / FULL_WEIGHT_BYTES).min(1.0);
            self.bytes += weight * (bytes as f64 - self.bytes);
            self.seconds += weight * (taken.as_secs_f64() - self.seconds);
        }
    }

    /// When each reply should come, if frames go through the bottleneck one after another.
    fn expected(&self) -> impl Iterator<Item = Instant> {
        let per_byte = if self.bytes > 0.0 { self.seconds / self.bytes } else { 0.0 };
        self.round_trip.zip(self.last_reply).into_iter().flat_map(move |(round_trip, last_reply)| {
            self.in_flight.iter().scan(last_reply, move |previous, &(sent, bytes)| {
                *previous =
                    (*previous).max(sent + round_trip) + Duration::from_secs_f64(per_byte * bytes as f64);
                Some(*previous)
            })
        })
    }

    /// The earliest time for the next frame. A reply may bring it forward.
    pub fn next_frame(&self, now: Instant) -> Instant {
        let burst = if self.limit.is_some() { BURST } else { Duration::ZERO };
        let cleared = self.clear.and_then(|clear| clear.checked_sub(burst));
        let soonest = self.last_sent.map_or(now, |sent| sent + SHORTEST_GAP).max(cleared.unwrap_or(now));
        let (Some(first), Some(last), Some(round_trip)) =
            (self.expected().next(), self.expected().last(), self.round_trip)
        else {
            return soonest;
        };
        let free = last - round_trip;
        let unmeasured = self.bytes == 0.0 && self.in_flight.len() > 1;
        soonest.max(if unmeasured || now.max(free) > first + LATE { first + LOST } else { free })
    }

    /// The earliest time for a large frame, which must not be sent before the speed is known.
    pub fn next_large_frame(&self, now: Instant) -> Instant {
        let oldest =
            if self.bytes == 0.0 && self.last_reply.is_some() { self.in_flight.front() } else { None };
        oldest.map_or(now, |&(sent, _)| sent + LOST).max(self.next_frame(now))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terminal::multiplexer::Kind;

    /// Holds a key for three seconds on a simulated link, on a simulated clock. Returns the frames
    /// that were sent, and how long after the release the last one arrived.
    fn hold_a_key(bytes_a_second: f64, round_trip: f64, replies: bool, limit: Option<Limit>) -> (usize, f64) {
        let start = Instant::now();
        let clock = |seconds: f64| start + Duration::from_secs_f64(seconds);
        let mut pacer = Pacer::new(limit);
        let mut pending = VecDeque::new();
        let mut link_free = 0.0_f64;
        let mut send = |pacer: &mut Pacer, pending: &mut VecDeque<f64>, now: f64, bytes: usize| {
            link_free = link_free.max(now) + bytes as f64 / bytes_a_second;
            pacer.drew(clock(now));
            pacer.sent(clock(now), bytes, true);
            pending.push_back(link_free + round_trip);
            link_free + round_trip / 2.0
        };
        send(&mut pacer, &mut pending, 0.0, 4);
        send(&mut pacer, &mut pending, 0.0, 9000);
        let (mut dirty, mut frames, mut arrival) = (false, 0, 0.0);
        for tick in 0..10_000 {
            let now = f64::from(tick) / 1000.0;
            while let Some(at) = pending.pop_front_if(|at| replies && *at <= now) {
                pacer.replied(clock(at));
            }
            dirty |= (2000..5000).contains(&tick) && tick % 33 == 0;
            if dirty && pacer.next_frame(clock(now)) <= clock(now) {
                dirty = false;
                frames += 1;
                arrival = send(&mut pacer, &mut pending, now, 4500);
            }
        }
        assert!(!dirty);
        (frames, arrival - 5.0)
    }

    /// The milliseconds at which tmux gets a reply, when there is a frame for each of the `keys` after the
    /// first.
    fn replies_through_tmux(round_trip: u64, keys: impl Iterator<Item = u64>) -> Vec<u64> {
        let start = Instant::now();
        let clock = |time: u64| start + Duration::from_millis(time);
        let mut link = Link::new(Some(Multiplexer::new(Kind::Tmux, true)), None, start);
        for time in [0, 200] {
            assert!(link.outgoing(&mut vec![0; 9000], clock(time)));
            link.replied(clock(time + round_trip));
        }
        let reply = |time: u64| {
            link.note_input(clock(time));
            link.outgoing(&mut vec![0; 4000], clock(time)).then(|| link.replied(clock(time + round_trip)))?;
            Some(time + round_trip)
        };
        keys.filter_map(reply).collect()
    }

    #[cfg(unix)]
    #[test]
    fn tmux_gets_no_late_reply_after_a_tap_and_few_while_a_key_is_held() {
        assert!(replies_through_tmux(150, (1000..20_000).step_by(200)).is_empty());
        assert_eq!(replies_through_tmux(150, (1000..9000).step_by(25)), [1850, 6850]);
        assert_eq!(replies_through_tmux(2, [1000, 3000].into_iter()), [1002, 3002]);
    }

    #[test]
    fn a_careful_limit_holds_only_while_nothing_replies() {
        let limit = Some(Limit { rate: 10_000.0, until_replied: true });
        let (frames, settling) = hold_a_key(16_000.0, 0.001, false, limit);
        assert!(frames >= 9 && settling < 1.0, "{frames} frames, settled after {settling} s");
        assert_eq!(hold_a_key(1e7, 0.001, true, limit).0, 91);
    }
}
