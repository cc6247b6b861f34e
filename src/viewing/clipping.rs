//! Cutting lines and polygons down to the view volume.
//!
//! Clipping comes before the divide, because dividing by a negative w would bring points from
//! behind the eye back into the picture, mirrored. In clip space each side of the volume is a
//! linear test, such as x + w ≥ 0 for the left. Being linear, it also says where a segment
//! crosses: between ends that score a and b, at t = a / (a − b).

use cgmath::{InnerSpace, VectorSpace, Zero};
use strum::{Display, VariantArray};

use super::{Clip, Convention, Point, Vec4};

/// A point this close to a plane, as a fraction of w, is on it. Rounding must not clip a vertex
/// that was put exactly on the far plane.
pub(crate) const SLACK: f64 = 1e-13;

/// A side of the view volume, named as it appears in the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Plane {
    Left,
    Right,
    Bottom,
    Top,
    Near,
    Far,
}

/// The six tests in the order of [`Plane`], and then a section's. A point is inside when no dot
/// product is negative, so a section of all zeros removes nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Planes([Vec4; 7]);

impl Planes {
    pub fn new(convention: Convention) -> Self {
        let [near, far] = convention.depth_range.ends();
        let (up, away) = (convention.y_sign(), (far - near).signum());
        let tests = [
            [1.0, 0.0, 0.0, 1.0],
            [-1.0, 0.0, 0.0, 1.0],
            [0.0, up, 0.0, 1.0],
            [0.0, -up, 0.0, 1.0],
            [0.0, 0.0, away, -away * near],
            [0.0, 0.0, -away, away * far],
        ];
        let test = |&[x, y, z, w]: &[f64; 4]| Vec4::new(x, y, z, w + SLACK);
        Self(std::array::from_fn(|index| tests.get(index).map_or(Vec4::zero(), test)))
    }

    /// Adds a section, which is given as a test in clip space.
    pub fn with_section(mut self, section: Vec4) -> Self {
        self.0[6] = section;
        self
    }

    #[inline(always)]
    pub fn section(&self) -> Vec4 {
        self.0[6]
    }

    pub fn test(&self, plane: Plane) -> Vec4 {
        self.0[plane as usize]
    }

    /// How far inside `plane` a point is, in clip units. Negative is outside.
    pub fn margin(&self, plane: Plane, point: Point<Clip>) -> f64 {
        self.test(plane).dot(*point)
    }

    pub fn contains(&self, point: Point<Clip>) -> bool {
        self.0.iter().all(|plane| plane.dot(*point) >= 0.0)
    }

    /// The planes that a point lies outside.
    pub fn outside(&self, point: Point<Clip>) -> Vec<Plane> {
        Plane::VARIANTS.iter().copied().filter(|&plane| self.margin(plane, point) < 0.0).collect()
    }

    /// The part of a segment inside the volume.
    pub fn segment(&self, [from, to]: [Point<Clip>; 2]) -> Option<[Point<Clip>; 2]> {
        let cut = |t: f64| if t < 1.0 { Point::homogeneous(from.lerp(*to, t)) } else { to };
        Some(self.interval([from, to])?.map(cut))
    }

    /// The clipped [segment](Self::segment), if both its ends are in front of the eye, as they are unless the
    /// projection is degenerate.
    pub fn segment_in_front(&self, ends: [Point<Clip>; 2]) -> Option<[Point<Clip>; 2]> {
        self.segment(ends).filter(|kept| kept.iter().all(|end| end.w > 0.0))
    }

    /// The shares of its length at which a segment enters and leaves, by Liang and Barsky's method.
    pub fn interval(&self, [from, to]: [Point<Clip>; 2]) -> Option<[f64; 2]> {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for plane in self.0 {
            let (a, b) = (plane.dot(*from), plane.dot(*to));
            match (a < 0.0, b < 0.0) {
                (true, true) => return None,
                (true, false) => enter = enter.max(a / (a - b)),
                (false, true) => leave = leave.min(a / (a - b)),
                (false, false) => {}
            }
        }
        (enter <= leave).then_some([enter, leave])
    }

    /// The part of a convex polygon inside the volume, by Sutherland and Hodgman's method. `report` is given
    /// each plane that cuts it, or `None` for the section, and what is left after that plane.
    pub fn polygon(
        &self,
        corners: &[Point<Clip>],
        mut report: impl FnMut(Option<Plane>, &[Point<Clip>]),
    ) -> Vec<Point<Clip>> {
        let mut polygon = corners.to_vec();
        for (index, plane) in self.0.iter().enumerate() {
            if polygon.iter().all(|corner| plane.dot(**corner) >= 0.0) {
                continue;
            }
            let mut kept = Vec::with_capacity(polygon.len() + 1);
            for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let (a, b) = (plane.dot(*from), plane.dot(*to));
                // Always measured from the inside end, so that two triangles that share the
                // edge get the very same point, and no crack opens between them.
                match (a >= 0.0, b >= 0.0) {
                    (true, true) => kept.push(from),
                    (true, false) => kept.extend([from, Point::homogeneous(from.lerp(*to, a / (a - b)))]),
                    (false, true) => kept.push(Point::homogeneous(to.lerp(*from, b / (b - a)))),
                    (false, false) => {}
                }
            }
            polygon = kept;
            report(Plane::VARIANTS.get(index).copied(), &polygon);
        }
        polygon
    }
}
