//! 3MF's groups of colours and texture coordinates.

use std::collections::HashMap;

use super::package::entry_name;
use crate::color::Rgb;
use crate::load::text;
use crate::load::xml::Tag;
use crate::material::{CornerAttributes, Material, Sampler, Wrap};

/// The index of the material of every colour that has an alpha.
const TRANSPARENT: u32 = 0;

/// An entry in a group.
#[derive(Clone, Copy, Default)]
pub(super) struct Swatch {
    pub color: Option<Rgb>,
    pub corner: Option<CornerAttributes>,
}

pub(super) struct Properties {
    groups: Vec<Vec<Swatch>>,
    /// In the model being read, the index of each group and the material of each texture, by id.
    ids: HashMap<String, usize>,
    textures: HashMap<String, u32>,
    /// The material of the group of coordinates being read.
    texture: Option<u32>,
    /// The materials so far, with the names and samplers of the textures that they are still to be given.
    pub materials: Vec<(Material, Option<(String, Sampler)>)>,
}

impl Default for Properties {
    fn default() -> Self {
        let ids = HashMap::new();
        let textures = HashMap::new();
        let materials = vec![(Material::vertex_alpha(), None)];
        Self { groups: Vec::new(), ids, textures, texture: None, materials }
    }
}

impl Properties {
    /// Ids hold only within one model.
    pub fn begin_model(&mut self) {
        self.ids.clear();
        self.textures.clear();
    }

    pub fn group(&self, id: &str) -> Option<usize> {
        self.ids.get(id).copied()
    }

    pub fn swatch(&self, group: usize, index: usize) -> Option<Swatch> {
        self.groups[group].get(index).copied()
    }

    /// Takes any tag, and passes over those that are not its business.
    pub fn take(&mut self, tag: &Tag<'_>) {
        let id = || tag.get("id").unwrap_or_default().to_owned();
        let swatch = match tag.name.local {
            "basematerials" | "colorgroup" | "texture2dgroup" => {
                self.texture = tag.get("texid").and_then(|id| self.textures.get(id).copied());
                self.ids.insert(id(), self.groups.len());
                return self.groups.push(Vec::new());
            }
            "texture2d" => {
                let wrap = ["tilestyleu", "tilestylev"].map(|key| match tag.get(key) {
                    Some("mirror") => Wrap::Mirror,
                    Some("clamp" | "none") => Wrap::Clamp,
                    _ => Wrap::Repeat,
                });
                let sampler = Sampler { wrap, nearest: tag.get("filter") == Some("nearest") };
                self.textures.insert(id(), self.materials.len() as u32);
                let texture = tag.get("path").map(|path| (entry_name(path), sampler));
                return self.materials.push((Material::default(), texture));
            }
            "base" | "color" => {
                let paint = tag.get("displaycolor").or(tag.get("color")).and_then(Rgb::from_hex);
                let alpha = paint.map(|(_, alpha)| alpha).filter(|&alpha| alpha < u8::MAX);
                let corner = alpha.map(|alpha| CornerAttributes::with_alpha(TRANSPARENT, alpha));
                Swatch { color: paint.map(|(color, _)| color), corner }
            }
            "tex2coord" => {
                let [u, v] = ["u", "v"]
                    .map(|key| tag.get(key).and_then(|value| text::number(value.as_bytes())).unwrap_or(0.0));
                // 3MF measures v from the bottom.
                let uv = [u as f32, (1.0 - v) as f32];
                let corner = self.texture.map(|material| CornerAttributes::new(material, uv));
                Swatch { color: Some(Rgb::WHITE), corner }
            }
            _ => return,
        };
        if let Some(group) = self.groups.last_mut() {
            group.push(swatch);
        }
    }
}
