//! `clipspace info`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::arguments::Report;
use super::failure::Failure;
use super::report::{json, pairs};
use super::{batch, input};
use crate::figures::{list, significant};
use crate::inspect::info::{FieldInfo, Info};
use crate::load::{Purpose, text};
use crate::scene::Scene;
use crate::settings::Settings;

/// The table names up to this many parts.
const LISTED: usize = 100;
/// And this many cameras, whose names are much alike.
const NAMED: usize = 10;
/// The rows that are columns in a table of many files.
const COLUMNS: [&str; 5] = ["format", "vertices", "triangles", "closed", "size"];

pub(super) fn run(
    names: &[PathBuf],
    together: bool,
    flags: &Settings,
    format: Report,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    if !batch::is_many(names, together) {
        return of_one(
            &input::open(&input::expand(names, together)?[0], flags, Purpose::Measuring)?,
            format,
            out,
        );
    }
    let line = |[format, vertices, triangles, closed, size]: [&str; 5]| {
        // "no, 3 open edges" is too long for a column.
        let closed = closed.split(',').next().unwrap_or_default();
        format!("{format:<12} {vertices:>9} {triangles:>9}  {closed:<6}  {size}")
    };
    batch::run(names, format, &line(COLUMNS), out, |input| {
        let info = Info::new(&input::open(input, flags, Purpose::Measuring)?);
        let rows = info.rows(4);
        let cell =
            |column: &str| rows.iter().find(|(name, _)| *name == column).map_or("", |(_, value)| value);
        Ok((serde_json::to_value(&info).map_err(io::Error::from)?, line(COLUMNS.map(cell))))
    })
}

fn of_one(scene: &Scene, format: Report, out: &mut dyn Write) -> Result<(), Failure> {
    let info = Info::new(scene);
    if format == Report::Json {
        return json(&info, out);
    }
    writeln!(out, "{}", scene.name())?;
    for row in info.rows(6) {
        if row.0 == "fields" {
            fields(&info.fields, out)?;
            continue;
        }
        pairs(std::slice::from_ref(&row), out)?;
        for camera in info.cameras.iter().take(if row.0 == "cameras" { NAMED } else { 0 }) {
            writeln!(out, "    {}, at {}", camera.name, list(&camera.eye, 4))?;
        }
    }
    let listed = if info.parts.len() > 1 { &info.parts[..info.parts.len().min(LISTED)] } else { &[] };
    for part in listed {
        let count = match (part.triangles, part.vertices) {
            (0, 0) => String::new(),
            (0, vertices) => format!(", {}", text::counted(vertices, "vertex", "vertices")),
            (triangles, _) => format!(", {}", text::counted(triangles, "triangle", "triangles")),
        };
        let role = part.role.map_or(String::new(), |role| format!(", {role}"));
        let indent = "  ".repeat(part.depth.min(20));
        let hidden = if part.shown { "" } else { ", hidden" };
        writeln!(out, "    {indent}{}{count}{role}{hidden}", part.name)?;
    }
    if info.parts.len() > LISTED {
        writeln!(out, "    and {} more, which `--format json` lists", info.parts.len() - LISTED)?;
    }
    Ok(())
}

fn fields(fields: &[FieldInfo], out: &mut dyn Write) -> io::Result<()> {
    pairs(&[("fields", fields.len().to_string())], out)?;
    for FieldInfo { name, on, components, min, max } in fields.iter().take(LISTED) {
        let size =
            if *components > 1 { format!(", {components} components, of length") } else { ",".to_owned() };
        let digits = if max.abs().max(min.abs()) > 1e4 * (max - min) { 13 } else { 6 };
        let [low, high] = [min, max].map(|end| significant(*end, digits));
        let range = if min <= max { format!("{low} to {high}") } else { "no values".to_owned() };
        writeln!(out, "    {name}, on {on}{size} {range}")?;
    }
    Ok(())
}
