//! Opening what a command names.

use std::path::Path;

use super::failure::{Failure, complain};
use crate::load::{Input, Progress};
use crate::scene::Scene;
use crate::settings::Settings;
use crate::setup::arrange;
use crate::setup::steps::at_first_step;
use crate::tui;

/// The scene that opens when none is named.
pub(super) const DEFAULT_SCENE: &str = "cubes";

/// Loads an input with the parts that `flags` choose, and prints its warnings.
pub(super) fn open(name: &Path, flags: &Settings) -> Result<Scene, Failure> {
    arranged(read(&Input::named(name)?)?, flags)
}

/// The same at the first step, if it is a lesson and the flags name no other.
pub(super) fn load_at_first_step(input: &Input, flags: &Settings) -> Result<Scene, Failure> {
    let scene = read(input)?;
    let flags = at_first_step(&scene, flags);
    arranged(scene, &flags)
}

fn read(input: &Input) -> Result<Scene, Failure> {
    let scene = tui::load(input, &Progress::default())?;
    scene.warnings().iter().for_each(|warning| complain("warning", &format!("{}: {warning}", scene.name())));
    Ok(scene)
}

fn arranged(scene: Scene, flags: &Settings) -> Result<Scene, Failure> {
    let scene = arrange(&scene, flags)?.unwrap_or(scene);
    if scene.is_all_hidden() {
        complain("warning", &format!("{}: every part is hidden", scene.name()));
    }
    Ok(scene)
}
