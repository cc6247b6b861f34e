//! Putting words on a picture, where they cover no other words and as little else as can be.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthChar;

use super::sheet::{Note, Sheet};
use crate::cells::{Cell, Grid};
use crate::scene::Rgb;

/// Writes text on one row, as far as the area allows.
pub(super) fn write(grid: &mut Grid, area: Rect, [column, row]: [u16; 2], text: &str, color: Option<Rgb>) {
    for (column, glyph) in (column..area.right()).zip(text.chars()) {
        // A cell holds one narrow character.
        let glyph = if glyph.width() == Some(1) { glyph } else { '?' };
        grid.set(column.into(), row.into(), Cell { glyph, foreground: color, ..Cell::BLANK });
    }
}

/// Places a sheet's notes. One that finds no room is left out.
pub(super) fn place(sheet: &Sheet<'_>, area: Rect, grid: &mut Grid) {
    let background = sheet.shot.look.background;
    let cell = |share: f64, start: u16, size: u16| start + ((share * f64::from(size)) as u16).min(size - 1);
    let anchor = |note: &Note| {
        note.place(&sheet.shot.view).map(|[x, y]| [cell(x, area.x, area.width), cell(y, area.y, area.height)])
    };
    let anchored: Vec<(&Note, [u16; 2])> =
        sheet.notes.iter().filter_map(|note| Some((note, anchor(note)?))).collect();
    let color = |note: &Note| note.color.map(|color| background.legible(color));

    let mut markers: Vec<Rect> = Vec::new();
    for &(note, [x, y]) in anchored.iter().rev() {
        if let Some(marker) = note.marker {
            write(grid, area, [x, y], marker.encode_utf8(&mut [0; 4]), color(note));
            markers.push(Rect::new(x, y, 1, 1));
        }
    }
    let mut taken: Vec<Rect> = Vec::new();
    for (note, [x, y]) in anchored.into_iter().filter(|(note, _)| !note.text.is_empty()) {
        let width = note.text.chars().count().min(24) as i32;
        let (left, middle) = (-width, -width / 2);
        let offsets = [
            (1, 0),
            (left, 0),
            (middle, -1),
            (middle, 1),
            (1, -1),
            (left, -1),
            (1, 1),
            (left, 1),
            (2, 0),
            (left - 1, 0),
        ];
        let spots = offsets.into_iter().filter_map(|(dx, dy)| {
            Some(Rect::new(
                u16::try_from(i32::from(x) + dx).ok()?,
                u16::try_from(i32::from(y) + dy).ok()?,
                width as u16,
                1,
            ))
        });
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
        if let Some(spot) = spots.filter(free).min_by_key(ink) {
            write(grid, spot, [spot.x, spot.y], &note.text, color(note));
            taken.push(spot);
        }
    }
}
