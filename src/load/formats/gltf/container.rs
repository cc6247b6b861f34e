//! From a file's bytes to its document.

use serde::Deserialize;
use serde_json::Value;

use super::schema::Document;
use crate::load::error::Fault;
use crate::load::limits::{Budget, Price};

const VERSION_1: &str =
    "this is glTF 1, and only glTF 2 is read; convert it with `gltf-pipeline -i FILE -o out.glb`";

/// The document, and a GLB's binary chunk.
pub(super) fn open<'a>(bytes: &'a [u8], budget: &Budget) -> Result<(Document, Option<&'a [u8]>), Fault> {
    let (json, binary) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let records = memchr::memchr_iter(b'{', json).count() + memchr::memchr_iter(b',', json).count() / 8;
    budget.spend(records as u64, Price::Record, "JSON objects").map_err(Fault::new)?;
    let json = String::from_utf8_lossy(json);
    let json = json.trim_matches(['\0', '\u{FEFF}']);
    let document = serde_json::from_str(json).or_else(|error| forgiven(json, error))?;
    match &document.asset {
        None if document.meshes.is_empty() => {
            Err(Fault::new("this JSON is not glTF: it has no `asset` and no `meshes`"))
        }
        Some(asset) if is_version_1(&asset.version) => Err(Fault::new(VERSION_1)),
        _ => Ok((document, binary)),
    }
}

fn is_version_1(version: &Value) -> bool {
    version.to_string().trim_start_matches('"').starts_with(['0', '1'])
}

/// A second try at JSON that is not as the schema has it.
fn forgiven(json: &str, error: serde_json::Error) -> Result<Document, Fault> {
    let unsound = |error: serde_json::Error| Fault::new(format!("this is not sound glTF 2 JSON: {error}"));
    let mut value: Value = serde_json::from_str(json).map_err(unsound)?;
    // Version 1 has tables by name where version 2 has lists.
    if is_version_1(&value["asset"]["version"])
        || ["meshes", "accessors"].iter().any(|key| value[key].is_object())
    {
        return Err(Fault::new(VERSION_1));
    }
    // Only the first error knows its line, so it is the one to give if it can still be the cause.
    let was_float = error.to_string().contains("floating point");
    make_whole(&mut value);
    Document::deserialize(value).map_err(|second| unsound(if was_float { second } else { error }))
}

/// JSON has one kind of number, so a count may be written `3.0` or `3e0`.
fn make_whole(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(make_whole),
        Value::Object(fields) => fields.values_mut().for_each(make_whole),
        _ => {
            if let Some(number) =
                value.as_f64().filter(|float| float.fract() == 0.0 && (0.0..1e15).contains(float))
            {
                *value = (number as u64).into();
            }
        }
    }
}

/// The JSON and binary chunks of a GLB.
fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), Fault> {
    let short = || Fault::at_byte(bytes.len(), "the file ends inside a GLB chunk; it is cut short");
    let word = |at: usize| {
        bytes
            .get(at..)
            .and_then(<[u8]>::first_chunk)
            .map(|&word| u32::from_le_bytes(word) as usize)
            .ok_or_else(short)
    };
    match word(4)? {
        2 => {}
        1 => return Err(Fault::at_byte(4, VERSION_1)),
        version => {
            return Err(Fault::at_byte(4, format!("this is GLB version {version}, and only 2 is read")));
        }
    }
    let (mut at, mut json, mut binary) = (12, None, None);
    while binary.is_none() && at + 8 <= bytes.len() {
        let data = bytes[at + 8..].get(..word(at)?).ok_or_else(short)?;
        match &bytes[at + 4..at + 8] {
            b"JSON" => json = Some(data),
            b"BIN\0" => binary = Some(data),
            _ => {}
        }
        at += 8 + data.len();
    }
    let whole = binary.is_some() || word(8)? <= bytes.len() + 3;
    Ok((json.filter(|_| whole).ok_or_else(short)?, binary))
}
