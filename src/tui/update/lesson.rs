//! Moving through a lesson: from step to step, answering its questions, and gliding from one view to the
//! next.

use super::opening::{self, start_loading};
use super::placing;
use crate::formula::Matrix;
use crate::lesson::{VariableKind, is_right};
use crate::load::text::printable;
use crate::settings::{OrNone, Settings, StepNumber};
use crate::setup::SetupError;
use crate::setup::glide::Keyframe;
use crate::tui::action::Effect;
use crate::tui::caption::Attempt;
use crate::tui::keymap::key;
use crate::tui::state::{Mode, State};

/// Goes to the next step or the previous, and from either end of them to another input.
pub(super) fn advance(state: &mut State, steps: isize) -> Option<Effect> {
    let is_settled = state.playlist.shown == Some(state.playlist.wanted);
    match state.scene().lesson.neighbour(steps) {
        Some(index) if is_settled => {
            state.message = go_to(state, Some(index)).err().map(|error| printable(&error.to_string()));
            None
        }
        _ => {
            let effect = skip(state, steps);
            state.lesson.opens_at_last_step = steps < 0 && effect.is_some();
            effect
        }
    }
}

/// Loads the input at an offset from the current one.
pub(super) fn skip(state: &mut State, steps: isize) -> Option<Effect> {
    let index = state.playlist.neighbour(steps);
    let [open, files] = ["open", "files"].map(key);
    state.message = match index {
        Some(_) => None,
        None if !state.playlist.is_among_named() => Some(format!(
            "that is the end of the course; {files} lists the lessons, and {open} opens a model"
        )),
        None if state.scene().lesson.steps.len() > 1 => Some(format!(
            "this is the {} step; {files} lists the lessons",
            if steps > 0 { "last" } else { "first" }
        )),
        None => Some(format!("this is the only file; {open} opens another, and {files} lists the lessons")),
    };
    Some(start_loading(state, index?))
}

/// Opens a step as its file has it, but for a variable that it shares with the step before, which keeps its
/// value.
pub(super) fn go_to(state: &mut State, index: Option<usize>) -> Result<(), SetupError> {
    let scene = state.scene();
    let (old, new) = (scene.lesson.step(), index.and_then(|index| scene.lesson.steps.get(index)));
    let kept = new.filter(|new| new.variable == old.variable).and_then(|new| {
        let variable = new.variable.as_ref()?;
        let starts_alike = match variable.kind {
            VariableKind::Free(_) => new.settings.value == old.settings.value,
            VariableKind::Distance => new.settings.eye == old.settings.eye,
        };
        if starts_alike { variable.checked(state.setup.variable_value(scene)?).ok() } else { None }
    });
    let flags = Settings { value: None, ..state.playlist.flags.clone() };
    let from = Keyframe::new(scene, &state.setup);
    let at_step = Settings { step: Some(OrNone(index.map(StepNumber))), value: kept, ..flags.clone() };
    opening::open_step(state, &at_step)?;
    state.playlist.flags = flags;
    placing::start_glide(state, from);
    Ok(())
}

pub(super) fn ask(state: &mut State, typed: &str) {
    if state.scene().lesson.step().wording.question.is_none() {
        state.message = Some("this step has no question".into());
        return;
    }
    state.panels.caption = true;
    state.lesson.attempt = None;
    if typed.is_empty() {
        state.mode = Mode::Answer(Default::default());
        return;
    }
    let answer = right_answer(state)
        .ok_or_else(|| format!("the question has no answer in this view; {} resets it", key("reset")));
    let attempt = answer.and_then(|answer| {
        let is_right =
            is_right(typed, answer).map_err(|cause| format!("{cause}; type a number such as 0.75 or 3/4"))?;
        Ok(Attempt { typed: printable(typed), is_right, answer })
    });
    state.lesson.attempt = attempt.map_err(|cause| state.message = Some(printable(&cause))).ok();
}

/// Opens the question again, if its answer has changed since it was tried.
pub(super) fn drop_stale_attempt(state: &mut State) {
    if let Some(attempt) = &state.lesson.attempt
        && right_answer(state)
            .is_none_or(|answer| (answer - attempt.answer).abs() > 1e-9 * answer.abs().max(1.0))
    {
        state.lesson.attempt = None;
    }
}

fn right_answer(state: &State) -> Option<f64> {
    let (scene, step) = (state.scene(), state.scene().lesson.step());
    let symbols = state.setup.symbols(scene, step, state.view().ok()?);
    let answer = step.wording.question.as_ref()?.answer.value_as(&|name| symbols.get(name), Matrix::number);
    answer.ok().filter(|answer| answer.is_finite())
}
