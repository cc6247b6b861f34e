//! Drawing each item's triangles or discs into the visibility buffer, with or without clusters.

use std::ops::Range;

use fearless_simd::{Simd, dispatch};

use super::batch::Batch;
use super::culling::{ClusterPass, ScreenBounds};
use super::fill::{self, centres, first_centre, last_centre};
use super::small_triangles::SmallTriangles;
use crate::mesh::clusters::{BLOCK, Cluster};
use crate::parallel;
use crate::raster::pipeline::Pipeline;
use crate::raster::point_discs::PointDiscs;
use crate::raster::vertex_stage::OUTSIDE_NEAR;
use crate::raster::visibility_buffer::{Band, key, set_bits, surface_id};
use crate::raster::window::WindowVertex;
use crate::raster::{DrawItem, FrameContext};

/// A cluster that is more dots wide than this is large.
const LARGE: i32 = 100;
/// A triangle that spans no more dots than this is small.
const SMALL: i32 = 8;
/// Up to this many triangles are quicker to draw one by one than in SIMD lanes.
const FEW: u32 = 2;

pub(super) fn fill(item: &DrawItem<'_>, band: &mut Band<'_>) {
    for (face, triangle) in (0..).zip(&item.mesh.triangles) {
        draw_triangle(item, face, corners(item, triangle), band);
    }
    fill_discs(item, band);
}

/// Without the depth test the order matters, so each triangle that may cover a dot goes through the plain
/// pipeline in turn.
pub(super) fn fill_in_order(item: &DrawItem<'_>, band: &mut Band<'_>) {
    let scissor = [[0, band.top], [i32::MAX, band.bottom]];
    for (face, triangle) in (0..).zip(&item.mesh.triangles) {
        let placed @ [a, b, c] = corners(item, triangle);
        let [[left, top], [right, bottom]] = centres(placed);
        let may_cover = left <= right && top.max(band.top) <= bottom.min(band.bottom - 1);
        let is_cut = a.outcode | b.outcode | c.outcode != 0 && a.outcode & b.outcode & c.outcode == 0;
        if (may_cover || is_cut) && !item.coloring.is_transparent(face as usize) {
            let corners = triangle.map(|vertex| item.mesh.stored(vertex).into());
            let pipeline = Pipeline { scissor, ..item.pipeline(face as usize) };
            pipeline.draw(&corners, &[item.first_id.face + face], band, &mut ());
        }
    }
    fill_discs(item, band);
}

#[inline(always)]
fn fill_discs(item: &DrawItem<'_>, band: &mut Band<'_>) {
    let Some(discs) = &item.discs else { return };
    let (first, are_dots) = (item.first_id.face, discs.widest_radius(1.0) < fill::SMALLEST);
    for (point, &centre) in (0..).zip(item.vertices) {
        if are_dots {
            fill::fill_dot(band, centre, first + point);
        } else {
            fill::fill_disc(band, discs, centre, point, first + point);
        }
    }
}

/// Draws a transformed triangle. Its corners' outcodes say whether it is accepted, rejected or clipped.
#[inline(always)]
pub(super) fn draw_triangle(item: &DrawItem<'_>, face: u32, corners: [WindowVertex; 3], band: &mut Band<'_>) {
    let [a, b, c] = corners;
    if item.coloring.is_transparent(face as usize) {
        return;
    }
    if a.outcode | b.outcode | c.outcode == 0 {
        // Wholly inside: the divide and the viewport are already done.
        if !(item.vertex_stage.pipeline.culls(corners) && item.is_cullable(face as usize)) {
            fill::fill_triangle(band, corners, item.first_id.face + face, item.quantizer());
        }
    } else if a.outcode & b.outcode & c.outcode == 0 {
        // Not wholly beyond any one plane, so it has to be cut.
        clip_and_draw(item, face, band);
    }
}

/// Draws a triangle that crosses a clipping plane. A small one goes through the whole of the plain pipeline.
/// A large one has so many dots that it pays to fill them with vector code.
#[inline(never)]
fn clip_and_draw(item: &DrawItem<'_>, face: u32, band: &mut Band<'_>) {
    let id = item.first_id.face + face;
    // Taking these as an argument would keep the caller's corners out of registers, and slow every triangle.
    let unclipped = item.corners(face as usize).map(|corner| item.vertex_stage.divide_and_place(corner));
    let [[left, top], [right, bottom]] = centres(unclipped);
    let in_front = unclipped.iter().all(|corner| corner.outcode & OUTSIDE_NEAR == 0);
    if in_front && right - left < SMALL && bottom - top < SMALL {
        let corners = item.mesh.triangles[face as usize].map(|vertex| item.mesh.stored(vertex).into());
        return item.pipeline(face as usize).draw(&corners, &[id], band, &mut ());
    }
    for corners in item.clipped_fan(face as usize) {
        fill::fill_triangle(band, corners, id, item.quantizer());
    }
}

#[inline(always)]
pub(super) fn corners(item: &DrawItem<'_>, &[a, b, c]: &[u32; 3]) -> [WindowVertex; 3] {
    [item.vertices[a as usize], item.vertices[b as usize], item.vertices[c as usize]]
}

