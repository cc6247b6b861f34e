//! Drawing the vertices and edges of the clusters that are not occluded.

use fearless_simd::Simd;

use super::batch::Batch;
use super::culling::{ClusterPass, ScreenBounds};
use super::fill::{self, is_all_nearer};
use crate::mesh::clusters::{Cluster, prefetch};
use crate::raster::item::DrawItem;
use crate::raster::lines::{LineRasterizer, WhenOccluded};
use crate::raster::visibility_buffer::{VISIBLE, VisibilityBuffer, face_of, key, nearness, set_bits};
use crate::raster::window::SUBPIXEL_BITS;

pub(super) struct EdgePass<'a, 'b, 'c, S> {
    pub simd: S,
    pub item: &'a DrawItem<'a>,
    pub rasterizer: &'a mut LineRasterizer<'b, 'c>,
    /// Whether to draw edges, and not only vertices.
    pub joined: bool,
    pub surfaces: &'a VisibilityBuffer,
}

impl<S: Simd> ClusterPass for EdgePass<'_, '_, '_, S> {
    #[inline(always)]
    fn rows(&self) -> std::ops::Range<i32> {
        self.rasterizer.band.top..self.rasterizer.band.bottom
    }

    #[inline(always)]
    fn is_occluded(&mut self, bounds: &ScreenBounds) -> bool {
        let [min, max] = bounds.dots(0);
        let best = key(bounds.nearest, 0) | VISIBLE;
        if self.copy_single_dot_points(min, max) {
            return true;
        }
        match self.rasterizer.covered {
            WhenOccluded::Hidden => {
                self.rasterizer.occlusion.hides_all([bounds.min, bounds.max], bounds.nearest)
            }
            // Where surfaces hide nothing, only nearer lines can occlude a cluster.
            WhenOccluded::Drawn | WhenOccluded::Dashed => is_all_nearer(self.rasterizer.band, min, max, best),
        }
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, bounds: &ScreenBounds) {
        let (item, rasterizer) = (self.item, &mut *self.rasterizer);
        let (first, culls) = (item.first_id.vertex, item.vertex_stage.pipeline.cull.is_some());
        if self.joined {
            prefetch(self.simd.level(), cluster.edges);
        }
        if rasterizer.covered == WhenOccluded::Drawn && bounds.inside && !culls {
            let key = |depth: f32, index: u32| key(depth, first + index) | VISIBLE;
            batch.scatter(rasterizer.band, bounds.dots(0), bounds.nearest, cluster.vertices, key);
        } else {
            for (local, index) in
                cluster.vertices.iter().enumerate().filter(|(_, it)| item.shows_vertex(**it))
            {
                rasterizer.vertex(batch.get(local as u8), first + index);
            }
        }
        if self.joined {
            let dots = batch.bytes(self.simd, |position| position >> SUBPIXEL_BITS);
            for block @ [a, b] in cluster.edges {
                // The padding joins vertex 0 to itself, which draws nothing.
                for i in set_bits(if bounds.is_compact() { dots.long_edges(block) } else { u64::MAX }) {
                    let indices = [cluster.vertices[usize::from(a[i])], cluster.vertices[usize::from(b[i])]];
                    if !culls || indices.iter().all(|&index| item.shows_vertex(index)) {
                        rasterizer.edge(item, [batch.get(a[i]), batch.get(b[i])], indices);
                    }
                }
            }
        }
    }
}

impl<S> EdgePass<'_, '_, '_, S> {
    /// Where a scan's discs are one dot each, the visibility buffer already has the nearest point at every
    /// dot. This copies those in a rectangle to the line buffer, and returns whether the scan has nothing
    /// else there.
    #[inline(always)]
    fn copy_single_dot_points(&mut self, min: [i32; 2], max: [i32; 2]) -> bool {
        let (item, surfaces) = (self.item, self.surfaces);
        let Some(discs) = &item.discs else { return false };
        if !item.quantizer().is_exact() {
            return false;
        }
        let copy = |(slot, &surface): (&mut u64, &u64)| {
            let point = face_of(surface).wrapping_sub(item.first_id.face);
            let depth = nearness(surface);
            // The rim of a larger disc is a little further off than its centre, and would seem smaller.
            let is_one_dot =
                (point as usize) < item.face_count() && discs.radius(point, depth) < 0.9 * fill::SMALLEST;
            if is_one_dot {
                *slot = (key(depth, item.first_id.vertex + point) | VISIBLE).max(*slot);
            }
            is_one_dot || surface == 0
        };
        self.rasterizer.band.all(min, max, |y, columns, line_buffer| {
            line_buffer.iter_mut().zip(&surfaces.row(y)[columns]).all(copy)
        })
    }
}
