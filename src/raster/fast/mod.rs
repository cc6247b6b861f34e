//! Quicker ways to the same picture: clusters, culling, bands and vector batches.
//!
//! Each only leaves out work that could not have changed a dot. Without this folder, a frame is
//! [`surfaces::fill`] and [`lines::every_edge`] for each body, in one band.

mod bands;
mod batch;
mod culling;
mod discs;
mod edges;
mod sieve;
mod triangles;

use std::ops::Range;

use fearless_simd::dispatch;

use self::culling::Footprint;
use self::discs::Discs;
use self::edges::Edges;
use self::triangles::Triangles;
use super::body::Body;
use super::buffer::{Band, Buffer};
use super::lines::{self, Nib};
use super::plan::Plan;
use super::surfaces;
use crate::parallel;
use crate::scene::clusters::{BLOCK, Group};

/// Bodies are shared among threads in batches of this many.
const BODIES: usize = 256;
/// The dots of a band that a core can keep in its cache, and the loose faces that are worth visiting for each.
const BAND: usize = 1 << 18;
const FEW: usize = 20_000;
/// With more triangles than this, so much is hidden that equal bands cannot be foretold, and threads take several.
const MANY: usize = 2_000_000;

/// How one body's triangles and edges are reached.
enum Route<'a> {
    Plain,
    /// With a bit for each triangle that is worth drawing.
    Sifted(Vec<u64>),
    /// Through the groups of clusters that are on screen.
    Clustered(Vec<(Footprint, &'a Group)>),
}

/// A route for each body of a plan.
pub(super) struct Shortcuts<'a>(Vec<Route<'a>>);

impl<'a> Shortcuts<'a> {
    pub fn new(plan: &Plan<'a>) -> Self {
        let route = |body: &Body<'a>| {
            if !body.clusters.is_empty() {
                Route::Clustered(
                    dispatch!(plan.simd, _ => culling::on_screen(body.clusters, &body.projector)),
                )
            } else if plan.needs_surfaces() && body.mesh.triangles.len() > BLOCK {
                Route::Sifted(sieve::worthwhile(plan, body))
            } else {
                Route::Plain
            }
        };
        let routes =
            parallel::map(plan.bodies.chunks(BODIES), |bodies| bodies.iter().map(route).collect::<Vec<_>>());
        Self(routes.into_iter().flatten().collect())
    }

    /// A band of rows for each thread, or more in a large picture.
    pub fn bands(&self, plan: &Plan<'_>) -> Vec<Range<usize>> {
        let groups = self.0.iter().flat_map(|route| match route {
            Route::Clustered(groups) => groups.as_slice(),
            _ => &[],
        });
        // Each band goes through all that has no clusters. If that is little, more bands cost nothing.
        let loose = plan.bodies.iter().filter(|body| body.clusters.is_empty()).map(Body::face_count);
        let is_little = loose.sum::<usize>() < FEW;
        let ways = parallel::ways(plan.shot.work());
        let cached = plan.width * plan.height / BAND;
        let count = if is_little && ways > 1 {
            cached.max(if plan.shot.scene.size() > MANY { 3 * ways } else { ways })
        } else {
            ways
        };
        bands::even_bands(groups.map(|(footprint, _)| footprint), plan.height, count)
    }

    /// [`surfaces::fill`] for every body.
    pub fn fill(&self, plan: &Plan<'_>, band: &mut Band<'_>) {
        let quantizer = plan.quantizer;
        band.confine();
        for (index, body) in plan.nearest_first().filter(|(_, body)| body.face_count() > 0) {
            if body.clusters.is_empty() {
                band.claim(culling::reach(body));
            }
            dispatch!(plan.simd, simd => match &self.0[index] {
                Route::Plain => surfaces::fill(body, band, quantizer),
                Route::Sifted(worthwhile) => sieve::fill(body, worthwhile, band, quantizer),
                Route::Clustered(groups) if let Some(splats) = &body.splats => {
                    culling::each_cluster(groups, &body.projector, &mut Discs { body, splats, band });
                }
                Route::Clustered(groups) => {
                    let mut pass = Triangles { simd, body, band, quantizer };
                    culling::each_cluster(groups, &body.projector, &mut pass);
                }
            });
        }
    }

    /// [`lines::every_edge`] for the body at `index`.
    pub fn every_edge(
        &self,
        plan: &Plan<'_>,
        surfaces: &Buffer,
        index: usize,
        joined: bool,
        nib: &mut Nib<'_, '_>,
    ) {
        let body = &plan.bodies[index];
        dispatch!(plan.simd, simd => match &self.0[index] {
            Route::Plain | Route::Sifted(_) => lines::every_edge(body, joined, nib),
            Route::Clustered(groups) => {
                let mut pass = Edges { simd, body, nib, joined, surfaces, quantizer: plan.quantizer };
                culling::each_cluster(groups, &body.projector, &mut pass);
            }
        });
    }
}
