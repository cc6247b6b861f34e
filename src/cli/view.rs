//! `clipspace` with no command: the viewer.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::CommandFactory;

use super::arguments::{Arguments, RenderArguments};
use super::failure::Failure;
use super::flags::Flags;
use super::input::{self, DEFAULT_SCENE};
use super::render;
use crate::analysis::request::Request;
use crate::load::{Input, sort_paths};
use crate::scene::Scene;
use crate::settings::{Glyphs, Settings};
use crate::terminal::{self, Graphics};
use crate::tui::{self, Ending};

/// Starts the viewer or, where there can be none, prints one picture.
pub(super) fn run(arguments: Arguments, out: &mut dyn Write) -> Result<(), Failure> {
    let Arguments { inputs: mut names, together, flags: Flags(mut flags), graphics, link_speed, .. } =
        arguments;
    if names.is_empty() {
        names.push(DEFAULT_SCENE.into());
    }
    if Arguments::command().find_subcommand(&names[0]).is_some() && !names[0].exists() {
        return Err(Failure::Usage(format!("`{}` must come before the flags", names[0].display())));
    }
    if terminal::is_possible() && is_from_a_glob(&names) && !together {
        sort_paths(&mut names);
    }
    let inputs = input::expand(&names, together)?;
    if terminal::is_possible() {
        return open(inputs, None, flags, graphics, link_speed, out).map(drop);
    }
    if io::stdout().is_terminal() && !terminal::Environment::current().has_unicode() {
        flags.glyphs.get_or_insert(Glyphs::Ascii);
    }
    render::run(
        &inputs[0],
        &RenderArguments { flags: Flags(flags), graphics, ..RenderArguments::default() },
        out,
    )
}

/// Runs the viewer, and returns the scene that was last on its screen.
pub(super) fn open(
    inputs: Vec<Input>,
    request: Option<Request>,
    flags: Settings,
    graphics: Graphics,
    link_speed: Option<f64>,
    out: &mut dyn Write,
) -> Result<Box<Scene>, Failure> {
    match tui::run(inputs, request, flags, graphics, link_speed) {
        Ok(Ending::Quit(farewell, scene)) => {
            farewell.map_or(Ok(()), |text| writeln!(out, "{text}"))?;
            Ok(scene)
        }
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
