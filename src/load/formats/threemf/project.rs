//! What PrusaSlicer, Bambu Studio and OrcaSlicer say about a 3MF's objects, in files beside the model.

use std::ops::RangeInclusive;

use serde_json::Value;

use super::models::NEGATIVE;
use super::package::Package;
use crate::color::Rgb;
use crate::load::error::Fault;
use crate::load::xml::{self, Step, Tag};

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
            package
                .read(name)
                .and_then(|xml| project.read_objects(&xml))
                .map_err(|fault| fault.within(name))?;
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
                    let volume = parts.last_mut().filter(|_| within != "object").unwrap_or(object);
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
        return Some(
            settings["filament_colour"].as_array()?.iter().map(|entry| color(entry.as_str()?)).collect(),
        );
    }
    let settings = package.read(PRUSA_SETTINGS).ok()?;
    let [extruders, filaments] = ["extruder_colour", "filament_colour"].map(|key| {
        let mut pairs =
            settings.lines().filter_map(|line| line.trim_start_matches([';', ' ']).split_once('='));
        let list = pairs.find(|(setting, _)| setting.trim() == key).map_or("", |(_, list)| list);
        list.split(';').map(color).collect::<Vec<_>>()
    });
    let of = |list: &[Option<Rgb>], index: usize| list.get(index).copied().flatten();
    Some(
        (0..extruders.len().max(filaments.len()))
            .map(|index| of(&extruders, index).or(of(&filaments, index)))
            .collect(),
    )
}
