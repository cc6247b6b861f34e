//! A real pseudo-terminal with an emulator at its far end, over a link of any speed and delay.
#![allow(dead_code, reason = "the tests and the benchmark each use a part of it")]

pub mod images;
pub mod sizes;

use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_clipspace");
pub const RIGHT: &str = "\x1b[C";
pub const FRAME: &[u8] = b"\x1b[?2026h";
pub const FRAME_END: &[u8] = b"\x1b[?2026l";

/// Queries, and a terminal's answer to each.
pub type Answers = &'static [(&'static str, &'static str)];
const STATUS: Answers = &[("\x1b[6n", "\x1b[1;1R"), ("\x1b[5n", "\x1b[0n"), ("\x1b[>c", "\x1b[>1;10;0c")];
const DARK: (&str, &str) = ("\x1b]11;?", "\x1b]11;rgb:1010/1010/1414\x1b\\");
const CELL: (&str, &str) = ("\x1b[16t", "\x1b[6;20;10t");
const NO_SIXEL: (&str, &str) = ("\x1b[c", "\x1b[?62;22c");
pub const PLAIN: Answers = &[NO_SIXEL];
pub const KITTY: Answers =
    &[DARK, CELL, NO_SIXEL, ("a=q,", "\x1b_Gi=31;OK\x1b\\"), ("\x1b[>q", "\x1bP>|kitty(0.41.1)\x1b\\")];
pub const SIXEL: Answers = &[DARK, CELL, ("\x1b[c", "\x1b[?63;4;22c")];
pub const ITERM: Answers =
    &[DARK, CELL, NO_SIXEL, ("1337;ReportCellSize", "\x1b]1337;ReportCellSize=20;10\x07")];
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// Like sshd, the link takes all that is written at once, and buffers it.
#[derive(Clone, Copy)]
pub struct Link {
    pub bytes_a_second: f64,
    pub round_trip: Duration,
    /// Whether the terminal at its end replies at all, and what it says of itself.
    pub replies: bool,
    /// Whether it says where the cursor is. If not, the viewer cannot measure the link, and so the load on
    /// this machine cannot change what the viewer sends.
    pub reports_cursor: bool,
    pub answers: Answers,
}

impl Link {
    pub const LOCAL: Self = Self {
        bytes_a_second: 1e9,
        round_trip: Duration::ZERO,
        replies: true,
        reports_cursor: true,
        answers: PLAIN,
    };
}

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    writer: Box<dyn Write + Send>,
    /// What the program wrote, and when the link delivers it.
    deliveries: Receiver<(Instant, Vec<u8>)>,
    held: Option<(Instant, Vec<u8>)>,
    /// Whether the program has closed the terminal, and all that it wrote has been delivered.
    closed: bool,
    link: Link,
    pub emulator: vt100::Parser,
    pub received: Vec<u8>,
    pub last_delivery: Instant,
    original_modes: String,
}

/// A shell command in a clean, ordinary environment. `$clipspace` is the program.
pub fn shell(script: &str) -> CommandBuilder {
    let mut command = CommandBuilder::new("sh");
    command.args(["-c", script]);
    command.env_clear();
    for (name, value) in [
        ("TERM", "xterm-256color"),
        ("LANG", "C.UTF-8"),
        ("clipspace", PROGRAM),
        ("PATH", "/usr/local/bin:/usr/bin:/bin"),
    ] {
        command.env(name, value);
    }
    command
}

pub fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, pixel_width: 0, pixel_height: 0 }
}

pub fn count(bytes: &[u8], pattern: &[u8]) -> usize {
    memchr::memmem::find_iter(bytes, pattern).count()
}

pub fn has_braille(text: &str) -> bool {
    text.contains(|glyph| ('\u{2801}'..='\u{28FF}').contains(&glyph))
}

fn side(side: u16) -> NonZeroU16 {
    NonZeroU16::new(side).unwrap_or(NonZeroU16::MIN)
}

impl Terminal {
    pub fn run(script: &str) -> Self {
        Self::start(script, size(80, 24), Link::LOCAL)
    }

