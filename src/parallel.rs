//! Sharing work between cores, when there is enough of it.
//!
//! Starting the thread pool takes longer than drawing a small scene, so small jobs never touch it.

use std::collections::HashMap;
use std::iter::Sum;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// Fewer items than this are not worth a second thread.
pub(crate) const GRAIN: usize = 1 << 15;

/// How many ways to split a job of `size` items.
pub(crate) fn ways(size: usize) -> usize {
    if size < GRAIN { 1 } else { rayon::current_num_threads() }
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
    let jobs: Vec<J> = jobs.into_iter().collect();
    if jobs.len() < 2 || !large {
        jobs.into_iter().map(work).collect()
    } else {
        jobs.into_par_iter().map(work).collect()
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
    if !large {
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

/// Makes a list of another kind from a list.
pub(crate) fn convert<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    if items.len() > GRAIN {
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
    if size > 2 * GRAIN { rayon::join(a, b) } else { (a(), b()) }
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
    std::thread::scope(|scope| {
        let (sender, receiver) = std::sync::mpsc::sync_channel(0);
        scope.spawn(move || items.try_for_each(|item| sender.send(item).ok()));
        take(&mut (0..count).map(move |_| receiver.recv().expect("there are as many items as were counted")))
    })
}
