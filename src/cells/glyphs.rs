//! What each kind of character can show, and how many samples it wants.

use ratatui::symbols::braille::BRAILLE;
use ratatui::symbols::pixel::{OCTANTS, QUADRANTS, SEXTANTS};

use crate::raster::RenderOptions;
use crate::settings::Glyphs;

impl Glyphs {
    /// How many parts, across and down, one character shows.
    pub(super) fn parts(self) -> [usize; 2] {
        match self {
            Self::Half => [1, 2],
            Self::Quadrant | Self::Blocks => [2, 2],
            Self::Sextant => [2, 3],
            Self::Auto | Self::Braille | Self::Ascii | Self::Octant => [2, 4],
        }
    }

    /// A character for each pattern of parts, with a bit for each part, row by row.
    pub(super) fn patterns(self) -> &'static [char] {
        match self {
            Self::Half => &[' ', '▀', '▄', '█'],
            Self::Quadrant | Self::Blocks => &QUADRANTS,
            Self::Sextant => &SEXTANTS,
            Self::Octant => &OCTANTS,
            Self::Auto | Self::Braille | Self::Ascii => &BRAILLE,
        }
    }

    /// How many samples to draw for each cell. Shaded surfaces get more than a character can show,
    /// and are averaged down. Lines do not, because that would thicken them.
    pub(crate) fn samples(self, options: RenderOptions) -> [usize; 2] {
        let dots = if self == Self::Sextant { [2, 3] } else { [2, 4] };
        if options.is_shaded() { dots.map(|dots| dots * options.samples) } else { self.parts() }
    }

    pub(crate) fn are_blocks(self) -> bool {
        !matches!(self, Self::Auto | Self::Braille | Self::Ascii)
    }
}
