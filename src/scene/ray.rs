//! Casting rays: viewing run backwards, from the picture into the scene.

use cgmath::{InnerSpace, SquareMatrix};

use super::{Bounds, Mesh, Scene};
use crate::viewing::Vec3;

/// In stored units, a surface this close to a ray's start is one that the start lies on.
const CONTACT: f64 = 1e-6;

/// The points `start + t · step`, for t from 0 to `reach`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ray {
    pub start: Vec3,
    pub step: Vec3,
    pub reach: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hit {
    pub t: f64,
    pub object: usize,
    pub face: usize,
}

impl Ray {
    pub fn at(&self, t: f64) -> Vec3 {
        self.start + self.step * t
    }

    /// The slab test: the ray is in the box while it is between all three pairs of sides.
    fn meets(&self, bounds: &Bounds) -> bool {
        let (mut enter, mut leave) = (0.0_f64, self.reach);
        for axis in 0..3 {
            let sides = [bounds.min[axis] - CONTACT, bounds.max[axis] + CONTACT];
            let [a, b] = sides.map(|side| (side - self.start[axis]) / self.step[axis]);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
        enter <= leave
    }

    /// Where the ray crosses a triangle, from either side.
    fn crossing(&self, mesh: &Mesh, face: usize) -> Option<f64> {
        let [a, b, c] = mesh.triangles[face].map(|corner| mesh.stored(corner) - self.start);
        let turns = [b.cross(c), c.cross(a), a.cross(b)].map(|side| side.dot(self.step));
        let slack = 1e-9 * (turns[0] + turns[1] + turns[2]).abs();
        if turns.iter().any(|&turn| turn < -slack) && turns.iter().any(|&turn| turn > slack) {
            return None;
        }
        let normal = (b - a).cross(c - a).normalize();
        let height = a.dot(normal);
        Some(height / self.step.dot(normal))
            .filter(|&t| height.abs() > CONTACT && t > 0.0 && t <= self.reach && t.is_finite())
    }
}

impl Scene {
    /// The first surface along a ray, apart from any that it starts on.
    pub(crate) fn cast(&self, ray: &Ray) -> Option<Hit> {
        let mut first: Option<Hit> = None;
        for (index, object) in self.objects.iter().enumerate() {
            let Some(to_stored) = object.stored_to_world().invert() else { continue };
            let start = (to_stored * ray.start.extend(1.0)).truncate();
            let local = Ray { start, step: (to_stored * ray.step.extend(0.0)).truncate(), reach: ray.reach };
            let mesh = &object.mesh;
            let test = |face: usize| {
                if let Some(t) = local.crossing(mesh, face).filter(|&t| first.is_none_or(|hit| t < hit.t)) {
                    first = Some(Hit { t, object: index, face });
                }
            };
            mesh.faces_where(|bounds| local.meets(bounds), test);
        }
        first
    }
}
