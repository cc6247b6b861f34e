//! Frustum culling and occlusion culling of clusters, by their bounding boxes.

use std::ops::Range;

use fearless_simd::Level;

use super::batch::Batch;
use super::fill;
use crate::mesh::Bounds;
use crate::mesh::clusters::{Boxes, Cluster, ClusterGroup, LANES};
use crate::raster::item::DrawItem;
use crate::raster::vertex_stage::{OUTSIDE_NEAR, VertexStage};
use crate::raster::window::{DOT, SUBPIXEL_BITS};

/// With more groups than this, a mesh does not stay in the processor's cache, and clusters are prefetched so
/// many ahead.
const CACHED: usize = 200;
const AHEAD: usize = 2;

/// A rectangle of the window, in subpixels, that holds the image of a box.
#[derive(Clone, Copy, Debug)]
pub(super) struct ScreenBounds {
    pub min: [i32; 2],
    pub max: [i32; 2],
    /// Nothing in the box is nearer than this.
    pub nearest: f32,
    /// Whether the box is wholly inside the view volume.
    pub inside: bool,
}

impl ScreenBounds {
    #[inline(always)]
    fn touches(&self, pass: &impl ClusterPass) -> bool {
        let [[_, top], [_, bottom]] = self.dots(pass.margin(self));
        top < pass.rows().end && bottom >= pass.rows().start
    }

    /// The first and the last dot that it reaches, when it is grown by a `margin`.
    #[inline(always)]
    pub fn dots(&self, margin: i32) -> [[i32; 2]; 2] {
        let Self { min: [left, top], max: [right, bottom], .. } = *self;
        let dot = |place: i32| place >> SUBPIXEL_BITS;
        [[dot(left - margin), dot(top - margin)], [dot(right + margin), dot(bottom + margin)]]
    }

    /// How far an item's discs may reach beyond it, in subpixels.
    #[inline(always)]
    pub fn disc_margin(&self, item: &DrawItem<'_>) -> i32 {
        let radius = item.discs.as_ref().map_or(0.0, |discs| discs.widest_radius(self.nearest));
        if radius < fill::SMALLEST { 0 } else { (radius * DOT as f32) as i32 + 1 }
    }

    /// Whether it is inside, and so small that the low byte of a column or row tells them all apart.
    #[inline(always)]
    pub fn is_compact(&self) -> bool {
        self.inside && (self.max[0] - self.min[0]).max(self.max[1] - self.min[1]) < 250 << SUBPIXEL_BITS
    }
}

/// The [`ScreenBounds`] of several boxes, one in each SIMD lane.
struct ScreenBoundsLanes {
    min: [[i32; LANES]; 2],
    max: [[i32; LANES]; 2],
    nearest: [u32; LANES],
    /// The union of the corners' outcodes, and their intersection.
    any: [u32; LANES],
    all: [u32; LANES],
}

impl ScreenBoundsLanes {
    /// The boxes may be known to be `inside` the view volume. The batch is only scratch space.
    #[inline(always)]
    fn new(Boxes(ends): &Boxes, vertex_stage: &VertexStage, inside: bool, batch: &mut Batch) -> Self {
        let mut corners = [[[0.0; LANES]; 8]; 3];
        for (axis, corners) in corners.iter_mut().enumerate() {
            for (corner, lanes) in corners.iter_mut().enumerate() {
                *lanes = ends[corner >> axis & 1][axis];
            }
        }
        let [xs, ys, zs] = &corners;
        batch.project(vertex_stage, [xs.as_flattened(), ys.as_flattened(), zs.as_flattened()], inside);
        let (min, max) = ([[i32::MAX; LANES]; 2], [[0; LANES]; 2]);
        let mut found = Self { min, max, nearest: [0; LANES], any: [0; LANES], all: [!0; LANES] };
        for lane in 0..LANES {
            for corner in 0..8 {
                let vertex = batch.get((corner * LANES + lane) as u8);
                for (axis, place) in [vertex.x, vertex.y].into_iter().enumerate() {
                    found.min[axis][lane] = found.min[axis][lane].min(place);
                    found.max[axis][lane] = found.max[axis][lane].max(place);
                }
                found.nearest[lane] = found.nearest[lane].max(vertex.nearness.to_bits());
                found.any[lane] |= vertex.outcode;
                found.all[lane] &= vertex.outcode;
            }
        }
        found
    }

