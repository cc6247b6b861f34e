//! From dots to characters and colours.
//!
//! A cell has one character, one foreground colour and one background colour. Braille spends them
//! on eight dots in one colour, blocks on fewer and larger dots in two, and ASCII on the shape of
//! whatever line passes through.

mod ascii;
mod blocks;
mod braille;
mod dither;
pub(crate) mod palette;
pub(crate) mod plain;

use crate::raster::{Canvas, Dot, Look};
use crate::scene::Rgb;
use crate::settings::Glyphs;

/// `None` is the terminal's own colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    pub glyph: char,
    pub foreground: Option<Rgb>,
    pub background: Option<Rgb>,
}

impl Cell {
    pub const BLANK: Self = Self { glyph: ' ', foreground: None, background: None };

    pub fn new(glyph: char, color: Rgb) -> Self {
        Self { glyph, foreground: Some(color), background: None }
    }
}

/// Rows of cells, top row first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Grid {
    pub columns: usize,
    pub rows: usize,
    pub cells: Vec<Cell>,
}

impl Grid {
    pub fn clear(&mut self, columns: usize, rows: usize) {
        (self.columns, self.rows) = (columns, rows);
        self.cells.clear();
        self.cells.resize(columns * rows, Cell::BLANK);
    }

    pub fn lines(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunks(self.columns.max(1))
    }

    /// Sets a cell, if there is one there.
    pub fn set(&mut self, column: usize, row: usize, cell: Cell) {
        if column < self.columns && row < self.rows {
            self.cells[row * self.columns + column] = cell;
        }
    }
}

impl Glyphs {
    /// How many parts, across and down, one character shows.
    fn parts(self) -> [usize; 2] {
        match self {
            Self::Half => [1, 2],
            Self::Quadrant => [2, 2],
            Self::Sextant => [2, 3],
            Self::Auto | Self::Braille | Self::Ascii | Self::Octant => [2, 4],
        }
    }

    /// How many dots to draw for each cell. Toned surfaces get more than blocks can show, and are
    /// averaged down. Lines do not, because that would thicken them.
    pub(crate) fn dots(self, look: Look) -> [usize; 2] {
        if look.tonal && look.style.shows_surfaces() && self != Self::Sextant { [2, 4] } else { self.parts() }
    }

    pub(crate) fn are_blocks(self) -> bool {
        matches!(self, Self::Half | Self::Quadrant | Self::Sextant | Self::Octant)
    }
}

/// Writes a canvas into a grid, with its top left corner at the cell `origin`.
pub(crate) fn encode(canvas: &Canvas, glyphs: Glyphs, look: Look, grid: &mut Grid, origin: [usize; 2]) {
    let size @ [across, down] = glyphs.dots(look);
    let rows = grid.cells.chunks_mut(grid.columns.max(1)).skip(origin[1]);
    for ((row, strip), cells) in canvas.dots.chunks_exact(canvas.width * down).enumerate().zip(rows) {
        let cells = &mut cells[origin[0]..][..canvas.width / across];
        let encode = |column: usize, dots: [Dot; 8]| {
            let block = Block { dots, size, corner: [column * across, row * down] };
            match glyphs {
                Glyphs::Auto | Glyphs::Braille => braille::cell(&block, look),
                Glyphs::Ascii => ascii::cell(&block, canvas, look),
                _ => blocks::cell(&block, glyphs, look),
            }
        };
        match size {
            [1, 2] => encode_strip::<1, 2>(strip, cells, encode),
            [2, 2] => encode_strip::<2, 2>(strip, cells, encode),
            [2, 3] => encode_strip::<2, 3>(strip, cells, encode),
            _ => encode_strip::<2, 4>(strip, cells, encode),
        }
    }
}

/// One row of cells from `DOWN` rows of dots. Cells with no dots are left as they are.
#[inline(always)]
fn encode_strip<const ACROSS: usize, const DOWN: usize>(
    strip: &[Dot],
    cells: &mut [Cell],
    encode: impl Fn(usize, [Dot; 8]) -> Cell,
) {
    let groups = strip.as_chunks::<ACROSS>().0;
    let lines: [&[[Dot; ACROSS]]; DOWN] = std::array::from_fn(|y| &groups[y * cells.len()..][..cells.len()]);
    for (column, cell) in cells.iter_mut().enumerate() {
        let dot = |index: usize| {
            if index < ACROSS * DOWN { lines[index / ACROSS][column][index % ACROSS] } else { Dot::EMPTY }
        };
        if (0..8).fold(0, |any, index| any | dot(index).tone) != 0 {
            *cell = encode(column, std::array::from_fn(dot));
        }
    }
}

/// The dots of one cell.
struct Block {
    /// Row by row. Any that the cell does not have are empty.
    dots: [Dot; 8],
    size: [usize; 2],
    /// Where its first dot is on the canvas.
    corner: [usize; 2],
}

impl Block {
    /// The dot that gives its colour to a cell that can have only one.
    fn strongest(&self) -> Dot {
        self.dots.into_iter().fold(Dot::EMPTY, |best, dot| if dot.tone > best.tone { dot } else { best })
    }
}

#[cfg(test)]
mod tests;
