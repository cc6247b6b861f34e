//! The bottom line of the screen.

use ratatui::text::{Line, Span};

use super::state::{Measuring, Mode, State};
use super::{Theme, fields, keys};
use crate::color::Rgb;
use crate::figures::significant;
use crate::inspect::measure::Measurement;
use crate::load::text::printable;

/// A prompt, progress, a message, or else hints.
pub(super) fn line(state: &State, theme: Theme, width: usize) -> Line<'static> {
    let prompt = |question: String, typed: &str, help: &str| {
        // The end of what is typed matters more than its start.
        let room = width.saturating_sub(question.chars().count() + 3);
        let typed: String = typed.chars().skip(typed.chars().count().saturating_sub(room)).collect();
        Line::from(vec![
            Span::styled(format!(" {question} "), Theme::STRONG),
            typed.into(),
            Span::styled(" ", Theme::SELECTED),
            theme.quiet(format!("  {help}")),
        ])
    };
    match (&state.mode, &state.playlist.loading, &state.message) {
        (Mode::Save(name), ..) => prompt("Save as:".into(), name, "Enter saves, Esc cancels"),
        (Mode::Overwrite(path), ..) => {
            prompt(format!("{} exists. Overwrite it? (y/n)", printable(&path.to_string_lossy())), "", "")
        }
        (Mode::Edit { field, typed }, _, None) => {
            let field = fields::nth(&state.setup, *field);
            let value =
                state.view().map_or(String::new(), |view| significant(field.get(&state.setup.rig, &view), 6));
            let help = "←→ choose  ↑↓ nudge  type, Enter  Esc done";
            prompt(format!("{} ({value}):", field.name()), typed, help)
        }
        (_, Some(loading), _) => {
            let done = (loading.share * 20.0) as usize;
            let bar =
                format!(" {}{} {:3.0}% ", "█".repeat(done), "░".repeat(20 - done), 100.0 * loading.share);
            Line::from(vec![
                format!(" loading {}", state.playlist.inputs[loading.index].name()).into(),
                Span::styled(bar, theme.tint(Rgb::CYAN)),
                theme.quiet(" Esc cancels"),
            ])
        }
        (_, _, Some(message)) => Line::from(format!(" {message}")),
        _ if state.is_choosing_an_end() => {
            let question = match state.setup.aids.measure.filter(|[from, to]| from != to) {
                Some(ends) => Measurement::new(state.scene(), ends).to_string(),
                None if state.pointer.measuring == Some(Measuring::First) => "Measure from:".to_owned(),
                None => "Measure to:".to_owned(),
            };
            let help = theme.quiet("  click, or ←↑↓→ and Enter; x frees the arrows");
            Line::from(vec![Span::styled(format!(" {question}"), Theme::STRONG), help])
        }
        _ => hints(state, theme, width),
    }
}

fn hints(state: &State, theme: Theme, width: usize) -> Line<'static> {
    let other_look = if state.setup.appearance.style.shows_surfaces() { "lines" } else { "shaded" };
    let is_model = state.scene().source.is_model();
    let has_cameras = state.scene().parts.photograph_positions().next().is_some();
    let mut hints = keys::hints(is_model.then_some(other_look), is_model && state.has_parts(), has_cameras);
    let length = |hints: &[(String, &str)], gap: usize| {
        hints.iter().map(|(key, word)| key.chars().count() + word.len() + 1 + gap).sum::<usize>()
    };
    while hints.len() > 2 && length(&hints, 2) > width + 1 {
        hints.remove(hints.len() - 3);
    }
    let gap = if length(&hints, 3) <= width { "  " } else { " " };
    let spans = |(key, word): (String, &str)| {
        [Span::styled(format!(" {key}"), Theme::STRONG), theme.quiet(format!(" {word}{gap}"))]
    };
    hints.into_iter().flat_map(spans).collect()
}
