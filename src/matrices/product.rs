//! Reading a matrix as a projection times a view, and perhaps times a model matrix too.

use cgmath::{InnerSpace, Matrix, Matrix3, SquareMatrix};

use super::pasted::{is_affine, linear_error};
use super::projection::{Sparse, as_standard, read};
use super::reading::{Depth, Kind, Projection, Reading};
use crate::viewing::volume::Volume;
use crate::viewing::{Convention, Handedness, Mat4, Vec3, Vec4, from_rows, rows};

/// How far from square a product's axes may be, however finely it is printed.
const DRIFT: f64 = 2e-3;

/// The inverse of a product may pass for one with a model matrix in it, but is the simpler account.
pub(super) fn as_product(blank: &Reading) -> Vec<Reading> {
    let inverted =
        [blank.matrix, blank.matrix.transpose()].into_iter().any(|matrix| valid_inverse(matrix).is_some());
    let mut found = factorized(blank);
    found.retain(|reading| !inverted || is_unmodelled(reading));
    found
}

/// A matrix that was filled in from the identity keeps a 1 as its last entry. A sound one whose eye is one
/// unit from the origin has it too, so the one with the rounder near and far is believed.
pub(super) fn as_perspective_with_a_one(blank: &Reading) -> Vec<Reading> {
    let mut cleared = blank.clone();
    cleared.matrix.w.w = 0.0;
    if blank.matrix.w.w != 1.0 || blank.matrix.z.w == 0.0 {
        return Vec::new();
    }
    let as_product = factorized(blank).iter().map(|reading| reading.oddness).min().unwrap_or(u32::MAX);
    let is_rounder = |reading: &Reading| {
        reading.oddness + 2 < as_product
            && reading.projection.is_some_and(|it| matches!(it.depth, Depth::Planes(..)))
    };
    let found = as_standard(&cleared).into_iter().filter(is_rounder);
    found.map(|reading| Reading { matrix: blank.matrix, ..reading }).collect()
}

/// The depth fix, transposed, halves z and adds the half to w. Far away, z/w is then a little over a third,
/// which is the end of no depth range. A parallel projection's w, which was 1, is now z + 1.
pub(super) fn has_transposed_fix_inside(reading: &Reading) -> bool {
    let [z, w] = [2, 3].map(|row| reading.matrix.row(row));
    let share = z.truncate().dot(w.truncate()) / w.truncate().magnitude2();
    let was_parallel =
        (w - z - Vec4::unit_w()).magnitude() < 1e-5 && (1e-9..0.3).contains(&w.truncate().magnitude());
    let has_planes = reading.projection.is_some_and(|projection| projection.depth != Depth::Tilted);
    reading.kind == Kind::ViewProjection && has_planes && ((0.32..0.43).contains(&share) || was_parallel)
}

/// In a perspective projection times a view matrix, the w row is the line of sight, and the x and
/// y rows are u and v plus some of it. That recovers the view, and dividing it out leaves the rest.
fn factorized(blank: &Reading) -> Vec<Reading> {
    let [x, y, z, w] = [0, 1, 2, 3].map(|row| blank.matrix.row(row));
    let ahead = w.truncate().normalize();
    let scale = w.truncate().magnitude();
    let error = 3.0_f64.sqrt() * linear_error(blank.errors);
    let [u, v] = [x, y].map(|row| row.truncate() - ahead * ahead.dot(row.truncate()));
    let lean = (x.truncate().magnitude() / u.magnitude()).max(y.truncate().magnitude() / v.magnitude());
    let square = u.normalize().dot(v.normalize()).abs()
        < DRIFT + error * (lean / scale + 1.0 / u.magnitude() + 1.0 / v.magnitude());
    // Depth is some multiple of w and a constant, whatever the model matrix has done.
    let a = z.truncate().dot(ahead) / scale;
    let level = z.truncate().cross(ahead).magnitude()
        < DRIFT * z.truncate().magnitude().max(DRIFT) + error * (1.0 + a.abs());
    let sides = Matrix3::from_cols(x.truncate(), y.truncate(), w.truncate()).transpose();
    let tilted = square && (scale - 1.0).abs() < DRIFT + error && lean < 2.0;
    let is_product = level || (tilted && !is_view_times_projection(blank.matrix));
    if !is_product {
        return Vec::new();
    }
    let Some(inverse) = sides.invert() else { return Vec::new() };

    let (eye, right) = (inverse * -Vec3::new(x.w, y.w, w.w), u.normalize());
    let up = (v - right * right.dot(v)).normalize();
    let drift = 1.5 * error * (1.0 + a.abs()) / scale;
    let errors = [drift, blank.errors.w.z + a.abs() * blank.errors.w.w + w.w.abs() * drift];

    // A left-handed camera whose y is up has the same product as a right-handed one whose y is down.
    let is_left = right.cross(up).dot(ahead) > 0.0;
    let hands: &[(Handedness, f64)] = if is_left {
        &[(Handedness::Left, 1.0), (Handedness::Right, -1.0)]
    } else {
        &[(Handedness::Right, 1.0)]
    };
    let level_axis = if right.y.abs() <= right.z.abs() { up.y } else { up.z };
    let mut found = Vec::new();
    for &(handedness, y_sign) in hands {
        let forward = handedness.forward();
        let view = from_axes([right, up * y_sign, ahead * forward], eye);
        let tilt = if level { [0.0; 2] } else { [right, up].map(|axis| z.truncate().dot(axis)) };
        let rows = [
            [u.magnitude() / scale, 0.0, forward * x.truncate().dot(ahead) / scale, 0.0],
            [0.0, y_sign * v.magnitude() / scale, forward * y.truncate().dot(ahead) / scale, 0.0],
            [tilt[0], tilt[1], forward * a, z.w - a * w.w],
            [0.0, 0.0, forward, 0.0],
        ];
        for reading in read(blank, Sparse { rows, errors }) {
            // Cameras are seldom upside down.
            let oddness = reading.oddness + 4 * u32::from(is_left && y_sign * level_axis < 0.0);
            let projection =
                reading.projection.map(|projection| Projection { stretched: !square, ..projection });
            let convention =
                reading.convention.map(|convention| Convention { y_down: y_sign < 0.0, ..convention });
            let reading = Reading { kind: Kind::ViewProjection, projection, oddness, ..reading };
            found.extend(convention.and_then(|convention| reading.seen_by(view, convention)));
        }
    }
    found
}

