//! One command on many files. A bad one does not stop the rest, and shows in the exit code.

use std::io::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::arguments::Report;
use super::failure::{Failure, complain};
use super::report;
use crate::figures::padded;
use crate::load::text::{counted, printable};
use crate::load::{Input, LoadError};

/// The column of files is no wider than this, though a longer name is not cut.
const WIDEST: usize = 48;

/// Whether some names ask for more than one report. A reconstruction is a folder, but is one model.
pub(super) fn is_many(names: &[PathBuf], together: bool) -> bool {
    let is_folder =
        |name: &PathBuf| Input::on_disk_or_built_in(name).is_ok_and(|input| input.is_folder_of_models());
    !together && (names.len() > 1 || names.iter().any(is_folder))
}

/// Prints a line for each file: the JSON that `work` gives, or else its row of a table under a `heading`.
pub(super) fn run(
    names: &[PathBuf],
    format: Report,
    heading: &str,
    out: &mut dyn Write,
    mut work: impl FnMut(&Input) -> Result<(Value, String), Failure>,
) -> Result<(), Failure> {
    let mut inputs: Vec<(String, Result<Input, LoadError>)> = Vec::new();
    for name in names {
        match Input::named(name).and_then(Input::expand) {
            Ok(found) => inputs.extend(found.into_iter().map(|input| (input.place(), Ok(input)))),
            Err(error) => inputs.push((printable(&name.to_string_lossy()), Err(error))),
        }
    }
    let width = inputs.iter().map(|(file, _)| file.len()).fold("file".len(), usize::max).min(WIDEST);
    if format == Report::Table {
        writeln!(out, "{}  {heading}", padded("file", width))?;
    }
    let (count, mut failed) = (inputs.len(), 0);
    for (file, input) in inputs {
        out.flush()?;
        let (mut value, row) =
            input.map_err(Failure::from).and_then(|input| work(&input)).unwrap_or_else(|failure| {
                complain("error", &failure.to_string());
                failed += 1;
                (json!({ "error": failure.to_string() }), "failed".to_owned())
            });
        value["file"] = file.as_str().into();
        match format {
            Report::Json => report::json(&value, out)?,
            Report::Table => writeln!(out, "{}  {row}", padded(&file, width))?,
        }
    }
    out.flush()?;
    match failed {
        0 => Ok(()),
        _ => Err(Failure::Input(format!("{failed} of {} failed", counted(count, "file", "files")))),
    }
}
