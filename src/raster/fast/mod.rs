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

use self::batch::Batch;
use self::culling::Footprint;
use self::discs::Discs;
use self::edges::Edges;
use self::triangles::Triangles;
use super::body::Body;
use super::buffer::Band;
use super::lines::{self, Nib};
use super::plan::Plan;
use super::surfaces;
use crate::parallel;
use crate::scene::clusters::{BLOCK, Group};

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
                Route::Clustered(culling::on_screen(body.clusters, &body.projector))
            } else if plan.needs_surfaces() && body.mesh.triangles.len() > BLOCK {
                Route::Sifted(sieve::worthwhile(plan, body))
            } else {
                Route::Plain
            }
        };
        Self(plan.bodies.iter().map(route).collect())
    }

    /// A band of rows for each thread.
    pub fn bands(&self, plan: &Plan<'_>) -> Vec<Range<usize>> {
        let groups = self.0.iter().flat_map(|route| match route {
            Route::Clustered(groups) => groups.as_slice(),
            _ => &[],
        });
        bands::even_bands(
            groups.map(|(footprint, _)| footprint),
            plan.height,
            parallel::ways(plan.shot.work()),
        )
    }

    /// [`surfaces::fill`] for every body.
    pub fn fill(&self, plan: &Plan<'_>, band: &mut Band<'_>) {
        let quantizer = plan.quantizer;
        for (body, route) in plan.bodies.iter().zip(&self.0).filter(|(body, _)| body.face_count() > 0) {
            dispatch!(plan.simd, simd => match route {
                Route::Plain => surfaces::fill(body, band, quantizer),
                Route::Sifted(worthwhile) => sieve::fill(body, worthwhile, band, quantizer),
                Route::Clustered(groups) if let Some(splats) = &body.splats => {
                    culling::each_cluster(groups, &body.projector, &mut Discs { body, splats, band, batch: Batch::EMPTY });
                }
                Route::Clustered(groups) => {
                    let mut pass = Triangles { simd, body, band, quantizer, batch: Batch::EMPTY };
                    culling::each_cluster(groups, &body.projector, &mut pass);
                }
            });
        }
    }

    /// [`lines::every_edge`] for the body at `index`.
    pub fn every_edge(&self, plan: &Plan<'_>, index: usize, joined: bool, nib: &mut Nib<'_, '_>) {
        let body = &plan.bodies[index];
        dispatch!(plan.simd, simd => match &self.0[index] {
            Route::Plain | Route::Sifted(_) => lines::every_edge(body, joined, nib),
            Route::Clustered(groups) => {
                let mut pass = Edges { simd, body, nib, joined, batch: Batch::EMPTY };
                culling::each_cluster(groups, &body.projector, &mut pass);
            }
        });
    }
}
