use ratatui::style::Color;

use super::palette::{Rendition, fit};
use super::*;
use crate::color::{Background, Rgb};
use crate::raster::{Detail, Output};
use crate::settings::{ColorDepth, Style};

/// Encodes a framebuffer of `columns` × `rows` cells whose dots come from `dot`.
fn cells(
    glyphs: Glyphs,
    options: RenderOptions,
    [columns, rows]: [usize; 2],
    dot: impl Fn(usize, usize) -> Dot,
) -> Grid {
    let [across, down] = samples(glyphs, options);
    let (width, height) = (columns * across, rows * down);
    let framebuffer = Framebuffer::new(
        width,
        height,
        (0..width * height).map(|index| dot(index % width, index / width)).collect(),
    );
    let mut grid = Grid::default();
    grid.clear(columns, rows);
    encode(&framebuffer, glyphs, options, ColorDepth::True, &mut grid, [0, 0]);
    grid
}

fn line(on: bool) -> Dot {
    if on { Dot::line(Rgb::RED, 1.0) } else { Dot::EMPTY }
}

const SOLID: RenderOptions = RenderOptions {
    style: Style::Solid,
    edges: crate::settings::Edges::Auto,
    seams: None,
    interpolation: crate::settings::Interpolation::Perspective,
    materials: crate::settings::Materials::File,
    point_size: None,
    paper: None,
    depth_bits: 0,
    tests_depth: true,
    single_sided_front: None,
    cull: None,
    background: Background::Dark,
    output: Output::ColorCells { samples: 4 },
    solid_edges: None,
    detail: Detail::Full,
    line_width: 4.0,
};

#[test]
fn each_braille_dot_has_its_unicode_bit() {
    for (bit, place) in
        [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)].into_iter().enumerate()
    {
        let grid = cells(Glyphs::Braille, RenderOptions::default(), [1, 1], |x, y| line((x, y) == place));
        assert_eq!(u32::from(grid.cells[0].glyph), 0x2800 + (1 << bit));
    }
}

#[test]
fn the_nearest_line_colours_its_cell() {
    let grid = cells(Glyphs::Braille, RenderOptions::default(), [1, 1], |x, y| {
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
            cells(Glyphs::Ascii, RenderOptions::default(), [3, 3], |x, y| line(on(x, y))).cells[4].glyph,
            expected
        );
    }
}

#[test]
fn blocks_fit_two_colours_and_leave_the_terminals_background_showing() {
    for (glyphs, glyph) in [(Glyphs::Quadrant, '▌'), (Glyphs::Sextant, '▌'), (Glyphs::Octant, '▌')] {
        let both =
            cells(glyphs, SOLID, [1, 1], |x, _| Dot::surface([Rgb::WHITE, Rgb::BLUE][x / 4], 1.0)).cells[0];
        assert_eq!(both, Cell { background: Some(Rgb::BLUE), ..Cell::new(glyph, Rgb::WHITE) });
    }
    let rim =
        cells(
            Glyphs::Half,
            SOLID,
            [1, 1],
            |_, y| if y < 8 { Dot::EMPTY } else { Dot::surface(Rgb::RED, 1.0) },
        );
    assert_eq!(rim.cells[0], Cell::new('▄', Rgb::RED));
}

/// The colour that a cell shows at one of its 8×16 samples, going by the character's Unicode name.
fn shown(cell: Cell, x: usize, y: usize) -> Option<Rgb> {
    let quadrants = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█".chars().position(|glyph| glyph == cell.glyph);
    let inked = match (u32::from(cell.glyph) as usize, quadrants) {
        (_, Some(bits)) => bits >> (y / 8 * 2 + x / 4) & 1 == 1,
        (code @ 0x2581..=0x2587, _) => 16 - y <= 2 * (code - 0x2580),
        (code @ 0x2589..=0x258F, _) => x < 0x2590 - code,
        (0x2594, _) => y < 2,
        (0x2595, _) => x == 7,
        _ => panic!("{} is no half, quadrant or eighth", cell.glyph),
    };
    if inked != cell.reversed { cell.foreground } else { cell.background }
}

#[test]
fn an_edge_at_any_eighth_is_shown_exactly_against_a_colour_or_the_background() {
    for (eighths, upright, sides) in (1..8).flat_map(|eighths| {
        let sides = [[Some(Rgb::RED), Some(Rgb::BLUE)], [None, Some(Rgb::RED)], [Some(Rgb::RED), None]];
        sides.into_iter().flat_map(move |sides| [(eighths, true, sides), (eighths, false, sides)])
    }) {
        let color = |x: usize, y: usize| sides[usize::from(if upright { x } else { y / 2 } >= eighths)];
        for background in [Background::Auto, Background::Dark, Background::Light] {
            let dot = |x: usize, y: usize| color(x, y).map_or(Dot::EMPTY, |color| Dot::surface(color, 1.0));
            let cell = cells(Glyphs::Blocks, RenderOptions { background, ..SOLID }, [1, 1], dot).cells[0];
            assert!((0..128).all(|at| shown(cell, at % 8, at / 8) == color(at % 8, at / 8)), "{cell:?}");
        }
    }
}

