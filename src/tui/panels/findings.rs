//! "Check" or "Changes": the verdict, a page of the list of findings, and the figures.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::context::Context;
use super::table::first_row;
use crate::color::Rgb;
use crate::tui::keymap::key;
use crate::tui::theme::{Theme, truncated};

pub(super) fn content(context: &Context<'_>) -> (&'static str, Vec<Line<'static>>) {
    let Context { state, theme, table_rows, .. } = context;
    let Some(findings) = &state.scene().findings else {
        let advice = format!(
            "{} looks for defects, and {} shows what the last save changed.",
            key("check"),
            key("changes")
        );
        return ("Findings", context.prose(&advice).collect());
    };
    let style = if findings.is_clean { theme.tint(Rgb::GREEN).patch(Theme::STRONG) } else { Theme::STRONG };
    let mut lines = Vec::from_iter(context.styled(&findings.verdict, style));
    let selected = state.setup.selection.finding;
    let digits = findings.list.len().to_string().len();
    for (index, finding) in
        findings.list.iter().enumerate().skip(first_row(selected.unwrap_or(0), *table_rows)).take(*table_rows)
    {
        let is_selected = selected == Some(index);
        let name = format!("{:>digits$} {}", index + 1, finding.kind);
        let room = context.width().saturating_sub(name.len() + 4);
        lines.push(Line::from(vec![
            if is_selected { "▸" } else { " " }.into(),
            Span::styled(format!("{} ", finding.marker), theme.tint(finding.color)),
            Span::styled(name, if is_selected { Theme::SELECTED } else { Style::new() }),
            // The footer has the rest, once it is chosen.
            theme.quiet(format!(
                " {}",
                truncated(finding.detail.split(", ").next().unwrap_or_default(), room)
            )),
        ]));
    }
    if findings.list.len() < *table_rows {
        lines.extend(context.pairs(findings.summary.clone()));
    }
    (findings.title, lines)
}
