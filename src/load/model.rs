//! What all model formats share: turning a parser's draft into a mesh, warnings and a scene.

use std::path::{Path, PathBuf};

use super::bytes::Bytes;
use super::detect::ModelFormat;
use super::error::Fault;
use super::file::Progress;
use super::text::printable;
use super::{gltf, heightmap, limits, obj, off, ply, stl, threemf, xyz};
use crate::scene::{Draft, Flaws, Mesh, Object, Paint, Scene, Source};
use crate::settings::{Axis, Style};

/// What a parser hands back.
#[derive(Debug, Default)]
pub(super) struct Parsed {
    pub draft: Draft,
    pub warnings: Vec<String>,
    pub unit: Option<String>,
    /// The vertical, if the file's contents show it.
    pub up_axis: Option<Axis>,
    /// Other files that were read.
    pub files: Vec<PathBuf>,
    /// Set when the file ended cleanly with fewer faces than it promised. If the surface is closed
    /// all the same, the count was wrong. If not, the file was cut short.
    pub shortfall: Option<Fault>,
}

impl From<Draft> for Parsed {
    fn from(draft: Draft) -> Self {
        Self { draft, ..Self::default() }
    }
}

pub(super) struct Model {
    mesh: Mesh,
    format: ModelFormat,
    up_axis: Option<Axis>,
    pub source: Source,
}

/// "1 face" or "3 faces".
pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

pub(super) fn parse(
    format: ModelFormat,
    bytes: Bytes,
    path: Option<&Path>,
    progress: &Progress,
) -> Result<Model, Fault> {
    let (name, parsed) = match format {
        ModelFormat::Obj => ("OBJ", obj::parse(&bytes, path, progress)),
        ModelFormat::TextStl => ("STL, text", stl::parse_text(&bytes)),
        ModelFormat::BinaryStl => ("STL, binary", stl::parse_binary(&bytes, progress)),
        ModelFormat::Ply => ("PLY", ply::parse(&bytes, progress)),
        ModelFormat::Off => ("OFF", off::parse(&bytes)),
        ModelFormat::Gltf => ("glTF", gltf::parse(&bytes, path, progress)),
        ModelFormat::ThreeMf => ("3MF", threemf::parse(&bytes, progress)),
        ModelFormat::Xyz => ("XYZ", xyz::parse(&bytes)),
        ModelFormat::Png => ("PNG height field", heightmap::parse(&bytes)),
    };
    let Parsed { draft, mut warnings, unit, up_axis, files, shortfall } = parsed?;
    let end = bytes.len();
    drop(bytes);
    progress.advance(end / 2)?;
    limits::count(draft.positions.len() as u64, "vertices").map_err(Fault::new)?;
    limits::count((draft.triangles.len() + draft.polygons.len()) as u64, "faces").map_err(Fault::new)?;

    let Some((mesh, flaws)) = draft.finish() else {
        return Err(shortfall.unwrap_or(Fault::at_byte(
            end,
            "the file ends without a face, line or point that can be drawn",
        )));
    };
    if let Some(fault) = shortfall {
        if mesh.triangles.is_empty() || mesh.topology().open_edges > 0 {
            return Err(Fault::new(format!("{fault}; it is cut short")));
        }
        warnings.push(format!("{fault}; the surface is closed, so it was taken to be whole"));
    }
    warnings.extend(describe(flaws));
    let warnings = warnings.iter().map(|warning| printable(warning)).collect();
    let unit = unit.as_deref().map(printable);
    Ok(Model {
        mesh,
        format,
        up_axis,
        source: Source { format: name, unit, files, recipes: Vec::new(), warnings },
    })
}

pub(super) fn describe(flaws: Flaws) -> impl Iterator<Item = String> {
    let stray = counted(flaws.stray_vertices, "vertex that is", "vertices that are");
    let degenerate = counted(flaws.degenerate_faces, "degenerate face has", "degenerate faces have");
    [
        (flaws.stray_vertices > 0).then(|| format!("skipped {stray} NaN or infinite, and the faces there")),
        (flaws.degenerate_faces > 0).then(|| format!("{degenerate} no area to draw")),
    ]
    .into_iter()
    .flatten()
}

impl Model {
    pub fn into_object(self, name: &str) -> (Object, Source) {
        let paint = if self.format == ModelFormat::Png { Paint::Xyz } else { Paint::Own };
        let first_number = usize::from(self.format == ModelFormat::Obj);
        (Object { paint, first_number, ..Object::new(name, self.mesh) }, self.source)
    }

    pub fn into_scene(self, name: &str, path: Option<&Path>) -> Scene {
        use ModelFormat::{BinaryStl, TextStl, ThreeMf, Xyz};
        let up_axis =
            self.up_axis.or(matches!(self.format, TextStl | BinaryStl | ThreeMf | Xyz).then_some(Axis::Z));
        // A landscape has few edges worth drawing.
        let style = (self.format == ModelFormat::Png).then_some(Style::Solid);
        let (object, mut source) = self.into_object(name);
        if let Some(path) = path.filter(|path| path.is_file()).and_then(|path| std::path::absolute(path).ok())
        {
            source
                .recipes
                .push([("model".to_owned(), path.to_string_lossy().as_ref().into())].into_iter().collect());
        }
        let mut scene = Scene { source, ..Scene::new(name, vec![object]) };
        (scene.settings.up_axis, scene.settings.style) = (up_axis, style);
        scene
    }
}
