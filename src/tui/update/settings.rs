//! Giving a setting a value while the viewer runs, as its flag would have.

use super::camera::{fit_to, set_variable, try_change};
use super::display::{refit, show_layout, show_panel, visit_layout};
use super::selection::{apply_filter, frame_bounds, highlight};
use super::{analysis, lesson, placing, stepper};
use crate::load::text::printable;
use crate::scene::{Filter, field_colors};
use crate::settings::{ColorDepth, ColorWhen, Layout, OrNone, Panel, Setting, Settings};
use crate::setup::SetupError;
use crate::setup::change::changed;
use crate::tui::commands::values;
use crate::tui::state::State;
use crate::viewing::Camera;

/// A bad value changes nothing, and gets the message that the flag would give.
pub(super) fn set(state: &mut State, name: &str, text: &str) {
    let Some(setting) = Setting::named(name) else { return };
    let text = match text {
        "on" if setting.is_switch() => "true",
        "off" if setting.is_switch() => "false",
        _ => text,
    };
    let mut given = Settings { matrix_layout: Some(state.matrix_layout), ..Settings::default() };
    let outcome = match (setting.set)(&mut given, text) {
        Ok(()) => {
            state.matrix_layout = given.matrix_layout.unwrap_or_default();
            adopt(state, &given.over(&Settings::default()))
        }
        .map_err(|error| error.to_string()),
        Err(cause) => Err(format!("--{name}: {cause}")),
    };
    if let Err(cause) = outcome {
        state.message = Some(printable(&cause));
    }
}

pub(super) fn flip(state: &mut State, name: &str) {
    let is_on =
        Setting::named(name).is_some_and(|setting| (setting.get)(&values::in_force(state)) == ["true"]);
    set(state, name, if is_on { "false" } else { "true" });
}

/// Colours by the field at an offset from the current one. After the last comes none.
pub(super) fn step_field(state: &mut State, steps: isize) {
    let mut names = field_colors::names(&state.scene().parts.objects);
    names.push("none");
    let shown = state.setup.color_by.name().unwrap_or("none");
    let place = names.iter().position(|&name| name == shown).unwrap_or(names.len() - 1) as isize;
    let next = names[(place + steps).rem_euclid(names.len() as isize) as usize].to_owned();
    set(state, "color-by", &next);
    state.message.get_or_insert(format!("color-by: {next}"));
}

fn adopt(state: &mut State, given: &Settings) -> Result<(), SetupError> {
    if let Some(OrNone(step)) = given.step {
        return lesson::go_to(state, step.map(|step| step.0));
    }
    if let Some(value) = given.value {
        return Ok(set_variable(state, value)?);
    }
    if given.hide.is_some() || given.only.is_some() {
        return choose_parts(state, given);
    }
    if given.model_matrix.is_some() || given.place.is_some() {
        return Ok(placing::adopt(state, given)?);
    }
    let aspect = state.picture_target().camera_viewport(state.setup.layout).aspect;
    let setup = changed(&state.setup, state.scene(), given, aspect)?;
    if let Some(OrNone(stage)) = given.implied_stage() {
        stepper::go_to(state, stage);
        if let (Some(stepper), Some(wanted)) = (&mut state.setup.stepper, setup.stepper) {
            stepper.primitive = wanted.primitive.or(stepper.primitive);
            stepper.plane = wanted.plane;
        }
        return Ok(());
    }
    let panel = state.setup.panel;
    let camera = state.setup.rig.camera;
    try_change(state, |state| state.setup = setup);
    if state.message.is_some() {
        return Ok(());
    }
    if let Some(wanted) = given.panel {
        state.setup.panel = panel;
        show_panel(state, wanted);
    }
    note_camera(state, given, camera);
    note_screen(state, given);
    bring_into_view(state, given);
    refit(state);
    Ok(())
}

/// `hide` adds to the parts that are hidden, and `only` starts afresh.
fn choose_parts(state: &mut State, given: &Settings) -> Result<(), SetupError> {
    let scene = state.scene();
    let color_by = state.setup.color_by.name().map(|name| OrNone(Some(name.to_owned())));
    let present = Settings { color_by, ..scene.filter.settings(&scene.parts, &Settings::default()) };
    let filter = Filter::new(&scene.parts, &given.over(&present))?;
    // What is left after hiding stays where it is on screen.
    state.setup.framing.automatic &= given.only.is_some();
    apply_filter(state, filter);
    if given.only.is_some() {
        frame_bounds(state, None);
    }
    Ok(())
}

/// `before` is the camera that the settings have changed.
fn note_camera(state: &mut State, given: &Settings, before: Camera) {
    state.navigation.choices.has_chosen_up_axis |= given.up_axis.is_some() || given.up.is_some();
    if let Some(preset) = given.projection {
        let (last, free) = state.navigation.preset;
        state.navigation.preset = (preset, if last.bearing().is_none() { before } else { free });
    }
    if let (Some(_), Ok(view)) = (given.fit, state.view()) {
        try_change(state, |state| fit_to(state, &view, None));
    }
}

/// The event loop works out the screen again when its flags change.
fn note_screen(state: &mut State, given: &Settings) {
    let refuses_color =
        |flags: &Settings| flags.color == Some(ColorWhen::Never) || flags.palette == Some(ColorDepth::None);
    let flags = given.of_screen().over(&state.screen_flags);
    if given.glyphs.is_some() || refuses_color(given) {
        state.pixels.choice = Some(false);
    } else if refuses_color(&state.screen_flags) && !refuses_color(&flags) {
        state.pixels.choice = None;
    }
    state.screen_flags = flags;
}

/// Opens the layout or the panel in which a setting shows.
fn bring_into_view(state: &mut State, given: &Settings) {
    let is_camera_alone = state.setup.layout == Layout::Camera && state.setup.stepper.is_none();
    if let Some(layout) = given.layout {
        show_layout(state, layout);
    } else if given.projectors == Some(true) && is_camera_alone {
        visit_layout(state, Layout::Pair);
    } else if given.inset == Some(true) && !is_camera_alone {
        show_layout(state, Layout::Camera);
    } else if given.guides == Some(true) && state.setup.panel != Panel::None {
        show_panel(state, Panel::Vanishing);
    } else if let Some(OrNone(Some(finding))) = given.finding {
        analysis::visit(state, finding.0);
    } else if let (Some(_), Some(part)) = (&given.part, state.setup.selection.part) {
        highlight(state, part);
    }
}
