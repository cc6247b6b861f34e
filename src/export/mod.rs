//! File writers: text, PNG, GIF, SVG, scene files and commands.

#[cfg(feature = "cli")]
pub(crate) mod command;
#[cfg(feature = "cli")]
pub(crate) mod file;
pub(crate) mod format;
#[cfg(feature = "cli")]
pub(crate) mod gif;
pub(crate) mod png;
#[cfg(feature = "cli")]
pub(crate) mod scene_file;
pub(crate) mod screen;
pub(crate) mod svg;
pub(crate) mod text;
