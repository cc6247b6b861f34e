//! The current view as a scene file that gives the same picture again. Of a lesson, it has the step on
//! screen.

use std::path::Path;

use crate::lesson::Wording;
use crate::load::VERSION;
use crate::scene::Scene;
use crate::settings::{Kind, Setting, Settings};
use crate::setup::Setup;
use crate::setup::change::without_live;

/// The text of a scene file that is to be saved at `path`.
pub(crate) fn scene_file(scene: &Scene, setup: &Setup, path: &Path) -> Result<String, String> {
    if scene.source.object_tables.is_empty() {
        return Err(
            "a scene file can refer to model files, but not to a pipe, a scene or a comparison".into()
        );
    }
    let mut text = format!("version = {VERSION}\n");
    if !scene.caption.is_empty() {
        text += &format!("caption = {}\n", toml::Value::from(scene.caption.as_str()));
    }
    let mut all = Settings { step: None, finding: None, ..setup.settings(scene) };
    if scene.source.is_model() {
        // A model and a scene file that names it open with different panels.
        all.panel = Some(setup.panel);
    }
    let fixed = without_live(scene, setup, all.clone());
    for (setting, mut values) in fixed.entries() {
        let numeric = values[0].split(',').all(|part| part.parse::<f64>().is_ok());
        let literal = match (setting.kind, values[0].as_str()) {
            (Kind::List, _) => toml::Value::from(values).to_string(),
            (Kind::Plain, value) if numeric && value.contains(',') => {
                format!("[{}]", value.replace(',', ", "))
            }
            (Kind::Plain, value) if numeric || matches!(value, "true" | "false") => values.remove(0),
            (_, value) => toml::Value::from(value).to_string(),
        };
        text += &format!("{} = {literal}\n", setting.name);
    }
    let step = scene.lesson.step();
    let has_working = !step.wording.working.is_empty();
    let mut wording = if has_working { format!("panel = \"{}\"\n", setup.panel) } else { String::new() };
    for (key, value) in &step.source {
        match Setting::named(key) {
            None if Wording::KEYS.contains(&key.as_str()) => wording += &format!("{key} = {value}\n"),
            // A formula is left out if the view no longer follows it.
            Some(setting) if (setting.get)(&all) == (setting.get)(&fixed) => {}
            _ => text += &format!("{key} = {value}\n"),
        }
    }
    text += if step.definitions.is_empty() { "" } else { "\n[let]\n" };
    for (name, formula) in &step.definitions {
        text +=
            &format!("{} = {}\n", toml::Value::from(name.as_str()), toml::Value::from(formula.text.as_str()));
    }
    if !wording.is_empty() {
        text += &format!("\n[[step]]\n{wording}");
    }
    let path = std::path::absolute(path).map_err(|error| error.to_string())?;
    for object_table in &scene.source.object_tables {
        text += "\n[[object]]\n";
        for (key, value) in object_table {
            // A model in or under the scene's folder is named from there, so the two can move together.
            let model = if key == "model" { value.as_str().map(Path::new) } else { None };
            let beside = model.and_then(|model| model.strip_prefix(path.parent()?).ok());
            let value = beside.map_or(value.clone(), |model| model.to_string_lossy().as_ref().into());
            text += &format!("{key} = {value}\n");
        }
    }
    Ok(text)
}
