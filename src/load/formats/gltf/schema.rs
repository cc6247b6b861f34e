//! The parts of glTF's JSON that say what to draw.
//!
//! The `gltf` crate keeps node transforms in `f32`, which moves a georeferenced model by decimetres, and it
//! trusts indices that a damaged file gets wrong. These few types avoid both.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use crate::load::{Budget, Fault, Price, Scalar};

/// Entry `index` of one of the document's lists.
pub(super) fn entry<'a, T>(list: &'a [T], index: usize, what: &str) -> Result<&'a T, String> {
    list.get(index).ok_or_else(|| format!("there is no {what} {index}"))
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Document {
    pub asset: Option<Asset>,
    pub extensions_required: Vec<String>,
    pub scene: Option<usize>,
    pub scenes: Vec<Scene>,
    pub nodes: Vec<Node>,
    pub meshes: Vec<Mesh>,
    pub skins: Vec<Skin>,
    pub animations: Vec<Named>,
    pub cameras: Value,
    pub materials: Vec<Value>,
    pub textures: Value,
    pub samplers: Value,
    pub images: Value,
    pub accessors: Vec<Accessor>,
    pub buffer_views: Vec<BufferView>,
    pub buffers: Vec<Buffer>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Named {
    pub name: Value,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Asset {
    pub version: Value,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Scene {
    pub nodes: Vec<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Node {
    pub name: Value,
    pub children: Vec<usize>,
    pub mesh: Option<usize>,
    pub skin: Option<usize>,
    pub camera: Value,
    pub weights: Option<Vec<f64>>,
    pub matrix: Option<[f64; 16]>,
    pub translation: Option<[f64; 3]>,
    pub rotation: Option<[f64; 4]>,
    pub scale: Option<[f64; 3]>,
    pub extensions: NodeExtensions,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct NodeExtensions {
    #[serde(rename = "EXT_mesh_gpu_instancing")]
    pub instancing: Option<Primitive>,
    #[serde(rename = "KHR_node_visibility")]
    pub visibility: Value,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Skin {
    pub joints: Vec<usize>,
    pub inverse_bind_matrices: Option<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Mesh {
    pub name: Value,
    pub primitives: Vec<Primitive>,
    pub weights: Vec<f64>,
}

#[derive(Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(default)]
pub(super) struct Primitive {
    pub attributes: BTreeMap<String, usize>,
    pub indices: Option<usize>,
    pub material: Option<usize>,
    pub mode: Option<u32>,
    pub targets: Vec<BTreeMap<String, usize>>,
    pub extensions: PrimitiveExtensions,
}

#[derive(Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(default)]
pub(super) struct PrimitiveExtensions {
    #[serde(rename = "KHR_draco_mesh_compression")]
    pub draco: Option<Draco>,
    #[serde(rename = "KHR_gaussian_splatting")]
    pub splats: Option<Splats>,
}

#[derive(Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Splats {
    pub color_space: String,
    pub extensions: SplatsExtensions,
}

#[derive(Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(default)]
pub(super) struct SplatsExtensions {
    #[serde(rename = "KHR_gaussian_splatting_compression_spz_2")]
    pub spz: Option<Spz>,
}

#[derive(Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Spz {
    pub buffer_view: usize,
}

#[derive(Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Draco {
    pub buffer_view: usize,
    /// Their ids in the Draco data.
    pub attributes: BTreeMap<String, u32>,
}

/// Where a run of numbers lies. Accessors and both halves of a sparse accessor share these keys.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Accessor {
    pub buffer_view: Option<usize>,
    pub byte_offset: usize,
    pub component_type: u32,
    pub normalized: bool,
    pub count: u64,
    #[serde(rename = "type")]
    pub kind: String,
    pub sparse: Option<Box<Sparse>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Sparse {
    pub count: u64,
    pub indices: Accessor,
    pub values: Accessor,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct BufferView {
    pub buffer: usize,
    pub byte_offset: usize,
    pub byte_length: usize,
    pub byte_stride: usize,
    pub extensions: ViewExtensions,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct ViewExtensions {
    #[serde(rename = "EXT_meshopt_compression")]
    pub first_meshopt: Option<Box<Meshopt>>,
    #[serde(rename = "KHR_meshopt_compression")]
    pub meshopt: Option<Box<Meshopt>>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Meshopt {
    pub buffer: usize,
    pub byte_offset: usize,
    pub byte_length: usize,
    pub byte_stride: usize,
    pub count: usize,
    pub mode: String,
    pub filter: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Buffer {
    pub uri: Option<String>,
}

const VERSION_1: &str =
    "this is glTF 1, and only glTF 2 is read; convert it with `gltf-pipeline -i FILE -o out.glb`";

/// The document, and a GLB's binary chunk.
pub(super) fn open<'a>(bytes: &'a [u8], budget: &Budget) -> Result<(Document, Option<&'a [u8]>), Fault> {
    let (json, binary) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let records = memchr::memchr_iter(b'{', json).count() + memchr::memchr_iter(b',', json).count() / 8;
    budget.spend(records as u64, Price::Record, "JSON objects")?;
    let json = String::from_utf8_lossy(json);
    let json = json.trim_matches(['\0', '\u{FEFF}']);
    let document = serde_json::from_str(json).or_else(|error| parse_leniently(json, error))?;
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
fn parse_leniently(json: &str, error: serde_json::Error) -> Result<Document, Fault> {
    let invalid = |error: serde_json::Error| Fault::new(format!("this is not valid glTF 2 JSON: {error}"));
    let mut value: Value = serde_json::from_str(json).map_err(invalid)?;
    // Version 1 has tables by name where version 2 has lists.
    if is_version_1(&value["asset"]["version"])
        || ["meshes", "accessors"].iter().any(|key| value[key].is_object())
    {
        return Err(Fault::new(VERSION_1));
    }
    // Only the first error knows its line, so it is the one to give if it can still be the cause.
    let was_float = error.to_string().contains("floating point");
    make_whole(&mut value);
    Document::deserialize(value).map_err(|second| invalid(if was_float { second } else { error }))
}

/// JSON has one kind of number, so a count may be written `3.0` or `3e0`.
fn make_whole(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(make_whole),
        Value::Object(fields) => fields.values_mut().for_each(make_whole),
        _ => match value.as_f64() {
            Some(number @ 0.0..1e15) if number.fract() == 0.0 => *value = (number as u64).into(),
            _ => {}
        },
    }
}

/// The JSON and binary chunks of a GLB.
fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), Fault> {
    let short = || Fault::at_byte(bytes.len(), "the file ends inside a GLB chunk; it is cut short");
    let number = |at: usize| Scalar::U32.read(bytes.get(at..)?, false);
    let word = |at: usize| number(at).map(|number| number as usize).ok_or_else(short);
    match word(4)? {
        2 => {}
        1 => return Err(Fault::at_byte(4, VERSION_1)),
        other => return Err(Fault::at_byte(4, format!("this is GLB version {other}, and only 2 is read"))),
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
    let is_whole = binary.is_some() || word(8)? <= bytes.len() + 3;
    if is_whole && let Some(json) = json { Ok((json, binary)) } else { Err(short()) }
}
