//! Lighting a surface with lamps that ride on the camera, so that no side is ever in the dark.

use cgmath::{InnerSpace, Matrix3, Vector3, Zero};

use super::facet::Facet;
use super::plan::{Part, Plan};
use super::{Dot, Shot};
use crate::scene::Rgb;
use crate::viewing::Vec4;

type Normal = Vector3<f32>;

/// Towards the lamps, with x right, y up and z to the viewer: one above the left shoulder, and a
/// weak one low on the right.
const KEY: Normal = Vector3::new(-0.42, 0.62, 0.663);
const FILL: Normal = Vector3::new(0.75, -0.15, 0.644);
/// Halfway between the key lamp and the viewer, where the highlight is.
const GLEAM: Normal = Vector3::new(-0.23, 0.34, 0.912);

/// Edges shorter than this many dots leave no room to see that a face is flat.
const SMOOTH_FROM: f64 = 1.5;

/// What lighting needs to know about one object.
pub(super) struct Lamps<'a> {
    part: &'a Part<'a>,
    /// From stored normals to the lamps' space.
    to_lamps: Matrix3<f32>,
    eye: Vec4,
    corner_normals: Option<&'a [[[i8; 3]; 3]]>,
    clay: Rgb,
}

impl<'a> Lamps<'a> {
    pub fn new(plan: &Plan<'_>, part: &'a Part<'a>) -> Self {
        let Shot { view, warp, watched, look, .. } = plan.shot;
        // A projective warp has no one matrix for normals; the turn that begins it will do.
        let turn = watched
            .filter(|_| warp.x.w != 0.0 || warp.y.w != 0.0 || warp.z.w != 0.0)
            .map_or(*warp, |camera| camera.view.matrix());
        let linear = view.view.matrix() * turn * part.object.model.matrix();
        let flip = |axis: Vec4| Vector3::new(axis.x, axis.y, -axis.z * view.convention.handedness.forward());
        let [x, y, z] = [linear.x, linear.y, linear.z].map(flip);
        // Normals go by the inverse transpose, whose columns are these cross products.
        let size = x.cross(y).dot(z).signum()
            / (y.cross(z).magnitude() + z.cross(x).magnitude() + x.cross(y).magnitude());
        let [x, y, z] =
            [y.cross(z), z.cross(x), x.cross(y)].map(|column| (column * size).map(|entry| entry as f32));
        let smooth = part.edge_length() > SMOOTH_FROM * look.line_width;
        let corner_normals = smooth.then(|| part.mesh.corner_normals());
        Self {
            part,
            to_lamps: Matrix3::from_cols(x, y, z),
            eye: part.projector.eye(),
            corner_normals,
            clay: look.background.clay(),
        }
    }

    /// Readies a triangle for shading.
    #[inline(always)]
    pub fn patch(&self, face: usize) -> Patch {
        let Part { mesh, object, .. } = self.part;
        let normal = mesh.face_normal(face);
        let to_eye = self.eye.truncate() - mesh.stored(mesh.triangles[face][0]) * self.eye.w;
        let side = if normal.dot(to_eye) < 0.0 { -1.0 } else { 1.0 };

        let own = object.face_color(face).or((!object.is_multicolored()).then_some(self.clay));
        let colors = own.map_or_else(
            || mesh.triangles[face].map(|corner| object.vertex_color(corner).unwrap_or(self.clay)),
            |color| [color; 3],
        );
        match self.corner_normals.map(|normals| normals[face]) {
            Some(normals) if normals[0] != normals[1] || normals[0] != normals[2] || own.is_none() => {
                Patch::Curved {
                    facet: Facet::new(self.part, face),
                    normals: normals.map(|normal| self.to_lamps * Normal::from(normal.map(f32::from)) * side),
                    colors,
                }
            }
            // The scale lifts the normal of a tiny triangle clear of underflow.
            _ => {
                Patch::Flat(shade(self.to_lamps * normal.map(|entry| (entry * 1e6) as f32) * side, colors[0]))
            }
        }
    }

    /// The colour of a patch at the centre of a dot.
    #[inline(always)]
    pub fn dot(&self, patch: &Patch, x: usize, y: usize) -> Dot {
        match patch {
            Patch::Flat(dot) => *dot,
            Patch::Curved { facet, normals, colors } => {
                let weights = facet
                    .weights(self.part.projector.ndc(x as f32 + 0.5, y as f32 + 0.5))
                    .map(|weight| weight.max(0.0));
                let share = 1.0 / (weights[0] + weights[1] + weights[2]);
                let [a, b, c] = weights.map(|weight| (weight * share) as f32);
                let channel = |i: usize| {
                    (a * f32::from(colors[0].0[i])
                        + b * f32::from(colors[1].0[i])
                        + c * f32::from(colors[2].0[i])
                        + 0.5) as u8
                };
                let color = if colors[0] == colors[1] && colors[0] == colors[2] {
                    colors[0]
                } else {
                    Rgb([0, 1, 2].map(channel))
                };
                shade(normals[0] * a + normals[1] * b + normals[2] * c, color)
            }
        }
    }
}

/// A triangle ready for shading.
pub(super) enum Patch {
    Flat(Dot),
    Curved { facet: Facet, normals: [Normal; 3], colors: [Rgb; 3] },
}

/// Lambert's law for each lamp, and a soft highlight. The key lamp wraps a little way round the
/// far side, which keeps shape in the shadows.
#[inline(always)]
fn shade(normal: Normal, color: Rgb) -> Dot {
    let length = normal.magnitude();
    let normal = if length > 0.0 { normal * (1.0 / length) } else { Normal::zero() };
    let positive = |value: f32| if value > 0.0 { value } else { 0.0 };
    let key = positive(normal.dot(KEY) * 0.8 + 0.2);
    let light = 0.2 + 0.7 * key * (0.5 + 0.5 * key) + 0.14 * positive(normal.dot(FILL));
    let gleam = 0.12 * positive(normal.dot(GLEAM)).powi(24);
    // Black paint is lifted a little, so that it too shows its shape.
    let lit = |channel: u8| ((24.0 + 0.88 * f32::from(channel)) * light + 255.0 * gleam) as u8;
    Dot::surface(Rgb(color.0.map(lit)), (light + gleam - 0.2) / 0.8)
}
