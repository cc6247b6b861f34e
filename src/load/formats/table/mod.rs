//! Points as the rows of a table: XYZ, CSV, PTS and their like.
//!
//! Columns are taken by their names. Without a header they are told from a sample of the rows, and
//! a choice that is in doubt is reported.

mod fields;
mod layout;
pub(super) mod matrix;
mod names;
mod sample;

use self::fields::{SEPARATORS, Separator, is_absent, is_error, is_number};
use self::layout::Layout;
use self::names::Header;
use self::sample::{FieldColumn, RUN};
use crate::load::progress::{Progress, STEP};
use crate::load::text::{counted, line_at, number};
use crate::load::{Fault, Parsed, Price, Recorder, Scalar, recorder};
use crate::mesh::MeshBuilder;
use crate::scene::Part;

/// A header is looked for in this many lines before the data, and in the first this many that look like data.
const ABOVE: usize = 20;
/// No row of points is longer than this.
const LONGEST: usize = 1 << 16;
/// A quoted field that runs on to later lines is closed within this many bytes.
const LONGEST_NOTE: usize = 2000;

fn clipped(line: &[u8]) -> &[u8] {
    &line[..line.len().min(LONGEST)]
}

/// A line with something on it, and where it starts.
type Line<'a> = (usize, &'a [u8]);

fn lines(text: &[u8], mut at: usize) -> impl Iterator<Item = Line<'_>> + Clone {
    let all = std::iter::from_fn(move || {
        let start = at;
        let rest = text.get(at..).filter(|rest| !rest.is_empty())?;
        let length = row_length(rest);
        at += length + 1;
        Some((start, &rest[..length]))
    });
    all.filter(|(_, line)| line.iter().any(|byte| !b" \t,;|\"".contains(byte)))
}

/// A row ends with its line, unless that ends inside a quoted field.
#[inline]
fn row_length(text: &[u8]) -> usize {
    let line_end =
        |from: usize| memchr::memchr2(b'\n', b'\r', &text[from..]).map_or(text.len(), |length| from + length);
    let mut end = line_end(0);
    let opens = |at: usize| at == 0 || b",;\t|".contains(&text[at - 1]);
    if let Some(last) = memchr::memrchr(b'"', &text[..end])
        && memchr::memchr_iter(b'"', &text[..end]).count() % 2 == 1
        && opens(last)
        && let Some(closing) = memchr::memchr(b'"', &text[end..text.len().min(end + LONGEST_NOTE)])
    {
        end = line_end(end + closing);
    }
    end
}

/// Whether a row is the sum or the mean that a spreadsheet has under its columns.
fn is_summary(line: &[u8]) -> bool {
    let first = line.split(|byte| b",;\t|:".contains(byte)).next().unwrap_or_default().trim_ascii();
    ["total", "totals", "sum", "mean", "average"]
        .iter()
        .any(|word| first.eq_ignore_ascii_case(word.as_bytes()))
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [b'#' | b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..])
        && !is_error(line)
}

/// Whether a line is mostly numbers, as a row is even if it is damaged.
fn is_data(line: &[u8]) -> bool {
    if is_comment(line) {
        return false;
    }
    let fields = Separator::best(clipped(line)).1;
    let numbers = fields.iter().filter(|field| is_number(field)).count();
    // pandas heads its index with nothing, and columns that have no names with 0, 1, 2.
    let numbered = fields.starts_with(&[b"", b"0", b"1", b"2"]);
    let has_gap = fields.len() == 3 || fields.iter().any(|field| is_absent(field));
    !numbered && (numbers >= 3 || (fields.len() >= 3 && numbers == 2 && has_gap))
}

/// The fields of each line that is no comment, with where the line starts.
pub(super) fn rows(text: &[u8]) -> impl Iterator<Item = (usize, Vec<&[u8]>)> {
    let rows = lines(text, 0).filter(|(_, line)| !is_comment(line));
    let first = rows.clone().take(ABOVE).find(|(_, line)| is_data(line));
    let separator = first.map_or(Separator::Spaces, |(_, line)| Separator::best(clipped(line)).0);
    rows.map(move |(at, line)| (at, separator.fields(clipped(line))))
}

/// The names in the last line before the rows that has this `width`. It may be a comment.
pub(super) fn names(text: &[u8], width: usize) -> Option<Vec<String>> {
    let above = lines(text, 0).take(ABOVE).take_while(|(_, line)| !is_data(line));
    let headers =
        above.flat_map(|(_, line)| SEPARATORS.map(|separator| Header::new(clipped(line), separator)));
    headers.map(|header| header.names).filter(|names| names.len() == width).last()
}

