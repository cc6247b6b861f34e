//! Waiting for things to happen, and sending a frame when one is both needed and welcome.
//!
//! Everything arrives on one channel. All that is waiting is applied before anything is drawn, and
//! a frame is drawn only at the moment that it is sent, so none is ever stale or queued.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::action::{Action, Effect};
use super::draw::draw;
use super::interpret::interpret;
use super::loader::Loader;
use super::message::Message;
use super::state::{Loaded, State};
use crate::export::file;
use crate::load::text::printable;
use crate::load::{Input, LoadError};
use crate::picture::{Composer, Medium, Repertoire};
use crate::scene::SetupError;
use crate::settings::{Background, ColorDepth, Settings};
use crate::terminal::guard::{self, BACKGROUND_QUERY, Guard, STATUS_QUERY};
use crate::terminal::pacing::Pacer;
use crate::terminal::wire::Wire;
use crate::terminal::{self, Environment, Report, listener};

/// A first load that is quicker than this never shows its progress, and fails on the plain screen.
const QUICK_LOAD: Duration = Duration::from_millis(150);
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
    environment: Environment,
    /// What the terminal has said of itself.
    cell_aspect: Option<f64>,
    background: Option<Background>,
    loader: Loader,
    composer: Composer,
    buffer: Buffer,
    wire: Wire,
    pacer: Pacer,
    dirty: bool,
    /// When the last frame was drawn, and the time that animations have reached.
    drawn: Instant,
    ticked: Instant,
    reload: Option<Instant>,
    ending: Option<Ending>,
}

pub(crate) fn run(inputs: Vec<Input>, flags: Settings) -> io::Result<Ending> {
    let (sender, receiver) = mpsc::channel();
    let environment = Environment::current();
    let (size, cell_aspect) = terminal::measure();
    // A terminal that has never been given a size, such as a serial line, says 0×0.
    let screen = medium(&environment, &flags, if size == [0, 0] { [80, 24] } else { size }, cell_aspect);
    let state = match State::new(inputs, flags.clone(), screen) {
        Ok(state) => state,
        Err(error) => return Ok(Ending::BadFlags(error)),
    };
    let mut viewer = Viewer {
        state,
        flags,
        environment: environment.clone(),
        cell_aspect,
        background: None,
        loader: Loader::new(sender.clone()),
        composer: Composer::default(),
        buffer: Buffer::default(),
        wire: Wire::default(),
        pacer: Pacer::default(),
        dirty: true,
        drawn: Instant::now(),
        ticked: Instant::now(),
        reload: None,
        ending: None,
    };
    let first = viewer.state.load(viewer.state.wanted);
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
        // Sent on its own, the first query measures the bare round trip.
        let unknown = viewer.flags.background.unwrap_or_default() == Background::Auto
            && screen.colors != ColorDepth::None;
        let question =
            if unknown && environment.can_be_asked_its_background() { BACKGROUND_QUERY } else { b"" };
        viewer.send(question.to_vec())?;
    }
    viewer.run(&receiver)
}

impl Viewer {
    fn run(&mut self, receiver: &Receiver<Message>) -> io::Result<Ending> {
        loop {
            let now = Instant::now();
            if self.reload.take_if(|at| *at <= now).is_some() {
                self.loader.start(self.state.wanted, &self.state.inputs[self.state.wanted]);
            }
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
            _ if self.dirty => now,
            state if state.is_animating() => self.drawn + ANIMATION_GAP,
            state => state.loading.as_ref().map(|_| self.drawn + PROGRESS_GAP)?,
        };
        Some(wanted.max(self.pacer.next_frame(now)))
    }

    fn frame(&mut self, now: Instant) -> io::Result<()> {
        self.state.update(Action::Tick(now.saturating_duration_since(self.ticked).as_secs_f64()));
        self.state.loading.iter_mut().for_each(|loading| loading.share = self.loader.share());
        (self.dirty, self.drawn, self.ticked) = (false, now, now);
        self.buffer.resize(Rect::new(0, 0, self.state.screen.columns, self.state.screen.rows));
        self.buffer.reset();
        draw(&self.state, &mut self.composer, &mut self.buffer);
        let bytes = self.wire.frame(&self.buffer);
        if bytes.is_empty() {
            return Ok(());
        }
        self.pacer.drew(now);
        self.send(bytes)
    }

