//! The side panels: the camera frame above, and below it one of several.

mod camera;
mod clipper;
mod context;
mod depth;
mod explain;
mod findings;
mod info;
mod inspector;
mod interpolation;
mod matrices;
mod parts;
mod stage;
mod table;
mod vanishing;
mod vertex;
mod working;

use ratatui::buffer::Buffer;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use self::context::Context;
use super::areas::Areas;
use super::keymap::{Keymap, key};
use super::loaded::Lod;
use super::state::State;
use super::theme::shortened;
use crate::settings::{Panel, Stage};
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
    let keys = |lines: &[&str]| Keymap::STEERING.label(lines);
    let panel = if state.setup.stepper.is_some() { Panel::None } else { state.setup.panel };
    let footer = match panel {
        Panel::Clip | Panel::Plane => {
            let keys = keys(&["previous-vertex", "next-vertex"]);
            format!(" {keys} {}/{} ", state.selected() + 1, state.scene().vertex_count())
        }
        Panel::Parts => {
            let place = state.setup.selection.part.map_or(String::new(), |part| format!("{}/", part + 1));
            format!(" {} {place}{} ", keys(&["previous-part", "next-part"]), state.scene().parts.list.len())
        }
        Panel::Findings if overflow == 0 && !state.scene().finding_list().is_empty() => {
            let place =
                state.setup.selection.finding.map_or(String::new(), |index| format!("{}/", index + 1));
            let keys = Keymap::CHECK.label(&["previous-finding", "next-finding"]);
            format!(" {keys} {place}{} ", state.scene().finding_list().len())
        }
        _ if state.panels.scroll < overflow => format!(" {} more ", key("page-down")),
        _ if overflow > 0 => format!(" {} back ", key("page-up")),
        _ => String::new(),
    };
    let others = match state.setup.stage() {
        Some(stage) => stage_subject(&context, stage),
        None => others(state, context.width().saturating_sub(title.len() + 3)),
    };
    let [others, footer] = [others, footer].map(|text| Line::from(context.theme.quiet(text)).right_aligned());
    let block = context.theme.titled(title).title_top(others).title_bottom(footer);
    let scroll = state.panels.scroll.min(overflow) as u16;
    Paragraph::new(lines).scroll((scroll, 0)).block(block).render(areas.panel, buffer);
}

/// The object that the stages of the model are about.
fn stage_subject(context: &Context<'_>, stage: Stage) -> String {
    if stage > Stage::World {
        return String::new();
    }
    let object = context.state.picture(Lod::Full).selected_object();
    object.map_or(String::new(), |object| format!(" {} ", shortened(&object.name, 20)))
}

/// The panels that the key for the next goes on to: as many as there is `room` for, and a count of the rest.
fn others(state: &State, room: usize) -> String {
    let mut order = state.panel_order();
    let open = order.iter().position(|&panel| panel == state.setup.panel).unwrap_or(0);
    order.rotate_left(open);
    let names =
        Vec::from_iter(order[1..].iter().filter(|&&panel| panel != Panel::None).map(Panel::to_string));
    let with_first = |count: usize| {
        let rest = match names.len() - count {
            0 => String::new(),
            rest if count == 0 => format!("{rest} more "),
            rest => format!("+{rest} "),
        };
        let listed: String = names[..count].iter().map(|name| format!("{name} ")).collect();
        format!(" {}: {listed}{rest}", key("next-panel"))
    };
    (0..=names.len()).rev().map(with_first).find(|text| text.len() <= room).unwrap_or_default()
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
    if context.state.loaded.is_prepared()
        && let Some(stage) = context.state.setup.stage()
    {
        return match stage {
            Stage::Object => ("Object space", stage::lines(context, stage)),
            Stage::World => ("World space", stage::lines(context, stage)),
            Stage::Eye => ("Eye space", stage::lines(context, stage)),
            Stage::Facing => ("Projection 1 of 4: facing", stage::lines(context, stage)),
            Stage::Centre => ("Projection 2 of 4: centre", stage::lines(context, stage)),
            Stage::Scale => ("Projection 3 of 4: scale", stage::lines(context, stage)),
            Stage::Depth => ("Projection 4 of 4: depth", stage::lines(context, stage)),
            Stage::Clip => ("Clip space: the clipper", clipper::lines(context)),
            Stage::Ndc => ("NDC: the divide", stage::lines(context, stage)),
            Stage::Window => ("Window space", stage::lines(context, stage)),
            Stage::Fragments => ("Fragments: the depth test", inspector::lines(context, stage)),
            Stage::Cells => ("Cells", inspector::lines(context, stage)),
        };
    }
    match context.state.setup.panel {
        Panel::Explain => ("Explain", explain::lines(context)),
        Panel::Working => ("Working", working::lines(context)),
        Panel::Findings => findings::content(context),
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
