//! The viewer.
//!
//! It is a [`State`](state::State), a pure [`update`] on [`Action`](action::Action)s, and a pure
//! [`draw`]. Only [`terminal`], [`loader`] and the [`event_loop`] touch the outside world.

mod action;
mod areas;
mod draw;
mod event_loop;
mod fields;
mod interpret;
mod keys;
mod loader;
mod overlays;
mod panels;
mod state;
mod steer;
mod terminal;
mod theme;
mod update;
mod widget;

pub(crate) use event_loop::{Ending, run};
pub(crate) use terminal::{Environment, is_possible, measure};
pub use widget::{SceneView, ViewState};

#[cfg(test)]
mod tests;
