//! From samples to pixels: lines are thickened, and each pixel is the mean of its samples.

use std::borrow::Cow;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::image::Image;
use crate::parallel;
use crate::raster::{Canvas, Dot};

/// Rows of pixels are worked on so many at a time, which keeps their samples in the cache.
const STRIP: usize = 16;
/// Empty pixels are skipped so many at a time.
const RUN: usize = 32;

/// Lays a canvas on an image from a `corner`, with `detail` samples across each pixel. Where the
/// canvas is empty, the image shows through.
pub(crate) fn develop(
    canvas: &Canvas,
    detail: usize,
    line_width: usize,
    image: &mut Image,
    corner: [usize; 2],
) {
    let (nib, [left, top], stride) = (nib(line_width), corner, image.width);
    let rows = &mut image.pixels[top * stride..][..canvas.height / detail * stride];
    let large = canvas.dots.len() > 4 * parallel::GRAIN;
    parallel::map_if(large, rows.chunks_mut(STRIP * stride).enumerate(), |(strip, pixels)| {
        let first = strip * STRIP * detail;
        dispatch!(Level::new(), _ => {
            let dots = thicken(canvas, first..first + pixels.len() / stride * detail, &nib, line_width);
            for (row, dots) in pixels.chunks_mut(stride).zip(dots.chunks(detail * canvas.width)) {
                let row = &mut row[left..left + canvas.width / detail];
                if detail == 2 { average::<2>(dots, row) } else { average::<1>(dots, row) }
            }
        });
    });
}

/// The offsets of the dots of a round nib.
fn nib(width: usize) -> Vec<[isize; 2]> {
    let middle = (width as f64 - 1.0) / 2.0;
    (0..width * width)
        .map(|dot| [dot % width, dot / width])
        .filter(|&[x, y]| (x as f64 - middle).hypot(y as f64 - middle) <= width as f64 / 2.0)
        .map(|offset| offset.map(|offset| offset as isize - middle as isize))
        .collect()
}

/// Some rows of a canvas, with the nib stamped on every dot of a line within `reach` of them.
#[inline(always)]
fn thicken<'a>(canvas: &'a Canvas, rows: Range<usize>, nib: &[[isize; 2]], reach: usize) -> Cow<'a, [Dot]> {
    let width = canvas.width;
    let mut thick = Cow::from(&canvas.dots[rows.start * width..rows.end * width]);
    for y in rows.start.saturating_sub(reach)..canvas.height.min(rows.end + reach) {
        let row = &canvas.dots[y * width..][..width];
        if !union(row).is_line() {
            continue;
        }
        let thick = thick.to_mut();
        for (x, &dot) in row.iter().enumerate().filter(|(_, dot)| dot.is_line()) {
            let stamped = nib.iter().map(|&[dx, dy]| (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)));
            for (x, y) in stamped.filter(|(x, y)| *x < width && rows.contains(y)) {
                let under = &mut thick[(y - rows.start) * width + x];
                *under = if dot.tone > under.tone { dot } else { *under };
            }
        }
    }
    thick
}

#[inline(always)]
fn average<const DETAIL: usize>(dots: &[Dot], pixels: &mut [[u8; 3]]) {
    let rows: [&[[Dot; DETAIL]]; DETAIL] =
        std::array::from_fn(|row| &dots[row * dots.len() / DETAIL..].as_chunks().0[..pixels.len()]);
    // Channels that are 16 bits apart can all be added at once.
    let spread =
        |[red, green, blue]: [u8; 3]| u64::from(red) | u64::from(green) << 16 | u64::from(blue) << 32;
    for (start, pixels) in (0..).step_by(RUN).zip(pixels.chunks_mut(RUN)) {
        let rows = rows.map(|row| &row[start..][..pixels.len()]);
        if rows.iter().all(|row| union(row.as_flattened()).tone == 0) {
            continue;
        }
        for (x, pixel) in pixels.iter_mut().enumerate() {
            let (mut sum, under) = (0, spread(*pixel));
            for dot in rows.iter().flat_map(|row| row[x]) {
                sum += if dot.tone > 0 { spread(dot.color.0) } else { under };
            }
            let mean = sum / (DETAIL * DETAIL) as u64;
            *pixel = [mean as u8, (mean >> 16) as u8, (mean >> 32) as u8];
        }
    }
}

/// A dot with every bit that is in any of some. It has a tone if any has, and is a line if any is.
#[inline(always)]
fn union(dots: &[Dot]) -> Dot {
    Dot::from_bits(dots.iter().fold(0, |any, dot| any | dot.bits()))
}
