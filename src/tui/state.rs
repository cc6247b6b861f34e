//! All that the viewer knows.

use std::path::PathBuf;
use std::sync::Arc;

use super::areas::{Areas, Contents};
use super::loaded::{Loaded, Lod};
use crate::export::command::Command;
use crate::inspect::pick::Pick;
use crate::load::text::printable;
use crate::load::{Input, builtin};
use crate::matrices::Pasted;
use crate::picture::{CellTarget, Picture, Space};
use crate::scene::Scene;
use crate::settings::{Layout, Panel, Settings};
use crate::setup::{Setup, SetupError};
use crate::viewing::preset::Preset;
use crate::viewing::{Camera, CameraError, Vec3, View};

/// What the keys go to. Only one thing can have them.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Mode {
    Steering,
    /// Scrolled by so many lines.
    Help(usize),
    /// With this input highlighted.
    Picker(usize),
    /// The index of a field, and what has been typed for it.
    Edit {
        field: usize,
        typed: String,
    },
    /// At a column and row of the camera's view.
    Cursor([u16; 2]),
    /// The name typed so far.
    Save(String),
    Overwrite(PathBuf),
    Command,
}

/// Up to this many vertices, a model has them all listed.
const LISTED: usize = 64;

impl Mode {
    /// Whether it is an overlay on the picture, which any other key closes.
    pub fn is_overlay(&self) -> bool {
        matches!(self, Self::Help(_) | Self::Picker(_) | Self::Command)
    }

    pub fn is_editing(&self) -> bool {
        matches!(self, Self::Edit { .. })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Loading {
    pub index: usize,
    /// From 0 to 1.
    pub share: f64,
}

/// Which end of a dimension line is being chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Measuring {
    First,
    /// With the first at this point.
    Second(Vec3),
}

/// Whether the picture is in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pixels {
    /// Why the terminal cannot show them, if it cannot.
    pub obstacle: Option<&'static str>,
    /// What the user has asked for. Otherwise it depends on the scene.
    pub choice: Option<bool>,
}

/// What there is to open, and how opening it has gone.
#[derive(Clone, Debug, Default)]
pub(super) struct Playlist {
    /// What was named on the command line, and after that the built-in scenes.
    pub inputs: Vec<Input>,
    pub named: usize,
    /// The input that was last asked for, and the one on screen. They differ after a failure.
    pub wanted: usize,
    pub shown: Option<usize>,
    pub flags: Settings,
    pub loading: Option<Loading>,
    /// Shown until a load succeeds.
    pub failure: Option<String>,
    /// Why changes to the file will not be noticed, if they will not.
    pub unwatched: Option<String>,
}

impl Playlist {
    /// Whether the input that was last asked for is one of several that were named.
    pub fn is_among_named(&self) -> bool {
        self.named > 1 && self.wanted < self.named
    }

    /// The input so many further on, going round those that were named if it is among them.
    pub fn neighbour(&self, steps: isize) -> usize {
        let count = if self.is_among_named() { self.named } else { self.inputs.len() };
        (self.wanted as isize + steps).rem_euclid(count as isize) as usize
    }
}

/// What the keys move, and what moves by itself.
#[derive(Clone, Debug)]
pub(super) struct Navigation {
    /// The observer that the arrows steer, or `None` for the camera.
    pub observer: Option<Space>,
    /// The named projection that was last chosen, and the camera before any turned it.
    pub preset: (Preset, Camera),
    /// The view before the last change, for showing which numbers moved.
    pub before: Option<View>,
    /// The layout to go back to, when the cursor or the projectors that left it are put away.
    pub left: Option<Layout>,
    pub spinning: bool,
    pub morphing: bool,
}

/// The mouse, and the keyboard's cursor.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pointer {
    /// Whether the mouse has been left to the terminal, for selecting text.
    pub released: bool,
    /// Where the button was last seen down, and whether it has moved since it went down.
    pub drag: Option<([u16; 2], bool)>,
    pub pick: Option<Pick>,
    /// It outlasts any [`Mode`], so that help can be read between the two ends.
    pub measuring: Option<Measuring>,
}

/// The panels and the caption.
#[derive(Clone, Debug)]
pub(super) struct Panels {
    pub scroll: usize,
    /// The panel to bring back when they are hidden.
    pub last: Panel,
    /// Whether the panel was chosen, and is not just the one that comes first.
    pub asked: bool,
    pub caption: bool,
    /// The matrix that was last pasted, and which of its readings was taken.
    pub pasted: Option<(Pasted, usize)>,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    pub playlist: Playlist,
    pub loaded: Arc<Loaded>,
    pub setup: Setup,
    /// The whole screen.
    pub screen: CellTarget,
    pub pixels: Pixels,
    /// The bytes a second that frames are limited to, if that is because the link's speed cannot be measured.
    pub rate_limit: Option<f64>,
    pub mode: Mode,
    pub navigation: Navigation,
    pub pointer: Pointer,
    pub panels: Panels,
    /// Shown until the next key.
    pub message: Option<String>,
    /// Printed on leaving, where it can be copied.
    pub exit_command: Option<Command>,
}

