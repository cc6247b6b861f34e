//! What each action does to the state. Nothing here does any I/O: [`apply`] returns an [`Effect`] for that.
//!
//! This file routes each action to one of the others.

mod analysis;
mod camera;
mod display;
mod keeping;
mod lesson;
mod lists;
mod mouse;
mod opening;
mod paste;
mod placing;
mod saving;
mod selection;
pub(super) mod series;
mod settings;
mod stepper;
mod typing;
mod undo;

use std::sync::Arc;

use self::camera::{TURN, move_section, steer, step_camera};
use self::display::{
    end_visit, next_depth_bits, next_edges, next_glyphs, next_layout, next_materials, next_steered_view,
    show_panel, step_panel, toggle, toggle_morph,
};
use self::selection::{
    choose_part, move_cursor, scroll_panel, select_vertex, take_measure_end, toggle_cursor, toggle_measuring,
    unhide,
};
use super::action::{Action, Effect, Entry, Move};
use super::loaded::Loaded;
use super::paths;
use super::state::{Mode, State};
use crate::settings::{Panel, cycle};
use crate::setup::SetupError;

pub(super) use display::refit;
pub(super) use lists::refill;
pub(super) use opening::{opened, set_screen, start_loading};
pub(super) use saving::{files_to_keep, saved};
pub(super) use stepper::point_at_a_tie;

/// In degrees a second.
const SPIN: f64 = 30.0;
/// How long the morph takes, in seconds.
const MORPH_TIME: f64 = 2.5;

pub(super) fn apply(state: &mut State, action: Action) -> Option<Effect> {
    if !matches!(action, Action::Tick(_) | Action::Resize(..) | Action::Release(..)) {
        state.message = None;
        state.panels.are_listed = false;
    }
    // A glide is no change of the user's. Anything that they do is done to the view at its end.
    placing::glide(state, if let Action::Tick(seconds) = action { seconds } else { f64::INFINITY });
    // A list, or a click on the footer, may stand for another action.
    let action = match state.mode {
        Mode::List(_) => lists::handle(state, action),
        _ => mouse::clicked_command(state, &action).or(Some(action)),
    };
    let before = state.snapshot();
    let step = state.scene().lesson.index;
    let effect = action.clone().and_then(|action| perform(state, action));
    lesson::drop_stale_attempt(state);
    if state.scene().lesson.index != step {
        return effect;
    }
    if matches!(state.mode, Mode::Steering) {
        end_visit(state);
    }
    undo::record(state, before, action?);
    effect
}

/// Shows a scene that has loaded.
pub(super) fn receive(state: &mut State, index: usize, new: Arc<Loaded>) -> Result<(), SetupError> {
    opening::receive(state, index, new)?;
    refill(state);
    Ok(())
}

/// Shows why a load failed, in place of any word of the one before.
pub(super) fn fail(state: &mut State, cause: String) {
    state.playlist.failure = Some(cause);
    state.message = None;
}

fn perform(state: &mut State, action: Action) -> Option<Effect> {
    match action {
        Action::Quit => return Some(Effect::Quit),
        Action::Redraw => return Some(Effect::Redraw),
        Action::Suspend => return Some(Effect::Suspend),
        Action::Cancel => return cancel(state),
        Action::Tick(seconds) => tick(state, seconds),
        Action::Resize(columns, rows) => {
            state.screen.columns = columns;
            state.screen.rows = rows;
            refit(state);
        }
        Action::Edit | Action::Entry(Entry::Accept) if state.is_choosing_an_end() => take_measure_end(state),
        Action::Entry(entry) => return handle_entry(state, &entry),
        Action::Press(..) | Action::Drag(..) | Action::Release(..) | Action::Wheel(..) => {
            mouse::handle(state, &action)
        }
        Action::Analysis(action) => return analysis::act(state, action),
        Action::Toggle(switch) => return toggle(state, switch),
        Action::Advance(steps) => return lesson::advance(state, steps),
        Action::Scene(steps) => return lesson::skip(state, steps),
        Action::Answer(typed) => lesson::ask(state, &typed),
        Action::Load(index) => return Some(start_loading(state, index)),
        Action::Open(path) => return Some(Effect::Open(paths::expand(path.as_ref()))),
        Action::Set(name @ ("columns" | "boxes"), text) => return opening::read_again(state, name, &text),
        Action::Help => state.mode = Mode::Help,
        Action::List(kind) => return lists::open(state, kind, ""),
        Action::Edit => typing::open_fields(state),
        Action::Save(output, name) => return saving::save(state, output, &name),
        Action::Command => saving::show_command(state),
        Action::CopyCommand => return saving::copy_command(state),
        _ => change_view(state, action),
    }
    None
}

