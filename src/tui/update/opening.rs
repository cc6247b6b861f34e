//! Putting a scene on screen: when it is first opened, reloaded or reset.

use std::sync::Arc;

use super::display::{give_arrows_to_lone_view, refit};
use super::{keeping, placing, stepper, undo};
use crate::analysis::request::Task;
use crate::load::text::printable;
use crate::load::{Input, LoadError};
use crate::picture::CellTarget;
use crate::scene::Scene;
use crate::settings::{ColorDepth, Glyphs, OrNone, Panel, Setting, Settings, StepNumber, Style};
use crate::setup::change::without_live;
use crate::setup::glide::Keyframe;
use crate::setup::steps::at_first_step;
use crate::setup::{Appearance, Selection, Setup, SetupError, arrange};
use crate::tui::action::Effect;
use crate::tui::history::History;
use crate::tui::loaded::Loaded;
use crate::tui::playlist::{Loading, Player};
use crate::tui::state::{CameraChoices, Mode, State};
use crate::viewing::preset::Preset;

/// Notes what the screen can show, and any `obstacle` to pixels. The terminal may tell of pixels, or of more
/// colours, only after a scene has opened.
pub(in crate::tui) fn set_screen(state: &mut State, screen: CellTarget, obstacle: Option<&'static str>) {
    let style = |state: &State| {
        opening_setup(state, state.scene(), &state.playlist.flags).ok().map(|setup| setup.appearance.style)
    };
    let has_more_colors = screen.colors == ColorDepth::True && state.screen.colors == ColorDepth::Ansi16;
    let is_news = obstacle != state.pixels.obstacle || has_more_colors;
    let is_untouched = is_news && style(state) == Some(state.setup.appearance.style);
    state.screen = screen;
    state.pixels.obstacle = obstacle;
    if is_untouched && let Some(style) = style(state) {
        state.setup.appearance.style = style;
    }
}

/// The setup that a scene opens with. A model is shaded, if the screen can show that well and
/// nothing has been said about its lines.
fn opening_setup(state: &State, scene: &Scene, flags: &Settings) -> Result<Setup, SetupError> {
    let setup = state.screen.setup(scene, flags)?;
    let given = flags.over(&scene.settings);
    let shaded = setup.with_style(Style::Solid);
    let is_model = scene.shows_models() || scene.findings.is_some();
    let free = is_model && given.style.is_none() && given.edges.is_none();
    let in_pixels = state.gets_pixels(scene);
    // Without colours, only the shades of surfaces can show a field.
    let needs_shades = setup.color_by.colors.is_some()
        && scene.findings.is_none()
        && state.screen.colors == ColorDepth::None;
    Ok(if free && (in_pixels || needs_shades || state.screen.options(&shaded).is_shaded()) {
        shaded
    } else {
        setup
    })
}

/// Shows a scene that has loaded.
pub(super) fn receive(state: &mut State, index: usize, new: Arc<Loaded>) -> Result<(), SetupError> {
    undo::end_preview(state);
    placing::glide(state, f64::INFINITY);
    let (from, bounds) = (Keyframe::new(state.scene(), &state.setup), state.scene().bounds);
    let is_reload = state.playlist.shown == Some(index);
    let arrangement = state.playlist.arrangement.take();
    if is_reload
        && (new.scene.findings.is_some() || state.scene().findings.is_some() || arrangement.is_some())
    {
        reload_analysis(state, new, arrangement)?;
    } else if is_reload {
        reload(state, new)?;
    } else {
        switch(state, index, new)?;
    }
    // Between two lessons the view glides only if they show the same thing.
    if !is_reload && from.step.and(state.scene().lesson.index).is_some() && bounds == state.scene().bounds {
        placing::start_glide(
            state,
            Keyframe { step: None, placement: state.scene().placement.clone(), ..from },
        );
    }
    if state.playlist.shown.is_none() && state.message.is_none() {
        state.message = state.scene().source.notes.first().cloned();
    }
    state.playlist.shown = Some(index);
    state.playlist.loading = None;
    state.playlist.failure = None;
    Ok(())
}

