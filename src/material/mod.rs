//! Materials: what a face is made of, beyond its base colour.

mod paint_tree;
mod texture;

use std::sync::Arc;

pub(crate) use paint_tree::{PaintNode, PaintTree};
pub(crate) use texture::{EncodedImage, Filter, Sampler, Texture, Wrap};

#[derive(Clone, Debug)]
pub(crate) struct TextureMap {
    pub texture: Arc<Texture>,
    pub sampler: Sampler,
}

/// How a surface reflects: its metalness in the high four bits, and its smoothness in the low four. Zero is
/// matt paint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Finish(pub u8);

impl Finish {
    /// Both run from 0 to 1.
    pub fn new(metalness: f64, roughness: f64) -> Self {
        let step = |share: f64| (15.0 * share.clamp(0.0, 1.0)).round() as u8;
        Self(step(metalness) << 4 | step(1.0 - roughness))
    }
}

/// What a material's alpha means.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum AlphaMode {
    #[default]
    Opaque,
    /// There is nothing where alpha is below this, and the rest is opaque.
    Mask(f32),
    Blend,
}

#[derive(Clone, Debug)]
pub(crate) struct Material {
    /// The base colour texture. It multiplies the face's colour, and `alpha`.
    pub map: Option<TextureMap>,
    /// Whether that texture is laid over the face's colour by its alpha, in place of multiplying it.
    pub is_decal: bool,
    /// A slicer's painting, which replaces the face's colour.
    pub paint_tree: Option<Arc<PaintTree>>,
    pub alpha: f32,
    pub alpha_mode: AlphaMode,
    /// The share of the light that passes through it as through glass, and a texture whose red multiplies
    /// that.
    pub transmission: f32,
    pub transmission_map: Option<TextureMap>,
    /// The emitted light as linear red, green and blue, and a texture that multiplies it.
    pub emission: [f32; 3],
    pub emission_map: Option<TextureMap>,
    /// Whether it shows its colour whatever the light.
    pub unlit: bool,
    /// Whether the corners of its faces have an alpha of their own, which multiplies `alpha` too.
    pub has_vertex_alpha: bool,
}

/// The material of one triangle, with the UVs and the alpha of its corners.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FaceAttributes {
    /// An index among the mesh's materials.
    pub material: u32,
    /// Texture coordinates, from 0 to 1 from the image's top left.
    pub uvs: [[f32; 2]; 3],
    pub alphas: [u8; 3],
}

/// The material, UV and alpha of one corner of a face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CornerAttributes {
    pub material: u32,
    pub uv: [f32; 2],
    pub alpha: u8,
}

impl CornerAttributes {
    pub fn new(material: u32, uv: [f32; 2]) -> Self {
        Self { material, uv, alpha: u8::MAX }
    }

    /// For a material that has no texture, and takes its alpha from the corners.
    pub fn with_alpha(material: u32, alpha: u8) -> Self {
        Self { alpha, ..Self::new(material, [0.0; 2]) }
    }
}

impl FaceAttributes {
    pub fn new(corner_bindings: [CornerAttributes; 3]) -> Self {
        Self {
            material: corner_bindings[0].material,
            uvs: corner_bindings.map(|corner_attributes| corner_attributes.uv),
            alphas: corner_bindings.map(|corner_attributes| corner_attributes.alpha),
        }
    }
}

impl Default for Material {
    fn default() -> Self {
        Self {
            map: None,
            is_decal: false,
            paint_tree: None,
            alpha: 1.0,
            alpha_mode: AlphaMode::Opaque,
            transmission: 0.0,
            transmission_map: None,
            emission: [0.0; 3],
            emission_map: None,
            unlit: false,
            has_vertex_alpha: false,
        }
    }
}

impl Material {
    /// The material of faces whose only transparency is the alpha of their colours.
    pub fn vertex_alpha() -> Self {
        Self { alpha_mode: AlphaMode::Blend, has_vertex_alpha: true, ..Self::default() }
    }

    pub fn maps(&self) -> impl Iterator<Item = &TextureMap> {
        self.map.iter().chain(&self.emission_map).chain(&self.transmission_map)
    }

    /// Whether a face's own colour says all that there is to say.
    pub fn is_plain(&self) -> bool {
        self.map.is_none()
            && self.paint_tree.is_none()
            && self.emission == [0.0; 3]
            && !self.unlit
            && !self.is_transparent()
    }

    /// Whether its colour jumps within a face, with no filter to smooth that.
    pub fn has_sharp_patterns(&self) -> bool {
        self.paint_tree.is_some() || self.maps().any(|map| map.sampler.nearest)
    }

    /// Whether anything shows through it. Finding out may decode its texture.
    pub fn is_transparent(&self) -> bool {
        let has_alpha = || {
            self.alpha < 1.0
                || self.has_vertex_alpha
                || self.map.as_ref().is_some_and(|map| !map.texture.is_opaque())
        };
        self.transmission > 0.0 || (self.alpha_mode != AlphaMode::Opaque && has_alpha())
    }

    /// Its opacity at a point where its texture and its corners give this `alpha`.
    pub fn opacity(&self, alpha: f32) -> f32 {
        match self.alpha_mode {
            AlphaMode::Opaque => 1.0,
            AlphaMode::Mask(cutoff) => f32::from(u8::from(self.alpha * alpha >= cutoff)),
            AlphaMode::Blend => (self.alpha * alpha).clamp(0.0, 1.0),
        }
    }
}
