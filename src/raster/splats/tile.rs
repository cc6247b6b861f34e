//! One tile: sorting its splats by depth, and blending them from the front until nothing more would show.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::binning::{Bins, Entry};
use super::projection::{Ellipses, FAINTEST, LANES, Splats};
use super::source::{Source, TILE, Window};
use crate::raster::visibility_buffer::set_bits;

/// A sample is finished when less than this share of what is behind it would show.
const OPAQUE: f32 = 1.0 / 255.0;
/// Shorter lists are quicker to sort by comparing.
const RADIX_FROM: usize = 200;
/// A splat whose bounds have more blocks than this is tested against each, since it may be a thin diagonal.
const FEW_BLOCKS: u32 = 6;

/// The blocks of a tile, row by row, and the samples of each likewise.
pub(super) type PerSample = [[f32; LANES]; 64];

#[repr(align(64))]
pub(super) struct Samples {
    /// What the splats so far add, and the share of what is behind them that shows through.
    pub color: [PerSample; 3],
    pub transmittance: PerSample,
}

impl Samples {
    pub const CLEAR: Self = Self { color: [[[0.0; LANES]; 64]; 3], transmittance: [[1.0; LANES]; 64] };
}

/// The x of each sample in a column of blocks, or the y of each in a row.
const fn coordinates(shift: usize) -> [[f32; LANES]; 8] {
    let (mut all, mut index) = ([[0.0; LANES]; 8], 0);
    while index < 8 * LANES {
        all[index / LANES][index % LANES] = (index / LANES * 4 + (index >> shift) % 4) as f32;
        index += 1;
    }
    all
}

const XS: [[f32; LANES]; 8] = coordinates(0);
const YS: [[f32; LANES]; 8] = coordinates(2);

pub(super) struct Tile {
    place: [usize; 2],
    entries: Vec<Entry>,
    spare: Vec<Entry>,
}

impl Tile {
    pub fn new() -> Self {
        Self { place: [0; 2], entries: Vec::new(), spare: Vec::new() }
    }

    /// Takes the entries of the tile at a place. The sort is a radix sort, on the bits in which their keys
    /// differ.
    pub fn sort(&mut self, sources: &[Source<'_>], bins: &Bins, place: [usize; 2], level: Level) {
        self.place = place;
        self.entries.clear();
        bins.small(place).for_each(|entries| self.entries.extend_from_slice(entries));
        // For now they are in the order of memory, in which they are far quicker to fetch.
        for entry in &self.entries {
            let source = Source::of(sources, entry.id());
            source.prefetch(level, entry.id() - source.first_id);
        }
        if self.entries.len() < RADIX_FROM {
            return self.entries.sort_unstable();
        }
        let widen =
            |(least, most): (u32, u32), entry: &Entry| (least.min(entry.key()), most.max(entry.key()));
        let (least, most) = self.entries.iter().fold((u32::MAX, 0), widen);
        let bits = (most - least).max(1).ilog2() + 1;
        let width = bits.div_ceil(bits.div_ceil((self.entries.len().ilog2() + 1).min(12)));
        self.spare.resize(self.entries.len(), Entry::default());
        let mut places = vec![0_u32; 1 << width];
        for shift in (0..bits).step_by(width as usize) {
            let digit = |entry: &Entry| ((entry.key() - least) >> shift) as usize & ((1 << width) - 1);
            places.fill(0);
            self.entries.iter().for_each(|entry| places[digit(entry)] += 1);
            places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
            for entry in &self.entries {
                self.spare[places[digit(entry)] as usize] = *entry;
                places[digit(entry)] += 1;
            }
            std::mem::swap(&mut self.entries, &mut self.spare);
        }
    }

    /// Blends into some `samples` the splats that are nearer than each one's limit.
    pub fn blend<'a>(
        &self,
        sources: &'a [Source<'a>],
        bins: &Bins,
        window: Window,
        limits: &PerSample,
        samples: &mut Samples,
        level: Level,
    ) {
        let corner = self.place.map(|tile| tile * TILE);
        let [columns, rows] = [0, 1].map(|axis| (window.samples[axis] - corner[axis]).div_ceil(4).min(8));
        // The blocks in the picture that have a sample that is not finished.
        let mut open = ((0xFF >> (8 - columns)) * 0x0101_0101_0101_0101_u64) & u64::MAX >> (8 * (8 - rows));
        let (mut small, mut large) = (&self.entries[..], bins.large(self.place).peekable());
        let empty = Batch { source: &sources[0], indices: [0; LANES], blocks: [0; LANES], count: 0, corner };
        let (mut batch, mut waiting) = (empty, empty);
        // In the order of depth, splats are anywhere in memory. So a batch is fetched while the one before is
        // blended.
        let mut flush = |batch: &mut Batch<'a>, open: u64| {
            dispatch!(level, simd => {
                batch.indices.iter().for_each(|&index| batch.source.prefetch(simd.level(), index as usize));
                let still_open = waiting.blend(simd, open, limits, samples);
                waiting = *batch;
                batch.count = 0;
                still_open
            })
        };
        while open != 0 {
            let entry = large.next_if(|large| small.first().is_none_or(|small| large < small));
            let Some(entry) = entry.or_else(|| small.split_off_first().copied()) else { break };
            if entry.id().wrapping_sub(batch.source.first_id) >= batch.source.gaussians.len() {
                open = flush(&mut batch, open);
                batch.source = Source::of(sources, entry.id());
                batch.indices = [0; LANES];
            }
            // One that is hidden is overwritten by the next. It is never read from memory, and gets no
            // colour.
            let lane = batch.count % LANES;
            batch.indices[lane] = (entry.id() - batch.source.first_id) as u32;
            batch.blocks[lane] = entry.blocks() & open;
            batch.count += usize::from(batch.blocks[lane] != 0);
            if batch.count == LANES {
                open = flush(&mut batch, open);
            }
        }
        open = flush(&mut batch, open);
        flush(&mut batch, open);
    }
}

