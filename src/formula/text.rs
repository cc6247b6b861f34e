//! Setting text and matrices in lines of a given width. A matrix stands beside the words on its line.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::matrix::Matrix;
use crate::figures::{fraction, magnitude, significant};

/// A value below this share of the largest beside it, or of 1, is only rounding.
const NOISE: f64 = 1e-11;

/// The columns up to which spaces in parentheses are no place to break a line.
const KEPT_TOGETHER: usize = 24;

/// What a piece of text is, which decides how it looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Words,
    /// The words that a line starts with, to say what kind of line it is.
    Lead,
    Key,
    Value,
    /// Brackets and the zeros of a matrix.
    Quiet,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub text: String,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    Decimal,
    /// A fraction wherever a number is exactly a simple one.
    Fraction,
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    Span(Span),
    Value(Matrix, Notation),
}

/// A template that has been filled in.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text(pub(super) Vec<Item>);

/// A word or a matrix: what is never broken across lines, if that can be helped.
#[derive(Default)]
struct Block {
    /// The spaces before it.
    gap: usize,
    rows: Vec<Vec<Span>>,
    /// How many of its rows are above the one that words stand on.
    above: usize,
}

impl Item {
    pub fn words(text: &str, role: Role) -> Self {
        Self::Span(span(text, role))
    }
}

impl Text {
    /// Puts some words in front.
    pub fn after(mut self, words: &str, role: Role) -> Self {
        self.0.insert(0, Item::words(words, role));
        self
    }

    /// Rewrites its words in other characters.
    pub fn respelled(mut self, respell: fn(&str) -> String) -> Self {
        for item in &mut self.0 {
            if let Item::Span(span) = item {
                span.text = respell(&span.text);
            }
        }
        self
    }

    /// All of it on one line, for a title or a label.
    pub fn plain(&self) -> String {
        let lines = self.lines(usize::MAX).into_iter();
        Vec::from_iter(lines.map(|line| line.into_iter().map(|span| span.text).collect::<String>())).join(" ")
    }

    /// Line breaks are kept, and a line that is too long is broken at a space.
    pub fn lines(&self, width: usize) -> Vec<Vec<Span>> {
        let mut paragraphs: Vec<Vec<Item>> = Vec::from_iter((!self.0.is_empty()).then(Vec::new));
        for item in &self.0 {
            let pieces = match item {
                Item::Span(span) => span.text.split('\n').map(|text| Item::words(text, span.role)).collect(),
                Item::Value(..) => vec![item.clone()],
            };
            for (index, piece) in pieces.into_iter().enumerate() {
                paragraphs.extend((index > 0).then(Vec::new));
                paragraphs.last_mut().into_iter().for_each(|paragraph| paragraph.push(piece.clone()));
            }
        }
        paragraphs.iter().flat_map(|items| wrap(blocks(items, width), width)).collect()
    }
}

fn span(text: &str, role: Role) -> Span {
    Span { text: text.to_owned(), role }
}

fn width_of(row: &[Span]) -> usize {
    row.iter().map(|span| span.text.width()).sum()
}

/// The words and matrices of one line. Beside a matrix a vector is a column, and elsewhere it is a list.
fn blocks(items: &[Item], width: usize) -> Vec<Block> {
    let has_matrix = items.iter().any(|item| matches!(item, Item::Value(value, _) if value.columns() > 1));
    let mut blocks: Vec<Block> = Vec::new();
    let mut gap = 0;
    let mut depth = 0;
    for item in items {
        let Span { text, role } = match item {
            Item::Span(span) => span.clone(),
            Item::Value(value, notation) if has_matrix && value.number().is_err() => {
                blocks.push(Block { gap: std::mem::take(&mut gap), ..matrix_block(value, *notation) });
                continue;
            }
            Item::Value(value, notation) => match &numbers(value, *notation)[..] {
                [number] => span(number, Role::Value),
                numbers => span(&format!("({})", numbers.join(", ")), Role::Value),
            },
        };
        for letter in text.chars() {
            depth = (depth + i32::from(letter == '(') - i32::from(letter == ')')).max(0);
            // A short key, vector or term in parentheses is kept on one line.
            let is_short = |block: &Block| gap == 0 && width_of(&block.rows[0]) < KEPT_TOGETHER;
            if letter == ' ' && !((depth > 0 || role == Role::Key) && blocks.last().is_some_and(is_short)) {
                gap += 1;
                continue;
            }
            let has_room = |row: &[Span]| width_of(row) + letter.width().unwrap_or(0) <= width;
            match blocks.last_mut().map(|block| &mut block.rows[..]) {
                Some([word]) if gap == 0 && has_room(word) => match word.last_mut() {
                    Some(last) if last.role == role => last.text.push(letter),
                    _ => word.push(span(&letter.to_string(), role)),
                },
                _ => blocks.push(Block {
                    gap: std::mem::take(&mut gap),
                    rows: vec![vec![span(&letter.to_string(), role)]],
                    above: 0,
                }),
            }
        }
    }
    blocks
}

