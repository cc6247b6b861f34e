//! PNG at any resolution. Several frames make an animated PNG.

use std::io::{self, Write};

use super::lettering;
use super::page::Page;
use super::print::Printer;
use crate::picture::Picture;
use crate::raster::{Canvas, Dot, Renderer};
use crate::scene::Rgb;
use crate::viewing::CameraError;

/// Up to this many pixels, a page is drawn at twice the size and averaged down to smooth its lines.
const SMOOTHED: u32 = 5_000_000;
/// A turntable's frames each last this many hundredths of a second.
const FRAME_TIME: u16 = 6;

pub(crate) fn write(pictures: &[Picture<'_>], page: Page, out: &mut dyn Write) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, page.width.into(), page.height.into());
    encoder.set_color(png::ColorType::Rgb);
    if pictures.len() > 1 {
        encoder.set_animated(pictures.len() as u32, 0)?;
        encoder.set_frame_delay(FRAME_TIME, 100)?;
    }
    let (mut writer, mut renderer) = (encoder.write_header()?, Renderer::default());
    for picture in pictures {
        writer.write_image_data(
            pixels(picture, page, &mut renderer).map_err(io::Error::other)?.as_flattened(),
        )?;
    }
    Ok(writer.finish()?)
}

fn pixels(picture: &Picture<'_>, page: Page, renderer: &mut Renderer) -> Result<Vec<[u8; 3]>, CameraError> {
    let (width, paper) = (usize::from(page.width), page.paper());
    let detail: usize = if u32::from(page.width) * u32::from(page.height) <= SMOOTHED { 2 } else { 1 };
    let mut pixels = vec![paper.0; width * usize::from(page.height)];
    let sheets = page.sheets(picture, detail as u32)?;
    for &([left, top], ref sheet) in &sheets {
        let canvas = thicken(renderer.draw(&sheet.shot), sheet.shot.look.line_width.round() as usize);
        for y in 0..canvas.height / detail {
            for x in 0..canvas.width / detail {
                let dots = (0..detail * detail).map(|dot| {
                    canvas.dots[(y * detail + dot / detail) * canvas.width + x * detail + dot % detail]
                });
                let add = |sum: [usize; 3], Rgb(color): Rgb| {
                    [0, 1, 2].map(|channel| sum[channel] + usize::from(color[channel]))
                };
                let sum = dots.map(|dot| if dot.tone > 0 { dot.color } else { paper }).fold([0; 3], add);
                pixels[(usize::from(top) + y) * width + usize::from(left) + x] =
                    sum.map(|sum| (sum / (detail * detail)) as u8);
            }
        }
        let size = [canvas.width, canvas.height].map(|side| (side / detail) as f64);
        let (words, markers) =
            lettering::arrange(sheet, [left, top].map(f64::from), size, page, sheets.len() > 1);
        let mut printer = Printer { pixels: &mut pixels, width, paper, size: page.text_size() };
        markers.iter().for_each(|marker| printer.marker(marker));
        words.iter().for_each(|words| printer.words(words));
    }
    Ok(pixels)
}

/// Stamps a round nib on every dot of a line.
fn thicken(canvas: &Canvas, width: usize) -> Canvas {
    let mut thick = canvas.clone();
    let middle = (width as f64 - 1.0) / 2.0;
    let nib: Vec<[isize; 2]> = (0..width * width)
        .map(|dot| [dot % width, dot / width])
        .filter(|&[x, y]| (x as f64 - middle).hypot(y as f64 - middle) <= width as f64 / 2.0)
        .map(|offset| offset.map(|offset| offset as isize - middle as isize))
        .collect();
    for (index, &dot) in canvas.dots.iter().enumerate().filter(|(_, dot)| dot.is_line()) {
        for [dx, dy] in &nib {
            let (x, y) = (
                (index % canvas.width).wrapping_add_signed(*dx),
                (index / canvas.width).wrapping_add_signed(*dy),
            );
            if x < canvas.width && y < canvas.height {
                let under: &mut Dot = &mut thick.dots[y * canvas.width + x];
                *under = if dot.tone > under.tone { dot } else { *under };
            }
        }
    }
    thick
}
