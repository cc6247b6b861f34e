//! From dots to characters and colours.
//!
//! A cell has one character, one foreground colour and one background colour. Braille spends them
//! on eight dots in one colour, blocks on the two colours that best fit a shaded surface, and ASCII
//! on the shape of whatever line passes through.

mod ascii;
mod cell;
mod dither;
mod glyphs;
mod mixing;
pub(crate) mod palette;
pub(crate) mod plain;
mod shaded;

use self::cell::Block;
use self::shaded::Screen;
use crate::parallel;
use crate::raster::{Dot, Framebuffer, RenderOptions};
use crate::settings::{ColorDepth, Glyphs};

pub(crate) use cell::{Cell, Grid};
pub(crate) use glyphs::samples;

/// Writes a framebuffer into a grid, with its top left corner at the cell `origin`.
pub(crate) fn encode(
    framebuffer: &Framebuffer,
    glyphs: Glyphs,
    options: RenderOptions,
    colors: ColorDepth,
    grid: &mut Grid,
    origin: [usize; 2],
) {
    let size @ [across, down] = samples(glyphs, options);
    let rows = grid.cells.chunks_mut(grid.columns.max(1)).skip(origin[1]);
    let rows = rows.map(|cells| &mut cells[origin[0]..][..framebuffer.width / across]);
    let strips = framebuffer.dots.chunks_exact(framebuffer.width * down).zip(rows);
    if options.is_shaded() {
        let indexed = colors < ColorDepth::True;
        // Among 256 colours, a rim that was blended with the paper would change its hue.
        let paper = if indexed { None } else { options.background.paper() };
        let screen = Screen { glyphs, paper, indexed };
        let shade = match size {
            [8, 16] => shade_strip::<8, 16>,
            [8, 12] => shade_strip::<8, 12>,
            [4, 8] => shade_strip::<4, 8>,
            [4, 6] => shade_strip::<4, 6>,
            [2, 3] => shade_strip::<2, 3>,
            _ => shade_strip::<2, 4>,
        };
        parallel::map_if(framebuffer.dots.len() > parallel::GRAIN, strips, |(strip, cells)| {
            shade(strip, cells, screen)
        });
        return;
    }
    let encode = |block: &Block| match glyphs {
        Glyphs::Ascii => ascii::cell(block, framebuffer, options),
        _ => dither::cell(block, glyphs, options),
    };
    for (row, (strip, cells)) in strips.enumerate() {
        match size {
            [1, 2] => encode_strip::<1, 2>(strip, row, cells, encode),
            [2, 2] => encode_strip::<2, 2>(strip, row, cells, encode),
            [2, 3] => encode_strip::<2, 3>(strip, row, cells, encode),
            _ => encode_strip::<2, 4>(strip, row, cells, encode),
        }
    }
}

/// The `DOWN` rows of a strip, each cut into cells.
#[inline(always)]
fn lines<const ACROSS: usize, const DOWN: usize>(strip: &[Dot], cells: usize) -> [&[[Dot; ACROSS]]; DOWN] {
    std::array::from_fn(|y| &strip.as_chunks::<ACROSS>().0[y * cells..][..cells])
}

/// One row of shaded cells from `DOWN` rows of samples.
fn shade_strip<const ACROSS: usize, const DOWN: usize>(strip: &[Dot], cells: &mut [Cell], screen: Screen) {
    let lines = lines::<ACROSS, DOWN>(strip, cells.len());
    for (column, cell) in cells.iter_mut().enumerate() {
        *cell = shaded::cell(lines.map(|line| &line[column]), screen);
    }
}

/// One row of cells from `DOWN` rows of dots. Cells with no dots are left as they are.
#[inline(always)]
fn encode_strip<const ACROSS: usize, const DOWN: usize>(
    strip: &[Dot],
    row: usize,
    cells: &mut [Cell],
    encode: impl Fn(&Block) -> Cell,
) {
    let lines = lines::<ACROSS, DOWN>(strip, cells.len());
    for (column, cell) in cells.iter_mut().enumerate() {
        let dot = |index: usize| {
            if index < ACROSS * DOWN { lines[index / ACROSS][column][index % ACROSS] } else { Dot::EMPTY }
        };
        if (0..8).fold(0, |any, index| any | dot(index).tone) != 0 {
            let corner = [column * ACROSS, row * DOWN];
            *cell = encode(&Block { dots: std::array::from_fn(dot), size: [ACROSS, DOWN], corner });
        }
    }
}

#[cfg(test)]
mod tests;
