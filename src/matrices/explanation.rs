//! Saying what a matrix is, as JSON and in words.

use cgmath::InnerSpace;
use serde::Serialize;

use super::diagnosis::Diagnosis;
use super::pasted::Pasted;
use super::reading::{Depth, EyeAxes, Kind, Projection, Reading};
use crate::figures::{list, significant};
use crate::viewing::pinhole::{Distortion, Pinhole};
use crate::viewing::volume::Volume;
use crate::viewing::{Convention, Handedness, Mat4, Vec3, rows};

/// A far plane is given as a figure if the digits hold it to within this share. Beyond the second,
/// its range is worth showing too.
const DETERMINED: f64 = 0.06;
const PRECISE: f64 = 0.001;

/// One reading, as JSON. What does not apply, is not known or is infinite, is null.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Explanation {
    layout: String,
    kind: String,
    handedness: Option<String>,
    /// Of a view, a pose, or a K that is not OpenCV's: whose eye space it has.
    axes: Option<String>,
    depth_range: Option<[i8; 2]>,
    near: Option<f64>,
    far: Option<f64>,
    /// The least and the greatest that far could be, for all that the digits say.
    far_range: Option<[f64; 2]>,
    /// Vertical, in degrees.
    fov: Option<f64>,
    fov_horizontal: Option<f64>,
    aspect: Option<f64>,
    /// Left, right, bottom and top.
    window: Option<[f64; 4]>,
    y_flipped: Option<bool>,
    /// Alpha and theta, in degrees.
    oblique: Option<[f64; 2]>,
    fx: Option<f64>,
    fy: Option<f64>,
    cx: Option<f64>,
    cy: Option<f64>,
    skew: Option<f64>,
    image_size: Option<[f64; 2]>,
    distortion: Option<Distortion>,
    eye: Option<[f64; 3]>,
    direction: Option<[f64; 3]>,
    up: Option<[f64; 3]>,
    /// The rows of R, from the world to the eye.
    rotation: Option<[[f64; 3]; 3]>,
    pub matrix: [[f64; 4]; 4],
    #[serde(flatten)]
    pub diagnosis: Diagnosis,
}

/// One for each of the `readings` of some text.
pub(crate) fn explain(pasted: &Pasted, readings: &[Reading]) -> Vec<Explanation> {
    readings.iter().map(|reading| Explanation::new(reading, pasted)).collect()
}

impl Explanation {
    fn new(reading: &Reading, pasted: &Pasted) -> Self {
        let plain = |vector: Vec3| vector.map(|value| value + 0.0).into();
        let camera = reading.view.map(|view| view.1);
        let placed = reading.projection.is_none_or(|projection| projection.depth != Depth::Unplaced);
        let of_view = if reading.projection.is_none() { reading.convention } else { None };
        let axes = of_view.map(|convention| match convention {
            Convention { turned: true, .. } => EyeAxes::OpenCv,
            Convention { handedness: Handedness::Left, .. } => EyeAxes::Direct3d,
            _ => EyeAxes::OpenGl,
        });
        let axes = axes.or(Some(reading.lens_axes).filter(|&axes| axes != EyeAxes::OpenCv));
        let rotation = |view: Mat4| [0, 1, 2].map(|row| [0, 1, 2].map(|column| view[column][row] + 0.0));
        let mut explanation = Self {
            layout: reading.order.to_string(),
            kind: reading.kind.to_string(),
            handedness: reading.convention.map(|convention| convention.handedness.to_string()),
            axes: axes.map(|axes| axes.to_string()),
            eye: if placed { camera.map(|camera| plain(camera.eye)) } else { None },
            direction: camera.map(|camera| plain(-camera.back())),
            up: camera.map(|camera| plain(camera.up.normalize())),
            rotation: reading.view.map(|(view, _)| rotation(view)),
            matrix: rows(reading.matrix),
            diagnosis: Diagnosis::new(reading, pasted),
            ..Self::default()
        };
        if let Some(projection) = reading.projection {
            explanation.add_projection(projection);
        }
        if let Some(pinhole) = reading.pinhole {
            explanation.add_pinhole(pinhole, pasted);
        }
        explanation
    }

    fn add_projection(&mut self, projection: Projection) {
        let Projection { volume, depth, stretched, .. } = projection;
        if let Depth::Planes(range, [_, span @ [least, most]]) = depth {
            let spread = (most - least) / (most.abs() + least.abs());
            self.depth_range = Some(range.ends().map(|end| end as i8));
            self.near = Some(volume.near + 0.0);
            self.far = (volume.far.is_infinite() || spread <= DETERMINED || least == most)
                .then_some(volume.far + 0.0);
            self.far_range = Some(span);
        }
        if !stretched {
            let [x, y] = volume.shear;
            let perspective = projection.perspective();
            self.fov = perspective.map(|volume| volume.fov());
            self.fov_horizontal = perspective.map(|volume| volume.horizontal_fov());
            self.aspect = Some(volume.aspect());
            self.window = Some(volume.window.map(|side| side + 0.0));
            self.y_flipped = Some(volume.window[2] > volume.window[3]);
            self.oblique = (volume.shear != [0.0; 2])
                .then(|| [1.0_f64.atan2(x.hypot(y)), y.atan2(x)].map(f64::to_degrees));
        }
    }

