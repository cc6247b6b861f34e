//! From samples to pixels: lines are thickened, and each pixel is the mean of its samples.

use std::ops::Range;

use super::image::Image;
use crate::parallel;
use crate::raster::{Canvas, Dot};

/// Rows of pixels are worked on so many at a time, which keeps their samples in the cache.
const STRIP: usize = 16;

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
        let dots = thicken(canvas, first..first + pixels.len() / stride * detail, &nib, line_width);
        for (row, dots) in pixels.chunks_mut(stride).zip(dots.chunks(detail * canvas.width)) {
            let row = &mut row[left..left + canvas.width / detail];
            if detail == 2 { average::<2>(dots, row) } else { average::<1>(dots, row) }
        }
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
fn thicken(canvas: &Canvas, rows: Range<usize>, nib: &[[isize; 2]], reach: usize) -> Vec<Dot> {
    let width = canvas.width;
    let mut thick = canvas.dots[rows.start * width..rows.end * width].to_vec();
    for y in rows.start.saturating_sub(reach)..canvas.height.min(rows.end + reach) {
        for (x, &dot) in canvas.dots[y * width..][..width].iter().enumerate().filter(|(_, dot)| dot.is_line())
        {
            let stamped = nib.iter().map(|&[dx, dy]| (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)));
            for (x, y) in stamped.filter(|(x, y)| *x < width && rows.contains(y)) {
                let under = &mut thick[(y - rows.start) * width + x];
                *under = if dot.tone > under.tone { dot } else { *under };
            }
        }
    }
    thick
}

fn average<const DETAIL: usize>(dots: &[Dot], pixels: &mut [[u8; 3]]) {
    let rows: [&[[Dot; DETAIL]]; DETAIL] =
        std::array::from_fn(|row| &dots[row * dots.len() / DETAIL..].as_chunks().0[..pixels.len()]);
    for (x, pixel) in pixels.iter_mut().enumerate() {
        let samples = rows.map(|row| row[x]);
        if samples.as_flattened().iter().any(|dot| dot.tone > 0) {
            let colors =
                samples.as_flattened().iter().map(|dot| if dot.tone > 0 { dot.color.0 } else { *pixel });
            let add = |sum: [usize; 3], color: [u8; 3]| [0, 1, 2].map(|i| sum[i] + usize::from(color[i]));
            *pixel = colors.fold([0; 3], add).map(|sum| (sum / (DETAIL * DETAIL)) as u8);
        }
    }
}
