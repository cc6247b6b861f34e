//! The ways in which a text may hold a camera.
//!
//! Nothing here knows one library from another. Some forms are told by their names, such as a rotation
//! with a translation. Otherwise ever more of what is not the matrix is taken away: indices, then
//! whatever lies outside one field or one pair of brackets, then offsets and counts.

use super::composed::{bare, colmap_line, lens, named_intrinsics, rotation_and_translation};
use super::fields::{self, Field};
use super::hints::Hints;
use super::pasted::Pasted;
use super::tokens::{self, Number, Token};

/// More candidates than this come only from a whole file of cameras, of which the first will do.
const MOST: usize = 64;

fn is_matrix(numbers: &[Number]) -> bool {
    matches!(numbers.len(), 9 | 12 | 16)
}

/// Likeliest first. It is an error if NaN or the like stands among the numbers.
pub(super) fn candidates(text: &str, all: &[Token]) -> Result<Vec<Pasted>, String> {
    let tokens = without_indices(all);
    let fields = fields::split(&tokens);
    let numbers = tokens::numbers(&tokens);
    let plain =
        |label: &str, numbers| Pasted { numbers, hints: Hints::new(label, text), ..Pasted::default() };
    let mut found: Vec<Pasted> =
        [colmap_line(&tokens), rotation_and_translation(&fields, text)].into_iter().flatten().collect();
    let has_camera = !found.is_empty() || fields.iter().any(|field| field.numbers.len() == 16);
    let is_suspect = !has_camera && (!is_matrix(&numbers) || all.iter().any(is_not_finite));
    if is_suspect && let Some(complaint) = tokens::complaint(all) {
        return Err(complaint);
    }
    let wholes =
        [without_counters(&tokens), numbers.clone(), tokens::numbers(all), without_aliases(&numbers)];
    found.extend(wholes.into_iter().filter(|numbers| is_matrix(numbers)).map(|numbers| plain("", numbers)));
    let matrices: Vec<&Field> = fields.iter().filter(|field| is_matrix(&field.numbers)).collect();
    for field in matrices.iter().take(MOST) {
        let note =
            format!("The text has {} matrices. This is the one after `{:.40}`.", matrices.len(), field.label);
        let notes = if matrices.len() > 1 { vec![note] } else { Vec::new() };
        found.push(Pasted { notes, ..plain(&field.label, field.numbers.clone()) });
    }
    let fractions: Vec<Number> = numbers.iter().copied().filter(|number| !number.plain).collect();
    let parts = bracketed(&tokens).into_iter().chain(tabled(&tokens)).chain([fractions]);
    found.extend(parts.filter(|numbers| is_matrix(numbers)).take(MOST).map(|numbers| plain("", numbers)));
    found.extend(named_intrinsics(&fields).into_iter().chain(bare(&numbers, text)));
    let lens = lens(&fields);
    found.iter_mut().for_each(|pasted| pasted.lens = pasted.lens.or(lens));
    Ok(found)
}

fn is_not_finite(token: &Token) -> bool {
    token.word().is_some_and(|word| word.parse::<f64>().is_ok())
}

/// Takes out subscripts, lengths, template arguments, and numbers that are keys.
fn without_indices(tokens: &[Token]) -> Vec<Token> {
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

/// What each pair of brackets holds, outermost first.
fn bracketed(tokens: &[Token]) -> Vec<Vec<Number>> {
    let mut open = Vec::new();
    let mut seen = Vec::new();
    let mut found = Vec::new();
    for token in tokens {
        seen.extend(token.number());
        if token.is("[({") {
            open.push(seen.len());
        } else if let Some(start) =
            open.pop_if(|_| token.is("])}")).filter(|&start| is_matrix(&seen[start..]))
        {
            found.push(seen[start..].to_vec());
        }
    }
    found.sort_by_key(|numbers| std::cmp::Reverse(numbers.len()));
    found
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
    let runs = runs.filter(|run| run.len() <= 4);
    let mut found: Vec<Vec<Number>> =
        runs.flat_map(|run| [run.concat(), ends(run, 4), ends(run, 3)]).collect();
    found.extend(single.into_iter().flatten().filter(is_label));
    found
}
