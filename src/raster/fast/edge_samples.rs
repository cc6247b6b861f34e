//! More samples for the few pixels that an edge crosses: a depth buffer of eight samples each, for those
//! alone.
//!
//! A triangle by itself looks for such pixels within its bounds. In a cluster it is the other way round: each
//! pixel looks for its triangles, 64 at a time.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, f64x4, i32x8, u32x8};

use super::batch::Batch;
use super::culling::{ClusterPass, ScreenBounds};
use super::fill::keep_nearer;
use crate::mesh::clusters::{BLOCK, Cluster};
use crate::raster::DrawItem;
use crate::raster::visibility_buffer::{key, set_bits, surface_id};
use crate::raster::window::{DOT, SUBPIXEL_BITS, WindowVertex};

/// Where the samples are, in sixteenths of a pixel from its centre. No two share a row or a column.
pub(in crate::raster) const PATTERN: [[f32; 8]; 2] =
    [[1.0, -1.0, 5.0, -3.0, -5.0, -7.0, 3.0, 7.0], [-3.0, 3.0, 1.0, -5.0, 5.0, -1.0, 7.0, -7.0]];
/// From this width in pixels, it pays to find the ends of a triangle in each row.
const WIDE: i32 = 24;

/// Some pixels of a band of rows.
pub(in crate::raster) struct EdgeSamples {
    pub rows: Range<usize>,
    /// A bit for each pixel, the count of words in a row, and how many bits are set before each word.
    marks: Vec<u64>,
    words: usize,
    before: Vec<u32>,
    /// For each marked pixel in turn, as a [visibility buffer](crate::raster::visibility_buffer) has them.
    pub keys: Vec<[u64; 8]>,
    simd: Level,
}

impl EdgeSamples {
    pub fn new(rows: Range<usize>, marks: Vec<u64>, simd: Level) -> Self {
        let (mut before, mut count) = (Vec::with_capacity(marks.len()), 0);
        for word in &marks {
            before.push(count);
            count += word.count_ones();
        }
        Self {
            words: marks.len() / rows.len(),
            rows,
            marks,
            before,
            keys: vec![[0; 8]; count as usize],
            simd,
        }
    }

    /// Visits the column and the keys of each marked pixel of a row, between two columns.
    #[inline(always)]
    fn each(&mut self, y: i32, [left, right]: [i32; 2], mut visit: impl FnMut(i32, &mut [u64; 8])) {
        let row = (y as usize - self.rows.start) * self.words;
        let [left, right] = [left.max(0), right.min(64 * self.words as i32 - 1)];
        for word in left >> 6..(right >> 6) + 1 {
            let (marks, first) = (self.marks[row + word as usize], 64 * word);
            let from = u64::MAX << (left - first).max(0);
            let wanted = marks & from & u64::MAX >> (first + 63 - right).max(0);
            if wanted != 0 {
                let start = (self.before[row + word as usize] + (marks & !from).count_ones()) as usize;
                for (index, bit) in (start..).zip(set_bits(wanted)) {
                    visit(first + bit as i32, &mut self.keys[index]);
                }
            }
        }
    }

    /// The marked pixels, in the order of their keys.
    pub fn pixels(&self) -> Vec<[usize; 2]> {
        let mut pixels = Vec::with_capacity(self.keys.len());
        for (y, row) in self.rows.clone().zip(self.marks.chunks(self.words)) {
            for (first, &marks) in (0..).step_by(64).zip(row) {
                set_bits(marks).for_each(|bit| pixels.push([first + bit, y]));
            }
        }
        pixels
    }

    #[inline(always)]
    fn rows_between(&self, top: i32, bottom: i32) -> Range<i32> {
        top.max(self.rows.start as i32)..(bottom + 1).min(self.rows.end as i32)
    }

