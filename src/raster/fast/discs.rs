//! Filling the discs of a scan's clusters that are not covered.

use super::batch::Batch;
use super::culling::{Footprint, Pass};
use crate::raster::body::Body;
use crate::raster::buffer::{Band, key};
use crate::raster::splat::Splats;
use crate::raster::surfaces::disc;
use crate::scene::clusters::Cluster;

pub(super) struct Discs<'a, 'b> {
    pub body: &'a Body<'a>,
    pub splats: &'a Splats<'a>,
    pub band: &'a mut Band<'b>,
}

impl Pass for Discs<'_, '_> {
    #[inline(always)]
    fn band(&self) -> &Band<'_> {
        self.band
    }

    #[inline(always)]
    fn margin(&self, footprint: &Footprint) -> i32 {
        footprint.disc_margin(self.body)
    }

    #[inline(always)]
    fn is_covered(&mut self, footprint: &Footprint) -> bool {
        let [min, max] = footprint.dots(self.margin(footprint));
        self.band.beats(min, max, key(footprint.nearest, 0))
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, footprint: &Footprint) {
        let (margin, first) = (self.margin(footprint), self.body.first_face);
        self.band.claim(footprint.dots(margin));
        if margin == 0 && footprint.inside {
            return batch.scatter(
                self.band,
                footprint.dots(0),
                footprint.nearest,
                cluster.vertices,
                |own, point| key(own, (first + point) << 1),
            );
        }
        for (local, &point) in cluster.vertices.iter().enumerate() {
            disc::fill(self.band, self.splats, batch.get(local as u8), point, first + point);
        }
    }
}
