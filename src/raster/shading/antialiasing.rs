//! Adaptive multisampling: smoothing the edges of an image that has one sample a pixel.
//!
//! Where neighbouring pixels show different triangles in different colours, an edge is between them. Those
//! pixels get eight more samples. Each triangle that has any of a pixel's is lit once, at their middle, and
//! counts for its share. A band is smoothed as soon as it is shaded, while it is in the cache.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, mask32x8, u8x64, u32x8, u32x16};

use super::surface_shader::SurfaceShader;
use crate::color::Rgb;
use crate::raster::Dot;
use crate::raster::fast::edge_pixels::EdgePixels;
use crate::raster::fast::edge_samples::{EdgeSamples, PATTERN};
use crate::raster::visibility_buffer::{hull, nearness};

/// An edge is left as it is if no channel differs by more than this across it.
const ALIKE: u8 = 14;
const RUN: usize = 16;
/// Pixels are lit this many at a time.
const BATCH: usize = 128;

/// Smooths a band, given the dots and the occupied columns of its `rows`. `sample` draws the frame's
/// triangles at some samples.
pub(super) fn smooth(
    shader: &mut SurfaceShader<'_>,
    rows: Range<usize>,
    dots: &mut [Dot],
    spans: &mut [Range<usize>],
    sample: &(impl Fn(&mut EdgeSamples) + Sync),
) {
    let (frame, top) = (shader.frame, rows.start);
    let pixels = EdgePixels::new(rows.clone(), &edges(shader, rows, dots));
    let mut samples = EdgeSamples::new(pixels, frame.simd);
    if samples.keys.is_empty() {
        return;
    }
    sample(&mut samples);
    for (first, keys) in (0..).step_by(BATCH).zip(samples.keys.chunks(BATCH)) {
        let pixels = &Vec::from_iter((first..first + keys.len()).map(|index| samples.pixels.get(index)));
        let mut colors = [Dot::EMPTY; BATCH];
        for (color, &[x, y]) in colors.iter_mut().zip(pixels) {
            *color = dots[(y - top) * frame.width + x];
        }
        resolve(shader, pixels, keys, &mut colors);
        for (color, &[x, y]) in colors.into_iter().zip(pixels) {
            dots[(y - top) * frame.width + x] = color;
            spans[y - top] = hull([spans[y - top].clone(), x..x + 1]);
        }
    }
}

/// A bit for each pixel of a band that has an edge between it and one of its four neighbours.
fn edges(shader: &mut SurfaceShader<'_>, rows: Range<usize>, dots: &[Dot]) -> Vec<u64> {
    let (frame, surfaces) = (shader.frame, shader.surfaces);
    let (width, words) = (frame.width, frame.width.div_ceil(64));
    // The rows above and below are another thread's, so they are shaded here too.
    let [above, below] = [rows.start.wrapping_sub(1), rows.end].map(|y| {
        let mut row = vec![Dot::EMPTY; width];
        shader.row(y, &mut row);
        row
    });
    let row = |y: usize| match y.checked_sub(rows.start) {
        None => &above,
        Some(index) if index < rows.len() => &dots[index * width..][..width],
        Some(_) => &below[..],
    };
    // Those two rows get marks too, which are dropped at the end.
    let mut marks = vec![0; words * (rows.len() + 2)];
    dispatch!(frame.simd, simd => for y in rows.start.saturating_sub(1)..rows.end {
        let next = (y + 1).min(frame.height - 1);
        let (span, here, lower) = (hull([surfaces.occupied(y), surfaces.occupied(next)]), row(y), row(next));
        for first in (span.start.saturating_sub(1) / RUN * RUN..span.end).step_by(RUN) {
            let dots = load(simd, here, first);
            let across = differences(dots, load(simd, here, first + 1));
            let down = differences(dots, load(simd, lower, first));
            if (across | down).simd_ne(0).any_true() {
                let ids = load_ids(simd, surfaces.row(y), first);
                let across = across.simd_ne(0) & ids.simd_ne(load_ids(simd, surfaces.row(y), first + 1));
                // The last column has no neighbour to its right.
                let across = across.to_bitmask() & !(u64::MAX << RUN.min(width - 1 - first));
                let down = down.simd_ne(0) & ids.simd_ne(load_ids(simd, surfaces.row(next), first));
                let down = down.to_bitmask();
                let word = (y + 1 - rows.start) * words + first / 64;
                let bits = u128::from(across | across << 1 | down) << (first % 64);
                marks[word] |= bits as u64;
                marks[word + 1] |= (bits >> 64) as u64;
                marks[word + words] |= down << (first % 64);
            }
        }
    });
    marks.truncate(words * (rows.len() + 1));
    marks.split_off(words)
}

