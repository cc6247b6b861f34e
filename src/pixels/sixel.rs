//! Sixel: a palette, and then bands six pixels high, painted one colour at a time.
//!
//! A character paints any of the six pixels in a column. `!` repeats one, `$` goes back to the
//! band's start for the next colour, and `-` goes down to the next band.

use std::ops::Range;

use super::image::Image;
use super::palette::Palette;
use crate::cells::palette::push_number;
use crate::parallel;

const BAND: usize = 6;
/// The character that paints nothing. A bit is added to it for each pixel, from the top.
const BLANK: u8 = b'?';

/// Shows an image at the cursor.
pub(crate) fn show(image: &Image, palette: &Palette) -> Vec<u8> {
    // Pixels are square, and those that are not painted are left as they were.
    let mut out = format!("\x1bP0;1;0q\"1;1;{};{}", image.width, image.height).into_bytes();
    for (index, color) in palette.colors.iter().enumerate() {
        let [red, green, blue] = color.0.map(|channel| (u16::from(channel) * 100 + 127) / 255);
        out.extend(format!("#{index};2;{red};{green};{blue}").bytes());
    }
    let large = image.width * image.height > 4 * parallel::GRAIN;
    let bands = (0..image.height).step_by(BAND).map(|top| top..image.height.min(top + BAND));
    out.extend(parallel::map_if(large, bands, |rows| band(image, rows, palette)).join(&b'-'));
    out.extend(b"\x1b\\");
    out
}

/// Paints a band with paper, and then each other colour over that.
fn band(image: &Image, rows: Range<usize>, palette: &Palette) -> Vec<u8> {
    let (height, drawn) = (rows.len(), image.drawn_columns(rows.clone()));
    // For each colour, the columns that it is in and its bits there.
    let mut inks: Vec<Vec<(usize, u8)>> = vec![Vec::new(); palette.colors.len()];
    for (x, y) in drawn.flat_map(|x| (0..height).map(move |y| (x, y))) {
        let index = usize::from(palette.index(image.pixel([x, rows.start + y]).0));
        match inks[index].last_mut() {
            _ if index == 0 => {}
            Some((last, bits)) if *last == x => *bits |= 1 << y,
            _ => inks[index].push((x, 1 << y)),
        }
    }
    let mut out = b"#0".to_vec();
    repeat(&mut out, (1 << height) - 1, image.width);
    for (index, columns) in (0..).zip(&inks).filter(|(_, columns)| !columns.is_empty()) {
        out.extend(b"$#");
        push_number(&mut out, index);
        let mut at = 0;
        for run in columns.chunk_by(|a, b| (a.0 + 1, a.1) == *b) {
            let (start, bits) = run[0];
            repeat(&mut out, 0, start - at);
            repeat(&mut out, bits, run.len());
            at = start + run.len();
        }
    }
    out
}

fn repeat(out: &mut Vec<u8>, bits: u8, count: usize) {
    if count > 3 {
        out.push(b'!');
        push_number(out, count as u16);
    }
    out.extend(std::iter::repeat_n(BLANK + bits, if count > 3 { 1 } else { count }));
}
