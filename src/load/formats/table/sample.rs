//! Choosing the columns of the position and the colour: by the header, or else by the numbers in some rows.

use super::fields::Separator;
use super::names::{Found, Header, field_name};
use crate::load::text::{number, quoted};

/// A sample has this many rows from the start, and as many spread through the rest.
pub(super) const RUN: usize = 200;
/// No more columns than this are searched for a colour.
const SEARCHED: usize = 64;

/// A column that is neither a coordinate nor a colour.
pub(super) struct FieldColumn {
    pub column: usize,
    pub name: String,
    pub has_words: bool,
}

pub(super) struct Sample<'a> {
    header: Option<&'a Header>,
    /// Where the header has the position, if it names one.
    named: Option<Found>,
    /// Between spaces a name may be several words. Those before x, y and z are then this many too many.
    shift: usize,
    columns: Vec<Column>,
    text: Option<usize>,
    /// Those that are mostly numbers.
    pub numeric: Vec<usize>,
}

impl<'a> Sample<'a> {
    /// The rows have `count` columns, of which one may be `text`.
    pub fn new(
        rows: &[Vec<&[u8]>],
        header: Option<&'a Header>,
        separator: Separator,
        count: usize,
        text: Option<usize>,
    ) -> Self {
        let value = |row: &[&[u8]], index: usize| row.get(index).and_then(|field| number(field));
        let column = |index: usize| rows.iter().map(|row| value(row, index).unwrap_or(f64::NAN)).collect();
        let columns: Vec<Column> = (0..count.min(SEARCHED)).map(column).collect();
        let is_numeric = |&index: &usize| {
            2 * columns[index].iter().filter(|value| !value.is_nan()).count() >= rows.len()
                && Some(index) != text
        };
        let numeric = (0..columns.len()).filter(is_numeric).collect();
        let named = header.and_then(Header::position);
        let shift = match (header, named) {
            (Some(header), Some(found)) if separator == Separator::Spaces => {
                found.columns.into_iter().fold(header.names.len().saturating_sub(count), usize::min)
            }
            _ => 0,
        };
        Self { header, named, shift, columns, text, numeric }
    }

    /// The columns that are named for it, or else the first three of numbers that do not count the rows.
    pub fn position(&self, is_pts: bool, warnings: &mut Vec<String>) -> [usize; 3] {
        let Self { header, shift, numeric, .. } = self;
        let (columns, doubtful) = if let Some((header, found)) = header.zip(self.named) {
            let followed = found.columns.iter().all(|column| column + 1 < header.names.len());
            (found.columns.map(|column| column - shift), found.doubtful || (*shift > 0 && followed))
        } else {
            let is_count = |column: &Column| is_count(&column[..column.len().min(RUN)]);
            let counted = numeric.len() > 3 && !is_pts && is_count(&self.columns[numeric[0]]);
            let headed = header.is_some_and(|header| numeric.len() > 3 || header.hints_at_position());
            (*numeric[usize::from(counted)..].first_chunk().unwrap_or(&[0, 1, 2]), counted || headed)
        };
        warnings.extend(doubtful.then(|| self.doubt(columns, "x, y and z", "x, y and z")));
        columns
    }

    /// The columns that are named for it, or else unnamed ones after the `position` that look like one.
    /// With the value that means full.
    pub fn color(
        &self,
        position: [usize; 3],
        is_pts: bool,
        warnings: &mut Vec<String>,
    ) -> Option<([usize; 3], f64)> {
        let columns = if let Some(named) = self.header.and_then(Header::color) {
            named.map(|column| column.saturating_sub(self.shift))
        } else {
            let names = self.header.zip(self.named).map_or(0, |(header, _)| header.names.len());
            let is_free =
                |column: &usize| position.iter().all(|at| at < column) && column + self.shift >= names;
            let free: Vec<usize> = self.numeric.iter().copied().filter(is_free).collect();
            // In a PTS file an intensity comes first.
            let is_standard =
                is_pts && free.get(1..4).is_some_and(|three| color(&self.numbers(three)).is_some());
            let (start, doubtful) = if is_standard { (1, false) } else { color(&self.numbers(&free))? };
            let columns = [0, 1, 2].map(|channel| free[start + channel]);
            warnings.extend(doubtful.then(|| self.doubt(columns, "the colour", "r, g and b")));
            columns
        };
        Some((columns, full(&self.numbers(&columns))))
    }

