//! Naming a view from its matrices, in the classical taxonomy of projections.

use cgmath::{InnerSpace, Matrix};

use super::{Point, Vec3, View};

/// Cosines closer than this are equal. It allows for directions typed to four digits.
const CLOSE: f64 = 2e-4;

/// The class of a view, such as "perspective, two-point" or "oblique, cabinet".
/// `compass` is the world's right, up and front.
pub(crate) fn classify(view: &View, compass: [Vec3; 3]) -> String {
    let centre = view.centre_of_projection();
    if centre.w != 0.0 {
        let count = vanishing_points(view).iter().flatten().count();
        let points = ["one", "two", "three"][count.clamp(1, 3) - 1];
        let axis = view.on_projector([0.0, 0.0], 1.0);
        let off_centre = axis.is_some_and(|point| point.x.hypot(point.y) > 1e-9);
        return format!("perspective, {points}-point{}", if off_centre { ", off-centre" } else { "" });
    }
    let back = centre.truncate();
    let normal = view.view.matrix().row(2).truncate().normalize();
    let receding = back.cross(normal).magnitude() / back.dot(normal).abs();
    match receding {
        length if length < CLOSE => {
            format!("orthographic, {}", orthographic(compass.map(|axis| axis.dot(back))))
        }
        length if (length - 1.0).abs() < 10.0 * CLOSE => "oblique, cavalier".into(),
        length if (length - 0.5).abs() < 10.0 * CLOSE => "oblique, cabinet".into(),
        _ => "oblique".into(),
    }
}

/// Two axes are shortened alike when they make the same angle with the line of sight.
fn orthographic(cosines: [f64; 3]) -> &'static str {
    let [x, y, z] = cosines.map(f64::abs);
    if [x, y, z].iter().filter(|&&cosine| cosine < CLOSE).count() == 2 {
        let axis = cosines.iter().position(|cosine| cosine.abs() >= CLOSE).unwrap_or(2);
        return [["right", "left"], ["top", "bottom"], ["front", "back"]][axis]
            [usize::from(cosines[axis] < 0.0)];
    }
    match [x - y, y - z, z - x].iter().filter(|gap| gap.abs() < CLOSE).count() {
        0 => "trimetric",
        1 => "dimetric",
        _ => "isometric",
    }
}

/// Where lines along x, y and z meet, in NDC. Each is the image of a point at infinity, and
/// an axis that is parallel to the view plane has none.
pub(crate) fn vanishing_points(view: &View) -> [Option<[f64; 2]>; 3] {
    let clips = [Vec3::unit_x(), Vec3::unit_y(), Vec3::unit_z()]
        .map(|axis| view.to_clip(Point::homogeneous(axis.extend(0.0))));
    let scale = Vec3::from(clips.map(|clip| clip.w)).magnitude();
    clips.map(|clip| (clip.w.abs() > CLOSE * scale).then(|| [clip.x / clip.w, clip.y / clip.w]))
}
