//! A 3D viewer for the terminal.

pub mod viewing;
