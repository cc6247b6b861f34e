//! "Parts": a page of the tree, with the triangles in each branch.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::context::Context;
use super::table::first_row;
use crate::color::Rgb;
use crate::figures::padded;
use crate::settings::Materials;
use crate::tui::theme::{Theme, shortened};

/// The width of the last column, with the space before it.
const COUNT: usize = 9;

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { state, theme, table_rows, .. } = context;
    let (parts, setup) = (&state.scene().parts, &state.setup);
    let shown = state.scene().filter.shown(parts);
    let width = context.width().saturating_sub(COUNT + 1);
    let mut lines = vec![Line::from(theme.quiet(format!("{:>1$}", "triangles", width + COUNT)))];
    let first = first_row(setup.selection.part.unwrap_or(0), *table_rows);
    for (index, part) in parts.list.iter().enumerate().skip(first).take(*table_rows) {
        let branch = parts.subtree(index);
        let selected = setup.selection.part == Some(index);
        let seen = shown[branch.clone()].contains(&true);
        let triangles: usize =
            branch.filter(|&below| shown[below]).map(|below| parts.stats()[below].triangles).sum();
        let count = match (seen, triangles) {
            (false, _) => part.hidden_because.unwrap_or("hidden").to_owned(),
            (true, 0) => String::new(),
            (true, _) => triangles.to_string(),
        };
        let color = Rgb::of_part(index.saturating_sub(state.scene().uncolored_parts()));
        let swatch = (setup.appearance.materials == Materials::Parts && seen).then(|| theme.tint(color));
        let style = if seen { Style::new() } else { theme.muted() };
        let indent = (parts.ancestors(index).take(width / 3).count().max(1) - 1).min(width / 3);
        let room = width.saturating_sub(indent + 3);
        let name = padded(&shortened(&part.name, room), room);
        lines.push(Line::from(vec![
            format!("{}{:indent$}", if selected { '▸' } else { ' ' }, "").into(),
            Span::styled(if seen { "● " } else { "○ " }, swatch.unwrap_or(theme.muted())),
            Span::styled(name, if selected { Theme::SELECTED } else { style }),
            theme.quiet(format!("{count:>COUNT$}")),
        ]));
    }
    lines
}
