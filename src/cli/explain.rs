//! `clipspace explain` and `clipspace convert`.

use std::io::{self, IsTerminal, Read, Write};

use clap::ValueEnum;

use super::arguments::{ConvertArguments, Report};
use super::failure::{Failure, complain};
use super::report::{json, pairs, write_matrix};
use crate::load::text::{self, printable};
use crate::matrices::convert::{Conversion, Target};
use crate::matrices::diagnosis::Repair;
use crate::matrices::{self, Explanation, Kind, Pasted};
use crate::viewing::{Api, Convention};

/// No more of standard input is searched for a matrix.
const LONGEST_INPUT: usize = 1 << 20;

pub(super) fn explain(words: &[String], mut format: Report, out: &mut dyn Write) -> Result<(), Failure> {
    // The numbers may start with a minus, so once they have begun, `--format` lands among them.
    let mut words: Vec<&str> = words.iter().map(String::as_str).collect();
    while let Some(at) = words.iter().position(|word| word.starts_with("--format=")) {
        words.splice(at..=at, ["--format", &words[at]["--format=".len()..]]);
    }
    if let Some(at) = words.iter().position(|&word| word == "--format") {
        let value = words.get(at + 1).and_then(|value| Report::from_str(value, true).ok());
        format = value.ok_or_else(|| Failure::Usage("--format takes `table` or `json`".into()))?;
        words.drain(at..at + 2);
    }
    let pasted = read(&words.join(" "))?;
    let readings = matrices::explain(&pasted, &matrices::readings(&pasted));
    if format == Report::Json {
        return json(&serde_json::json!({ "readings": readings }), out);
    }
    write_matrix("matrix", readings[0].matrix, out)?;
    for (index, reading) in readings.iter().enumerate() {
        writeln!(out, "\n{}: {}", if index == 0 { "Likeliest" } else { "Also fits" }, reading.headline())?;
        write_reading(reading, (index > 0).then(|| &readings[0]), out)?;
    }
    Ok(())
}

/// After the `first`, only what differs is worth reading again.
fn write_reading(reading: &Explanation, first: Option<&Explanation>, out: &mut dyn Write) -> io::Result<()> {
    let rows = |explanation: &Explanation| {
        let warnings = explanation.diagnosis.warnings.iter().map(|warning| ("warning", printable(warning)));
        explanation.rows().into_iter().chain(warnings).collect::<Vec<_>>()
    };
    let known = first.map_or(Vec::new(), rows);
    pairs(&rows(reading).into_iter().filter(|row| !known.contains(row)).collect::<Vec<_>>(), out)?;
    if first.is_none() {
        let diagnosis = &reading.diagnosis;
        diagnosis.repairs.iter().try_for_each(|repair| {
            write_repair(repair, !diagnosis.warnings.contains(&repair.sentence), out)
        })?;
        pairs(&diagnosis.notes.iter().map(|note| ("note", printable(note))).collect::<Vec<_>>(), out)?;
    }
    Ok(())
}

fn write_repair(repair: &Repair, unsaid: bool, out: &mut dyn Write) -> io::Result<()> {
    pairs(unsaid.then(|| ("check", repair.sentence.clone())).as_slice(), out)?;
    write_matrix("  repaired", repair.matrix, out)
}

pub(super) fn convert(arguments: &ConvertArguments, out: &mut dyn Write) -> Result<(), Failure> {
    let &ConvertArguments { to, from, language, near, far, .. } = arguments;
    let pasted = read(arguments.matrix.as_deref().unwrap_or_default())?;
    // A pose with nothing to say whose it is must be the other side's.
    let other = if to == Api::OpenCv { Api::OpenGl } else { Api::OpenCv };
    let mut readings = matrices::readings(&pasted);
    let is_rigid = matches!(readings[0].kind, Kind::View | Kind::CameraToWorld);
    let assumed = is_rigid.then(|| pasted.hints.axes.unwrap_or(other));
    if let Some(from) = from.or(assumed).map(Api::convention) {
        let misfit = |other: Convention| {
            (other.to_opengl() != from.to_opengl(), !is_rigid && other.depth_range != from.depth_range)
        };
        readings.sort_by_key(|reading| reading.convention.map(misfit));
    }
    if is_rigid {
        // The first that fits keeps the role that the words gave it.
        let wanted =
            if arguments.pose { Some(Kind::CameraToWorld) } else { arguments.view.then_some(Kind::View) };
        readings.sort_by_key(|reading| wanted.is_some_and(|kind| kind != reading.kind));
    }
    let target = Target { api: to, size: arguments.image_size.map(Into::into), near, far };
    let mut conversion = Conversion::new(&readings[0], target).map_err(Failure::Input)?;
    let headline = matrices::explain(&pasted, &readings[..1])[0].headline();
    conversion.remarks.insert(0, format!("For {to}, from: {headline}."));
    Ok(out.write_all(conversion.write(language).as_bytes())?)
}

/// With no text, or `-`, it comes from standard input.
fn read(text: &str) -> Result<Pasted, Failure> {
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
