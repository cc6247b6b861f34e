//! Setting up one object's faces for shading: their normals in eye space, their colours and their materials.

use cgmath::{ElementWise, InnerSpace, Matrix3, SquareMatrix, Vector3};
use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8};

use super::interpolants::{Interpolants, Normal, mix};
use super::lighting::bits;
use crate::color::Rgb;
use crate::material::{FaceAttributes, Finish};
use crate::raster::triangle_setup::TriangleSetup;
use crate::raster::visibility_buffer::is_ccw;
use crate::raster::{DrawItem, FrameContext, RenderInput};
use crate::scene::Paint;
use crate::settings::Interpolation;
use crate::viewing::{Vec3, Vec4};

/// A scan has no normals, so its points are given this one, and eye-dome lighting shows its shape. It takes
/// nearly all the light, and none of the highlight.
pub(super) const SCAN: Normal = Vector3::new(-0.5, 0.72, 0.48);

/// Faces whose edges are shorter than this many dots are shaded flat, because no one could tell.
const SMOOTH_FROM: f64 = 1.5;

/// What shading needs to know about one object.
pub(super) struct ItemShader<'a> {
    pub item: &'a DrawItem<'a>,
    /// From stored normals to eye space, for a triangle that faces the camera.
    normal_matrix: Matrix3<f32>,
    /// The rows that take a stored position to x·w, y·w and w, where dot centres are at whole x and y.
    pub to_dots: [Vec4; 3],
    corner_normals: Option<&'a [[[i8; 3]; 3]]>,
    /// The colour of the whole object, or that it has none, if that is the same all over.
    object_color: Option<Option<Rgb>>,
    /// The [`bits`] of the colour and finish that it is drawn in, if those are the same all over.
    pub uniform_color: Option<u32>,
    clay: Rgb,
    pub interpolation: Interpolation,
    /// Empty if its materials are not shown.
    bindings: &'a [Option<FaceAttributes>],
    finishes: &'a [Finish],
}

impl<'a> ItemShader<'a> {
    pub fn new(frame: &FrameContext<'_>, item: &'a DrawItem<'a>) -> Self {
        let RenderInput { view, warp, observed_camera: observed, options, .. } = frame.input;
        // A projective warp has no one matrix for normals, so the rotation that it begins with is used.
        let projective = warp.x.w != 0.0 || warp.y.w != 0.0 || warp.z.w != 0.0;
        let turn =
            if projective && let Some(camera) = observed { camera.upright().view.matrix() } else { *warp };
        let linear = view.upright().view.matrix() * turn * item.object.mesh_to_world();
        let flip = |axis: Vec4| Vec3::new(axis.x, axis.y, -axis.z * view.convention.handedness.forward());
        let [x, y, z] = [linear.x, linear.y, linear.z].map(flip);
        // Normals go by the inverse transpose, whose columns are these cross products.
        let columns = [y.cross(z), z.cross(x), x.cross(y)];
        let side = Matrix3::from_cols(x, y, z).determinant().signum()
            * if item.vertex_stage.mirrors() { 1.0 } else { -1.0 };
        let size = side / columns.iter().map(|column| column.magnitude()).sum::<f64>();
        let [x, y, z] = columns.map(|column| (column * size).map(|entry| entry as f32));

        let clay = options.background.clay();
        let has_materials = !item.coloring.is_clay() && item.object.paint == Paint::FromMesh;
        let bindings = if has_materials { &item.mesh.attributes.face.bindings[..] } else { &[] };
        let smooth = !bindings.is_empty()
            || item.coloring.has_transparency()
            || item.edge_length() > SMOOTH_FROM * options.line_width;
        let object_color = if item.coloring.is_clay() {
            Some(None)
        } else {
            (!item.object.is_multicolored()).then(|| item.object.vertex_color(0))
        };
        let finishes = if has_materials { &item.mesh.attributes.face.finishes[..] } else { &[] };
        let has_detail = !bindings.is_empty() || !finishes.is_empty() || item.discs.is_some();
        let is_recolored = item.coloring.has_field() || item.coloring.is_tinted();
        let uniform_color = match object_color {
            Some(color) if !has_detail && !is_recolored => {
                Some(bits(color.unwrap_or(clay), Finish::default()))
            }
            _ => None,
        };
        Self {
            item,
            to_dots: item.vertex_stage.rows_to_dots(),
            normal_matrix: Matrix3::from_cols(x, y, z),
            corner_normals: (item.discs.is_none() && smooth).then(|| item.mesh.corner_normals()),
            object_color,
            uniform_color,
            clay,
            interpolation: options.interpolation,
            bindings,
            finishes,
        }
    }

