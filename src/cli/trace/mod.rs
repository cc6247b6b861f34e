//! `clipspace trace`.

mod csv;
mod findings;
mod json;
mod table;

use std::io::Write;
use std::path::Path;

use cgmath::{InnerSpace, SquareMatrix};

use self::findings::Findings;
use super::arguments::{Listing, TraceArguments};
use super::failure::{Failure, complain};
use super::input::{DEFAULT_SCENE, open};
use super::render::plain_target;
use crate::inspect::cell::CellReport;
use crate::inspect::clipper::Clipping;
use crate::inspect::trace::{Trace, Tracer};
use crate::inspect::verdict;
use crate::load::{Input, Purpose};
use crate::matrices::diagnosis::aim;
use crate::matrices::{self, EyeAxes, Pasted, Role};
use crate::picture::{CellTarget, Picture, inspect_cell};
use crate::scene::{Placement, Scene};
use crate::settings::{ColorDepth, ColorWhen, Settings};
use crate::setup::{Setup, review, signed_axes};
use crate::viewing::lens::Opening;
use crate::viewing::preset::classify;
use crate::viewing::{Api, Lens, Mat4, Point, Vec3, Vec4, View};

/// Up to this many rays are cast sooner without clusters than the clusters could be built.
const FEW_RAYS: usize = 16;

/// The points and triangles that were given, in the world.
struct Given {
    /// Each with its own coordinates, which are in object space.
    points: Vec<(Vec3, Vec4)>,
    triangles: Vec<[Vec3; 3]>,
}

impl Given {
    fn new(arguments: &TraceArguments, model_matrix: Option<Mat4>) -> Self {
        let model = model_matrix.unwrap_or(Mat4::identity());
        let corner = |corner: &[f64]| (model * Vec4::new(corner[0], corner[1], corner[2], 1.0)).truncate();
        Self {
            points: arguments.point.iter().map(|&point| (point.truncate(), model * point)).collect(),
            triangles: arguments.triangle.iter().map(|all| [0, 3, 6].map(|at| corner(&all[at..]))).collect(),
        }
    }

    /// Where the points are, apart from any that is a direction.
    fn positions(&self) -> Vec<Vec3> {
        self.points
            .iter()
            .filter(|(_, world)| world.w != 0.0)
            .map(|(_, world)| world.truncate() / world.w)
            .collect()
    }
}

pub(super) fn run(arguments: &TraceArguments, out: &mut dyn Write) -> Result<(), Failure> {
    if arguments.format == Listing::Csv && !(arguments.triangle.is_empty() && arguments.cell.is_empty()) {
        return Err(Failure::Usage(
            "--triangle and --cell are printed as a table or as JSON, and not as CSV".into(),
        ));
    }
    let mut flags = arguments.flags.0.over(&Settings::default());
    let as_given = flags.clone();
    let scene = scene(arguments, &mut flags)?;
    let mut given = Given::new(arguments, scene.placement.model_matrix);
    let target = cell_target(&flags.over(&scene.settings));
    let mut setup = target.setup(&scene, &flags)?;
    let view = setup.view(&scene, target.camera_viewport(setup.layout))?;
    for &[x, y, depth] in &arguments.pixel {
        let no_ray = || Failure::Usage(format!("--pixel: this camera has no ray through {x},{y}"));
        let world = view.world_at_pixel([x, y], depth).ok_or_else(no_ray)?;
        given.points.push((world, world.extend(1.0)));
    }
    if setup.rig.projection_matrix.is_none() && (view.pinhole.is_some() || !arguments.pixel.is_empty()) {
        take_in(&given.positions(), &view, &mut setup.rig.lens);
    }
    let tracer = Tracer::new(&scene, &setup, setup.view(&scene, target.camera_viewport(setup.layout))?);
    let mut advice = Vec::from_iter(setup.matrix_warnings().map(|text| ("warning", text.to_owned())));
    advice.extend(missed_aim(&as_given, &tracer, &given.positions()).map(|text| ("note", text)));
    // A table says so itself.
    if flags.has_matrix() && arguments.format != Listing::Table {
        advice.extend(setup.framing_note().map(|text| ("note", text)));
    }
    advice.iter().for_each(|(kind, text)| complain(kind, text));

    let cells = arguments
        .cell
        .iter()
        .map(|&cell| inspect(&scene, &setup, &target, cell))
        .collect::<Result<Vec<_>, _>>()?;
    let mut findings = find(tracer, &setup, &given, cells);
    findings.accounts = review::accounts(&as_given.over(&scene.settings));
    if flags.view_matrix != as_given.view_matrix {
        findings.framing = Some(
            "No view was given, so it is the identity: the points are in the camera's own space.".into(),
        );
    }
    findings.warnings =
        scene.warnings().iter().cloned().chain(advice.into_iter().map(|(_, text)| text)).collect();
    Ok(match arguments.format {
        Listing::Table => table::write(&findings, out),
        Listing::Json => json::write(&findings, out),
        Listing::Csv => csv::write(&findings, out),
    }?)
}

