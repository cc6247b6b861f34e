//! Perspective-correct interpolation of a triangle's normal, colour and UVs.
//!
//! A barycentric weight is not linear across the screen. The weight *divided by w* is, though, and so is the
//! sum of the three, which is 1/w. Dividing the one by the other at each dot gives the true weights, and with
//! them a texture that does not swim.

use cgmath::{Array, ElementWise, InnerSpace, Matrix3, Vector2, Vector3, Vector4, VectorSpace};

use crate::color::{ColorScale, Rgb};
use crate::material::{Filter, Finish, Material, TextureMap};

pub(super) type Normal = Vector3<f32>;

/// What is interpolated across one triangle. Its normal needs no divide, because it is normalized anyway.
#[derive(Clone, Copy)]
pub(super) struct Interpolants<'a> {
    pub origin: [f32; 2],
    /// Each of these multiplies (x, y, 1), measured from the origin.
    pub weights: Matrix3<f32>,
    pub normals: Matrix3<f32>,
    pub colors: [Rgb; 3],
    pub alphas: [u8; 3],
    pub finish: Finish,
    /// In place of those colours, a field's scale and where each corner is on it. The value is interpolated
    /// and then looked up, so that a face shows every colour between its corners'.
    pub field: Option<(&'a ColorScale, [f32; 3])>,
    /// Its material, and its corners' UVs.
    pub material: Option<(&'a Material, [Vector2<f32>; 3])>,
}

/// A surface at one dot, before it is lit.
pub(super) struct SurfaceFragment {
    pub normal: Normal,
    pub color: Rgb,
    pub finish: Finish,
    pub opacity: f32,
    pub emission: Option<Emission>,
}

/// How each of a material's textures is filtered to fit a dot.
#[derive(Default)]
pub(super) struct Footprint {
    pub base: Filter,
    emission: Filter,
    transmission: Filter,
}

/// The light that a surface emits, in linear red, green and blue.
#[derive(Clone, Copy)]
pub(super) struct Emission {
    light: Vector3<f32>,
    /// The share of the reflected light that is added to it. An unlit material has none.
    lit: f32,
}

impl Emission {
    pub fn over(self, lit: Rgb) -> Rgb {
        Rgb::from_linear((self.light + Vector3::from(lit.linear()) * self.lit).into())
    }
}

impl Interpolants<'_> {
    /// Its base colour, if that is the same all over.
    #[inline(always)]
    pub fn uniform_color(&self) -> Option<Rgb> {
        let [a, b, c] = self.colors;
        (self.material.is_none() && self.field.is_none() && a == b && a == c).then_some(a)
    }

    /// Its texture, if that alone gives its colour, with the matrix from an offset to u, v and 1, each over
    /// w.
    #[inline(always)]
    pub fn plain_texture(&self) -> Option<(&TextureMap, Matrix3<f32>)> {
        let (material, [a, b, c]) = self.material?;
        let is_plain = self.colors == [Rgb::WHITE; 3]
            && self.field.is_none()
            && material.emission == [0.0; 3]
            && !(material.is_decal || material.unlit || material.has_sharp_patterns());
        if !is_plain {
            return None;
        }
        let corners = Matrix3::from_cols(a.extend(1.0), b.extend(1.0), c.extend(1.0));
        let Matrix3 { x, y, z } = self.weights;
        Some((
            material.map.as_ref()?,
            Matrix3::from_cols(mix(&corners, x), mix(&corners, y), mix(&corners, z)),
        ))
    }

    #[inline(always)]
    pub fn at(&self, place: [f32; 2]) -> SurfaceFragment {
        self.with_footprint(place, &self.footprint(place))
    }

    /// The fragment at a place, given the `footprint` of a dot close by.
    #[inline(always)]
    pub fn with_footprint(&self, place: [f32; 2], footprint: &Footprint) -> SurfaceFragment {
        let fragment = self.without_material(self.offset(place));
        let Some((material, uvs)) = self.material else { return fragment };
        with_material(fragment, material, self.uv(uvs, self.offset(place)).0, footprint)
    }

    #[inline(always)]
    fn offset(&self, [x, y]: [f32; 2]) -> Vector3<f32> {
        Vector3::new(x - self.origin[0], y - self.origin[1], 1.0)
    }

    /// The UV at an offset, and the w there.
    #[inline(always)]
    fn uv(&self, [a, b, c]: [Vector2<f32>; 3], offset: Vector3<f32>) -> (Vector2<f32>, f32) {
        let weights = mix(&self.weights, offset);
        let w = 1.0 / weights.sum();
        ((a * weights.x + b * weights.y + c * weights.z) * w, w)
    }

    #[inline(always)]
    pub fn footprint(&self, place: [f32; 2]) -> Footprint {
        let Some((material, uvs @ [a, b, c])) = self.material else { return Footprint::default() };
        let (uv, w) = self.uv(uvs, self.offset(place));
        // The quotient rule gives the UV's derivatives across and down, which choose the mip level.
        let step =
            |change: Vector3<f32>| (a * change.x + b * change.y + c * change.z - uv * change.sum()) * w;
        let steps = [step(self.weights.x), step(self.weights.y)];
        let filter = |map: &Option<TextureMap>| {
            map.as_ref().map_or(Filter::default(), |map| map.texture.filter(steps))
        };
        Footprint {
            base: filter(&material.map),
            emission: filter(&material.emission_map),
            transmission: filter(&material.transmission_map),
        }
    }

    /// The fragment from the vertex colours and normals alone.
    #[inline(always)]
    fn without_material(&self, offset: Vector3<f32>) -> SurfaceFragment {
        let [a, b, c] = self.colors;
        let blend = |corners: [f32; 3]| {
            let weights = mix(&self.weights, offset).map(|weight| weight.max(0.0));
            weights.dot(corners.into()) / (weights.x + weights.y + weights.z)
        };
        let paint = match self.field {
            Some((scale, shares)) => scale.color(blend(shares)),
            None if a == b && a == c => a,
            None => Rgb([0, 1, 2].map(|i| (blend([a.0[i], b.0[i], c.0[i]].map(f32::from)) + 0.5) as u8)),
        };
        let opacity =
            if self.alphas == [u8::MAX; 3] { 1.0 } else { blend(self.alphas.map(f32::from)) / 255.0 };
        let normal = mix(&self.normals, offset);
        SurfaceFragment { normal, color: paint, finish: self.finish, opacity, emission: None }
    }
}

