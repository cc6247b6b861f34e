//! COLLADA 1.4 and 1.5, in the file's own coordinates and unit.

mod effect;
mod geometry;
mod scene;
mod tree;

use std::path::Path;

use cgmath::SquareMatrix;

use self::scene::Graph;
use self::tree::{Element, Tree};
use crate::load::assembly::{Assembly, Node, Parsed};
use crate::load::text::{self, counted};
use crate::load::{Fault, Progress, Textures, limits};
use crate::material::Material;
use crate::settings::Axis;
use crate::viewing::Mat4;

/// Units by their length in metres.
const UNITS: [(f64, &str); 6] = [
    (1.0, "meter"),
    (0.01, "centimeter"),
    (0.001, "millimeter"),
    (1e-6, "micron"),
    (0.0254, "inch"),
    (0.3048, "foot"),
];

pub(super) fn parse(text: &[u8], path: Option<&Path>, progress: &Progress) -> Result<Parsed, Fault> {
    let xml = String::from_utf8_lossy(text);
    let tree = Tree::parse(&xml, &progress.budget)?;
    progress.advance(text.len())?;
    let document =
        tree.root().ok_or_else(|| Fault::new("this XML is not COLLADA: its root is another element"))?;
    let library = |name: &'static str, kind: &'static str| {
        document.all(name).flat_map(move |library| library.all(kind))
    };
    let chosen = document
        .down(&["scene", "instance_visual_scene"])
        .and_then(|instance| tree.find("visual_scene", instance.get("url")?));

    let mut graph = Graph::new(Textures::new(progress, path));
    for uri in library("library_images", "image").filter_map(effect::image_uri) {
        graph.textures.mention(&effect::file_name(uri), None);
    }
    let root = if let Some(scene) = chosen.or_else(|| library("library_visual_scenes", "visual_scene").next())
    {
        graph.add_scene(scene)?
    } else {
        let all = library("library_geometries", "geometry")
            .filter_map(|geometry| graph.add_geometry(geometry).transpose());
        let children = all.map(|node| Ok((node?, Mat4::identity()))).collect::<Result<_, Fault>>()?;
        graph.nodes.push(Node { children, ..Node::default() });
        graph.nodes.len() - 1
    };
    let skipped = graph.skipped.first().map(|first| {
        let count = counted(graph.skipped.len(), "instance", "instances");
        first.fault(format!("it is not a mesh or a node in this file; skipped {count}"))
    });
    let materials: Vec<Material> = graph.effects.into_iter().map(|effect| effect.material).collect();
    let assembly = Assembly::new(graph.nodes, root, &materials, &progress.budget)?;
    if assembly.pieces.is_empty()
        && let Some(skipped) = &skipped
    {
        return Err(skipped.clone());
    }
    let up_axis = document.down(&["asset", "up_axis"]).and_then(|axis| match axis.text() {
        "X_UP" => Some(Axis::X),
        "Z_UP" => Some(Axis::Z),
        _ => None,
    });
    let unit = Some(unit(document.down(&["asset", "unit"])));
    let warnings = skipped.iter().map(Fault::to_string).collect();
    let names = |all: &'static str, kind: &'static str| {
        Vec::from_iter(
            library(all, kind).map(|it| it.get("name").or(it.get("id")).unwrap_or(kind).to_owned()),
        )
    };
    let [materials, animations] =
        [names("library_materials", "material"), names("library_animations", "animation")];
    Ok(Parsed { unit, up_axis, warnings, materials, animations, textures: graph.textures, ..assembly.into() })
}

/// The length is what counts. Exporters often leave the name as `meter`, whatever the length is.
fn unit(element: Option<Element<'_>>) -> String {
    let metres = element.and_then(|element| text::number(element.get("meter")?.as_bytes()));
    let usual = UNITS.iter().find(|(length, _)| (metres.unwrap_or(1.0) / length - 1.0).abs() < 1e-4);
    match (element.and_then(|element| element.get("name")), usual) {
        (Some(name), _) if metres.is_none() || (usual.is_none() && name != "meter") => limits::name(name),
        (_, Some(&(_, name))) => name.to_owned(),
        _ => format!("{} meter", metres.unwrap_or(1.0)),
    }
}
