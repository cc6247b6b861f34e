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
        let style = |state: &Self| state.opening(state.scene()).ok().map(|setup| setup.style);
        if obstacle != self.pixels.obstacle {
            let untouched = style(self) == Some(self.setup.style);
            self.pixels.obstacle = obstacle;
            self.setup.style = style(self).filter(|_| untouched).unwrap_or(self.setup.style);
        }
    }

    /// The setup that a scene opens with. A model is shaded, if the screen can show that well and
    /// nothing has been said about its lines.
    pub(in crate::tui) fn opening(&self, scene: &Scene) -> Result<Setup, SetupError> {
        let setup = self.screen.setup(scene, &self.shelf.flags)?;
        let given = self.shelf.flags.over(&scene.settings);
        let shaded = Setup { style: Style::Solid, ..setup.clone() };
        let free = scene.source.is_model() && given.style.is_none() && given.edges.is_none();
        let in_pixels = self.gets_pixels(scene);
        Ok(if free && (in_pixels || self.screen.look(&shaded).is_shaded()) { shaded } else { setup })
    }

    /// Shows a scene that has loaded. The same input again keeps its camera, and its choice of parts.
    pub(in crate::tui) fn receive(&mut self, index: usize, loaded: Arc<Loaded>) -> Result<(), SetupError> {
        let again = self.shelf.shown == Some(index);
        if self.shelf.shown.is_some_and(|shown| shown != index && index >= self.shelf.named) {
            // Flags were meant for what was named with them, and would spoil another lesson.
            self.shelf.flags = Settings { glyphs: self.shelf.flags.glyphs, ..Settings::default() };
        }
        let kept = (again && loaded.scene.settings == self.scene().settings)
            .then(|| self.setup.settings(self.scene()));
        let chosen = kept.as_ref().and_then(|kept| loaded.scene.chosen(kept).ok());
        let loaded =
            chosen.map_or_else(|| loaded.scene.chosen(&self.shelf.flags), Ok)?.map_or(loaded, Loaded::new);
        let fresh = self.opening(&loaded.scene)?;
        let old = std::mem::replace(&mut self.loaded, loaded);
        if self.pointer.measuring.take().is_some() {
            (self.setup.aids.measure, self.mode) = (None, Mode::Steering);
        }
        self.shelf.loading = None;
        self.shelf.failure = None;
        self.pointer.pick = None;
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
            let leafing = self.shelf.shown.is_some_and(|shown| shown < self.shelf.named)
                && self.scene().source.is_model();
            let glyphs = if self.shelf.shown.is_some() && fresh.glyphs == Glyphs::Auto {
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
        self.shelf.shown = Some(index);
        self.message = again.then(|| "reloaded".to_owned());
        Ok(())
    }

    /// Goes back to the parts and the view that the scene opened with.
    pub(super) fn reset(&mut self) {
        let Setup { glyphs, panel, .. } = self.setup;
        if let Ok(Some(scene)) = self.scene().chosen(&self.shelf.flags) {
            self.loaded = Loaded::new(scene);
        }
        if let Ok(fresh) = self.opening(self.scene()) {
            self.begin(Setup { glyphs, panel, ..fresh });
        }
        self.helm.spinning = false;
    }

    /// Starts afresh from a setup.
    pub(in crate::tui) fn begin(&mut self, setup: Setup) {
        let preset = self.shelf.flags.over(&self.scene().settings).projection;
        let kind = if setup.rig.lens.parallel { Preset::Orthographic } else { Preset::Perspective };
        self.helm.preset = (preset.unwrap_or(kind), setup.rig.camera);
        self.panels.asked = setup.panel != Panel::Clip || self.shelf.flags.panel.is_some();
        self.setup = setup;
        self.helm.before = None;
        self.helm.left = None;
        self.helm.morphing = false;
        self.pointer.pick = None;
        self.pointer.measuring = None;
        self.panels.scroll = 0;
        self.steer_by_layout();
        self.refit();
    }

    /// Frames the scene again for the picture's present shape, if the camera has not been moved.
    pub(in crate::tui) fn refit(&mut self) {
        if self.setup.framed {
            let aspect = self.medium().camera_viewport(self.setup.layout).aspect;
            self.setup.frame(&self.loaded.scene, aspect, 1);
        }
    }
}
