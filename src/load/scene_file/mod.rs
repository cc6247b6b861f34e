//! Scene files: TOML with a version, a caption, settings and a list of objects.

mod field;
mod object;

use std::collections::HashMap;
use std::path::Path;

use toml::de::DeTable;

use self::field::Field;
use self::object::ObjectReader;
use super::limits::{self, MAX_OBJECTS};
use super::model::Model;
use super::{Fault, Progress};
use crate::scene::{Filter, Object, Part, Parts, Scene, Source};
use crate::settings::spelling::{nearest, unknown};
use crate::settings::{Kind, Setting, Settings, TABLE};
use crate::setup::{Setup, SetupError, arrange};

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
    let fields = Field::all(&text, table.get_ref())?;

    // The version comes first, because a newer file may be right where this reader thinks it wrong.
    fields.iter().filter(|field| field.key == "version").take(1).try_for_each(check_version)?;

    let (mut settings, mut caption) = (Settings::default(), String::new());
    let source = Source { format: Source::SCENE_FILE, ..Source::default() };
    let mut reader = ObjectReader { path, progress, source, opened: HashMap::new() };
    let mut given = Vec::<&Field<'_>>::new();
    let mut models = Vec::new();
    for field in &fields {
        match (field.key.as_str(), TABLE.iter().find(|setting| setting.name == field.key)) {
            ("camera", _) if field.fields().is_ok() => {
                let cause = "there is no [camera] table: put `eye`, `target` and `up` at the top of the file";
                return Err(field.place(cause));
            }
            (_, Some(setting)) => {
                set(setting, field, &mut settings)?;
                given.push(field);
            }
            ("version", _) => {}
            ("caption", _) => caption = field.name()?.split_whitespace().collect::<Vec<_>>().join(" "),
            ("object", _) => models = read_objects(field, &mut reader)?,
            _ => return Err(unknown_key(field)),
        }
    }
    if models.is_empty() {
        let cause = "the scene has nothing to draw; add an [[object]] with a `shape`";
        return Err(Fault::on_line(text.as_bytes(), text.trim_end().len(), cause));
    }
    let parts = gather(models);
    let source = reader.source;
    let scene = Filter::new(&parts, &settings).map_err(SetupError::Settings).and_then(|filter| {
        let scene = Scene { caption, settings, source, ..Scene::of_parts(name, parts.into(), filter) };
        let scene = arrange(&scene, &Settings::default())?.unwrap_or(scene);
        Setup::new(&scene, &Settings::default(), 1.0).map(|_| scene)
    });
    scene.map_err(|error| blame(&error.to_string(), &given))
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

fn set(setting: &Setting, field: &Field<'_>, settings: &mut Settings) -> Result<(), Fault> {
    let items = (setting.kind == Kind::List && field.is_list()).then(|| field.items()).transpose()?;
    for item in items.as_deref().unwrap_or(std::slice::from_ref(field)) {
        (setting.set)(settings, &item.text()?).map_err(|cause| field.fault(cause))?;
    }
    Ok(())
}

fn read_objects(list: &Field<'_>, reader: &mut ObjectReader<'_>) -> Result<Vec<Model>, Fault> {
    let mut models = Vec::new();
    let mut elements = 0;
    for (index, table) in list.items()?.iter().enumerate() {
        let copies = object::parse(table, index, reader)?;
        elements += copies.iter().map(Model::elements).sum::<u64>();
        models.extend(copies);
        limits::count(elements, "elements").map_err(|cause| table.place(cause))?;
        if models.len() > MAX_OBJECTS {
            return Err(table.fault(format!("the scene is over the limit of {MAX_OBJECTS} objects")));
        }
    }
    Ok(models)
}

/// Points at the setting that a message names first, among those that were `given`.
fn blame(message: &str, given: &[&Field<'_>]) -> Fault {
    let mut words = message.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
    let culprit = words.find_map(|word| given.iter().find(|field| field.key == word)).or(given.first());
    culprit.map_or(Fault::new(message), |field| field.place(message))
}

/// The parts of all the models, in one tree.
fn gather(models: Vec<Model>) -> Parts {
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
    keys.extend(TABLE.iter().map(|setting| setting.name));
    field.place(match field.key.as_str() {
        key if object::KEYS.contains(&key) && nearest(key, &keys).is_none() => {
            format!("`{key}` belongs under an [[object]] line")
        }
        key => unknown("key", key, &keys),
    })
}
