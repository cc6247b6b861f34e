//! The XML of a 3MF's models, gathered as a graph of nodes.

use std::collections::{BTreeSet, HashMap};

use cgmath::SquareMatrix;

use super::package::{Space, entry_name};
use super::properties::{Properties, Swatch};
use crate::load::assembly::{Node, Title};
use crate::load::text::{self, quoted};
use crate::load::xml::{self, Step, Tag};
use crate::load::{Budget, Fault, Price};
use crate::material::{CornerAttributes, FaceAttributes};
use crate::viewing::Mat4;

/// The node that holds the build's items.
pub(super) const BUILD: usize = 0;
/// The role of a part that would be cut out of another.
pub(super) const NEGATIVE: &str = "negative";

#[derive(Default)]
pub(super) struct Models {
    pub nodes: Vec<Node>,
    /// Every model that has been named, the root first, and the index of each.
    pub files: Vec<String>,
    file_indices: HashMap<String, usize>,
    /// By model and id: the node, and whether its definition has been seen.
    pub objects: HashMap<(usize, String), (usize, bool)>,
    /// For each node, the triangles that a slicer has painted, with their codes.
    pub paintings: HashMap<usize, Vec<(usize, String)>>,
    pub properties: Properties,
    pub unit: Option<String>,
    /// The extensions that are required, and not followed.
    pub unknown: BTreeSet<String>,
    /// The object being read, with its group of properties and its index there.
    current: usize,
    object_property: [Option<usize>; 2],
    /// Whether the booleans being read take anything away, and the group and index of the beams being read.
    subtracting: bool,
    lattice: [Option<usize>; 2],
}

impl Models {
    pub fn new(root: String) -> Self {
        let mut models =
            Self { nodes: vec![Node { place: "the build".into(), ..Node::default() }], ..Self::default() };
        models.file(root);
        models
    }

    /// Reads the model with an index among the files.
    pub fn read(&mut self, file: usize, xml: &str, budget: &Budget) -> Result<(), Fault> {
        // How deep we are inside an element of another namespace, and the root element's own.
        let (mut foreign, mut root) = (0, None::<Option<String>>);
        xml::walk(xml, |step| {
            match step {
                Step::Open(_) if foreign > 0 => foreign += 1,
                Step::Close if foreign > 0 => foreign -= 1,
                Step::Open(tag) => {
                    let uri = tag.namespaces.of(tag.name.prefix);
                    let is_core = root.get_or_insert_with(|| uri.map(str::to_owned)).as_deref() == uri
                        && (uri.is_some() || tag.name.prefix.is_empty());
                    match if is_core { Space::Core } else { Space::of(tag.name.prefix, tag.namespaces) } {
                        Space::Foreign | Space::Production | Space::Prusa => foreign = 1,
                        space => self.take(file, space, tag, budget)?,
                    }
                }
                _ => {}
            }
            Ok(())
        })
    }

    fn take(&mut self, file: usize, space: Space, tag: &Tag<'_>, budget: &Budget) -> Result<(), String> {
        match (space, tag.name.local) {
            (Space::Core | Space::Displacement, "vertex") => {
                let read = |key: &str| {
                    let value = tag.require(key)?.as_bytes();
                    text::number(value).ok_or_else(|| format!("{} is not a number", quoted(value)))
                };
                self.nodes[self.current].builder.vertex([read("x")?, read("y")?, read("z")?], None);
            }
            (Space::Core | Space::Displacement, "triangle") => self.triangle(tag)?,
            (Space::Beams, "beamlattice") => {
                self.lattice = self.property(tag, "pindex", self.object_property)
            }
            (Space::Beams, "beam") => {
                let ends = [self.vertex(tag, "v1")?, self.vertex(tag, "v2")?];
                let [group, index] = self.property(tag, "p1", self.lattice);
                let swatch = group.zip(index).and_then(|(group, index)| self.properties.swatch(group, index));
                self.nodes[self.current].builder.line(ends, swatch.and_then(|swatch| swatch.color));
            }
            (Space::Core, "model") => {
                self.unit = self.unit.take().or(tag.get("unit").map(str::to_owned));
                self.properties.begin_model();
                let required = tag.get("requiredextensions").unwrap_or_default().split_whitespace();
                let unknown = required.filter(|prefix| !Space::of(prefix, tag.namespaces).is_followed());
                self.unknown
                    .extend(unknown.map(|prefix| tag.namespaces.of(prefix).unwrap_or(prefix).to_owned()));
            }
            (Space::Core, "object") => {
                let id = tag.require("id")?;
                let entry = self.object(file, id, budget)?;
                if std::mem::replace(&mut entry.1, true) {
                    return Err("two objects have this id".into());
                }
                self.current = entry.0;
                self.nodes[self.current].title = Title::new([tag.get("name")], format!("object {id:.20}"));
                self.object_property = self.property(tag, "pindex", [None; 2]);
            }
            (Space::Core, "item") if file > 0 => {}
            (Space::Core, "item") => self.place(BUILD, file, tag, budget)?,
            (Space::Core, "component") => self.place(self.current, file, tag, budget)?,
            (Space::Boolean, "booleanshape") => {
                self.subtracting = tag.get("operation").is_some_and(|operation| operation != "union");
                self.place(self.current, file, tag, budget)?;
            }
            (Space::Boolean, "boolean") => {
                let title = Title::Made("operand".into());
                let hidden_because = self.subtracting.then_some(NEGATIVE);
                self.nodes.push(Node { place: "a boolean".into(), title, hidden_because, ..Node::default() });
                let operand = self.nodes.len() - 1;
                self.nodes[self.current].children.push((operand, Mat4::identity()));
                self.place(operand, file, tag, budget)?;
            }
            (Space::Core | Space::Material, _) => self.properties.take(tag),
            _ => {}
        }
        Ok(())
    }

