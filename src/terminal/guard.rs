//! Taking the terminal over, and giving it back however the viewer ends.
//!
//! The state is global because a panic on any thread must be able to undo it.

use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crossterm::cursor::{Hide, Show};
use crossterm::queue;
use crossterm::style::ResetColor;
use crossterm::terminal::{
    self, DisableLineWrap, EnableLineWrap, EndSynchronizedUpdate, EnterAlternateScreen, LeaveAlternateScreen,
};

/// Asks where the cursor is. The answer matters only in that it comes after all that went before.
pub(crate) const STATUS_QUERY: &[u8] = b"\x1b[6n";
pub(crate) const BACKGROUND_QUERY: &[u8] = b"\x1b]11;?\x1b\\";

/// Clicks, drags and the wheel. crossterm's command would also report every idle move of the
/// mouse, which is traffic for nothing.
const MOUSE_ON: &[u8] = b"\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const MOUSE_OFF: &[u8] = b"\x1b[?1006l\x1b[?1002l\x1b[?1000l";

/// On leaving, how long to wait for each reply that is owed.
const REPLY_WAIT: Duration = Duration::from_secs(3);
/// A terminal that has not replied by this long after the first query never will.
const FIRST_REPLY_WAIT: Duration = Duration::from_millis(800);

struct Replies {
    owed: usize,
    heard_any: bool,
    first_query: Option<Instant>,
}

/// Whether the terminal is taken over. It is held during a write, so that frames stay whole.
static ACTIVE: Mutex<bool> = Mutex::new(false);
static REPLIES: Mutex<Replies> = Mutex::new(Replies { owed: 0, heard_any: false, first_query: None });
static REPLIED: Condvar = Condvar::new();

fn lock<T>(mutex: &'static Mutex<T>) -> MutexGuard<'static, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives the terminal back when it is dropped.
pub(crate) struct Guard(());

impl Guard {
    pub fn new() -> io::Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            leave();
            report(panic);
            // Without the thread that panicked, the viewer would hang.
            std::process::exit(101);
        }));
        let guard = Self(());
        enter(true).map(|()| guard)
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        leave();
    }
}

pub(crate) fn enter(mouse: bool) -> io::Result<()> {
    // After a stop that we did not see coming, the shell has reset the modes behind crossterm's back.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    *lock(&ACTIVE) = true;
    let mut bytes = Vec::new();
    queue!(bytes, EnterAlternateScreen, Hide, DisableLineWrap)?;
    bytes.extend(if mouse { MOUSE_ON } else { b"" });
    send(&bytes)
}

pub(crate) fn set_mouse(on: bool) -> io::Result<()> {
    send(if on { MOUSE_ON } else { MOUSE_OFF })
}

/// Sends bytes in one write, unless the terminal has been given back.
pub(crate) fn send(bytes: &[u8]) -> io::Result<()> {
    let active = lock(&ACTIVE);
    if !*active {
        return Ok(());
    }
    if bytes.ends_with(STATUS_QUERY) {
        let mut replies = lock(&REPLIES);
        replies.owed += 1;
        replies.first_query.get_or_insert_with(Instant::now);
    }
    write(bytes)
}

/// Standard output would cut a frame at its last line feed, so it is bypassed where it can be.
fn write(bytes: &[u8]) -> io::Result<()> {
    #[cfg(unix)]
    let mut out = std::fs::File::from(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?);
    #[cfg(not(unix))]
    let mut out = io::stdout().lock();
    out.write_all(bytes)?;
    out.flush()
}

#[cfg(unix)]
pub(super) fn note_reply() {
    let mut replies = lock(&REPLIES);
    (replies.owed, replies.heard_any) = (replies.owed.saturating_sub(1), true);
    REPLIED.notify_all();
}

/// Restores the terminal. Errors are ignored: if it has gone, there is nothing to restore.
pub(crate) fn leave() {
    let mut active = lock(&ACTIVE);
    if std::mem::take(&mut *active) {
        let mut bytes = MOUSE_OFF.to_vec();
        let _ = queue!(bytes, EndSynchronizedUpdate, ResetColor, EnableLineWrap, Show, LeaveAlternateScreen);
        if write(&bytes).is_ok() {
            collect_replies();
        }
        let _ = terminal::disable_raw_mode();
    }
}

/// Waits for the replies that are on their way, which would otherwise be typed into the shell.
fn collect_replies() {
    let mut replies = lock(&REPLIES);
    while let (owed @ 1.., Some(first_query)) = (replies.owed, replies.first_query) {
        let patience = if replies.heard_any {
            REPLY_WAIT
        } else {
            FIRST_REPLY_WAIT.saturating_sub(first_query.elapsed())
        };
        let waited = REPLIED.wait_timeout_while(replies, patience, |replies| replies.owed == owed);
        replies = waited.unwrap_or_else(PoisonError::into_inner).0;
        if replies.owed == owed {
            replies.owed = 0;
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    /// The test runs itself again on a pseudo-terminal, and that copy panics.
    #[test]
    fn a_panic_on_any_thread_restores_the_terminal_before_it_is_reported() {
        const ROLE: &str = "CLIPSPACE_TEST_PANICS";
        if std::env::var_os(ROLE).is_some() {
            let _guard = super::Guard::new().unwrap();
            std::thread::spawn(|| panic!("on purpose")).join().unwrap_err();
            unreachable!("the hook ends the process");
        }
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let modes = || pair.master.get_termios().unwrap().local_flags;
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_on_any_thread", "--nocapture"]);
        command.env(ROLE, "1");
        command.env("RUST_BACKTRACE", "0");
        let (before, mut child) = (modes(), pair.slave.spawn_command(command).unwrap());
        drop(pair.slave);
        let mut output = String::new();
        pair.master.try_clone_reader().unwrap().read_to_string(&mut output).unwrap();

        assert_eq!((child.wait().unwrap().exit_code(), modes()), (101, before));
        let order =
            ["\x1b[?1049h", "\x1b[?25h", "\x1b[?1049l", "on purpose"].map(|part| output.find(part).unwrap());
        assert!(order.is_sorted() && !output.contains("unreachable"), "{output:?}");
    }
}
