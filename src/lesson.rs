//! What a scene file teaches: its steps, with their text, questions, diagrams and live values.

use std::sync::Arc;

use strum::{Display, VariantArray};

use crate::color::Rgb;
use crate::figures::{rounded, significant};
use crate::formula::{Formula, Template, constant};
use crate::settings::{Setting, Settings};

/// The steps of a scene, and which of them it is at.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lesson {
    /// What the top of the file says. The first step inherits from it.
    pub top: Arc<Step>,
    pub steps: Arc<[Step]>,
    /// `None` is at the top.
    pub index: Option<usize>,
}

impl Lesson {
    pub fn step(&self) -> &Step {
        self.index.map_or(&self.top, |index| &self.steps[index])
    }

    /// The index of the step at an offset from the current one, if there is one.
    pub fn neighbour(&self, steps: isize) -> Option<usize> {
        let index = self.index.map_or(-1, |index| index as isize) + steps;
        usize::try_from(index).ok().filter(|&index| index < self.steps.len())
    }
}

/// One step, with all that it inherits from those before it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Step {
    pub wording: Wording,
    pub settings: Settings,
    /// The settings that are given as formulas, by their names. They follow the camera and the variable.
    pub live_settings: Vec<(&'static str, Template)>,
    /// Named values. Each may use those before it.
    pub definitions: Vec<(String, Arc<Formula>)>,
    pub variable: Option<Variable>,
    pub diagram: Diagram,
    /// The matrix that the diagram applies to the scene and its marks.
    pub transform: Option<Formula>,
    pub marks: Arc<[Mark]>,
    /// Its keys that are no settings, as they are written in the file, for saving.
    pub source: Vec<(String, Arc<toml::Value>)>,
}

/// What a step says. None of it is inherited.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wording {
    pub title: Template,
    pub caption: Template,
    /// The one thing to try.
    pub task: Template,
    pub question: Option<Question>,
    /// The text of the Working panel.
    pub working: Template,
    /// Whether that panel opens with the step. It does unless the step names another.
    pub opens_working: bool,
}

impl Wording {
    /// Its keys in a scene file.
    pub const KEYS: [&'static str; 7] = ["title", "caption", "try", "ask", "answer", "solution", "working"];
}

impl Step {
    /// Whether another step has the same settings, whatever it says and draws.
    pub fn has_view_of(&self, other: &Self) -> bool {
        let live = |step: &Self| {
            Vec::from_iter(step.source.iter().filter(|(key, _)| Setting::named(key).is_some()).cloned())
        };
        self.settings == other.settings && self.variable == other.variable && live(self) == live(other)
    }

    /// All of its text.
    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        let Wording { title, caption, task, question, working, .. } = &self.wording;
        let question = question.iter().flat_map(|question| [&question.text, &question.solution]);
        [title, caption, task, working]
            .into_iter()
            .chain(question)
            .chain(self.marks.iter().map(|mark| &mark.label))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub text: Template,
    pub answer: Formula,
    /// Shown once it has been answered.
    pub solution: Template,
}

/// Whether what a student has typed is a question's `answer`. Arithmetic on whole numbers must be exact, and
/// a decimal must be rounded correctly, to within 1%.
pub(crate) fn is_right(typed: &str, answer: f64) -> Result<bool, String> {
    let value = constant(typed)?;
    let tolerance = match typed.trim().split_once('.') {
        Some((_, decimals)) if typed.trim().replace('−', "-").parse::<f64>().is_ok() => {
            let digits = decimals.chars().take_while(char::is_ascii_digit).count();
            0.5 * 0.1_f64.powi(digits as i32)
        }
        Some(_) => f64::INFINITY,
        None => 0.0,
    };
    Ok((value - answer).abs() <= tolerance.min(0.01 * answer.abs()) + 1e-9 * answer.abs().max(1e-3))
}

/// The number that the student can change in a step.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    pub name: String,
    pub range: [f64; 2],
    /// A key takes it to a multiple of this.
    pub by: f64,
    /// A key multiplies or divides it by this, where that moves it further.
    pub ratio: f64,
    pub kind: VariableKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum VariableKind {
    /// A number of its own, which starts at this value.
    Free(f64),
    /// The camera's distance from its target.
    Distance,
}

impl Variable {
    /// A value, unless it is out of range.
    pub fn checked(&self, value: f64) -> Result<f64, String> {
        if (self.range[0]..=self.range[1]).contains(&value) { Ok(value) } else { Err(self.limits()) }
    }