    /// `None` if the box is wholly outside one plane. The margins allow for rounding.
    #[inline(always)]
    fn get(&self, lane: usize) -> Option<ScreenBounds> {
        (self.all[lane] == 0).then_some(match self.any[lane] & OUTSIDE_NEAR {
            0 => ScreenBounds {
                min: [self.min[0][lane] - 1, self.min[1][lane] - 1],
                max: [self.max[0][lane] + 1, self.max[1][lane] + 1],
                nearest: f32::from_bits(self.nearest[lane] + 8),
                inside: self.any[lane] == 0,
            },
            _ => ScreenBounds { min: [0; 2], max: [1 << 30; 2], nearest: 1.0, inside: false },
        })
    }
}

/// The groups that are on screen, from front to back, so that what is in front can occlude the rest.
#[inline(always)]
pub(super) fn on_screen<'a>(
    groups: &'a [ClusterGroup],
    vertex_stage: &VertexStage,
) -> Vec<(ScreenBounds, &'a ClusterGroup)> {
    let mut batch = Batch::EMPTY;
    let mut boxes = Boxes::default();
    let mut found = Vec::with_capacity(groups.len());
    for groups in groups.chunks(LANES) {
        groups.iter().enumerate().for_each(|(lane, group)| boxes.set(lane, group.bounds));
        let all_bounds = ScreenBoundsLanes::new(&boxes, vertex_stage, false, &mut batch);
        found.extend(groups.iter().zip(0..).filter_map(|(group, lane)| Some((all_bounds.get(lane)?, group))));
    }
    found.sort_unstable_by_key(|(bounds, _)| !bounds.nearest.to_bits());
    found
}

/// Something that draws clusters into a band.
pub(super) trait ClusterPass {
    fn rows(&self) -> Range<i32>;
    /// How far beyond a cluster's bounds it may draw.
    #[inline(always)]
    fn margin(&self, _: &ScreenBounds) -> i32 {
        0
    }
    /// Whether nothing within some bounds could change a dot.
    fn is_occluded(&mut self, bounds: &ScreenBounds) -> bool;
    /// The batch has the cluster's vertices in the window.
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, bounds: &ScreenBounds);
}

/// Draws the clusters that touch the band and are not occluded.
#[inline(always)]
pub(super) fn each_cluster(
    groups: &[(ScreenBounds, &ClusterGroup)],
    vertex_stage: &VertexStage,
    simd: Level,
    pass: &mut impl ClusterPass,
) {
    let mut batch = Batch::EMPTY;
    let mut wanted = Vec::new();
    let is_large = groups.len() > CACHED;
    for (turn, (whole, group)) in groups.iter().enumerate() {
        if !whole.touches(pass) || pass.is_occluded(whole) {
            continue;
        }
        wanted.clear();
        for (first, boxes) in (0..).step_by(LANES).zip(&group.boxes) {
            let all_bounds = ScreenBoundsLanes::new(boxes, vertex_stage, whole.inside, &mut batch);
            for lane in 0..LANES.min(group.len() - first) {
                if let Some(bounds) = all_bounds.get(lane)
                    && bounds.touches(pass)
                    && !pass.is_occluded(&bounds)
                {
                    wanted.push((first + lane, bounds));
                }
            }
        }
        wanted.sort_unstable_by_key(|(_, bounds)| !bounds.nearest.to_bits());
        if is_large {
            wanted.iter().take(AHEAD).for_each(|&(index, _)| group.prefetch_cluster(simd, index));
            let next = groups[turn + 1..].iter().take(16).find(|(bounds, _)| bounds.touches(pass));
            if let Some((_, group)) = next {
                group.prefetch(simd);
            }
        }
        for (turn, (index, bounds)) in wanted.iter().enumerate() {
            if is_large && let Some(&(later, _)) = wanted.get(turn + AHEAD) {
                group.prefetch_cluster(simd, later);
            }
            // The clusters that have been drawn since the first test may have occluded it.
            if turn == 0 || !pass.is_occluded(bounds) {
                let cluster = group.cluster(*index);
                batch.project(vertex_stage, cluster.columns, bounds.inside);
                pass.draw(cluster, &batch, bounds);
            }
        }
    }
}

/// The first and the last dot that an item with no clusters can fill.
pub(super) fn reach(item: &DrawItem<'_>) -> [[i32; 2]; 2] {
    let mut boxes = Boxes::default();
    let (mesh, mut batch) = (item.mesh, Batch::EMPTY);
    boxes.set(0, Bounds::of(mesh.extremes.map(|vertex| mesh.stored(vertex as u32))));
    let bounds = ScreenBoundsLanes::new(&boxes, &item.vertex_stage, false, &mut batch).get(0);
    bounds.map_or([[0; 2], [-1; 2]], |bounds| bounds.dots(bounds.disc_margin(item)))
}
