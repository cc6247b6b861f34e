//! How two triangles meet, by the interval overlap method.
//!
//! Each triangle cuts the other's plane in a segment. Both segments lie on the line that the planes share, and the
//! triangles cross where the two overlap.

use cgmath::{InnerSpace, VectorSpace};

use crate::viewing::Vec3;

/// Planes that are closer than this sine, about 0.06°, are one plane that was rounded two ways.
const PARALLEL: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    pub corners: [Vec3; 3],
    /// Of length 1.
    pub normal: Vec3,
}

#[derive(Debug, PartialEq)]
pub(super) enum Intersection {
    /// The seam's ends and, for each triangle, whether it runs along one of that triangle's sides.
    Seam([Vec3; 2], [bool; 2]),
    /// They lie in one plane, and may or may not [overlap](Triangle::overlaps).
    Coplanar,
}

impl Triangle {
    /// A point within `tolerance` of a plane is on it.
    #[inline]
    pub fn intersect(&self, other: &Self, tolerance: f64) -> Option<Intersection> {
        let heights = self.heights_over(other, tolerance)?;
        let others = other.heights_over(self, tolerance)?;
        if heights == [0.0; 3] || others == [0.0; 3] {
            return (self.normal.dot(other.normal).abs() > 0.99).then_some(Intersection::Coplanar);
        }
        let direction = self.normal.cross(other.normal);
        let first = self.section(heights, direction)?;
        let second = other.section(others, direction)?;
        let from = if (first[0] - second[0]).dot(direction) > 0.0 { first[0] } else { second[0] };
        let to = if (first[1] - second[1]).dot(direction) < 0.0 { first[1] } else { second[1] };
        let sine = direction.magnitude();
        let along_side =
            [heights, others].map(|heights| heights.iter().filter(|&&height| height == 0.0).count() == 2);
        (sine > PARALLEL && (to - from).dot(direction) > tolerance * sine)
            .then_some(Intersection::Seam([from, to], along_side))
    }

    /// The corners' heights over the other's plane. `None` if at most one corner reaches it.
    #[inline]
    fn heights_over(&self, other: &Self, tolerance: f64) -> Option<[f64; 3]> {
        let height = |corner: Vec3| other.normal.dot(corner - other.corners[0]);
        let heights @ [a, b, c] =
            self.corners.map(height).map(|height| if height.abs() > tolerance { height } else { 0.0 });
        let count = |test: fn(f64) -> bool| u8::from(test(a)) + u8::from(test(b)) + u8::from(test(c));
        let above = count(|height| height > 0.0);
        let below = count(|height| height < 0.0);
        (above * below > 0 || above + below < 2).then_some(heights)
    }

    /// Where the heights are zero, in the order of `direction`.
    fn section(&self, heights: [f64; 3], direction: Vec3) -> Option<[Vec3; 2]> {
        let mut points = [(0, 1), (1, 2), (2, 0)].into_iter().filter_map(|(from, to)| {
            let (a, b) = (heights[from], heights[to]);
            let share = if a == 0.0 { Some(0.0) } else { (a * b < 0.0).then(|| a / (a - b)) };
            Some(self.corners[from].lerp(self.corners[to], share?))
        });
        let (a, b) = (points.next()?, points.next()?);
        Some(if (b - a).dot(direction) < 0.0 { [b, a] } else { [a, b] })
    }

    /// Whether two triangles in one plane share any area: no side of either has the other outside it.
    pub fn overlaps(&self, other: &Self, tolerance: f64) -> bool {
        let parts = |inner: &Self, other: &Self| {
            (0..3).any(|side| {
                let (from, to) = (inner.corners[side], inner.corners[(side + 1) % 3]);
                let inward = inner.normal.cross(to - from).normalize();
                other.corners.iter().all(|corner| (corner - from).dot(inward) <= tolerance)
            })
        };
        !parts(self, other) && !parts(other, self)
    }
}
