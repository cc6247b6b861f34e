//! A 3D viewer for the terminal.

pub mod viewing;
mod load;
mod parallel;
mod scene;
mod settings;
pub use load::LoadError;
mod cells;
mod raster;