    fn add_pinhole(&mut self, pinhole: Pinhole, pasted: &Pasted) {
        let Pinhole { focal: [fx, fy], centre: [cx, cy], skew, size, distortion } = pinhole;
        [self.fx, self.fy, self.cx, self.cy, self.skew] =
            [fx, fy, cx, cy, skew].map(|value| Some(value + 0.0));
        self.image_size = pasted.lens.map(|lens| lens.size).filter(|given| *given == size);
        self.distortion = if pinhole.is_distorted() { distortion } else { None };
        let window = pinhole.window();
        let volume =
            Volume { parallel: false, window, near: 1.0, far: 2.0, shear: [0.0; 2], view_plane: 1.0 };
        self.fov = Some(volume.fov());
        self.fov_horizontal = Some(volume.horizontal_fov());
        self.aspect = Some(volume.aspect());
    }

    pub fn is_unknown(&self) -> bool {
        self.kind == Kind::Unknown.to_string()
    }

    /// What kind of thing it is, in a line.
    pub fn headline(&self) -> String {
        let mut parts = vec![self.kind.clone(), self.layout.clone()];
        parts.extend(self.handedness.as_ref().map(|hand| format!("{hand}-handed")));
        parts.extend(self.depth_range.map(|[near, far]| format!("depth {near} to {far}")));
        let api = match (self.handedness.as_deref(), self.depth_range, self.y_flipped) {
            _ if let Some(axes) = &self.axes => match axes.as_str() {
                "opencv" => " (OpenCV: +z ahead, y down)",
                "opengl" => " (OpenGL: -z ahead, y up)",
                "pytorch3d" => " (PyTorch3D: +z ahead, y up, x left)",
                _ => " (Direct3D: +z ahead, y up)",
            },
            (_, Some([1, 0]), _) => " (reversed)",
            (Some("right"), Some([-1, 1]), Some(false)) => " (OpenGL)",
            (Some("right"), Some([0, 1]), Some(true)) => " (Vulkan)",
            (Some("right"), Some([0, 1]), _) => " (WebGPU, XNA)",
            (Some("left"), Some([0, 1]), Some(false)) => " (Direct3D)",
            _ => "",
        };
        parts.join(", ") + api
    }

    /// The far plane, in no more digits than were given.
    fn far_in_words(&self) -> Option<String> {
        let [least, most] = self.far_range?;
        let [low, high] = [least, most].map(|end| significant(end, if self.far.is_some() { 3 } else { 2 }));
        Some(match self.far {
            Some(f64::INFINITY) if least > 1e5 * self.near?.abs() => "inf".to_owned(),
            _ if most.is_infinite() => {
                format!("unknown: anything from {} to infinity fits the digits", significant(least, 2))
            }
            Some(far) if most - least <= 2.0 * PRECISE * far.abs() => {
                significant(far, if most - least < 2e-5 * far.abs() { 5 } else { 4 })
            }
            Some(far) => format!("about {} ({low} to {high} fits the digits)", significant(far, 2)),
            None => format!("unknown: anything from {low} to {high} fits the digits"),
        })
    }

    /// Names and values to show.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let number = |value: Option<f64>| value.map(|value| significant(value, 5));
        let pair = |a: Option<f64>, b: Option<f64>| Some(list(&[a?, b?], 7));
        let terms = |terms: Distortion| list(&terms[..if terms[5..] == [0.0; 3] { 5 } else { 8 }], 5);
        let fovs = number(self.fov).zip(number(self.fov_horizontal));
        let rows = [
            ("fx, fy", pair(self.fx, self.fy)),
            ("cx, cy", pair(self.cx, self.cy)),
            ("skew", number(self.skew.filter(|skew| skew.abs() > 1e-5 * self.fx.unwrap_or(0.0)))),
            ("image", self.image_size.map(|[width, height]| format!("{width}x{height}"))),
            ("lens", self.distortion.map(terms)),
            ("fov", fovs.map(|(down, across)| format!("{down} degrees vertical, {across} horizontal"))),
            ("aspect", number(self.aspect)),
            ("near", number(self.near)),
            ("far", self.far_in_words()),
            ("window", self.window.map(|window| format!("{} (left, right, bottom, top)", list(&window, 5)))),
            ("oblique", self.oblique.map(|angles| format!("{} (alpha, theta)", list(&angles, 5)))),
            ("eye", self.eye.map(|eye| list(&eye, 5))),
            ("direction", self.direction.map(|direction| list(&direction, 4))),
            ("up", self.up.map(|up| list(&up, 4))),
            ("R", self.fx.and(self.rotation).map(|rows| rows.map(|row| list(&row, 5)).join("; "))),
        ];
        rows.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}
