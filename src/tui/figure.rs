//! The viewer's screen without a terminal, for `render --panels`.

use std::sync::Arc;

use super::loaded::Loaded;
use super::state::State;
use super::{screenshot, update};
use crate::color::Rgb;
use crate::export::format::Format;
use crate::load::Input;
use crate::picture::CellTarget;
use crate::picture::film::Frame;
use crate::pixels::Image;
use crate::scene::Scene;
use crate::settings::Settings;
use crate::setup::{Setup, SetupError};
use crate::viewing::CameraError;

pub(crate) struct Figure(State);

impl Figure {
    /// The `screen` is all of the figure. It has no footer.
    pub fn new(
        input: &Input,
        scene: &Scene,
        flags: &Settings,
        screen: CellTarget,
    ) -> Result<Self, SetupError> {
        let with_footer = CellTarget { rows: screen.rows.saturating_add(1), ..screen };
        let mut state = State::new(vec![input.clone()], flags.clone(), with_footer)?;
        state.playlist.shown = Some(state.playlist.wanted);
        state.panels.asked = true;
        state.loaded = complete(scene);
        Ok(Self(state))
    }

    /// A scene's setup, framed for the room that the panels leave, and the shape of the camera's picture
    /// there.
    pub fn setup(&mut self, scene: &Scene, flags: &Settings) -> Result<(Setup, f64), SetupError> {
        self.show(scene, self.0.screen.setup(scene, flags)?);
        update::refit(&mut self.0);
        Ok((self.0.setup.clone(), self.0.view()?.viewport.aspect))
    }

    pub fn text(&mut self, frame: &Frame<'_>, format: Format) -> Vec<u8> {
        self.show(&frame.scene, frame.setup.clone());
        screenshot::screen_as_text(&self.0, format)
    }

    /// `cell` is the size of a cell in pixels.
    pub fn image(&mut self, frame: &Frame<'_>, cell: [u16; 2], paper: Rgb) -> Image {
        self.show(&frame.scene, frame.setup.clone());
        screenshot::screen_as_image(&self.0, cell, paper)
    }

    pub fn svg(&mut self, frame: &Frame<'_>, cell: [u16; 2], paper: Rgb) -> Result<Vec<String>, CameraError> {
        self.show(&frame.scene, frame.setup.clone());
        screenshot::screen_as_svg(&self.0, cell, paper)
    }

    fn show(&mut self, scene: &Scene, setup: Setup) {
        let shown = self.0.scene();
        if (shown.lesson.index, &shown.placement) != (scene.lesson.index, &scene.placement) {
            self.0.loaded = complete(scene);
        }
        self.0.setup = setup;
        self.0.pointer.cell = None;
        update::point_at_a_tie(&mut self.0);
    }
}

fn complete(scene: &Scene) -> Arc<Loaded> {
    let loaded = Loaded::new(scene.clone());
    loaded.prepare();
    loaded.scene.settle_intersections();
    loaded
}
