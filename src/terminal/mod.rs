//! The terminal: what it can do, what it sends, what is sent to it, and leaving it as it was found.
//!
//! Nothing here knows of 3D. It takes screens of cells and images, and gives keys and replies.

mod capabilities;
pub(crate) mod clipboard;
#[cfg(unix)]
mod decoder;
mod device;
mod diff;
mod display;
mod environment;
pub(crate) mod guard;
pub(crate) mod inline;
mod known;
mod link;
#[cfg_attr(not(unix), path = "portable.rs")]
pub(crate) mod listener;
mod multiplexer;
pub(crate) mod quality;
mod report;
mod size;

use std::io::{self, IsTerminal};

pub(crate) use capabilities::{Capabilities, Graphics};
pub(crate) use device::Device;
pub(crate) use diff::WINDOW;
pub(crate) use display::Display;
pub(crate) use environment::Environment;
pub(crate) use link::Link;
pub(crate) use report::Report;
pub(crate) use size::Size;

/// Whether there is a screen to draw on and a keyboard to read.
pub(crate) fn is_possible() -> bool {
    io::stdout().is_terminal() && !Environment::current().is_dumb() && listener::keyboard().is_ok()
}
