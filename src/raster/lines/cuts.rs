//! Where the near and far planes cut a surface. Without a line there, it would seem to fade away.

use cgmath::{InnerSpace, Matrix, VectorSpace};

use crate::raster::part::Part;
use crate::raster::projector::Projector;
use crate::raster::shot::Shot;
use crate::scene::curve::Knot;
use crate::scene::{Bounds, Mesh};
use crate::viewing::{Vec3, Vec4};

/// A cut is made this far inside its plane, in stored units, so that rounding does not clip it.
const INSIDE: f64 = 3e-7;

/// The cuts that the shot's own planes make in a part, and those of a camera that is watched.
pub(super) fn of(shot: &Shot<'_>, part: &Part<'_>) -> Vec<[Knot; 2]> {
    let watched = shot.watched.map(|camera| Projector::new(&camera, part.object.stored_to_world()));
    let planes = [part.projector].into_iter().chain(watched).flat_map(|projector| {
        // Nearness is z/w, which is 1 at near and 0 at far.
        let [z, w] = [2, 3].map(|row| projector.matrix().row(row));
        [w - z, z]
    });
    let planes = planes.map(|plane| plane / plane.truncate().magnitude() - Vec4::unit_w() * INSIDE);
    planes.flat_map(|plane| by_plane(part.mesh, plane)).collect()
}

/// `plane` has a normal of length 1, and is in stored coordinates.
fn by_plane(mesh: &Mesh, plane: Vec4) -> Vec<[Knot; 2]> {
    let height = |point: Vec3| plane.dot(point.extend(1.0));
    let straddles = |bounds: &Bounds| {
        height(bounds.centre()).abs() <= plane.truncate().map(f64::abs).dot(bounds.size()) / 2.0 + INSIDE
    };
    let mut cuts = Vec::new();
    if plane.w.abs() <= mesh.radius / mesh.scale {
        mesh.faces_where(straddles, |face| {
            let corners = mesh.triangles[face];
            let heights = corners.map(|corner| height(mesh.stored(corner)));
            let mut ends = [(0, 1), (1, 2), (2, 0)].into_iter().filter_map(|(from, to)| {
                let (a, b) = (heights[from], heights[to]);
                let point = || mesh.stored(corners[from]).lerp(mesh.stored(corners[to]), a / (a - b));
                ((a < 0.0) != (b < 0.0))
                    .then(|| Knot { position: point().map(|x| x as f32).into(), vertex: corners[from] })
            });
            cuts.extend(ends.next().zip(ends.next()).map(<[Knot; 2]>::from));
        });
    }
    cuts
}
