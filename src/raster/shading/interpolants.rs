//! Perspective-correct interpolation of a triangle's normal, colour and UVs.
//!
//! A barycentric weight is not linear across the screen. The weight *divided by w* is, though, and so is the
//! sum of the three, which is 1/w. Dividing the one by the other at each dot gives the true weights, and with
//! them a texture that does not swim.

use cgmath::{Array, ElementWise, InnerSpace, Matrix3, Vector2, Vector3, Vector4, VectorSpace};

use crate::color::{ColorScale, Rgb};
use crate::material::{Material, TextureMap};

pub(super) type Normal = Vector3<f32>;

/// What is interpolated across one triangle. Its normal needs no divide, because it is normalized anyway.
#[derive(Clone, Copy)]
pub(super) struct Interpolants<'a> {
    pub id: u32,
    pub origin: [i32; 2],
    /// Each of these multiplies (x, y, 1), measured from the origin.
    pub weights: Matrix3<f32>,
    pub normals: Matrix3<f32>,
    pub colors: [Rgb; 3],
    pub alphas: [u8; 3],
    /// In place of those colours, a field's scale and where each corner is on it. The value is interpolated and
    /// then looked up, so that a face shows every colour between its corners'.
    pub field: Option<(&'a ColorScale, [f32; 3])>,
    /// Its material, and its corners' UVs.
    pub material: Option<(&'a Material, [Vector2<f32>; 3])>,
}

/// A surface at one dot, before it is lit.
pub(super) struct SurfaceFragment {
    pub normal: Normal,
    pub color: Rgb,
    pub opacity: f32,
    pub emission: Option<Emission>,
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

impl SurfaceFragment {
    pub fn plain(normal: Normal, paint: Rgb) -> Self {
        Self { normal, color: paint, opacity: 1.0, emission: None }
    }
}

impl Interpolants<'_> {
    /// Its base colour, if that is the same all over.
    #[inline(always)]
    pub fn uniform_color(&self) -> Option<Rgb> {
        let [a, b, c] = self.colors;
        (self.material.is_none() && self.field.is_none() && a == b && a == c).then_some(a)
    }

    /// Its normal in a row, at the origin's column, and the change from one column to the next.
    #[inline(always)]
    pub fn normals_along(&self, y: usize) -> [Normal; 2] {
        [self.normals.y * (y as i32 - self.origin[1]) as f32 + self.normals.z, self.normals.x]
    }

    #[inline(always)]
    pub fn at(&self, x: usize, y: usize) -> SurfaceFragment {
        let fragment = self.without_material(x, y);
        let Some((material, uvs)) = self.material else { return fragment };
        self.with_material(fragment, material, uvs, self.offset(x, y))
    }

    #[inline(always)]
    fn offset(&self, x: usize, y: usize) -> Vector3<f32> {
        Vector3::new((x as i32 - self.origin[0]) as f32, (y as i32 - self.origin[1]) as f32, 1.0)
    }

    /// The fragment from the vertex colours and normals alone.
    #[inline(always)]
    fn without_material(&self, x: usize, y: usize) -> SurfaceFragment {
        let offset = self.offset(x, y);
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
        SurfaceFragment { opacity, ..SurfaceFragment::plain(mix(&self.normals, offset), paint) }
    }

    #[inline(always)]
    fn with_material(
        &self,
        fragment: SurfaceFragment,
        material: &Material,
        [a, b, c]: [Vector2<f32>; 3],
        offset: Vector3<f32>,
    ) -> SurfaceFragment {
        let placed = |weights: Vector3<f32>| a * weights.x + b * weights.y + c * weights.z;
        let per_w = Vector3::new(self.weights.x.sum(), self.weights.y.sum(), self.weights.z.sum());
        let w = 1.0 / per_w.dot(offset);
        let uv = placed(mix(&self.weights, offset)) * w;
        // The quotient rule gives the UV's derivatives across and down, which choose the mip level.
        let steps =
            [(placed(self.weights.x) - uv * per_w.x) * w, (placed(self.weights.y) - uv * per_w.y) * w];
        let texel = sample(&material.map, uv, steps);

        let base_color =
            material.paint_tree.as_ref().map_or(fragment.color, |paint_tree| paint_tree.at(uv.into()));
        let base_color = Vector3::from(base_color.linear());
        let paint = match material.is_decal && material.map.is_some() {
            true => base_color.lerp(texel.truncate(), texel.w),
            false => base_color.mul_element_wise(texel.truncate()),
        };
        let emission = match material.emission {
            _ if material.unlit => Some(Emission { light: paint, lit: 0.0 }),
            [0.0, 0.0, 0.0] => None,
            light => {
                let texel = sample(&material.emission_map, uv, steps).truncate();
                Some(Emission { light: texel.mul_element_wise(Vector3::from(light)), lit: 1.0 })
            }
        };
        let mut opacity = material.opacity(texel.w * fragment.opacity);
        if material.transmission > 0.0 {
            opacity *= 1.0 - material.transmission * sample(&material.transmission_map, uv, steps).x;
        }
        SurfaceFragment { color: Rgb::from_linear(paint.into()), opacity, emission, ..fragment }
    }
}

/// A missing texture samples as white.
#[inline(always)]
fn sample(map: &Option<TextureMap>, uv: Vector2<f32>, steps: [Vector2<f32>; 2]) -> Vector4<f32> {
    match map {
        Some(map) => map.texture.sample(map.sampler, uv, steps),
        None => [1.0; 4].into(),
    }
}

/// A matrix times a vector. cgmath's is not inlined, and so would go without vector instructions.
#[inline(always)]
pub(super) fn mix(columns: &Matrix3<f32>, weights: Vector3<f32>) -> Vector3<f32> {
    columns.x * weights.x + columns.y * weights.y + columns.z * weights.z
}
