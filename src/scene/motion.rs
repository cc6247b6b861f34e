//! Moving and replacing the parts of a scene that is in use, without building the rest again.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use cgmath::{InnerSpace, SquareMatrix};

use super::{Extent, MOST_INTERSECTED_IN_MOTION, Motion, Object, Part, Parts, Scene, intersections, section};
use crate::mesh::Bounds;
use crate::settings::{Axis, Fit};
use crate::viewing::{Mat4, Transform, Vec3, Vec4};

impl Scene {
    /// Moves a part, and all that are under it, by a transform from where they were at first.
    pub(crate) fn move_part(&mut self, part: usize, transform: Mat4) {
        let mut motion = self.take_motion();
        if motion.moves.insert(part, transform).is_none() {
            self.set_apart(part, &mut motion.rest_matrices);
        }
        self.follow(motion);
    }

    /// Replaces the geometry of a part, and of those under it, with this object or with nothing. A new name
    /// makes a new part.
    pub(crate) fn replace_part(&mut self, name: &str, object: Option<Object>) {
        let motion = self.motion.take();
        let mut list = self.parts.list.clone();
        let part = list.iter().position(|listed| listed.name == name).unwrap_or(list.len());
        let branch = if part < list.len() { self.parts.subtree(part) } else { part..part };
        list.extend(branch.is_empty().then(|| Part::new(name, None)));
        // The parts have every object, even those that are hidden, where it was before any move.
        let others = self.parts.objects.iter().filter_map(|object| without(object, &branch));
        let replacement = object.map(|object| Object { part, entry: self.parts.entries(), ..object });
        let parts = Parts::new(list, others.chain(replacement).collect(), self.parts.cameras.clone());
        let mut filter = self.filter.clone();
        filter.show(&parts, part);
        // The vertex that a scene file selects may have gone.
        self.settings.select = None;
        *self = self.with_parts(parts.into(), filter);
        let Some(Motion { moves, framed_moves, .. }) = motion else { return };
        if !framed_moves.is_empty() {
            framed_moves.into_iter().for_each(|(part, transform)| self.move_part(part, transform));
            self.reframe();
        }
        moves.into_iter().for_each(|(part, transform)| self.move_part(part, transform));
    }

    /// Has a camera that frames the scene take in its parts where they are now. Otherwise it goes on
    /// framing the places that they had before they were [moved](Self::place_part).
    pub fn reframe(&mut self) {
        if let Some(motion) = self.motion.take() {
            let eyes: Vec<_> = self.parts.photograph_positions().collect();
            Extent { bounds: self.bounds, radius: self.radius } = Extent::of(&self.objects, &eyes, Fit::Bulk);
            self.motion =
                Some(Motion { framed: Arc::new(self.clone()), framed_moves: motion.moves.clone(), ..motion });
        }
    }

    /// Says which way is up in the world, by the axis that is nearest to a direction.
    pub fn set_up_axis(&mut self, direction: Vec3) {
        self.settings.up = None;
        self.settings.up_axis = Some(Axis::nearest(direction.into()));
        if let Some(motion) = &mut self.motion {
            Arc::make_mut(&mut motion.framed).set_up_axis(direction);
        }
    }

    fn take_motion(&mut self) -> Motion {
        self.motion.take().unwrap_or_else(|| Motion {
            framed: Arc::new(self.clone()),
            rest_matrices: self.objects.iter().map(|object| object.model.matrix()).collect(),
            moves: BTreeMap::new(),
            framed_moves: BTreeMap::new(),
        })
    }

    /// Where a part shares a mesh with others, gives it a mesh of its own.
    fn set_apart(&mut self, part: usize, rest_matrices: &mut Vec<Mat4>) {
        let branch = self.parts.subtree(part);
        for index in 0..self.objects.len() {
            let object = &self.objects[index];
            let inside = |offset: usize| branch.contains(&(object.part + offset));
            let piece = |wanted: bool| object.with_parts(|offset| inside(offset) == wanted);
            if object.mesh.attributes.parts().any(inside)
                && !object.mesh.attributes.parts().all(inside)
                && let Some((moved, rest)) = piece(true).zip(piece(false))
            {
                self.objects[index] = rest;
                self.objects.push(moved);
                rest_matrices.push(rest_matrices[index]);
            }
        }
    }

    /// Sets every object's model matrix from a motion. No vertex is read.
    fn follow(&mut self, motion: Motion) {
        let mut bounds = motion.framed.whole.bounds;
        for (object, &rest) in self.objects.iter_mut().zip(&motion.rest_matrices) {
            let moves = self.parts.ancestors(object.part_at(0)).filter_map(|part| motion.moves.get(&part));
            let carried = moves.fold(Mat4::identity(), |below, above| above * below);
            object.model = Transform::new(carried * rest);
            let to_world = object.mesh_to_world();
            let corners = object.mesh.bounds.corners().map(|corner| to_world * corner.extend(1.0));
            bounds = bounds.union(Bounds::of(corners.map(Vec4::truncate)));
        }
        let radius = (bounds.size().magnitude() / 2.0).max(motion.framed.whole.radius);
        self.whole = Extent { bounds, radius };
        self.intersections = match self.triangle_count {
            0..=MOST_INTERSECTED_IN_MOTION => intersections::Cache::default(),
            _ => intersections::Cache::given_up(),
        };
        self.section = section::Cache::default();
        self.object_tree = Arc::default();
        self.motion = Some(motion);
    }
}

/// An object without the parts of a `branch`, if it has any others.
fn without(object: &Object, branch: &Range<usize>) -> Option<Object> {
    let is_kept = |offset: usize| !branch.contains(&(object.part + offset));
    if object.mesh.attributes.parts().all(is_kept) {
        Some(object.clone())
    } else {
        object.with_parts(is_kept)
    }
}
