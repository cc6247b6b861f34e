//! Waiting for things to happen, and sending a frame when one is both needed and welcome.
//!
//! Everything arrives on one channel. All that is waiting is applied before anything is drawn, and
//! a frame is drawn only at the moment that it is sent, so none is ever stale or queued.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use crossterm::event::Event;

use super::action::{Action, Effect};
use super::interpret::interpret;
use super::loaded::Loaded;
use super::loader::Loader;
use super::message::Message;
use super::monitor::{Monitor, Outlet};
use super::state::State;
use crate::export::file;
use crate::load::text::printable;
use crate::load::{Input, LoadError};
use crate::picture::{Medium, Repertoire};
use crate::scene::SetupError;
use crate::settings::{Background, ColorDepth, Settings};
use crate::terminal::guard::{self, Guard};
use crate::terminal::{Abilities, Display, Graphics, Link, Report, Size, listener};

/// A first load that is quicker than this never shows its progress, and fails on the plain screen.
const QUICK_LOAD: Duration = Duration::from_millis(150);
/// How long a model's first frame waits to hear whether it can be in pixels. It is too short to
/// notice, and saves a terminal on this machine from a flash of characters.
const ANSWER_WAIT: Duration = Duration::from_millis(50);
/// The time between the two writes of a frame that has two.
const MOMENT: Duration = Duration::from_millis(30);
/// How long a changed file must stay unchanged before it is read.
const SETTLE: Duration = Duration::from_millis(80);
/// The time between frames of an animation, and between updates of progress.
const ANIMATION_GAP: Duration = Duration::from_millis(33);
const PROGRESS_GAP: Duration = Duration::from_millis(100);

/// How the viewer ended.
pub(crate) enum Ending {
    /// With something to print, perhaps.
    Quit(Option<String>),
    /// The only input could not be opened.
    BadInput(LoadError),
    BadFlags(SetupError),
}

struct Viewer {
    state: State,
    /// The flags as given, for what they say about the terminal.
    flags: Settings,
    graphics: Graphics,
    terminal: Abilities,
    loader: Loader,
    monitor: Monitor,
    link: Link,
    /// No frame is drawn before this, unless the terminal's answers have all come.
    held: Option<Instant>,
    dirty: bool,
    /// When the last frame was drawn, and the time that animations have reached.
    drawn: Instant,
    ticked: Instant,
    reload: Option<Instant>,
    ending: Option<Ending>,
}

