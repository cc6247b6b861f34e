//! Taking up a camera from elsewhere: one of the scene's own, or one that was pasted.

use crate::load::text::printable;
use crate::matrices::{self, Pasted};
use crate::settings::{Layout, Panel};
use crate::tui::state::{Mode, State};

impl State {
    pub(super) fn step_camera(&mut self, steps: isize) {
        let (loaded, setup) = (self.loaded.clone(), &self.setup);
        let scene = &loaded.scene;
        let count = loaded.scene.cameras().len() as isize;
        if count == 0 {
            self.message = Some("this scene has no cameras of its own".into());
            return;
        }
        // After looking round, the first press goes back to the camera that was left.
        let index = match (setup.selection.camera, setup.scene_camera(scene)) {
            (Some(index), Some(_)) => (index as isize + steps).rem_euclid(count) as usize,
            (Some(index), None) => index,
            (None, _) => steps.min(0).rem_euclid(count) as usize,
        };
        let scene_camera = &scene.cameras()[index];
        self.message = Some(format!("camera {} of {count}; f shows the whole scene again", index + 1));
        self.change(|state| {
            let setup = &mut state.setup;
            if state.playlist.flags.convention.is_none() {
                setup.api = scene_camera.api;
                setup.rig.set_convention(scene_camera.api.convention());
            }
            (setup.selection.camera, setup.framing.automatic) = (Some(index), false);
            if let Err(error) = scene_camera.apply_to(&mut setup.rig, scene.bounds.centre()) {
                state.message = Some(error.to_string());
            }
        });
    }

    /// Makes a pasted matrix the camera. The same again takes its next reading.
    pub(super) fn paste(&mut self, text: &str) {
        let pasted: Pasted = match text.parse() {
            Ok(pasted) => pasted,
            Err(cause) => {
                self.message = Some(printable(&format!("no matrix was pasted: {cause}")));
                return;
            }
        };
        let readings = matrices::readings(&pasted);
        let index = self
            .panels
            .pasted
            .as_ref()
            .filter(|last| last.0 == pasted)
            .map_or(0, |last| (last.1 + 1) % readings.len());
        self.mode = Mode::Steering;
        self.panels.pasted = Some((pasted, index));
        if self.setup.layout != Layout::Pair && self.navigation.observer.is_some() {
            self.show(Layout::Camera);
        }
        self.setup.framing.automatic &= !readings[index].kind.is_camera();
        self.show_panel(Panel::Explain);
        self.message = Some(match (readings[index].kind, readings.len()) {
            (kind, _) if !kind.is_camera() => "that is no camera, so the view is as it was".into(),
            (kind, 1) => format!("the {kind} is now the camera's"),
            (kind, count) => format!("reading {} of {count}, {kind}; paste it again for the next", index + 1),
        });
        let (before, centre) = (self.setup.rig, self.scene().bounds.centre());
        self.change(|state| {
            if let Err(error) = state.setup.rig.adopt(&readings[index], centre) {
                (state.setup.rig, state.message) = (before, Some(error.to_string()));
            }
        });
    }
}
