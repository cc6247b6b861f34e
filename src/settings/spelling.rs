//! The settings that are one of a few names: reading them, writing them, and guessing at a mistyped one.

use std::fmt::Display;

use strum::VariantArray;

use super::choices::{
    Axis, ClipPlane, ColorDepth, ColorWhen, Cull, Edges, Fit, Glyphs, Interpolation, Layout, Materials,
    MatrixLayout, Panel, Stage, Style, Winding,
};
use super::value::Value;
use crate::color::{Background, Colormap};
use crate::viewing::preset::Preset;
use crate::viewing::{Api, DepthRange, Handedness};

/// The candidate that `word` is most likely a slip for.
pub(crate) fn nearest<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let word = word.to_lowercase();
    let score = |candidate: &str| strsim::jaro_winkler(&word, &candidate.to_lowercase());
    let close = candidates.iter().copied().filter(|candidate| score(candidate) > 0.8);
    close.max_by(|a, b| score(a).total_cmp(&score(b)))
}

/// The end of a message about an unknown `word`, which is empty if no candidate is like it.
pub(crate) fn suggestion(word: &str, candidates: &[&str]) -> String {
    nearest(word, candidates).map_or(String::new(), |meant| format!(", did you mean `{meant}`?"))
}

/// Says that `word` is no known `what`, and what was probably meant.
pub(crate) fn unknown(what: &str, word: &str, candidates: &[&str]) -> String {
    match nearest(word, candidates) {
        Some(meant) => format!("unknown {what} `{word}`, did you mean `{meant}`?"),
        None => format!("unknown {what} `{word}`; choose from {}", candidates.join(", ")),
    }
}

/// Reads one of an enum's names, in any case.
pub(crate) fn named<T: VariantArray + Display + Copy>(text: &str) -> Result<T, String> {
    let names: Vec<String> = T::VARIANTS.iter().map(T::to_string).collect();
    // A depth range may come as numbers: [0.0, 1.0].
    let plain: Vec<&str> = text.split(',').map(|part| part.trim().trim_end_matches(".0")).collect();
    let found = names.iter().position(|name| name.eq_ignore_ascii_case(&plain.join(",")));
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    found.map(|index| T::VARIANTS[index]).ok_or_else(|| unknown("value", text, &names))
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

named_values!(Api, DepthRange, Handedness, Preset, Axis, Fit, Colormap);
named_values!(Background, ColorDepth, ColorWhen, Edges, Glyphs, Interpolation, Materials, Style);
named_values!(ClipPlane, Cull, Layout, MatrixLayout, Panel, Stage, Winding);
