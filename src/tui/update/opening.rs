//! Putting a scene on screen: the setup that it opens with, and what it keeps of the last.

use std::sync::Arc;

use super::display::{give_arrows_to_lone_view, refit};
use crate::scene::Scene;
use crate::settings::{Glyphs, Panel, Settings, Style};
use crate::setup::{Setup, SetupError, choose_parts};
use crate::tui::action::Effect;
use crate::tui::loaded::Loaded;
use crate::tui::state::{Loading, Mode, State};
use crate::viewing::preset::Preset;

/// Notes whether the terminal has pixels, which may become known only after a scene has opened.
pub(in crate::tui) fn offer_pixels(state: &mut State, obstacle: Option<&'static str>) {
    let style = |state: &State| opening_setup(state, state.scene()).ok().map(|setup| setup.appearance.style);
    if obstacle != state.pixels.obstacle {
        let untouched = style(state) == Some(state.setup.appearance.style);
        state.pixels.obstacle = obstacle;
        if untouched && let Some(style) = style(state) {
            state.setup.appearance.style = style;
        }
    }
}

/// The setup that a scene opens with. A model is shaded, if the screen can show that well and
/// nothing has been said about its lines.
pub(in crate::tui) fn opening_setup(state: &State, scene: &Scene) -> Result<Setup, SetupError> {
    let setup = state.screen.setup(scene, &state.playlist.flags)?;
    let given = state.playlist.flags.over(&scene.settings);
    let shaded = setup.with_style(Style::Solid);
    let free = scene.source.is_model() && given.style.is_none() && given.edges.is_none();
    let in_pixels = state.gets_pixels(scene);
    Ok(if free && (in_pixels || state.screen.options(&shaded).is_shaded()) { shaded } else { setup })
}

/// Shows a scene that has loaded. The same input again keeps its camera, and its choice of parts.
pub(in crate::tui) fn receive(state: &mut State, index: usize, new: Arc<Loaded>) -> Result<(), SetupError> {
    let again = state.playlist.shown == Some(index);
    if state.playlist.shown.is_some_and(|shown| shown != index && index >= state.playlist.named) {
        // Flags were meant for what was named with them, and would spoil another lesson.
        state.playlist.flags = Settings { glyphs: state.playlist.flags.glyphs, ..Settings::default() };
    }
    let kept =
        (again && new.scene.settings == state.scene().settings).then(|| state.setup.settings(state.scene()));
    let chosen = kept.as_ref().and_then(|kept| choose_parts(&new.scene, kept).ok());
    let chosen = chosen.map_or_else(|| choose_parts(&new.scene, &state.playlist.flags), Ok)?;
    let loaded = chosen.map_or(new, Loaded::new);
    let mut fresh = opening_setup(state, &loaded.scene)?;
    let old = std::mem::replace(&mut state.loaded, loaded);
    if state.pointer.measuring.take().is_some() {
        state.setup.aids.measure = None;
        state.mode = Mode::Steering;
    }
    state.playlist.loading = None;
    state.playlist.failure = None;
    state.pointer.pick = None;
    let name = kept.and_then(|kept| kept.part);
    state.setup.selection.part =
        state.scene().parts.list.iter().position(|part| Some(&part.name) == name.as_ref());
    if again {
        if old.scene.settings != state.scene().settings {
            state.setup = Setup { rig: state.setup.rig, ..fresh.clone() };
        }
        state.setup.framing.automatic = false;
        state.setup.selection.camera.take_if(|index| *index >= state.loaded.scene.cameras().len());
        state.setup.selection.vertex.take_if(|row| *row >= state.loaded.scene.vertex_count());
        if state.view().is_err() {
            begin(state, fresh);
        }
    } else {
        if state.playlist.shown.is_some() && fresh.appearance.glyphs == Glyphs::Auto {
            fresh.appearance.glyphs = state.setup.appearance.glyphs;
        }
        // Someone who steps through a folder wants each file shown the same way.
        let in_folder = state.playlist.shown.is_some_and(|shown| shown < state.playlist.named);
        if in_folder && state.scene().source.is_model() {
            fresh.appearance.style = state.setup.appearance.style;
            fresh.appearance.edges = state.setup.appearance.edges;
            fresh.panel = state.setup.panel;
            fresh.aids = state.setup.aids;
        }
        begin(state, fresh);
    }
    state.playlist.shown = Some(index);
    state.message = again.then(|| "reloaded".to_owned());
    Ok(())
}

/// Goes back to the parts and the view that the scene opened with.
pub(super) fn reset(state: &mut State) {
    if let Ok(Some(scene)) = choose_parts(state.scene(), &state.playlist.flags) {
        state.loaded = Loaded::new(scene);
    }
    if let Ok(mut fresh) = opening_setup(state, state.scene()) {
        fresh.appearance.glyphs = state.setup.appearance.glyphs;
        fresh.panel = state.setup.panel;
        begin(state, fresh);
    }
    state.navigation.spinning = false;
}

/// Starts afresh from a setup.
pub(in crate::tui) fn begin(state: &mut State, setup: Setup) {
    let preset = state.playlist.flags.over(&state.scene().settings).projection;
    let kind = if setup.rig.lens.parallel { Preset::Orthographic } else { Preset::Perspective };
    state.navigation.preset = (preset.unwrap_or(kind), setup.rig.camera);
    state.panels.asked = setup.panel != Panel::Clip || state.playlist.flags.panel.is_some();
    state.setup = setup;
    state.navigation.before = None;
    state.navigation.left = None;
    state.navigation.morphing = false;
    state.pointer.pick = None;
    state.pointer.measuring = None;
    state.panels.scroll = 0;
    give_arrows_to_lone_view(state);
    refit(state);
}

pub(in crate::tui) fn start_loading(state: &mut State, index: usize) -> Effect {
    state.playlist.wanted = index;
    state.playlist.loading = Some(Loading { index, share: 0.0 });
    Effect::Load(index)
}