/// `link_speed` is the most bytes to send in a second.
pub(crate) fn run(
    inputs: Vec<Input>,
    flags: Settings,
    graphics: Graphics,
    link_speed: Option<f64>,
) -> io::Result<Ending> {
    let (sender, receiver) = mpsc::channel();
    let terminal = Abilities::current();
    let mut state = match State::new(inputs, flags.clone(), screen(&terminal, &flags)) {
        Ok(state) => state,
        Err(error) => return Ok(Ending::BadFlags(error)),
    };
    let refused = terminal.environment.refuses_color(&flags).then_some(false);
    state.pixels.choice = graphics.protocol().map(|_| true).or(refused);
    let mut viewer = Viewer {
        state,
        flags,
        graphics,
        link: Link::new(&terminal, link_speed),
        terminal,
        loader: Loader::new(sender.clone()),
        monitor: Monitor::default(),
        held: None,
        dirty: true,
        drawn: Instant::now(),
        ticked: Instant::now(),
        reload: None,
        ending: None,
    };
    let first = viewer.state.load(viewer.state.shelf.wanted);
    viewer.perform(first)?;
    receiver.recv_timeout(QUICK_LOAD).into_iter().try_for_each(|message| viewer.handle(message))?;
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
        self.link.attend();
        self.link.send(self.terminal.questions(self.graphics, background))
    }

    fn run(&mut self, receiver: &Receiver<Message>) -> io::Result<Ending> {
        loop {
            let now = Instant::now();
            if self.reload.take_if(|at| *at <= now).is_some() {
                self.loader.start(self.state.shelf.wanted, &self.state.shelf.inputs[self.state.shelf.wanted]);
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
            state => state.shelf.loading.as_ref().map(|_| self.drawn + PROGRESS_GAP),
        };
        let pacer = self.link.pacer();
        let sharp = self.monitor.rest.map(|at| at.max(pacer.next_large_frame(now)));
        wanted.map(|at| at.max(pacer.next_frame(now))).into_iter().chain(sharp).min()
    }

    fn frame(&mut self, now: Instant) -> io::Result<()> {
        self.state.update(Action::Tick(now.saturating_duration_since(self.ticked).as_secs_f64()));
        self.state.shelf.loading.iter_mut().for_each(|loading| loading.share = self.loader.share());
        (self.dirty, self.drawn, self.ticked, self.state.ration) = (false, now, now, self.link.ration());
        let outlet = Outlet {
            device: self.terminal.device(self.graphics).ok(),
            paper: self.terminal.paper(self.state.screen.background),
            speed: self.link.pacer().speed(),
            free: self.link.pacer().next_large_frame(now) <= now,
        };
        let writes = self.monitor.frame(&self.state, outlet, now);
        guard::part_with(&self.monitor.display.parting());
        for (index, bytes) in (0..).zip(writes) {
            std::thread::sleep(MOMENT * index);
            self.link.drew(now);
            self.link.send(bytes)?;
        }
        Ok(())
    }

    fn handle(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Terminal(report) => return self.hear(report),
            Message::Loaded { progress, .. } if progress.is_cancelled() => {}
            Message::Loaded { index, outcome, .. } => self.receive(index, outcome),
            Message::Prepared => self.dirty = true,
            Message::FileChanged => self.reload = Some(Instant::now() + SETTLE),
        }
        Ok(())
    }

    fn hear(&mut self, report: Report) -> io::Result<()> {
        match report {
            // tmux may have redrawn the pane, which wipes an image.
            Report::Event(Event::FocusGained) => self.measure()?,
            Report::Event(event) => {
                self.link.attend();
                interpret(&event, &self.state.mode).into_iter().try_for_each(|action| self.act(action))?
            }
            Report::Reply(at) => self.link.replied(at),
            Report::Answer(answer) => {
                self.terminal.learn(answer);
                self.describe_screen();
            }
            Report::Resized => self.measure()?,
            Report::Stop => {
                guard::leave();
                listener::stop();
            }
            Report::Continued => {
                guard::enter()?;
                guard::open_screen(!self.state.pointer.released)?;
                self.monitor.display = Display::default();
                self.measure()?;
            }
            Report::Terminate(signal) => {
                guard::leave();
                listener::die(signal);
            }
        }
        Ok(())
    }

    /// Takes the terminal's size afresh. Whatever it did to its contents meanwhile is wiped.
    fn measure(&mut self) -> io::Result<()> {
        let questions = self.terminal.measure(self.graphics);
        if listener::HEARS_REPLIES && !questions.is_empty() {
            self.link.send(questions.to_vec())?;
        }
        self.monitor.display.forget();
        self.describe_screen();
        self.act(Action::Resize(self.state.screen.columns, self.state.screen.rows))
    }

    fn describe_screen(&mut self) {
        let (given, old) = (self.flags.over(&self.state.scene().settings), self.state.screen);
        (self.state.screen, self.dirty) = (screen(&self.terminal, &given), true);
        self.state.offer_pixels(self.terminal.device(self.graphics).err());
        if self.state.screen.cell_aspect != old.cell_aspect {
            self.state.refit();
        }
    }

    fn act(&mut self, action: Action) -> io::Result<()> {
        if !self.state.is_animating() {
            self.ticked = Instant::now();
        }
        self.dirty = true;
        self.state.update(action).map_or(Ok(()), |effect| self.perform(effect))
    }

    fn perform(&mut self, effect: Effect) -> io::Result<()> {
        match effect {
            Effect::Load(index) => self.loader.start(index, &self.state.shelf.inputs[index]),
            Effect::CancelLoad => self.loader.cancel(),
            Effect::Save { path, text, if_exists } => {
                let outcome = file::write(&path, if_exists, |out| out.write_all(text.as_bytes()));
                self.state.saved(path, outcome);
            }
            Effect::Mouse(on) => guard::set_mouse(on)?,
            Effect::Redraw => self.measure()?,
            Effect::Suspend if listener::has_job_control() => {
                guard::leave();
                listener::signal_job_to_stop();
            }
            Effect::Suspend => self.state.message = Some("there is no shell to suspend to".into()),
            Effect::Quit => {
                self.ending = Some(Ending::Quit(self.state.farewell.as_ref().map(ToString::to_string)))
            }
        }
        Ok(())
    }

    /// A failure ends the viewer only if it has nothing else to show.
    fn receive(&mut self, index: usize, outcome: Result<Arc<Loaded>, LoadError>) {
        let state = &mut self.state;
        let first = state.shelf.shown.is_none();
        let fatal = first && state.shelf.named <= 1;
        (state.shelf.loading, self.dirty) = (None, true);
        match outcome.map(|loaded| state.receive(index, loaded)) {
            Ok(Ok(())) => {}
            Ok(Err(error)) if first => self.ending = Some(Ending::BadFlags(error)),
            Err(error) if fatal => self.ending = Some(Ending::BadInput(error)),
            Ok(Err(error)) => state.shelf.failure = Some(error.to_string()),
            Err(error) => state.shelf.failure = Some(error.to_string()),
        }
        let mut files =
            if state.shelf.shown == Some(index) { state.scene().source.files.clone() } else { Vec::new() };
        if let Input::File(path) = &state.shelf.inputs[index] {
            files.push(path.clone());
        }
        let unwatched = self.loader.watch(&files).err();
        state.shelf.unwatched = unwatched
            .map(|error| printable(&format!("warning: changes to the file will not be noticed: {error}")));
        self.describe_screen();
    }
}

/// The screen that the viewer draws on. What is `given` counts for more than the terminal's word.
fn screen(terminal: &Abilities, given: &Settings) -> Medium {
    let [columns, rows] = if terminal.size.cells == [0, 0] { [80, 24] } else { terminal.size.cells };
    let background = given.background.filter(|&background| background != Background::Auto);
    Medium {
        columns,
        rows,
        cell_aspect: given.cell_aspect.or(terminal.cell_aspect()).unwrap_or(2.0),
        colors: terminal.environment.colors(given),
        background: background.unwrap_or(terminal.background()),
        repertoire: if terminal.environment.has_unicode() { Repertoire::Unicode } else { Repertoire::Ascii },
    }
}
