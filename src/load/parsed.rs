//! What the parser of a model format hands back.

use super::assembly::Assembly;
use super::error::Fault;
use super::maps::Maps;
use crate::mesh::MeshBuilder;
use crate::scene::{Part, SceneCamera};
use crate::settings::Axis;

#[derive(Default)]
pub(super) struct Parsed {
    /// The geometry, and the parts that its attributes refer to, if the file names any.
    pub builder: MeshBuilder,
    pub parts: Vec<Part>,
    /// In place of those two, for a format that has a graph of nodes.
    pub assembly: Option<Assembly>,
    pub cameras: Vec<SceneCamera>,
    pub warnings: Vec<String>,
    pub unit: Option<String>,
    /// The vertical, if the file's contents show it.
    pub up_axis: Option<Axis>,
    /// The side to look from, if the file is of a kind that has one.
    pub bearing: Option<[f64; 2]>,
    /// Whether it is a landscape, which opens shaded and coloured by position.
    pub is_terrain: bool,
    /// The textures, and all other files that were read or looked for.
    pub maps: Maps,
    /// Set when the file ended cleanly with fewer faces than it promised. If the surface is closed
    /// all the same, the count was wrong. If not, the file was cut short.
    pub shortfall: Option<Fault>,
}

impl From<MeshBuilder> for Parsed {
    fn from(builder: MeshBuilder) -> Self {
        Self { builder, ..Self::default() }
    }
}

impl From<Assembly> for Parsed {
    fn from(assembly: Assembly) -> Self {
        Self { assembly: Some(assembly), ..Self::default() }
    }
}
