//! The files that a load depends on: finding those that another file names, and recording what each was like.
//!
//! The record is kept even if the load fails, and has the places where a missing file was looked for. Loading
//! again can give another result only once one of its [`Stamp`]s has changed.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use super::error::Fault;
use super::file;

/// Enough of a file's metadata to tell that it has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stamp {
    Missing,
    File(Version),
    /// A folder, a pipe or a device.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Version {
    length: u64,
    modified: Option<SystemTime>,
    /// The inode and the time of its last change. They tell of a new file that was given the old one's date.
    #[cfg(unix)]
    inode: (u64, i64, i64),
}

impl Version {
    fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: (metadata.ino(), metadata.ctime(), metadata.ctime_nsec()),
        }
    }
}

/// Finds files in any letter case. Each folder is listed once, and again only if it has changed.
#[derive(Debug, Default)]
pub(crate) struct Folders(HashMap<PathBuf, Listing>);

#[derive(Debug)]
struct Listing {
    version: Version,
    by_lower_case: HashMap<String, OsString>,
}

impl Folders {
    /// The stamp of the file at a path, or at one that differs only in the case of its letters.
    pub fn stamp(&mut self, path: &Path) -> Stamp {
        let Some(path) = self.find(path) else { return Stamp::Missing };
        match fs::metadata(&path) {
            // A network file system answers from its cache, unless the file is opened.
            Ok(cached) if cached.is_file() => {
                Stamp::File(Version::of(&File::open(path).and_then(|file| file.metadata()).unwrap_or(cached)))
            }
            Ok(_) => Stamp::Other,
            Err(_) => Stamp::Missing,
        }
    }

    fn find(&mut self, path: &Path) -> Option<PathBuf> {
        if path.exists() {
            return Some(path.to_owned());
        }
        path.iter().try_fold(PathBuf::new(), |folder, name| {
            let exact = folder.join(name);
            if exact.exists() {
                return Some(exact);
            }
            let listing = self.list(Path::new(".").join(&folder))?;
            Some(folder.join(listing.by_lower_case.get(&name.to_string_lossy().to_lowercase())?))
        })
    }

    fn list(&mut self, folder: PathBuf) -> Option<&Listing> {
        let version = Version::of(&fs::metadata(&folder).ok()?);
        if self.0.get(&folder).is_none_or(|listing| listing.version != version) {
            let mut names =
                Vec::from_iter(fs::read_dir(&folder).ok()?.flatten().map(|entry| entry.file_name()));
            // Of two names that differ only in case, the first in order is inserted last, and so wins.
            names.sort_unstable_by(|a, b| b.cmp(a));
            let keyed = names.into_iter().map(|name| (name.to_string_lossy().to_lowercase(), name));
            self.0.insert(folder.clone(), Listing { version, by_lower_case: keyed.collect() });
        }
        self.0.get(&folder)
    }
}

/// Clones add to the same record.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dependencies(Arc<Mutex<Record>>);

#[derive(Debug, Default)]
struct Record {
    /// Each is taken before its file is read, so that no later change can be missed.
    stamps: BTreeMap<PathBuf, Stamp>,
    unread: Vec<PathBuf>,
    folders: Folders,
}

impl Dependencies {
    fn record(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes that a file is about to be read or looked for.
    pub(super) fn add(&self, path: &Path) {
        let Record { stamps, folders, .. } = &mut *self.record();
        stamps.entry(path.to_owned()).or_insert_with(|| folders.stamp(path));
    }

    /// Notes a file that is referred to but not read, such as a photograph.
    pub(super) fn add_unread(&self, path: PathBuf) {
        self.record().unread.push(path);
    }

    /// Records a file that is referred to by name but not read, such as a normal map.
    pub(super) fn mention(&self, name: &str, referrer: Option<&Path>) {
        if let Some(path) = self.find(&file::guesses(name, referrer)) {
            self.add_unread(path);
        }
    }

    /// Finds a file that another refers to. It must be a regular file: a pipe or a device could hang.
    pub(super) fn locate(&self, name: &str, referrer: Option<&Path>) -> Result<PathBuf, Fault> {
        if name.contains("://") {
            return Err(Fault::new("URLs are not fetched"));
        }
        let guesses = file::guesses(name, referrer);
        let tried = guesses.iter().position(|guess| guess.exists()).map_or(guesses.len(), |found| found + 1);
        guesses[..tried].iter().for_each(|guess| self.add(guess));
        let path = self.find(&guesses).unwrap_or(guesses[0].clone());
        self.add(&path);
        if fs::metadata(&path)?.is_file() { Ok(path) } else { Err(Fault::new("not a regular file")) }
    }

    /// The first guess that exists, or else the first that does in another letter case.
    fn find(&self, guesses: &[PathBuf]) -> Option<PathBuf> {
        let exact = guesses.iter().find(|guess| guess.exists()).cloned();
        exact.or_else(|| guesses.iter().find_map(|guess| self.record().folders.find(guess)))
    }

    /// The files that were read or looked for, as they were then.
    pub fn stamps(&self) -> BTreeMap<PathBuf, Stamp> {
        self.record().stamps.clone()
    }

    /// Every file that was read or referred to.
    pub(super) fn files(&self) -> Arc<[PathBuf]> {
        let record = self.record();
        let read = record.stamps.iter().filter(|(_, stamp)| **stamp != Stamp::Missing);
        read.map(|(path, _)| path).chain(&record.unread).cloned().collect()
    }
}