/// The same input again keeps its camera, and its choice of parts.
fn reload(state: &mut State, new: Arc<Loaded>) -> Result<(), SetupError> {
    let (old, lesson) = (&state.scene().lesson, &new.scene.lesson);
    if !lesson.steps.is_empty() || old.index.is_some() {
        return reload_lesson(state, new);
    }
    let has_same_settings = if lesson.top.live_settings.is_empty() {
        new.scene.settings == state.scene().settings
    } else {
        lesson.top.has_view_of(&old.top)
    };
    let kept = has_same_settings.then(|| state.setup.settings(state.scene()));
    let chosen = kept.as_ref().and_then(|kept| arrange(&new.scene, kept).ok());
    let chosen = chosen.map_or_else(|| arrange(&new.scene, &state.playlist.flags), Ok)?;
    let loaded = chosen.map_or(new, Loaded::new);
    let fresh = opening_setup(state, &loaded.scene, &state.playlist.flags)?;
    replace_scene(state, loaded);
    let name = kept.and_then(|kept| kept.part);
    state.setup.selection.part =
        state.scene().parts.list.iter().position(|part| Some(&part.name) == name.as_ref());
    if !has_same_settings {
        state.setup = Setup { rig: state.setup.rig, ..fresh.clone() };
    }
    state.setup.color_by = state.setup.color_by.for_scene(state.scene());
    state.setup.framing.automatic = false;
    if let Some(stepper) = &mut state.setup.stepper {
        stepper.primitive = None;
    }
    state.setup.selection.camera.take_if(|index| *index >= state.loaded.scene.cameras().len());
    state.setup.selection.vertex.take_if(|row| *row >= state.loaded.scene.vertex_count());
    if state.view().is_err() {
        begin(state, fresh);
    }
    state.message = Some("reloaded".into());
    Ok(())
}

/// An analysis has begun, has been done again or has ended. The camera stays. What is analysed has been
/// arranged already, and the plain model gets its `arrangement` back.
fn reload_analysis(
    state: &mut State,
    new: Arc<Loaded>,
    arrangement: Option<Settings>,
) -> Result<(), SetupError> {
    let arrangement =
        if new.scene.findings.is_some() { Settings::default() } else { arrangement.unwrap_or_default() };
    let loaded =
        arrange(&new.scene, &keeping::without_missing(&arrangement, &new.scene).0)?.map_or(new, Loaded::new);
    let (flags, _) = keeping::without_missing(&state.playlist.flags, &loaded.scene);
    let fresh = opening_setup(state, &loaded.scene, &Settings { materials: None, ..flags })?;
    let title = |scene: &Scene| scene.findings.as_ref().map(|findings| findings.title);
    let is_same_kind = title(state.scene()) == title(&loaded.scene);
    replace_scene(state, loaded);
    let (scene, setup) = (&state.loaded.scene, &mut state.setup);
    if !is_same_kind {
        setup.appearance = Appearance { glyphs: setup.appearance.glyphs, ..fresh.appearance };
        setup.color_by = fresh.color_by.clone();
        setup.panel = if setup.panel == Panel::None { Panel::None } else { fresh.panel };
    }
    setup.color_by = setup.color_by.for_scene(scene);
    setup.selection = Selection { vertex: None, camera: None, part: None, finding: None };
    setup.stepper = None;
    setup.framing.automatic = false;
    state.panels.scroll = 0;
    if state.view().is_err() {
        begin(state, fresh);
    }
    state.message = match (&state.scene().findings, &state.playlist.request) {
        (Some(findings), _) if state.areas().panel.is_empty() => Some(findings.verdict.clone()),
        (None, Some(_)) => Some("it has not been saved since it was opened; the next save will show".into()),
        _ => None,
    };
    Ok(())
}

