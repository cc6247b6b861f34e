//! A vertex's way to the window: transform, outcode, divide, viewport.
//!
//! Whatever the user's convention, its projection is first rewritten into one that suits the
//! rasterizer: y runs down, as rows do, and depth is reversed, from 1 at near to 0 at far. We call
//! that *nearness*. Like any NDC depth it is linear across the screen, so it can be interpolated
//! there, and it puts the distance where an `f32` has the most precision to spare.

use cgmath::{InnerSpace, Matrix, SquareMatrix};

use crate::viewing::clipping::{Planes, SLACK};
use crate::viewing::{
    Clip, Convention, DepthRange, Handedness, Mat4, Point, Vec3, Vec4, View, Viewport, rows,
};

pub(super) const RASTER: Convention = Convention::new(Handedness::Right, DepthRange::Reversed, true);

/// Window positions are whole numbers of 1/256ths of a dot, which makes coverage tests exact.
pub(super) const SUBPIXEL_BITS: i32 = 8;
pub(super) const DOT: i32 = 1 << SUBPIXEL_BITS;

/// The outcode bit of the near plane. A vertex with it set has no meaningful window position.
pub(super) const OUTSIDE_NEAR: u32 = 1 << 4;

/// A vertex in the window.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct WindowVertex {
    pub x: i32,
    pub y: i32,
    pub nearness: f32,
    /// One bit for each plane that it is outside.
    pub outcode: u32,
}

impl WindowVertex {
    /// The dot that it falls in.
    #[inline(always)]
    pub fn dot(self) -> [i32; 2] {
        [self.x >> SUBPIXEL_BITS, self.y >> SUBPIXEL_BITS]
    }
}

/// The projection of a view, in the rasterizer's convention.
pub(super) fn raster_projection(view: &View) -> Mat4 {
    view.convention.clip_to(RASTER) * view.projection.matrix()
}

#[derive(Clone, Copy, Debug)]
pub(super) struct VertexStage {
    rows: [[f64; 4]; 4],
    /// Half the window's width and height, in 1/256ths of a dot.
    half: [f64; 2],
    per_half: [f64; 2],
    pub planes: Planes,
}

impl VertexStage {
    /// For points that `to_world` carries into the world of `view`.
    pub fn new(view: &View, to_world: Mat4) -> Self {
        let Viewport { width, height, .. } = view.viewport;
        let half = [width, height].map(|side| f64::from(side) * f64::from(DOT) / 2.0);
        Self {
            rows: rows(raster_projection(view) * view.view.matrix() * to_world),
            half,
            per_half: half.map(f64::recip),
            planes: Planes::new(RASTER),
        }
    }

    /// The same with a section, which is given among the points to be projected. A plane goes to
    /// clip space by the inverse transpose.
    pub fn cut_by(self, plane: Vec4) -> Self {
        let section = self.matrix().invert().map(|inverse| inverse.transpose() * plane);
        Self { planes: section.map_or(self.planes, |section| self.planes.with_section(section)), ..self }
    }

    pub fn matrix(&self) -> Mat4 {
        Mat4::from(self.rows).transpose()
    }

    #[inline(always)]
    pub fn transform(&self, [x, y, z]: [f32; 3]) -> Point<Clip> {
        let (x, y, z) = (f64::from(x), f64::from(y), f64::from(z));
        let row =
            |i: usize| self.rows[i][0] * x + self.rows[i][1] * y + self.rows[i][2] * z + self.rows[i][3];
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
            | bit(self.planes.section().dot(*clip) >= 0.0, 6)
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

    /// The same for a point that is known to be inside. Only rounding can take it out of range, so it
    /// is clamped last, when its numbers are half as wide.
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

    /// The part of a segment that is in the view volume, with w > 0 at both ends.
    pub fn clip_segment(&self, clip: [Point<Clip>; 2]) -> Option<[Point<Clip>; 2]> {
        self.planes.segment(clip).filter(|kept| kept.iter().all(|end| end.w > 0.0))
    }

    /// Clip, divide and viewport, for a segment.
    #[inline]
    pub fn place_segment(&self, clip: [Point<Clip>; 2]) -> Option<[WindowVertex; 2]> {
        let place = |clip: [Point<Clip>; 2]| clip.map(|end| self.divide_and_place(end));
        let ends @ [a, b] = place(clip);
        if a.outcode | b.outcode == 0 { Some(ends) } else { self.clip_segment(clip).map(place) }
    }

    /// The NDC x and y of a window position, with a 1 after them.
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

    /// The centre of projection among the projected points: the one point that gives x = y = w = 0.
    pub fn eye(&self) -> Vec4 {
        let [x, y, _, w] = self.rows.map(Vec4::from);
        let minor = |skip: isize| x.truncate_n(skip).cross(y.truncate_n(skip)).dot(w.truncate_n(skip));
        Vec4::new(minor(0), -minor(1), minor(2), -minor(3))
    }

    /// Whether the matrix mirrors, so that a triangle that faces the viewer winds the other way.
    pub fn mirrors(&self) -> bool {
        self.eye().dot(self.rows[2].into()) < 0.0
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
