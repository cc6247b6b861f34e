//! A frame's lens, from its own keys and the file's.
//!
//! nerfstudio and Instant NGP each ignore some of the other's keys, and settle a conflict in opposite ways:
//! nerfstudio takes the file's value, and Instant NGP the frame's. We read every key, take the frame's, and
//! say where the two programs would differ.

use serde_json::Value;

use crate::viewing::pinhole::Pinhole;

const FOLLOWED: [&str; 6] = ["OPENCV", "PINHOLE", "SIMPLE_PINHOLE", "SIMPLE_RADIAL", "RADIAL", "FULL_OPENCV"];
/// The keys by which Instant NGP chooses a lens that is no pinhole, and a name for each.
const LENS_KEYS: [(&str, &str); 6] = [
    ("is_fisheye", "OPENCV_FISHEYE"),
    ("ftheta_p0", "f-theta"),
    ("latlong", "latlong"),
    ("halflatlong", "halflatlong"),
    ("equirectangular", "equirectangular"),
    ("orthographic", "orthographic"),
];
/// The terms of the distortion, in the order of `distortion_params`.
const TERMS: [&str; 6] = ["k1", "k2", "k3", "k4", "p1", "p2"];

/// nerfstudio takes a number in a string too. What is given but is no number is NaN.
pub(super) fn number(value: &Value) -> Option<f64> {
    let parsed = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
    (!value.is_null()).then(|| parsed.unwrap_or(f64::NAN))
}

fn differ(a: f64, b: f64) -> bool {
    (a - b).abs() > 1e-6 * a.abs().max(b.abs())
}

/// The focal lengths that the frame or the file gives for x or y, each from its own key.
fn focal_lengths(keys: &Value, axis: usize, size: [f64; 2]) -> [Option<f64>; 3] {
    let [length, degrees, radians] =
        [["fl_x", "x_fov", "camera_angle_x"], ["fl_y", "y_fov", "camera_angle_y"]][axis]
            .map(|key| number(&keys[key]));
    let of_angle = |angle: f64| size[axis] / 2.0 / (angle / 2.0).tan();
    [length, degrees.map(f64::to_radians).map(of_angle), radians.map(of_angle)]
}

/// A frame, and the file that it falls back on.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub entry: &'a Value,
    pub file: &'a Value,
}

impl<'a> Frame<'a> {
    fn get(self, key: &str) -> &'a Value {
        if self.entry[key].is_null() { &self.file[key] } else { &self.entry[key] }
    }

    pub fn pair(self, first: &str, second: &str) -> Option<[f64; 2]> {
        Some([number(self.get(first))?, number(self.get(second))?])
    }

    /// The name of its lens's model, if that is one whose distortion is not followed.
    pub fn unfollowed_model(self) -> Option<&'a str> {
        let is_set = |key: &str| !matches!(self.get(key), Value::Null | Value::Bool(false));
        let by_key = LENS_KEYS.iter().find(|(key, _)| is_set(key)).map(|&(_, name)| name);
        let named = self.get("camera_model").as_str().filter(|model| !FOLLOWED.contains(model));
        // Here k4 is a fourth term of the polynomial, which OpenCV's model does not have.
        by_key.or(named).or((self.terms()[3] != 0.0).then_some("OPENCV with k4"))
    }

    fn terms(self) -> [f64; 6] {
        std::array::from_fn(|index| {
            let term = |keys: &Value| match &keys["distortion_params"] {
                Value::Array(list) => Some(list.get(index).and_then(number).unwrap_or(0.0)),
                _ => number(&keys[TERMS[index]]),
            };
            term(self.entry).or_else(|| term(self.file)).unwrap_or(0.0)
        })
    }

    /// A frame's own focal length replaces both of the file's, unless the file has only the other one.
    fn focal(self, size: [f64; 2]) -> Option<[f64; 2]> {
        let of =
            |keys: &Value| [0, 1].map(|axis| focal_lengths(keys, axis, size).into_iter().flatten().next());
        let [x, y] = match (of(self.entry), of(self.file)) {
            ([None, None], of_file) => of_file,
            ([x, None], [None, y]) | ([None, y], [x, None]) => [x, y],
            (of_frame, _) => of_frame,
        };
        Some([x.or(y)?, y.or(x)?])
    }

    pub fn pinhole(self, size: [f64; 2]) -> Option<Pinhole> {
        let is_followed = self.unfollowed_model().is_none();
        let Some([fx, fy]) = self.focal(size) else {
            return Some(Pinhole::unknown(size)).filter(|unknown| !is_followed && unknown.is_valid());
        };
        let [cx, cy] =
            [(0, "cx"), (1, "cy")].map(|(axis, key)| number(self.get(key)).unwrap_or(size[axis] / 2.0));
        let [k1, k2, k3, _, p1, p2] = self.terms();
        let distortion = is_followed.then_some([k1, k2, p1, p2, k3, 0.0, 0.0, 0.0]);
        Some(Pinhole { size, distortion, ..Pinhole::new([fx, fy, cx, cy]) }).filter(Pinhole::is_valid)
    }

    /// Each way in which nerfstudio and Instant NGP would read its `lens` differently, and what was taken.
    pub fn disagreements(self, lens: &Pinhole) -> Vec<String> {
        let mut found = Vec::new();
        let [[fx, fy], [cx, cy], [w, h]] = [lens.focal, lens.centre, lens.size];
        let taken = [("fl_x", fx), ("fl_y", fy), ("cx", cx), ("cy", cy), ("w", w), ("h", h)];
        let is_replaced =
            |&(key, value): &(&str, f64)| number(&self.file[key]).is_some_and(|it| differ(it, value));
        let of_file = Frame { entry: &Value::Null, ..self }.terms();
        let has_terms = TERMS.iter().chain(&["distortion_params"]).any(|key| !self.file[key].is_null());
        let replaced = taken.into_iter().find(is_replaced).map(|(key, _)| format!("`{key}`"));
        if let Some(key) = replaced.or((has_terms && of_file != self.terms()).then(|| "distortion".into())) {
            found.push(format!(
                "a frame replaces the file's {key}, as in Instant NGP; nerfstudio takes the file's"
            ));
        }
        for (axis, name) in ["x", "y"].into_iter().enumerate() {
            let conflicts = |keys: &Value| {
                let [given, of_angle, _] = focal_lengths(keys, axis, lens.size);
                given.zip(of_angle).is_some_and(|(a, b)| (a / b - 1.0).abs() > 1e-3)
            };
            if conflicts(self.entry) || conflicts(self.file) {
                found.push(format!(
                    "`fl_{name}` is taken, as in nerfstudio; Instant NGP takes `{name}_fov`, which differs"
                ));
            }
        }
        // Instant NGP reads four of the terms, and only by their names.
        let by_name = TERMS.map(|key| if key == "k3" { 0.0 } else { number(self.get(key)).unwrap_or(0.0) });
        if lens.distortion.is_some() && by_name != self.terms() {
            let key = if self.get("distortion_params").is_null() { "k3" } else { "distortion_params" };
            found.push(format!("`{key}` is followed, as in nerfstudio; Instant NGP ignores it"));
        }
        found
    }
}
