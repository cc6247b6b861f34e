//! Lighting a surface with lamps that ride on the camera, so that no side is ever in the dark.

use cgmath::{ElementWise, InnerSpace, Matrix3, SquareMatrix, Vector3};

use super::patch::{Glow, Normal, Patch, Spot};
use crate::raster::body::Body;
use crate::raster::buffer::number;
use crate::raster::canvas::Dot;
use crate::raster::facet::Facet;
use crate::raster::plan::Plan;
use crate::raster::shot::Shot;
use crate::raster::surfaces::triangle::is_backwards;
use crate::scene::{Coat, Paint, Rgb};
use crate::settings::Interpolation;
use crate::viewing::{Vec3, Vec4};

/// Towards the lamps, with x right, y up and z to the viewer: one above the left shoulder, and a
/// weak one low on the right.
const KEY: Normal = Vector3::new(-0.42, 0.62, 0.663);
const FILL: Normal = Vector3::new(0.75, -0.15, 0.644);
/// Halfway between the key lamp and the viewer, where the highlight is.
const GLEAM: Normal = Vector3::new(-0.23, 0.34, 0.912);

/// A normal that takes nearly all the light, and none of the highlight.
const SCAN: Normal = Vector3::new(-0.5, 0.72, 0.48);

/// Edges shorter than this many dots leave no room to see that a face is flat.
const SMOOTH_FROM: f64 = 1.5;

/// How many curved triangles are remembered from one row to the next.
const REMEMBERED: usize = 1024;

/// What lighting needs to know about one object.
pub(super) struct Surface<'a> {
    pub body: &'a Body<'a>,
    /// From stored normals to the lamps' space, for a triangle that winds forwards on screen.
    to_lamps: Matrix3<f32>,
    corner_normals: Option<&'a [[[i8; 3]; 3]]>,
    /// The colour of the whole object, or that it has none, if that is the same all over.
    uniform: Option<Option<Rgb>>,
    clay: Rgb,
    interpolation: Interpolation,
    /// Empty if its materials are not shown.
    coats: &'a [Option<Coat>],
}

impl<'a> Surface<'a> {
    pub fn new(plan: &Plan<'_>, body: &'a Body<'a>) -> Self {
        let Shot { view, warp, watched, look, .. } = plan.shot;
        // A projective warp has no one matrix for normals; the turn that begins it will do.
        let projective = warp.x.w != 0.0 || warp.y.w != 0.0 || warp.z.w != 0.0;
        let turn = watched.filter(|_| projective).map_or(*warp, |camera| camera.upright().view.matrix());
        let linear = view.upright().view.matrix() * turn * body.object.mesh_to_world();
        let flip = |axis: Vec4| Vec3::new(axis.x, axis.y, -axis.z * view.convention.handedness.forward());
        let [x, y, z] = [linear.x, linear.y, linear.z].map(flip);
        // Normals go by the inverse transpose, whose columns are these cross products.
        let columns = [y.cross(z), z.cross(x), x.cross(y)];
        let side = Matrix3::from_cols(x, y, z).determinant().signum()
            * if body.projector.mirrors() { -1.0 } else { 1.0 };
        let size = side / columns.iter().map(|column| column.magnitude()).sum::<f64>();
        let [x, y, z] = columns.map(|column| (column * size).map(|entry| entry as f32));

        let clay = look.background.clay();
        let coats = if body.is_clay || body.object.paint != Paint::Own { &[] } else { &body.mesh.coats[..] };
        let smooth =
            !coats.is_empty() || body.has_glass() || body.edge_length() > SMOOTH_FROM * look.line_width;
        let uniform = body.is_clay || !body.object.is_multicolored();
        Self {
            body,
            to_lamps: Matrix3::from_cols(x, y, z),
            corner_normals: (body.splats.is_none() && smooth).then(|| body.mesh.corner_normals()),
            uniform: uniform.then(|| body.object.vertex_color(0).filter(|_| !body.is_clay)),
            clay,
            interpolation: look.interpolation,
            coats,
        }
    }

    #[inline(always)]
    fn turned(&self, [x, y, z]: [i8; 3], key: u64) -> Normal {
        // Surfaces are lit from both sides.
        self.to_lamps
            * Normal::new(x.into(), y.into(), z.into())
            * (1.0 - 2.0 * f32::from(u8::from(is_backwards(key))))
    }

