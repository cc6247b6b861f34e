//! Drawing the frames of `render` as text, images or SVG, with or without the viewer's panels.

use std::io::{self, Write};
use std::time::Duration;

use super::failure::Failure;
use crate::color::Background;
use crate::export::format::Format;
use crate::export::{svg, text};
use crate::load::Input;
use crate::parallel;
use crate::picture::film::{Film, Frame};
use crate::picture::{CellRenderer, CellTarget, ImageRenderer, PixelTarget};
use crate::pixels::Image;
use crate::scene::Scene;
use crate::settings::{ColorDepth, Settings};
use crate::setup::{Setup, SetupError};
use crate::tui::Figure;
use crate::viewing::CameraError;

/// The fewest cells in which there is a border to draw, and the fewest pixels in which a cell's letter can be
/// read.
const LEAST_SCREEN: [u16; 2] = [20, 6];
const LEAST_CELL: [u16; 2] = [4, 7];

pub(super) struct Painter {
    cells: CellTarget,
    /// `None` for text.
    pixels: Option<PixelTarget>,
    figure: Option<Figure>,
}

impl Painter {
    pub fn new(cells: CellTarget, pixels: Option<PixelTarget>) -> Self {
        Self { cells, pixels, figure: None }
    }

    pub fn add_panels(&mut self, input: &Input, scene: &Scene, flags: &Settings) -> Result<(), Failure> {
        let mut screen = self.cells;
        let [columns, rows] = LEAST_SCREEN;
        if screen.columns < columns || screen.rows < rows || !screen.is_within_limit() {
            let most = CellTarget::MOST_CELLS;
            return Err(Failure::Usage(format!(
                "--panels needs a --size from {columns}x{rows} up to {most} cells"
            )));
        }
        if let Some(pixels) = self.pixels {
            let [width, height] = self.cell();
            if width < LEAST_CELL[0] || height < LEAST_CELL[1] {
                let cause = format!(
                    "--panels has only {width}x{height} pixels for a letter; give more --pixels, or a smaller --size"
                );
                return Err(Failure::Usage(cause));
            }
            screen.cell_aspect = f64::from(height) / f64::from(width);
            screen.colors = ColorDepth::True;
            screen.background = Background::of(pixels.paper);
        }
        self.figure = Some(Figure::new(input, scene, flags, screen)?);
        Ok(())
    }

    /// A scene's setup, and the shape of the camera's picture.
    pub fn setup(&mut self, scene: &Scene, flags: &Settings) -> Result<(Setup, f64), SetupError> {
        if let Some(figure) = &mut self.figure {
            return figure.setup(scene, flags);
        }
        let target = self.pixels.map_or(self.cells, |pixels| pixels.as_cells());
        let setup = target.setup(scene, flags)?;
        let aspect = target.camera_viewport(setup.layout).aspect;
        Ok((setup, aspect))
    }

    /// Frames are parted by form feeds.
    pub fn text(&mut self, film: &Film<'_>, out: &mut dyn Write) -> io::Result<()> {
        let (mut renderer, mut bytes) = (CellRenderer::default(), Vec::new());
        let format = if self.cells.colors == ColorDepth::None { Format::Text } else { Format::Ansi };
        for index in 0..film.frames {
            let frame = film.frame(index);
            bytes.clear();
            bytes.extend((index > 0).then_some(b'\x0C'));
            match &mut self.figure {
                Some(figure) => bytes.extend(figure.text(&frame, format)),
                None => {
                    let grid = renderer.render(&frame.picture(), &self.cells).map_err(io::Error::other)?;
                    text::append(grid, self.cells.colors, &mut bytes);
                }
            }
            out.write_all(&bytes)?;
        }
        Ok(())
    }

    /// Gives `take` each frame's image and duration. The next is drawn while one is in use.
    pub fn images(
        &mut self,
        film: &Film<'_>,
        take: impl FnOnce(&mut dyn ExactSizeIterator<Item = io::Result<(Image, Duration)>>) -> io::Result<()>,
    ) -> io::Result<()> {
        let (page, cell) = (self.page(), self.cell());
        let mut renderer = ImageRenderer::default();
        let mut draw = |frame: Frame<'_>| match &mut self.figure {
            Some(figure) => {
                let mut image = Image::new(page.width.into(), page.height.into(), page.paper);
                image.paste(&figure.image(&frame, cell, page.paper), [0, 0]);
                Ok(image)
            }
            None => renderer.render(&frame.picture(), page).map_err(io::Error::other),
        };
        parallel::ahead(
            (0..film.frames).map(|index| Ok((draw(film.frame(index))?, film.duration(index)))),
            take,
        )
    }

    pub fn svg(&mut self, film: &Film<'_>) -> Result<String, CameraError> {
        let (page, cell) = (self.page(), self.cell());
        let mut frames = Vec::new();
        for index in 0..film.frames {
            let frame = film.frame(index);
            let elements = match &mut self.figure {
                Some(figure) => figure.svg(&frame, cell, page.paper)?,
                None => {
                    let (panes, camera) = page.layout(&frame.scene, &frame.setup)?;
                    svg::elements(&frame.picture(), page, &panes, camera)?
                }
            };
            frames.push((elements, film.duration(index)));
        }
        Ok(svg::document(film.frame(0).scene.name(), page, &frames))
    }

    fn page(&self) -> PixelTarget {
        self.pixels.unwrap_or(PixelTarget::new(self.cells.columns, self.cells.rows, self.cells.background))
    }

    /// The whole pixels that each cell has.
    fn cell(&self) -> [u16; 2] {
        [self.page().width / self.cells.columns.max(1), self.page().height / self.cells.rows.max(1)]
    }
}
