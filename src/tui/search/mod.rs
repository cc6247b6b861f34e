//! Filling a [`List`] with the rows that match what has been typed in it.

mod arguments;
mod commands;
mod files;
mod score;

use std::path::PathBuf;

use self::arguments::Typed;
use self::commands::Rows;
use super::action::ListKind;
use super::list::List;
use super::state::{Mode, State};

/// Finds a list's rows again, and chooses the likeliest.
pub(super) fn fill(list: &mut List, state: &State) {
    let text = list.input.value();
    let is_empty = text.trim().is_empty();
    let typed = if list.kind == ListKind::Palette { Typed::new(text) } else { None };
    list.usage = typed.as_ref().map(Typed::usage).unwrap_or_default();
    let (rows, chosen) = match (list.kind, typed) {
        (ListKind::Files, _) => {
            let rows = files::rows(&state.playlist, text);
            let chosen = if is_empty { state.playlist.wanted } else { files::best(&rows, text) };
            (rows, chosen)
        }
        (_, Some(typed)) => typed.rows(&Rows::new(state, list.kind)),
        (ListKind::Palette, None) if is_empty => (Rows::new(state, list.kind).suggested(), 0),
        (_, None) if is_empty => (Rows::new(state, list.kind).all(), 0),
        (_, None) => (Rows::new(state, list.kind).search(text), 0),
    };
    list.rows = rows.into();
    list.chosen = chosen;
}

/// The folder whose entries the palette needs, to complete a path.
pub(super) fn wanted_folder(state: &State) -> Option<PathBuf> {
    match &state.mode {
        Mode::List(list) if list.kind == ListKind::Palette => Typed::new(list.input.value())?.folder(),
        _ => None,
    }
}
