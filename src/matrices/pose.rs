//! Reading a matrix as where a camera stands, as its K, or as both.

use cgmath::{InnerSpace, Matrix, SquareMatrix};

use super::hints::Role;
use super::pasted::{Pasted, is_affine, is_rigid};
use super::reading::{Kind, Reading};
use crate::viewing::pinhole::Pinhole;
use crate::viewing::{Api, Convention, Mat4, from_rows};

/// A focal length above this is in pixels, and no graphics matrix has entries in such a ratio.
const PIXELS: f64 = 20.0;

/// A rotation and a translation. So is its inverse, so the numbers fit a view and a pose alike.
pub(super) fn as_rigid(blank: &Reading, pasted: &Pasted) -> Vec<Reading> {
    let (Some(inverse), true) = (blank.matrix.invert(), is_rigid(blank.matrix, blank.errors)) else {
        return Vec::new();
    };
    let mut all = [
        (Role::View, Api::OpenGl),
        (Role::View, Api::Direct3d),
        (Role::View, Api::OpenCv),
        (Role::Pose, Api::OpenGl),
        (Role::Pose, Api::OpenCv),
    ];
    let role = pasted.hints.role.as_ref().map(|role| role.0);
    let axes = pasted.hints.axes;
    all.sort_by_key(|&(candidate_role, api)| {
        (role.is_some_and(|role| role != candidate_role), axes.is_some_and(|axes| axes != api))
    });
    let reading = |(role, api): (Role, Api)| {
        let (kind, view) =
            if role == Role::View { (Kind::View, blank.matrix) } else { (Kind::CameraToWorld, inverse) };
        Reading { kind, ..blank.clone() }.seen_by(view, api.convention())
    };
    all.into_iter().filter_map(reading).collect()
}

/// Nine numbers that are not rigid could be anything, such as a homography.
pub(super) fn as_affine(blank: &Reading, pasted: &Pasted) -> Vec<Reading> {
    let affine = pasted.numbers.len() > 9 && is_affine(blank.matrix, blank.errors);
    affine.then(|| Reading { kind: Kind::Affine, oddness: 1, ..blank.clone() }).into_iter().collect()
}

/// K, or K[R|t] at any scale.
///
/// K is upper triangular, so the last row of the product is the line of sight, the middle row is
/// that and y, and the first has x too. Peeling them off in turn is an RQ decomposition.
pub(super) fn as_pinhole(blank: &Reading, pasted: &Pasted) -> Vec<Reading> {
    let [a, b, c] = [0, 1, 2].map(|row| blank.matrix.row(row));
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

    let count = pasted.numbers.len();
    let view = from_rows([x.into(), y.into(), z.into(), [0.0, 0.0, 0.0, 1.0]]);
    let unmoved = cgmath::abs_diff_eq!(view, Mat4::identity(), epsilon = 1e-9);
    // A K in shares of the image is told from a mere shear only when it stands alone.
    let centred = cx.min(cy) > 0.1 * fx.min(fy).min(1.0);
    let alone = unmoved && count == 9 || count == 12 && blank.order == pasted.hints.order;
    let sized = fx.min(fy) > PIXELS || (centred && alone);
    // Twelve numbers in the wrong order may look like anything, but are hardly rigid by chance.
    let rigid = pasted.orders().into_iter().any(|order| is_rigid(pasted.matrix(order), pasted.errors(order)));
    let has_square_pixels = (0.25..4.0).contains(&(fx / fy)) && skew.abs() < 0.1 * fx;
    let plausible = is_affine(blank.matrix, blank.errors) && sized && !rigid && has_square_pixels;
    // With no centre at all, a padded one is just as well a scaling.
    if !plausible || (count == 9 && !unmoved) || (count == 16 && !centred) {
        return Vec::new();
    }
    let mut pinhole = Pinhole { skew, ..Pinhole::new([fx, fy, cx, cy]) };
    if let Some(Pinhole { size, distortion, .. }) = pasted.lens {
        pinhole.size = if size[0].min(size[1]) > 0.0 { size } else { pinhole.size };
        pinhole.distortion = distortion;
    }
    let oddness = u32::from(!centred) + u32::from(skew.abs() > 0.01 * fx);
    let reading = Reading { pinhole: Some(pinhole), oddness, ..blank.clone() };
    if unmoved && count != 12 {
        return vec![Reading { kind: Kind::Intrinsics, ..reading }];
    }
    Vec::from_iter(Reading { kind: Kind::CameraMatrix, ..reading }.seen_by(view, Convention::OPENCV))
}
