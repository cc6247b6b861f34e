//! Moving objects: the selected one, all of them, or with the camera as the view glides to a lesson's next
//! step.

use crate::scene::Placement;
use crate::settings::Settings;
use crate::setup::glide::{GLIDE_TIME, Keyframe, between};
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

/// Takes what some settings say of where the objects are.
pub(super) fn adopt(state: &mut State, given: &Settings) -> Result<(), String> {
    let present = state.scene().placement.settings(Settings::default());
    place(state, Placement::new(&given.over(&present), state.scene().parts.entries())?)
}

/// Goes back to a keyframe, to glide `from` there to the view that is on screen. A slow link has no time for
/// that.
pub(super) fn start_glide(state: &mut State, from: Keyframe) {
    let to = Keyframe::new(state.scene(), &state.setup);
    if !state.lesson.is_link_slow {
        state.lesson.glide = Some((from, to, 0.0).into());
        glide(state, 0.0);
    }
}

/// Advances a glide by some seconds.
pub(super) fn glide(state: &mut State, seconds: f64) {
    let Some((from, to, share)) = state.lesson.glide.take().map(|glide| *glide) else { return };
    let share = share + seconds / GLIDE_TIME;
    let mut keyframe = between(&from, &to, state.scene(), share);
    if !keyframe.setup.has_view(state.scene()) {
        keyframe = to.clone();
    }
    if keyframe.placement != state.scene().placement
        && let Ok(placed) = state.loaded.placed(keyframe.placement)
    {
        state.loaded = placed;
    }
    state.setup = keyframe.setup;
    state.lesson.glide = (share < 1.0).then(|| (from, to, share).into());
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
