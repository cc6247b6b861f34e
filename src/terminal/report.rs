//! What the terminal, or the system, has to say.

use std::time::Instant;

use crossterm::event::Event;

use crate::color::Rgb;

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(unix), allow(dead_code))]
pub(crate) enum Report {
    Event(Event),
    /// The reply to a status query, and when it came.
    Reply(Instant),
    Answer(Answer),
    Resized,
    Stop,
    Continued,
    /// A signal that ends the program.
    Terminate(i32),
}

/// Something that the terminal says of itself. Sizes are a width and a height in pixels.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(unix), allow(dead_code))]
pub(crate) enum Answer {
    Background(Rgb),
    Cell([u16; 2]),
    TextArea([u16; 2]),
    /// Its name and version, such as `kitty(0.26.5)`.
    Name(String),
    /// That it has 24-bit colour.
    TrueColor,
    /// That it knows kitty's images, or iTerm2's.
    Kitty,
    Iterm,
    /// How many colours a sixel image may have, and how large it may be.
    Registers(u16),
    Largest([u16; 2]),
    /// The device attributes, which every terminal gives. They are asked for last.
    Attributes {
        sixel: bool,
    },
}
