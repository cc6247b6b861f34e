//! What a load shares with the thread that waits for it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::dependencies::Dependencies;
use super::error::Fault;
use super::limits::Budget;

/// Work is reported, and cancelling noticed, this many bytes at a time.
pub(super) const STEP: usize = 1 << 20;

/// How far a load has got, shared with the thread that shows it, how much more it may build, and
/// which files it has looked at.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
    pub(super) budget: Budget,
    pub dependencies: Dependencies,
}

impl Progress {
    /// From 0 to 1.
    pub fn share(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Adds a file to the total. Each byte counts three times: to read it, to parse it and to build a mesh.
    pub(super) fn expect(&self, bytes: u64) {
        self.total.fetch_add(3 * bytes, Relaxed);
    }

    /// Notes that more bytes have been read or parsed. It fails once the load is cancelled.
    pub(super) fn advance(&self, bytes: usize) -> Result<(), Fault> {
        self.done.fetch_add(bytes as u64, Relaxed);
        if self.is_cancelled() { Err(Fault::new("cancelled")) } else { Ok(()) }
    }
}
