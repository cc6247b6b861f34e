//! How cells reach ratatui's buffer.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Modifier;

use crate::cells::{Cell, Grid, palette};
use crate::settings::ColorDepth;

/// Copies a grid into an area of a buffer.
pub(crate) fn blit(grid: &Grid, area: Rect, colors: ColorDepth, buffer: &mut Buffer) {
    for (y, cells) in (area.top()..area.bottom()).zip(grid.lines()) {
        for (x, cell) in (area.left()..area.right()).zip(cells).filter(|(_, cell)| **cell != Cell::BLANK) {
            if let Some(target) = buffer.cell_mut((x, y)) {
                let glyph = if cell.glyph == Cell::COVERED { ' ' } else { cell.glyph };
                target.set_char(glyph).set_fg(palette::fit(cell.foreground, colors));
                target.set_bg(palette::fit(cell.background, colors));
                target.modifier.set(Modifier::REVERSED, cell.reversed);
            }
        }
    }
}
