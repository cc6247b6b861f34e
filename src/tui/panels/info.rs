//! "Info": what `clipspace info` says, and the file's warnings.

use ratatui::text::Line;

use super::context::Context;
use crate::color::Rgb;
use crate::load::text::counted;
use crate::scene::Filter;
use crate::tui::keymap::Keymap;

/// What people open a model to learn, in the order that it is shown. A short panel may have no room for the
/// rest.
const FIRST: [&str; 11] = [
    "size",
    "fields",
    "unit",
    "converter",
    "triangles",
    "vertices",
    "closed",
    "no area",
    "volume",
    "area",
    "parts",
];

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { state, theme, .. } = context;
    let source = &state.scene().source;
    if state.scene().versions().is_some() && state.scene().filter == Filter::default() {
        let flick = Keymap::COMPARISON.label(&["flick"]);
        return context.prose(&format!("{flick} shows one version, with its figures.")).collect();
    }
    let mut rows = state.loaded.info().map(|info| info.rows(4)).unwrap_or_default();
    rows.extend(
        (source.faces_without_area > 0)
            .then(|| ("no area", counted(source.faces_without_area, "face", "faces"))),
    );
    rows.sort_by_key(|(name, _)| FIRST.iter().position(|first| first == name).unwrap_or(FIRST.len()));
    let mut lines = context.pairs(rows);
    for warning in source.major_warnings() {
        lines.extend(context.styled(&format!("warning: {warning}"), theme.tint(Rgb::ORANGE)));
    }
    lines.extend(source.notes.iter().flat_map(|note| context.prose(&format!("note: {note}"))));
    lines
}
