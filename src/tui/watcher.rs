//! Noticing that a loaded file has changed.
//!
//! A file has changed when its [`Stamp`] has. The stamps are polled, which works on any file system and
//! whatever becomes of the folders. The system's events only bring the next poll forward.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};
use std::{env, io, thread};

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::load::{Folders, Stamp};

/// The time between polls, at rest and at the least.
const POLL: Duration = Duration::from_secs(1);
const SHORTEST_POLL: Duration = Duration::from_millis(10);
/// How long a changed file must stay unchanged before it is read.
const QUIET: Duration = Duration::from_millis(80);
/// A file that never stays unchanged is read after this long, as soon as its writer has closed it.
const WAIT_IF_CLOSED: Duration = Duration::from_millis(300);
/// After this long it is read in any case.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

pub(super) type Stamps = BTreeMap<PathBuf, Stamp>;

/// A thread that watches files for as long as the program runs.
pub(super) struct Watcher(Sender<Notice>);

enum Notice {
    Watch { stamps: Stamps, keeps_others: bool },
    Event(Event),
}

impl Watcher {
    pub fn start(report: impl Fn() + Send + 'static) -> io::Result<Self> {
        let (sender, notices) = mpsc::channel();
        let for_events = sender.clone();
        thread::Builder::new().name("watcher".into()).spawn(move || run(&notices, &for_events, report))?;
        Ok(Self(sender))
    }

    /// Watches for these files to differ from their stamps. Unless it `keeps_others`, it forgets the rest.
    pub fn watch(&self, stamps: Stamps, keeps_others: bool) {
        let _ = self.0.send(Notice::Watch { stamps, keeps_others });
    }
}

fn run(notices: &Receiver<Notice>, for_events: &Sender<Notice>, report: impl Fn()) {
    let working_folder = env::current_dir();
    let mut files = Files::default();
    let mut _events: Option<RecommendedWatcher> = None;
    let mut wait = Duration::MAX;
    loop {
        let mut is_closed = false;
        for notice in notices.recv_timeout(wait).into_iter().chain(notices.try_iter()) {
            match notice {
                Notice::Watch { stamps, keeps_others } => {
                    files.set(stamps, keeps_others);
                    _events = subscribe(files.stamps.keys(), for_events.clone());
                }
                Notice::Event(event) if files.is_named_in(&event) => is_closed = ends_a_write(event.kind),
                Notice::Event(_) => {}
            }
        }
        // The working folder may itself have been made again, and relative paths are to lead to the new one.
        if let Ok(folder) = &working_folder {
            let _ = env::set_current_dir(folder);
        }
        let start = Instant::now();
        if files.poll(start, is_closed) {
            report();
        }
        // Thousands of files, or a slow network, are polled less often: at rest, for 1% of the time.
        let cost = start.elapsed();
        thread::sleep(SHORTEST_POLL.max(4 * cost));
        wait = match files.unreported {
            Some(_) => SHORTEST_POLL,
            None if files.stamps.is_empty() => Duration::MAX,
            None => POLL.max(100 * cost),
        };
    }
}

#[derive(Default)]
struct Files {
    stamps: Stamps,
    names: HashSet<OsString>,
    folders: Folders,
    /// The times of the first and the last of the changes that have yet to be reported.
    unreported: Option<[Instant; 2]>,
}

impl Files {
    fn set(&mut self, stamps: Stamps, keeps_others: bool) {
        if !keeps_others {
            self.stamps.clear();
        }
        self.stamps.extend(stamps);
        // A pipe cannot be read again.
        self.stamps.retain(|_, stamp| *stamp != Stamp::Other);
        self.names = self.stamps.keys().filter_map(|path| path.file_name()).map(OsString::from).collect();
        self.unreported = None;
    }

    fn is_named_in(&self, event: &Event) -> bool {
        event.paths.iter().filter_map(|path| path.file_name()).any(|name| self.names.contains(name))
    }

    /// Whether it is time to load again. The writer may just have `closed` a file.
    fn poll(&mut self, now: Instant, is_closed: bool) -> bool {
        for (path, stamp) in &mut self.stamps {
            let current = self.folders.stamp(path);
            if std::mem::replace(stamp, current) != current {
                self.unreported = Some([self.unreported.map_or(now, |[first, _]| first), now]);
            }
        }
        let longest = if is_closed { WAIT_IF_CLOSED } else { LONGEST_WAIT };
        self.unreported.take_if(|[first, last]| now - *last >= QUIET || now - *first >= longest).is_some()
    }
}

fn ends_a_write(kind: EventKind) -> bool {
    matches!(
        kind,
        EventKind::Access(AccessKind::Close(AccessMode::Write)) | EventKind::Modify(ModifyKind::Name(_))
    )
}

/// Asks for the events in the files' folders, since editors save by renaming a new file over the old.
/// A failure is no matter, because the polls go on.
fn subscribe<'a>(
    files: impl Iterator<Item = &'a PathBuf>,
    sender: Sender<Notice>,
) -> Option<RecommendedWatcher> {
    let both_ends = files.flat_map(|file| [std::path::absolute(file), file.canonicalize()]).flatten();
    let folders: BTreeSet<PathBuf> = both_ends.filter_map(|file| file.parent().map(Path::to_owned)).collect();
    folders.first()?;
    let forward = move |event: notify::Result<Event>| {
        // Our own reading of a file is an event too.
        if let Some(event) = event.ok().filter(|event| !event.kind.is_access() || ends_a_write(event.kind)) {
            let _ = sender.send(Notice::Event(event));
        }
    };
    let mut events = notify::recommended_watcher(forward).ok()?;
    for folder in folders.iter().filter_map(|folder| folder.ancestors().find(|folder| folder.is_dir())) {
        let _ = events.watch(folder, RecursiveMode::NonRecursive);
    }
    Some(events)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// The times, in milliseconds, at which it would load a file that grows at each of the `writes`.
    fn loads(writes: impl Fn(u64) -> bool, is_closed: bool) -> Vec<u64> {
        let folder = tempfile::tempdir().unwrap();
        let (path, start) = (folder.path().join("a.obj"), Instant::now());
        let mut files = Files::default();
        files.set([(path.clone(), Stamp::Missing)].into(), false);
        let mut poll = |&time: &u64| {
            if writes(time) {
                fs::write(&path, vec![b' '; time as usize]).unwrap();
            }
            files.poll(start + Duration::from_millis(time), is_closed && writes(time))
        };
        (0..2500).step_by(10).filter(&mut poll).collect()
    }

    #[test]
    fn a_burst_of_writes_is_one_load_once_it_is_over() {
        assert_eq!(loads(|time| [100, 150, 200].contains(&time), true), [280]);
        assert!(loads(|_| false, true).is_empty());
    }

    #[test]
    fn a_file_that_never_rests_is_loaded_all_the_same() {
        assert_eq!(loads(|time| time % 50 == 0, true), [300, 650, 1000, 1350, 1700, 2050, 2400]);
        assert_eq!(loads(|time| time % 50 == 0, false), [2000]);
    }
}
