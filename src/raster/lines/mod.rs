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
pub(super) use nib::{LineRasterizer, WhenOccluded};

use self::mask::BitMask;
use self::trail::{LineFragment, PixelChain, Priority};
use self::visibility::Visibility;
use super::body::DrawItem;
use super::buffer::VisibilityBuffer;
use super::plan::FrameContext;
use super::projector::VertexStage;
use crate::settings::{Edges, Style};
use crate::viewing::{Mat4, Point};

/// Draws the frame's lines. `whole_mesh` does what [`every_edge`] does, for the body at an index.
pub(super) fn draw(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    min_depth: &mut Vec<f32>,
    line_buffer: &mut VisibilityBuffer,
    whole_mesh: impl Fn(usize, bool, &mut LineRasterizer<'_, '_>) + Sync,
) {
    if !frame.has_lines() {
        line_buffer.draw(frame.width, &[], |_| {});
        return;
    }
    let visibility = Visibility::new(frame, surfaces, min_depth);
    let mut chains = features::chains(frame, &visibility);
    if frame.traces_contours() {
        // Until the marks are drawn, their buffer holds the fringe of the outline.
        line_buffer.draw(frame.width, &frame.bands, |band| {
            outline::block_out(surfaces, band);
            let mut rasterizer = LineRasterizer::new(frame, visibility.test_for(None), band);
            rasterizer.covered = WhenOccluded::Drawn;
            for (index, item) in frame.nearest_first().filter(|(_, item)| item.is_outlined()) {
                whole_mesh(index, !item.is_subpixel(), &mut rasterizer);
            }
        });
        add_depth_edges(frame, surfaces, line_buffer, &mut chains);
    }
    let options = frame.input.options;
    let chosen: Vec<LineFragment> = if options.edges == Edges::Auto {
        budget::spend([frame.width, frame.height], options.line_width, chains, options.shows_covered_lines())
    } else {
        chains.into_iter().flat_map(|chain| chain.fragments).collect()
    };
    let inked: Vec<_> =
        frame.nearest_first().filter(|(_, item)| item.has_unconditional_lines(options)).collect();
    line_buffer.draw(frame.width, &frame.bands, |band| {
        for &(index, item) in &inked {
            let mut rasterizer = LineRasterizer::new(frame, visibility.test_for(Some(item)), band);
            let joined = item.edges == Some(Edges::All);
            if joined || item.draws_vertices(options) {
                whole_mesh(index, joined, &mut rasterizer);
            }
            rasterizer.stride = options.samples as i32;
            if !(options.simplified && item.is_outlined()) {
                loose_lines(item, options.style, &mut rasterizer);
            }
            rasterizer.hide_what_is_covered();
            for points in cuts::hatch(frame.input, item) {
                let ends = points.map(|point| item.vertex_stage.transform(point.position));
                rasterizer.line(
                    &item.vertex_stage,
                    ends,
                    points.map(|point| item.first_vertex + point.vertex),
                );
            }
        }
        let mut rasterizer = LineRasterizer::new(frame, visibility.test_for(None), band);
        chosen.iter().for_each(|fragment| rasterizer.fragment(fragment));
        rasterizer.stride = options.samples as i32;
        strokes(frame, rasterizer);
    });
}

/// Adds the trails that are found in the depth buffer: the outline, contours and valleys.
fn add_depth_edges(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    fringe: &VisibilityBuffer,
    chains: &mut Vec<PixelChain>,
) {
    let mut lines = BitMask::new(frame.width, frame.height);
    let note = |chains: &[PixelChain], lines: &mut BitMask| {
        let fragments = chains.iter().flat_map(|chain| &chain.fragments);
        fragments.filter(|fragment| fragment.is_visible()).for_each(|fragment| lines.set(fragment.dot, true));
    };
    note(chains, &mut lines);
    let outline = outline::find(frame, surfaces, fringe);
    let mut found = contours::chains(frame, surfaces, &outline.inner, &lines);
    found.push(PixelChain::through(Priority::Outline, outline.outer));
    note(&found, &mut lines);
    chains.extend(found);
    chains.extend(valleys::chains(frame, surfaces, &lines));
}

/// Draws every vertex of a body and, if they are to be `joined`, every edge.
#[inline(always)]
pub(super) fn every_edge(item: &DrawItem<'_>, joined: bool, rasterizer: &mut LineRasterizer<'_, '_>) {
    for (id, &vertex) in (item.first_vertex..).zip(item.vertices) {
        rasterizer.vertex(vertex, id);
    }
    if joined {
        // Each edge is drawn from both of its faces, which is cheaper than finding out which they are.
        for face in 0..item.mesh.triangles.len() {
            for [a, b] in item.mesh.sides(face) {
                let indices = [a.min(b), a.max(b)];
                rasterizer.edge(item, indices.map(|index| item.vertices[index as usize]), indices);
            }
        }
    }
}

/// Draws the lines and points that a mesh has beside its triangles.
fn loose_lines(item: &DrawItem<'_>, style: Style, rasterizer: &mut LineRasterizer<'_, '_>) {
    let mut draw = |mut ends: [u32; 2], mut ids: [u32; 2]| {
        if ends[0] > ends[1] {
            ends.reverse();
            ids.reverse();
        }
        rasterizer.line(
            &item.vertex_stage,
            ends.map(|end| item.clip_position(end)),
            ids.map(|id| item.first_vertex + id),
        );
    };
    item.mesh.points.iter().chain(&item.mesh.outliers).for_each(|&point| draw([point; 2], [point; 2]));
    for (line, &ends) in item.mesh.lines.iter().enumerate() {
        if style == Style::Points {
            ends.into_iter().zip(item.line_ends(line)).for_each(|(end, id)| draw([end; 2], [id; 2]));
        } else {
            draw(ends, item.line_ends(line));
        }
    }
}

fn strokes(frame: &FrameContext<'_>, mut rasterizer: LineRasterizer<'_, '_>) {
    let vertex_stage = VertexStage::new(&frame.input.view, Mat4::identity());
    let matrix = vertex_stage.matrix();
    rasterizer.hide_what_is_covered();
    for (id, stroke) in (frame.first_stroke..).zip(&frame.input.strokes) {
        rasterizer.style = stroke.style;
        rasterizer.line(&vertex_stage, stroke.ends.map(|end| Point::homogeneous(matrix * end)), [id; 2]);
    }
}
