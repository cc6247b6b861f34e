//! What each column of a table holds, and reading a row by that.

use super::fields::{SEPARATORS, Separator, is_absent, is_number};
use super::names::Header;
use super::sample::{FieldColumn, Sample};
use crate::color::Rgb;
use crate::load::text::{number, quoted};
use crate::settings::Columns;

pub(super) struct Layout {
    separator: Separator,
    /// How many fields a row has, and how many it must have to give all that is read.
    count: usize,
    least: usize,
    /// The first column of text. Separators that it has let slip are given back to it.
    text: Option<usize>,
    position: [usize; 3],
    /// With the value that means full.
    color: Option<([usize; 3], f64)>,
    pub others: Vec<FieldColumn>,
    /// What had to be guessed.
    pub warnings: Vec<String>,
}

/// A point, unless a coordinate is missing.
pub(super) type Row = Option<([f64; 3], Option<Rgb>)>;

/// Between spaces, words that follow one another are one field.
fn join_words(separator: Separator, fields: &mut Vec<&[u8]>) {
    if separator == Separator::Spaces {
        fields.dedup_by(|a, b| [a, b].iter().all(|field| !is_number(field) && !is_absent(field)));
    }
}

impl Layout {
    /// `above` are the lines before the data, and `sample` is some of its rows, from the first on.
    /// A PTS file's columns are fixed: a position, an intensity and a colour.
    /// Names that are `given` take the place of any header.
    pub fn new(
        above: &[&[u8]],
        sample: &[&[u8]],
        is_pts: bool,
        given: Option<&Columns>,
    ) -> Result<Self, String> {
        let (separator, header) = separator_and_header(above, sample);
        let header = given.map(|names| Header::of_names(names.0.clone())).or(header);
        let mut rows: Vec<Vec<&[u8]>> = sample.iter().map(|line| separator.fields(line)).collect();
        let (count, text) = shape(separator, &rows, header.as_ref());
        let found = if text.is_some() {
            count
        } else {
            rows[0].iter().rposition(|it| !it.is_empty()).map_or(0, |it| it + 1)
        };
        if let Some(Columns(names)) = given.filter(|names| names.0.len() != count || names.0.len() > found) {
            return Err(format!("--columns names {}, but this row has {found} fields", names.len()));
        }
        let (others, warnings) = (Vec::new(), Vec::new());
        let mut layout =
            Self { separator, count, least: 3, text, position: [0, 1, 2], color: None, others, warnings };
        rows.retain_mut(|row| layout.align(row));

        let sample = Sample::new(&rows, header.as_ref(), separator, count, text);
        layout.position = sample.position(is_pts, &mut layout.warnings);
        layout.color = sample.color(layout.position, is_pts, &mut layout.warnings);
        let last = layout.position.into_iter().max().unwrap_or(0);
        if last >= count {
            let column = last + 1;
            return Err(format!(
                "the header puts a coordinate in column {column}, but this row has {count} fields"
            ));
        }
        let used =
            Vec::from_iter(layout.position.into_iter().chain(layout.color.into_iter().flat_map(|it| it.0)));
        layout.others = sample.fields(count, &used);
        if is_pts
            && header.is_none()
            && let Some(FieldColumn { column: 3, name, .. }) = layout.others.first_mut()
        {
            "intensity".clone_into(name);
        }
        // A row may stop before notes, and where a mark parts the fields, before anything unused.
        layout.least = match separator {
            Separator::Mark(_) if header.is_some() => 1 + last,
            _ => 1 + sample.numeric.last().map_or(last, |&numeric| numeric.max(last)),
        };
        Ok(layout)
    }

    /// Makes a row's fields stand in their columns. False if they cannot.
    #[inline]
    fn align(&self, fields: &mut Vec<&[u8]>) -> bool {
        while fields.len() > self.count && fields.last().is_some_and(|last| last.is_empty()) {
            fields.pop();
        }
        match self.text {
            _ if fields.len() <= self.count => fields.len() >= self.least,
            Some(text) => {
                fields.drain(text + 1..text + 1 + fields.len() - self.count);
                true
            }
            None => false,
        }
    }

