//! One `[[object]]` of a scene file: its geometry, and how it is placed, coloured and labelled.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cgmath::SquareMatrix;

use super::field::{Field, Keys};
use crate::load::assembly::Assembly;
use crate::load::limits::{self, Budget, MAX_OBJECTS, Price};
use crate::load::model::{self, Model};
use crate::load::{Fault, Progress, detect, file};
use crate::mesh::shapes::Shape;
use crate::mesh::{MAX_COORDINATE, MeshBuilder};
use crate::scene::placement::{self, ObjectTransform};
use crate::scene::{Object, Paint, Part, SceneCamera, Source};
use crate::settings::spelling::unknown;
use crate::settings::{Axis, TABLE, named};
use crate::viewing::trs::Trs;
use crate::viewing::{Mat4, Transform, Vec3};

pub(super) const KEYS: [&str; 14] = [
    "name", "shape", "model", "vertices", "edges", "faces", "position", "rotation", "scale", "matrix",
    "color", "labels", "copies", "step",
];

/// What the objects of one scene file share while they are read.
pub(super) struct ObjectReader<'a> {
    pub path: Option<&'a Path>,
    pub progress: &'a Progress,
    pub source: Source,
    /// A model that is named again shares its meshes.
    pub opened: HashMap<PathBuf, Model>,
}

/// A model in its place. A file may have thousands, so each keeps only what the scene needs of it.
pub(super) struct Placed {
    pub objects: Vec<Object>,
    pub parts: Vec<Part>,
    pub cameras: Vec<SceneCamera>,
    pub up_axis: Option<Axis>,
}

impl Placed {
    pub fn new(Model { objects, parts, cameras, settings, .. }: Model) -> Self {
        Self { objects, parts, cameras, up_axis: settings.up_axis }
    }
}

/// The size of some objects, with every instance counted.
pub(super) fn elements(objects: &[Object]) -> u64 {
    objects.iter().map(|Object { mesh, .. }| mesh.positions.len().max(mesh.triangles.len()) as u64).sum()
}

/// The object and its copies, each with one part at the top.
pub(super) fn parse(
    table: &Field<'_>,
    index: usize,
    reader: &mut ObjectReader<'_>,
) -> Result<Vec<Placed>, Fault> {
    let keys = Keys(table.fields()?);
    if let Some(field) = keys.0.iter().find(|field| !KEYS.contains(&field.key.as_str())) {
        let misplaced = field.key == "caption" || TABLE.iter().any(|setting| setting.name == field.key);
        let cause = if misplaced {
            format!("`{}` must come before the first [[object]]", field.key)
        } else {
            unknown("key", &field.key, &KEYS)
        };
        return Err(field.place(cause));
    }
    let mut object_table: toml::Table =
        keys.0.iter().map(|field| (field.key.clone(), field.plain())).collect();
    let numbered = |kind: &str| format!("{kind} {}", index + 1);
    let mut model = match ["shape", "model", "vertices"].map(|key| keys.get(key)) {
        [Some(shape), None, None] => {
            let shape: Shape = named(&shape.text()?).map_err(|cause| shape.fault(cause))?;
            build(shape.builder(), &numbered(&shape.to_string()), table, reader)?
        }
        [None, Some(field), None] => {
            let name = field.text()?;
            let (model, file) =
                load_model(&name, reader).map_err(|fault| field.fault(fault.within(&name)))?;
            object_table.insert("model".into(), file.into());
            model
        }
        [None, None, Some(vertices)] => build(inline(vertices, &keys)?, &numbered("object"), table, reader)?,
        _ => return Err(table.place("an object needs exactly one of `shape`, `model` and `vertices`")),
    };
    if let (Some(field), None) = (keys.get("edges").or(keys.get("faces")), keys.get("vertices")) {
        let cause = "this goes with `vertices`. As a setting, `edges` must come before the first [[object]]";
        return Err(field.fault(cause));
    }
    reader.source.object_tables.push(object_table);

    let first = model.objects.first();
    let name = first.map_or(&model.parts[0].name, |first| &first.name);
    let name = keys.get("name").map_or(Ok(name.clone()), Field::name)?;
    let model_paint = first.map_or(Paint::FromMesh, |first| first.paint);
    let (paint, alpha) =
        keys.get("color").map_or(Ok((model_paint, u8::MAX)), |field| paint(field, &model))?;
    let labels: Arc<[String]> =
        keys.get("labels").map_or(Ok(Vec::new()), |field| labels(field, &model))?.into();
    for object in &mut model.objects {
        object.paint = paint;
        object.alpha = alpha;
        object.labels = Arc::clone(&labels);
    }
    // A model of several parts goes under the object's own.
    if model.parts.len() > 1 {
        for part in &mut model.parts {
            part.parent = Some(part.parent.map_or(0, |parent| parent + 1));
        }
        model.objects.iter_mut().for_each(|object| object.part += 1);
        model.parts.insert(0, Part::default());
    } else if keys.get("model").is_some() && model.parts[0].name != name {
        model.parts[0].alias = Some(model.parts[0].name.clone());
    }
    let copies = copies(&name, &model, &keys, table, &reader.progress.budget)?;
    reader.source.transforms.extend(copies.iter().map(|(_, transform)| *transform));
    Ok(copies.into_iter().map(|(model, _)| model).collect())
}

