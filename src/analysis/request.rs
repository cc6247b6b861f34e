//! From inputs and flags to an analysis: the steps that the commands and the viewer share.

use std::path::Path;

use super::check::{self, Check, Overhang};
use super::diff::{self, Comparison, PARTS, Wanted};
use crate::load::{Cancelled, Input, LoadError, Progress};
use crate::scene::{Filter, Scene};
use crate::settings::{Axis, Names, Settings, Value};
use crate::setup::arrange;
use crate::setup::steps::at_first_step;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Task {
    /// With the angle beyond which a face overhangs, if that is asked for.
    Check(Option<f64>),
    /// With the earlier version and the tolerance.
    Diff(Input, Option<f64>),
    /// A comparison with the file as it was before it was last saved.
    LastSave,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Request {
    pub task: Task,
    /// The settings that say which parts are analysed, where they stand, and which way is up.
    pub arrangement: Settings,
}

/// Takes the flags that arrange the inputs of a comparison from those of its picture. The names of the
/// picture's own parts stay.
pub(crate) fn take_arrangement(flags: &mut Settings) -> Settings {
    let [hide, only] = [&mut flags.hide, &mut flags.only].map(|list| {
        let taken = list.as_mut().map(|names| names.0.extract_if(.., |name| !PARTS.contains(&name.as_str())));
        let taken = taken.map(Vec::from_iter).filter(|names| !names.is_empty());
        list.take_if(|names| names.0.is_empty());
        taken.map(Names)
    });
    let (model_matrix, place, step) = (flags.model_matrix.take(), flags.place.take(), flags.step.take());
    let matrix_layout = model_matrix.as_ref().and(flags.matrix_layout);
    Settings { hide, only, model_matrix, place, step, matrix_layout, ..Settings::default() }
}

/// Reads the angle beyond which a face overhangs.
pub(crate) fn overhang(text: &str) -> Result<f64, String> {
    let degrees = Some(f64::parse(text)?).filter(|degrees| (0.0..90.0).contains(degrees));
    degrees.ok_or_else(|| "expected degrees from the vertical, from 0 to less than 90".to_owned())
}

/// The side of a comparison on which a file does not exist, if that is what an input names. git gives such a
/// name.
pub(crate) fn absent(input: &Input) -> Option<Scene> {
    let is_null = |path: &Path| path == Path::new("/dev/null") || (cfg!(windows) && path == Path::new("nul"));
    matches!(input, Input::File(path) if is_null(path)).then(|| Scene::new("nothing", Vec::new()))
}

fn arranged(scene: Scene, arrangement: &Settings) -> Result<Scene, LoadError> {
    match arrange(&scene, &at_first_step(&scene, arrangement)) {
        Ok(arranged) => Ok(arranged.unwrap_or(scene)),
        Err(error) => Err(LoadError::new(scene.name(), &error.to_string())),
    }
}

pub(crate) fn check(
    scene: Scene,
    overhang: Option<f64>,
    arrangement: &Settings,
    progress: &Progress,
) -> Result<Check, LoadError> {
    let scene = arranged(scene, arrangement)?;
    if scene.triangle_count == 0 {
        return Err(LoadError::new(scene.name(), "it has no faces to check"));
    }
    let given = arrangement.over(&scene.settings);
    let up = given.up_axis.or(given.up.map(Axis::nearest)).unwrap_or_default().direction().into();
    let overhang = overhang.map(|degrees| Overhang { degrees, up });
    check::check(&scene, overhang, progress).map_err(|Cancelled| LoadError::new(scene.name(), "cancelled"))
}

/// A part that is named need be in only one of the versions.
pub(crate) fn compare(
    versions: [Scene; 2],
    tolerance: Option<f64>,
    arrangement: &Settings,
    wanted: Wanted,
    progress: &Progress,
) -> Result<Comparison, LoadError> {
    let has = |scene: &Scene, name: &String| scene.parts.named(std::slice::from_ref(name)).is_ok();
    let version = |index: usize| {
        let (scene, mut settings) = (&versions[index], arrangement.clone());
        for names in [&mut settings.hide, &mut settings.only].into_iter().flatten() {
            names.0.retain(|name| has(scene, name) || !has(&versions[1 - index], name));
        }
        if scene.objects.is_empty() || settings.only.as_ref().is_some_and(|names| names.0.is_empty()) {
            return Ok(Scene { source: scene.source.clone(), ..Scene::new(scene.name(), Vec::new()) });
        }
        // What is left out of the comparison is left out of its picture too.
        let scene = arranged(scene.clone(), &settings)?;
        let shown = scene.parts.with_objects(scene.objects.clone());
        Ok(if scene.filter == Filter::default() { scene } else { Scene { parts: shown.into(), ..scene } })
    };
    let cancelled = |Cancelled| LoadError::new(versions[1].name(), "cancelled");
    diff::compare([version(0)?, version(1)?], tolerance, wanted, progress).map_err(cancelled)
}
