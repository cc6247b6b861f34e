//! Casting rays: viewing run backwards, from the picture into the scene.

use std::cell::Cell;

use cgmath::{InnerSpace, SquareMatrix};

use super::{Object, Section};
use crate::mesh::bvh::{Aabb, Bvh};
use crate::mesh::{Bounds, Mesh};
use crate::viewing::Vec3;

/// In stored units, a surface this close to a ray's start is one that the start lies on.
const CONTACT: f64 = 1e-6;

/// Up to this many objects are all tried sooner than a [tree] of them could be searched.
pub(super) const FEW_OBJECTS: usize = 8;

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

/// The objects' boxes, measured from the first one's origin so that single precision is enough.
pub(super) fn tree(objects: &[Object]) -> Bvh {
    let origin = origin(objects);
    let item = |(number, object): (u32, &Object)| {
        let to_world = object.mesh_to_world();
        let corners =
            object.mesh.bounds.corners().map(|corner| (to_world * corner.extend(1.0)).truncate() - origin);
        Aabb::new(Bounds::of(corners), CONTACT * object.mesh.scale * object.stretch(), number)
    };
    Bvh::new((0..).zip(objects).map(item).collect())
}

fn origin(objects: &[Object]) -> Vec3 {
    objects[0].stored_to_world().w.truncate()
}

/// The first surface along a ray, apart from any that it starts on or that a section removes.
/// Only the faces that are `drawn` count. The objects may come with their [tree].
pub(crate) fn cast(
    objects: &[Object],
    tree: Option<&Bvh>,
    ray: &Ray,
    section: Option<&Section>,
    drawn: impl Fn(&Object, usize) -> bool,
) -> Option<Hit> {
    let [enter, leave] = section.map_or(Some([0.0, ray.reach]), |section| ray.kept_by(section))?;
    let kept = Ray { start: ray.at(enter), reach: leave - enter, ..*ray };
    // Each hit shortens the ray. A tie goes to the earlier object, in whatever order they are tried.
    let first: Cell<Option<(f64, usize, usize)>> = Cell::new(None);
    let shortened = || Ray { reach: first.get().map_or(kept.reach, |(t, ..)| t), ..kept };
    let try_object = |object: usize| {
        let placed = &objects[object];
        if let Some((t, face)) = cast_at_object(placed, &shortened(), |face| drawn(placed, face))
            && first.get().is_none_or(|first| (t, object, face) < first)
        {
            first.set(Some((t, object, face)));
        }
    };
    match tree {
        Some(tree) => {
            let start = kept.start - origin(objects);
            tree.search(|it| Ray { start, ..shortened() }.meets(&it.bounds()), |it| try_object(it as usize));
        }
        None => (0..objects.len()).for_each(try_object),
    }
    let hit = first.get().map(|(t, object, face)| Hit {
        t: enter + t,
        object,
        part: objects[object].part_of(face),
        face: Some(face),
    });
    let capped = section.filter(|section| section.margin(ray.start) != 0.0).and_then(|section| {
        let cap = section.cap.as_ref()?;
        let (t, face) = cast_at_object(cap, ray, |_| true)?;
        Some(Hit { t, object: section.owner(face), part: cap.part_of(face), face: None })
    });
    hit.into_iter().chain(capped).min_by(|a, b| a.t.total_cmp(&b.t))
}

/// The t and the face at which a ray first meets it.
fn cast_at_object(object: &Object, ray: &Ray, is_drawn: impl Fn(usize) -> bool) -> Option<(f64, usize)> {
    #[cfg(test)]
    crate::testing::count_steps(size_of::<Ray>());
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
