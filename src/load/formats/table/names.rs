//! Finding columns by what the header calls them.

use std::collections::BTreeMap;

use super::fields::Separator;

/// Words that only give a unit.
const UNITS: &str = "m mm cm km um µm nm ft usft feet foot in inch inches meter meters metre metres millimeter \
                     millimeters millimetre millimetres px deg degrees";

/// The words for each axis, the surest first.
const AXES: [&str; 3] = [
    "x easting east eastings e longitude long lon lng rechtswert",
    "y northing north northings n latitude lat hochwert",
    "z elevation elev height altitude alt level rl h up höhe",
];
const CHANNELS: [&str; 3] = ["red r rf", "green g gf", "blue b bf"];

/// What may stand beside x, y and z, or beside 0, 1 and 2, in the name of a position.
const PLACES: &str = "p pt pts point points pos position positions coord coords coordinate coordinates loc location \
                      world global local map utm vertex vertices center centre centroid";
/// And what marks three columns as something else.
const OTHERS: &str = "n nor norm normal normals v vel velocity acc accel force dir direction rot rotation scale \
                      sigma std sd err error d delta q quat orientation";
const COLORS: &str = "rgb rgba color colors colour colours diffuse";

fn among(word: &str, list: &str) -> Option<usize> {
    list.split_whitespace().position(|listed| listed == word)
}

/// For each axis, the rank of the surest word for it so far, and its column.
type Candidates = [Option<(usize, usize)>; 3];

/// Three columns that were found, and whether others would have done as well.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub columns: [usize; 3],
    pub doubtful: bool,
}

pub(super) struct Header {
    /// As they are written, and as lower-case words without their units.
    pub names: Vec<String>,
    words: Vec<Vec<String>>,
}

impl Header {
    /// A header may be written as a comment.
    pub fn new(line: &[u8], separator: Separator) -> Self {
        let bare = &line[line.iter().take_while(|byte| b"#/% ".contains(byte)).count()..];
        let mut names: Vec<String> = Vec::new();
        for field in separator.fields(bare).into_iter().map(String::from_utf8_lossy) {
            match names.last_mut() {
                // Between spaces, a unit in brackets is no column of its own.
                Some(last) if separator == Separator::Spaces && field.starts_with(['(', '[']) => {
                    *last += &field
                }
                _ => names.push(field.into_owned()),
            }
        }
        Self::of_names(names)
    }

    pub fn of_names(names: Vec<String>) -> Self {
        Self { words: names.iter().map(|name| words(name)).collect(), names }
    }

    pub fn position(&self) -> Option<Found> {
        let is_place =
            |rest: &str| rest.split(' ').all(|word| word.is_empty() || among(word, PLACES).is_some());
        let is_other =
            |rest: &str| rest.split(' ').any(|word| among(word, OTHERS).or(among(word, COLORS)).is_some());
        let mut triples = self.triples(AXES);
        triples.retain(|(rest, _, numbered)| !is_other(rest) && (is_place(rest) || !numbered));
        triples.sort_by_key(|(rest, columns, _)| (!rest.is_empty(), !is_place(rest), *columns));
        let (rest, columns, _) = triples.first()?;
        let has_rival = triples.get(1).is_some_and(|next| is_place(&next.0) == is_place(rest));
        Some(Found { columns: *columns, doubtful: !rest.is_empty() && has_rival })
    }

    /// Whether any column is called plainly x, y or z, or by a word that can only mean one of those.
    pub fn hints_at_position(&self) -> bool {
        let is_axis = |word: &String| AXES.iter().any(|list| among(word, list).is_some_and(|rank| rank < 2));
        self.words.iter().any(|words| words.first().is_some_and(|first| is_axis(first) || first == "points"))
    }

    pub fn color(&self) -> Option<[usize; 3]> {
        let is_color = |rest: &str| rest.split(' ').any(|word| among(word, COLORS).is_some());
        let triples = self.triples(CHANNELS).into_iter();
        triples.filter(|(rest, _, numbered)| is_color(rest) || !numbered).map(|(_, columns, _)| columns).min()
    }

    /// Each three columns whose names differ only in which of the `axes` they have, or in 0, 1 and 2:
    /// what their names share, the columns, and whether it was numbers.
    fn triples(&self, axes: [&str; 3]) -> Vec<(String, [usize; 3], bool)> {
        let mut found = BTreeMap::<(String, bool), Candidates>::new();
        for (column, words) in self.words.iter().enumerate() {
            for (axis, rank, rest) in readings(words, axes) {
                let best = &mut found.entry((rest, rank.is_none())).or_default()[axis];
                let candidate = (rank.unwrap_or(0), column);
                *best = Some(best.map_or(candidate, |best| best.min(candidate)));
            }
        }
        let whole = |((rest, numbered), [x, y, z]): ((String, bool), Candidates)| {
            Some((rest, [x?.1, y?.1, z?.1], numbered))
        };
        found.into_iter().filter_map(whole).collect()
    }
}

/// The name of the field in a column, which is counted from 0. `None` if it is to be skipped.
pub(super) fn field_name(given: Option<&String>, column: usize) -> Option<String> {
    match given.map(String::as_str) {
        Some("_") => None,
        Some("") | None => Some(format!("column{}", column + 1)),
        Some(name) => Some(name.to_owned()),
    }
}

/// Each reading of a name as an axis: the axis, its confidence unless it is a number, and the rest.
fn readings(words: &[String], axes: [&str; 3]) -> Vec<(usize, Option<usize>, String)> {
    let mut found = Vec::new();
    for (axis, list) in axes.into_iter().enumerate() {
        let is_axis = |word: &String| among(word, list).is_some();
        // In `X (Easting)`, both words are the axis.
        let others =
            || words.iter().filter(|word| !is_axis(word)).map(String::as_str).collect::<Vec<_>>().join(" ");
        let rank = words.iter().filter_map(|word| among(word, list)).min();
        found.extend(rank.map(|rank| (axis, Some(rank), others())));
        match words {
            [rest @ .., last] if !rest.is_empty() && *last == axis.to_string() => {
                found.push((axis, None, rest.join(" ")))
            }
            // As in `posx` and `xcoord`.
            [only] if only.len() > 1 => {
                let letter = list.split(' ').next().unwrap_or_default();
                let rest = only.strip_suffix(letter).or(only.strip_prefix(letter));
                found.extend(rest.map(|rest| (axis, Some(0), rest.to_owned())));
            }
            _ => {}
        }
    }
    found
}

/// The words of a name, which end at punctuation, at a capital and at a digit. Units are left out.
fn words(name: &str) -> Vec<String> {
    let mut words = Vec::<(String, bool)>::new();
    let mut last = ' ';
    let mut bracketed = false;
    for letter in name.chars().take(100) {
        bracketed = (bracketed || "([".contains(letter)) && !")]".contains(letter);
        let begins = !last.is_alphanumeric()
            || (last.is_lowercase() && letter.is_uppercase())
            || last.is_numeric() != letter.is_numeric();
        if letter.is_alphanumeric() {
            words.extend(begins.then(|| (String::new(), bracketed)));
            if let Some((word, _)) = words.last_mut() {
                word.extend(letter.to_lowercase());
            }
        }
        last = letter;
    }
    // Brackets hold a unit, unless they hold an index.
    let is_unit = |word: &str, bracketed: bool| {
        among(word, UNITS).is_some() || (bracketed && !matches!(word, "0" | "1" | "2" | "x" | "y" | "z"))
    };
    words.into_iter().filter(|(word, bracketed)| !is_unit(word, *bracketed)).map(|(word, _)| word).collect()
}
