//! Quicker ways to the picture that [`pipeline`](super::pipeline) defines: clusters, culling, bands and SIMD.
//!
//! Each only leaves out work that could not have changed a dot, or does the same work for several dots at
//! once.

mod batch;
mod culling;
pub(super) mod edge_pixels;
pub(super) mod edge_samples;
mod edges;
pub(crate) mod fill;
mod outline;
mod small_triangles;
mod surfaces;

use std::ops::Range;

use fearless_simd::dispatch;

use self::culling::ScreenBounds;
use self::edge_samples::{EdgeSamples, SamplePass};
use self::edges::EdgePass;
use self::small_triangles::SmallTriangles;
use self::surfaces::{DiscPass, TrianglePass};
use super::lines::{self, LineRasterizer};
use super::visibility_buffer::{Band, VisibilityBuffer};
use super::window::SUBPIXEL_BITS;
use super::{DrawItem, FrameContext};
use crate::mesh::clusters::{BLOCK, ClusterGroup};
use crate::parallel;

/// Items are shared among threads in batches of this many.
const ITEMS: usize = 256;
/// How many dots of a band a core can keep in its cache, and how many unclustered faces are cheap to visit
/// for every band.
const BAND: usize = 1 << 17;
const FEW: usize = 20_000;
/// With more triangles than this, so much is occluded that the work in a band cannot be predicted, and each
/// thread takes several.
const MANY: usize = 2_000_000;

/// How one item's triangles and edges are visited.
enum Route<'a> {
    Unculled,
    /// With a bit for each triangle that survived the small-triangle cull.
    Culled(Vec<u64>),
    /// Through the groups of clusters that are on screen.
    Clustered(Vec<(ScreenBounds, &'a ClusterGroup)>),
}

/// A route for each item of a frame.
pub(super) struct FastPath<'a>(Vec<Route<'a>>);

impl<'a> FastPath<'a> {
    pub fn new(frame: &FrameContext<'a>) -> Self {
        let route = |item: &DrawItem<'a>| {
            if !item.clusters.is_empty() {
                let groups =
                    dispatch!(frame.simd, _ => culling::on_screen(item.clusters, &item.vertex_stage));
                Route::Clustered(groups)
            } else if frame.needs_surfaces() && item.mesh.triangles.len() > BLOCK {
                Route::Culled(surfaces::small_triangle_cull(frame, item))
            } else {
                Route::Unculled
            }
        };
        let routes =
            parallel::map(frame.items.chunks(ITEMS), |items| items.iter().map(route).collect::<Vec<_>>());
        Self(routes.into_iter().flatten().collect())
    }

    /// A band of rows for each thread, or more in a large picture.
    pub fn bands(&self, frame: &FrameContext<'_>) -> Vec<Range<usize>> {
        let groups = self.0.iter().flat_map(|route| match route {
            Route::Clustered(groups) => groups.as_slice(),
            _ => &[],
        });
        // Each band visits every face that is in no cluster. If those are few, more bands cost nothing.
        let loose = frame.items.iter().filter(|item| item.clusters.is_empty()).map(DrawItem::face_count);
        let is_little = loose.sum::<usize>() < FEW;
        let ways = parallel::ways(frame.input.work());
        let cached = frame.width * frame.height / BAND;
        let least = if frame.input.scene.size() > MANY { 3 * ways } else { ways };
        let count = if is_little && ways > 1 { cached.max(least).next_multiple_of(ways) } else { ways };
        if count == 1 {
            return std::iter::once(0..frame.height).collect();
        }
        even_bands(groups.map(|(bounds, _)| *bounds), frame.height, count)
    }

    /// Draws the surfaces of every item into a band.
    pub fn fill(&self, frame: &FrameContext<'_>, band: &mut Band<'_>) {
        if !frame.input.options.tests_depth {
            return frame.items.iter().for_each(|item| surfaces::fill_in_order(item, band));
        }
        band.reset_dirty();
        let mut small = SmallTriangles::new();
        for (index, item) in frame.nearest_first().filter(|(_, item)| item.face_count() > 0) {
            if item.clusters.is_empty() {
                band.mark_dirty(culling::reach(item));
            }
            dispatch!(frame.simd, simd => match &self.0[index] {
                Route::Unculled => surfaces::fill(item, band),
                Route::Culled(survivors) => surfaces::fill_survivors(item, survivors, band),
                Route::Clustered(groups) if let Some(discs) = &item.discs => {
                    let mut pass = DiscPass { item, discs, band };
                    culling::each_cluster(groups, &item.vertex_stage, frame.simd, &mut pass);
                }
                Route::Clustered(groups) => {
                    let mut pass = TrianglePass { simd, item, band, small: &mut small };
                    culling::each_cluster(groups, &item.vertex_stage, frame.simd, &mut pass);
                }
            });
        }
    }

    /// Draws the triangles of every item at the samples of some pixels.
    pub fn sample(&self, frame: &FrameContext<'_>, samples: &mut EdgeSamples) {
        for (index, item) in frame.nearest_first() {
            dispatch!(frame.simd, simd => match &self.0[index] {
                Route::Clustered(groups) => {
                    let mut pass = SamplePass { simd, item, samples };
                    culling::each_cluster(groups, &item.vertex_stage, frame.simd, &mut pass);
                }
                Route::Unculled | Route::Culled(_) => {
                    for (face, triangle) in (0..).zip(&item.mesh.triangles) {
                        samples.draw(item, face, surfaces::corners(item, triangle));
                    }
                }
            });
        }
    }

    /// [`lines::every_edge`] for the item at `index`.
    pub fn every_edge(
        &self,
        frame: &FrameContext<'_>,
        surfaces: &VisibilityBuffer,
        index: usize,
        joined: bool,
        rasterizer: &mut LineRasterizer<'_, '_>,
    ) {
        let item = &frame.items[index];
        dispatch!(frame.simd, simd => match &self.0[index] {
            Route::Unculled | Route::Culled(_) => lines::every_edge(item, joined, rasterizer),
            Route::Clustered(groups) => {
                let mut pass = EdgePass { simd, item, rasterizer, joined, surfaces };
                culling::each_cluster(groups, &item.vertex_stage, frame.simd, &mut pass);
            }
        });
    }
}

/// Cuts the rows into `count` bands with about as much to draw in each.
fn even_bands(groups: impl Iterator<Item = ScreenBounds>, height: usize, count: usize) -> Vec<Range<usize>> {
    let mut loads = vec![1.0; height];
    for bounds in groups {
        let [top, bottom] =
            [bounds.min[1], bounds.max[1]].map(|y| ((y >> SUBPIXEL_BITS).max(0) as usize).min(height - 1));
        loads[top..=bottom].iter_mut().for_each(|load| *load += 200.0 / (bottom + 1 - top) as f64);
    }
    let total: f64 = loads.iter().sum();
    let (mut bands, mut start, mut sum) = (Vec::new(), 0, 0.0);
    for (row, load) in loads.iter().enumerate() {
        sum += load;
        if sum * count as f64 >= total * (bands.len() + 1) as f64 || row + 1 == height {
            bands.push(start..row + 1);
            start = row + 1;
        }
    }
    bands
}
