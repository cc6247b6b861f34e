//! The side panels: the camera frame above, and below it one of several.

mod camera;
mod depth;
mod explain;
mod info;
mod interpolation;
mod matrices;
mod parts;
mod table;
mod vanishing;
mod vertex;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

pub(super) use table::first_row;

use super::areas::Areas;
use super::loaded::Haste;
use super::state::State;
use super::theme::{Theme, wrap};
use crate::inspect::trace::Tracer;
use crate::settings::Panel;
use crate::viewing::View;

/// What every panel works from.
struct Context<'a> {
    state: &'a State,
    tracer: Tracer<'a>,
    theme: Theme,
    /// Inside the lower panel's border.
    inside: Rect,
    table_rows: usize,
}

impl<'a> Context<'a> {
    fn new(state: &'a State, areas: &Areas, view: View) -> Self {
        Self {
            state,
            tracer: state.picture(Haste::None).tracer(view),
            theme: Theme(state.screen),
            table_rows: areas.table_rows(),
            inside: areas.panel.inner(Margin::new(1, 1)),
        }
    }

    fn width(&self) -> usize {
        self.inside.width.into()
    }

    /// A paragraph, wrapped and set in by one column.
    fn prose(&self, text: &str) -> impl Iterator<Item = Line<'static>> + use<> {
        wrap(text, self.width().saturating_sub(2)).into_iter().map(|line| Line::from(format!(" {line}")))
    }

    /// Names, each with a value that is wrapped beside it.
    fn pairs(&self, rows: Vec<(&str, String)>) -> Vec<Line<'static>> {
        let mut lines = Vec::new();
        for (name, value) in rows {
            for (index, part) in wrap(&value, self.width().saturating_sub(11)).into_iter().enumerate() {
                lines.push(Line::from(vec![
                    self.theme.quiet(format!(" {:<10.9}", if index == 0 { name } else { "" })),
                    part.into(),
                ]));
            }
        }
        lines
    }

    /// The lower panel's title and lines.
    fn content(&self) -> (&'static str, Vec<Line<'static>>) {
        match self.state.setup.panel {
            Panel::Explain => ("Explain", explain::lines(self)),
            Panel::Parts => ("Parts", parts::lines(self)),
            _ if !self.state.loaded.is_prepared() => {
                ("Measuring", self.prose("The figures follow in a moment.").collect())
            }
            Panel::Clip | Panel::None => ("Clip space", table::clip_space(self)),
            Panel::Plane => ("View plane", table::view_plane(self)),
            Panel::Vertex => ("Vertex", vertex::lines(self)),
            Panel::Matrices => ("Matrices", matrices::lines(self)),
            Panel::Depth => ("Depth", depth::lines(self)),
            Panel::Vanishing => ("Vanishing points", vanishing::lines(self)),
            Panel::Interpolation => ("Interpolation", interpolation::lines(self)),
            Panel::Info => ("Info", info::lines(self)),
        }
    }
}

pub(super) fn draw(state: &State, areas: &Areas, view: View, buffer: &mut Buffer) {
    let context = Context::new(state, areas, view);
    if !areas.camera.is_empty() {
        camera::draw(&context, areas.camera, buffer);
    }
    if context.inside.is_empty() {
        return;
    }
    let (title, lines) = context.content();
    let overflow = lines.len().saturating_sub(context.inside.height.into());
    let footer = match state.setup.panel {
        Panel::Clip | Panel::Plane => {
            format!(" , . {}/{} ", state.selected() + 1, state.scene().vertex_count())
        }
        Panel::Parts => {
            let place = state.setup.part.map_or(String::new(), |part| format!("{}/", part + 1));
            format!(" ; ' {place}{} ", state.scene().parts.list.len())
        }
        _ if state.scroll < overflow => " ) more ".to_owned(),
        _ if overflow > 0 => " ( back ".to_owned(),
        _ => String::new(),
    };
    let block =
        context.theme.titled(title).title_bottom(Line::from(context.theme.quiet(footer)).right_aligned());
    Paragraph::new(lines)
        .scroll((state.scroll.min(overflow) as u16, 0))
        .block(block)
        .render(areas.panel, buffer);
}

/// How many of the lower panel's lines do not fit.
pub(super) fn overflow(state: &State) -> usize {
    let areas = state.areas();
    let context = state
        .view()
        .ok()
        .map(|view| Context::new(state, &areas, view))
        .filter(|context| !context.inside.is_empty());
    context.map_or(0, |context| context.content().1.len().saturating_sub(context.inside.height.into()))
}
