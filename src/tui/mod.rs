//! The viewer.
//!
//! It is a [`State`](state::State), a pure [`update`] on [`Action`](action::Action)s, and a pure
//! [`draw`]. Only the [`loader`], the [`viewer`] and the [`event_loop`] touch the outside world.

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
mod status;
mod still;
mod theme;
mod update;
mod viewer;

pub(crate) use event_loop::run;
pub(crate) use viewer::Ending;

#[cfg(test)]
mod tests;
