//! The rows for the user's files and the lessons.

use std::path::Path;

use super::score::has_in_order;
use crate::figures::significant;
use crate::load::text::printable;
use crate::load::{Input, builtin};
use crate::tui::list::{Row, Target};
use crate::tui::playlist::Playlist;

/// Those that have each word of a search or, if none does, its letters in order. They keep their own order.
pub(super) fn rows(playlist: &Playlist, search: &str) -> Vec<Row> {
    let folder = common_folder(&playlist.inputs);
    let row = |(index, input): (usize, &Input)| {
        let mut row = Row::new(input.name(), Target::Input(index));
        row.heading = match input {
            Input::Builtin(name) if index >= playlist.named => builtin::chapter(name).unwrap_or_default(),
            _ => "Your files",
        };
        match input {
            Input::Builtin(name) => row.help = builtin::summary(name),
            Input::Together(_) | Input::Awaited(_) => {}
            Input::Piped(bytes) => row.value = size(bytes.len() as u64),
            Input::File(path) => {
                row.name = printable(&path.strip_prefix(folder).unwrap_or(path).to_string_lossy());
                row.value = playlist.sizes.get(path).copied().map(size).unwrap_or_default();
            }
        }
        row
    };
    let search = search.to_lowercase();
    let words: Vec<&str> = search.split_whitespace().collect();
    let mut rows: Vec<Row> = playlist.inputs.iter().enumerate().map(row).collect();
    let has_words = |row: &Row| {
        let text = format!("{} {}", row.name, row.help).to_lowercase();
        words.iter().all(|word| text.contains(word))
    };
    if rows.iter().any(has_words) {
        rows.retain(has_words);
    } else {
        rows.retain(|row| has_in_order(&row.name.to_lowercase(), &words.concat()));
    }
    rows
}

/// The row whose name is most like a search: one that is it, with or without an extension, or starts with it.
pub(super) fn best(rows: &[Row], search: &str) -> usize {
    let search = search.trim().to_lowercase();
    let rank = |row: &Row| match row.name.to_lowercase().split_once(&search) {
        Some(("", rest)) if rest.is_empty() || rest.starts_with('.') => 0,
        Some(("", _)) => 1,
        Some(_) => 2,
        None => 3,
    };
    (0..rows.len()).min_by_key(|&index| rank(&rows[index])).unwrap_or(0)
}

/// The folder that all the files are in or under. Their names are shown from there.
fn common_folder(inputs: &[Input]) -> &Path {
    let mut folders = inputs.iter().filter_map(|input| match input {
        Input::File(path) => path.parent(),
        _ => None,
    });
    let first = folders.next().unwrap_or(Path::new(""));
    folders.fold(first, |common, folder| {
        common.ancestors().find(|above| folder.starts_with(above)).unwrap_or(Path::new(""))
    })
}

/// A count of bytes, to three digits.
fn size(bytes: u64) -> String {
    let units = [("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)];
    let (unit, scale) =
        units.into_iter().find(|&(_, scale)| bytes as f64 >= 0.9995 * scale).unwrap_or(("B", 1.0));
    format!("{} {unit}", significant(bytes as f64 / scale, 3))
}
