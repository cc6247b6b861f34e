//! What all model formats share: turning what a parser found into objects, warnings and a scene.

use std::mem::take;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use super::assembly::{Assembly, Parsed, Placement};
use super::detect::{self, Opened};
use super::reading::{Purpose, Reading};
use super::text::{counted, printable};
use super::{Fault, Progress, limits, splats, training};
use crate::mesh::field::FieldValues;
use crate::mesh::{Bounds, Flaws};
use crate::scene::{Filter, Object, Paint, Part, Parts, Scene, SceneCamera, Source};
use crate::settings::{Axis, Columns, Fit, Settings, Style};

/// The name of the part that holds the boxes.
pub(super) const BOXES: &str = "boxes";

/// Objects in the order of the file's vertices, and their parts. Only a reconstruction may have no objects.
#[derive(Clone, Default)]
pub(super) struct Model {
    pub objects: Vec<Object>,
    pub parts: Vec<Part>,
    pub cameras: Vec<SceneCamera>,
    pub source: Source,
    pub settings: Settings,
}

pub(super) fn parse(name: &str, opened: Opened<'_>, progress: &Progress) -> Result<Model, Fault> {
    let otherwise = opened.otherwise.clone();
    parse_as_guessed(name, opened, progress).map_err(|fault| otherwise.unwrap_or(fault))
}

fn parse_as_guessed(name: &str, opened: Opened<'_>, progress: &Progress) -> Result<Model, Fault> {
    let Opened { format, contents, path, warning, .. } = opened;
    let end = contents.len();
    let read = format.read.ok_or_else(|| Fault::new("this is a scene, and a scene cannot hold another"))?;
    let file = path.as_deref().filter(|path| path.is_file()).and_then(|path| std::path::absolute(path).ok());
    progress.can_read_again.store(file.is_some(), Relaxed);
    let mut parsed = read(contents, path.as_deref(), progress)?;
    progress.advance(end / 2)?;
    let assembly = take_assembly(&mut parsed, progress)?;
    let has_splats =
        assembly.pieces.iter().any(|(builder, _)| !builder.attributes.vertex.gaussians.is_empty());
    if has_splats && let Some(path) = &path {
        training::add_cameras(path, &mut parsed, progress);
    }
    let columns = progress.reading().columns.clone();
    if let Some(file) = file {
        read_fields_later(&assembly, &file, columns.as_ref());
    }
    let Parsed { cameras, mut warnings, textures, shortfall, notes, .. } = parsed;

    let (mut model, flaws) = Model::new(name, assembly);
    if model.objects.is_empty() && !cameras.iter().any(|camera| camera.is_photograph) {
        let cause = "the file ends without a face, line or point that can be drawn";
        return Err(shortfall.unwrap_or(Fault::at_byte(end, cause)));
    }
    model.cameras = cameras;
    if let Some((fault, Object { mesh, .. })) = shortfall.zip(model.objects.first()) {
        if mesh.triangles.is_empty() || mesh.topology().open_edges > 0 {
            return Err(Fault::new(format!("{fault}; it is cut short")));
        }
        warnings.push(format!("{fault}; the surface is closed, so it was taken to be whole"));
    }
    warnings.extend(textures.warning().into_iter().chain(warning));
    model.source = Source {
        format: parsed.conversion.map_or(format.name, |(format, _)| format),
        conversions: Vec::from_iter(parsed.conversion.map(|(_, program)| (name.to_owned(), program))),
        unit: parsed.unit.as_deref().map(printable),
        textures: textures.opened(),
        warnings: warnings.iter().chain(&notes).map(|warning| printable(warning)).collect(),
        notes: notes.iter().map(|note| printable(note)).collect(),
        materials: parsed.materials.iter().map(|name| limits::name(name)).collect(),
        animations: parsed.animations.iter().map(|name| limits::name(name)).collect(),
        columns,
        ..Source::default()
    };
    note_flaws(&mut model.source, flaws, |warning| warning);
    model.settings.bearing = parsed.bearing;
    model.settings.up_axis = parsed.up_axis.or(format.up_axis);
    model.objects.iter_mut().for_each(|object| object.first_number = format.first_number);
    model.objects.iter_mut().take(1).for_each(|first| first.callouts = take(&mut parsed.callouts).into());
    model.choose_view();
    if parsed.is_terrain {
        // A landscape has few edges worth drawing.
        model.settings.style = Some(Style::Solid);
        model.objects[0].paint = Paint::Xyz(model.bounds());
    }
    Ok(model)
}

fn take_assembly(parsed: &mut Parsed, progress: &Progress) -> Result<Assembly, Fault> {
    let (builder, parts) = (take(&mut parsed.builder), take(&mut parsed.parts));
    limits::count(builder.positions.len() as u64, "vertices")?;
    limits::count((builder.triangles.len() + builder.polygons.len()) as u64, "faces")?;
    let mut assembly = parsed.assembly.take().unwrap_or_else(|| Assembly::of(builder, parts));
    parsed
        .warnings
        .extend(assembly.pieces.iter_mut().filter_map(|(builder, _)| splats::finish(builder, progress)));
    Ok(assembly)
}

