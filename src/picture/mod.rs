//! Composing a whole picture: which views it has, what is drawn in each, and their labels.
//!
//! The viewer, the widget and every export format go through [`compose()`].

mod aids;
mod cameras;
mod cell_renderer;
pub(crate) mod compose;
mod content;
mod diagram;
pub(crate) mod film;
mod findings;
pub(crate) mod font;
mod frustum_gizmo;
pub(crate) mod guides;
mod image_renderer;
mod inspector;
pub(crate) mod labels;
pub(crate) mod legend;
mod outside;
pub(crate) mod sketch;
mod space;
mod stage;
pub(crate) mod target;
mod vertices;

pub(crate) use cell_renderer::{CellRenderer, render_sketch};
pub(crate) use compose::{Backend, compose};
pub(crate) use content::{Drawing, PaneContent, Picture};
pub(crate) use image_renderer::ImageRenderer;
pub(crate) use inspector::inspect_cell;
pub(crate) use target::{CellTarget, Pane, PixelTarget, Repertoire, Space, Subject, panes};
