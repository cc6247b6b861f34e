//! Loading and preparing scenes on other threads, and noticing when a loaded file changes.

use std::collections::HashMap;
use std::fs::Metadata;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Weak};

use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use super::{Loaded, background, commands};
use crate::load::{Input, LoadError, Progress};
use crate::scene::Scene;
use crate::terminal::Report;

/// Loads an input, and checks what only the viewer can: that the commands that its lesson names exist.
pub(crate) fn load(input: &Input, progress: &Progress) -> Result<Scene, LoadError> {
    let scene = input.load(progress)?;
    let file = if let Input::File(path) = input { path.to_string_lossy().into_owned() } else { input.name() };
    commands::check_lesson(&scene.lesson).map_err(|cause| LoadError::new(&file, &cause))?;
    Ok(scene)
}

pub(super) struct Loader {
    sender: Sender<Message>,
    /// The load under way. Any that it replaced has been cancelled.
    progress: Option<Arc<Progress>>,
    preparing: Weak<Loaded>,
    watcher: Option<(Vec<PathBuf>, RecommendedWatcher)>,
}

impl Loader {
    pub fn new(sender: Sender<Message>) -> Self {
        Self { sender, progress: None, preparing: Weak::new(), watcher: None }
    }

    /// Starts to load an input. The outcome arrives as a message.
    pub fn start(&mut self, index: usize, input: &Input) {
        self.cancel();
        let progress = Arc::clone(self.progress.insert(Arc::default()));
        let (sender, input_copy) = (self.sender.clone(), input.clone());
        let load = move || {
            let outcome = load(&input_copy, &progress).map(Loaded::new);
            // If the viewer has quit, nobody is waiting.
            let _ = sender.send(Message::Loaded { index, outcome, progress });
        };
        match input {
            // A built-in scene loads in less time than a thread takes to start.
            Input::Builtin(_) => load(),
            _ => drop(background::start(load)),
        }
    }

    /// Prepares the scene on screen, unless that is done or one is being prepared. A message says when.
    pub fn prepare(&mut self, loaded: &Arc<Loaded>) {
        let busy = self.preparing.upgrade().is_some_and(|other| !other.is_prepared());
        if !loaded.is_prepared() && !busy {
            self.preparing = Arc::downgrade(loaded);
            let (sender, loaded) = (self.sender.clone(), Arc::clone(loaded));
            background::start(move || {
                loaded.prepare();
                let _ = sender.send(Message::Prepared);
            });
        }
    }

    /// Starts to look up the sizes of some inputs' files. They arrive as a message.
    pub fn read_sizes(&self, inputs: Vec<Input>) {
        let sender = self.sender.clone();
        std::thread::spawn(move || {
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

    /// How far the load under way has got, from 0 to 1.
    pub fn share(&self) -> f64 {
        self.progress.as_ref().map_or(0.0, |progress| progress.share())
    }

    /// Watches these files, and no others.
    ///
    /// Editors save by renaming a new file over the old, so it is the folders that are watched.
    pub fn watch(&mut self, files: &[PathBuf]) -> notify::Result<()> {
        let in_real_folder = |file: &PathBuf| {
            let file = std::path::absolute(file).ok()?;
            Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?))
        };
        let lasting = files.iter().filter(|file| file.is_file() || !file.exists());
        let mut files: Vec<PathBuf> =
            lasting.flat_map(|file| [in_real_folder(file), file.canonicalize().ok()]).flatten().collect();
        files.sort();
        files.dedup();
        if self.watcher.as_ref().is_some_and(|(watched, _)| *watched == files) {
            return Ok(());
        }
        self.watcher = None;
        if files.is_empty() {
            return Ok(());
        }
        let (sender, wanted) = (self.sender.clone(), files.clone());
        let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Our own reading of the file is an event too.
            let writes = |kind: EventKind| {
                !kind.is_access() || kind == EventKind::Access(AccessKind::Close(AccessMode::Write))
            };
            let Ok(event) = event else { return };
            if writes(event.kind) && event.paths.iter().any(|path| wanted.contains(path)) {
                let _ = sender.send(Message::FileChanged);
            }
        })?;
        for folder in files.iter().filter_map(|file| file.parent()) {
            watcher.watch(folder, RecursiveMode::NonRecursive)?;
        }
        self.watcher = Some((files, watcher));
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
