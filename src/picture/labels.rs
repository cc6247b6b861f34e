//! Putting words on a picture, where they cover no other words and as little else as can be.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthChar;

use super::drawing::Annotation;
use super::sheet::PaneContent;
use crate::cells::{Cell, Grid};
use crate::scene::Rgb;
use crate::viewing::cell_at;

/// A label is cut to this many characters.
const LONGEST: usize = 24;

/// Writes text on one row, as far as the area allows.
pub(super) fn write(grid: &mut Grid, area: Rect, [column, row]: [u16; 2], text: &str, color: Option<Rgb>) {
    for (column, glyph) in (column..area.right()).zip(text.chars()) {
        // A cell holds one narrow character.
        let glyph = if glyph.width() == Some(1) { glyph } else { '?' };
        grid.set(column.into(), row.into(), Cell { glyph, foreground: color, ..Cell::BLANK });
    }
}

/// Places a sheet's notes. One that finds no room is left out.
pub(super) fn place(content: &PaneContent<'_>, area: Rect, grid: &mut Grid) {
    let background = content.input.options.background;
    let anchor = |annotation: &Annotation| {
        let [column, row] = cell_at(annotation.place(&content.input.view)?, [area.width, area.height]);
        Some([area.x + column, area.y + row])
    };
    let anchored: Vec<(&Annotation, [u16; 2])> =
        content.annotations.iter().filter_map(|annotation| Some((annotation, anchor(annotation)?))).collect();
    let color = |annotation: &Annotation| annotation.color.map(|color| background.legible(color));

    let mut markers: Vec<Rect> = Vec::new();
    for &(annotation, [x, y]) in anchored.iter().rev() {
        if let Some(marker) = annotation.marker {
            write(grid, area, [x, y], marker.encode_utf8(&mut [0; 4]), color(annotation));
            markers.push(Rect::new(x, y, 1, 1));
        }
    }
    let mut taken: Vec<Rect> = Vec::new();
    for (annotation, anchor) in anchored.into_iter().filter(|(annotation, _)| !annotation.text.is_empty()) {
        let free = |spot: &Rect| {
            // Two labels side by side would read as one.
            let padded = Rect { x: spot.x.saturating_sub(1), width: spot.width + 2, ..*spot };
            area.union(*spot) == area
                && !taken.iter().any(|other| other.intersects(padded))
                && !markers.iter().any(|other| other.intersects(*spot))
        };
        let ink = |spot: &Rect| {
            spot.positions()
                .filter(|at| grid.cells[usize::from(at.y) * grid.columns + usize::from(at.x)] != Cell::BLANK)
                .count()
        };
        if let Some(spot) = spots(anchor, &annotation.text).filter(free).min_by_key(ink) {
            write(grid, spot, [spot.x, spot.y], &annotation.text, color(annotation));
            taken.push(spot);
        }
    }
}

/// The places round a cell where some text could go, the best first.
fn spots([x, y]: [u16; 2], text: &str) -> impl Iterator<Item = Rect> {
    let width = text.chars().count().min(LONGEST) as i16;
    let (left, middle) = (-width, -width / 2);
    let beside = [(1, 0), (left, 0), (middle, -1), (middle, 1)];
    let further = [(1, -1), (left, -1), (1, 1), (left, 1), (2, 0), (left - 1, 0)];
    beside.into_iter().chain(further).filter_map(move |(right, down)| {
        Some(Rect::new(x.checked_add_signed(right)?, y.checked_add_signed(down)?, width as u16, 1))
    })
}
