//! All that the viewer knows.

use std::path::PathBuf;
use std::sync::Arc;

use ratatui::layout::Rect;
use strum::VariantArray;
use tui_input::Input as TextInput;

use super::action::{Action, ListKind, Output};
use super::areas::{Areas, Contents};
use super::caption::{Attempt, Caption, Typesetter};
use super::history::History;
use super::keymap::Keymap;
use super::list::List;
use super::loaded::{Loaded, Lod};
use super::notices::notices;
use super::paths::Listing;
use super::playlist::Playlist;
use super::theme::Theme;
use crate::export::command::Command;
use crate::formula::Scope;
use crate::inspect::cell::CellReport;
use crate::inspect::measure;
use crate::inspect::pick::Pick;
use crate::lesson::Variable;
use crate::load::Input;
use crate::matrices::Paste;
use crate::picture::{CellTarget, Picture, Space, inspect_cell};
use crate::scene::placement::ObjectTransform;
use crate::scene::{Extent, Filter, Placement, Scene};
use crate::settings::{Layout, MatrixLayout, Panel, Settings, Stage};
use crate::setup::glide::Keyframe;
use crate::setup::{Setup, SetupError};
use crate::viewing::preset::Preset;
use crate::viewing::rig::Rig;
use crate::viewing::{Camera, CameraError, Mat4, Vec3, View, cell_at};

/// Up to this many vertices, a model has them all listed.
const LISTED: usize = 64;

/// What the keys go to. Only one thing can have them.
#[derive(Clone, Debug)]
pub(super) enum Mode {
    Steering,
    Help,
    List(List),
    /// The index of a field, and what has been typed for it.
    Edit {
        field: usize,
        typed: TextInput,
    },
    /// At a column and row of the camera's view.
    Cursor([u16; 2]),
    /// With the name typed so far.
    Save(Output, TextInput),
    /// With what has been typed so far for a step's question.
    Answer(TextInput),
    /// Asking whether these bytes may replace a file.
    Overwrite(PathBuf, Arc<[u8]>),
    /// Showing the view as a command.
    Command,
}

impl Mode {
    pub fn is_editing(&self) -> bool {
        matches!(self, Self::Edit { .. })
    }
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
    pub choices: CameraChoices,
}

/// What the user has done with the camera, which decides what the next file keeps of it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CameraChoices {
    pub has_steered: bool,
    pub has_chosen_up_axis: bool,
    /// The camera as it was placed on an earlier file of this extent, unless it has been steered since.
    pub placed: Option<(Rig, Extent)>,
}

/// The view that the last of the user's files was left in.
#[derive(Clone, Debug)]
pub(super) struct KeptView {
    pub setup: Setup,
    pub choices: CameraChoices,
    pub extent: Extent,
    /// The pose of the file's camera that was being looked through.
    pub camera_pose: Option<Mat4>,
    /// The file's own settings.
    pub settings: Settings,
    /// `hide` and `only`. They may name parts of an earlier file that this one lacked.
    pub parts: Settings,
}

/// All that a change of view can change. Undo and previews go back to one.
#[derive(Clone, Debug)]
pub(super) struct Snapshot {
    pub setup: Setup,
    pub filter: Filter,
    pub placement: Placement,
    pub matrix_layout: MatrixLayout,
    pub navigation: Navigation,
    pub screen_flags: Settings,
    pub pixels: Option<bool>,
    pub is_panel_asked_for: bool,
    /// Where the picture was, and so what shape it was framed for.
    pub picture: Rect,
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
    /// The cell and the dot that the inspector has been pointed at.
    pub cell: Option<[u16; 2]>,
    pub dot: Option<usize>,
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
    /// Whether the footer lists the panels, as it does until the key after one is opened.
    pub are_listed: bool,
    /// The text that was last pasted, and which reading was taken of each of its matrices.
    pub pasted: Option<(Paste, Vec<usize>)>,
}

