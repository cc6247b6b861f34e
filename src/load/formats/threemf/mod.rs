//! 3MF: a zip of XML models, whose objects are meshes or lists of other objects.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use cgmath::SquareMatrix;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::load::assembly::{Assembly, Node, Title};
use crate::load::error::Fault;
use crate::load::file::Progress;
use crate::load::limits::{HARMLESS_BYTES, MAX_BYTES, MAX_COMPRESSION};
use crate::load::maps::Maps;
use crate::load::parsed::Parsed;
use crate::load::text;
use crate::scene::{Coat, Cover, Material, Rgb, Sampler, Wrap};
use crate::viewing::Mat4;

/// The node that holds the build's items.
const BUILD: usize = 0;

struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    unzipped: u64,
}

impl Package<'_> {
    /// Part names are absolute, and their case does not matter.
    fn find(&self, wanted: impl Fn(&str) -> bool) -> Option<(usize, String)> {
        let names = self.archive.file_names().map(|name| part_name(&name.unwrap_or_default()));
        names.enumerate().find(|(_, name)| wanted(name))
    }

    fn unzip(&mut self, name: &str) -> Result<Vec<u8>, Fault> {
        let (index, _) =
            self.find(|own| own == name).ok_or_else(|| Fault::new("the archive has no such part"))?;
        let whole = self.archive.clone().into_inner().into_inner().len() as u64;
        let entry = self.archive.by_index(index).map_err(Fault::new)?;
        let (size, packed) = (entry.size(), entry.compressed_size().clamp(1, whole));
        self.unzipped = self.unzipped.saturating_add(size);
        if self.unzipped > MAX_BYTES || (self.unzipped > HARMLESS_BYTES && size / packed > MAX_COMPRESSION) {
            let limit = format!("{} GiB, and {MAX_COMPRESSION} to 1", MAX_BYTES >> 30);
            return Err(Fault::new(format!(
                "{packed} bytes would unzip to {size}, over the limit of {limit}"
            )));
        }
        let mut bytes = Vec::new();
        if entry.take(size + 1).read_to_end(&mut bytes)? as u64 != size {
            return Err(Fault::new(format!("it does not unzip to the {size} bytes that it claims")));
        }
        Ok(bytes)
    }

    fn read(&mut self, name: &str) -> Result<String, Fault> {
        text::decode(self.unzip(name)?)
            .ok()
            .and_then(|text| String::from_utf8(text.to_vec()).ok())
            .ok_or_else(|| Fault::new("it is not text"))
    }

    fn root_model(&mut self) -> Result<String, Fault> {
        let mut root = None;
        if let Ok(relationships) = self.read("_rels/.rels") {
            // A package with broken relationships still has its model, which is looked for below.
            let _ = each_element(&relationships, |_, element| {
                if attribute(element, "Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                    root = attribute(element, "Target").map(|target| part_name(&target));
                }
                Ok(())
            });
        }
        let found = self
            .find(|name| Some(name) == root.as_deref())
            .or_else(|| self.find(|name| name.ends_with(".model")));
        let advice =
            "this zip archive holds no 3MF model; unzip it, or export a mesh from the program that made it";
        found.map(|(_, name)| name).ok_or_else(|| Fault::new(advice))
    }
}

fn part_name(path: &str) -> String {
    percent_encoding::percent_decode_str(path)
        .decode_utf8_lossy()
        .replace('\\', "/")
        .trim_start_matches('/')
        .to_lowercase()
}

/// An entry in a group of properties.
#[derive(Clone, Copy, Default)]
struct Swatch {
    color: Option<Rgb>,
    /// A material's index, and a place in its map.
    coat: Option<(u32, [f32; 2])>,
}

/// The objects of all model parts, gathered as nodes.
#[derive(Default)]
struct Models {
    nodes: Vec<Node>,
    /// By part and id: the node, and whether its definition has been seen.
    objects: HashMap<(String, String), (usize, bool)>,
    /// Every part that has been named, the root first.
    parts: Vec<String>,
    unit: Option<String>,
    /// The colours of the part being read, by group.
    palettes: HashMap<String, Vec<Swatch>>,
    /// The materials so far, with the names and samplers of the maps that they are still to be given.
    materials: Vec<(Material, Option<(String, Sampler)>)>,
    /// The material of each texture in the part being read, and of the group of coordinates being read.
    textures: HashMap<String, u32>,
    texture: Option<u32>,
    palette: String,
    current: usize,
    /// The current object's `pid` and `pindex`.
    material: [Option<String>; 2],
}

