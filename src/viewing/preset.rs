//! The classical projections by name.
//!
//! Most are not kinds of matrix but places to stand: an isometric view is an orthographic one from
//! the direction that shortens all three axes alike.

use strum::{Display, VariantArray};

/// A name that `--projection` takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Preset {
    #[default]
    Perspective,
    Orthographic,
    Front,
    Back,
    Left,
    Right,
    Top,
    Bottom,
    Isometric,
    Dimetric,
    Trimetric,
    Cavalier,
    Cabinet,
    OnePoint,
    TwoPoint,
    ThreePoint,
}

impl Preset {
    pub fn is_parallel(self) -> bool {
        !matches!(self, Self::Perspective | Self::OnePoint | Self::TwoPoint | Self::ThreePoint)
    }

    /// The angles α and θ. Cavalier keeps depth at full length (tan α = 1), cabinet halves it.
    pub fn oblique(self) -> Option<[f64; 2]> {
        match self {
            Self::Cavalier => Some([45.0, 45.0]),
            Self::Cabinet => Some([2.0_f64.atan().to_degrees(), 45.0]),
            _ => None,
        }
    }

    /// Where the eye stands: degrees to the right of the front, and above the horizon.
    pub fn bearing(self) -> Option<[f64; 2]> {
        let rise = |sine: f64| sine.asin().to_degrees();
        Some(match self {
            Self::Perspective | Self::Orthographic => return None,
            Self::Front | Self::Cavalier | Self::Cabinet | Self::OnePoint => [0.0, 0.0],
            Self::Back => [180.0, 0.0],
            Self::Left => [-90.0, 0.0],
            Self::Right => [90.0, 0.0],
            Self::Top => [0.0, 90.0],
            Self::Bottom => [0.0, -90.0],
            Self::Isometric => [45.0, rise(3.0_f64.sqrt().recip())],
            // The draughtsman's dimetric, from (1, 1, √7): width and height alike, depth halved.
            Self::Dimetric => [rise(8.0_f64.sqrt().recip()), rise(1.0 / 3.0)],
            Self::Trimetric | Self::ThreePoint => [35.0, 25.0],
            Self::TwoPoint => [35.0, 0.0],
        })
    }
}
