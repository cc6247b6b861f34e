//! Drawing edges, lines, points and strokes, tested against the surfaces.
//!
//! When every edge is drawn, each vertex lights its dot once, and edges light only the dots
//! between. On a fine mesh hardly any edge has one, so a frame costs little more than its vertices.

mod nib;
mod outline;
pub(crate) mod vector;
mod visibility;
mod walk;

pub(super) use nib::Nib;

use self::visibility::Visibility;
use super::buffer::Buffer;
use super::part::Part;
use super::plan::Plan;
use super::projector::Projector;
use crate::settings::{Edges, Style};
use crate::viewing::{Mat4, Point};

/// Draws the frame's lines. `whole_mesh` does what [`every_edge`] does, for the part at an index.
pub(super) fn draw(
    plan: &Plan<'_>,
    surfaces: &Buffer,
    floor: &mut Vec<f32>,
    marks: &mut Buffer,
    whole_mesh: impl Fn(usize, bool, &mut Nib<'_, '_>) + Sync,
) {
    if !plan.has_lines() {
        marks.keys.clear();
        return;
    }
    let visibility = Visibility::new(plan, surfaces, floor);
    let loose: Vec<Vec<[u32; 2]>> = plan.parts.iter().map(|part| loose_lines(plan, part)).collect();
    marks.draw(plan.width, &plan.bands, |band| {
        for (index, (part, loose)) in plan.parts.iter().zip(&loose).enumerate() {
            let mut nib = Nib::new(plan, visibility.tester(Some(part)), band);
            let joined = part.edges == Some(Edges::All);
            if joined || part.mesh.is_cloud() || plan.shot.look.style == Style::Points {
                whole_mesh(index, joined, &mut nib);
            }
            for &[a, b] in loose {
                let ends = [a.min(b), a.max(b)];
                nib.whole_line(
                    &part.projector,
                    ends.map(|end| part.clip(end)),
                    ends.map(|end| part.first_vertex + end),
                );
            }
        }
        strokes(plan, Nib::new(plan, visibility.tester(None), band));
    });
    outline::trace(plan, surfaces, marks);
}

/// Draws every vertex of a part and, if they are to be `joined`, every edge.
#[inline(always)]
pub(super) fn every_edge(part: &Part<'_>, joined: bool, nib: &mut Nib<'_, '_>) {
    for (number, &vertex) in (part.first_vertex..).zip(part.vertices) {
        nib.vertex(vertex, number);
    }
    if joined {
        // Each edge is drawn from both of its faces, which is cheaper than finding out which they are.
        for face in 0..part.mesh.triangles.len() {
            for [a, b] in part.mesh.sides(face) {
                let indices = [a.min(b), a.max(b)];
                nib.edge(part, indices.map(|index| part.vertices[index as usize]), indices);
            }
        }
    }
}

/// The lines that are not just the sides of triangles. A point is a line with both ends the same.
fn loose_lines(plan: &Plan<'_>, part: &Part<'_>) -> Vec<[u32; 2]> {
    let (look, mesh) = (plan.shot.look, part.mesh);
    let mut lines: Vec<[u32; 2]> = mesh.points.iter().map(|&point| [point; 2]).collect();
    if look.style == Style::Points {
        lines.extend(mesh.lines.as_flattened().iter().map(|&end| [end; 2]));
        return lines;
    }
    lines.extend(&mesh.lines);
    if part.edges == Some(Edges::Feature) {
        lines.extend(part.creases(look).iter().map(|crease| crease.ends));
        if part.shows_covered_silhouettes(look) {
            lines.extend(part.silhouettes());
        }
    }
    lines
}

fn strokes(plan: &Plan<'_>, mut nib: Nib<'_, '_>) {
    let projector = Projector::new(&plan.shot.view, Mat4::from_scale(1.0));
    let matrix = projector.matrix();
    nib.dashed = false;
    for (number, stroke) in (plan.first_stroke..).zip(&plan.shot.strokes) {
        nib.pen = stroke.pen;
        nib.whole_line(&projector, stroke.ends.map(|end| Point::homogeneous(matrix * end)), [number; 2]);
    }
}
