//! The cameras of PyTorch3D, Blender and Unity, which are more than a choice of axes and depth range.

use cgmath::{InnerSpace, Matrix, Matrix3, Quaternion, SquareMatrix};

use super::hints::Order;
use super::pasted::{Pasted, is_affine};
use crate::viewing::volume::Volume;
use crate::viewing::{Mat4, linear_part, rows};

/// The width of Blender's sensor, unless it is changed, in millimetres.
const SENSOR: f64 = 36.0;

/// A value that is written for code, under its name there.
pub(super) type Named = (&'static str, Entry);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Entry {
    Number(f64),
    Vector(Vec<f64>),
    /// Its rows.
    Matrix(Vec<Vec<f64>>),
}

impl From<Mat4> for Entry {
    fn from(matrix: Mat4) -> Self {
        Self::Matrix(rows(matrix).map(Vec::from).into())
    }
}

fn translation(matrix: Mat4) -> Entry {
    Entry::Vector(vec![matrix.w.x, matrix.w.y, matrix.w.z])
}

/// Between a left-handed space and a right-handed one.
pub(super) fn mirror() -> Mat4 {
    Mat4::from_nonuniform_scale(1.0, 1.0, -1.0)
}

/// Between OpenGL's eye space and PyTorch3D's, which has x left, y up and z ahead.
pub(super) fn half_turn() -> Mat4 {
    Mat4::from_nonuniform_scale(-1.0, 1.0, -1.0)
}

/// PyTorch3D multiplies row vectors, as in X R + T. Its 4×4 matrices have T as their last row.
pub(super) fn pytorch3d_matrix(pasted: &Pasted) -> Mat4 {
    let by_columns = pasted.matrix(Order::ColumnMajor);
    if pasted.numbers.len() == 16 && is_affine(by_columns, pasted.errors(Order::ColumnMajor)) {
        return by_columns;
    }
    let given = pasted.placement();
    Mat4 { w: given.w, ..linear_part(given).transpose().into() }
}

/// Here and below, the `view` has OpenGL's eye space.
pub(super) fn pytorch3d_place(view: Mat4) -> Vec<Named> {
    let view = half_turn() * view;
    let columns = [view.x, view.y, view.z].map(|column| vec![column.x, column.y, column.z]);
    vec![("R", Entry::Matrix(columns.into())), ("T", translation(view))]
}

/// In its NDC, where the image's shorter side runs from −1 to 1, and x runs to the left.
pub(super) fn pytorch3d_lens(volume: &Volume, [width, height]: [f64; 2]) -> Vec<Named> {
    let [left, right, bottom, top] = slopes(volume);
    let [across, down] = [width, height].map(|side| side / width.min(height));
    let focal = [2.0 * across / (right - left), 2.0 * down / (top - bottom)];
    let centre = [focal[0] * left.midpoint(right), -focal[1] * bottom.midpoint(top)];
    vec![("focal_length", Entry::Vector(focal.into())), ("principal_point", Entry::Vector(centre.into()))]
}

/// Blender's camera has OpenGL's axes. Its Euler angles turn about x, then y, then z.
pub(super) fn blender_place(pose: Mat4) -> Vec<Named> {
    let Matrix3 { x, y, z } = linear_part(pose);
    let cosine = x.x.hypot(x.y);
    let [about_x, about_z] =
        if cosine > 1e-9 { [y.z.atan2(z.z), x.y.atan2(x.x)] } else { [(-z.y).atan2(y.y), 0.0] };
    let angles = Entry::Vector(vec![about_x, (-x.z).atan2(cosine), about_z]);
    vec![("matrix_world", pose.into()), ("location", translation(pose)), ("rotation_euler", angles)]
}

/// For a sensor that is fitted across the image. Both shifts are in the image's widths.
pub(super) fn blender_lens(volume: &Volume, [width, height]: [f64; 2]) -> Vec<Named> {
    let [left, right, bottom, top] = slopes(volume);
    let pixel_aspect = (top - bottom) / height / ((right - left) / width);
    let opening = if volume.parallel {
        vec![("ortho_scale", right - left)]
    } else {
        vec![("sensor_width", SENSOR), ("lens", SENSOR / (right - left))]
    };
    let rest = [
        ("shift_x", left.midpoint(right) / (right - left)),
        ("shift_y", bottom.midpoint(top) / (right - left)),
        ("clip_start", volume.near),
        ("clip_end", volume.far),
        // Neither may be less than 1.
        ("pixel_aspect_x", pixel_aspect.recip().max(1.0)),
        ("pixel_aspect_y", pixel_aspect.max(1.0)),
    ];
    opening.into_iter().chain(rest).map(|(name, value)| (name, Entry::Number(value))).collect()
}

/// Unity's world is left-handed, and a transform looks along its +z. Only `worldToCameraMatrix` has OpenGL's
/// eye space. The `view` is from that world.
pub(super) fn unity_place(view: Mat4) -> Option<Vec<Named>> {
    let transform = view.invert()? * mirror();
    let Quaternion { s, v } = Quaternion::from(linear_part(transform)).normalize();
    Some(vec![
        ("worldToCameraMatrix", view.into()),
        ("position", translation(transform)),
        ("rotation", Entry::Vector(vec![v.x, v.y, v.z, s])),
    ])
}

pub(super) fn unity_lens(volume: &Volume, projection: Mat4) -> Vec<Named> {
    let half_height = (volume.window[3] - volume.window[2]) / 2.0;
    let opening =
        if volume.parallel { ("orthographicSize", half_height) } else { ("fieldOfView", volume.fov()) };
    let numbers =
        [opening, ("aspect", volume.aspect()), ("nearClipPlane", volume.near), ("farClipPlane", volume.far)];
    let numbers = numbers.map(|(name, value)| (name, Entry::Number(value)));
    [("projectionMatrix", projection.into())].into_iter().chain(numbers).collect()
}

/// The window, one unit from the eye if it is a perspective's.
fn slopes(volume: &Volume) -> [f64; 4] {
    volume.window.map(|side| if volume.parallel { side } else { side / volume.near })
}
