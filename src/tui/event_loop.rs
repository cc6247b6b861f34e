//! The event loop: waiting for messages, carrying out effects, and sending frames.
//!
//! Everything arrives on one channel, and all that is waiting is applied before anything is drawn.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use crossterm::event::Event;

use super::action::{Action, Effect};
use super::interpret::interpret;
use super::lister::{self, Job};
use super::loader::{Loader, Message};
use super::paths::Listing;
use super::playlist::{Loading, Player};
use super::scheduler::Scheduler;
use super::update::series;
use super::{Loaded, State, search, update};
use crate::analysis::request::Request;
use crate::color::Background;
use crate::export::file;
use crate::load::text::printable;
use crate::load::{Input, LoadError};
use crate::picture::{CellTarget, Repertoire};
use crate::scene::Scene;
use crate::settings::{ColorDepth, Settings};
use crate::setup::SetupError;
use crate::terminal::guard::{self, Guard};
use crate::terminal::{Capabilities, Display, Graphics, Link, Report, Size, clipboard, listener};

/// A first load that is quicker than this never shows its progress, and fails on the plain screen.
const QUICK_LOAD: Duration = Duration::from_millis(150);
/// How long a model's first frame waits to hear whether it can be in pixels. It is too short to
/// notice, and saves a terminal on this machine from a flash of characters.
const ANSWER_WAIT: Duration = Duration::from_millis(50);
/// The time between the two writes of a frame that has two.
const MOMENT: Duration = Duration::from_millis(30);

/// Below this many bytes a second, a glide would be only a few frames, and they would hold up the step's own.
const SLOW_LINK: f64 = 64_000.0;

/// What the viewer opens with.
pub(crate) struct Opening {
    /// They may be folders.
    pub inputs: Vec<Input>,
    pub request: Option<Request>,
    pub flags: Settings,
    pub follows: bool,
    pub plays: bool,
}

/// How the viewer ended.
pub(crate) enum Ending {
    /// With something to print, perhaps, and the scene that was on screen.
    Quit(Option<String>, Box<Scene>),
    /// The only input could not be opened.
    BadInput(LoadError),
    BadFlags(SetupError),
}

/// The state, with the terminal and the loader that it is connected to.
struct Viewer {
    state: State,

    graphics: Graphics,
    terminal: Capabilities,
    loader: Loader,
    scheduler: Scheduler,
    /// The time that animations have reached.
    ticked: Instant,
    ending: Option<Ending>,
}

