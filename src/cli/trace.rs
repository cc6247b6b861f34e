//! `clipspace trace`.

use std::io::{self, Write};
use std::path::Path;

use super::arguments::{Listing, TraceArguments};
use super::render::plain_medium;
use super::report::write_matrix;
use super::{DEFAULT_SCENE, Failure, open};
use crate::inspect::figures::{list, significant};
use crate::inspect::trace::{Record, Trace, Tracer};
use crate::scene::{Bounds, Scene};
use crate::settings::Value;
use crate::viewing::class::classify;
use crate::viewing::{Mat4, Vec3, rows};

pub(super) fn run(arguments: &TraceArguments, out: &mut dyn Write) -> Result<(), Failure> {
    let points: Vec<Vec3> = arguments.point.iter().map(|&point| point.into()).collect();
    let scene = match &arguments.input {
        None if !points.is_empty() => empty_world(&points),
        input => open(input.as_deref().unwrap_or(Path::new(DEFAULT_SCENE)), &arguments.flags.0)?,
    };
    let medium = plain_medium(&arguments.flags.0.over(&scene.settings));
    let setup = medium.setup(&scene, &arguments.flags.0)?;
    let tracer = Tracer::new(&scene, &setup, setup.view(&scene, medium.camera_viewport(setup.layout))?);

    let traces: Box<dyn Iterator<Item = Trace>> = if points.is_empty() {
        scene.accelerate();
        Box::new(scene.vertices().map(|vertex| tracer.vertex(vertex)))
    } else {
        Box::new((1..).zip(&points).map(|(number, &point)| tracer.point(format!("P{number}"), point)))
    };
    Ok(match arguments.format {
        Listing::Table => table(&tracer, &classify(&tracer.view, setup.rig.compass()), traces, out),
        Listing::Json => json(&tracer, traces, out),
        Listing::Csv => csv(&tracer, traces, out),
    }?)
}

/// Nothing to hide the points. The camera looks at the origin, and near and far take them in.
fn empty_world(points: &[Vec3]) -> Scene {
    let radius = points.iter().map(|&point| cgmath::InnerSpace::magnitude(point)).fold(1.0, f64::max);
    Scene {
        bounds: Bounds::of([[-radius; 3].into(), [radius; 3].into()]),
        radius,
        ..Scene::new("points", Vec::new())
    }
}

fn matrices(tracer: &Tracer<'_>) -> [(&'static str, Mat4); 3] {
    let view = &tracer.view;
    [
        ("view", view.view_matrix().matrix()),
        ("projection", view.projection_matrix().matrix()),
        ("viewport", view.viewport_matrix().matrix()),
    ]
}

/// Written a vertex at a time, so that a large mesh needs no memory for it.
fn json(tracer: &Tracer<'_>, traces: impl Iterator<Item = Trace>, out: &mut dyn Write) -> io::Result<()> {
    let matrices: serde_json::Map<_, _> = matrices(tracer)
        .into_iter()
        .map(|(name, matrix)| (name.to_owned(), serde_json::json!(rows(matrix))))
        .collect();
    write!(out, "{{\"matrices\":{},\n\"vertices\":[", serde_json::Value::from(matrices))?;
    for (index, trace) in traces.enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *out, &tracer.record(&trace))?;
    }
    writeln!(out, "\n]}}")
}

/// Each stage's name, the names of its coordinates, and their values if it has any.
fn stages<'a>(record: &'a Record<'_>) -> [(&'static str, &'static str, Option<&'a [f64]>); 7] {
    [
        ("object", "xyz", Some(&record.object)),
        ("world", "xyz", Some(&record.world)),
        ("eye", "xyz", Some(&record.eye)),
        ("clip", "xyzw", Some(&record.clip)),
        ("ndc", "xyz", record.ndc.as_ref().map(|ndc| &ndc[..])),
        ("window", "xyz", record.window.as_ref().map(|window| &window[..])),
        ("plane", "xy", record.plane.as_ref().map(|plane| &plane[..])),
    ]
}

fn csv(tracer: &Tracer<'_>, traces: impl Iterator<Item = Trace>, out: &mut dyn Write) -> io::Result<()> {
    for (index, trace) in traces.enumerate() {
        let record = tracer.record(&trace);
        if index == 0 {
            let names: Vec<String> = stages(&record)
                .iter()
                .flat_map(|(stage, axes, _)| axes.chars().map(move |axis| format!("{stage}_{axis}")))
                .collect();
            writeln!(out, "label,name,{},outside,state", names.join(","))?;
        }
        write!(out, "{},{}", csv_text(record.label), csv_text(record.name.unwrap_or_default()))?;
        for (_, axes, values) in stages(&record) {
            (0..axes.len()).try_for_each(|axis| {
                write!(out, ",{}", values.map_or(String::new(), |values| values[axis].text()))
            })?;
        }
        writeln!(out, ",{},{}", record.outside.join(" "), record.state)?;
    }
    Ok(())
}

/// A name as a CSV field. A spreadsheet would run one that starts like a formula, so that gets an
/// apostrophe in front.
fn csv_text(text: &str) -> String {
    let text = if text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}")
    } else {
        text.to_owned()
    };
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// The matrices, then a few lines for each vertex, which fit a narrow terminal as a row would not.
fn table(
    tracer: &Tracer<'_>,
    class: &str,
    traces: impl Iterator<Item = Trace>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let volume = tracer.view.volume;
    let [near, far, plane] =
        [volume.near, volume.far, volume.view_plane].map(|distance| significant(distance, 5));
    writeln!(out, "{}: {class}; near {near}, far {far}, view plane at {plane}", tracer.scene.name())?;
    for (name, matrix) in matrices(tracer) {
        writeln!(out)?;
        write_matrix(name, rows(matrix), out)?;
    }
    for trace in traces {
        let record = tracer.record(&trace);
        let place =
            record.cell.map_or(String::new(), |cell| format!(", in cell {}", list(&cell.map(f64::from), 9)));
        let state = if record.outside.is_empty() { "" } else { "clipped, " };
        writeln!(out, "\n{}: {state}{}{place}", record.label, record.reason)?;
        for (stage, _, values) in stages(&record).into_iter().skip(usize::from(record.object == record.world))
        {
            writeln!(out, "  {stage:<9}{}", values.map_or(format!("{:>12}", "none"), super::report::row))?;
        }
    }
    Ok(())
}
