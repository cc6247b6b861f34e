//! All that the viewer knows.

use std::path::PathBuf;
use std::sync::Arc;

use super::areas::Areas;
use super::loaded::{Haste, Loaded};
use crate::inspect::pick::Pick;
use crate::load::text::printable;
use crate::load::{Input, builtin};
use crate::matrices::Pasted;
use crate::picture::{Medium, Picture, Space};
use crate::scene::{Scene, Setup, SetupError};
use crate::settings::{Panel, Settings, Style};
use crate::viewing::preset::Preset;
use crate::viewing::{Camera, CameraError, Vec3, View};

/// What has the keys.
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

#[derive(Clone, Debug)]
pub(super) struct State {
    /// What was named on the command line, and after that the built-in scenes.
    pub inputs: Vec<Input>,
    pub named: usize,
    /// The input that was last asked for, and the one on screen. They differ after a failure.
    pub wanted: usize,
    pub shown: Option<usize>,
    pub flags: Settings,
    pub loaded: Arc<Loaded>,
    pub setup: Setup,
    /// The whole screen.
    pub screen: Medium,
    pub pixels: Pixels,
    /// The bytes a second that frames are kept to, if that is for want of knowing the link's speed.
    pub ration: Option<f64>,
    pub mode: Mode,
    /// The observer that the arrows steer, or `None` for the camera.
    pub steering: Option<Space>,
    /// The named projection that was last chosen, and the camera before any turned it.
    pub preset: (Preset, Camera),
    /// The view before the last change, for showing which numbers moved.
    pub before: Option<View>,
    pub pick: Option<Pick>,
    pub measuring: Option<Measuring>,
    /// The matrix that was last pasted, and which of its readings was taken.
    pub pasted: Option<(Pasted, usize)>,
    pub scroll: usize,
    /// The panel to bring back when they are hidden.
    pub last_panel: Panel,
    /// Whether the panel was chosen, and is not just the one that comes first.
    pub panel_asked: bool,
    pub caption: bool,
    pub spinning: bool,
    /// The end that the morph is running towards.
    pub morphing: Option<f64>,
    pub mouse: bool,
    /// Where the button was last seen down, and whether it has moved since it went down.
    pub drag: Option<([u16; 2], bool)>,
    /// Shown until the next key.
    pub message: Option<String>,
    /// Why changes to the file will not be noticed, if they will not.
    pub unwatched: Option<String>,
    /// Shown until a load succeeds.
    pub failure: Option<String>,
    pub loading: Option<Loading>,
    /// Printed on leaving, where it can be copied.
    pub farewell: Option<String>,
}

impl State {
    /// A viewer with nothing loaded yet.
    pub fn new(mut inputs: Vec<Input>, flags: Settings, screen: Medium) -> Result<Self, SetupError> {
        let lessons: Vec<Input> = builtin::names().into_iter().map(Input::Builtin).collect();
        let alone = lessons.iter().position(|lesson| inputs == [lesson.clone()]);
        let named = if alone.is_some() { 0 } else { inputs.len() };
        inputs.truncate(named);
        inputs.extend(lessons);
        let empty = Scene::new("", Vec::new());
        let setup = screen.setup(&empty, &Settings::default())?;
        Ok(Self {
            inputs,
            named,
            wanted: alone.unwrap_or(0),
            shown: None,
            flags,
            loaded: Loaded::new(empty),
            preset: (Preset::Perspective, setup.rig.camera),
            setup,
            screen,
            pixels: Pixels { obstacle: Some("there is no terminal"), choice: None },
            ration: None,
            mode: Mode::Steering,
            steering: None,
            before: None,
            pick: None,
            measuring: None,
            pasted: None,
            scroll: 0,
            last_panel: Panel::Clip,
            panel_asked: false,
            caption: true,
            spinning: false,
            morphing: None,
            mouse: true,
            drag: None,
            message: None,
            unwatched: None,
            failure: None,
            loading: None,
            farewell: None,
        })
    }

    pub fn scene(&self) -> &Scene {
        &self.loaded.scene
    }

    pub fn areas(&self) -> Areas {
        Areas::new(self)
    }

    /// The part of the screen that the picture has.
    pub fn medium(&self) -> Medium {
        self.screen.sized(self.areas().picture)
    }

    pub fn view(&self) -> Result<View, CameraError> {
        self.setup.view(self.scene(), self.medium().camera_viewport(self.setup.layout))
    }

