//! The hot stages one at a time, for the benchmarks. This is not part of the supported interface.

use crate::cells::{self, Grid};
use crate::color::Background;
use crate::export::text;
use crate::picture::{CellRenderer, CellTarget, ImageRenderer, Picture, PixelTarget, inspect_cell};
use crate::pixels::Image;
use crate::pixels::kitty::{self, Place, Placement};
use crate::raster::{Framebuffer, RenderInput, Renderer};
use crate::scene::Scene;
use crate::settings::{ColorDepth, Edges, Glyphs, Settings, Style};
use crate::setup::Setup;

/// What the viewer moves in place of a huge scene.
pub fn coarse(scene: &Scene) -> Scene {
    scene.lod(Scene::LOD_SIZE)
}

/// A scene on a turntable, in a picture of 200×50 cells.
pub struct Turntable<'a> {
    scene: &'a Scene,
    setup: Setup,
    target: CellTarget,
    kept: Buffers,
}

#[derive(Default)]
struct Buffers {
    renderer: Renderer,
    cell_renderer: CellRenderer,
    framebuffer: Framebuffer,
    grid: Grid,
    bytes: Vec<u8>,
    image_renderer: ImageRenderer,
    image: Option<Image>,
}

impl<'a> Turntable<'a> {
    /// Panics if the scene's own camera cannot be used.
    pub fn new(scene: &'a Scene, style: Style, edges: Edges, glyphs: Glyphs) -> Self {
        let colors = if glyphs.are_blocks() { ColorDepth::True } else { ColorDepth::None };
        let target = CellTarget { colors, ..CellTarget::new(200, 50) };
        let flags =
            Settings { style: Some(style), edges: Some(edges), glyphs: Some(glyphs), ..Settings::default() };
        let setup = target.setup(scene, &flags).expect("a loaded scene has a camera");
        let mut table = Self { scene, setup, target, kept: Buffers::default() };
        let input = table.next_input();
        table.kept.framebuffer = table.kept.renderer.draw(&input).clone();
        table
    }

    /// Narrows the field of view by `factor`.
    pub fn zoom(&mut self, factor: f64) {
        self.setup.rig.zoom(1.0 / factor);
    }

    fn next_input(&mut self) -> RenderInput<'a> {
        self.setup.rig.orbit(15.0, 0.0);
        let viewport = self.target.viewport(self.target.camera_area(self.setup.layout), &self.setup);
        let view = self.setup.view(self.scene, viewport);
        RenderInput::new(
            self.scene,
            view.expect("an orbit keeps a camera valid"),
            self.target.options(&self.setup),
        )
    }

    /// Carries every vertex to the window, unless the scene has been prepared.
    pub fn transform(&mut self) {
        let input = self.next_input();
        self.kept.renderer.transform(&input);
    }

    /// From the camera to dots.
    pub fn raster(&mut self) {
        let input = self.next_input();
        self.kept.renderer.draw(&input);
    }

    /// From dots to cells.
    pub fn encode(&mut self) {
        self.kept.grid.clear(200, 50);
        cells::encode(
            &self.kept.framebuffer,
            self.target.glyphs(&self.setup),
            self.target.options(&self.setup),
            self.target.colors,
            &mut self.kept.grid,
            [0, 0],
        );
    }

    /// From the camera to a smoothed image of 1280×800 pixels.
    pub fn pixels(&mut self) {
        self.setup.rig.orbit(15.0, 0.0);
        let target = PixelTarget::new(1280, 800, Background::Dark);
        self.kept.image =
            self.kept.image_renderer.render(&Picture::new(self.scene, &self.setup), target).ok();
    }

    /// From the last image to the bytes that kitty takes.
    pub fn compress(&mut self) {
        let image = self.kept.image.as_ref().expect("an image is drawn first");
        self.kept.bytes = kitty::show(image, None, &Placement::new(Place::Inline, None));
    }

    /// From the camera to the inspector's report on the middle cell.
    pub fn inspect(&mut self) {
        self.setup.rig.orbit(15.0, 0.0);
        let report = inspect_cell(&Picture::new(self.scene, &self.setup), &self.target, [100, 25]);
        std::hint::black_box(report.expect("the picture has that cell"));
    }

    /// From the camera to text, as `render --frames` does it.
    pub fn frame(&mut self) {
        self.setup.rig.orbit(15.0, 0.0);
        self.kept.bytes.clear();
        let grid = self.kept.cell_renderer.render(&Picture::new(self.scene, &self.setup), &self.target);
        text::append(grid.expect("an orbit keeps a camera valid"), self.target.colors, &mut self.kept.bytes);
    }
}