#[inline(always)]
fn with_material(
    fragment: SurfaceFragment,
    material: &Material,
    uv: Vector2<f32>,
    footprint: &Footprint,
) -> SurfaceFragment {
    let texel = sample(&material.map, uv, footprint.base);
    let base_color =
        material.paint_tree.as_ref().map_or(fragment.color, |paint_tree| paint_tree.at(uv.into()));
    let base_color = Vector3::from(base_color.linear());
    let paint = if material.is_decal && material.map.is_some() {
        base_color.lerp(texel.truncate(), texel.w)
    } else {
        base_color.mul_element_wise(texel.truncate())
    };
    let emission = match material.emission {
        _ if material.unlit => Some(Emission { light: paint, lit: 0.0 }),
        [0.0, 0.0, 0.0] => None,
        light => {
            let texel = sample(&material.emission_map, uv, footprint.emission).truncate();
            Some(Emission { light: texel.mul_element_wise(Vector3::from(light)), lit: 1.0 })
        }
    };
    let mut opacity = material.opacity(texel.w * fragment.opacity);
    if material.transmission > 0.0 {
        opacity *=
            1.0 - material.transmission * sample(&material.transmission_map, uv, footprint.transmission).x;
    }
    SurfaceFragment { color: Rgb::from_linear(paint.into()), opacity, emission, ..fragment }
}

/// A missing texture samples as white.
#[inline(always)]
fn sample(map: &Option<TextureMap>, uv: Vector2<f32>, filter: Filter) -> Vector4<f32> {
    match map {
        Some(map) => map.texture.sample(map.sampler, uv, filter),
        None => [1.0; 4].into(),
    }
}

/// A matrix times a vector. cgmath's is not inlined, and so would go without vector instructions.
#[inline(always)]
pub(super) fn mix(columns: &Matrix3<f32>, weights: Vector3<f32>) -> Vector3<f32> {
    columns.x * weights.x + columns.y * weights.y + columns.z * weights.z
}
