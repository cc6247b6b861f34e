//! 3MF's groups of properties: colours, texture coordinates, mixtures of materials, and layers of all those.

use std::collections::HashMap;

use cgmath::{ElementWise, Vector3, VectorSpace};

use super::package::entry_name;
use crate::color::Rgb;
use crate::load::text;
use crate::load::xml::Tag;
use crate::material::{CornerAttributes, Material, Sampler, Wrap};

/// The index of the material of every colour that has an alpha.
const TRANSPARENT: u32 = 0;
/// No more layers than this are blended, and no more materials are mixed.
const MOST_LAYERS: usize = 32;

/// An entry in a group.
#[derive(Clone, Copy, Default)]
pub(super) struct Swatch {
    pub color: Option<Rgb>,
    pub corner: Option<CornerAttributes>,
    /// How much of what is under it shows, when it is a layer.
    transparency: f32,
}

impl Swatch {
    fn light(self) -> Vector3<f32> {
        self.color.unwrap_or(Rgb::WHITE).linear().into()
    }

    fn texture(self) -> Option<CornerAttributes> {
        self.corner.filter(|corner| corner.material != TRANSPARENT)
    }
}

/// What the entries of the group that is being read are made from.
#[derive(Default)]
enum Recipe {
    #[default]
    None,
    /// The index of a texture's material.
    Texture(u32),
    /// The base materials that are mixed.
    Composite(Vec<Swatch>),
    Layers(Vec<Layer>),
}

#[derive(Clone, Copy)]
struct Layer {
    group: Option<usize>,
    /// Whether it multiplies what is under it. Otherwise it is mixed over that by its alpha.
    multiplies: bool,
}

#[derive(Default)]
struct Group {
    swatches: Vec<Swatch>,
    are_materials: bool,
}

pub(super) struct Properties {
    groups: Vec<Group>,
    /// In the model being read, the index of each group and the material of each texture, by id.
    ids: HashMap<String, usize>,
    textures: HashMap<String, u32>,
    recipe: Recipe,
    /// The materials so far, with the names and samplers of the textures that they are still to be given.
    /// Each texture has two, of which the second is a decal.
    pub materials: Vec<(Material, Option<(String, Sampler)>)>,
    /// Those of the base materials.
    pub names: Vec<String>,
    /// Whether any layer had to be left out.
    has_lost_layer: bool,
}

impl Default for Properties {
    fn default() -> Self {
        Self {
            groups: Vec::new(),
            ids: HashMap::new(),
            textures: HashMap::new(),
            recipe: Recipe::None,
            materials: vec![(Material::vertex_alpha(), None)],
            names: Vec::new(),
            has_lost_layer: false,
        }
    }
}

