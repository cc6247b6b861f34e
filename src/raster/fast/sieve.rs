//! Sifting out the triangles of an unclustered mesh that cover no dot.

use fearless_simd::dispatch;

use crate::parallel;
use crate::raster::body::Body;
use crate::raster::buffer::{Band, ones};
use crate::raster::depth::Quantizer;
use crate::raster::plan::Plan;
use crate::raster::surfaces::{corners, draw_triangle, triangle};
use crate::scene::clusters::BLOCK;

/// A bit for each triangle that may cover a dot or need clipping. Finding them once, and without
/// a branch, spares every band from looking at the rest.
pub(super) fn worthwhile(plan: &Plan<'_>, body: &Body<'_>) -> Vec<u64> {
    let pieces = parallel::map(body.mesh.triangles.chunks(parallel::GRAIN), |triangles| {
        let mut blocks = vec![0; triangles.len().div_ceil(BLOCK)];
        dispatch!(plan.simd, _ => for (bits, block) in blocks.iter_mut().zip(triangles.chunks(BLOCK)) {
            for (place, triangle) in block.iter().enumerate() {
                let corners @ [a, b, c] = corners(body, triangle);
                let [[left, top], [right, bottom]] = triangle::centres(corners);
                *bits |= u64::from((left <= right) & (top <= bottom) | (a.outcode | b.outcode | c.outcode != 0)) << place;
            }
        });
        blocks
    });
    pieces.concat()
}

#[inline(always)]
pub(super) fn fill(body: &Body<'_>, worthwhile: &[u64], band: &mut Band<'_>, quantizer: Quantizer) {
    for (block, &bits) in worthwhile.iter().enumerate() {
        for face in ones(bits).map(|place| block * BLOCK + place) {
            draw_triangle(body, face as u32, corners(body, &body.mesh.triangles[face]), band, quantizer);
        }
    }
}