/// The student's way through the lessons.
#[derive(Clone, Debug, Default)]
pub(super) struct LessonState {
    /// The view that the picture is on its way from, the one that it goes to, and the share of the way that
    /// it has come.
    pub glide: Option<Box<(Keyframe, Keyframe, f64)>>,
    /// Whether the link is too slow for that.
    pub is_link_slow: bool,
    pub attempt: Option<Attempt>,
    /// Whether the input that is being loaded was come to backwards.
    pub opens_at_last_step: bool,
    /// Whether an earlier step has said that the terminal has pixels.
    pub has_offered_pixels: bool,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    pub playlist: Playlist,
    pub loaded: Arc<Loaded>,
    pub setup: Setup,
    /// The whole screen.
    pub screen: CellTarget,
    /// What the user has said about the screen, which overrides what the terminal reports.
    pub screen_flags: Settings,
    /// How matrices that are typed in the palette are read.
    pub matrix_layout: MatrixLayout,
    pub pixels: Pixels,
    /// The bytes a second that frames are limited to, if that is because the link's speed cannot be measured.
    pub rate_limit: Option<f64>,
    pub mode: Mode,
    pub navigation: Navigation,
    pub pointer: Pointer,
    pub panels: Panels,
    pub lesson: LessonState,
    pub kept_view: Option<KeptView>,
    pub history: History<Snapshot>,
    /// The last action. The same again, as from a key that is held, is undone together with it.
    pub last_action: Option<Action>,
    /// The command line whose effect the palette is showing, and the view without it.
    pub preview: Option<(String, Snapshot)>,
    /// The lines that have been run from the palette, with the latest last.
    pub command_history: Vec<String>,
    /// The folder in which the palette is completing a path.
    pub listing: Option<Listing>,
    /// Shown until the next key.
    pub message: Option<String>,
    /// Printed on leaving, where it can be copied.
    pub exit_command: Option<Command>,
}

impl State {
    /// A viewer with nothing loaded yet.
    pub fn new(inputs: Vec<Input>, flags: Settings, screen: CellTarget) -> Result<Self, SetupError> {
        let empty = Scene::new("", Vec::new());
        let setup = screen.setup(&empty, &Settings::default())?;
        let preset = (Preset::Perspective, setup.rig.camera);
        let navigation = Navigation {
            observer: None,
            preset,
            before: None,
            left: None,
            spinning: false,
            morphing: false,
            choices: CameraChoices::default(),
        };
        Ok(Self {
            screen_flags: flags.of_screen(),
            matrix_layout: flags.matrix_layout.unwrap_or_default(),
            playlist: Playlist::new(inputs, flags),
            loaded: Loaded::new(empty),
            setup,
            screen,
            pixels: Pixels { obstacle: Some("there is no terminal"), choice: None },
            rate_limit: None,
            mode: Mode::Steering,
            navigation,
            pointer: Pointer::default(),
            panels: Panels {
                scroll: 0,
                last: Panel::Clip,
                asked: false,
                caption: true,
                are_listed: false,
                pasted: None,
            },
            lesson: LessonState::default(),
            kept_view: None,
            history: History::new(),
            last_action: None,
            preview: None,
            command_history: Vec::new(),
            listing: None,
            message: None,
            exit_command: None,
        })
    }

    pub fn scene(&self) -> &Scene {
        &self.loaded.scene
    }