fn names_a_position(line: &[u8]) -> bool {
    SEPARATORS.into_iter().any(|separator| Header::new(clipped(line), separator).position().is_some())
}

/// Whether a line has three numbers side by side near its start, or is a header that names a position.
pub(super) fn is_row(line: &[u8]) -> bool {
    let (separator, fields) = Separator::best(clipped(line));
    let early = if separator == Separator::Spaces { 2 } else { usize::MAX };
    let numbers = fields.windows(3).take(early).any(|three| three.iter().all(|field| is_number(field)));
    (numbers && !is_comment(line)) || names_a_position(line)
}

/// The count that begins each scan of a PTS file.
fn count(line: &[u8]) -> Option<usize> {
    str::from_utf8(line.trim_ascii()).ok()?.parse().ok()
}

#[derive(Default)]
struct Table {
    builder: MeshBuilder,
    /// Those of the first scan. A later one adds to any that have its names.
    fields: Vec<Recorder>,
    /// Where each row that lacks a coordinate starts.
    skipped: Vec<usize>,
    /// And the first that is a summary.
    summary: Option<usize>,
    /// What had to be guessed about the first scan that needed any guess.
    guesses: Vec<String>,
    /// That a scan's count is wrong, for the first whose is.
    miscount: Option<String>,
}

pub(super) fn parse(text: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    let first = lines(text, 0).find(|(_, line)| !is_comment(line));
    let is_pts = first.is_some_and(|(_, line)| count(line).is_some());
    let mut table = Table::default();
    let mut parts = Vec::new();
    let mut next = Some(0);
    while let Some(start) = next {
        let claimed =
            lines(text, start).find_map(|(_, line)| (!is_comment(line)).then(|| count(line))).flatten();
        let before = table.builder.positions.len();
        progress.budget.spend(1, Price::Node, "more scans")?;
        table.builder.begin_part(parts.len());
        next = table.read_scan(text, start, is_pts, progress)?;
        let found = table.builder.positions.len() - before;
        parts.extend((found > 0).then(|| Part::new(&format!("scan {}", parts.len() + 1), None)));
        if let Some(claimed) = claimed.filter(|&claimed| claimed != found && table.miscount.is_none()) {
            let line = line_at(text, start);
            table.miscount = Some(format!("line {line}: it counts {claimed} points, but {found} follow"));
        }
    }
    let warnings = table.warnings(text);
    if let (Some(cause), []) = (warnings.last(), &table.builder.positions[..]) {
        return Err(Fault::new(format!("{cause}, which leaves none")));
    }
    if parts.len() == 1 {
        parts.clear();
    }
    table.builder.attributes.fields.points = recorder::finish(table.fields);
    Ok(Parsed { parts, warnings, ..table.builder.into() })
}

impl Table {
    fn warnings(&self, text: &[u8]) -> Vec<String> {
        let summary = self.summary.map(|at| format!("line {}: skipped a row of totals", line_at(text, at)));
        let count = counted(self.skipped.len(), "row", "rows");
        let skipped = self.skipped.first().map(|&at| line_at(text, at));
        let skipped = skipped.map(|line| format!("line {line}: a coordinate is empty; skipped {count}"));
        self.guesses.iter().chain(&self.miscount).cloned().chain(summary).chain(skipped).collect()
    }

    /// Gets ready for a scan, given an estimate of its `rows`. For each field that is needed, it returns its
    /// index, its column, and whether that holds words.
    fn begin_fields(
        &mut self,
        layout: &Layout,
        rows: usize,
        progress: &Progress,
    ) -> Vec<(usize, usize, bool)> {
        let before = self.builder.positions.len();
        if before == 0 {
            let new = |it: &FieldColumn| Recorder::new(&it.name, 1, Scalar::F64, rows, progress);
            self.fields = layout.others.iter().map(new).collect();
        }
        let mut needed = Vec::new();
        for (index, (field, FieldColumn { column, name, has_words })) in
            self.fields.iter_mut().zip(&layout.others).enumerate()
        {
            if field.is_needed() && (before == 0 || field.name == *name) {
                field.skip_to(before);
                needed.push((index, *column, *has_words));
            }
        }
        needed
    }