    /// The x, y and z in eye space of eight [packed normals](packed_normal).
    #[inline(always)]
    pub fn eye_normals<S: Simd>(&self, packed: i32x8<S>) -> [f32x8<S>; 3] {
        let x: f32x8<S> = (packed << 24 >> 24).to_float();
        let y: f32x8<S> = (packed << 16 >> 24).to_float();
        let z: f32x8<S> = (packed << 8 >> 24).to_float();
        let (matrix, mut normal) = (&self.normal_matrix, [x; 3]);
        for (axis, component) in normal.iter_mut().enumerate() {
            *component = x.mul_add(matrix.x[axis], y.mul_add(matrix.y[axis], z * matrix.z[axis]));
        }
        normal
    }

    #[inline(always)]
    fn eye_normal(&self, [x, y, z]: [i8; 3], key: u64) -> Normal {
        // Surfaces are lit from both sides.
        mix(&self.normal_matrix, Normal::new(x.into(), y.into(), z.into()))
            * (1.0 - 2.0 * f32::from(u8::from(is_ccw(key))))
    }

    /// The colour of a scan's point. A photograph's shadows are in it already and ours come on top,
    /// so dark colours are lifted.
    #[inline(always)]
    fn point_color(&self, point: u32) -> Rgb {
        if self.item.coloring.has_field() {
            return self.item.coloring.color(point).unwrap_or(self.clay);
        }
        let lift = |channel: u8| channel + ((255 - u16::from(channel)).pow(2) / 1100) as u8;
        Rgb(self.item.coloring.color(point).unwrap_or(self.clay).0.map(lift))
    }

    /// The colours at a face's corners, which are `bare` where it has none.
    #[inline(always)]
    fn colors(&self, face: usize, bare: Rgb) -> [Rgb; 3] {
        let object = self.item.object;
        let face_color =
            || self.object_color.map(|color| color.unwrap_or(bare)).or_else(|| object.face_color(face));
        let field_color = || {
            let (scale, [a, b, c]) = self.item.coloring.field_shares(face)?;
            Some(scale.color((a + b + c) / 3.0))
        };
        match self.item.coloring.part_tint(|| object.part_of(face)).or_else(field_color).or_else(face_color) {
            Some(color) => [color; 3],
            None => object.corner_colors(face).map(|color| color.unwrap_or(bare)),
        }
    }

    #[inline(always)]
    fn finish(&self, face: usize) -> Finish {
        self.finishes.get(face).copied().unwrap_or_default()
    }

    /// Whether its faces are large enough to need [interpolation](Self::interpolants).
    #[inline(always)]
    pub fn is_smooth(&self) -> bool {
        self.corner_normals.is_some()
    }

    /// The [`bits`] of the colour of a scan's point, or of a face that is shaded flat.
    #[inline(always)]
    pub fn flat_color(&self, face: usize) -> u32 {
        if self.item.discs.is_some() {
            return bits(self.point_color(face as u32), Finish::default());
        }
        bits(self.colors(face, self.clay)[0], self.finish(face))
    }

    /// A face's [packed normal](packed_normal). The top bit is set if it is seen from behind.
    #[inline(always)]
    pub fn flat_normal(&self, key: u64, face: usize) -> u32 {
        packed_normal(self.item.mesh.flat_normal(face)) | u32::from(is_ccw(key)) << 31
    }

