//! All the matrices in a text. Each of its numbers is in one of them, or is named as left out.

use std::str::FromStr;

use serde::Serialize;

use super::composed::{self, Candidate};
use super::fields::{self, Field, STORAGE};
use super::forms::{self, MOST};
use super::hints::{Hints, Order};
use super::pasted::Pasted;
use super::ranking::readings;
use super::reading::Kind;
use super::tokens::{self, Number, Token};
use crate::figures::significant;
use crate::viewing::pinhole::Pinhole;

/// A sentence names at most this many of the numbers that were left out.
const NAMED: usize = 12;
/// Words before a matrix that give its type, and not its name.
const TYPES: &str =
    "const let var static float double glm new tensor matrix4x4 matrix4 matrix4f mat4 mat4x4 mat3 mat3x3";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Paste {
    /// In the text's order. There is at least one.
    pub matrices: Vec<Pasted>,
    /// The one that is likeliest to be what the text is about.
    pub main: usize,
    pub left_out: Vec<LeftOut>,
}

/// A number of the text that is in no matrix.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct LeftOut {
    pub value: f64,
    /// The word before it, if there is one.
    pub label: Option<String>,
    /// Whether it is an index, a type's size, or in a comment.
    pub incidental: bool,
}

impl FromStr for Paste {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let all = tokens::split(text);
        let tokens = forms::without_indices(&all);
        let (fields, hints) = (fields::split(&tokens), Hints::new(text));
        let mut is_used = vec![false; all.len()];
        let mut chosen = choose(forms::candidates(&all, &tokens, &fields, &hints)?, &mut is_used);
        if chosen.is_empty() {
            return Err(tokens::complaint(&all).unwrap_or_else(|| {
                let count = tokens::numbers(&all).len();
                format!(
                    "a matrix has 9, 12 or 16 numbers, and a quaternion with a position has 7, but this \
                     has {count}"
                )
            }));
        }
        let is_alone = chosen.len() == 1;
        for Candidate { pasted, used, .. } in &mut chosen {
            let [first, last] = span(used);
            if !pasted.composed {
                let lines = 1 + all[first..last].iter().filter(|token| token.is("\n")).count();
                pasted.label = label(text, &all[..first], &fields);
                pasted.hints = hints.for_matrix(&pasted.label, lines, is_alone);
                // A camera has a model matrix too, which is its pose.
                pasted.hints.is_model &= !(is_alone && pasted.is_rigid());
            }
            if pasted.lens.is_none()
                && readings(pasted)[0].pinhole.is_some()
                && let Some((lens, numbers)) = lens_for(first, &fields)
            {
                pasted.lens = Some(lens);
                numbers.iter().for_each(|number| is_used[number.place] = true);
            }
        }
        let is_main = |it: &&Candidate| readings(&it.pasted)[0].kind.is_camera();
        let main = span(&chosen.iter().find(is_main).unwrap_or(&chosen[0]).used);
        chosen.sort_by_key(|candidate| span(&candidate.used));
        Ok(Self {
            main: chosen.partition_point(|candidate| span(&candidate.used) < main),
            matrices: chosen.into_iter().map(|candidate| candidate.pasted).collect(),
            left_out: left_out(text, &all, &tokens, &is_used),
        })
    }
}

impl Paste {
    /// Has every matrix read in this order, or in its likeliest.
    pub fn in_order(mut self, order: Option<Order>) -> Self {
        self.matrices.iter_mut().for_each(|pasted| pasted.order = order);
        self
    }

    /// A sentence, if one of its matrices is sound only by rows and another only by columns.
    pub fn layout_warning(&self) -> Option<String> {
        let only_in = |order: Order| {
            let fits = |pasted: &Pasted| {
                let all = readings(pasted);
                let is_either = all[0].projection.is_none() && pasted.placement_orders().len() > 1;
                !is_either && all.iter().all(|reading| reading.order == order && reading.shows_order(pasted))
            };
            self.matrices.iter().position(fits).map(|index| index + 1)
        };
        let (rows, columns) = (only_in(Order::RowMajor)?, only_in(Order::ColumnMajor)?);
        Some(format!(
            "Matrix {rows} was read as row-major, and matrix {columns} as column-major. If your \
             code treats them alike, one is transposed."
        ))
    }

    /// A sentence about the numbers that are in no matrix, if there are any.
    pub fn left_out_note(&self) -> Option<String> {
        let listed = Vec::from_iter(self.left_out.iter().filter(|number| !number.incidental));
        let mut parts = Vec::from_iter(listed.iter().take(NAMED).map(|LeftOut { value, label, .. }| {
            label.as_ref().map_or(String::new(), |label| format!("`{label:.24}` ")) + &significant(*value, 10)
        }));
        parts.extend((listed.len() > NAMED).then(|| format!("{} more", listed.len() - NAMED)));
        parts.extend(match self.left_out.len() - listed.len() {
            0 => None,
            1 => Some("1 number in an index, a type or a comment".to_owned()),
            count => Some(format!("{count} numbers in indices, types or comments")),
        });
        (!parts.is_empty()).then(|| format!("Left out: {}.", parts.join(", ")))
    }
}

