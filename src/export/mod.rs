//! Pictures and scenes as files: text, PNG, SVG and scene files.

pub(crate) mod file;
mod lettering;
mod page;
pub(crate) mod png;
mod press;
mod print;
pub(crate) mod scene_file;
pub(crate) mod svg;
pub(crate) mod text;

pub(crate) use page::Page;
pub(crate) use press::Press;
