//! The threads that wait for the keyboard and for signals. While nothing happens they sleep.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::{AsFd, AsRawFd};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use crossterm::terminal::{disable_raw_mode, enable_raw_mode};
use filedescriptor::{POLLIN, poll, pollfd};
use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
use rustix::termios::tcgetpgrp;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use super::decoder::Decoder;
use super::guard;
use super::report::{Answer, Report};

/// Whether the terminal's replies can be heard here.
pub(crate) const HEARS_REPLIES: bool = true;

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

fn spawn(name: &str, job: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let started = thread::Builder::new().name(name.into()).spawn(job);
    started
        .map(drop)
        .map_err(|error| io::Error::other(format!("cannot start a thread for the {name}: {error}")))
}

/// Starts catching signals. Call it before the terminal is changed.
pub(crate) fn catch_signals(send: impl Fn(Report) + Send + 'static) -> io::Result<()> {
    let mut signals = Signals::new([SIGWINCH, SIGTSTP, SIGCONT, SIGTERM, SIGINT, SIGHUP, SIGQUIT])?;
    spawn("signals", move || {
        for signal in &mut signals {
            match signal {
                SIGWINCH => send(Report::Resized),
                SIGTSTP => send(Report::Stop),
                SIGCONT => send(Report::Continued),
                _ => {
                    send(Report::Terminate(signal));
                    thread::sleep(GRACE);
                    let _ = disable_raw_mode();
                    die(signal);
                }
            }
        }
    })
}

/// From now on, a signal that would end the program is only noted. The function returned says which has come.
pub(crate) fn defer_signals() -> io::Result<impl Fn() -> Option<i32>> {
    let caught = Arc::new(AtomicUsize::new(0));
    for signal in [SIGTERM, SIGINT, SIGHUP, SIGQUIT] {
        signal_hook::flag::register_usize(signal, Arc::clone(&caught), signal as usize)?;
    }
    Ok(move || Some(caught.load(Ordering::SeqCst) as i32).filter(|&signal| signal != 0))
}

/// Starts reading the keyboard.
pub(crate) fn listen(send: impl Fn(Report) + Send + 'static) -> io::Result<()> {
    let mut keyboard = keyboard()?;
    let mut decoder = Decoder::new(Instant::now());
    spawn("keyboard", move || {
        loop {
            let deadline = decoder.deadline(guard::is_owed_a_reply());
            for report in read(&mut keyboard, &mut decoder, deadline).unwrap_or_else(|| decoder.time_out()) {
                if matches!(report, Report::Reply(_)) {
                    guard::note_reply();
                }
                send(report);
            }
        }
    })
}

/// Sends questions without taking the terminal over, and passes on answers until `done` says so.
/// A job in the background asks nothing, because it would be stopped for reading.
pub(super) fn ask(questions: &[u8], until: Instant, mut done: impl FnMut(Answer) -> bool) -> io::Result<()> {
    let Some(mut keyboard) = keyboard().ok().filter(|keyboard| tcgetpgrp(keyboard) == Ok(getpgrp())) else {
        return Ok(());
    };
    enable_raw_mode()?;
    let sent = guard::write(questions);
    let mut decoder = Decoder::new(Instant::now());
    let mut reports = std::iter::from_fn(|| read(&mut keyboard, &mut decoder, Some(until))).flatten();
    let mut interrupted = false;
    reports.any(|report| {
        interrupted |=
            report == Report::Event(Event::Key(KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL)));
        if let Report::Answer(answer) = report { done(answer) } else { false }
    });
    disable_raw_mode()?;
    if interrupted { die(SIGINT) } else { sent }
}

/// What comes next, or `None` if nothing has by the deadline. macOS cannot `poll` a terminal, so
/// this is the crate's `poll`, which uses `select` there.
fn read(keyboard: &mut File, decoder: &mut Decoder, deadline: Option<Instant>) -> Option<Vec<Report>> {
    let wait = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    let mut bytes = [0; 4096];
    let count = match poll(&mut [pollfd { fd: keyboard.as_raw_fd(), events: POLLIN, revents: 0 }], wait) {
        Ok(0) => return None,
        Err(filedescriptor::Error::Poll(error) | filedescriptor::Error::Io(error)) => Err(error),
        _ => keyboard.read(&mut bytes),
    };
    match count.map_err(|error| error.kind()) {
        Ok(count @ 1..) => Some(decoder.feed(&bytes[..count], Instant::now())),
        Err(io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock) => Some(Vec::new()),
        // The terminal has gone, and a SIGHUP may never come. There is nothing left to restore, and
        // the main thread may be busy, so leave from here.
        _ => std::process::exit(128 + SIGHUP),
    }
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
