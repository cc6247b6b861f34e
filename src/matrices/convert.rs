//! The same camera in another convention, written so that it can be pasted into code.

use std::fmt;

use cgmath::SquareMatrix;
use serde_json::{Map, Value, json};
use strum::VariantArray;

use super::adopt::PLANES;
use super::engines::{self, Entry, Named};
use super::explanation::explain;
use super::faults::size_misfit;
use super::hints::Role;
use super::paste::Paste;
use super::pasted::Pasted;
use super::ranking::readings;
use super::reading::{Depth, Kind, Reading};
use super::slots::Slot;
use crate::figures::significant;
use crate::viewing::pinhole::Pinhole;
use crate::viewing::rig::Rig;
use crate::viewing::{Api, Camera, Convention, Lens, Mat4, Vec3, Viewport};

/// Whose camera it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    Api(Api),
    PyTorch3d,
    Blender,
    Unity,
}

impl VariantArray for System {
    const VARIANTS: &'static [Self] = &[
        Self::Api(Api::OpenGl),
        Self::Api(Api::Direct3d),
        Self::Api(Api::Vulkan),
        Self::Api(Api::WebGpu),
        Self::Api(Api::Xna),
        Self::Api(Api::OpenCv),
        Self::PyTorch3d,
        Self::Blender,
        Self::Unity,
    ];
}

impl fmt::Display for System {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Api(api) => api.fmt(out),
            Self::PyTorch3d => out.write_str("pytorch3d"),
            Self::Blender => out.write_str("blender"),
            Self::Unity => out.write_str("unity"),
        }
    }
}

impl System {
    /// The one that its projection matrices have, or that its values are worked out from.
    fn api(self) -> Api {
        if let Self::Api(api) = self { api } else { Api::OpenGl }
    }
}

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

/// What a conversion needs besides the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub to: System,
    pub from: Option<System>,
    /// Which way a rotation and a translation go, whatever the words beside them.
    pub role: Option<Role>,
    pub size: Option<[f64; 2]>,
    pub near: Option<f64>,
    pub far: Option<f64>,
}

#[derive(Debug, Default)]
pub(crate) struct Conversion {
    /// What is wrong with the camera.
    pub warnings: Vec<String>,
    /// What was taken for granted.
    remarks: Vec<String>,
    entries: Vec<Named>,
}

impl Conversion {
    /// Converts the text's main matrix, and the lens or the view that goes with it.
    pub fn new(paste: &Paste, request: Request) -> Result<Self, String> {
        let mut conversion = Self::default();
        let main = conversion.add(&paste.matrices[paste.main], request)?;
        let slot = if main.view.is_some() { Slot::Projection } else { Slot::View };
        let other = paste.find(slot).filter(|&other| other != paste.main && !main.is_product());
        let mut converted = 1;
        if let Some(other) =
            other.map(|other| &paste.matrices[other]).filter(|other| !readings(other)[0].is_product())
        {
            match conversion.add(other, request) {
                Ok(_) => converted += 1,
                Err(cause) => conversion.remarks.push(format!("Its {slot} was not converted: {cause}.")),
            }
        }
        let count = paste.matrices.len();
        let rest = (count > converted)
            .then(|| format!("Only {converted} of the text's {count} matrices are converted."));
        conversion.remarks.extend(rest.into_iter().chain(paste.left_out_note()));
        Ok(conversion)
    }

