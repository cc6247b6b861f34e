//! Drawing the vertices and edges of the clusters that are not covered.

use fearless_simd::Simd;

use super::batch::Batch;
use super::culling::{Footprint, Pass};
use crate::raster::body::Body;
use crate::raster::buffer::{Band, Buffer, SEEN, key, nearness, number, ones};
use crate::raster::depth::Quantizer;
use crate::raster::lines::{Covered, Nib};
use crate::raster::projector::SUB_BITS;
use crate::raster::surfaces::disc;
use crate::scene::clusters::Cluster;

pub(super) struct Edges<'a, 'b, 'c, S> {
    pub simd: S,
    pub body: &'a Body<'a>,
    pub nib: &'a mut Nib<'b, 'c>,
    /// Whether to draw edges, and not only vertices.
    pub joined: bool,
    pub surfaces: &'a Buffer,
    pub quantizer: Quantizer,
}

impl<S: Simd> Pass for Edges<'_, '_, '_, S> {
    #[inline(always)]
    fn band(&self) -> &Band<'_> {
        self.nib.band
    }

    #[inline(always)]
    fn is_covered(&mut self, footprint: &Footprint) -> bool {
        let [min, max] = footprint.dots(0);
        let best = key(footprint.nearest, 0) | SEEN;
        if self.copy_specks(min, max) {
            return true;
        }
        match self.nib.covered {
            Covered::Hidden => self.nib.tester.hides_all([footprint.min, footprint.max], footprint.nearest),
            // Where surfaces hide nothing, only nearer lines can cover a cluster.
            Covered::Drawn | Covered::Broken => self.nib.band.beats(min, max, best),
        }
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, footprint: &Footprint) {
        let (body, nib) = (self.body, &mut *self.nib);
        if nib.covered == Covered::Drawn && footprint.inside {
            batch.scatter(nib.band, footprint.dots(0), footprint.nearest, cluster.vertices, |own, index| {
                key(own, body.first_vertex + index) | SEEN
            });
        } else {
            for (local, index) in cluster.vertices.iter().enumerate() {
                nib.vertex(batch.get(local as u8), body.first_vertex + index);
            }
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

impl<S> Edges<'_, '_, '_, S> {
    /// Where a scan's discs are one dot each, the depth buffer has the nearest point of every dot
    /// already. Marks those in a rectangle, and says whether they are all that the scan has there.
    #[inline(always)]
    fn copy_specks(&mut self, min: [i32; 2], max: [i32; 2]) -> bool {
        let (body, surfaces) = (self.body, self.surfaces);
        let Some(splats) = body.splats.as_ref().filter(|_| self.quantizer.is_exact()) else { return false };
        let copy = |(mark, &surface): (&mut u64, &u64)| {
            let point = (number(surface) >> 1).wrapping_sub(body.first_face);
            let own = nearness(surface);
            // The rim of a larger disc is a little further off than its centre, and would seem smaller.
            let is_speck =
                (point as usize) < body.face_count() && splats.radius(point, own) < 0.9 * disc::SMALLEST;
            if is_speck {
                *mark = (key(own, body.first_vertex + point) | SEEN).max(*mark);
            }
            is_speck || surface == 0
        };
        self.nib
            .band
            .all(min, max, |y, columns, marks| marks.iter_mut().zip(&surfaces.row(y)[columns]).all(copy))
    }
}
