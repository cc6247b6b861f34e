//! A COLLADA scene as a graph of nodes, with a mesh for each geometry in each set of materials.

use std::collections::HashMap;

use cgmath::{Deg, InnerSpace, Matrix, SquareMatrix};

use super::effect::Effect;
use super::geometry::{self, Binding, Sources};
use super::tree::Element;
use crate::load::assembly::{Node, Title};
use crate::load::{Fault, Price, Textures, limits};
use crate::viewing::{Mat4, Vec3};

/// A skin of a morph of a mesh is as deep as controllers go.
const CONTROLLERS: usize = 4;
/// A mesh or a skin is among the first this many children of its element. Each instance looks for it.
const EARLY: usize = 8;

#[derive(Default)]
pub(super) struct Graph<'a> {
    pub nodes: Vec<Node>,
    pub effects: Vec<Effect>,
    pub textures: Textures,
    /// The things that could not be drawn.
    pub skipped: Vec<Element<'a>>,
    /// What has been made of each element so far, and the nodes that are still to be filled.
    node_indices: HashMap<usize, (usize, Mat4)>,
    effect_indices: HashMap<usize, usize>,
    meshes: HashMap<(usize, Vec<Option<Binding>>), usize>,
    sources: Sources,
    pending: Vec<(Element<'a>, usize)>,
}

impl<'a> Graph<'a> {
    pub fn new(textures: Textures) -> Self {
        Self { textures, ..Self::default() }
    }

    /// Adds a `<visual_scene>` and all that it leads to, and gives its index.
    pub fn add_scene(&mut self, scene: Element<'a>) -> Result<usize, Fault> {
        let (root, _) = self.node(scene)?;
        while let Some((element, index)) = self.pending.pop() {
            for child in element.children() {
                let placed = match child.name() {
                    "node" => Some(self.node(child)?),
                    "instance_node" => self.target(child, "node").map(|node| self.node(node)).transpose()?,
                    "instance_geometry" | "instance_controller" => self.instance(child)?,
                    _ => None,
                };
                self.nodes[index].children.extend(placed);
            }
        }
        self.nodes[root].title = Title::None;
        Ok(root)
    }

    /// Adds a geometry that no scene places, as a part.
    pub fn add_geometry(&mut self, geometry: Element<'a>) -> Result<Option<usize>, Fault> {
        let node = self.mesh(geometry, &HashMap::new())?;
        if let Some(node) = node {
            self.nodes[node].title = title(geometry);
        }
        Ok(node)
    }

