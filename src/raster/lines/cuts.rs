//! Draws a line where the near plane, the far plane or a section cuts a surface, to show where it ends.

use cgmath::{InnerSpace, Matrix};

use crate::mesh::Mesh;
use crate::mesh::polyline::PolylineVertex;
use crate::raster::{DrawItem, RenderInput, VertexStage};
use crate::settings::Edges;
use crate::viewing::{Vec3, Vec4, unit_plane};

/// A cut is made this far inside its plane, in stored units, so that rounding does not clip it.
const INSIDE: f64 = 3e-7;
/// The gap between hatch lines, and the length below which one is dropped, in line widths.
const HATCH_GAP: f64 = 7.0;
const SHORTEST_HATCH: f64 = 2.0;

/// The cuts that the view's own planes make in an item, and those of a camera that is seen from outside.
pub(super) fn of(input: &RenderInput<'_>, item: &DrawItem<'_>) -> Vec<[PolylineVertex; 2]> {
    let observed =
        input.observed_camera.map(|camera| VertexStage::new(&camera, item.object.stored_to_world()));
    let mut planes = Vec::new();
    if item.lines.shows_seams {
        for vertex_stage in [item.vertex_stage].into_iter().chain(observed) {
            // Nearness is z/w, which is 1 at near and 0 at far.
            let [z, w] = [2, 3].map(|row| vertex_stage.matrix().row(row));
            planes.extend([w - z, z]);
        }
    }
    // A section is outlined in every style, even one that has no other lines.
    if input.options.seams.unwrap_or(input.options.edges != Edges::All) {
        planes.extend(item.section);
    }
    planes
        .into_iter()
        .flat_map(|plane| by_plane(item.mesh, unit_plane(plane) - Vec4::unit_w() * INSIDE))
        .collect()
}

/// `plane` has a normal of length 1, and is in stored coordinates.
fn by_plane(mesh: &Mesh, plane: Vec4) -> Vec<[PolylineVertex; 2]> {
    let mut cuts = Vec::new();
    if plane.w.abs() <= mesh.radius / mesh.scale {
        let point =
            |(at, vertex): (Vec3, u32)| PolylineVertex { position: at.map(|x| x as f32).into(), vertex };
        mesh.slice(plane, |_, ends| cuts.push(ends.map(point)));
    }
    cuts
}

/// The hatch lines across an item, if it is a cap. Shaded cells are too coarse for them, and they would hide
/// a field.
pub(super) fn hatch(input: &RenderInput<'_>, item: &DrawItem<'_>) -> Vec<[PolylineVertex; 2]> {
    let is_plain_cap = item.is_cap && !item.coloring.has_field();
    let wanted = is_plain_cap && (input.options.is_image() || !input.options.is_shaded());
    if !wanted {
        return Vec::new();
    }
    let Some(section) = &input.section else { return Vec::new() };
    let [gap, shortest] =
        [HATCH_GAP, SHORTEST_HATCH].map(|widths| widths * input.options.line_width / item.scale);
    let mut lines = section.hatch(gap * item.mesh.scale);
    let point = |point: PolylineVertex| Vec3::from(point.position.map(f64::from));
    lines.retain(|&[from, to]| (point(to) - point(from)).magnitude() >= shortest);
    lines
}
