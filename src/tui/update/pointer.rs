//! The mouse, and the keyboard cursor that stands in for it.

use ratatui::layout::Position;

use crate::figures::list;
use crate::inspect::pick::pick;
use crate::inspect::trace::Tracer;
use crate::picture::Subject;
use crate::settings::{Layout, Panel};
use crate::tui::action::{Action, Effect, Entry, Move};
use crate::tui::panels;
use crate::tui::state::{Mode, State};
use crate::viewing::cell_centre;

/// Steps of orbit for each column that the mouse is dragged.
const DRAG: f64 = 0.5;

impl State {
    pub(super) fn point(&mut self, action: Action) -> Option<Effect> {
        let areas = self.areas();
        let on_panel = |column: u16, row: u16| areas.panel.contains(Position::new(column, row));
        let covered = self.mode.is_overlay();
        match action {
            Action::Wheel(_, _, steps) if covered => return self.enter(Entry::Arrow(0, steps as i32)),
            Action::Press(..) if covered => self.mode = Mode::Steering,
            Action::Wheel(column, row, steps) if on_panel(column, row) => self.scroll_panel(steps),
            Action::Wheel(column, row, steps) => {
                self.steer_under(column, row);
                self.steer(Move::Dolly(steps as f64));
            }
            Action::Press(column, row) if on_panel(column, row) => {
                self.choose_line(areas.table_line(row)?, areas.table_rows());
            }
            Action::Press(column, row) => {
                self.steer_under(column, row);
                self.pointer.drag = areas.pane_at(column, row).map(|_| ([column, row], false));
            }
            Action::Drag(column, row) => self.drag([column, row]),
            Action::Release(column, row) => {
                let (_, moved) = self.pointer.drag.take()?;
                let (pane, cell) = areas.pane_at(column, row)?;
                if !moved && pane.subject == Subject::Camera {
                    self.click(cell);
                }
            }
            _ => {}
        }
        None
    }

    /// Chooses what is on a line of a table that shows so many `rows`.
    fn choose_line(&mut self, line: usize, rows: usize) {
        match self.setup.panel {
            Panel::Clip | Panel::Plane if !self.is_large_model() => {
                self.select(panels::first_row(self.selected(), rows) + line)
            }
            Panel::Parts => {
                self.highlight(panels::first_row(self.setup.selection.part.unwrap_or(0), rows) + line)
            }
            _ => {}
        }
    }

    fn drag(&mut self, to: [u16; 2]) {
        let Some((from, _)) = self.pointer.drag.filter(|&(from, _)| from != to) else { return };
        let [right, down] = [0, 1].map(|axis| f64::from(to[axis]) - f64::from(from[axis]));
        // The scene follows the hand, so the camera goes the other way.
        self.steer(Move::Orbit(-right * DRAG, down * DRAG * self.screen.cell_aspect));
        self.pointer.drag = Some((to, true));
    }

    /// Takes a click on a cell of the camera's view.
    fn click(&mut self, cell: [u16; 2]) {
        self.cast(cell);
        if self.is_choosing_an_end() {
            self.mode = Mode::Steering;
            self.take_end();
        } else if self.has_parts() {
            self.setup.selection.part = self.pointer.pick.and_then(|pick| pick.part);
            // In a lesson it is the ray that is worth the words.
            let wordy = self.scene().source.is_model() || self.setup.panel == Panel::Parts;
            if let Some(part) = self.setup.selection.part.filter(|_| wordy) {
                self.highlight(part);
            }
        }
    }

    /// Among several views, the mouse steers the one that it is over.
    fn steer_under(&mut self, column: u16, row: u16) {
        let areas = self.areas();
        if let Some((pane, _)) = areas.pane_at(column, row).filter(|_| areas.panes.len() > 1) {
            self.navigation.observer = pane.subject.space();
        }
    }

    pub(super) fn toggle_cursor(&mut self) {
        if let Mode::Cursor(_) = std::mem::replace(&mut self.mode, Mode::Steering) {
            return self.go_back();
        }
        // The cursor needs the camera's view to move in, and the ray needs an outside view to show in.
        if self.setup.layout != Layout::Four && self.pointer.measuring.is_none() {
            self.visit(Layout::Pair);
        }
        self.aim_at_centre();
    }

    pub(super) fn aim_at_centre(&mut self) {
        let area = self.picture_target().camera_area(self.setup.layout);
        self.aim([area.width / 2, area.height / 2]);
    }

    /// Moves the cursor to a cell of the camera's view, or as near as there is one.
    pub(super) fn aim(&mut self, [column, row]: [u16; 2]) {
        let area = self.picture_target().camera_area(self.setup.layout);
        let cell = [column.min(area.width.saturating_sub(1)), row.min(area.height.saturating_sub(1))];
        self.mode = Mode::Cursor(cell);
        self.cast(cell);
    }

    fn cast(&mut self, cell: [u16; 2]) {
        let (area, Ok(view)) = (self.picture_target().camera_area(self.setup.layout), self.view()) else {
            return;
        };
        if !self.loaded.is_prepared() {
            self.message = Some("rays can be cast in a moment, when the model has been measured".into());
            return;
        }
        let scene = &self.loaded.scene;
        // Someone who measures means a corner that they can see.
        let leeway = if self.pointer.measuring.is_some() && self.setup.appearance.style.hides_vertices() {
            1.0
        } else {
            0.02
        };
        let place = cell_centre(cell, [area.width, area.height]);
        self.pointer.pick = pick(&Tracer::new(scene, &self.setup, view), place, leeway);
        let Some(pick) = self.pointer.pick else { return };
        self.setup.selection.vertex = pick.row.or(self.setup.selection.vertex);
        if self.pointer.measuring.is_some() {
            self.pointer.pick = None;
            return self.stretch_dimension();
        }
        let point: [f64; 3] = pick.ray.at(pick.ray.reach).into();
        let outcome = pick.object.map_or("hits nothing".to_owned(), |object| {
            format!("hits {} at ({})", scene.objects[object].name, list(&point, 3))
        });
        let nearest = pick
            .row
            .and_then(|row| scene.vertex(row))
            .map_or(String::new(), |vertex| format!(", nearest {}", scene.label(vertex)));
        let hint = if self.setup.layout == Layout::Camera { "; 7 shows it" } else { "" };
        self.message = Some(format!("the ray {outcome}{nearest}{hint}"));
    }
}
