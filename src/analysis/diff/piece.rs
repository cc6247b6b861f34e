//! A convex piece of a face, with its distance from the target at its corners and its centre.
//!
//! The distance to any one triangle is a convex function, so over a convex piece it is greatest at a corner.
//! The distance to the whole target is no more than that. This gives every piece an upper bound, which
//! splitting tightens.

use cgmath::{InnerSpace, Vector2, VectorSpace, Zero};

use super::target::Target;
use crate::mesh::Bounds;
use crate::mesh::bvh::Nearest;
use crate::viewing::Vec3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub at: Vec3,
    pub nearest: Nearest,
}

impl Sample {
    pub fn distance(&self) -> f64 {
        self.nearest.distance
    }

    /// The distance and its square.
    fn powers(&self) -> Vector2<f64> {
        Vector2::new(self.distance(), self.distance().powi(2))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// The triangle that it is, or is a piece of.
    pub face: u32,
    pub corners: Vec<Sample>,
    pub centre: Sample,
    /// No point of it is further from the target.
    pub bound: f64,
}

/// The upper bound for some corners, from the triangle that is `nearest` to their centre.
#[inline]
pub(super) fn bound(corners: impl Iterator<Item = Vec3>, nearest: Nearest, target: &Target) -> f64 {
    if target.is_empty() {
        return f64::INFINITY;
    }
    corners.map(|corner| target.distance2(nearest.number, corner)).fold(0.0, f64::max).sqrt()
}

impl Piece {
    fn new(face: u32, corners: Vec<Sample>, target: &Target) -> Self {
        let (mut moment, mut area) = (Vec3::zero(), 0.0);
        for [b, c] in corners[1..].array_windows() {
            let part = (b.at - corners[0].at).cross(c.at - corners[0].at).magnitude();
            moment += (corners[0].at + b.at + c.at) * (part / 3.0);
            area += part;
        }
        let points = corners.iter().map(|corner| corner.at);
        let at = if area > 0.0 { moment / area } else { points.clone().sum::<Vec3>() / corners.len() as f64 };
        let centre = Sample { at, nearest: target.nearest(at, corners[0].nearest) };
        Self { face, bound: bound(points, centre.nearest, target), corners, centre }
    }

    pub fn points(&self) -> impl Iterator<Item = Vec3> + Clone {
        self.corners.iter().map(|corner| corner.at)
    }

    pub fn sides(&self) -> impl Iterator<Item = (&Sample, &Sample)> {
        self.corners.iter().zip(self.corners[1..].iter().chain(&self.corners[..1]))
    }

    /// The diagonal of its bounds.
    pub fn size(&self) -> f64 {
        Bounds::of(self.points()).size().magnitude()
    }

    /// The sample that is furthest from the target.
    pub fn furthest(&self) -> &Sample {
        self.corners
            .iter()
            .fold(&self.centre, |best, it| if it.distance() > best.distance() { it } else { best })
    }

    /// Its area, and the means over it of the distance and of its square. The weights of the corners and the
    /// centre are those that are exact for a quadratic on a triangle.
    pub fn means(&self) -> (f64, [f64; 2]) {
        let (area, corners) = self.mean_of_corners();
        (area, (self.centre.powers() * 0.75 + corners * 0.25).into())
    }

    /// [`means`](Self::means) for a piece over which the distance is far from any quadratic. Each triangle
    /// between a side and the centre is sampled once, at a place that varies with the `seed`, so that errors
    /// cancel over many like pieces.
    pub fn sampled_means(&self, target: &Target, seed: usize) -> (f64, [f64; 2]) {
        /// The steps of the R2 sequence, whose points cover a square evenly.
        const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

        let (mut area, mut sum) = (0.0, Vector2::zero());
        for (index, (from, to)) in (seed * self.corners.len()..).zip(self.sides()) {
            let [outwards, along] = STEPS.map(|step| (0.5 + step * index as f64).fract());
            let at = self.centre.at.lerp(from.at.lerp(to.at, along), outwards.sqrt());
            let part = (from.at - self.centre.at).cross(to.at - self.centre.at).magnitude() / 2.0;
            area += part;
            sum += Sample { at, nearest: target.nearest(at, self.centre.nearest) }.powers() * part;
        }
        if area > 0.0 { (area, (sum / area).into()) } else { self.means() }
    }

    /// How far the distance at its centre is from what its corners would give, if it were linear.
    pub fn curvature(&self) -> f64 {
        (self.mean_of_corners().1.x - self.centre.distance()).abs()
    }

    /// Its area, and the mean powers over its sides, each weighted by the area between it and the centre.
    fn mean_of_corners(&self) -> (f64, Vector2<f64>) {
        let (mut area, mut sum) = (0.0, Vector2::zero());
        for (from, to) in self.sides() {
            let part = (from.at - self.centre.at).cross(to.at - self.centre.at).magnitude() / 2.0;
            area += part;
            sum += (from.powers() + to.powers()) * (part / 2.0);
        }
        let unweighted =
            || self.corners.iter().map(Sample::powers).sum::<Vector2<f64>>() / self.corners.len() as f64;
        (area, if area > 0.0 { sum / area } else { unweighted() })
    }

    /// Cuts it in two, unless it is too small.
    pub fn split(&self, target: &Target) -> Option<[Self; 2]> {
        let (start, normal) = self.cutting_plane(target)?;
        let height =
            |sample: &Sample| Some(normal.dot(sample.at - start)).filter(|it| it.abs() > target.noise);
        let mut halves = [Vec::with_capacity(5), Vec::with_capacity(5)];
        for (from, to) in self.sides() {
            let [before, after] = [from, to].map(|end| height(end).unwrap_or(0.0));
            halves[0].extend((before <= 0.0).then_some(*from));
            halves[1].extend((before >= 0.0).then_some(*from));
            if before * after < 0.0 {
                let at = from.at.lerp(to.at, before / (before - after));
                let cut = Sample { at, nearest: target.nearest(at, self.centre.nearest) };
                halves.iter_mut().for_each(|half| half.push(cut));
            }
        }
        Some(halves.map(|corners| Self::new(self.face, corners, target)))
    }

    /// A point of the plane, and its normal. If the centre is over its nearest triangle, it is a plane that
    /// bounds the space over that triangle, where the distance is linear. Otherwise it halves the longest
    /// diagonal.
    fn cutting_plane(&self, target: &Target) -> Option<(Vec3, Vec3)> {
        // How thick the thinner of the two halves would be.
        let depth = |&(start, normal): &(Vec3, Vec3)| {
            let heights = self.points().map(|point| normal.dot(point - start));
            heights.clone().fold(0.0, f64::max).min(-heights.fold(0.0, f64::min))
        };
        let cuts = |plane: &(Vec3, Vec3)| depth(plane) > 2.0 * target.noise;
        if let Some(face) = target.surface.face(self.centre.nearest.number)
            && face.sides().all(|(start, inward)| inward.dot(self.centre.at - start) >= -target.noise)
        {
            let planes = face.sides().chain([(face.corners[0], face.normal)]).filter(cuts);
            if let Some(plane) = planes.max_by(|a, b| depth(a).total_cmp(&depth(b))) {
                return Some(plane);
            }
        }
        let furthest_from = |from: Vec3| {
            self.points()
                .max_by(|a, b| (a - from).magnitude2().total_cmp(&(b - from).magnitude2()))
                .unwrap_or(from)
        };
        let from = furthest_from(self.centre.at);
        let to = furthest_from(from);
        Some(((from + to) / 2.0, (to - from).normalize())).filter(cuts)
    }
}
