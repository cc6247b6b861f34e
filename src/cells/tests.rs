use ratatui::style::Color;

use super::palette::{Rendition, fit};
use super::*;
use crate::settings::{Background, ColorDepth, Style};

/// Encodes a canvas of `columns` × `rows` cells whose dots come from `dot`.
fn cells(glyphs: Glyphs, look: Look, [columns, rows]: [usize; 2], dot: impl Fn(usize, usize) -> Dot) -> Grid {
    let [across, down] = glyphs.dots(look);
    let (width, height) = (columns * across, rows * down);
    let canvas = Canvas {
        width,
        height,
        dots: (0..width * height).map(|index| dot(index % width, index / width)).collect(),
    };
    let mut grid = Grid::default();
    grid.clear(columns, rows);
    encode(&canvas, glyphs, look, &mut grid, [0, 0]);
    grid
}

fn line(on: bool) -> Dot {
    if on { Dot::line(Rgb::RED, 1.0) } else { Dot::EMPTY }
}

const SOLID: Look = Look {
    style: Style::Solid,
    edges: crate::Edges::Auto,
    seams: None,
    depth_bits: 0,
    background: Background::Dark,
    tonal: true,
    line_width: 1.0,
};

#[test]
fn each_braille_dot_has_its_unicode_bit() {
    for (bit, place) in
        [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)].into_iter().enumerate()
    {
        let grid = cells(Glyphs::Braille, Look::default(), [1, 1], |x, y| line((x, y) == place));
        assert_eq!(u32::from(grid.cells[0].glyph), 0x2800 + (1 << bit));
    }
}

#[test]
fn the_nearest_line_colours_its_cell() {
    let grid = cells(Glyphs::Braille, Look::default(), [1, 1], |x, y| {
        if (x, y) == (1, 2) { Dot::line(Rgb::BLUE, 0.9) } else { Dot::line(Rgb::RED, 0.2) }
    });
    assert_eq!(grid.cells[0].foreground, Some(Rgb::BLUE));
}

#[test]
fn ascii_follows_the_shape_of_the_line() {
    type Line = fn(usize, usize) -> bool;
    let cases: [(Line, char); 6] = [
        (|x, _| x == 2, '|'),
        (|_, y| y == 5, '-'),
        (|_, y| y == 7, '_'),
        (|_, y| y == 4, '\''),
        (|x, y| x == y / 2, '\\'),
        (|x, y| x == 5 - y / 2, '/'),
    ];
    for (on, expected) in cases {
        assert_eq!(
            cells(Glyphs::Ascii, Look::default(), [3, 3], |x, y| line(on(x, y))).cells[4].glyph,
            expected
        );
    }
}

#[test]
fn blocks_fit_two_colours_and_leave_the_terminals_background_showing() {
    for (glyphs, glyph) in [(Glyphs::Quadrant, '▌'), (Glyphs::Sextant, '▌'), (Glyphs::Octant, '▌')] {
        let both =
            cells(glyphs, SOLID, [1, 1], |x, _| Dot::surface([Rgb::WHITE, Rgb::BLUE][x], 1.0)).cells[0];
        assert_eq!(both, Cell { glyph, foreground: Some(Rgb::WHITE), background: Some(Rgb::BLUE) });
    }
    let rim =
        cells(
            Glyphs::Half,
            SOLID,
            [1, 1],
            |_, y| if y < 2 { Dot::EMPTY } else { Dot::surface(Rgb::RED, 1.0) },
        );
    assert_eq!(rim.cells[0], Cell::new('▄', Rgb::RED));
}

#[test]
fn dithering_spends_ink_on_light_when_dark_and_on_shadow_when_light() {
    let ink = |background: Background, light: f32| -> u32 {
        let grid = cells(Glyphs::Braille, Look { background, tonal: false, ..SOLID }, [4, 2], |_, _| {
            Dot::surface(Rgb::GREY, light)
        });
        grid.cells.iter().map(|cell| u32::from(cell.glyph).saturating_sub(0x2800).count_ones()).sum()
    };
    assert!([0.1, 0.4, 0.7, 1.0].map(|light| ink(Background::Dark, light)).is_sorted_by(|a, b| a < b));
    assert!([0.1, 0.4, 0.7, 1.0].map(|light| ink(Background::Light, light)).is_sorted_by(|a, b| a > b));
}

#[test]
fn colours_map_to_xterms_numbering() {
    assert_eq!(fit(Some(Rgb([255, 135, 0])), ColorDepth::Ansi256), Color::Indexed(208));
    assert_eq!(fit(Some(Rgb([130, 128, 126])), ColorDepth::Ansi256), Color::Indexed(244));
    assert_eq!(fit(Some(Rgb([1, 2, 3])), ColorDepth::True), Color::Rgb(1, 2, 3));
    assert_eq!(
        [Rgb::RED, Rgb::GREEN, Rgb::CYAN].map(|color| fit(Some(color), ColorDepth::Ansi16)),
        [1, 2, 6].map(Color::Indexed)
    );
}

#[test]
fn a_change_of_rendition_names_only_what_changed() {
    let (mut current, mut out) = (Rendition::default(), Vec::new());
    let red = Rendition { foreground: Color::Indexed(9), ..current };
    [red, red, Rendition { background: Color::Rgb(1, 2, 3), ..red }, Rendition::default()]
        .into_iter()
        .for_each(|next| current.change(next, &mut out));
    assert_eq!(out, b"\x1b[91m\x1b[48;2;1;2;3m\x1b[m");
}
