//! Drawing the vertices and edges of the clusters that are not covered.

use fearless_simd::Simd;

use super::batch::Batch;
use super::culling::{Footprint, Pass};
use crate::raster::body::Body;
use crate::raster::buffer::{Band, SEEN, key, ones};
use crate::raster::lines::{Covered, Nib};
use crate::raster::projector::SUB_BITS;
use crate::scene::clusters::Cluster;

pub(super) struct Edges<'a, 'b, 'c, S> {
    pub simd: S,
    pub body: &'a Body<'a>,
    pub nib: &'a mut Nib<'b, 'c>,
    /// Whether to draw edges, and not only vertices.
    pub joined: bool,
    pub batch: Batch,
}

impl<S: Simd> Pass for Edges<'_, '_, '_, S> {
    #[inline(always)]
    fn band(&self) -> &Band<'_> {
        self.nib.band
    }

    #[inline(always)]
    fn is_covered(&mut self, footprint: &Footprint) -> bool {
        if self.nib.covered == Covered::Hidden {
            return self.nib.tester.hides_all([footprint.min, footprint.max], footprint.nearest);
        }
        // Where surfaces hide nothing, only nearer lines can cover a cluster.
        let [min, max] = [footprint.min, footprint.max].map(|[x, y]| [x >> SUB_BITS, y >> SUB_BITS]);
        self.nib.band.beats(min, max, key(footprint.nearest, 0) | SEEN)
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, footprint: &Footprint) {
        let (body, nib, batch) = (self.body, &mut *self.nib, &mut self.batch);
        batch.project(&body.projector, cluster.columns);
        for (local, index) in cluster.vertices.iter().enumerate() {
            nib.vertex(batch.get(local as u8), body.first_vertex + index);
        }
        if self.joined {
            let dots = batch.bytes(self.simd, |position| position >> SUB_BITS);
            for block @ [a, b] in cluster.edges {
                // The padding joins vertex 0 to itself, which draws nothing.
                for i in ones(if footprint.is_compact() { dots.long_edges(block) } else { u64::MAX }) {
                    let indices = [cluster.vertices[usize::from(a[i])], cluster.vertices[usize::from(b[i])]];
                    nib.edge(body, [batch.get(a[i]), batch.get(b[i])], indices);
                }
            }
        }
    }
}
