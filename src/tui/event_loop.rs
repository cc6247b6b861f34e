//! Waiting for things to happen, and sending a frame when one is both needed and welcome.
//!
//! Everything arrives on one channel. All that is waiting is applied before anything is drawn, and
//! a frame is drawn only at the moment that it is sent, so none is ever stale or queued.

use std::io;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::action::Action;
use super::message::Message;
use super::monitor::Outlet;
use super::viewer::{Ending, Viewer};
use crate::load::Input;
use crate::settings::{Background, ColorDepth, Settings};
use crate::terminal::guard::{self, Guard};
use crate::terminal::{Graphics, Report, Size, listener};

/// A first load that is quicker than this never shows its progress, and fails on the plain screen.
const QUICK_LOAD: Duration = Duration::from_millis(150);
/// How long a model's first frame waits to hear whether it can be in pixels. It is too short to
/// notice, and saves a terminal on this machine from a flash of characters.
const ANSWER_WAIT: Duration = Duration::from_millis(50);
/// The time between the two writes of a frame that has two.
const MOMENT: Duration = Duration::from_millis(30);
/// The time between frames of an animation, and between updates of progress.
const ANIMATION_GAP: Duration = Duration::from_millis(33);
const PROGRESS_GAP: Duration = Duration::from_millis(100);

/// `link_speed` is the most bytes to send in a second.
pub(crate) fn run(
    inputs: Vec<Input>,
    flags: Settings,
    graphics: Graphics,
    link_speed: Option<f64>,
) -> io::Result<Ending> {
    let (sender, receiver) = mpsc::channel();
    let mut viewer = match Viewer::new(inputs, flags, graphics, link_speed, sender.clone()) {
        Ok(viewer) => viewer,
        Err(error) => return Ok(Ending::BadFlags(error)),
    };
    let first = viewer.state.load(viewer.state.playlist.wanted);
    viewer.perform(first)?;
    if let Ok(message) = receiver.recv_timeout(QUICK_LOAD) {
        viewer.handle(message)?;
    }
    if let Some(ending) = viewer.ending {
        return Ok(ending);
    }

    let forward = move |report: Report| drop(sender.send(Message::Terminal(report)));
    listener::catch_signals(forward.clone())?;
    let _guard = Guard::new()?;
    listener::listen(forward)?;
    if listener::HEARS_REPLIES {
        viewer.ask()?;
    }
    // Only now, because tmux passes nothing on from a pane that it has yet to redraw.
    guard::open_screen(true)?;
    // A new window may have been given its size before anything was there to hear of it.
    if Size::current() != viewer.terminal.size {
        viewer.measure()?;
    }
    viewer.describe_screen();
    viewer.run(&receiver)
}

impl Viewer {
    /// Sent before any frame, the questions also measure the bare round trip.
    fn ask(&mut self) -> io::Result<()> {
        let unknown = self.flags.background.unwrap_or_default() == Background::Auto;
        let background = unknown && self.state.screen.colors != ColorDepth::None;
        let waits =
            self.terminal.is_worth_asking(self.graphics) && self.state.wants_pixels(self.state.scene());
        self.held = waits.then(|| Instant::now() + ANSWER_WAIT);
        self.link.note_input();
        self.link.send(self.terminal.questions(self.graphics, background))
    }

    fn run(&mut self, receiver: &Receiver<Message>) -> io::Result<Ending> {
        loop {
            let now = Instant::now();
            if self.reload.take_if(|at| *at <= now).is_some() {
                self.loader.start(
                    self.state.playlist.wanted,
                    &self.state.playlist.inputs[self.state.playlist.wanted],
                );
            }
            self.loader.prepare(&self.state.loaded);
            if self.next_frame(now).is_some_and(|at| at <= now) {
                self.frame(now)?;
            }
            let first = match [self.next_frame(Instant::now()), self.reload].into_iter().flatten().min() {
                Some(at) => receiver.recv_timeout(at.saturating_duration_since(Instant::now())).ok(),
                None => receiver.recv().ok(),
            };
            for message in first.into_iter().chain(receiver.try_iter()) {
                self.handle(message)?;
                if let Some(ending) = self.ending.take() {
                    return Ok(ending);
                }
            }
        }
    }

    /// When to draw next, or `None` if nothing is going to change by itself.
    fn next_frame(&self, now: Instant) -> Option<Instant> {
        let wanted = match &self.state {
            _ if self.dirty => Some(self.held.filter(|_| !self.terminal.complete).unwrap_or(now)),
            state if state.is_animating() => Some(self.drawn + ANIMATION_GAP),
            state => state.playlist.loading.as_ref().map(|_| self.drawn + PROGRESS_GAP),
        };
        let pacer = self.link.pacer();
        let sharp = self.presenter.rest.map(|at| at.max(pacer.next_large_frame(now)));
        wanted.map(|at| at.max(pacer.next_frame(now))).into_iter().chain(sharp).min()
    }

    fn frame(&mut self, now: Instant) -> io::Result<()> {
        self.state.update(Action::Tick(now.saturating_duration_since(self.ticked).as_secs_f64()));
        if let Some(loading) = &mut self.state.playlist.loading {
            loading.share = self.loader.share();
        }
        self.state.rate_limit = self.link.rate_limit();
        (self.dirty, self.drawn, self.ticked) = (false, now, now);
        let outlet = Outlet {
            device: self.terminal.device(self.graphics).ok(),
            paper: self.terminal.paper(self.state.screen.background),
            speed: self.link.pacer().speed(),
            free: self.link.pacer().next_large_frame(now) <= now,
        };
        let writes = self.presenter.frame(&self.state, outlet, now);
        guard::send_on_exit(&self.presenter.display.cleanup());
        for (index, bytes) in (0..).zip(writes) {
            std::thread::sleep(MOMENT * index);
            self.link.drew(now);
            self.link.send(bytes)?;
        }
        Ok(())
    }
}
