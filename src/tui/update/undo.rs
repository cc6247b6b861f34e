//! Going back to an earlier view: undo, redo, and the end of a preview.

use cgmath::InnerSpace;

use super::display::refit;
use super::placing;
use super::selection::apply_filter;
use crate::tui::action::{Action, Cut, Entry, Move};
use crate::tui::state::{Mode, Snapshot, State};

/// Makes a step to undo, if an action has changed the view and does not just carry on from the last.
pub(super) fn record(state: &mut State, before: Snapshot, action: Action) {
    let is_the_users = !matches!(action, Action::Undo | Action::Redo | Action::Resize(..));
    let has_changed = is_the_users && !is_same_view(&before, &state.snapshot());
    if has_changed && !state.last_action.as_ref().is_some_and(|last| carries_on(last, &action)) {
        state.history.push(before);
    }
    if has_changed {
        state.last_action = Some(action);
    } else if !matches!(action, Action::Tick(_) | Action::Resize(..)) {
        state.last_action = None;
    }
}

/// A key that is held, a drag, a turn of the wheel and an animation are each one change.
fn carries_on(last: &Action, action: &Action) -> bool {
    use Move::{Dolly, DollyZoom, Far, Look, Near, Orbit, Pan, Roll, Zoom};
    match action {
        Action::Drag(..) | Action::Wheel(..) | Action::Tick(_) => {
            std::mem::discriminant(last) == std::mem::discriminant(action)
        }
        Action::Move(
            Orbit(..)
            | Pan(..)
            | Look(..)
            | Roll(_)
            | Dolly(_)
            | Zoom(_)
            | DollyZoom(_)
            | Near(_)
            | Far(_)
            | Move::Variable(_),
        )
        | Action::Section(Cut::Slide(_))
        | Action::Entry(Entry::Arrow(..)) => last == action,
        _ => false,
    }
}

/// The panel, the stepper, the selected vertex and a layout that the cursor is visiting are no part of the
/// view. Nor is the distance at which framing stands the camera, because it follows from the picture's shape.
fn is_same_view(a: &Snapshot, b: &Snapshot) -> bool {
    let mut setup = b.setup.clone();
    setup.panel = a.setup.panel;
    setup.selection.vertex = a.setup.selection.vertex;
    setup.stepper = a.setup.stepper;
    let chosen_layout = |it: &Snapshot| it.navigation.left.unwrap_or(it.setup.layout);
    if chosen_layout(a) == chosen_layout(b) {
        setup.layout = a.setup.layout;
    }
    let turn = a.setup.rig.camera.back() - setup.rig.camera.back();
    if a.setup.framing.automatic && setup.framing.automatic && turn.magnitude() < 1e-9 {
        setup.rig.camera.eye = a.setup.rig.camera.eye;
        setup.rig.camera.target = a.setup.rig.camera.target;
    }
    a.setup == setup
        && a.filter == b.filter
        && a.placement == b.placement
        && a.screen_flags == b.screen_flags
        && a.pixels == b.pixels
}

pub(super) fn undo(state: &mut State) {
    let present = state.snapshot();
    let earlier = state.history.undo(present);
    step_to(state, earlier, "undo");
}

pub(super) fn redo(state: &mut State) {
    let present = state.snapshot();
    let later = state.history.redo(present);
    step_to(state, later, "redo");
}

fn step_to(state: &mut State, snapshot: Option<Snapshot>, verb: &str) {
    let Some(mut snapshot) = snapshot else {
        state.message = Some(format!("there is nothing to {verb}"));
        return;
    };
    snapshot.setup.panel = state.setup.panel;
    snapshot.is_panel_asked_for = state.panels.asked;
    if state.setup.stepper.is_some() {
        snapshot.navigation.left = Some(snapshot.navigation.left.unwrap_or(snapshot.setup.layout));
        snapshot.navigation.observer = state.navigation.observer;
        snapshot.setup.layout = state.setup.layout;
    } else if snapshot.setup.stepper.is_some() {
        snapshot.navigation.observer = None;
    }
    snapshot.setup.stepper = state.setup.stepper;
    if snapshot.filter == state.scene().filter {
        snapshot.setup.selection.vertex = state.setup.selection.vertex;
    }
    // An animation would at once make a new change.
    snapshot.navigation.spinning = false;
    snapshot.navigation.morphing = false;
    state.pointer.measuring = None;
    state.mode = Mode::Steering;
    restore(state, snapshot);
}

pub(super) fn end_preview(state: &mut State) {
    if let Some((_, before)) = state.preview.take() {
        restore(state, before);
    }
}

fn restore(state: &mut State, snapshot: Snapshot) {
    apply_filter(state, snapshot.filter);
    state.message = state.message.take().or(placing::place(state, snapshot.placement).err());
    state.matrix_layout = snapshot.matrix_layout;
    state.setup = snapshot.setup;
    state.navigation = snapshot.navigation;
    state.screen_flags = snapshot.screen_flags;
    state.pixels.choice = snapshot.pixels;
    state.panels.asked = snapshot.is_panel_asked_for;
    state.panels.are_listed = false;
    if state.areas().picture != snapshot.picture {
        refit(state);
    }
}
