//! What PrusaSlicer, Bambu Studio and OrcaSlicer add to a 3MF: names, colours, painted triangles and parts
//! that are not printed.

use std::collections::{HashMap, HashSet};
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use cgmath::SquareMatrix;
use serde_json::Value;

use super::models::{Models, NEGATIVE};
use super::package::Package;
use crate::color::Rgb;
use crate::load::assembly::{Node, Title};
use crate::load::text::{counted, quoted};
use crate::load::xml::{self, Step, Tag};
use crate::load::{Budget, Fault, Price};
use crate::material::{CornerAttributes, FaceAttributes, Material, PaintNode, PaintTree};
use crate::mesh::MeshBuilder;
use crate::viewing::Mat4;

/// The colour of a painted model's own filament, if the project does not give it.
const UNKNOWN: Rgb = Rgb([215; 3]);

struct Slicing<'a> {
    models: &'a mut Models,
    colors: &'a [Option<Rgb>],
    budget: &'a Budget,
    /// The node that was made of a mesh's triangles for an extruder.
    made: HashMap<(usize, Range<usize>, Option<usize>), usize>,
    /// How many triangles had paint that could not be read.
    damaged: usize,
}

/// Returns the warnings.
pub(super) fn apply(models: &mut Models, project: &Project, budget: &Budget) -> Result<Vec<String>, String> {
    let ids: HashMap<usize, String> =
        models.objects.iter().map(|((_, id), &(node, _))| (node, id.clone())).collect();
    let (count, mut warnings) = (models.nodes.len(), Vec::new());
    let mut slicing = Slicing { models, colors: &project.colors, budget, made: HashMap::new(), damaged: 0 };
    for (object, parts) in &project.objects {
        let Some(&(node, _)) = slicing.models.objects.get(&(0, object.id.clone())) else { continue };
        let target_node = &mut slicing.models.nodes[node];
        if let title @ Title::Given(_) = Title::new([object.name.as_deref()], String::new()) {
            target_node.title = title;
        }
        if target_node.builder.triangles.is_empty() {
            slicing.components(node, object, parts, &ids)?;
        } else if !slicing.volumes(node, object, parts)? {
            let id = quoted(&object.id);
            warnings.push(format!(
                "the slicer's parts of object {id} do not fit its mesh, so all of it is shown"
            ));
        }
    }
    // Paint shows even on a mesh that the project does not mention.
    let done: HashSet<usize> = slicing.made.keys().map(|key| key.0).collect();
    for node in 0..count {
        if slicing.models.paintings.contains_key(&node) && !done.contains(&node) {
            slicing.volumes(node, &Volume::default(), &[])?;
        }
    }
    let damaged = counted(slicing.damaged, "triangle", "triangles");
    warnings.extend((slicing.damaged > 0).then(|| format!("the paint on {damaged} is damaged")));
    Ok(warnings)
}

