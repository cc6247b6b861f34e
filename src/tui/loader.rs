//! Loading and preparing scenes on other threads.

use std::collections::HashMap;
use std::fs::Metadata;
use std::io;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Weak};

use super::versions::Versions;
use super::watcher::Watcher;
use super::{Loaded, background};
use crate::analysis::request::Request;
use crate::load::{Input, LoadError, Progress};
use crate::terminal::Report;

/// A scene with no more triangles than this has its seams from its first frame, unless they are hard to find.
const INTERSECTED_BEFORE_SHOWN: usize = 20_000;

pub(super) struct Loader {
    sender: Sender<Message>,
    /// The load under way. Any that it replaced has been cancelled.
    progress: Option<Arc<Progress>>,
    preparing: Weak<Loaded>,
    watcher: Option<Watcher>,
    versions: Arc<Versions>,
}

impl Loader {
    pub fn new(sender: Sender<Message>) -> Self {
        Self { sender, progress: None, preparing: Weak::new(), watcher: None, versions: Arc::default() }
    }

    /// Starts to load an input, and to do what is requested with it. The outcome arrives as a message.
    pub fn start(&mut self, index: usize, input: &Input, request: Option<Request>) {
        self.cancel();
        let progress = Arc::clone(self.progress.insert(Arc::default()));
        let (sender, input_copy) = (self.sender.clone(), input.clone());
        // A built-in scene loads in less time than a thread takes to start.
        let is_quick = matches!(input, Input::Builtin(_)) && request.is_none();
        let versions = Arc::clone(&self.versions);
        let load = move || {
            let outcome = versions.load(&input_copy, request.as_ref(), &progress).map(Loaded::new);
            outcome.iter().for_each(|loaded| loaded.scene.try_intersections(INTERSECTED_BEFORE_SHOWN));
            // If the viewer has quit, nobody is waiting.
            let _ = sender.send(Message::Loaded { index, outcome, progress });
        };
        if is_quick { load() } else { drop(background::start(load)) }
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
    Loaded { index: usize, outcome: Result<Arc<Loaded>, LoadError>, progress: Arc<Progress> },
    Prepared,
    Sizes(HashMap<PathBuf, u64>),
    FileChanged,
}