/// The entries as text, column by column.
fn numbers(matrix: &Matrix, notation: Notation) -> Vec<String> {
    let noise = NOISE * magnitude(&matrix.entries).max(1.0);
    let text = |&value: &f64| match value {
        _ if value.is_nan() => "?".to_owned(),
        _ if value.is_infinite() => if value > 0.0 { "∞" } else { "-∞" }.to_owned(),
        _ if value.abs() < noise => "0".to_owned(),
        _ if notation == Notation::Fraction => fraction(value).unwrap_or_else(|| significant(value, 4)),
        // In a matrix, small entries must not widen their columns.
        _ if matrix.columns() > 1 && (0.01..1.0).contains(&value.abs()) => {
            significant((value * 1e3).round() / 1e3, 3)
        }
        _ => significant(value, if matrix.entries.len() == 1 && value.abs() >= 1.0 { 4 } else { 3 }),
    };
    matrix.entries.iter().map(text).collect()
}

fn matrix_block(matrix: &Matrix, notation: Notation) -> Block {
    let numbers = numbers(matrix, notation);
    let columns = Vec::from_iter(numbers.chunks(matrix.rows).enumerate().map(|(index, column)| {
        let name = matrix.column_name(index);
        let width = column.iter().map(|text| text.width()).fold(name.width(), usize::max);
        (name, column, width + usize::from(index > 0))
    }));
    let margin = matrix.row_names.iter().map(|name| name.width() + 1).max().unwrap_or(0);
    let right_aligned = |text: &str, width: usize| " ".repeat(width - text.width()) + text;
    let mut rows = Vec::new();
    if !matrix.column_names.is_empty() {
        let names: String = columns.iter().map(|&(name, _, width)| right_aligned(name, width)).collect();
        rows.push(vec![span(&format!("{:margin$} {names} ", ""), Role::Words)]);
    }
    let above = rows.len() + (matrix.rows - 1) / 2;
    for row in 0..matrix.rows {
        let name =
            matrix.row_names.get(row).map_or(String::new(), |name| right_aligned(name, margin - 1) + " ");
        let entries = columns.iter().map(|&(_, column, width)| {
            span(
                &right_aligned(&column[row], width),
                if column[row] == "0" { Role::Quiet } else { Role::Value },
            )
        });
        let start = [span(&name, Role::Words), span("[", Role::Quiet)];
        rows.push(start.into_iter().chain(entries).chain([span("]", Role::Quiet)]).collect());
    }
    Block { gap: 0, rows, above }
}

/// Fills each line with as many blocks as fit.
fn wrap(blocks: Vec<Block>, width: usize) -> Vec<Vec<Span>> {
    let mut lines = Vec::new();
    let mut line: Vec<Block> = Vec::new();
    let mut used = 0;
    for mut block in blocks {
        if used + block.gap + width_of(&block.rows[0]) > width {
            lines.extend(if line.is_empty() { Vec::new() } else { set(&std::mem::take(&mut line)) });
            block.gap = 0;
            used = 0;
        }
        used += block.gap + width_of(&block.rows[0]);
        line.push(block);
    }
    lines.extend(set(&line));
    lines
}

/// The rows of some blocks that stand side by side.
fn set(blocks: &[Block]) -> Vec<Vec<Span>> {
    let above = blocks.iter().map(|block| block.above).max().unwrap_or(0);
    let height = blocks.iter().map(|block| above - block.above + block.rows.len()).max().unwrap_or(1);
    let row_of = |block: &Block, row: usize| {
        let spans = (row + block.above).checked_sub(above).and_then(|row| block.rows.get(row)).cloned();
        let blank = || vec![span(&" ".repeat(width_of(&block.rows[0])), Role::Words)];
        [vec![span(&" ".repeat(block.gap), Role::Words)], spans.unwrap_or_else(blank)].concat()
    };
    (0..height).map(|row| blocks.iter().flat_map(|block| row_of(block, row)).collect()).collect()
}
