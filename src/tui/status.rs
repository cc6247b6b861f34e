//! The footer: a prompt, progress, a message, the list of panels, or else hints.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};
use tui_input::Input as TextInput;
use unicode_width::UnicodeWidthStr;

use super::action::{ListKind, Output};
use super::fields;
use super::keymap::{Keymap, key};
use super::object_fields::ObjectField;
use super::state::{Measuring, Mode, State};
use super::theme::{Theme, shortened, wrap};
use crate::color::Rgb;
use crate::figures::significant;
use crate::inspect::info::Info;
use crate::inspect::measure::Measurement;
use crate::lesson::{Diagram, VariableKind};
use crate::load::text::printable;
use crate::scene::Filter;
use crate::settings::{Layout, Stage};

/// A long message covers up to this many rows.
const MESSAGE_ROWS: usize = 4;
/// The footer has up to this many columns of a name. The next file's may also fill a sixth of a wide screen.
const NAME: usize = 14;

const ARROWS: &[&str] = &["orbit-left", "orbit-up", "orbit-down", "orbit-right"];

/// What some keys do.
struct Hint {
    /// Their commands. A click on the hint runs the first.
    lines: &'static [&'static str],
    words: String,
    /// Where there is no room for all, those with the least are left out.
    importance: u8,
}

fn hint(lines: &'static [&'static str], words: &str, importance: u8) -> Hint {
    Hint { lines, words: words.to_owned(), importance }
}

pub(super) fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let theme = Theme(state.screen);
    let width = usize::from(area.width);
    if let Some(line) = prompt(state, theme, width).or_else(|| progress(state, theme)) {
        line.render(area, buffer);
    } else if let Some(message) = &state.message
        && !area.is_empty()
    {
        let lines = wrap(message, width.saturating_sub(1));
        let height = lines.len().clamp(1, MESSAGE_ROWS) as u16;
        let area = Rect { y: area.bottom().saturating_sub(height), height, ..area };
        Clear.render(area, buffer);
        Paragraph::new(format!(" {}", lines.join("\n "))).render(area, buffer);
    } else if state.panels.are_listed {
        panel_names(state, theme, width).render(area, buffer);
    } else if state.is_choosing_an_end() {
        measuring(state, theme).render(area, buffer);
    } else {
        Line::from_iter(hint_spans(state, theme, width).into_iter().flat_map(|(_, spans)| spans))
            .render(area, buffer);
    }
}

/// The command of the hint that is at a column. In a mode with a prompt, there are none.
pub(super) fn command_at(state: &State, column: u16) -> Option<&'static str> {
    let has_hints =
        matches!(state.mode, Mode::Steering | Mode::Help | Mode::Command) && !state.is_choosing_an_end();
    let mut end = 0;
    let reaches_it = |(_, spans): &(&str, [Span<'_>; 2])| {
        end += spans.iter().map(Span::width).sum::<usize>();
        usize::from(column) < end
    };
    let hints = if has_hints {
        hint_spans(state, Theme(state.screen), state.screen.columns.into())
    } else {
        Vec::new()
    };
    hints.into_iter().find(reaches_it).map(|(line, _)| line)
}

fn prompt(state: &State, theme: Theme, width: usize) -> Option<Line<'static>> {
    let keymap = state.keymap();
    let help = |hints: &[(&[&str], &str)]| {
        Vec::from_iter(hints.iter().map(|(lines, words)| format!("{} {words}", keymap.label(lines))))
            .join("  ")
    };
    let [rows, accept, cancel]: [&[&str]; 3] = [&["go-up", "go-down"], &["accept"], &["cancel"]];
    let (question, input, help) = match &state.mode {
        Mode::List(list) if list.kind == ListKind::Palette => (key("commands"), &list.input, String::new()),
        Mode::List(list) => {
            let verb = if list.kind == ListKind::Files { "opens" } else { "runs" };
            ("Search: ".into(), &list.input, help(&[(rows, "choose"), (accept, verb), (cancel, "closes")]))
        }
        Mode::Save(output, name) => {
            let formats = if *output == Output::Picture { ".png, .svg or .txt  " } else { "" };
            ("Save as: ".into(), name, formats.to_owned() + &help(&[(accept, "saves"), (cancel, "cancels")]))
        }
        Mode::Answer(typed) => (
            "Your answer: ".into(),
            typed,
            "a decimal or a fraction  ".to_owned() + &help(&[(accept, "checks"), (cancel, "cancels")]),
        ),
        Mode::Overwrite(path, _) => {
            let name = shortened(&printable(&path.to_string_lossy()), width.saturating_sub(32));
            let [yes, no] = [accept, cancel].map(|lines| keymap.label(lines));
            return Some(
                Span::styled(format!(" {name} exists. Overwrite it? ({yes}/{no})"), Theme::STRONG).into(),
            );
        }
        Mode::Edit { field, typed } if state.message.is_none() => {
            let (name, value) = field_value(state, *field)?;
            let hints = [
                (&["go-left", "go-right"][..], "choose"),
                (rows, "nudge"),
                (accept, "sets"),
                (cancel, "done"),
            ];
            (format!("{name} ({}): ", significant(value, 6)), typed, help(&hints))
        }
        _ => return None,
    };
    let mut line = Line::from(Span::styled(format!(" {question}"), Theme::STRONG));
    line.extend(typed(input, width.saturating_sub(line.width() + 1)));
    Some(line + theme.quiet(format!("  {help}")))
}

