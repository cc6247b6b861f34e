//! The threads that wait for the keyboard and for signals. While nothing happens they sleep.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use super::decoder::Decoder;
use super::{Report, guard};

/// Whether the terminal's replies can be heard here.
pub(crate) const HEARS_REPLIES: bool = true;

/// How long to wait for what follows an escape, and for the rest of a longer sequence.
const ESCAPE_WAIT: Timespec = Timespec { tv_sec: 0, tv_nsec: 60_000_000 };
const SEQUENCE_WAIT: Timespec = Timespec { tv_sec: 1, tv_nsec: 0 };
/// How long the viewer has to leave by itself after a signal. It may be stuck in a write.
const GRACE: Duration = Duration::from_secs(4);

/// Keys come from the terminal even when a model comes down standard input.
pub(super) fn keyboard() -> io::Result<File> {
    if io::stdin().is_terminal() {
        io::stdin().as_fd().try_clone_to_owned().map(File::from)
    } else {
        File::open("/dev/tty")
    }
}

/// Starts catching signals. Call it before the terminal is changed.
pub(crate) fn catch_signals(send: impl Fn(Report) + Send + 'static) -> io::Result<()> {
    let mut signals = Signals::new([SIGWINCH, SIGTSTP, SIGCONT, SIGTERM, SIGINT, SIGHUP, SIGQUIT])?;
    thread::Builder::new().name("signals".into()).spawn(move || {
        for signal in &mut signals {
            match signal {
                SIGWINCH => send(Report::Resized),
                SIGTSTP => send(Report::Stop),
                SIGCONT => send(Report::Continued),
                _ => {
                    send(Report::Terminate(signal));
                    thread::sleep(GRACE);
                    let _ = crossterm::terminal::disable_raw_mode();
                    die(signal);
                }
            }
        }
    })?;
    Ok(())
}

/// Starts reading the keyboard.
pub(crate) fn listen(send: impl Fn(Report) + Send + 'static) -> io::Result<()> {
    let mut keyboard = keyboard()?;
    thread::Builder::new().name("keyboard".into()).spawn(move || {
        let (mut decoder, mut bytes) = (Decoder::default(), [0; 4096]);
        loop {
            let wait = [None, Some(&ESCAPE_WAIT), Some(&SEQUENCE_WAIT)][decoder.pending().len().min(2)];
            match poll(&mut [PollFd::new(&keyboard, PollFlags::IN)], wait) {
                Ok(0) => decoder.time_out().into_iter().for_each(&send),
                Err(rustix::io::Errno::INTR) => {}
                _ => match keyboard.read(&mut bytes) {
                    Ok(count @ 1..) => {
                        for report in decoder.feed(&bytes[..count], Instant::now()) {
                            if matches!(report, Report::Reply(_)) {
                                guard::note_reply();
                            }
                            send(report);
                        }
                    }
                    Err(error)
                        if matches!(error.kind(), io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock) => {
                    }
                    // The terminal has gone, and a SIGHUP may never come. There is nothing left to
                    // restore, and the main thread may be busy, so leave from here.
                    _ => std::process::exit(128 + SIGHUP),
                },
            }
        }
    })?;
    Ok(())
}

/// Whether a shell is there to type `fg` into. Under `ssh -t host clipspace` there is none.
pub(crate) fn has_job_control() -> bool {
    getsid(None).is_ok_and(|session| session != getpgrp())
}

/// Does what Ctrl-Z does outside raw mode: signals the whole job, which may be a pipeline.
pub(crate) fn signal_job_to_stop() {
    let _ = kill_current_process_group(Signal::TSTP);
}

/// Stops until `fg`.
pub(crate) fn stop() {
    let _ = emulate_default_handler(SIGTSTP);
}

/// Ends as the signal would have ended the program, so that the shell knows.
pub(crate) fn die(signal: i32) -> ! {
    let _ = emulate_default_handler(signal);
    std::process::exit(128 + signal)
}
