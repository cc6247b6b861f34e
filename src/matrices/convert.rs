//! The same camera in another convention, written so that it can be pasted into code.

use cgmath::SquareMatrix;
use serde_json::{Map, Value, json};

use super::reading::{Depth, Kind, Reading};
use crate::figures::significant;
use crate::viewing::pinhole::Pinhole;
use crate::viewing::rig::Rig;
use crate::viewing::{Api, Camera, Lens, Mat4, Vec3, Viewport, rows};

/// Near and far, where neither the matrix nor the user gives them.
const PLANES: [f64; 2] = [0.1, 100.0];

/// What to write the result for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Language {
    #[default]
    Numpy,
    Glm,
    /// A flat array of columns, as WebGL, WebGPU and three.js's `fromArray` take it.
    Js,
    Json,
}

/// What a conversion needs besides the matrix.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Target {
    pub api: Api,
    pub size: Option<[f64; 2]>,
    pub near: Option<f64>,
    pub far: Option<f64>,
}

#[derive(Debug, Default)]
pub(crate) struct Conversion {
    /// What was taken for granted.
    pub remarks: Vec<String>,
    /// Each matrix's name and rows.
    pub matrices: Vec<(&'static str, Vec<Vec<f64>>)>,
}

impl Conversion {
    pub fn new(reading: &Reading, target: Target) -> Result<Self, String> {
        if !reading.kind.is_camera() {
            let cause = "this matrix is no camera, so it cannot be converted";
            return Err(format!("{cause}; `clipspace explain` may say why"));
        }
        let mut conversion = Self::default();
        let convention = target.api.convention();
        if let Some(lens) = lens(reading, target, &mut conversion.remarks)? {
            if let (Api::OpenCv, Some(pinhole)) = (target.api, lens.pinhole()) {
                conversion.matrices.push(("K", pinhole.matrix().map(Vec::from).into()));
            } else {
                let camera = Camera::new(Vec3::unit_z(), [0.0; 3].into(), Vec3::unit_y());
                let view = Rig::new(camera, lens, convention).view(Viewport::new(1, 1), camera.target, 1.0);
                conversion.add("projection", view.map_err(|error| error.to_string())?.projection.matrix());
            }
        }
        if let Some(((view, _), source)) = reading.view.zip(reading.convention) {
            let view = convention.to_opengl() * source.to_opengl() * view;
            let mut both = [("view", Some(view)), ("pose", view.invert())];
            both.rotate_left(usize::from(reading.kind == Kind::CameraToWorld));
            both.into_iter()
                .filter_map(|(name, matrix)| Some((name, matrix?)))
                .for_each(|(name, matrix)| conversion.add(name, matrix));
            let remark =
                "The view goes from the world to the camera, and the pose back. The world is unchanged.";
            conversion.remarks.push(remark.into());
        }
        Ok(conversion)
    }

    fn add(&mut self, name: &'static str, matrix: Mat4) {
        self.matrices.push((name, rows(matrix).map(Vec::from).into()));
    }

    pub fn write(&self, language: Language) -> String {
        if language == Language::Json {
            let matrices = self.matrices.iter().map(|(name, rows)| ((*name).to_owned(), json!(rows)));
            let fields: Map<_, _> = matrices.chain([("remarks".to_owned(), json!(self.remarks))]).collect();
            return format!("{}\n", Value::from(fields));
        }
        let mark = if language == Language::Numpy { "#" } else { "//" };
        let remarks = self.remarks.iter().map(|remark| format!("{mark} {remark}\n"));
        remarks.chain(self.matrices.iter().map(|(name, rows)| source(name, rows, language))).collect()
    }
}

/// The lens in a reading, as a pinhole if that is what it is or what is wanted.
fn lens(reading: &Reading, target: Target, remarks: &mut Vec<String>) -> Result<Option<Lens>, String> {
    let mut planes = |found: [Option<f64>; 2]| {
        let given = [target.near.or(found[0]), target.far.or(found[1])];
        let [near, far] = [0, 1].map(|plane| given[plane].unwrap_or(PLANES[plane]));
        if given.contains(&None) && target.api != Api::OpenCv {
            remarks.push(format!("Near is {near} and far is {far}. --near and --far set them."));
        }
        [near, far]
    };
    if let Some(pinhole) = reading.pinhole {
        let [near, far] = planes([None; 2]);
        let size @ [width, height] = target.size.unwrap_or(pinhole.size);
        if target.size.is_none() {
            remarks.push(format!("The image is taken to be {width}x{height}. --image-size sets that."));
        }
        if pinhole.is_distorted() {
            remarks.push("No matrix can hold the distortion, which is left out.".to_owned());
        }
        return Ok(Some(Lens::of_pinhole(Pinhole { size, ..pinhole }).with_depth(near, far)));
    }
    let Some(projection) = reading.projection else { return Ok(None) };
    let volume = projection.volume;
    let [left, right, bottom, top] = projection.volume.window;
    if projection.stretched || volume.shear != [0.0; 2] || (volume.parallel && target.api == Api::OpenCv) {
        return Err("this projection has no lens that the other convention could hold".into());
    }
    let known = matches!(projection.depth, Depth::Planes(..));
    let [near, far] = planes([volume.near, volume.far].map(|plane| known.then_some(plane)));
    let y_down = reading.convention.is_some_and(|given| given.y_down) || (bottom > top && !volume.parallel);
    let window = if y_down && bottom > top { [left, right, top, bottom] } else { volume.window };
    let slopes = window.map(|side| side / volume.view_plane);
    let size = target.size.ok_or("K is in pixels, so give --image-size");
    Ok(Some(match target.api {
        Api::OpenCv => Lens::of_pinhole(Pinhole::from_window(slopes, size?)),
        _ if volume.parallel => Lens::orthographic(window).with_depth(near, far),
        _ => Lens::frustum(slopes.map(|slope| slope * near)).with_depth(near, far),
    }))
}

/// A matrix as a statement. NumPy lists rows, and the others list columns.
fn source(name: &str, rows: &[Vec<f64>], language: Language) -> String {
    let size = rows.len();
    let entry = |line: usize, place: usize| {
        let value = if language == Language::Numpy { rows[line][place] } else { rows[place][line] };
        let text = significant(if value.abs() < 1e-14 { 0.0 } else { value }, 9);
        let point = if text.contains(['.', 'e']) { "" } else { ".0" };
        format!("{text}{point}{}", if language == Language::Glm { "f" } else { "" })
    };
    let line = |line: usize| (0..size).map(|place| entry(line, place)).collect::<Vec<_>>().join(", ");
    let lines: Vec<String> = (0..size).map(line).collect();
    match language {
        Language::Numpy => format!("{name} = np.array([\n    [{}],\n])\n", lines.join("],\n    [")),
        Language::Glm => {
            format!("const glm::mat{size} {name}(  // columns\n    {});\n", lines.join(",\n    "))
        }
        Language::Js | Language::Json => {
            format!("const {name} = [  // columns\n  {},\n];\n", lines.join(",\n  "))
        }
    }
}
