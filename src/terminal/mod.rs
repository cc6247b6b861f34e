//! The terminal: what it can do, what it sends, what is sent to it, and leaving it as it was found.

#[cfg(unix)]
mod decoder;
mod environment;
pub(crate) mod guard;
#[cfg_attr(not(unix), path = "portable.rs")]
pub(crate) mod listener;
pub(crate) mod pacing;
pub(crate) mod wire;

use std::io::{self, IsTerminal};
use std::time::Instant;

use crossterm::event::Event;

pub(crate) use environment::Environment;

use crate::settings::Background;

/// Something that the terminal, or the system, has to say.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(unix), allow(dead_code))]
pub(crate) enum Report {
    Event(Event),
    /// The answer to a status query, and when it came.
    Reply(Instant),
    Background(Background),
    Resized,
    Stop,
    Continued,
    /// A signal that ends the program.
    Terminate(i32),
}

/// Whether there is a screen to draw on and a keyboard to read.
pub(crate) fn is_possible() -> bool {
    io::stdout().is_terminal() && !Environment::current().is_dumb() && listener::keyboard().is_ok()
}

/// The screen's columns and rows, and the shape of a cell if the terminal knows its pixels.
pub(crate) fn measure() -> ([u16; 2], Option<f64>) {
    /// More than any screen has. A wild size must not be allocated.
    const MOST: [u16; 2] = [2000, 1000];
    let Ok(size) = crossterm::terminal::window_size() else {
        return (crossterm::terminal::size().map_or([80, 24], Into::into), None);
    };
    let aspect =
        f64::from(size.height) * f64::from(size.columns) / (f64::from(size.width) * f64::from(size.rows));
    // Some clients send a fixed 640×480 whatever their size.
    let believable = (1.0..=3.5).contains(&aspect) && (size.width, size.height) != (640, 480);
    ([size.columns.min(MOST[0]), size.rows.min(MOST[1])], believable.then_some(aspect))
}
