//! What every step of a frame works from: the bodies with their vertices transformed, and the window.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::body::Body;
use super::buffer::number;
use super::depth::{DotDepth, Quantizer};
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
    pub bodies: Vec<Body<'a>>,
    /// Each body's first face again, side by side so that they are quick to search.
    first_faces: Vec<u32>,
    /// The indices of the bodies, from near to far.
    order: Vec<usize>,
    pub width: usize,
    pub height: usize,
    /// The rows that are drawn together, by one thread.
    pub bands: Vec<Range<usize>>,
    pub dot_depth: DotDepth,
    pub quantizer: Quantizer,
    /// The best vector instructions that this processor has.
    pub simd: Level,
    /// Strokes are numbered after all the vertices and loose lines.
    pub first_stroke: u32,
    /// Whether any body is drawn as discs.
    pub has_scans: bool,
}

impl<'a> Plan<'a> {
    pub fn new(shot: &'a Shot<'a>, scratch: &'a mut Scratch) -> Self {
        let width = shot.view.viewport.width as usize;
        let height = shot.view.viewport.height as usize;
        let simd = Level::new();
        scratch.vertices.resize(shot.scene.objects.len() + 1, Vec::new());
        let mut first_face = 0;
        let mut first_vertex = 0;
        let mut bodies = Vec::with_capacity(scratch.vertices.len());
        for (index, (body, vertices)) in Body::all(shot).zip(&mut scratch.vertices).enumerate() {
            let seams = if body.seamed {
                shot.scene.quick_crossings().map(|all| all[index].seams.as_slice())
            } else {
                body.seams
            };
            let clusters = body.mesh.clusters();
            project(
                &body.projector,
                if clusters.is_empty() { &body.mesh.positions } else { &[] },
                vertices,
                simd,
            );
            let faces = body.face_count() as u32;
            let count = (body.mesh.positions.len() + body.mesh.lines.len()) as u32;
            bodies.push(Body { first_face, first_vertex, seams, clusters, vertices, ..body });
            first_face += faces;
            first_vertex += count;
        }
        let bands = std::iter::once(0..height).collect();
        let dot_depth = DotDepth::new(&shot.view);
        let quantizer = Quantizer::new(shot.look.depth_bits);
        let has_scans = bodies.iter().any(|body| body.splats.is_some());
        let mut order: Vec<usize> = (0..bodies.len()).collect();
        order.sort_by_cached_key(|&index| !bodies[index].middle().nearness.to_bits());
        Self {
            order,
            has_scans,
            first_faces: bodies.iter().map(|body| body.first_face).collect(),
            shot,
            bodies,
            width,
            height,
            bands,
            dot_depth,
            quantizer,
            simd,
            first_stroke: first_vertex,
        }
    }

    /// The bodies and their indices. Any order gives the same picture, but in this one most is skipped.
    pub fn nearest_first(&self) -> impl Iterator<Item = (usize, &Body<'a>)> {
        self.order.iter().map(|&index| (index, &self.bodies[index]))
    }

    /// Whether surfaces hide lines in this style.
    pub fn hides(&self) -> bool {
        !matches!(self.shot.look.style, Style::Wire | Style::Points)
    }

    /// Whether anything will look at the depth buffer.
    pub fn needs_surfaces(&self) -> bool {
        self.hides() || self.outlines() || self.bodies.iter().any(|body| body.is_stippled(self.shot.look))
    }

    /// Whether the frame has any lines or points.
    pub fn has_lines(&self) -> bool {
        let draws = |body: &Body<'_>| {
            body.edges.is_some()
                || body.seamed
                || body.section.is_some()
                || body.has_own_lines(self.shot.look)
        };
        !self.shot.strokes.is_empty() || self.bodies.iter().any(draws)
    }

    /// Whether any outline is to be found in the depth buffer.
    pub fn outlines(&self) -> bool {
        self.bodies.iter().any(|body| body.has_contours(self.shot.look) || body.seams.is_none())
    }

    /// The index of the body whose triangle is in a key, and the triangle's index there.
    #[inline(always)]
    pub fn face(&self, key: u64) -> (usize, usize) {
        let number = number(key) >> 1;
        let body = self.first_faces[1..].partition_point(|&first| first <= number);
        (body, (number - self.first_faces[body]) as usize)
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
