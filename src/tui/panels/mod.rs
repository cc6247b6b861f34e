//! The side panels: the camera frame above, and below it one of several.

mod camera;
mod context;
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
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use self::context::Context;
use super::areas::Areas;
use super::state::State;
use crate::settings::Panel;
use crate::viewing::View;

pub(super) use table::first_row;

pub(super) fn draw(state: &State, areas: &Areas, view: View, buffer: &mut Buffer) {
    let context = Context::new(state, areas, view);
    if !areas.camera.is_empty() {
        camera::draw(&context, areas.camera, buffer);
    }
    if context.inside.is_empty() {
        return;
    }
    let (title, lines) = content(&context);
    let overflow = lines.len().saturating_sub(context.inside.height.into());
    let footer = match state.setup.panel {
        Panel::Clip | Panel::Plane => {
            format!(" , . {}/{} ", state.selected() + 1, state.scene().vertex_count())
        }
        Panel::Parts => {
            let place = state.setup.selection.part.map_or(String::new(), |part| format!("{}/", part + 1));
            format!(" ; ' {place}{} ", state.scene().parts.list.len())
        }
        _ if state.panels.scroll < overflow => " ) more ".to_owned(),
        _ if overflow > 0 => " ( back ".to_owned(),
        _ => String::new(),
    };
    let block =
        context.theme.titled(title).title_bottom(Line::from(context.theme.quiet(footer)).right_aligned());
    let scroll = state.panels.scroll.min(overflow) as u16;
    Paragraph::new(lines).scroll((scroll, 0)).block(block).render(areas.panel, buffer);
}

/// How many of the lower panel's lines do not fit.
pub(super) fn overflow(state: &State) -> usize {
    let Ok(view) = state.view() else { return 0 };
    let context = Context::new(state, &state.areas(), view);
    let room = usize::from(context.inside.height);
    if context.inside.is_empty() { 0 } else { content(&context).1.len().saturating_sub(room) }
}

/// The lower panel's title and lines.
fn content(context: &Context<'_>) -> (&'static str, Vec<Line<'static>>) {
    match context.state.setup.panel {
        Panel::Explain => ("Explain", explain::lines(context)),
        Panel::Parts => ("Parts", parts::lines(context)),
        _ if !context.state.loaded.is_prepared() => {
            ("Measuring", context.prose("The figures follow in a moment.").collect())
        }
        Panel::Clip | Panel::None => ("Clip space", table::clip_space(context)),
        Panel::Plane => ("View plane", table::view_plane(context)),
        Panel::Vertex => ("Vertex", vertex::lines(context)),
        Panel::Matrices => ("Matrices", matrices::lines(context)),
        Panel::Depth => ("Depth", depth::lines(context)),
        Panel::Vanishing => ("Vanishing points", vanishing::lines(context)),
        Panel::Interpolation => ("Interpolation", interpolation::lines(context)),
        Panel::Info => ("Info", info::lines(context)),
    }
}
