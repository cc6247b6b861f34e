//! Positions and depths in the window, as the rasterizer keeps them.
//!
//! A *dot* is one sample of the framebuffer. Positions are in fixed point, so coverage tests are exact.
//!
//! Whatever the user's convention, its projection is first rewritten so that y runs down, as rows do, and
//! depth is reversed-Z: 1 at near and 0 at far. The source calls that depth *nearness*. Like any NDC depth it
//! is linear across the screen, so it can be interpolated there, and it puts distant points near 0, where an
//! `f32` has the most precision.

use cgmath::{InnerSpace, Matrix};

use crate::viewing::{Convention, DepthRange, Handedness, Mat4, Point, View, Window};

pub(super) const RASTER: Convention = Convention::new(Handedness::Right, DepthRange::Reversed, true);

/// Window positions are whole numbers of subpixels, and a dot is 256 of those across.
pub(super) const SUBPIXEL_BITS: i32 = 8;
pub(super) const DOT: i32 = 1 << SUBPIXEL_BITS;

/// The projection of a view, in the rasterizer's convention.
pub(super) fn raster_projection(view: &View) -> Mat4 {
    view.convention.clip_to(RASTER) * view.projection.matrix()
}

/// How far in front of the eye a point on the camera's axis is, given its nearness.
pub(super) fn distance(view: &View, nearness: f32) -> f64 {
    let matrix = raster_projection(view);
    let row = matrix.row(2) - matrix.row(3) * f64::from(nearness);
    -row.w / row.z * view.convention.forward()
}

/// A vertex in the window, in subpixels from the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct WindowVertex {
    pub x: i32,
    pub y: i32,
    pub nearness: f32,
    /// One bit for each clipping plane that it is outside. A vertex that has been clipped has none.
    pub outcode: u32,
}

impl WindowVertex {
    /// Rounds a clipped point to the nearest subpixel.
    pub fn snap(point: Point<Window>) -> Self {
        let [x, y] = [point.x, point.y].map(|dots| (dots * f64::from(DOT)).round_ties_even() as i32);
        Self { x, y, nearness: point.z as f32, outcode: 0 }
    }

    /// The column and row of the dot that it falls in.
    #[inline(always)]
    pub fn dot(self) -> [i32; 2] {
        [self.x >> SUBPIXEL_BITS, self.y >> SUBPIXEL_BITS]
    }

    /// Whether two vertices are in the same dot, or in neighbouring ones.
    #[inline(always)]
    pub fn touches(self, other: Self) -> bool {
        let ([ax, ay], [bx, by]) = (self.dot(), other.dot());
        (-1..=1).contains(&(ax - bx)) & (-1..=1).contains(&(ay - by))
    }

    /// Whether the line to another vertex runs more up or down than across.
    #[inline(always)]
    pub fn is_steep_to(self, other: Self) -> bool {
        (self.y - other.y).abs() > (self.x - other.x).abs()
    }

    #[inline(always)]
    pub fn transposed(self) -> Self {
        Self { x: self.y, y: self.x, ..self }
    }
}

/// The change of nearness over a distance in depth that is as long as a dot is wide. It turns margins in dots
/// into margins in depth, and is itself linear in nearness.
#[derive(Clone, Copy, Debug)]
pub(super) struct DotDepth {
    at_far: f32,
    growth: f32,
}

impl DotDepth {
    pub fn new(view: &View) -> Self {
        let matrix = raster_projection(view);
        let [y, z, w] = [1, 2, 3].map(|row| matrix.row(row).truncate());
        let at = |nearness: f64| {
            (z - w * nearness).magnitude() * 2.0 / (y.magnitude() * f64::from(view.viewport.height))
        };
        let [at_far, at_near] = [at(0.0), at(1.0)].map(|depth| if depth.is_finite() { depth } else { 0.0 });
        Self { at_far: at_far as f32, growth: (at_near - at_far) as f32 }
    }

    #[inline(always)]
    pub fn at(self, nearness: f32) -> f32 {
        self.at_far + self.growth * nearness
    }

    /// Polygon offset: the matrix that brings points of clip space some `dots` nearer, and moves none on
    /// screen.
    pub fn offset(self, dots: f64) -> Mat4 {
        let mut matrix = Mat4::from_scale(1.0);
        matrix.z.z += dots * f64::from(self.growth);
        matrix.w.z = dots * f64::from(self.at_far);
        matrix
    }
}

/// Rounds nearness as a fixed-point depth buffer would.
#[derive(Clone, Copy, Debug)]
pub(super) struct DepthQuantizer {
    /// How many steps the buffer has. Zero leaves nearness as it is.
    steps: f32,
    step: f32,
}

impl DepthQuantizer {
    pub fn new(bits: u8) -> Self {
        let steps = f32::from(bits).exp2() - 1.0;
        Self { steps, step: steps.recip() }
    }

    pub fn is_exact(self) -> bool {
        self.steps == 0.0
    }

    #[inline(always)]
    pub fn apply(self, nearness: f32) -> f32 {
        if self.is_exact() { nearness } else { (nearness * self.steps).round_ties_even() * self.step }
    }
}
