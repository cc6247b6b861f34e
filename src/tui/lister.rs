//! Keeping the list of the user's files as the disk has them, on a thread of its own.
//!
//! The folders' own times of change are polled, which works on any file system. The whole tree is walked
//! again when one has changed, and now and then in any case.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use crate::load::Input;

/// The least time between polls, and between reports of a first walk that is still going on.
const POLL: Duration = Duration::from_millis(200);
/// The least time between walks while no folder has changed.
const WALK: Duration = Duration::from_secs(2);
/// A file is whole when it has been unchanged for this long, and nothing has it open for writing.
const QUIET: Duration = Duration::from_millis(400);
/// After this long, it is taken to be whole even so.
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// The viewer opens with what has been found in this time.
const FIRST_LOOK: Duration = Duration::from_millis(100);

pub(super) enum News {
    Listed(Vec<Input>),
    /// The file that was changed last, now that it is whole.
    Newest(Input),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Job {
    /// The files and the folders that the user has named.
    pub given: Vec<Input>,
    pub has_folders: bool,
    pub follows: bool,
}

pub(super) struct Lister(Sender<Job>);

impl Lister {
    pub fn start(report: impl Fn(News) + Send + 'static) -> io::Result<Self> {
        let (sender, jobs) = mpsc::channel();
        thread::Builder::new().name("lister".into()).spawn(move || run(&jobs, &report))?;
        Ok(Self(sender))
    }

    pub fn set(&self, job: Job) {
        let _ = self.0.send(job);
    }
}

/// The first files that an input stands for, without waiting for the rest of a large tree.
pub(super) fn first_look(input: &Input) -> Vec<Input> {
    let start = Instant::now();
    let batches =
        input.batches().enumerate().take_while(|(index, _)| *index == 0 || start.elapsed() < FIRST_LOOK);
    match (Vec::from_iter(batches.flat_map(|(_, (_, inputs))| inputs)), input) {
        (found, Input::File(folder)) if found.is_empty() => vec![Input::Awaited(folder.clone())],
        (found, _) => found,
    }
}

/// When an input's file was last changed.
pub(crate) fn modified(input: &Input) -> Option<SystemTime> {
    match input {
        Input::File(path) => path_modified(path),
        Input::Together(members) => members.iter().filter_map(modified).max(),
        _ => None,
    }
}

fn path_modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|metadata| metadata.modified()).ok()
}

fn run(jobs: &Receiver<Job>, report: &impl Fn(News)) {
    let Ok(mut job) = jobs.recv() else { return };
    let (mut listed, mut newest) = (None::<Vec<Input>>, Newest::default());
    loop {
        let start = Instant::now();
        let (inputs, folders) = walk(&job.given, |so_far| {
            if listed.is_none() {
                report(News::Listed(so_far.to_vec()));
            }
        });
        let next_walk = Instant::now() + WALK.max(100 * start.elapsed());
        if listed.as_ref() != Some(&inputs) {
            report(News::Listed(inputs.clone()));
        }
        let inputs = listed.insert(inputs);
        let mut candidate =
            if job.follows { inputs.iter().max_by_key(|input| modified(input)) } else { None };
        let mut wait = POLL.max(4 * start.elapsed());
        loop {
            if let Some(input) = candidate.take_if(|input| newest.is_whole(input, Instant::now())) {
                newest.report(input, report);
            }
            match jobs.recv_timeout(wait) {
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
                Ok(next) => {
                    newest = if job.follows { newest } else { Newest::default() };
                    job = next;
                    break;
                }
            }
            let start = Instant::now();
            if start >= next_walk || folders.iter().any(|(folder, time)| path_modified(folder) != *time) {
                break;
            }
            wait = POLL.max(50 * start.elapsed());
        }
    }
}

/// Every file, and each folder with its time of change. A long walk shows what it has `so_far` now and then.
fn walk(given: &[Input], so_far: impl Fn(&[Input])) -> (Vec<Input>, Vec<(PathBuf, Option<SystemTime>)>) {
    let (mut inputs, mut folders, mut shown) = (Vec::new(), Vec::new(), Instant::now());
    for (folder, found) in given.iter().flat_map(Input::batches) {
        inputs.extend(found);
        folders.push((folder.clone(), path_modified(&folder)));
        if shown.elapsed() > POLL + Duration::from_micros(10 * inputs.len() as u64) {
            so_far(&inputs);
            shown = Instant::now();
        }
    }
    (inputs, folders)
}

/// A file, with its size and its time of change.
type Version = (Input, Option<(u64, SystemTime)>);

#[derive(Default)]
struct Newest {
    /// The file that is being waited for, and since when it has been as it is.
    awaited: Option<(Version, Instant)>,
    reported: Option<Input>,
}

impl Newest {
    /// Another machine's clock may differ from ours, so a file has to be seen to stay the same.
    fn is_whole(&mut self, input: &Input, now: Instant) -> bool {
        let path = if let Input::File(path) = input { Some(path) } else { None };
        let size = path.and_then(|path| path.metadata().ok()).map_or(1, |metadata| metadata.len());
        let state = (input.clone(), modified(input).map(|time| (size, time)));
        self.awaited.take_if(|(known, _)| *known != state);
        let quiet = now - self.awaited.get_or_insert((state, now)).1;
        let is_known = self.reported.as_ref() == Some(input);
        is_known
            || (size > 0
                && quiet >= QUIET
                && (quiet >= LONGEST_PAUSE || !path.is_some_and(|it| is_being_written(it))))
    }

    fn report(&mut self, input: &Input, report: &impl Fn(News)) {
        if self.reported.replace(input.clone()).as_ref() != Some(input) {
            report(News::Newest(input.clone()));
        }
    }
}

/// Whether one of the user's processes has a file open for writing. Only Linux says.
fn is_being_written(path: &Path) -> bool {
    let Ok(path) = path.canonicalize() else { return false };
    let entries =
        |folder: PathBuf| std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    // A descriptor's link has the permissions that its file was opened with.
    let is_writable =
        |link: &Path| link.symlink_metadata().is_ok_and(|metadata| !metadata.permissions().readonly());
    let mut links = entries("/proc".into()).flat_map(|process| entries(process.join("fd")));
    links.any(|link| link.read_link().is_ok_and(|target| target == path) && is_writable(&link))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_is_whole_once_it_has_stayed_the_same_and_its_writer_has_closed_it() {
        let folder = tempfile::tempdir().unwrap();
        let (path, start) = (folder.path().join("a.obj"), Instant::now());
        let (mut file, mut newest) = (std::fs::File::create(&path).unwrap(), Newest::default());
        let mut is_whole =
            |seconds: u64| newest.is_whole(&Input::File(path.clone()), start + Duration::from_secs(seconds));
        assert!(!is_whole(0) && !is_whole(1));
        file.write_all(b"v 0 0 0\n").unwrap();
        assert!(!is_whole(2));
        assert_eq!(is_whole(3), !cfg!(target_os = "linux"));
        drop(file);
        assert!(is_whole(4));
    }
}
