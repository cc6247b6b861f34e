//! `trace` as text: a few lines for each thing, which fit a narrow terminal as a row would not.

use std::io::{self, Write};

use super::findings::{Findings, stages};
use crate::cli::report::{row, write_matrix};
use crate::figures::{list, padded, significant};
use crate::inspect::cell::CellReport;
use crate::inspect::clipper::{Clipping, names};
use crate::inspect::trace::{State, Trace, Tracer};
use crate::load::text::printable;
use crate::setup::review::Account;
use crate::viewing::rows;

/// A scene with more vertices than this has their counts given first.
const FEW: usize = 64;

pub(super) fn write(findings: &Findings<'_>, out: &mut dyn Write) -> io::Result<()> {
    let tracer = &findings.tracer;
    let scene = tracer.scene;
    heading(findings, out)?;
    if tracer.view.pinhole.is_some_and(|pinhole| pinhole.is_distorted()) {
        writeln!(out, "Only `pixel` has the lens's distortion. The matrices and the picture leave it out.")?;
    }
    findings.verdict.iter().try_for_each(|verdict| writeln!(out, "{verdict}"))?;
    let mut states: Vec<State> = Vec::new();
    if findings.lists_vertices() && scene.vertex_count() > FEW {
        states.extend(scene.vertices().map(|vertex| tracer.state(scene.position(vertex).into())));
        let count =
            |name: &str| format!("{} {name}", states.iter().filter(|state| state.name() == name).count());
        writeln!(
            out,
            "{} vertices: {}",
            states.len(),
            ["visible", "hidden", "clipped"].map(count).join(", ")
        )?;
    }
    sources(findings, out)?;
    for (name, matrix) in
        findings.model_matrix.map(|matrix| ("model", matrix)).into_iter().chain(findings.matrices())
    {
        writeln!(out)?;
        write_matrix(name, rows(matrix), out)?;
    }
    findings.traces(&states).try_for_each(|trace| point(tracer, &trace, out))?;
    (1..).zip(&findings.triangles).try_for_each(|(number, clipping)| triangle(number, clipping, out))?;
    findings.cells.iter().try_for_each(|report| cell(report, out))
}

fn heading(findings: &Findings<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Tracer { scene, view, .. } = &findings.tracer;
    let [near, far, plane] =
        [view.volume.near, view.volume.far, view.volume.view_plane].map(|it| significant(it, 5));
    let planes = if view.has_planes() {
        format!("near {near}, far {far}, view plane at {plane}")
    } else {
        "no near or far can be read from the matrix".to_owned()
    };
    writeln!(out, "{}: {}; {planes}", scene.name(), findings.class)
}

/// How the camera was arrived at.
fn sources(findings: &Findings<'_>, out: &mut dyn Write) -> io::Result<()> {
    for Account { setting, label, layout, notes } in &findings.accounts {
        let source = if label.is_empty() { String::new() } else { format!(", from `{label}`") };
        let notes = String::from_iter(notes.iter().flat_map(|note| [" ", note]));
        writeln!(out, "{}", printable(&format!("{setting}: read as {layout}{source}.{notes}")))?;
    }
    findings.framing.iter().try_for_each(|sentence| writeln!(out, "{sentence}"))
}

fn point(tracer: &Tracer<'_>, trace: &Trace, out: &mut dyn Write) -> io::Result<()> {
    let record = tracer.record(trace);
    let place =
        record.cell.map_or(String::new(), |cell| format!(", in cell {}", list(&cell.map(f64::from), 9)));
    let state = if record.outside.is_empty() { "" } else { "clipped, " };
    writeln!(out, "\n{}: {state}{}{place}", record.label, record.reason)?;
    for (stage, _, values) in stages(&record).into_iter().skip(usize::from(record.object == record.world)) {
        let has_w = record.w != 1.0 && ["object", "world", "eye"].contains(&stage);
        let numbers = values.map(|values| row(&[values, has_w.then_some(record.w).as_slice()].concat()));
        writeln!(out, "  {stage:<9}{}", numbers.unwrap_or(format!("{:>12}", "none")))?;
    }
    if tracer.view.image.is_some() {
        let pixel = record.pixel.map(|pixel| pixel.map(|place| format!(" {place:>12.4}")).concat());
        writeln!(out, "  {:<9}{}", "pixel", pixel.unwrap_or(format!("{:>12}", "none")))?;
    }
    Ok(())
}

fn triangle(number: usize, clipping: &Clipping, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\nTriangle {number}: {}", clipping.outcome)?;
    for (corner, outcode) in clipping.corners.iter().zip(&clipping.outcodes) {
        writeln!(out, "  {}{}  {outcode}", padded(&corner.name, 9), row(&corner.clip[..]))?;
    }
    for step in &clipping.steps {
        let measured = step.before.iter().zip(&step.distances);
        let distances = Vec::from_iter(
            measured.map(|(corner, &distance)| format!("{} {}", corner.name, significant(distance, 4))),
        );
        writeln!(out, "  {}: {}", step.name(), distances.join(", "))?;
        for crossing in &step.crossings {
            writeln!(out, "    {}", step.working(crossing))?;
            writeln!(out, "    {}{}", padded(&crossing.corner.name, 7), row(&crossing.corner.clip[..]))?;
        }
        if !step.crossings.is_empty() || step.after.is_empty() {
            writeln!(out, "    leaves {}", names(&step.after))?;
        }
    }
    clipping.conclusion().iter().try_for_each(|sentence| writeln!(out, "  {sentence}"))
}

fn cell(report: &CellReport, out: &mut dyn Write) -> io::Result<()> {
    let [column, row] = report.cell;
    writeln!(out, "\nCell {column}, {row}: `{}`", report.glyph)?;
    for (index, dot) in report.dots.iter().enumerate() {
        let state = dot.on.map_or("", |is_on| if is_on { ", on" } else { ", off" });
        let none = if dot.fragments.is_empty() { ": no fragments" } else { "" };
        writeln!(out, "  dot {}, {}{state}{none}", index % 2, index / 2)?;
        for it in &dot.fragments {
            let [depth, stored] = [it.depth, it.stored].map(|depth| significant(depth, 7));
            writeln!(
                out,
                "    {}, {}: depth {depth}, stored {stored}, {}",
                it.name, it.primitive, it.verdict
            )?;
            if let Some((edges, weights)) = it.edge_functions.zip(it.weights) {
                writeln!(out, "      edge functions {}; weights {}", list(&edges, 5), list(&weights, 3))?;
            }
            writeln!(out, "      {}", it.reason)?;
        }
    }
    report.encoding.iter().try_for_each(|sentence| writeln!(out, "  {sentence}"))
}
