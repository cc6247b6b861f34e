//! Selecting a vertex or a part, with the keys or by picking, and measuring between two vertices.

use super::camera::{fit_to, try_change};
use super::display::{refit, show_layout, show_panel, visit_layout};
use crate::figures::list;
use crate::inspect::cell::DotReport;
use crate::inspect::measure::Measurement;
use crate::inspect::pick::{Pick, Snap, pick};
use crate::inspect::trace::Tracer;
use crate::inspect::values::Place;
use crate::mesh::Bounds;
use crate::picture::{Subject, inspect_cell};
use crate::scene::Filter;
use crate::settings::{Layout, Panel};
use crate::tui::action::Choice;
use crate::tui::keymap::key;
use crate::tui::loaded::Lod;
use crate::tui::state::{Measuring, Mode, State};
use crate::tui::{Loaded, panels};
use crate::viewing::Vec3;

pub(super) fn select_vertex(state: &mut State, row: usize) {
    state.setup.selection.vertex = state.scene().vertex_count().checked_sub(1).map(|last| row.min(last));
    update_dimension_line(state);
}

/// A table scrolls by moving its selection.
pub(super) fn scroll_panel(state: &mut State, lines: isize) {
    let panel = if state.setup.stepper.is_some() { Panel::None } else { state.setup.panel };
    if matches!(panel, Panel::Clip | Panel::Plane) {
        select_vertex(state, state.selected().saturating_add_signed(lines));
    } else if panel == Panel::Parts {
        let last = state.scene().parts.list.len().saturating_sub(1);
        let part = state.setup.selection.part.map_or(0, |part| part.saturating_add_signed(lines).min(last));
        highlight(state, part);
    } else {
        state.panels.scroll = state.panels.scroll.saturating_add_signed(lines).min(panels::overflow(state));
    }
}

pub(super) fn choose_part(state: &mut State, choice: Choice) {
    let (scene, mut filter) = (state.scene(), state.scene().filter.clone());
    let label = || {
        let place = Place::of(scene, state.pointer.pick?)?;
        place.label(scene, state.setup.color_by.colors.as_deref()?)
    };
    match (choice, state.setup.selection.part) {
        (Choice::Hide | Choice::Alone, None) if let Some(label) = label() => {
            let is_alone = choice == Choice::Alone;
            let outcome = if is_alone { "alone" } else { "is hidden" };
            let message = format!("{} {outcome}; {} shows all again", label.name, key("only"));
            if is_alone {
                filter.labels.only = vec![label]
            } else {
                filter.labels.hide.push(label)
            }
            state.setup.framing.automatic = false;
            apply_filter(state, filter);
            state.message = Some(message);
        }
        (Choice::Step(steps), part) => {
            let count = scene.parts.list.len().max(1) as isize;
            let from = part.map_or(-steps.signum().max(0), |part| part as isize);
            if state.setup.panel != Panel::None && state.setup.panel != Panel::Parts {
                show_panel(state, Panel::Parts);
            }
            highlight(state, (from + steps).rem_euclid(count) as usize);
        }
        (Choice::Hide, Some(part)) => {
            let shown = filter.shown(&scene.parts)[scene.parts.subtree(part)].contains(&true);
            if shown {
                filter.hide(part)
            } else {
                filter.show(&scene.parts, part)
            }
            // What is left stays where it is on screen.
            state.setup.framing.automatic = false;
            apply_filter(state, filter);
            highlight(state, part);
        }
        (Choice::Alone, Some(part)) if filter != Filter::alone(part) => {
            apply_filter(state, Filter::alone(part));
            frame_bounds(state, None);
            let name = &state.scene().parts.list[part].name;
            state.message = Some(format!("{name} alone; {} shows all again", key("only")));
        }
        (Choice::Alone, _) if filter != Filter::default() => {
            apply_filter(state, Filter::default());
            frame_bounds(state, None);
        }
        (Choice::Frame, Some(part)) => frame_bounds(state, Some(scene.parts.stats()[part].bounds)),
        _ => {
            let [previous, next] = ["previous-part", "next-part"].map(key);
            state.message = Some(format!("first choose a part, with a click or with {previous} and {next}"));
        }
    }
}

/// Shows the parts with a name or a glob again or, if the name is empty, all that the file shows.
pub(super) fn unhide(state: &mut State, name: &str) {
    let scene = state.scene();
    let mut filter = if name.is_empty() { Filter::default() } else { scene.filter.clone() };
    if let Some(label) = scene.parts.label(name, state.setup.color_by.name()) {
        filter.labels.hide.retain(|hidden| *hidden != label);
        filter.labels.only.extend((!filter.labels.only.is_empty()).then_some(label));
        return apply_filter(state, filter);
    }
    match scene.parts.named(&Vec::from_iter((!name.is_empty()).then(|| name.to_owned()))) {
        Ok(parts) => {
            parts.into_iter().for_each(|part| filter.show(&scene.parts, part));
            apply_filter(state, filter);
            refit(state);
        }
        Err(cause) => state.message = Some(cause),
    }
}