    #[inline(always)]
    pub fn normals_at_corners(&self, face: usize) -> [[i8; 3]; 3] {
        self.corner_normals.map_or_else(|| [self.item.mesh.flat_normal(face); 3], |normals| normals[face])
    }

    /// The [`bits`] of a face's colour and finish, unless it needs its colour interpolated or textured.
    #[inline(always)]
    pub fn plain_color(&self, face: usize) -> Option<u32> {
        if self.item.coloring.has_field() || self.bindings.get(face).is_some_and(Option::is_some) {
            return None;
        }
        let [a, b, c] = self.colors(face, self.clay);
        (a == b && a == c).then(|| bits(a, self.finish(face)))
    }

    /// Sets up a triangle for smooth shading.
    #[inline(always)]
    pub fn interpolants(&self, key: u64, face: usize) -> Interpolants<'a> {
        let DrawItem { mesh, vertex_stage, coloring, object, .. } = self.item;
        let [a, b, c] = self.normals_at_corners(face);
        // A texture would hide a part's tint, so it is left off, unless it makes the face transparent.
        let mut binding = self.bindings.get(face).copied().flatten();
        let is_tinted = || coloring.part_tint(|| object.part_of(face)).is_some();
        if binding.is_some() && !coloring.is_transparent(face) && is_tinted() {
            binding = None;
        }
        let alphas = binding.map_or([coloring.alpha; 3], |binding| binding.alphas);
        let binding =
            binding.map(|binding| (&mesh.materials[binding.material as usize], binding.uvs.map(Into::into)));
        let bare =
            if binding.is_some_and(|(material, _)| material.map.is_some()) { Rgb::WHITE } else { self.clay };
        let clip = self.item.corners(face);
        let setup = TriangleSetup::of(vertex_stage, clip);
        // Measuring from a dot close by keeps the numbers small enough for `f32`.
        let origin = vertex_stage.divide_and_place(clip[0]).dot();
        let [per_x, per_y] = vertex_stage.ndc_per_dot();
        // The weights have been divided by their corners' w. Undoing that gives affine interpolation.
        let undo = Vec3::from(match self.interpolation {
            Interpolation::Perspective => [1.0; 3],
            Interpolation::Affine => clip.map(|corner| corner.w),
        });
        let here = setup.weights(vertex_stage.ndc_of_dot(origin[0] as usize, origin[1] as usize));
        let here = Vec3::from(here).mul_element_wise(undo);
        let share = 1.0 / (here.x.abs() + here.y.abs() + here.z.abs());
        let narrow = |weights: Vec3| (weights * share).map(|weight| weight as f32);
        let [u, v, w] = setup.weights;
        let across = narrow(Vec3::new(u.x, v.x, w.x).mul_element_wise(undo) * per_x);
        let down = narrow(Vec3::new(u.y, v.y, w.y).mul_element_wise(undo) * per_y);
        let normals =
            Matrix3::from_cols(self.eye_normal(a, key), self.eye_normal(b, key), self.eye_normal(c, key));
        let weights = Matrix3::from_cols(across, down, narrow(here));
        let normals =
            Matrix3::from_cols(mix(&normals, across), mix(&normals, down), mix(&normals, weights.z));
        let colors = self.colors(face, bare);
        let field = coloring.field_shares(face).filter(|(_, [a, b, c])| (a != b || a != c) && !is_tinted());
        let (origin, finish) = (origin.map(|dots| dots as f32), self.finish(face));
        Interpolants { origin, weights, normals, colors, alphas, finish, field, material: binding }
    }
}

/// A stored normal's x, y and z, from the low byte up.
#[inline(always)]
pub(super) fn packed_normal([x, y, z]: [i8; 3]) -> u32 {
    u32::from_le_bytes([x as u8, y as u8, z as u8, 0])
}
