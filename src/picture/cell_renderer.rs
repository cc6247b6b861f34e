//! Drawing a picture into a grid of character cells.

use ratatui::layout::{Position, Rect, Size};
use unicode_width::UnicodeWidthChar;

use super::compose::{Backend, compose, free_corner};
use super::content::{Drawing, PaneContent, Picture};
use super::labels::{self, Arrangement, CellMetrics};
use super::target::{CellTarget, Pane, Subject, panes};
use super::{legend, sketch};
use crate::cells::{self, Cell, Grid};
use crate::color::Rgb;
use crate::raster::{Framebuffer, RenderOptions, Renderer};
use crate::settings::{Glyphs, Style};
use crate::setup::Setup;
use crate::viewing::{CameraError, View, Viewport};

/// The columns that a legend's ramp of colours takes.
const RAMP: usize = 8;

/// Keeps its buffers from one picture to the next.
#[derive(Debug, Default)]
pub(crate) struct CellRenderer {
    renderer: Renderer,
    grid: Grid,
}

impl CellRenderer {
    pub fn render(&mut self, picture: &Picture<'_>, target: &CellTarget) -> Result<&Grid, CameraError> {
        let camera = picture.setup.view(picture.scene, target.camera_viewport(picture.setup.layout))?;
        self.render_panes(picture, target, &panes(picture.setup.layout, target), camera)
    }

    /// Draws the inset for a camera, with a divider down its left side.
    pub fn inset(
        &mut self,
        picture: &Picture<'_>,
        target: &CellTarget,
        view: View,
    ) -> Result<&Grid, CameraError> {
        let area = Rect::new(1, 0, target.columns.saturating_sub(1), target.rows);
        self.render_panes(picture, target, &[Pane { subject: Subject::Inset, area }], view)
    }

    fn render_panes(
        &mut self,
        picture: &Picture<'_>,
        target: &CellTarget,
        panes: &[Pane],
        camera: View,
    ) -> Result<&Grid, CameraError> {
        compose(picture, panes, camera, &mut self.backend(target, picture.setup))?;
        if target.is_plain(picture.setup) {
            let text = self.grid.cells.iter_mut().filter(|cell| !cells::plain::is_pictorial(cell.glyph));
            text.for_each(|cell| cell.glyph = cells::plain::to_ascii(cell.glyph));
        }
        Ok(&self.grid)
    }

    /// Starts on a blank grid.
    fn backend<'a>(&'a mut self, target: &'a CellTarget, setup: &'a Setup) -> CellBackend<'a> {
        self.grid.clear(target.columns.into(), target.rows.into());
        CellBackend { renderer: &mut self.renderer, grid: &mut self.grid, target, setup }
    }
}

/// Draws a small diagram by its x and y, through a `window` of left, right, bottom and top.
pub(crate) fn render_sketch(drawing: Drawing, window: [f64; 4], setup: &Setup, target: &CellTarget) -> Grid {
    let mut setup = setup.with_style(Style::Wire);
    if setup.appearance.glyphs != Glyphs::Ascii {
        setup.appearance.glyphs = Glyphs::Auto;
    }
    let mut renderer = CellRenderer::default();
    let mut backend = renderer.backend(target, &setup);
    let area = Rect::new(0, 0, target.columns, target.rows);
    if !area.is_empty()
        && let Some(content) = sketch::content(drawing, window, backend.viewport(area), backend.options())
    {
        backend.pane(&content, area, false);
    }
    renderer.grid
}

struct CellBackend<'a> {
    renderer: &'a mut Renderer,
    grid: &'a mut Grid,
    target: &'a CellTarget,
    setup: &'a Setup,
}