/// The name and the value of the number that is being edited.
fn field_value(state: &State, index: usize) -> Option<(String, f64)> {
    if state.edits_object() {
        let field = ObjectField::nth(index);
        return Some((field.name(), field.get(state.selected_transform()?.1.trs)));
    }
    let Some(&field) = fields::all(&state.setup).get(index) else {
        return Some((state.variable()?.name.clone(), state.setup.variable_value(state.scene())?));
    };
    Some((field.name(), field.get(&state.setup.rig, &state.view().ok()?)))
}

/// The text with its cursor. If there is no room for all of it, its start is left out.
fn typed(input: &TextInput, room: usize) -> [Span<'static>; 3] {
    let mut letters = input.value().chars();
    let mut before: String = letters.by_ref().take(input.cursor()).collect();
    let under = letters.next().unwrap_or(' ');
    let mut width = before.width();
    let start = before.char_indices().find(|&(_, letter)| {
        let fits = width <= room;
        width = width.saturating_sub(letter.to_string().width());
        fits
    });
    before.drain(..start.map_or(before.len(), |(start, _)| start));
    [before.into(), Span::styled(under.to_string(), Theme::SELECTED), letters.collect::<String>().into()]
}

fn progress(state: &State, theme: Theme) -> Option<Line<'static>> {
    let loading = state.playlist.loading.as_ref()?;
    let done = (loading.share * 20.0) as usize;
    let bar = format!(" {}{} {:3.0}% ", "█".repeat(done), "░".repeat(20 - done), 100.0 * loading.share);
    Some(Line::from(vec![
        format!(" {} {}", loading.activity, state.playlist.inputs[loading.index].name()).into(),
        Span::styled(bar, theme.tint(Rgb::CYAN)),
        theme.quiet(format!(" {} cancels", key("cancel"))),
    ]))
}

fn measuring(state: &State, theme: Theme) -> Line<'static> {
    let ends = state.setup.aids.measure.filter(|[from, to]| from != to);
    let question = match ends {
        Some(ends) => Measurement::new(state.scene(), ends).to_string(),
        None if state.pointer.measuring == Some(Measuring::First) => "Measure from:".to_owned(),
        None => "Measure to:".to_owned(),
    };
    if let (None, Some(rim)) = (ends, state.selected_rim()) {
        return Line::from(vec![
            format!(" Round rim: {rim}. ").into(),
            Span::styled(question, Theme::STRONG),
        ]);
    }
    let arrows = Keymap::CURSOR.label(&["go-left", "go-up", "go-down", "go-right"]);
    let accept = Keymap::CURSOR.label(&["accept"]);
    let help = theme.quiet(format!("  click, or {arrows} and {accept}; {} frees the arrows", key("ray")));
    Line::from(vec![Span::styled(format!(" {question}"), Theme::STRONG), help])
}

