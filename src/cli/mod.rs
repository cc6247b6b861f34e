//! The command line: arguments, subcommands and exit codes.

mod arguments;
mod explain;
mod flags;
mod render;
mod report;
mod trace;

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command, RenderArguments};
use crate::load::text::printable;
use crate::load::{Input, LoadError, Progress};
use crate::scene::{Scene, SetupError};
use crate::settings::{Names, Settings};
use crate::terminal;
use crate::tui::{self, Ending};

/// The scene that opens when none is named.
const DEFAULT_SCENE: &str = "cubes";

/// Why a command did not succeed.
#[derive(Debug, thiserror::Error)]
enum Failure {
    /// Exit code 1.
    #[error("{0}")]
    Input(String),
    /// Exit code 2.
    #[error("{0}")]
    Usage(String),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        Self::Input(error.to_string())
    }
}

/// A scene file's own settings are checked as it loads, so what is wrong now came from the flags.
impl From<SetupError> for Failure {
    fn from(error: SetupError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<crate::viewing::CameraError> for Failure {
    fn from(error: crate::viewing::CameraError) -> Self {
        SetupError::from(error).into()
    }
}

/// Runs the program with the process's arguments.
pub fn main() -> ExitCode {
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout());
    match run(Arguments::parse(), &mut out).and_then(|()| Ok(out.flush()?)) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has all that it wants, as `head` has.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(failure) => {
            complain("error", &failure.to_string());
            ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
        }
    }
}

fn run(arguments: Arguments, out: &mut dyn Write) -> Result<(), Failure> {
    match arguments.command {
        None => view(arguments, out),
        Some(Command::Render(arguments)) => {
            render::run(&open(&arguments.input, &arguments.flags.0)?, &arguments, out)
        }
        Some(Command::Trace(arguments)) => trace::run(&arguments, out),
        Some(Command::Info { input, format, hide, only }) => {
            let [hide, only] = [hide, only].map(|names| (!names.is_empty()).then_some(Names(names)));
            report::info(&open(&input, &Settings { hide, only, ..Settings::default() })?, format, out)
        }
        Some(Command::Explain { matrix, format }) => explain::explain(&matrix, format, out),
        Some(Command::Convert(arguments)) => explain::convert(&arguments, out),
        Some(Command::Scenes) => report::scenes(out),
        Some(Command::Completions { shell }) => {
            // The generator panics if its writer fails, so it is given one that cannot.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "clipspace", &mut script);
            Ok(out.write_all(&script)?)
        }
        Some(Command::Man) => report::man_page(out),
    }
}

/// Starts the viewer or, where there can be none, prints one picture.
fn view(arguments: Arguments, out: &mut dyn Write) -> Result<(), Failure> {
    let Arguments { inputs: mut names, flags: flags::Flags(mut flags), graphics, link_speed, .. } = arguments;
    if names.is_empty() {
        names.push(DEFAULT_SCENE.into());
    }
    if let Some(command) = Arguments::command().find_subcommand(&names[0]).filter(|_| !names[0].exists()) {
        return Err(Failure::Usage(format!("`{}` must come before the flags", command.get_name())));
    }
    let mut inputs = Vec::new();
    for name in &names {
        inputs.extend(Input::named(name)?.expand()?);
    }
    if !terminal::is_possible() {
        if io::stdout().is_terminal() && !terminal::Environment::current().has_unicode() {
            flags.glyphs.get_or_insert(crate::settings::Glyphs::Ascii);
        }
        let arguments =
            RenderArguments { flags: flags::Flags(flags), graphics, ..RenderArguments::default() };
        return render::run(&load(&inputs[0], &arguments.flags.0)?, &arguments, out);
    }
    match tui::run(inputs, flags, graphics, link_speed) {
        Ok(Ending::Quit(farewell)) => Ok(farewell.map_or(Ok(()), |text| writeln!(out, "{text}"))?),
        Ok(Ending::BadInput(error)) => Err(error.into()),
        Ok(Ending::BadFlags(error)) => Err(error.into()),
        Err(error) => Err(Failure::Input(format!("the terminal failed: {error}"))),
    }
}

fn open(name: &Path, flags: &Settings) -> Result<Scene, Failure> {
    load(&Input::named(name)?, flags)
}

/// Loads an input with the parts that `flags` choose, and prints its warnings.
fn load(input: &Input, flags: &Settings) -> Result<Scene, Failure> {
    let scene = input.load(&Progress::default())?;
    scene.warnings().iter().for_each(|warning| complain("warning", &format!("{}: {warning}", scene.name())));
    let scene = scene.chosen(flags)?.unwrap_or(scene);
    if scene.is_all_hidden() {
        complain("warning", &format!("{}: every part is hidden", scene.name()));
    }
    Ok(scene)
}

fn complain(kind: &str, message: &str) {
    // If standard error is closed, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}
