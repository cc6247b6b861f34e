//! A 3D viewer for the terminal that shows its working.
//!
//! Besides the `clipspace` program, this crate offers:
//!
//! - [`Scene`], from a file or from your own [`Part`]s, which can then be moved.
//! - [`SceneView`], which draws a scene as a ratatui widget, or as text, SVG or pixels with no terminal.
//! - [`ViewState`], which has the camera, and goes from points to cells and from cells to parts.
//! - [`viewing`], the camera and projection mathematics.
//!
//! ```
//! use clipspace::{Part, Scene, SceneView, ViewState};
//!
//! let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
//! let faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
//! let scene = Scene::from_parts([Part::mesh("tetrahedron", corners, faces).color([255, 160, 0])])?;
//! println!("{}", SceneView::new(&scene).to_text(40, 12, &mut ViewState::default())?);
//! # Ok::<(), clipspace::SceneError>(())
//! ```
//!
//! With `default-features = false` all of that is still here. The program is left out, and so is each
//! of the decoders `draco`, `laz`, `meshopt`, `textures` and `zstd` unless it is named as a feature.

// A function should fit on a screen. A test may have a long table of cases.
#![cfg_attr(not(test), warn(clippy::too_many_lines))]
// Much of what the layers offer is there for the program alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod cells;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod color;
mod contain;
mod export;
mod figures;
mod formula;
mod inspect;
mod lesson;
mod load;
mod material;
mod matrices;
mod mesh;
mod parallel;
mod picture;
mod pixels;
mod raster;
mod scene;
mod settings;
mod setup;
#[doc(hidden)]
pub mod stages;
#[cfg(feature = "cli")]
mod terminal;
#[cfg(test)]
mod testing;
#[cfg(feature = "cli")]
mod tui;
pub mod viewing;
mod widget;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

/// The version of cgmath whose types [`viewing`] takes and gives.
pub use cgmath;
pub use load::LoadError;
pub use scene::Scene;
pub use settings::{Cull, Edges, Glyphs, Style, Winding};
pub use widget::{Hit, Part, SceneError, SceneView, ViewState};