    /// Draws a triangle that is inside the view volume. Most touch no marked pixel, and that is found out
    /// first.
    #[inline(always)]
    pub fn fill_triangle(&mut self, corners @ [a, b, c]: [WindowVertex; 3], id: u32) {
        let [left, right] = [a.x.min(b.x).min(c.x), a.x.max(b.x).max(c.x)].map(|x| x >> SUBPIXEL_BITS);
        let rows =
            self.rows_between(a.y.min(b.y).min(c.y) >> SUBPIXEL_BITS, a.y.max(b.y).max(c.y) >> SUBPIXEL_BITS);
        let any_marked = |word: usize, bits: u64| {
            let marks = |y: i32| self.marks[(y as usize - self.rows.start) * self.words + word];
            rows.clone().fold(0, |any, y| any | marks(y)) & bits != 0
        };
        let (first, last) = (left as usize / 64, right as usize / 64);
        let (from_left, to_right) = (u64::MAX << (left & 63), u64::MAX >> (63 - (right & 63)));
        let may_touch = match last - first {
            0 => any_marked(first, from_left & to_right),
            1 => any_marked(first, from_left) || any_marked(last, to_right),
            _ => true,
        };
        if may_touch {
            self.sample_triangle(corners, id, [left, right], rows);
        }
    }

