//! What can be asked of the viewer, and the effects that it asks the event loop to carry out.

use std::path::PathBuf;
use std::sync::Arc;

use tui_input::InputRequest;

use crate::export::file::IfExists;
use crate::settings::Stage;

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
    /// Changes the variable of a lesson's step.
    Variable(f64),
}

/// Something that is on or off, and is no setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Switch {
    Labels,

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
    /// By a number of steps. Positive ones keep more.
    Slide(f64),
    Flip,
}

/// Something to do with the part that is highlighted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    /// Moves the highlight by an offset.
    Step(isize),
    /// Hides it, or shows it again.
    Hide,
    /// Shows it alone, or everything again.
    Alone,
    Frame,
}

/// Something to do with a check or a comparison.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Analysis {
    /// Starts to check the model, or stops.
    Check,
    /// Checks it with the overhangs beyond an angle, as it was typed.
    Overhang(String),
    /// Starts to show what each save has changed, or stops.
    LastSave,
    /// Flies to the finding at an offset from the current one.
    Step(isize),
    /// Shows one of two versions, and then the other.
    Flick,
    /// Shows the changes between them again.
    Both,
    /// Colours by distance, or by the kind of change again.
    Distance,
}

/// A move in the stepper. Those in the clipper and the inspector first go to their stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StepperMove {
    Open,
    To(Stage),
    Stage(isize),
    Plane(isize),
    Primitive(isize),
    NextCut,
    /// From a triangle to each of its sides, and back.
    Edge,
    /// Right, then down.
    Cell(i16, i16),
    Dot(isize),
}

/// What a key means while a list, a prompt or a cursor is open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    /// Right, then down.
    Arrow(i32, i32),
    /// Down by a number of pages.
    Page(isize),
    /// Typed or pasted.
    Text(String),
    Edit(InputRequest),
    Complete,
    Accept,
}

/// A list that is searched by typing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ListKind {
    Palette,
    /// Every key and command.
    Keys,
    Files,
}

/// What can be saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Output {
    Scene,
    Picture,
    /// The picture and all that is round it, as text.
    Screen,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    Move(Move),
    Toggle(Switch),
    Entry(Entry),
    /// Gives the setting with this name a value, written as for its flag.
    Set(&'static str, String),
    /// Turns a setting that is a switch on or off.
    Flip(&'static str),
    /// Gives the selected object's position, rotation or scale a value.
    Place(&'static str, String),
    Stepper(StepperMove),
    Analysis(Analysis),
    Style(isize),
    Edges,
    Glyphs,
    Materials,
    /// To colour by the field at an offset from the current one.
    Field(isize),
    Play,
    Follow,
    DepthBits,
    NextLayout,
    /// Hands the arrows to the next view.
    Steer,
    Morph,
    Info,
    Panel(isize),
    Vertex(isize),
    /// Scrolls the panel by pages.
    Page(isize),
    /// Goes to the lesson's next step or its previous one, and from either end of them to another input.
    Advance(isize),
    /// Opens the input at an offset from the current one.
    Scene(isize),
    /// Answers the step's question. If the text is empty, it is asked for.
    Answer(String),
    /// Opens the input with this index.
    Load(usize),
    /// Opens a path.
    Open(String),
    Reset,
    Undo,
    Redo,
    Help,
    List(ListKind),
    Edit,
    Cursor,
    Measure,
    Section(Cut),
    Part(Choice),
    /// Shows the parts with this name or glob again or, if it is empty, all.
    Unhide(String),
    /// Looks through the scene's own camera at an offset from the current one.
    Camera(isize),
    /// To a path. If that is empty, it is asked for.
    Save(Output, String),
    Command,
    CopyCommand,
    Cancel,
    /// Text that may be a matrix.
    Paste(String),
    /// The mouse, at a column and a row.
    Press(u16, u16),
    Drag(u16, u16),
    Release(u16, u16),
    Wheel(u16, u16, isize),
    Resize(u16, u16),
    /// The seconds that have passed since the last tick.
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
    /// Read a few of a film's frames, to frame and colour all by.
    Survey,
    /// Read the frame with this index, to be shown when it is due.
    ReadAhead(usize),
    /// Find what is at this path, for the playlist.
    Open(PathBuf),
    /// Look up the sizes of the playlist's files.
    ReadSizes,
    Save {
        path: PathBuf,
        bytes: Arc<[u8]>,
        if_exists: IfExists,
    },
    Copy(String),
    Mouse(bool),
    Redraw,
    Suspend,
    Quit,
}