/// The candidates that share no number: cameras and model matrices first, then whatever else is set apart. If
/// there is none of those, the first.
fn choose(candidates: Vec<Candidate>, is_used: &mut [bool]) -> Vec<Candidate> {
    let mut ranked = Vec::from_iter(candidates.into_iter().enumerate().map(|(index, candidate)| {
        let rank = match readings(&candidate.pasted)[0].kind {
            kind if kind.is_camera() || (kind == Kind::Affine && candidate.pasted.numbers.len() == 16) => 0,
            _ if index == 0 => 1,
            _ if candidate.is_delimited => 2,
            _ => 3,
        };
        (rank, candidate)
    }));
    ranked.sort_by_key(|(rank, _)| *rank);
    let mut chosen = Vec::new();
    for (rank, candidate) in ranked {
        if rank < 3 && chosen.len() < MOST && !candidate.used.iter().any(|number| is_used[number.place]) {
            candidate.used.iter().for_each(|number| is_used[number.place] = true);
            chosen.push(candidate);
        }
    }
    chosen
}

/// The places of the first and the last.
fn span(numbers: &[Number]) -> [usize; 2] {
    let places = || numbers.iter().map(|number| number.place);
    [places().min(), places().max()].map(Option::unwrap_or_default)
}

/// The size and distortion in the record that has the number at a `place`, or else in the first record.
fn lens_for(place: usize, fields: &[Field]) -> Option<(Pinhole, Vec<Number>)> {
    let has_it =
        |record: &&[Field]| record.iter().flat_map(|field| &field.numbers).any(|it| it.place == place);
    [fields::records(fields).find(has_it), fields::records(fields).next()]
        .into_iter()
        .flatten()
        .find_map(composed::lens)
}

/// The name of the matrix that comes after some tokens: the last words `before` it, its key, or a comment.
fn label(text: &str, before: &[Token], fields: &[Field]) -> String {
    let is_name = |word: &&str| {
        let lower = word.to_lowercase();
        let is_type = TYPES.split(' ').any(|name| name == lower)
            || lower.ends_with("array")
            || lower.ends_with(".tensor");
        !is_type && word.contains(char::is_alphabetic)
    };
    let plain = forms::without_indices(&before[before.len().saturating_sub(64)..]);
    let gap = plain.rsplit(|token| token.number().is_some()).next().unwrap_or_default();
    let lines = gap
        .rsplit(|token| token.is("\n{;,"))
        .map(|line| Vec::from_iter(line.iter().filter_map(Token::word).filter(is_name)));
    let names = lines.take(4).find(|names| !names.is_empty()).unwrap_or_default();
    let key =
        fields.iter().find(|field| field.numbers.first().is_some_and(|first| first.place == before.len()));
    match (&names[..], key) {
        ([word], Some(key)) if STORAGE.contains(word) => key.label.clone(),
        ([], _) => {
            let line = before.iter().filter(|token| token.is("\n")).count();
            let text = tokens::with_line_feeds(text);
            let above =
                line.checked_sub(1).and_then(|above| text.lines().nth(above)).unwrap_or_default().trim();
            let comment = above.strip_prefix('#').or(above.strip_prefix("//")).unwrap_or_default();
            format!("{:.40}", comment.trim())
        }
        _ => format!("{:.40}", names[names.len().saturating_sub(3)..].join(" ")),
    }
}

/// `tokens` are `all` without the indices.
fn left_out(text: &str, all: &[Token], tokens: &[Token], is_used: &[bool]) -> Vec<LeftOut> {
    let mut is_index = vec![true; all.len()];
    tokens::numbers(tokens).iter().for_each(|number| is_index[number.place] = false);
    let unused = tokens::numbers(all).into_iter().filter(|number| !is_used[number.place]).map(|number| {
        let mut before = all[..number.place].iter().rev().take(4).skip_while(|token| token.is(":=[("));
        let label = before.next().and_then(Token::word).map(str::to_owned);
        let is_shape = label.as_deref().is_some_and(|word| ["rows", "cols"].contains(&word));
        LeftOut { value: number.value, label, incidental: is_index[number.place] || is_shape }
    });
    let commented = tokens::numbers_in_comments(text).into_iter();
    unused
        .chain(commented.map(|number| LeftOut { value: number.value, label: None, incidental: true }))
        .collect()
}
