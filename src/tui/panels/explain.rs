//! "Explain": what `clipspace explain` says of the matrix that was last pasted.

use ratatui::text::Line;

use super::context::Context;
use crate::color::Rgb;
use crate::figures::columns;
use crate::load::text::printable;
use crate::matrices;
use crate::tui::theme::Theme;

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { state, theme, .. } = context;
    let Some((pasted, index)) = &state.panels.pasted else {
        let invitation = "Paste a projection, a view, a pose or a K, in whatever form your program prints it. It becomes the camera, and is explained here.";
        return context.prose(invitation).collect();
    };
    let explanation = matrices::explain(pasted, &matrices::readings(pasted)).swap_remove(*index);
    let prose = |text: &str, style| context.styled(&printable(text), style);
    let diagnosis = &explanation.diagnosis;
    let mut lines = Vec::from_iter(prose(&explanation.headline(), Theme::STRONG));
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
