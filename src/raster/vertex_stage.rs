//! The first four steps of the [`Pipeline`] fused for speed: transform, outcode, divide and viewport.
//!
//! The arithmetic is the same, so the results are too. But it has no branches, so a loop of it is vectorized.
//! In place of clipping, each vertex gets a Cohen–Sutherland *outcode*. If the outcodes of a primitive's
//! vertices are all zero it needs no clipping, and if they share a bit it is wholly outside.

use cgmath::{InnerSpace, Matrix};

use super::pipeline::Pipeline;
use super::window::{DOT, WindowVertex};
use crate::viewing::clipping::SLACK;
use crate::viewing::{Clip, Mat4, Point, Vec3, Vec4, View, rows};

/// The outcode bit of the near plane. A vertex with it set has no meaningful window position.
pub(super) const OUTSIDE_NEAR: u32 = 1 << 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct VertexStage {
    pub pipeline: Pipeline,
    /// Half the window's width and height, in subpixels, and their reciprocals.
    half: [f64; 2],
    per_half: [f64; 2],
}

impl VertexStage {
    pub fn new(view: &View, model: Mat4) -> Self {
        let pipeline = Pipeline::new(view, model);
        let half = pipeline.size.map(|side| side * f64::from(DOT) / 2.0);
        Self { pipeline, half, per_half: half.map(f64::recip) }
    }

    pub fn matrix(&self) -> Mat4 {
        self.pipeline.to_clip.matrix()
    }

    /// [`Pipeline::transform`] written out, because cgmath's product is not inlined into vector code.
    #[inline(always)]
    pub fn transform(&self, [x, y, z]: [f32; 3]) -> Point<Clip> {
        let (x, y, z) = (f64::from(x), f64::from(y), f64::from(z));
        let columns: [[f64; 4]; 4] = self.matrix().into();
        let row = |i: usize| columns[0][i] * x + columns[1][i] * y + columns[2][i] * z + columns[3][i];
        Point::homogeneous(Vec4::new(row(0), row(1), row(2), row(3)))
    }

    /// A bit for each plane that a point is outside.
    #[inline(always)]
    fn outcode(&self, clip: Point<Clip>) -> u32 {
        let Vec4 { x, y, z, w } = *clip;
        let edge = w * (1.0 + SLACK);
        let bit = |inside: bool, plane: u32| u32::from(!inside) << plane;
        bit(x >= -edge, 0)
            | bit(x <= edge, 1)
            | bit(y <= edge, 2)
            | bit(y >= -edge, 3)
            | bit((z <= edge) & (w > 0.0), 4)
            | bit(z >= -SLACK * w, 5)
            | bit(self.pipeline.planes.section().dot(*clip) >= 0.0, 6)
    }

    /// The divide and the viewport. It has no branches, so that a loop of these is vectorized.
    #[inline(always)]
    pub fn divide_and_place(&self, clip: Point<Clip>) -> WindowVertex {
        let Vec4 { x, y, z, w } = *clip;
        let shrink = 1.0 / w;
        let place = |ndc: f64, half: f64| round(within((ndc + 1.0) * half, 2.0 * half - 1.0));
        WindowVertex {
            x: place(x * shrink, self.half[0]),
            y: place(y * shrink, self.half[1]),
            nearness: within(z * shrink, 1.0) as f32,
            outcode: self.outcode(clip),
        }
    }

    /// The divide and the viewport for a point that is known to be inside. Only rounding can take it out of
    /// range, so it is clamped last, as 32-bit numbers.
    #[inline(always)]
    pub fn place_inside(&self, clip: Point<Clip>) -> WindowVertex {
        let Vec4 { x, y, z, w } = *clip;
        let shrink = 1.0 / w;
        let place = |ndc: f64, half: f64| round((ndc + 1.0) * half).min(round(2.0 * half - 1.0)).max(0);
        let nearness = (((z * shrink) as f32).to_bits() as i32).clamp(0, 1.0_f32.to_bits() as i32);
        WindowVertex {
            x: place(x * shrink, self.half[0]),
            y: place(y * shrink, self.half[1]),
            nearness: f32::from_bits(nearness as u32),
            outcode: 0,
        }
    }

    #[inline(always)]
    pub fn project(&self, position: [f32; 3]) -> WindowVertex {
        self.divide_and_place(self.transform(position))
    }

    /// Clip, divide and viewport, for a segment.
    #[inline]
    pub fn place_segment(&self, clip: [Point<Clip>; 2]) -> Option<[WindowVertex; 2]> {
        let place = |clip: [Point<Clip>; 2]| clip.map(|end| self.divide_and_place(end));
        let ends @ [a, b] = place(clip);
        let is_inside = a.outcode | b.outcode == 0;
        if is_inside { Some(ends) } else { self.pipeline.planes.segment_in_front(clip).map(place) }
    }

    /// The NDC x and y of a window position, as the homogeneous (x, y, 1).
    #[inline(always)]
    pub fn ndc(&self, x: i32, y: i32) -> Vec3 {
        Vec3::new(f64::from(x) * self.per_half[0] - 1.0, f64::from(y) * self.per_half[1] - 1.0, 1.0)
    }

    /// [`ndc`](Self::ndc) for the centre of a dot.
    #[inline(always)]
    pub fn ndc_of_dot(&self, x: usize, y: usize) -> Vec3 {
        self.ndc(x as i32 * DOT + DOT / 2, y as i32 * DOT + DOT / 2)
    }

    /// How far NDC x and y change from one dot to the next.
    pub fn ndc_per_dot(&self) -> [f64; 2] {
        self.per_half.map(|per_half| f64::from(DOT) * per_half)
    }

    /// The rows of the matrix that takes a position to x·w, y·w and w, where dot centres are at whole x and
    /// y.
    pub fn rows_to_dots(&self) -> [Vec4; 3] {
        let [x, y, _, w] = rows(self.matrix()).map(Vec4::from);
        let [half_width, half_height] = self.pipeline.size.map(|side| side / 2.0);
        [(x + w) * half_width - w / 2.0, (y + w) * half_height - w / 2.0, w]
    }

    /// The centre of projection in object space: the one point that gives x = y = w = 0.
    pub fn eye(&self) -> Vec4 {
        let [x, y, _, w] = rows(self.matrix()).map(Vec4::from);
        let minor = |skip: isize| x.truncate_n(skip).cross(y.truncate_n(skip)).dot(w.truncate_n(skip));
        Vec4::new(minor(0), -minor(1), minor(2), -minor(3))
    }

    /// Whether the matrix mirrors, so that a triangle that faces the viewer winds clockwise in the picture.
    pub fn mirrors(&self) -> bool {
        self.eye().dot(self.matrix().row(2)) > 0.0
    }
}

/// Clamps to 0..=limit, and turns NaN into 0. Unlike `clamp` it maps onto two vector instructions.
#[inline(always)]
fn within(value: f64, limit: f64) -> f64 {
    let value = if value > 0.0 { value } else { 0.0 };
    if value < limit { value } else { limit }
}

/// Adding 1.5·2⁵² pushes the fraction out of the mantissa, and leaves the nearest whole number in
/// the low bits. A cast would do the same, but its overflow checks defeat vectorization.
#[inline(always)]
fn round(value: f64) -> i32 {
    (value + 6_755_399_441_055_744.0).to_bits() as i32
}