/// Highlights a part, and says what can be done with it.
pub(super) fn highlight(state: &mut State, part: usize) {
    let (parts, filter) = (&state.scene().parts, &state.scene().filter);
    let Some(chosen) = parts.list.get(part) else { return };
    let shown = filter.shown(parts)[parts.subtree(part)].contains(&true);
    let [hide, only, frame, cancel] = ["hide", "only", "frame-part", "cancel"].map(key);
    state.message = Some(if shown {
        format!("{:.30}: {hide} hides, {only} shows alone, {frame} frames, {cancel} lets go", chosen.name)
    } else {
        format!("{:.30} is hidden: {hide} shows it, {only} alone", chosen.name)
    });
    state.setup.selection.part = Some(part);
}

/// Shows other parts. The selected vertex stays selected, if it is still there.
pub(super) fn apply_filter(state: &mut State, filter: Filter) {
    let Some(scene) = state.scene().filtered(filter) else { return };
    let selected = state.setup.selection.vertex.and_then(|row| state.scene().vertex(row));
    state.setup.selection.vertex = selected.and_then(|vertex| scene.counterpart(state.scene(), vertex));
    state.loaded = Loaded::new(scene);
    state.pointer.pick = None;
}

/// Frames some bounds or, with `None`, all that is shown.
pub(super) fn frame_bounds(state: &mut State, bounds: Option<Bounds>) {
    if bounds != Some(Bounds::EMPTY)
        && let Ok(view) = state.view()
    {
        try_change(state, |state| fit_to(state, &view, bounds));
    }
}

/// Begins to measure or, if there is a line or a part of one, takes that away.
pub(super) fn toggle_measuring(state: &mut State) {
    state.mode = Mode::Steering;
    if state.pointer.measuring.take().is_some() | state.setup.aids.measure.take().is_some() {
        return;
    }
    if state.setup.stepper.is_some()
        || !state.areas().panes.iter().any(|pane| pane.subject == Subject::Camera)
    {
        show_layout(state, Layout::Camera);
    }
    state.pointer.measuring = Some(Measuring::First);
    aim_at_centre(state);
}

pub(super) fn take_measure_end(state: &mut State) {
    let Some(point) = selected_point(state) else { return };
    let first = state.pointer.measuring == Some(Measuring::First);
    state.pointer.measuring = first.then_some(Measuring::Second(point));
    update_dimension_line(state);
    if !first {
        let measured = state.setup.aids.measure.map(|ends| Measurement::new(state.scene(), ends));
        state.mode = Mode::Steering;
        state.message =
            measured.map(|measurement| format!("{measurement}; {} takes it away", key("measure")));
    }
}

/// While the second end is being chosen, the line follows the selection.
pub(super) fn update_dimension_line(state: &mut State) {
    if let Some(Measuring::Second(first)) = state.pointer.measuring {
        state.setup.aids.measure = selected_point(state).map(|second| [first, second]);
    }
}

fn selected_point(state: &State) -> Option<Vec3> {
    state.scene().vertex(state.selected()).map(|vertex| state.scene().position(vertex))
}

/// Chooses what is on a line of a table, which is `rows` lines high.
pub(super) fn choose_line(state: &mut State, line: usize, rows: usize) {
    match state.setup.panel {
        _ if state.setup.stepper.is_some() => {}
        Panel::Clip | Panel::Plane if !state.is_large_model() => {
            select_vertex(state, panels::first_row(state.selected(), rows) + line)
        }
        Panel::Parts => {
            highlight(state, panels::first_row(state.setup.selection.part.unwrap_or(0), rows) + line)
        }
        _ => {}
    }
}

/// Takes a click on a cell of the camera's view.
pub(super) fn click(state: &mut State, cell: [u16; 2]) {
    let is_at_vertex = pick_at(state, cell);
    if state.is_choosing_an_end() {
        state.mode = Mode::Steering;
        take_measure_end(state);
    } else if state.setup.color_by.colors.is_some() && values_at_pick(state).is_some() {
        // A highlight would hide the field's colours.
        state.setup.selection.part = None;
        return;
    } else if state.has_parts() {
        state.setup.selection.part = state.pointer.pick.and_then(|pick| pick.part);
        // In a lesson the message stays about the ray, and not about the part.
        let is_about_parts = state.scene().source.is_model() || state.setup.panel == Panel::Parts;
        if is_about_parts && let Some(part) = state.setup.selection.part {
            highlight(state, part);
        }
    }
    if is_at_vertex
        && state.setup.aids.measure.is_none()
        && let Some(rim) = state.selected_rim()
    {
        let part = state
            .setup
            .selection
            .part
            .map(|part| format!(", in {:.30}", state.scene().parts.list[part].name));
        state.message = Some(format!("round rim: {rim}{}", part.unwrap_or_default()));
    }
}

