//! Filling the triangles of the clusters that are not covered.

use fearless_simd::Simd;

use super::batch::Batch;
use super::culling::{ClusterPass, ScreenBounds};
use crate::raster::body::DrawItem;
use crate::raster::buffer::{Band, key, set_bits};
use crate::raster::depth::DepthQuantizer;
use crate::raster::surfaces::draw_triangle;
use crate::raster::surfaces::triangle::{centres, first_centre, last_centre};
use crate::scene::clusters::{BLOCK, Cluster};

/// A cluster that is more dots wide than this is large.
const LARGE: i32 = 100;

pub(super) struct TrianglePass<'a, 'b, S> {
    pub simd: S,
    pub item: &'a DrawItem<'a>,
    pub band: &'a mut Band<'b>,
    pub quantizer: DepthQuantizer,
}

impl<S: Simd> ClusterPass for TrianglePass<'_, '_, S> {
    #[inline(always)]
    fn band(&self) -> &Band<'_> {
        self.band
    }

    /// It is if every dot centre there already holds something nearer.
    #[inline(always)]
    fn is_occluded(&mut self, &ScreenBounds { min, max, nearest, .. }: &ScreenBounds) -> bool {
        self.band.is_all_nearer(
            min.map(first_centre),
            max.map(last_centre),
            key(self.quantizer.apply(nearest), 0),
        )
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, bounds: &ScreenBounds) {
        // A large cluster's box is mostly empty, and its triangles' own are worth the trouble.
        let dots @ [[left, _], [right, _]] = bounds.dots(0);
        let piecemeal = bounds.inside && right - left > LARGE;
        if !piecemeal {
            self.band.mark_dirty(dots);
        }
        // Corners with the same next centre, across or down, have no centre between them.
        let gaps = batch.bytes(self.simd, first_centre);
        for (block @ [a, b, c], faces) in cluster.triangles.iter().zip(cluster.faces.chunks(BLOCK)) {
            let all = u64::MAX >> (BLOCK - faces.len());
            for i in set_bits(if bounds.is_compact() { gaps.spread_triangles(block) } else { all }) {
                let corners = [batch.get(a[i]), batch.get(b[i]), batch.get(c[i])];
                if piecemeal {
                    self.band.mark_dirty(centres(corners));
                }
                draw_triangle(self.item, faces[i], corners, self.band, self.quantizer);
            }
        }
    }
}