    pub fn start(script: &str, size: PtySize, link: Link) -> Self {
        let pair = native_pty_system().openpty(size).unwrap();
        let original_modes = modes(&*pair.master);
        let child = pair.slave.spawn_command(shell(script)).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, deliveries) = mpsc::channel();
        thread::spawn(move || {
            let (mut bytes, mut free) = ([0; 512], Instant::now());
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                free = free.max(Instant::now()) + Duration::from_secs_f64(count as f64 / link.bytes_a_second);
                // The whole round trip is put on the way out, which the program cannot tell.
                let _ = sender.send((free + link.round_trip, bytes[..count].to_vec()));
            }
        });
        let writer = pair.master.take_writer().unwrap();
        let emulator = vt100::Parser::new(side(size.rows), side(size.cols), 0);
        Self {
            child,
            master: pair.master,
            writer,
            deliveries,
            held: None,
            closed: false,
            link,
            emulator,
            received: Vec::new(),
            last_delivery: Instant::now(),
            original_modes,
        }
    }

    /// Lets time pass, showing what arrives and answering its queries.
    pub fn pump(&mut self, time: Duration) -> &mut Self {
        let end = Instant::now() + time;
        while let Some((due, bytes)) = self.held.take().or_else(|| self.next_delivery(end)) {
            thread::sleep(due.min(end).saturating_duration_since(Instant::now()));
            if due > end {
                self.held = Some((due, bytes));
                break;
            }
            let from = self.received.len();
            self.received.extend(&bytes);
            self.emulator.process(&bytes);
            self.last_delivery = Instant::now();
            if self.link.replies {
                self.answer(from);
            }
        }
        thread::sleep(end.saturating_duration_since(Instant::now()));
        self
    }

    fn next_delivery(&mut self, end: Instant) -> Option<(Instant, Vec<u8>)> {
        let delivery = self.deliveries.recv_timeout(end.saturating_duration_since(Instant::now()));
        self.closed = delivery == Err(mpsc::RecvTimeoutError::Disconnected);
        delivery.ok()
    }

    /// Answers, in order, the queries that end after an offset.
    fn answer(&mut self, from: usize) {
        let mut answers: Vec<(usize, &str)> = Vec::new();
        for (query, answer) in
            STATUS.iter().skip(usize::from(!self.link.reports_cursor)).chain(self.link.answers)
        {
            let start = from.saturating_sub(query.len() - 1);
            answers.extend(
                memchr::memmem::find_iter(&self.received[start..], query).map(|at| (start + at, *answer)),
            );
        }
        answers.sort_unstable();
        let _ = self
            .writer
            .write_all(answers.into_iter().map(|(_, answer)| answer).collect::<String>().as_bytes());
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.writer.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Repeats a key 30 times a second.
    pub fn hold(&mut self, key: &str, seconds: u32) -> &mut Self {
        for _ in 0..30 * seconds {
            self.send(key).pump(Duration::from_millis(33));
        }
        self
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) -> &mut Self {
        let start = Instant::now();
        while !done(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what}:\n{}", self.text());
            self.pump(Duration::from_millis(2));
        }
        self
    }

    /// Waits for some words, and for the rest of their frame, whose cells come in any order.
    #[track_caller]
    pub fn shows(&mut self, words: &str) -> &mut Self {
        self.until(words, |terminal| terminal.text().contains(words) && !terminal.is_within_a_frame())
    }

    pub fn is_within_a_frame(&self) -> bool {
        let last = |mark: &[u8]| memchr::memmem::rfind(&self.received, mark);
        last(FRAME) > last(FRAME_END)
    }

    /// Presses Ctrl-L and waits for the new screen, by which time the viewer has taken all earlier input.
    #[track_caller]
    pub fn redraws(&mut self) -> &mut Self {
        let from = self.received.len();
        self.send("\x0c").until("a redraw", |terminal| {
            count(&terminal.received[from..], b"\x1b[2J") > 0 && !terminal.is_within_a_frame()
        })
    }

    /// Waits until nothing has come for a while. It is for measurements: a test waits for an event.
    pub fn settle(&mut self) -> &mut Self {
        let quiet = Duration::from_millis(400) + 2 * self.link.round_trip;
        self.pump(quiet).until("quiet", |terminal| terminal.last_delivery.elapsed() > quiet)
    }

    pub fn text(&self) -> String {
        self.emulator.screen().contents()
    }

    pub fn resize(&mut self, columns: u16, rows: u16) -> &mut Self {
        self.emulator.set_size(side(rows), side(columns));
        self.master.resize(size(columns, rows)).unwrap();
        self
    }

    pub fn pid(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    pub fn signal(&mut self, name: &str) -> &mut Self {
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &format!("kill -{name} {}", self.pid())])
                .status()
                .unwrap()
                .success()
        );
        self
    }

    #[track_caller]
    pub fn ends(&mut self) -> ExitStatus {
        self.until("the end", |terminal| terminal.closed).child.wait().unwrap()
    }

    pub fn is_restored(&self) -> bool {
        let screen = self.emulator.screen();
        let plain = !screen.alternate_screen()
            && !screen.hide_cursor()
            && !screen.bracketed_paste()
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None;
        plain && modes(&*self.master) == self.original_modes
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

fn modes(master: &dyn MasterPty) -> String {
    let modes = master.get_termios().unwrap();
    format!("{:?}", (modes.input_flags, modes.output_flags, modes.local_flags))
}
