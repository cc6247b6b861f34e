//! glTF 2 and its binary form, GLB, in the pose that it has before any animation.

mod buffers;
mod camera;
mod graph;
mod material;
mod meshopt;
mod pose;
mod primitive;
mod scenes;
mod schema;
mod splats;

use std::path::Path;

use self::buffers::{Buffers, Uri};
use self::material::Definition;
use crate::load::assembly::{Assembly, Parsed};
use crate::load::text::quoted;
use crate::load::{Fault, Progress, Textures};
use crate::material::Material;

/// The extensions that are followed.
const KNOWN: [&str; 13] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_gaussian_splatting",
    "KHR_gaussian_splatting_compression_spz_2",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_transform",
];

pub(super) fn parse(bytes: &[u8], path: Option<&Path>, progress: &Progress) -> Result<Parsed, Fault> {
    let (document, binary) = schema::open(bytes, &progress.budget)?;
    let buffers = Buffers::new(&document, binary, path, progress);
    let mut textures = Textures::new(progress, path);
    for uri in document.images.as_array().into_iter().flatten().filter_map(|image| image["uri"].as_str()) {
        if let Uri::File(name) = buffers::parse(uri) {
            textures.mention(&name, None);
        }
    }
    let tinted = primitive::materials_with_vertex_alpha(&document);
    let define = |(index, source)| Definition::new(source, tinted.contains(&index), &buffers, &mut textures);
    let definitions: Vec<Definition> = document.materials.iter().enumerate().map(define).collect();
    let required = document.extensions_required.iter();
    let unknown: Vec<&String> = required.filter(|extension| !KNOWN.contains(&extension.as_str())).collect();
    let unknown = unknown.first().map(|first| {
        let more = if unknown.len() > 1 { format!(" and {} more", unknown.len() - 1) } else { String::new() };
        format!("it requires the extension {}{more}, which clipspace does not read", quoted(first))
    });
    // An extension that is not read is the likeliest cause of any other fault.
    let blame = |cause: String| {
        Fault::new(unknown.as_ref().map_or(cause.clone(), |unknown| format!("{cause}; {unknown}")))
    };
    let choice = scenes::choose(&document)?;
    let graph::Graph { nodes, mut warnings } =
        graph::build(&buffers, &definitions, choice.tops.as_deref()).map_err(blame)?;
    if document.meshes.is_empty() {
        return Err(blame("this glTF has no meshes, so there is nothing to draw".to_owned()));
    }
    warnings.extend(choice.warning);
    let materials: Vec<Material> = definitions.into_iter().map(|definition| definition.material).collect();
    let root = nodes.len() - 1;
    let assembly = Assembly::new(nodes, root, &materials, &progress.budget)?;
    warnings.extend(unknown.map(|unknown| format!("{unknown}, so it may look wrong")));
    let cameras = camera::cameras(&document, &choice.is_elsewhere);
    let materials = names("material", document.materials.iter().map(|material| &material["name"]));
    let animations = names("animation", document.animations.iter().map(|animation| &animation.name));
    Ok(Parsed {
        textures,
        warnings,
        cameras,
        materials,
        animations,
        unit: Some("meter".into()),
        ..assembly.into()
    })
}

/// One that has no name goes by its `kind` and its index.
fn names<'a>(kind: &str, given: impl Iterator<Item = &'a serde_json::Value>) -> Vec<String> {
    given
        .enumerate()
        .map(|(index, name)| name.as_str().map_or(format!("{kind} {index}"), str::to_owned))
        .collect()
}
