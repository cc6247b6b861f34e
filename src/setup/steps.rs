//! The settings of a lesson's step, some of which may be formulas.

use super::camera;
use super::symbols::Symbols;
use crate::lesson::Step;
use crate::scene::Scene;
use crate::settings::{OrNone, Setting, Settings, StepNumber};
use crate::viewing::rig::Rig;

/// Flags that open a scene at its first step, if it has steps and they name none.
pub(crate) fn at_first_step(scene: &Scene, flags: &Settings) -> Settings {
    let first = (!scene.lesson.steps.is_empty()).then_some(OrNone(Some(StepNumber(0))));
    Settings { step: flags.step.or(first), ..flags.clone() }
}

/// The scene at the step that `flags` name, with that step's settings as its own. `None` if it already is
/// that.
pub(super) fn at_step(scene: &Scene, flags: &Settings) -> Result<Option<Scene>, String> {
    let mut lesson = scene.lesson.clone();
    lesson.index = flags.step.map_or(lesson.index, |number| number.0.map(|number| number.0));
    match lesson.steps.len() {
        count if lesson.index.is_none_or(|index| index < count) => {}
        0 => return Err(format!("step: {} has no steps", scene.name)),
        count => return Err(format!("step: the last step of {} is {count}", scene.name)),
    }
    let step = lesson.step();
    if lesson.index == scene.lesson.index && step.live_settings.is_empty() {
        return Ok(None);
    }
    let mut settings = step.settings.clone();
    if !step.live_settings.is_empty() {
        // The formulas need the camera's place, which does not depend on a lens that they have yet to
        // complete.
        let given = flags.over(&settings);
        let rig = camera::place(scene, step, &given)?;
        settings = live_settings(scene, step, rig, given.value)?.over(&settings);
    }
    let is_same = lesson.index == scene.lesson.index && settings == scene.settings;
    Ok((!is_same).then(|| Scene { lesson, settings, ..scene.clone() }))
}

/// What the formulas among a step's settings give, for a camera and a value of its variable.
pub(super) fn live_settings(
    scene: &Scene,
    step: &Step,
    rig: Rig,
    value: Option<f64>,
) -> Result<Settings, String> {
    let symbols = Symbols::new(scene, step, rig, value, None);
    let mut settings = Settings::default();
    for (name, template) in &step.live_settings {
        let text = template.fill_setting(&|name| symbols.get(name))?;
        if let Some(setting) = Setting::named(name) {
            (setting.set)(&mut settings, &text).map_err(|cause| format!("{name}: {cause}"))?;
        }
    }
    Ok(settings)
}
