//! Deciding when to draw a frame: when something has changed, and the link has room for it.
//!
//! A frame is drawn only at the moment that it is sent, so none is ever stale or queued. Nothing here does
//! I/O or waits, and the time comes from a [`Clock`].

use std::time::{Duration, Instant};

use super::presenter::{Clock, Destination, Presenter};
use super::state::State;
use crate::color::Rgb;
use crate::terminal::{Device, Link};

/// The time between frames of an animation, and between updates of a progress bar.
const ANIMATION_GAP: Duration = Duration::from_millis(33);
const PROGRESS_GAP: Duration = Duration::from_millis(100);

pub(super) struct Scheduler {
    pub presenter: Presenter,
    pub link: Link,
    /// Whether the state has changed since the last frame.
    pub dirty: bool,
    /// No frame is drawn before this.
    pub held_until: Option<Instant>,
    last_frame: Instant,
    clock: Clock,
}

impl Scheduler {
    pub fn new(link: Link, clock: Clock) -> Self {
        let presenter = Presenter::new(clock);
        Self { presenter, link, dirty: true, held_until: None, last_frame: clock(), clock }
    }

    /// When to draw next, or `None` if nothing is going to change by itself.
    pub fn next_frame(&self, state: &State, now: Instant) -> Option<Instant> {
        let wanted = if self.dirty {
            Some(self.held_until.unwrap_or(now))
        } else if state.is_animating() {
            Some(self.last_frame + ANIMATION_GAP)
        } else {
            state.playlist.loading.is_some().then(|| self.last_frame + PROGRESS_GAP)
        };
        let pacer = self.link.pacer();
        let refined = self.presenter.refine_at.map(|at| at.max(pacer.next_large_frame(now)));
        wanted.map(|at| at.max(pacer.next_frame(now))).into_iter().chain(refined).min()
    }

    /// Draws a frame. Each of its writes is to go through [`Link::outgoing`] as it is sent.
    pub fn frame(&mut self, state: &State, device: Option<Device>, paper: Rgb) -> Vec<Vec<u8>> {
        let now = (self.clock)();
        self.dirty = false;
        self.last_frame = now;
        let pacer = self.link.pacer();
        let is_ready_for_large_frame = pacer.next_large_frame(now) <= now;
        let to = Destination { device, paper, speed: pacer.speed(), is_ready_for_large_frame };
        let writes = self.presenter.frame(state, to);
        if !writes.is_empty() {
            self.link.drew(now);
        }
        writes
    }
}
