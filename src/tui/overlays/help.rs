//! The first layer of help: what matters most for what is open, one thing to a line.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};
use unicode_width::UnicodeWidthStr;

use crate::analysis::request::{Request, Task};
use crate::lesson::VariableKind;
use crate::settings::Stage;
use crate::tui::keymap::Keymap;
use crate::tui::state::State;
use crate::tui::theme::Theme;

/// The commands that do one thing between them, and what that is.
type Topic = (&'static [&'static str], &'static str);

pub(super) fn draw(state: &State, room: Rect, buffer: &mut Buffer) {
    let theme = Theme(state.screen);
    let topics = topics(state);
    let keys = Vec::from_iter(topics.iter().map(|(lines, _)| state.steering_keymap().label(lines)));
    let column = keys.iter().map(|keys| keys.width()).max().unwrap_or(0);
    let line = |(keys, (_, words)): (&String, &Topic)| {
        Span::styled(format!(" {keys:>column$}"), Theme::STRONG) + Span::raw(format!("  {words} "))
    };
    let lines: Vec<Line<'static>> = keys.iter().zip(&topics).map(line).collect();
    let width = lines.iter().map(Line::width).max().unwrap_or(0) as u16 + 2;
    let area = room.centered(Constraint::Length(width), Constraint::Length(lines.len() as u16 + 2));
    let more = theme.quiet(format!(" {} all keys ", Keymap::HELP.label(&["all-keys"])));
    Clear.render(area, buffer);
    Paragraph::new(lines)
        .block(theme.titled("Keys").title_bottom(Line::from(more).right_aligned()))
        .render(area, buffer);
}

fn stepper_topics(stage: Stage) -> Vec<Topic> {
    let is_clipper = stage == Stage::Clip;
    let follows_vertex = stage.is_space() && !is_clipper;
    let topics: [(Topic, bool); 15] = [
        ((&["next-stage"], "Go to the next stage (or click one)"), true),
        ((&["previous-stage"], "Go back a stage"), true),
        ((&["orbit-left", "orbit-up", "orbit-down", "orbit-right"], "Orbit (or drag)"), true),
        ((&["steer"], "Steer the camera, or the observer"), stage.is_space()),
        ((&["previous-vertex", "next-vertex"], "Follow another vertex, and its object"), follows_vertex),
        ((&["edit-camera"], "Move, turn or scale the object"), stage <= Stage::World),
        ((&["edit-camera"], "Type the camera's numbers"), stage > Stage::World),
        ((&["next-plane", "previous-plane"], "Go to the next plane, or back"), is_clipper),
        ((&["previous-triangle", "next-triangle"], "Clip another triangle"), is_clipper),
        ((&["next-cut"], "Find the next one that is cut"), is_clipper),
        ((&["edge"], "Clip one of its sides alone"), is_clipper),
        (
            (&["cell-left", "cell-up", "cell-down", "cell-right"], "Point at a cell (or click)"),
            !stage.is_space(),
        ),
        ((&["previous-dot", "next-dot"], "Choose one of its dots"), stage == Stage::Fragments),
        ((&["page-up", "page-down"], "Scroll the panel"), true),
        ((&["cancel"], "Leave the stepper"), true),
    ];
    topics.into_iter().filter(|&(_, matters)| matters).map(|(topic, _)| topic).collect()
}