    fn send(&mut self, mut bytes: Vec<u8>) -> io::Result<()> {
        if listener::HEARS_REPLIES && self.pacer.wants_query() {
            bytes.extend(STATUS_QUERY);
            self.pacer.queried(Instant::now(), bytes.len());
        }
        guard::send(&bytes)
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
            Report::Event(event) => {
                interpret(&event, &self.state.mode).map_or(Ok(()), |action| self.act(action))?
            }
            Report::Reply(at) => self.pacer.replied(at),
            Report::Background(background) => {
                self.background = Some(background);
                self.describe_screen();
            }
            Report::Resized => self.measure()?,
            Report::Stop => {
                guard::leave();
                listener::stop();
            }
            Report::Continued => {
                guard::enter(self.state.mouse)?;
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
        let ([columns, rows], cell_aspect) = terminal::measure();
        self.cell_aspect = cell_aspect;
        self.describe_screen();
        self.wire.forget();
        self.act(Action::Resize(columns, rows))
    }

    /// Flags count for most, then the scene's settings, the terminal's word and the environment.
    fn describe_screen(&mut self) {
        let mut given = self.flags.over(&self.state.scene().settings);
        given.background =
            given.background.filter(|&background| background != Background::Auto).or(self.background);
        let size = [self.state.screen.columns, self.state.screen.rows];
        (self.state.screen, self.dirty) = (medium(&self.environment, &given, size, self.cell_aspect), true);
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
            Effect::Load(index) => self.loader.start(index, &self.state.inputs[index]),
            Effect::CancelLoad => self.loader.cancel(),
            Effect::Save { path, text, if_exists } => {
                let outcome = file::write(&path, if_exists, |out| out.write_all(text.as_bytes()));
                self.state.saved(path, outcome);
            }
            Effect::Mouse(on) => guard::set_mouse(on)?,
            Effect::Redraw => self.wire.forget(),
            Effect::Suspend if listener::has_job_control() => {
                guard::leave();
                listener::signal_job_to_stop();
            }
            Effect::Suspend => self.state.message = Some("there is no shell to suspend to".into()),
            Effect::Quit => self.ending = Some(Ending::Quit(self.state.farewell.take())),
        }
        Ok(())
    }

    /// A failure ends the viewer only if it has nothing else to show.
    fn receive(&mut self, index: usize, outcome: Result<Arc<Loaded>, LoadError>) {
        let state = &mut self.state;
        let first = state.shown.is_none();
        let fatal = first && state.named <= 1;
        (state.loading, self.dirty) = (None, true);
        match outcome.map(|loaded| state.receive(index, loaded)) {
            Ok(Ok(())) => {}
            Ok(Err(error)) if first => self.ending = Some(Ending::BadFlags(error)),
            Err(error) if fatal => self.ending = Some(Ending::BadInput(error)),
            Ok(Err(error)) => state.failure = Some(error.to_string()),
            Err(error) => state.failure = Some(error.to_string()),
        }
        let mut files =
            if state.shown == Some(index) { state.scene().source.files.clone() } else { Vec::new() };
        if let Input::File(path) = &state.inputs[index] {
            files.push(path.clone());
        }
        let unwatched = self.loader.watch(&files).err();
        state.unwatched = unwatched
            .map(|error| printable(&format!("warning: changes to the file will not be noticed: {error}")));
        self.describe_screen();
    }
}

/// The screen that the viewer draws on.
fn medium(
    environment: &Environment,
    given: &Settings,
    [columns, rows]: [u16; 2],
    cell_aspect: Option<f64>,
) -> Medium {
    Medium {
        columns,
        rows,
        cell_aspect: given.cell_aspect.or(cell_aspect).unwrap_or(2.0),
        colors: environment.colors(given),
        background: given
            .background
            .filter(|&background| background != Background::Auto)
            .unwrap_or(environment.background()),
        repertoire: if environment.has_unicode() { Repertoire::Unicode } else { Repertoire::Ascii },
    }
}