impl Slicing<'_> {
    /// Bambu Studio and OrcaSlicer make each part a component.
    fn components(
        &mut self,
        node: usize,
        object: &Volume,
        parts: &[Volume],
        ids: &HashMap<usize, String>,
    ) -> Result<(), String> {
        self.budget.spend(self.models.nodes[node].children.len() as u64, Price::Node, "parts")?;
        let unnamed = Volume::default();
        let by_id: HashMap<&str, &Volume> = parts.iter().map(|part| (part.id.as_str(), part)).collect();
        for (index, (child, transform)) in self.models.nodes[node].children.clone().into_iter().enumerate() {
            // Parts that are copies of one another have the same id, and are told apart by their order.
            let id = ids.get(&child).map_or("", String::as_str);
            let part = parts.get(index).filter(|part| part.id == id).or(by_id.get(id).copied());
            let mesh = &self.models.nodes[child];
            if let Some(part) = part.or((!mesh.builder.triangles.is_empty()).then_some(&unnamed)) {
                let title = mesh.title.clone();
                let triangles = 0..mesh.builder.triangles.len();
                let wrapped = self.part(child, triangles, object, part, title)?;
                self.models.nodes[node].children[index] = (wrapped, transform);
            }
        }
        Ok(())
    }

    /// PrusaSlicer keeps all in one mesh. False if the `parts` are not its triangles in order.
    fn volumes(&mut self, node: usize, object: &Volume, parts: &[Volume]) -> Result<bool, String> {
        let count = self.models.nodes[node].builder.triangles.len();
        let ranged = parts.iter().filter_map(|part| Some((part.triangles.clone()?, part)));
        let mut ranged: Vec<_> =
            ranged.map(|(range, part)| (*range.start()..range.end().saturating_add(1), part)).collect();
        ranged.sort_by_key(|(range, _)| range.start);
        let end = ranged
            .iter()
            .try_fold(0, |end, (range, _)| (range.start == end && !range.is_empty()).then_some(range.end));
        let fits = ranged.is_empty() || end == Some(count);
        let whole = Volume::default();
        if end != Some(count) {
            ranged = vec![(0..count, if fits { parts.first().unwrap_or(&whole) } else { &whole })];
        }
        for (number, (triangles, part)) in (1..).zip(ranged) {
            let child = self.part(node, triangles, object, part, Title::Made(format!("part {number}")))?;
            self.models.nodes[node].children.push((child, Mat4::identity()));
        }
        self.models.nodes[node].builder = MeshBuilder::default();
        Ok(fits)
    }

    /// Adds a node for a part that is some `triangles` of a `mesh`.
    fn part(
        &mut self,
        mesh: usize,
        triangles: Range<usize>,
        object: &Volume,
        part: &Volume,
        title: Title,
    ) -> Result<usize, String> {
        let extruder = part.role.is_none().then(|| part.extruder.or(object.extruder).unwrap_or(1));
        let key = (mesh, triangles.clone(), extruder);
        let child = match self.made.get(&key) {
            Some(&made) => made,
            None if triangles.is_empty() => mesh,
            None => {
                let place = self.models.nodes[mesh].place.clone();
                let builder = self.printed(mesh, triangles, extruder)?;
                self.models.nodes.push(Node { place, builder, ..Node::default() });
                *self.made.entry(key).or_insert(self.models.nodes.len() - 1)
            }
        };
        let title = match (Title::new([part.name.as_deref()], String::new()), part.role) {
            (given @ Title::Given(_), _) => given,
            (_, Some(role)) => Title::Made(role.to_owned()),
            _ => title,
        };
        let place = self.models.nodes[mesh].place.clone();
        let children = vec![(child, Mat4::identity())];
        self.models.nodes.push(Node { place, title, hidden_because: part.role, children, ..Node::default() });
        Ok(self.models.nodes.len() - 1)
    }

    /// Some triangles of a mesh, in the colours that they will be printed in. What is not printed has none.
    fn printed(
        &mut self,
        mesh: usize,
        triangles: Range<usize>,
        extruder: Option<usize>,
    ) -> Result<MeshBuilder, String> {
        let whole = &self.models.nodes[mesh].builder;
        let is_all = triangles.len() == whole.triangles.len();
        let mut builder = if is_all { whole.clone() } else { whole.excerpt(triangles.clone()) };
        self.budget.spend(builder.elements() as u64, Price::Element, "elements")?;
        let Some(extruder) = extruder else { return Ok(builder) };
        let filament = |extruder: usize| self.colors.get(extruder - 1).copied().flatten();
        let all = self.models.paintings.get(&mesh).map_or(&[][..], Vec::as_slice);
        let [start, end] =
            [triangles.start, triangles.end].map(|face| all.partition_point(|painted| painted.0 < face));
        let part_color = filament(extruder).or((start < end).then_some(UNKNOWN));
        if part_color.is_some() && builder.attributes.face.corner_colors.is_empty() {
            builder.attributes.face.colors.resize(builder.triangles.len(), None);
            builder.attributes.face.colors.iter_mut().for_each(|color| *color = color.or(part_color));
        }
        for (face, code) in all[start..end].iter().map(|(face, code)| (face - triangles.start, code)) {
            self.budget.spend(code.len() as u64, Price::Grid, "pieces of paint")?;
            let color = |painted: usize| match painted {
                0 => part_color.unwrap_or(UNKNOWN),
                _ => filament(painted).unwrap_or(Rgb::of_part(painted)),
            };
            let Some(paint_tree) = decode(code, color) else {
                self.damaged += 1;
                continue;
            };
            builder.attributes.face.colors.resize(builder.triangles.len(), None);
            builder.attributes.face.colors[face] = Some(paint_tree.at([0.3, 0.3]));
            if paint_tree.0.len() > 1 {
                let materials = &mut self.models.properties.materials;
                builder.attributes.face.bindings.resize(builder.triangles.len(), None);
                let corners = PaintTree::UVS.map(|uv| CornerAttributes::new(materials.len() as u32, uv));
                builder.attributes.face.bindings[face] = Some(FaceAttributes::new(corners));
                let paint_tree = Some(Arc::new(paint_tree));
                materials.push((Material { paint_tree, ..Material::default() }, None));
            }
        }
        Ok(builder)
    }
}