/// `link_speed` is the most bytes to send in a second.
pub(crate) fn run(
    Opening { inputs: given, request, flags, follows, plays }: Opening,
    graphics: Graphics,
    link_speed: Option<f64>,
) -> io::Result<Ending> {
    let has_folders = given.iter().any(Input::is_collection);
    let inputs = match &given[0] {
        Input::File(folder) if follows && has_folders => vec![Input::Awaited(folder.clone())],
        _ => given.iter().flat_map(lister::first_look).collect(),
    };
    let (sender, receiver) = mpsc::channel();
    let mut viewer = match Viewer::new(inputs, flags, graphics, link_speed, sender.clone()) {
        Ok(viewer) => viewer,
        Err(error) => return Ok(Ending::BadFlags(error)),
    };
    let playlist = &mut viewer.state.playlist;
    playlist.request = request;
    playlist.sources =
        Job { given: if playlist.named > 0 { given } else { Vec::new() }, has_folders, follows };
    playlist.player = plays.then(Player::default);
    let wanted = viewer.state.playlist.wanted;
    let first = update::start_loading(&mut viewer.state, wanted);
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
    /// Other threads answer through the `sender`.
    fn new(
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
        let scheduler =
            Scheduler::new(Link::new(terminal.multiplexer, link_speed, Instant::now()), Instant::now);
        let loader = Loader::new(sender);
        let ticked = Instant::now();
        Ok(Self { state, graphics, scheduler, terminal, loader, ticked, ending: None })
    }

    /// Asks the terminal what it can do. No frame is ahead of the queries, so they also time the round trip.
    fn ask(&mut self) -> io::Result<()> {
        let unknown = self.state.screen_flags.background.unwrap_or_default() == Background::Auto;
        let background = unknown && self.state.screen.colors != ColorDepth::None;
        let waits =
            self.terminal.is_worth_asking(self.graphics) && self.state.wants_pixels(self.state.scene());
        self.scheduler.held_until = (waits && !self.terminal.complete).then(|| Instant::now() + ANSWER_WAIT);
        let colors = self.terminal.may_have_more_colors(&self.state.screen_flags);
        self.send(self.terminal.questions(self.graphics, background, colors))
    }

    fn send(&mut self, mut bytes: Vec<u8>) -> io::Result<()> {
        let queried = self.scheduler.link.outgoing(&mut bytes, Instant::now());
        guard::send(&bytes, queried)
    }

    fn run(&mut self, receiver: &Receiver<Message>) -> io::Result<Ending> {
        loop {
            let now = Instant::now();
            self.loader.list(&self.state.playlist.sources);
            if !self.state.playlist.is_playing() {
                self.loader.prepare(&self.state.loaded);
            }
            if self.scheduler.next_frame(&self.state, now).is_some_and(|at| at <= now) {
                self.frame(now)?;
            }
            series::next_read(&mut self.state).map_or(Ok(()), |effect| self.perform(effect))?;
            let first = match self.scheduler.next_frame(&self.state, Instant::now()) {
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

    fn frame(&mut self, now: Instant) -> io::Result<()> {
        let seconds = now.saturating_duration_since(self.ticked).as_secs_f64();
        update::apply(&mut self.state, Action::Tick(seconds));
        if let (Some(loading), Some((activity, share))) =
            (&mut self.state.playlist.loading, self.loader.status())
        {
            *loading = Loading { activity, share, ..*loading };
        }
        self.state.rate_limit = self.scheduler.link.rate_limit();
        self.ticked = now;
        let paper = self.terminal.paper(self.state.screen.background);
        let writes = self.scheduler.frame(&self.state, self.terminal.device(self.graphics).ok(), paper);
        guard::send_on_exit(&self.scheduler.presenter.display.cleanup());
        for (index, bytes) in (0..).zip(writes) {
            std::thread::sleep(MOMENT * index);
            self.send(bytes)?;
        }
        Ok(())
    }

    fn handle(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Terminal(report) => return self.take_report(report),
            Message::Loaded { progress, .. } if progress.is_cancelled() => {}
            Message::Loaded { outcome, .. } => self.receive(self.state.playlist.wanted, outcome),
            Message::Surveyed(scene) => {
                series::surveyed(&mut self.state, scene);
                self.ticked = Instant::now();
                self.scheduler.dirty = true;
            }
            Message::ReadAhead(input, outcome) => series::read_ahead(&mut self.state, input, outcome),
            Message::Folders(news) => {
                self.scheduler.dirty = true;
                series::take_news(&mut self.state, news).map_or(Ok(()), |effect| self.perform(effect))?;
            }
            Message::Prepared => self.scheduler.dirty = true,
            Message::Sizes(sizes) => {
                self.state.playlist.sizes = Arc::new(sizes);
                update::refill(&mut self.state);
                self.scheduler.dirty = true;
            }
            // To start again could be never to finish. The change is noticed anew when the load is over.
            Message::FileChanged if self.loader.is_loading() => {}
            Message::FileChanged => {
                // A conversion or an analysis may be slow, so it shows its progress.
                let index = self.state.playlist.wanted;
                if self.state.playlist.request.is_some() || !self.state.scene().source.conversions.is_empty()
                {
                    self.state.playlist.loading = Some(Loading { index, activity: "loading", share: 0.0 });
                }
                self.perform(Effect::Load(index))?;
            }
        }
        Ok(())
    }

    fn take_report(&mut self, report: Report) -> io::Result<()> {
        match report {
            // tmux may have redrawn the pane, which wipes an image.
            Report::Event(Event::FocusGained) => self.measure()?,
            Report::Event(event) => {
                self.scheduler.link.note_input(Instant::now());
                interpret(&event, &self.state).map_or(Ok(()), |action| self.act(action))?
            }
            Report::Reply(at) => self.scheduler.link.replied(at),
            Report::Answer(answer) => {
                self.terminal.learn(answer);
                if self.terminal.complete {
                    self.scheduler.held_until = None;
                }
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
                self.scheduler.presenter.display = Display::default();
                self.measure()?;
            }
            Report::Terminate(signal) => {
                guard::leave();
                listener::die(signal);
            }
        }
        Ok(())
    }

    /// Reads the terminal's size again, and redraws the whole screen.
    fn measure(&mut self) -> io::Result<()> {
        let questions = self.terminal.measure(self.graphics);
        if listener::HEARS_REPLIES && !questions.is_empty() {
            self.send(questions.to_vec())?;
        }
        self.scheduler.presenter.display.forget();
        self.describe_screen();
        self.act(Action::Resize(self.state.screen.columns, self.state.screen.rows))
    }

    fn describe_screen(&mut self) {
        let given = self.state.screen_flags.over(&self.state.scene().settings);
        let old = self.state.screen;
        self.scheduler.dirty = true;
        let obstacle = self.terminal.device(self.graphics).err();
        update::set_screen(&mut self.state, screen(&self.terminal, &given), obstacle);
        if self.state.screen.cell_aspect != old.cell_aspect {
            update::refit(&mut self.state);
        }
    }

    fn act(&mut self, action: Action) -> io::Result<()> {
        if !self.state.is_animating() {
            self.ticked = Instant::now();
        }
        self.scheduler.dirty = true;
        self.state.lesson.is_link_slow =
            self.scheduler.link.pacer().speed().is_some_and(|speed| speed < SLOW_LINK);
        let screen_flags = self.state.screen_flags.clone();
        let effect = update::apply(&mut self.state, action);
        if self.state.screen_flags != screen_flags {
            self.describe_screen();
        }
        self.list_folder();
        effect.map_or(Ok(()), |effect| self.perform(effect))
    }

    /// Reads the folder in which the palette is completing a path, unless that has been done.
    fn list_folder(&mut self) {
        let wanted = search::wanted_folder(&self.state);
        if wanted.as_ref() != self.state.listing.as_ref().map(|listing| &listing.folder) {
            self.state.listing = wanted.map(Listing::read);
            if self.state.listing.is_some() {
                update::refill(&mut self.state);
            }
        }
    }

    fn perform(&mut self, effect: Effect) -> io::Result<()> {
        let State { playlist, setup, .. } = &self.state;
        let reading = |index: usize| playlist.reading(index, setup.color_by.name());
        match effect {
            Effect::Load(index) => self.loader.start(playlist, index, reading(index)),
            Effect::Survey => self.loader.survey(playlist.inputs[..playlist.named].to_vec(), reading(0)),
            Effect::ReadAhead(index) => {
                let series = playlist.player.as_ref().and_then(|player| player.series.clone());
                self.loader.read_ahead(playlist.inputs[index].clone(), reading(index), series)
            }
            Effect::CancelLoad => self.loader.cancel(),
            Effect::Open(path) => {
                let inputs = Input::on_disk_or_built_in(&path)
                    .map(|given| (given.clone(), lister::first_look(&given)));
                if let Some(effect) = update::opened(&mut self.state, inputs) {
                    self.perform(effect)?;
                }
            }
            Effect::ReadSizes => self.loader.read_sizes(self.state.playlist.inputs.clone()),
            Effect::Save { path, bytes, if_exists } => {
                let outcome = file::refuse_input(&path, update::files_to_keep(&self.state, &path))
                    .and_then(|()| file::write(&path, if_exists, |out| out.write_all(&bytes)));
                update::saved(&mut self.state, path, bytes, outcome);
            }
            Effect::Copy(text) => self.send(clipboard::request(&text, self.terminal.multiplexer))?,
            Effect::Mouse(on) => guard::set_mouse(on)?,
            Effect::Redraw => self.measure()?,
            Effect::Suspend if listener::has_job_control() => {
                guard::leave();
                listener::signal_job_to_stop();
            }
            Effect::Suspend => self.state.message = Some("there is no shell to suspend to".into()),
            Effect::Quit => {
                let command = self.state.exit_command.as_ref().map(ToString::to_string);
                self.ending = Some(Ending::Quit(command, self.state.scene().clone().into()));
            }
        }
        Ok(())
    }

    /// A failure ends the viewer only if it has nothing else to show.
    fn receive(&mut self, index: usize, outcome: Result<Arc<Loaded>, LoadError>) {
        self.ticked = Instant::now();
        let state = &mut self.state;
        let first = state.playlist.shown.is_none();
        let fatal = first && state.playlist.named <= 1 && !state.playlist.sources.has_folders;
        state.playlist.loading = None;
        match outcome.map(|loaded| update::receive(state, index, loaded)) {
            Ok(Ok(())) => {}
            Ok(Err(error)) if first => self.ending = Some(Ending::BadFlags(error)),
            Err(error) if fatal => self.ending = Some(Ending::BadInput(error)),
            Ok(Err(error)) => update::fail(state, error.to_string()),
            Err(error) => update::fail(state, error.to_string()),
        }
        let has_reload_failed = state.playlist.failure.is_some() && state.playlist.shown == Some(index);
        let unwatched = self.loader.finish(has_reload_failed).err();
        state.playlist.unwatched = unwatched
            .map(|error| printable(&format!("warning: changes to the file will not be noticed: {error}")));
        self.describe_screen();
    }
}

/// The screen that the viewer draws on. Settings that are `given` override what the terminal reports.
fn screen(terminal: &Capabilities, given: &Settings) -> CellTarget {
    let [columns, rows] = if terminal.size.cells == [0, 0] { [80, 24] } else { terminal.size.cells };
    let background = given.background.filter(|&background| background != Background::Auto);
    CellTarget {
        columns,
        rows,
        cell_aspect: given.cell_aspect.or(terminal.cell_aspect()).unwrap_or(2.0),
        colors: terminal.colors(given),
        background: background.unwrap_or(terminal.background()),
        repertoire: if terminal.environment.has_unicode() { Repertoire::Unicode } else { Repertoire::Ascii },
    }
}
