//! Where to stand to watch the camera from outside.

use cgmath::InnerSpace;

use crate::scene::{Bounds, Observer};
use crate::viewing::rig::Rig;
use crate::viewing::{Camera, CameraError, Convention, Lens, Vec3, View, Viewport};

/// A view that fills the picture with some points, and has a depth range wide enough for `others` too.
pub(super) fn observe(
    points: &[Vec3],
    others: &[Vec3],
    vertical: Vec3,
    [right, up, zoom]: Observer,
    watched: Convention,
    viewport: Viewport,
) -> Result<View, CameraError> {
    let bounds = Bounds::of(points.iter().chain(others).copied());
    let centre = bounds.centre();
    let radius = bounds.size().magnitude() / 2.0;
    let camera = Camera::new(centre + Vec3::unit_z() * 4.0 * radius, centre, vertical);
    let convention = Convention { handedness: watched.handedness, ..Convention::OPENGL };
    let mut rig = Rig { vertical, ..Rig::new(camera, Lens::perspective(20.0), convention) };
    rig.turn_to([right, up]);
    rig.centre_on(points);
    let distance = rig.framing_distance(points.iter().copied(), viewport.aspect).unwrap_or(4.0 * radius);
    let stand_off = distance.max(4.0 * radius);
    rig.stand_at(stand_off);
    rig.zoom(distance / stand_off / zoom);
    rig.view(viewport, centre, 3.0 * radius)
}
