//! Text with formulas and the names of commands in braces, which are filled in each time that it is shown.

use super::evaluate::{Formula, Scope};
use super::text::{Item, Notation, Role, Text};
use crate::figures::rounded;
use crate::settings::spelling::unknown;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Template(Vec<Part>);

#[derive(Clone, Debug, PartialEq)]
enum Part {
    Words(String),
    /// A command line, and its line in the file.
    Key(String, usize),
    Value(Formula, Notation),
    /// A formula with its values put in, and then its result.
    Working(Formula),
}

impl Template {
    /// `line_of` gives the line in the file of each pair of braces, in turn. An error comes with its line.
    pub fn parse(text: &str, mut line_of: impl FnMut(&str) -> usize) -> Result<Self, (usize, String)> {
        let mut parts = Vec::new();
        let mut rest = text;
        while let Some(start) = rest.find(['{', '}']) {
            parts.push(Part::Words(rest[..start].to_owned()));
            rest = &rest[start..];
            if rest.starts_with("{{") || rest.starts_with("}}") {
                parts.push(Part::Words(rest[..1].to_owned()));
                rest = &rest[2..];
                continue;
            }
            let end = rest[1..].find(['{', '}']).map(|end| end + 1);
            let Some(end) = end.filter(|&end| rest.starts_with('{') && rest[end..].starts_with('}')) else {
                let cause =
                    format!("this `{0}` has no partner; write `{0}{0}` for the brace itself", &rest[..1]);
                return Err((line_of(rest.lines().next().unwrap_or(rest)), cause));
            };
            let (braces, line) = (&rest[..=end], line_of(&rest[..=end]));
            parts.push(
                Part::parse(&rest[1..end], line)
                    .map_err(|cause| (line, format!("`{braces:.60}`: {cause}")))?,
            );
            rest = &rest[end + 1..];
        }
        parts.push(Part::Words(rest.to_owned()));
        parts.retain(|part| *part != Part::Words(String::new()));
        Ok(Self(parts))
    }

    /// A formula, then the same with its values put in, and then its result.
    pub fn of_working(formula: &Formula) -> Self {
        Self(vec![
            Part::Words(format!("{} = ", formula.text.replace('*', "·"))),
            Part::Working(formula.clone()),
        ])
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The command lines that it names, each with its line in the file.
    pub fn commands(&self) -> impl Iterator<Item = (&str, usize)> {
        self.0.iter().filter_map(|part| {
            if let Part::Key(command, line) = part { Some((command.as_str(), *line)) } else { None }
        })
    }

    /// Fails at the first formula that cannot be worked out.
    pub fn check(&self, scope: Scope<'_>) -> Result<(), String> {
        self.0.iter().try_for_each(|part| match part {
            Part::Value(formula, _) => formula.value_as(scope, |_| Ok(())),
            Part::Working(formula) => formula.value_as(scope, |value| value.number().map(drop)),
            Part::Words(_) | Part::Key(..) => Ok(()),
        })
    }

    /// `key` says what to press for a command line. A formula that has no value just now is shown as `?`.
    pub fn fill(&self, scope: Scope<'_>, key: &dyn Fn(&str) -> String) -> Text {
        let item = |part: &Part| match part {
            Part::Words(words) => Ok(Item::words(words, Role::Words)),
            Part::Key(command, _) => Ok(Item::words(&key(command), Role::Key)),
            Part::Value(formula, notation) => formula.value(scope).map(|value| Item::Value(value, *notation)),
            Part::Working(formula) => formula.working(scope).map(|text| Item::words(&text, Role::Value)),
        };
        Text(self.0.iter().map(|part| item(part).unwrap_or_else(|_| Item::words("?", Role::Value))).collect())
    }

    /// The text as a setting's value, in which only numbers and vectors may be quoted. They are rounded to 12
    /// digits, so that a formula for 5 gives exactly 5.
    pub fn fill_setting(&self, scope: Scope<'_>) -> Result<String, String> {
        let text = |part: &Part| match part {
            Part::Words(words) => Ok(words.clone()),
            Part::Value(formula, _) => formula.value_as(scope, |value| {
                let rows = value.transposed().entries.into_iter().map(|entry| rounded(entry).to_string());
                Ok(Vec::from_iter(rows).join(","))
            }),
            Part::Key(_, line) | Part::Working(Formula { line, .. }) => {
                Err(format!("line {line}: a setting can have only formulas in its braces"))
            }
        };
        self.0.iter().map(text).collect()
    }
}

impl Part {
    /// What is inside a pair of braces.
    fn parse(inside: &str, line: usize) -> Result<Self, String> {
        let (prefix, rest) = inside.split_once(':').unwrap_or(("", inside));
        Ok(match prefix.trim() {
            "" => Self::Value(Formula::parse(rest, line)?, Notation::Decimal),
            "fraction" => Self::Value(Formula::parse(rest, line)?, Notation::Fraction),
            "working" => Self::Working(Formula::parse(rest, line)?),
            "key" => Self::Key(rest.trim().to_owned(), line),
            other => return Err(unknown("prefix", other, &["key", "fraction", "working"])),
        })
    }
}
