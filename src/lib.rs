//! A 3D viewer for the terminal that shows its working.
//!
//! Besides the `clipspace` program, this crate offers two things:
//!
//! - [`SceneView`], a widget that draws a [`Scene`] in any ratatui program.
//! - [`viewing`], the camera and projection mathematics, which needs no terminal.
//!
//! Inside, each module uses only those listed before it: `viewing`, `matrices`, `settings`, `scene`,
//! `load`, `raster`, `cells`, `pixels`, `inspect`, `picture`, `export`, `terminal`, `tui`, `cli`.

mod cells;
#[doc(hidden)]
pub mod cli;
mod contain;
mod export;
mod figures;
mod inspect;
mod load;
mod matrices;
mod parallel;
mod picture;
mod pixels;
mod raster;
mod scene;
mod settings;
#[doc(hidden)]
pub mod stages;
mod terminal;
#[cfg(test)]
mod testing;
mod tui;
pub mod viewing;

/// The version of cgmath whose types [`viewing`] takes and gives.
pub use cgmath;
pub use load::LoadError;
pub use scene::Scene;
pub use settings::{Edges, Glyphs, Style};
pub use tui::{SceneView, ViewState};
