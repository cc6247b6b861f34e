//! Getting bytes from the disk, with progress and within limits.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::budget::{Budget, Price};
use super::bytes::Bytes;
use super::error::Fault;
use super::limits::MAX_BYTES;
use crate::parallel;

/// Work is reported, and cancelling noticed, this many bytes at a time.
pub(super) const STEP: usize = 1 << 20;

/// Of a path that leads nowhere, up to so many of its last parts are tried beside the model.
const MOST_FOLDERS: usize = 4;

const EXTENSIONS: [&str; 15] = [
    "obj", "stl", "ply", "off", "gltf", "glb", "3mf", "dae", "drc", "las", "laz", "pcd", "xyz", "pts", "toml",
];

/// How far a load has got, shared with the thread that shows it, and how much more it may build.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
    pub(super) budget: Budget,
}

impl Progress {
    /// From 0 to 1.
    pub fn share(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Notes that more bytes have been read or parsed. It fails once the load is cancelled.
    pub(super) fn advance(&self, bytes: usize) -> Result<(), Fault> {
        self.done.fetch_add(bytes as u64, Relaxed);
        if self.is_cancelled() { Err(Fault::new("cancelled")) } else { Ok(()) }
    }
}

pub(super) fn check_size(bytes: u64) -> Result<(), Fault> {
    (bytes <= MAX_BYTES)
        .then_some(())
        .ok_or_else(|| Fault::new(format!("the file is over the limit of {} GiB", MAX_BYTES >> 30)))
}

/// A file's extension in lower case, not counting `.gz`.
pub(super) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_owned())
}

/// Reads what the user named, which may be a pipe.
///
/// Mapping the file would be a little quicker, but an editor that cut it short meanwhile would
/// kill the process.
pub(super) fn read(path: &Path, progress: &Progress) -> Result<Bytes, Fault> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(Fault::new("this is a folder; name a file in it, or open the folder in the viewer"));
    }
    check_size(metadata.len())?;
    // Each byte counts three times: when read, when parsed, and when built into a mesh.
    progress.total.fetch_add(3 * metadata.len(), Relaxed);
    let size = metadata.len() as usize;
    if !metadata.is_file() || size < STEP {
        let bytes = read_stream(File::open(path)?, progress)?;
        return pay(bytes.len(), path, progress).map(|()| bytes.into());
    }
    pay(size, path, progress)?;
    let mut bytes = Bytes::zeroed(size)?;
    let share = size.div_ceil(parallel::ways(size));
    let results = parallel::map(bytes.chunks_mut(share).enumerate(), |(index, part)| {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start((index * share) as u64))?;
        part.chunks_mut(STEP).try_for_each(|step| {
            file.read_exact(step)?;
            progress.advance(step.len())
        })
    });
    results.into_iter().collect::<Result<(), Fault>>().map(|()| bytes)
}

fn pay(size: usize, path: &Path, progress: &Progress) -> Result<(), Fault> {
    progress.budget.earn(size as u64, Some(path));
    progress.budget.spend(size as u64, Price::Byte, "bytes").map_err(Fault::new)
}

pub(super) fn read_stream(mut stream: impl Read, progress: &Progress) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    loop {
        match stream.by_ref().take(STEP as u64).read_to_end(&mut bytes)? {
            0 => return Ok(bytes),
            count => check_size(bytes.len() as u64).and_then(|()| progress.advance(count))?,
        }
    }
}

/// Finds a file that another refers to. It must be a regular file: a pipe or a device could hang.
pub(super) fn locate(name: &str, referrer: Option<&Path>) -> Result<PathBuf, Fault> {
    if name.contains("://") {
        return Err(Fault::new("URLs are not fetched"));
    }
    let guesses = guesses(name, referrer);
    let exact = guesses.iter().find(|guess| guess.exists()).cloned();
    let path =
        exact.or_else(|| guesses.iter().find_map(|guess| in_any_case(guess))).unwrap_or(guesses[0].clone());
    if fs::metadata(&path)?.is_file() { Ok(path) } else { Err(Fault::new("not a regular file")) }
}

/// Where a file that another refers to may be. Exporters write Windows paths, and paths on the
/// author's own machine, so less and less of the name's start is tried.
pub(super) fn guesses(name: &str, referrer: Option<&Path>) -> Vec<PathBuf> {
    let folder = referrer.and_then(Path::parent).unwrap_or(Path::new(""));
    let portable = name.replace('\\', "/");
    let tails = portable
        .rmatch_indices('/')
        .take(MOST_FOLDERS)
        .map(|(slash, _)| portable[slash..].trim_start_matches('/'));
    let tails: Vec<&str> = tails.collect();
    let mut guesses: Vec<PathBuf> = [name, &portable]
        .into_iter()
        .chain(tails.into_iter().rev())
        .map(|guess| folder.join(guess))
        .collect();
    guesses.dedup();
    guesses
}

/// The path that differs from this one only in the case of its letters, if there is one.
fn in_any_case(path: &Path) -> Option<PathBuf> {
    path.iter().try_fold(PathBuf::new(), |folder, name| {
        let (exact, wanted) = (folder.join(name), name.to_string_lossy().to_lowercase());
        if exact.exists() {
            return Some(exact);
        }
        let names = fs::read_dir(Path::new(".").join(&folder)).ok()?.flatten().map(|entry| entry.file_name());
        Some(folder.join(names.filter(|own| own.to_string_lossy().to_lowercase() == wanted).min()?))
    })
}

/// The scenes and models in a folder, by name.
pub(super) fn list(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let known = |path: &PathBuf| EXTENSIONS.contains(&extension(path).as_str());
    let entries =
        fs::read_dir(folder)?.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut files: Vec<PathBuf> =
        entries.map(|entry| entry.path()).filter(|path| known(path) && path.is_file()).collect();
    files.sort_by_cached_key(|path| path.to_string_lossy().to_lowercase());
    if files.is_empty() {
        return Err(Fault::new(format!("this folder has no files that end in {}", EXTENSIONS.join(", "))));
    }
    Ok(files)
}
