//! A visibility buffer: a depth buffer that also says which primitive is at each dot.
//!
//! Each dot holds one `u64` *key*, with nearness in the high half and an id in the low half. The depth test
//! is then just `max`, which gives the same answer in any order. That is why clusters can be sorted or
//! skipped, and bands of rows drawn by any number of threads, without changing a single dot.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::pipeline::{DepthBuffer, Fragment};
use crate::parallel;

/// Packs a nearness and an id. Nearness is never negative, so its bits sort as it does. The id is inverted so
/// that a tie goes to the lower, as it goes to the first drawn under GL_LESS, and so that no key is zero.
#[inline(always)]
pub(super) fn key(nearness: f32, id: u32) -> u64 {
    u64::from(nearness.to_bits()) << 32 | u64::from(!id)
}

/// Set in the key of a line that is not hidden, so that it beats any that is.
pub(super) const VISIBLE: u64 = 1 << 63;

/// Set in the id of a line fragment that was found in the depth buffer, and so is not a vertex itself.
pub(super) const TRACED: u32 = 1 << 31;

#[inline(always)]
pub(super) fn nearness(key: u64) -> f32 {
    f32::from_bits(((key & !VISIBLE) >> 32) as u32)
}

#[inline(always)]
pub(super) fn id_of(key: u64) -> u32 {
    !(key as u32)
}

/// The id that a surface's key holds: the face's own, above one bit for the way that it winds.
#[inline(always)]
pub(super) fn surface_id(face: u32, is_ccw: bool) -> u32 {
    face << 1 | u32::from(is_ccw)
}

/// The id of the face in a surface's key.
#[inline(always)]
pub(super) fn face_of(key: u64) -> u32 {
    id_of(key) >> 1
}

#[inline(always)]
pub(super) fn is_ccw(key: u64) -> bool {
    id_of(key) & 1 == 1
}

/// The fragment that a surface's key stands for.
pub(super) fn fragment_of(key: u64, dot: [i32; 2]) -> Option<Fragment> {
    let fragment = Fragment { dot, nearness: nearness(key), id: face_of(key), is_ccw: is_ccw(key) };
    (key != 0).then_some(fragment)
}

/// The keys in a line of the cache. Each row is padded to a whole number of them.
pub(super) const CACHE_LINE: usize = 8;
/// The rows that share one [dirty](Band::mark_dirty) range of columns.
const STRIP: usize = 16;

#[derive(Debug, Default)]
pub(super) struct VisibilityBuffer {
    pub width: usize,
    pub height: usize,
    /// Zero where there is nothing. The first row begins at `lead`, and each is a `stride` after the last.
    keys: Vec<u64>,
    lead: usize,
    stride: usize,
    /// For each row, the columns beyond which it has nothing. Clearing and reading skip the rest.
    spans: Vec<Range<usize>>,
}

