//! Opening what a command names.

use std::path::PathBuf;

use super::failure::{Failure, complain};
use super::progress;
use crate::load::Input;
use crate::scene::Scene;
use crate::settings::Settings;
use crate::setup::arrange;
use crate::setup::steps::at_first_step;
use crate::tui;

/// The scene that opens when none is named.
pub(super) const DEFAULT_SCENE: &str = "cubes";

/// What some names stand for, with each folder's files in its place. If they are to be `together`, that is one input.
pub(super) fn expand(names: &[PathBuf], together: bool) -> Result<Vec<Input>, Failure> {
    let mut inputs = Vec::new();
    for name in names {
        inputs.extend(Input::named(name)?.expand()?);
    }
    Ok(if together { vec![Input::Together(inputs.into())] } else { inputs })
}

/// Loads an input with the parts that `flags` choose, and prints its warnings.
pub(super) fn open(input: &Input, flags: &Settings) -> Result<Scene, Failure> {
    arranged(read(input)?, flags)
}

/// The same at the first step, if it is a lesson and the flags name no other.
pub(super) fn load_at_first_step(input: &Input, flags: &Settings) -> Result<Scene, Failure> {
    let scene = read(input)?;
    let flags = at_first_step(&scene, flags);
    arranged(scene, &flags)
}

pub(super) fn read(input: &Input) -> Result<Scene, Failure> {
    let scene = progress::shown(&input.name(), |progress| tui::load(input, progress))?;
    for (file, program) in &scene.source.conversions {
        complain("note", &format!("{file}: converted by {program}"));
    }
    scene.warnings().iter().for_each(|warning| complain("warning", &format!("{}: {warning}", scene.name())));
    Ok(scene)
}

pub(super) fn arranged(scene: Scene, flags: &Settings) -> Result<Scene, Failure> {
    let scene = arrange(&scene, flags)?.unwrap_or(scene);
    if scene.is_all_hidden() {
        complain("warning", &format!("{}: every part is hidden", scene.name()));
    }
    Ok(scene)
}
