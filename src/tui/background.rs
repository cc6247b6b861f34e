//! Work that frames must never queue behind.

use std::thread::JoinHandle;

/// Starts a job on threads of its own, which give way to those that draw.
pub(super) fn start<R: Send + 'static>(job: impl FnOnce() -> R + Send + 'static) -> JoinHandle<R> {
    // Only on Linux does each thread have a priority of its own. If it stays as it is, no harm is done.
    let give_way = |_| {
        #[cfg(target_os = "linux")]
        let _ = rustix::process::nice(10);
    };
    std::thread::spawn(move || match rayon::ThreadPoolBuilder::new().start_handler(give_way).build() {
        Ok(pool) => pool.install(job),
        Err(_) => job(),
    })
}
