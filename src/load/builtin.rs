//! The scenes that are built into the program, which are the lessons of a course.

use super::error::{Fault, LoadError};
use super::{Progress, scene_file};
use crate::scene::Scene;

/// A lesson's name, its chapter and its file.
type Entry = (&'static str, &'static str, &'static str);

macro_rules! course {
    ($($chapter:literal: $($name:literal),+;)+) => {
        &[$($(($name, $chapter, include_str!(concat!("../../scenes/", $name, ".toml")))),+),+]
    };
}

const COURSE: &[Entry] = course![
    "First look": "cubes", "panels";
    "Perspective": "pinhole", "unit-cube", "projector", "homogeneous";
    "Vanishing points": "railway", "one-point", "two-point", "three-point", "dolly-zoom";
    "Parallel projections": "flatten", "multiview", "axonometric", "oblique", "shear";
    "Models and cameras": "shapes", "height-map", "height-field", "lab-cube", "look-at";
    "The view volume": "ortho", "frustum", "factors", "off-centre", "intrinsics", "pipeline", "viewport", "stages";
    "Clipping": "clipping", "clipper", "section";
    "Depth": "culling", "interpolation", "malta", "xna", "z-fighting", "depth-test", "splats";
];

pub(crate) fn names() -> Vec<&'static str> {
    COURSE.iter().map(|&(name, ..)| name).collect()
}

pub(crate) fn chapter(name: &str) -> Option<&'static str> {
    entry(name).map(|(_, chapter, _)| chapter)
}

/// What a scene is about: the comment on its file's first line.
pub(crate) fn summary(name: &str) -> &'static str {
    text(name).and_then(|text| text.lines().next()?.strip_prefix("# ")).unwrap_or_default()
}

fn text(name: &str) -> Option<&'static str> {
    entry(name).map(|(.., text)| text)
}

fn entry(name: &str) -> Option<Entry> {
    COURSE.iter().copied().find(|entry| entry.0 == name)
}

pub(super) fn load(name: &str) -> Result<Scene, LoadError> {
    let text = text(name).ok_or_else(|| Fault::new("no such built-in scene"));
    text.and_then(|text| scene_file::parse(name, text, None, &Progress::default()))
        .map_err(|fault| fault.in_file(name))
}
