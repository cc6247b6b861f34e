//! The surface or cloud that distances are measured to: its nearest point, and which side of it a point is
//! on.

use cgmath::InnerSpace;

use crate::analysis::edges::Edges;
use crate::analysis::shells::Shells;
use crate::analysis::surface::{SKEW, Surface};
use crate::mesh::bvh::{Bvh, Nearest};
use crate::mesh::candidates;
use crate::mesh::triangle::closest_point;
use crate::parallel;
use crate::scene::Scene;
use crate::viewing::Vec3;

/// A surface has an inside if solid shells have this share of its area.
const SOLID: f64 = 0.9;
/// Almost every place on a scanned surface has a point within this many times the usual spacing.
const GAP: f64 = 2.0;

pub(super) struct Target {
    pub surface: Surface,
    tree: Bvh,
    shells: Shells,
    /// The sum of its shells' signed volumes, which is negative if it is stored inside out.
    signed_volume: f64,
    is_closed: bool,
    pub has_inside: bool,
    /// How far a place on what a cloud was scanned from may be from its nearest point. A mesh has no gaps.
    pub gap: f64,
    /// Distances below this are only rounding.
    pub noise: f64,
}

impl Target {
    pub fn new(scene: &Scene, origin: Vec3, noise: f64) -> Self {
        let surface = Surface::new(scene, origin);
        let tree = || {
            let distinct = candidates::distinct(&surface, 0..surface.triangles.len() as u32, |_| ());
            Bvh::of_triangles(&distinct, |number| (surface.corners(number), 0.0))
        };
        let topology = || {
            let edges = Edges::new(&surface);
            (Shells::new(&surface, &edges), edges.borders.is_empty())
        };
        let (tree, (shells, has_no_holes)) = parallel::both(surface.triangles.len(), tree, topology);
        let solids = shells.list.iter().filter(|shell| shell.is_solid);
        let area: f64 = shells.list.iter().map(|shell| shell.area).sum();
        let spacings = scene.objects.iter().filter_map(|object| {
            Some(f64::from(object.mesh.spacing()?.usual) * object.mesh.scale * object.stretch())
        });
        Self {
            signed_volume: shells.list.iter().map(|shell| shell.volume).sum(),
            is_closed: surface.face_count > 0 && has_no_holes && shells.twists.is_empty(),
            has_inside: solids.map(|shell| shell.area).sum::<f64>() > SOLID * area,
            gap: GAP * spacings.fold(0.0, f64::max),
            surface,
            tree,
            shells,
            noise,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.surface.triangles.is_empty()
    }

    pub fn volume(&self) -> Option<f64> {
        self.is_closed.then_some(self.signed_volume.abs())
    }

    /// The search starts from what was nearest to a point `close_by`. Everything is infinitely far from
    /// nothing.
    #[inline]
    pub fn nearest(&self, point: Vec3, close_by: Nearest) -> Nearest {
        if self.is_empty() {
            return Nearest { distance: f64::INFINITY, ..close_by };
        }
        self.tree.nearest(point, close_by.slot, self.noise, |triangle| self.distance2(triangle, point))
    }

    /// The square of the distance from a point to one triangle.
    #[inline]
    pub fn distance2(&self, triangle: u32, point: Vec3) -> f64 {
        (closest_point(self.surface.corners(triangle), point) - point).magnitude2()
    }

    /// Whether a point is inside. The normal of the `nearest` triangle tells, if the point is straight in
    /// front of that or behind it. Beside an edge or a corner it may mislead, and a ray is cast.
    pub fn contains(&self, point: Vec3, nearest: Nearest) -> bool {
        if self.is_empty() {
            return false;
        }
        let Self { surface, shells, .. } = self;
        let outwards = |face: u32| shells.sign(face) * self.signed_volume.signum();
        let is_solid = |face: u32| {
            (face as usize) < surface.face_count && shells.list[shells.patch(face).shell as usize].is_solid
        };
        if let Some(face) = surface.face(nearest.number)
            && face.height(point).abs() > 0.99 * nearest.distance
            && is_solid(nearest.number)
        {
            return face.height(point) * outwards(nearest.number) < 0.0;
        }
        let mut winding = 0.0;
        self.tree.along(point, SKEW, |face| {
            if is_solid(face) {
                winding += f64::from(surface.crossing(face, point)) * outwards(face);
            }
        });
        winding != 0.0
    }
}
