//! `clipspace` with no command: the viewer.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::CommandFactory;

use super::arguments::{Arguments, RenderArguments};
use super::failure::Failure;
use super::flags::Flags;
use super::input::{self, DEFAULT_SCENE};
use super::render;
use crate::load::{Input, sort_paths};
use crate::scene::Scene;
use crate::settings::Glyphs;
use crate::terminal::{self, Graphics};
use crate::tui::{self, Ending, Opening};

/// Starts the viewer or, where there can be none, prints one picture.
pub(super) fn run(arguments: Arguments, out: &mut dyn Write) -> Result<(), Failure> {
    let Arguments {
        inputs: mut names,
        together,
        follow,
        play,
        flags: Flags(mut flags),
        graphics,
        link_speed,
        ..
    } = arguments;
    if names.is_empty() {
        names.push(DEFAULT_SCENE.into());
    }
    if Arguments::command().find_subcommand(&names[0]).is_some() && !names[0].exists() {
        return Err(Failure::Usage(format!("`{}` must come before the flags", names[0].display())));
    }
    if (terminal::is_possible() && !together) || play {
        sort_if_from_a_glob(&mut names);
    }
    if terminal::is_possible() {
        let given = || names.iter().map(|name| Ok(Input::named(name)?)).collect::<Result<_, Failure>>();
        let inputs = if together { input::expand(&names, true)? } else { given()? };
        let opening = Opening { inputs, request: None, flags, follows: follow, plays: play };
        return open(opening, graphics, link_speed, out).map(drop);
    }
    if io::stdout().is_terminal() && !terminal::Environment::current().has_unicode() {
        flags.glyphs.get_or_insert(Glyphs::Ascii);
    }
    let arguments = RenderArguments { flags: Flags(flags), graphics, ..RenderArguments::default() };
    if play {
        return render::play(&input::frames(&names)?, &arguments, out);
    }
    let inputs = input::expand(&names, together)?;
    let newest = if follow { inputs.iter().max_by_key(|input| tui::modified(input)) } else { None };
    render::run(newest.unwrap_or(&inputs[0]), &arguments, out)
}

/// Runs the viewer, and returns the scene that was last on its screen.
pub(super) fn open(
    opening: Opening,
    graphics: Graphics,
    link_speed: Option<f64>,
    out: &mut dyn Write,
) -> Result<Box<Scene>, Failure> {
    match tui::run(opening, graphics, link_speed) {
        Ok(Ending::Quit(exit_text, scene)) => {
            exit_text.map_or(Ok(()), |text| writeln!(out, "{text}"))?;
            Ok(scene)
        }
        Ok(Ending::BadInput(error)) => Err(error.into()),
        Ok(Ending::BadFlags(error)) => Err(error.into()),
        Err(error) => Err(Failure::Input(format!("the terminal failed: {error}"))),
    }
}

/// Puts names in the order of their numbers, if they are in the alphabetical order that a shell gives a
/// pattern's, where `s_10` comes before `s_2`. Some locales ignore punctuation and letter case. Any other
/// order is the user's own, and so is that of two.
pub(super) fn sort_if_from_a_glob(names: &mut Vec<PathBuf>) {
    let letters =
        |name: &PathBuf| name.to_string_lossy().to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    if names.len() > 2 && (names.is_sorted_by_key(|name| name.as_os_str()) || names.is_sorted_by_key(letters))
    {
        sort_paths(names);
    }
}