    /// The colour of a scan's point. A photograph's shadows are in it already and ours come on top,
    /// so dark colours are lifted.
    #[inline(always)]
    fn scanned(&self, point: u32) -> Rgb {
        let lift = |channel: u8| channel + ((255 - u16::from(channel)).pow(2) / 1100) as u8;
        Rgb(self.body.color(point).unwrap_or(self.clay).0.map(lift))
    }

    /// The colours at a face's corners, which are `bare` where it has none.
    #[inline(always)]
    fn colors(&self, face: usize, bare: Rgb) -> [Rgb; 3] {
        let Body { mesh, object, .. } = self.body;
        let own = || self.uniform.map(|color| color.unwrap_or(bare)).or_else(|| object.face_color(face));
        match self.body.dye(|| object.part_of(face)).or_else(own) {
            Some(color) => [color; 3],
            None => mesh.triangles[face].map(|corner| object.vertex_color(corner).unwrap_or(bare)),
        }
    }

    /// What a scan's point, or a face that is too small to curve, is like all over.
    #[inline(always)]
    fn flat_spot(&self, key: u64, face: usize) -> Spot {
        match self.body.splats {
            // A scan has no normals. It is given full light here, and takes its shape from its shade.
            Some(_) => Spot::plain(SCAN, self.scanned(face as u32)),
            None => Spot::plain(
                self.turned(self.body.mesh.flat_normal(face), key),
                self.colors(face, self.clay)[0],
            ),
        }
    }

    /// Readies a triangle for smooth shading.
    #[inline(always)]
    pub fn patch(&self, key: u64, face: usize) -> Patch<'a> {
        let Body { mesh, projector, .. } = self.body;
        let [a, b, c] =
            self.corner_normals.map_or_else(|| [mesh.flat_normal(face); 3], |normals| normals[face]);
        // A map would hide a highlight, but glass needs its own.
        let shown =
            |_: &Coat| self.body.is_glass(face) || self.body.dye(|| self.body.object.part_of(face)).is_none();
        let coat = self.coats.get(face).copied().flatten().filter(shown);
        let alphas = coat.map_or([self.body.alpha; 3], |coat| coat.alphas);
        let coat = coat.map(|coat| (&mesh.materials[coat.material as usize], coat.places.map(Into::into)));
        let bare =
            if coat.is_some_and(|(material, _)| material.map.is_some()) { Rgb::WHITE } else { self.clay };
        let facet = Facet::new(self.body, face);
        // Measuring from a dot close by keeps the numbers small enough for `f32`.
        let origin = projector.project(mesh.positions[mesh.triangles[face][0] as usize]).dot();
        let [per_x, per_y] = projector.ndc_per_dot();
        // A facet's weights are divided by their corners' w. Undoing that leaves them even on screen.
        let undo = Vec3::from(match self.interpolation {
            Interpolation::Perspective => [1.0; 3],
            Interpolation::Affine => mesh.triangles[face].map(|corner| self.body.clip(corner).w),
        });
        let weights = |ndc: Vec3| Vec3::from(facet.weights(ndc)).mul_element_wise(undo);
        let here = weights(projector.ndc_of_dot(origin[0] as usize, origin[1] as usize));
        let share = 1.0 / here.magnitude();
        let narrow = |weights: Vec3| (weights * share).map(|weight| weight as f32);
        let [across, down] =
            [Vec3::unit_x() * per_x, Vec3::unit_y() * per_y].map(|step| narrow(weights(step)));
        let normals = Matrix3::from_cols(self.turned(a, key), self.turned(b, key), self.turned(c, key));
        let weights = Matrix3::from_cols(across, down, narrow(here));
        Patch {
            number: number(key),
            origin,
            weights,
            normals: normals * weights,
            colors: self.colors(face, bare),
            alphas,
            coat,
        }
    }
}

/// Lights rows of dots. A row's normals are gathered first, so that lighting them is a vector loop.
pub(super) struct Lamps<'a> {
    plan: &'a Plan<'a>,
    surfaces: &'a [Surface<'a>],
    patches: Vec<Patch<'a>>,
    /// The columns of the row that give off light.
    glows: Vec<(usize, Glow)>,
    normals: [Vec<f32>; 3],
    /// Going in, the paint. Coming out, the lit colour with the tone above it.
    colors: Vec<u32>,
}

