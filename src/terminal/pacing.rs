//! Deciding when the link has room for another frame.
//!
//! sshd and the network buffer megabytes, so a write that succeeds says nothing. Each frame
//! therefore ends with a status query, and the reply shows when the frame arrived. Waiting for
//! every reply would allow only one frame a round trip. Instead the replies teach us the round
//! trip and the link's speed, and a frame goes out when the one before should have left the
//! bottleneck. The link stays full, and no queue forms.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// No more than 60 frames a second.
const SHORTEST_GAP: Duration = Duration::from_micros(16_600);
/// A reply this much later than expected means that the link has slowed, and frames wait for it.
const LATE: Duration = Duration::from_millis(80);
/// A reply this late is taken to be lost.
const LOST: Duration = Duration::from_secs(5);
/// A terminal that has ignored this many queries gets no more.
const MOST_IGNORED: usize = 64;
/// How much each new frame counts towards the estimate of speed.
const WEIGHT: f64 = 0.4;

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
}

impl Pacer {
    /// Whether the next frame should end with a query.
    pub fn wants_query(&self) -> bool {
        self.last_reply.is_some() || self.in_flight.len() < MOST_IGNORED
    }

    /// Notes a write that ended with a query.
    pub fn queried(&mut self, now: Instant, bytes: usize) {
        if self.last_reply.is_some() && self.in_flight.front().is_some_and(|&(sent, _)| now >= sent + LOST) {
            self.in_flight.pop_front();
        }
        self.in_flight.push_back((now, bytes));
    }

    /// Notes that a frame was begun.
    pub fn drew(&mut self, now: Instant) {
        self.last_sent = Some(now);
    }

    pub fn replied(&mut self, now: Instant) {
        let Some((sent, bytes)) = self.in_flight.pop_front() else { return };
        let trip = now.saturating_duration_since(sent);
        let round_trip = *self.round_trip.insert(self.round_trip.map_or(trip, |shortest| shortest.min(trip)));
        // The frame had the link to itself from its sending, or from when the one before was through.
        if let Some(previous) = self.last_reply.replace(now) {
            let taken = now.saturating_duration_since(previous.max(sent + round_trip));
            self.bytes = (1.0 - WEIGHT) * self.bytes + bytes as f64;
            self.seconds = (1.0 - WEIGHT) * self.seconds + taken.as_secs_f64();
        }
    }

    /// The earliest time for the next frame. A reply may bring it forward.
    pub fn next_frame(&self, now: Instant) -> Instant {
        let soonest = self.last_sent.map_or(now, |sent| sent + SHORTEST_GAP);
        let (Some(round_trip), Some(last_reply), Some(&(oldest, _))) =
            (self.round_trip, self.last_reply, self.in_flight.front())
        else {
            return soonest;
        };
        let per_byte = if self.bytes > 0.0 { self.seconds / self.bytes } else { 0.0 };
        // When each reply should come, if frames go through the bottleneck one after another.
        let mut expected = self.in_flight.iter().scan(last_reply, |previous, &(sent, bytes)| {
            *previous = (*previous).max(sent + round_trip) + Duration::from_secs_f64(per_byte * bytes as f64);
            Some(*previous)
        });
        let first = expected.next().unwrap_or(now);
        let free = expected.last().unwrap_or(first) - round_trip;
        let unmeasured = self.bytes == 0.0 && self.in_flight.len() > 1;
        if unmeasured || now.max(free) > first + LATE { oldest + LOST } else { soonest.max(free) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Holds a key for three seconds on a simulated link, on a simulated clock. Returns the frames
    /// that were sent, and how long after the release the last one arrived.
    fn hold_a_key(bytes_a_second: f64, round_trip: f64, replies: bool) -> (usize, f64) {
        let start = Instant::now();
        let clock = |seconds: f64| start + Duration::from_secs_f64(seconds);
        let (mut pacer, mut pending, mut link_free) = (Pacer::default(), VecDeque::new(), 0.0_f64);
        let mut send = |pacer: &mut Pacer, pending: &mut VecDeque<f64>, now: f64, bytes: usize| {
            link_free = link_free.max(now) + bytes as f64 / bytes_a_second;
            pacer.drew(clock(now));
            pacer.queried(clock(now), bytes);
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
                (dirty, frames, arrival) = (false, frames + 1, send(&mut pacer, &mut pending, now, 4500));
            }
        }
        assert!(!dirty);
        (frames, arrival - 5.0)
    }

    #[test]
    fn a_slow_link_is_kept_busy_and_settles_within_a_second() {
        for round_trip in [0.001, 0.1, 0.4] {
            let (frames, settling) = hold_a_key(16_000.0, round_trip, true);
            assert!(frames >= 10 && settling < 1.0, "{frames} frames, settled after {settling} s");
        }
    }

    #[test]
    fn a_long_round_trip_does_not_lower_the_frame_rate() {
        assert_eq!(hold_a_key(1e7, 0.4, true).0, 91);
    }

    #[test]
    fn a_terminal_that_never_replies_is_never_waited_for() {
        assert_eq!(hold_a_key(1e7, 0.001, false).0, 91);
    }
}
