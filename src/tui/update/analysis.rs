//! Asking for a check or a comparison, and visiting what it has found.
//!
//! An analysis is a kind of load. So it shows its progress, can be cancelled, and is done again when the file
//! changes.

use super::camera::try_change;
use super::display::show_panel;
use super::opening::start_loading;
use super::placing;
use super::selection::apply_filter;
use crate::analysis::diff;
use crate::analysis::request::{Request, Task, overhang};
use crate::scene::Filter;
use crate::settings::{OrNone, Panel, Settings};
use crate::setup::change::changed;
use crate::setup::frame_finding;
use crate::setup::glide::Keyframe;
use crate::tui::action::{Analysis, Effect};
use crate::tui::keymap::key;
use crate::tui::state::State;

pub(super) fn act(state: &mut State, action: Analysis) -> Option<Effect> {
    let task = state.playlist.request.as_ref().map(|request| &request.task);
    let outcome = match action {
        Analysis::Check => {
            return ask(state, (!matches!(task, Some(Task::Check(_)))).then_some(Task::Check(None)));
        }
        Analysis::LastSave => return ask(state, (task != Some(&Task::LastSave)).then_some(Task::LastSave)),
        Analysis::Overhang(text) => match overhang(&text) {
            Ok(degrees) => return ask(state, Some(Task::Check(Some(degrees)))),
            Err(cause) => Err(format!("overhang: {cause}")),
        },
        Analysis::Step(steps) => step(state, steps),
        Analysis::Flick | Analysis::Both | Analysis::Distance => change_comparison(state, &action),
    };
    state.message = outcome.err().or(state.message.take());
    None
}

/// Whether there is an analysis that the user can leave for the plain model. Two files that are compared have
/// none.
pub(super) fn can_leave(state: &State) -> bool {
    state.playlist.request.as_ref().is_some_and(|request| !matches!(request.task, Task::Diff(..)))
}

/// Loads the input on screen again, for a task or for none.
pub(super) fn ask(state: &mut State, task: Option<Task>) -> Option<Effect> {
    let (index, scene) = (state.playlist.shown?, state.scene());
    let refusal = match task {
        _ if state.playlist.request.is_some() && !can_leave(state) => {
            Some("this is a comparison of two files")
        }
        Some(Task::Check(_)) if scene.triangle_count == 0 => Some("there are no faces to check"),
        Some(Task::LastSave) if scene.source.files.is_empty() => {
            Some("this is no file, so it is never saved")
        }
        _ => None,
    };
    if let Some(refusal) = refusal {
        state.message = Some(refusal.to_owned());
        return None;
    }
    // The parts of a comparison are not the model's, so what was chosen before it still holds.
    let arrangement = match &state.playlist.request {
        Some(request) if scene.versions().is_some() => request.arrangement.clone(),
        _ => {
            let Settings { hide, only, model_matrix, place, matrix_layout, step, up_axis, .. } =
                state.setup.settings(scene);
            Settings { hide, only, model_matrix, place, matrix_layout, step, up_axis, ..Settings::default() }
        }
    };
    state.playlist.arrangement = Some(arrangement.clone());
    state.playlist.request = task.map(|task| Request { task, arrangement });
    Some(start_loading(state, index))
}

fn step(state: &mut State, steps: isize) -> Result<(), String> {
    let count = state.scene().finding_list().len() as isize;
    match (&state.scene().findings, count) {
        (None, _) => Err(format!("nothing has been looked for; {} finds defects", key("check"))),
        (Some(findings), 0) => Err(findings.verdict.clone()),
        _ => {
            let from = state.setup.selection.finding.map_or(-steps.signum().max(0), |index| index as isize);
            visit(state, (from + steps).rem_euclid(count) as usize);
            Ok(())
        }
    }
}

/// Selects a finding, and flies to it.
pub(super) fn visit(state: &mut State, index: usize) {
    let Some(finding) = state.scene().finding_list().get(index) else { return };
    let message = format!(
        "{} {} at {}: {}; {} shows all",
        index + 1,
        finding.kind,
        finding.place(),
        finding.detail,
        key("fit")
    );
    if ![Panel::None, Panel::Findings].contains(&state.setup.panel) {
        show_panel(state, Panel::Findings);
    }
    let from = Keyframe { step: None, ..Keyframe::new(state.scene(), &state.setup) };
    let aspect = state.picture_target().camera_viewport(state.setup.layout).aspect;
    try_change(state, |state| {
        frame_finding(&mut state.setup.rig, &state.loaded.scene, index, aspect);
        state.setup.framing.automatic = false;
    });
    state.setup.selection.finding = Some(index);
    placing::start_glide(state, from);
    state.message = Some(message);
}

/// The camera stays where it is, so that only the change is seen to move.
fn change_comparison(state: &mut State, action: &Analysis) -> Result<(), String> {
    let [a, b] = state
        .scene()
        .versions()
        .ok_or_else(|| format!("nothing is being compared; try {}", key("changes")))?;
    let filter = match action {
        Analysis::Flick if state.scene().filter == Filter::alone(a) => Filter::alone(b),
        Analysis::Flick => Filter::alone(a),
        _ => Filter::default(),
    };
    let is_colored = state.setup.color_by.colors.is_some() && state.scene().filter == filter;
    state.setup.framing.automatic = false;
    apply_filter(state, filter);
    if *action == Analysis::Distance {
        let given = Settings {
            color_by: Some(OrNone((!is_colored).then(|| diff::FIELD.to_owned()))),
            ..Settings::default()
        };
        state.setup = changed(&state.setup, state.scene(), &given, 1.0).map_err(|error| error.to_string())?;
    }
    Ok(())
}
