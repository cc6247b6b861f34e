//! Making a pasted text the camera.

use super::camera::try_change;
use super::display::{show_layout, show_panel};
use super::placing;
use crate::load::text::printable;
use crate::matrices::{self, Kind, Paste, Reading, Slot};
use crate::settings::{Layout, Panel, Settings};
use crate::tui::Mode;
use crate::tui::state::State;

/// Takes the text's model matrix, its lens and its view. The same text again takes the next reading.
pub(super) fn paste(state: &mut State, text: &str) {
    let paste = match text.parse::<Paste>() {
        Ok(paste) => paste.in_order(state.matrix_layout.order()),
        Err(cause) => {
            state.message = Some(printable(&format!("no matrix was pasted: {cause}")));
            return;
        }
    };
    let all = Vec::from_iter(paste.matrices.iter().map(matrices::readings));
    let parts = camera_parts(&paste, &all);
    // A model-view matrix has the model matrix in it already.
    let has_model = |&part: &usize| paste.matrices[part].is_named(&["mvp", "model"]);
    let model = if parts.iter().any(has_model) { None } else { paste.find(Slot::Model) };
    let chosen = choose_readings(state, &paste, &all, &parts);
    let readings = Vec::from_iter(parts.iter().map(|&part| &all[part][chosen[part]]));
    state.mode = Mode::Steering;
    if state.setup.layout != Layout::Pair && state.navigation.observer.is_some() {
        show_layout(state, Layout::Camera);
    }
    state.setup.framing.automatic &= readings.is_empty() && model.is_none();
    show_panel(state, Panel::Explain);
    let taken = model
        .map(|_| "model matrix".to_owned())
        .into_iter()
        .chain(readings.iter().map(|it| it.kind.to_string()));
    let taken = Vec::from_iter(taken).join(", ");
    state.message = Some(match parts.last().map(|&part| (chosen[part] + 1, all[part].len())) {
        _ if taken.is_empty() => "that is no camera, so the view is as it was".into(),
        Some((number, count @ 2..)) => {
            format!("reading {number} of {count}, {taken}; paste it again for the next")
        }
        _ => format!("now in use: {taken}"),
    });
    let model_matrix = model.map(|model| paste.matrices[model].clone());
    state.panels.pasted = Some((paste, chosen));
    if model_matrix.is_some()
        && let Err(cause) = placing::adopt(state, &Settings { model_matrix, ..Settings::default() })
    {
        state.message = Some(printable(&cause));
    }
    let (before, centre) = (state.setup.rig, state.scene().bounds.centre());
    try_change(state, |state| {
        if let Err(error) =
            readings.iter().try_for_each(|it| matrices::adopt(&mut state.setup.rig, it, centre))
        {
            state.setup.rig = before;
            state.message = Some(error.to_string());
        }
    });
}

/// The matrices that make up a camera: a lens and then a view, or the main one alone.
fn camera_parts(paste: &Paste, all: &[Vec<Reading>]) -> Vec<usize> {
    let is_usable = |&index: &usize| all[index][0].kind.is_camera() && Some(index) != paste.find(Slot::Model);
    let lens = paste.find(Slot::Projection).filter(|&lens| !all[lens][0].is_product()).filter(is_usable);
    let view =
        paste.find(Slot::View).filter(|&view| matches!(all[view][0].kind, Kind::View | Kind::CameraToWorld));
    match lens.zip(view) {
        Some((lens, view)) if lens != view => vec![lens, view],
        _ => Vec::from_iter(Some(paste.main).filter(is_usable)),
    }
}

/// A reading for each matrix. A view must have the axes of the projection that it comes with.
fn choose_readings(state: &State, paste: &Paste, all: &[Vec<Reading>], parts: &[usize]) -> Vec<usize> {
    let mut chosen = vec![0; all.len()];
    let Some((&last, lens)) = parts.split_last() else { return chosen };
    let axes = lens.first().and_then(|&lens| all[lens][0].convention).map(|it| it.to_opengl());
    let fits =
        |&index: &usize| axes.is_none() || all[last][index].convention.map(|it| it.to_opengl()) == axes;
    let again = state.panels.pasted.as_ref().filter(|(before, _)| before == paste);
    let (start, count) = (again.map_or(0, |(_, before)| before[last] + 1), all[last].len());
    chosen[last] = (start..start + count).map(|index| index % count).find(fits).unwrap_or(0);
    chosen
}
