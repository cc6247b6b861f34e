//! Point clouds as rows of numbers, parted by spaces, commas or semicolons.
//!
//! A header may name the columns. Without one they are x, y and z, perhaps after a name, and
//! the last three of six or seven are a colour if they are whole numbers.

use crate::load::error::Fault;
use crate::load::parsed::Parsed;
use crate::load::text::{Words, number, quoted};
use crate::scene::{Draft, Rgb};

/// Splits a row. With semicolons or spaces between the fields, a comma is a decimal comma.
fn split<'a>(line: &'a [u8], fields: &mut Vec<&'a [u8]>) {
    let line = line.split(|&byte| byte == b'#').next().unwrap_or(line);
    let mut by = |parts: fn(&u8) -> bool| {
        let bare = |field: &'a [u8]| {
            field.strip_prefix(b"\"").and_then(|field| field.strip_suffix(b"\"")).unwrap_or(field)
        };
        // Spaces come in runs, but between two commas there is a field, however empty.
        let spacing = |field: &&[u8]| parts(&b' ') && matches!(*field, b"" | b",");
        fields.clear();
        fields.extend(line.split(parts).map(<[u8]>::trim_ascii).filter(|field| !spacing(field)).map(bare));
        fields.len() >= 3
    };
    let _ = by(|&byte| byte == b';') || by(u8::is_ascii_whitespace) || by(|&byte| byte == b',');
}

/// The column at which three numbers in a row begin.
fn first_number(fields: &[&[u8]]) -> Option<usize> {
    (0..2).find(|&start| {
        fields.get(start..start + 3).is_some_and(|three| three.iter().all(|field| number(field).is_some()))
    })
}

/// Whether a line is three numbers, or a header that names x, y and z.
pub(in crate::load) fn is_row(line: &[u8]) -> bool {
    let mut fields = Vec::new();
    split(line, &mut fields);
    (first_number(&fields).is_some() && !line.starts_with(b"//")) || named(&fields, ["x", "y", "z"]).is_some()
}

/// Where the columns with these names are, in a header.
fn named(header: &[&[u8]], names: [&str; 3]) -> Option<[usize; 3]> {
    let [a, b, c] = names.map(|name| {
        header.iter().position(|field| {
            field.strip_prefix(b"//").unwrap_or(field).eq_ignore_ascii_case(name.as_bytes())
        })
    });
    Some([a?, b?, c?])
}

/// What each column holds, as the header or the first row shows.
struct Columns {
    count: usize,
    position: [usize; 3],
    color: Option<[usize; 3]>,
}

impl Columns {
    /// `None` if the row is still part of the header. One that is mostly numbers is not, even if
    /// it is damaged.
    fn new(header: &[&[u8]], row: &[&[u8]]) -> Option<Self> {
        let numbers = row.iter().filter(|field| number(field).is_some()).count();
        let start = first_number(row).or((row.len() >= 3 && 2 * numbers > row.len()).then_some(0))?;
        let last_three = matches!(row.len(), 6 | 7).then(|| [3, 2, 1].map(|back| row.len() - back));
        Some(Self {
            count: row.len(),
            position: named(header, ["x", "y", "z"]).unwrap_or([start, start + 1, start + 2]),
            color: named(header, ["r", "g", "b"]).or(named(header, ["red", "green", "blue"])).or(last_three),
        })
    }

    fn read(&self, row: &[&[u8]], draft: &mut Draft) -> Result<(), String> {
        if row.len() != self.count {
            return Err(format!("this row has {} fields, but the first has {}", row.len(), self.count));
        }
        let [x, y, z] = self.position.map(|column| {
            let field = row.get(column).copied().unwrap_or_default();
            number(field)
                .ok_or_else(|| format!("expected a number in column {}, found {}", column + 1, quoted(field)))
        });
        let byte = |column: usize| str::from_utf8(row.get(column)?).ok()?.trim_end_matches(',').parse().ok();
        draft
            .vertex([x?, y?, z?], self.color.and_then(|[r, g, b]| Some(Rgb([byte(r)?, byte(g)?, byte(b)?]))));
        Ok(())
    }
}

pub(in crate::load) fn parse(text: &[u8]) -> Result<Parsed, Fault> {
    let (mut words, mut draft) = (Words::new(text, 0), Draft::default());
    let (mut row, mut header, mut columns) = (Vec::new(), Vec::new(), None);
    while words.seek_word() {
        let line = &text[words.at..];
        split(&line[..memchr::memchr2(b'\n', b'\r', line).unwrap_or(line.len())], &mut row);
        let comment = line.starts_with(b"//");
        if !row.iter().all(|field| field.is_empty()) {
            columns = columns.or_else(|| Columns::new(&header, &row).filter(|_| !comment));
            match &columns {
                None => header.clone_from(&row),
                Some(_) if comment => {}
                Some(columns) => columns.read(&row, &mut draft).map_err(|cause| words.fault(cause))?,
            }
        }
        words.skip_line();
    }
    // Columns that are not bytes on every row, or that never pass 1, were normals.
    let bright = draft.vertex_colors.iter().flatten().any(|color| color.0.iter().any(|&channel| channel > 1));
    if !bright || draft.vertex_colors.len() < draft.positions.len() || draft.vertex_colors.contains(&None) {
        draft.vertex_colors.clear();
    }
    Ok(draft.into())
}
