//! Telling whether a file's colours run to 1, to 255 or to 65,535.
//!
//! Few formats say, and one colour cannot: (1, 1, 1) is white or almost black. So one scale holds for all of
//! a file's colours. It starts as the least that their type allows, and grows when a value does not fit. The
//! colours that have been read by then are scaled down, so that the file is still read only once.

use super::binary::Scalar;
use crate::color::Rgb;

/// The value that stands for a full channel.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct ColorScale(f64);

impl Default for ColorScale {
    fn default() -> Self {
        Self(1.0)
    }
}

impl ColorScale {
    /// The least scale of channels of a type. Many programs store bytes in wider integers.
    pub fn of_type(scalar: Scalar) -> Self {
        Self(match scalar {
            Scalar::I8 => 127.0,
            Scalar::U8 | Scalar::I16 | Scalar::U16 => 255.0,
            _ => 1.0,
        })
    }

    /// The least scale that a channel fits. A fraction a little above 1 is only too bright.
    #[inline]
    pub fn of_value(channel: f64) -> Self {
        let is_byte = channel > 10.0 || (channel >= 2.0 && channel.fract() == 0.0);
        Self(match channel {
            256.0..=65535.0 => 65535.0,
            ..256.0 if is_byte => 255.0,
            _ => 1.0,
        })
    }

    /// The least scale that all of some channels fit.
    pub fn of_values(channels: impl IntoIterator<Item = f64>) -> Self {
        Self(channels.into_iter().map(|channel| Self::of_value(channel).0).fold(1.0, f64::max))
    }

    /// Becomes `other` if that is larger, and scales down the colours that were read `earlier`.
    pub fn grow_to<'a>(&mut self, other: Self, earlier: impl IntoIterator<Item = &'a mut Option<Rgb>>) {
        if other > *self {
            for Rgb(channels) in earlier.into_iter().flatten() {
                *channels = channels.map(|channel| (f64::from(channel) * self.0 / other.0).round() as u8);
            }
            *self = other;
        }
    }

    /// Reads the next colour of a file.
    #[inline]
    pub fn read<'a>(
        &mut self,
        channels: [f64; 3],
        earlier: impl IntoIterator<Item = &'a mut Option<Rgb>>,
    ) -> Rgb {
        if channels.iter().any(|&channel| channel > self.0) {
            self.grow_to(Self::of_values(channels), earlier);
        }
        self.color(channels)
    }

    #[inline]
    pub fn color(self, channels: [f64; 3]) -> Rgb {
        Rgb::from_unit(channels.map(|channel| channel / self.0))
    }

    /// Reads the next alpha of a file. Earlier ones stay as they are.
    #[inline]
    pub fn read_alpha(&mut self, alpha: f64) -> u8 {
        self.read([alpha; 3], []).0[0]
    }
}
