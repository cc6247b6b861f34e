//! Sharing work between cores, when there is enough of it.
//!
//! Starting the thread pool takes longer than drawing a small scene, so small jobs never touch it.
//! Where no thread can be started, everything is done on the caller's.

use std::collections::HashMap;
use std::error::Error;
use std::iter::Sum;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

/// Fewer items than this are not worth a second thread.
pub(crate) const GRAIN: usize = 1 << 15;

/// Whether there is a pool to work on. Left to start its own, rayon would panic if it could not.
fn has_pool() -> bool {
    static STARTED: OnceLock<bool> = OnceLock::new();
    // An error with no source says only that the program has started the pool itself.
    let start =
        || rayon::ThreadPoolBuilder::new().build_global().err().is_none_or(|error| error.source().is_none());
    rayon::current_thread_index().is_some() || *STARTED.get_or_init(start)
}

/// How many ways to split a job of `size` items.
pub(crate) fn ways(size: usize) -> usize {
    if size < GRAIN || !has_pool() { 1 } else { rayon::current_num_threads() }
}

/// Runs `work` on each job, side by side if there are several, and returns the results in order.
pub(crate) fn map<J: Send, R: Send>(
    jobs: impl IntoIterator<Item = J>,
    work: impl Fn(J) -> R + Sync + Send,
) -> Vec<R> {
    map_if(true, jobs, work)
}

/// [`map`], on one thread unless the work is `large`.
pub(crate) fn map_if<J: Send, R: Send>(
    large: bool,
    jobs: impl IntoIterator<Item = J>,
    work: impl Fn(J) -> R + Sync + Send,
) -> Vec<R> {
    let slots: Vec<Mutex<(Option<J>, Option<R>)>> =
        jobs.into_iter().map(|job| Mutex::new((Some(job), None))).collect();
    each_index(large, slots.len(), &|index| {
        let (job, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = job.take().map(&work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

/// It is not generic, so rayon's large loop is compiled once, and not for every caller.
fn each_index(large: bool, count: usize, work: &(dyn Fn(usize) + Sync)) {
    if count > 1 && large && has_pool() {
        // The jobs are few and uneven, so each can be stolen by itself.
        (0..count).into_par_iter().with_max_len(1).for_each(work)
    } else {
        (0..count).for_each(work)
    }
}

/// [`map_if`], with each result given to `take` as soon as those before it have been. Only a few jobs and
/// results exist at once. It stops at the first that `take` refuses.
pub(crate) fn in_order<J: Send, R: Send, E: Send>(
    large: bool,
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(J) -> R + Sync + Send,
    take: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    if !large || !has_pool() {
        return jobs.map(work).try_for_each(take);
    }
    let queue = Mutex::new((0, HashMap::new(), take));
    jobs.enumerate().par_bridge().try_for_each(|(index, job)| {
        let result = work(job);
        let (next, early, take) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
        early.insert(index, result);
        while let Some(result) = early.remove(next) {
            take(result)?;
            *next += 1;
        }
        Ok(())
    })
}

/// Runs `work` on some jobs that are `size` items in all. Each thread takes the next as it comes free, and
/// has scratch memory that `start` makes.
pub(crate) fn each_in_turn<J: Send, S>(
    size: usize,
    jobs: impl IntoIterator<Item = J, IntoIter: Send>,
    start: impl Fn() -> S + Sync + Send,
    work: impl Fn(&mut S, J) + Sync + Send,
) {
    let jobs = Mutex::new(jobs.into_iter());
    map(0..ways(size), |_| {
        let mut scratch = start();
        let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
        std::iter::from_fn(next).for_each(|job| work(&mut scratch, job));
    });
}

/// Makes a list of another kind from a list.
pub(crate) fn convert<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    if items.len() > GRAIN && has_pool() {
        items.par_iter().with_min_len(GRAIN).map(work).collect()
    } else {
        items.iter().map(work).collect()
    }
}

/// Runs two halves of a job of `size` items, side by side if it is large.
pub(crate) fn both<A: Send, B: Send>(
    size: usize,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut first, mut second) = (None, None);
    join(size > 2 * GRAIN, Box::new(|| first = Some(a())), Box::new(|| second = Some(b())));
    first.zip(second).expect("both halves have run")
}

fn join(large: bool, a: Box<dyn FnOnce() + Send + '_>, b: Box<dyn FnOnce() + Send + '_>) {
    if large && has_pool() {
        rayon::join(a, b);
    } else {
        a();
        b();
    }
}

/// Runs a job of several parallel steps. A large one runs on the pool itself, whose threads then
/// stay awake from one step to the next.
pub(crate) fn stay_awake<R: Send>(size: usize, job: impl FnOnce() -> R + Send) -> R {
    if ways(size) > 1 { rayon::scope(|_| job()) } else { job() }
}

/// Cuts `0..size` into at most `count` ranges of nearly equal length.
pub(crate) fn ranges(size: usize, count: usize) -> impl Iterator<Item = Range<usize>> {
    let step = size.div_ceil(count).max(1);
    (0..size).step_by(step).map(move |start| start..size.min(start + step))
}

/// Adds up `work` over parts of `items`.
pub(crate) fn sum<T: Sync, R: Send + Sum>(items: &[T], work: impl Fn(&[T]) -> R + Sync + Send) -> R {
    map(items.chunks(GRAIN), work).into_iter().sum()
}

/// Gives `take` the items, each made while the one before is in use.
pub(crate) fn ahead<T: Send, R>(
    mut items: impl ExactSizeIterator<Item = T> + Send,
    take: impl FnOnce(&mut dyn ExactSizeIterator<Item = T>) -> R,
) -> R {
    let count = items.len();
    if count < 2 {
        return take(&mut items);
    }
    let [kept, handed] = Handoff::pair(items);
    std::thread::scope(|scope| {
        let (sender, receiver) = std::sync::mpsc::sync_channel(0);
        let make = move || handed.take().try_for_each(|item| sender.send(item).ok());
        if std::thread::Builder::new().spawn_scoped(scope, make).is_err() {
            return take(&mut kept.take());
        }
        take(&mut (0..count).map(move |_| receiver.recv().expect("there are as many items as were counted")))
    })
}

/// A value for a new thread, which the old one can have back if the new one fails to start.
pub(crate) struct Handoff<T>(Arc<Mutex<Option<T>>>);

impl<T> Handoff<T> {
    pub fn pair(value: T) -> [Self; 2] {
        let shared = Arc::new(Mutex::new(Some(value)));
        [Self(Arc::clone(&shared)), Self(shared)]
    }

    pub fn take(self) -> T {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take().expect("only one of a pair is taken")
    }
}
