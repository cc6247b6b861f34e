//! glTF's materials. They are read loosely, because a fault in one should cost no more than its look.

use serde_json::Value;

use super::buffers::{self, Buffers, Uri};
use crate::load::{Price, Textures};
use crate::material::{AlphaMode, Material, Sampler, TextureMap, Wrap};

/// A material, with what its primitives need to know of it.
#[derive(Clone)]
pub(super) struct Definition {
    pub material: Material,
    /// In linear light.
    pub color: [f64; 3],
    /// The attribute that holds its UVs, and the rows of the matrix that transforms them.
    pub attribute: String,
    transform: [[f64; 3]; 2],
}

fn numbers<const N: usize>(value: &Value, default: [f64; N]) -> [f64; N] {
    std::array::from_fn(|index| value[index].as_f64().unwrap_or(default[index]))
}

fn index(value: &Value) -> Option<usize> {
    value.as_f64().filter(|number| *number >= 0.0).map(|number| number as usize)
}

impl Definition {
    /// It is `tinted` if the vertices of some primitive that uses it have an alpha.
    pub fn new(source: &Value, tinted: bool, buffers: &Buffers<'_>, textures: &mut Textures) -> Self {
        let extensions = &source["extensions"];
        let metallic = &source["pbrMetallicRoughness"];
        let (factor, base) = match &extensions["KHR_materials_pbrSpecularGlossiness"] {
            Value::Null => (&metallic["baseColorFactor"], &metallic["baseColorTexture"]),
            glossy => (&glossy["diffuseFactor"], &glossy["diffuseTexture"]),
        };
        let emission = &source["emissiveTexture"];
        let [red, green, blue, alpha] = numbers(factor, [1.0; 4]);
        let moves = |info: &Value| info["extensions"]["KHR_texture_transform"].clone();
        let set = |info: &Value| index(&moves(info)["texCoord"]).or(index(&info["texCoord"])).unwrap_or(0);
        // A corner has one UV for all its textures, so an emissive texture with other UVs is left out.
        let leading = if base.is_null() { emission } else { base };
        let map = open(base, buffers, textures);
        let emission_map =
            (set(emission) == set(leading)).then(|| open(emission, buffers, textures)).flatten();
        let emits = emission.is_null() || emission_map.is_some();

        let moves = moves(leading);
        let [x, y] = numbers(&moves["offset"], [0.0; 2]);
        let [across, down] = numbers(&moves["scale"], [1.0; 2]);
        let (sin, cos) = moves["rotation"].as_f64().unwrap_or(0.0).sin_cos();
        let material = Material {
            has_vertex_alpha: tinted,
            map,
            alpha: alpha as f32,
            alpha_mode: match source["alphaMode"].as_str() {
                Some("MASK") => AlphaMode::Mask(source["alphaCutoff"].as_f64().unwrap_or(0.5) as f32),
                Some("BLEND") => AlphaMode::Blend,
                _ => AlphaMode::Opaque,
            },
            emission: numbers(&source["emissiveFactor"], [0.0; 3])
                .map(|light| if emits { light as f32 } else { 0.0 }),
            emission_map,
            unlit: !extensions["KHR_materials_unlit"].is_null(),
            ..Material::default()
        };
        Self {
            material,
            color: [red, green, blue],
            attribute: format!("TEXCOORD_{}", set(leading)),
            transform: [[cos * across, sin * down, x], [-sin * across, cos * down, y]],
        }
    }

    /// The UV that a texture coordinate is transformed to.
    pub fn uv(&self, [u, v]: [f64; 2]) -> [f32; 2] {
        self.transform.map(|[a, b, c]| (a * u + b * v + c) as f32)
    }
}

fn open(info: &Value, buffers: &Buffers<'_>, textures: &mut Textures) -> Option<TextureMap> {
    let document = buffers.document;
    let texture = &document.textures[index(&info["index"])?];
    let sampler = index(&texture["sampler"]).map_or(&Value::Null, |sampler| &document.samplers[sampler]);
    let wrap = ["wrapS", "wrapT"].map(|key| match index(&sampler[key]) {
        Some(33071) => Wrap::Clamp,
        Some(33648) => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    let sampler = Sampler { wrap, nearest: index(&sampler["magFilter"]) == Some(9728) };
    // An extension names an image in another format, such as WebP.
    let extended =
        || texture["extensions"].as_object()?.values().find_map(|extension| index(&extension["source"]));
    let source = index(&texture["source"]).or_else(extended)?;
    let (image, name) = (&document.images[source], format!("image {source}"));
    match image["uri"].as_str().map(buffers::parse) {
        Some(Uri::File(name)) => textures.file(&name, None, sampler),
        Some(Uri::Data(text)) => textures.embedded(&name, sampler, || Ok(buffers::decode_base64(text)?)),
        None => textures.embedded(&name, sampler, || {
            let bytes = buffers.view(index(&image["bufferView"]).ok_or("it has no data".to_owned())?)?;
            buffers.spend(bytes.len(), Price::Byte, "bytes")?;
            Ok(bytes.to_vec())
        }),
    }
}
