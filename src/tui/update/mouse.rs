//! What the mouse does outside a list.

use ratatui::layout::Position;

use super::camera::{dolly_towards, steer};
use super::selection::{choose_line, click, scroll_panel};
use super::{analysis, lists, stepper};
use crate::picture::Subject;
use crate::settings::{Panel, Stage};
use crate::tui::action::{Action, ListKind, Move};
use crate::tui::state::{Mode, State};
use crate::tui::{commands, panels, status, strip};
use crate::viewing::cell_centre;

/// Steps of orbit for each column that the mouse is dragged.
const DRAG: f64 = 0.5;

/// The command of the footer's hint that an action is a click on, if it is one.
pub(super) fn clicked_command(state: &State, action: &Action) -> Option<Action> {
    let &Action::Press(column, row) = action else { return None };
    let is_on_footer = state.areas().status.contains(Position::new(column, row));
    commands::parse(is_on_footer.then(|| status::command_at(state, column))??).ok()
}

pub(super) fn handle(state: &mut State, action: &Action) {
    let areas = state.areas();
    let on_panel = |column: u16, row: u16| areas.panel.contains(Position::new(column, row));
    match (&state.mode, action) {
        (Mode::Help, &Action::Wheel(_, _, 1..)) => _ = lists::open(state, ListKind::Keys, ""),
        (Mode::Help | Mode::Command, Action::Press(..)) => state.mode = Mode::Steering,
        (Mode::Help | Mode::Command | Mode::Save(..) | Mode::Overwrite(..), _) => {}
        (_, &Action::Wheel(column, row, steps)) if on_panel(column, row) => scroll_panel(state, steps),
        (_, &Action::Wheel(column, row, steps)) => {
            steer_under(state, column, row);
            match areas.pane_at(column, row) {
                Some((pane, cell))
                    if pane.subject == Subject::Camera && state.navigation.observer.is_none() =>
                {
                    dolly_towards(state, cell_centre(cell, [pane.area.width, pane.area.height]), steps as f64)
                }
                _ => steer(state, Move::Dolly(steps as f64)),
            }
        }
        (_, &Action::Press(column, row)) if let Some(stage) = stage_under(state, column, row) => {
            stepper::go_to(state, Some(stage))
        }
        // The panel's title names the others.
        (_, &Action::Press(column, row))
            if on_panel(column, row) && row == areas.panel.y && state.setup.stepper.is_none() =>
        {
            lists::open(state, ListKind::Palette, "panel ");
        }
        (_, &Action::Press(column, row)) if on_panel(column, row) => {
            let first_finding =
                panels::first_row(state.setup.selection.finding.unwrap_or(0), areas.table_rows());
            match areas.table_line(row) {
                Some(line) if state.setup.panel == Panel::Findings => {
                    analysis::visit(state, first_finding + line)
                }
                Some(line) => choose_line(state, line, areas.table_rows()),
                None => {}
            }
        }
        (_, &Action::Press(column, row)) => {
            steer_under(state, column, row);
            state.pointer.drag = areas.pane_at(column, row).map(|_| ([column, row], false));
        }
        (_, &Action::Drag(column, row)) => drag(state, [column, row]),
        (_, &Action::Release(column, row)) => {
            if let (Some((_, false)), Some((pane, cell))) =
                (state.pointer.drag.take(), areas.pane_at(column, row))
                && pane.subject == Subject::Camera
            {
                match state.setup.stage() {
                    None => click(state, cell),
                    Some(stage) if stage.is_space() => {}
                    Some(_) => stepper::inspect(state, cell),
                }
            }
        }
        _ => {}
    }
}

fn stage_under(state: &State, column: u16, row: u16) -> Option<Stage> {
    let strip = Some(state.areas().strip).filter(|strip| strip.contains(Position::new(column, row)))?;
    strip::stage_at(state.setup.stage()?, strip.width.into(), column)
}

fn drag(state: &mut State, to: [u16; 2]) {
    let Some((from, _)) = state.pointer.drag.filter(|&(from, _)| from != to) else { return };
    let [right, down] = [0, 1].map(|axis| f64::from(to[axis]) - f64::from(from[axis]));
    // The scene follows the mouse, so the camera goes the other way.
    steer(state, Move::Orbit(-right * DRAG, down * DRAG * state.screen.cell_aspect));
    state.pointer.drag = Some((to, true));
}

/// Among several views, the mouse steers the one that it is over.
fn steer_under(state: &mut State, column: u16, row: u16) {
    let areas = state.areas();
    if let (Some((pane, _)), 2..) = (areas.pane_at(column, row), areas.panes.len()) {
        state.navigation.observer = pane.subject.space();
    }
}
