//! Scene files: TOML with a version, a caption, settings, a list of objects, and perhaps a lesson's steps.

mod field;
mod mark;
mod object;
mod step;

use std::collections::HashMap;
use std::path::Path;

use toml::de::DeTable;

use self::field::{Document, Field};
use self::object::{ObjectReader, Placed};
use super::limits::{self, MAX_OBJECTS};
use super::{Fault, Progress, Purpose, Reading};
use crate::lesson::{Lesson, Step, Wording};
use crate::scene::{Filter, Object, Part, Parts, Scene, Source};
use crate::settings::spelling::{nearest, unknown};
use crate::settings::{Axis, OrNone, Setting, Settings, StepNumber, TABLE};
use crate::setup::{Setup, SetupError, arrange};
use crate::viewing::Viewport;

/// The version of the format that is written, and the newest that is read.
pub(crate) const VERSION: u32 = 1;

pub(super) fn parse(
    name: &str,
    text: &str,
    path: Option<&Path>,
    progress: &Progress,
) -> Result<Scene, Fault> {
    // TOML allows only LF and CRLF.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let syntax = |error: toml::de::Error| {
        Fault::on_line(text.as_bytes(), error.span().map_or(0, |span| span.start), error.message())
    };
    let table = DeTable::parse(&text).map_err(syntax)?;
    let document = Document::new(&text);
    let fields = Field::all(&document, table.get_ref())?;

    // The version comes first, because a newer file may be right where this reader thinks it wrong.
    fields.iter().filter(|field| field.key == "version").take(1).try_for_each(check_version)?;

    take_reading(&fields, path, progress)?;
    let source = Source { format: Source::SCENE_FILE, ..Source::default() };
    let mut reader = ObjectReader { path, progress, source, opened: HashMap::new() };
    let mut caption = String::new();
    let mut given = Vec::<&Field<'_>>::new();
    let mut models = Vec::new();
    let mut step_tables = Vec::new();
    for field in &fields {
        match field.key.as_str() {
            "camera" if field.fields().is_ok() => {
                let cause = "there is no [camera] table: put `eye`, `target` and `up` at the top of the file";
                return Err(field.place(cause));
            }
            "version" => {}
            "caption" => caption = field.name()?.split_whitespace().collect::<Vec<_>>().join(" "),
            "object" => models = read_objects(field, &mut reader)?,
            "step" => {
                step_tables = field
                    .items()
                    .map_err(|_| field.fault("expected [[step]] tables; the flag --step chooses one"))?
            }
            key if Setting::named(key).is_some() || step::INHERITED.contains(&key) => given.push(field),
            _ => return Err(unknown_key(field)),
        }
    }
    let lesson = read_lesson(&given, &step_tables, shared_up_axis(&models))?;
    if models.is_empty() {
        let cause = "the scene has nothing to draw; add an [[object]] with a `shape`";
        return Err(Fault::on_line(text.as_bytes(), text.trim_end().len(), cause));
    }
    models.extend(boxes(&mut reader)?);
    let parts = gather(models);
    let (source, settings) = (reader.source, lesson.top.settings.clone());
    let scene = Filter::new(&parts, &settings).map_err(SetupError::Settings).and_then(|filter| {
        let scene =
            Scene { caption, lesson, settings, source, ..Scene::of_parts(name, parts.into(), filter) };
        let scene = arrange(&scene, &Settings::default())?.unwrap_or(scene);
        validate(&scene).map(|()| scene)
    });
    let scene = scene.map_err(|error| locate_fault(&error.to_string(), &given, given.first().copied()))?;
    for (index, table) in step_tables.iter().enumerate() {
        let flags = Settings { step: Some(OrNone(Some(StepNumber(index)))), ..Settings::default() };
        let fields = table.fields()?;
        let tried = arrange(&scene, &flags).and_then(|at_step| validate(at_step.as_ref().unwrap_or(&scene)));
        tried.map_err(|error| locate_fault(&error.to_string(), &Vec::from_iter(&fields), Some(table)))?;
    }
    Ok(scene)
}

