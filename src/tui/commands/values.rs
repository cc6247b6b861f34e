//! The present value of each setting and switch, as the palette shows it.

use crate::figures::list;
use crate::inspect::measure::Measurement;
use crate::settings::{Distance, Edges, Kind, OrNone, Setting, Settings, StepNumber, ValueRange};
use crate::tui::state::State;
use crate::viewing::preset::classify;

/// The settings of the view, with those too that saving leaves out because they are the default.
pub(in crate::tui) fn in_force(state: &State) -> Settings {
    let (setup, scene, screen) = (&state.setup, state.scene(), state.screen);
    let (appearance, aids, convention) = (setup.appearance, setup.aids, setup.rig.convention);
    let volume = state.view().ok().map(|view| view.volume);
    let saved = setup.settings(scene);
    let [world, eye, ndc] = setup.outside.observers.map(|observer| Some(observer.into()));
    Settings {
        step: scene.lesson.index.map(|index| OrNone(Some(StepNumber(index)))),
        value: setup.variable_value(scene),
        fit: Some(setup.framing.fit),
        matrix_layout: Some(state.matrix_layout),
        cull: Some(appearance.cull),
        front_face: Some(appearance.front_face),
        depth_test: Some(appearance.tests_depth),
        stage: Some(OrNone(setup.stage())),
        clip_plane: setup.stepper.map(|stepper| stepper.plane),
        near: volume.map(|volume| Distance(Some(volume.near))),
        far: volume.map(|volume| Distance(Some(volume.far))),
        view_plane: volume.map(|volume| Distance(Some(volume.view_plane))),
        shift: Some(setup.rig.lens.shift),
        section: Some(OrNone(setup.section)),
        handedness: Some(convention.handedness),
        depth_range: Some(convention.depth_range),
        depth_bits: Some(appearance.depth_bits),
        edges: Some(appearance.edges),
        seams: appearance.seams.or(Some(appearance.edges != Edges::All)),
        materials: Some(appearance.materials),
        interpolation: Some(appearance.interpolation),
        glyphs: Some(appearance.glyphs),
        colormap: Some(setup.color_by.colormap),
        range: setup.color_by.colors.as_ref().map(|colors| ValueRange(Some(colors.scale.range))),
        legend: Some(setup.color_by.has_legend),
        color: Some(state.screen_flags.color.unwrap_or_default()),
        palette: Some(screen.colors),
        background: Some(screen.background),
        size: state.screen_flags.size,
        cell_aspect: Some(screen.cell_aspect),
        axes: Some(aids.axes),
        grid: Some(aids.grid),
        cameras: aids.cameras.or(Some(state.has_photographs())),
        bounds: Some(aids.bounds),
        guides: Some(aids.guides),
        projectors: Some(aids.projectors),
        pinhole: Some(aids.pinhole),
        layout: Some(setup.layout),
        inset: Some(aids.inset),
        world_observer: world,
        eye_observer: eye,
        ndc_observer: ndc,
        morph: Some(setup.outside.morph),
        select: scene.vertex(state.selected()).map(|vertex| scene.label(vertex)),
        panel: Some(setup.panel),
        ..saved
    }
}

/// A setting's value among those [in force](in_force), with its numbers rounded to a count of `digits`.
pub(in crate::tui) fn of_setting(
    state: &State,
    in_force: &Settings,
    setting: &Setting,
    digits: usize,
) -> String {
    let text = (setting.get)(in_force).join(", ");
    let numbers: Result<Vec<f64>, _> = text.split(',').map(str::parse::<f64>).collect();
    match (setting.name, numbers) {
        ("projection", _) => projection(state).unwrap_or(text),
        _ if setting.is_switch() && !text.is_empty() => on_or_off(text == "true"),
        (_, Ok(numbers)) if setting.kind == Kind::Plain => list(&numbers, digits).replace(' ', ""),
        _ => text,
    }
}

/// The name of the projection that was last chosen, if the camera still is that.
fn projection(state: &State) -> Option<String> {
    let name = state.navigation.preset.0.to_string();
    classify(&state.view().ok()?, state.setup.rig.compass()).contains(&name).then_some(name)
}

fn on_or_off(is_on: bool) -> String {
    if is_on { "on" } else { "off" }.to_owned()
}

pub(super) fn spin(state: &State) -> String {
    on_or_off(state.navigation.spinning)
}

pub(super) fn parallel(state: &State) -> String {
    on_or_off(state.setup.rig.lens.parallel)
}

pub(super) fn shading(state: &State) -> String {
    on_or_off(state.setup.appearance.style.shows_surfaces())
}

pub(super) fn pixels(state: &State) -> String {
    on_or_off(state.is_in_pixels())
}

pub(super) fn panels(state: &State) -> String {
    on_or_off(!state.areas().panel.is_empty())
}

pub(super) fn caption(state: &State) -> String {
    on_or_off(state.panels.caption)
}

pub(super) fn mouse(state: &State) -> String {
    if state.pointer.released { "free" } else { "steers" }.to_owned()
}

pub(super) fn size(state: &State) -> String {
    state.loaded.info().map(|info| info.size(3).replace(' ', "")).unwrap_or_default()
}

pub(super) fn measure(state: &State) -> String {
    state.setup.aids.measure.map(|ends| Measurement::new(state.scene(), ends).distance).unwrap_or_default()
}

pub(super) fn position(state: &State) -> String {
    state.selected_transform().map(|(_, it)| list(&it.trs.position, 3).replace(' ', "")).unwrap_or_default()
}

pub(super) fn rotation(state: &State) -> String {
    state.selected_transform().map(|(_, it)| list(&it.trs.rotation, 3).replace(' ', "")).unwrap_or_default()
}

pub(super) fn scale(state: &State) -> String {
    state.selected_transform().map(|(_, it)| list(&it.trs.scale, 3).replace(' ', "")).unwrap_or_default()
}

pub(super) fn next_file(state: &State) -> String {
    neighbour(state, 1)
}

pub(super) fn previous_file(state: &State) -> String {
    neighbour(state, -1)
}

pub(super) fn next_input(state: &State) -> String {
    input(state, 1)
}

fn neighbour(state: &State, steps: isize) -> String {
    state
        .scene()
        .lesson
        .neighbour(steps)
        .map_or_else(|| input(state, steps), |index| format!("step {}", index + 1))
}

fn input(state: &State, steps: isize) -> String {
    state.playlist.neighbour(steps).map(|index| state.playlist.inputs[index].name()).unwrap_or_default()
}
