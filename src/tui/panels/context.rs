//! What every panel works from, and the ways of setting text that they share.

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Line;

use crate::inspect::trace::Tracer;
use crate::tui::areas::Areas;
use crate::tui::loaded::Lod;
use crate::tui::state::State;
use crate::tui::theme::{Theme, wrap};
use crate::viewing::View;

pub(super) struct Context<'a> {
    pub state: &'a State,
    pub tracer: Tracer<'a>,
    pub theme: Theme,
    /// Inside the lower panel's border.
    pub inside: Rect,
    pub table_rows: usize,
}

impl<'a> Context<'a> {
    pub fn new(state: &'a State, areas: &Areas, view: View) -> Self {
        let tracer = state.picture(Lod::Full).tracer(view);
        let inside = areas.panel.inner(Margin::new(1, 1));
        Self { state, tracer, theme: Theme(state.screen), table_rows: areas.table_rows(), inside }
    }

    pub fn width(&self) -> usize {
        self.inside.width.into()
    }

    /// A paragraph, wrapped and set in by one column.
    pub fn prose(&self, text: &str) -> impl Iterator<Item = Line<'static>> + use<> {
        wrap(text, self.width().saturating_sub(2)).into_iter().map(|line| Line::from(format!(" {line}")))
    }

    /// [`prose`](Self::prose) in a style.
    pub fn styled(&self, text: &str, style: Style) -> impl Iterator<Item = Line<'static>> + use<> {
        self.prose(text).map(move |line| line.style(style))
    }

    /// Names, each with a value that is wrapped beside it.
    pub fn pairs(&self, rows: Vec<(&str, String)>) -> Vec<Line<'static>> {
        let mut lines = Vec::new();
        for (name, value) in rows {
            for (index, part) in wrap(&value, self.width().saturating_sub(11)).into_iter().enumerate() {
                let name = self.theme.quiet(format!(" {:<10.9}", if index == 0 { name } else { "" }));
                lines.push(Line::from(vec![name, part.into()]));
            }
        }
        lines
    }
}
