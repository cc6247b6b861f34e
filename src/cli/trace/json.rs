//! `trace` as JSON.

use std::io::{self, Write};

use cgmath::SquareMatrix;
use serde_json::{Value, json};

use super::findings::Findings;
use crate::inspect::clipper::{Clipping, Corner, Crossing, PlaneStep};
use crate::viewing::{Mat4, rows};

/// The vertices come last, and are written one at a time.
pub(super) fn write(findings: &Findings<'_>, out: &mut dyn Write) -> io::Result<()> {
    let model = ("model", findings.model_matrix.unwrap_or(Mat4::identity()));
    let matrices =
        [model].into_iter().chain(findings.matrices()).map(|(name, matrix)| (name, json!(rows(matrix))));
    writeln!(out, "{{\"matrices\":{},", Value::from_iter(matrices))?;
    writeln!(out, "\"warnings\":{},\"verdict\":{},", json!(findings.warnings), json!(findings.verdict))?;
    writeln!(out, "\"read\":{},\"framing\":{},", json!(findings.accounts), json!(findings.framing))?;
    writeln!(out, "\"triangles\":{},", Value::from_iter(findings.triangles.iter().map(triangle)))?;
    write!(out, "\"cells\":{},\n\"vertices\":[", json!(findings.cells))?;
    for (index, trace) in findings.traces(&[]).enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *out, &findings.tracer.record(&trace))?;
    }
    writeln!(out, "\n]}}")
}

fn triangle(clipping: &Clipping) -> Value {
    let crossing = |crossing: &Crossing| json!({ "side": crossing.side, "t": crossing.t });
    let step = |step: &PlaneStep| {
        json!({
            "plane": step.name(),
            "distances": step.distances,
            "crossings": Value::from_iter(step.crossings.iter().map(crossing)),
            "polygon": polygon(&step.after),
        })
    };
    json!({
        "clip": polygon(&clipping.corners),
        "outcodes": clipping.outcodes,
        "steps": Value::from_iter(clipping.steps.iter().map(step)),
        "polygon": polygon(&clipping.polygon),
        "area": clipping.area + 0.0,
        "facing": clipping.facing(),
        "state": clipping.outcome.to_string(),
    })
}

/// Adding zero turns −0 into 0.
fn polygon(corners: &[Corner]) -> Vec<[f64; 4]> {
    corners.iter().map(|corner| corner.clip.map(|value| value + 0.0).into()).collect()
}
