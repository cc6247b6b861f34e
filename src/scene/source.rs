//! Where a scene came from.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use super::placement::ObjectTransform;
use crate::material::Texture;
use crate::settings::Columns;

#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub format: &'static str,
    pub unit: Option<String>,
    /// The name of each file that another program had to convert, and that program's.
    pub conversions: Vec<(String, &'static str)>,
    /// Every file that was read or is referred to. No output may replace one.
    pub files: Arc<[PathBuf]>,
    /// The `[[object]]` tables that build the objects again. Piped models have none.
    pub object_tables: Vec<toml::Table>,
    /// Each entry's own transform. A model that is opened by itself has none.
    pub transforms: Vec<ObjectTransform>,
    pub warnings: Vec<String>,
    /// Those of the warnings that are about faces without area, which the picture does not miss.
    pub minor_warnings: Vec<String>,
    pub faces_without_area: usize,
    /// Those that only say what was chosen where the file is silent.
    pub notes: Vec<String>,
    /// Every texture, each once.
    pub textures: Vec<Arc<Texture>>,
    /// The names that the file gives them.
    pub materials: Vec<String>,
    pub animations: Vec<String>,
    /// The settings that said how it was to be read.
    pub columns: Option<Columns>,
    pub boxes: Option<String>,
}

impl Source {
    pub const SCENE_FILE: &'static str = "scene";

    /// The warnings of what the picture lacks.
    pub fn major_warnings(&self) -> impl Iterator<Item = &String> {
        let minor: HashSet<&String> = self.minor_warnings.iter().chain(&self.notes).collect();
        self.warnings.iter().filter(move |warning| !minor.contains(warning))
    }

    /// Takes in the warnings and the textures of a model with a `name`, which is to be a part of this scene.
    pub fn absorb(&mut self, name: &str, model: Self) {
        let named = |warning: &String| format!("{name}: {warning}");
        self.warnings.extend(model.warnings.iter().map(named));
        self.minor_warnings.extend(model.minor_warnings.iter().map(named));
        self.notes.extend(model.notes.iter().map(named));
        self.faces_without_area += model.faces_without_area;
        self.textures.extend(model.textures);
        self.conversions.extend(model.conversions);
        self.materials.extend(model.materials);
        self.animations.extend(model.animations);
        self.columns = self.columns.take().or(model.columns);
        self.boxes = self.boxes.take().or(model.boxes);
    }

    pub fn is_model(&self) -> bool {
        self.format != Self::SCENE_FILE
    }
}
