//! Laying a tile's blended splats over the framebuffer, and over whatever has been drawn there.

use std::ops::Range;

use fearless_simd::dispatch;

use super::projection::LANES;
use super::source::{TILE, Window};
use super::tile::{PerSample, Samples};
use crate::color::Rgb;
use crate::raster::visibility_buffer::{id_of, nearness};
use crate::raster::{Dot, FrameContext, StrokeStyle, VisibilityBuffer};

/// A dot is left empty unless splats cover this much of it. A cell that is painted hides the terminal's own
/// background, so there it must be worth it.
const LEAST_IN_IMAGE: f32 = 0.002;
const LEAST_IN_CELL: f32 = 0.2;

static NO_LIMITS: PerSample = [[0.0; LANES]; 64];

/// The dots of one tile.
pub(super) struct Target<'a> {
    pub frame: &'a FrameContext<'a>,
    pub surfaces: &'a VisibilityBuffer,
    pub lines: &'a VisibilityBuffer,
    pub window: Window,
    pub place: [usize; 2],
    pub rows: Vec<&'a mut [Dot]>,
}

/// The block and the lane of a tile's sample.
#[inline(always)]
fn index(x: usize, y: usize) -> (usize, usize) {
    ((y / 4 * 8 + x / 4) % 64, y % 4 * 4 + x % 4)
}

impl Target<'_> {
    pub fn columns(&self) -> Range<usize> {
        let first = self.place[0] * TILE * self.window.step;
        first..first + self.rows[0].len()
    }

    /// `blend` adds to some samples the splats that are nearer than their limits.
    pub fn draw(&mut self, mut blend: impl FnMut(&PerSample, &mut Samples)) {
        let tones = |row: &[Dot]| row.iter().fold(0, |any, dot| any | dot.bits()) >> 24;
        if self.rows.iter().all(|row| tones(row) == 0) {
            let mut samples = Samples::CLEAR;
            blend(&NO_LIMITS, &mut samples);
            return self.fill(&samples);
        }
        // At an outline, the dots of one sample have different depths. It is blended to the nearest and to
        // the furthest.
        let (step, width) = (self.window.step, self.rows[0].len());
        let depths = Vec::from_iter(
            (0..self.rows.len()).flat_map(|y| (0..width).map(move |x| (x, y))).map(|(x, y)| self.depth(x, y)),
        );
        let (mut nearest, mut furthest) = (NO_LIMITS, [[1.0_f32; LANES]; 64]);
        for (y, row) in depths.chunks(width).enumerate() {
            for (x, depths) in row.chunks(step).enumerate() {
                let (block, lane) = index(x, y / step);
                nearest[block][lane] = depths.iter().copied().fold(nearest[block][lane], f32::max);
                furthest[block][lane] = depths.iter().copied().fold(furthest[block][lane], f32::min);
            }
        }
        let (mut front, mut all) = (Samples::CLEAR, Samples::CLEAR);
        blend(&nearest, &mut front);
        blend(&furthest, &mut all);
        let behind = Vec::from_iter(self.rows.iter().flat_map(|row| row.iter().copied()));
        self.fill(&all);
        for (dot, (&under, &depth)) in
            behind.iter().zip(&depths).enumerate().filter(|(_, (under, _))| under.tone > 0)
        {
            let (x, y) = (dot % width, dot / width);
            let (block, lane) = index(x / step, y / step);
            let samples =
                if 2.0 * depth > nearest[block][lane] + furthest[block][lane] { &front } else { &all };
            self.rows[y][x] = over(
                samples.color.each_ref().map(|it| it[block][lane]),
                samples.transmittance[block][lane],
                under,
            );
        }
    }

    /// The nearness of what has been drawn at one of its dots.
    #[inline]
    fn depth(&self, x: usize, y: usize) -> f32 {
        let (frame, dot) = (self.frame, self.rows[y][x]);
        if dot.tone == 0 || !frame.input.options.tests_depth {
            return 0.0;
        }
        let place =
            [self.columns().start + x, self.place[1] * TILE * self.window.step + y].map(|it| it as i32);
        let key = if dot.is_line() { self.lines } else { self.surfaces }.get(place);
        let stroke = id_of(key)
            .checked_sub(frame.first_stroke)
            .and_then(|index| frame.input.strokes.get(index as usize));
        match stroke.map(|stroke| stroke.style) {
            Some(StrokeStyle::OnTop) if dot.is_line() => 1.0,
            Some(StrokeStyle::Behind) if dot.is_line() => 0.0,
            _ => nearness(key),
        }
    }

    /// Writes the samples as they look with nothing behind them. If the background is not known, each has the
    /// colour that it would have if it were opaque.
    fn fill(&mut self, samples: &Samples) {
        let (options, step) = (self.frame.input.options, self.window.step);
        let most = 1.0 - if options.is_image() { LEAST_IN_IMAGE } else { LEAST_IN_CELL };
        let (paper, is_known) =
            (options.paper.unwrap_or(Rgb::BLACK).0.map(f32::from), options.paper.is_some());
        dispatch!(self.frame.simd, _ => {
            let mut dots = [[Dot::EMPTY; LANES]; 64];
            for (sample, dot) in dots.as_flattened_mut().iter_mut().enumerate() {
                let clear = samples.transmittance.as_flattened()[sample];
                let scale = 255.0 / if is_known { 1.0 } else { 1.0 - clear };
                let channel = |channel: usize| {
                    scale * samples.color[channel].as_flattened()[sample] + clear * paper[channel]
                };
                *dot = Dot::from_bits(packed([channel(0), channel(1), channel(2)]) * u32::from(clear < most));
            }
            for (y, rows) in self.rows.chunks_mut(step).enumerate() {
                let mut line = [Dot::EMPTY; 2 * TILE];
                if step == 1 {
                    (0..TILE).for_each(|x| line[x] = dots[index(x, y).0][index(x, y).1]);
                } else {
                    (0..2 * TILE).for_each(|x| line[x] = dots[index(x / 2, y).0][index(x / 2, y).1]);
                }
                rows.iter_mut().for_each(|row| row.copy_from_slice(&line[..row.len()]));
            }
        });
    }
}

/// The bits of a surface's [`Dot`], from channels that run to 255. Adding 2²³ rounds a number into its low
/// bits.
#[inline(always)]
fn packed(channels: [f32; 3]) -> u32 {
    let byte = |value: f32| (if value < 255.0 { value } else { 255.0 } + 8_388_608.0).to_bits() & 0xFF;
    let [red, green, blue] = [byte(channels[0]), byte(channels[1]), byte(channels[2])];
    let tone = 1 + ((27 * red + 91 * green + 9 * blue) >> 8);
    red | green << 8 | blue << 16 | tone << 24
}

/// A line stays one unless it is mostly hidden.
fn over(color: [f32; 3], transmittance: f32, under: Dot) -> Dot {
    let channels =
        [0, 1, 2].map(|channel| 255.0 * color[channel] + transmittance * f32::from(under.color.0[channel]));
    let dot = Dot::from_bits(packed(channels));
    if transmittance > 0.5 { Dot { tone: under.tone, ..dot } } else { dot }
}
