//! Point clouds as rows of numbers, parted by spaces, commas or semicolons.
//!
//! A header may name the columns. Without one they are x, y and z, perhaps after a name, and
//! the last three of six or seven are a colour if they are whole numbers.

use super::error::Fault;
use super::model::Parsed;
use super::text::{Words, number, quoted};
use crate::scene::{Draft, Rgb};

/// Splits a row. With semicolons or spaces between the fields, a comma is a decimal comma.
fn split<'a>(line: &'a [u8], fields: &mut Vec<&'a [u8]>) {
    let line = line.split(|&byte| byte == b'#').next().unwrap_or(line);
    let mut by = |parts: fn(&u8) -> bool| {
        fields.clear();
        let bare = |field: &'a [u8]| {
            field.strip_prefix(b"\"").and_then(|field| field.strip_suffix(b"\"")).unwrap_or(field)
        };
        fields.extend(
            line.split(parts)
                .map(<[u8]>::trim_ascii)
                .map(bare)
                .filter(|field| !field.is_empty() && *field != b","),
        );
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

pub(super) fn is_row(line: &[u8]) -> bool {
    let mut fields = Vec::new();
    split(line, &mut fields);
    first_number(&fields).is_some() && !line.starts_with(b"//")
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

pub(super) fn parse(text: &[u8]) -> Result<Parsed, Fault> {
    let (mut words, mut draft) = (Words::new(text, 0), Draft::default());
    let (mut fields, mut header) = (Vec::new(), Vec::new());
    let mut columns: Option<([usize; 3], usize)> = None;
    let mut colors: Option<[usize; 3]> = None;
    while words.seek_word() {
        let line = &text[words.at..];
        split(&line[..memchr::memchr2(b'\n', b'\r', line).unwrap_or(line.len())], &mut fields);
        match (columns, columns.is_none().then(|| first_number(&fields)).flatten()) {
            (None, None) => header.clone_from(&fields),
            (None, Some(start)) => {
                let own = |columns: &[usize; 3]| columns.iter().all(|&column| column < fields.len());
                let last_three =
                    matches!(fields.len(), 6 | 7).then(|| [3, 2, 1].map(|back| fields.len() - back));
                colors = named(&header, ["r", "g", "b"])
                    .or(named(&header, ["red", "green", "blue"]))
                    .or(last_three)
                    .filter(own);
                columns = Some((
                    named(&header, ["x", "y", "z"]).filter(own).unwrap_or([start, start + 1, start + 2]),
                    fields.len(),
                ));
                continue;
            }
            (Some(_), _) if fields.is_empty() || line.starts_with(b"//") => {}
            (Some((_, width)), _)
                if fields.len() < 3
                    || (fields.len() != width
                        && line.iter().take_while(|&&byte| byte != b'\n').any(|&byte| byte == b',')) =>
            {
                return Err(
                    words.fault(format!("this row has {} fields, but the first has {width}", fields.len()))
                );
            }
            (Some((xyz, _)), _) => {
                let read = |column: usize| {
                    let field = fields.get(column).copied().unwrap_or_default();
                    number(field).ok_or_else(|| {
                        words.fault(format!(
                            "expected a number in column {}, found {}",
                            column + 1,
                            quoted(field)
                        ))
                    })
                };
                let byte = |column: usize| {
                    fields
                        .get(column)
                        .and_then(|field| str::from_utf8(field).ok()?.trim_end_matches(',').parse().ok())
                };
                let color = colors.and_then(|[r, g, b]| Some(Rgb([byte(r)?, byte(g)?, byte(b)?])));
                draft.vertex([read(xyz[0])?, read(xyz[1])?, read(xyz[2])?], color);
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
