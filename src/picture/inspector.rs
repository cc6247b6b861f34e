//! Inspecting one cell of the camera's picture.

use super::compose::pane_content;
use super::content::Picture;
use super::target::{CellTarget, Subject};
use crate::cells::{self, Grid};
use crate::inspect::cell::CellReport;
use crate::raster::Renderer;
use crate::raster::probe::probe;
use crate::setup::Setup;

/// Draws the camera's pane of a picture, and reports on one of its cells. `None` if it has no such cell.
pub(crate) fn inspect_cell(picture: &Picture<'_>, target: &CellTarget, cell: [u16; 2]) -> Option<CellReport> {
    let setup = &Setup { stepper: None, ..picture.setup.clone() };
    let area = target.camera_area(setup.layout);
    if cell[0] >= area.width || cell[1] >= area.height {
        return None;
    }
    let (options, glyphs) = (target.options(setup), target.glyphs(setup));
    let camera = setup.view(picture.scene, target.camera_viewport(setup.layout)).ok()?;
    let picture = Picture { setup, ..*picture };
    let content =
        pane_content(&picture, Subject::Camera, target.viewport(area, setup), camera, options).ok()?;

    let mut renderer = Renderer::default();
    let mut grid = Grid::default();
    grid.clear(area.width.into(), area.height.into());
    cells::encode(renderer.draw(&content.input), glyphs, options, target.colors, &mut grid, [0; 2]);
    let dots = probe(&content.input, cell, cells::samples(glyphs, options), &mut renderer);
    let drawn = grid.cells[usize::from(cell[1]) * grid.columns + usize::from(cell[0])];
    Some(CellReport::new(&content.input, cell, &dots, drawn, glyphs))
}
