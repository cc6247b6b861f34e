//! Sifting out the triangles of an unclustered mesh that cover no dot.

use fearless_simd::dispatch;

use crate::parallel;
use crate::raster::body::DrawItem;
use crate::raster::buffer::{Band, set_bits};
use crate::raster::depth::DepthQuantizer;
use crate::raster::plan::FrameContext;
use crate::raster::surfaces::{corners, draw_triangle, triangle};
use crate::scene::clusters::BLOCK;

/// A bit for each triangle that may cover a dot or need clipping. Finding them once, and without
/// a branch, spares every band from looking at the rest.
pub(super) fn small_triangle_cull(frame: &FrameContext<'_>, item: &DrawItem<'_>) -> Vec<u64> {
    let pieces = parallel::map(item.mesh.triangles.chunks(parallel::GRAIN), |triangles| {
        let mut blocks = vec![0; triangles.len().div_ceil(BLOCK)];
        dispatch!(frame.simd, _ => for (bits, block) in blocks.iter_mut().zip(triangles.chunks(BLOCK)) {
            for (place, triangle) in block.iter().enumerate() {
                let corners @ [a, b, c] = corners(item, triangle);
                let [[left, top], [right, bottom]] = triangle::centres(corners);
                *bits |= u64::from((left <= right) & (top <= bottom) | (a.outcode | b.outcode | c.outcode != 0)) << place;
            }
        });
        blocks
    });
    pieces.concat()
}

#[inline(always)]
pub(super) fn fill(item: &DrawItem<'_>, survivors: &[u64], band: &mut Band<'_>, quantizer: DepthQuantizer) {
    for (block, &bits) in survivors.iter().enumerate() {
        for face in set_bits(bits).map(|place| block * BLOCK + place) {
            draw_triangle(item, face as u32, corners(item, &item.mesh.triangles[face]), band, quantizer);
        }
    }
}
