//! What each action does to the state. Nothing here does any I/O: [`apply`] returns an [`Effect`] for that.
//!
//! This file routes keys, the mouse and typed text to the others.

mod camera;
mod display;
mod opening;
mod selection;

use std::io;
use std::path::PathBuf;

use ratatui::layout::Position;

use self::camera::{TURN, move_section, paste, steer, step_camera, try_change};
use self::display::{
    end_visit, next_depth_bits, next_edges, next_glyphs, next_layout, next_materials, next_steered_view,
    show_layout, step_panel, toggle, toggle_morph,
};
use self::opening::reset;
use self::selection::{
    choose_line, choose_part, click, move_cursor, scroll_panel, select_vertex, take_measure_end,
    toggle_cursor, toggle_measuring,
};
use super::action::{Action, Effect, Entry, Move};
use super::{Mode, State, fields, overlays};
use crate::export::command::Command;
use crate::export::file::IfExists;
use crate::export::scene_file::scene_file;
use crate::load::text::printable;
use crate::picture::Subject;
use crate::settings::cycle;

pub(super) use display::refit;
pub(super) use opening::{offer_pixels, receive, start_loading};

/// In degrees a second.
const SPIN: f64 = 30.0;
/// How long the morph takes, in seconds.
const MORPH_TIME: f64 = 2.5;

/// Steps of orbit for each column that the mouse is dragged.
const DRAG: f64 = 0.5;

pub(super) fn apply(state: &mut State, action: Action) -> Option<Effect> {
    match action {
        Action::Tick(_) | Action::Resize(..) | Action::Release(..) => {}
        _ => state.message = None,
    }
    let covered = state.mode.is_overlay();
    match action {
        Action::Quit => return Some(Effect::Quit),
        Action::Redraw => return Some(Effect::Redraw),
        Action::Suspend => return Some(Effect::Suspend),
        Action::Tick(seconds) => tick(state, seconds),
        Action::Resize(columns, rows) => {
            state.screen.columns = columns;
            state.screen.rows = rows;
            refit(state);
        }
        Action::Edit | Action::Entry(Entry::Accept) if state.is_choosing_an_end() => take_measure_end(state),
        Action::Entry(entry) => return handle_entry(state, entry),
        Action::Press(..) | Action::Drag(..) | Action::Release(..) | Action::Wheel(..) => {
            return handle_mouse(state, action);
        }
        Action::Paste(text) => paste(state, &text),
        Action::Cancel => return cancel(state),
        Action::Help | Action::Picker | Action::Command if covered => state.mode = Mode::Steering,
        _ => {
            // Any other key puts an overlay away, and then does what it always does.
            if covered {
                state.mode = Mode::Steering;
            }
            return run_command(state, action);
        }
    }
    None
}

fn run_command(state: &mut State, action: Action) -> Option<Effect> {
    match action {
        Action::Move(movement) => steer(state, movement),
        Action::Toggle(switch) => return toggle(state, switch),
        Action::Style(steps) => state.setup.appearance.style = cycle(state.setup.appearance.style, steps),
        Action::Edges => next_edges(state),
        Action::Materials => next_materials(state),
        Action::Glyphs => next_glyphs(state),
        Action::DepthBits => next_depth_bits(state),
        Action::Layout(layout) => show_layout(state, layout),
        Action::NextLayout => next_layout(state),
        Action::Steer => next_steered_view(state),
        Action::Morph => toggle_morph(state),
        Action::Panel(steps) => step_panel(state, steps),
        Action::Vertex(steps) => select_vertex(state, state.selected().saturating_add_signed(steps)),
        Action::Page(pages) => scroll_panel(state, pages * state.areas().table_rows() as isize),
        Action::Scene(steps) => return Some(start_loading(state, state.playlist.neighbour(steps))),
        Action::Reset => reset(state),
        Action::Help => state.mode = Mode::Help(0),
        Action::Picker => state.mode = Mode::Picker(state.playlist.wanted),
        Action::Edit => state.mode = Mode::Edit { field: 0, typed: String::new() },
        Action::Measure => toggle_measuring(state),
        Action::Section(cut) => move_section(state, cut),
        Action::Part(choice) => choose_part(state, choice),
        Action::Camera(steps) => step_camera(state, steps),
        Action::Cursor => toggle_cursor(state),
        Action::Save => {
            let stem = state.scene().name().split('.').next().unwrap_or_default();
            state.mode = Mode::Save(format!("{stem}-view.toml"));
        }
        Action::Command => {
            let input = state.playlist.shown.map(|shown| &state.playlist.inputs[shown]);
            state.exit_command = input.map(|input| Command::new(input, state.scene(), &state.setup));
            state.mode = Mode::Command;
        }
        _ => {}
    }
    None
}

fn cancel(state: &mut State) -> Option<Effect> {
    if state.is_choosing_an_end() {
        toggle_measuring(state);
        return None;
    }
    if std::mem::replace(&mut state.mode, Mode::Steering) != Mode::Steering {
        end_visit(state);
        return None;
    }
    state.pointer.pick = None;
    state.playlist.failure = None;
    state.setup.selection.part = None;
    state.playlist.loading.take()?;
    state.message = Some("loading cancelled".into());
    let has_nothing_else = state.playlist.shown.is_none() && state.playlist.named == 1;
    Some(if has_nothing_else { Effect::Quit } else { Effect::CancelLoad })
}

fn tick(state: &mut State, seconds: f64) {
    if state.navigation.spinning {
        let message = state.message.take();
        steer(state, Move::Orbit(SPIN * seconds / TURN, 0.0));
        state.message = message;
    }
    if state.navigation.morphing {
        state.setup.outside.morph = (state.setup.outside.morph + seconds / MORPH_TIME).min(1.0);
        state.navigation.morphing = state.setup.outside.morph < 1.0;
    }
}

