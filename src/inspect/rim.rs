//! Round rims: the circle that a crease or a border follows through a vertex.

use cgmath::InnerSpace;

use crate::scene::{Scene, VertexId};
use crate::viewing::Vec3;

/// A vertex is on a circle if it is within this share of the radius of it.
const ROUND: f64 = 1e-3;
/// An arc has at least this many corners, and turns by no more than this many degrees at each. An octagon is
/// the coarsest that a CAD program makes a hole, and a hexagon is meant as one.
const FEWEST: usize = 5;
const SHARPEST: f64 = 46.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Circle {
    pub centre: Vec3,
    pub radius: f64,
    normal: Vec3,
}

impl Circle {
    /// The circle through three points, unless they are in line.
    fn through([a, b, c]: [Vec3; 3]) -> Option<Self> {
        let (u, v) = (b - a, c - a);
        let normal = u.cross(v);
        let to_centre = (v * u.magnitude2() - u * v.magnitude2()).cross(normal) / (2.0 * normal.magnitude2());
        let radius = to_centre.magnitude();
        radius.is_normal().then(|| Self { centre: a + to_centre, radius, normal: normal.normalize() })
    }

    fn has(&self, point: Vec3) -> bool {
        let offset = point - self.centre;
        (offset.magnitude() - self.radius).hypot(offset.dot(self.normal)) <= ROUND * self.radius
    }

    /// A point in the middle of a chord is inside the circle, but only by so much.
    fn is_near(&self, point: Vec3) -> bool {
        let share = (point - self.centre).magnitude() / self.radius;
        ((SHARPEST / 2.0).to_radians().cos()..=1.0 + ROUND).contains(&share)
    }
}

/// The circle of the round rim that a vertex is on, if it is on one.
pub(crate) fn circle_at(scene: &Scene, vertex: VertexId) -> Option<Circle> {
    let object = &scene.objects[vertex.object];
    let (stored, position) = (object.mesh.positions[vertex.index], scene.position(vertex));
    let mut rims =
        object.mesh.creases().iter().filter(|crease| crease.vertices.iter().any(|it| it.position == stored));
    rims.find_map(|rim| {
        let mut points = Vec::from_iter(rim.vertices.iter().map(|it| object.world(it.vertex as usize)));
        let is_closed = points.first() == points.last();
        points.truncate(points.len() - usize::from(is_closed));
        let corners = without_straight_points(&points, is_closed);
        let gap = |index: &usize| (corners[*index] - position).magnitude2();
        let nearest = (0..corners.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))? as isize;
        // At the end of an arc, only the corners to one side are on it.
        [0, 2, -2]
            .into_iter()
            .find_map(|shift| arc(&corners, is_closed, nearest + shift).filter(|it| it.is_near(position)))
    })
}

/// Triangulation leaves vertices in the middle of chords.
fn without_straight_points(points: &[Vec3], is_closed: bool) -> Vec<Vec3> {
    let count = points.len();
    let is_corner = |&index: &usize| {
        let [before, after] =
            [count - 1, 1].map(|step| (points[(index + step) % count] - points[index]).normalize());
        before.cross(after).magnitude() > 1e-4 || (!is_closed && (index == 0 || index == count - 1))
    };
    (0..count).filter(is_corner).map(|index| points[index]).collect()
}

/// The circle that the corners to both sides of one lie on, for as far as they do.
fn arc(corners: &[Vec3], is_closed: bool, middle: isize) -> Option<Circle> {
    let count = corners.len() as isize;
    let corner = |index: isize| {
        (is_closed || (0..count).contains(&index)).then(|| corners[index.rem_euclid(count) as usize])
    };
    let through = |first: isize, last: isize| {
        // A third of the way round apart, three points give the circle best.
        let last = if is_closed && last - first + 1 == count { first + 2 * count / 3 } else { last };
        Circle::through([corner(first)?, corner((first + last).div_euclid(2))?, corner(last)?])
    };
    let (mut ends, mut circle) = ([middle - 1, middle + 1], through(middle - 1, middle + 1)?);
    for (end, step) in [(1, 1), (0, -1)] {
        while ends[1] - ends[0] + 1 < count && corner(ends[end] + step).is_some_and(|next| circle.has(next)) {
            ends[end] += step;
            circle = through(ends[0], ends[1])?;
        }
    }
    let longest_chord = 2.0 * circle.radius * (SHARPEST / 2.0).to_radians().sin();
    let is_fine = |index: isize| {
        corner(index)
            .zip(corner(index + 1))
            .is_some_and(|(a, b)| circle.has(a) && (b - a).magnitude() <= longest_chord)
    };
    // The ends of a straight side are on the circle too, if the rim is symmetrical.
    let first = (ends[0]..middle).rev().take_while(|&index| is_fine(index)).last().unwrap_or(middle);
    let last = (middle..ends[1]).take_while(|&index| is_fine(index)).last().map_or(middle, |index| index + 1);
    let [from, to] = [corner(first)?, corner(last)?];
    // Any smooth curve is close to a circle for a short way, so an arc must turn by about 60°.
    let is_long_enough =
        (is_closed && last - first >= count * 3 / 4) || (to - from).magnitude() > 0.95 * circle.radius;
    (last - first + 1 >= FEWEST as isize && is_long_enough).then_some(circle)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// The circle at a corner of a flat polygon, whose border is a rim.
    fn circle_of(outline: &[[f64; 2]], corner: usize) -> Option<Circle> {
        let vertices = String::from_iter(outline.iter().map(|[x, y]| format!("v {x} {y} 3\n")));
        let face = String::from_iter((1..=outline.len()).map(|index| format!(" {index}")));
        let scene = crate::testing::scene(&format!("{vertices}f{face}"));
        circle_at(&scene, scene.vertex(corner).unwrap())
    }

    fn round(corners: usize, of: usize) -> Vec<[f64; 2]> {
        let angles = (0..corners).map(|index| TAU * index as f64 / of as f64);
        angles.map(|angle| [7.0 + 2.6 * angle.cos(), -1.0 + 2.6 * angle.sin()]).collect()
    }

    #[test]
    fn a_round_rim_or_a_rounded_corner_gives_its_centre_and_radius() {
        let rounded_corner = [round(9, 32), vec![[-20.0, 1.6], [-20.0, -30.0], [9.6, -30.0]]].concat();
        for (outline, corner) in [(round(48, 48), 17), (round(8, 8), 0), (rounded_corner, 3)] {
            let Circle { centre, radius, .. } = circle_of(&outline, corner).unwrap();
            assert!((centre - Vec3::new(7.0, -1.0, 3.0)).magnitude() + (radius - 2.6).abs() < 1e-4);
        }
    }

    #[test]
    fn a_square_a_hexagon_and_an_ellipse_are_not_round() {
        let ellipse = Vec::from_iter(round(24, 24).into_iter().map(|[x, y]| [x, 1.5 * y]));
        for outline in [round(4, 4), round(6, 6), ellipse] {
            assert_eq!(circle_of(&outline, 3), None);
        }
    }
}
