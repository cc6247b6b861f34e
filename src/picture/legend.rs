//! The key to a picture's colours: the depth style's greys, or a field's colour map. It stands in the lower
//! right corner.

use super::content::PaneContent;
use crate::color::{Background, Rgb};
use crate::figures::{above_noise, magnitude, significant};
use crate::load::text::printable;
use crate::raster::Dot;
use crate::scene::Scene;
use crate::scene::field_colors::FieldColors;

/// A ramp has this many colours.
const STEPS: usize = 64;
/// A field's name is cut to this many letters.
const LONGEST: usize = 20;
/// This many labels are listed.
const MOST_LABELS: usize = 11;

/// One row of a legend: some colours, with words to either side.
pub(crate) struct Row {
    pub before: String,
    /// From left to right. One alone is a swatch, and more are a ramp.
    pub dots: Vec<Dot>,
    pub after: String,
}

impl Row {
    /// How many letters wide its colours are, given the width of a `ramp`.
    pub fn letters(&self, ramp: usize) -> usize {
        if self.dots.len() > 1 { ramp } else { 2 * self.dots.len() }
    }

    /// The colour of one `step`, when the row is cut into `steps`.
    pub fn dot(&self, step: usize, steps: usize) -> Dot {
        self.dots[step * (self.dots.len() - 1) / (steps - 1).max(1)]
    }
}

/// A pane's legend, from the bottom row up. The depth style's greys stand for two `distances`.
pub(crate) fn rows(content: &PaneContent<'_>, distances: Option<[f64; 2]>) -> Vec<Row> {
    let options = content.input.options;
    let dot = |color: Rgb| {
        if options.style.shows_surfaces() {
            Dot::surface(color, color.luma())
        } else {
            Dot::line(options.background.legible(color), 1.0)
        }
    };
    match (distances, &content.input.field) {
        (Some(distances), _) if content.shows_scale => vec![of_depth(distances, options.background)],
        (None, Some(field)) if content.shows_legend => of_field(field, content.input.scene, dot),
        _ => Vec::new(),
    }
}

fn ramp(dot: impl Fn(f32) -> Dot) -> Vec<Dot> {
    (0..STEPS).map(|step| dot(step as f32 / (STEPS - 1) as f32)).collect()
}

/// Two numbers, with the digits that tell them apart.
fn ends(ends @ [low, high]: [f64; 2]) -> [String; 2] {
    let digits = (3..16).find(|&digits| significant(low, digits) != significant(high, digits)).unwrap_or(3);
    ends.map(|end| above_noise(end, 1e-7 * magnitude(&ends), digits))
}

fn of_depth(distances: [f64; 2], background: Background) -> Row {
    let [near, far] = ends(distances);
    let dots = ramp(|share| Dot::of_depth(1.0 - share, background));
    Row { before: format!(" distance {near} "), dots, after: format!(" {far} ") }
}

fn of_field(field: &FieldColors, scene: &Scene, dot: impl Fn(Rgb) -> Dot) -> Vec<Row> {
    let swatch = |name: &str, color: Rgb| Row {
        before: format!(" {:.LONGEST$} ", printable(name)),
        dots: vec![dot(color)],
        after: " ".to_owned(),
    };
    let mut rows = Vec::new();
    if field.has_labels() {
        let all = field.scale.labels.iter().zip(&field.label_names);
        let shown =
            Vec::from_iter(all.filter(|(label, _)| scene.filter.labels.shows(&field.quantity, **label)));
        let listed = shown.len().min(MOST_LABELS);
        let count =
            if listed < shown.len() { format!(", {listed} of {}", shown.len()) } else { String::new() };
        let before = format!(" {:.LONGEST$}{count} ", printable(&field.name));
        rows.push(Row { before, dots: Vec::new(), after: String::new() });
        rows.extend(
            shown[..listed].iter().rev().map(|(label, name)| swatch(name, field.scale.of_value(**label))),
        );
    } else {
        rows.push(of_range(field, &dot));
    }
    rows.extend(field.has_nan.then(|| swatch("no value", field.scale.missing)));
    rows
}

/// A sign before an end of the range says that some values lie beyond it.
fn of_range(field: &FieldColors, dot: impl Fn(Rgb) -> Dot) -> Row {
    let FieldColors { name, scale, extremes: [least, greatest], .. } = field;
    let [low, high] = ends(scale.range);
    let below = if scale.share(*least) < -1e-3 { "<" } else { "" };
    let above = if scale.share(*greatest) > 1.001 { ">" } else { "" };
    Row {
        before: format!(" {:.LONGEST$} {below}{low} ", printable(name)),
        dots: ramp(|share| dot(scale.color(share))),
        after: format!(" {above}{high} "),
    }
}
