//! Lines, and the shades of a surface, as patterns of dots that are only on or off.
//!
//! The pattern is Bayer's, fixed to the screen. Error diffusion would be finer, but it changes
//! everywhere when anything moves, which shimmers and costs bytes.

use std::sync::LazyLock;

use super::cell::{Block, Cell};
use super::glyphs::patterns;
use crate::color::Background;
use crate::raster::{BAYER, Dot, RenderOptions};
use crate::settings::Glyphs;

/// How far a surface dot is from the background, from 0 to 126. On a dark one, ink is light.
#[inline(always)]
fn strength(dot: Dot, options: RenderOptions) -> u8 {
    let is_light = options.background == Background::Light;
    if is_light { 127_u8.saturating_sub(dot.tone) } else { dot.tone.saturating_sub(1) }
}

/// Dots run together to the eye, so the middle tones are thinned.
fn curve(strength: f32) -> f32 {
    0.04 + 0.92 * strength * strength.sqrt()
}

/// How much ink a surface dot asks for, from 0 to 1.
pub(super) fn ink(dot: Dot, options: RenderOptions) -> f32 {
    curve(f32::from(strength(dot, options)) / 126.0)
}

/// For each threshold of the pattern, the least strength, from 0 to 126, that [`ink`] takes past it.
static THRESHOLDS: LazyLock<[[u8; 4]; 4]> = LazyLock::new(|| {
    let least = |level: u8| {
        (0..=126).find(|&strength| 16.0 * curve(f32::from(strength) / 126.0) > f32::from(level) + 0.5)
    };
    BAYER.map(|row| row.map(|level| least(level).unwrap_or(u8::MAX)))
});

/// The dots that are on, in one colour.
#[inline]
pub(super) fn cell(block: &Block, glyphs: Glyphs, options: RenderOptions) -> Cell {
    match pattern(block, options) {
        0 => Cell::BLANK,
        bits => Cell::new(patterns(glyphs)[bits], block.one_color(options)),
    }
}

/// One bit for each dot that is on, row by row.
#[inline(always)]
fn pattern(block: &Block, options: RenderOptions) -> usize {
    let lines = (0..8).fold(0, |bits, index| bits | usize::from(block.dots[index].is_line()) << index);
    if !options.style.shows_surfaces() {
        return lines;
    }
    let (thresholds, shift) = (&*THRESHOLDS, block.size[0] - 1);
    let on = |index: usize| {
        let dot = block.dots[index];
        let x = block.corner[0] + (index & shift);
        let y = block.corner[1] + (index >> shift);
        (dot.tone > 0) & (strength(dot, options) >= thresholds[y % 4][x % 4])
    };
    (0..8).fold(lines, |bits, index| bits | usize::from(on(index)) << index)
}
