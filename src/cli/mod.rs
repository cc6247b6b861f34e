//! The command line: arguments, subcommands and exit codes.

mod analyse;
mod arguments;
mod batch;
mod explain;
mod failure;
mod flags;
mod help;
mod info;
mod input;
mod painter;
mod progress;
mod render;
mod report;
mod trace;
mod view;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::CommandFactory;

use self::arguments::{Arguments, Command, Converters};
use self::failure::{Failure, Outcome, complain};
use crate::load::{Input, converters};
use crate::settings::{Names, Settings};

/// Runs the program with the process's arguments.
pub fn main() -> ExitCode {
    converters::supervise_if_asked();
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout());
    let outcome = run(help::parse(), &mut out);
    match (outcome, out.flush().map_err(Failure::from)) {
        (Err(failure), _) | (_, Err(failure)) if !failure.is_broken_pipe() => {
            complain("error", &failure.to_string());
            ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
        }
        (outcome, _) => ExitCode::from(outcome.unwrap_or(Outcome::Success) as u8),
    }
}

fn run(arguments: Arguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    converters::allow(arguments.converters == Converters::Auto);
    let done = match arguments.command {
        None => view::run(arguments, out),
        Some(Command::Render(arguments)) if arguments.together || arguments.play => {
            let mut names = [std::slice::from_ref(&arguments.input), &arguments.more].concat();
            if arguments.play {
                view::sort_if_from_a_glob(&mut names);
                render::play(&input::frames(&names)?, &arguments, out)
            } else {
                render::run(&input::expand(&names, true)?[0], &arguments, out)
            }
        }
        Some(Command::Render(arguments)) => render::run(&Input::named(&arguments.input)?, &arguments, out),
        Some(Command::Trace(arguments)) => trace::run(&arguments, out),
        Some(Command::Info { inputs, together, format, hide, only, columns }) => {
            let [hide, only] = [hide, only].map(|names| (!names.is_empty()).then_some(Names(names)));
            info::run(
                &inputs,
                together,
                &Settings { hide, only, columns, ..Settings::default() },
                format,
                out,
            )
        }
        Some(Command::Check(arguments)) => return analyse::check(*arguments, out),
        Some(Command::Diff(arguments)) => return analyse::diff(*arguments, out),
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
    };
    done.map(|()| Outcome::Success)
}
