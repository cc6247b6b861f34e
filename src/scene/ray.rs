//! Casting rays: viewing run backwards, from the picture into the scene.

use cgmath::{InnerSpace, SquareMatrix};

use super::{Object, Section};
use crate::mesh::{Bounds, Mesh};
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
    pub part: usize,
    /// `None` is the cap that a section puts on the object.
    pub face: Option<usize>,
}

impl Ray {
    pub fn at(&self, t: f64) -> Vec3 {
        self.start + self.step * t
    }

    /// The least and the greatest t on the side that a section keeps.
    fn kept_by(&self, section: &Section) -> Option<[f64; 2]> {
        let margin = section.margin(self.start);
        let rate = section.plane.truncate().dot(self.step);
        let [enter, leave] = match rate {
            0.0 if margin < 0.0 => return None,
            0.0 => [0.0, self.reach],
            ..0.0 => [0.0, self.reach.min(-margin / rate)],
            _ => [(-margin / rate).max(0.0), self.reach],
        };
        (enter <= leave).then_some([enter, leave])
    }

    /// The slab test: the ray is in the box while it is between all three pairs of sides.
    fn meets(&self, bounds: &Bounds) -> bool {
        let (mut enter, mut leave) = (0.0_f64, self.reach);
        for axis in 0..3 {
            let sides = [bounds.min[axis] - CONTACT, bounds.max[axis] + CONTACT];
            let [a, b] = sides.map(|side| (side - self.start[axis]) / self.step[axis]);
            enter = enter.max(a.min(b));
            leave = leave.min(a.max(b));
        }
        enter <= leave
    }

    /// The t at which the ray crosses a triangle, from either side. It is inside if three scalar triple
    /// products agree in sign.
    fn crossing(&self, mesh: &Mesh, face: usize) -> Option<f64> {
        let [a, b, c] = mesh.triangles[face].map(|corner| mesh.stored(corner) - self.start);
        let turns = [b.cross(c), c.cross(a), a.cross(b)].map(|side| side.dot(self.step));
        let slack = 1e-9 * (turns[0] + turns[1] + turns[2]).abs();
        if turns.iter().any(|&turn| turn < -slack) && turns.iter().any(|&turn| turn > slack) {
            return None;
        }
        let normal = (b - a).cross(c - a).normalize();
        let height = a.dot(normal);
        let t = height / self.step.dot(normal);
        (height.abs() > CONTACT && t > 0.0 && t <= self.reach && t.is_finite()).then_some(t)
    }
}

/// The first surface along a ray, apart from any that it starts on or that a section removes.
/// Only the faces that are `drawn` count.
pub(crate) fn cast(
    objects: &[Object],
    ray: &Ray,
    section: Option<&Section>,
    drawn: impl Fn(&Object, usize) -> bool,
) -> Option<Hit> {
    let [enter, leave] = section.map_or(Some([0.0, ray.reach]), |section| ray.kept_by(section))?;
    let kept = Ray { start: ray.at(enter), reach: leave - enter, ..*ray };
    let hits = objects.iter().enumerate().filter_map(|(object, placed)| {
        let (t, face) = cast_at_object(placed, &kept, |face| drawn(placed, face))?;
        Some(Hit { t: enter + t, object, part: placed.part_of(face), face: Some(face) })
    });
    let capped = section.filter(|section| section.margin(ray.start) != 0.0).and_then(|section| {
        let cap = section.cap.as_ref()?;
        let (t, face) = cast_at_object(cap, ray, |_| true)?;
        Some(Hit { t, object: section.owner(face), part: cap.part_of(face), face: None })
    });
    hits.chain(capped).min_by(|a, b| a.t.total_cmp(&b.t))
}

/// The t and the face at which a ray first meets it.
fn cast_at_object(object: &Object, ray: &Ray, is_drawn: impl Fn(usize) -> bool) -> Option<(f64, usize)> {
    let to_stored = object.stored_to_world().invert()?;
    let start = (to_stored * ray.start.extend(1.0)).truncate();
    let local = Ray { start, step: (to_stored * ray.step.extend(0.0)).truncate(), reach: ray.reach };
    let mut first: Option<(f64, usize)> = None;
    let test = |face: usize| {
        if let Some(t) = local.crossing(&object.mesh, face).filter(|&t| first.is_none_or(|hit| t < hit.0))
            && is_drawn(face)
        {
            first = Some((t, face));
        }
    };
    object.mesh.faces_where(|bounds| local.meets(bounds), test);
    first
}