/// The panels in their order, with the open one in brackets. The first are left out if it would not be in
/// view.
fn panel_names(state: &State, theme: Theme, width: usize) -> Line<'static> {
    let span = |panel| {
        if panel == state.setup.panel {
            Span::styled(format!(" [{panel}]"), Theme::STRONG)
        } else {
            theme.quiet(format!(" {panel}"))
        }
    };
    let order = state.panel_order();
    let open = order.iter().position(|&panel| panel == state.setup.panel).unwrap_or(0);
    let mut spans: Vec<Span<'static>> = order.into_iter().map(span).collect();
    let length = |spans: &[Span<'_>]| spans.iter().map(Span::width).sum::<usize>();
    let first = (0..open).find(|&first| length(&spans[first..=open]) <= width).unwrap_or(open);
    spans.drain(..first);
    while spans.len() > 1 && length(&spans) > width {
        spans.pop();
    }
    spans.into()
}

fn hints(state: &State) -> Vec<Hint> {
    let is_model = state.scene().source.is_model();
    match state.mode {
        Mode::Help => {
            let all = hint(&["all-keys"], "all keys, with search", 3);
            return vec![all, hint(&["commands"], "commands", 1), hint(&["cancel"], "closes", 2)];
        }
        Mode::Command => {
            let copy = hint(&["copy-command"], "copies it", 3);
            return vec![
                copy,
                hint(&["mouse"], "frees the mouse to select it", 1),
                hint(&["cancel"], "closes", 2),
            ];
        }
        _ if let Some(stage) = state.setup.stage() => {
            let mut hints = stepper_hints(state, stage);
            if state.is_in_lesson() && state.scene().lesson.index.is_some() {
                hints.splice(0..0, lesson_hints(state));
            }
            return hints;
        }
        _ => {}
    }
    let is_flat = state.setup.layout == Layout::World && state.scene().lesson.step().diagram == Diagram::Plot;
    let mut hints = Vec::from_iter((!is_flat).then(|| hint(ARROWS, "orbit", 7)));
    hints.extend((!is_flat && state.variable().is_none()).then(|| hint(&["zoom-in", "zoom-out"], "zoom", 5)));
    hints.extend(analysis_hints(state).into_iter().chain(data_hints(state)));
    hints.extend(state.has_photographs().then(|| hint(&["next-camera"], "cameras", 6)));
    let other_look = if state.setup.appearance.style.shows_surfaces() { "lines" } else { "shaded" };
    hints.extend(is_model.then(|| hint(&["shading"], other_look, 4)));
    hints.extend([hint(&["next-projection"], "projection", 2), hint(&["next-style"], "style", 2)]);
    hints.push(hint(&["next-panel"], "panel", if state.areas().panel.is_empty() { 6 } else { 3 }));
    hints.extend((is_model && state.has_parts()).then(|| hint(&["next-part"], "parts", 3)));
    hints.push(hint(&["next-layout"], "views", 1));
    match state.playlist.neighbour(1) {
        _ if state.scene().lesson.index.is_some() => hints.extend(lesson_hints(state)),
        Some(next) => {
            let kind = if next < state.playlist.named { "file" } else { "lesson" };
            let folder = state.playlist.distinguishing_folder(next).map(|folder| folder + "/");
            let name = folder.unwrap_or_else(|| state.playlist.inputs[next].name());
            let name = shortened(&name, NAME.max(usize::from(state.screen.columns) / 6));
            hints.push(hint(&["next-file"], &format!("next {kind}: {name}"), 8));
        }
        None => {}
    }
    hints.extend([
        hint(&["commands"], "commands", 9),
        hint(&["help"], "help", 10),
        hint(&["quit"], "quit", 15),
    ]);
    hints
}

fn analysis_hints(state: &State) -> Vec<Hint> {
    let scene = state.scene();
    let mut hints = Vec::new();
    if !scene.finding_list().is_empty() {
        let words = if scene.versions().is_some() { "next region" } else { "next defect" };
        hints.push(hint(&["next-finding"], words, 13));
    }
    if scene.versions().is_some() {
        hints.push(hint(&["flick"], "A or B", 12));
        hints.push(if scene.filter == Filter::default() {
            hint(&["deviation"], "distance", 11)
        } else {
            hint(&["both-versions"], "changes", 11)
        });
    }
    let is_open = state.loaded.info().is_some_and(Info::has_open_edges);
    hints.extend(
        (scene.findings.is_none() && scene.source.is_model() && is_open)
            .then(|| hint(&["check"], "finds holes", 4)),
    );
    hints
}

