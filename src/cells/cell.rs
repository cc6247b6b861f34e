//! A cell: a character with its colours, and the dots that it stands for.

use crate::color::Rgb;
use crate::raster::{Dot, RenderOptions};

/// `None` is the terminal's own colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    pub glyph: char,
    pub foreground: Option<Rgb>,
    pub background: Option<Rgb>,
    /// Whether the two change places, which lets a character be drawn in the terminal's background.
    pub reversed: bool,
}

impl Cell {
    pub const BLANK: Self = Self { glyph: ' ', foreground: None, background: None, reversed: false };
    /// The glyph of the cell that the right half of a wide character covers.
    pub const COVERED: char = '\0';

    pub fn new(glyph: char, color: Rgb) -> Self {
        Self { glyph, foreground: Some(color), ..Self::BLANK }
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
        self.columns = columns;
        self.rows = rows;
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

pub(super) struct Block {
    /// Row by row. Any that the cell does not have are empty.
    pub dots: [Dot; 8],
    pub size: [usize; 2],
    /// Where its first dot is in the framebuffer.
    pub corner: [usize; 2],
}

impl Block {
    /// The dot that gives its colour to a cell that can have only one.
    pub fn strongest(&self) -> Dot {
        self.dots.into_iter().fold(Dot::EMPTY, |best, dot| if dot.tone > best.tone { dot } else { best })
    }

    /// The nearest line's colour, or else the brightest surface's.
    #[inline]
    pub fn one_color(&self, options: RenderOptions) -> Rgb {
        let dot = self.strongest();
        if dot.is_line() { dot.color } else { options.background.legible(dot.color) }
    }
}