/// Splats of one source that are next to be blended, with the blocks that each may reach.
#[derive(Clone, Copy)]
struct Batch<'a> {
    source: &'a Source<'a>,
    indices: [u32; LANES],
    blocks: [u64; LANES],
    count: usize,
    /// The tile's first sample.
    corner: [usize; 2],
}

/// Coordinates (u, v) in which each ellipse is a circle, and its opacity falls as exp(−u² − v²). They are
/// linear in the tile's x and y, and come from the Cholesky factor of the covariance.
struct Circles<S: Simd> {
    /// The factors of x and of y, and the constant.
    u: [f32x16<S>; 3],
    /// That of y, and the constant.
    v: [f32x16<S>; 2],
}

impl<S: Simd> Circles<S> {
    #[inline(always)]
    fn new(ellipses: &Ellipses<S>, corner: [usize; 2]) -> Self {
        let [_, xy, yy] = ellipses.covariance;
        let [x, y] = [ellipses.centre[0] - corner[0] as f32, ellipses.centre[1] - corner[1] as f32];
        let (across, down) = ((yy / (ellipses.determinant * 2.0)).sqrt(), (yy * 2.0).sqrt().recip());
        let shear = -xy / yy * across;
        Self { u: [across, shear, -(across * x + shear * y)], v: [down, -down * y] }
    }

    /// The blocks that come within a `radius`, squared, of the centre of one.
    #[inline(always)]
    fn blocks(&self, simd: S, lane: usize, radius: f32) -> u64 {
        let ([ux, uy, u], [vy, v]) =
            ([self.u[0][lane], self.u[1][lane], self.u[2][lane]], [self.v[0][lane], self.v[1][lane]]);
        let x = f32x16::from_fn(simd, |block| (block % 8 * 4) as f32 + 1.5);
        let mut blocks = 0;
        for rows in 0..4 {
            let y = f32x16::from_fn(simd, |block| (block / 8 * 4) as f32 + 1.5) + (8 * rows) as f32;
            let across = (x.mul_add(ux, y.mul_add(uy, u)).abs() - 1.5 * (ux + uy.abs())).max(0.0);
            let down = (y.mul_add(vy, v).abs() - 1.5 * vy).max(0.0);
            blocks |= across.mul_add(across, down * down).simd_le(radius).to_bitmask() << (16 * rows);
        }
        blocks
    }
}

impl Batch<'_> {
    /// Returns the blocks that are still `open`.
    #[inline(always)]
    fn blend<S: Simd>(&self, simd: S, open: u64, limits: &PerSample, samples: &mut Samples) -> u64 {
        if self.count == 0 || open == 0 {
            return open;
        }
        let splats = Splats::gather(simd, self.source, &self.indices);
        let colors = splats.colors(simd, self.source, &self.indices);
        let ellipses = splats.project(self.source);
        let circles = Circles::new(&ellipses, self.corner);
        let mut finished = 0;
        for lane in 0..self.count.min(LANES) {
            let (mut blocks, fade) = (self.blocks[lane] & open, ellipses.fade[lane]);
            if blocks.count_ones() > FEW_BLOCKS {
                blocks &= circles.blocks(simd, lane, FAINTEST - fade);
            }
            for block in set_bits(blocks) {
                let (x, y) =
                    (f32x16::from_slice(simd, &XS[block % 8]), f32x16::from_slice(simd, &YS[block / 8]));
                let u = x.mul_add(circles.u[0][lane], y.mul_add(circles.u[1][lane], circles.u[2][lane]));
                let v = y.mul_add(circles.v[0][lane], circles.v[1][lane]);
                let exponent = u.mul_add(u, v.mul_add(v, fade));
                let is_seen = exponent.simd_le(FAINTEST)
                    & f32x16::from_slice(simd, &limits[block]).simd_le(ellipses.nearness[lane]);
                let alpha = (falloff(exponent) * ellipses.gain[lane]).min(0.99);
                let before = f32x16::from_slice(simd, &samples.transmittance[block]);
                let weight = is_seen.select(alpha * before, f32x16::splat(simd, 0.0));
                for (sums, color) in samples.color.iter_mut().zip(&colors) {
                    weight
                        .mul_add(color[lane], f32x16::from_slice(simd, &sums[block]))
                        .store_slice(&mut sums[block]);
                }
                let after = before - weight;
                after.store_slice(&mut samples.transmittance[block]);
                finished |= u64::from(after.simd_lt(OPAQUE).all_true()) << block;
            }
        }
        open & !finished
    }
}

/// exp(−x) to within 0.001, from 0 to [`FAINTEST`]. It is the eighth power of a parabola that is fitted to
/// exp(−x/8).
#[inline(always)]
fn falloff<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let root = x.mul_add(0.006_591_22, -0.124_131_91).mul_add(x, 1.0);
    let square = root * root;
    let fourth = square * square;
    fourth * fourth
}
