//! "Info": what `clipspace info` says, and the file's warnings.

use ratatui::text::Line;

use super::context::Context;
use crate::color::Rgb;

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { state, theme, .. } = context;
    let mut lines = context.pairs(state.loaded.info.get().map(|info| info.rows(4)).unwrap_or_default());
    for warning in state.scene().warnings() {
        lines.extend(context.styled(&format!("warning: {warning}"), theme.tint(Rgb::ORANGE)));
    }
    lines
}