    /// Its range, in words.
    pub fn limits(&self) -> String {
        let [low, high] = self.range.map(|end| significant(end, 6));
        format!("{} goes from {low} to {high}", self.name)
    }

    /// The next round value above or below one, or the end of the range.
    pub fn nudged(&self, value: f64, is_up: bool) -> f64 {
        let count = value / self.by;
        let next = if is_up {
            ((count + 1e-6).floor() + 1.0).max((count * self.ratio).round())
        } else {
            ((count - 1e-6).ceil() - 1.0).min((count / self.ratio).round())
        };
        rounded(next * self.by).clamp(self.range[0], self.range[1])
    }
}

/// What takes the place of the world view: the scene and the step's marks, without the camera.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Diagram {
    #[default]
    None,
    /// Seen from afar, in mild perspective.
    Perspective,
    /// Seen from so close that the scene is large, even beside a mark that is far away.
    Close,
    Parallel,
    /// The marks alone, by their x and y, which are each stretched to fill the pane.
    Plot,
}

/// Something that a step draws.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub shape: MarkShape,
    pub label: Template,
    pub color: Rgb,
    pub style: MarkStyle,
    /// Whether the diagram's transform leaves it where it is.
    pub is_fixed: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum MarkShape {
    /// One for each column.
    Point(Formula),
    /// A line through some points. Where they have several columns, there is a line for each.
    Line(Vec<Formula>),
    /// The path of a point, as [`s`](MarkShape::PARAMETER) goes from 0 to 1.
    Curve(Formula),
    /// The cube from −1 to 1, under a matrix.
    Box(Formula),
    /// The scene's edges, under a matrix.
    Copy(Formula),
    /// The camera's picture on the view plane, under a matrix.
    Image(Formula),
}

impl MarkShape {
    pub const PARAMETER: &'static str = "s";
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum MarkStyle {
    /// Hidden by surfaces, like an edge.
    #[default]
    Solid,
    Dotted,
    OnTop,
    /// Only its label is drawn.
    None,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_is_right_if_it_is_exact_or_correctly_rounded() {
        for right in ["7/8", " 14 / 16 ", "0.875", ".88", "1 - 1/8", "8.75e-1", "1.75/2"] {
            assert_eq!(is_right(right, 0.875), Ok(true), "{right}");
        }
        for wrong in ["1", "0.9", "0.876", "8/7", "-7/8", "87/100", "1/0", "0/0", "0.8"] {
            assert_eq!(is_right(wrong, 0.875), Ok(false), "{wrong}");
        }
        assert_eq!([is_right("0", 1e-17), is_right("0.0", 0.04)], [Ok(true), Ok(false)]);
        assert!(["D", "0,875", "7/", "(1, 2)"].iter().all(|text| is_right(text, 0.875).is_err()));
    }

    #[test]
    fn a_variable_moves_to_round_values_and_stops_at_its_ends() {
        let variable = Variable {
            name: "D".into(),
            range: [2.0, 100.0],
            by: 1.0,
            ratio: 1.1,
            kind: VariableKind::Distance,
        };
        assert_eq!(
            [2.0, 2.5, 3.0, 20.0, 500.0].map(|value| variable.nudged(value, false)),
            [2.0, 2.0, 2.0, 18.0, 100.0]
        );
        assert_eq!([2.0, 2.5, 20.0, 95.0].map(|value| variable.nudged(value, true)), [3.0, 3.0, 22.0, 100.0]);
    }
}