    #[inline(never)]
    fn sample_triangle(
        &mut self,
        corners: [WindowVertex; 3],
        id: u32,
        [left, right]: [i32; 2],
        rows: Range<i32>,
    ) {
        dispatch!(self.simd, simd => {
            let mut outline = Outline::new(simd, [left, right]);
            if right - left >= WIDE {
                outline.add_sides(corners, rows.start);
            }
            let triangle = SampledTriangle::new(simd, corners, id);
            for y in rows {
                self.each(y, outline.next_row(), #[inline(always)] |x, keys| triangle.sample([x, y], keys));
            }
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
    /// For each corner, its x and y in subpixels from each sample of the picture's first pixel.
    corners: [[f32x8<S>; 2]; 3],
    /// Nearness at the first corner, and its change from there to the other two.
    at_a: f32,
    to_b: f32,
    to_c: f32,
    /// Its [`surface_id`], if it winds clockwise.
    id: u32,
}

impl<S: Simd> SampledTriangle<S> {
    #[inline(always)]
    fn new(simd: S, vertices @ [a, b, c]: [WindowVertex; 3], face: u32) -> Self {
        let xs = i32x8::from_fn(simd, |sample| PATTERN[0][sample] as i32 * (DOT / 16) + DOT / 2);
        let ys = i32x8::from_fn(simd, |sample| PATTERN[1][sample] as i32 * (DOT / 16) + DOT / 2);
        let mut corners = [[f32x8::splat(simd, 0.0); 2]; 3];
        for (corner, vertex) in corners.iter_mut().zip(vertices) {
            *corner = [(-xs + vertex.x).to_float(), (-ys + vertex.y).to_float()];
        }
        let (to_b, to_c) = (b.nearness - a.nearness, c.nearness - a.nearness);
        Self { corners, at_a: a.nearness, to_b, to_c, id: surface_id(face, false) }
    }

    /// Seen from a sample, a corner's weight is the cross product of the other two. Triangles that share a
    /// side work out the same product, so rounding leaves no gap between them.
    #[inline(always)]
    fn sample(&self, [x, y]: [i32; 2], keys: &mut [u64; 8]) {
        let ([a, b, c], x, y) = (self.corners, (x * DOT) as f32, (y * DOT) as f32);
        let (ax, bx, cx) = (a[0] - x, b[0] - x, c[0] - x);
        let (ay, by, cy) = (a[1] - y, b[1] - y, c[1] - y);
        let (u, v, w) = (bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx);
        // All three have one sign. If they are all zero, the triangle has no area.
        let is_inside = u.min(v).min(w).simd_ge(0.0) ^ u.max(v).max(w).simd_le(0.0);
        let (inside, area) = (is_inside.to_vector(), u + v + w);
        let nearness = (v * self.to_b + w * self.to_c) / area + self.at_a;
        let is_ccw = area.bitcast::<u32x8<S>>() >> 31;
        let ids: i32x8<S> = (is_ccw ^ !self.id).bitcast();
        keep_nearer(keys, nearness.bitcast::<i32x8<S>>().max(0) & inside, ids & inside);
    }
}

/// The bounds on the columns that a triangle may reach in a row, and how they move from row to row. The left
/// bounds come first. Each side of the triangle has a lane, and the last is for its bounding box.
struct Outline<S: Simd> {
    bounds: [f64x4<S>; 2],
    steps: [f64x4<S>; 2],
}

impl<S: Simd> Outline<S> {
    #[inline(always)]
    fn new(simd: S, [left, right]: [i32; 2]) -> Self {
        let bounds = [f64x4::splat(simd, left.into()), f64x4::splat(simd, right.into())];
        Self { bounds, steps: [f64x4::splat(simd, 0.0); 2] }
    }

    /// Narrows it to a triangle, from row `y` on.
    #[inline(always)]
    fn add_sides(&mut self, [a, b, c]: [WindowVertex; 3], y: i32) {
        // An edge function at the centre of the first pixel of the picture, and its steps. All are exact in
        // `f64`.
        let side = |from: WindowVertex, to: WindowVertex| {
            let [dx, dy, x, y] =
                [to.x - from.x, to.y - from.y, DOT / 2 - from.x, DOT / 2 - from.y].map(f64::from);
            [dx * y - dy * x, -dy * f64::from(DOT), dx * f64::from(DOT)]
        };
        let sides = [side(b, c), side(c, a), side(a, b)];
        let turn = (sides[0][0] + sides[1][0] + sides[2][0]).signum();
        for (lane, side) in sides.into_iter().enumerate().filter(|(_, side)| side[1] != 0.0) {
            let [start, across, down] = side.map(|term| term * turn);
            // The most that the function is anywhere in the row's first pixel.
            let most = start + down * f64::from(y) + (across.abs() + down.abs()) / 2.0;
            self.bounds[usize::from(across < 0.0)][lane] = -most / across;
            self.steps[usize::from(across < 0.0)][lane] = -down / across;
        }
    }

    /// The first and last columns of a row. It then moves on to the next.
    #[inline(always)]
    fn next_row(&mut self) -> [i32; 2] {
        let [lefts, rights] = self.bounds;
        self.bounds = [lefts + self.steps[0], rights + self.steps[1]];
        [lefts.reduce_max().ceil() as i32, rights.reduce_min().floor() as i32]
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
        self.samples.rows_between(0, i32::MAX - 1)
    }

    /// It is occluded if every sample there, of which there may be none, already holds something nearer.
    #[inline(always)]
    fn is_occluded(&mut self, bounds: &ScreenBounds) -> bool {
        let ([[left, top], [right, bottom]], best) = (bounds.dots(0), key(bounds.nearest, 0));
        self.samples.rows_between(top, bottom).all(|y| {
            let mut least = u64::MAX;
            self.samples.each(
                y,
                [left, right],
                #[inline(always)]
                |_, keys| least = keys.iter().copied().fold(least, u64::min),
            );
            least > best
        })
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, bounds: &ScreenBounds) {
        let (simd, [[left, top], [right, bottom]]) = (self.simd, bounds.dots(0));
        let is_plain = bounds.is_compact() && self.item.vertex_stage.pipeline.cull.is_none();
        let (pixels, first) =
            (batch.bytes(simd, |position| position >> SUBPIXEL_BITS), self.item.first_id.face);
        for (block @ [a, b, c], faces) in cluster.triangles.iter().zip(cluster.faces.chunks(BLOCK)) {
            let corners = |i: usize| [batch.get(a[i]), batch.get(b[i]), batch.get(c[i])];
            let all = u64::MAX >> (BLOCK - faces.len());
            let [columns, rows] = pixels.extents(block, [left, top]);
            let narrow = if is_plain { all & columns.shorter_than(WIDE as u8) } else { 0 };
            for y in self.samples.rows_between(top, bottom) {
                let in_row = narrow & rows.containing(y);
                if in_row == 0 {
                    continue;
                }
                self.samples.each(
                    y,
                    [left, right],
                    #[inline(always)]
                    |x, keys| {
                        for i in set_bits(in_row & columns.containing(x)) {
                            SampledTriangle::new(simd, corners(i), first + faces[i]).sample([x, y], keys);
                        }
                    },
                );
            }
            for i in set_bits(all & !narrow) {
                if !bounds.inside || batch.reaches([a[i], b[i], c[i]], &self.rows()) {
                    self.samples.draw(self.item, faces[i], corners(i));
                }
            }
        }
    }
}
