//! Where the near plane, the far plane or a section cuts a surface. Without a line there, it would
//! seem to fade away.

use cgmath::{InnerSpace, Matrix};

use crate::raster::body::Body;
use crate::raster::projector::Projector;
use crate::raster::shot::Shot;
use crate::scene::Mesh;
use crate::scene::curve::Knot;
use crate::settings::Edges;
use crate::viewing::{Vec3, Vec4, unit_plane};

/// A cut is made this far inside its plane, in stored units, so that rounding does not clip it.
const INSIDE: f64 = 3e-7;
/// Hatch lines are about this many line widths apart, and one that is shorter than the second is a speck.
const HATCH: [f64; 2] = [7.0, 2.0];

/// The cuts that the shot's own planes make in a body, and those of a camera that is watched.
pub(super) fn of(shot: &Shot<'_>, body: &Body<'_>) -> Vec<[Knot; 2]> {
    let watched = shot.watched.map(|camera| Projector::new(&camera, body.object.stored_to_world()));
    let planes = [body.projector].into_iter().chain(watched).filter(|_| body.seamed).flat_map(|projector| {
        // Nearness is z/w, which is 1 at near and 0 at far.
        let [z, w] = [2, 3].map(|row| projector.matrix().row(row));
        [w - z, z]
    });
    // A section is outlined in every style, even one that has no other lines.
    let section = body.section.filter(|_| shot.look.seams.unwrap_or(shot.look.edges != Edges::All));
    let planes = planes.chain(section).map(|plane| unit_plane(plane) - Vec4::unit_w() * INSIDE);
    planes.flat_map(|plane| by_plane(body.mesh, plane)).collect()
}

/// `plane` has a normal of length 1, and is in stored coordinates.
fn by_plane(mesh: &Mesh, plane: Vec4) -> Vec<[Knot; 2]> {
    let mut cuts = Vec::new();
    if plane.w.abs() <= mesh.radius / mesh.scale {
        let knot = |(point, vertex): (Vec3, u32)| Knot { position: point.map(|x| x as f32).into(), vertex };
        mesh.slice(plane, |_, ends| cuts.push(ends.map(knot)));
    }
    cuts
}

/// The lines across a body, if it is a cap. In shaded cells they would be noise, and its tint is enough.
pub(super) fn hatch(shot: &Shot<'_>, body: &Body<'_>) -> Vec<[Knot; 2]> {
    let wanted = body.is_cap && (shot.look.page || !shot.look.is_shaded());
    let [gap, shortest] = HATCH.map(|widths| widths * shot.look.line_width / body.scale);
    let mut lines =
        shot.section.as_ref().filter(|_| wanted).map_or(Vec::new(), |it| it.hatch(gap * body.mesh.scale));
    let point = |knot: Knot| Vec3::from(knot.position.map(f64::from));
    lines.retain(|&[from, to]| (point(to) - point(from)).magnitude() >= shortest);
    lines
}
