//! Moving parts and replacing them, while the meshes of the rest stay as they are.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use cgmath::{InnerSpace, SquareMatrix};

use super::extent::Extent;
use super::world::Motion;
use super::{Bounds, Filter, MeshBuilder, Object, Part, Parts, Scene, section};
use crate::settings::{Axis, Fit};
use crate::viewing::{Mat4, Transform, Vec3};

/// Up to this many triangles, the seams of a scene that moves can be found again for every frame.
const MOST_CROSSED: usize = 4000;

impl Scene {
    /// The scene that a camera with no place of its own is to frame. Moves leave it as it was, so that
    /// the picture holds still round them.
    pub(crate) fn framed(&self) -> &Self {
        self.motion.as_ref().map_or(self, |motion| &motion.framed)
    }

    /// Carries a part, and all that are under it, by a transform from where they were at first.
    pub(crate) fn move_part(&mut self, part: usize, transform: Mat4) {
        let mut motion = self.take_motion();
        if motion.moves.insert(part, transform).is_none() {
            self.set_apart(part, &mut motion.rest_matrices);
        }
        self.follow(motion);
    }

    /// Gives a part this object or none, in place of all that it and those under it had. A new name makes a new part.
    pub(crate) fn replace_part(&mut self, name: &str, object: Option<Object>) {
        let mut motion = self.take_motion();
        let mut list = self.parts.list.clone();
        let part = list.iter().position(|listed| listed.name == name).unwrap_or(list.len());
        let branch = if part < list.len() { self.parts.subtree(part) } else { part..part };
        list.extend(branch.is_empty().then(|| Part::new(name, None)));
        if !branch.is_empty() {
            self.set_apart(part, &mut motion.rest_matrices);
        }
        let at_home = |(object, home): (Object, Mat4)| Object { model: Transform::new(home), ..object };
        let others = std::mem::take(&mut self.objects).into_iter().zip(motion.rest_matrices).map(at_home);
        let replacement = object.map(|object| Object { part, entry: self.parts.entries(), ..object });
        let objects =
            others.filter(|object| !branch.contains(&object.part_at(0))).chain(replacement).collect();
        let parts = Parts::new(list, objects, self.parts.cameras.clone());
        // The vertex that a scene file selects may have gone.
        self.settings.select = None;
        *self = self.with_parts(parts.into(), Filter::default());
        motion.moves.into_iter().for_each(|(part, transform)| self.move_part(part, transform));
    }

    /// Has a camera that frames the scene take in its parts where they are now. Otherwise it goes on
    /// framing the places that they had before they were [moved](Self::place_part).
    pub fn reframe(&mut self) {
        if let Some(motion) = self.motion.take() {
            let eyes: Vec<_> = self.parts.photograph_positions().collect();
            Extent { bounds: self.bounds, radius: self.radius } = Extent::of(&self.objects, &eyes, Fit::Bulk);
            self.motion = Some(Motion { framed: Arc::new(self.clone()), ..motion });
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
        })
    }

    /// Where a part shares a mesh with others, gives it a mesh of its own.
    fn set_apart(&mut self, part: usize, rest_matrices: &mut Vec<Mat4>) {
        let branch = self.parts.subtree(part);
        for index in 0..self.objects.len() {
            let object = &self.objects[index];
            let inside = |offset: usize| branch.contains(&(object.part + offset));
            let piece = |wanted: bool| {
                let (mesh, _) = MeshBuilder::from(&*object.mesh)
                    .keep_parts(|offset| inside(offset) == wanted)?
                    .finish()?;
                Some(Object { mesh: mesh.into(), ..object.clone() })
            };
            if object.mesh.grouping.parts().any(inside)
                && !object.mesh.grouping.parts().all(inside)
                && let Some((moved, rest)) = piece(true).zip(piece(false))
            {
                self.objects[index] = rest;
                self.objects.push(moved);
                rest_matrices.push(rest_matrices[index]);
            }
        }
    }

    /// Puts every object where a motion has it. No vertex is looked at.
    fn follow(&mut self, motion: Motion) {
        let mut bounds = motion.framed.whole.bounds;
        for (object, &home) in self.objects.iter_mut().zip(&motion.rest_matrices) {
            let moves = self.parts.ancestors(object.part_at(0)).filter_map(|part| motion.moves.get(&part));
            let carried = moves.fold(Mat4::identity(), |below, above| above * below);
            object.model = Transform::new(carried * home);
            let to_world = object.mesh_to_world();
            let corners = object.mesh.bounds.corners();
            bounds =
                bounds.union(Bounds::of(corners.map(|corner| (to_world * corner.extend(1.0)).truncate())));
        }
        self.whole =
            Extent { bounds, radius: (bounds.size().magnitude() / 2.0).max(motion.framed.whole.radius) };
        self.intersections = if self.triangle_count <= MOST_CROSSED { OnceLock::new() } else { None.into() };
        (self.section, self.motion) = (section::Cache::default(), Some(motion));
    }
}
