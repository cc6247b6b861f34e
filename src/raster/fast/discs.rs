//! Filling the discs of a scan's clusters that are not covered.

use super::batch::Batch;
use super::culling::{Footprint, Pass};
use crate::raster::body::Body;
use crate::raster::buffer::{Band, key};
use crate::raster::projector::{DOT, SUB_BITS};
use crate::raster::splat::Splats;
use crate::raster::surfaces::disc;
use crate::scene::clusters::Cluster;

pub(super) struct Discs<'a, 'b> {
    pub body: &'a Body<'a>,
    pub splats: &'a Splats<'a>,
    pub band: &'a mut Band<'b>,
    pub batch: Batch,
}

impl Pass for Discs<'_, '_> {
    #[inline(always)]
    fn band(&self) -> &Band<'_> {
        self.band
    }

    #[inline(always)]
    fn margin(&self, footprint: &Footprint) -> i32 {
        (self.splats.widest_radius(footprint.nearest) * DOT as f32) as i32 + 1
    }

    #[inline(always)]
    fn is_covered(&mut self, footprint: &Footprint) -> bool {
        let margin = self.margin(footprint);
        let [min, max] = [(footprint.min, -margin), (footprint.max, margin)]
            .map(|(corner, by)| corner.map(|it| (it + by) >> SUB_BITS));
        self.band.beats(min, max, key(footprint.nearest, 0))
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, _: &Footprint) {
        self.batch.project(&self.body.projector, cluster.columns);
        for (local, &point) in cluster.vertices.iter().enumerate() {
            disc::fill(
                self.band,
                self.splats,
                self.batch.get(local as u8),
                point,
                self.body.first_face + point,
            );
        }
    }
}
