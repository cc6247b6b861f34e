//! Work that frames must never queue behind.

use std::thread::{self, JoinHandle};

use crate::parallel::Handoff;

pub(super) enum Job<R> {
    Started(JoinHandle<R>),
    /// No thread could be started, so it was done at once.
    Done(R),
}

impl<R> Job<R> {
    pub fn is_finished(&self) -> bool {
        !matches!(self, Self::Started(thread) if !thread.is_finished())
    }

    pub fn result(self) -> R {
        match self {
            Self::Started(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Self::Done(result) => result,
        }
    }
}

/// Starts a job on threads of its own, which give way to those that draw.
pub(super) fn start<R: Send + 'static>(job: impl FnOnce() -> R + Send + 'static) -> Job<R> {
    // Only on Linux does each thread have a priority of its own. If it stays as it is, no harm is done.
    let give_way = |_| {
        #[cfg(target_os = "linux")]
        let _ = rustix::process::nice(10);
    };
    let [kept, handed] = Handoff::pair(job);
    let started = thread::Builder::new().spawn(move || {
        match (rayon::ThreadPoolBuilder::new().start_handler(give_way).build(), handed.take()) {
            (Ok(pool), job) => pool.install(job),
            (Err(_), job) => job(),
        }
    });
    started.map_or_else(|_| Job::Done(kept.take()()), Job::Started)
}
