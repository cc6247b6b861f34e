//! Characters with their colours.

use crate::scene::Rgb;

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
