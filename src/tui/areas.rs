//! Where everything is on the screen.

use ratatui::layout::{Margin, Position, Rect};

use super::caption::Caption;
use super::fields;
use crate::picture::{CellTarget, Pane, panes};
use crate::scene::Scene;
use crate::settings::{Layout, Panel};
use crate::setup::Setup;

/// From each screen width up, the width of the side panels.
const SIDE_WIDTHS: [(u16, u16); 4] = [(150, 66), (120, 57), (96, 41), (70, 37)];

/// A screen narrower than this has to choose what to show.
const ROOMY: u16 = 120;

/// The width of the side panels beside a large model on a narrow screen, and the least at which they have
/// their full form.
const SLIM: u16 = 31;
pub(super) const FULL: u16 = 37;

/// The stepper's panel has two matrices side by side, and about this many lines.
const STAGE: u16 = 43;
const STAGE_ROWS: u16 = 26;
/// A step's working has about this many.
const WORKING_ROWS: u16 = 20;

/// The rows that a step's text leaves for the picture and its border.
pub(super) const LEAST_FRAME: u16 = 8;

/// What has to be fitted on the screen.
pub(super) struct Contents<'a> {
    pub screen: CellTarget,
    pub setup: &'a Setup,
    pub scene: &'a Scene,
    pub is_large_model: bool,
    pub is_editing: bool,
    pub is_panel_asked_for: bool,
    /// `None` if it is hidden.
    pub caption: Option<Caption<'a>>,
    pub notices: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Areas {
    /// The stepper's stages. It is empty unless the stepper is open.
    pub strip: Rect,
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

impl Areas {
    pub fn new(contents: &Contents<'_>) -> Self {
        let screen = Rect::new(0, 0, contents.screen.columns, contents.screen.rows);
        let mut areas = Self { picture: screen, ..Self::default() };
        if screen.width >= 20 && screen.height >= 6 {
            areas.divide(contents, screen);
        }
        areas.panes = panes(contents.setup.layout, &contents.screen.sized(areas.picture));
        areas
    }

    fn divide(&mut self, contents: &Contents<'_>, screen: Rect) {
        self.status = Rect { y: screen.height - 1, height: 1, ..screen };
        let mut body = Rect { height: screen.height - 1, ..screen };
        let notices = if screen.height >= 12 { contents.notices as u16 } else { 0 };
        body.height -= notices;
        self.notices = Rect::new(1, body.height, screen.width - 1, notices);
        let side = side_width(contents);
        let is_stepping = contents.setup.stepper.is_some();
        let top = u16::from(is_stepping);
        self.strip = Rect { height: top, ..screen };
        let runs_under_both = screen.width < ROOMY && !is_stepping;

        // Beside a panel the picture may be narrow, so then the caption runs under both.
        let width = screen.width - if runs_under_both { 0 } else { side };
        let lines =
            contents.caption.map_or(0, |caption| caption.height(usize::from(width - 2))).min(999) as u16;
        // A step's text is what it is for, so that is cut short only to leave a few rows of picture.
        let is_step =
            !contents.scene.lesson.step().wording.title.is_empty() || contents.scene.lesson.steps.len() > 1;
        let is_too_long = !is_step && 5 * lines > screen.height;
        let lines = if is_too_long { 0 } else { lines.min(body.height.saturating_sub(LEAST_FRAME + top)) };
        self.caption = Rect::new(1, body.height - lines, width - 2, lines);
        self.frame = Rect::new(0, top, body.width - side, body.height - lines - top);
        self.picture = self.frame.inner(Margin::new(1, 1));
        let has_inset = contents.setup.aids.inset && contents.setup.layout == Layout::Camera && !is_stepping;
        if has_inset && self.picture.width >= 30 {
            let width = self.picture.width * 2 / 5;
            self.picture.width -= width;
            self.inset = Rect { x: self.picture.right(), width, ..self.picture };
        }
        body.height -= top + if runs_under_both { lines } else { 0 };

        if side > 0 {
            let rows = camera_height(contents, side, body.height);
            self.camera = Rect::new(self.frame.width, top, side, rows);
            self.panel = Rect::new(self.frame.width, top + rows, side, body.height - rows);
        }
    }

    /// What one image covers: the picture, and the inset beside it.
    pub fn image(&self) -> Rect {
        Rect { width: self.picture.width + self.inset.width, ..self.picture }
    }

    /// The pane under a screen cell, and the cell's column and row in it.
    pub fn pane_at(&self, column: u16, row: u16) -> Option<(Pane, [u16; 2])> {
        let at = Position::new(column.checked_sub(self.picture.x)?, row.checked_sub(self.picture.y)?);
        let pane = *self.panes.iter().find(|pane| pane.area.contains(at))?;
        Some((pane, [at.x - pane.area.x, at.y - pane.area.y]))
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

/// The width of the side panels, which is 0 if they are folded away. It is the same for every panel, so that
/// changing panel leaves the picture as it is.
fn side_width(contents: &Contents<'_>) -> u16 {
    let CellTarget { columns, rows, .. } = contents.screen;
    let (panel, editing) = (contents.setup.panel, contents.is_editing);
    let widest = SIDE_WIDTHS.iter().find(|&&(from, _)| columns >= from).map_or(0, |&(_, width)| width);
    if contents.setup.stepper.is_some() && rows >= 14 && widest > 0 {
        return widest.max(STAGE);
    }
    // On a small screen several views need all the room, unless a panel has been asked for.
    let crowded = columns < ROOMY && contents.setup.layout.is_divided() && !contents.is_panel_asked_for;
    if rows < 14 || (!editing && (panel == Panel::None || crowded)) {
        return 0;
    }
    if !contents.scene.shows_models() {
        return widest;
    }
    // Someone who opens a model wants to see it, more than its numbers.
    let least = if contents.is_large_model { SLIM } else { FULL };
    let mut widths = SIDE_WIDTHS.iter().map(|&(_, width)| width);
    widths.find(|&width| 3 * width <= columns).unwrap_or(least).min(widest)
}

/// The height of the camera's panel, with its borders, in a column of this size.
fn camera_height(contents: &Contents<'_>, width: u16, height: u16) -> u16 {
    let editing = contents.is_editing;
    let least = if width > 50 && height >= 40 { 11 } else { 0 };
    let rows =
        (fields::rows(contents.setup, contents.scene, editing).len() as u16 + 2).max(least).min(height);
    let needs_the_column = match contents.setup.stepper {
        Some(_) => height - rows < STAGE_ROWS,
        None if contents.setup.panel == Panel::Working => height - rows < WORKING_ROWS,
        None => contents.setup.panel == Panel::Matrices,
    };
    if needs_the_column && !editing { 0 } else { rows }
}