fn data_hints(state: &State) -> Vec<Hint> {
    let (scene, playlist) = (state.scene(), &state.playlist);
    let [place, count] = playlist.place();
    let has_fields =
        scene.objects.iter().take(100).any(|it| it.mesh.attributes.fields.all().next().is_some());
    let mut hints =
        Vec::from_iter((has_fields && scene.findings.is_none()).then(|| hint(&["color-by"], "a field", 8)));
    hints.extend(playlist.sources.follows.then(|| hint(&["follow"], "is on", 12)));
    hints.extend(playlist.player.as_ref().map(|player| match player.series {
        None => hint(&["play"], "getting ready", 13),
        Some(_) => hint(
            &["play"],
            &format!("{} {place}/{count}", if player.is_paused { "play" } else { "pause" }),
            13,
        ),
    }));
    hints
}

/// The keys of a step, the key to the next, and the place in the course.
fn lesson_hints(state: &State) -> Vec<Hint> {
    let lesson = &state.scene().lesson;
    let mut hints = Vec::new();
    if let Some(variable) = state.variable() {
        let name = shortened(&variable.name, NAME);
        let is_free = variable.kind != VariableKind::Distance;
        hints.push(hint(
            if is_free { &["increase", "decrease"] } else { &["zoom-in", "zoom-out"] },
            &name,
            12,
        ));
        if lesson.step().wording.question.is_none() && !state.edits_object() {
            hints.push(hint(&["edit-camera"], &format!("type {name}"), 6));
        }
    }
    hints.extend(lesson.step().wording.question.is_some().then(|| hint(&["answer"], "answer", 13)));
    let has_next = lesson.neighbour(1).or(state.playlist.neighbour(1)).is_some();
    hints.extend(has_next.then(|| hint(&["next-file"], "next", 14)));
    hints.extend((lesson.index > Some(0)).then(|| hint(&["previous-file"], "back", 4)));
    let [place, count] = state.playlist.place();
    hints.extend((count > 1).then(|| hint(&["files"], &format!("lesson {place}/{count}"), 12)));
    hints
}

fn stepper_hints(state: &State, stage: Stage) -> Vec<Hint> {
    let mut hints = vec![hint(&["next-stage"], "next stage", 10), hint(&["previous-stage"], "back", 4)];
    if stage.is_space() {
        hints.push(hint(ARROWS, "orbit", 3));
    } else {
        hints.push(hint(&["cell-left", "cell-up", "cell-down", "cell-right"], "or click: cell", 8));
    }
    match stage {
        Stage::Clip => hints.extend([
            hint(&["next-plane"], "next plane", 8),
            hint(&["previous-triangle", "next-triangle"], "triangle", 7),
            hint(&["edge"], "edge", 6),
            hint(&["next-cut"], "next cut", 6),
        ]),
        Stage::Fragments => hints.push(hint(&["previous-dot", "next-dot"], "dot", 7)),
        Stage::Cells => {}
        _ => hints.extend([
            hint(&["previous-vertex", "next-vertex"], "vertex", 6),
            hint(&["edit-camera"], if state.edits_object() { "move it" } else { "camera" }, 7),
        ]),
    }
    let other = if state.navigation.observer.is_some() { "steer camera" } else { "steer observer" };
    hints.extend(stage.is_space().then(|| hint(&["steer"], other, 2)));
    hints.extend([hint(&["help"], "help", 1), hint(&["cancel"], "leaves", 9)]);
    hints
}

/// The hints that fit, each with the command that a click on it runs.
fn hint_spans(state: &State, theme: Theme, width: usize) -> Vec<(&'static str, [Span<'static>; 2])> {
    let keymap = if let Mode::Cursor(_) = state.mode { Keymap::STEERING } else { state.keymap() };
    let mut hints = hints(state);
    let length = |hints: &[Hint], gap: usize| {
        hints
            .iter()
            .map(|hint| keymap.label(hint.lines).width() + hint.words.width() + 1 + gap)
            .sum::<usize>()
    };
    while length(&hints, 2) > width + 1
        && let Some(least) = (0..hints.len()).rev().min_by_key(|&index| hints[index].importance)
    {
        hints.remove(least);
    }
    let gap = if length(&hints, 3) <= width { "  " } else { " " };
    let spans = |Hint { lines, words, .. }: Hint| {
        let keys = Span::styled(format!(" {}", keymap.label(lines)), Theme::STRONG);
        (lines[0], [keys, theme.quiet(format!(" {words}{gap}"))])
    };
    hints.into_iter().map(spans).collect()
}