    /// What an instance is of. One in another file is skipped.
    fn target(&mut self, instance: Element<'a>, kind: &str) -> Option<Element<'a>> {
        let target = instance.get("url").and_then(|url| instance.tree.find(kind, url));
        self.skipped.extend(target.is_none().then_some(instance));
        target
    }

    /// The index of a node, and its transform.
    fn node(&mut self, element: Element<'a>) -> Result<(usize, Mat4), Fault> {
        if let Some(&known) = self.node_indices.get(&element.index) {
            return Ok(known);
        }
        let transform: Mat4 = element.children().map(transform).product::<Result<_, Fault>>()?;
        let place = format!("node `{:.40}`", element.get("id").or(element.get("name")).unwrap_or_default());
        self.pending.push((element, self.nodes.len()));
        self.nodes.push(Node { place, title: title(element), ..Node::default() });
        Ok(*self.node_indices.entry(element.index).or_insert((self.nodes.len() - 1, transform)))
    }

    /// A controller shows the mesh that it would deform, in the shape that it was bound in.
    fn instance(&mut self, instance: Element<'a>) -> Result<Option<(usize, Mat4)>, Fault> {
        let mut target = self.target(instance, &instance.name()["instance_".len()..]);
        let mut shape = Mat4::identity();
        for _ in 0..CONTROLLERS {
            let is_control = |child: &Element<'_>| matches!(child.name(), "skin" | "morph");
            let control = target.and_then(|target| target.children().take(EARLY).find(is_control));
            let Some(control) = control else { break };
            shape = shape * control.child("bind_shape_matrix").map_or(Ok(Mat4::identity()), matrix)?;
            let follow = |kind: &str| control.follow("source", kind);
            target = Some(follow("controller").or_else(|_| follow("geometry"))?);
        }
        let Some(geometry) = target else { return Ok(None) };
        let technique = instance.down(&["bind_material", "technique_common"]);
        let bound = technique.into_iter().flat_map(|technique| technique.all("instance_material"));
        let bindings =
            bound.filter_map(|instance| Some((instance.get("symbol")?, self.binding(instance)?))).collect();
        Ok(self.mesh(geometry, &bindings)?.map(|node| (node, shape)))
    }

    fn binding(&mut self, bound: Element<'a>) -> Option<Binding> {
        let effect = self.effect(bound.tree.find("material", bound.get("target")?)?)?;
        let coordinates = self.effects[effect].coordinates.as_deref();
        let input = bound.all("bind_vertex_input").find(|input| input.get("semantic") == coordinates);
        Some(Binding { effect, set: input.and_then(|input| input.get("input_set")?.parse().ok()) })
    }

    fn effect(&mut self, material: Element<'a>) -> Option<usize> {
        let effect = material.tree.find("effect", material.child("instance_effect")?.get("url")?)?;
        Some(*self.effect_indices.entry(effect.index).or_insert_with(|| {
            self.effects.push(Effect::new(effect, &mut self.textures).unwrap_or_default());
            self.effects.len() - 1
        }))
    }

    /// The node for a geometry whose symbols stand for these materials.
    fn mesh(
        &mut self,
        geometry: Element<'a>,
        bound: &HashMap<&str, Binding>,
    ) -> Result<Option<usize>, Fault> {
        let Some(mesh) = geometry.children().take(EARLY).find(|child| child.name() == "mesh") else {
            self.skipped.push(geometry);
            return Ok(None);
        };
        mesh.spend(mesh.children().count(), Price::Element, "primitives")?;
        let binding = |primitive: Element<'a>| {
            let symbol = primitive.get("material")?;
            // Some exporters name the material itself, and bind nothing.
            let direct =
                || Some(Binding { effect: self.effect(mesh.tree.find("material", symbol)?)?, set: None });
            bound.get(symbol).copied().or_else(direct)
        };
        let key = (mesh.index, geometry::primitives(mesh).map(binding).collect::<Vec<_>>());
        if !self.meshes.contains_key(&key) {
            let builder = geometry::build(mesh, &key.1, &self.effects, &mut self.sources)?;
            self.meshes.insert(key.clone(), self.nodes.len());
            self.nodes.push(Node { builder, ..Node::default() });
        }
        Ok(Some(self.meshes[&key]))
    }
}

fn title(element: Element<'_>) -> Title {
    Title::new([element.get("name")], element.get("id").map_or("node".to_owned(), limits::name))
}

/// COLLADA writes a matrix a row at a time.
fn matrix(element: Element<'_>) -> Result<Mat4, Fault> {
    Ok(<&Mat4>::from(&element.exactly::<16>()?).transpose())
}

/// One step of a node's transform. Any other element changes nothing.
fn transform(step: Element<'_>) -> Result<Mat4, Fault> {
    Ok(match step.name() {
        "matrix" => matrix(step)?,
        "translate" => Mat4::from_translation(step.exactly()?.into()),
        "scale" => step.exactly().map(|[x, y, z]| Mat4::from_nonuniform_scale(x, y, z))?,
        "rotate" => match step.exactly()? {
            [0.0, 0.0, 0.0, _] => Mat4::identity(),
            [x, y, z, degrees] => Mat4::from_axis_angle(Vec3::new(x, y, z).normalize(), Deg(degrees)),
        },
        "lookat" => {
            let numbers = step.exactly::<9>()?;
            let [eye, target, up] = [0, 1, 2].map(|row| Vec3::from(numbers.as_chunks().0[row]));
            let back = (eye - target).normalize();
            let right = up.cross(back).normalize();
            let [x, y, z] = [right, back.cross(right), back].map(|axis| axis.extend(0.0));
            Mat4::from_cols(x, y, z, eye.extend(1.0))
        }
        // As in RenderMan: points slide along the second axis, so that the first turns by the angle.
        "skew" => {
            let [degrees, a, b, c, x, y, z] = step.exactly()?;
            let turned = Vec3::new(a, b, c);
            let along = Vec3::new(x, y, z).normalize();
            let across = turned - along * turned.dot(along);
            let before = turned.dot(along).atan2(across.magnitude());
            let slide = along * ((before + degrees.to_radians()).tan() - before.tan());
            let column = |axis: usize| (slide * across.normalize()[axis]).extend(0.0);
            Mat4::identity() + Mat4::from_cols(column(0), column(1), column(2), [0.0; 4].into())
        }
        _ => Mat4::identity(),
    })
}
