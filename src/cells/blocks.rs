//! Block characters: halves, quadrants, sextants and octants, fitted with two colours a cell.

use ratatui::symbols::pixel::{OCTANTS, QUADRANTS, SEXTANTS};

use super::braille::one_color;
use super::{Block, Cell, dither};
use crate::raster::{Dot, Look};
use crate::scene::Rgb;
use crate::settings::Glyphs;

/// Parts that differ by less than this in every channel are shown as one colour.
const ALIKE: u8 = 6;

#[inline]
pub(super) fn cell(block: &Block, glyphs: Glyphs, look: Look) -> Cell {
    let table: &[char] = match glyphs {
        Glyphs::Half => &[' ', '▀', '▄', '█'],
        Glyphs::Quadrant => &QUADRANTS,
        Glyphs::Sextant => &SEXTANTS,
        _ => &OCTANTS,
    };
    if !look.tonal {
        return Cell::new(table[dither::pattern(block, look)], one_color(block, look));
    }
    let dots = &block.dots;
    match (glyphs, block.size) {
        (Glyphs::Half, [2, 4]) => {
            fit(table, [[0, 1, 2, 3], [4, 5, 6, 7]].map(|part| merge(part.map(|dot| dots[dot]))))
        }
        (Glyphs::Quadrant, [2, 4]) => fit(table, [0, 1, 4, 5].map(|dot| merge([dots[dot], dots[dot + 2]]))),
        (Glyphs::Half, _) => fit::<2>(table, std::array::from_fn(|dot| merge([dots[dot]]))),
        (Glyphs::Quadrant, _) => fit::<4>(table, std::array::from_fn(|dot| merge([dots[dot]]))),
        (Glyphs::Sextant, _) => fit::<6>(table, std::array::from_fn(|dot| merge([dots[dot]]))),
        _ => fit(table, dots.map(|dot| merge([dot]))),
    }
}

/// The colour of one part: a line's if one crosses it, or the surface's if that covers half.
#[inline(always)]
fn merge<const N: usize>(dots: [Dot; N]) -> Option<Rgb> {
    if let Some(line) = dots.iter().find(|dot| dot.is_line()) {
        return Some(line.color);
    }
    let covered = dots.iter().filter(|dot| dot.tone > 0).count();
    (2 * covered >= N).then(|| mean(dots.map(|dot| (dot.tone > 0).then_some(dot.color))))?
}

#[inline(always)]
fn mean<const N: usize>(colors: [Option<Rgb>; N]) -> Option<Rgb> {
    let (mut sum, mut count) = ([0_u32; 3], 0);
    for color in colors.into_iter().flatten() {
        sum = [0, 1, 2].map(|channel| sum[channel] + u32::from(color.0[channel]));
        count += 1;
    }
    /// 65536 / n, rounded up, so that dividing by a count is a multiplication.
    const RECIPROCALS: [u32; 9] = [0, 65536, 32768, 21846, 16384, 13108, 10923, 9363, 8192];
    (count > 0).then(|| Rgb(sum.map(|sum| ((sum * RECIPROCALS[count]) >> 16) as u8)))
}

/// Parts the colours in two, across the channel in which they differ most. Where some part is
/// empty, the terminal's background must be one of the two.
#[inline(always)]
fn fit<const N: usize>(table: &[char], parts: [Option<Rgb>; N]) -> Cell {
    let bits = |on: &dyn Fn(Rgb) -> bool| {
        (0..N).fold(0, |bits, part| bits | usize::from(parts[part].is_some_and(on)) << part)
    };
    if parts.contains(&None) {
        return Cell { glyph: table[bits(&|_| true)], foreground: mean(parts), background: None };
    }
    let extent = |channel: usize| {
        parts
            .iter()
            .flatten()
            .fold((255, 0), |(low, high), color| (color.0[channel].min(low), color.0[channel].max(high)))
    };
    let (channel, (low, high)) = (0..3)
        .map(|channel| (channel, extent(channel)))
        .max_by_key(|(_, (low, high))| high - low)
        .unwrap_or_default();
    if high - low < ALIKE {
        // A space in the background colour has no seams, and is a third of the bytes of a block.
        return Cell { glyph: ' ', foreground: None, background: mean(parts) };
    }
    let bright = |color: Rgb| color.0[channel] > low.midpoint(high);
    Cell {
        glyph: table[bits(&bright)],
        foreground: mean(parts.map(|part| part.filter(|&color| bright(color)))),
        background: mean(parts.map(|part| part.filter(|&color| !bright(color)))),
    }
}