/// A bit for each triangle that may cover a dot or need clipping. Finding them once, and without a branch,
/// spares every band from looking at the rest.
pub(super) fn small_triangle_cull(frame: &FrameContext<'_>, item: &DrawItem<'_>) -> Vec<u64> {
    let pieces = parallel::map(item.mesh.triangles.chunks(parallel::GRAIN), |triangles| {
        let mut blocks = vec![0; triangles.len().div_ceil(BLOCK)];
        dispatch!(frame.simd, _ => for (bits, block) in blocks.iter_mut().zip(triangles.chunks(BLOCK)) {
            for (place, triangle) in block.iter().enumerate() {
                let corners @ [a, b, c] = corners(item, triangle);
                let [[left, top], [right, bottom]] = fill::centres(corners);
                let is_cut = a.outcode | b.outcode | c.outcode != 0;
                *bits |= u64::from((left <= right) & (top <= bottom) | is_cut) << place;
            }
        });
        blocks
    });
    pieces.concat()
}

#[inline(always)]
pub(super) fn fill_survivors(item: &DrawItem<'_>, survivors: &[u64], band: &mut Band<'_>) {
    for (block, &bits) in survivors.iter().enumerate() {
        for face in set_bits(bits).map(|place| block * BLOCK + place) {
            draw_triangle(item, face as u32, corners(item, &item.mesh.triangles[face]), band);
        }
    }
}

pub(super) struct TrianglePass<'a, 'b, S> {
    pub simd: S,
    pub item: &'a DrawItem<'a>,
    pub band: &'a mut Band<'b>,
    pub small: &'a mut SmallTriangles,
}

impl<S: Simd> ClusterPass for TrianglePass<'_, '_, S> {
    #[inline(always)]
    fn rows(&self) -> Range<i32> {
        self.band.top..self.band.bottom
    }

    /// It is occluded if every dot centre there already holds something nearer.
    #[inline(always)]
    fn is_occluded(&mut self, &ScreenBounds { min, max, nearest, .. }: &ScreenBounds) -> bool {
        let best = key(self.item.quantizer().apply(nearest), 0);
        fill::is_all_nearer(self.band, min.map(first_centre), max.map(last_centre), best)
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, bounds: &ScreenBounds) {
        // A large cluster's box is mostly empty, so there each triangle marks its own box as dirty.
        let dots @ [[left, _], [right, _]] = bounds.dots(0);
        let piecemeal = bounds.inside && right - left > LARGE;
        if !piecemeal {
            self.band.mark_dirty(dots);
        }
        let is_plain = bounds.inside
            && !piecemeal
            && self.item.quantizer().is_exact()
            && self.item.vertex_stage.pipeline.cull.is_none()
            && !self.item.coloring.has_transparency();
        // Corners with the same next centre, across or down, have no centre between them.
        let gaps = batch.bytes(self.simd, first_centre);
        for (block @ [a, b, c], faces) in cluster.triangles.iter().zip(cluster.faces.chunks(BLOCK)) {
            let all = u64::MAX >> (BLOCK - faces.len());
            let mut wanted = if bounds.is_compact() { gaps.spread_triangles(block) } else { all };
            if is_plain && wanted.count_ones() > FEW {
                let id = |place: usize| self.item.first_id.face + faces[place];
                wanted = self.small.fill(self.simd, self.band, (block, batch), wanted, id);
            }
            for i in set_bits(wanted) {
                if piecemeal && !batch.reaches([a[i], b[i], c[i]], &self.rows()) {
                    continue;
                }
                let corners = [batch.get(a[i]), batch.get(b[i]), batch.get(c[i])];
                if piecemeal {
                    self.band.mark_dirty(centres(corners));
                }
                draw_triangle(self.item, faces[i], corners, self.band);
            }
        }
    }
}

pub(super) struct DiscPass<'a, 'b> {
    pub item: &'a DrawItem<'a>,
    pub discs: &'a PointDiscs<'a>,
    pub band: &'a mut Band<'b>,
}

impl ClusterPass for DiscPass<'_, '_> {
    #[inline(always)]
    fn rows(&self) -> Range<i32> {
        self.band.top..self.band.bottom
    }

    #[inline(always)]
    fn margin(&self, bounds: &ScreenBounds) -> i32 {
        bounds.disc_margin(self.item)
    }

    #[inline(always)]
    fn is_occluded(&mut self, bounds: &ScreenBounds) -> bool {
        let [min, max] = bounds.dots(self.margin(bounds));
        fill::is_all_nearer(self.band, min, max, key(bounds.nearest, 0))
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, bounds: &ScreenBounds) {
        let (margin, first) = (self.margin(bounds), self.item.first_id.face);
        self.band.mark_dirty(bounds.dots(margin));
        if margin == 0 && bounds.inside {
            let key = |depth: f32, point: u32| key(depth, surface_id(first + point, false));
            return batch.scatter(self.band, bounds.dots(0), bounds.nearest, cluster.vertices, key);
        }
        for (local, &point) in cluster.vertices.iter().enumerate() {
            fill::fill_disc(self.band, self.discs, batch.get(local as u8), point, first + point);
        }
    }
}