impl VisibilityBuffer {
    /// Clears the buffer and has `draw` fill each band of `rows`.
    pub fn draw(&mut self, width: usize, rows: &[Range<usize>], draw: impl Fn(&mut Band<'_>) + Sync + Send) {
        let height = rows.last().map_or(0, |last| last.end);
        if [width, height] != [self.width, self.height] {
            // Rows start on a line of the cache. An odd number of lines apart, they do not compete for one
            // set.
            self.stride = width.next_multiple_of(CACHE_LINE) | CACHE_LINE;
            self.keys.resize(self.stride * height + CACHE_LINE, 0);
            self.lead = self.keys.as_ptr().align_offset(size_of::<[u64; CACHE_LINE]>()) % CACHE_LINE;
            self.width = width;
            self.height = height;
            self.spans = vec![0..self.stride; height];
        }
        let stride = self.stride;
        let bands =
            split(&mut self.keys[self.lead..], stride, rows).into_iter().zip(split(&mut self.spans, 1, rows));
        parallel::map(bands, |((rows, keys), (_, spans))| {
            keys.chunks_mut(stride).zip(&*spans).for_each(|(row, span)| row[span.clone()].fill(0));
            let simd = Level::new();
            let dirty = vec![[0, width]; rows.len().div_ceil(STRIP)];
            let [top, bottom] = [rows.start as i32, rows.end as i32];
            let mut band = Band { keys, dirty, simd, width, stride, top, bottom };
            draw(&mut band);
            let rows = band.keys.chunks(stride).zip(spans).enumerate();
            dispatch!(simd, _ => for (y, (row, span)) in rows {
                let [start, end] = band.dirty[y / STRIP];
                let start = start.min(end) / CACHE_LINE * CACHE_LINE;
                let end = end.next_multiple_of(CACHE_LINE).min(width);
                let found = span_of(&row[start..end]);
                *span = start + found.start..start + found.end;
            });
        });
    }

    /// The columns of a row from its first key to its last, give or take a few.
    #[inline(always)]
    pub fn occupied(&self, y: usize) -> Range<usize> {
        self.spans.get(y).cloned().unwrap_or(0..0)
    }

    /// Visits the columns and keys of a row that are not empty. Empty ones are skipped eight at a time.
    #[inline(always)]
    pub fn each_key(&self, y: usize, mut visit: impl FnMut(usize, u64)) {
        let Range { start, end } = self.occupied(y);
        let (eights, rest) = self.row(y)[start..end].as_chunks::<8>();
        for (index, eight) in eights.iter().enumerate() {
            let filled = (0..8).fold(0, |bits, place| bits | u64::from(eight[place] != 0) << place);
            for place in set_bits(filled) {
                visit(start + 8 * index + place, eight[place % 8]);
            }
        }
        for (x, &key) in (end - rest.len()..).zip(rest).filter(|(_, key)| **key != 0) {
            visit(x, key);
        }
    }

    /// The key at a dot, or at the nearest dot in the picture.
    #[inline(always)]
    pub fn get(&self, [x, y]: [i32; 2]) -> u64 {
        self.row((y.max(0) as usize).min(self.height - 1))[(x.max(0) as usize).min(self.width - 1)]
    }

    /// The nearness at every `step`th dot, with a `margin` of empty points all round.
    pub fn depth_grid(&self, step: usize, margin: usize) -> DepthGrid {
        let [width, height] = [self.width, self.height].map(|side| side.div_ceil(step) + 2 * margin);
        let mut grid = vec![0.0; width * height];
        for (y, row) in (0..self.height).step_by(step).zip(grid.chunks_mut(width).skip(margin)) {
            let Range { start, end } = self.occupied(y);
            let first = start.div_ceil(step);
            let keys = self.row(y).get(first * step..end).unwrap_or_default();
            let row = &mut row[margin + first..];
            if step == 1 {
                row.iter_mut().zip(keys).for_each(|(point, &key)| *point = nearness(key));
            } else {
                row.iter_mut().zip(keys.chunks(step)).for_each(|(point, keys)| *point = nearness(keys[0]));
            }
        }
        DepthGrid { width, height, nearness: grid }
    }

    #[inline(always)]
    pub fn row(&self, y: usize) -> &[u64] {
        &self.keys[self.lead + y * self.stride..][..self.width]
    }
}

/// A grid of nearness alone. It is zero where there is nothing.
pub(super) struct DepthGrid {
    pub width: usize,
    pub height: usize,
    pub nearness: Vec<f32>,
}

#[inline(always)]
fn span_of(row: &[u64]) -> Range<usize> {
    let (eights, rest) = row.as_chunks::<8>();
    let filled = |keys: &[u64; 8]| keys.iter().fold(0, |any, key| any | key) != 0;
    let start = 8 * eights.iter().position(filled).unwrap_or(eights.len());
    let last = || eights[start / 8..].iter().rposition(filled).map_or(start, |last| start + 8 * (last + 1));
    start..if rest.iter().any(|&key| key != 0) { row.len() } else { last() }
}

/// The smallest range that holds some others.
#[inline(always)]
pub(crate) fn hull(ranges: impl IntoIterator<Item = Range<usize>>) -> Range<usize> {
    let filled = ranges.into_iter().filter(|range| !range.is_empty());
    filled.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0)
}

/// The indices of the bits that are set.
#[inline(always)]
pub(super) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then_some(bits.trailing_zeros() as usize % 64);
        bits &= bits.wrapping_sub(1);
        place
    })
}

