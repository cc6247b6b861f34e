//! Drawing a picture's panes into one grid of cells.

use ratatui::layout::Rect;

use super::panes::{self, Pane, Subject, panes};
use super::sheet::Picture;
use super::{Medium, labels, sketch};
use crate::cells::{self, Cell, Grid};
use crate::raster::Renderer;
use crate::scene::{Rgb, Setup};
use crate::settings::Layout;
use crate::viewing::{CameraError, View};

/// Draws pictures as cells, reusing its buffers.
#[derive(Debug, Default)]
pub(crate) struct Composer {
    renderer: Renderer,
    grid: Grid,
}

impl Composer {
    pub fn compose(&mut self, picture: &Picture<'_>, medium: &Medium) -> Result<&Grid, CameraError> {
        let camera = picture.setup.view(picture.scene, medium.camera_viewport(picture.setup.layout))?;
        self.draw(picture, medium, &panes(picture.setup.layout, medium), camera)
    }

    /// Draws the inset for a camera, with a rule down its left side.
    pub fn inset(
        &mut self,
        picture: &Picture<'_>,
        medium: &Medium,
        camera: View,
    ) -> Result<&Grid, CameraError> {
        let area = Rect::new(1, 0, medium.columns.saturating_sub(1), medium.rows);
        self.draw(picture, medium, &[Pane { subject: Subject::Inset, area }], camera)
    }

    fn draw(
        &mut self,
        picture: &Picture<'_>,
        medium: &Medium,
        panes: &[Pane],
        camera: View,
    ) -> Result<&Grid, CameraError> {
        self.grid.clear(medium.columns.into(), medium.rows.into());
        let glyphs = medium.glyphs(picture.setup);
        let look = medium.look(picture.setup);
        panes::rule(panes, medium, &mut self.grid);
        for &Pane { subject, area } in panes.iter().filter(|pane| !pane.area.is_empty()) {
            let sheet = picture.sheet(subject, medium.viewport(area, picture.setup), camera, look)?;
            let origin = [area.x, area.y].map(usize::from);
            cells::encode(
                self.renderer.draw(&sheet.shot),
                glyphs,
                look,
                medium.colors,
                &mut self.grid,
                origin,
            );
            if panes.len() > 1 || subject == Subject::Inset {
                let short =
                    sheet.title.rsplit(", ").next().filter(|_| sheet.title.len() >= area.width.into());
                labels::write(
                    &mut self.grid,
                    area,
                    [area.x + 1, area.y],
                    short.unwrap_or(&sheet.title),
                    Some(Rgb::GREY),
                );
            }
            labels::place(&sheet, area, &mut self.grid);
            if picture.interactive && subject == Subject::Camera && picture.setup.layout == Layout::Camera {
                self.gizmo(&camera, picture.setup, medium);
            }
        }
        if medium.is_plain(picture.setup) {
            let words = self.grid.cells.iter_mut().filter(|cell| !cells::plain::is_pictorial(cell.glyph));
            words.for_each(|cell| cell.glyph = cells::plain::to_ascii(cell.glyph));
        }
        Ok(&self.grid)
    }

    /// The world's axes as the camera sees them, in the first corner that the scene leaves free.
    fn gizmo(&mut self, camera: &View, setup: &Setup, medium: &Medium) {
        let size = if medium.rows >= 30 { Rect::new(0, 0, 13, 7) } else { Rect::new(0, 0, 9, 5) };
        if medium.columns < 3 * size.width || medium.rows < 3 * size.height {
            return;
        }
        let gizmo = sketch::gizmo(camera, setup, &medium.sized(size));
        let grid = &mut self.grid;
        let [right, bottom] = [medium.columns - size.width, medium.rows - size.height].map(usize::from);
        let inked = |[left, top]: [usize; 2]| {
            let cells = gizmo.cells.iter().enumerate().filter(|(_, cell)| **cell != Cell::BLANK);
            let (from, to) = (gizmo.columns, usize::from(medium.columns));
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