/// The low halves of a [`RUN`] of a row's keys. Those beyond its end are zero.
#[inline(always)]
fn load_ids<S: Simd>(simd: S, row: &[u64], first: usize) -> u32x16<S> {
    match row.get(first..first + RUN) {
        Some(whole) => u32x16::from_fn(simd, |step| whole[step] as u32),
        None => u32x16::from_fn(simd, |step| row.get(first + step).map_or(0, |&key| key as u32)),
    }
}

/// A [`RUN`] of a row's dots, each with a tone of 1 or 0. Those beyond its end are empty.
#[inline(always)]
fn load<S: Simd>(simd: S, row: &[Dot], first: usize) -> u8x64<S> {
    let given: &[u32] = bytemuck::cast_slice(&row[first..]);
    let dots = match given.get(..RUN) {
        Some(whole) => u32x16::from_slice(simd, whole),
        None => u32x16::from_fn(simd, |step| given.get(step).copied().unwrap_or(0)),
    };
    dots.bitcast::<u8x64<S>>().min(splat(simd, Dot { color: Rgb::WHITE, tone: 1 }))
}

/// Zero for each two dots that are alike. An empty one is unlike any other.
#[inline(always)]
fn differences<S: Simd>(a: u8x64<S>, b: u8x64<S>) -> u32x16<S> {
    (a.max(b) - a.min(b)).saturating_sub(splat(a.simd, Dot { color: Rgb([ALIKE; 3]), tone: 0 })).bitcast()
}

#[inline(always)]
fn splat<S: Simd>(simd: S, dot: Dot) -> u8x64<S> {
    u32x16::splat(simd, bytemuck::cast(dot)).bitcast()
}

/// Makes each pixel's colour the mean of its samples. Those that show the pixel's own triangle have the
/// colour that it had.
fn resolve(
    shader: &mut SurfaceShader<'_>,
    pixels: &[[usize; 2]],
    keys: &[[u64; 8]],
    colors: &mut [Dot; BATCH],
) {
    let SurfaceShader { frame, surfaces, compositor, shader, fragments } = shader;
    let paper = Dot { color: frame.input.options.paper.unwrap_or(Rgb::GREY), tone: 0 };
    // With 16 bits for each channel, all four are added at once.
    let spread =
        |bits: u32| (0..4).fold(0, |all, byte| all | u64::from(bits >> (8 * byte) & 255) << (16 * byte));
    let (mut sums, mut owners) = ([0_u64; BATCH], Vec::with_capacity(8 * BATCH));
    fragments.clear();
    dispatch!(frame.simd, simd => for (index, (&[x, y], keys)) in pixels.iter().zip(keys).enumerate() {
        let ids = u32x8::from_fn(simd, |sample| keys[sample] as u32);
        let empty = ids.simd_eq(0).to_bitmask();
        let as_centre = ids.simd_eq(surfaces.row(y)[x] as u32).to_bitmask() & !empty;
        sums[index] = u64::from(empty.count_ones()) * spread(paper.bits())
            + u64::from(as_centre.count_ones()) * spread(colors[index].bits());
        let mut left = 0xFF & !(empty | as_centre);
        while left != 0 {
            let key = keys[left.trailing_zeros() as usize % 8];
            let same = ids.simd_eq(key as u32);
            let count = same.to_bitmask().count_ones();
            left &= !same.to_bitmask();
            let middle = [mean_place(simd, x, 0, same, count), mean_place(simd, y, 1, same, count)];
            fragments.push(key, middle, compositor.light_at(simd, [x, y], nearness(key)));
            owners.push((index, count));
        }
    });
    for (&(index, count), &color) in owners.iter().zip(shader.light(fragments)) {
        sums[index] += u64::from(count) * spread(color);
    }
    for (dot, sum) in colors.iter_mut().zip(sums) {
        let [red, green, blue, tone] = [0, 16, 32, 48].map(|shift| (sum >> shift) as u16);
        *dot = Dot {
            color: Rgb([red, green, blue].map(|sum| ((sum + 4) / 8) as u8)),
            tone: tone.div_ceil(8) as u8,
        };
    }
}

/// Along one `axis`, the middle of a `count` of the samples of a `pixel`.
#[inline(always)]
fn mean_place<S: Simd>(simd: S, pixel: usize, axis: usize, chosen: mask32x8<S>, count: u32) -> f32 {
    let offsets = chosen.select(f32x8::from_slice(simd, &PATTERN[axis]), f32x8::splat(simd, 0.0));
    pixel as i32 as f32 + offsets.reduce_sum() / (16 * count) as f32
}
