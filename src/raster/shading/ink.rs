//! Colours that show on the background, whether it is dark, light or not known.

use crate::scene::Rgb;
use crate::settings::Background;

impl Background {
    /// The kind that a paper of this colour is.
    pub(crate) fn of(paper: Rgb) -> Self {
        if paper.luma() < 0.5 { Self::Dark } else { Self::Light }
    }

    /// The colour that it is taken to be.
    pub(crate) fn paper(self) -> Option<Rgb> {
        match self {
            Self::Auto => None,
            Self::Dark => Some(Rgb([16, 16, 20])),
            Self::Light => Some(Rgb::WHITE),
        }
    }

    /// The colour of lines that have none of their own.
    pub(crate) fn ink(self) -> Rgb {
        match self {
            Self::Auto => Rgb::CYAN,
            Self::Dark => Rgb([95, 215, 255]),
            Self::Light => Rgb([0, 95, 175]),
        }
    }

    /// The colour of a line with this paint.
    pub(crate) fn line_color(self, paint: Option<Rgb>) -> Rgb {
        paint.map_or(self.ink(), |color| self.legible(color))
    }

    /// The colour of lines that a camera, seen from outside, would clip.
    pub(crate) fn clipped(self) -> Rgb {
        self.fade(Rgb::GREY, 0.4)
    }

    /// The colour of surfaces that have none of their own. It is grey, because 256-colour
    /// terminals have 24 shades of grey and only six of anything else.
    pub(crate) fn clay(self) -> Rgb {
        match self {
            Self::Dark => Rgb([240; 3]),
            Self::Auto | Self::Light => Rgb([215; 3]),
        }
    }

    /// Darkens or lightens a line's colour until it stands out.
    pub(crate) fn legible(self, color: Rgb) -> Rgb {
        let (darkest, lightest) = match self {
            Self::Auto => (0.35, 0.68),
            Self::Dark => (0.4, 1.0),
            Self::Light => (0.0, 0.4),
        };
        match color.luma() {
            luma if luma < darkest => color.mix(Rgb::WHITE, (darkest - luma) / (1.0 - luma)),
            luma if luma > lightest => color.mix(Rgb::BLACK, 1.0 - lightest / luma),
            _ => color,
        }
    }

    /// Moves a colour `share` of the way to the dimmest that can still be seen.
    pub(crate) fn fade(self, color: Rgb, share: f32) -> Rgb {
        let haze = match self {
            Self::Auto => 110,
            Self::Dark => 45,
            Self::Light => 205,
        };
        color.mix(Rgb([haze; 3]), share)
    }
}
