//! Numbers that go by names, as in JSON, YAML and labelled prints.

use std::collections::HashSet;

use super::hints::words;
use super::tokens::{Number, Token};

/// Keys that say how a value is stored, and not what it is.
pub(super) const STORAGE: [&str; 10] =
    ["data", "rows", "cols", "dt", "typeid", "elements", "matrix", "m", "array", "values"];

pub(super) struct Field {
    /// As it was written, and in lower case without punctuation.
    pub label: String,
    pub key: String,
    pub numbers: Vec<Number>,
    /// For numbers that each had a letter, those letters in order.
    pub letters: String,
}

impl Field {
    fn new(label: &str) -> Self {
        let key = words(label).concat();
        Self { label: label.to_owned(), key, numbers: Vec::new(), letters: String::new() }
    }

    pub fn values<const N: usize>(&self) -> Option<[f64; N]> {
        self.numbers.iter().map(|number| number.value).collect::<Vec<f64>>().try_into().ok()
    }

    /// Whether its key is one of some names, or holds one of those that have five letters or more.
    pub fn is(&self, names: &str) -> bool {
        names.split(' ').any(|name| self.key == name || (name.len() >= 5 && self.key.contains(name)))
    }

    /// For a key such as `x`, `qw` or `t_z`: what comes before the axis, and the axis.
    fn component(&self) -> Option<(&str, char)> {
        let axis =
            self.key.chars().last().filter(|axis| "xyzw".contains(*axis) && self.numbers.len() == 1)?;
        let prefix = &self.key[..self.key.len() - 1];
        ["", "q", "t", "p"].contains(&prefix).then_some((prefix, axis))
    }
}

/// A key is a word before a colon or an equals sign, one that starts a line of numbers, or the
/// last of several before a bracket.
pub(super) fn split(tokens: &[Token]) -> Vec<Field> {
    let mut fields = vec![Field::new("")];
    for (index, token) in tokens.iter().enumerate() {
        let starts_line = index == 0 || tokens[index - 1].is("\n");
        let in_prose = index > 0 && tokens[index - 1].word().is_some();
        let is_key = |next: &Token| {
            next.is(":=")
                || (in_prose && next.is("[("))
                || (starts_line && (next.number().is_some() || next.is("\n[")))
        };
        match token {
            Token::Word(word) if tokens.get(index + 1).is_some_and(is_key) => {
                // "View matrix" is one name.
                let before = tokens[..index].last().and_then(Token::word);
                let name = if word.eq_ignore_ascii_case("matrix") { before } else { None };
                fields.push(Field::new(&name.map_or(word.clone(), |name| format!("{name} {word}"))));
            }
            Token::Number(number) => {
                if let Some(field) = fields.last_mut() {
                    field.numbers.push(*number);
                }
            }
            _ => {}
        }
    }
    gather(fields)
}

/// A list of cameras has the same keys for each, so a record ends where a key comes again.
pub(super) fn records(fields: &[Field]) -> impl Iterator<Item = &[Field]> {
    let mut rest = fields;
    std::iter::from_fn(move || {
        let mut seen = HashSet::new();
        let length = rest.iter().take_while(|field| seen.insert(&field.key)).count();
        rest.split_off(..length).filter(|record| !record.is_empty())
    })
}

/// Gives stored data the name of what it is stored in, and joins x, y, z and w under the name before them.
fn gather(fields: Vec<Field>) -> Vec<Field> {
    let (mut gathered, mut name) = (Vec::<Field>::new(), String::new());
    for (index, field) in fields.iter().enumerate() {
        let is_run = |prefix: &str| {
            let near = &fields[index.saturating_sub(3)..fields.len().min(index + 4)];
            near.iter().filter_map(Field::component).filter(|component| component.0 == prefix).count() >= 3
        };
        match (field.component().filter(|(prefix, _)| is_run(prefix)), gathered.last_mut()) {
            (Some((prefix, axis)), Some(last))
                if index > 0
                    && fields[index - 1].component().is_some_and(|component| component.0 == prefix)
                    && !last.letters.is_empty()
                    && !last.letters.contains(axis) =>
            {
                last.numbers.extend(&field.numbers);
                last.letters.push(axis);
            }
            (Some((prefix, axis)), _) => {
                let label = if prefix.is_empty() { &name } else { prefix };
                let numbers = field.numbers.clone();
                gathered.push(Field { numbers, letters: axis.into(), ..Field::new(label) });
            }
            _ if STORAGE.contains(&field.key.as_str()) && field.numbers.len() < 2 => {}
            _ => {
                if !STORAGE.contains(&field.key.as_str()) || name.is_empty() {
                    name.clone_from(&field.label);
                }
                if !field.numbers.is_empty() {
                    gathered.push(Field { numbers: field.numbers.clone(), ..Field::new(&name) });
                }
            }
        }
    }
    gathered
}