impl State {
    /// A viewer with nothing loaded yet.
    pub fn new(mut inputs: Vec<Input>, flags: Settings, screen: CellTarget) -> Result<Self, SetupError> {
        let lessons: Vec<Input> = builtin::names().into_iter().map(Input::Builtin).collect();
        let alone = lessons.iter().position(|lesson| inputs == [lesson.clone()]);
        let named = if alone.is_some() { 0 } else { inputs.len() };
        inputs.truncate(named);
        inputs.extend(lessons);
        let empty = Scene::new("", Vec::new());
        let setup = screen.setup(&empty, &Settings::default())?;
        let preset = (Preset::Perspective, setup.rig.camera);
        let navigation =
            Navigation { observer: None, preset, before: None, left: None, spinning: false, morphing: false };
        Ok(Self {
            playlist: Playlist { inputs, named, wanted: alone.unwrap_or(0), flags, ..Playlist::default() },
            loaded: Loaded::new(empty),
            setup,
            screen,
            pixels: Pixels { obstacle: Some("there is no terminal"), choice: None },
            rate_limit: None,
            mode: Mode::Steering,
            navigation,
            pointer: Pointer::default(),
            panels: Panels { scroll: 0, last: Panel::Clip, asked: false, caption: true, pasted: None },
            message: None,
            exit_command: None,
        })
    }

    pub fn scene(&self) -> &Scene {
        &self.loaded.scene
    }

    pub fn picture(&self, lod: Lod) -> Picture<'_> {
        let drawn = self.loaded.drawn(lod);
        Picture { scene: self.scene(), drawn, setup: &self.setup, interactive: true, pick: self.pointer.pick }
    }

    pub fn selected(&self) -> usize {
        self.setup.selection.vertex.unwrap_or(0)
    }

    pub fn is_animating(&self) -> bool {
        self.navigation.spinning || self.navigation.morphing
    }

    /// Whether a scene is to be in pixels, where there are any.
    pub fn wants_pixels(&self, scene: &Scene) -> bool {
        self.pixels.choice.unwrap_or(scene.source.is_model() && self.playlist.flags.glyphs.is_none())
    }

    pub fn gets_pixels(&self, scene: &Scene) -> bool {
        self.pixels.obstacle.is_none() && self.wants_pixels(scene)
    }

    pub fn is_in_pixels(&self) -> bool {
        self.gets_pixels(self.scene())
    }

    /// What the user should know about the scene, in a line for each kind of thing.
    pub fn notices(&self) -> Vec<String> {
        let warning = match self.scene().warnings() {
            [] => None,
            [only] => Some(format!("warning: {only}")),
            [first, rest @ ..] => {
                Some(format!("warning: {first} (and {} more in the Info panel)", rest.len()))
            }
        };
        let left_out = self.setup.left_out(self.scene()).map(|count| format!("{count}; E fits every point"));
        let late = self.scene().late_warning().map(|warning| printable(&format!("warning: {warning}")));
        let empty = self.scene().is_all_hidden().then(|| "every part is hidden".to_owned());
        let undistorted = self.setup.undistorted().map(str::to_owned);
        [warning, empty, late, left_out, undistorted, self.playlist.unwatched.clone()]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Whether the scene is a model with too many vertices for a list of them to mean anything.
    pub fn is_large_model(&self) -> bool {
        self.scene().source.is_model() && self.scene().vertex_count() > LISTED
    }

    pub fn has_parts(&self) -> bool {
        self.scene().parts.list.len() > 1
    }

    pub fn is_choosing_an_end(&self) -> bool {
        self.pointer.measuring.is_some() && matches!(self.mode, Mode::Steering | Mode::Cursor(_))
    }

    pub fn areas(&self) -> Areas {
        Areas::new(&Contents {
            screen: self.screen,
            setup: &self.setup,
            scene: self.scene(),
            is_large_model: self.is_large_model(),
            is_editing: self.mode.is_editing(),
            is_panel_asked_for: self.panels.asked,
            shows_caption: self.panels.caption,
            notices: self.notices().len(),
        })
    }

    /// The part of the screen that the picture has.
    pub fn picture_target(&self) -> CellTarget {
        self.screen.sized(self.areas().picture)
    }

    pub fn view(&self) -> Result<View, CameraError> {
        self.setup.view(self.scene(), self.picture_target().camera_viewport(self.setup.layout))
    }
}
