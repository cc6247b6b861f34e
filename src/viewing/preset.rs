//! The classical taxonomy of projections: setting up a view from its name, and naming one from its matrices.
//!
//! Most are not kinds of matrix but places to stand: an isometric view is an orthographic one from the
//! direction that shortens all three axes alike.

use cgmath::{InnerSpace, Matrix};
use strum::{Display, VariantArray};

use super::{Point, Vec3, View};

/// A name that `--projection` takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Preset {
    #[default]
    Perspective,
    Orthographic,
    Front,
    Back,
    Left,
    Right,
    Top,
    Bottom,
    Isometric,
    Dimetric,
    Trimetric,
    Cavalier,
    Cabinet,
    OnePoint,
    TwoPoint,
    ThreePoint,
}

impl Preset {
    pub fn is_parallel(self) -> bool {
        !matches!(self, Self::Perspective | Self::OnePoint | Self::TwoPoint | Self::ThreePoint)
    }

    /// The angles α and θ. Cavalier keeps depth at full length (tan α = 1), cabinet halves it.
    pub fn oblique(self) -> Option<[f64; 2]> {
        match self {
            Self::Cavalier => Some([45.0, 45.0]),
            Self::Cabinet => Some([2.0_f64.atan().to_degrees(), 45.0]),
            _ => None,
        }
    }

    /// Where the eye stands: degrees to the right of the front, and above the horizon.
    pub fn bearing(self) -> Option<[f64; 2]> {
        let rise = |sine: f64| sine.asin().to_degrees();
        Some(match self {
            Self::Perspective | Self::Orthographic => return None,
            Self::Front | Self::Cavalier | Self::Cabinet | Self::OnePoint => [0.0, 0.0],
            Self::Back => [180.0, 0.0],
            Self::Left => [-90.0, 0.0],
            Self::Right => [90.0, 0.0],
            Self::Top => [0.0, 90.0],
            Self::Bottom => [0.0, -90.0],
            Self::Isometric => [45.0, rise(3.0_f64.sqrt().recip())],
            // The draughtsman's dimetric, from (1, 1, √7): width and height alike, depth halved.
            Self::Dimetric => [rise(8.0_f64.sqrt().recip()), rise(1.0 / 3.0)],
            Self::Trimetric | Self::ThreePoint => [35.0, 25.0],
            Self::TwoPoint => [35.0, 0.0],
        })
    }
}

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
