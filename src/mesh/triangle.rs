//! How two triangles meet, and which point of a triangle is nearest to another point.
//!
//! Crossings are found by the interval overlap method. Each triangle cuts the other's plane in a segment.
//! Both segments lie on the line that the planes share, and the triangles cross where the two overlap.

use cgmath::{InnerSpace, VectorSpace};

use crate::viewing::Vec3;

/// Planes that are closer than this sine, about 0.06°, are one plane that was rounded two ways.
const PARALLEL: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(crate) struct Triangle {
    pub corners: [Vec3; 3],
    /// Of length 1.
    pub normal: Vec3,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Intersection {
    /// The seam's ends and, for each triangle, whether it runs along one of that triangle's sides.
    Seam([Vec3; 2], [bool; 2]),
    /// They lie in one plane, and may or may not [overlap](Triangle::overlaps).
    Coplanar,
}

impl Triangle {
    /// `None` if it has no area.
    #[inline]
    pub fn new(corners @ [a, b, c]: [Vec3; 3]) -> Option<Self> {
        let normal = (b - a).cross(c - a).normalize();
        normal.magnitude2().is_normal().then_some(Self { corners, normal })
    }

    /// How far a point is in front of its plane.
    #[inline]
    pub fn height(&self, point: Vec3) -> f64 {
        self.normal.dot(point - self.corners[0])
    }

    /// For each side, a point on it and the direction in the plane that leads into the triangle.
    #[inline]
    pub fn sides(&self) -> impl Iterator<Item = (Vec3, Vec3)> {
        (0..3).map(|side| {
            let (from, to) = (self.corners[side], self.corners[(side + 1) % 3]);
            (from, self.normal.cross(to - from).normalize())
        })
    }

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
        let heights = self.corners.map(|corner| other.height(corner));
        let heights @ [a, b, c] = heights.map(|height| if height.abs() > tolerance { height } else { 0.0 });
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
            inner.sides().any(|(from, inward)| {
                other.corners.iter().all(|corner| (corner - from).dot(inward) <= tolerance)
            })
        };
        !parts(self, other) && !parts(other, self)
    }
}

/// The point of a triangle that is nearest to a `point`. The triangle may have shrunk to a line or a point.
///
/// Space is divided into seven Voronoi regions: one for each corner, one for each side and one for the face.
/// The point's offsets from the corners, measured along two of the sides, tell which of them it is in.
#[inline(always)]
pub(crate) fn closest_point([a, b, c]: [Vec3; 3], point: Vec3) -> Vec3 {
    let (ab, ac) = (b - a, c - a);
    let along = |corner: Vec3| (ab.dot(point - corner), ac.dot(point - corner));
    let ((a_ab, a_ac), (b_ab, b_ac), (c_ab, c_ac)) = (along(a), along(b), along(c));
    if a_ab <= 0.0 && a_ac <= 0.0 {
        return a;
    }
    if b_ab >= 0.0 && b_ac <= b_ab {
        return b;
    }
    if c_ac >= 0.0 && c_ab <= c_ac {
        return c;
    }
    // The barycentric weights of the point's projection on the plane, not yet divided by their sum.
    let [of_a, of_b, of_c] =
        [b_ab * c_ac - c_ab * b_ac, c_ab * a_ac - a_ab * c_ac, a_ab * b_ac - b_ab * a_ac];
    let between = |from: Vec3, to: Vec3, past: f64, short: f64| from.lerp(to, past / (past + short));
    if of_c <= 0.0 && a_ab > 0.0 && b_ab <= 0.0 {
        between(a, b, a_ab, -b_ab)
    } else if of_b <= 0.0 && a_ac > 0.0 && c_ac <= 0.0 {
        between(a, c, a_ac, -c_ac)
    } else if of_a <= 0.0 && b_ac > b_ab && c_ab >= c_ac {
        between(b, c, b_ac - b_ab, c_ab - c_ac)
    } else {
        // Only rounding, in a triangle that has no area, can leave a weight negative here.
        let [of_a, of_b, of_c] = [of_a, of_b, of_c].map(|weight| weight.max(f64::MIN_POSITIVE));
        a + ab * (of_b / (of_a + of_b + of_c)) + ac * (of_c / (of_a + of_b + of_c))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_point_of_a_triangle_is_nearer_than_its_closest_point() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut point = || Vec3::new(rng.f64(), rng.f64(), rng.f64());
        for case in 0..600 {
            let [a, b, c, from] = [point(), point(), point(), point() * 2.0];
            let corners @ [a, b, c] = [[a, b, c], [a, b, b], [a, a, b], [a, b, a], [a; 3]][case % 5];
            let steps = (0..=60).flat_map(|i| (0..=60 - i).map(move |j| [i, j].map(|n| f64::from(n) / 60.0)));
            let searched = steps.map(|[s, t]| (a + (b - a) * s + (c - a) * t - from).magnitude());
            let searched = searched.fold(f64::INFINITY, f64::min);
            let found = (closest_point(corners, from) - from).magnitude();
            assert!(found <= searched + 1e-12 && found > searched - 0.02, "{found} against {searched}");
        }
    }
}
