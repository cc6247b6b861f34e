//! Drawing edges, lines, points and strokes, with hidden lines removed.
//!
//! When every edge is drawn, each vertex lights its dot once, and edges light only the dots between. On a
//! fine mesh hardly any edge has one, so a frame costs little more than its vertices.
//!
//! Otherwise a mesh shows its *feature lines*. Creases, seams and cuts lie on the mesh, and contours and
//! valleys are found in the depth buffer. Each becomes a chain of fragments, and the ink [`budget`] decides
//! which there is room for.

mod budget;
mod chain;
mod contours;
mod cuts;
mod mask;
mod rasterizer;
mod valleys;
pub(crate) mod vector;
mod visibility;

use cgmath::SquareMatrix;

use self::chain::{LineFragment, PixelChain, Priority};
use self::mask::BitMask;
use super::{DrawItem, FrameContext, VertexStage, VisibilityBuffer};
use crate::mesh::polyline::{self, Polyline};
use crate::parallel;
use crate::settings::{Edges, Style};
use crate::viewing::{Mat4, Point};

pub(super) use rasterizer::{LineRasterizer, WhenOccluded};
pub(crate) use visibility::LineTest;
pub(super) use visibility::Visibility;

/// Draws the frame's lines. `whole_mesh` does what [`every_edge`] does, for the item at an index.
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
    let mut chains: Vec<_> =
        frame.items.iter().flat_map(|item| mesh_chains(frame, item, &visibility)).collect();
    if frame.traces_contours() {
        // Until the lines are drawn, their buffer holds the fringe of the outline.
        line_buffer.draw(frame.width, &frame.bands, |band| {
            contours::block_out(surfaces, band);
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
        budget::spend(frame, chains)
    } else {
        chains.into_iter().flat_map(|chain| chain.fragments).collect()
    };
    let inked: Vec<_> =
        frame.nearest_first().filter(|(_, item)| item.has_unconditional_lines(options)).collect();
    line_buffer.draw(frame.width, &frame.bands, |band| {
        for &(index, item) in &inked {
            let mut rasterizer = LineRasterizer::new(frame, visibility.test_for(Some(item)), band);
            let joined = item.lines.edges == Some(Edges::All);
            if joined || item.draws_vertices(options) {
                whole_mesh(index, joined, &mut rasterizer);
            }
            rasterizer.stride = options.samples_per_dot() as i32;
            if !(options.is_simplified() && item.is_outlined()) {
                loose_lines(item, options.style, &mut rasterizer);
            }
            rasterizer.hide_what_is_covered();
            for points in cuts::hatch(frame.input, item) {
                let ends = points.map(|point| item.vertex_stage.transform(point.position));
                let ids = points.map(|point| item.first_id.vertex + point.vertex);
                rasterizer.line(&item.vertex_stage, ends, ids);
            }
        }
        let mut rasterizer = LineRasterizer::new(frame, visibility.test_for(None), band);
        chosen.iter().for_each(|fragment| rasterizer.fragment(fragment));
        rasterizer.stride = options.samples_per_dot() as i32;
        strokes(frame, rasterizer);
    });
}

/// Adds the lines that are found in the depth buffer: the outline, contours and valleys.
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
    let outline = contours::find(frame, surfaces, fringe);
    let mut found = contours::chains(frame, surfaces, &outline.inner, &lines);
    found.push(PixelChain::through(Priority::Outline, outline.outer));
    note(&found, &mut lines);
    chains.extend(found);
    chains.extend(valleys::chains(frame, surfaces, &lines));
}

/// Draws every vertex of an item and, if they are to be `joined`, every edge.
#[inline(always)]
pub(super) fn every_edge(item: &DrawItem<'_>, joined: bool, rasterizer: &mut LineRasterizer<'_, '_>) {
    for (index, &vertex) in (0..).zip(item.vertices).filter(|&(index, _)| item.shows_vertex(index)) {
        rasterizer.vertex(vertex, item.first_id.vertex + index);
    }
    if joined {
        // Each edge is drawn from both of its faces, which is cheaper than finding out which they are.
        for face in (0..item.mesh.triangles.len()).filter(|&face| !item.is_culled(face)) {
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
        let ends = ends.map(|end| item.clip_position(end));
        rasterizer.line(&item.vertex_stage, ends, ids.map(|id| item.first_id.vertex + id));
    };
    // A lone outlier is marked so that it can be found. A sweep's far points are many, and are part of the
    // picture.
    let outliers = if item.mesh.is_sweep && item.discs.is_some() { &[] } else { &item.mesh.outliers[..] };
    item.mesh.points.iter().chain(outliers).for_each(|&point| draw([point; 2], [point; 2]));
    for (line, &ends) in item.mesh.lines.iter().enumerate() {
        if style == Style::Points {
            ends.into_iter().zip(item.coloring.line_ids(line)).for_each(|(end, id)| draw([end; 2], [id; 2]));
        } else {
            draw(ends, item.coloring.line_ids(line));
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

/// Polylines are shared among threads in batches of this many.
const BATCH: usize = 512;

/// The lines that lie on a mesh itself: creases, seams, cuts and occluded silhouettes.
fn mesh_chains(
    frame: &FrameContext<'_>,
    item: &DrawItem<'_>,
    visibility: &Visibility<'_>,
) -> Vec<PixelChain> {
    let options = frame.input.options;
    let simple = item.mesh.is_simple() && !frame.input.options.is_simplified();
    let silhouettes = if item.shows_covered_silhouettes(options) {
        polyline::join(&item.silhouettes().collect::<Vec<_>>(), |vertex| item.mesh.polyline_vertex(vertex))
    } else {
        Vec::new()
    };
    let kinds: [(Priority, &[Polyline]); 3] = [
        (Priority::Crease, item.creases(options)),
        (Priority::Crease, item.lines.seams.unwrap_or_default()),
        (Priority::Detail, &silhouettes),
    ];
    let cuts = cuts::of(frame.input, item);
    if cuts.is_empty() && kinds.iter().all(|(_, polylines)| polylines.is_empty()) {
        return Vec::new();
    }
    let batches = kinds.iter().flat_map(|&(priority, polylines)| {
        polylines.chunks(BATCH).map(move |polylines| (priority, polylines))
    });
    let trace = |(priority, polylines): (Priority, &[Polyline])| -> Vec<PixelChain> {
        let mut occlusion = visibility.test_for(Some(item));
        let chain = |polyline: &Polyline| {
            let fragments = chain::rasterize(item, &polyline.vertices, &mut occlusion);
            PixelChain { priority, size: polyline.reach * item.scale as f32, simple, fragments }
        };
        polylines.iter().map(chain).filter(|chain| !chain.fragments.is_empty()).collect()
    };
    let mut chains: Vec<PixelChain> =
        parallel::map_if(frame.bands.len() > 1, batches, trace).into_iter().flatten().collect();
    let mut occlusion = visibility.test_for(Some(item));
    let fragments = cuts.iter().flat_map(|cut| chain::rasterize(item, cut, &mut occlusion)).collect();
    chains.push(PixelChain { priority: Priority::Outline, size: 0.0, simple, fragments });
    chains
}
