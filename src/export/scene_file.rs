//! The current view as a scene file that gives the same picture again.

use std::path::Path;

use crate::load::VERSION;
use crate::scene::Scene;
use crate::settings::Kind;
use crate::setup::Setup;

/// The text of a scene file that is to be saved at `path`.
pub(crate) fn scene_file(scene: &Scene, setup: &Setup, path: &Path) -> Result<String, String> {
    if scene.source.object_tables.is_empty() {
        return Err("this model came through a pipe, so a scene file could not refer to it".into());
    }
    let mut text = format!("version = {VERSION}\n");
    if !scene.caption.is_empty() {
        text += &format!("caption = {}\n", toml::Value::from(scene.caption.as_str()));
    }
    for (setting, mut values) in setup.settings(scene).entries() {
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
