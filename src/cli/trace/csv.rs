//! `trace` as CSV.

use std::io::{self, Write};

use super::findings::{Findings, stages};
use crate::settings::Value;

pub(super) fn write(findings: &Findings<'_>, out: &mut dyn Write) -> io::Result<()> {
    let tracer = &findings.tracer;
    let has_image = tracer.view.image.is_some();
    for (index, trace) in findings.traces(&[]).enumerate() {
        let record = tracer.record(&trace);
        if index == 0 {
            write!(out, "label,name")?;
            for (stage, axes, _) in stages(&record) {
                axes.chars().try_for_each(|axis| write!(out, ",{stage}_{axis}"))?;
            }
            writeln!(out, ",outside,state{}", if has_image { ",pixel_x,pixel_y" } else { "" })?;
        }
        write!(out, "{},{}", csv_text(record.label), csv_text(record.name.unwrap_or_default()))?;
        for (_, axes, values) in stages(&record) {
            (0..axes.len()).try_for_each(|axis| {
                write!(out, ",{}", values.map_or(String::new(), |values| values[axis].text()))
            })?;
        }
        let pixel =
            has_image.then(|| format!(",{}", record.pixel.map_or(",".to_owned(), |pixel| pixel.text())));
        writeln!(out, ",{},{}{}", record.outside.join(" "), record.state, pixel.unwrap_or_default())?;
    }
    Ok(())
}

/// A name as a CSV field. A spreadsheet would run one that starts like a formula, so that gets an
/// apostrophe in front.
fn csv_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    let text = if is_formula { format!("'{text}") } else { text.to_owned() };
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