#[test]
fn no_other_block_character_has_less_error() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let patches: Vec<u8> = (0..16).map(|_| rng.u8(..)).collect();
        let grey = |at: usize| patches[at / 32 * 4 + at % 8 / 2];
        let error = |cell: Cell| {
            let sides = [true, false].map(|side| -> Vec<f64> {
                let plain = Cell { foreground: Some(Rgb::WHITE), background: None, reversed: false, ..cell };
                (0..128)
                    .filter(|at| shown(plain, at % 8, at / 8).is_some() == side)
                    .map(|at| grey(at).into())
                    .collect()
            });
            let spread = |side: &Vec<f64>| {
                side.iter()
                    .map(|value| (value - side.iter().sum::<f64>() / side.len() as f64).powi(2))
                    .sum::<f64>()
            };
            sides.iter().map(spread).sum::<f64>()
        };
        let chosen =
            cells(Glyphs::Blocks, SOLID, [1, 1], |x, y| Dot::surface(Rgb([grey(8 * y + x); 3]), 1.0)).cells
                [0];
        let least = "▁▂▃▄▅▆▇▏▎▍▌▋▊▉▘▝▖▗▚"
            .chars()
            .map(|glyph| error(Cell { glyph, ..Cell::BLANK }))
            .fold(f64::MAX, f64::min);
        assert!(error(chosen) <= least * 1.0001, "{chosen:?}");
    }
}

/// The mean colour of a cell that is shaded one colour all over, where there are 256.
fn in_256(color: Rgb) -> Rgb {
    let Some(cell) = mixing::mixed([color; 2], 0.5) else { return mixing::nearest(color) };
    let quarters = 1 + "░▒▓".chars().position(|glyph| glyph == cell.glyph).unwrap();
    cell.background.unwrap().mix(cell.foreground.unwrap(), quarters as f32 / 4.0)
}

#[test]
fn oklab_has_its_published_values() {
    cgmath::assert_abs_diff_eq!(
        mixing::oklab(Rgb([255, 0, 0])),
        [0.628, 0.2249, 0.1258].into(),
        epsilon = 1e-3
    );
    cgmath::assert_abs_diff_eq!(mixing::oklab(Rgb::WHITE), [1.0, 0.0, 0.0].into(), epsilon = 1e-3);
}

#[test]
fn dark_and_dull_colours_keep_their_hue_and_brightness_among_256() {
    for color in [[70, 45, 115], [20, 55, 45], [150, 125, 105], [110, 120, 90], [90, 30, 35]].map(Rgb) {
        let shown = in_256(color);
        let turn = (shown.hsv()[0] - color.hsv()[0] + 540.0) % 360.0 - 180.0;
        let is_near = turn.abs() < 30.0 && (shown.luma() - color.luma()).abs() < 0.06;
        assert!(is_near && 2 * shown.chroma() > color.chroma(), "{color} became {shown}");
    }
}

#[test]
fn paints_that_differ_share_none_of_256_colours_in_any_light() {
    let teal = Rgb([0, 128, 128]);
    let sea = Rgb([46, 139, 87]);
    let leaf = Rgb([0, 128, 0]);
    let named = [Rgb::RED, Rgb::ORANGE, Rgb::GREEN, Rgb::CYAN, Rgb::BLUE, Rgb::PURPLE, Rgb::PINK, Rgb::GREY];
    let pairs = named.iter().flat_map(|&a| named.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
    let shades = |paint: Rgb| -> Vec<Rgb> {
        let lit = |light: u8| {
            Rgb(paint.0.map(|channel| ((24.0 + 0.88 * f32::from(channel)) * f32::from(light) / 100.0) as u8))
        };
        (30..=100).map(|light| in_256(lit(light))).collect()
    };
    for [a, b] in pairs.chain([[teal, leaf], [teal, Rgb::GREEN], [Rgb::CYAN, sea], [Rgb::YELLOW, Rgb::GREEN]])
    {
        let shared: Vec<Rgb> = shades(a).into_iter().filter(|shade| shades(b).contains(shade)).collect();
        assert_eq!(shared, [], "{a} and {b}");
    }
}

#[test]
fn dithering_spends_ink_on_light_when_dark_and_on_shadow_when_light() {
    let ink = |background: Background, light: f32| -> u32 {
        let grid = cells(
            Glyphs::Braille,
            RenderOptions { background, output: Output::Dithered, ..SOLID },
            [4, 2],
            |_, _| Dot::surface(Rgb::GREY, light),
        );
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
