//! Where everything is on the screen.

use ratatui::layout::{Margin, Position, Rect};

use super::fields;
use super::state::State;
use super::theme::wrap;
use crate::picture::{CellTarget, Pane, panes};
use crate::settings::{Layout, Panel};
use crate::viewing::lens::Opening;
use crate::viewing::{CameraError, View};

/// From each screen width up, the width of the side panels.
const SIDE_WIDTHS: [(u16, u16); 4] = [(150, 66), (120, 57), (96, 41), (70, 37)];

/// A screen narrower than this has to choose what to show.
const ROOMY: u16 = 120;

/// The width of the side panels beside a large model and beside any other, and the least at which they
/// have their full form.
const SLIM: u16 = 31;
const MODEST: u16 = 41;
pub(super) const FULL: u16 = 37;

#[derive(Clone, Debug, Default)]
pub(super) struct Areas {
    /// The picture's border, and what is inside it.
    pub frame: Rect,
    pub picture: Rect,
    /// Measured from the picture's corner.
    pub panes: Vec<Pane>,
    /// Empty unless the inset is shown.
    pub inset: Rect,
    pub caption: Rect,
    /// A row for each of the state's notices.
    pub notices: Rect,
    /// The side panels, with their borders. They are empty when folded away.
    pub camera: Rect,
    pub panel: Rect,
    pub status: Rect,
}

impl State {
    pub(super) fn areas(&self) -> Areas {
        Areas::new(self)
    }

    /// The part of the screen that the picture has.
    pub(super) fn picture_target(&self) -> CellTarget {
        self.screen.sized(self.areas().picture)
    }

    pub(super) fn view(&self) -> Result<View, CameraError> {
        self.setup.view(self.scene(), self.picture_target().camera_viewport(self.setup.layout))
    }
}

impl Areas {
    pub fn new(state: &State) -> Self {
        let screen = Rect::new(0, 0, state.screen.columns, state.screen.rows);
        let mut areas = Self { picture: screen, ..Self::default() };
        if screen.width >= 20 && screen.height >= 6 {
            areas.divide(state, screen);
        }
        areas.panes = panes(state.setup.layout, &state.screen.sized(areas.picture));
        areas
    }

    fn divide(&mut self, state: &State, screen: Rect) {
        self.status = Rect { y: screen.height - 1, height: 1, ..screen };
        let mut body = Rect { height: screen.height - 1, ..screen };
        let notices =
            if state.panels.caption && screen.height >= 12 { state.notices().len() as u16 } else { 0 };
        body.height -= notices;
        self.notices = Rect::new(1, body.height, screen.width - 1, notices);
        let side = side_width(state);

        // Beside a panel the picture may be narrow, so then the caption runs under both.
        let width = screen.width - if screen.width < ROOMY { 0 } else { side };
        let lines = wrap(&state.scene().caption, usize::from(width - 2)).len().min(99) as u16;
        let lines = if state.panels.caption && 5 * lines <= screen.height { lines } else { 0 };
        self.caption = Rect::new(1, body.height - lines, width - 2, lines);
        self.frame = Rect::new(0, 0, body.width - side, body.height - lines);
        self.picture = self.frame.inner(Margin::new(1, 1));
        if state.setup.aids.inset && state.setup.layout == Layout::Camera && self.picture.width >= 30 {
            let width = self.picture.width * 2 / 5;
            self.picture.width -= width;
            self.inset = Rect { x: self.picture.right(), width, ..self.picture };
        }
        body.height -= if screen.width < ROOMY { lines } else { 0 };

        if side > 0 {
            let rows = camera_height(state, side, body.height);
            self.camera = Rect::new(self.frame.width, 0, side, rows);
            self.panel = Rect::new(self.frame.width, rows, side, body.height - rows);
        }
    }

    /// What one image covers: the picture, and the inset beside it.
    pub fn image(&self) -> Rect {
        Rect { width: self.picture.width + self.inset.width, ..self.picture }
    }

    /// The pane under a screen cell, and the cell's column and row in it.
    pub fn pane_at(&self, column: u16, row: u16) -> Option<(Pane, [u16; 2])> {
        let at = Position::new(column.checked_sub(self.picture.x)?, row.checked_sub(self.picture.y)?);
        self.panes
            .iter()
            .find(|pane| pane.area.contains(at))
            .map(|&pane| (pane, [at.x - pane.area.x, at.y - pane.area.y]))
    }

    /// Which of a table's lines is on a row of the screen, under its border and its heading.
    pub fn table_line(&self, row: u16) -> Option<usize> {
        row.checked_sub(self.panel.y + 2).map(usize::from).filter(|&line| line < self.table_rows())
    }

    /// How many vertices a table panel has room for, under its heading.
    pub fn table_rows(&self) -> usize {
        usize::from(self.panel.height.saturating_sub(3)).max(1)
    }
}

/// The width of the side panels, which is 0 if they are folded away.
fn side_width(state: &State) -> u16 {
    let CellTarget { columns, rows, .. } = state.screen;
    let (panel, editing) = (state.setup.panel, state.mode.is_editing());
    // On a small screen several views need all the room, unless a panel has been asked for.
    let crowded = columns < ROOMY && state.setup.layout.is_divided() && !state.panels.asked;
    if rows < 14 || (!editing && (panel == Panel::None || crowded)) {
        return 0;
    }
    let widest = SIDE_WIDTHS.iter().find(|&&(from, _)| columns >= from).map_or(0, |&(_, width)| width);
    // Someone who opens a model wants to see it, more than its numbers.
    if !state.scene().source.is_model() || (state.panels.asked && panel != Panel::Parts) {
        return widest;
    }
    let plain_lens = matches!(state.setup.rig.lens.opening, Opening::Fov(_));
    let slim = state.is_large_model() && plain_lens && !editing && panel != Panel::Parts;
    widest.min(if slim { SLIM } else { MODEST })
}

/// The height of the camera's panel, with its borders, in a column of this size.
fn camera_height(state: &State, width: u16, height: u16) -> u16 {
    let editing = state.mode.is_editing();
    // The matrices need the whole column.
    if state.setup.panel == Panel::Matrices && !editing {
        return 0;
    }
    let least = if width > 50 && height >= 40 { 11 } else { 0 };
    (fields::rows(&state.setup, editing).len() as u16 + 2).max(least).min(height)
}