/// Tells each field that has not been read how to get its values, which is by reading the file again.
fn read_fields_later(assembly: &Assembly, file: &Path, columns: Option<&Columns>) {
    for (piece, (builder, _)) in assembly.pieces.iter().enumerate() {
        for (index, field) in
            builder.attributes.fields.all().enumerate().filter(|(_, field)| !field.is_read())
        {
            let (file, name) = (file.to_owned(), field.name.to_string());
            let reading = Reading {
                purpose: Purpose::Picture,
                field: Some(name),
                columns: columns.cloned(),
                boxes: None,
            };
            field.read_later(move || read_field(&file, reading.clone(), piece, index).unwrap_or_default());
        }
    }
}

fn read_field(file: &Path, reading: Reading, piece: usize, index: usize) -> Option<FieldValues> {
    let progress = Progress::new(reading);
    progress.can_read_again.store(true, Relaxed);
    let Opened { format, contents, path, .. } = detect::open(file, &progress).ok()?;
    let assembly =
        take_assembly(&mut format.read?(contents, path.as_deref(), &progress).ok()?, &progress).ok()?;
    Some(assembly.pieces.get(piece)?.0.attributes.fields.all().nth(index)?.values().clone())
}

/// The side to see a lidar's sweep from, in degrees right and up. One that goes all the way round is seen
/// along x, which is ahead of a vehicle.
fn behind_sensor(inliers: Bounds) -> [f64; 2] {
    let ahead = inliers.centre();
    let is_one_sided = ahead.x.hypot(ahead.y) > 0.25 * inliers.size().x.max(inliers.size().y);
    [if is_one_sided { (-ahead.x).atan2(ahead.y).to_degrees() } else { -90.0 } + 15.0, 33.0]
}

/// Adds warnings of a mesh's flaws. `place` says in each where the mesh is.
pub(super) fn note_flaws(source: &mut Source, flaws: Flaws, place: impl Fn(String) -> String) {
    if flaws.stray_vertices > 0 {
        let stray = counted(flaws.stray_vertices, "vertex that is", "vertices that are");
        source.warnings.push(place(format!("skipped {stray} NaN or infinite, and the faces there")));
    }
    if flaws.degenerate_faces > 0 {
        let degenerate = counted(flaws.degenerate_faces, "degenerate face has", "degenerate faces have");
        let warning = place(format!("{degenerate} no area to draw"));
        source.warnings.push(warning.clone());
        source.minor_warnings.push(warning);
        source.faces_without_area += flaws.degenerate_faces;
    }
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
            for Placement { transform, part, vertices_before } in placements {
                objects.push(Object { instance: transform, part, vertices_before, ..object.clone() });
            }
        }
        objects.sort_by_key(|object| object.vertices_before);
        if parts.is_empty() {
            parts.push(Part::new(name, None));
        }
        (Self { objects, parts, ..Self::default() }, flaws)
    }

    /// A sweep is seen from behind its sensor, and splats as they were trained.
    fn choose_view(&mut self) {
        if let Some(sweep) =
            self.objects.first().filter(|first| first.mesh.is_sweep && self.cameras.is_empty())
        {
            self.settings.up_axis = Some(Axis::Z);
            self.settings.bearing = Some(behind_sensor(sweep.mesh.inliers));
        }
        if self.objects.iter().any(|object| object.mesh.has_splats()) {
            self.settings.style = Some(Style::Solid);
        }
    }

    /// Takes in the parts of another, as an entry of its own.
    pub fn add(&mut self, other: Self) {
        let (first, entry) = (self.parts.len(), usize::from(!self.objects.is_empty()));
        let moved = |object: Object| Object { part: first + object.part, entry, ..object };
        self.objects.extend(other.objects.into_iter().map(moved));
        self.parts
            .extend(other.parts.into_iter().map(|it| Part { parent: it.parent.map(|it| first + it), ..it }));
    }

    /// The bounds of the inliers, before any model matrix.
    pub fn bounds(&self) -> Bounds {
        self.objects.iter().map(|object| object.bounds(Fit::Bulk)).fold(Bounds::EMPTY, Bounds::union)
    }

    pub fn into_scene(self, name: &str, path: Option<&Path>) -> Scene {
        let Self { objects, parts, cameras, mut source, settings } = self;
        if let Some(Ok(path)) = path.filter(|path| path.is_file()).map(std::path::absolute) {
            let mut table = toml::Table::new();
            table.insert("model".into(), path.to_string_lossy().as_ref().into());
            // A scene file would call a lone part after the file.
            if let [only] =
                &parts[..parts.iter().take_while(|it| source.boxes.is_none() || it.name != BOXES).count()]
                && only.name != name
            {
                table.insert("name".into(), only.name.as_str().into());
            }
            source.object_tables.push(table);
        }
        let parts = Parts::new(parts, objects, cameras).into();
        Scene { source, settings, ..Scene::of_parts(name, parts, Filter::default()) }
    }
}
