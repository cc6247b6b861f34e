//! Changing a setup that is in use, by the settings that a flag or a lesson's formula would give.

use cgmath::InnerSpace;

use super::steps::live_settings;
use super::{Setup, SetupError, check};
use crate::scene::Scene;
use crate::settings::Settings;
use crate::viewing::Api;
use crate::viewing::rig::Rig;

/// A setup with some `given` settings in place of its own, for a picture of this `aspect`. The rest stays as
/// it is: a new field of view, for one, leaves the eye where it stands.
pub(crate) fn changed(
    setup: &Setup,
    scene: &Scene,
    given: &Settings,
    aspect: f64,
) -> Result<Setup, SetupError> {
    let mut new = setup.clone();
    if given.has_camera() {
        let placed = Setup::new(scene, &given.over(&camera_to_build_on(setup, scene, given)), aspect)?;
        let stays_framed = given.projection.is_some() || given.oblique.is_some() || given.has_convention();
        new.rig = placed.rig;
        new.api = placed.api;
        if given.has_matrix() || given.image_size.is_some() {
            new.warnings = placed.warnings;
        }
        new.selection.camera = placed.selection.camera.or(setup.selection.camera);
        new.framing.automatic = placed.framing.automatic || (setup.framing.automatic && stays_framed);
        new.framing.free_target &= given.target.is_none();
    } else {
        check(given)?;
    }
    new.adopt_picture(scene, given)?;
    Ok(new)
}

/// The settings of a setup's camera, less those that would work against the `given` ones.
fn camera_to_build_on(setup: &Setup, scene: &Scene, given: &Settings) -> Settings {
    let mut base = setup.with_camera(&scene.settings, Settings::default());
    let is_moved = given.has_place() || given.up.is_some();
    // A scene's own camera is kept by name, so that it is converted if the convention changes.
    if !is_moved && let Some(camera) = setup.scene_camera(scene) {
        base = Settings { camera: Some(camera.name.clone()), ..base.without_place().without_lens() };
    }
    // An orbit tilts `up` along with the eye. From another place, that would roll the picture.
    if given.has_place() && is_level(&setup.rig) {
        base.up = None;
    }
    if given.up_axis.is_some() && setup.framing.automatic {
        base = base.without_place();
    }
    if given.bearing.is_some() && setup.framing.free_target {
        base.target = None;
    }
    // Unless a convention has been chosen, a camera or a matrix brings its own.
    let has_matrix = given.projection_matrix.is_some() || given.view_matrix.is_some() || given.pose.is_some();
    if given.camera.is_some() || (has_matrix && base.convention == Some(Api::OpenGl)) {
        base.convention = scene.settings.convention.and(base.convention);
    }
    base
}

/// Whether the camera has no roll.
fn is_level(rig: &Rig) -> bool {
    rig.camera.up.cross(rig.camera.back()).normalize().dot(rig.vertical).abs() < 1e-6
}

/// The live settings whose values differ between two setups, with their values in the second. Those that
/// `flags` give stay as they are given.
pub(crate) fn changed_live_settings(
    scene: &Scene,
    setups: [&Setup; 2],
    flags: &Settings,
) -> Result<Settings, String> {
    let step = scene.lesson.step();
    let mut changed = Settings::default();
    if step.live_settings.is_empty() {
        return Ok(changed);
    }
    let [before, after] = setups.map(|setup| live_settings(scene, step, setup.rig, setup.value));
    let (before, after) = (before?, after?);
    let in_force = flags.over(&after);
    for (setting, values) in after.entries() {
        let is_overridden = !(setting.get)(flags).is_empty() || (setting.get)(&in_force).is_empty();
        if values != (setting.get)(&before) && !is_overridden {
            values.iter().try_for_each(|text| (setting.set)(&mut changed, text))?;
        }
    }
    // The user's own lens stays until they change it.
    let rig = setups[1].rig;
    if rig.projection_matrix.is_some()
        || (rig.lens.pinhole().is_some() && scene.settings.intrinsics.is_none())
    {
        changed = Settings { near: None, far: None, ..changed.without_lens() };
    }
    Ok(changed)
}

/// A setup's `settings`, less those that are just what their formulas give. Saved as numbers, they would stop
/// following.
pub(crate) fn without_live(scene: &Scene, setup: &Setup, mut settings: Settings) -> Settings {
    let live = live_settings(scene, scene.lesson.step(), setup.rig, setup.value).unwrap_or_default();
    for (setting, values) in live.entries() {
        if values == (setting.get)(&settings) {
            (setting.clear)(&mut settings);
        }
    }
    settings
}
