//! The viewer.
//!
//! It is a [`State`](state::State), a pure [`update`] on [`Action`](action::Action)s, and a pure
//! [`draw`]. Only the [`loader`] and the [`event_loop`] touch the outside world.

mod action;
mod areas;
mod background;
mod darkroom;
mod draw;
mod event_loop;
mod fields;
mod interpret;
mod keys;
mod loaded;
mod loader;
mod message;
mod monitor;
mod overlays;
mod panels;
mod state;
mod steer;
mod still;
mod theme;
mod update;

pub(crate) use event_loop::{Ending, run};

#[cfg(test)]
mod tests;