fn build(
    builder: MeshBuilder,
    name: &str,
    table: &Field<'_>,
    reader: &mut ObjectReader<'_>,
) -> Result<Model, Fault> {
    let (model, flaws) = Model::new(name, Assembly::of(builder, Vec::new()));
    if model.objects.is_empty() {
        return Err(table.place("this object has nothing to draw"));
    }
    model::note_flaws(&mut reader.source, flaws, |warning| table.place(warning).to_string());
    Ok(model)
}

/// The model, and its file's full path.
fn load_model(name: &str, reader: &mut ObjectReader<'_>) -> Result<(Model, String), Fault> {
    let &mut ObjectReader { path: referrer, progress, ref mut source, ref mut opened } = reader;
    let as_written = file::guesses(name, referrer).swap_remove(0);
    let path = if as_written.is_dir() { as_written } else { progress.dependencies.locate(name, referrer)? };
    let path = std::path::absolute(path)?;
    if let Some(model) = opened.get(&path) {
        return Ok((model.clone(), path.to_string_lossy().into_owned()));
    }
    let file = detect::open(&path, progress)?;
    let name = file::name(file.path.as_deref().unwrap_or(&path));
    let mut model = model::parse(&name, file, progress)?;
    source.absorb(&name, std::mem::take(&mut model.source));
    opened.insert(path.clone(), model.clone());
    Ok((model, path.to_string_lossy().into_owned()))
}

/// Vertices that no edge or face uses are drawn as points.
fn inline(vertices: &Field<'_>, keys: &Keys<'_>) -> Result<MeshBuilder, Fault> {
    let positions = vertices.items()?.iter().map(Field::value).collect::<Result<Vec<[f64; 3]>, Fault>>()?;
    let mut used = vec![false; positions.len()];
    let mut builder = MeshBuilder { positions, ..MeshBuilder::default() };
    for (key, fewest) in [("edges", 2), ("faces", 3)] {
        for item in keys.get(key).map_or(Ok(Vec::new()), Field::items)? {
            let mut corners = Vec::new();
            for corner in item.items()? {
                let (index, count) = (corner.value::<f64>()?, used.len());
                if !(0.0..count as f64).contains(&index) || index.fract() != 0.0 {
                    let cause = format!("there is no vertex {index}; the object has {count}, counted from 0");
                    return Err(corner.fault(cause));
                }
                used[index as usize] = true;
                corners.push(index as u32);
            }
            match key {
                _ if corners.len() < fewest => {
                    return Err(item.fault(format!("each needs at least {fewest} vertices")));
                }
                "edges" => builder.polyline(&corners),
                _ => builder.face(&corners, None),
            }
        }
    }
    builder.points = (0..).zip(used).filter(|(_, used)| !used).map(|(index, _)| index).collect();
    Ok(builder)
}