fn analysis_topics(state: &State) -> Vec<Topic> {
    let is_comparison = state.scene().versions().is_some();
    let can_leave = !matches!(state.playlist.request, Some(Request { task: Task::Diff(..), .. }));
    let topics: [(Topic, bool); 14] = [
        ((&["next-finding", "previous-finding"], "Fly to the next on the list, or back"), true),
        ((&["flick"], "Show version A, and then B"), is_comparison),
        ((&["both-versions"], "Show the changes again"), is_comparison),
        ((&["deviation"], "Colour by distance, or not"), is_comparison),
        ((&["overhang 45"], "Mark what needs support"), !is_comparison),
        ((&["orbit-left", "orbit-up", "orbit-down", "orbit-right"], "Orbit (or drag)"), true),
        ((&["zoom-in", "zoom-out"], "Zoom in or out (or scroll)"), true),
        ((&["fit"], "Fit it all in the picture"), true),
        ((&["next-section"], "Cut it open"), true),
        ((&["measure"], "Measure a distance"), true),
        ((&["screenshot"], "Save the picture"), true),
        ((&["commands"], "Find any command by name"), true),
        ((&["cancel"], "Go back to the plain model"), can_leave),
        ((&["quit"], "Quit"), true),
    ];
    topics.into_iter().filter(|&(_, matters)| matters).map(|(topic, _)| topic).collect()
}

fn topics(state: &State) -> Vec<Topic> {
    if let Some(stage) = state.setup.stage() {
        return stepper_topics(stage);
    }
    if state.scene().findings.is_some() {
        return analysis_topics(state);
    }
    let is_model = state.scene().source.is_model();
    let is_lesson = !is_model;
    let lesson = &state.scene().lesson;
    let has_steps = lesson.steps.len() > 1;
    let is_free = state.variable().is_some_and(|variable| variable.kind != VariableKind::Distance);
    let next = if has_steps { None } else { state.playlist.neighbour(1) };
    let has_next_file = next.is_some_and(|next| next < state.playlist.named);
    let topics: [(Topic, bool); 30] = [
        ((&["commands"], "Find any command by name"), true),
        ((&["orbit-left", "orbit-up", "orbit-down", "orbit-right"], "Orbit (or drag)"), true),
        ((&["zoom-in", "zoom-out"], "Zoom in or out (or scroll)"), !is_free),
        ((&["increase", "decrease"], "Change the step's variable"), is_free),
        ((&["pan-left", "pan-down", "pan-up", "pan-right"], "Pan left, down, up or right"), true),
        ((&["fit"], "Fit it all in the picture"), is_model),
        ((&["reset"], "Go back to the first view"), true),
        ((&["next-up-axis"], "Stand it on another axis"), is_model),
        ((&["projection top"], "Look from the top, or another side"), is_model),
        ((&["next-camera"], "Look through the next camera"), state.has_photographs()),
        ((&["shading"], "Switch between shaded and lines"), is_model && !state.has_photographs()),
        ((&["measure"], "Measure a distance"), is_model),
        ((&["next-section"], "Cut it open"), is_model),
        ((&["check"], "Find holes and other defects"), is_model && state.scene().triangle_count > 0),
        (
            (&["changes"], "Show what the last save changed"),
            is_model && state.playlist.named == 1 && !state.has_parts(),
        ),
        ((&["next-part"], "Choose a part, to hide it (or click)"), is_model && state.has_parts()),
        ((&["stages"], "Step through the pipeline"), is_lesson),
        (
            (&["edit-camera"], "Type the camera's numbers"),
            is_lesson && lesson.step().wording.question.is_none(),
        ),
        ((&["answer"], "Answer the question"), lesson.step().wording.question.is_some()),
        ((&["next-projection"], "Go to the next projection"), is_lesson),
        ((&["next-style"], "Draw in the next style"), is_lesson),
        ((&["next-layout"], "See the camera from outside"), is_lesson),
        ((&["previous-vertex", "next-vertex"], "Follow another vertex (or click)"), is_lesson),
        ((&["next-panel"], "Open the next panel"), true),
        ((&["next-file", "previous-file"], "Go to the next step, or back"), has_steps),
        ((&["next-file"], "Open the next file"), has_next_file),
        ((&["next-file"], "Open the next lesson"), next.is_some() && !has_next_file),
        ((&["files"], "List the files and lessons"), is_lesson || has_next_file),
        ((&["screenshot"], "Save the picture"), true),
        ((&["quit"], "Quit"), true),
    ];
    topics.into_iter().filter(|&(_, matters)| matters).map(|(topic, _)| topic).collect()
}
