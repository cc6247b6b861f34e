//! Reading and writing the settings that are one of a few names.

use std::fmt::Display;

use strum::VariantArray;

use super::choices::{
    Axis, Background, ColorDepth, ColorWhen, Edges, Fit, Glyphs, Interpolation, Layout, Materials, Panel,
    Style,
};
use super::spelling::unknown;
use super::value::Value;
use crate::viewing::preset::Preset;
use crate::viewing::{Api, DepthRange, Handedness};

/// Reads one of an enum's names, in any case.
pub(crate) fn named<T: VariantArray + Display + Copy>(text: &str) -> Result<T, String> {
    let names: Vec<String> = T::VARIANTS.iter().map(T::to_string).collect();
    // A depth range may come as numbers: [0.0, 1.0].
    let plain: Vec<&str> = text.split(',').map(|part| part.trim().trim_end_matches(".0")).collect();
    let found = names.iter().position(|name| name.eq_ignore_ascii_case(&plain.join(",")));
    found
        .map(|index| T::VARIANTS[index])
        .ok_or_else(|| unknown("value", text, &names.iter().map(String::as_str).collect::<Vec<_>>()))
}

macro_rules! named_values {
    ($($type:ty),*) => {$(
        impl Value for $type {
            fn parse(text: &str) -> Result<Self, String> {
                named(text)
            }

            fn text(&self) -> String {
                self.to_string()
            }

            fn choices() -> Vec<String> {
                Self::VARIANTS.iter().map(Self::to_string).collect()
            }
        }
    )*};
}

named_values!(
    Api,
    Axis,
    Background,
    ColorDepth,
    ColorWhen,
    DepthRange,
    Edges,
    Fit,
    Glyphs,
    Handedness,
    Interpolation,
    Layout,
    Materials,
    Panel,
    Preset,
    Style
);
