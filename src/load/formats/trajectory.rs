//! A camera's path: rows of a time, a position and a quaternion, as TUM has them, or of a 3×4 or 4×4 matrix
//! from camera to world, as KITTI has. In both, a camera looks along its z, with its y down.

use cgmath::{InnerSpace, Matrix as _, Matrix3, Quaternion, SquareMatrix};

use super::table::{self, matrix::Matrix};
use crate::color::Rgb;
use crate::load::text::{number, quoted};
use crate::load::{Fault, Parsed, Progress, limits, reconstruction};
use crate::mesh::{Bounds, Field, MeshBuilder};
use crate::scene::{Callout, SceneCamera};
use crate::settings::Axis;
use crate::viewing::{Api, Lens, Mat4, Vec3, Vec4};

/// This many rows are tested, and this many cameras are drawn along the way.
const TESTED: usize = 30;
const CAMERAS: usize = 20;
/// How far from a true rotation rounding may leave one.
const SLACK: f64 = 0.01;

/// The pose in a row, if it has one.
fn pose(matrix: Matrix<'_>, row: usize) -> Option<Mat4> {
    let at = |column: usize| (matrix.value)(row, column);
    let (rotation, position) = match matrix.width {
        8 => {
            let turn = Quaternion::new(at(7), at(4), at(5), at(6));
            let is_unit = (turn.magnitude() - 1.0).abs() < SLACK;
            (is_unit.then(|| Matrix3::from(turn.normalize()))?, [1, 2, 3].map(at))
        }
        12 | 16 => {
            (Matrix3::from([0, 1, 2].map(|axis| [axis, axis + 4, axis + 8].map(at))), [3, 7, 11].map(at))
        }
        _ => return None,
    };
    let error = rotation * rotation.transpose() - Matrix3::identity();
    let is_affine = matrix.width < 16 || [12, 13, 14, 15].map(at) == [0.0, 0.0, 0.0, 1.0];
    let is_rigid = (0..3).all(|axis| error[axis].magnitude() < SLACK) && is_affine;
    is_rigid.then(|| Mat4 { w: Vec3::from(position).extend(1.0), ..rotation.into() })
}

/// Whether the first rows are poses. A few may have been lost.
pub(super) fn has_poses(matrix: Matrix<'_>) -> bool {
    let rows = matrix.rows.min(TESTED);
    let is_in_order =
        matrix.width != 8 || (1..rows).all(|row| (matrix.value)(row, 0) > (matrix.value)(row - 1, 0));
    rows >= 2 && is_in_order && 10 * (0..rows).filter_map(|row| pose(matrix, row)).count() >= 9 * rows
}

/// The numbers of at most `most` rows, end to end, and how many each has.
fn numbers(text: &[u8], most: usize) -> Result<(Vec<f64>, usize), Fault> {
    let is_heading = |(_, fields): &(usize, Vec<&[u8]>)| fields.iter().all(|field| number(field).is_none());
    let (mut all, mut width) = (Vec::new(), 0);
    for (at, mut fields) in table::rows(text).skip_while(is_heading).take(most) {
        fields.pop_if(|last| last.is_empty());
        width = if all.is_empty() { fields.len() } else { width };
        if fields.len() != width {
            let cause = format!("this pose has {} numbers, but the first has {width}", fields.len());
            return Err(Fault::on_line(text, at, cause));
        }
        for field in fields {
            let wrong = || Fault::on_line(text, at, format!("expected a number, found {}", quoted(field)));
            all.push(number(field).ok_or_else(wrong)?);
        }
    }
    // A header may say that w comes first in the quaternion, or that the columns are others altogether.
    let names = if width == 8 { table::names(text, 8) } else { None };
    match names.map(|names| Vec::from_iter(names.iter().map(|name| name.to_lowercase()))) {
        Some(names) if names[0].ends_with('x') && names[0].len() <= 2 => width = 0,
        Some(names) if names[4].contains('w') && !names[7].contains('w') => {
            all.chunks_mut(8).for_each(|row| row[4..].rotate_left(1))
        }
        _ => {}
    }
    Ok((all, width))
}

