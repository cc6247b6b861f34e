//! Filling the depth buffer with every triangle.
//!
//! [`draw_triangle`] is the pipeline. The plain path calls it for every triangle whose bounds
//! hold a dot centre. The clustered path also leaves out those that are off screen or covered.

use fearless_simd::{Simd, dispatch};

use super::band::{Band, Buffer, key};
use super::batch::{Batch, ones};
use super::culling::{self, Footprint, Pass};
use super::plan::{Part, Plan, Quantizer};
use super::projector::Vertex;
use super::triangle::{self, first_centre, last_centre};
use crate::parallel;
use crate::scene::clusters::{BLOCK, Cluster};

pub(super) fn fill(plan: &Plan<'_>, buffer: &mut Buffer) {
    if !plan.hides() && !plan.outlines() {
        buffer.keys.clear();
        return;
    }
    let worthwhile: Vec<Vec<u64>> = plan.parts.iter().map(|part| worthwhile(plan, part)).collect();
    buffer.draw(plan.width, &plan.bands, |band| {
        for (part, worthwhile) in plan.parts.iter().zip(&worthwhile).filter(|(part, _)| !part.mesh.triangles.is_empty()) {
            let quantizer = plan.quantizer;
            dispatch!(plan.simd, simd => if !part.vertices.is_empty() {
                plain(part, worthwhile, band, quantizer);
            } else {
                culling::each_cluster(&part.groups, &part.projector, &mut Clustered { simd, part, band, quantizer, batch: Batch::EMPTY });
            });
        }
    });
}

/// Draws a triangle whose corners have been transformed.
#[inline(always)]
fn draw_triangle(
    part: &Part<'_>,
    face: u32,
    corners: [Vertex; 3],
    band: &mut Band<'_>,
    quantizer: Quantizer,
) {
    let [a, b, c] = corners;
    if a.outcode | b.outcode | c.outcode == 0 {
        // Wholly inside: the divide and the viewport are already done.
        triangle::fill(band, corners, part.first_face + face, quantizer);
    } else if a.outcode & b.outcode & c.outcode == 0 {
        // Not wholly beyond any one plane, so it has to be cut.
        clip_and_draw(part, face, band, quantizer);
    }
}

/// The textbook sequence in full.
#[inline(never)]
fn clip_and_draw(part: &Part<'_>, face: u32, band: &mut Band<'_>, quantizer: Quantizer) {
    let Part { mesh, projector, .. } = part;
    let clip =
        mesh.triangles[face as usize].map(|corner| projector.transform(mesh.positions[corner as usize]));
    let polygon = projector.planes.triangle(clip);
    let window: Vec<Vertex> = polygon.into_iter().map(|corner| projector.divide_and_place(corner)).collect();
    for fan in window.windows(2).skip(1) {
        triangle::fill(band, [window[0], fan[0], fan[1]], part.first_face + face, quantizer);
    }
}

#[inline(always)]
fn corners(part: &Part<'_>, &[a, b, c]: &[u32; 3]) -> [Vertex; 3] {
    [part.vertices[a as usize], part.vertices[b as usize], part.vertices[c as usize]]
}

/// A bit for each triangle that may cover a dot or need clipping. Finding them once, and without
/// a branch, spares every band from looking at the rest.
fn worthwhile(plan: &Plan<'_>, part: &Part<'_>) -> Vec<u64> {
    let triangles = if part.vertices.is_empty() { &[] } else { part.mesh.triangles.as_slice() };
    let pieces = parallel::map(triangles.chunks(parallel::GRAIN), |triangles| {
        let mut blocks = vec![0; triangles.len().div_ceil(BLOCK)];
        dispatch!(plan.simd, _ => for (bits, block) in blocks.iter_mut().zip(triangles.chunks(BLOCK)) {
            for (place, triangle) in block.iter().enumerate() {
                let corners @ [a, b, c] = corners(part, triangle);
                let [left, right, top, bottom] = triangle::centres(corners);
                *bits |= u64::from((left <= right) & (top <= bottom) | (a.outcode | b.outcode | c.outcode != 0)) << place;
            }
        });
        blocks
    });
    pieces.concat()
}

#[inline(always)]
fn plain(part: &Part<'_>, worthwhile: &[u64], band: &mut Band<'_>, quantizer: Quantizer) {
    for (block, &bits) in worthwhile.iter().enumerate() {
        for face in ones(bits).map(|place| block * BLOCK + place) {
            draw_triangle(part, face as u32, corners(part, &part.mesh.triangles[face]), band, quantizer);
        }
    }
}

struct Clustered<'a, 'b, S> {
    simd: S,
    part: &'a Part<'a>,
    band: &'a mut Band<'b>,
    quantizer: Quantizer,
    batch: Batch,
}

impl<S: Simd> Pass for Clustered<'_, '_, S> {
    #[inline(always)]
    fn band(&self) -> &Band<'_> {
        self.band
    }

    /// It is if every dot centre there already holds something nearer.
    #[inline(always)]
    fn is_covered(&mut self, &Footprint { min, max, nearest, .. }: &Footprint) -> bool {
        self.band.beats(min.map(first_centre), max.map(last_centre), key(self.quantizer.apply(nearest), 0))
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, footprint: &Footprint) {
        let batch = &mut self.batch;
        batch.project(&self.part.projector, cluster.columns);
        // Corners with the same next centre, across or down, have no centre between them.
        let gaps = batch.bytes(self.simd, first_centre);
        for (block @ [a, b, c], faces) in cluster.triangles.iter().zip(cluster.faces.chunks(BLOCK)) {
            let all = u64::MAX >> (BLOCK - faces.len());
            for i in ones(if footprint.is_compact() { gaps.spread_triangles(block) } else { all }) {
                draw_triangle(
                    self.part,
                    faces[i],
                    [batch.get(a[i]), batch.get(b[i]), batch.get(c[i])],
                    self.band,
                    self.quantizer,
                );
            }
        }
    }
}
