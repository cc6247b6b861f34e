//! An array as points: N×3 with any more columns, 3×N, a batch of either, or a structured array. Or else as
//! poses.

use super::array::{Array, Header};
use crate::load::formats::table::matrix::{Matrix, WIDEST};
use crate::load::formats::trajectory;
use crate::load::{Parsed, Progress};
use crate::scene::Part;

/// The first of an array's last two axes is taken for its columns only if it has up to this many.
const MOST_CHANNELS: usize = 16;
/// With more items than this, an array is no batch but a grid, such as a point for each pixel of an image.
const MOST_ITEMS: usize = 64;

/// The axis that each point's values run along. Columns that are `named` decide it, if their count fits only
/// one axis.
pub(super) fn column_axis(array: &Header, named: Option<usize>) -> Option<usize> {
    let last = array.shape.len().checked_sub(1)?;
    match array.shape[..] {
        _ if array.is_structured() => Some(last + 1),
        [.., rows, width] if named == Some(rows) && rows != width => Some(last - 1),
        [.., width] if named == Some(width) => Some(last),
        [.., 3, width] if width > 3 => Some(last - 1),
        [.., 4..=MOST_CHANNELS, width] if width > MOST_CHANNELS => Some(last - 1),
        // An image of points, with its channels first.
        [3, rows, width] if rows.min(width) > MOST_CHANNELS => Some(0),
        [.., _, 3..=WIDEST] | [3] => Some(last),
        _ => None,
    }
}

pub(super) fn read(array: &Array<'_>, progress: &Progress) -> Result<Parsed, String> {
    let given = progress.reading().columns.clone().map(|columns| columns.0);
    if given.is_none()
        && !array.is_structured()
        && let [rows, rest @ ..] = &array.shape[..]
        && let [8 | 12 | 16] | [3 | 4, 4] = rest
    {
        let (flat, width) = (array.flat(), rest.iter().product());
        let matrix = Matrix { rows: *rows, width, value: &|row, column| flat(row * width + column) };
        if trajectory::has_poses(matrix) {
            return trajectory::build(matrix);
        }
    }
    let shape = array.shape_text();
    let axis = column_axis(array, given.as_ref().map(Vec::len));
    let axis = axis
        .ok_or_else(|| format!("the array is {shape}, and points are N×3, with any more columns, or 3×N"))?;
    let (rows, width, value) = array.matrix(axis);
    let member_names =
        array.is_structured().then(|| array.members.iter().map(|member| member.name.clone()).collect());
    let is_named = given.is_some() || member_names.is_some();
    let mut parsed = Matrix { rows, width, value: &value }.cloud(given.or(member_names), progress)?;
    let is_doubtful =
        if axis + 1 < array.shape.len() { width > 3 || rows <= MOST_CHANNELS } else { width > MOST_CHANNELS };
    if is_doubtful && !is_named {
        parsed
            .warnings
            .push(format!("took the array of {shape} as points of {width} values; --columns names them"));
    }
    if let ([items @ 2..=MOST_ITEMS, _, _, ..], 1..) = (&array.shape[..], axis) {
        for item in 0..*items {
            parsed.builder.attributes.vertex.parts.begin(item * (rows / items), item);
            parsed.parts.push(Part::new(&format!("item {item}"), None));
        }
        parsed
            .notes
            .push(format!("it is a batch of {items}, each a part; `--only 'item 0'` shows the first"));
    }
    Ok(parsed)
}