    fn add(&mut self, pasted: &Pasted, request: Request) -> Result<Reading, String> {
        let reading = chosen_reading(pasted, request);
        if !reading.kind.is_camera() {
            let cause = "this matrix is no camera, so it cannot be converted";
            return Err(format!("{cause}; `clipspace explain` may say why"));
        }
        if request.from == Some(System::PyTorch3d) && reading.projection.is_some() {
            return Err("of PyTorch3D's cameras only R and T are read; give the lens as a K in pixels".into());
        }
        let explanation = explain(pasted, std::slice::from_ref(&reading)).remove(0);
        let mut remarks = vec![match request.from {
            Some(from @ (System::PyTorch3d | System::Unity)) => {
                format!("For {}, from: {from}'s {}.", request.to, reading.kind)
            }
            _ => format!("For {}, from: {}.", request.to, explanation.headline()),
        }];
        if let Some(lens) = lens(&reading, request, &mut remarks)? {
            self.add_lens(lens, request, &mut remarks)?;
        }
        self.remarks.extend(remarks.into_iter().chain(pasted.notes.iter().cloned()));
        self.warnings.extend(explanation.diagnosis.warnings);
        let sized = reading.pinhole.zip(request.size).filter(|(pinhole, size)| pinhole.size != *size);
        self.warnings
            .extend(sized.and_then(|(pinhole, size)| size_misfit(pinhole.for_image(size))).map(|it| it.0));
        if let Some(view) = opengl_view(&reading, pasted, request.from) {
            self.add_view(view, &reading, request);
        }
        if reading.kind == Kind::View
            && request.role.is_none()
            && readings(pasted)[0].kind == Kind::CameraToWorld
        {
            self.remarks.push(
                "It was taken as a view, but is level and upright as a pose. If it is one, add --pose."
                    .into(),
            );
        }
        Ok(reading)
    }

    fn add_lens(&mut self, lens: Lens, request: Request, remarks: &mut Vec<String>) -> Result<(), String> {
        if let (Api::OpenCv, Some(pinhole)) = (request.to.api(), lens.pinhole()) {
            self.entries.push(("K", Entry::Matrix(pinhole.matrix().map(Vec::from).into())));
            return Ok(());
        }
        let camera = Camera::new(Vec3::unit_z(), [0.0; 3].into(), Vec3::unit_y());
        let view = Rig::new(camera, lens, request.to.api().convention()).view(
            Viewport::new(1, 1),
            camera.target,
            1.0,
        );
        let view = view.map_err(|error| error.to_string())?;
        let (volume, projection) = (view.volume, view.projection.matrix());
        // Without a size in pixels, they are square.
        let size = lens.pinhole().filter(|pinhole| !pinhole.is_normalised()).map(|pinhole| pinhole.size);
        let size = size.or(request.size).unwrap_or([volume.aspect(), 1.0]);
        let shape = significant(size[0] / size[1], 5);
        let (entries, remark) = match request.to {
            System::Api(_) => (vec![("projection", projection.into())], None),
            System::PyTorch3d => {
                let class = if volume.parallel { "OrthographicCameras" } else { "PerspectiveCameras" };
                (engines::pytorch3d_lens(&volume, size), Some(format!("The lens is for {class}, in NDC.")))
            }
            System::Blender => {
                let remark = format!(
                    "Set sensor_fit to HORIZONTAL, and the resolution's width to {shape} times its height."
                );
                (engines::blender_lens(&volume, size), Some(remark))
            }
            System::Unity => {
                let remark = "Only projectionMatrix holds a window that is off centre.".to_owned();
                (engines::unity_lens(&volume, projection), Some(remark))
            }
        };
        self.entries.extend(entries);
        remarks.extend(remark);
        Ok(())
    }

    /// A view into OpenGL's eye space is a mirror if the world is left-handed. Unity's is, and Direct3D's may
    /// be.
    fn add_view(&mut self, view: Mat4, reading: &Reading, request: Request) {
        let is_left_handed = view.determinant() < 0.0;
        let is_mirrored = match request.to {
            System::Unity => !is_left_handed,
            System::Api(Api::Direct3d) => false,
            System::Api(_) => is_left_handed && request.from == Some(System::Unity),
            System::PyTorch3d | System::Blender => is_left_handed,
        };
        let view = if is_mirrored { view * engines::mirror() } else { view };
        let (entries, remark) = match request.to {
            System::Api(api) => {
                let view = api.convention().to_opengl() * view;
                let mut both = [("view", Some(view)), ("pose", view.invert())];
                both.rotate_left(usize::from(reading.kind == Kind::CameraToWorld));
                let entries = both.into_iter().filter_map(|(name, matrix)| Some((name, matrix?.into())));
                (Some(entries.collect()), "The view goes from the world to the camera, and the pose back.")
            }
            System::PyTorch3d => {
                (Some(engines::pytorch3d_place(view)), "A row vector X is at X R + T in the camera's space.")
            }
            System::Blender => {
                (view.invert().map(engines::blender_place), "The Euler angles are XYZ, in radians.")
            }
            System::Unity => (engines::unity_place(view), "The rotation is a quaternion: x, y, z, w."),
        };
        self.entries.extend(entries.into_iter().flatten());
        let world = if is_mirrored {
            "The two worlds differ in handedness, so negate every point's z too."
        } else {
            "The world is unchanged."
        };
        self.remarks.push(format!("{remark} {world}"));
    }

