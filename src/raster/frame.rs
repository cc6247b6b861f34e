//! What every pass of a frame works from: the draw items with their vertices transformed, and the window.

use std::borrow::Borrow;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::item::{DrawItem, FirstIds};
use super::visibility_buffer::face_of;
use super::window::{DepthQuantizer, DotDepth, WindowVertex};
use super::{RenderInput, VertexStage};
use crate::material::Material;
use crate::parallel;
use crate::settings::{Edges, Style};

/// Memory that is reused from frame to frame.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    vertices: Vec<Vec<WindowVertex>>,
}

pub(super) struct FrameContext<'a> {
    pub input: &'a RenderInput<'a>,
    pub items: Vec<DrawItem<'a>>,
    /// Each item's first face id again, side by side so that they are quick to search.
    first_faces: Vec<u32>,
    /// The indices of the items, from near to far.
    order: Vec<usize>,
    pub width: usize,
    pub height: usize,
    /// The rows that are drawn together, by one thread.
    pub bands: Vec<Range<usize>>,
    pub dot_depth: DotDepth,
    pub quantizer: DepthQuantizer,
    /// The best vector instructions that this processor has.
    pub simd: Level,
    /// The id of the first stroke. Strokes come after all the vertices and loose lines.
    pub first_stroke: u32,
    /// Whether any item is drawn as discs.
    pub has_scans: bool,
}

impl<'a> FrameContext<'a> {
    pub fn new(input: &'a RenderInput<'a>, scratch: &'a mut Scratch) -> Self {
        let width = input.view.viewport.width as usize;
        let height = input.view.viewport.height as usize;
        let simd = Level::new();
        scratch.vertices.resize(input.scene.objects.len() + 1, Vec::new());
        let mut next_id = FirstIds::default();
        let mut items = Vec::with_capacity(scratch.vertices.len());
        for (index, (mut item, vertices)) in DrawItem::all(input).zip(&mut scratch.vertices).enumerate() {
            if item.lines.shows_seams {
                item.lines.seams = input.scene.quick_intersections().map(|all| all[index].seams.as_slice());
            }
            // Clusters are drawn out of order, and their edges do not know their faces.
            let culls_every_edge =
                item.vertex_stage.pipeline.cull.is_some() && item.lines.edges == Some(Edges::All);
            let is_plain = input.options.cull.is_some() || culls_every_edge || !input.options.tests_depth;
            item.clusters = if is_plain { &[] } else { item.mesh.clusters() };
            let positions =
                if item.clusters.is_empty() && !item.is_splatted { &item.mesh.positions[..] } else { &[] };
            project(&item.vertex_stage, positions, vertices, simd);
            item.vertices = vertices;
            item.first_id = next_id;
            next_id.face += item.face_count() as u32;
            next_id.vertex += (item.mesh.positions.len() + item.mesh.lines.len()) as u32;
            items.push(item);
        }
        let bands = std::iter::once(0..height).collect();
        let dot_depth = DotDepth::new(&input.view);
        let quantizer = DepthQuantizer::new(input.options.depth_bits);
        let has_scans = items.iter().any(|item| item.discs.is_some());
        let mut order: Vec<usize> = (0..items.len()).collect();
        order.sort_by_cached_key(|&index| !items[index].origin_in_window().nearness.to_bits());
        Self {
            order,
            has_scans,
            first_faces: items.iter().map(|item| item.first_id.face).collect(),
            input,
            items,
            width,
            height,
            bands,
            dot_depth,
            quantizer,
            simd,
            first_stroke: next_id.vertex,
        }
    }

    /// The items and their indices, front to back. Any order gives the same picture, but this culls most.
    pub fn nearest_first(&self) -> impl Iterator<Item = (usize, &DrawItem<'a>)> {
        self.order.iter().map(|&index| (index, &self.items[index]))
    }

    /// Whether surfaces hide lines in this style.
    pub fn hides_lines(&self) -> bool {
        self.input.options.hides_lines()
    }

    /// Whether anything will look at the depth buffer.
    pub fn needs_surfaces(&self) -> bool {
        let is_stippled = |item: &DrawItem<'_>| item.is_stippled(self.input.options);
        let shows_surfaces = self.input.options.style.shows_surfaces();
        shows_surfaces || self.hides_lines() || self.traces_contours() || self.items.iter().any(is_stippled)
    }

    /// Whether the frame has any lines or points.
    pub fn has_lines(&self) -> bool {
        !self.input.strokes.is_empty() || self.items.iter().any(|item| item.has_lines(self.input.options))
    }

    /// Whether any outline is to be found in the depth buffer.
    pub fn traces_contours(&self) -> bool {
        self.items.iter().any(|item| item.has_contours(self.input.options) || item.lines.seams.is_none())
    }

    /// The index of the item that a line's id belongs to. A stroke belongs to none.
    #[inline(always)]
    pub fn line_owner(&self, id: u32) -> Option<usize> {
        (id < self.first_stroke).then(|| self.items[1..].partition_point(|item| item.first_id.vertex <= id))
    }

    /// The index of the item whose face is in a key, and the face's index in its mesh.
    #[inline(always)]
    pub fn face(&self, key: u64) -> (usize, usize) {
        self.face_with_id(face_of(key))
    }

    #[inline(always)]
    pub fn face_with_id(&self, id: u32) -> (usize, usize) {
        let item = self.first_faces[1..].partition_point(|&first| first <= id);
        (item, (id - self.first_faces[item]) as usize)
    }
}

/// Whether all that is sharp in a picture of some items is the edges of opaque triangles.
pub(super) fn has_only_plain_edges<'a>(
    input: &RenderInput<'_>,
    mut items: impl Iterator<Item: Borrow<DrawItem<'a>>>,
) -> bool {
    let options = input.options;
    let is_plain = |item: &DrawItem<'_>| {
        let is_sharp =
            item.coloring.has_transparency() || item.mesh.materials.iter().any(Material::has_sharp_patterns);
        !is_sharp && !item.has_lines(options) && (!item.is_splatted || input.scene.triangle_count == 0)
    };
    let is_usual = options.style == Style::Solid && options.tests_depth && options.depth_bits == 0;
    is_usual
        && input.strokes.is_empty()
        && input.observed_camera.is_none()
        && items.all(|item| is_plain(item.borrow()))
}

/// Transforms each vertex once, however many triangles share it.
fn project(stage: &VertexStage, positions: &[[f32; 3]], vertices: &mut Vec<WindowVertex>, simd: Level) {
    vertices.resize(positions.len(), WindowVertex::default());
    let batches = vertices.chunks_mut(parallel::GRAIN).zip(positions.chunks(parallel::GRAIN));
    parallel::map(batches, |(vertices, positions)| {
        dispatch!(simd, _ => for (vertex, &position) in vertices.iter_mut().zip(positions) {
            *vertex = stage.project(position);
        });
    });
}
