//! The viewer.
//!
//! It is a [`State`](state::State), a pure [`update`] on [`Action`](action::Action)s, and a pure
//! [`draw`]. Only the [`loader`], the [`viewer`] and the [`event_loop`] touch the outside world.

mod action;
mod areas;
mod background;
mod draw;
mod event_loop;
mod fields;
mod interpret;
mod keys;
mod loaded;
mod loader;
mod overlays;
mod panels;
mod picture;
mod presenter;
mod scheduler;
mod state;
mod status;
mod theme;
mod update;

pub(crate) use event_loop::{Ending, run};

#[cfg(test)]
mod tests;
