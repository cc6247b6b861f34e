//! The help that `-h` gives, which fits one screen. `--help` has every flag.

use std::path::Path;

use clap::error::ErrorKind;
use clap::{Arg, Command, CommandFactory, Error, Parser};

use super::arguments::Arguments;
use crate::settings::TABLE;

/// The flags that every command shows if it has them, with what is said in one line.
const COMMON: [(&str, &str); 8] = [
    ("style", "wire, hidden, dashed, solid, depth or points"),
    ("eye", "Where the camera is"),
    ("target", "The point looked at"),
    ("fov", "Vertical field of view"),
    ("section", "Keep the points with Ax + By + Cz + D ≥ 0"),
    ("hide", "Leave out parts, by name or glob"),
    ("graphics", "Pixels: auto, kitty, sixel, iterm or none"),
    ("help", "Print help: -h in brief, --help in full"),
];

/// Reads the process's arguments, or prints help or an error and exits.
pub(super) fn parse() -> Arguments {
    Arguments::try_parse().or_else(as_a_file).unwrap_or_else(|error| {
        let first = std::env::args_os().find(|argument| argument == "-h" || argument == "--help");
        if error.kind() == ErrorKind::DisplayHelp && first.is_some_and(|argument| argument == "-h") {
            let mut command = Arguments::command().max_term_width(80).disable_help_subcommand(true);
            command.build();
            brief(command).mut_subcommands(brief).get_matches();
        }
        error.exit()
    })
}

/// If `check` or `diff` lacks what it needs, and is the name of a file or a folder, that is opened.
fn as_a_file(error: Error) -> Result<Arguments, Error> {
    let mut words = Vec::from_iter(std::env::args_os());
    match words.get_mut(1) {
        Some(first)
            if error.use_stderr() && (first == "check" || first == "diff") && Path::new(first).exists() =>
        {
            *first = Path::new(".").join(&*first).into();
            Arguments::try_parse_from(words).map_err(|_| error)
        }
        _ => Err(error),
    }
}

fn brief(command: Command) -> Command {
    let shorten = |flag: Arg| {
        let name = flag.get_long().unwrap_or_default();
        let is_setting = TABLE.iter().any(|setting| setting.name == name);
        match COMMON.iter().find(|(common, _)| *common == name) {
            Some(&(_, help)) => {
                flag.help(help).help_heading(None).hide_possible_values(true).hide_default_value(true)
            }
            None if is_setting || ["link-speed", "version", "converters", "together"].contains(&name) => {
                flag.hide(true)
            }
            None => flag,
        }
    };
    command.mut_args(shorten).after_help(None)
}
