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
    for (row, strip) in canvas.dots.chunks_exact(canvas.width * down).enumerate() {
        let cells = &mut grid.cells[(origin[1] + row) * grid.columns + origin[0]..][..canvas.width / across];
        for (column, cell) in cells.iter_mut().enumerate() {
            let mut dots = [Dot::EMPTY; 8];
            for y in 0..down {
                let line = &strip[y * canvas.width + column * across..];
                dots[y * across] = line[0];
                dots[y * across + across - 1] = line[across - 1];
            }
            if dots.iter().fold(0, |any, dot| any | dot.tone) == 0 {
                continue;
            }
            let block = Block { dots, size, corner: [column * across, row * down] };
            *cell = match glyphs {
                Glyphs::Auto | Glyphs::Braille => braille::cell(&block, look),
                Glyphs::Ascii => ascii::cell(&block, canvas, look),
                _ => blocks::cell(&block, glyphs, look),
            };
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
