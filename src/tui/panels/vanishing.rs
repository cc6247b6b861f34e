//! "Vanishing points": where each axis vanishes, on screen or off it.

use ratatui::text::{Line, Span};

use super::context::Context;
use crate::color::Rgb;
use crate::figures::{column, short};
use crate::picture::guides::horizon;
use crate::tui::keymap::key;
use crate::viewing::preset::vanishing_points;

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { tracer, theme, state, .. } = context;
    let view = &tracer.view;
    let mut lines = vec![Line::from(theme.quiet("     NDC x  NDC y"))];
    for (axis, point) in vanishing_points(view).into_iter().enumerate() {
        let text = point.map_or("  none: stays parallel".to_owned(), |[x, y]| {
            let up = y * view.convention.y_sign();
            let sides = [(up > 1.0, "top"), (up < -1.0, "bottom"), (x < -1.0, "left"), (x > 1.0, "right")];
            let beyond: Vec<&str> =
                sides.iter().filter(|(beyond, _)| *beyond).map(|&(_, side)| side).collect();
            let place =
                if beyond.is_empty() { "on screen".to_owned() } else { format!("off {}", beyond.join(" ")) };
            let place = if context.width() < 35 && beyond.len() > 1 { "off screen" } else { &place };
            format!("{}{} {place}", column(x, 7, 1.0), column(y, 7, 1.0))
        });
        lines.push(Span::styled([" Vx", " Vy", " Vz"][axis], theme.tint(Rgb::AXES[axis])) + Span::raw(text));
    }
    lines.push(Line::default());
    let text = match horizon(view, &state.setup) {
        None => "There is no horizon in this view.".to_owned(),
        Some([from, to]) => {
            let middle = [0, 1].map(|axis| (from[axis] + to[axis]) / 2.0);
            let [x, y] = middle.map(|value| short(if value.abs() < 1e-9 { 0.0 } else { value }));
            let off = (0..2).any(|axis| from[axis].min(to[axis]) > 1.0 || from[axis].max(to[axis]) < -1.0);
            format!("The horizon is {} screen, through NDC ({x}, {y}).", if off { "off" } else { "on" })
        }
    };
    lines.extend(context.prose(&text));
    lines.push(Line::default());
    let hint =
        if state.setup.aids.guides { "hides the guide lines." } else { "draws them, with guide lines." };
    lines.extend(context.styled(&format!("{} {hint}", key("guides")), theme.muted()));
    lines
}
