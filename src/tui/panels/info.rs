//! "Info": what `clipspace info` says, and the file's warnings.

use ratatui::text::Line;

use super::Context;
use crate::scene::Rgb;
use crate::tui::theme::wrap;

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { state, theme, .. } = context;
    let mut lines = Vec::new();
    for (name, value) in state.loaded.info.get().map(|info| info.rows(4)).unwrap_or_default() {
        for (index, part) in wrap(&value, context.width().saturating_sub(11)).into_iter().enumerate() {
            lines.push(Line::from(vec![
                theme.quiet(format!(" {:<10}", if index == 0 { name } else { "" })),
                part.into(),
            ]));
        }
    }
    for warning in state.scene().warnings() {
        lines.extend(
            context.prose(&format!("warning: {warning}")).map(|line| line.style(theme.tint(Rgb::ORANGE))),
        );
    }
    lines
}