/// The input or, for points and triangles with none, an empty world with room for them.
fn scene(arguments: &TraceArguments, flags: &mut Settings) -> Result<Scene, Failure> {
    let is_anything_given = arguments.point.len() + arguments.pixel.len() + arguments.triangle.len() > 0;
    if arguments.input.is_some() || !is_anything_given || !arguments.cell.is_empty() {
        return open(
            &Input::named(arguments.input.as_deref().unwrap_or(Path::new(DEFAULT_SCENE)))?,
            flags,
            Purpose::Picture,
        );
    }
    // A lens alone is about points in the camera's own space.
    let is_k = |pasted: &Pasted| matrices::readings(pasted)[0].pinhole.is_some();
    if flags.has_matrix() && !flags.has_place() && !flags.has_product() {
        if flags.intrinsics.is_some() || flags.projection_matrix.as_ref().is_some_and(is_k) {
            let axes = signed_axes(flags).map(EyeAxes::api);
            flags.convention = flags.convention.or(axes).or(Some(Api::OpenCv));
        }
        flags.view_matrix = Some(Pasted::from_matrix(Mat4::identity()));
    }
    let placement = Placement::new(flags, 0).map_err(Failure::Usage)?;
    let given = Given::new(arguments, placement.model_matrix);
    let all = given.positions().into_iter().chain(given.triangles.into_iter().flatten());
    Ok(Scene { placement, ..Scene::empty("points", all.map(|point| point.magnitude()).fold(1.0, f64::max)) })
}

/// The cells that `render` would print into a pipe.
fn cell_target(given: &Settings) -> CellTarget {
    let has_color = given.color == Some(ColorWhen::Always);
    let colors = if has_color { given.palette.unwrap_or(ColorDepth::True) } else { ColorDepth::None };
    CellTarget { colors, ..plain_target(given) }
}

fn inspect(scene: &Scene, setup: &Setup, target: &CellTarget, cell: [u16; 2]) -> Result<CellReport, Failure> {
    if !target.is_within_limit() {
        return Err(Failure::Usage(format!("--size is over the limit of {} cells", CellTarget::MOST_CELLS)));
    }
    let area = target.camera_area(setup.layout);
    inspect_cell(&Picture::new(scene, setup), target, cell).ok_or_else(|| {
        let [column, row] = cell;
        let size = format!("{}x{}", area.width, area.height);
        Failure::Usage(format!(
            "--cell: the camera's picture is {size} cells, counted from 0, so it has no {column},{row}"
        ))
    })
}

fn find<'a>(tracer: Tracer<'a>, setup: &Setup, given: &Given, cells: Vec<CellReport>) -> Findings<'a> {
    let scene = tracer.scene;
    let is_about_scene = given.points.is_empty() && given.triangles.is_empty();
    if given.points.len() > FEW_RAYS || (is_about_scene && cells.is_empty()) {
        scene.accelerate();
    }
    let point = |(number, &(object, world)): (usize, &(Vec3, Vec4))| Trace {
        object,
        ..tracer.homogeneous(format!("P{number}"), Point::homogeneous(world))
    };
    let points = Vec::from_iter((1..).zip(&given.points).map(point));
    let clip = |corners: &[Vec3; 3]| {
        Clipping::new(&tracer, ["A", "B", "C"].map(String::from).into_iter().zip(*corners).collect())
    };
    let triangles = Vec::from_iter(given.triangles.iter().map(clip));
    let verdict = if is_about_scene {
        verdict::of_scene(&tracer, setup.appearance.style)
    } else {
        verdict::of_given(&tracer, &points, &triangles, &given.triangles)
    };
    let class = classify(&tracer.view, setup.rig.compass());
    let model_matrix = scene.placement.model_matrix;
    let (accounts, warnings, framing) = (Vec::new(), Vec::new(), setup.framing_note());
    Findings { tracer, class, model_matrix, accounts, framing, warnings, verdict, points, triangles, cells }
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

/// What the user's view or pose is likely to have wrong, if it faces away from what it was meant to show.
fn missed_aim(flags: &Settings, tracer: &Tracer<'_>, points: &[Vec3]) -> Option<String> {
    let (view, pose) = (flags.view_matrix.as_ref(), flags.pose.as_ref());
    let (pasted, role) =
        view.map(|pasted| (pasted, Role::View)).or(pose.map(|pasted| (pasted, Role::Pose)))?;
    let (centre, subject) = match points {
        [] => (tracer.scene.bounds.centre(), "the scene"),
        _ => (points.iter().sum::<Vec3>() / points.len() as f64, "the points"),
    };
    let repair = aim(pasted.placement(), role, tracer.view.convention, centre, subject)?;
    let other = if tracer.view.convention.turned { "opengl" } else { "opencv" };
    let swap = if pose.is_some() { "--view-matrix" } else { "--pose" };
    let remedy = match repair.fault {
        "flipped" => format!("--convention {other}"),
        "inverted" => swap.to_owned(),
        _ => format!("{swap} and --convention {other}"),
    };
    Some(format!("{} Try {remedy}.", repair.sentence))
}
