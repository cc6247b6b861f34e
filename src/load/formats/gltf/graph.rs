//! A glTF's scene as a graph of nodes, with each mesh built once for each pose that it is given.

use std::cell::LazyCell;
use std::collections::HashMap;

use cgmath::SquareMatrix;

use super::buffers::Buffers;
use super::material::Definition;
use super::primitive::{self, Pose};
use super::schema::{Primitive, entry};
use super::{pose, splats};
use crate::load::assembly::{Node, Title};
use crate::load::limits::Price;
use crate::load::text::counted;
use crate::viewing::Mat4;

pub(super) struct Graph {
    /// The document's nodes, then its meshes, then a root for the scene.
    pub nodes: Vec<Node>,
    pub warnings: Vec<String>,
}

/// From the nodes at the top of a scene or, with none, from the meshes alone.
pub(super) fn build(
    buffers: &Buffers<'_>,
    materials: &[Definition],
    tops: Option<&[usize]>,
) -> Result<Graph, String> {
    let document = buffers.document;
    let placed =
        |&index: &usize| entry(&document.nodes, index, "node").map(|node| (index, pose::local(node)));
    let mut children: Vec<(usize, Mat4)> =
        tops.unwrap_or_default().iter().map(placed).collect::<Result<_, _>>()?;
    let nodes = document.nodes.iter().map(|_| Node::default()).collect();
    let mut meshes = Meshes { buffers, materials, nodes, unplaced: 0 };
    let globals = LazyCell::new(|| pose::globals(document));
    let mut posed = HashMap::new();

    // Some exporters give each node a mesh of its own, all on the same accessors.
    let mut firsts = HashMap::new();
    let numbered = document.meshes.iter().zip(0..);
    let originals: Vec<usize> =
        numbered.map(|(mesh, n)| *firsts.entry(&mesh.primitives).or_insert(n)).collect();

    let mut pending: Vec<usize> = children.iter().rev().map(|&(index, _)| index).collect();
    while let Some(index) = pending.pop() {
        let (node, place) = (&document.nodes[index], format!("node {index}"));
        if !meshes.nodes[index].place.is_empty() {
            continue;
        }
        let within = |cause: String| format!("{place}: {cause}");
        let mut children = node.children.iter().map(placed).collect::<Result<Vec<_>, _>>().map_err(within)?;
        pending.extend(node.children.iter().rev());
        let mesh = node.mesh.map(|mesh| entry(&document.meshes, mesh, "mesh")).transpose().map_err(within)?;
        if let Some((number, mesh)) = node.mesh.zip(mesh) {
            let weights = node.weights.as_ref().unwrap_or(&mesh.weights);
            buffers.spend(weights.len(), Price::Unpacked, "morph weights").map_err(within)?;
            let key = (originals[number], node.skin, Vec::from_iter(weights.iter().map(|w| w.to_bits())));
            if !posed.contains_key(&key) {
                let joints = node.skin.map(|skin| pose::joints(skin, &globals, buffers));
                let joints = joints.transpose().map_err(within)?;
                posed.insert(key.clone(), meshes.add(number, weights, joints.as_deref())?);
            }
            let instances = pose::instances(node, buffers).map_err(within)?;
            let posed = posed[&key];
            children.extend(instances.into_iter().map(|transform| (posed, transform)));
        }
        let title = Title::new([node.name.as_str(), mesh.and_then(|mesh| mesh.name.as_str())], place.clone());
        let hidden_because = (node.extensions.visibility["visible"] == false).then_some("invisible");
        meshes.nodes[index] = Node { place, title, hidden_because, children, ..Node::default() };
    }
    if tops.is_none() {
        for (number, mesh) in document.meshes.iter().enumerate() {
            let node = meshes.add(number, &mesh.weights, None)?;
            meshes.nodes[node].title = Title::new([mesh.name.as_str()], format!("mesh {number}"));
            children.push((node, Mat4::identity()));
        }
    }
    meshes.nodes.push(Node { place: "the scene".into(), children, ..Node::default() });
    let unplaced = counted(meshes.unplaced, "primitive has", "primitives have");
    let warning = (meshes.unplaced > 0).then(|| format!("{unplaced} a texture, but no valid UVs (TEXCOORD)"));
    Ok(Graph { nodes: meshes.nodes, warnings: Vec::from_iter(warning) })
}

struct Meshes<'a> {
    buffers: &'a Buffers<'a>,
    materials: &'a [Definition],
    nodes: Vec<Node>,
    /// How many primitives had to go without their textures.
    unplaced: usize,
}

impl Meshes<'_> {
    /// Adds a node for a mesh with these morph `weights`, on these `joints`, and gives its index.
    fn add(&mut self, number: usize, weights: &[f64], joints: Option<&[Mat4]>) -> Result<usize, String> {
        let mesh = &self.buffers.document.meshes[number];
        let mut node = Node { place: format!("mesh {number}"), ..Node::default() };
        let is_bound = |source: &Primitive| source.attributes.contains_key("JOINTS_0");
        let joints = if mesh.primitives.iter().any(is_bound) { joints } else { None };
        for source in &mesh.primitives {
            if source.extensions.splats.is_some() {
                let builder =
                    splats::build(source, self.buffers).map_err(|cause| format!("mesh {number}: {cause}"))?;
                node.children.push((self.nodes.len(), Mat4::identity()));
                self.nodes.push(Node { place: node.place.clone(), builder, ..Node::default() });
                continue;
            }
            let built = primitive::build(source, self.buffers, self.materials, Pose { weights, joints });
            let (builder, placed) = built.map_err(|cause| format!("mesh {number}: {cause}"))?;
            self.unplaced += usize::from(!placed);
            node.builder.place(builder, Mat4::identity());
        }
        self.nodes.push(Node { rooted: joints.is_some(), ..node });
        Ok(self.nodes.len() - 1)
    }
}
