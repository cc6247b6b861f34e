//! The commands that print a short report: `info`, `explain`, `scenes` and `man`.

use std::io::{self, IsTerminal, Read, Write};

use clap::{CommandFactory, ValueEnum};

use super::Failure;
use super::arguments::{Arguments, Report};
use crate::inspect::figures::{magnitude, significant};
use crate::inspect::{explain, info::Info};
use crate::load::{builtin, text};
use crate::scene::Scene;

/// More than this on standard input is not one matrix.
const LONGEST_MATRIX: u64 = 1 << 20;
/// The table names up to this many parts.
const LISTED: usize = 100;

pub(super) fn info(scene: &Scene, format: Report, out: &mut dyn Write) -> Result<(), Failure> {
    let info = Info::new(scene);
    if format == Report::Json {
        return json(&info, out);
    }
    writeln!(out, "{}", scene.name())?;
    pairs(&info.rows(6), out)?;
    let listed = if info.parts.len() > 1 { &info.parts[..info.parts.len().min(LISTED)] } else { &[] };
    for part in listed {
        let count = match (part.triangles, part.vertices) {
            (0, 0) => String::new(),
            (0, vertices) => format!(", {}", text::counted(vertices, "vertex", "vertices")),
            (triangles, _) => format!(", {}", text::counted(triangles, "triangle", "triangles")),
        };
        let role = part.role.map_or(String::new(), |role| format!(", {role}"));
        let (indent, hidden) = ("  ".repeat(part.depth.min(20)), if part.shown { "" } else { ", hidden" });
        writeln!(out, "    {indent}{}{count}{role}{hidden}", part.name)?;
    }
    if info.parts.len() > LISTED {
        writeln!(out, "    and {} more, which `--format json` lists", info.parts.len() - LISTED)?;
    }
    Ok(())
}

pub(super) fn explain(words: &[String], mut format: Report, out: &mut dyn Write) -> Result<(), Failure> {
    // The numbers may start with a minus, so once they have begun, `--format` lands among them.
    let mut words: Vec<&str> = words
        .iter()
        .flat_map(|word| {
            word.strip_prefix("--format=").map_or(vec![word.as_str()], |value| vec!["--format", value])
        })
        .collect();
    if let Some(at) = words.iter().position(|&word| word == "--format") {
        let value = words.get(at + 1).and_then(|value| Report::from_str(value, true).ok());
        format = value.ok_or_else(|| Failure::Usage("--format takes `table` or `json`".into()))?;
        words.drain(at..at + 2);
    }
    let text = if matches!(words[..], [] | ["-"]) { read_matrix()? } else { words.join(" ") };
    let readings = explain::explain(&text.parse().map_err(Failure::Input)?);
    if format == Report::Json {
        return json(&serde_json::json!({ "readings": readings }), out);
    }
    write_matrix("matrix", readings[0].matrix, out)?;
    for (index, reading) in readings.iter().enumerate() {
        writeln!(out, "\n{}: {}", if index == 0 { "Likeliest" } else { "Also fits" }, reading.headline())?;
        // After the first, only what differs is worth reading again.
        let differs = |row: &(&str, String)| index == 0 || !readings[0].rows().contains(row);
        let mut rows: Vec<_> = reading.rows().into_iter().filter(differs).collect();
        let warnings =
            reading.warnings.iter().filter(|warning| index == 0 || !readings[0].warnings.contains(warning));
        rows.extend(warnings.map(|warning| ("warning", warning.clone())));
        pairs(&rows, out)?;
    }
    Ok(())
}

fn read_matrix() -> Result<String, Failure> {
    if io::stdin().is_terminal() {
        super::complain("note", "paste the matrix, then press Enter and Ctrl-D");
    }
    let mut bytes = Vec::new();
    io::stdin()
        .take(LONGEST_MATRIX)
        .read_to_end(&mut bytes)
        .map_err(|error| Failure::Input(format!("standard input: {error}")))?;
    let text = text::decode(bytes)
        .map_err(|_| Failure::Input("standard input: expected 16 numbers as text".into()))?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}

pub(super) fn scenes(out: &mut dyn Write) -> Result<(), Failure> {
    Ok(builtin::names()
        .into_iter()
        .try_for_each(|name| writeln!(out, "{name:<14}{}", builtin::summary(name)))?)
}

/// One page, with each subcommand's own arguments after the flags that they share.
pub(super) fn man_page(out: &mut dyn Write) -> Result<(), Failure> {
    let command = Arguments::command().disable_help_subcommand(true);
    let page =
        clap_mangen::Man::new(command.clone().about("a 3D viewer for the terminal that shows its working"));
    page.render_title(out)?;
    page.render_name_section(out)?;
    writeln!(
        out,
        ".SH SYNOPSIS\n.nf\nclipspace [OPTIONS] [INPUT...]\nclipspace COMMAND [OPTIONS] [ARGUMENTS]\n.fi"
    )?;
    writeln!(
        out,
        ".SH DESCRIPTION\n.nf\n{}\n.fi",
        command.get_about().unwrap_or_default().to_string().replace('-', "\\-").replace('\'', "\\(aq")
    )?;
    page.render_options_section(out)?;
    for subcommand in command.get_subcommands() {
        writeln!(
            out,
            ".SH \"CLIPSPACE {}\"\n{}.",
            subcommand.get_name().to_uppercase(),
            subcommand.get_about().unwrap_or_default()
        )?;
        for argument in subcommand.get_arguments().filter(|argument| argument.get_help_heading().is_none()) {
            let name = argument
                .get_long()
                .map_or(argument.get_id().as_str().to_uppercase(), |long| format!("--{long}"));
            writeln!(
                out,
                ".TP\n\\fB{}\\fR\n{}",
                name.replace('-', "\\-"),
                argument.get_help().unwrap_or_default()
            )?;
        }
    }
    Ok(writeln!(out, ".SH \"EXIT STATUS\"\n{}", command.get_after_help().unwrap_or_default())?)
}

fn json(value: &impl serde::Serialize, out: &mut dyn Write) -> Result<(), Failure> {
    serde_json::to_writer(&mut *out, value).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

fn pairs(rows: &[(&str, String)], out: &mut dyn Write) -> io::Result<()> {
    rows.iter().try_for_each(|(name, value)| writeln!(out, "  {name:<11}{value}"))
}

/// Numbers in columns, to six digits.
pub(super) fn row(values: &[f64]) -> String {
    let noise = 1e-14 * magnitude(values);
    values
        .iter()
        .map(|&value| format!(" {:>12}", significant(if value.abs() < noise { 0.0 } else { value }, 6)))
        .collect()
}

pub(super) fn write_matrix(name: &str, rows: [[f64; 4]; 4], out: &mut dyn Write) -> io::Result<()> {
    rows.iter()
        .zip([name, "", "", ""])
        .try_for_each(|(values, name)| writeln!(out, "{name:<11}{}", row(values)))
}
