//! Saying what a matrix is, and what is likely wrong with it.

use cgmath::{InnerSpace, SquareMatrix};
use serde::Serialize;

use super::figures::{list, short, significant};
use crate::viewing::pasted::Pasted;
use crate::viewing::reading::{Reading, readings};
use crate::viewing::volume::Volume;
use crate::viewing::{DepthRange, rows};

/// One reading, as JSON. What does not apply, or is infinite, is null.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Explanation {
    layout: String,
    kind: &'static str,
    handedness: Option<String>,
    depth_range: Option<[i8; 2]>,
    near: Option<f64>,
    far: Option<f64>,
    /// Vertical, in degrees.
    fov: Option<f64>,
    aspect: Option<f64>,
    /// Left, right, bottom and top.
    window: Option<[f64; 4]>,
    y_flipped: Option<bool>,
    /// Alpha and theta, in degrees.
    oblique: Option<[f64; 2]>,
    eye: Option<[f64; 3]>,
    direction: Option<[f64; 3]>,
    up: Option<[f64; 3]>,
    pub matrix: [[f64; 4]; 4],
    pub warnings: Vec<String>,
}

/// Every consistent reading, likeliest first.
pub(crate) fn explain(pasted: &Pasted) -> Vec<Explanation> {
    readings(pasted).iter().map(Explanation::new).collect()
}

impl Explanation {
    fn new(reading: &Reading) -> Self {
        let plain = |vector: crate::viewing::Vec3| vector.map(|value| value + 0.0).into();
        let mut explanation = Self {
            layout: reading.order.to_string(),
            kind: reading.kind(),
            handedness: reading.handedness.map(|handedness| handedness.to_string()),
            eye: reading.camera.map(|camera| plain(camera.eye)),
            direction: reading.camera.map(|camera| plain(-camera.back())),
            up: reading.camera.map(|camera| plain(camera.up.normalize())),
            matrix: rows(reading.matrix),
            warnings: mistakes(reading),
            ..Self::default()
        };
        if let Some((volume, range)) = reading.projection {
            let [x, y] = volume.shear;
            let known = |distance: f64| Some(distance + 0.0).filter(|distance| !distance.is_nan());
            explanation.depth_range = known(volume.near).map(|_| range.ends().map(|end| end as i8));
            (explanation.near, explanation.far) = (known(volume.near), known(volume.far));
            explanation.fov = (!volume.parallel).then(|| fov(&volume));
            explanation.aspect = Some(volume.aspect());
            explanation.window = Some(volume.window.map(|side| side + 0.0));
            explanation.y_flipped = Some(volume.window[2] > volume.window[3]);
            explanation.oblique = (volume.shear != [0.0; 2])
                .then(|| [1.0_f64.atan2(x.hypot(y)), y.atan2(x)].map(f64::to_degrees));
        }
        explanation
    }

    /// What kind of thing it is, in a line.
    pub fn headline(&self) -> String {
        let mut parts = vec![self.kind.to_owned(), self.layout.clone()];
        parts.extend(self.handedness.as_ref().map(|hand| format!("{hand}-handed")));
        parts.extend(self.depth_range.map(|[near, far]| format!("depth {near} to {far}")));
        let api = match (self.handedness.as_deref(), self.depth_range, self.y_flipped) {
            (_, Some([1, 0]), _) => " (reversed)",
            (Some("right"), Some([-1, 1]), Some(false)) => " (OpenGL)",
            (Some("right"), Some([0, 1]), Some(true)) => " (Vulkan)",
            (Some("right"), Some([0, 1]), _) => " (WebGPU, XNA)",
            (Some("left"), Some([0, 1]), Some(false)) => " (Direct3D)",
            _ => "",
        };
        parts.join(", ") + api
    }

    /// Names and values to show.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let number = |value: Option<f64>| value.map(|value| significant(value, 5));
        let rows = [
            ("fov", number(self.fov).map(|fov| format!("{fov} degrees, vertical"))),
            ("aspect", number(self.aspect)),
            ("near", number(self.near)),
            ("far", number(self.far)),
            ("window", self.window.map(|window| format!("{} (left, right, bottom, top)", list(&window, 5)))),
            ("oblique", self.oblique.map(|angles| format!("{} (alpha, theta)", list(&angles, 5)))),
            ("eye", self.eye.map(|eye| list(&eye, 5))),
            ("direction", self.direction.map(|direction| list(&direction, 4))),
            ("up", self.up.map(|up| list(&up, 4))),
        ];
        rows.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}

