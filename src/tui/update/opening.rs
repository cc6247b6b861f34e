//! Putting a scene on screen: the setup that it opens with, and what it keeps of the last.

use std::sync::Arc;

use crate::scene::{Scene, Setup, SetupError};
use crate::settings::{Glyphs, Panel, Settings, Style};
use crate::tui::loaded::Loaded;
use crate::tui::state::{Mode, State};
use crate::viewing::preset::Preset;

impl State {
    /// Takes word of whether the terminal has pixels, which may come after a scene has opened.
    pub(in crate::tui) fn offer_pixels(&mut self, obstacle: Option<&'static str>) {
        let style = |state: &Self| state.opening(state.scene()).ok().map(|setup| setup.appearance.style);
        if obstacle != self.pixels.obstacle {
            let untouched = style(self) == Some(self.setup.appearance.style);
            self.pixels.obstacle = obstacle;
            self.setup.appearance.style =
                style(self).filter(|_| untouched).unwrap_or(self.setup.appearance.style);
        }
    }

    /// The setup that a scene opens with. A model is shaded, if the screen can show that well and
    /// nothing has been said about its lines.
    pub(in crate::tui) fn opening(&self, scene: &Scene) -> Result<Setup, SetupError> {
        let setup = self.screen.setup(scene, &self.playlist.flags)?;
        let given = self.playlist.flags.over(&scene.settings);
        let shaded = setup.with_style(Style::Solid);
        let free = scene.source.is_model() && given.style.is_none() && given.edges.is_none();
        let in_pixels = self.gets_pixels(scene);
        Ok(if free && (in_pixels || self.screen.options(&shaded).is_shaded()) { shaded } else { setup })
    }

    /// Shows a scene that has loaded. The same input again keeps its camera, and its choice of parts.
    pub(in crate::tui) fn receive(&mut self, index: usize, loaded: Arc<Loaded>) -> Result<(), SetupError> {
        let again = self.playlist.shown == Some(index);
        if self.playlist.shown.is_some_and(|shown| shown != index && index >= self.playlist.named) {
            // Flags were meant for what was named with them, and would spoil another lesson.
            self.playlist.flags = Settings { glyphs: self.playlist.flags.glyphs, ..Settings::default() };
        }
        let kept = (again && loaded.scene.settings == self.scene().settings)
            .then(|| self.setup.settings(self.scene()));
        let chosen = kept.as_ref().and_then(|kept| loaded.scene.chosen(kept).ok());
        let loaded =
            chosen.map_or_else(|| loaded.scene.chosen(&self.playlist.flags), Ok)?.map_or(loaded, Loaded::new);
        let mut fresh = self.opening(&loaded.scene)?;
        let old = std::mem::replace(&mut self.loaded, loaded);
        if self.pointer.measuring.take().is_some() {
            (self.setup.aids.measure, self.mode) = (None, Mode::Steering);
        }
        self.playlist.loading = None;
        self.playlist.failure = None;
        self.pointer.pick = None;
        let name = kept.and_then(|kept| kept.part);
        self.setup.selection.part =
            self.scene().parts.list.iter().position(|part| Some(&part.name) == name.as_ref());
        if again {
            if old.scene.settings != self.scene().settings {
                self.setup = Setup { rig: self.setup.rig, ..fresh.clone() };
            }
            self.setup.framing.automatic = false;
            self.setup.selection.camera =
                self.setup.selection.camera.filter(|&index| index < self.scene().cameras().len());
            self.setup.selection.vertex =
                self.setup.selection.vertex.filter(|&row| row < self.scene().vertex_count());
            if self.view().is_err() {
                self.begin(fresh);
            }
        } else {
            if self.playlist.shown.is_some() && fresh.appearance.glyphs == Glyphs::Auto {
                fresh.appearance.glyphs = self.setup.appearance.glyphs;
            }
            // Someone who steps through a folder wants each file shown the same way.
            let in_folder = self.playlist.shown.is_some_and(|shown| shown < self.playlist.named);
            if in_folder && self.scene().source.is_model() {
                fresh.appearance.style = self.setup.appearance.style;
                fresh.appearance.edges = self.setup.appearance.edges;
                fresh.panel = self.setup.panel;
                fresh.aids = self.setup.aids;
            }
            self.begin(fresh);
        }
        self.playlist.shown = Some(index);
        self.message = again.then(|| "reloaded".to_owned());
        Ok(())
    }

    /// Goes back to the parts and the view that the scene opened with.
    pub(super) fn reset(&mut self) {
        if let Ok(Some(scene)) = self.scene().chosen(&self.playlist.flags) {
            self.loaded = Loaded::new(scene);
        }
        if let Ok(mut fresh) = self.opening(self.scene()) {
            fresh.appearance.glyphs = self.setup.appearance.glyphs;
            fresh.panel = self.setup.panel;
            self.begin(fresh);
        }
        self.navigation.spinning = false;
    }

    /// Starts afresh from a setup.
    pub(in crate::tui) fn begin(&mut self, setup: Setup) {
        let preset = self.playlist.flags.over(&self.scene().settings).projection;
        let kind = if setup.rig.lens.parallel { Preset::Orthographic } else { Preset::Perspective };
        self.navigation.preset = (preset.unwrap_or(kind), setup.rig.camera);
        self.panels.asked = setup.panel != Panel::Clip || self.playlist.flags.panel.is_some();
        self.setup = setup;
        self.navigation.before = None;
        self.navigation.left = None;
        self.navigation.morphing = false;
        self.pointer.pick = None;
        self.pointer.measuring = None;
        self.panels.scroll = 0;
        self.steer_by_layout();
        self.refit();
    }

    /// Frames the scene again for the picture's present shape, if the camera has not been moved.
    pub(in crate::tui) fn refit(&mut self) {
        if self.setup.framing.automatic {
            let aspect = self.picture_target().camera_viewport(self.setup.layout).aspect;
            self.setup.frame(&self.loaded.scene, aspect, 1);
        }
    }
}