/// The inverse, if that is a perspective projection times a view, with no model matrix in it.
pub(super) fn valid_inverse(matrix: Mat4) -> Option<Mat4> {
    const NOISE: f64 = 1e-4;
    let tidy = |entry: f64| if (entry - entry.round()).abs() < NOISE { entry.round() } else { entry };
    let inverse = from_rows(rows(matrix.invert()?).map(|row| row.map(tidy)));
    let readings = factorized(&Reading::of(inverse, Mat4::from([[NOISE; 4]; 4])));
    let has_planes = |reading: &Reading| {
        reading.projection.is_some_and(|projection| matches!(projection.depth, Depth::Planes(..)))
    };
    readings.iter().any(|reading| is_unmodelled(reading) && has_planes(reading)).then_some(inverse)
}

fn is_unmodelled(product: &Reading) -> bool {
    let scale = product.matrix.row(3).truncate().magnitude();
    (scale - 1.0).abs() < 0.01 && product.projection.is_some_and(|projection| !projection.stretched)
}

/// A parallel projection scales a view's rows, which stay at right angles. A model matrix scales its columns.
pub(super) fn as_parallel_product(blank: &Reading) -> Vec<Reading> {
    let error = if blank.is_typed() { 0.0 } else { 3.0_f64.sqrt() * linear_error(blank.errors) };
    let is_square = |axes: [Vec3; 3]| {
        (0..3).map(|i| [axes[i], axes[(i + 1) % 3]]).all(|[a, b]| {
            a.dot(b).abs() < DRIFT * a.magnitude() * b.magnitude() + error * (a.magnitude() + b.magnitude())
        })
    };
    let axes @ [x, y, z] = [0, 1, 2].map(|row| blank.matrix.row(row).truncate());
    let [width, height, depth] = axes.map(|axis| 1.0 / axis.magnitude());
    let even = (width / height - 1.0).abs().max((width / depth - 1.0).abs()) < 0.01 + 2.0 * error * width;
    let is_flat = !(width * height * depth).is_normal();
    if !is_affine(blank.matrix, blank.errors) || !is_square(axes) || even || is_flat {
        return Vec::new();
    }
    let handedness = if x.cross(y).dot(z) < 0.0 { Handedness::Right } else { Handedness::Left };
    // The eye may be anywhere along the axis, so it is put where depth is least.
    let offsets = blank.matrix.w.truncate() + Vec3::unit_z();
    let eye = (0..3).map(|row| axes[row] * -offsets[row] / axes[row].magnitude2()).sum();
    let view = from_axes([x * width, y * height, z * depth * handedness.forward()], eye);
    let window = [-width, width, -height, height];
    let volume =
        Volume { parallel: true, window, near: f64::NAN, far: f64::NAN, shear: [0.0; 2], view_plane: 0.0 };
    let projection = Some(Projection { volume, depth: Depth::Unplaced, certain: false, stretched: false });
    // If its columns are square too, only its size tells it from a model matrix.
    let columns = [0, 1, 2].map(|column| blank.matrix[column].truncate());
    let oddness = 2 * u32::from(is_square(columns) && width.min(height).min(depth) <= 1.0);
    let reading = Reading { kind: Kind::ViewProjection, projection, oddness, ..blank.clone() };
    reading.seen_by(view, Convention { handedness, ..Convention::OPENGL }).into_iter().collect()
}

fn from_axes(axes: [Vec3; 3], eye: Vec3) -> Mat4 {
    let [u, v, w] = axes.map(|axis| axis.extend(-axis.dot(eye)).into());
    from_rows([u, v, w, [0.0, 0.0, 0.0, 1.0]])
}

/// Such a product keeps the projection's bottom row. Its first two columns are the view's, scaled,
/// and its last is a multiple of the view's third.
pub(super) fn is_view_times_projection(matrix: Mat4) -> bool {
    let [x, y, w] = [matrix.x, matrix.y, matrix.w].map(|column| column.truncate().normalize());
    let bottom = matrix.row(3);
    [bottom.x, bottom.y, bottom.w, bottom.z.abs() - 1.0] == [0.0; 4]
        && [x.dot(y), x.dot(w), y.dot(w)].iter().all(|cosine| cosine.abs() < 0.05)
}
