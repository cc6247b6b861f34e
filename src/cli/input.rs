//! Opening what a command names.

use std::path::Path;

use super::failure::{Failure, complain};
use crate::load::{Input, Progress};
use crate::scene::Scene;
use crate::settings::Settings;
use crate::setup::arrange;

/// The scene that opens when none is named.
pub(super) const DEFAULT_SCENE: &str = "cubes";

pub(super) fn open(name: &Path, flags: &Settings) -> Result<Scene, Failure> {
    load(&Input::named(name)?, flags)
}

/// Loads an input with the parts that `flags` choose, and prints its warnings.
pub(super) fn load(input: &Input, flags: &Settings) -> Result<Scene, Failure> {
    let scene = input.load(&Progress::default())?;
    scene.warnings().iter().for_each(|warning| complain("warning", &format!("{}: {warning}", scene.name())));
    let scene = arrange(&scene, flags)?.unwrap_or(scene);
    if scene.is_all_hidden() {
        complain("warning", &format!("{}: every part is hidden", scene.name()));
    }
    Ok(scene)
}
