//! glTF 2 and its binary form, GLB. Skins and morph targets are ignored.

mod accessor;
mod material;
mod schema;
mod uri;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use cgmath::{InnerSpace, Quaternion, SquareMatrix};

use self::accessor::{Arrays, entry};
use self::material::Definition;
use self::schema::{Document, Primitive};
use self::uri::Uri;
use crate::load::assembly::{Assembly, Node, Title};
use crate::load::error::Fault;
use crate::load::file::{self, Progress};
use crate::load::limits;
use crate::load::maps::Maps;
use crate::load::parsed::Parsed;
use crate::scene::{Coat, Draft, Rgb};
use crate::viewing::Mat4;

pub(in crate::load) fn parse(
    bytes: &[u8],
    path: Option<&Path>,
    progress: &Progress,
) -> Result<Parsed, Fault> {
    let (json, binary) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let json = String::from_utf8_lossy(json);
    let document: Document = serde_json::from_str(json.trim_matches(['\0', '\u{FEFF}']))
        .map_err(|error| Fault::new(format!("this is not sound glTF 2 JSON: {error}")))?;
    check(&document).map_err(Fault::new)?;

    let mut files = Vec::new();
    let buffer = |buffer: &schema::Buffer| match &buffer.uri {
        Some(uri) => fetch(uri, path, &mut files, progress).map(Cow::Owned),
        None => binary.map(Cow::Borrowed).ok_or_else(|| "its buffer has no data".to_owned()),
    };
    let arrays = Arrays { document: &document, buffers: document.buffers.iter().map(buffer).collect() };
    let mut maps = Maps::default();
    let materials: Vec<Definition> =
        document.materials.iter().map(|it| Definition::new(it, &arrays, &mut maps, path)).collect();
    let nodes = graph(&arrays, &materials).map_err(Fault::new)?;
    let materials: Vec<_> = materials.into_iter().map(|definition| definition.material).collect();
    let root = nodes.len() - 1;
    maps.files.extend(files);
    Ok(Parsed { maps, unit: Some("meter".into()), ..Assembly::new(nodes, root, &materials)?.into() })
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
    if word(4)? != 2 {
        return Err(Fault::at_byte(
            4,
            "only glTF 2 is read; convert it with `gltf-pipeline -i FILE -o out.glb`",
        ));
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
    Ok((json.ok_or_else(short)?, binary))
}

fn check(document: &Document) -> Result<(), String> {
    let advice = "is not read; decompress it with `gltf-transform copy FILE out.glb`";
    let requires = |name: &str| document.extensions_required.iter().any(|extension| extension.contains(name));
    match &document.asset {
        None if document.meshes.is_empty() => {
            Err("this JSON is not glTF: it has no `asset` and no `meshes`".into())
        }
        Some(asset) if asset.version.starts_with('1') => {
            Err("only glTF 2 is read; convert it with `gltf-pipeline`".into())
        }
        _ if requires("draco") => Err(format!("Draco compression {advice}")),
        _ if requires("meshopt") => Err(format!("meshopt compression {advice}")),
        _ => Ok(()),
    }
}

fn fetch(
    uri: &str,
    referrer: Option<&Path>,
    files: &mut Vec<PathBuf>,
    progress: &Progress,
) -> Result<Vec<u8>, String> {
    let name = match uri::parse(uri) {
        Uri::Data(text) => return uri::decode(text),
        Uri::File(name) => name,
    };
    let path = file::locate(&name, referrer).map_err(|fault| fault.within(&name).to_string())?;
    files.push(path.clone());
    file::read(&path, progress).map(|bytes| bytes.to_vec()).map_err(|fault| fault.within(&name).to_string())
}

/// The document's nodes, then its meshes as nodes, then a root for the scene.
fn graph(arrays: &Arrays<'_>, materials: &[Definition]) -> Result<Vec<Node>, String> {
    let document = arrays.document;
    let first_mesh = document.nodes.len();
    let placed =
        |&index: &usize| entry(&document.nodes, index, "node").map(|node| (index, local_transform(node)));
    let mut nodes = Vec::new();
    for (index, node) in document.nodes.iter().enumerate() {
        let name = format!("node {index}");
        let within = |cause: String| format!("{name}: {cause}");
        let mut children = node.children.iter().map(placed).collect::<Result<Vec<_>, _>>().map_err(within)?;
        if let Some(mesh) = node.mesh {
            entry(&document.meshes, mesh, "mesh").map_err(within)?;
            let instances = instances(node, arrays).map_err(within)?;
            children.extend(instances.into_iter().map(|transform| (first_mesh + mesh, transform)));
        }
        let mesh = node.mesh.and_then(|mesh| document.meshes[mesh].name.as_str());
        let title = Title::new([node.name.as_str(), mesh], name.clone());
        nodes.push(Node { place: name, title, children, ..Node::default() });
    }
    let mut elements = 0;
    for (index, mesh) in document.meshes.iter().enumerate() {
        let place = format!("mesh {index}");
        let title = if document.nodes.is_empty() {
            Title::new([mesh.name.as_str()], place.clone())
        } else {
            Title::None
        };
        let mut node = Node { place, title, ..Node::default() };
        for source in &mesh.primitives {
            let part =
                primitive(source, arrays, materials).map_err(|cause| format!("mesh {index}: {cause}"))?;
            elements += part.positions.len().max(part.triangles.len()) as u64;
            limits::count(elements, "elements")?;
            node.draft.place(part, Mat4::identity());
        }
        nodes.push(node);
    }
    let children = if !document.scenes.is_empty() {
        entry(&document.scenes, document.scene.unwrap_or(0), "scene")?
            .nodes
            .iter()
            .map(placed)
            .collect::<Result<_, _>>()?
    } else if document.nodes.is_empty() {
        (0..nodes.len()).map(|mesh| (mesh, Mat4::identity())).collect()
    } else {
        let mut roots: std::collections::BTreeSet<usize> = (0..first_mesh).collect();
        document.nodes.iter().flat_map(|node| &node.children).for_each(|child| _ = roots.remove(child));
        // If every node has a parent there is a cycle, which starting anywhere will show.
        if roots.is_empty() { (0..first_mesh).collect() } else { roots }
            .iter()
            .map(placed)
            .collect::<Result<_, _>>()?
    };
    nodes.push(Node { place: "the scene".into(), children, ..Node::default() });
    Ok(nodes)
}

fn local_transform(node: &schema::Node) -> Mat4 {
    match node.matrix {
        Some(numbers) => {
            Mat4::from(std::array::from_fn(|column| std::array::from_fn(|row| numbers[4 * column + row])))
        }
        None => compose(node.translation, node.rotation, node.scale),
    }
}

fn compose(translation: Option<[f64; 3]>, rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> Mat4 {
    let [x, y, z, w] = rotation.filter(|&rotation| rotation != [0.0; 4]).unwrap_or([0.0, 0.0, 0.0, 1.0]);
    let [across, up, deep] = scale.unwrap_or([1.0; 3]);
    Mat4::from_translation(translation.unwrap_or_default().into())
        * Mat4::from(Quaternion::new(w, x, y, z).normalize())
        * Mat4::from_nonuniform_scale(across, up, deep)
}

/// Where a node's mesh goes: once at the node, or wherever the instancing extension says.
fn instances(node: &schema::Node, arrays: &Arrays<'_>) -> Result<Vec<Mat4>, String> {
    let Some(Primitive { attributes, .. }) = &node.extensions.instancing else {
        return Ok(vec![Mat4::identity()]);
    };
    let triples = |name: &str| attributes.get(name).map_or(Ok(Vec::new()), |&index| arrays.read::<3>(index));
    let (translations, scales) = (triples("TRANSLATION")?, triples("SCALE")?);
    let rotations = attributes.get("ROTATION").map_or(Ok(Vec::new()), |&index| arrays.read::<4>(index))?;
    let count = translations.len().max(scales.len()).max(rotations.len());
    Ok((0..count)
        .map(|i| compose(translations.get(i).copied(), rotations.get(i).copied(), scales.get(i).copied()))
        .collect())
}

fn primitive(source: &Primitive, arrays: &Arrays<'_>, materials: &[Definition]) -> Result<Draft, String> {
    let Some(&positions) = source.attributes.get("POSITION") else {
        return Ok(Draft::default());
    };
    let mut draft = Draft { positions: arrays.read(positions)?, ..Draft::default() };
    let count = draft.positions.len();
    let checked = |[index]: [f64; 1]| {
        (index >= 0.0 && index < count as f64)
            .then_some(index as u32)
            .ok_or_else(|| format!("there is no vertex {index}; the primitive has {count}"))
    };
    let mut indices: Vec<u32> = match source.indices {
        Some(accessor) => arrays.read(accessor)?.into_iter().map(checked).collect::<Result<_, _>>()?,
        None => (0..count as u32).collect(),
    };

    let material = source.material.and_then(|index| Some((index, materials.get(index)?)));
    let base = material.map_or([1.0; 3], |(_, definition)| definition.color);
    let tint = |own: [f64; 3]| Some(Rgb::from_light([0, 1, 2].map(|channel| own[channel] * base[channel])));
    let mut color = None;
    if let Some(&colors) = source.attributes.get("COLOR_0") {
        draft.vertex_colors = arrays.read(colors)?.into_iter().take(count).map(tint).collect();
    } else if base != [1.0; 3] {
        color = tint([1.0; 3]);
        draft.vertex_colors = vec![color; count];
    }

    match source.mode.unwrap_or(4) {
        0 => draft.points = indices,
        1 => draft.lines = indices.as_chunks().0.to_vec(),
        2 => {
            indices.extend(indices.first().copied());
            draft.polyline(&indices);
        }
        3 => draft.polyline(&indices),
        4 => indices.as_chunks::<3>().0.iter().for_each(|triangle| draft.face(triangle, color)),
        5 => draft.strip(&indices, color),
        6 => indices.array_windows().skip(1).for_each(|&[b, c]| draft.face(&[indices[0], b, c], color)),
        mode => return Err(format!("unknown primitive mode {mode}")),
    }
    if let Some((index, definition)) = material.filter(|(_, definition)| !definition.material.is_plain()) {
        // A primitive that does not say where it lies in a map goes without.
        let places: Vec<[f64; 2]> = match source.attributes.get(&definition.attribute) {
            _ if definition.material.maps().count() == 0 => vec![[0.0; 2]; count],
            accessor => accessor.and_then(|&accessor| arrays.read(accessor).ok()).unwrap_or_default(),
        };
        let coat = |triangle: &[u32; 3]| Coat {
            material: index as u32,
            alphas: [255; 3],
            places: triangle.map(|corner| definition.place(places[corner as usize])),
        };
        draft.coats = draft.triangles.iter().filter(|_| places.len() >= count).map(coat).map(Some).collect();
    }
    Ok(draft)
}
