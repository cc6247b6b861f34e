//! Filling the discs of a scan's clusters that are not covered.

use super::batch::Batch;
use super::culling::{ClusterPass, ScreenBounds};
use crate::raster::body::DrawItem;
use crate::raster::buffer::{Band, key};
use crate::raster::splat::PointDiscs;
use crate::raster::surfaces::disc;
use crate::scene::clusters::Cluster;

pub(super) struct DiscPass<'a, 'b> {
    pub item: &'a DrawItem<'a>,
    pub discs: &'a PointDiscs<'a>,
    pub band: &'a mut Band<'b>,
}

impl ClusterPass for DiscPass<'_, '_> {
    #[inline(always)]
    fn band(&self) -> &Band<'_> {
        self.band
    }

    #[inline(always)]
    fn margin(&self, bounds: &ScreenBounds) -> i32 {
        bounds.disc_margin(self.item)
    }

    #[inline(always)]
    fn is_occluded(&mut self, bounds: &ScreenBounds) -> bool {
        let [min, max] = bounds.dots(self.margin(bounds));
        self.band.is_all_nearer(min, max, key(bounds.nearest, 0))
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, bounds: &ScreenBounds) {
        let (margin, first) = (self.margin(bounds), self.item.first_face);
        self.band.mark_dirty(bounds.dots(margin));
        if margin == 0 && bounds.inside {
            return batch.scatter(
                self.band,
                bounds.dots(0),
                bounds.nearest,
                cluster.vertices,
                |depth, point| key(depth, (first + point) << 1),
            );
        }
        for (local, &point) in cluster.vertices.iter().enumerate() {
            disc::fill(self.band, self.discs, batch.get(local as u8), point, first + point);
        }
    }
}
