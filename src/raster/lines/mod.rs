//! Drawing edges, lines, points and strokes, tested against the surfaces.
//!
//! When every edge is drawn, each vertex lights its dot once, and edges light only the dots
//! between. On a fine mesh hardly any edge has one, so a frame costs little more than its vertices.
//!
//! Otherwise a mesh shows its *features*. Some lie on the mesh, and others are found in the depth
//! buffer. Each becomes a trail of dots, and the [`budget`] decides which there is room for.

mod budget;
mod contours;
mod cuts;
mod features;
mod mask;
mod nib;
mod occluders;
mod outline;
mod runs;
mod trail;
mod valleys;
pub(crate) mod vector;
mod visibility;
mod walk;

use cgmath::SquareMatrix;
pub(super) use nib::{Covered, Nib};

use self::mask::Mask;
use self::trail::{Mark, Rank, Trail};
use self::visibility::Visibility;
use super::body::Body;
use super::buffer::Buffer;
use super::plan::Plan;
use super::projector::Projector;
use crate::settings::{Edges, Style};
use crate::viewing::{Mat4, Point};

/// Draws the frame's lines. `whole_mesh` does what [`every_edge`] does, for the body at an index.
pub(super) fn draw(
    plan: &Plan<'_>,
    surfaces: &Buffer,
    floor: &mut Vec<f32>,
    marks: &mut Buffer,
    whole_mesh: impl Fn(usize, bool, &mut Nib<'_, '_>) + Sync,
) {
    if !plan.has_lines() {
        marks.draw(plan.width, &[], |_| {});
        return;
    }
    let visibility = Visibility::new(plan, surfaces, floor);
    let mut trails = features::trails(plan, &visibility);
    if plan.outlines() {
        // Until the marks are drawn, their buffer holds the fringe of the outline.
        marks.draw(plan.width, &plan.bands, |band| {
            outline::block_out(surfaces, band);
            let mut nib = Nib::new(plan, visibility.tester(None), band);
            nib.covered = Covered::Drawn;
            for (index, body) in plan.nearest_first().filter(|(_, body)| body.is_outlined()) {
                whole_mesh(index, !body.is_minute(), &mut nib);
            }
        });
        read_depth(plan, surfaces, marks, &mut trails);
    }
    let look = plan.shot.look;
    let chosen: Vec<Mark> = if look.edges == Edges::Auto {
        budget::spend([plan.width, plan.height], look.line_width, trails, look.shows_covered_lines())
    } else {
        trails.into_iter().flat_map(|trail| trail.marks).collect()
    };
    let inked: Vec<_> = plan.nearest_first().filter(|(_, body)| body.has_own_lines(look)).collect();
    marks.draw(plan.width, &plan.bands, |band| {
        for &(index, body) in &inked {
            let mut nib = Nib::new(plan, visibility.tester(Some(body)), band);
            let joined = body.edges == Some(Edges::All);
            if joined || body.is_dotted(look) {
                whole_mesh(index, joined, &mut nib);
            }
            nib.stride = look.samples as i32;
            if !(look.spare && body.is_outlined()) {
                loose_lines(body, look.style, &mut nib);
            }
            nib.hide_what_is_covered();
            for knots in cuts::hatch(plan.shot, body) {
                let ends = knots.map(|knot| body.projector.transform(knot.position));
                nib.whole_line(&body.projector, ends, knots.map(|knot| body.first_vertex + knot.vertex));
            }
        }
        let mut nib = Nib::new(plan, visibility.tester(None), band);
        chosen.iter().for_each(|mark| nib.mark(mark));
        nib.stride = look.samples as i32;
        strokes(plan, nib);
    });
}

/// Adds the trails that are found in the depth buffer: the outline, contours and valleys.
fn read_depth(plan: &Plan<'_>, surfaces: &Buffer, fringe: &Buffer, trails: &mut Vec<Trail>) {
    let mut lines = Mask::new(plan.width, plan.height);
    let note = |trails: &[Trail], lines: &mut Mask| {
        let marks = trails.iter().flat_map(|trail| &trail.marks);
        marks.filter(|mark| mark.is_seen()).for_each(|mark| lines.set(mark.dot, true));
    };
    note(trails, &mut lines);
    let outline = outline::find(plan, surfaces, fringe);
    let mut found = contours::trails(plan, surfaces, &outline.inner, &lines);
    found.push(Trail::through(Rank::Outline, outline.outer));
    note(&found, &mut lines);
    trails.extend(found);
    trails.extend(valleys::trails(plan, surfaces, &lines));
}

/// Draws every vertex of a body and, if they are to be `joined`, every edge.
#[inline(always)]
pub(super) fn every_edge(body: &Body<'_>, joined: bool, nib: &mut Nib<'_, '_>) {
    for (number, &vertex) in (body.first_vertex..).zip(body.vertices) {
        nib.vertex(vertex, number);
    }
    if joined {
        // Each edge is drawn from both of its faces, which is cheaper than finding out which they are.
        for face in 0..body.mesh.triangles.len() {
            for [a, b] in body.mesh.sides(face) {
                let indices = [a.min(b), a.max(b)];
                nib.edge(body, indices.map(|index| body.vertices[index as usize]), indices);
            }
        }
    }
}

/// Draws the lines and points that a mesh has beside its triangles.
fn loose_lines(body: &Body<'_>, style: Style, nib: &mut Nib<'_, '_>) {
    let mut draw = |mut ends: [u32; 2], mut numbers: [u32; 2]| {
        if ends[0] > ends[1] {
            ends.reverse();
            numbers.reverse();
        }
        nib.whole_line(
            &body.projector,
            ends.map(|end| body.clip(end)),
            numbers.map(|it| body.first_vertex + it),
        );
    };
    body.mesh.points.iter().chain(&body.mesh.outliers).for_each(|&point| draw([point; 2], [point; 2]));
    for (line, &ends) in body.mesh.lines.iter().enumerate() {
        if style == Style::Points {
            ends.into_iter().zip(body.line_ends(line)).for_each(|(end, number)| draw([end; 2], [number; 2]));
        } else {
            draw(ends, body.line_ends(line));
        }
    }
}

fn strokes(plan: &Plan<'_>, mut nib: Nib<'_, '_>) {
    let projector = Projector::new(&plan.shot.view, Mat4::identity());
    let matrix = projector.matrix();
    nib.hide_what_is_covered();
    for (number, stroke) in (plan.first_stroke..).zip(&plan.shot.strokes) {
        nib.pen = stroke.pen;
        nib.whole_line(&projector, stroke.ends.map(|end| Point::homogeneous(matrix * end)), [number; 2]);
    }
}
