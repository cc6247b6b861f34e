//! More samples for the few pixels that an edge crosses: a depth buffer of eight samples each, for those
//! alone.
//!
//! A large triangle looks for such pixels within its outline. For the small ones of a cluster it is the other
//! way round: each pixel looks for its triangles, 64 at a time.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, i32x8};

use super::batch::Batch;
use super::culling::{ClusterPass, ScreenBounds};
use super::edge_pixels::{EdgePixels, Rectangle};
use super::fill::{as_floats, keep_nearer};
use super::outline::{EdgeFunctions, Outline};
use crate::mesh::clusters::{BLOCK, Cluster};
use crate::raster::DrawItem;
use crate::raster::visibility_buffer::{key, set_bits, surface_id};
use crate::raster::window::{DOT, SUBPIXEL_BITS, WindowVertex};

/// Where the samples are, in sixteenths of a pixel from its centre. No two share a row or a column.
pub(in crate::raster) const PATTERN: [[f32; 8]; 2] =
    [[1.0, -1.0, 5.0, -3.0, -5.0, -7.0, 3.0, 7.0], [-3.0, 3.0, 1.0, -5.0, 5.0, -1.0, 7.0, -7.0]];
/// In a cluster, a triangle that is this many pixels wide or high looks for its own pixels.
const LARGE: u8 = 10;

pub(in crate::raster) struct EdgeSamples {
    pub pixels: EdgePixels,
    /// For each pixel in turn, as a [visibility buffer](crate::raster::visibility_buffer) has them.
    pub keys: Vec<[u64; 8]>,
    simd: Level,
}

impl EdgeSamples {
    pub fn new(pixels: EdgePixels, simd: Level) -> Self {
        Self { keys: vec![[0; 8]; pixels.count()], pixels, simd }
    }

    /// Draws a triangle that is inside the view volume. Most are near no listed pixel, and that is found out
    /// first.
    #[inline(always)]
    pub fn fill_triangle(&mut self, corners @ [a, b, c]: [WindowVertex; 3], id: u32) {
        let first = [a.x.min(b.x).min(c.x) >> SUBPIXEL_BITS, a.y.min(b.y).min(c.y) >> SUBPIXEL_BITS];
        let last = [a.x.max(b.x).max(c.x) >> SUBPIXEL_BITS, a.y.max(b.y).max(c.y) >> SUBPIXEL_BITS];
        if let Some(bounds) = self.pixels.clip([first, last])
            && self.pixels.may_be_in(bounds)
        {
            self.sample_triangle(corners, id, bounds);
        }
    }

    #[inline(never)]
    fn sample_triangle(&mut self, corners: [WindowVertex; 3], id: u32, bounds: Rectangle) {
        let Some(edges) = EdgeFunctions::new(corners, bounds[0]) else { return };
        dispatch!(self.simd, simd => {
            // No sample is as much as half a pixel from the centre.
            let outline = Outline::new(&edges, 0.5);
            let triangle = SampledTriangle::new(simd, corners, id);
            let keys = self.keys.as_mut_slice();
            self.pixels.all(simd, bounds, Some(&outline), #[inline(always)] |index, pixel| {
                triangle.sample(pixel, &mut keys[index]);
                true
            });
        });
    }

    /// Draws one of an item's faces, whose `corners` have yet to be clipped.
    #[inline(always)]
    pub(super) fn draw(&mut self, item: &DrawItem<'_>, face: u32, corners @ [a, b, c]: [WindowVertex; 3]) {
        if a.outcode | b.outcode | c.outcode == 0 {
            if !(item.vertex_stage.pipeline.culls(corners) && item.is_cullable(face as usize)) {
                self.fill_triangle(corners, item.first_id.face + face);
            }
        } else if a.outcode & b.outcode & c.outcode == 0 {
            self.clip_and_draw(item, face);
        }
    }

    #[inline(never)]
    fn clip_and_draw(&mut self, item: &DrawItem<'_>, face: u32) {
        item.clipped_fan(face as usize)
            .for_each(|corners| self.fill_triangle(corners, item.first_id.face + face));
    }
}

/// A triangle that is ready to be drawn at the samples of any pixel.
struct SampledTriangle<S: Simd> {
    /// For each corner, clockwise, its x and y in pixels from each sample of the picture's first pixel.
    corners: [[f32x8<S>; 2]; 3],
    /// Nearness at the first corner, its change with the other two's weights, and the most that it can be.
    at_a: f32,
    to_b: f32,
    to_c: f32,
    nearest: u32,
    /// The low half of its keys. It is zero if the triangle has no area.
    low: u32,
}

