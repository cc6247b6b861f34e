//! Where a step's marks are: their formulas, worked out as points and lines.

use cgmath::{Array, SquareMatrix};

use super::symbols::Symbols;
use crate::formula::{Formula, Matrix, Scope};
use crate::lesson::{MarkShape, Step};
use crate::mesh::Bounds;
use crate::scene::Scene;
use crate::viewing::{Mat4, Vec3, Vec4};

/// A curve is drawn as this many lines.
const SEGMENTS: u32 = 48;
/// A copy is drawn of a scene with up to this many triangles and lines.
const COPIED: usize = 3000;

/// A mark in homogeneous world coordinates.
#[derive(Default)]
pub(crate) struct Geometry {
    pub lines: Vec<[Vec4; 2]>,
    /// Each with the label of the vertex that it comes from, if it has one.
    pub points: Vec<(Vec4, String)>,
}

/// `image` draws the camera's picture on the view plane.
pub(crate) fn geometry(
    shape: &MarkShape,
    scene: &Scene,
    symbols: &Symbols<'_>,
    image: impl Fn() -> Vec<[Vec3; 2]>,
) -> Result<Geometry, String> {
    let scope: Scope<'_> = &|name| symbols.get(name);
    let mut geometry = Geometry::default();
    match shape {
        MarkShape::Point(formula) => {
            let named = |value: &Matrix| {
                Ok((0..)
                    .zip(value.points()?)
                    .map(|(index, point)| (point, value.column_name(index).to_owned()))
                    .collect())
            };
            geometry.points = formula.value_as(scope, named)?;
        }
        MarkShape::Line(formulas) => geometry.lines = lines(formulas, scope)?,
        MarkShape::Curve(formula) => {
            let point = |index: u32| {
                let share = f64::from(index) / f64::from(SEGMENTS);
                let scope =
                    |name: &str| if name == MarkShape::PARAMETER { Ok(share.into()) } else { scope(name) };
                formula.value_as(&scope, Matrix::points).map(|points| points[0])
            };
            let points = (0..=SEGMENTS).map(point).collect::<Result<Vec<Vec4>, String>>()?;
            geometry.lines = points.windows(2).map(|ends| [ends[0], ends[1]]).collect();
        }
        MarkShape::Box(formula) => {
            let matrix = formula.value_as(scope, Matrix::square)?;
            let corners = Bounds { min: Vec3::from_value(-1.0), max: Vec3::from_value(1.0) }.corners();
            geometry.lines =
                Bounds::EDGES.map(|ends| ends.map(|end| matrix * corners[end].extend(1.0))).to_vec();
        }
        MarkShape::Copy(formula) | MarkShape::Image(formula) if scene.primitive_count() > COPIED => {
            return Err(
                formula.fault(&format!("a scene of over {COPIED} triangles and lines cannot be copied"))
            );
        }
        MarkShape::Image(formula) => {
            let matrix = formula.value_as(scope, Matrix::square)?;
            geometry.lines =
                image().into_iter().map(|ends| ends.map(|end| matrix * end.extend(1.0))).collect();
        }
        MarkShape::Copy(formula) => {
            let matrix = formula.value_as(scope, Matrix::square)?;
            for object in &scene.objects {
                let sides = (0..object.mesh.triangles.len()).flat_map(|face| object.mesh.sides(face));
                let mut edges = Vec::from_iter(
                    sides.chain(object.mesh.lines.iter().copied()).map(|[a, b]| [a.min(b), a.max(b)]),
                );
                edges.sort_unstable();
                edges.dedup();
                let placed = |ends: [u32; 2]| ends.map(|end| matrix * object.world(end as usize).extend(1.0));
                geometry.lines.extend(edges.into_iter().map(placed));
            }
        }
    }
    geometry.lines =
        geometry.lines.into_iter().filter_map(|[from, to]| Some([divided(from)?, divided(to)?])).collect();
    geometry.points =
        geometry.points.into_iter().filter_map(|(point, name)| Some((divided(point)?, name))).collect();
    Ok(geometry)
}

/// A formula with one column stands for the same point in every line.
fn lines(formulas: &[Formula], scope: Scope<'_>) -> Result<Vec<[Vec4; 2]>, String> {
    let stops = formulas
        .iter()
        .map(|formula| formula.value_as(scope, Matrix::points))
        .collect::<Result<Vec<Vec<Vec4>>, String>>()?;
    let count = stops.iter().map(Vec::len).max().unwrap_or(0);
    if let Some(odd) = stops.iter().position(|points| ![1, count].contains(&points.len())) {
        return Err(formulas[odd].fault(&format!("expected one point, or {count}")));
    }
    let line =
        |index: usize| stops.windows(2).map(move |ends| [0, 1].map(|end| ends[end][index % ends[end].len()]));
    Ok((0..count).flat_map(line).collect())
}

/// A point with w = 1, or a direction as it is. `None` if it is too large to draw, or is no number.
fn divided(point: Vec4) -> Option<Vec4> {
    let point = if point.w == 0.0 { point } else { point / point.w };
    point[..].iter().all(|coordinate| coordinate.abs() < 1e30).then_some(point)
}

/// The matrix that a step's diagram applies to the scene.
pub(crate) fn transform(step: &Step, symbols: &Symbols<'_>) -> Result<Mat4, String> {
    let matrix = |formula: &Formula| formula.value_as(&|name| symbols.get(name), Matrix::square);
    step.transform.as_ref().map_or(Ok(Mat4::identity()), matrix)
}