/// A lesson stays at its step. Its author sees any new view that they have given it, and otherwise keeps
/// their own.
fn reload_lesson(state: &mut State, new: Arc<Loaded>) -> Result<(), SetupError> {
    let old = state.scene().lesson.clone();
    let index = new.scene.lesson.steps.len().checked_sub(1).map(|last| old.index.unwrap_or(0).min(last));
    let flags = Settings { step: Some(OrNone(index.map(StepNumber))), ..state.playlist.flags.clone() };
    let is_same = index.is_some_and(|index| new.scene.lesson.steps[index].has_view_of(old.step()));
    let kept = Settings {
        step: flags.step,
        ..without_live(state.scene(), &state.setup, state.setup.settings(state.scene()))
    };
    let given = state.playlist.flags.clone();
    if !is_same || open_afresh(state, Arc::clone(&new), kept.clone(), &kept).is_err() {
        open_afresh(state, new, flags.clone(), &flags)?;
    }
    state.playlist.flags = given;
    state.message = Some("reloaded".into());
    Ok(())
}

/// Opens the step of the scene on screen that some `flags` name.
pub(super) fn open_step(state: &mut State, flags: &Settings) -> Result<(), SetupError> {
    let glyphs = state.setup.appearance.glyphs;
    open_afresh(state, Arc::clone(&state.loaded), flags.clone(), flags)?;
    keep_glyphs(state, glyphs);
    Ok(())
}

/// The characters that suit a terminal suit it for any scene.
fn keep_glyphs(state: &mut State, glyphs: Glyphs) {
    if state.setup.appearance.glyphs == Glyphs::Auto {
        state.setup.appearance.glyphs = glyphs;
    }
}

/// Another input. A name in the flags that the first lacks is an error, and that a later one lacks is a
/// message.
fn switch(state: &mut State, index: usize, new: Arc<Loaded>) -> Result<(), SetupError> {
    let Some(shown) = state.playlist.shown else {
        let flags = at_first_step(&new.scene, &state.playlist.flags_for(index));
        return open_afresh(state, new, flags.clone(), &flags);
    };
    if shown < state.playlist.named {
        keeping::keep(state);
    }
    let kept = state.kept_view.clone();
    let kept = kept.filter(|kept| index < state.playlist.named && keeping::applies(kept, &new.scene));
    // `--step` and `--value` were for the first input.
    let last =
        if state.lesson.opens_at_last_step { new.scene.lesson.steps.len().checked_sub(1) } else { None };
    let step = last.map(|last| OrNone(Some(StepNumber(last))));
    let flags = at_first_step(&new.scene, &Settings { step, value: None, ..state.playlist.flags_for(index) });
    let (flags, mut missing) = keeping::without_missing(&flags, &new.scene);
    let (parts, missing_parts) = match &kept {
        Some(kept) => {
            let Settings { hide, only, .. } = kept.parts.clone();
            keeping::without_missing(&Settings { hide, only, ..flags.clone() }, &new.scene)
        }
        None => (flags.clone(), Vec::new()),
    };
    missing.extend(missing_parts);
    let glyphs = state.setup.appearance.glyphs;
    open_afresh(state, new, flags, &parts)?;
    keep_glyphs(state, glyphs);
    let has_lost_camera = kept.is_some_and(|kept| keeping::resume(state, &kept));
    give_arrows_to_lone_view(state);
    state.message = match missing.first() {
        Some(name) => Some(printable(&format!("{} has nothing named `{name}`", state.scene().name()))),
        None if has_lost_camera => {
            Some("framed again, because the last camera showed too little of it".into())
        }
        None => None,
    };
    Ok(())
}

/// Opens a scene with some `flags`, and with the parts that `parts` choose.
fn open_afresh(
    state: &mut State,
    new: Arc<Loaded>,
    flags: Settings,
    parts: &Settings,
) -> Result<(), SetupError> {
    let loaded = arrange(&new.scene, parts)?.map_or(new, Loaded::new);
    let fresh = opening_setup(state, &loaded.scene, &flags)?;
    replace_scene(state, loaded);
    state.playlist.flags = Settings { step: None, ..flags };
    begin(state, fresh);
    Ok(())
}

pub(super) fn replace_scene(state: &mut State, loaded: Arc<Loaded>) {
    state.lesson.has_offered_pixels |= state.offers_pixels();
    state.lesson.attempt = None;
    state.loaded = loaded;
    // Earlier views number the parts and the vertices of another scene.
    state.history = History::new();
    state.last_action = None;
    state.pointer.pick = None;
    if state.pointer.measuring.take().is_some() {
        state.setup.aids.measure = None;
        if let Mode::Cursor(_) = state.mode {
            state.mode = Mode::Steering;
        }
    }
}

