//! The multisample resolve: lines are thickened, and each pixel becomes the mean of its samples.

use std::borrow::Cow;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16, u32x4};

use super::image::Image;
use crate::parallel;
use crate::raster::{Dot, Framebuffer};

/// Rows of pixels are worked on this many at a time, which keeps their samples in the cache.
const STRIP: usize = 16;
/// Pixels are averaged this many at a time.
const RUN: usize = 16;

/// Resolves a framebuffer into an image from a `corner`, with `detail` samples across each pixel. Where the
/// framebuffer is empty, the image shows through.
pub(crate) fn resolve(
    framebuffer: &Framebuffer,
    detail: usize,
    line_width: usize,
    image: &mut Image,
    corner: [usize; 2],
) {
    let (kernel, [left, top], paper) = (line_kernel(line_width), corner, image.paper);
    let rows = &mut image.rows[top..][..framebuffer.height / detail];
    let large = framebuffer.dots.len() > 4 * parallel::GRAIN;
    parallel::map_if(large, rows.chunks_mut(STRIP).enumerate(), |(strip, pixels)| {
        let first = strip * STRIP * detail;
        dispatch!(Level::new(), simd => {
            let width = framebuffer.width;
            let rows = first..first + pixels.len() * detail;
            let dots = thicken(framebuffer, rows.clone(), &kernel, line_width);
            let reach = if let Cow::Owned(_) = dots { line_width } else { 0 };
            let pairs = pixels.iter_mut().zip(dots.chunks(detail * width));
            for (y, (row, dots)) in rows.step_by(detail).zip(pairs) {
                let near = y.saturating_sub(reach)..framebuffer.height.min(y + detail + reach);
                let span = framebuffer.occupied(near);
                if span.is_empty() {
                    continue;
                }
                let start = span.start.saturating_sub(reach) / detail;
                let end = (span.end + reach).div_ceil(detail).min(width / detail);
                let row = row.columns_mut(left + start..left + end, paper);
                let dots = &dots[start * detail..];
                if detail == 2 {
                    average::<_, 2>(simd, dots, width, row);
                } else {
                    average::<_, 1>(simd, dots, width, row);
                }
            }
        });
    });
}

/// The offsets of the dots of a disc that is as wide as a line.
fn line_kernel(width: usize) -> Vec<[isize; 2]> {
    let middle = (width as f64 - 1.0) / 2.0;
    (0..width * width)
        .map(|dot| [dot % width, dot / width])
        .filter(|&[x, y]| (x as f64 - middle).hypot(y as f64 - middle) <= width as f64 / 2.0)
        .map(|offset| offset.map(|offset| offset as isize - middle as isize))
        .collect()
}

/// Some rows of a framebuffer, with every line within `reach` of them dilated by the kernel.
#[inline(always)]
fn thicken<'a>(
    framebuffer: &'a Framebuffer,
    rows: Range<usize>,
    kernel: &[[isize; 2]],
    reach: usize,
) -> Cow<'a, [Dot]> {
    let width = framebuffer.width;
    let mut thick = Cow::from(&framebuffer.dots[rows.start * width..rows.end * width]);
    if !framebuffer.may_have_lines {
        return thick;
    }
    for y in rows.start.saturating_sub(reach)..framebuffer.height.min(rows.end + reach) {
        let span = framebuffer.occupied(y..y + 1);
        let row = &framebuffer.dots[y * width..][span.clone()];
        if !union(row).is_line() {
            continue;
        }
        let thick = thick.to_mut();
        for (x, &dot) in span.zip(row).filter(|(_, dot)| dot.is_line()) {
            let stamped =
                kernel.iter().map(|&[dx, dy]| (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)));
            for (x, y) in stamped.filter(|(x, y)| *x < width && rows.contains(y)) {
                let under = &mut thick[(y - rows.start) * width + x];
                *under = if dot.tone > under.tone { dot } else { *under };
            }
        }
    }
    thick
}

