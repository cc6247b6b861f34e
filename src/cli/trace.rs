//! `clipspace trace`.

use std::io::{self, Write};
use std::path::Path;

use cgmath::{InnerSpace, SquareMatrix};

use super::arguments::{Listing, TraceArguments};
use super::failure::{Failure, complain};
use super::input::{DEFAULT_SCENE, open};
use super::render::plain_target;
use super::report::write_matrix;
use crate::figures::{list, significant};
use crate::inspect::trace::{Record, Trace, Tracer};
use crate::matrices::diagnosis::aim;
use crate::matrices::{Pasted, Role};
use crate::scene::Scene;
use crate::settings::{Settings, Value};
use crate::viewing::lens::Opening;
use crate::viewing::preset::classify;
use crate::viewing::{Api, Lens, Mat4, Vec3, View, rows};

/// Up to this many rays are cast sooner without clusters than the clusters could be built.
const FEW_RAYS: usize = 16;

pub(super) fn run(arguments: &TraceArguments, out: &mut dyn Write) -> Result<(), Failure> {
    let mut points: Vec<Vec3> = arguments.point.iter().map(|&point| point.into()).collect();
    let mut flags = arguments.flags.0.clone();
    let is_empty = arguments.input.is_none() && points.len() + arguments.pixel.len() > 0;
    let scene = if is_empty {
        // K alone is about points in the camera's own space.
        if flags.intrinsics.is_some() && !flags.has_place() {
            flags.view_matrix = Some(Pasted::from_matrix(Mat4::identity()));
            flags.convention.get_or_insert(Api::OpenCv);
        }
        Scene::empty("points", points.iter().map(|point| point.magnitude()).fold(1.0, f64::max))
    } else {
        open(arguments.input.as_deref().unwrap_or(Path::new(DEFAULT_SCENE)), &flags)?
    };
    let target = plain_target(&flags.over(&scene.settings));
    let mut setup = target.setup(&scene, &flags)?;
    let view = setup.view(&scene, target.camera_viewport(setup.layout))?;
    for &[x, y, depth] in &arguments.pixel {
        let no_ray = || Failure::Usage(format!("--pixel: this camera has no ray through {x},{y}"));
        points.push(view.world_at_pixel([x, y], depth).ok_or_else(no_ray)?);
    }
    if setup.rig.projection_matrix.is_none() && (view.pinhole.is_some() || !arguments.pixel.is_empty()) {
        take_in(&points, &view, &mut setup.rig.lens);
    }
    let tracer = Tracer::new(&scene, &setup, setup.view(&scene, target.camera_viewport(setup.layout))?);
    advise(&flags, &tracer, &points);

    if !(1..=FEW_RAYS).contains(&points.len()) {
        scene.accelerate();
    }
    let traces: Box<dyn Iterator<Item = Trace>> = if points.is_empty() {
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

/// Moves a near or far plane that was not given, so that it clips none of some points.
fn take_in(points: &[Vec3], view: &View, lens: &mut Lens) {
    let depths = || points.iter().map(|&point| view.depth(point.into())).filter(|depth| *depth > 0.0);
    let (near, far) = (view.volume.near, view.volume.far);
    if !matches!(lens.opening, Opening::Window(_)) {
        lens.near =
            lens.near.or(depths().reduce(f64::min).filter(|least| *least < near).map(|least| least / 2.0));
    }
    lens.far = lens.far.or(depths().reduce(f64::max).filter(|most| *most > far).map(|most| 2.0 * most));
}

/// Says what the user's own matrices are likely to have wrong, given what they were meant to show.
fn advise(flags: &Settings, tracer: &Tracer<'_>, points: &[Vec3]) {
    if flags.has_product() && flags.has_place() && !tracer.view.view_matrix().matrix().is_identity() {
        let cause = "the projection matrix has a view in it, and the camera is applied as well";
        complain("warning", &format!("{cause}; leave the camera out"));
    }
    let (view, pose) = (flags.view_matrix.as_ref(), flags.pose.as_ref());
    let placement = view.map(|pasted| (pasted, Role::View)).or(pose.map(|pasted| (pasted, Role::Pose)));
    let (centre, subject) = match points {
        [] => (tracer.scene.bounds.centre(), "the scene"),
        _ => (points.iter().sum::<Vec3>() / points.len() as f64, "the points"),
    };
    if let Some(repair) = placement
        .and_then(|(pasted, role)| aim(pasted.placement(), role, tracer.view.convention, centre, subject))
    {
        let other = if tracer.view.convention.turned { "opengl" } else { "opencv" };
        let swap = if pose.is_some() { "--view-matrix" } else { "--pose" };
        let remedy = match repair.fault {
            "flipped" => format!("--convention {other}"),
            "inverted" => swap.to_owned(),
            _ => format!("{swap} and --convention {other}"),
        };
        complain("note", &format!("{} Try {remedy}.", repair.sentence));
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
    let matrices = matrices(tracer).map(|(name, matrix)| (name, serde_json::json!(rows(matrix))));
    write!(out, "{{\"matrices\":{},\n\"vertices\":[", serde_json::Value::from_iter(matrices))?;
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
    let has_image = tracer.view.image.is_some();
    for (index, trace) in traces.enumerate() {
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
    if tracer.view.pinhole.is_some_and(|pinhole| pinhole.is_distorted()) {
        writeln!(out, "Only `pixel` has the lens's distortion. The matrices and the picture leave it out.")?;
    }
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
        if tracer.view.image.is_some() {
            let pixel = record.pixel.map(|pixel| pixel.map(|place| format!(" {place:>12.4}")).concat());
            writeln!(out, "  {:<9}{}", "pixel", pixel.unwrap_or(format!("{:>12}", "none")))?;
        }
    }
    Ok(())
}
