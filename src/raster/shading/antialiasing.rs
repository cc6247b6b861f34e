//! Adaptive multisampling: smoothing the edges of an image that has one sample a pixel.
//!
//! Where neighbouring pixels show different triangles in different colours, an edge is between them. Those
//! pixels get eight more samples. Each triangle that has any of a pixel's is lit once, at their middle, and
//! counts for its share.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64, u32x16};

use super::compositor::Compositor;
use super::item_shader::ItemShader;
use super::row_shader::{Fragments, RowShader};
use crate::color::Rgb;
use crate::parallel;
use crate::raster::fast::edge_samples::{EdgeSamples, PATTERN};
use crate::raster::visibility_buffer::{VisibilityBuffer, hull, nearness, set_bits};
use crate::raster::{Dot, FrameContext, Framebuffer};

/// An edge is left as it is if no channel differs by more than this across it.
const ALIKE: u8 = 14;
const RUN: usize = 16;
/// Pixels are lit this many at a time.
const BATCH: usize = 128;

/// `sample` draws the frame's triangles at some samples.
pub(super) fn smooth(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    (shaders, compositor): (&[ItemShader<'_>], &Compositor<'_>),
    framebuffer: &mut Framebuffer,
    sample: impl Fn(&mut EdgeSamples) + Sync,
) {
    let changes = parallel::map(&frame.bands, |rows| {
        let mut samples =
            EdgeSamples::new(rows.clone(), edges(frame, surfaces, framebuffer, rows.clone()), frame.simd);
        sample(&mut samples);
        let mut pixels =
            Vec::from_iter(samples.pixels().map(|[x, y]| ([x, y], framebuffer.dots[y * frame.width + x])));
        let mut resolver = Resolver {
            frame,
            surfaces,
            compositor,
            shader: RowShader::new(frame, shaders),
            fragments: Fragments::default(),
        };
        pixels
            .chunks_mut(BATCH)
            .zip(samples.keys.chunks(BATCH))
            .for_each(|(pixels, keys)| resolver.resolve(pixels, keys));
        pixels
    });
    for ([x, y], dot) in changes.into_iter().flatten() {
        framebuffer.dots[y * frame.width + x] = dot;
        framebuffer.spans[y] = hull([framebuffer.spans[y].clone(), x..x + 1]);
    }
}

/// A bit for each pixel of some rows that has an edge between it and one of its four neighbours.
fn edges(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    framebuffer: &Framebuffer,
    rows: Range<usize>,
) -> Vec<u64> {
    let (width, words) = (frame.width, frame.width.div_ceil(64));
    let mut marks = vec![0; words * rows.len()];
    let mut mark = |x: usize, y: usize| {
        if rows.contains(&y) {
            marks[(y - rows.start) * words + x / 64] |= 1 << (x % 64);
        }
    };
    dispatch!(frame.simd, simd => for y in rows.start.saturating_sub(1)..rows.end {
        for [right, down] in [[1, 0], [0, 1]].into_iter().filter(|[_, down]| y + down < frame.height) {
            let span = framebuffer.occupied(y..y + down + 1);
            let end = span.end.min(width - right);
            for first in (span.start.saturating_sub(right)..end).step_by(RUN) {
                let count = RUN.min(width - right - first);
                let [dots, neighbours] = [y * width, (y + down) * width + right]
                    .map(|row| &framebuffer.dots[row + first..][..count]);
                for x in set_bits(unlike(simd, dots, neighbours)).map(|step| first + step) {
                    if surfaces.row(y)[x] as u32 != surfaces.row(y + down)[x + right] as u32 {
                        mark(x, y);
                        mark(x + right, y + down);
                    }
                }
            }
        }
    });
    marks
}

/// A bit for each of up to a [`RUN`] of dots that is unlike its counterpart, or is empty where that is not.
#[inline(always)]
fn unlike<S: Simd>(simd: S, dots: &[Dot], neighbours: &[Dot]) -> u64 {
    let (dots, neighbours) = (load(simd, dots), load(simd, neighbours));
    let [a, b]: [u8x64<S>; 2] = [dots.bitcast(), neighbours.bitcast()];
    let excess: u32x16<S> = (a.max(b) - a.min(b)).saturating_sub(ALIKE).bitcast();
    (excess & 0xFF_FFFF).simd_ne(0).to_bitmask() | (dots.simd_eq(0) ^ neighbours.simd_eq(0)).to_bitmask()
}

#[inline(always)]
fn load<S: Simd>(simd: S, dots: &[Dot]) -> u32x16<S> {
    let given: &[u32] = bytemuck::cast_slice(dots);
    if given.len() == RUN {
        return u32x16::from_slice(simd, given);
    }
    let mut padded = [0; RUN];
    padded[..given.len()].copy_from_slice(given);
    u32x16::from_slice(simd, &padded)
}

struct Resolver<'a> {
    frame: &'a FrameContext<'a>,
    surfaces: &'a VisibilityBuffer,
    compositor: &'a Compositor<'a>,
    shader: RowShader<'a>,
    fragments: Fragments,
}

impl Resolver<'_> {
    /// Makes each pixel the mean of its samples. Those that show the pixel's own triangle have its colour.
    fn resolve(&mut self, pixels: &mut [([usize; 2], Dot)], keys: &[[u64; 8]]) {
        let paper = Dot { color: self.frame.input.options.paper.unwrap_or(Rgb::GREY), tone: 0 };
        let spread =
            |bits: u32| (0..4).fold(0, |all, byte| all | u64::from(bits >> (8 * byte) & 255) << (16 * byte));
        let (mut sums, mut owners) = ([0_u64; BATCH], Vec::new());
        self.fragments.clear();
        for (index, (&([x, y], dot), keys)) in pixels.iter().zip(keys).enumerate() {
            let (at_centre, mut left) = (self.surfaces.row(y)[x] as u32, 0xFF_u32);
            while left != 0 {
                let key = keys[left.trailing_zeros() as usize % 8];
                let same = (0..8)
                    .fold(0, |bits, sample| bits | u32::from(keys[sample] as u32 == key as u32) << sample);
                let count = same.count_ones();
                left &= !same;
                if key == 0 || key as u32 == at_centre {
                    sums[index] += u64::from(count) * spread(if key == 0 { paper } else { dot }.bits());
                    continue;
                }
                let middle = |axis: usize| {
                    let sum: f32 =
                        (0..8).map(|sample| PATTERN[axis][sample] * (same >> sample & 1) as f32).sum();
                    [x, y][axis] as f32 + sum / (16 * count) as f32
                };
                self.fragments.push(
                    key,
                    [middle(0), middle(1)],
                    self.compositor.light_at([x, y], nearness(key)),
                );
                owners.push((index, count));
            }
        }
        for (&(index, count), &color) in owners.iter().zip(self.shader.light(&self.fragments)) {
            sums[index] += u64::from(count) * spread(color);
        }
        for ((_, dot), sum) in pixels.iter_mut().zip(sums) {
            let [red, green, blue, tone] = [0, 16, 32, 48].map(|shift| (sum >> shift) as u16);
            *dot = Dot {
                color: Rgb([red, green, blue].map(|sum| ((sum + 4) / 8) as u8)),
                tone: tone.div_ceil(8) as u8,
            };
        }
    }
}
