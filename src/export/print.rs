//! Printing words and markers on an image.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};

use super::lettering::{ADVANCE, Marker, Words};
use crate::cells::plain::to_ascii;
use crate::pixels::Image;
use crate::scene::Rgb;

/// How far down the font's pictures their baseline is.
const BASELINE: f64 = 0.76;
/// Each pixel is sampled this many times across and down.
const SAMPLES: usize = 3;

/// An image to print on, in letters of a size. Paper is cleared round each, to part it from lines.
pub(super) struct Printer<'a> {
    pub image: &'a mut Image,
    pub size: f64,
}

impl Printer<'_> {
    pub fn words(&mut self, Words { at: [left, baseline], text, color }: &Words) {
        let picture = |letter: char| get_raster(letter, FontWeight::Regular, RasterHeight::Size32);
        let letters: Vec<_> =
            text.chars().filter_map(|letter| picture(letter).or_else(|| picture(to_ascii(letter)))).collect();
        let Some(first) = letters.first() else { return };
        let advance = ADVANCE * self.size;
        let scale = first.width() as f64 / (ADVANCE * self.size);
        let height = first.height() as f64 / scale;
        let corner = [*left, baseline.round() - BASELINE * height];
        self.stamp(corner, [advance * letters.len() as f64, height], *color, |x, y| {
            let letter = letters.get((x / advance) as usize).filter(|_| x >= 0.0 && y >= 0.0);
            let ink =
                letter.and_then(|letter| letter.pixel((x % advance * scale) as usize, (y * scale) as usize));
            f64::from(ink.unwrap_or(0)) / 255.0
        });
    }

    pub fn marker(&mut self, &Marker { at: [x, y], glyph, color }: &Marker) {
        let radius = 0.3 * self.size;
        self.stamp([x - radius, y - radius], [2.0 * radius; 2], color, |x, y| {
            let [x, y] = [x, y].map(|place| (place / radius - 1.0).abs());
            let inside = match glyph {
                '◆' => x + y <= 1.0,
                '○' => (0.6..=1.0).contains(&x.hypot(y)),
                '×' => (x - y).abs() <= 0.3 && x.max(y) <= 1.0,
                '+' => x.min(y) <= 0.2 && x.max(y) <= 1.0,
                '•' => x.hypot(y) <= 0.6,
                _ => x.hypot(y) <= 0.85,
            };
            f64::from(u8::from(inside))
        });
    }

    /// Lays a colour on a rectangle, as thickly as `ink` says at each place from its corner.
    fn stamp(&mut self, corner: [f64; 2], size: [f64; 2], color: Rgb, ink: impl Fn(f64, f64) -> f64) {
        let halo = (self.size / 10.0).max(1.0);
        let limits = [self.image.width, self.image.height];
        let [columns, rows] = [0, 1].map(|axis| {
            (corner[axis] - halo) as usize
                ..limits[axis].min((corner[axis] + size[axis] + halo + 1.0) as usize)
        });
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            // The mean ink in a square of this `side` round the pixel's centre.
            let cover = |side: f64| {
                let offset = |index: usize| 0.5 + side * ((index as f64 + 0.5) / SAMPLES as f64 - 0.5);
                let sample = |index: usize| {
                    ink(
                        column as f64 + offset(index % SAMPLES) - corner[0],
                        row as f64 + offset(index / SAMPLES) - corner[1],
                    )
                };
                ((0..SAMPLES * SAMPLES).map(sample).sum::<f64>() / (SAMPLES * SAMPLES) as f64) as f32
            };
            let pixel = &mut self.image.pixels[row * self.image.width + column];
            let cleared = Rgb(*pixel).mix(self.image.paper, (4.0 * cover(3.0 * halo)).min(0.85));
            *pixel = cleared.mix(color, (1.25 * cover(1.0)).min(1.0)).0;
        }
    }
}
