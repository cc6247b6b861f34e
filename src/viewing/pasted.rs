//! Finding 16 numbers in whatever a debugger, a print statement or a source file gave.

use std::fmt;
use std::str::FromStr;

use super::{Mat4, from_rows, rows};

/// The order in which a matrix's entries are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Order {
    RowMajor,
    ColumnMajor,
}

/// Sixteen numbers in the order in which they were written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pasted {
    groups: [[f64; 4]; 4],
    /// The order that the text itself suggests, which breaks ties.
    pub likely: Order,
}

impl Pasted {
    pub fn from_matrix(matrix: Mat4) -> Self {
        Self { groups: rows(matrix), likely: Order::RowMajor }
    }

    pub fn matrix(&self, order: Order) -> Mat4 {
        match order {
            Order::RowMajor => from_rows(self.groups),
            Order::ColumnMajor => Mat4::from(self.groups),
        }
    }
}

impl fmt::Display for Pasted {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers: Vec<String> =
            self.groups.as_flattened().iter().map(|number| format!("{number:?}")).collect();
        out.write_str(&numbers.join(","))
    }
}

impl FromStr for Pasted {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = without_comments(&text.replace(['−', '–'], "-"));
        let mut found = numbers(&text)?;
        // A declaration such as `float m[4][4] =` has numbers of its own, as has `m[0][1] =`.
        if found.len() != 16 && text.contains('=') {
            found = numbers(&without_subscripts(&text))?;
        }
        if let (true, Some((_, value))) = (found.len() > 16, text.split_once('=')) {
            found = Some(numbers(value)?).filter(|value| value.len() == 16).unwrap_or(found);
        }
        let groups = <[[f64; 4]; 4]>::try_from(found.as_chunks::<4>().0).ok().filter(|_| found.len() == 16);
        let groups =
            groups.ok_or_else(|| format!("a 4x4 matrix has 16 numbers, but this has {}", found.len()))?;
        // GLM and GLSL list columns.
        let likely = if text.contains("mat4") { Order::ColumnMajor } else { Order::RowMajor };
        Ok(Self { groups, likely })
    }
}

fn without_comments(text: &str) -> String {
    let mut pieces = text.split("/*");
    let mut code = pieces.next().unwrap_or_default().to_owned();
    code.extend(pieces.flat_map(|piece| [" ", piece.split_once("*/").map_or("", |(_, after)| after)]));
    let lines = code.lines().filter_map(|line| line.split("//").next()?.split('#').next());
    lines.collect::<Vec<_>>().join("\n")
}

fn without_subscripts(text: &str) -> String {
    (0..=16).fold(text.to_owned(), |text, index| text.replace(&format!("[{index}]"), " "))
}

/// Every word that starts like a number must be one. Other words, such as `mat4x4`, are names.
fn numbers(text: &str) -> Result<Vec<f64>, String> {
    let words = text.split(|c: char| !(c.is_alphanumeric() || "+-._".contains(c)));
    let mut found = Vec::new();
    for word in words {
        let unsigned = word.trim_start_matches(['+', '-']).to_ascii_lowercase();
        if ["nan", "inf", "infinity"].contains(&unsigned.as_str()) {
            return Err(format!(
                "entry {} is {word}: look for a division by zero, such as near = far, a zero aspect, or up along the view",
                found.len() + 1
            ));
        }
        if unsigned.trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit()) {
            let bare = ["_f32", "_f64", "f32", "f64", "f", "F", "d", "L"]
                .iter()
                .find_map(|suffix| word.strip_suffix(suffix));
            let number = bare.unwrap_or(word).parse().ok().filter(|number: &f64| number.abs() < 1e60);
            found.push(
                number
                    .ok_or_else(|| format!("entry {}, `{word}`, is not a usable number", found.len() + 1))?,
            );
        }
    }
    Ok(found)
}