fn change_view(state: &mut State, action: Action) {
    match action {
        Action::Move(movement) => steer(state, movement),
        Action::Set(name, text) => settings::set(state, name, &text),
        Action::Flip(name) => settings::flip(state, name),
        Action::Place(name, text) => placing::set_factor(state, name, &text),
        Action::Stepper(step) => stepper::step(state, step),
        Action::Paste(text) => paste::paste(state, &text),
        Action::Style(steps) => state.setup.appearance.style = cycle(state.setup.appearance.style, steps),
        Action::Edges => next_edges(state),
        Action::Materials => next_materials(state),
        Action::Field(steps) => settings::step_field(state, steps),
        Action::Play => series::toggle_playing(state),
        Action::Follow => series::toggle_following(state),
        Action::Glyphs => next_glyphs(state),
        Action::DepthBits => next_depth_bits(state),
        Action::NextLayout => next_layout(state),
        Action::Steer => next_steered_view(state),
        Action::Morph => toggle_morph(state),
        Action::Info => show_panel(state, Panel::Info),
        Action::Panel(steps) => step_panel(state, steps),
        Action::Vertex(steps) => select_vertex(state, state.selected().saturating_add_signed(steps)),
        Action::Page(pages) => scroll_panel(state, pages * state.areas().table_rows() as isize),
        Action::Reset => opening::reset(state),
        Action::Undo => undo::undo(state),
        Action::Redo => undo::redo(state),
        Action::Measure => toggle_measuring(state),
        Action::Section(cut) => move_section(state, cut),
        Action::Part(choice) => choose_part(state, choice),
        Action::Unhide(name) => unhide(state, &name),
        Action::Camera(steps) => step_camera(state, steps),
        Action::Cursor => toggle_cursor(state),
        _ => {}
    }
}

fn handle_entry(state: &mut State, entry: &Entry) -> Option<Effect> {
    // Whatever is not put back below closes.
    match (std::mem::replace(&mut state.mode, Mode::Steering), entry) {
        (Mode::Cursor([column, row]), &Entry::Arrow(right, down)) => {
            let cell = [column.saturating_add_signed(right as i16), row.saturating_add_signed(down as i16)];
            move_cursor(state, cell);
        }
        (Mode::Edit { field, typed }, _) => typing::edit_field(state, field, typed, entry),
        (Mode::Save(output, name), Entry::Accept) if !name.value().trim().is_empty() => {
            return saving::save(state, output, name.value().trim());
        }
        (Mode::Save(output, mut name), _) => {
            typing::edit(&mut name, entry);
            state.mode = Mode::Save(output, name);
        }
        (Mode::Answer(typed), Entry::Accept) => lesson::ask(state, typed.value().trim()),
        (Mode::Answer(mut typed), _) => {
            typing::edit(&mut typed, entry);
            state.mode = Mode::Answer(typed);
        }
        (Mode::Overwrite(path, bytes), Entry::Accept) => return Some(saving::overwrite(path, bytes)),
        _ => {}
    }
    None
}

fn cancel(state: &mut State) -> Option<Effect> {
    if state.is_choosing_an_end() {
        toggle_measuring(state);
        return None;
    }
    match std::mem::replace(&mut state.mode, Mode::Steering) {
        Mode::Steering if state.setup.stepper.is_some() && state.playlist.loading.is_none() => {
            stepper::go_to(state, None);
            return None;
        }
        Mode::Steering => {}
        Mode::Overwrite(..) => {
            state.message = Some("not saved".into());
            return None;
        }
        _ => return None,
    }
    let had_pick = state.pointer.pick.take().is_some();
    let had_failure = state.playlist.failure.take().is_some();
    let had_selection = state.setup.selection.part.take().or(state.setup.selection.finding.take()).is_some();
    let Some(loading) = state.playlist.loading.take() else {
        let is_idle = !(had_pick || had_failure || had_selection) && state.playlist.player.take().is_none();
        return if is_idle && analysis::can_leave(state) { analysis::ask(state, None) } else { None };
    };
    state.playlist.arrangement = None;
    if state.scene().findings.is_none() && state.playlist.shown.is_some() {
        state.playlist.request = None;
    }
    state.message = Some(format!("{} cancelled", loading.activity));
    let has_nothing_else = state.playlist.shown.is_none() && state.playlist.named == 1;
    Some(if has_nothing_else { Effect::Quit } else { Effect::CancelLoad })
}

fn tick(state: &mut State, seconds: f64) {
    stepper::tick(state, seconds);
    series::tick(state, seconds);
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
