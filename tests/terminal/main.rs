//! The real program on a pseudo-terminal.
#![cfg(all(unix, feature = "cli"))]

#[path = "../support/mod.rs"]
mod support;

mod control;
mod files;
mod graphics;
mod input;
mod links;
mod multiplexers;
mod screen;

use std::fs;
use std::io::Read;
use std::time::Duration;

use portable_pty::{PtySize, native_pty_system};
use support::{FRAME, FRAME_END, Link, RIGHT, Terminal, count, has_braille, shell, size};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

fn viewer(arguments: &str) -> Terminal {
    let mut terminal = Terminal::run(&format!("exec $clipspace {arguments}"));
    terminal.shows("q quit");
    terminal
}
