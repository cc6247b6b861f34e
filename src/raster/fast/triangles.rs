//! Filling the triangles of the clusters that are not covered.

use fearless_simd::Simd;

use super::batch::Batch;
use super::culling::{Footprint, Pass};
use crate::raster::body::Body;
use crate::raster::buffer::{Band, key, ones};
use crate::raster::depth::Quantizer;
use crate::raster::surfaces::draw_triangle;
use crate::raster::surfaces::triangle::{centres, first_centre, last_centre};
use crate::scene::clusters::{BLOCK, Cluster};

/// A cluster that is more dots wide than this is large.
const LARGE: i32 = 100;

pub(super) struct Triangles<'a, 'b, S> {
    pub simd: S,
    pub body: &'a Body<'a>,
    pub band: &'a mut Band<'b>,
    pub quantizer: Quantizer,
}

impl<S: Simd> Pass for Triangles<'_, '_, S> {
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
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, footprint: &Footprint) {
        // A large cluster's box is mostly empty, and its triangles' own are worth the trouble.
        let dots @ [[left, _], [right, _]] = footprint.dots(0);
        let piecemeal = footprint.inside && right - left > LARGE;
        if !piecemeal {
            self.band.claim(dots);
        }
        // Corners with the same next centre, across or down, have no centre between them.
        let gaps = batch.bytes(self.simd, first_centre);
        for (block @ [a, b, c], faces) in cluster.triangles.iter().zip(cluster.faces.chunks(BLOCK)) {
            let all = u64::MAX >> (BLOCK - faces.len());
            for i in ones(if footprint.is_compact() { gaps.spread_triangles(block) } else { all }) {
                let corners = [batch.get(a[i]), batch.get(b[i]), batch.get(c[i])];
                if piecemeal {
                    self.band.claim(centres(corners));
                }
                draw_triangle(self.body, faces[i], corners, self.band, self.quantizer);
            }
        }
    }
}
