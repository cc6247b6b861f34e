//! What every step of a frame works from: the parts with their vertices transformed, and the window.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::buffer::number;
use super::depth::{DotDepth, Quantizer};
use super::part::Part;
use super::projector::{Projector, Vertex};
use super::shot::Shot;
use crate::parallel;
use crate::settings::Style;

/// Memory that plans reuse.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    vertices: Vec<Vec<Vertex>>,
}

pub(super) struct Plan<'a> {
    pub shot: &'a Shot<'a>,
    pub parts: Vec<Part<'a>>,
    pub width: usize,
    pub height: usize,
    /// The rows that each thread draws.
    pub bands: Vec<Range<usize>>,
    pub dot_depth: DotDepth,
    pub quantizer: Quantizer,
    /// The best vector instructions that this processor has.
    pub simd: Level,
    /// Strokes are numbered after all the vertices.
    pub first_stroke: u32,
    /// Whether any part is drawn as discs.
    pub has_scans: bool,
}

impl<'a> Plan<'a> {
    pub fn new(shot: &'a Shot<'a>, scratch: &'a mut Scratch) -> Self {
        let (width, height) = (shot.view.viewport.width as usize, shot.view.viewport.height as usize);
        let simd = Level::new();
        scratch.vertices.resize(shot.scene.objects.len() + 1, Vec::new());
        let (mut first_face, mut first_vertex, mut parts) = (0, 0, Vec::new());
        for (index, (part, vertices)) in Part::all(shot).zip(&mut scratch.vertices).enumerate() {
            let seams = if part.seamed {
                shot.scene.quick_crossings().map(|all| all[index].seams.as_slice())
            } else {
                part.seams
            };
            let clusters = part.mesh.clusters();
            project(
                &part.projector,
                if clusters.is_empty() { &part.mesh.positions } else { &[] },
                vertices,
                simd,
            );
            let (faces, count) = (part.face_count() as u32, part.mesh.positions.len() as u32);
            parts.push(Part { first_face, first_vertex, seams, clusters, vertices, ..part });
            first_face += faces;
            first_vertex += count;
        }
        let bands = std::iter::once(0..height).collect();
        let (dot_depth, quantizer) = (DotDepth::new(&shot.view), Quantizer::new(shot.look.depth_bits));
        let has_scans = parts.iter().any(|part| part.splats.is_some());
        Self {
            has_scans,
            shot,
            parts,
            width,
            height,
            bands,
            dot_depth,
            quantizer,
            simd,
            first_stroke: first_vertex,
        }
    }

    /// Whether surfaces hide lines in this style.
    pub fn hides(&self) -> bool {
        !matches!(self.shot.look.style, Style::Wire | Style::Points)
    }

    /// Whether anything will look at the depth buffer.
    pub fn needs_surfaces(&self) -> bool {
        self.hides() || self.outlines() || self.parts.iter().any(|part| part.is_stippled(self.shot.look))
    }

    /// Whether the frame has any lines or points.
    pub fn has_lines(&self) -> bool {
        let draws = |part: &Part<'_>| {
            part.edges.is_some()
                || part.seamed
                || part.section.is_some()
                || part.mesh.is_cloud()
                || !part.mesh.lines.is_empty()
                || !part.mesh.points.is_empty()
        };
        self.shot.look.style == Style::Points || !self.shot.strokes.is_empty() || self.parts.iter().any(draws)
    }

    /// Whether any outline is to be found in the depth buffer.
    pub fn outlines(&self) -> bool {
        self.parts.iter().any(|part| part.has_contours(self.shot.look) || part.seams.is_none())
    }

    /// The index of the part whose triangle is in a key, and the triangle's index there.
    #[inline(always)]
    pub fn face(&self, key: u64) -> (usize, usize) {
        let number = number(key) >> 1;
        let part = self.parts[1..].partition_point(|part| part.first_face <= number);
        (part, (number - self.parts[part].first_face) as usize)
    }
}

/// Transforms each vertex once, however many triangles share it.
fn project(projector: &Projector, positions: &[[f32; 3]], vertices: &mut Vec<Vertex>, simd: Level) {
    vertices.resize(positions.len(), Vertex::default());
    parallel::map(
        vertices.chunks_mut(parallel::GRAIN).zip(positions.chunks(parallel::GRAIN)),
        |(vertices, positions)| {
            dispatch!(simd, _ => for (vertex, &position) in vertices.iter_mut().zip(positions) {
                *vertex = projector.project(position);
            });
        },
    );
}