impl CellBackend<'_> {
    /// Draws the rows of a legend that there is room for.
    fn legend(&mut self, rows: &[legend::Row], area: Rect) {
        let (glyphs, options) = (self.target.glyphs(self.setup), self.options());
        let [across, down] = cells::samples(glyphs, options);
        for (row, y) in rows.iter().zip((area.y + 7..area.bottom()).rev()) {
            let (before, letters) = (labels::columns(&row.before), row.letters(RAMP));
            let width = (before + letters + labels::columns(&row.after)) as u16;
            if area.width < width + 2 {
                continue;
            }
            let place = Rect::new(area.right() - width, y, width, 1);
            self.write(place, format!("{}{:letters$}{}", row.before, "", row.after).chars(), None);
            if letters == 0 {
                continue;
            }
            let steps = letters * across;
            let dots = (0..steps * down).map(|index| row.dot(index % steps, steps));
            let colors = Framebuffer::new(steps, down, dots.collect());
            let origin = [usize::from(place.x) + before, y.into()];
            cells::encode(&colors, glyphs, options, self.target.colors, self.grid, origin);
        }
    }

    /// Writes as much of some text as fits on the top row of an area.
    fn write(&mut self, area: Rect, text: impl IntoIterator<Item = char>, color: Option<Rgb>) {
        let mut column = usize::from(area.x);
        // A cell holds one character, so a combining mark is left out.
        for (glyph, width) in text.into_iter().filter_map(|glyph| Some((glyph, glyph.width()?))) {
            if column + width > area.right().into() {
                break;
            }
            for glyph in std::iter::once(glyph).chain(std::iter::repeat(Cell::COVERED)).take(width) {
                self.grid.set(column, area.y.into(), Cell { glyph, foreground: color, ..Cell::BLANK });
                column += 1;
            }
        }
    }
}

impl Backend for CellBackend<'_> {
    fn options(&self) -> RenderOptions {
        self.target.options(self.setup)
    }

    fn viewport(&self, area: Rect) -> Viewport {
        self.target.viewport(area, self.setup)
    }

    fn dividers(&mut self, panes: &[Pane]) {
        let Some(last) = panes.last() else { return };
        let [column, row] = [last.area.x, last.area.y].map(|start| usize::from(start).checked_sub(1));
        let ink = |glyph: char| Cell::new(glyph, self.target.background.fade(Rgb::GREY, 0.5));
        if let Some(column) = column {
            (0..self.grid.rows).for_each(|y| self.grid.set(column, y, ink('│')));
        }
        if let Some(row) = row {
            (0..self.grid.columns)
                .for_each(|x| self.grid.set(x, row, ink(if Some(x) == column { '┼' } else { '─' })));
        }
    }

    fn pane(&mut self, content: &PaneContent<'_>, area: Rect, titled: bool) {
        let options = self.options();
        let framebuffer = self.renderer.draw(&content.input);
        let origin = [area.x, area.y].map(usize::from);
        let glyphs = self.target.glyphs(self.setup);
        cells::encode(framebuffer, glyphs, options, self.target.colors, self.grid, origin);
        let rows = legend::rows(content, framebuffer.depth_scale);
        self.legend(&rows, area);
        // A title that is too long is cut down to what follows its last comma.
        let fits = content.title.len() < area.width.into();
        let title = if fits { &content.title } else { content.title.rsplit(", ").next().unwrap_or_default() };
        let width = if titled { (title.len() as u16).min(area.width - 1) } else { 0 };
        let title_area = Rect::new(area.x + 1, area.y, width, 1);
        self.write(title_area, title.chars(), Some(Rgb::GREY));
        let Arrangement { labels, markers } =
            labels::arrange(content, &CellMetrics { grid: self.grid, area, title: title_area }, None);
        // Where two markers share a cell, the earlier is shown.
        markers.iter().rev().for_each(|marker| self.write(marker.position, [marker.text], marker.color));
        labels.iter().for_each(|label| self.write(label.position, label.text.chars(), label.color));
    }

    fn gizmo(&mut self, camera: &View, area: Rect) {
        let size = if area.height >= 30 { Size::new(13, 7) } else { Size::new(9, 5) };
        if area.width < 3 * size.width || area.height < 3 * size.height {
            return;
        }
        let target = self.target.sized(Rect::from((Position::ORIGIN, size)));
        let window = sketch::window(&target, sketch::GIZMO);
        let gizmo = render_sketch(sketch::world_axes(camera), window, self.setup, &target);
        let columns = self.grid.columns;
        let inked = |place: Rect| {
            let indices = place.positions().map(move |at| usize::from(at.y) * columns + usize::from(at.x));
            indices.zip(&gizmo.cells).filter(|(_, cell)| **cell != Cell::BLANK)
        };
        // Each of its cells needs a blank one to either side, too.
        let is_clear = |index: usize| {
            self.grid.cells[index.saturating_sub(1)..].iter().take(3).all(|cell| *cell == Cell::BLANK)
        };
        if let Some(place) = free_corner(area, size, |&place| inked(place).all(|(index, _)| is_clear(index)))
        {
            inked(place).for_each(|(index, &cell)| self.grid.cells[index] = cell);
        }
    }
}
