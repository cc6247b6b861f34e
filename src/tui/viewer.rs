//! The state joined to the outside world: what each message and each effect comes to.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use crossterm::event::Event;

use super::action::{Action, Effect};
use super::interpret::interpret;
use super::loaded::Loaded;
use super::loader::Loader;
use super::message::Message;
use super::monitor::Presenter;
use super::state::State;
use crate::export::file;
use crate::load::text::printable;
use crate::load::{Input, LoadError};
use crate::picture::{CellTarget, Repertoire};
use crate::scene::SetupError;
use crate::settings::{Background, Settings};
use crate::terminal::{Capabilities, Display, Graphics, Link, Report, guard, listener};

/// How long a changed file must stay unchanged before it is read.
const SETTLE: Duration = Duration::from_millis(80);

/// How the viewer ended.
pub(crate) enum Ending {
    /// With something to print, perhaps.
    Quit(Option<String>),
    /// The only input could not be opened.
    BadInput(LoadError),
    BadFlags(SetupError),
}

pub(super) struct Viewer {
    pub state: State,
    /// The flags as given, for what they say about the terminal.
    pub flags: Settings,
    pub graphics: Graphics,
    pub terminal: Capabilities,
    pub loader: Loader,
    pub presenter: Presenter,
    pub link: Link,
    /// No frame is drawn before this, unless the terminal's answers have all come.
    pub held: Option<Instant>,
    pub dirty: bool,
    /// When the last frame was drawn, and the time that animations have reached.
    pub drawn: Instant,
    pub ticked: Instant,
    pub reload: Option<Instant>,
    pub ending: Option<Ending>,
}

impl Viewer {
    /// Other threads answer through the `sender`.
    pub fn new(
        inputs: Vec<Input>,
        flags: Settings,
        graphics: Graphics,
        link_speed: Option<f64>,
        sender: Sender<Message>,
    ) -> Result<Self, SetupError> {
        let terminal = Capabilities::current();
        let mut state = State::new(inputs, flags.clone(), screen(&terminal, &flags))?;
        let refused = terminal.environment.refuses_color(&flags).then_some(false);
        state.pixels.choice = graphics.protocol().map(|_| true).or(refused);
        Ok(Self {
            state,
            flags,
            graphics,
            link: Link::new(&terminal, link_speed),
            terminal,
            loader: Loader::new(sender),
            presenter: Presenter::default(),
            held: None,
            dirty: true,
            drawn: Instant::now(),
            ticked: Instant::now(),
            reload: None,
            ending: None,
        })
    }

    pub fn handle(&mut self, message: Message) -> io::Result<()> {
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
                self.link.note_input();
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
                self.presenter.display = Display::default();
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
    pub fn measure(&mut self) -> io::Result<()> {
        let questions = self.terminal.measure(self.graphics);
        if listener::HEARS_REPLIES && !questions.is_empty() {
            self.link.send(questions.to_vec())?;
        }
        self.presenter.display.forget();
        self.describe_screen();
        self.act(Action::Resize(self.state.screen.columns, self.state.screen.rows))
    }

    pub fn describe_screen(&mut self) {
        let given = self.flags.over(&self.state.scene().settings);
        let old = self.state.screen;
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

    pub fn perform(&mut self, effect: Effect) -> io::Result<()> {
        match effect {
            Effect::Load(index) => self.loader.start(index, &self.state.playlist.inputs[index]),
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
                self.ending = Some(Ending::Quit(self.state.exit_command.as_ref().map(ToString::to_string)))
            }
        }
        Ok(())
    }

    /// A failure ends the viewer only if it has nothing else to show.
    fn receive(&mut self, index: usize, outcome: Result<Arc<Loaded>, LoadError>) {
        let state = &mut self.state;
        let first = state.playlist.shown.is_none();
        let fatal = first && state.playlist.named <= 1;
        (state.playlist.loading, self.dirty) = (None, true);
        match outcome.map(|loaded| state.receive(index, loaded)) {
            Ok(Ok(())) => {}
            Ok(Err(error)) if first => self.ending = Some(Ending::BadFlags(error)),
            Err(error) if fatal => self.ending = Some(Ending::BadInput(error)),
            Ok(Err(error)) => state.playlist.failure = Some(error.to_string()),
            Err(error) => state.playlist.failure = Some(error.to_string()),
        }
        let mut files =
            if state.playlist.shown == Some(index) { state.scene().source.files.clone() } else { Vec::new() };
        if let Input::File(path) = &state.playlist.inputs[index] {
            files.push(path.clone());
        }
        let unwatched = self.loader.watch(&files).err();
        state.playlist.unwatched = unwatched
            .map(|error| printable(&format!("warning: changes to the file will not be noticed: {error}")));
        self.describe_screen();
    }
}

/// The screen that the viewer draws on. What is `given` counts for more than the terminal's word.
fn screen(terminal: &Capabilities, given: &Settings) -> CellTarget {
    let [columns, rows] = if terminal.size.cells == [0, 0] { [80, 24] } else { terminal.size.cells };
    let background = given.background.filter(|&background| background != Background::Auto);
    CellTarget {
        columns,
        rows,
        cell_aspect: given.cell_aspect.or(terminal.cell_aspect()).unwrap_or(2.0),
        colors: terminal.environment.colors(given),
        background: background.unwrap_or(terminal.background()),
        repertoire: if terminal.environment.has_unicode() { Repertoire::Unicode } else { Repertoire::Ascii },
    }
}
