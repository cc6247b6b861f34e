//! The picture's size, and the step from NDC to dots.

use super::{Convention, DepthRange, Ndc, Transform, Window, from_rows};

/// A rectangle of dots, and the shape that it has on the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Viewport {
    /// Dots across.
    pub width: u32,
    /// Dots down.
    pub height: u32,
    /// Width over height as seen, which allows for dots that are not square.
    pub aspect: f64,
}

impl Viewport {
    /// A picture of square dots or pixels. It is never smaller than one dot.
    pub fn new(width: u32, height: u32) -> Self {
        let (width, height) = (width.max(1), height.max(1));
        Self { width, height, aspect: f64::from(width) / f64::from(height) }
    }

    /// A picture of character cells, 2×4 dots each, that are `cell_aspect` times as tall as wide.
    pub fn of_cells(columns: u16, rows: u16, cell_aspect: f64) -> Self {
        let columns = u32::from(columns.max(1));
        let rows = u32::from(rows.max(1));
        let aspect = f64::from(columns) / (f64::from(rows) * cell_aspect);
        Self { width: 2 * columns, height: 4 * rows, aspect }
    }

    /// The viewport matrix. NDC (−1, −1) goes to the window's origin, and depth to 0..1.
    pub fn matrix(&self, convention: Convention) -> Transform<Ndc, Window> {
        let (x, y) = (f64::from(self.width) / 2.0, f64::from(self.height) / 2.0);
        let halved = convention.depth_range == DepthRange::MinusOneToOne;
        let depth = if halved { [0.0, 0.0, 0.5, 0.5] } else { [0.0, 0.0, 1.0, 0.0] };
        Transform::new(from_rows([[x, 0.0, 0.0, x], [0.0, y, 0.0, y], depth, [0.0, 0.0, 0.0, 1.0]]))
    }
}

/// The column and row that a place is in, in a picture whose size is `cells`. The place is given as
/// fractions from the left and the top, and the far sides belong to the last cells.
pub(crate) fn cell_at(place: [f64; 2], cells: [u16; 2]) -> [u16; 2] {
    [0, 1].map(|axis| ((place[axis] * f64::from(cells[axis])) as u16).min(cells[axis].saturating_sub(1)))
}

/// The place at the middle of a cell.
pub(crate) fn cell_centre(cell: [u16; 2], cells: [u16; 2]) -> [f64; 2] {
    [0, 1].map(|axis| (f64::from(cell[axis]) + 0.5) / f64::from(cells[axis].max(1)))
}
