//! The scenes that are built into the program, in the order in which they are best met.

use super::error::{Fault, LoadError};
use super::{Progress, scene_file};
use crate::scene::Scene;

macro_rules! scenes {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../scenes/", $name, ".toml")))),*]
    };
}

const SCENES: &[(&str, &str)] = scenes![
    "cubes",
    "unit-cube",
    "lab-cube",
    "pipeline",
    "stages",
    "multiview",
    "axonometric",
    "oblique",
    "one-point",
    "two-point",
    "three-point",
    "railway",
    "clipping",
    "clipper",
    "culling",
    "section",
    "off-centre",
    "dolly-zoom",
    "pinhole",
    "intrinsics",
    "interpolation",
    "z-fighting",
    "malta",
    "xna",
    "height-field",
    "shapes",
];

pub(crate) fn names() -> Vec<&'static str> {
    SCENES.iter().map(|&(name, _)| name).collect()
}

/// What a scene is about: the comment on its file's first line.
pub(crate) fn summary(name: &str) -> &'static str {
    text(name).and_then(|text| text.lines().next()?.strip_prefix("# ")).unwrap_or_default()
}

fn text(name: &str) -> Option<&'static str> {
    SCENES.iter().find(|(scene_name, _)| *scene_name == name).map(|&(_, text)| text)
}

pub(super) fn load(name: &str) -> Result<Scene, LoadError> {
    let text = text(name).ok_or_else(|| Fault::new("no such built-in scene"));
    text.and_then(|text| scene_file::parse(name, text, None, &Progress::default()))
        .map_err(|fault| fault.in_file(name))
}
