//! Cells as lines of text, plain or with ANSI colours.

use crate::cells::palette::{self, Rendition};
use crate::cells::{Cell, Grid};
use crate::settings::ColorDepth;

/// Appends every row at its full width. Each row ends in the terminal's own colours.
pub(crate) fn append(grid: &Grid, colors: ColorDepth, out: &mut Vec<u8>) {
    let mut current = Rendition::default();
    for line in grid.lines() {
        for cell in line.iter().filter(|cell| cell.glyph != Cell::COVERED) {
            if colors != ColorDepth::None {
                // A space has no foreground to set.
                let fit = |color| palette::fit(color, colors);
                let foreground = if cell.glyph == ' ' { current.foreground } else { fit(cell.foreground) };
                let background = fit(cell.background);
                current.change(Rendition { foreground, background, reversed: cell.reversed, ..current }, out);
            }
            match u8::try_from(cell.glyph) {
                Ok(byte) if byte.is_ascii() => out.push(byte),
                _ => out.extend_from_slice(cell.glyph.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        current.change(Rendition::default(), out);
        out.push(b'\n');
    }
}
