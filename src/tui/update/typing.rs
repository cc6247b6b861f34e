//! Editing a line of text, and typing the numbers of the camera or an object.

use tui_input::{Input as TextInput, InputRequest};

use super::camera::{nudge_variable, set_variable, try_change};
use super::placing::move_object;
use crate::formula::constant;
use crate::load::text::printable;
use crate::tui::action::Entry;
use crate::tui::fields;
use crate::tui::object_fields::ObjectField;
use crate::tui::state::{Mode, State};

/// A line takes no more than this many bytes.
const LONGEST: usize = 4000;

/// Applies an entry to a line of text, if it is one that edits.
pub(super) fn edit(line: &mut TextInput, entry: &Entry) {
    match entry {
        Entry::Text(text) => {
            for letter in printable(text).chars() {
                if line.value().len() >= LONGEST {
                    break;
                }
                line.handle(InputRequest::InsertChar(letter));
            }
        }
        &Entry::Edit(request) => _ = line.handle(request),
        _ => {}
    }
}

/// A step's variable comes after the camera's fields, and is the one to start at.
pub(super) fn open_fields(state: &mut State) {
    let has_variable = state.variable().is_some() && !state.edits_object();
    let field = if has_variable { fields::all(&state.setup).len() } else { 0 };
    state.mode = Mode::Edit { field, typed: TextInput::default() };
}

pub(super) fn edit_field(state: &mut State, mut index: usize, mut typed: TextInput, entry: &Entry) {
    let count = if state.edits_object() {
        ObjectField::COUNT
    } else {
        fields::all(&state.setup).len() + usize::from(state.variable().is_some())
    };
    // The variable is typed for its own sake, so one Enter is enough.
    let finished = *entry == Entry::Accept && (typed.value().is_empty() || is_variable(state, index));
    edit(&mut typed, entry);
    if matches!(entry, Entry::Accept | Entry::Arrow(..)) && !typed.value().is_empty() {
        enter(state, index, &typed.value_and_reset());
    }
    match *entry {
        Entry::Arrow(right, 0) => {
            index = (index as isize + right as isize).rem_euclid(count as isize) as usize
        }
        Entry::Arrow(_, down) => nudge(state, index, -down),
        _ => {}
    }
    if !finished {
        state.mode = Mode::Edit { field: index, typed };
    }
}

fn is_variable(state: &State, index: usize) -> bool {
    !state.edits_object() && state.variable().is_some() && index == fields::all(&state.setup).len()
}

fn enter(state: &mut State, index: usize, text: &str) {
    if state.edits_object() {
        return move_object(state, |trs| ObjectField::nth(index).enter(trs, text));
    }
    if is_variable(state, index) {
        let outcome = constant(text).and_then(|value| set_variable(state, value));
        state.message = outcome.err().or(state.message.take());
        return;
    }
    try_change(state, |state| {
        state.setup.framing.automatic = false;
        state.message = fields::nth(&state.setup, index).enter(&mut state.setup.rig, text).err();
    });
}

fn nudge(state: &mut State, index: usize, steps: i32) {
    let radius = state.scene().radius;
    if state.edits_object() {
        move_object(state, |trs| {
            ObjectField::nth(index).nudge(trs, radius, steps);
            Ok(())
        });
    } else if is_variable(state, index) {
        nudge_variable(state, steps > 0);
    } else if let Ok(view) = state.view() {
        try_change(state, |state| {
            state.setup.framing.automatic = false;
            fields::nth(&state.setup, index).nudge(&mut state.setup.rig, &view, radius, steps);
        });
    }
}
