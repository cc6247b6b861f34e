//! A raw scan, as KITTI and nuScenes have theirs: rows of little-endian `f32`, with nothing to say how long a
//! row is.
//!
//! The numbers tell. Each is like the one a row before it, and unlike those in other columns.

use std::path::Path;

use super::table::matrix::Matrix;
use crate::load::{Fault, Parsed, Progress};

/// A row is taken to have up to this many numbers, and is judged from this many of them.
const WIDEST: usize = 16;
const SAMPLE: usize = 24_000;
/// Numbers a row apart must differ by less than this share of what those at any other distance do.
const MARGIN: f64 = 0.85;

const ADVICE: &str = "name its columns, as in `--columns x,y,z,intensity`";

/// Whether it is no text, in UTF-8 or in any encoding that has a byte-order mark.
pub(in crate::load) fn is_binary(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(4096)];
    let has_mark =
        [&[0xFF, 0xFE][..], &[0xFE, 0xFF], &[0, 0, 0xFE, 0xFF]].iter().any(|mark| head.starts_with(mark));
    head.iter().any(|&byte| byte < 7) && (!has_mark || has_coordinates(head))
}

/// Whether the start of a file is numbers of the sizes that coordinates have. Other data would be far off as
/// `f32`.
pub(in crate::load) fn has_coordinates(head: &[u8]) -> bool {
    let numbers = || head.as_chunks().0.iter().map(|&word| f32::from_le_bytes(word).abs());
    let is_odd = |size: &f32| *size > 1e10 || (*size > 0.0 && *size < 1e-20);
    numbers().any(|size| size > 1e-4) && 50 * numbers().filter(is_odd).count() <= numbers().count()
}

pub(super) fn parse(bytes: &[u8], path: Option<&Path>, progress: &Progress) -> Result<Parsed, Fault> {
    let (words, rest) = bytes.as_chunks::<4>();
    let given = progress.reading().columns.clone().map(|columns| columns.0);
    if given.is_none() && !has_coordinates(&bytes[..bytes.len().min(4 * SAMPLE)]) {
        return Err(Fault::at_byte(
            0,
            "these are not 32-bit floating-point coordinates, as a raw scan's are",
        ));
    }
    let is_nuscenes = path.is_some_and(|path| path.to_string_lossy().to_lowercase().ends_with(".pcd.bin"));
    let width = given.as_ref().map(Vec::len).or_else(|| width(words)).or(is_nuscenes.then_some(5));
    let width = width.ok_or_else(|| {
        Fault::at_byte(0, format!("it is not clear how many numbers a point has; {ADVICE}"))
    })?;
    if !rest.is_empty() || words.len() % width != 0 {
        let cause = format!(
            "the file does not end with a whole point of {width} numbers; it is cut short, or else {ADVICE}"
        );
        return Err(Fault::at_byte(bytes.len(), cause));
    }
    let usual = match width {
        4 => Some("x,y,z,intensity"),
        5 if is_nuscenes => Some("x,y,z,intensity,ring"),
        5 => Some("x,y,z,intensity,column5"),
        _ => None,
    };
    let note = given.is_none().then(|| {
        format!(
            "took each point to have {width} columns{}; --columns says otherwise",
            usual.map_or(String::new(), |it| format!(", {it}"))
        )
    });
    let names = given.or(usual.map(|names| names.split(',').map(str::to_owned).collect()));
    let value = |row: usize, column: usize| f32::from_le_bytes(words[row * width + column]).into();
    let mut parsed = Matrix { rows: words.len() / width, width, value: &value }.cloud(names, progress)?;
    parsed.notes.splice(0..0, note);
    Ok(parsed)
}

/// The least period that the numbers clearly have. They are compared by rank, so that no column outweighs the
/// rest.
fn width(words: &[[u8; 4]]) -> Option<usize> {
    let sample = &words[words.len().saturating_sub(SAMPLE) / 2..];
    let numbers = Vec::from_iter(sample.iter().take(SAMPLE).map(|&word| f32::from_le_bytes(word)));
    let mut sorted = numbers.clone();
    sorted.sort_unstable_by(f32::total_cmp);
    let ranks =
        Vec::from_iter(numbers.iter().map(|it| sorted.partition_point(|other| other.total_cmp(it).is_lt())));
    let mean_difference = |lag: usize| {
        let pairs = ranks.iter().zip(ranks.iter().skip(lag));
        pairs.map(|(a, b)| a.abs_diff(*b)).sum::<usize>() as f64 / ranks.len().saturating_sub(lag) as f64
    };
    let differences = Vec::from_iter((0..=WIDEST + 1).map(mean_difference));
    (3..=WIDEST.min(ranks.len() / 8)).find(|&width| {
        let mut others = (1..=WIDEST + 1).filter(|lag| lag % width != 0);
        others.all(|lag| differences[width] < MARGIN * differences[lag])
    })
}
