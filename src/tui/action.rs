//! What can be asked of the viewer, and what it can ask of the world in return.

use std::path::PathBuf;

use crate::export::file::IfExists;
use crate::settings::Layout;

/// A move of the camera or a change of its lens. The numbers count steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Move {
    /// Right, then up.
    Orbit(f64, f64),
    Pan(f64, f64),
    Look(f64, f64),
    Roll(f64),
    Dolly(f64),
    Zoom(f64),
    DollyZoom(f64),
    Near(f64),
    Far(f64),
    InfiniteFar,
    Fit,
    /// Fits a cloud with its far outliers, or without them again.
    FitAll,
    /// Through the named projections.
    Projection(isize),
    Parallel,
    Convention,
    DepthRange,
    UpAxis,
}

/// Something that is on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Switch {
    Labels,
    Axes,
    Grid,
    Bounds,
    Guides,
    Projectors,
    Inset,
    /// Between lit surfaces and lines.
    Shading,
    /// Between pixels and characters.
    Pixels,
    Panels,
    Caption,
    Spin,
    Mouse,
}

/// A change to the section.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cut {
    /// To the next axis, or to none.
    Turn,
    /// By so many steps that keep more.
    Slide(f64),
    Flip,
}

/// Something to do with the part that is highlighted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    /// Highlights the one so many further on.
    Step(isize),
    /// Hides it, or shows it again.
    Hide,
    /// Shows it alone, or everything again.
    Alone,
    Frame,
}

/// What a key means while a list, a prompt or a cursor is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    /// Right, then down.
    Arrow(i32, i32),
    Char(char),
    Erase,
    EraseAll,
    Accept,
}

impl Entry {
    /// A line of text takes no more than this many bytes.
    pub const LONGEST: usize = 1000;
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    Move(Move),
    Toggle(Switch),
    Entry(Entry),
    Style(isize),
    Edges,
    Glyphs,
    Materials,
    DepthBits,
    Layout(Layout),
    NextLayout,
    /// Hands the arrows to the next view.
    Steer,
    Morph,
    Panel(isize),
    Vertex(isize),
    /// Scrolls the panel by pages.
    Page(isize),
    Scene(isize),
    Reset,
    Help,
    Picker,
    Edit,
    Cursor,
    Measure,
    Section(Cut),
    Part(Choice),
    /// Looks through the scene's own camera so many further on.
    Camera(isize),
    Save,
    Command,
    Cancel,
    /// Text that may be a matrix.
    Paste(String),
    /// The mouse, at a column and a row.
    Press(u16, u16),
    Drag(u16, u16),
    Release(u16, u16),
    Wheel(u16, u16, isize),
    Resize(u16, u16),
    /// So many seconds have passed.
    Tick(f64),
    Redraw,
    Suspend,
    Quit,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Effect {
    /// Load the input with this index.
    Load(usize),
    CancelLoad,
    Save {
        path: PathBuf,
        text: String,
        if_exists: IfExists,
    },
    Mouse(bool),
    Redraw,
    Suspend,
    Quit,
}