pub(in crate::load) fn parse(bytes: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    let archive = ZipArchive::new(Cursor::new(bytes));
    let archive = archive.map_err(|error| {
        Fault::at_byte(bytes.len(), format!("the zip archive is damaged or cut short: {error}"))
    })?;
    let mut package = Package { archive, unzipped: 0 };
    let build = Node { place: "the build".into(), ..Node::default() };
    let mut models = Models { nodes: vec![build], parts: vec![package.root_model()?], ..Models::default() };
    let mut next = 0;
    while let Some(part) = models.parts.get(next).cloned() {
        progress.advance(0)?;
        let xml = package.read(&part);
        xml.and_then(|xml| each_element(&xml, |name, element| models.element(&part, name, element)))
            .map_err(|fault| fault.within(&part))?;
        next += 1;
    }
    if let Some(node) = models.objects.values().filter(|(_, defined)| !defined).map(|&(node, _)| node).min() {
        return Err(Fault::new("it is used but never defined").within(&models.nodes[node].place));
    }
    let mut warnings = Vec::new();
    if models.nodes[BUILD].children.is_empty() {
        warnings.push("the build is empty, so every object is shown".to_owned());
        let meshes = (1..models.nodes.len()).filter(|&node| models.nodes[node].children.is_empty());
        models.nodes[BUILD].children = meshes.map(|node| (node, Mat4::identity())).collect();
    }
    let unit = Some(models.unit.unwrap_or_else(|| "millimeter".into()));
    let mut maps = Maps::default();
    let materials = models.materials.into_iter().map(|(material, map)| Material {
        map: map.and_then(|(name, sampler)| maps.embedded(&name, sampler, || package.unzip(&name))),
        ..material
    });
    let assembly = Assembly::new(models.nodes, BUILD, &materials.collect::<Vec<_>>())?;
    Ok(Parsed { unit, warnings, maps, ..assembly.into() })
}

impl Models {
    fn object(&mut self, part: &str, id: String) -> &mut (usize, bool) {
        let name = format!("{part}: object {id}");
        self.objects.entry((part.to_owned(), id)).or_insert_with(|| {
            self.nodes.push(Node { place: name, ..Node::default() });
            (self.nodes.len() - 1, false)
        })
    }

