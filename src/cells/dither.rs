//! Shades of a surface as patterns of dots that are only on or off.
//!
//! The pattern is Bayer's, fixed to the screen. Error diffusion would be finer, but it changes
//! everywhere when anything moves, which shimmers and costs bytes.

use super::Block;
use crate::raster::{Dot, Look};
use crate::settings::Background;

const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

/// How much ink a surface dot asks for, from 0 to 1. Ink is light on a dark background.
pub(super) fn ink(dot: Dot, look: Look) -> f32 {
    let ink = if look.background == Background::Light { 1.0 - dot.light() } else { dot.light() };
    // Dots run together to the eye, so the middle tones are thinned.
    0.04 + 0.92 * ink * ink.sqrt()
}

/// One bit for each dot that is on, row by row.
#[inline]
pub(super) fn pattern(block: &Block, look: Look) -> usize {
    let lines = (0..8).fold(0, |bits, index| bits | usize::from(block.dots[index].is_line()) << index);
    if !look.style.shows_surfaces() {
        return lines;
    }
    let on = |index: usize| {
        let (dot, x, y) = (
            block.dots[index],
            block.corner[0] + index % block.size[0],
            block.corner[1] + index / block.size[0],
        );
        dot.tone > 0 && 16.0 * ink(dot, look) > f32::from(BAYER[y % 4][x % 4]) + 0.5
    };
    (0..8).fold(lines, |bits, index| bits | usize::from(on(index)) << index)
}