/// The rows of dots are a `stride` apart.
#[inline(always)]
fn average<S: Simd, const DETAIL: usize>(simd: S, dots: &[Dot], stride: usize, pixels: &mut [[u8; 3]]) {
    let rows: [&[[Dot; DETAIL]]; DETAIL] =
        std::array::from_fn(|row| &dots[row * stride..].as_chunks().0[..pixels.len()]);
    let (runs, rest) = pixels.as_chunks_mut::<RUN>();
    for (index, pixels) in runs.iter_mut().enumerate() {
        let dots: [&[[Dot; DETAIL]; RUN]; DETAIL] = std::array::from_fn(
            #[inline(always)]
            |row| &rows[row].as_chunks().0[index],
        );
        if DETAIL == 1 && dots[0].as_flattened().iter().fold(true, |all, dot| all & (dot.bits() >> 24 != 0)) {
            store(simd, std::array::from_fn(|x| dots[0][x][0].bits()), pixels);
        } else if dots.iter().any(|row| union(row.as_flattened()).tone > 0) {
            store(simd, mix(dots, pixels), pixels);
        }
    }
    for (x, pixel) in (runs.len() * RUN..).zip(rest) {
        let [bits] = mix(rows.map(|row| std::array::from_ref(&row[x])), std::array::from_ref(pixel));
        *pixel = Dot::from_bits(bits).color.0;
    }
}

/// Writes the low three bytes of each colour, sixteen bytes at a time.
#[inline(always)]
fn store<S: Simd>(simd: S, colors: [u32; RUN], pixels: &mut [[u8; 3]; RUN]) {
    for (part, bytes) in pixels.as_flattened_mut().chunks_exact_mut(16).enumerate() {
        let first: u8x16<S> = u32x4::from_slice(simd, &colors[4 * part..][..4]).bitcast();
        let second: u8x16<S> = u32x4::from_slice(simd, &colors[4 * part + 4..][..4]).bitcast();
        let sources = u8x16::from_fn(simd, |byte| (byte + (16 * part + byte) / 3) as u8);
        first.concat_swizzle_dyn(second, sources).store_slice(bytes);
    }
}

/// The mean of each pixel's dots, as the bits of a colour. An empty dot counts as what the pixel was.
#[inline(always)]
fn mix<const DETAIL: usize, const COUNT: usize>(
    rows: [&[[Dot; DETAIL]; COUNT]; DETAIL],
    pixels: &[[u8; 3]; COUNT],
) -> [u32; COUNT] {
    // Channels that are 16 bits apart can be added at once: red with blue, and green with the count of gaps.
    let mut even = [0_u32; COUNT];
    let mut odd = [0_u32; COUNT];
    let dots = (DETAIL * DETAIL) as u32;
    for row in rows {
        for x in 0..COUNT {
            for dot in row[x] {
                let (bits, filled) = (dot.bits(), dot.bits() >> 24 != 0);
                even[x] += if filled { bits & 0xFF_00FF } else { 0 };
                odd[x] += if filled { bits >> 8 & 0xFF } else { 1 << 16 };
            }
        }
    }
    let has_gaps = odd.iter().fold(0, |any, odd| any | odd) >> 16 != 0;
    if has_gaps {
        for x in 0..COUNT {
            let [red, green, blue] = pixels[x].map(u32::from);
            let gaps = odd[x] >> 16;
            even[x] += gaps * (red | blue << 16);
            odd[x] += gaps * green;
        }
    }
    for x in 0..COUNT {
        even[x] = (even[x] / dots) & 0xFF_00FF | ((odd[x] / dots) & 0xFF) << 8;
    }
    even
}

/// A dot with every bit that is in any of some. It has a tone if any has, and is a line if any is.
#[inline(always)]
fn union(dots: &[Dot]) -> Dot {
    Dot::from_bits(dots.iter().fold(0, |any, dot| any | dot.bits()))
}
