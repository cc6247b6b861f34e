//! The stepper's panel for a stage that has a matrix or a formula: what it does, and one vertex going through
//! it.

use cgmath::{Matrix, SquareMatrix};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::context::Context;
use super::table;
use crate::color::Rgb;
use crate::figures::{column, columns, list, magnitude, short, significant};
use crate::inspect::stages::Stages;
use crate::picture::Repertoire;
use crate::settings::Stage;
use crate::tui::object_fields::{FACTORS, ObjectField};
use crate::tui::state::Mode;
use crate::tui::theme::{Theme, fitted};
use crate::viewing::{Mat4, Vec4, rows};

pub(super) fn lines(context: &Context<'_>, stage: Stage) -> Vec<Line<'static>> {
    let Context { state, tracer, theme, .. } = context;
    let vertex = tracer.scene.vertex(state.selected());
    let model = vertex.map_or(Mat4::identity(), |vertex| tracer.scene.objects[vertex.object].model.matrix());
    let stages = Stages::new(tracer.view, model);
    let mut lines = Vec::from_iter(context.prose(stages.sentence(stage)));
    let mut formula = stages.formula(stage);
    match stage {
        Stage::Object | Stage::World => {
            lines.extend(fields(context));
            formula = if stage == Stage::World { vec![model_formula(context)] } else { Vec::new() };
        }
        Stage::Eye => lines.extend(camera_to_world(context)),
        _ => {}
    }
    lines.extend(formula.iter().flat_map(|equation| context.styled(equation, theme.tint(Rgb::CYAN))));
    lines.extend(symbols(context, stage).iter().flat_map(|text| context.styled(text, theme.muted())));
    if let (Stage::Object, Some((_, transform))) = (stage, state.selected_transform()) {
        let [translation, rotation, scale] = transform.trs.factors();
        lines.extend(side_by_side(context, [("T", translation), ("R", rotation)]));
        lines.extend(side_by_side(context, [("S", scale), (&model_formula(context), model)]));
    } else if let Some(vertex) = vertex {
        let point = tracer.scene.objects[vertex.object].position(vertex.index);
        let [before, after] = stages.follow(point, stage);
        lines.extend((stage != Stage::Eye && stage != Stage::World).then(Line::default));
        let (label, names) = (tracer.scene.label(vertex), stages.coordinates(stage));
        // A bare number would read as one of the coordinates.
        let label = if label.parse::<usize>().is_ok() { format!("#{label}") } else { label };
        match stages.matrix(stage) {
            Some(matrix) => lines.extend(product(context, stage, matrix, [before, after], &label, names)),
            None => lines.extend(divide(context, [before, after], &label)),
        }
    }
    let room = usize::from(context.inside.height).saturating_sub(lines.len() + 1);
    if stage <= Stage::World && room > 0 {
        let table = table::clip_space(&Context {
            table_rows: room,
            ..Context::new(state, &state.areas(), tracer.view)
        });
        lines.extend(table.into_iter().take(room + 1));
    }
    lines
}

/// The selected object's position, rotation and scale, with the one that is being edited marked.
fn fields(context: &Context<'_>) -> Vec<Line<'static>> {
    let Some((_, transform)) = context.state.selected_transform() else { return Vec::new() };
    let chosen =
        if let Mode::Edit { field, .. } = context.state.mode { Some(ObjectField::nth(field)) } else { None };
    let line = |(factor, name): (usize, &str)| {
        let number = |axis: usize| {
            let field = ObjectField { factor, axis };
            let style = if chosen == Some(field) { Theme::SELECTED } else { Style::new() };
            Span::styled(column(field.get(transform.trs), 9, 1.0), style)
        };
        [context.theme.quiet(format!(" {name:<9}"))].into_iter().chain((0..3).map(number)).collect()
    };
    FACTORS.into_iter().enumerate().map(line).collect()
}

/// With the matrices that come before and after T, R and S, if there are any.
fn model_formula(context: &Context<'_>) -> String {
    let has_matrix = context.state.selected_transform().is_some_and(|(_, it)| !it.matrix.is_identity());
    let before = if context.tracer.scene.placement.model_matrix.is_some() { "scene·" } else { "" };
    format!("M = {before}T·R·S{}", if has_matrix { "·matrix" } else { "" })
}

/// The translation to the eye, and the rotation whose columns are u, v and w.
fn camera_to_world(context: &Context<'_>) -> Vec<Line<'static>> {
    let mut rotation = context.tracer.view.view_matrix().matrix().invert().unwrap_or(Mat4::identity());
    let translation = Mat4::from_translation(rotation.w.truncate());
    rotation.w = Vec4::unit_w();
    side_by_side(context, [("T: to the eye", translation), ("R: columns u v w", rotation)])
}

/// The values of the letters in a stage's formula.
fn symbols(context: &Context<'_>, stage: Stage) -> Vec<String> {
    let view = &context.tracer.view;
    let volume = view.volume;
    let [l, r, b, t] = volume.window.map(short);
    let depths = if view.has_planes() {
        format!("n={} f={}", short(volume.near), short(volume.far))
    } else {
        "your matrix has no n or f".to_owned()
    };
    let window = format!("l={l} r={r} b={b} t={t}");
    let aspect = format!("aspect = (r - l)/(t - b) = {}", short(volume.aspect()));
    let [width, height] = [view.viewport.width, view.viewport.height];
    match stage {
        Stage::Centre if volume.shear != [0.0; 2] => {
            vec![window, format!("shear = {}; plane = {}", list(&volume.shear, 3), short(volume.view_plane))]
        }
        Stage::Centre => vec![window, depths],
        Stage::Scale => vec![window, depths, aspect],
        Stage::Depth => vec![depths, aspect],
        Stage::Window if view.image.is_some() => {
            vec![format!("W = {width}, H = {height}, less the borders round the image")]
        }
        Stage::Window => vec![format!("W = {width}, H = {height}: 2 by 4 dots a cell")],
        _ => Vec::new(),
    }
}

/// Two matrices, each under its name.
fn side_by_side(context: &Context<'_>, pair: [(&str, Mat4); 2]) -> Vec<Line<'static>> {
    let width = (context.width().saturating_sub(1) / 8).clamp(5, 8);
    let [(left, a), (right, b)] = pair;
    let heading = format!(" {left:<0$}{right}", 4 * width + 1);
    let row = |(a, b): ([f64; 4], [f64; 4])| {
        let entries = |row: [f64; 4]| row.map(|value| entry(context.theme, value, width));
        entries(a).into_iter().chain([Span::raw(" ")]).chain(entries(b)).collect()
    };
    [Line::styled(heading, context.theme.tint(Rgb::CYAN))]
        .into_iter()
        .chain(rows(a).into_iter().zip(rows(b)).map(row))
        .collect()
}

/// An entry of a matrix. A whole number has no decimals, and in a narrow column a fraction has no zero in
/// front.
fn entry(theme: Theme, value: f64, width: usize) -> Span<'static> {
    let text = match value {
        _ if (value - value.round()).abs() < 1e-9 && value.abs() < 99.5 => (value.round() + 0.0).to_string(),
        _ if width < 6 && value.abs() < 0.995 && value.abs() >= 0.005 => {
            format!("{value:.2}").replace("0.", ".")
        }
        _ => column(value, width, (value.abs() * 50.0).min(1.0)),
    };
    Span::styled(format!("{text:>width$}"), if value.abs() < 1e-9 { theme.muted() } else { Style::new() })
}

/// A matrix times a column, and under that each row's sum.
fn product(
    context: &Context<'_>,
    stage: Stage,
    matrix: Mat4,
    [before, after]: [Vec4; 2],
    label: &str,
    names: [&str; 4],
) -> Vec<Line<'static>> {
    let theme = context.theme;
    let width = (context.width().saturating_sub(4) / 6).clamp(5, 9);
    let name = match stage {
        Stage::World => "M".to_owned(),
        Stage::Eye => "view".to_owned(),
        Stage::Window => "viewport".to_owned(),
        _ => stage.to_string(),
    };
    let label = if label.width() + 2 <= width { format!("{label} in") } else { "in".to_owned() };
    // In ASCII, × becomes x, which is a coordinate here.
    let times = if theme.0.repertoire == Repertoire::Ascii { '·' } else { '×' };
    let name = fitted(&name, (5 * width + 1).saturating_sub(label.width()));
    let heading = format!(" {name}{label}{:>1$}", "out", width + 2);
    let mut lines = vec![Line::styled(heading, theme.tint(Rgb::CYAN))];
    for (index, row) in rows(matrix).into_iter().enumerate() {
        let mut line = Line::from_iter(row.map(|value| entry(theme, value, width)));
        for (sign, vector) in [(times, before), ('=', after)] {
            line.push_span(theme.quiet(format!(" {}", if index == 1 { sign } else { ' ' })));
            line.push_span(column(vector[index], width, magnitude(&vector[..])));
        }
        lines.push(line);
    }
    for (index, name) in names.into_iter().enumerate() {
        let sum =
            |digits: usize| format!("{name}′ = {}", sum(matrix.row(index), before, after[index], digits));
        let tight = sum(2).replace(" 0.", " .").replace("×0.", "×.").replace("-0.", "-.").replace("×1 ", " ");
        let fitting = [3, 2].map(sum).into_iter().find(|text| text.chars().count() + 2 <= context.width());
        lines.extend(context.prose(&fitting.unwrap_or(tight).replace('×', &times.to_string())));
    }
    lines
}

/// A row times a column, term by term, without those that are zero in the row.
fn sum(row: Vec4, column: Vec4, total: f64, digits: usize) -> String {
    let noise = 1e-12 * magnitude(&column[..]);
    let number = |value: f64| significant(if value.abs() < noise { 0.0 } else { value }, digits);
    let mut text = String::new();
    for index in (0..4).filter(|&index| row[index].abs() > 1e-12 * magnitude(&row[..])) {
        let sign = match (text.is_empty(), row[index] < 0.0) {
            (true, is_negative) => ["", "-"][usize::from(is_negative)],
            (false, is_negative) => [" + ", " - "][usize::from(is_negative)],
        };
        text += &format!("{sign}{}×{}", significant(row[index].abs(), digits), number(column[index]));
    }
    if text.is_empty() { number(total) } else { format!("{text} = {}", number(total)) }
}

fn divide(context: &Context<'_>, [before, after]: [Vec4; 2], label: &str) -> Vec<Line<'static>> {
    let row = |name: String, vector: Vec4| {
        context.theme.quiet(format!(" {}", fitted(&name, 8))) + Span::raw(columns(&vector[..], 8))
    };
    let name = if label.width() <= 5 { format!("{label} in") } else { "in".to_owned() };
    let mut lines = vec![row(name, before)];
    if before.w == 0.0 {
        lines.extend(context.prose("w is 0, so it cannot be divided. The clipper has removed it."));
        return lines;
    }
    lines.extend([row("out".into(), after), Line::default()]);
    for (index, name) in ["x", "y", "z"].into_iter().enumerate() {
        let [top, bottom, quotient] = [before[index], before.w, after[index]].map(|value| list(&[value], 4));
        lines.extend(context.prose(&format!("{name}′ = {top} / {bottom} = {quotient}")));
    }
    if before.w < 0.0 {
        lines.extend(
            context.prose("w is negative, so the divide would mirror it. That is why clipping comes first."),
        );
    }
    lines
}
