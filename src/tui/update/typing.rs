//! Editing a line of text, and typing the camera's numbers.

use tui_input::{Input as TextInput, InputRequest};

use super::camera::try_change;
use crate::load::text::printable;
use crate::tui::action::Entry;
use crate::tui::fields;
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

pub(super) fn edit_field(state: &mut State, mut index: usize, mut typed: TextInput, entry: &Entry) {
    let field = fields::nth(&state.setup, index);
    let count = fields::all(&state.setup).len();
    let finished = *entry == Entry::Accept && typed.value().is_empty();
    edit(&mut typed, entry);
    if matches!(entry, Entry::Accept | Entry::Arrow(..)) && !typed.value().is_empty() {
        let text = typed.value_and_reset();
        try_change(state, |state| {
            state.setup.framing.automatic = false;
            state.message = field.enter(&mut state.setup.rig, &text).err();
        });
    }
    match (entry, state.view()) {
        (&Entry::Arrow(right, 0), _) => {
            index = (index as isize + right as isize).rem_euclid(count as isize) as usize
        }
        (&Entry::Arrow(_, down), Ok(view)) => try_change(state, |state| {
            state.setup.framing.automatic = false;
            field.nudge(&mut state.setup.rig, &view, state.loaded.scene.radius, -down);
        }),
        _ => {}
    }
    if !finished {
        state.mode = Mode::Edit { field: index, typed };
    }
}
