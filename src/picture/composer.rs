//! Drawing a picture's panes into one grid of cells.

use ratatui::layout::Rect;

use super::panes::{self, Pane, Subject, panes};
use super::sheet::Picture;
use super::{CellTarget, labels, sketch};
use crate::cells::{self, Cell, Grid};
use crate::raster::Renderer;
use crate::scene::{Rgb, Setup};
use crate::settings::Layout;
use crate::viewing::{CameraError, View};

/// Draws pictures as cells, reusing its buffers.
#[derive(Debug, Default)]
pub(crate) struct CellRenderer {
    renderer: Renderer,
    grid: Grid,
}

impl CellRenderer {
    pub fn render(&mut self, picture: &Picture<'_>, target: &CellTarget) -> Result<&Grid, CameraError> {
        let camera = picture.setup.view(picture.scene, target.camera_viewport(picture.setup.layout))?;
        self.draw(picture, target, &panes(picture.setup.layout, target), camera)
    }

    /// Draws the inset for a camera, with a rule down its left side.
    pub fn inset(
        &mut self,
        picture: &Picture<'_>,
        target: &CellTarget,
        camera: View,
    ) -> Result<&Grid, CameraError> {
        let area = Rect::new(1, 0, target.columns.saturating_sub(1), target.rows);
        self.draw(picture, target, &[Pane { subject: Subject::Inset, area }], camera)
    }

    fn draw(
        &mut self,
        picture: &Picture<'_>,
        target: &CellTarget,
        panes: &[Pane],
        camera: View,
    ) -> Result<&Grid, CameraError> {
        self.grid.clear(target.columns.into(), target.rows.into());
        let glyphs = target.glyphs(picture.setup);
        let options = target.options(picture.setup);
        panes::rule(panes, target, &mut self.grid);
        for &Pane { subject, area } in panes.iter().filter(|pane| !pane.area.is_empty()) {
            let content = picture.sheet(subject, target.viewport(area, picture.setup), camera, options)?;
            let origin = [area.x, area.y].map(usize::from);
            cells::encode(
                self.renderer.draw(&content.input),
                glyphs,
                options,
                target.colors,
                &mut self.grid,
                origin,
            );
            if panes.len() > 1 || subject == Subject::Inset {
                let short =
                    content.title.rsplit(", ").next().filter(|_| content.title.len() >= area.width.into());
                labels::write(
                    &mut self.grid,
                    area,
                    [area.x + 1, area.y],
                    short.unwrap_or(&content.title),
                    Some(Rgb::GREY),
                );
            }
            labels::place(&content, area, &mut self.grid);
            if picture.interactive && subject == Subject::Camera && picture.setup.layout == Layout::Camera {
                self.gizmo(&camera, picture.setup, target);
            }
        }
        if target.is_plain(picture.setup) {
            let words = self.grid.cells.iter_mut().filter(|cell| !cells::plain::is_pictorial(cell.glyph));
            words.for_each(|cell| cell.glyph = cells::plain::to_ascii(cell.glyph));
        }
        Ok(&self.grid)
    }

    /// The world's axes as the camera sees them, in the first corner that the scene leaves free.
    fn gizmo(&mut self, camera: &View, setup: &Setup, target: &CellTarget) {
        let size = if target.rows >= 30 { Rect::new(0, 0, 13, 7) } else { Rect::new(0, 0, 9, 5) };
        if target.columns < 3 * size.width || target.rows < 3 * size.height {
            return;
        }
        let gizmo = sketch::gizmo(camera, setup, &target.sized(size));
        let grid = &mut self.grid;
        let [right, bottom] = [target.columns - size.width, target.rows - size.height].map(usize::from);
        let inked = |[left, top]: [usize; 2]| {
            let cells = gizmo.cells.iter().enumerate().filter(|(_, cell)| **cell != Cell::BLANK);
            let (from, to) = (gizmo.columns, usize::from(target.columns));
            cells.map(move |(index, &cell)| ((top + index / from) * to + left + index % from, cell))
        };
        let clear = |index: usize| {
            grid.cells[index.saturating_sub(1)..].iter().take(3).all(|cell| *cell == Cell::BLANK)
        };
        let corner = [[0, bottom], [right, bottom], [0, 0], [right, 0]]
            .into_iter()
            .find(|&corner| inked(corner).all(|(index, _)| clear(index)));
        corner.into_iter().flat_map(inked).for_each(|(index, cell)| grid.cells[index] = cell);
    }
}