    pub fn picture(&self, haste: Haste) -> Picture<'_> {
        let drawn = self.loaded.drawn(haste);
        Picture { scene: self.scene(), drawn, setup: &self.setup, interactive: true, pick: self.pick }
    }

    pub fn selected(&self) -> usize {
        self.setup.selected.unwrap_or(0)
    }

    pub fn is_animating(&self) -> bool {
        self.spinning || self.morphing.is_some()
    }

    /// Whether a scene is to be in pixels, where there are any.
    pub fn wants_pixels(&self, scene: &Scene) -> bool {
        self.pixels.choice.unwrap_or(scene.source.is_model() && self.flags.glyphs.is_none())
    }

    fn gets_pixels(&self, scene: &Scene) -> bool {
        self.pixels.obstacle.is_none() && self.wants_pixels(scene)
    }

    pub fn is_in_pixels(&self) -> bool {
        self.gets_pixels(self.scene())
    }

    /// Takes word of whether the terminal has pixels, which may come after a scene has opened.
    pub fn offer_pixels(&mut self, obstacle: Option<&'static str>) {
        let style = |state: &Self| state.opening(state.scene()).ok().map(|setup| setup.style);
        if obstacle != self.pixels.obstacle {
            let untouched = style(self) == Some(self.setup.style);
            self.pixels.obstacle = obstacle;
            self.setup.style = style(self).filter(|_| untouched).unwrap_or(self.setup.style);
        }
    }

    /// The setup that a scene opens with. A model is shaded, if the screen can show that well and
    /// nothing has been said about its lines.
    pub fn opening(&self, scene: &Scene) -> Result<Setup, SetupError> {
        let (setup, given) = (self.screen.setup(scene, &self.flags)?, self.flags.over(&scene.settings));
        let shaded = Setup { style: Style::Solid, ..setup.clone() };
        let free = scene.source.is_model() && given.style.is_none() && given.edges.is_none();
        let in_pixels = self.gets_pixels(scene);
        Ok(if free && (in_pixels || self.screen.look(&shaded).is_shaded()) { shaded } else { setup })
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
        warning
            .into_iter()
            .chain(empty)
            .chain(late)
            .chain(left_out)
            .chain(self.setup.undistorted().map(str::to_owned))
            .chain(self.unwatched.clone())
            .collect()
    }

    /// Whether the scene is a model with too many vertices for a list of them to mean anything.
    pub fn is_large_model(&self) -> bool {
        self.scene().source.is_model() && self.scene().vertex_count() > LISTED
    }

    pub fn has_parts(&self) -> bool {
        self.scene().parts.list.len() > 1
    }

    /// Shows a scene that has loaded. The same input again keeps its camera, and its choice of parts.
    pub fn receive(&mut self, index: usize, loaded: Arc<Loaded>) -> Result<(), SetupError> {
        let again = self.shown == Some(index);
        if self.shown.is_some_and(|shown| shown != index && index >= self.named) {
            // Flags were meant for what was named with them, and would spoil another lesson.
            self.flags = Settings { glyphs: self.flags.glyphs, ..Settings::default() };
        }
        let kept = (again && loaded.scene.settings == self.scene().settings)
            .then(|| self.setup.settings(self.scene()));
        let chosen = kept.as_ref().and_then(|kept| loaded.scene.chosen(kept).ok());
        let loaded = chosen.map_or_else(|| loaded.scene.chosen(&self.flags), Ok)?.map_or(loaded, Loaded::new);
        let fresh = self.opening(&loaded.scene)?;
        let old = std::mem::replace(&mut self.loaded, loaded);
        if self.measuring.take().is_some() {
            (self.setup.aids.measure, self.mode) = (None, Mode::Steering);
        }
        (self.loading, self.failure, self.pick) = (None, None, None);
        let name = kept.and_then(|kept| kept.part);
        self.setup.part = self.scene().parts.list.iter().position(|part| Some(&part.name) == name.as_ref());
        if again {
            if old.scene.settings != self.scene().settings {
                self.setup = Setup { rig: self.setup.rig, ..fresh.clone() };
            }
            self.setup.framed = false;
            self.setup.camera = self.setup.camera.filter(|&index| index < self.scene().cameras().len());
            self.setup.selected = self.setup.selected.filter(|&row| row < self.scene().vertex_count());
            if self.view().is_err() {
                self.begin(fresh);
            }
        } else {
            // Someone leafing through a folder wants each file shown the same way.
            let Setup { style, edges, glyphs, panel, aids, .. } = self.setup;
            let leafing =
                self.shown.is_some_and(|shown| shown < self.named) && self.scene().source.is_model();
            let glyphs = if self.shown.is_some() && fresh.glyphs == crate::settings::Glyphs::Auto {
                glyphs
            } else {
                fresh.glyphs
            };
            self.begin(if leafing {
                Setup { style, edges, glyphs, panel, aids, ..fresh }
            } else {
                Setup { glyphs, ..fresh }
            });
        }
        self.shown = Some(index);
        self.message = again.then(|| "reloaded".to_owned());
        Ok(())
    }

    /// Starts afresh from a setup.
    pub fn begin(&mut self, setup: Setup) {
        let preset = self.flags.over(&self.scene().settings).projection;
        let kind = if setup.rig.lens.parallel { Preset::Orthographic } else { Preset::Perspective };
        self.preset = (preset.unwrap_or(kind), setup.rig.camera);
        self.panel_asked = setup.panel != Panel::Clip || self.flags.panel.is_some();
        self.setup = setup;
        (self.before, self.pick, self.measuring, self.morphing, self.scroll) = (None, None, None, None, 0);
        self.steer_by_layout();
        self.refit();
    }

    /// An outside view that is alone on screen takes the arrows.
    pub fn steer_by_layout(&mut self) {
        self.steering = match self.areas().panes[..] {
            [only] => only.subject.space(),
            _ => None,
        };
    }

    /// Frames the scene again for the picture's present shape, if the camera has not been moved.
    pub fn refit(&mut self) {
        if self.setup.framed {
            let aspect = self.medium().camera_viewport(self.setup.layout).aspect;
            self.setup.frame(&self.loaded.scene, aspect, 1);
        }
    }
}