    /// `fields` is only room to work in.
    #[inline]
    pub fn read<'a>(&self, line: &'a [u8], fields: &mut Vec<&'a [u8]>) -> Result<Row, String> {
        // A file that was pieced together may change its separator.
        self.read_with(self.separator, line, fields).or_else(|cause| {
            let point = SEPARATORS.into_iter().find_map(|other| self.read_with(other, line, fields).ok()?);
            point.map(Some).ok_or(cause)
        })
    }

    #[inline]
    fn read_with<'a>(
        &self,
        by: Separator,
        line: &'a [u8],
        fields: &mut Vec<&'a [u8]>,
    ) -> Result<Row, String> {
        by.split(line, fields);
        let found = fields.len();
        if !self.align(fields) {
            return Err(format!("this row has {found} fields, but the first has {}", self.count));
        }
        let coordinate = |column: usize| match number(fields[column]) {
            None if !is_absent(fields[column]) => {
                Err(format!("expected a number in column {}, found {}", column + 1, quoted(fields[column])))
            }
            value => Ok(value),
        };
        let [x, y, z] = self.position.map(coordinate);
        let (Some(x), Some(y), Some(z)) = (x?, y?, z?) else { return Ok(None) };
        let color = self.color.and_then(|(columns, full)| {
            let [red, green, blue] = columns.map(|column| Some(number(fields.get(column)?)? / full));
            Some(Rgb::from_unit([red?, green?, blue?]))
        });
        Ok(Some(([x, y, z], color)))
    }
}

/// The header is the last line above that names a position or, failing that, the last of the right width.
fn separator_and_header(above: &[&[u8]], sample: &[&[u8]]) -> (Separator, Option<Header>) {
    let is_whole =
        |line: &&&[u8]| Separator::best(line).1.iter().filter(|field| is_number(field)).count() >= 3;
    let (mut separator, fields) = Separator::best(sample.iter().find(is_whole).unwrap_or(&sample[0]));
    let names = |separator: Separator| above.iter().rev().map(move |line| Header::new(line, separator));
    // Tabs that only line the columns up are no more than spaces.
    if separator == Separator::Mark(b'\t')
        && fields.contains(&&b""[..])
        && names(separator).all(|header| header.names.len() != fields.len())
    {
        separator = Separator::Spaces;
    }
    let named =
        [separator].into_iter().chain(SEPARATORS).flat_map(names).find(|header| header.position().is_some());
    let mut fields = separator.fields(sample[0]);
    join_words(separator, &mut fields);
    let plain =
        above.iter().rev().find(|line| !line.starts_with(b"#")).map(|line| Header::new(line, separator));
    (separator, named.or(plain.filter(|header| header.names.len() == fields.len())))
}

/// How many columns there are, and the first that holds text.
fn shape(separator: Separator, rows: &[Vec<&[u8]>], header: Option<&Header>) -> (usize, Option<usize>) {
    let is_text = |field: &&[u8]| !is_number(field) && !is_absent(field);
    // A damaged first row says less than a valid one after it.
    let numbers = |row: &&Vec<&[u8]>| row.iter().filter(|field| is_number(field)).count();
    let mut first = rows.iter().find(|row| numbers(row) >= 3).unwrap_or(&rows[0]).clone();
    join_words(separator, &mut first);
    let declared = header.map(|header| header.names.len());
    let count = match (separator, declared) {
        (Separator::Mark(_), Some(declared)) if declared > first.len() || first.iter().any(is_text) => {
            declared
        }
        (Separator::Spaces, Some(declared)) if first.iter().any(is_text) => declared.min(first.len()),
        // A name may hold a number, as `wall 2` does. The shortest row has the fewest such.
        (Separator::Spaces, None) if first.first().is_some_and(is_text) => {
            let joined = rows.iter().cloned().map(|mut row| {
                join_words(separator, &mut row);
                row.len()
            });
            joined.filter(|&length| length >= 4).min().unwrap_or(first.len())
        }
        _ => first.len(),
    };
    let count = count.max(3);
    let named = header.and_then(Header::position).map(|found| found.columns);
    let free = |column: &usize| named.is_none_or(|named| !named.contains(column) || declared != Some(count));
    let text = (0..count).filter(free).find(|&column| {
        let filled = || rows.iter().filter_map(|row| row.get(column)).filter(|field| !is_absent(field));
        2 * filled().filter(|field| is_text(field)).count() > filled().count()
    });
    // A note that only some rows have comes after the columns of the first.
    let noted = rows.iter().any(|row| row.get(count).is_some_and(is_text));
    if text.is_none() && noted {
        (count + 1, Some(count))
    } else {
        (count, if count > 3 { text } else { None })
    }
}
