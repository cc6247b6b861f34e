//! The ways in which a text may hold a camera.
//!
//! Nothing here knows one library from another. Some forms are told by their names, such as a rotation
//! with a translation. Otherwise ever more of what is not the matrix is taken away: indices, then
//! whatever lies outside one field or one pair of brackets, then offsets and counts.

use super::composed::{self, Candidate, bare, colmap_line, llff_row, realsense_line};
use super::fields::{self, Field};
use super::hints::Hints;
use super::pasted::Pasted;
use super::tokens::{self, Number, Token};

/// More of one form than this come only from a whole file of cameras, of which the first will do.
pub(super) const MOST: usize = 64;

fn is_matrix(numbers: &[Number]) -> bool {
    matches!(numbers.len(), 9 | 12 | 16)
}

/// Likeliest first. They may overlap. `tokens` are `all` without the indices, and `fields` are theirs. It is
/// an error if NaN or the like stands among the numbers.
pub(super) fn candidates(
    all: &[Token],
    tokens: &[Token],
    fields: &[Field],
    hints: &Hints,
) -> Result<Vec<Candidate>, String> {
    let numbers = tokens::numbers(tokens);
    let rows = |groups: Vec<Vec<Number>>, is_delimited: bool| {
        groups.into_iter().filter(|numbers| is_matrix(numbers)).take(4 * MOST).map(move |used| {
            let pasted = Pasted { numbers: used.clone(), hints: hints.clone(), ..Pasted::default() };
            Candidate { pasted, used, is_delimited }
        })
    };
    let records = || fields::records(fields).take(4 * MOST);
    let by_line = tokens
        .split(|token| token.is("\n"))
        .filter_map(|line| colmap_line(line).or_else(|| realsense_line(line)));
    let mut found = Vec::from_iter(by_line.take(MOST));
    // The lines between COLMAP's images list points, which could pass for anything.
    let is_by_line = !found.is_empty();
    let by_name =
        |record| composed::splat_camera(record).or_else(|| composed::rotation_and_translation(record, hints));
    found.extend(records().filter_map(by_name));
    let has_camera = !found.is_empty() || fields.iter().any(|field| field.numbers.len() == 16);
    let is_suspect = !has_camera && (!is_matrix(&numbers) || all.iter().any(is_not_finite));
    if is_suspect && let Some(complaint) = tokens::complaint(all) {
        return Err(complaint);
    }
    let groups = || bracketed(tokens).into_iter().chain(lines(tokens));
    found.extend([numbers.clone()].into_iter().chain(groups()).filter_map(|row| llff_row(&row)).take(MOST));
    found.extend(rows(vec![without_counters(tokens), numbers.clone(), tokens::numbers(all)], false));
    found.extend(
        rows(vec![without_aliases(&numbers)], false).map(|it| Candidate { used: numbers.clone(), ..it }),
    );
    found.extend(rows(fields.iter().map(|field| field.numbers.clone()).collect(), !is_by_line));
    // Part of a 4×4 matrix is no answer to what the whole is.
    if numbers.len() != 16 && !is_by_line {
        let has_point = numbers.iter().copied().filter(|number| !number.plain).collect();
        let sizes = composed::lens(fields).map_or(Vec::new(), |(_, used)| used);
        let is_size = |number: &Number| sizes.iter().any(|size| size.place == number.place);
        let no_size = numbers.iter().copied().filter(|number| !is_size(number)).collect();
        found.extend(rows([bracketed(tokens), paragraphs(tokens)].concat(), true));
        found.extend(rows([tabled(tokens), vec![has_point, no_size]].concat(), false));
        found.extend(rows(lines(tokens), true));
    }
    found.extend(records().filter_map(composed::named_intrinsics).chain(bare(&numbers, hints)));
    let poses = lines(tokens).into_iter().filter(|line| matches!(line.len(), 7 | 8));
    found.extend(poses.filter_map(|line| bare(&line, hints)).take(MOST));
    Ok(found)
}

fn is_not_finite(token: &Token) -> bool {
    token.word().is_some_and(|word| word.parse::<f64>().is_ok())
}

/// Takes out subscripts, lengths, template arguments, and numbers that are keys.
pub(super) fn without_indices(tokens: &[Token]) -> Vec<Token> {
    let is_index = |token: &Token| {
        token.number().is_some_and(|number| number.plain && (0.0..=64.0).contains(&number.value))
    };
    let (mut kept, mut at) = (Vec::<Token>::new(), 0);
    while let Some(token) = tokens.get(at) {
        let may_be_inside = |token: &&Token| is_index(token) || token.is(",;") || token.word().is_some();
        let inside = tokens[at + 1..].iter().take(6).take_while(may_be_inside).count();
        let held = &tokens[at + 1..][..inside];
        let after = &tokens[at + 1 + inside..];
        let is_subscript = token.is("[(<")
            && after.first().is_some_and(|token| token.is("])>"))
            && (1..=2).contains(&tokens::numbers(held).len());
        // `np.float32(1)` is a number, though `Array(16)` is not.
        let before = kept.last().and_then(Token::word).unwrap_or_default();
        let is_cast = token.is("(") && before.ends_with(|letter: char| letter.is_ascii_digit());
        let is_key = is_index(token) && tokens.get(at + 1).is_some_and(|next| next.is(":="));
        if is_subscript && !is_cast {
            at += inside + 2;
        } else {
            kept.extend((!is_key).then(|| token.clone()));
            at += 1 + usize::from(is_key);
        }
    }
    kept
}

