//! "Matrices": each stage's matrix, their product, and the projection's factors.

use cgmath::SquareMatrix;
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};

use super::context::Context;
use crate::color::Rgb;
use crate::figures::column;
use crate::tui::theme::{Theme, wrap};
use crate::viewing::{Mat4, View, rows};

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { state, tracer, theme, .. } = context;
    let vertex = tracer.scene.vertex(state.selected());
    let model = vertex.map_or(Mat4::identity(), |vertex| tracer.scene.objects[vertex.object].model.matrix());
    let is_given = state.setup.rig.projection_matrix.is_some();
    let now = named(&tracer.view, model, is_given);
    let before = named(&state.navigation.before.unwrap_or(tracer.view), model, is_given);

    let across = if context.width() >= 54 { 2 } else { 1 };
    let width = ((context.width() / across - 1) / 4).min(8);
    if across == 1 && context.inside.height < 20 && context.width() >= 35 {
        return compact(*theme, now.into_iter().zip(before));
    }
    let block = |((name, matrix), (_, old)): (Named<'_>, Named<'_>)| block(*theme, name, matrix, old, width);
    let blocks: Vec<Vec<Line<'static>>> = now.into_iter().zip(before).map(block).collect();
    let spaced = context.inside.height >= 36;
    let band = |blocks: &[Vec<Line<'static>>]| {
        let lines: Vec<Line<'static>> =
            (0..5).map(|row| blocks.iter().flat_map(|block| block[row].clone()).collect()).collect();
        lines.into_iter().chain(spaced.then(Line::default))
    };
    let (stages, factors) = blocks.split_at(5);
    let mut lines: Vec<Line<'static>> = stages.chunks(across).flat_map(band).collect();
    if !is_given {
        lines.extend(context.prose("projection = depth · scale · centre · facing"));
    }
    lines.extend(factors.chunks(across).flat_map(band));
    lines
}

type Named<'a> = (&'a str, Mat4);

/// Each matrix with its name beside it, so that the four of the pipeline fit a short panel.
fn compact<'a>(theme: Theme, matrices: impl Iterator<Item = (Named<'a>, Named<'a>)>) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for ((name, matrix), (_, old)) in matrices {
        let mut words = wrap(name, 10).into_iter();
        for row in block(theme, name, matrix, old, 6).into_iter().skip(1) {
            let word =
                Span::styled(format!(" {:<10}", words.next().unwrap_or_default()), theme.tint(Rgb::CYAN));
            lines.push([word].into_iter().chain(row).collect());
        }
    }
    lines
}

/// A name, and under it a matrix in columns of some `width`. Entries that differ from the `old` are marked.
fn block(theme: Theme, name: &str, matrix: Mat4, old: Mat4, width: usize) -> Vec<Line<'static>> {
    let entry = |(value, old): (f64, f64)| {
        let is_zero = value.abs() < 1e-12;
        let text = column(value, width, if is_zero { 1.0 } else { (value.abs() * 50.0).min(1.0) });
        let style = if (value - old).abs() > 1e-9 * (value.abs() + old.abs()) + 1e-12 {
            theme.tint(Rgb::ORANGE).add_modifier(Modifier::BOLD | Modifier::REVERSED)
        } else if is_zero {
            theme.muted()
        } else {
            Style::new()
        };
        let (space, number) = text.split_at(text.len() - text.trim_start().len());
        [Span::raw(space.to_owned()), Span::styled(number.to_owned(), style)]
    };
    let mut lines = vec![Span::styled(format!(" {name:<0$}", 4 * width), theme.tint(Rgb::CYAN)).into()];
    for (row, old) in rows(matrix).into_iter().zip(rows(old)) {
        lines.push(row.into_iter().zip(old).flat_map(entry).chain([" ".into()]).collect());
    }
    lines
}

/// The five matrices of the pipeline, then the factors, unless the projection `is_given` by the user.
fn named(view: &View, model: Mat4, is_given: bool) -> Vec<(&'static str, Mat4)> {
    let [to_eye, projection, viewport] =
        [view.view_matrix().matrix(), view.projection_matrix().matrix(), view.viewport_matrix().matrix()];
    let product = viewport * projection * to_eye * model;
    let stages = [
        ("model", model),
        ("view", to_eye),
        ("projection", projection),
        ("viewport", viewport),
        ("product of all four", product),
    ];
    if is_given { stages.into() } else { [&stages[..], &view.volume.factors(view.convention)].concat() }
}
