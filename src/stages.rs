//! The hot stages one at a time, for the benchmarks. This is not part of the supported interface.

use crate::cells::{self, Grid};
use crate::export::text;
use crate::picture::{Composer, Medium, Picture};
use crate::raster::{Canvas, Renderer, Shot};
use crate::scene::{Scene, Setup};
use crate::settings::{ColorDepth, Edges, Glyphs, Settings, Style};

/// A scene on a turntable, in a picture of 200×50 cells.
pub struct Turntable<'a> {
    scene: &'a Scene,
    setup: Setup,
    medium: Medium,
    renderer: Renderer,
    composer: Composer,
    canvas: Canvas,
    grid: Grid,
    bytes: Vec<u8>,
}

impl<'a> Turntable<'a> {
    /// Panics if the scene's own camera cannot be used.
    pub fn new(scene: &'a Scene, style: Style, edges: Edges, glyphs: Glyphs) -> Self {
        let colors = if glyphs.are_blocks() { ColorDepth::True } else { ColorDepth::None };
        let medium = Medium { colors, ..Medium::new(200, 50) };
        let flags =
            Settings { style: Some(style), edges: Some(edges), glyphs: Some(glyphs), ..Settings::default() };
        let setup = medium.setup(scene, &flags).expect("a loaded scene has a camera");
        let (renderer, composer, canvas, grid, bytes) = Default::default();
        let mut table = Self { scene, setup, medium, renderer, composer, canvas, grid, bytes };
        let shot = table.next_shot();
        table.canvas = table.renderer.draw(&shot).clone();
        table
    }

    /// Narrows the field of view by `factor`.
    pub fn zoom(&mut self, factor: f64) {
        self.setup.rig.zoom(1.0 / factor);
    }

    fn next_shot(&mut self) -> Shot<'a> {
        self.setup.rig.orbit(15.0, 0.0);
        let viewport = self.medium.viewport(self.medium.camera_area(self.setup.layout), &self.setup);
        let view = self.setup.view(self.scene, viewport);
        Shot::new(self.scene, view.expect("an orbit keeps a camera sound"), self.medium.look(&self.setup))
    }

    /// Carries every vertex to the window, unless the scene has been prepared.
    pub fn transform(&mut self) {
        let shot = self.next_shot();
        self.renderer.transform(&shot);
    }

    /// From the camera to dots.
    pub fn raster(&mut self) {
        let shot = self.next_shot();
        self.renderer.draw(&shot);
    }

    /// From dots to cells.
    pub fn encode(&mut self) {
        self.grid.clear(200, 50);
        cells::encode(
            &self.canvas,
            self.medium.glyphs(&self.setup),
            self.medium.look(&self.setup),
            self.medium.colors,
            &mut self.grid,
            [0, 0],
        );
    }

    /// From the camera to text, as `render --frames` does it.
    pub fn frame(&mut self) {
        self.setup.rig.orbit(15.0, 0.0);
        self.bytes.clear();
        let grid = self.composer.compose(&Picture::new(self.scene, &self.setup), &self.medium);
        text::append(grid.expect("an orbit keeps a camera sound"), self.medium.colors, &mut self.bytes);
    }
}