    /// Reads from `start` to the end or, in a PTS file, to the next count, and says where that is.
    fn read_scan(
        &mut self,
        text: &[u8],
        start: usize,
        is_pts: bool,
        progress: &Progress,
    ) -> Result<Option<usize>, Fault> {
        let first_line = lines(text, start).find(|(_, line)| !is_comment(line)).map(|(at, _)| at);
        let ends = |&(at, line): &Line<'_>| is_pts && Some(at) != first_line && count(line).is_some();
        let all = lines(text, start).take_while(|line| !ends(line));
        let Some((index, first)) = first_row(all.clone()) else {
            return Ok(lines(text, start).find(ends).map(|(at, _)| at));
        };
        let above = all.take(index).skip(index.saturating_sub(ABOVE));
        let above: Vec<&[u8]> = above.map(|(_, line)| clipped(line)).collect();
        let (sample, given) = (sample(text, first, is_pts), progress.reading().columns.clone());
        let layout = Layout::new(&above, &sample, is_pts, given.as_ref())
            .map_err(|cause| Fault::on_line(text, first, cause))?;
        let needed = self.begin_fields(&layout, text.len() / (sample[0].len() + 1), progress);
        if self.guesses.is_empty() {
            self.guesses.clone_from(&layout.warnings);
        }
        let (mut fields, mut reported) = (Vec::new(), first);
        for (at, line) in lines(text, first) {
            match layout.read(line, &mut fields) {
                _ if is_comment(line) => {}
                _ if line[0].is_ascii_alphabetic() && is_summary(line) => {
                    self.summary = self.summary.or(Some(at))
                }
                Ok(Some((position, color))) => {
                    self.builder.vertex(position, color);
                    needed.iter().for_each(|&(field, column, has_words)| {
                        record(
                            &mut self.fields[field],
                            fields.get(column).copied().unwrap_or_default(),
                            has_words,
                        )
                    });
                }
                Ok(None) => self.skipped.push(at),
                Err(_) if ends(&(at, line)) => return Ok(Some(at)),
                // Files that were joined end to end have their header again.
                Err(_) if above.contains(&line) => {}
                Err(cause) => return Err(Fault::on_line(text, at, cause)),
            }
            if at > reported + STEP {
                progress.advance(at - std::mem::replace(&mut reported, at))?;
            }
        }
        Ok(None)
    }
}

#[inline]
fn record(field: &mut Recorder, text: &[u8], has_words: bool) {
    if has_words && !is_absent(text) && !text.eq_ignore_ascii_case(b"nan") {
        field.add_word(text)
    } else {
        field.add(number(text).unwrap_or(f64::NAN))
    }
}

/// The first row's index among the lines, and where it starts.
fn first_row<'a>(lines: impl Iterator<Item = Line<'a>> + Clone) -> Option<(usize, usize)> {
    let opening: Vec<&[u8]> = lines.clone().take(ABOVE).map(|(_, line)| line).collect();
    let header = opening.iter().position(|line| !is_data(line) && names_a_position(line));
    // A title may have numbers among its words, but a header that comes after a row is only a repeat.
    let is_title = |line: &&[u8]| !is_data(line) || line[0].is_ascii_alphabetic();
    let header = header.filter(|&header| opening[..header].iter().all(is_title));
    // Under a header, a line with any number in it is a row, however damaged.
    let has_number = |line: &[u8]| {
        let fields = Separator::best(clipped(line)).1;
        !is_comment(line) && fields.len() >= 3 && fields.iter().any(|field| is_number(field))
    };
    let is_row = |line: &[u8]| if header.is_some() { has_number(line) } else { is_data(line) };
    let mut rest = lines.enumerate().skip(header.map_or(0, |header| header + 1));
    rest.find(|(_, (_, line))| is_row(line)).map(|(index, (at, _))| (index, at))
}

/// Rows from the `first` on. Those of a later scan may differ, so in a PTS file they are not spread.
fn sample(text: &[u8], first: usize, is_pts: bool) -> Vec<&[u8]> {
    let rows = lines(text, first).take(RUN).take_while(|(_, line)| !is_pts || count(line).is_none());
    let mut rows: Vec<Line<'_>> = rows.collect();
    let last = rows.last().map_or(first, |&(at, _)| at);
    if !is_pts && rows.len() == RUN {
        // The first line from such a place is only the end of one.
        let spread = (last..text.len()).step_by((text.len() - last) / RUN + 1);
        rows.extend(spread.filter_map(|at| lines(&text[..text.len().min(at + LONGEST)], at).nth(1)));
    }
    let rows = rows.into_iter().filter(|&(at, line)| at == first || is_data(line));
    rows.map(|(_, line)| clipped(line)).collect()
}