pub(super) fn toggle_cursor(state: &mut State) {
    if let Mode::Cursor(_) = std::mem::replace(&mut state.mode, Mode::Steering) {
        return;
    }
    // The cursor needs the camera's view to move in, and the ray needs an outside view to show in.
    if state.setup.layout != Layout::Four && state.pointer.measuring.is_none() {
        visit_layout(state, Layout::Pair);
    }
    aim_at_centre(state);
}

fn aim_at_centre(state: &mut State) {
    let area = state.picture_target().camera_area(state.setup.layout);
    move_cursor(state, [area.width / 2, area.height / 2]);
}

/// Moves the cursor to a cell of the camera's view, or as near as there is one.
pub(super) fn move_cursor(state: &mut State, [column, row]: [u16; 2]) {
    let area = state.picture_target().camera_area(state.setup.layout);
    let cell = [column.min(area.width.saturating_sub(1)), row.min(area.height.saturating_sub(1))];
    state.mode = Mode::Cursor(cell);
    pick_at(state, cell);
}

/// The part that is drawn at a cell, where a coarse or absent depth test lets it win over the one that the
/// ray hits.
fn other_winner(state: &State, cell: [u16; 2]) -> Option<String> {
    let appearance = state.setup.appearance;
    if appearance.depth_bits == 0 && appearance.tests_depth {
        return None;
    }
    let hit = &state.scene().parts.list[state.pointer.pick?.part?].name;
    let report = inspect_cell(&state.picture(Lod::Full), &state.picture_target(), cell)?;
    let faces = |dot: DotReport| Vec::from_iter(dot.fragments.into_iter().filter(|it| it.kind == "face"));
    report.dots.into_iter().map(faces).find_map(|faces| {
        let loser = faces.iter().find(|it| it.name == *hit && !it.won)?;
        faces
            .iter()
            .find(|it| it.won && it.name != *hit && (it.stored == loser.stored || !appearance.tests_depth))
            .map(|it| it.name.clone())
    })
}

/// Returns whether there is a vertex close by.
fn pick_at(state: &mut State, cell: [u16; 2]) -> bool {
    let Ok(view) = state.view() else { return false };
    let area = state.picture_target().camera_area(state.setup.layout);
    if !state.loaded.is_prepared() {
        state.message = Some("rays can be cast in a moment, when the model has been measured".into());
        return false;
    }
    // Someone who measures means a corner that they can see.
    let wants_visible = state.pointer.measuring.is_some() && state.setup.appearance.style.hides_vertices();
    let tolerance = if wants_visible { 1.0 } else { 0.02 };
    let tracer = Tracer::new(&state.loaded.scene, &state.setup, view);
    state.pointer.pick = pick(&tracer, cell, [area.width, area.height], Snap::Vertex { tolerance });
    let Some(pick) = state.pointer.pick else { return false };
    state.setup.selection.vertex = pick.row.or(state.setup.selection.vertex);
    if state.pointer.measuring.is_some() {
        state.pointer.pick = None;
        update_dimension_line(state);
    } else {
        describe_pick(state, cell, pick);
    }
    pick.is_at_vertex
}

/// The values of the fields where the ray hits, if there are any.
fn values_at_pick(state: &State) -> Option<String> {
    let (pick, shown) = (state.pointer.pick?, state.setup.color_by.colors.as_deref());
    let place = Place::of(state.scene(), pick)?;
    let keys = match shown.and_then(|shown| place.label(state.scene(), shown)) {
        Some(_) => format!("; {} hides the label, {} shows it alone", key("hide"), key("only")),
        None => String::new(),
    };
    Some(format!("{} at ({}){keys}", place.describe(shown), list(&pick.point[..], 4)))
}

fn describe_pick(state: &mut State, cell: [u16; 2], pick: Pick) {
    if let Some(values) = values_at_pick(state) {
        state.message = Some(values);
        return;
    }
    let scene = &state.loaded.scene;
    let point: [f64; 3] = pick.point.into();
    if let Some(winner) = other_winner(state, cell) {
        let hit = pick.part.map_or("", |part| &scene.parts.list[part].name);
        state.message = Some(format!(
            "the ray hits {hit}, but {winner} wins the depth test; {} shows why",
            key("inspect")
        ));
        return;
    }
    let outcome = pick.object.map_or("hits nothing".to_owned(), |object| {
        format!("hits {} at ({})", scene.objects[object].name, list(&point, 3))
    });
    let nearest = pick.row.and_then(|row| scene.vertex(row));
    let nearest = nearest.map_or(String::new(), |vertex| format!(", nearest {}", scene.label(vertex)));
    let is_unseen = state.setup.layout == Layout::Camera;
    let hint = if is_unseen { format!("; {} shows it", key("layout pair")) } else { String::new() };
    state.message = Some(format!("the ray {outcome}{nearest}{hint}"));
}