    pub fn write(&self, language: Language) -> String {
        if language == Language::Json {
            let value = |entry: &Entry| match entry {
                Entry::Number(number) => json!(number),
                Entry::Vector(numbers) => json!(numbers),
                Entry::Matrix(rows) => json!(rows),
            };
            let entries = self.entries.iter().map(|(name, entry)| (*name, value(entry)));
            let all = entries.chain([("remarks", json!(self.remarks)), ("warnings", json!(self.warnings))]);
            return format!(
                "{}\n",
                Value::from(Map::from_iter(all.map(|(name, value)| (name.to_owned(), value))))
            );
        }
        let mark = if language == Language::Numpy { "#" } else { "//" };
        let remarks =
            self.remarks.iter().map(|remark| format!("{mark} {}\n", remark.replace(char::is_control, " ")));
        remarks.chain(self.entries.iter().map(|(name, entry)| source(name, entry, language))).collect()
    }
}

/// The likeliest reading that agrees with the request.
fn chosen_reading(pasted: &Pasted, request: Request) -> Reading {
    let mut all = readings(pasted);
    let is_rigid = matches!(all[0].kind, Kind::View | Kind::CameraToWorld);
    // A pose with nothing to say whose it is must be the other side's.
    let other = if request.to.api() == Api::OpenCv { Api::OpenGl } else { Api::OpenCv };
    let assumed = is_rigid.then(|| pasted.hints.axes.unwrap_or(other));
    if let Some(from) = request.from.map(System::api).or(assumed).map(Api::convention) {
        let misfit = |other: Convention| {
            (other.to_opengl() != from.to_opengl(), !is_rigid && other.depth_range != from.depth_range)
        };
        all.sort_by_key(|reading| reading.convention.map(misfit));
    }
    if is_rigid {
        // Blender keeps poses. In Unity, only a view is a mirror without saying so.
        let is_transform = request.from == Some(System::Unity) && all[0].matrix.determinant() > 0.0;
        let usual =
            if request.from == Some(System::Blender) || is_transform { Role::Pose } else { Role::View };
        let role = request.role.or(pasted.hints.role.as_ref().map(|(role, _)| *role)).unwrap_or(usual);
        all.sort_by_key(|reading| (reading.kind == Kind::View) != (role == Role::View));
    }
    all.swap_remove(0)
}

/// The view in a reading, into OpenGL's eye space.
fn opengl_view(reading: &Reading, pasted: &Pasted, from: Option<System>) -> Option<Mat4> {
    let view = reading.convention?.to_opengl() * reading.view?.0;
    match from {
        _ if reading.is_product() => Some(view),
        Some(System::PyTorch3d) => {
            let given = engines::pytorch3d_matrix(pasted);
            Some(engines::half_turn() * if reading.kind == Kind::View { given } else { given.invert()? })
        }
        // It is a transform's, which looks along +z.
        Some(System::Unity) if view.determinant() > 0.0 => Some(engines::mirror() * view),
        _ => Some(view),
    }
}

