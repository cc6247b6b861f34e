//! The command line: arguments, subcommands and exit codes.

mod arguments;
mod explain;
mod failure;
mod flags;
mod help;
mod input;
mod painter;
mod render;
mod report;
mod trace;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::CommandFactory;

use self::arguments::{Arguments, Command, RenderArguments};
use self::failure::{Failure, complain};
use self::input::{DEFAULT_SCENE, open};
use crate::load::{Input, sort_paths};
use crate::settings::{Glyphs, Names, Settings};
use crate::terminal;
use crate::tui::{self, Ending};

/// Runs the program with the process's arguments.
pub fn main() -> ExitCode {
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout());
    match run(help::parse(), &mut out).and_then(|()| Ok(out.flush()?)) {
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
        Some(Command::Render(arguments)) => render::run(&Input::named(&arguments.input)?, &arguments, out),
        Some(Command::Trace(arguments)) => trace::run(&arguments, out),
        Some(Command::Info { input, format, hide, only }) => {
            let [hide, only] = [hide, only].map(|names| (!names.is_empty()).then_some(Names(names)));
            report::info(&open(&input, &Settings { hide, only, ..Settings::default() })?, format, out)
        }
        Some(Command::Explain(arguments)) => explain::explain(&arguments, out),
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
    if Arguments::command().find_subcommand(&names[0]).is_some() && !names[0].exists() {
        return Err(Failure::Usage(format!("`{}` must come before the flags", names[0].display())));
    }
    if terminal::is_possible() && is_from_a_glob(&names) {
        sort_paths(&mut names);
    }
    let mut inputs = Vec::new();
    for name in &names {
        inputs.extend(Input::named(name)?.expand()?);
    }
    if !terminal::is_possible() {
        if io::stdout().is_terminal() && !terminal::Environment::current().has_unicode() {
            flags.glyphs.get_or_insert(Glyphs::Ascii);
        }
        let arguments =
            RenderArguments { flags: flags::Flags(flags), graphics, ..RenderArguments::default() };
        return render::run(&inputs[0], &arguments, out);
    }
    match tui::run(inputs, flags, graphics, link_speed) {
        Ok(Ending::Quit(farewell)) => Ok(farewell.map_or(Ok(()), |text| writeln!(out, "{text}"))?),
        Ok(Ending::BadInput(error)) => Err(error.into()),
        Ok(Ending::BadFlags(error)) => Err(error.into()),
        Err(error) => Err(Failure::Input(format!("the terminal failed: {error}"))),
    }
}

/// Whether some names are in the alphabetical order that a shell gives a pattern's, where `s_10` comes before
/// `s_2`. Some locales ignore punctuation and letter case. Any other order is the user's own, and so is that of two.
fn is_from_a_glob(names: &[PathBuf]) -> bool {
    let letters =
        |name: &PathBuf| name.to_string_lossy().to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    names.len() > 2 && (names.is_sorted_by_key(|name| name.as_os_str()) || names.is_sorted_by_key(letters))
}
