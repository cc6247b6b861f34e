//! ASCII: a character shaped like the line in each cell, and a ramp of shades for surfaces.
//!
//! Eight dots are too few to tell a line's slope, so it is measured over the dots round about as
//! well. A flat line then takes its character from its height in the cell.

use super::cell::{Block, Cell};
use super::dither;
use crate::raster::{Framebuffer, RenderOptions};

const RAMP: &[u8] = b" .:=+*#%@";

pub(super) fn cell(block: &Block, framebuffer: &Framebuffer, options: RenderOptions) -> Cell {
    let glyph = shape(block, framebuffer).unwrap_or_else(|| shade(block, options));
    if glyph == ' ' { Cell::BLANK } else { Cell::new(glyph, block.one_color(options)) }
}

fn shade(block: &Block, options: RenderOptions) -> char {
    let surface = block.dots.iter().filter(|dot| dot.tone > 0 && !dot.is_line());
    let (ink, count) =
        surface.fold((0.0, 0), |(ink, count), &dot| (ink + dither::ink(dot, options), count + 1));
    if count < 4 { ' ' } else { RAMP[1 + (ink / count as f32 * (RAMP.len() - 1) as f32) as usize].into() }
}

/// The character for the line in a cell. `None` if there is none, or a neighbour shows it better.
fn shape(block: &Block, framebuffer: &Framebuffer) -> Option<char> {
    let [left, top] = block.corner.map(|place| place as isize);
    let strong = !block.strongest().is_faint();
    let lit = |x: isize, y: isize| {
        let dot = framebuffer.get(left + x, top + y);
        dot.is_line() && dot.is_faint() != strong
    };
    let count =
        |column: isize, row: isize| (0..8).filter(|dot| lit(2 * column + dot % 2, 4 * row + dot / 2)).count();
    let lit_dots: Vec<(isize, isize)> =
        (0..8).map(|dot| (dot % 2, dot / 2)).filter(|&(x, y)| lit(x, y)).collect();
    let (highest, lowest) = (lit_dots.first()?.1, lit_dots.last()?.1);
    let height = lit_dots.iter().map(|&(_, y)| y as f32).sum::<f32>() / lit_dots.len() as f32;
    let speck = if height < 1.5 { '\'' } else { '.' };
    if !strong {
        return Some(speck);
    }

    // Sum the directions from each dot to those near it. Doubling the angles makes opposite
    // directions add up and crossing ones cancel.
    let (mut cosine, mut sine, mut total) = (0.0, 0.0, 0.0);
    for &(x, y) in &lit_dots {
        for (dx, dy) in
            (-2..=2).flat_map(|dx| (-2..=2).map(move |dy| (dx, dy))).filter(|&(dx, dy)| lit(x + dx, y + dy))
        {
            let (right, up) = (dx as f32, -dy as f32);
            cosine = cosine + right * right - up * up;
            sine += 2.0 * right * up;
            total = total + right * right + up * up;
        }
    }
    if total == 0.0 {
        return Some(speck);
    }
    let angle = sine.atan2(cosine).to_degrees() / 2.0;
    let slant = if angle > 0.0 { '/' } else { '\\' };
    let outdone = |column: isize, row: isize| {
        count(column, row) > lit_dots.len() || (count(column, row) == lit_dots.len() && column + row < 0)
    };
    // A steep line that strays into the next column is left to the cell that has more of it.
    let strays = |&(x, y): &(isize, isize)| {
        (y - 1..=y + 1).any(|y| (0..4).contains(&y) && lit(3 * x - 1, y) && outdone(2 * x - 1, 0))
    };
    match angle.abs() {
        50.0.. if lit_dots.len() < 3 && lit_dots.iter().any(strays) => None,
        38.0.. if highest == lowest => Some(speck),
        74.0.. => Some('|'),
        38.0.. => Some(slant),
        _ => Some(match height {
            ..0.6 => '\'',
            ..1.9 => '-',
            ..2.6 if angle.abs() > 4.0 => '.',
            ..2.4 => '-',
            _ => '_',
        }),
    }
}
