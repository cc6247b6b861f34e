//! Running another program so that it cannot outlive us, hang us or touch the terminal.
//!
//! No signal handler runs when we are killed outright. So the program is started by a *supervisor*, which is
//! a second copy of clipspace. That waits on a pipe from us, and when the pipe closes for any reason, it
//! kills the program with all of its children and removes their folder.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{self, Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use tempfile::TempDir;

use crate::load::error::Fault;
use crate::load::progress::Progress;

/// The time limit in seconds, unless the variable gives another.
const LIMIT: f64 = 300.0;
const LIMIT_VARIABLE: &str = "CLIPSPACE_CONVERTER_SECONDS";
/// It is set for a supervisor, whose arguments are the command to run.
const SUPERVISOR: &str = "CLIPSPACE_SUPERVISOR";
const PREFIX: &str = "clipspace-";
const POLL: Duration = Duration::from_millis(5);
/// This many bytes of what a program prints are read.
const MOST_PRINTED: u64 = 1 << 20;

/// A temporary folder that only the user can read.
pub(super) fn private_folder() -> io::Result<TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix(PREFIX).tempdir()
}

/// The first of some programs that is on the path. Relative entries are passed over, because they would find
/// a program that has come in a folder of models.
pub(super) fn find(names: &[&str]) -> Option<PathBuf> {
    let folders =
        Vec::from_iter(env::split_paths(&env::var_os("PATH")?).filter(|folder| folder.is_absolute()));
    let places = |name: &&str| {
        Vec::from_iter(folders.iter().map(|it| it.join(format!("{name}{}", env::consts::EXE_SUFFIX))))
    };
    names.iter().flat_map(places).find(|path| path.is_file())
}

/// Runs a program in a `folder`, and returns its exit code and what it printed.
pub(super) fn run(
    program: &Path,
    arguments: &[OsString],
    folder: &Path,
    progress: &Progress,
) -> Result<(i32, String), Fault> {
    let log = File::create(folder.join("log"))?;
    // On Linux this name holds even if our own file has been replaced since we started.
    let this_program = if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { env::current_exe()? };
    let libraries = env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
    let libraries = env::split_paths(&libraries).filter(|it| it.is_absolute()).chain([folder.to_owned()]);
    let mut supervisor = Command::new(this_program)
        .arg(program)
        .args(arguments)
        .current_dir(folder)
        .env(SUPERVISOR, "1")
        .env("LD_LIBRARY_PATH", env::join_paths(libraries).map_err(Fault::new)?)
        .stdin(Stdio::piped())
        .stdout(log.try_clone()?)
        .stderr(log)
        .spawn()?;
    let code = wait(&mut supervisor, progress);
    // Waiting closes the pipe first.
    supervisor.wait()?;
    let mut printed = Vec::new();
    let code = code?;
    File::open(folder.join("log"))?.take(MOST_PRINTED).read_to_end(&mut printed)?;
    Ok((code, String::from_utf8_lossy(&printed).into_owned()))
}

fn wait(supervisor: &mut Child, progress: &Progress) -> Result<i32, Fault> {
    let limit = env::var(LIMIT_VARIABLE).ok().and_then(|text| text.trim().parse().ok()).unwrap_or(LIMIT);
    let start = Instant::now();
    loop {
        if let Some(status) = supervisor.try_wait()? {
            return Ok(status.code().unwrap_or(1));
        }
        progress.advance(0)?;
        if start.elapsed().as_secs_f64() > limit {
            return Err(Fault::new(format!(
                "it was stopped after {limit} s; set {LIMIT_VARIABLE} to allow more"
            )));
        }
        thread::sleep(POLL);
    }
}

/// If this process was started as a supervisor, it does that and never returns.
pub(crate) fn supervise_if_asked() {
    if env::var_os(SUPERVISOR).is_some() {
        process::exit(supervise().unwrap_or_else(|error| {
            eprintln!("ERROR: it could not be started: {error}");
            1
        }));
    }
}

fn supervise() -> io::Result<i32> {
    let mut words = env::args_os().skip(1);
    let mut command = Command::new(words.next().ok_or(io::ErrorKind::InvalidInput)?);
    command.args(words).env_remove(SUPERVISOR).stdin(Stdio::null());
    #[cfg(unix)]
    {
        // A new session has no terminal, and the keys that signal our parent do not reach it.
        rustix::process::setsid()?;
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
    }
    let pipe = thread::Builder::new().spawn(|| io::copy(&mut io::stdin(), &mut io::sink()))?;
    let mut child = command.spawn()?;
    let mut status = None;
    while status.is_none() && !pipe.is_finished() {
        thread::sleep(POLL);
        status = child.try_wait()?;
    }
    #[cfg(unix)]
    let _ = rustix::process::kill_process_group(
        rustix::process::Pid::from_child(&child),
        rustix::process::Signal::KILL,
    );
    let _ = child.kill().and_then(|()| child.wait());
    let folder = env::current_dir()?;
    if pipe.is_finished() && folder.file_name().is_some_and(|name| name.to_string_lossy().starts_with(PREFIX))
    {
        fs::remove_dir_all(folder)?;
    }
    Ok(status.and_then(|status| status.code()).unwrap_or(1))
}
