//! Taking the terminal over, and giving it back however the viewer ends.
//!
//! The state is global because a panic on any thread must be able to undo it.

use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::event::{DisableMouseCapture, EnableMouseCapture};
use crossterm::queue;
use crossterm::style::ResetColor;
use crossterm::terminal::{
    self, Clear, ClearType, DisableLineWrap, EnableLineWrap, EndSynchronizedUpdate, EnterAlternateScreen,
    LeaveAlternateScreen,
};

use crate::contain::is_containing;

/// Clicks, drags and the wheel. crossterm's command would also report every idle move of the
/// mouse, which is traffic for nothing.
const MOUSE_ON: &[u8] = b"\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const MOUSE_OFF: &[u8] = b"\x1b[?1006l\x1b[?1002l\x1b[?1000l";
/// Has pasted text marked as such, so that it is not taken for keys.
const PASTE_ON: &[u8] = b"\x1b[?2004h";
const PASTE_OFF: &[u8] = b"\x1b[?2004l";

/// How long to wait for pending replies after the last query or reply. An image may be ahead of them.
const REPLY_WAIT: Duration = Duration::from_secs(6);
/// A terminal that has not replied by this long after the first query never will.
const FIRST_REPLY_WAIT: Duration = Duration::from_millis(800);

struct Replies {
    owed: usize,
    heard_any: bool,
    /// When to stop expecting them.
    deadline: Option<Instant>,
}

impl Replies {
    /// How much longer to expect any.
    fn time_left(&self) -> Option<Duration> {
        if self.owed > 0 { self.deadline?.checked_duration_since(Instant::now()) } else { None }
    }
}

/// While the terminal is taken over, what to send on leaving besides the usual. It is held during
/// a write, so that frames stay whole.
static ACTIVE: Mutex<Option<Vec<u8>>> = Mutex::new(None);
static REPLIES: Mutex<Replies> = Mutex::new(Replies { owed: 0, heard_any: false, deadline: None });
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
            if is_containing() {
                return;
            }
            leave();
            report(panic);
            // Without the thread that panicked, the viewer would hang.
            std::process::exit(101);
        }));
        let guard = Self(());
        enter().map(|()| guard)
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        leave();
    }
}

/// Takes the keyboard.
pub(crate) fn enter() -> io::Result<()> {
    // After a stop that we did not see coming, the shell has reset the modes behind crossterm's back.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    lock(&ACTIVE).get_or_insert_default();
    Ok(())
}

/// Takes the screen.
pub(crate) fn open_screen(mouse: bool) -> io::Result<()> {
    let mut bytes = PASTE_ON.to_vec();
    queue!(bytes, EnterAlternateScreen, Hide, DisableLineWrap)?;
    switch_mouse(mouse, &mut bytes)?;
    send(&bytes, false)
}

pub(crate) fn set_mouse(on: bool) -> io::Result<()> {
    let mut bytes = Vec::new();
    switch_mouse(on, &mut bytes)?;
    send(&bytes, false)
}

/// On Windows the mouse is a mode of the console, which only crossterm's commands set.
fn switch_mouse(on: bool, bytes: &mut Vec<u8>) -> io::Result<()> {
    match on {
        true if cfg!(windows) => queue!(bytes, EnableMouseCapture),
        false if cfg!(windows) => queue!(bytes, DisableMouseCapture),
        _ => bytes.write_all(if on { MOUSE_ON } else { MOUSE_OFF }),
    }
}

/// Adds bytes to those that are sent on leaving, unless they are among them already.
pub(crate) fn send_on_exit(bytes: &[u8]) {
    if let Some(on_exit) = lock(&ACTIVE).as_mut().filter(|on_exit| !on_exit.ends_with(bytes)) {
        on_exit.extend(bytes);
    }
}

/// Sends bytes in one write, unless the terminal has been given back. If they end in a status
/// query, the terminal is then `queried`, and owes a reply.
pub(crate) fn send(bytes: &[u8], queried: bool) -> io::Result<()> {
    let active = lock(&ACTIVE);
    if active.is_none() {
        return Ok(());
    }
    if queried {
        let mut replies = lock(&REPLIES);
        let lost = replies.heard_any && replies.time_left().is_none();
        replies.owed = if lost { 1 } else { replies.owed + 1 };
        if replies.heard_any {
            replies.deadline = Some(Instant::now() + REPLY_WAIT);
        }
        replies.deadline.get_or_insert(Instant::now() + FIRST_REPLY_WAIT);
    }
    write(bytes)
}

/// Standard output would cut a frame at its last line feed, so it is bypassed where it can be.
pub(super) fn write(bytes: &[u8]) -> io::Result<()> {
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
    let deadline = Some(Instant::now() + REPLY_WAIT);
    *replies = Replies { owed: replies.owed.saturating_sub(1), heard_any: true, deadline };
    REPLIED.notify_all();
}

/// Whether a terminal that is known to reply has a reply on its way.
#[cfg(unix)]
pub(super) fn is_owed_a_reply() -> bool {
    let replies = lock(&REPLIES);
    replies.heard_any && replies.time_left().is_some()
}

/// Restores the terminal. Errors are ignored: if it has gone, there is nothing to restore.
pub(crate) fn leave() {
    let mut active = lock(&ACTIVE);
    if let Some(mut bytes) = active.take() {
        let _ = switch_mouse(false, &mut bytes);
        bytes.extend(PASTE_OFF);
        // Where there is no alternate screen, the prompt would land inside the picture.
        let _ = queue!(bytes, ResetColor, Clear(ClearType::All), MoveTo(0, 0));
        let _ = queue!(bytes, EndSynchronizedUpdate, EnableLineWrap, Show, LeaveAlternateScreen);
        if write(&bytes).is_ok() {
            collect_replies();
        }
        let _ = terminal::disable_raw_mode();
    }
}

/// Waits for the replies that are on their way, which would otherwise be typed into the shell.
fn collect_replies() {
    let mut replies = lock(&REPLIES);
    while let Some(time_left) = replies.time_left() {
        replies = REPLIED.wait_timeout(replies, time_left).unwrap_or_else(PoisonError::into_inner).0;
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
            super::open_screen(true).unwrap();
            std::thread::spawn(|| panic!("on purpose")).join().unwrap_err();
            unreachable!("the hook ends the process");
        }
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let modes = || pair.master.get_termios().unwrap().local_flags;
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_on_any_thread", "--nocapture"]);
        command.env(ROLE, "1");
        command.env("RUST_BACKTRACE", "0");
        let before = modes();
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);
        let mut output = String::new();
        pair.master.try_clone_reader().unwrap().read_to_string(&mut output).unwrap();

        assert_eq!((child.wait().unwrap().exit_code(), modes()), (101, before));
        let order =
            ["\x1b[?1049h", "\x1b[?25h", "\x1b[?1049l", "on purpose"].map(|part| output.find(part).unwrap());
        assert!(order.is_sorted() && !output.contains("unreachable"), "{output:?}");
    }
}
