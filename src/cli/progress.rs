//! Showing on standard error how long work is going, if that is a terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::load::{Progress, Reading};

/// Work that takes less than the first shows nothing. The line is then redrawn as often as the second.
const QUICK: Duration = Duration::from_millis(600);
const GAP: Duration = Duration::from_millis(150);

/// Does some work on the thing with a `name`. The line is gone again before this returns.
pub(super) fn shown<R>(name: &str, reading: Reading, work: impl FnOnce(&Progress) -> R) -> R {
    let progress = &Progress::new(reading);
    if !io::stderr().is_terminal() || std::env::var_os("TERM").is_none_or(|term| term == "dumb") {
        return work(progress);
    }
    let (sender, receiver) = mpsc::channel::<()>();
    thread::scope(|scope| {
        let show = move || {
            let mut wait = QUICK;
            while receiver.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let (activity, percent) = (progress.activity(), 100.0 * progress.share());
                let _ = write!(io::stderr(), "\r{activity} {name:.40} {percent:3.0}%\x1b[K");
                wait = GAP;
            }
            if wait == GAP {
                let _ = write!(io::stderr(), "\r\x1b[K");
            }
        };
        // Without a thread, the work is only done in silence.
        let _ = thread::Builder::new().spawn_scoped(scope, show);
        let result = work(progress);
        drop(sender);
        result
    })
}
