//! "Camera frame": where the camera is, its axes and its lens.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::context::Context;
use crate::figures::{column, columns, magnitude, significant};
use crate::picture::sketch;
use crate::scene::Rgb;
use crate::tui::areas::FULL;
use crate::tui::fields::{self, Field, Row};
use crate::tui::state::Mode;
use crate::tui::theme::Theme;
use crate::viewing::rows;
use crate::widget::blit;

/// The width of the text, beside which a drawing may go.
const TEXT: u16 = 35;

pub(super) fn draw(context: &Context<'_>, area: Rect, buffer: &mut Buffer) {
    let Context { state, theme, tracer, .. } = context;
    let (setup, view) = (&state.setup, &tracer.view);
    let chosen =
        if let Mode::Edit { field, .. } = state.mode { Some(fields::nth(setup, field)) } else { None };
    let value = |field: Field| field.get(&setup.rig, view);
    let span = |field: Field, text: String| {
        Span::styled(text, if Some(field) == chosen { Theme::SELECTED } else { Style::new() })
    };

    let slim = area.width < FULL;
    let wide = if slim { 7 } else { 9 };
    let line = |row: Row| -> Line<'static> {
        match row {
            Row::Columns(name, fields) => {
                let size = magnitude(&fields.iter().map(|&field| value(field)).collect::<Vec<_>>());
                let size = if fields.len() == 3 { size.max(setup.rig.camera.distance()) } else { size };
                let width = if fields.len() > 3 { 7 } else { wide };
                let numbers = fields.iter().map(|&field| span(field, column(value(field), width, size)));
                [theme.quiet(format!(" {name:<6}"))].into_iter().chain(numbers).collect()
            }
            Row::Axis(axis) => {
                let name =
                    Span::styled(format!(" {:<6}", ["u", "v", "w"][axis]), theme.tint(Rgb::AXES[axis]));
                Line::from(vec![name, columns(&rows(view.view_matrix().matrix())[axis][..3], wide).into()])
            }
            Row::Intrinsics(axis) => {
                let row = view.pinhole.map_or([0.0; 3], |pinhole| pinhole.matrix()[axis]);
                let entry = |place: usize| match column(row[place], wide, 1.0) {
                    text if place == axis => span(Field::Focal(axis), text),
                    text if place == 2 => span(Field::Centre(axis), text),
                    text => theme.quiet(text),
                };
                [theme.quiet(format!(" {:<6}", ["K", ""][axis]))]
                    .into_iter()
                    .chain((0..3).map(entry))
                    .collect()
            }
            Row::Named(fields) => {
                let with = |digits: usize| -> Line<'static> {
                    let pair = |&field: &Field| {
                        let text =
                            significant(value(field), digits) + if field.is_angle() { "°" } else { "" };
                        [
                            theme.quiet(format!(" {} ", field.name())),
                            span(field, format!("{text:<0$}", if slim { 0 } else { 5 })),
                        ]
                    };
                    fields.iter().flat_map(pair).collect()
                };
                // Digits are rounded away sooner than cut off by the border.
                [3, 2]
                    .map(with)
                    .into_iter()
                    .find(|line| line.width() + 2 <= area.width.into())
                    .unwrap_or_else(|| with(1))
            }
        }
    };
    let mut lines: Vec<Line<'static>> = fields::rows(setup, chosen.is_some()).into_iter().map(line).collect();

    let convention = setup.rig.convention;
    let [at_near, at_far] = convention.depth_range.ends();
    let (hand, y) = (convention.handedness, if convention.y_down { "down" } else { "up" });
    // These show only where the panel has rows to spare.
    lines.extend(
        [
            String::new(),
            format!(" {hand}-handed, NDC y {y}"),
            format!(" NDC depth {at_near} at near, {at_far} at far"),
        ]
        .map(|text| theme.quiet(text).into()),
    );
    let own = setup
        .rig
        .view_matrix
        .or(setup.rig.projection_matrix)
        .filter(|_| setup.station(state.scene()).is_none());
    let own = own.map(|_| "your matrix".to_owned());
    let name = own
        .or(setup.api_in_force().map(|api| api.to_string()))
        .unwrap_or(format!("{} {}", convention.handedness, convention.depth_range));
    let block =
        theme.titled("Camera frame").title_top(Line::from(theme.quiet(format!(" {name} "))).right_aligned());
    let image = view.image.map(|[width, height]| {
        theme.quiet(format!(" {}x{} pixels ", significant(width, 5), significant(height, 5)))
    });
    let block = block.title_bottom(Line::from_iter(image).right_aligned());
    Paragraph::new(lines).block(block).render(area, buffer);

    let inside = area.inner(Margin::new(1, 1));
    let beside = Rect { x: inside.x + TEXT + 1, width: inside.width.saturating_sub(TEXT + 1), ..inside };
    if beside.width >= 14 {
        blit(&sketch::frame(view, setup, &state.screen.sized(beside)), beside, state.screen.colors, buffer);
    }
}
