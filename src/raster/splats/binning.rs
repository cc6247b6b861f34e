//! Listing the splats that reach each tile of the picture.
//!
//! A tile is 8×8 *blocks* of 4×4 samples. A block is one vector, and a set of a tile's blocks is one `u64`.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, i32x16};

use super::projection::{Ellipses, FAINTEST, LANES, Splats};
use super::source::{MOST_SPLATS, Source, Window};
use crate::parallel;
use crate::raster::visibility_buffer::set_bits;

/// An entry has this many bits for its key, and as many for its id.
pub(super) const KEY_BITS: u32 = MOST_SPLATS.ilog2();
/// A splat that reaches more tiles is in one list for them all, so that a file of such splats takes no more
/// memory.
const MOST_TILES: usize = 36;

/// A splat in a tile. From the high bits down: a key that grows with its depth, its id, and the first and
/// last columns and rows of the blocks that it may reach.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry(u64);

impl Entry {
    #[inline(always)]
    pub fn key(self) -> u32 {
        (self.0 >> (64 - KEY_BITS)) as u32
    }

    #[inline(always)]
    pub fn id(self) -> usize {
        (self.0 >> 12) as usize % MOST_SPLATS
    }

    #[inline(always)]
    pub fn blocks(self) -> u64 {
        let [left, right, top, bottom] = [0, 3, 6, 9].map(|shift| self.0 >> shift & 7);
        let columns = (0xFF << left & 0xFF >> (7 - right)) * 0x0101_0101_0101_0101_u64;
        columns & u64::MAX << (8 * top) & u64::MAX >> (8 * (7 - bottom))
    }
}

/// A splat in the picture: an entry without its blocks, and those counted from the picture's corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Placed {
    entry: Entry,
    sides: [u16; 4],
}

impl Placed {
    #[inline(always)]
    fn tiles(self) -> [Range<usize>; 2] {
        let [left, right, top, bottom] = self.sides.map(|block| usize::from(block / 8));
        [left..right + 1, top..bottom + 1]
    }

    #[inline(always)]
    fn in_tile(self, place: [usize; 2]) -> Entry {
        let side = |side: usize| {
            (usize::from(self.sides[side]).saturating_sub(8 * place[side / 2]).min(7) as u64) << (3 * side)
        };
        Entry(self.entry.0 | side(0) | side(1) | side(2) | side(3))
    }
}

/// The entries of a run of splats, tile after tile.
#[derive(Debug, Default)]
struct Run {
    entries: Vec<Entry>,
    /// Where each tile's start, and then where the last ends.
    starts: Vec<u32>,
    large: Vec<Placed>,
}

#[derive(Debug, Default)]
pub(super) struct Bins {
    runs: Vec<Run>,
    /// From near to far.
    large: Vec<Placed>,
    columns: usize,
}

