//! More samples for the few pixels that an edge crosses: a depth buffer of eight samples each, for those
//! alone.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, i32x8};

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
const WIDE: i32 = 48;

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
    pub fn pixels(&self) -> impl Iterator<Item = [usize; 2]> {
        let of_word = |(word, &marks): (usize, &u64)| {
            let [first, y] = [64 * (word % self.words), self.rows.start + word / self.words];
            set_bits(marks).map(move |bit| [first + bit, y])
        };
        self.marks.iter().enumerate().flat_map(of_word)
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
        [a, b, c]: [WindowVertex; 3],
        id: u32,
        [left, right]: [i32; 2],
        rows: Range<i32>,
    ) {
        // An edge function at the centre of the first pixel of the picture, and its steps. All are exact in
        // `f64`.
        let side = |from: WindowVertex, to: WindowVertex| {
            let [dx, dy, x, y] =
                [to.x - from.x, to.y - from.y, DOT / 2 - from.x, DOT / 2 - from.y].map(f64::from);
            [dx * y - dy * x, -dy * f64::from(DOT), dx * f64::from(DOT)]
        };
        let mut sides = [side(b, c), side(c, a), side(a, b)];
        let area = sides[0][0] + sides[1][0] + sides[2][0];
        if area == 0.0 {
            return;
        }
        sides.as_flattened_mut().iter_mut().for_each(|term| *term *= area.signum());
        let [to_b, to_c] = [b, c].map(|corner| (corner.nearness - a.nearness) / area.abs() as f32);
        let id = !surface_id(id, area < 0.0);
        dispatch!(self.simd, simd => {
            let [xs, ys] = [f32x8::from_slice(simd, &PATTERN[0]) / 16.0, f32x8::from_slice(simd, &PATTERN[1]) / 16.0];
            let mut offsets = [xs; 3];
            for (offsets, [_, across, down]) in offsets.iter_mut().zip(sides) {
                *offsets = xs * across as f32 + ys * down as f32;
            }
            let mut outline = (right - left >= WIDE).then(|| Outline::new(sides, rows.start));
            for y in rows {
                let starts = [0, 1, 2].map(|side| sides[side][0] + sides[side][2] * f64::from(y));
                let columns = match &mut outline {
                    Some(outline) => outline.next_row([left, right]),
                    None => [left, right],
                };
                self.each(y, columns, #[inline(always)] |x, stored| {
                    let at = |side: usize| (starts[side] + sides[side][1] * f64::from(x)) as f32;
                    let [u, v, w] = [offsets[0] + at(0), offsets[1] + at(1), offsets[2] + at(2)];
                    let inside: i32x8<_> = u.min(v).min(w).simd_ge(0.0).to_vector();
                    let nearness = (v * to_b + w * to_c + a.nearness).max(0.0);
                    keep_nearer(stored, nearness.bitcast::<i32x8<_>>() & inside, inside & id as i32);
                });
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

/// Where each side of a triangle bounds the pixels of a row that it may reach, and how that moves from row to
/// row. The left bounds come first. A side that gives no bound there has an infinite one.
struct Outline([[[f64; 2]; 3]; 2]);

impl Outline {
    #[inline(always)]
    fn new(sides: [[f64; 3]; 3], y: i32) -> Self {
        let mut bounds = [[[f64::NEG_INFINITY, 0.0]; 3], [[f64::INFINITY, 0.0]; 3]];
        for (side, [start, across, down]) in sides.into_iter().enumerate().filter(|(_, side)| side[1] != 0.0)
        {
            let (most, per_across) =
                (start + down * f64::from(y) + (across.abs() + down.abs()) / 2.0, -1.0 / across);
            bounds[usize::from(across < 0.0)][side] = [most * per_across, down * per_across];
        }
        Self(bounds)
    }

    /// Narrows some columns to those of the row, and moves on to the next.
    #[inline(always)]
    fn next_row(&mut self, columns: [i32; 2]) -> [i32; 2] {
        let [mut left, mut right] = columns.map(f64::from);
        for side in 0..3 {
            let [from, to] = [self.0[0][side][0], self.0[1][side][0]];
            left = if from > left { from } else { left };
            right = if to < right { to } else { right };
        }
        self.0.as_flattened_mut().iter_mut().for_each(|[at, step]| *at += *step);
        [left.ceil() as i32, right.floor() as i32]
    }
}

pub(super) struct SamplePass<'a> {
    pub item: &'a DrawItem<'a>,
    pub samples: &'a mut EdgeSamples,
}

impl ClusterPass for SamplePass<'_> {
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
    fn draw(&mut self, cluster: Cluster<'_>, batch: &Batch, _: &ScreenBounds) {
        for ([a, b, c], faces) in cluster.triangles.iter().zip(cluster.faces.chunks(BLOCK)) {
            for (index, &face) in faces.iter().enumerate() {
                self.samples.draw(
                    self.item,
                    face,
                    [batch.get(a[index]), batch.get(b[index]), batch.get(c[index])],
                );
            }
        }
    }
}
