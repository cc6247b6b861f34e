//! Scene files: TOML with a version, a caption, settings and a list of objects.

mod field;
mod object;

use std::path::Path;

use toml::de::DeTable;

use self::field::Field;
use super::error::Fault;
use super::file::Progress;
use super::limits::{self, MAX_OBJECTS};
use crate::scene::{Scene, Setup, Source};
use crate::settings::value::{nearest, unknown};
use crate::settings::{Settings, TABLE};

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
    if let Some(field) = fields.iter().find(|field| field.key == "version") {
        match field.value::<f64>()? {
            version if version == f64::from(VERSION) => {}
            version if version > f64::from(VERSION) => {
                return Err(field.fault(format!("this is version {version} of the format, and this clipspace reads up to {VERSION}; upgrade it")));
            }
            _ => return Err(field.fault(format!("expected {VERSION}"))),
        }
    }

    let (mut settings, mut caption, mut objects) = (Settings::default(), String::new(), Vec::new());
    let mut source = Source { format: Source::SCENE_FILE, ..Source::default() };
    let mut given: Vec<&Field<'_>> = Vec::new();
    for field in &fields {
        match (field.key.as_str(), TABLE.iter().find(|setting| setting.name == field.key)) {
            (_, Some(setting)) => {
                (setting.set)(&mut settings, &field.text()?).map_err(|cause| field.fault(cause))?;
                given.push(field);
            }
            ("version", _) => {}
            ("caption", _) => caption = field.name()?.split_whitespace().collect::<Vec<_>>().join(" "),
            ("object", _) => {
                for (index, table) in field.items()?.iter().enumerate() {
                    objects.extend(object::parse(table, index, path, &mut source, progress)?);
                    let elements = objects
                        .iter()
                        .map(|object| object.mesh.positions.len().max(object.mesh.triangles.len()) as u64);
                    limits::count(elements.sum(), "elements").map_err(|cause| table.place(cause))?;
                    if objects.len() > MAX_OBJECTS {
                        return Err(
                            table.fault(format!("the scene is over the limit of {MAX_OBJECTS} objects"))
                        );
                    }
                }
            }
            _ => return Err(unknown_key(field)),
        }
    }
    if objects.is_empty() {
        return Err(Fault::on_line(
            text.as_bytes(),
            text.trim_end().len(),
            "the scene has nothing to draw; add an [[object]] with a `shape`",
        ));
    }
    let scene = Scene { caption, settings, source, ..Scene::new(name, objects) };
    if let Err(error) = Setup::new(&scene, &Settings::default(), 1.0) {
        // Point at the setting that the message names first.
        let message = error.to_string();
        let words: Vec<&str> = message.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
        let culprit =
            words.iter().find_map(|word| given.iter().find(|field| field.key == *word)).or(given.first());
        return Err(culprit.map_or(Fault::new(&message), |field| field.place(&message)));
    }
    Ok(scene)
}

fn unknown_key(field: &Field<'_>) -> Fault {
    let keys: Vec<&str> = ["version", "caption", "object"]
        .into_iter()
        .chain(TABLE.iter().map(|setting| setting.name))
        .collect();
    field.place(match field.key.as_str() {
        "camera" => {
            "there is no [camera] table: put `eye`, `target` and `up` at the top of the file".to_owned()
        }
        key if object::KEYS.contains(&key) && nearest(key, &keys).is_none() => {
            format!("`{key}` belongs under an [[object]] line")
        }
        key => unknown("key", key, &keys),
    })
}
