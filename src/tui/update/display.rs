//! Changes to what is on screen and how it is drawn: layouts, panels, aids and styles.

use crate::picture::{Space, Subject};
use crate::settings::{Glyphs, Layout, Panel, Stage, Style, cycle};
use crate::tui::action::{Effect, Switch};
use crate::tui::keymap::key;
use crate::tui::state::State;

const DEPTH_BITS: [u8; 6] = [0, 24, 16, 12, 8, 4];

/// Shows a layout until [`end_visit`], unless another is chosen first.
pub(super) fn visit_layout(state: &mut State, layout: Layout) {
    let left = state.navigation.left.unwrap_or(state.setup.layout);
    show_layout(state, layout);
    state.navigation.left = Some(left).filter(|&left| left != layout);
}

/// Ends a [visit](visit_layout), unless the projectors or the stepper still need it.
pub(super) fn end_visit(state: &mut State) {
    if !(state.setup.aids.projectors || state.setup.stepper.is_some())
        && let Some(layout) = state.navigation.left
    {
        show_layout(state, layout);
    }
}

pub(super) fn show_layout(state: &mut State, layout: Layout) {
    state.setup.layout = layout;
    state.setup.stepper = None;
    state.navigation.left = None;
    give_arrows_to_lone_view(state);
    refit(state);
    if state.navigation.observer.is_some() {
        state.message =
            Some(format!("the arrows move the observer; {} hands them to the camera", key("steer")));
    }
}

pub(super) fn next_steered_view(state: &mut State) {
    let mut choices = vec![None];
    choices.extend(stage_observer(state).map(Some));
    choices.extend(state.areas().panes.iter().filter_map(|pane| pane.subject.space()).map(Some));
    let place = choices.iter().position(|&choice| choice == state.navigation.observer).unwrap_or(0);
    state.navigation.observer = choices[(place + 1) % choices.len()];
    let names = ["world", "eye-space", "NDC"];
    state.message = Some(state.navigation.observer.map_or("the arrows move the camera".into(), |space| {
        if stage_observer(state).is_some() {
            return "the arrows move the observer".into();
        }
        format!("the arrows move the {} observer", names[space as usize])
    }));
}

/// Plays the morph from its start, or pauses it, or carries on from a pause.
pub(super) fn toggle_morph(state: &mut State) {
    if !state.areas().panes.iter().any(|pane| pane.subject == Subject::Outside(Space::Ndc)) {
        show_layout(state, Layout::Ndc);
    }
    state.navigation.morphing ^= true;
    if state.navigation.morphing {
        state.setup.outside.morph %= 1.0;
    }
}

/// The comparison that follows the pair is for its lesson. Most scenes would look the same in both halves.
pub(super) fn next_layout(state: &mut State) {
    let layout = state.setup.layout;
    show_layout(state, if layout == Layout::Pair { Layout::Camera } else { cycle(layout, 1) });
}

/// An outside view that is alone on screen takes the arrows.
pub(super) fn give_arrows_to_lone_view(state: &mut State) {
    state.navigation.observer = match state.areas().panes[..] {
        [only] => only.subject.space().or(stage_observer(state)),
        _ => None,
    };
}

/// Every stage is seen from where eye space is, so that the observer holds still from one to the next.
fn stage_observer(state: &State) -> Option<Space> {
    state.setup.stage().is_some_and(Stage::is_space).then_some(Space::Eye)
}

pub(super) fn toggle(state: &mut State, switch: Switch) -> Option<Effect> {
    match switch {
        Switch::Labels => next_labels(state),
        Switch::Shading => {
            state.setup.appearance.style =
                if state.setup.appearance.style.shows_surfaces() { Style::Hidden } else { Style::Solid }
        }
        Switch::Pixels => match state.pixels.obstacle {
            Some(cause) => state.message = Some(format!("no pixels: {cause}")),
            None => state.pixels.choice = Some(!state.is_in_pixels()),
        },
        Switch::Panels if state.setup.panel == Panel::None => show_panel(state, state.panels.last),
        Switch::Panels if state.areas().panel.is_empty() => show_panel(state, state.setup.panel),
        Switch::Panels => show_panel(state, Panel::None),
        Switch::Caption => state.panels.caption ^= true,
        Switch::Spin => state.navigation.spinning ^= true,
        Switch::Mouse => {
            state.pointer.released ^= true;
            let free = format!("the mouse is free to select text; {} takes it back", key("mouse"));
            state.message = Some(if state.pointer.released { free } else { "the mouse steers".into() });
            return Some(Effect::Mouse(!state.pointer.released));
        }
    }
    refit(state);
    None
}

