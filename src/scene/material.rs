//! What a face is made of, beyond its plain colour.

use std::sync::Arc;

use super::Mosaic;
use super::texture::{Sampler, Texture};

#[derive(Clone, Debug)]
pub(crate) struct Map {
    pub texture: Arc<Texture>,
    pub sampler: Sampler,
}

/// What a material's alpha means.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Cover {
    #[default]
    Opaque,
    /// There is nothing where alpha is below this, and the rest is opaque.
    Mask(f32),
    Blend,
}

#[derive(Clone, Debug)]
pub(crate) struct Material {
    /// It multiplies the face's colour, and `alpha`.
    pub map: Option<Map>,
    /// It takes the place of the face's colour.
    pub mosaic: Option<Arc<Mosaic>>,
    pub alpha: f32,
    pub cover: Cover,
    /// The light that it gives off, as linear red, green and blue, and a map that multiplies that.
    pub emission: [f32; 3],
    pub emission_map: Option<Map>,
    /// Whether it shows its colour whatever the light.
    pub unlit: bool,
    /// Whether the corners of its faces have an alpha of their own, which multiplies `alpha` too.
    pub tinted: bool,
}

/// How a material lies on a triangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Coat {
    /// An index among the mesh's materials.
    pub material: u32,
    /// Each corner's place in the maps, from 0 to 1 from their top left.
    pub places: [[f32; 2]; 3],
    pub alphas: [u8; 3],
}

/// A coat at one corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dab {
    pub material: u32,
    pub place: [f32; 2],
    pub alpha: u8,
}

impl Dab {
    pub fn new(material: u32, place: [f32; 2]) -> Self {
        Self { material, place, alpha: u8::MAX }
    }
}

impl Coat {
    pub fn new(dabs: [Dab; 3]) -> Self {
        Self {
            material: dabs[0].material,
            places: dabs.map(|dab| dab.place),
            alphas: dabs.map(|dab| dab.alpha),
        }
    }
}

impl Default for Material {
    fn default() -> Self {
        Self {
            map: None,
            mosaic: None,
            alpha: 1.0,
            cover: Cover::Opaque,
            emission: [0.0; 3],
            emission_map: None,
            unlit: false,
            tinted: false,
        }
    }
}

impl Material {
    /// What a colour with an alpha is made of.
    pub fn tinted_glass() -> Self {
        Self { cover: Cover::Blend, tinted: true, ..Self::default() }
    }

    pub fn maps(&self) -> impl Iterator<Item = &Map> {
        self.map.iter().chain(&self.emission_map)
    }

    /// Whether a face's own colour says all that there is to say.
    pub fn is_plain(&self) -> bool {
        self.map.is_none()
            && self.mosaic.is_none()
            && self.emission == [0.0; 3]
            && !self.unlit
            && !self.is_see_through()
    }

    /// This may have to decode its map.
    pub fn is_see_through(&self) -> bool {
        self.cover != Cover::Opaque
            && (self.alpha < 1.0
                || self.tinted
                || self.map.as_ref().is_some_and(|map| !map.texture.is_opaque()))
    }

    /// How much of what is behind it is covered, where its map and its corners give this `alpha`.
    pub fn opacity(&self, alpha: f32) -> f32 {
        match self.cover {
            Cover::Opaque => 1.0,
            Cover::Mask(cutoff) => f32::from(u8::from(self.alpha * alpha >= cutoff)),
            Cover::Blend => (self.alpha * alpha).clamp(0.0, 1.0),
        }
    }
}
