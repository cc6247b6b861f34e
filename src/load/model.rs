//! What all model formats share: turning what a parser found into objects, warnings and a scene.

use std::path::Path;

use super::assembly::{Assembly, Parsed, Placement};
use super::contents::Contents;
use super::error::Fault;
use super::formats::Format;
use super::limits;
use super::progress::Progress;
use super::text::{counted, printable};
use crate::mesh::{Bounds, Flaws};
use crate::scene::{Filter, Object, Paint, Part, Parts, Scene, SceneCamera, Source};
use crate::settings::{Fit, Settings, Style};

/// Objects in the order of the file's vertices, and their parts. Only a reconstruction may have no objects.
#[derive(Clone)]
pub(super) struct Model {
    pub objects: Vec<Object>,
    pub parts: Vec<Part>,
    pub cameras: Vec<SceneCamera>,
    pub source: Source,
    settings: Settings,
}

pub(super) fn parse(
    name: &str,
    format: &Format,
    contents: Contents<'_>,
    path: Option<&Path>,
    progress: &Progress,
) -> Result<Model, Fault> {
    let end = contents.len();
    let read = format.read.ok_or_else(|| Fault::new("this is a scene, and a scene cannot hold another"))?;
    let Parsed {
        builder,
        parts,
        assembly,
        cameras,
        mut warnings,
        unit,
        up_axis,
        bearing,
        maps,
        shortfall,
        is_terrain,
    } = read(contents, path, progress)?;
    progress.advance(end / 2)?;
    limits::count(builder.positions.len() as u64, "vertices").map_err(Fault::new)?;
    limits::count((builder.triangles.len() + builder.polygons.len()) as u64, "faces").map_err(Fault::new)?;

    let (mut model, flaws) = Model::new(name, assembly.unwrap_or_else(|| Assembly::of(builder, parts)));
    if model.objects.is_empty() && !cameras.iter().any(|scene_camera| scene_camera.is_photograph) {
        return Err(shortfall.unwrap_or(Fault::at_byte(
            end,
            "the file ends without a face, line or point that can be drawn",
        )));
    }
    model.cameras = cameras;
    if let Some((fault, Object { mesh, .. })) = shortfall.zip(model.objects.first()) {
        if mesh.triangles.is_empty() || mesh.topology().open_edges > 0 {
            return Err(Fault::new(format!("{fault}; it is cut short")));
        }
        warnings.push(format!("{fault}; the surface is closed, so it was taken to be whole"));
    }
    warnings.extend(maps.warning().into_iter().chain(describe(flaws)));
    model.source = Source {
        format: format.name,
        unit: unit.as_deref().map(printable),
        textures: maps.textures(),
        files: maps.files,
        object_tables: Vec::new(),
        warnings: warnings.iter().map(|warning| printable(warning)).collect(),
    };
    model.settings.bearing = bearing;
    model.settings.up_axis = up_axis.or(format.up_axis);
    model.objects.iter_mut().for_each(|object| object.first_number = format.first_number);
    if is_terrain {
        // A landscape has few edges worth drawing.
        model.settings.style = Some(Style::Solid);
        model.objects[0].paint = Paint::Xyz(model.bounds());
    }
    Ok(model)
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
    /// It has no objects if there is nothing to draw.
    pub fn new(name: &str, Assembly { mut parts, pieces }: Assembly) -> (Self, Flaws) {
        let (mut objects, mut flaws) = (Vec::new(), Flaws::default());
        for (builder, placements) in pieces {
            let Some((mesh, mesh_flaws)) = builder.finish() else { continue };
            flaws.stray_vertices += mesh_flaws.stray_vertices * placements.len();
            flaws.degenerate_faces += mesh_flaws.degenerate_faces * placements.len();
            let object = Object::new(name, mesh);
            let place = |Placement { transform, part, vertices_before: after }| Object {
                instance: transform,
                part,
                vertices_before: after,
                ..object.clone()
            };
            objects.extend(placements.into_iter().map(place));
        }
        objects.sort_by_key(|object| object.vertices_before);
        if parts.is_empty() {
            parts.push(Part::new(name, None));
        }
        let model = Self {
            objects,
            parts,
            cameras: Vec::new(),
            source: Source::default(),
            settings: Settings::default(),
        };
        (model, flaws)
    }

    /// Its size, with every instance counted.
    pub fn elements(&self) -> u64 {
        self.objects
            .iter()
            .map(|Object { mesh, .. }| mesh.positions.len().max(mesh.triangles.len()) as u64)
            .sum()
    }

    /// Of the bulk, before any model matrix.
    pub fn bounds(&self) -> Bounds {
        self.objects.iter().map(|object| object.bounds(Fit::Bulk)).fold(Bounds::EMPTY, Bounds::union)
    }

    pub fn into_scene(self, name: &str, path: Option<&Path>) -> Scene {
        let Self { objects, parts, cameras, mut source, settings } = self;
        if let Some(path) = path.filter(|path| path.is_file()).and_then(|path| std::path::absolute(path).ok())
        {
            source
                .object_tables
                .push([("model".to_owned(), path.to_string_lossy().as_ref().into())].into_iter().collect());
        }
        Scene {
            source,
            settings,
            ..Scene::of_parts(name, Parts::new(parts, objects, cameras).into(), Filter::default())
        }
    }
}