impl<S: Simd> SampledTriangle<S> {
    #[inline(always)]
    fn new(simd: S, [a, b, c]: [WindowVertex; 3], face: u32) -> Self {
        let area = i64::from(b.x - a.x) * i64::from(c.y - a.y) - i64::from(b.y - a.y) * i64::from(c.x - a.x);
        let (b, c) = std::hint::select_unpredictable(area < 0, (c, b), (b, c));
        let xs = f32x8::from_slice(simd, &PATTERN[0]) / 16.0 + 0.5;
        let ys = f32x8::from_slice(simd, &PATTERN[1]) / 16.0 + 0.5;
        let mut corners = [[xs, ys]; 3];
        for (corner, vertex) in corners.iter_mut().zip([a, b, c]) {
            *corner = [-xs + vertex.x as f32 / DOT as f32, -ys + vertex.y as f32 / DOT as f32];
        }
        let per_area = (DOT * DOT) as f32 / area.abs() as f32;
        let nearest = a.nearness.to_bits().max(b.nearness.to_bits()).max(c.nearness.to_bits());
        Self {
            corners,
            at_a: a.nearness,
            to_b: (b.nearness - a.nearness) * per_area,
            to_c: (c.nearness - a.nearness) * per_area,
            nearest: if area == 0 { 0 } else { nearest },
            low: if area == 0 { 0 } else { !surface_id(face, area < 0) },
        }
    }

    /// Seen from a sample, a corner's weight is the cross product of the other two. Triangles that share a
    /// side work out the same product, so rounding leaves no gap between them.
    #[inline(always)]
    fn sample(&self, [x, y]: [f32; 2], keys: &mut [u64; 8]) {
        let [a, b, c] = self.corners;
        let (ax, bx, cx) = (a[0] - x, b[0] - x, c[0] - x);
        let (ay, by, cy) = (a[1] - y, b[1] - y, c[1] - y);
        let (u, v, w) = (bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx);
        let inside = u.min(v).min(w).simd_ge(0.0).to_vector();
        let nearness = v.mul_add(self.to_b, w.mul_add(self.to_c, self.at_a)).bitcast::<i32x8<S>>();
        keep_nearer(keys, nearness.min(self.nearest as i32).max(0) & inside, inside & self.low as i32);
    }
}

pub(super) struct SamplePass<'a, S> {
    pub simd: S,
    pub item: &'a DrawItem<'a>,
    pub samples: &'a mut EdgeSamples,
}

impl<S: Simd> ClusterPass for SamplePass<'_, S> {
    #[inline(always)]
    fn rows(&self) -> Range<i32> {
        self.samples.pixels.rows.start as i32..self.samples.pixels.rows.end as i32
    }

    /// It is occluded if every sample there, of which there may be none, already holds something nearer.
    #[inline(always)]
    fn is_occluded(&mut self, bounds: &ScreenBounds) -> bool {
        let EdgeSamples { pixels, keys, .. } = &*self.samples;
        let Some(dots) = pixels.clip(bounds.dots(0)) else { return true };
        let (simd, best) = (self.simd, f64::from_bits(key(bounds.nearest, 0)));
        pixels.all(
            simd,
            dots,
            None,
            #[inline(always)]
            |index, _| as_floats(simd, &keys[index]).simd_gt(best).all_true(),
        )
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, bounds: &ScreenBounds) {
        let (simd, first) = (self.simd, self.item.first_id.face);
        let Some(in_band) = self.samples.pixels.clip(bounds.dots(0)) else { return };
        let is_plain = bounds.is_compact() && self.item.vertex_stage.pipeline.cull.is_none();
        let places = batch.bytes(simd, |position| position >> SUBPIXEL_BITS);
        for (block @ [a, b, c], faces) in cluster.triangles.iter().zip(cluster.faces.chunks(BLOCK)) {
            let corners = |i: usize| [batch.get(a[i]), batch.get(b[i]), batch.get(c[i])];
            let all = u64::MAX >> (BLOCK - faces.len());
            let [columns, rows] = places.extents(block, bounds.dots(0)[0]);
            let small =
                if is_plain { all & columns.shorter_than(LARGE) & rows.shorter_than(LARGE) } else { 0 };
            if small != 0 {
                let EdgeSamples { pixels, keys, .. } = &mut *self.samples;
                pixels.all(
                    simd,
                    in_band,
                    None,
                    #[inline(always)]
                    |index, pixel @ [x, y]| {
                        let keys = &mut keys[index];
                        for i in set_bits(small & columns.containing(x as i32) & rows.containing(y as i32)) {
                            SampledTriangle::new(simd, corners(i), first + faces[i]).sample(pixel, keys);
                        }
                        true
                    },
                );
            }
            for i in set_bits(all & !small) {
                if !bounds.inside || batch.reaches([a[i], b[i], c[i]], &self.rows()) {
                    self.samples.draw(self.item, faces[i], corners(i));
                }
            }
        }
    }
}