    pub fn picture(&self, lod: Lod) -> Picture<'_> {
        let drawn = self.loaded.drawn(lod);
        Picture {
            scene: self.scene(),
            drawn,
            setup: &self.setup,
            is_annotated: true,
            pick: self.pointer.pick,
        }
    }

    pub fn keymap(&self) -> Keymap {
        match &self.mode {
            Mode::Steering => self.steering_keymap(),
            Mode::Help => Keymap::HELP,
            Mode::List(list) if list.kind == ListKind::Palette => Keymap::PALETTE,
            Mode::List(_) => Keymap::LIST,
            Mode::Edit { .. } => Keymap::FIELDS,
            Mode::Cursor(_) => Keymap::CURSOR,
            Mode::Save(..) | Mode::Answer(_) => Keymap::PROMPT,
            Mode::Overwrite(..) => Keymap::QUESTION,
            Mode::Command => Keymap::COMMAND,
        }
    }

    /// The keymap while nothing is open over the picture.
    pub fn steering_keymap(&self) -> Keymap {
        let keymap = match self.setup.stage() {
            None if self.scene().versions().is_some() => Keymap::COMPARISON,
            None if self.scene().findings.is_some() => Keymap::CHECK,
            None if self.playlist.player.is_some() => Keymap::FILM,
            None => Keymap::STEERING,
            Some(Stage::Clip) => Keymap::CLIPPER,
            Some(Stage::Fragments | Stage::Cells) => Keymap::INSPECTOR,
            Some(_) => Keymap::STEPPER,
        };
        if self.is_in_lesson() { keymap.for_step(self.scene().lesson.step()) } else { keymap }
    }

    /// Whether the scene's text applies to what is on screen. In the stepper it does only if it opened the
    /// stepper itself.
    pub fn is_in_lesson(&self) -> bool {
        self.setup.stepper.is_none() || self.scene().settings.stage.is_some_and(|stage| stage.0.is_some())
    }

    pub fn variable(&self) -> Option<&Variable> {
        self.scene().lesson.step().variable.as_ref()
    }

    /// Whether the step on screen says that the terminal has pixels. Only one does.
    pub fn offers_pixels(&self) -> bool {
        let is_unused =
            self.pixels.obstacle.is_none() && self.pixels.choice.is_none() && !self.is_in_pixels();
        is_unused && !self.lesson.has_offered_pixels && !self.scene().lesson.step().wording.title.is_empty()
    }

    pub fn caption<'a>(&'a self, scope: Scope<'a>) -> Caption<'a> {
        let is_plain = self.screen.is_plain(&self.setup);
        let typesetter =
            Typesetter { scope, keymap: self.steering_keymap(), theme: Theme(self.screen), is_plain };
        Caption {
            scene: self.scene(),
            chapter: self.playlist.chapter(),
            attempt: self.lesson.attempt.as_ref(),
            typesetter,
        }
    }

    /// Whether the numbers to nudge and type are the selected object's, and not the camera's.
    pub fn edits_object(&self) -> bool {
        matches!(self.setup.stage(), Some(Stage::Object | Stage::World))
            && self.selected_transform().is_some()
    }

    /// The entry of the selected vertex's object, and its transform.
    pub fn selected_transform(&self) -> Option<(usize, ObjectTransform)> {
        let (scene, entry) = (self.scene(), self.picture(Lod::Full).selected_object()?.entry);
        Some((entry, scene.placement.transform(&scene.source.transforms, entry)))
    }

    /// The cell of the picture that the inspector points at, or the nearest that there is.
    pub fn inspected_cell(&self) -> [u16; 2] {
        let Rect { width, height, .. } = self.areas().picture;
        // Among lines, the middle of the picture is likely to be blank.
        let of_vertex = || {
            if self.setup.appearance.style.shows_surfaces() {
                return None;
            }
            let vertex = self.scene().vertex(self.selected())?;
            Some(cell_at(self.view().ok()?.place(self.scene().position(vertex).into())?, [width, height]))
        };
        let [column, row] = self.pointer.cell.or_else(of_vertex).unwrap_or([width / 2, height / 2]);
        [column.min(width.saturating_sub(1)), row.min(height.saturating_sub(1))]
    }

    pub fn cell_report(&self) -> Option<CellReport> {
        inspect_cell(&self.picture(Lod::Full), &self.picture_target(), self.inspected_cell())
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            placement: self.scene().placement.clone(),
            matrix_layout: self.matrix_layout,
            setup: self.setup.clone(),
            filter: self.scene().filter.clone(),
            navigation: self.navigation.clone(),
            screen_flags: self.screen_flags.clone(),
            pixels: self.pixels.choice,
            is_panel_asked_for: self.panels.asked,
            picture: self.areas().picture,
        }
    }

    pub fn screen_area(&self) -> Rect {
        Rect::new(0, 0, self.screen.columns, self.screen.rows)
    }

    pub fn selected(&self) -> usize {
        self.setup.selection.vertex.unwrap_or(0)
    }

    /// The diameter and the centre of the round rim of a model that the selected vertex is on.
    pub fn selected_rim(&self) -> Option<String> {
        if !self.scene().shows_models() || !self.loaded.is_prepared() {
            return None;
        }
        measure::rim(self.scene(), self.scene().vertex(self.setup.selection.vertex?)?)
    }

    pub fn is_animating(&self) -> bool {
        let is_gliding = self.setup.stepper.is_some_and(|stepper| stepper.from.is_some());
        let is_moving = self.navigation.spinning || self.navigation.morphing || self.playlist.is_playing();
        is_moving || is_gliding || self.lesson.glide.is_some()
    }

    /// Whether a scene is to be in pixels, where there are any.
    pub fn wants_pixels(&self, scene: &Scene) -> bool {
        self.pixels.choice.unwrap_or(scene.shows_models() && self.playlist.flags.glyphs.is_none())
    }

    pub fn gets_pixels(&self, scene: &Scene) -> bool {
        self.pixels.obstacle.is_none() && self.wants_pixels(scene)
    }

    pub fn is_in_pixels(&self) -> bool {
        self.gets_pixels(self.scene())
    }

    pub fn notices(&self) -> Vec<String> {
        notices(&self.playlist, self.scene(), &self.setup)
    }

    /// Whether the scene is a model with too many vertices for a list of them to mean anything.
    pub fn is_large_model(&self) -> bool {
        self.scene().shows_models() && self.scene().vertex_count() > LISTED
    }

    pub fn has_parts(&self) -> bool {
        self.scene().parts.list.len() > 1
    }

    /// The order in which the panels are stepped through. The one that the scene opens with comes first.
    pub fn panel_order(&self) -> Vec<Panel> {
        let mut order = Panel::VARIANTS.to_vec();
        order.retain(|&panel| match panel {
            Panel::Working => !self.scene().lesson.step().wording.working.is_empty(),
            Panel::Findings => self.scene().findings.is_some(),
            _ => true,
        });
        order.sort_by_key(|&panel| panel != Setup::first_panel(self.scene()));
        order
    }

    pub fn has_photographs(&self) -> bool {
        self.scene().parts.photograph_positions().next().is_some()
    }

    pub fn is_choosing_an_end(&self) -> bool {
        self.pointer.measuring.is_some() && matches!(self.mode, Mode::Steering | Mode::Cursor(_))
    }

    pub fn areas(&self) -> Areas {
        // The room for the caption decides the view, so it is measured with the numbers of a view of the
        // whole screen.
        let view = self.setup.view(self.scene(), self.screen.camera_viewport(Layout::Camera));
        let symbols = view.map(|view| self.setup.symbols(self.scene(), self.scene().lesson.step(), view));
        let scope = |name: &str| symbols.as_ref().map_err(CameraError::to_string)?.get(name);
        Areas::new(&Contents {
            screen: self.screen,
            setup: &self.setup,
            scene: self.scene(),
            is_large_model: self.is_large_model(),
            is_editing: self.mode.is_editing() && !self.edits_object(),
            is_panel_asked_for: self.panels.asked,
            caption: (self.panels.caption && self.is_in_lesson()).then(|| self.caption(&scope)),
            notices: if self.panels.caption { self.notices().len() } else { 0 },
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
