//! `clipspace explain` and `clipspace convert`.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Read, Write};

use clap::ValueEnum;
use serde_json::json;

use super::arguments::{ConvertArguments, ExplainArguments, Report};
use super::failure::{Failure, complain};
use super::report::{json, pairs, write_matrix};
use crate::load::text::{self, printable};
use crate::matrices::convert::{Conversion, Request};
use crate::matrices::diagnosis::Repair;
use crate::matrices::{self, Explanation, Paste, Role};
use crate::settings::{MatrixLayout, Value};

/// No more of standard input is searched for a matrix.
const LONGEST_INPUT: usize = 1 << 20;

pub(super) fn explain(arguments: &ExplainArguments, out: &mut dyn Write) -> Result<(), Failure> {
    let mut words = arguments.matrix.clone();
    let format = late_flag(&mut words, "--format", |text| {
        Report::from_str(text, true).map_err(|_| "expected `table` or `json`".to_owned())
    })?;
    let layout = late_flag(&mut words, "--matrix-layout", MatrixLayout::parse)?;
    let paste = read(&words.join(" "))?.in_order(layout.unwrap_or(arguments.matrix_layout).order());
    let explained = |pasted| matrices::explain(pasted, &matrices::readings(pasted));
    let mut all = Vec::from_iter(paste.matrices.iter().map(explained));
    if format.unwrap_or(arguments.format) == Report::Json {
        all[paste.main].iter_mut().for_each(|reading| reading.diagnosis.notes.extend(paste.left_out_note()));
        let each = paste.matrices.iter().zip(&all);
        let matrices = Vec::from_iter(
            each.map(|(pasted, readings)| json!({ "label": pasted.label, "readings": readings })),
        );
        let report = json!({
            "readings": all[paste.main],
            "matrices": matrices,
            "left_out": paste.left_out,
            "warnings": paste.layout_warning().as_slice(),
        });
        return json(&report, out);
    }
    if let [readings] = &all[..] {
        write_likeliest(&readings[0], out)?;
        readings[1..].iter().try_for_each(|other| write_other(other, &readings[0], out))?;
    } else {
        write_several(&paste, all, out)?;
    }
    Ok(paste.left_out_note().iter().try_for_each(|note| writeln!(out, "\n{}", printable(note)))?)
}

/// The numbers may start with a minus, so once they have begun, a flag lands among them. This takes it out.
fn late_flag<T>(
    words: &mut Vec<String>,
    flag: &str,
    parse: fn(&str) -> Result<T, String>,
) -> Result<Option<T>, Failure> {
    let Some(at) = words.iter().position(|word| word.split('=').next() == Some(flag)) else {
        return Ok(None);
    };
    let value = match words.remove(at).split_once('=') {
        Some((_, value)) => value.to_owned(),
        None if at < words.len() => words.remove(at),
        None => String::new(),
    };
    let value = parse(&value).map_err(|cause| Failure::Usage(format!("{flag}: {cause}")))?;
    Ok(late_flag(words, flag, parse)?.or(Some(value)))
}

/// Only the likeliest reading of each, and no note twice.
fn write_several(paste: &Paste, all: Vec<Vec<Explanation>>, out: &mut dyn Write) -> io::Result<()> {
    let (count, mut said) = (all.len(), HashSet::new());
    paste.layout_warning().iter().try_for_each(|warning| writeln!(out, "warning: {warning}\n"))?;
    for ((pasted, mut readings), number) in paste.matrices.iter().zip(all).zip(1..) {
        let label =
            if pasted.label.is_empty() { String::new() } else { format!(": {}", printable(&pasted.label)) };
        writeln!(out, "{}Matrix {number} of {count}{label}", if number > 1 { "\n" } else { "" })?;
        readings[0].diagnosis.notes.retain(|note| said.insert(note.clone()));
        write_likeliest(&readings[0], out)?;
        let others = format!("{} more; explain this matrix alone to see them", readings.len() - 1);
        pairs((readings.len() > 1).then_some(("readings", others)).as_slice(), out)?;
    }
    Ok(())
}

/// What it is, what is wrong and what to change come first.
fn write_likeliest(reading: &Explanation, out: &mut dyn Write) -> io::Result<()> {
    let diagnosis = &reading.diagnosis;
    let sentences =
        |name: &'static str, all: &[String]| Vec::from_iter(all.iter().map(|it| (name, printable(it))));
    if reading.is_unknown() {
        writeln!(out, "Unknown: no sound camera has this matrix")?
    } else {
        writeln!(out, "Likeliest: {}", reading.headline())?
    }
    pairs(&sentences("warning", &diagnosis.warnings), out)?;
    let (certain, possible): (Vec<&Repair>, Vec<&Repair>) =
        diagnosis.repairs.iter().partition(|repair| diagnosis.warnings.contains(&repair.sentence));
    certain.iter().try_for_each(|repair| write_matrix("  repaired", repair.matrix, out))?;
    pairs(&reading.rows(), out)?;
    write_matrix("  as read", reading.matrix, out)?;
    for repair in possible {
        pairs(&[("check", repair.sentence.clone())], out)?;
        write_matrix("  repaired", repair.matrix, out)?;
    }
    pairs(&sentences("note", &diagnosis.notes), out)
}

/// After the `first`, only what differs is worth reading again.
fn write_other(reading: &Explanation, first: &Explanation, out: &mut dyn Write) -> io::Result<()> {
    let rows = |explanation: &Explanation| {
        let warnings = explanation.diagnosis.warnings.iter().map(|warning| ("warning", printable(warning)));
        explanation.rows().into_iter().chain(warnings).collect::<Vec<_>>()
    };
    let known = rows(first);
    writeln!(out, "\nAlso fits: {}", reading.headline())?;
    pairs(&Vec::from_iter(rows(reading).into_iter().filter(|row| !known.contains(row))), out)
}

pub(super) fn convert(arguments: &ConvertArguments, out: &mut dyn Write) -> Result<(), Failure> {
    let &ConvertArguments { to, from, language, near, far, matrix_layout, .. } = arguments;
    let paste = read(arguments.matrix.as_deref().unwrap_or_default())?.in_order(matrix_layout.order());
    let role = if arguments.pose { Some(Role::Pose) } else { arguments.view.then_some(Role::View) };
    let request = Request { to, from, role, size: arguments.image_size.map(Into::into), near, far };
    let conversion = Conversion::new(&paste, request).map_err(Failure::Input)?;
    conversion.warnings.iter().for_each(|warning| complain("warning", warning));
    Ok(out.write_all(conversion.write(language).as_bytes())?)
}

/// With no text, or `-`, it comes from standard input.
fn read(text: &str) -> Result<Paste, Failure> {
    if !matches!(text, "" | "-") {
        return text.parse().map_err(Failure::Input);
    }
    if io::stdin().is_terminal() {
        complain("note", "paste the matrix, then press Enter and Ctrl-D");
    }
    let mut bytes = Vec::new();
    let read = io::stdin().take(LONGEST_INPUT as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| Failure::Input(format!("standard input: {error}")))?;
    let is_cut = bytes.len() > LONGEST_INPUT;
    let bytes = text::decode(bytes)
        .map_err(|_| Failure::Input("standard input: expected a matrix as text".into()))?;
    let text = String::from_utf8_lossy(&bytes);
    let mut whole: &str = &text;
    if is_cut {
        complain("warning", "standard input: only its first MiB was read");
        // Part of a number would be read as another number.
        whole = whole.trim_end_matches(|letter: char| !letter.is_whitespace() && letter != ',');
    }
    whole.parse().map_err(Failure::Input)
}