/// Splits an image into bands of rows.
pub(super) fn split<'a, T>(
    mut image: &'a mut [T],
    width: usize,
    rows: &[Range<usize>],
) -> Vec<(Range<usize>, &'a mut [T])> {
    rows.iter().filter_map(|rows| Some((rows.clone(), image.split_off_mut(..rows.len() * width)?))).collect()
}

/// The rows from `top` up to but not including `bottom`.
pub(super) struct Band<'a> {
    pub keys: &'a mut [u64],
    /// For each strip of rows, the columns between which anything may have been drawn.
    dirty: Vec<[usize; 2]>,
    pub simd: Level,
    pub width: usize,
    pub stride: usize,
    pub top: i32,
    pub bottom: i32,
}

/// A band ignores the fragments in other bands' rows.
impl DepthBuffer for Band<'_> {
    fn read(&self, dot @ [x, y]: [i32; 2]) -> Option<Fragment> {
        let key =
            if self.holds(y) { self.keys[(y - self.top) as usize * self.stride + x as usize] } else { 0 };
        fragment_of(key, dot)
    }

    fn write(&mut self, Fragment { dot: [x, y], nearness, id, is_ccw }: Fragment) {
        if self.holds(y) {
            *self.at(x, y) = key(nearness, surface_id(id, is_ccw));
        }
    }
}

impl Band<'_> {
    #[inline(always)]
    pub fn holds(&self, y: i32) -> bool {
        y >= self.top && y < self.bottom
    }

    #[inline(always)]
    pub fn at(&mut self, x: i32, y: i32) -> &mut u64 {
        &mut self.keys[(y - self.top) as usize * self.stride + x as usize]
    }

    /// Marks the whole band as clean. From now on, all that is drawn must be marked dirty, so that the rest
    /// need not be searched.
    pub fn reset_dirty(&mut self) {
        self.dirty.fill([self.width, 0]);
    }

    /// Marks a rectangle that may be drawn in. Both corners are inside it.
    #[inline(always)]
    pub fn mark_dirty(&mut self, [[left, top], [right, bottom]]: [[i32; 2]; 2]) {
        let first = top.max(self.top) - self.top;
        let last = bottom.min(self.bottom - 1) - self.top;
        if first <= last {
            for [start, end] in &mut self.dirty[first as usize / STRIP..=last as usize / STRIP] {
                *start = (*start).min(left.max(0) as usize);
                *end = (*end).max((right + 1).max(0) as usize);
            }
        }
    }

    /// Whether every row of a rectangle passes a test, as far as it is in the band. The test is given
    /// the row, the columns and their keys.
    #[inline(always)]
    pub fn all(
        &mut self,
        [left, top]: [i32; 2],
        [right, bottom]: [i32; 2],
        mut passes: impl FnMut(usize, Range<usize>, &mut [u64]) -> bool,
    ) -> bool {
        let (left, right) = (left.max(0), right.min(self.width as i32 - 1));
        if left > right {
            return true;
        }
        for y in top.max(self.top)..self.bottom.min(bottom + 1) {
            if !passes(y as usize, left as usize..right as usize + 1, self.span(y, left, right)) {
                return false;
            }
        }
        true
    }

    /// Visits the cache line that starts at column `first` in each of some rows, which must be in the band.
    #[inline(always)]
    pub fn each_cache_line(
        &mut self,
        first: i32,
        rows: Range<i32>,
        mut visit: impl FnMut(&mut [u64; CACHE_LINE]),
    ) {
        let (lines, per_row) = (self.keys.as_chunks_mut().0, self.stride / CACHE_LINE);
        let mut index = (rows.start - self.top) as usize * per_row + first as usize / CACHE_LINE;
        for _ in rows {
            visit(&mut lines[index]);
            index += per_row;
        }
    }

    /// The keys from column `left` to column `right`, both included.
    #[inline(always)]
    pub fn span(&mut self, y: i32, left: i32, right: i32) -> &mut [u64] {
        &mut self.keys[(y - self.top) as usize * self.stride + left as usize..][..(right + 1 - left) as usize]
    }
}