fn handle_mouse(state: &mut State, action: Action) -> Option<Effect> {
    let areas = state.areas();
    let on_panel = |column: u16, row: u16| areas.panel.contains(Position::new(column, row));
    let covered = state.mode.is_overlay();
    match action {
        Action::Wheel(_, _, steps) if covered => return handle_entry(state, Entry::Arrow(0, steps as i32)),
        Action::Press(..) if covered => state.mode = Mode::Steering,
        Action::Wheel(column, row, steps) if on_panel(column, row) => scroll_panel(state, steps),
        Action::Wheel(column, row, steps) => {
            steer_under(state, column, row);
            steer(state, Move::Dolly(steps as f64));
        }
        Action::Press(column, row) if on_panel(column, row) => {
            choose_line(state, areas.table_line(row)?, areas.table_rows());
        }
        Action::Press(column, row) => {
            steer_under(state, column, row);
            state.pointer.drag = areas.pane_at(column, row).map(|_| ([column, row], false));
        }
        Action::Drag(column, row) => drag(state, [column, row]),
        Action::Release(column, row) => {
            let (_, moved) = state.pointer.drag.take()?;
            let (pane, cell) = areas.pane_at(column, row)?;
            if !moved && pane.subject == Subject::Camera {
                click(state, cell);
            }
        }
        _ => {}
    }
    None
}

fn drag(state: &mut State, to: [u16; 2]) {
    let Some((from, _)) = state.pointer.drag.filter(|&(from, _)| from != to) else { return };
    let [right, down] = [0, 1].map(|axis| f64::from(to[axis]) - f64::from(from[axis]));
    // The scene follows the hand, so the camera goes the other way.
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

/// Applies an editing key to a line of text.
fn edit(text: &mut String, entry: Entry) {
    match entry {
        Entry::Char(letter) if !letter.is_control() && text.len() < Entry::LONGEST => text.push(letter),
        Entry::Erase => drop(text.pop()),
        Entry::EraseAll => text.clear(),
        _ => {}
    }
}

fn handle_entry(state: &mut State, entry: Entry) -> Option<Effect> {
    let step = |place: usize, steps: i32, last: usize| place.saturating_add_signed(steps as isize).min(last);
    // Whatever is not put back below closes.
    match (std::mem::replace(&mut state.mode, Mode::Steering), entry) {
        (Mode::Help(scroll), Entry::Arrow(_, down)) => {
            state.mode = Mode::Help(step(scroll, down, overlays::help_overflow(state)))
        }
        (Mode::Picker(index), Entry::Arrow(_, down)) => {
            state.mode = Mode::Picker(step(index, down, state.playlist.inputs.len() - 1))
        }
        (Mode::Picker(index), Entry::Accept) => return Some(start_loading(state, index)),
        (Mode::Cursor([column, row]), Entry::Arrow(right, down)) => {
            let cell = [column.saturating_add_signed(right as i16), row.saturating_add_signed(down as i16)];
            move_cursor(state, cell);
        }
        (Mode::Edit { field, typed }, _) => edit_field(state, field, typed, entry),
        (Mode::Save(name), Entry::Accept) if !name.trim().is_empty() => {
            let path = PathBuf::from(name.trim());
            let path = if path.extension().is_none() { path.with_extension("toml") } else { path };
            return save(state, path, IfExists::Refuse);
        }
        (Mode::Save(mut name), _) => {
            edit(&mut name, entry);
            state.mode = Mode::Save(name);
        }
        (Mode::Overwrite(path), Entry::Char('y' | 'Y')) => return save(state, path, IfExists::Replace),
        (Mode::Overwrite(_), _) => state.message = Some("not saved".into()),
        _ => {}
    }
    None
}

fn edit_field(state: &mut State, mut index: usize, mut typed: String, entry: Entry) {
    let field = fields::nth(&state.setup, index);
    let count = fields::all(&state.setup).len();
    let finished = entry == Entry::Accept && typed.is_empty();
    edit(&mut typed, entry);
    if matches!(entry, Entry::Accept | Entry::Arrow(..)) && !typed.is_empty() {
        let text = std::mem::take(&mut typed);
        try_change(state, |state| {
            state.setup.framing.automatic = false;
            state.message = field.enter(&mut state.setup.rig, &text).err();
        });
    }
    match (entry, state.view()) {
        (Entry::Arrow(right, 0), _) => {
            index = (index as isize + right as isize).rem_euclid(count as isize) as usize
        }
        (Entry::Arrow(_, down), Ok(view)) => try_change(state, |state| {
            state.setup.framing.automatic = false;
            field.nudge(&mut state.setup.rig, &view, state.loaded.scene.radius, -down);
        }),
        _ => {}
    }
    if !finished {
        state.mode = Mode::Edit { field: index, typed };
    }
}

fn save(state: &mut State, path: PathBuf, if_exists: IfExists) -> Option<Effect> {
    let text =
        scene_file(state.scene(), &state.setup, &path).map_err(|cause| state.message = Some(cause)).ok()?;
    Some(Effect::Save { path, text, if_exists })
}

/// Takes the outcome of [`Effect::Save`].
pub(super) fn saved(state: &mut State, path: PathBuf, outcome: io::Result<()>) {
    let name = printable(&path.to_string_lossy());
    match outcome {
        Ok(()) => state.message = Some(format!("saved {name}")),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => state.mode = Mode::Overwrite(path),
        Err(error) => state.message = Some(printable(&format!("cannot save {name}: {error}"))),
    }
}