/// A reading's window lies on its view plane, which stands in for a near plane that is missing.
fn fov(volume: &Volume) -> f64 {
    Volume { near: volume.view_plane, ..*volume }.fov()
}

fn mistakes(reading: &Reading) -> Vec<String> {
    let matrix = reading.matrix;
    let volume_of_columns: f64 = (0..4).map(|column| matrix[column].magnitude()).product();
    let flat = reading.projection.is_some_and(|(volume, _)| volume.near.is_nan());
    let mut found = Vec::new();
    match reading.projection {
        _ if flat => found.push("The matrix is singular: every point gets the same depth, so no depth test can work. Near may be 0.".to_owned()),
        Some((volume, range)) => found.extend(depth_mistakes(&volume, range)),
        None if reading.camera.is_some() && matrix.determinant() < 0.0 => {
            found.push("The axes are mirrored (the determinant is -1), which reverses winding. A cross product may be the wrong way round.".into());
        }
        None if reading.camera.is_some() => {}
        None if matrix.determinant().abs() <= 1e-15 * volume_of_columns => {
            found.push("The matrix is singular: it flattens space and has no inverse. Look for a zero scale, or up along the view.".into());
        }
        None if reading.kind() == "affine" => found.push("It scales or shears, so it is a model or model-view matrix and not a pure view.".into()),
        None => found.push("It is no projection, view matrix or product of the two. The product may be in the wrong order.".into()),
    }
    if let Some((volume, _)) = reading.projection {
        found.extend(window_mistakes(&volume));
    }
    found
}

fn depth_mistakes(volume: &Volume, range: DepthRange) -> Option<String> {
    let (near, far) = (volume.near, volume.far);
    Some(match range {
        _ if near > far => format!("Near and far are swapped: near is {} and far is {}, so distant things hide close ones.", short(near), short(far)),
        DepthRange::Reversed => "Depth is reversed, which needs a GREATER test and a clear to 0. If that was not meant, near and far are swapped.".into(),
        _ if !volume.parallel && far.is_finite() && far / near > 2e6 => {
            format!("Far is {} times near, which starves a 24-bit depth buffer. Move near out, or expect z-fighting.", short(far / near))
        }
        _ => return None,
    })
}

fn window_mistakes(volume: &Volume) -> Vec<String> {
    let [left, right, bottom, top] = volume.window;
    let mut found = Vec::new();
    if !volume.parallel {
        let (fov, slope) = (fov(volume), (top - bottom) / 2.0 / volume.view_plane);
        // An angle in degrees, taken as radians, wraps round to some odd angle of either sign.
        let round = (fov - fov.round()).abs() < 0.002 && left < right;
        let fits = |degrees: &u8| {
            ((f64::from(*degrees) / 2.0).tan() / (slope.abs() * (right - left).signum()) - 1.0).abs() < 2e-4
        };
        let centred = (top + bottom).abs() < 1e-6 * top.abs();
        if let Some(degrees) = (10..=150).find(fits).filter(|_| centred && !round) {
            found.push(format!("Degrees were probably passed as radians: {degrees} radians gives this field of view of {} degrees.", short(fov)));
        } else if fov < 3.0 && (fov.to_degrees() - fov.to_degrees().round()).abs() < 0.02 {
            found.push(format!("Radians were probably passed as degrees: the field of view is {} degrees, where {} may be meant.", short(fov), short(fov.to_degrees())));
        }
    }
    match (left > right, bottom > top) {
        (true, true) => found.push("Both x and y are flipped, which turns the picture upside down.".into()),
        (true, false) => found.push("x is flipped: the picture is mirrored and winding is reversed.".into()),
        (false, true) => found.push("y is flipped. That is right for Vulkan or for y-down pixels; elsewhere the picture is upside down and winding is reversed.".into()),
        (false, false) => {}
    }
    found
}
