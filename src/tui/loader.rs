//! Loading and preparing scenes on other threads.

use std::collections::HashMap;
use std::fs::Metadata;
use std::io;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Weak};

use super::lister::{Job, Lister, News};
use super::playlist::Playlist;
use super::versions::Versions;
use super::watcher::Watcher;
use super::{Loaded, background};
use crate::load::{self, Input, LoadError, Progress, Purpose, Reading};
use crate::scene::Scene;
use crate::terminal::Report;

/// A scene with no more triangles than this has its seams from its first frame, unless they are hard to find.
const INTERSECTED_BEFORE_SHOWN: usize = 20_000;
/// This many of a film's frames are read before it starts.
const SURVEYED: usize = 6;

pub(super) struct Loader {
    sender: Sender<Message>,
    /// The load under way. Any that it replaced has been cancelled.
    progress: Option<Arc<Progress>>,
    preparing: Weak<Loaded>,
    watcher: Option<Watcher>,
    versions: Arc<Versions>,
    /// What is being listed, once there is anything to list.
    lister: Option<(Lister, Job)>,
}

impl Loader {
    pub fn new(sender: Sender<Message>) -> Self {
        Self {
            sender,
            progress: None,
            preparing: Weak::new(),
            watcher: None,
            versions: Arc::default(),
            lister: None,
        }
    }

    /// Starts to load an input, and to do what is requested with it. The outcome arrives as a message.
    pub fn start(&mut self, playlist: &Playlist, index: usize, reading: Reading) {
        self.cancel();
        let (input, request) = (&playlist.inputs[index], playlist.request.clone());
        let series = playlist.player.as_ref().and_then(|player| player.series.clone());
        let progress = Arc::clone(self.progress.insert(Progress::new(reading).into()));
        let (sender, input_copy) = (self.sender.clone(), input.clone());
        // A built-in scene loads in less time than a thread takes to start.
        let is_quick = matches!(input, Input::Builtin(_)) && request.is_none();
        let versions = Arc::clone(&self.versions);
        let load = move || {
            let outcome = versions.load(&input_copy, request.as_ref(), &progress);
            let outcome = outcome.map(|scene| Loaded::new(Scene { series, ..scene }));
            outcome.iter().for_each(|loaded| loaded.scene.try_intersections(INTERSECTED_BEFORE_SHOWN));
            // If the viewer has quit, nobody is waiting.
            let _ = sender.send(Message::Loaded { outcome, progress });
        };
        if is_quick { load() } else { drop(background::start(load)) }
    }

    /// Starts to read a few of a film's frames. They arrive as one scene, in a message.
    pub fn survey(&self, frames: Vec<Input>, reading: Reading) {
        let (sender, reading) = (self.sender.clone(), Reading { purpose: Purpose::Picture, ..reading });
        background::start(move || {
            let load = |input: &Input| input.load(&Progress::new(reading.clone())).ok();
            let _ = sender.send(Message::Surveyed(load::survey(&frames, SURVEYED, load).into()));
        });
    }

    /// Starts to read a frame of a film, which is part of a `series`. It arrives as a message.
    pub fn read_ahead(&self, input: Input, reading: Reading, series: Option<Arc<Scene>>) {
        let sender = self.sender.clone();
        background::start(move || {
            let scene = input.load(&Progress::new(reading)).map_err(|error| error.to_string());
            let _ = sender
                .send(Message::ReadAhead(input, scene.map(|scene| Loaded::new(Scene { series, ..scene }))));
        });
    }

    /// Starts to list the folders of a job, unless that is under way. Without a thread, the list only stays
    /// as it is.
    pub fn list(&mut self, job: &Job) {
        if self.lister.is_none() && (job.follows || job.has_folders) {
            let sender = self.sender.clone();
            let lister = Lister::start(move |news| drop(sender.send(Message::Folders(news))));
            self.lister = lister.ok().map(|lister| (lister, Job::default()));
        }
        if let Some((lister, known)) = self.lister.as_mut().filter(|(_, known)| known != job) {
            known.clone_from(job);
            lister.set(job.clone());
        }
    }

    /// Prepares the scene on screen and finds its seams, unless that is done or is being done for another.
    /// A message follows each.
    pub fn prepare(&mut self, loaded: &Arc<Loaded>) {
        let busy = self.preparing.upgrade().is_some_and(|other| !other.is_complete());
        if !loaded.is_complete() && !busy {
            self.preparing = Arc::downgrade(loaded);
            let (sender, loaded) = (self.sender.clone(), Arc::clone(loaded));
            background::start(move || {
                if !loaded.is_prepared() {
                    loaded.prepare();
                    let _ = sender.send(Message::Prepared);
                }
                loaded.scene.settle_intersections();
                let _ = sender.send(Message::Prepared);
            });
        }
    }

    /// Starts to look up the sizes of some inputs' files. They arrive as a message.
    pub fn read_sizes(&self, inputs: Vec<Input>) {
        let sender = self.sender.clone();
        background::start(move || {
            let with_size = |input: Input| {
                let Input::File(path) = input else { return None };
                let metadata = path.metadata().ok().filter(Metadata::is_file)?;
                Some((path, metadata.len()))
            };
            let _ = sender.send(Message::Sizes(inputs.into_iter().filter_map(with_size).collect()));
        });
    }

    pub fn cancel(&mut self) {
        if let Some(progress) = self.progress.take() {
            progress.cancel();
        }
    }

    /// What the load under way is doing, and how far that has got, from 0 to 1.
    pub fn status(&self) -> Option<(&'static str, f64)> {
        self.progress.as_ref().map(|progress| (progress.activity(), progress.share()))
    }

    pub fn is_loading(&self) -> bool {
        self.progress.is_some()
    }

    /// Ends the load under way, and watches the files that it depended on. A reload that has failed may not
    /// have reached them all, so it `keeps_others`.
    pub fn finish(&mut self, keeps_others: bool) -> io::Result<()> {
        let stamps = self.progress.take().map(|progress| progress.dependencies.stamps()).unwrap_or_default();
        if self.watcher.is_none() && !stamps.is_empty() {
            let sender = self.sender.clone();
            self.watcher = Some(Watcher::start(move || drop(sender.send(Message::FileChanged)))?);
        }
        if let Some(watcher) = &self.watcher {
            watcher.watch(stamps, keeps_others);
        }
        Ok(())
    }
}

/// What other threads tell the event loop.
pub(super) enum Message {
    Terminal(Report),
    /// The outcome of loading the input that is wanted.
    Loaded {
        outcome: Result<Arc<Loaded>, LoadError>,
        progress: Arc<Progress>,
    },
    Surveyed(Arc<Scene>),
    ReadAhead(Input, Result<Arc<Loaded>, String>),
    Folders(News),
    Prepared,
    Sizes(HashMap<PathBuf, u64>),
    FileChanged,
}
