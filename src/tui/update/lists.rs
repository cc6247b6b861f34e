//! The keys and the mouse in a list: the palette, every key, or the files.

use ratatui::layout::Position;

use super::{settings, typing, undo};
use crate::tui::action::{Action, Effect, Entry, ListKind};
use crate::tui::commands::Completions;
use crate::tui::list::{List, Target};
use crate::tui::state::{Mode, State};
use crate::tui::{commands, search};

/// The palette remembers this many lines.
const REMEMBERED: usize = 100;

/// What an action leaves of a list.
enum Outcome {
    Open,
    Closed,
    Chosen,
}

pub(super) fn open(state: &mut State, kind: ListKind, text: &str) -> Option<Effect> {
    let mut list = List::new(kind, text);
    search::fill(&mut list, state);
    state.mode = Mode::List(list);
    (kind == ListKind::Files).then_some(Effect::ReadSizes)
}

/// Finds the open list's rows again, after something that they show has changed. The same row stays chosen.
pub(in crate::tui) fn refill(state: &mut State) {
    let Mode::List(mut list) = state.mode.clone() else { return };
    let chosen = if list.kind == ListKind::Files { list.target().cloned() } else { None };
    undo::end_preview(state);
    search::fill(&mut list, state);
    list.chosen =
        list.rows.iter().position(|row| Some(&row.target) == chosen.as_ref()).unwrap_or(list.chosen);
    state.mode = Mode::List(list);
}

/// Returns the action that is left to perform: that of a row that has been chosen, or one that is not the
/// list's.
pub(super) fn handle(state: &mut State, action: Action) -> Option<Action> {
    let is_the_lists = matches!(
        action,
        Action::Entry(_)
            | Action::Cancel
            | Action::Press(..)
            | Action::Drag(..)
            | Action::Release(..)
            | Action::Wheel(..)
    );
    if !is_the_lists {
        return Some(action);
    }
    let Mode::List(mut list) = std::mem::replace(&mut state.mode, Mode::Steering) else { return None };
    let outcome = match action {
        Action::Cancel => Outcome::Closed,
        Action::Entry(entry) => take_entry(state, &mut list, &entry),
        Action::Press(column, row) => press(state, &mut list, Position::new(column, row)),
        Action::Wheel(_, _, steps) => step(&mut list, steps),
        _ => Outcome::Open,
    };
    match (outcome, list.target().cloned()) {
        (Outcome::Open, _) => preview(state, &list),
        (Outcome::Chosen, Some(Target::Start(line))) => {
            list.kind = ListKind::Palette;
            complete(state, &mut list, &line);
        }
        (Outcome::Chosen, target) => return choose(state, &list, target),
        (Outcome::Closed, _) => {
            undo::end_preview(state);
            return None;
        }
    }
    state.mode = Mode::List(list);
    None
}

fn take_entry(state: &mut State, list: &mut List, entry: &Entry) -> Outcome {
    let is_palette = list.kind == ListKind::Palette;
    let is_at_start = list.input.value().is_empty() && list.chosen == 0;
    match *entry {
        Entry::Accept if list.rows.is_empty() && !is_palette => {}
        Entry::Accept => return Outcome::Chosen,
        Entry::Arrow(_, down) if is_palette && (list.recalled.is_some() || (is_at_start && down < 0)) => {
            recall(state, list, down)
        }
        Entry::Arrow(_, down) => return step(list, down as isize),
        Entry::Page(pages) => {
            return step(list, pages.saturating_mul(list.inside(state.screen_area()).height.max(1) as isize));
        }
        Entry::Complete => {
            if let Some(Target::Line(line) | Target::Previewed(line) | Target::Start(line)) =
                list.target().cloned()
            {
                complete(state, list, &line);
            }
        }
        Entry::Text(_) | Entry::Edit(_) => {
            let before = list.input.value().to_owned();
            typing::edit(&mut list.input, entry);
            if list.input.value() != before {
                list.recalled = None;
                search_again(state, list);
            }
        }
    }
    Outcome::Open
}

fn step(list: &mut List, rows: isize) -> Outcome {
    list.chosen = list.chosen.saturating_add_signed(rows).min(list.rows.len().saturating_sub(1));
    Outcome::Open
}

/// A click on a row chooses it, and one outside the list closes it.
fn press(state: &State, list: &mut List, at: Position) -> Outcome {
    let screen = state.screen_area();
    match list.row_at(screen, at) {
        Some(index) => {
            list.chosen = index;
            Outcome::Chosen
        }
        None if list.area(screen).contains(at) || at.y + 1 == screen.height => Outcome::Open,
        None => Outcome::Closed,
    }
}

/// Types an earlier line of the history, or a later one. After the latest comes an empty line.
fn recall(state: &mut State, list: &mut List, down: i32) {
    let history = &state.command_history;
    let back =
        list.recalled.map_or(0, |back| back + 1).saturating_add_signed(-down as isize).min(history.len());
    list.recalled = back.checked_sub(1);
    list.input = list.recalled.map_or("", |back| &history[history.len() - 1 - back]).into();
    search_again(state, list);
}

/// Types a line. After the name of a command that takes an argument comes a space.
fn complete(state: &mut State, list: &mut List, line: &str) {
    let wants_argument = commands::find(line).is_some_and(|command| command.argument.is_some());
    list.input = format!("{line}{}", if wants_argument { " " } else { "" }).into();
    list.recalled = None;
    search_again(state, list);
}

/// The rows show the values that the view has without any preview.
fn search_again(state: &mut State, list: &mut List) {
    undo::end_preview(state);
    search::fill(list, state);
}

/// Shows the effect of the chosen row in place of the last one's, if it is a setting's choice.
fn preview(state: &mut State, list: &List) {
    let wanted = if let Some(Target::Previewed(line)) = list.target() { Some(line) } else { None };
    if wanted == state.preview.as_ref().map(|(line, _)| line) {
        return;
    }
    undo::end_preview(state);
    let Some(line) = wanted else { return };
    let (name, text) = commands::split(line);
    // A part is only highlighted, because hiding one rebuilds the scene.
    let argument = commands::find(name).and_then(|command| command.argument);
    let is_part = argument.is_some_and(|argument| matches!(argument.completions, Completions::Parts));
    state.preview = Some((line.clone(), state.snapshot()));
    settings::set(state, if is_part { "part" } else { name }, text);
    state.message = None;
}

/// The action of the row that closes a list. With no row, the line is run as it was typed.
fn choose(state: &mut State, list: &List, target: Option<Target>) -> Option<Action> {
    undo::end_preview(state);
    let line = match target {
        Some(Target::Input(index)) => return Some(Action::Load(index)),
        Some(Target::Line(line) | Target::Previewed(line) | Target::Start(line)) => line,
        None => list.input.value().trim().to_owned(),
    };
    let action = commands::parse(&line).map_err(|cause| state.message = Some(cause)).ok()?;
    let history = &mut state.command_history;
    history.retain(|earlier| *earlier != line);
    history.push(line);
    history.drain(..history.len().saturating_sub(REMEMBERED));
    // What is asked for by name is a step of its own to undo, even if it is asked for twice.
    state.last_action = None;
    Some(action)
}
