//! The dots of one cell.

use crate::raster::{Dot, RenderOptions};
use crate::scene::Rgb;

pub(super) struct Block {
    /// Row by row. Any that the cell does not have are empty.
    pub dots: [Dot; 8],
    pub size: [usize; 2],
    /// Where its first dot is on the canvas.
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