fn lines(tokens: &[Token]) -> Vec<Vec<Number>> {
    tokens.split(|token| token.is("\n")).map(tokens::numbers).filter(|line| !line.is_empty()).collect()
}

/// Whether whole numbers rise by even steps, as row numbers and byte offsets do.
fn is_counter(numbers: &[Number]) -> bool {
    let step = |pair: &[Number]| pair[1].value - pair[0].value;
    numbers.len() >= 3
        && numbers.iter().all(|number| number.plain)
        && step(numbers) > 0.0
        && numbers.windows(2).all(|pair| step(pair) == step(numbers))
}

/// The numbers of a table without a heading that counts its columns, or columns that count its rows.
fn without_counters(tokens: &[Token]) -> Vec<Number> {
    let mut lines = lines(tokens);
    // Among whole numbers alone, a counter could be part of the matrix.
    if lines.iter().flatten().all(|number| number.plain) || lines.len() < 3 {
        return Vec::new();
    }
    lines.drain(..usize::from(is_counter(&lines[0]) && lines.len() > 3));
    let width = lines[0].len();
    let counts = |column: usize| {
        is_counter(&lines.iter().filter_map(|line| line.get(column).copied()).collect::<Vec<_>>())
    };
    let counters: Vec<bool> = (0..width.min(MOST)).map(counts).collect();
    // A table of three rows and four columns ends in a translation, which may well be 1, 2, 3.
    let is_kept = |column: usize| {
        counters.get(column) != Some(&true) || (width == 4 && column == 3 && lines[0][3].value < 16.0)
    };
    if lines.iter().any(|line| line.len() != width) {
        return Vec::new();
    }
    lines.concat().into_iter().zip(0..).filter(|(_, at)| is_kept(at % width)).map(|entry| entry.0).collect()
}

/// A debugger prints each member of a union, so x comes again as r and as s.
fn without_aliases(numbers: &[Number]) -> Vec<Number> {
    let (threes, rest) = numbers.as_chunks::<3>();
    let repeated = rest.is_empty() && threes.iter().all(|[x, r, s]| x == r && x == s);
    if repeated { threes.iter().map(|three| three[0]).collect() } else { Vec::new() }
}

/// What each pair of brackets holds, if that may be a camera, outermost first.
fn bracketed(tokens: &[Token]) -> Vec<Vec<Number>> {
    let mut open = Vec::new();
    let mut seen = Vec::new();
    let mut found = Vec::new();
    for token in tokens {
        seen.extend(token.number());
        if token.is("[({") {
            open.push(seen.len());
        } else if let Some(start) =
            open.pop_if(|_| token.is("])}")).filter(|&start| (9..=17).contains(&(seen.len() - start)))
        {
            found.push(seen[start..].to_vec());
        }
    }
    found.sort_by_key(|numbers| std::cmp::Reverse(numbers.len()));
    found
}

/// The numbers between one line that has none and the next.
fn paragraphs(tokens: &[Token]) -> Vec<Vec<Number>> {
    let lines = Vec::from_iter(tokens.split(|token| token.is("\n")).map(tokens::numbers));
    lines.split(Vec::is_empty).map(<[_]>::concat).collect()
}

/// Runs of lines that are as long as one another, and the last three or four numbers of each of
/// theirs, which leaves behind a log's timestamps.
fn tabled(tokens: &[Token]) -> Vec<Vec<Number>> {
    let lines = lines(tokens);
    let runs = lines.chunk_by(|a, b| a.len() == b.len());
    let ends = |run: &[Vec<Number>], count: usize| {
        run.iter().flat_map(|line| line[line.len().saturating_sub(count)..].to_vec()).collect()
    };
    let single = (lines.len() == 1).then(|| [16, 12, 9].map(|count| ends(&lines, count)));
    // One line is cut only if what goes is a label's worth of whole numbers.
    let is_label = |rest: &Vec<Number>| {
        lines[0].len() <= rest.len() + 8
            && lines[0][..lines[0].len() - rest.len()].iter().all(|number| number.plain)
            && rest.iter().all(|number| !number.plain)
    };
    let mut found = Vec::new();
    // A matrix may start at the end of a line that says something else first.
    for (height, width) in [(4, 4), (3, 4), (3, 3)] {
        let starts_late =
            |rows: &&[Vec<Number>]| rows[0].len() > width && rows[1..].iter().all(|row| row.len() == width);
        let is_whole = |at: &usize| lines.get(at + height).is_none_or(|next| next.len() != width);
        let windows =
            lines.windows(height).enumerate().filter(|(at, rows)| starts_late(rows) && is_whole(at));
        found.extend(windows.map(|(_, rows)| ends(rows, width)));
    }
    for run in runs {
        // A long run is several matrices, one under another.
        let heights = [4, 3].into_iter().filter(|height| run.len() > 4 && run.len() % height == 0);
        for rows in heights.flat_map(|height| run.chunks(height)).chain((run.len() <= 4).then_some(run)) {
            found.extend([rows.concat(), ends(rows, 4), ends(rows, 3)]);
        }
    }
    found.extend(single.into_iter().flatten().filter(is_label));
    found
}
