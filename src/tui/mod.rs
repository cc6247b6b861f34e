//! The viewer.
//!
//! It is a [`State`], an [`update`] that applies [`Action`](action::Action)s to it, and a
//! [`draw`] that shows it. Neither reads the terminal, writes to it or looks at a clock: the [`loader`] and
//! the [`event_loop`] do that. The one file that drawing may open is a texture, which is decoded on first
//! use.

mod action;
mod areas;
mod background;
mod caption;
mod commands;
mod draw;
mod event_loop;
mod fields;
mod figure;
mod history;
mod interpret;
mod keymap;
mod list;
mod lister;
mod loaded;
mod loader;
mod notices;
mod object_fields;
mod overlays;
mod panels;
mod paths;
mod picture;
mod playlist;
mod presenter;
mod scheduler;
mod screenshot;
mod search;
mod state;
mod status;
mod strip;
mod theme;
mod update;
mod versions;
mod watcher;

use self::loaded::Loaded;
use self::state::{Mode, State};
use self::theme::Theme;
pub(crate) use event_loop::{Ending, Opening, run};
pub(crate) use figure::Figure;
pub(crate) use lister::modified;
pub(crate) use versions::load;

#[cfg(test)]
mod tests;