/// A paint, and its alpha.
fn paint(field: &Field<'_>, model: &Model) -> Result<(Paint, u8), Fault> {
    if field.text()?.eq_ignore_ascii_case("xyz") {
        return Ok((Paint::Xyz(model.bounds()), u8::MAX));
    }
    field.color(&["xyz"]).map(|(color, alpha)| (Paint::Flat(color), alpha))
}

fn labels(field: &Field<'_>, model: &Model) -> Result<Vec<String>, Fault> {
    let labels = field.items()?.iter().map(Field::name).collect::<Result<Vec<String>, Fault>>()?;
    let count = model.objects.last().map_or(0, |last| last.number(last.mesh.positions.len() - 1) + 1);
    if labels.len() > count {
        return Err(field.fault(format!("there are {} labels for {count} vertices", labels.len())));
    }
    Ok(labels)
}

/// Places the object: under its own matrix, then scaled, then turned about x, y and z in that order, then
/// moved.
fn copies(
    name: &str,
    model: &Model,
    keys: &Keys<'_>,
    table: &Field<'_>,
    budget: &Budget,
) -> Result<Vec<(Placed, ObjectTransform)>, Fault> {
    let scale = match keys.get("scale") {
        Some(field) if field.is_list() => field.value()?,
        Some(field) => [field.value()?; 3],
        None => [1.0; 3],
    };
    if let Some(field) = keys.get("scale")
        && scale.iter().any(|factor| factor.abs() < 1.0 / MAX_COORDINATE)
    {
        return Err(field.fault("a scale of zero would flatten the object; use the shape `plane`"));
    }
    let count = keys.get("copies").map_or(Ok(1.0), Field::value::<f64>)?;
    if let Some(field) = keys.get("copies")
        && !((1.0..=MAX_OBJECTS as f64).contains(&count) && count.fract() == 0.0)
    {
        return Err(field.fault(format!("expected a whole number from 1 to {MAX_OBJECTS}")));
    }
    limits::count(elements(&model.objects) * count as u64, "copied elements")
        .map_err(|cause| table.place(cause))?;
    let instances = (model.objects.len() + model.parts.len() + model.cameras.len()) as u64 * count as u64;
    budget.spend(instances, Price::Node, "instances").map_err(|cause| table.place(cause))?;
    let triple = |key: &str| keys.get(key).map_or(Ok([0.0; 3]), Field::value).map(Vec3::from);
    let position = triple("position")?;
    let rotation = triple("rotation")?.into();
    let step = triple("step")?;
    let read_matrix =
        |field: &Field<'_>| placement::model_matrix(&field.value()?).map_err(|cause| field.fault(cause));
    let given_matrix = keys.get("matrix").map_or(Ok(Mat4::identity()), read_matrix)?;
    let copy = |index: usize| {
        let mut copy = Placed::new(model.clone());
        let trs = Trs { position: (position + step * index as f64).into(), rotation, scale };
        let matrix = trs.matrix() * given_matrix;
        copy.parts[0].name = if count > 1.0 { format!("{name} #{}", index + 1) } else { name.to_owned() };
        for object in &mut copy.objects {
            object.name = copy.parts[0].name.clone();
            object.model = Transform::new(matrix);
        }
        let up = copy.up_axis.map(|axis| (matrix * Vec3::from(axis.direction()).extend(0.0)).truncate());
        copy.up_axis = up.map(|up| Axis::nearest(up.into()));
        copy.cameras = copy.cameras.into_iter().filter_map(|camera| camera.moved(matrix)).collect();
        let within = copy.objects.iter().all(Object::is_within_limit);
        within
            .then_some((copy, ObjectTransform { trs, matrix: given_matrix }))
            .ok_or_else(|| table.place(format!("this object reaches beyond the limit of {MAX_COORDINATE:e}")))
    };
    (0..count as usize).map(copy).collect()
}
