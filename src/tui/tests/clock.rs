//! A clock that moves only when the test on its thread says so.

use std::cell::Cell;
use std::time::{Duration, Instant};

thread_local! {
    static NOW: Cell<Instant> = Cell::new(Instant::now());
}

pub(super) fn now() -> Instant {
    NOW.get()
}

pub(super) fn advance(time: Duration) {
    NOW.set(now() + time);
}