/// Goes back to the parts and the view that the scene's own settings and the flags give.
pub(super) fn reset(state: &mut State) {
    if let Ok(Some(scene)) = arrange(state.scene(), &state.playlist.flags) {
        state.loaded = Loaded::new(scene);
    }
    if let Ok(mut fresh) = opening_setup(state, state.scene(), &state.playlist.flags) {
        fresh.appearance.glyphs = state.setup.appearance.glyphs;
        fresh.panel = state.setup.panel;
        let stage = state.setup.stage();
        begin(state, fresh);
        if stage.is_some() {
            stepper::go_to(state, stage);
        }
    }
    state.navigation.spinning = false;
    state.kept_view = None;
}

/// Starts afresh from a setup.
fn begin(state: &mut State, setup: Setup) {
    let preset = state.playlist.flags.over(&state.scene().settings).projection;
    let kind = if setup.rig.lens.parallel { Preset::Orthographic } else { Preset::Perspective };
    state.navigation.preset = (preset.unwrap_or(kind), setup.rig.camera);
    let is_usual = setup.panel == Panel::Clip || (setup.panel == Panel::Info && state.scene().shows_models());
    state.panels.asked = !is_usual || state.playlist.flags.panel.is_some();
    state.setup = setup;
    state.navigation.before = None;
    state.navigation.left = None;
    state.navigation.morphing = false;
    state.navigation.choices = CameraChoices::default();
    state.pointer.pick = None;
    state.pointer.measuring = None;
    state.pointer.cell = None;
    state.pointer.dot = None;
    state.panels.scroll = 0;
    give_arrows_to_lone_view(state);
    refit(state);
    stepper::point_at_a_tie(state);
}

/// Reads the file again, with a setting that says how.
pub(super) fn read_again(state: &mut State, name: &str, text: &str) -> Option<Effect> {
    let mut given = Settings::default();
    let is_file = state.playlist.is_among_named();
    let set = (Setting::named(name)?.set)(&mut given, text)
        .and(is_file.then_some(()).ok_or("open a file first".into()));
    set.map_err(|cause| state.message = Some(printable(&format!("--{name}: {cause}")))).ok()?;
    state.playlist.read_with(&given);
    Some(start_loading(state, state.playlist.wanted))
}

/// Takes the outcome of [`Effect::Open`]: what was named, and the first inputs that it stands for.
pub(in crate::tui) fn opened(
    state: &mut State,
    outcome: Result<(Input, Vec<Input>), LoadError>,
) -> Option<Effect> {
    let (given, inputs) =
        outcome.map_err(|error| state.message = Some(printable(&error.to_string()))).ok()?;
    state.playlist.sources.has_folders |= given.is_collection();
    let sources = &mut state.playlist.sources.given;
    let is_listed = state.playlist.inputs.contains(&given) && !given.is_collection();
    sources.extend((!sources.contains(&given) && !is_listed).then_some(given));
    let index = state.playlist.add(&inputs)?;
    Some(start_loading(state, index))
}

pub(in crate::tui) fn start_loading(state: &mut State, index: usize) -> Effect {
    state.lesson.opens_at_last_step = false;
    // A check goes on to the user's next file. A comparison was of this one alone.
    let is_other = state.playlist.shown.is_some_and(|shown| shown != index);
    let is_users = index < state.playlist.named;
    state
        .playlist
        .request
        .take_if(|request| is_other && !(is_users && matches!(request.task, Task::Check(_))));
    state.playlist.player.take_if(|_| !is_users || state.playlist.request.is_some());
    if let Some(player) = state.playlist.player.as_mut().filter(|player| is_other && player.series.is_some())
    {
        *player = Player { is_paused: true, series: player.series.take(), ..Player::default() };
    }
    state.playlist.wanted = index;
    state.playlist.loading = Some(Loading { index, activity: "loading", share: 0.0 });
    Effect::Load(index)
}