fn as_matrix<R>(all: &[f64], width: usize, work: impl FnOnce(Matrix<'_>) -> R) -> R {
    let value = |row: usize, column: usize| all[row * width + column];
    work(Matrix { rows: all.len().checked_div(width).unwrap_or(0), width, value: &value })
}

pub(super) fn is_one(text: &[u8]) -> bool {
    // If a later row is damaged, the first three decide, and the fault is then reported.
    let head = &text[..text.len().min(1 << 16)];
    let whole =
        if head.len() < text.len() { &head[..memchr::memrchr(b'\n', head).unwrap_or(0)] } else { head };
    [TESTED, 3]
        .into_iter()
        .find_map(|most| numbers(whole, most).ok())
        .is_some_and(|(all, width)| as_matrix(&all, width, has_poses))
}

/// Columns that are named are a table like any other.
pub(super) fn parse(text: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    if progress.reading().columns.is_some() {
        return table::parse(text, progress);
    }
    let (all, width) = numbers(text, usize::MAX)?;
    Ok(as_matrix(&all, width, build)?)
}

/// A line through the positions, with its start marked and cameras at even distances along it.
pub(super) fn build(matrix: Matrix<'_>) -> Result<Parsed, String> {
    limits::count(matrix.rows as u64, "poses")?;
    let is_timed = matrix.width == 8;
    let poses = Vec::from_iter((0..matrix.rows).filter_map(|row| Some((row, pose(matrix, row)?))));
    let poses = Vec::from_iter(poses.into_iter().filter(|(_, pose)| pose.w.magnitude2() < 1e60));
    let positions = Vec::from_iter(poses.iter().map(|(_, pose)| pose.w.truncate()));
    let start = *positions.first().ok_or("no row is a pose")?;
    let mut distances = vec![0.0];
    positions
        .array_windows()
        .for_each(|[a, b]| distances.push(distances[distances.len() - 1] + (b - a).magnitude()));

    let spacing = distances[distances.len() - 1] / (CAMERAS - 1) as f64;
    let mut chosen =
        Vec::from_iter((0..CAMERAS).map(|it| distances.partition_point(|&far| far < it as f64 * spacing)));
    chosen.dedup();
    let camera = |&(row, pose): &(usize, Mat4)| {
        let (name, lens) = (format!("pose {row}"), Lens::perspective(50.0));
        let opengl = Mat4::from_diagonal(Vec4::new(1.0, -1.0, -1.0, 1.0));
        SceneCamera {
            name,
            alias: None,
            pose: opengl,
            lens,
            image: None,
            api: Api::OpenCv,
            is_photograph: true,
        }
        .moved(pose)
    };
    let cameras = Vec::from_iter(chosen.iter().filter_map(|&index| camera(poses.get(index)?)));

    let mut builder =
        MeshBuilder { positions: positions.iter().map(|&it| it.into()).collect(), ..MeshBuilder::default() };
    builder.polyline(&Vec::from_iter(0..positions.len() as u32));
    builder.attributes.vertex.colors = vec![Some(Rgb::ORANGE); positions.len()];
    let moments = poses.iter().map(|&(row, _)| if is_timed { (matrix.value)(row, 0) } else { row as f64 });
    builder.attributes.fields.points = vec![
        Field::new(if is_timed { "time" } else { "frame" }, 1, moments.collect()),
        Field::new("distance", 1, distances),
    ];
    let lost = matrix.rows - poses.len();
    let form =
        if is_timed { "a time, a position and a quaternion, as TUM's" } else { "a pose matrix, as KITTI's" };
    Ok(Parsed {
        up_axis: up_axis(Bounds::of(positions.iter().copied()), &cameras),
        warnings: Vec::from_iter(
            (lost > 0).then(|| format!("skipped {lost} of the rows, which are no poses")),
        ),
        notes: vec![format!("took each row as {form}; --columns says otherwise")],
        callouts: vec![Callout { at: start, text: "start".to_owned(), color: Rgb::GREEN }],
        cameras,
        ..builder.into()
    })
}

/// A path that is nearly flat runs over the ground. Failing that, cameras are held upright.
fn up_axis(bounds: Bounds, cameras: &[SceneCamera]) -> Option<Axis> {
    let (size, of_cameras) = (bounds.size(), reconstruction::up_axis(cameras));
    let Some(thin) = (0..3).find(|&axis| size[axis] < 0.4 * size[(axis + 1) % 3].min(size[(axis + 2) % 3]))
    else {
        return of_cameras;
    };
    let is_along = |axis: &Axis| axis.direction()[thin] != 0.0;
    of_cameras
        .filter(is_along)
        .or(Some(Axis::nearest(std::array::from_fn(|axis| f64::from(u8::from(axis == thin))))))
}
