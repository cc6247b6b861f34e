//! Working backwards from a matrix to the camera or lens that made it.
//!
//! The zeros give the kind, and the bottom row gives a perspective's handedness. Nothing in the
//! numbers gives the depth range: every range yields some near and far. People choose round
//! numbers, so the reading with the roundest near and far comes first.

use cgmath::{InnerSpace, Matrix, Matrix3, SquareMatrix};
use strum::VariantArray;

use super::pasted::{Order, Pasted};
use super::volume::Volume;
use super::{Camera, DepthRange, Handedness, Mat4, Vec3, rows};

/// Printed matrices often keep only a few decimals.
const PRINTED: f64 = 2e-3;

/// One way to understand 16 numbers.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub order: Order,
    pub matrix: Mat4,
    pub handedness: Option<Handedness>,
    /// The projection in it. Near and far are NaN if the matrix throws depth away.
    pub projection: Option<(Volume, DepthRange)>,
    /// The camera in it, with its target one unit ahead.
    pub camera: Option<Camera>,
    /// Whether it has a form that libraries produce. Other readings count only if none has.
    standard: bool,
    /// Lower is likelier.
    oddness: u32,
}

impl Reading {
    pub fn kind(&self) -> &'static str {
        match (&self.projection, &self.camera) {
            (Some(_), Some(_)) => "view-projection",
            (Some((volume, _)), None) if !volume.parallel => "perspective",
            (Some((volume, _)), None) if volume.shear == [0.0; 2] => "orthographic",
            (Some(_), None) => "oblique",
            (None, Some(_)) => "view",
            (None, None) if is_affine(self.matrix) => "affine",
            (None, None) => "unknown",
        }
    }
}

/// Every consistent reading, likeliest first. There is always one, if only "unknown".
pub(crate) fn readings(pasted: &Pasted) -> Vec<Reading> {
    let mut orders = [Order::RowMajor, Order::ColumnMajor];
    orders.sort_by_key(|&order| order != pasted.likely);
    let blanks: Vec<Reading> = orders
        .iter()
        .map(|&order| Reading {
            order,
            matrix: pasted.matrix(order),
            handedness: None,
            projection: None,
            camera: None,
            standard: true,
            oddness: 0,
        })
        .collect();
    let mut all = Vec::new();
    for blank in &blanks {
        all.extend(as_view(blank));
        all.extend(as_projection(blank, blank.matrix));
    }
    if all.iter().any(|reading| reading.standard) {
        all.retain(|reading| reading.standard);
    }
    if all.is_empty() {
        all.extend(blanks.iter().filter(|blank| is_affine(blank.matrix)).cloned());
    }
    if all.is_empty() {
        all.extend(blanks.iter().flat_map(as_view_projection));
    }
    if all.is_empty() {
        all.extend(blanks.into_iter().take(1));
    }
    all.sort_by_key(|reading| reading.oddness);
    all
}

/// The likeliest way to read a matrix that is known to be a view matrix.
pub(crate) fn view_matrix(pasted: &Pasted) -> Mat4 {
    let orders = [pasted.likely, Order::RowMajor, Order::ColumnMajor];
    let affine = orders.map(|order| pasted.matrix(order)).into_iter().find(|&matrix| is_affine(matrix));
    affine.unwrap_or(pasted.matrix(pasted.likely))
}

fn is_affine(matrix: Mat4) -> bool {
    (matrix.row(3) - super::Vec4::unit_w()).magnitude() < 1e-9
}

/// A view matrix is a rotation and a translation. Either handedness fits, facing opposite ways.
fn as_view(blank: &Reading) -> Vec<Reading> {
    let axes = [0, 1, 2].map(|row| blank.matrix.row(row).truncate());
    let rigid = (0..3).all(|i| {
        (axes[i].magnitude() - 1.0).abs() < 5.0 * PRINTED
            && axes[i].dot(axes[(i + 1) % 3]).abs() < 5.0 * PRINTED
    });
    let Some(to_world) = blank.matrix.invert().filter(|_| rigid && is_affine(blank.matrix)) else {
        return Vec::new();
    };
    let eye = to_world.w.truncate();
    let reading = |&handedness: &Handedness| Reading {
        handedness: Some(handedness),
        camera: Some(Camera::new(eye, eye + axes[2].normalize() * handedness.forward(), axes[1])),
        ..blank.clone()
    };
    Handedness::VARIANTS.iter().map(reading).collect()
}

