//! Reading a matrix as where a camera stands, as its K, or as both.

use cgmath::{InnerSpace, Matrix, SquareMatrix, Zero};

use super::hints::Role;
use super::pasted::{Pasted, is_affine, is_rigid};
use super::reading::{EyeAxes, Kind, Reading};
use crate::viewing::pinhole::Pinhole;
use crate::viewing::{Api, Camera, Convention, Mat4, from_rows};

/// A focal length above this is in pixels, and no graphics matrix has entries in such a ratio.
const PIXELS: f64 = 20.0;
/// The sines of the roll of a camera that was made to be level, and of one that was held so.
const LEVEL: f64 = 0.006;
const NEARLY_LEVEL: f64 = 0.07;

/// A rotation and a translation. So is its inverse, so the numbers fit a view and a pose alike.
pub(super) fn as_rigid(blank: &Reading, pasted: &Pasted) -> Vec<Reading> {
    let inverse = if is_rigid(blank.matrix, blank.errors) { blank.matrix.invert() } else { None };
    let Some(inverse) = inverse else {
        return Vec::new();
    };
    let all = [
        (Role::View, Api::OpenGl),
        (Role::View, Api::Direct3d),
        (Role::View, Api::OpenCv),
        (Role::Pose, Api::OpenGl),
        (Role::Pose, Api::OpenCv),
    ];
    let reading = |(role, api): (Role, Api)| {
        let (kind, view) =
            if role == Role::View { (Kind::View, blank.matrix) } else { (Kind::CameraToWorld, inverse) };
        let reading = Reading { kind, ..blank.clone() }.seen_by(view, api.convention())?;
        let is_other_role = pasted.hints.role.as_ref().is_some_and(|(said, _)| *said != role);
        let are_other_axes = pasted.hints.axes.is_some_and(|said| said != api);
        Some(((is_other_role, are_other_axes, roll(&reading.view?.1)), reading))
    };
    // The words count for most.
    let mut found = Vec::from_iter(all.into_iter().filter_map(reading));
    found.sort_by_key(|(rank, _)| *rank);
    found.into_iter().map(|(_, reading)| reading).collect()
}

/// 0 for a camera that is level and upright in a world whose y or z is up, 1 for one that is nearly so, and
/// otherwise 2.
pub(super) fn roll(camera: &Camera) -> u32 {
    let right = camera.up.cross(camera.back()).normalize();
    let upright = [1, 2].into_iter().filter(|&axis| camera.up[axis] > 1e-3);
    let sine = upright.map(|axis| right[axis].abs()).fold(1.0, f64::min);
    u32::from(sine > LEVEL) + u32::from(sine > NEARLY_LEVEL)
}

/// Nine numbers that are not rigid could be anything, such as a homography.
pub(super) fn as_affine(blank: &Reading, pasted: &Pasted) -> Vec<Reading> {
    let affine = pasted.numbers.len() > 9 && is_affine(blank.matrix, blank.errors);
    affine.then(|| Reading { kind: Kind::Affine, oddness: 1, ..blank.clone() }).into_iter().collect()
}

/// K and [R|t], from their product at any scale.
///
/// K is upper triangular, so the last row of the product is the line of sight, the middle row is
/// that and y, and the first has x too. Peeling them off in turn is an RQ decomposition.
fn factorized(matrix: Mat4) -> (Pinhole, Mat4) {
    let [a, b, c] = [0, 1, 2].map(|row| matrix.row(row));
    let scale = c.truncate().magnitude() * a.truncate().cross(b.truncate()).dot(c.truncate()).signum();
    let z = c / scale;
    let [cx, cy] = [a, b].map(|row| row.truncate().dot(z.truncate()) / scale);
    let down = b / scale - z * cy;
    let fy = down.truncate().magnitude();
    let y = down / down.truncate().magnitude();
    let skew = a.truncate().dot(y.truncate()) / scale;
    let right = a / scale - z * cx - y * skew;
    let fx = right.truncate().magnitude();
    let x = right / right.truncate().magnitude();
    let view = from_rows([x.into(), y.into(), z.into(), [0.0, 0.0, 0.0, 1.0]]);
    (Pinhole { skew, ..Pinhole::new([fx, fy, cx, cy]) }, view)
}

