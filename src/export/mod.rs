//! Pictures and scenes as files: text, PNG, SVG, scene files and commands.

#[cfg(feature = "cli")]
pub(crate) mod command;
#[cfg(feature = "cli")]
pub(crate) mod file;
mod lettering;
mod page;
pub(crate) mod png;
mod press;
mod print;
#[cfg(feature = "cli")]
pub(crate) mod scene_file;
pub(crate) mod svg;
pub(crate) mod text;

pub(crate) use page::{FRAME_TIME, PixelTarget};
pub(crate) use press::ImageRenderer;
