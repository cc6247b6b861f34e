//! The real scheduler, presenter and pacer over simulated links, on a simulated clock.

use super::{advance, test_time};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{Session, device, emulator};
use crate::color::Rgb;
use crate::terminal::{Device, Graphics, Link};
use crate::testing::{one_in, quick_or_long};
use crate::tui::scheduler::Scheduler;
use crate::tui::state::Pixels;

/// One write to the terminal.
struct Sent {
    arrives: Instant,
    bytes: Vec<u8>,
}

impl Sent {
    fn has(&self, pattern: &str) -> bool {
        memchr::memmem::find(&self.bytes, pattern.as_bytes()).is_some()
    }

    fn has_image(&self) -> bool {
        self.has("\x1bP") || self.has("\x1b_Ga=T")
    }

    /// Whether it has an image of so many pixels. kitty is sent a PNG, whose header gives its size.
    fn has_image_of(&self, width: u32, height: u32) -> bool {
        let png =
            [&b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..], &width.to_be_bytes(), &height.to_be_bytes()].concat();
        self.has(&format!("\"1;1;{width};{height}")) || self.has(&STANDARD.encode(png))
    }
}

/// Like sshd, the link takes all that is written at once, and queues it.
struct Simulation {
    session: Session,
    scheduler: Scheduler,
    device: Option<Device>,
    bytes_a_second: f64,
    /// `None` if the terminal never replies.
    round_trip: Option<Duration>,
    queue_empty_at: Instant,
    replies: VecDeque<Instant>,
    sent: Vec<Sent>,
}

impl Simulation {
    /// Opens the viewer, and leaves it until it has nothing more to send.
    fn new(mut session: Session, graphics: Graphics, bytes_a_second: f64, round_trip: Option<f64>) -> Self {
        let device = graphics.protocol().map(|_| device(graphics, [10, 20]));
        session.state.pixels = Pixels { obstacle: None, choice: Some(device.is_some()) };
        let mut simulation = Self {
            session,
            scheduler: Scheduler::new(Link::new(None, None, test_time()), test_time),
            device,
            bytes_a_second,
            round_trip: round_trip.map(Duration::from_secs_f64),
            queue_empty_at: test_time(),
            replies: VecDeque::new(),
            sent: Vec::new(),
        };
        // The viewer's opening questions measure the bare round trip.
        simulation.send(b"\x1b[c".to_vec());
        simulation.wait(10_000);
        simulation
    }

    fn send(&mut self, mut bytes: Vec<u8>) {
        let queried = self.scheduler.link.outgoing(&mut bytes, test_time());
        let sending = Duration::from_secs_f64(bytes.len() as f64 / self.bytes_a_second);
        self.queue_empty_at = self.queue_empty_at.max(test_time()) + sending;
        if let (true, Some(round_trip)) = (queried, self.round_trip) {
            self.replies.push_back(self.queue_empty_at + round_trip);
        }
        self.sent
            .push(Sent { arrives: self.queue_empty_at + self.round_trip.unwrap_or_default() / 2, bytes });
    }

    fn wait(&mut self, milliseconds: u32) {
        for _ in 0..milliseconds {
            let now = test_time();
            while let Some(at) = self.replies.pop_front_if(|at| *at <= now) {
                self.scheduler.link.replied(at);
            }
            if self.scheduler.next_frame(&self.session.state, now).is_some_and(|at| at <= now) {
                let writes = self.scheduler.frame(&self.session.state, self.device, Rgb::BLACK);
                writes.into_iter().for_each(|bytes| self.send(bytes));
            }
            advance(Duration::from_millis(1));
        }
    }

    /// Holds an arrow for so many repeats, 30 to a second, and waits. Returns what was sent since the first,
    /// and how many seconds after the last it had all arrived.
    fn hold_an_arrow(&mut self, repeats: usize) -> (&[Sent], f64) {
        let before = self.sent.len();
        for _ in 0..repeats {
            self.session.keys("→");
            self.scheduler.dirty = true;
            self.wait(33);
        }
        let released = test_time();
        self.wait(10_000);
        assert_eq!(self.scheduler.next_frame(&self.session.state, test_time()), None);
        let last = self.sent.last().unwrap().arrives;
        (&self.sent[before..], last.saturating_duration_since(released).as_secs_f64())
    }
}

#[test]
fn a_slow_link_is_kept_busy_and_shows_the_last_key_within_a_second() {
    for round_trip in one_in(3, [0.4, 0.1, 0.001]) {
        let mut link =
            Simulation::new(Session::new("cubes", "", [160, 48]), Graphics::None, 16e3, Some(round_trip));
        let (frames, settling) = link.hold_an_arrow(90);
        let bytes: usize = frames.iter().map(|frame| frame.bytes.len()).sum();
        assert!(bytes > 2 * 16_000 && settling < 1.0, "{bytes} bytes, settled after {settling} s");

        let mut terminal = emulator(160, 48);
        link.sent.iter().for_each(|sent| terminal.process(&sent.bytes));
        let expected = Session::new("cubes", "", [160, 48]).keys(&"→".repeat(90)).screen();
        let shown: String =
            terminal.screen().rows(0, 160).map(|row| row.trim_end().to_owned() + "\n").collect();
        assert_eq!(shown, expected);
    }
}

#[test]
fn a_long_round_trip_does_not_lower_the_frame_rate() {
    let mut link = Simulation::new(Session::new("cubes", "", [80, 24]), Graphics::None, 1e7, Some(0.5));
    assert_eq!(link.hold_an_arrow(60).0.len(), 60);
}

#[test]
fn a_terminal_that_never_replies_gets_every_frame_and_is_asked_only_64_times() {
    let mut link = Simulation::new(Session::new("cubes", "", [80, 24]), Graphics::None, 1e7, None);
    assert_eq!(link.hold_an_arrow(90).0.len(), 90);
    assert_eq!(link.sent.iter().filter(|sent| sent.has("\x1b[6n")).count(), 64);
}

#[test]
fn on_100_kb_a_second_images_move_and_are_sharp_within_3_seconds_of_a_release() {
    let (size, presses) = quick_or_long(([42, 16], 20), ([120, 42], 60));
    for graphics in one_in(2, [Graphics::Kitty, Graphics::Sixel]) {
        let mut link = Simulation::new(Session::new("shapes", "panel=none", size), graphics, 1e5, Some(0.02));
        let cells = link.session.state.areas().image();
        let (frames, settling) = link.hold_an_arrow(presses);
        let images = frames.iter().filter(|frame| frame.has_image()).count();
        let is_sharp =
            frames.last().unwrap().has_image_of(10 * u32::from(cells.width), 20 * u32::from(cells.height));
        assert!(
            images >= presses / 10 && is_sharp && settling < 3.0,
            "{graphics:?}: {images} images, {settling} s"
        );
    }
}

#[test]
fn a_link_too_slow_for_pixels_moves_in_characters_and_rests_in_pixels() {
    let mut link =
        Simulation::new(Session::new("cubes", "panel=none", [100, 30]), Graphics::Sixel, 12e3, Some(0.02));
    assert!(link.sent.last().unwrap().has_image());
    let [moving @ .., resting] = link.hold_an_arrow(60).0 else { panic!("nothing was sent") };
    assert!(moving.len() >= 5 && !moving.iter().any(Sent::has_image) && resting.has_image());
}