/// The lens in a reading, as a pinhole if that is what it is or what is wanted.
fn lens(reading: &Reading, request: Request, remarks: &mut Vec<String>) -> Result<Option<Lens>, String> {
    let mut planes = |found: [Option<f64>; 2]| {
        let given = [request.near.or(found[0]), request.far.or(found[1])];
        let [near, far] = [0, 1].map(|plane| given[plane].unwrap_or(PLANES[plane]));
        if given.contains(&None) && !matches!(request.to, System::Api(Api::OpenCv) | System::PyTorch3d) {
            remarks.push(format!("Near is {near} and far is {far}. --near and --far set them."));
        }
        [near, far]
    };
    if let Some(pinhole) = reading.pinhole {
        let [near, far] = planes([None; 2]);
        let size @ [width, height] = request.size.unwrap_or(pinhole.size);
        if request.size.is_none() && !pinhole.is_normalised() {
            remarks.push(format!("The image is taken to be {width}x{height}. --image-size sets that."));
        }
        if pinhole.is_distorted() {
            remarks.push("No matrix can hold the distortion, which is left out.".to_owned());
        }
        return Ok(Some(Lens::of_pinhole(pinhole.for_image(size)).with_depth(near, far)));
    }
    let Some(projection) = reading.projection else { return Ok(None) };
    let volume = projection.volume;
    let [left, right, bottom, top] = projection.volume.window;
    if projection.stretched
        || volume.shear != [0.0; 2]
        || (volume.parallel && request.to.api() == Api::OpenCv)
    {
        return Err("this projection has no lens that the other convention could hold".into());
    }
    let known = matches!(projection.depth, Depth::Planes(..));
    let [near, far] = planes([volume.near, volume.far].map(|plane| known.then_some(plane)));
    let y_down = reading.convention.is_some_and(|given| given.y_down) || (bottom > top && !volume.parallel);
    let window = if y_down && bottom > top { [left, right, top, bottom] } else { volume.window };
    let slopes = window.map(|side| side / volume.view_plane);
    let size = request.size.ok_or("K is in pixels, so give --image-size");
    Ok(Some(match request.to.api() {
        Api::OpenCv => Lens::of_pinhole(Pinhole::from_window(slopes, size?)),
        _ if volume.parallel => Lens::orthographic(window).with_depth(near, far),
        _ => Lens::frustum(slopes.map(|slope| slope * near)).with_depth(near, far),
    }))
}

/// A value as a statement. NumPy lists a matrix's rows, and the others list its columns.
fn source(name: &str, entry: &Entry, language: Language) -> String {
    let number = |value: f64| {
        let text = significant(if value.abs() < 1e-14 { 0.0 } else { value }, 9);
        let point = if text.contains(['.', 'e']) { "" } else { ".0" };
        match language {
            Language::Numpy if value.is_infinite() => "np.inf".to_owned(),
            Language::Glm if value.is_infinite() => "INFINITY".to_owned(),
            _ if value.is_infinite() => "Infinity".to_owned(),
            _ => format!("{text}{point}{}", if language == Language::Glm { "f" } else { "" }),
        }
    };
    let list = |values: &[f64]| Vec::from_iter(values.iter().copied().map(number)).join(", ");
    let columns = |rows: &[Vec<f64>]| {
        Vec::from_iter(
            (0..rows.len()).map(|column| list(&Vec::from_iter(rows.iter().map(|row| row[column])))),
        )
    };
    match (entry, language) {
        (Entry::Number(value), Language::Numpy) => format!("{name} = {}\n", number(*value)),
        (Entry::Number(value), Language::Glm) => format!("const float {name} = {};\n", number(*value)),
        (Entry::Number(value), _) => format!("const {name} = {};\n", number(*value)),
        (Entry::Vector(values), Language::Numpy) => format!("{name} = np.array([{}])\n", list(values)),
        (Entry::Vector(values), Language::Glm) => {
            format!("const glm::vec{} {name}({});\n", values.len(), list(values))
        }
        (Entry::Vector(values), _) => format!("const {name} = [{}];\n", list(values)),
        (Entry::Matrix(rows), Language::Numpy) => {
            let lines = Vec::from_iter(rows.iter().map(|row| list(row)));
            format!("{name} = np.array([\n    [{}],\n])\n", lines.join("],\n    ["))
        }
        (Entry::Matrix(rows), Language::Glm) => {
            format!(
                "const glm::mat{} {name}(  // columns\n    {});\n",
                rows.len(),
                columns(rows).join(",\n    ")
            )
        }
        (Entry::Matrix(rows), _) => {
            format!("const {name} = [  // columns\n  {},\n];\n", columns(rows).join(",\n  "))
        }
    }
}
