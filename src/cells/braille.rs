//! Braille: 2×4 dots in one colour.

use ratatui::symbols::braille::BRAILLE;

use super::{Block, Cell, dither};
use crate::raster::Look;
use crate::scene::Rgb;

#[inline]
pub(super) fn cell(block: &Block, look: Look) -> Cell {
    match dither::pattern(block, look) {
        0 => Cell::BLANK,
        bits => Cell::new(BRAILLE[bits], one_color(block, look)),
    }
}

/// The nearest line's colour, or else the brightest surface's.
#[inline]
pub(super) fn one_color(block: &Block, look: Look) -> Rgb {
    let dot = block.strongest();
    if dot.is_line() { dot.color } else { look.background.legible(dot.color) }
}
