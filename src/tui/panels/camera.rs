//! "Camera frame": where the camera is, its axes and its lens.

use std::iter::once;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Paragraph, Widget};

use super::context::Context;
use crate::color::Rgb;
use crate::figures::{column, columns, magnitude, significant};
use crate::picture::{render_sketch, sketch};
use crate::tui::areas::FULL;
use crate::tui::fields::{self, Field, Row};
use crate::tui::{Mode, Theme};
use crate::viewing::rig::Rig;
use crate::viewing::{AXES, rows};
use crate::widget::blit;

/// The width of the text, beside which a drawing may go.
const TEXT: u16 = 35;
/// The widths of a column of numbers.
const NARROW: usize = 7;
const WIDE: usize = 9;
const LONG: usize = 13;

pub(super) fn draw(context: &Context<'_>, area: Rect, buffer: &mut Buffer) {
    let Context { state, tracer, .. } = context;
    let (setup, view) = (&state.setup, &tracer.view);
    let chosen = match state.mode {
        Mode::Edit { field, .. } if !state.edits_object() => fields::all(setup).get(field).copied(),
        _ => None,
    };
    let formatter = RowFormatter { context, chosen, width: area.width };
    let lines = fields::rows(setup, state.scene(), state.mode.is_editing() && !state.edits_object())
        .into_iter()
        .map(|row| formatter.line(row));
    let lines = Vec::from_iter(lines.chain(convention(context)));
    Paragraph::new(lines).block(border(context)).render(area, buffer);

    let inside = area.inner(Margin::new(1, 1));
    let beside = Rect { x: inside.x + TEXT + 1, width: inside.width.saturating_sub(TEXT + 1), ..inside };
    if beside.width >= 14 {
        let target = state.screen.sized(beside);
        let grid =
            render_sketch(sketch::camera_frame(view, setup), sketch::window(&target, 1.3), setup, &target);
        blit(&grid, beside, state.screen.colors, buffer);
    }
}

/// These lines show only where the panel has rows to spare.
fn convention(context: &Context<'_>) -> [Line<'static>; 3] {
    let convention = context.state.setup.rig.convention;
    let [at_near, at_far] = convention.depth_range.ends();
    let y = if convention.y_down { "down" } else { "up" };
    let lines = [
        String::new(),
        format!(" {}-handed, NDC y {y}", convention.handedness),
        format!(" NDC depth {at_near} at near, {at_far} at far"),
    ];
    lines.map(|text| context.theme.quiet(text).into())
}

/// It says whose convention or matrices these are, and the size of the camera's image.
fn border(context: &Context<'_>) -> Block<'static> {
    let Context { state, theme, tracer, .. } = context;
    let Rig { view_matrix, projection_matrix, convention, .. } = state.setup.rig;
    let pasted =
        view_matrix.or(projection_matrix).is_some() && state.setup.scene_camera(state.scene()).is_none();
    let name = match state.setup.api_in_force() {
        _ if pasted => " your matrix ".to_owned(),
        Some(api) => format!(" {api} "),
        None => format!(" {} {} ", convention.handedness, convention.depth_range),
    };
    let size =
        |[width, height]: [f64; 2]| format!(" {}x{} pixels ", significant(width, 5), significant(height, 5));
    theme
        .titled("Camera frame")
        .title_top(Line::from(theme.quiet(name)).right_aligned())
        .title_bottom(Line::from(theme.quiet(tracer.view.image.map_or(String::new(), size))).right_aligned())
}

/// Sets rows as text, in a panel of some `width`, with the field that is being edited marked.
struct RowFormatter<'a> {
    context: &'a Context<'a>,
    chosen: Option<Field>,
    width: u16,
}

impl RowFormatter<'_> {
    fn line(&self, row: Row) -> Line<'static> {
        match row {
            Row::Columns(name, fields) => self.columns(name, &fields),
            Row::Headings => {
                self.context.theme.quiet(format!("  {:>LONG$}{:>LONG$}", "eye", "target")).into()
            }
            Row::Coordinate(axis) => self.coordinate(axis),
            Row::Axis(axis) => self.axis(axis),
            Row::Intrinsics(axis) => self.intrinsics(axis),
            Row::Named(fields) => {
                // Digits are rounded away sooner than cut off by the border.
                let mut lines = [3, 2].into_iter().map(|digits| self.named(&fields, digits));
                let fitting = lines.find(|line| line.width() + 2 <= self.width.into());
                fitting.unwrap_or_else(|| self.named(&fields, 1))
            }
        }
    }

    fn columns(&self, name: &str, fields: &[Field]) -> Line<'static> {
        let size = magnitude(&fields.iter().map(|&field| self.value(field)).collect::<Vec<f64>>());
        let distance = self.context.state.setup.rig.camera.distance();
        let size = if fields.len() == 3 { size.max(distance) } else { size };
        let width = self.column_width().min(usize::from(self.width.saturating_sub(9)) / fields.len()).max(5);
        let numbers = fields.iter().map(|&field| self.span(field, column(self.value(field), width, size)));
        once(self.context.theme.quiet(format!(" {name:<6}"))).chain(numbers).collect()
    }

    fn coordinate(&self, axis: usize) -> Line<'static> {
        let distance = self.context.state.setup.rig.camera.distance();
        let number = |field: Field| self.span(field, column(self.value(field), LONG, distance));
        let name = self.context.theme.quiet(format!(" {}", AXES[axis]));
        Line::from(vec![name, number(Field::Eye(axis)), number(Field::Target(axis))])
    }

    fn axis(&self, axis: usize) -> Line<'static> {
        let Context { theme, tracer, .. } = self.context;
        let name = Span::styled(format!(" {:<6}", ["u", "v", "w"][axis]), theme.tint(Rgb::AXES[axis]));
        let row = rows(tracer.view.view_matrix().matrix())[axis];
        Line::from(vec![name, columns(&row[..3], self.column_width()).into()])
    }

    fn intrinsics(&self, axis: usize) -> Line<'static> {
        let Context { theme, tracer, .. } = self.context;
        let row = tracer.view.pinhole.map_or([0.0; 3], |pinhole| pinhole.matrix()[axis]);
        let entry = |place: usize| match column(row[place], self.column_width(), 1.0) {
            text if place == axis => self.span(Field::Focal(axis), text),
            text if place == 2 => self.span(Field::Centre(axis), text),
            text => theme.quiet(text),
        };
        once(theme.quiet(format!(" {:<6}", ["K", ""][axis]))).chain((0..3).map(entry)).collect()
    }

    fn named(&self, fields: &[Field], digits: usize) -> Line<'static> {
        let least = if self.width < FULL { 0 } else { 5 };
        let pair = |&field: &Field| {
            let text = match field {
                Field::Near | Field::Far if !self.context.tracer.view.has_planes() => "none".to_owned(),
                _ => significant(self.value(field), digits) + if field.is_angle() { "°" } else { "" },
            };
            let name = self.context.theme.quiet(format!(" {} ", field.name()));
            [name, self.span(field, format!("{text:<least$}"))]
        };
        fields.iter().flat_map(pair).collect()
    }

    fn column_width(&self) -> usize {
        if self.width < FULL { NARROW } else { WIDE }
    }

    fn value(&self, field: Field) -> f64 {
        field.get(&self.context.state.setup.rig, &self.context.tracer.view)
    }

    fn span(&self, field: Field, text: String) -> Span<'static> {
        Span::styled(text, if Some(field) == self.chosen { Theme::SELECTED } else { Style::new() })
    }
}