/// If a matrix is upper triangular: the same for OpenCV's axes, and the axes that its signs are for. K and −K
/// give the same pixels.
fn with_positive_diagonal(matrix: Mat4) -> Option<(Mat4, EyeAxes)> {
    let is_triangular = [matrix.x.y, matrix.x.z, matrix.y.z] == [0.0; 3] && matrix.w.truncate().is_zero();
    let [x, y, z] = [matrix.x.x, matrix.y.y, matrix.z.z].map(f64::signum);
    let axes = match (x == z, y == z) {
        (true, true) => EyeAxes::OpenCv,
        (false, true) => EyeAxes::OpenGl,
        (true, false) => EyeAxes::Direct3d,
        (false, false) if z < 0.0 => EyeAxes::OpenGlRowsUp,
        (false, false) => EyeAxes::PyTorch3d,
    };
    is_triangular.then(|| (matrix * Mat4::from_nonuniform_scale(x, y, z), axes))
}

/// K, or K[R|t].
pub(super) fn as_pinhole(blank: &Reading, pasted: &Pasted) -> Vec<Reading> {
    let count = pasted.numbers.len();
    let alone = if count == 12 { None } else { with_positive_diagonal(blank.matrix) };
    let (matrix, lens_axes) = alone.unwrap_or((blank.matrix, EyeAxes::OpenCv));
    let (mut pinhole, view) = factorized(matrix);
    let Pinhole { focal: [fx, fy], centre: [cx, cy], skew, .. } = pinhole;
    let unmoved = cgmath::abs_diff_eq!(view, Mat4::identity(), epsilon = 1e-9);
    // A K in shares of the image is told from a mere shear only when it stands alone. Padded to 4×4, it must
    // also have its centre near the middle, and not be the oblique projection that keeps x and y as they are.
    let centred = cx.min(cy) > 0.1 * fx.min(fy).min(1.0);
    let is_corner = blank.matrix.z.z < -1.0;
    let is_padded =
        matrix.z.z == 1.0 && (cx - 0.5).abs().max((cy - 0.5).abs()) < 0.12 && [fx, fy] != [1.0; 2];
    let alone = unmoved && ((count == 9 && !is_corner) || is_padded)
        || count == 12 && blank.order == pasted.hints.order;
    let sized = fx.min(fy) > PIXELS || (centred && alone);
    // Twelve numbers in the wrong order may look like anything, but are hardly rigid by chance.
    let rigid = pasted.is_rigid();
    let has_square_pixels = (0.25..4.0).contains(&(fx / fy)) && skew.abs() < 0.1 * fx;
    let plausible = is_affine(blank.matrix, blank.errors) && sized && !rigid && has_square_pixels;
    let is_half_negated = blank.matrix.z.z == -1.0 && cx.max(cy) < -PIXELS;
    // With no centre at all, a padded one is just as well a scaling.
    if !plausible || (count == 9 && !unmoved) || (count == 16 && !centred && !is_half_negated) {
        return Vec::new();
    }
    if pinhole.is_normalised() {
        pinhole.size = [1.0; 2];
    }
    if let Some(Pinhole { size, distortion, .. }) = pasted.lens {
        pinhole = if size[0].min(size[1]) > 0.0 { pinhole.for_image(size) } else { pinhole };
        pinhole.distortion = distortion;
    }
    let oddness = u32::from(!centred) + u32::from(skew.abs() > 0.01 * fx);
    let reading = Reading { pinhole: Some(pinhole), lens_axes, oddness, ..blank.clone() };
    if unmoved && count != 12 {
        return vec![Reading { kind: Kind::Intrinsics, ..reading }];
    }
    Vec::from_iter(Reading { kind: Kind::CameraMatrix, ..reading }.seen_by(view, Convention::OPENCV))
}