    fn element(&mut self, part: &str, name: &str, element: &BytesStart<'_>) -> Result<(), String> {
        let optional = |key: &str| attribute(element, key);
        let required = |key: &str| optional(key).ok_or_else(|| format!("<{name}> has no `{key}`"));
        match name {
            "vertex" => {
                let read = |key: &str| {
                    required(key).and_then(|value| {
                        text::number(value.as_bytes()).ok_or(format!("`{value}` is not a number"))
                    })
                };
                self.nodes[self.current].draft.vertex([read("x")?, read("y")?, read("z")?], None);
            }
            "triangle" => {
                let draft = &mut self.nodes[self.current].draft;
                let count = draft.positions.len();
                let read = |key: &str| {
                    let value = required(key)?;
                    value
                        .parse()
                        .ok()
                        .filter(|&index: &u32| (index as usize) < count)
                        .ok_or(format!("there is no vertex `{value}`; the object has {count}"))
                };
                let swatches = || {
                    let palette = self.palettes.get(&optional("pid").or(self.material[0].clone())?)?;
                    let swatch = |index: Option<String>| palette.get(index?.parse::<usize>().ok()?).copied();
                    let first = swatch(optional("p1").or(self.material[1].clone()))?;
                    let other = |key: &str| first.coat.and_then(|_| swatch(optional(key))).unwrap_or(first);
                    Some([first, other("p2"), other("p3")])
                };
                let swatches = (!self.palettes.is_empty()).then(swatches).flatten().unwrap_or_default();
                let places = swatches.map(|swatch| swatch.coat.unwrap_or_default().1);
                let coat = swatches[0].coat.map(|(material, _)| Coat { material, places, alphas: [255; 3] });
                draft.coated([read("v1")?, read("v2")?, read("v3")?], swatches[0].color, coat);
            }
            "model" => {
                self.unit = self.unit.take().or(optional("unit"));
                self.palettes.clear();
                self.textures.clear();
            }
            "basematerials" | "colorgroup" => self.palette = required("id")?,
            "base" | "color" => {
                let hex = optional("displaycolor").or(optional("color")).unwrap_or_default();
                // An alpha of nothing is an exporter's slip.
                let alpha = hex.get(7..).and_then(|digits| u8::from_str_radix(digits, 16).ok());
                let coat = alpha.filter(|alpha| (1..u8::MAX).contains(alpha)).map(|alpha| {
                    let glass = Material {
                        alpha: f32::from(alpha) / 255.0,
                        cover: Cover::Blend,
                        ..Material::default()
                    };
                    self.materials.push((glass, None));
                    (self.materials.len() as u32 - 1, [0.0; 2])
                });
                self.palettes
                    .entry(self.palette.clone())
                    .or_default()
                    .push(Swatch { color: Rgb::from_hex(&hex).map(|it| it.0), coat });
            }
            "texture2d" => {
                let wrap = ["tilestyleu", "tilestylev"].map(|key| match optional(key).as_deref() {
                    Some("mirror") => Wrap::Mirror,
                    Some("clamp" | "none") => Wrap::Clamp,
                    _ => Wrap::Repeat,
                });
                let sampler =
                    Sampler { wrap, blocky: optional("filter").is_some_and(|filter| filter == "nearest") };
                self.textures.insert(optional("id").unwrap_or_default(), self.materials.len() as u32);
                self.materials
                    .push((Material::default(), optional("path").map(|path| (part_name(&path), sampler))));
            }
            "texture2dgroup" => {
                self.palette = optional("id").unwrap_or_default();
                self.texture = optional("texid").and_then(|id| self.textures.get(&id).copied());
            }
            "tex2coord" => {
                let [u, v] = ["u", "v"]
                    .map(|key| optional(key).and_then(|it| text::number(it.as_bytes())).unwrap_or(0.0));
                // 3MF measures v from the bottom.
                let coat = self.texture.map(|material| (material, [u as f32, (1.0 - v) as f32]));
                self.palettes
                    .entry(self.palette.clone())
                    .or_default()
                    .push(Swatch { color: Some(Rgb::WHITE), coat });
            }
            "object" => {
                let entry = self.object(part, required("id")?);
                if std::mem::replace(&mut entry.1, true) {
                    return Err("two objects have this id".into());
                }
                self.current = entry.0;
                self.nodes[self.current].title =
                    Title::new([optional("name").as_deref()], format!("object {}", required("id")?));
                self.material = ["pid", "pindex"].map(optional);
            }
            "item" if part != self.parts[0] => {}
            "component" | "item" => {
                let home = optional("path").map_or(part.to_owned(), |path| part_name(&path));
                let child = self.object(&home, required("objectid")?).0;
                let transform =
                    optional("transform").map_or(Ok(Mat4::identity()), |numbers| transform(&numbers))?;
                self.nodes[if name == "item" { BUILD } else { self.current }]
                    .children
                    .push((child, transform));
                if !self.parts.contains(&home) {
                    self.parts.push(home);
                }
            }
            _ => {}
        }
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

/// An attribute by its name without a namespace prefix.
fn attribute(element: &BytesStart<'_>, key: &str) -> Option<String> {
    let mut attributes = element.attributes();
    let found = attributes
        .with_checks(false)
        .map_while(Result::ok)
        .find(|attribute| attribute.key.local_name().into_inner() == key)?;
    Some(found.value.trim().to_owned())
}

/// Visits each opening tag. Entities are never expanded, so they cannot multiply.
fn each_element(
    xml: &str,
    mut visit: impl FnMut(&str, &BytesStart<'_>) -> Result<(), String>,
) -> Result<(), Fault> {
    let (mut reader, mut depth) = (Reader::from_str(xml), 0_usize);
    loop {
        let step = match reader.read_event() {
            Ok(Event::Start(element)) => {
                depth += 1;
                visit(element.local_name().into_inner(), &element)
            }
            Ok(Event::Empty(element)) => visit(element.local_name().into_inner(), &element),
            Ok(Event::End(_)) => {
                depth = depth.saturating_sub(1);
                Ok(())
            }
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err("the XML ends inside an element; it is cut short".into()),
            Ok(_) => Ok(()),
            Err(error) => Err(error.to_string()),
        };
        step.map_err(|cause| Fault::on_line(xml.as_bytes(), reader.buffer_position() as usize, cause))?;
    }
}
