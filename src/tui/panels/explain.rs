//! "Explain": what is wrong with the user's matrices, and what `clipspace explain` says of the last paste.

use ratatui::text::Line;

use super::context::Context;
use crate::color::Rgb;
use crate::figures::columns;
use crate::load::text::printable;
use crate::matrices::{self, Explanation};
use crate::tui::theme::Theme;

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { state, theme, .. } = context;
    let prose = |text: &str, style| context.styled(&printable(text), style);
    let warnings = state.setup.matrix_warnings();
    let mut lines = Vec::from_iter(warnings.flat_map(|warning| prose(warning, theme.tint(Rgb::ORANGE))));
    let Some((paste, chosen)) = &state.panels.pasted else {
        let invitation = "Paste a projection, a view, a pose or a K, or several, in whatever form your \
                          program prints them. They become the camera, and are explained here.";
        return lines.into_iter().chain(context.prose(invitation)).collect();
    };
    let each = paste.matrices.iter().zip(chosen).zip(1..).map(|((pasted, &index), number)| {
        let name = match (&pasted.label[..], paste.matrices.len()) {
            (_, 1) => String::new(),
            ("", _) => format!("matrix {number}: "),
            (label, _) => format!("{label}: "),
        };
        (name, matrices::explain(pasted, &matrices::readings(pasted)[index..=index]).remove(0))
    });
    // Whatever is wrong comes first.
    lines.extend(paste.layout_warning().iter().flat_map(|warning| prose(warning, theme.tint(Rgb::ORANGE))));
    let mut each = Vec::from_iter(each);
    each.sort_by_key(|(_, explanation)| explanation.diagnosis.warnings.is_empty());
    lines.extend(each.iter().flat_map(|(name, explanation)| matrix(context, name, explanation)));
    lines.extend(paste.left_out_note().iter().flat_map(|note| prose(note, theme.muted())));
    lines
}

fn matrix(context: &Context<'_>, name: &str, explanation: &Explanation) -> Vec<Line<'static>> {
    let (theme, diagnosis) = (context.theme, &explanation.diagnosis);
    let prose = |text: &str, style| context.styled(&printable(text), style);
    let mut lines = Vec::from_iter(prose(&format!("{name}{}", explanation.headline()), Theme::STRONG));
    for warning in &diagnosis.warnings {
        lines.extend(prose(&format!("warning: {warning}"), theme.tint(Rgb::ORANGE)));
    }
    lines.extend(context.pairs(explanation.rows()));
    for repair in &diagnosis.repairs {
        let words =
            if diagnosis.warnings.contains(&repair.sentence) { "Repaired:" } else { &repair.sentence };
        lines.extend(prose(words, theme.tint(Rgb::CYAN)));
        lines.extend(repair.matrix.map(|row| Line::from(columns(&row, (context.width() / 4).clamp(5, 9)))));
    }
    lines.extend(diagnosis.notes.iter().flat_map(|note| prose(note, theme.muted())));
    lines
}