fn as_projection(blank: &Reading, matrix: Mat4) -> Vec<Reading> {
    let [x, y, z, w] = rows(matrix);
    let zeros = [x[1], y[0], z[0], z[1], w[0], w[1]];
    let size = x[0].abs().min(y[1].abs());
    if size == 0.0 || zeros.iter().any(|entry| entry.abs() > 1e-6 * size) || (w[2] == 0.0 && w[3] == 0.0) {
        return Vec::new();
    }
    let parallel = w[2] == 0.0;
    let mut found = Vec::new();
    for &handedness in Handedness::VARIANTS {
        if !parallel && w[2] * handedness.forward() < 0.0 {
            continue;
        }
        for (rank, &range) in (0..).zip(DepthRange::VARIANTS) {
            let volume =
                if parallel { parallel_volume } else { perspective_volume }([x, y, z, w], handedness, range);
            let (near, far) = (volume.near, volume.far);
            // Swapping near and far in 0..1 gives exactly a reversed matrix, which is listed anyway.
            let swapped = !parallel && near > far && far > 0.0 && range == DepthRange::MinusOneToOne;
            let flat = near.is_nan() && rank == 0;
            if !(flat || swapped || (near < far && (parallel || near > 0.0))) {
                continue;
            }
            let unusual = [
                swapped,
                near < 0.0 && near != -far,
                parallel && range == DepthRange::Reversed,
                swapped && near.is_infinite(),
            ];
            found.push(Reading {
                handedness: Some(handedness),
                projection: Some((volume, range)),
                standard: if parallel { w[3] == 1.0 } else { (w[2].abs() - 1.0).abs() < 1e-6 && w[3] == 0.0 },
                oddness: 1
                    + 2 * (digits(near) + digits(far))
                    + 3 * unusual.map(u32::from).iter().sum::<u32>(),
                ..blank.clone()
            });
        }
    }
    found
}

/// Solves NDC depth = a + b/d for the distances d at which it reaches the ends of the range.
fn perspective_volume([x, y, z, w]: [[f64; 4]; 4], handedness: Handedness, range: DepthRange) -> Volume {
    let scale = w[2].abs();
    let a = z[2] / w[2];
    let b = (z[3] - a * w[3]) / scale;
    let [near, far] = range.ends().map(|end| match end - a {
        _ if b == 0.0 => f64::NAN,
        gap if gap.abs() < 1e-12 => f64::INFINITY,
        gap => b / gap,
    });
    let plane = if near.is_finite() { near } else { 1.0 };
    let side = |row: [f64; 4], axis: usize, end: f64| {
        plane * (end * scale - row[2] * handedness.forward()) / row[axis]
    };
    let window = [side(x, 0, -1.0), side(x, 0, 1.0), side(y, 1, -1.0), side(y, 1, 1.0)];
    Volume { parallel: false, window, near, far, shear: [0.0; 2], view_plane: plane }
}

/// The view plane is taken to pass through the eye: moving it would only shift the window.
fn parallel_volume([x, y, z, w]: [[f64; 4]; 4], handedness: Handedness, range: DepthRange) -> Volume {
    let forward = handedness.forward();
    let [near, far] =
        range.ends().map(|end| if z[2] == 0.0 { f64::NAN } else { (end * w[3] - z[3]) / (z[2] * forward) });
    let side = |row: [f64; 4], axis: usize, end: f64| (end * w[3] - row[3]) / row[axis];
    let window = [side(x, 0, -1.0), side(x, 0, 1.0), side(y, 1, -1.0), side(y, 1, 1.0)];
    let shear = [x[2] * forward / x[0], y[2] * forward / y[1]];
    Volume { parallel: true, window, near, far, shear, view_plane: 0.0 }
}

/// In a perspective projection times a view matrix, the w row is the line of sight, and the x and
/// y rows are u and v plus some of it. That recovers the view, and dividing it out leaves the rest.
fn as_view_projection(blank: &Reading) -> Vec<Reading> {
    let [x, y, z, w] = [0, 1, 2, 3].map(|row| blank.matrix.row(row));
    let ahead = w.truncate().normalize();
    let [u, v] = [x, y].map(|row| (row.truncate() - ahead * ahead.dot(row.truncate())).normalize());
    let square = u.dot(v).abs() < PRINTED
        && z.truncate().cross(ahead).magnitude() < PRINTED * z.truncate().magnitude().max(PRINTED);
    let sides = Matrix3::from_cols(x.truncate(), y.truncate(), w.truncate()).transpose();
    let Some(inverse) = sides.invert().filter(|_| square) else {
        return Vec::new();
    };
    let eye = inverse * -Vec3::new(x.w, y.w, w.w);
    let to_world = Mat4::from_cols(u.extend(0.0), v.extend(0.0), u.cross(v).extend(0.0), eye.extend(1.0));
    let mut projection = blank.matrix * to_world;
    for (column, row) in [(1, 0), (0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (3, 3)] {
        projection[column][row] = 0.0;
    }
    let camera = Some(Camera::new(eye, eye + ahead, v));
    as_projection(&Reading { camera, ..blank.clone() }, projection)
}

/// How many significant digits it takes to write a number, as nearly as a printed matrix gives it.
fn digits(value: f64) -> u32 {
    if !value.is_normal() || value.abs() < 1e-12 {
        return 0;
    }
    let mantissa = value.abs() / 10.0_f64.powf(value.abs().log10().floor());
    let fits = |&count: &u32| {
        let scaled = mantissa * 10.0_f64.powi(count as i32 - 1);
        (scaled - scaled.round()).abs() < 2e-5 * scaled
    };
    // Of two equally short numbers, 0.1 and 0.2 say, the power of ten is the likelier choice.
    let power_of_ten = [1.0, 10.0].iter().any(|power| (mantissa / power - 1.0).abs() < 2e-5);
    if power_of_ten { 0 } else { (1..5).find(fits).unwrap_or(5) }
}
