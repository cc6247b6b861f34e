//! Opening what a command names.

use std::path::PathBuf;

use super::failure::{Failure, complain};
use super::progress;
use crate::load::{Input, Purpose, Reading};
use crate::scene::Scene;
use crate::settings::Settings;
use crate::setup::arrange;
use crate::setup::steps::at_first_step;
use crate::tui;

/// The scene that opens when none is named.
pub(super) const DEFAULT_SCENE: &str = "cubes";

/// What some names stand for, with each folder's files in its place. If they are to be `together`, that is
/// one input.
pub(super) fn expand(names: &[PathBuf], together: bool) -> Result<Vec<Input>, Failure> {
    let mut inputs = Vec::new();
    for name in names {
        inputs.extend(Input::named(name)?.expand()?);
    }
    Ok(if together { vec![Input::Together(inputs.into())] } else { inputs })
}

/// The frames of a film that some names stand for.
pub(super) fn frames(names: &[PathBuf]) -> Result<Vec<Input>, Failure> {
    let mut frames = Vec::new();
    for name in names {
        let input = Input::named(name)?;
        let found = Vec::from_iter(input.batches().flat_map(|(_, inputs)| inputs));
        frames.extend(if found.is_empty() { input.expand()? } else { found });
    }
    Ok(frames)
}

/// Loads an input with the parts that `flags` choose, and prints its warnings.
pub(super) fn open(input: &Input, flags: &Settings, purpose: Purpose) -> Result<Scene, Failure> {
    arranged(read(input, Reading::new(flags, purpose))?, flags)
}

/// Loads an input at its first step, if it is a lesson and the flags name no other.
pub(super) fn load_at_first_step(input: &Input, flags: &Settings) -> Result<Scene, Failure> {
    let scene = read(input, Reading::new(flags, Purpose::Picture))?;
    let flags = at_first_step(&scene, flags);
    arranged(scene, &flags)
}

pub(super) fn read(input: &Input, reading: Reading) -> Result<Scene, Failure> {
    let scene = progress::shown(&input.name(), reading, |progress| tui::load(input, progress))?;
    for (file, program) in &scene.source.conversions {
        complain("note", &format!("{file}: converted by {program}"));
    }
    for warning in scene.warnings() {
        let kind = if scene.source.notes.contains(warning) { "note" } else { "warning" };
        complain(kind, &format!("{}: {warning}", scene.name()));
    }
    Ok(scene)
}

pub(super) fn arranged(scene: Scene, flags: &Settings) -> Result<Scene, Failure> {
    let scene = arrange(&scene, flags)?.unwrap_or(scene);
    if scene.is_all_hidden() {
        complain("warning", &format!("{}: every part is hidden", scene.name()));
    }
    Ok(scene)
}