/// A triangle is never split more often than this: its pieces would be smaller than `f32` can tell.
const DEEPEST: usize = 48;

/// Reads the code in which slicers save how a triangle was painted. `color` gives each extruder's.
///
/// It is hexadecimal, and read from its end. In each digit the low two bits count the sides that are split.
/// With none, the high two are the extruder, where 0 is the part's own and 3 says to add the next digit.
/// Otherwise they choose the corner to start from, and the pieces follow, last first.
pub(super) fn decode(code: &str, color: impl Fn(usize) -> Rgb) -> Option<PaintTree> {
    let mut digits = code.chars().rev().map(|digit| digit.to_digit(16).map(|digit| digit as usize));
    let mut tiles = vec![PaintNode::Plain(Rgb::BLACK)];
    let mut pending = vec![(0, 0)];
    while let Some((index, depth)) = pending.pop() {
        let digit = digits.next()??;
        tiles[index] = match (digit & 3, digit >> 2) {
            (0, 3) => {
                let mut extruder = 3;
                loop {
                    let more = digits.next()??;
                    extruder += more;
                    if more < 15 {
                        break PaintNode::Plain(color(extruder));
                    }
                }
            }
            (0, extruder) => PaintNode::Plain(color(extruder)),
            _ if depth > DEEPEST => return None,
            (sides, corner) => {
                let first = tiles.len();
                tiles.resize(first + sides + 1, PaintNode::Plain(Rgb::BLACK));
                pending.extend((first..tiles.len()).map(|piece| (piece, depth + 1)));
                let corner = if sides == 3 { 0 } else { corner as u8 % 3 };
                PaintNode::Split { sides: sides as u8, corner, first: first as u32 }
            }
        };
    }
    Some(PaintTree(tiles))
}

const OBJECTS: [&str; 2] = ["metadata/model_settings.config", "metadata/slic3r_pe_model.config"];
const BAMBU_SETTINGS: &str = "metadata/project_settings.config";
const PRUSA_SETTINGS: &str = "metadata/slic3r_pe.config";

/// An object, or one of the parts that it is made of.
#[derive(Default)]
pub(super) struct Volume {
    /// Of the 3MF object that it is.
    pub id: String,
    /// Or else its triangles in the mesh of the object that it is part of.
    pub triangles: Option<RangeInclusive<usize>>,
    pub name: Option<String>,
    /// From 1.
    pub extruder: Option<usize>,
    /// What it is, if it is not printed.
    pub role: Option<&'static str>,
}

#[derive(Default)]
pub(super) struct Project {
    /// Each object, with its parts.
    pub objects: Vec<(Volume, Vec<Volume>)>,
    /// The colour of each extruder's filament.
    pub colors: Vec<Option<Rgb>>,
}

