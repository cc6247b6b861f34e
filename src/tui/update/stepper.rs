//! Moving through the stepper: from stage to stage, plane to plane, and cell to cell.

use strum::VariantArray;

use super::display::{give_arrows_to_lone_view, refit};
use crate::inspect::clipper::{self, Clipping};
use crate::inspect::stages::Stages;
use crate::settings::{ClipPlane, Layout, PrimitiveId, Stage};
use crate::setup::Stepper;
use crate::setup::glide::GLIDE_TIME;
use crate::tui::action::StepperMove;
use crate::tui::loaded::Lod;
use crate::tui::state::{Mode, State};
use crate::viewing::{Mat4, cell_at};

pub(super) fn step(state: &mut State, step: StepperMove) {
    match step {
        StepperMove::Open => go_to(state, Some(state.setup.stage().unwrap_or(Stage::Object))),
        StepperMove::To(stage) => go_to(state, Some(stage)),
        StepperMove::Stage(steps) => next_stage(state, steps),
        StepperMove::Plane(_) | StepperMove::Primitive(_) | StepperMove::NextCut | StepperMove::Edge => {
            go_to(state, Some(Stage::Clip));
            step_clipper(state, step);
        }
        StepperMove::Cell(..) | StepperMove::Dot(_) => {
            go_to(state, Some(state.setup.stage().unwrap_or(Stage::Fragments).max(Stage::Fragments)));
            step_inspector(state, step);
        }
    }
}

/// Shows a stage, or with `None` leaves the stepper. The layout that it covers comes back then.
pub(super) fn go_to(state: &mut State, stage: Option<Stage>) {
    let before = state.setup.stepper;
    if state.setup.stage() == stage {
        return;
    }
    if before.is_none() && state.setup.layout != Layout::Camera {
        state.navigation.left = state.navigation.left.or(Some(state.setup.layout));
        state.setup.layout = Layout::Camera;
    }
    if state.pointer.measuring.take().is_some() {
        state.setup.aids.measure = None;
    }
    state.setup.stepper = stage.map(|stage| match before {
        Some(before) if before.stage.is_space() || stage.is_space() => {
            Stepper { stage, from: Some((before.stage, 0.0)), ..before }
        }
        Some(before) => Stepper { stage, ..before },
        None => Stepper::at(stage),
    });
    if let Mode::Cursor(_) | Mode::Edit { .. } = state.mode {
        state.mode = Mode::Steering;
    }
    state.panels.scroll = 0;
    give_arrows_to_lone_view(state);
    if before.is_some() != stage.is_some() {
        refit(state);
        state.pointer.cell = picked_cell(state);
    }
    let is_inspecting = |stage: Option<Stage>| stage.is_some_and(|stage| !stage.is_space());
    if !is_inspecting(before.map(|it| it.stage)) {
        point_at_a_tie(state);
    }
    if stage == Some(Stage::Clip) {
        step_clipper(state, StepperMove::Primitive(0));
    }
}

/// The cell that the last ray went through, in the picture as it is now.
fn picked_cell(state: &State) -> Option<[u16; 2]> {
    let area = state.areas().picture;
    Some(cell_at(state.view().ok()?.place(state.pointer.pick?.point.into())?, [area.width, area.height]))
}

/// Moves the inspector, if it is open, by a few cells, if that takes it to two depths that round to one
/// value.
pub(in crate::tui) fn point_at_a_tie(state: &mut State) {
    if state.setup.stage().is_none_or(Stage::is_space) || state.setup.appearance.depth_bits == 0 {
        return;
    }
    let [column, row] = state.inspected_cell();
    for right in [0, 1, -1, 2, -2, 0] {
        inspect(state, [column.saturating_add_signed(right), row]);
        if state.cell_report().is_some_and(|report| report.dots.iter().any(|dot| dot.has("tied"))) {
            return;
        }
    }
}

/// Skips the factors that a projection does not have, and stops at either end.
fn next_stage(state: &mut State, steps: isize) {
    let (Some(present), Ok(view)) = (state.setup.stage(), state.view()) else {
        return go_to(state, Some(Stage::Object));
    };
    let stages = Stages::new(view, Mat4::from_scale(1.0));
    let mut all = Stage::VARIANTS.iter().copied().filter(|&stage| stages.has(stage));
    let next =
        if steps > 0 { all.find(|&stage| stage > present) } else { all.rfind(|&stage| stage < present) };
    go_to(state, next.or(Some(present)));
}

pub(super) fn tick(state: &mut State, seconds: f64) {
    if let Some(stepper) = &mut state.setup.stepper {
        stepper.from = stepper
            .from
            .map(|(stage, share)| (stage, share + seconds / GLIDE_TIME))
            .filter(|&(_, share)| share < 1.0);
    }
}

fn step_clipper(state: &mut State, step: StepperMove) {
    let (Some(mut stepper), Ok(view)) = (state.setup.stepper, state.view()) else { return };
    let tracer = state.picture(Lod::Full).tracer(view);
    let mut primitive = clipper::chosen(&tracer, &state.setup);
    let mut message = None;
    match step {
        // After the last plane comes the result, and then the first again.
        StepperMove::Plane(steps) => {
            let count = Clipping::of(&tracer, primitive).map_or(0, |clipping| clipping.steps.len());
            let present = (stepper.plane as usize).min(count) as isize;
            let next = (present + steps).rem_euclid(count as isize + 1) as usize;
            stepper.plane = if next == count { ClipPlane::All } else { ClipPlane::VARIANTS[next] };
        }
        StepperMove::Primitive(steps) => {
            let count = state.scene().primitive_count().max(1) as isize;
            primitive.row = (primitive.row as isize + steps).rem_euclid(count) as usize;
        }
        StepperMove::NextCut => match clipper::next_cut(&tracer, primitive.row + 1) {
            Some(cut) => primitive = cut,
            None => {
                message =
                    Some("no plane cuts a triangle here; zoom in, or move the near plane out".to_owned())
            }
        },
        _ => {
            primitive = PrimitiveId {
                side: Some(primitive.side.map_or(0, |side| side + 1)).filter(|&side| side < 3),
                ..primitive
            }
        }
    }
    state.message = message;
    state.panels.scroll = 0;
    state.setup.stepper = Some(Stepper { primitive: Some(primitive), ..stepper });
}

fn step_inspector(state: &mut State, step: StepperMove) {
    state.panels.scroll = 0;
    if let StepperMove::Cell(right, down) = step {
        let [column, row] = state.inspected_cell();
        inspect(state, [column.saturating_add_signed(right), row.saturating_add_signed(down)]);
    } else if let (StepperMove::Dot(steps), Some(report)) = (step, state.cell_report()) {
        let present = state.pointer.dot.unwrap_or_else(|| report.likeliest_dot());
        state.pointer.dot = Some((present as isize + steps).rem_euclid(report.dots.len() as isize) as usize);
    }
}

/// Points the inspector at a cell of the picture.
pub(super) fn inspect(state: &mut State, cell: [u16; 2]) {
    state.pointer.cell = Some(cell);
    state.pointer.dot = None;
}