impl Bins {
    pub fn fill(&mut self, sources: &[Source<'_>], window: Window, level: Level) {
        let count = sources.last().map_or(0, |last| last.first_id + last.gaussians.len());
        let tiles = window.tiles[0] * window.tiles[1];
        let length = (parallel::GRAIN / 2).max(8 * tiles);
        self.columns = window.tiles[0];
        self.runs.resize_with(count.div_ceil(length), Run::default);
        parallel::each_in_turn(
            count,
            (0..).step_by(length).zip(&mut self.runs),
            Vec::new,
            |unsorted, (start, run)| {
                unsorted.clear();
                run.large.clear();
                let first = sources.partition_point(|source| source.first_id <= start) - 1;
                for source in sources[first..].iter().take_while(|source| source.first_id < start + length) {
                    let [from, to] = [start, start + length]
                        .map(|id| id.saturating_sub(source.first_id).min(source.gaussians.len()));
                    dispatch!(level, simd => place(simd, source, from..to, window, unsorted, &mut run.large));
                }
                run.sort_by_tile(unsorted, tiles);
            },
        );
        self.large.clear();
        self.runs.iter().for_each(|run| self.large.extend(&run.large));
        self.large.sort_unstable();
    }

    /// The entries of the small splats that reach a tile.
    pub fn small(&self, [column, row]: [usize; 2]) -> impl Iterator<Item = &[Entry]> {
        let tile = row * self.columns + column;
        self.runs
            .iter()
            .map(move |run| &run.entries[run.starts[tile] as usize..run.starts[tile + 1] as usize])
    }

    /// Those of the large splats that reach it, from near to far.
    #[inline(always)]
    pub fn large(&self, place: [usize; 2]) -> impl Iterator<Item = Entry> {
        let reaches = move |splat: &&Placed| {
            let [columns, rows] = splat.tiles();
            columns.contains(&place[0]) & rows.contains(&place[1])
        };
        self.large.iter().filter(reaches).map(move |splat| splat.in_tile(place))
    }

    pub fn count(&self, place: [usize; 2]) -> usize {
        self.small(place).map(<[_]>::len).sum()
    }

    pub fn is_empty(&self, place: [usize; 2]) -> bool {
        self.small(place).all(<[_]>::is_empty) && self.large(place).next().is_none()
    }
}

impl Run {
    /// A counting sort of some entries, each with the index of its tile.
    fn sort_by_tile(&mut self, unsorted: &[(u32, Entry)], tiles: usize) {
        self.starts.clear();
        self.starts.resize(tiles + 1, 0);
        // Each is first a tile's size, then its start, and at last its end, which is the start of the next.
        let places = &mut self.starts[1..];
        unsorted.iter().for_each(|&(tile, _)| places[tile as usize] += 1);
        places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
        self.entries.reserve_exact(unsorted.len().saturating_sub(self.entries.len()));
        self.entries.resize(unsorted.len(), Entry::default());
        for &(tile, entry) in unsorted {
            self.entries[places[tile as usize] as usize] = entry;
            places[tile as usize] += 1;
        }
    }
}

/// Projects some of a source's splats, and lists each for the tiles that it reaches.
#[inline(always)]
fn place<S: Simd>(
    simd: S,
    source: &Source<'_>,
    splats: Range<usize>,
    window: Window,
    entries: &mut Vec<(u32, Entry)>,
    large: &mut Vec<Placed>,
) {
    for first in splats.clone().step_by(LANES) {
        let indices = std::array::from_fn(|lane| (first + lane).min(splats.end - 1) as u32);
        let ellipses = Splats::gather(simd, source, &indices).project(source);
        let ([left, right], across) = blocks(&ellipses, 0, window);
        let ([top, bottom], down) = blocks(&ellipses, 1, window);
        // The bits of a nearness sort as it does.
        let depths = (-ellipses.nearness.bitcast::<i32x16<S>>() + 1.0_f32.to_bits() as i32) >> 2;
        let mut keys = depths.max(0).min(MOST_SPLATS as i32 - 1);
        if !source.is_sorted {
            let order = |lane: usize| source.first_id + source.vertices[indices[lane] as usize] as usize;
            keys = i32x16::from_fn(simd, |lane| (MOST_SPLATS - 1).saturating_sub(order(lane)) as i32);
        }
        let drawn = ellipses.kept & across & down & u64::MAX >> (64 - LANES.min(splats.end - first));
        let bare =
            |lane: usize| ((keys[lane] as u64) << KEY_BITS | (source.first_id + first + lane) as u64) << 12;
        // Most are within one tile.
        let are_small = ((left ^ right) | (top ^ bottom)).simd_lt(8).to_bitmask();
        let tiles = (top >> 3) * window.tiles[0] as i32 + (left >> 3);
        let within = (left & 7) | (right & 7) << 3 | (top & 7) << 6 | (bottom & 7) << 9;
        for lane in set_bits(drawn & are_small).map(|lane| lane % LANES) {
            entries.push((tiles[lane] as u32, Entry(bare(lane) | within[lane] as u64)));
        }
        for lane in set_bits(drawn & !are_small).map(|lane| lane % LANES) {
            let sides = [left[lane], right[lane], top[lane], bottom[lane]].map(|block| block as u16);
            let placed = Placed { entry: Entry(bare(lane)), sides };
            let [columns, rows] = placed.tiles();
            if columns.len() * rows.len() > MOST_TILES {
                large.push(placed);
                continue;
            }
            for row in rows {
                for column in columns.clone() {
                    entries.push(((row * window.tiles[0] + column) as u32, placed.in_tile([column, row])));
                }
            }
        }
    }
}

/// The first and last blocks that ellipses reach along an axis, and a bit for each that covers a sample
/// there.
#[inline(always)]
fn blocks<S: Simd>(ellipses: &Ellipses<S>, axis: usize, window: Window) -> ([i32x16<S>; 2], u64) {
    let reach: f32x16<S> = ((-ellipses.fade + FAINTEST) * ellipses.covariance[2 * axis] * 2.0).sqrt();
    let (from, to) = ((ellipses.centre[axis] - reach).ceil(), (ellipses.centre[axis] + reach).floor());
    let (first, last) = (from.max(0.0), to.min(window.samples[axis] as f32 - 1.0));
    let covers = (first.simd_le(last) & from.simd_le(to)).to_bitmask();
    ([first.to_int::<i32x16<S>>() >> 2, last.to_int::<i32x16<S>>() >> 2], covers)
}
