//! What each kind of character can show, and how many samples it wants.

use ratatui::symbols::braille::BRAILLE;
use ratatui::symbols::pixel::{OCTANTS, QUADRANTS, SEXTANTS};

use crate::raster::RenderOptions;
use crate::settings::Glyphs;

/// How many parts, across and down, one character shows.
pub(super) fn parts(glyphs: Glyphs) -> [usize; 2] {
    match glyphs {
        Glyphs::Half => [1, 2],
        Glyphs::Quadrant | Glyphs::Blocks => [2, 2],
        Glyphs::Sextant => [2, 3],
        Glyphs::Auto | Glyphs::Braille | Glyphs::Ascii | Glyphs::Octant => [2, 4],
    }
}

/// A character for each pattern of parts, with a bit for each part, row by row.
pub(super) fn patterns(glyphs: Glyphs) -> &'static [char] {
    match glyphs {
        Glyphs::Half => &[' ', '▀', '▄', '█'],
        Glyphs::Quadrant | Glyphs::Blocks => &QUADRANTS,
        Glyphs::Sextant => &SEXTANTS,
        Glyphs::Octant => &OCTANTS,
        Glyphs::Auto | Glyphs::Braille | Glyphs::Ascii => &BRAILLE,
    }
}

/// How many samples to draw for each cell. Shaded surfaces get more than a character can show,
/// and are averaged down. Lines do not, because that would thicken them.
pub(crate) fn samples(glyphs: Glyphs, options: RenderOptions) -> [usize; 2] {
    let dots = if glyphs == Glyphs::Sextant { [2, 3] } else { [2, 4] };
    if options.is_shaded() { dots.map(|dots| dots * options.samples_per_dot()) } else { parts(glyphs) }
}
