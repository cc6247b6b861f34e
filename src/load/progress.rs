//! What a load shares with the thread that waits for it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::dependencies::Dependencies;
use super::error::Fault;
use super::limits::Budget;
use super::reading::Reading;

/// Work is reported, and cancelling noticed, this many bytes at a time.
pub(super) const STEP: usize = 1 << 20;

/// An [activity](Progress::begin) is measured in this many units.
const WHOLE: f64 = 1e12;

/// The work was given up, because nobody is waiting for it any more.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cancelled;

/// How far a load has got, shared with the thread that shows it, how much more it may build, and
/// which files it has looked at.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
    activity: Mutex<Option<&'static str>>,
    pub(super) budget: Budget,
    pub dependencies: Dependencies,
    reading: Mutex<Reading>,
    /// How many numbers have been kept of fields that were not asked for.
    pub(super) spare_numbers: AtomicU64,
    /// Whether the file in hand can be read again, as a pipe cannot.
    pub(super) can_read_again: AtomicBool,
}

impl Progress {
    pub fn new(reading: Reading) -> Self {
        Self { reading: reading.into(), ..Self::default() }
    }

    pub(super) fn reading(&self) -> MutexGuard<'_, Reading> {
        self.reading.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// From 0 to 1.
    pub fn share(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }

    /// What is being done, as a verb that a file's name can follow.
    pub fn activity(&self) -> &'static str {
        self.activity.lock().ok().and_then(|activity| *activity).unwrap_or("loading")
    }

    /// Starts again from 0, with work that is not measured in bytes.
    pub fn begin(&self, activity: &'static str) {
        self.name_activity(Some(activity));
        self.total.store(WHOLE as u64, Relaxed);
        self.done.store(0, Relaxed);
    }

    /// Notes that a further share of that work has been done.
    pub fn add(&self, share: f64) -> Result<(), Cancelled> {
        self.done.fetch_add((share * WHOLE) as u64, Relaxed);
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }

    /// With `None`, it is loading again.
    pub(super) fn name_activity(&self, activity: Option<&'static str>) {
        if let Ok(mut present) = self.activity.lock() {
            *present = activity;
        }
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