fn role(kind: &str) -> Option<&'static str> {
    match kind {
        "negative_part" | "NegativeVolume" => Some(NEGATIVE),
        "modifier_part" | "ParameterModifier" => Some("modifier"),
        "support_blocker" | "SupportBlocker" => Some("blocker"),
        "support_enforcer" | "SupportEnforcer" => Some("enforcer"),
        _ => None,
    }
}

impl Volume {
    fn new(tag: &Tag<'_>) -> Self {
        let index = |key: &str| tag.get(key)?.parse::<usize>().ok();
        Self {
            id: tag.get("id").unwrap_or_default().to_owned(),
            triangles: index("firstid").zip(index("lastid")).map(|(first, last)| first..=last),
            role: tag.get("subtype").and_then(role),
            ..Self::default()
        }
    }

    fn note(&mut self, key: &str, value: &str) {
        match key {
            "name" => self.name = Some(value.to_owned()),
            // 0 means the object's.
            "extruder" => self.extruder = value.parse().ok().filter(|&extruder| extruder > 0),
            "volume_type" | "part_type" => self.role = role(value),
            "modifier" if value == "1" => self.role = self.role.or(role("ParameterModifier")),
            _ => {}
        }
    }
}

impl Project {
    /// It is empty if no slicer saved the file.
    pub fn read(package: &mut Package<'_>) -> Result<Self, Fault> {
        let mut project = Self { colors: colors(package).unwrap_or_default(), ..Self::default() };
        if let Some(name) = OBJECTS.into_iter().find(|name| package.has(name)) {
            let read = package.read(name).and_then(|xml| project.read_objects(&xml));
            read.map_err(|fault| fault.within(name))?;
        }
        Ok(project)
    }

    fn read_objects(&mut self, xml: &str) -> Result<(), Fault> {
        let mut open: Vec<String> = Vec::new();
        xml::walk(xml, |step| {
            let Step::Open(tag) = step else {
                open.pop_if(|_| matches!(step, Step::Close));
                return Ok(());
            };
            match (open.last().map(String::as_str), tag.name.local, self.objects.last_mut()) {
                (Some("config"), "object", _) => self.objects.push((Volume::new(tag), Vec::new())),
                (Some("object"), "part" | "volume", Some((_, parts))) => parts.push(Volume::new(tag)),
                (Some(within @ ("object" | "part" | "volume")), "metadata", Some((object, parts))) => {
                    let volume = if within == "object" { object } else { parts.last_mut().unwrap_or(object) };
                    volume.note(tag.get("key").unwrap_or_default(), tag.get("value").unwrap_or_default());
                }
                _ => {}
            }
            open.push(tag.name.local.to_owned());
            Ok(())
        })
    }
}

/// Bambu's settings are JSON. Prusa's are lines of `; key = one;two`, and an extruder's own colour,
/// if it has one, comes before its filament's.
fn colors(package: &mut Package<'_>) -> Option<Vec<Option<Rgb>>> {
    let color = |text: &str| Some(Rgb::from_hex(text.trim().trim_matches('"'))?.0);
    if package.has(BAMBU_SETTINGS) {
        let settings: Value = serde_json::from_str(&package.read(BAMBU_SETTINGS).ok()?).ok()?;
        let filaments = settings["filament_colour"].as_array()?;
        return Some(filaments.iter().map(|entry| color(entry.as_str()?)).collect());
    }
    let settings = package.read(PRUSA_SETTINGS).ok()?;
    let [extruders, filaments] = ["extruder_colour", "filament_colour"].map(|key| {
        let mut pairs =
            settings.lines().filter_map(|line| line.trim_start_matches([';', ' ']).split_once('='));
        let list = pairs.find(|(setting, _)| setting.trim() == key).map_or("", |(_, list)| list);
        list.split(';').map(color).collect::<Vec<_>>()
    });
    let of = |list: &[Option<Rgb>], index: usize| list.get(index).copied().flatten();
    let count = extruders.len().max(filaments.len());
    Some((0..count).map(|index| of(&extruders, index).or(of(&filaments, index))).collect())
}
