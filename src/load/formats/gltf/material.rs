//! glTF's materials. They are read loosely, because a fault in one should cost no more than its look.

use serde_json::Value;

use super::buffers::{self, Buffers, Uri};
use crate::load::{Price, Textures};
use crate::material::{AlphaMode, Finish, Material, Sampler, TextureMap, Wrap};

/// A material, with what its primitives need to know of it.
#[derive(Clone)]
pub(super) struct Definition {
    pub material: Material,
    pub is_double_sided: bool,
    pub finish: Finish,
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
        let glass = &extensions["KHR_materials_transmission"];
        let clearness = &glass["transmissionTexture"];
        // A corner has one UV for all its textures, so one that has other UVs than the first is left out.
        let leading = [base, emission].into_iter().find(|info| !info.is_null()).unwrap_or(clearness);
        let [map, emission_map, transmission_map] = [base, emission, clearness]
            .map(|info| (set(info) == set(leading)).then(|| open(info, buffers, textures)).flatten());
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
            transmission: transmission(glass, metallic, [red, green, blue]),
            transmission_map,
            emission: numbers(&source["emissiveFactor"], [0.0; 3])
                .map(|light| if emits { light as f32 } else { 0.0 }),
            emission_map,
            unlit: !extensions["KHR_materials_unlit"].is_null(),
            ..Material::default()
        };
        Self {
            material,
            is_double_sided: source["doubleSided"] == true,
            finish: finish(metallic),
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

/// The factors of a texture are only its limits, so they say nothing of most of the surface.
fn finish(metallic: &Value) -> Finish {
    let factor = |name: &str| metallic[name].as_f64().unwrap_or(1.0);
    match metallic["metallicRoughnessTexture"] {
        Value::Null => Finish::new(factor("metallicFactor"), factor("roughnessFactor")),
        _ => Finish::default(),
    }
}

/// The share of what is behind a material that shows through it. Metal lets nothing through, and dark glass
/// little.
fn transmission(glass: &Value, metallic: &Value, [red, green, blue]: [f64; 3]) -> f32 {
    /// With no refraction or reflection to show where it is, clear glass would be invisible.
    const MOST: f64 = 0.85;

    let is_uniform = metallic["metallicRoughnessTexture"].is_null();
    let metalness = if is_uniform { metallic["metallicFactor"].as_f64().unwrap_or(0.0) } else { 0.0 };
    let lightness = red.max(green).max(blue).midpoint((red + green + blue) / 3.0);
    let shares = [glass["transmissionFactor"].as_f64().unwrap_or(0.0), 1.0 - metalness, lightness];
    (MOST * shares.map(|share| share.clamp(0.0, 1.0)).iter().product::<f64>()) as f32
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