fn words<'a>(tag: &'a Tag<'_>, key: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    tag.get(key).unwrap_or_default().split_whitespace().take(MOST_LAYERS)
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
        self.groups[group].swatches.get(index).copied()
    }

    pub fn warning(&self) -> Option<String> {
        self.has_lost_layer.then(|| "drawn without the layers that lie over a texture".to_owned())
    }

    /// Takes any tag, and ignores those that are no property.
    pub fn take(&mut self, tag: &Tag<'_>) {
        if tag.name.local == "base" {
            self.names.extend(tag.get("name").map(str::to_owned));
        }
        let swatch = match (tag.name.local, &self.recipe) {
            (
                "basematerials" | "colorgroup" | "texture2dgroup" | "compositematerials" | "multiproperties",
                _,
            ) => {
                return self.begin_group(tag);
            }
            ("texture2d", _) => return self.add_texture(tag),
            ("base" | "color", _) => plain(tag.get("displaycolor").or(tag.get("color")).unwrap_or_default()),
            ("tex2coord", recipe) => {
                let [u, v] = ["u", "v"]
                    .map(|key| tag.get(key).and_then(|value| text::number(value.as_bytes())).unwrap_or(0.0));
                // 3MF measures v from the bottom.
                let uv = [u as f32, (1.0 - v) as f32];
                let corner = if let &Recipe::Texture(material) = recipe {
                    Some(CornerAttributes::new(material, uv))
                } else {
                    None
                };
                Swatch { color: Some(Rgb::WHITE), corner, ..Swatch::default() }
            }
            ("composite", Recipe::Composite(bases)) => mixture(bases, words(tag, "values")),
            ("multi", Recipe::Layers(layers)) => self.layered(&layers.clone(), words(tag, "pindices")),
            _ => return,
        };
        if let Some(group) = self.groups.last_mut() {
            group.swatches.push(swatch);
        }
    }

    fn begin_group(&mut self, tag: &Tag<'_>) {
        self.recipe = match tag.name.local {
            "compositematerials" => {
                let base = |index: &str| self.swatch(self.group(tag.get("matid")?)?, index.parse().ok()?);
                Recipe::Composite(
                    words(tag, "matindices").map(|index| base(index).unwrap_or_default()).collect(),
                )
            }
            "multiproperties" => {
                // The first layer has no method, and any that is left out is `mix`.
                let mut methods = ["mix"].into_iter().chain(words(tag, "blendmethods"));
                let layer = |id: &str| Layer {
                    group: self.group(id),
                    multiplies: methods.next() == Some("multiply"),
                };
                Recipe::Layers(words(tag, "pids").map(layer).collect())
            }
            _ => tag
                .get("texid")
                .and_then(|id| self.textures.get(id))
                .map_or(Recipe::None, |&it| Recipe::Texture(it)),
        };
        self.ids.insert(tag.get("id").unwrap_or_default().to_owned(), self.groups.len());
        self.groups
            .push(Group { swatches: Vec::new(), are_materials: tag.name.local.ends_with("materials") });
    }

    fn add_texture(&mut self, tag: &Tag<'_>) {
        let wrap = ["tilestyleu", "tilestylev"].map(|key| match tag.get(key) {
            Some("mirror") => Wrap::Mirror,
            Some("clamp" | "none") => Wrap::Clamp,
            _ => Wrap::Repeat,
        });
        let sampler = Sampler { wrap, nearest: tag.get("filter") == Some("nearest") };
        self.textures.insert(tag.get("id").unwrap_or_default().to_owned(), self.materials.len() as u32);
        let texture = tag.get("path").map(|path| (entry_name(path), sampler));
        for is_decal in [false, true] {
            self.materials.push((Material { is_decal, ..Material::default() }, texture.clone()));
        }
    }

    /// Blends an entry of each layer in linear light, from the bottom up. An index that is left out is 0.
    ///
    /// A face has one texture, and one colour that is under it or multiplies it. That is all that can be
    /// kept.
    fn layered<'a>(&mut self, layers: &[Layer], mut indices: impl Iterator<Item = &'a str>) -> Swatch {
        let mut entries = Vec::new();
        for layer in layers {
            let index = indices.next().and_then(|index| index.parse().ok()).unwrap_or(0);
            entries
                .extend(layer.group.and_then(|group| Some((self.swatch(group, index)?, layer.multiplies))));
        }
        let Some((&(bottom, _), above)) = entries.split_first() else { return Swatch::default() };
        let is_material = layers[0].group.is_some_and(|group| self.groups[group].are_materials);
        // A material is not blended itself. What the other layers come to is laid over it.
        let material = is_material.then(|| bottom.light());
        let (mut light, mut alpha) = (bottom.light(), if is_material { 0.0 } else { 1.0 });
        let mut texture = bottom.texture();
        let over_material =
            |light: Vector3<f32>, alpha: f32| material.map_or(light, |it| it.lerp(light, alpha));
        for (place, &(swatch, multiplies)) in above.iter().enumerate() {
            let is_first = is_material && place == 0;
            let opacity = 1.0 - swatch.transparency;
            match (swatch.texture(), multiplies) {
                (Some(_), _) if texture.is_some() => self.has_lost_layer = true,
                (Some(corner), _) => {
                    light =
                        if is_first && multiplies { [1.0; 3].into() } else { over_material(light, alpha) };
                    alpha = 1.0;
                    texture = Some(CornerAttributes {
                        material: corner.material + u32::from(!multiplies),
                        ..corner
                    });
                }
                (None, _) if is_first => {
                    light = swatch.light();
                    alpha = if multiplies { 1.0 } else { opacity };
                }
                (None, _) if texture.is_some() && !multiplies && opacity < 1.0 => {
                    self.has_lost_layer |= opacity > 0.0
                }
                (None, true) => {
                    // A decal has no room for a tint, so here it gives up the colour that is under it.
                    if let Some(decal) =
                        texture.as_mut().filter(|it| self.materials[it.material as usize].0.is_decal)
                    {
                        decal.material -= 1;
                        light = [1.0; 3].into();
                    }
                    light.mul_assign_element_wise(swatch.light());
                    alpha *= opacity;
                }
                (None, false) => {
                    light = light.lerp(swatch.light(), opacity);
                    alpha = opacity + alpha * (1.0 - opacity);
                    texture = None;
                }
            }
        }
        let color = Some(Rgb::from_linear(over_material(light, alpha).into()));
        Swatch { color, corner: texture, ..Swatch::default() }
    }
}

/// The swatch of `#rrggbb` or `#rrggbbaa`. By itself, one with an alpha of 0 is taken to be opaque.
fn plain(hex: &str) -> Swatch {
    let Some((color, alpha)) = Rgb::from_hex(hex) else { return Swatch::default() };
    let corner = (alpha < u8::MAX).then(|| CornerAttributes::with_alpha(TRANSPARENT, alpha));
    let transparency = if hex.get(7..) == Some("00") { 1.0 } else { 1.0 - f32::from(alpha) / 255.0 };
    Swatch { color: Some(color), corner, transparency }
}

/// Some materials' colours in the proportions of their `values`. Those that are left out are 0, and if all
/// are 0 the shares are equal.
fn mixture<'a>(bases: &[Swatch], values: impl Iterator<Item = &'a str>) -> Swatch {
    let share =
        |word: &str| text::number(word.as_bytes()).filter(|it| it.is_finite()).unwrap_or(0.0).max(0.0) as f32;
    let mut shares: Vec<f32> = values.take(bases.len()).map(share).collect();
    if shares.iter().all(|&share| share == 0.0) {
        shares = vec![1.0; bases.len()];
    }
    let sum: Vector3<f32> = bases.iter().zip(&shares).map(|(base, &share)| base.light() * share).sum();
    let color = Rgb::from_linear((sum / shares.iter().sum::<f32>()).into());
    Swatch { color: bases.iter().any(|base| base.color.is_some()).then_some(color), ..Swatch::default() }
}