impl<'a> Lamps<'a> {
    pub fn new(plan: &'a Plan<'a>, surfaces: &'a [Surface<'a>]) -> Self {
        let smooth = surfaces.iter().any(|surface| surface.corner_normals.is_some());
        let (patches, width) = (vec![Patch::none(); if smooth { REMEMBERED } else { 0 }], plan.width);
        Self {
            plan,
            surfaces,
            patches,
            glows: Vec::new(),

            normals: [0; 3].map(|_| vec![0.0; width]),
            colors: vec![0; width],
        }
    }

    /// Lights some columns of a row, which all have keys.
    #[inline(always)]
    pub fn light(&mut self, y: usize, keys: &[u64], columns: &[u32], dots: &mut [Dot]) {
        let ([xs, ys, zs], count) = (&mut self.normals, columns.len());
        let (xs, ys, zs, colors) =
            (&mut xs[..count], &mut ys[..count], &mut zs[..count], &mut self.colors[..count]);
        for (index, x) in columns.iter().map(|&x| x as usize).enumerate() {
            let mut keep = |Spot { normal, paint: Rgb([red, green, blue]), .. }: Spot| {
                (xs[index], ys[index], zs[index]) = normal.into();
                colors[index] = u32::from_le_bytes([red, green, blue, 0]);
            };
            let key = keys[x];
            let slot = (number(key).wrapping_mul(0x9E37_79B9) >> 16) as usize % REMEMBERED;
            if self.patches.get(slot).is_none_or(|patch| patch.number != number(key)) {
                let (body, face) = self.plan.face(key);
                let surface = &self.surfaces[body];
                if surface.corner_normals.is_none() {
                    keep(surface.flat_spot(key, face));
                    continue;
                }
                self.patches[slot] = surface.patch(key, face);
            }
            let patch = &self.patches[slot];
            if patch.coat.is_none() {
                keep(patch.bare(x, y));
            } else {
                let spot = patch.at(x, y);
                self.glows.extend(spot.glow.map(|glow| (x, glow)));
                keep(spot);
            }
        }
        for (((color, &x), &y), &z) in self.colors[..count].iter_mut().zip(&*xs).zip(&*ys).zip(&*zs) {
            *color = shade(Normal::new(x, y, z), *color);
        }
        for (&x, color) in columns.iter().zip(&self.colors[..count]) {
            dots[x as usize] = Dot::from_bits(*color);
        }
    }

    /// Adds the light that the last row gives off. No shade darkens that, so it comes last.
    pub fn add_glow(&mut self, dots: &mut [Dot]) {
        self.glows.drain(..).for_each(|(x, glow)| dots[x] = glowing(dots[x], glow));
    }
}

/// Lights one dot by itself.
pub(super) fn light(&Spot { normal, paint: Rgb([red, green, blue]), glow, .. }: &Spot) -> Dot {
    let dot = Dot::from_bits(shade(normal, u32::from_le_bytes([red, green, blue, 0])));
    glow.map_or(dot, |glow| glowing(dot, glow))
}

fn glowing(dot: Dot, glow: Glow) -> Dot {
    let color = glow.over(dot.color);
    if color == dot.color { dot } else { Dot::surface(color, color.luma()) }
}

/// Lambert's law for each lamp, and a soft highlight. The key lamp wraps a little way round the
/// far side, which keeps shape in the shadows.
#[inline(always)]
fn shade(normal: Normal, paint: u32) -> u32 {
    let positive = |value: f32| if value > 0.0 { value } else { 0.0 };
    // Adding 2²³ leaves the nearest whole number in the low bits, with no cast to check.
    let whole = |value: f32, most: f32| {
        (if value < most { positive(value) } else { most } + 8_388_608.0).to_bits() & 255
    };
    let normal = normal * (1.0 / normal.magnitude());
    let key = positive(normal.dot(KEY) * 0.8 + 0.2);
    let light = 0.2 + 0.7 * key * (0.5 + 0.5 * key) + 0.14 * positive(normal.dot(FILL));
    // Cut off early, because its high powers would be subnormal, and very slow.
    let gleam = 0.12 * if normal.dot(GLEAM) > 0.5 { normal.dot(GLEAM) } else { 0.5 }.powi(24);
    let channel = |shift: u32| (paint >> shift & 255) as i32 as f32;
    // Black paint is lifted a little, so that it too shows its shape.
    let lit = |shift: u32| whole((24.0 + 0.88 * channel(shift)) * light + 255.0 * gleam, 255.0) << shift;
    // Dark paint lowers the tone, so that it can be told from light paint without colour.
    let paleness = 0.25 + 0.75 * (0.299 * channel(0) + 0.587 * channel(8) + 0.114 * channel(16)) / 215.0;
    let tone = (light + gleam - 0.2) * (126.0 / 0.8) * if paleness < 1.0 { paleness } else { 1.0 };
    lit(0) | lit(8) | lit(16) | (1 + whole(tone, 126.0)) << 24
}
