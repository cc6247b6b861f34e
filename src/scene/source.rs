//! Where a scene came from.

use std::path::PathBuf;
use std::sync::Arc;

use crate::material::Texture;

#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub format: &'static str,
    pub unit: Option<String>,
    /// Every file that was read, to be watched for changes.
    pub files: Vec<PathBuf>,
    /// The `[[object]]` tables that build the objects again. Piped models have none.
    pub object_tables: Vec<toml::Table>,
    pub warnings: Vec<String>,
    /// Every texture, each once.
    pub textures: Vec<Arc<Texture>>,
}

impl Source {
    pub const SCENE_FILE: &'static str = "scene";

    pub fn is_model(&self) -> bool {
        self.format != Self::SCENE_FILE
    }
}
