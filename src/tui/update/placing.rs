//! Moving the selected object, or all of them.

use crate::scene::Placement;
use crate::tui::object_fields;
use crate::tui::state::State;
use crate::viewing::trs::Trs;

/// Changes the selected object's position, rotation or scale. What cannot be done gets a message.
pub(super) fn move_object(state: &mut State, change: impl FnOnce(&mut Trs) -> Result<(), String>) {
    let Some((entry, transform)) = state.selected_transform() else { return };
    let (mut trs, mut placement) = (transform.trs, state.scene().placement.clone());
    let outcome = change(&mut trs).and_then(|()| {
        placement.places.insert(entry, trs);
        place(state, placement)
    });
    state.message = outcome.err();
}

pub(super) fn set_factor(state: &mut State, name: &str, text: &str) {
    let index = object_fields::FACTORS.iter().position(|&factor| factor == name).unwrap_or(0);
    move_object(state, |trs| {
        object_fields::enter_factor(trs, index, text).map_err(|cause| format!("{name}: {cause}"))
    });
}

/// The camera stays where it is, so that the object is seen to move.
pub(super) fn place(state: &mut State, placement: Placement) -> Result<(), String> {
    if placement == state.scene().placement {
        return Ok(());
    }
    let placed = state.loaded.placed(placement)?;
    let before = std::mem::replace(&mut state.loaded, placed);
    if let Err(error) = state.view() {
        state.loaded = before;
        return Err(error.to_string());
    }
    state.setup.framing.automatic = false;
    state.pointer.pick = None;
    Ok(())
}