    fn file(&mut self, name: String) -> usize {
        *self.file_indices.entry(name).or_insert_with_key(|name| {
            self.files.push(name.clone());
            self.files.len() - 1
        })
    }

    fn object(&mut self, file: usize, id: &str, budget: &Budget) -> Result<&mut (usize, bool), String> {
        budget.spend(1, Price::Node, "more objects")?;
        Ok(self.objects.entry((file, id.to_owned())).or_insert_with(|| {
            let place = format!("{:.200}: object {id:.20}", self.files[file]);
            self.nodes.push(Node { place, ..Node::default() });
            (self.nodes.len() - 1, false)
        }))
    }

    /// Makes the object that a tag names a child of a node.
    fn place(&mut self, parent: usize, file: usize, tag: &Tag<'_>, budget: &Budget) -> Result<(), String> {
        let is_path = |name: &xml::Name<'_>| {
            name.local == "path"
                && (name.prefix.is_empty() || Space::of(name.prefix, tag.namespaces) == Space::Production)
        };
        let path = tag.attributes.iter().find(|(name, _)| is_path(name));
        let home = path.map_or(file, |(_, path)| self.file(entry_name(path.trim())));
        let child = self.object(home, tag.require("objectid")?, budget)?.0;
        let transform = tag.get("transform").map_or(Ok(Mat4::identity()), transform)?;
        self.nodes[parent].children.push((child, transform));
        Ok(())
    }

    fn vertex(&self, tag: &Tag<'_>, key: &str) -> Result<u32, String> {
        let value = tag.require(key)?;
        let count = self.nodes[self.current].builder.positions.len();
        let index = value.parse().ok().filter(|&index: &u32| (index as usize) < count);
        index.ok_or_else(|| format!("there is no vertex {}; the object has {count}", quoted(value)))
    }

    /// The group that a tag names and its index there, or else those that it `inherits`.
    fn property(&self, tag: &Tag<'_>, key: &str, inherits: [Option<usize>; 2]) -> [Option<usize>; 2] {
        [
            tag.get("pid").map_or(inherits[0], |id| self.properties.group(id)),
            tag.get(key).map_or(inherits[1], |index| index.parse().ok()),
        ]
    }

    fn triangle(&mut self, tag: &Tag<'_>) -> Result<(), String> {
        let corners = [self.vertex(tag, "v1")?, self.vertex(tag, "v2")?, self.vertex(tag, "v3")?];
        let [group, first] = self.property(tag, "p1", self.object_property);
        let swatch = |key: &str| {
            let index = tag.get(key).and_then(|index| index.parse().ok()).or(first);
            self.properties.swatch(group?, index?)
        };
        let first = swatch("p1").unwrap_or_default();
        let swatches: [Swatch; 3] = [first, swatch("p2").unwrap_or(first), swatch("p3").unwrap_or(first)];
        let binding = swatches.iter().find_map(|swatch| swatch.corner).map(|any| {
            let opaque = CornerAttributes { alpha: u8::MAX, ..any };
            FaceAttributes::new(swatches.map(|swatch| swatch.corner.unwrap_or(opaque)))
        });

        let builder = &mut self.nodes[self.current].builder;
        let is_paint = |name: &xml::Name<'_>| match name.local {
            "paint_color" => name.prefix.is_empty(),
            "mmu_segmentation" => Space::of(name.prefix, tag.namespaces) == Space::Prusa,
            _ => false,
        };
        let painting = tag.attributes.iter().find(|(name, code)| is_paint(name) && !code.is_empty());
        if let Some((_, code)) = painting {
            self.paintings
                .entry(self.current)
                .or_default()
                .push((builder.triangles.len(), code.trim().into()));
        }
        let even = swatches.iter().all(|swatch| swatch.color == first.color);
        if !even {
            builder.color_next_corners(&swatches.map(|swatch| swatch.color));
        }
        builder.triangle(corners, if even { first.color } else { None }, binding);
        Ok(())
    }
}

/// Twelve numbers: the images of x, y and z, then the translation.
fn transform(numbers: &str) -> Result<Mat4, String> {
    let parsed: Option<Vec<f64>> =
        numbers.split_whitespace().map(|word| text::number(word.as_bytes())).collect();
    match parsed.as_deref().map(<[f64]>::as_chunks::<3>) {
        Some((&[x, y, z, [a, b, c]], [])) => {
            let [x, y, z] = [x, y, z].map(|[a, b, c]| [a, b, c, 0.0]);
            Ok(Mat4::from([x, y, z, [a, b, c, 1.0]]))
        }
        _ => Err("a transform must be 12 numbers".into()),
    }
}
