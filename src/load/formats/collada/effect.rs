//! COLLADA's materials, by way of their effects. They are read loosely, because a fault in one
//! should cost no more than its look.

use std::borrow::Cow;

use super::tree::Element;
use crate::color::Rgb;
use crate::load::{Textures, text};
use crate::material::{AlphaMode, Material, Sampler, TextureMap, Wrap};

const SHADERS: [&str; 4] = ["phong", "blinn", "lambert", "constant"];

#[derive(Clone, Default)]
pub(super) struct Effect {
    pub material: Material,
    pub color: Option<Rgb>,
    /// What it calls the set of UVs that its texture uses.
    pub coordinates: Option<String>,
}

/// Up to four numbers. Those that are missing are 1.
fn channels(element: Element<'_>) -> [f64; 4] {
    let mut words = element.text().split_ascii_whitespace();
    [(); 4].map(|()| words.next().and_then(|word| text::number(word.as_bytes())).unwrap_or(1.0))
}

fn color(slot: Option<Element<'_>>) -> Option<Rgb> {
    let [red, green, blue, _] = channels(slot?.child("color")?);
    Some(Rgb::from_unit([red, green, blue]))
}

impl Effect {
    pub fn new(effect: Element<'_>, textures: &mut Textures) -> Option<Self> {
        let profile = effect.child("profile_COMMON")?;
        let technique = profile.child("technique")?;
        let shader = technique.children().find(|child| SHADERS.contains(&child.name()))?;
        // A constant surface has only the light that it gives off.
        let unlit = shader.name() == "constant" && shader.child("emission").is_some();
        let paint = shader.child(if unlit { "emission" } else { "diffuse" });
        let texture = paint.and_then(|paint| paint.child("texture"));
        let map =
            texture.and_then(|texture| open(texture.get("texture")?, [effect, profile, technique], textures));
        let (alpha, cut_out) = opacity(shader);
        let emission =
            if unlit { None } else { color(shader.child("emission")) }.unwrap_or(Rgb::BLACK).linear();
        let alpha_mode = if alpha < 1.0 || cut_out { AlphaMode::Blend } else { AlphaMode::Opaque };
        Some(Self {
            color: map.as_ref().map_or(color(paint), |_| Some(Rgb::WHITE)),
            coordinates: texture.and_then(|texture| texture.get("texcoord")).map(str::to_owned),
            material: Material { map, alpha, alpha_mode, emission, unlit, ..Material::default() },
        })
    }
}

/// The alpha, and whether a texture is named for it.
fn opacity(shader: Element<'_>) -> (f32, bool) {
    let transparent = shader.child("transparent");
    let child = |name: &str| transparent?.child(name);
    let factor = shader.down(&["transparency", "float"]).map_or(1.0, |factor| channels(factor)[0]);
    let [red, green, blue, alpha] = child("color").map_or([1.0; 4], channels);
    let luminance = 0.212_671 * red + 0.715_160 * green + 0.072_169 * blue;
    let alpha = match transparent.and_then(|transparent| transparent.get("opaque")) {
        Some("RGB_ZERO") => 1.0 - luminance * factor,
        Some("RGB_ONE") => luminance * factor,
        Some("A_ZERO") => 1.0 - alpha * factor,
        _ => alpha * factor,
    };
    // Exporters disagree about which end is opaque, and nobody exports what cannot be seen at all.
    (if alpha > 0.004 { alpha.min(1.0) as f32 } else { 1.0 }, child("texture").is_some())
}

/// A texture names a sampler, which names a surface, which names an image. Many skip a step or two.
fn open(name: &str, scopes: [Element<'_>; 3], textures: &mut Textures) -> Option<TextureMap> {
    let parameters = scopes.iter().flat_map(|scope| scope.all("newparam"));
    let parameter = |sid: &str| parameters.clone().find(|parameter| parameter.get("sid") == Some(sid));
    let sampler = parameter(name).and_then(|parameter| parameter.child("sampler2D"));
    let source = match sampler.and_then(|sampler| sampler.child("instance_image")) {
        Some(image) => image.get("url").unwrap_or(name),
        None => sampler.and_then(|sampler| sampler.child("source")).map_or(name, Element::text),
    };
    let surface = parameter(source).and_then(|surface| surface.down(&["surface", "init_from"]));
    let id = surface.map_or(source, Element::text);
    let uri = scopes[0].tree.find("image", id).and_then(image_uri).unwrap_or(id);
    let wrap = ["wrap_s", "wrap_t"].map(|key| {
        match sampler.and_then(|sampler| sampler.child(key)).map(Element::text) {
            Some("MIRROR") => Wrap::Mirror,
            Some("CLAMP" | "BORDER" | "NONE") => Wrap::Clamp,
            _ => Wrap::Repeat,
        }
    });
    textures.file(&file_name(uri), None, Sampler { wrap, nearest: false })
}

pub(super) fn image_uri(image: Element<'_>) -> Option<&str> {
    let from = image.child("init_from")?;
    Some(from.child("ref").unwrap_or(from).text())
}

pub(super) fn file_name(uri: &str) -> Cow<'_, str> {
    percent_encoding::percent_decode_str(uri.strip_prefix("file://").unwrap_or(uri)).decode_utf8_lossy()
}
