//! Making a reading the camera.

use cgmath::SquareMatrix;

use super::reading::{Depth, Projection, Reading};
use crate::viewing::rig::Rig;
use crate::viewing::{Api, CameraError, Convention, Lens, Mat4, Vec3};

/// Near and far, where neither the matrix nor the user gives them.
pub(super) const PLANES: [f64; 2] = [0.1, 100.0];

/// Takes whatever a reading has: its convention, its place, its lens. The rest stays as it is.
/// The target is put level with `centre`.
pub(crate) fn adopt(rig: &mut Rig, reading: &Reading, centre: Vec3) -> Result<(), CameraError> {
    match (reading.convention, reading.projection) {
        (Some(convention), Some(_)) => rig.set_convention(convention),
        (None, None) if reading.lens_axes.api() != Api::OpenCv => {
            rig.set_convention(reading.lens_axes.api().convention())
        }
        (Some(axes), None) if axes.to_opengl() != rig.convention.to_opengl() => rig.set_convention(axes),
        _ => {}
    }
    adopt_as_it_stands(rig, reading, centre)
}

/// Gives a rig a reading, in the reading's own convention. Its matrices multiply to just what was given.
pub(crate) fn adopt_as_it_stands(rig: &mut Rig, reading: &Reading, centre: Vec3) -> Result<(), CameraError> {
    let mut projection = reading.matrix;
    if let Some((view, _)) = reading.view {
        let given = reading.convention.unwrap_or(Convention::OPENGL);
        let view = rig.convention.to_opengl() * given.to_opengl() * view;
        rig.adopt_view_matrix(view, centre)?;
        projection = projection * view.invert().ok_or(CameraError::SingularView)?;
    }
    if let Some(pinhole) = reading.pinhole {
        let Lens { near, far, .. } = rig.lens;
        *rig.lens_mut() = Lens { near: near.filter(|near| *near > 0.0), far, ..Lens::of_pinhole(pinhole) };
    } else if reading.projection.is_some() {
        adopt_projection(rig, projection, reading.projection);
    }
    Ok(())
}

/// Uses the user's matrix, and describes it in the lens as far as a lens can.
pub(crate) fn adopt_projection(rig: &mut Rig, matrix: Mat4, projection: Option<Projection>) {
    if let Some(Projection { volume, depth: Depth::Missing, .. }) = projection {
        let [near, far] = [
            rig.lens.near.filter(|near| *near > 0.0).unwrap_or(PLANES[0]),
            rig.lens.far.unwrap_or(PLANES[1]),
        ];
        *rig.lens_mut() = Lens::frustum(volume.window.map(|side| side * near)).with_depth(near, far);
        return;
    }
    if let Some(Projection { volume, .. }) = projection {
        let [near, far] =
            if volume.near < volume.far { [volume.near, volume.far] } else { [volume.far, volume.near] };
        let valid = near.is_finite() && near < far && (volume.parallel || near > 0.0);
        let scale = if volume.parallel { 1.0 } else { (if valid { near } else { 1.0 }) / volume.view_plane };
        let [left, right, bottom, top] = volume.window.map(|side| side * scale);
        let upright = rig.convention.y_down && bottom > top;
        let window = if upright { [left, right, top, bottom] } else { [left, right, bottom, top] };
        let lens =
            Lens { parallel: volume.parallel, view_plane: rig.lens.view_plane, ..Lens::frustum(window) };
        rig.lens = if valid { lens.with_depth(near, far) } else { lens };
    }
    rig.projection_matrix = Some(matrix);
}