/// Takes the settings that say how its models are read, unless flags have said that already.
fn take_reading(fields: &[Field<'_>], path: Option<&Path>, progress: &Progress) -> Result<(), Fault> {
    let of_reading =
        fields.iter().filter(|field| ["columns", "boxes", "color-by"].contains(&field.key.as_str()));
    let in_file = Reading::new(&step::parse(&Vec::from_iter(of_reading), None)?.settings, Purpose::default());
    let (mut reading, folder) = (progress.reading(), path.and_then(Path::parent).unwrap_or(Path::new("")));
    reading.columns = reading.columns.take().or(in_file.columns);
    reading.field = reading.field.take().or(in_file.field);
    reading.boxes = reading.boxes.take().or(in_file.boxes.map(|file| folder.join(file)));
    Ok(())
}

/// Any boxes that are to be drawn. In a folder, they are those of the first model.
fn boxes(reader: &mut ObjectReader<'_>) -> Result<Option<Placed>, Fault> {
    let Some(file) = reader.progress.reading().boxes.take() else { return Ok(None) };
    let model = reader.source.object_tables.iter().find_map(|table| table.get("model")?.as_str());
    let boxes = super::boxes::load(&file, model.map(Path::new), reader.progress)?;
    reader.source.boxes = Some(std::path::absolute(file)?.to_string_lossy().into_owned());
    Ok(Some(Placed::new(boxes)))
}

/// The axis that points up in every model, as it is placed, if they agree on one other than the usual.
fn shared_up_axis(models: &[Placed]) -> Option<Axis> {
    let first = models.first()?.up_axis.filter(|&axis| axis != Axis::default());
    if models.iter().all(|model| model.up_axis == first) { first } else { None }
}

/// `top` has the settings at the top of the file, and the other keys that steps inherit. The models'
/// `up_axis` holds unless the file has a camera, which was placed with y up.
fn read_lesson(top: &[&Field<'_>], tables: &[Field<'_>], up_axis: Option<Axis>) -> Result<Lesson, Fault> {
    const CAMERA: [&str; 7] = ["eye", "up", "up-axis", "view-matrix", "pose", "projection-matrix", "camera"];
    let has_camera = top.iter().any(|field| CAMERA.contains(&field.key.as_str()));
    let mut top = step::parse(top, None)?;
    if !has_camera && tables.is_empty() {
        top.settings.up_axis = up_axis;
    }
    let mut steps: Vec<Step> = Vec::new();
    for table in tables {
        if steps.len() == step::MOST_STEPS {
            return Err(table.fault(format!("a lesson may have up to {} steps", step::MOST_STEPS)));
        }
        steps.push(step::parse(&Vec::from_iter(&table.fields()?), steps.last().or(Some(&top)))?);
    }
    Ok(Lesson { top: top.into(), steps: steps.into(), index: None })
}

/// Fails if a scene's settings make no view, or if a formula of its step cannot be worked out in that view.
fn validate(scene: &Scene) -> Result<(), SetupError> {
    let setup = Setup::new(scene, &Settings::default(), 1.0)?;
    Ok(setup.check_formulas(scene, setup.view(scene, Viewport::new(100, 100))?)?)
}

fn check_version(field: &Field<'_>) -> Result<(), Fault> {
    match field.value::<f64>()? {
        version if version == f64::from(VERSION) => Ok(()),
        version if version > f64::from(VERSION) => Err(field.fault(format!(
            "this is version {version} of the format, and this clipspace reads up to {VERSION}; upgrade it"
        ))),
        _ => Err(field.fault(format!("expected {VERSION}"))),
    }
}

fn read_objects(list: &Field<'_>, reader: &mut ObjectReader<'_>) -> Result<Vec<Placed>, Fault> {
    let mut models = Vec::new();
    let mut elements = 0;
    for (index, table) in list.items()?.iter().enumerate() {
        let copies = object::parse(table, index, reader)?;
        elements += copies.iter().map(|copy| object::elements(&copy.objects)).sum::<u64>();
        models.extend(copies);
        limits::count(elements, "elements").map_err(|cause| table.place(cause))?;
        if models.len() > MAX_OBJECTS {
            return Err(table.fault(format!("the scene is over the limit of {MAX_OBJECTS} objects")));
        }
    }
    Ok(models)
}

/// Points at the setting that a message names first, among those that were `given`, or else at a `fallback`.
/// A formula's message has its line already.
fn locate_fault(message: &str, given: &[&Field<'_>], fallback: Option<&Field<'_>>) -> Fault {
    if message.starts_with("line ") {
        return Fault::new(message);
    }
    let mut words = message.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
    let named = words.find_map(|word| given.iter().find(|field| field.key == word)).copied().or(fallback);
    named.map_or(Fault::new(message), |field| field.place(message))
}

/// The parts of all the models, in one tree.
fn gather(models: Vec<Placed>) -> Parts {
    let mut list = Vec::new();
    let mut objects = Vec::new();
    let mut cameras = Vec::new();
    for (entry, model) in models.into_iter().enumerate() {
        let before = list.len();
        cameras.extend(model.cameras);
        for part in model.parts {
            list.push(Part { parent: part.parent.map(|parent| before + parent), ..part });
        }
        for object in model.objects {
            objects.push(Object { entry, part: before + object.part, ..object });
        }
    }
    Parts::new(list, objects, cameras)
}

fn unknown_key(field: &Field<'_>) -> Fault {
    let mut keys = vec!["version", "caption", "object"];
    keys.extend(step::INHERITED);
    keys.extend(TABLE.iter().map(|setting| setting.name));
    field.place(match field.key.as_str() {
        key if Wording::KEYS.contains(&key) => format!("`{key}` belongs under a [[step]] line"),
        key if object::KEYS.contains(&key) && nearest(key, &keys).is_none() => {
            format!("`{key}` belongs under an [[object]] line")
        }
        key => unknown("key", key, &keys),
    })
}