    /// Each column that is not `used`. One with no numbers counts only if a header names it.
    pub fn fields(&self, count: usize, used: &[usize]) -> Vec<FieldColumn> {
        let field = |column: usize| {
            let given = self.header.and_then(|header| header.names.get(column + self.shift));
            let has_numbers =
                self.columns.get(column).is_none_or(|values| values.iter().any(|it| !it.is_nan()));
            let has_words = !has_numbers || Some(column) == self.text;
            let is_named = given.is_some_and(|name| !name.is_empty());
            (!has_words || is_named).then_some(FieldColumn {
                column,
                name: field_name(given, column)?,
                has_words,
            })
        };
        (0..count).filter(|column| !used.contains(column)).filter_map(field).collect()
    }

    fn numbers(&self, columns: &[usize]) -> Vec<&Column> {
        columns.iter().filter_map(|&column| self.columns.get(column)).collect()
    }

    /// Says which columns were taken for `what`, and the `names` that would choose others.
    fn doubt(&self, columns: [usize; 3], what: &str, names: &str) -> String {
        let [a, b, c] = columns.map(|column| {
            let name = self.header.and_then(|header| header.names.get(column + self.shift));
            name.map_or((column + 1).to_string(), quoted)
        });
        let advice = format!("to choose others, name them {names} in a first line or with --columns");
        format!("took columns {a}, {b} and {c} as {what}; {advice}")
    }
}

/// A column's numbers in a sample of the rows. NaN stands for anything else.
pub(super) type Column = Vec<f64>;

/// How the channels of a colour are written.
pub(super) fn full(channels: &[&Column]) -> f64 {
    match channels.iter().flat_map(|column| column.iter().copied()).fold(0.0, f64::max) {
        ..=1.001 => 1.0,
        ..=255.0 => 255.0,
        _ => 65535.0,
    }
}

fn is_constant(column: &Column) -> bool {
    column.iter().all(|value| *value == column[0])
}

/// Whether a column counts the rows, one at a time.
pub(super) fn is_count(column: &[f64]) -> bool {
    column.len() >= 3 && column[0].fract() == 0.0 && column.array_windows().all(|[a, b]| b - a == 1.0)
}

/// Whether three columns could be a colour: all bytes or all fractions, and not all black.
fn is_color(three: &[&Column]) -> bool {
    let values = || three.iter().flat_map(|column| column.iter().copied());
    let is_byte = |value: f64| value.fract() == 0.0 && value <= 255.0;
    values().all(|value| value >= 0.0)
        && values().any(|value| value > 0.0)
        && (values().all(is_byte) || values().all(|value| value <= 1.0))
}

/// How surely three columns are a normal, if their length is 1. Pure red and pure blue have that too.
fn as_normal(three: &[&Column]) -> Option<u8> {
    let lengths =
        || (0..three[0].len()).map(|row| three.iter().map(|column| column[row].powi(2)).sum::<f64>().sqrt());
    let unit = lengths().filter(|length| (length - 1.0).abs() < 0.02).count();
    let values = || three.iter().flat_map(|column| column.iter());
    let has_fractions = values().any(|value| value.fract() != 0.0);
    match unit > 0 && 10 * unit >= 9 * lengths().filter(|length| *length > 0.0).count() {
        false => None,
        // Two dim channels and a full alpha come close to a length of 1.
        true if has_fractions && three[2].iter().all(|value| *value == 1.0) => None,
        true if values().any(|value| *value < 0.0) => Some(2),
        true if has_fractions => Some(1),
        true => three.iter().all(|column| is_constant(column)).then_some(0),
    }
}

/// Among the columns after the position, the first of the three that are a colour. It is doubtful
/// if they could be a colour and its alpha, or an intensity and a colour.
pub(super) fn color(columns: &[&Column]) -> Option<(usize, bool)> {
    let normal =
        columns.windows(3).enumerate().filter_map(|(start, three)| Some((as_normal(three)?, start))).max();
    let clear = |start: usize| normal.is_none_or(|(_, normal)| start.abs_diff(normal) >= 3);
    let fits = |start: usize| clear(start) && columns.get(start..start + 3).is_some_and(is_color);
    let first = (0..columns.len()).find(|&start| fits(start))?;
    if !fits(first + 1) {
        return Some((first, false));
    }
    let (four, last) = (&columns[first..first + 4], columns[first + 3]);
    let opaque = is_constant(last) && last[0] == full(four);
    let flat = four[1..].iter().all(|column| is_constant(column));
    // Fractions beside bytes, or numbers that never pass 1 beside bytes, are no channel of theirs.
    let (wide, led) = (full(&four[1..]) > 1.0, full(&four[..1]) > 1.0);
    Some(match (opaque, is_constant(four[0])) {
        (true, false) if flat => (first + 1, false),
        (true, _) => (first, false),
        _ => (first + 1, !is_constant(four[0]) && wide == led),
    })
}