/// Skips a choice that looks the same as `auto` did, so that every press shows something new.
pub(super) fn next_glyphs(state: &mut State) {
    if state.is_in_pixels() {
        state.pixels.choice = Some(false);
        state.message = Some(format!("characters; {} goes back to pixels", key("pixels")));
        return;
    }
    state.pixels.choice = Some(false);
    let before = state.screen.glyphs(&state.setup);
    let glyphs = &mut state.setup.appearance.glyphs;
    *glyphs = cycle(*glyphs, if cycle(*glyphs, 1) == before { 2 } else { 1 });
    let caution =
        if matches!(glyphs, Glyphs::Sextant | Glyphs::Octant) { " (needs a recent font)" } else { "" };
    state.message = Some(format!("glyphs: {glyphs}{caution}"));
}

fn next_labels(state: &mut State) {
    let (labels, words) = match state.setup.aids.labels {
        None => (Some(false), "off"),
        Some(false) => (Some(true), "all"),
        Some(true) => (None, "the selected object's"),
    };
    state.setup.aids.labels = labels;
    state.message = Some(format!("labels: {words}"));
}

pub(super) fn next_edges(state: &mut State) {
    state.setup.appearance.edges = cycle(state.setup.appearance.edges, 1);
    state.message = Some(format!("edges: {}", state.setup.appearance.edges));
}

/// Skips those for which the scene has nothing to show.
pub(super) fn next_materials(state: &mut State) {
    let mut later = (1..).map(|steps| cycle(state.setup.appearance.materials, steps));
    state.setup.appearance.materials =
        later.find(|&materials| state.scene().offers(materials)).unwrap_or_default();
    state.message = Some(format!("materials: {}", state.setup.appearance.materials));
}

pub(super) fn next_depth_bits(state: &mut State) {
    let place = DEPTH_BITS.iter().position(|&bits| bits == state.setup.appearance.depth_bits);
    state.setup.appearance.depth_bits = DEPTH_BITS[place.map_or(0, |place| (place + 1) % DEPTH_BITS.len())];
    state.message = Some(match state.setup.appearance.depth_bits {
        0 => "depth buffer: floating point".into(),
        bits => format!("depth buffer: {bits} bits"),
    });
}

/// Frames the scene again for the picture's present shape, if the camera has not been moved.
pub(in crate::tui) fn refit(state: &mut State) {
    if state.setup.framing.automatic {
        let aspect = state.picture_target().camera_viewport(state.setup.layout).aspect;
        state.setup.frame(&state.loaded.scene, aspect, 1);
    }
}

/// If the panel has been crowded out, the first step only brings it back.
pub(super) fn step_panel(state: &mut State, steps: isize) {
    let crowded_out =
        state.setup.panel != Panel::None && !state.panels.asked && state.areas().panel.is_empty();
    let order = state.panel_order();
    let place = order.iter().position(|&panel| panel == state.setup.panel).unwrap_or(0) as isize;
    let steps = if crowded_out { 0 } else { steps };
    show_panel(state, order[(place + steps).rem_euclid(order.len() as isize) as usize]);
    state.panels.are_listed = true;
}

pub(super) fn show_panel(state: &mut State, panel: Panel) {
    if state.setup.panel != Panel::None {
        state.panels.last = state.setup.panel;
    }
    let picture = state.areas().picture;
    state.setup.panel = panel;
    state.panels.scroll = 0;
    state.panels.asked = true;
    if panel != Panel::None && state.areas().panel.is_empty() {
        state.message = Some("the panels need a terminal of 70x14".into());
    }
    if state.areas().picture != picture {
        refit(state);
    }
}
