//! The `transforms.json` of NeRF, Instant NGP and nerfstudio: a pose in OpenGL's axes for each image,
//! and intrinsics that a frame may have for itself.

use std::cell::LazyCell;
use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use cgmath::SquareMatrix;
use serde_json::Value;

use super::ply;
use crate::load::text::{counted, printable};
use crate::load::{Contents, Fault, Parsed, Price, Progress, file, reconstruction};
use crate::material::{EncodedImage, Texture};
use crate::matrices::colmap::unsupported;
use crate::scene::SceneCamera;
use crate::viewing::pinhole::Pinhole;
use crate::viewing::{Api, Lens, Mat4, from_rows};

/// The side of the images in NeRF's own scenes, whose files do not give it.
const SIDE: f64 = 800.0;
const FOLLOWED: [&str; 6] = ["OPENCV", "PINHOLE", "SIMPLE_PINHOLE", "SIMPLE_RADIAL", "RADIAL", "FULL_OPENCV"];

pub(super) fn is_transforms(text: &[u8]) -> bool {
    let has = |key: &[u8]| memchr::memmem::find(text, key).is_some();
    has(b"\"transform_matrix\"") && has(b"\"frames\"") && !has(b"\"asset\"")
}

/// A frame, and the file that it falls back on.
#[derive(Clone, Copy)]
struct Frame<'a> {
    entry: &'a Value,
    file: &'a Value,
}

impl<'a> Frame<'a> {
    fn get(self, key: &str) -> &'a Value {
        if self.entry[key].is_null() { &self.file[key] } else { &self.entry[key] }
    }

    fn number(self, key: &str) -> Option<f64> {
        self.get(key).as_f64()
    }

    fn pair(self, first: &str, second: &str) -> Option<[f64; 2]> {
        Some([self.number(first)?, self.number(second)?])
    }

    fn size(self) -> Option<[f64; 2]> {
        self.pair("w", "h")
    }

    fn image(self) -> Option<String> {
        self.entry["file_path"].as_str().map(|name| name.replace('\\', "/"))
    }

    /// The name of its lens's model, if that is one whose distortion is not followed.
    fn unfollowed_model(self) -> Option<&'a str> {
        match self.get("camera_model").as_str() {
            _ if self.get("is_fisheye") == true => Some("OPENCV_FISHEYE"),
            Some(model) if !FOLLOWED.contains(&model) => Some(model),
            // Here k4 is a fourth term of the polynomial, which OpenCV's model does not have.
            _ => self.number("k4").is_some_and(|k4| k4 != 0.0).then_some("OPENCV with k4"),
        }
    }

    fn pose(self) -> Option<Mat4> {
        let row = |row: usize| {
            let [a, b, c, d] =
                [0, 1, 2, 3].map(|column| self.entry["transform_matrix"][row][column].as_f64());
            Some([a?, b?, c?, d?])
        };
        Some(from_rows([row(0)?, row(1)?, row(2)?, [0.0, 0.0, 0.0, 1.0]]))
    }

    fn pinhole(self, size: [f64; 2]) -> Option<Pinhole> {
        let focal = |axis: usize, length: &str, angle: &str| {
            self.number(length).or_else(|| Some(size[axis] / 2.0 / (self.number(angle)? / 2.0).tan()))
        };
        let fx = focal(0, "fl_x", "camera_angle_x");
        let fy = focal(1, "fl_y", "camera_angle_y");
        let [cx, cy] = [(0, "cx"), (1, "cy")].map(|(axis, key)| self.number(key).unwrap_or(size[axis] / 2.0));
        let [k1, k2, p1, p2, k3] = ["k1", "k2", "p1", "p2", "k3"].map(|key| self.number(key).unwrap_or(0.0));
        let distortion = self.unfollowed_model().is_none().then_some([k1, k2, p1, p2, k3, 0.0, 0.0, 0.0]);
        Some(Pinhole { size, distortion, ..Pinhole::new([fx.or(fy)?, fy.or(fx)?, cx, cy]) })
            .filter(Pinhole::is_valid)
    }

    /// Where the image's `size` is not known, the principal point is taken to be its middle.
    fn camera(self, index: usize, size: Option<[f64; 2]>) -> Result<SceneCamera, &'static str> {
        let centred = self.pair("cx", "cy").map(|centre| centre.map(|place| 2.0 * place));
        let pinhole = self.pinhole(size.or(centred).unwrap_or([SIDE; 2]));
        let name = self.image().map(|name| printable(name.trim_start_matches("./")));
        let camera = SceneCamera {
            name: name.unwrap_or(format!("frame {index}")),
            alias: None,
            lens: Lens::of_pinhole(pinhole.ok_or("it has no valid `fl_x` or `camera_angle_x`")?),
            pose: self.pose().ok_or("`transform_matrix` is not three or four rows of four numbers")?,
            image: None,
            api: Api::OpenGl,
            is_photograph: true,
        };
        camera.moved(Mat4::identity()).ok_or("`transform_matrix` is singular, or out of range")
    }
}

pub(super) fn parse(text: &[u8], path: Option<&Path>, progress: &Progress) -> Result<Parsed, Fault> {
    let values = memchr::memchr_iter(b',', text).count() as u64;
    progress.budget.spend(values, Price::Copy, "JSON values")?;
    let file: Value =
        serde_json::from_slice(text).map_err(|error| format!("this is not valid JSON: {error}"))?;
    let frames = file["frames"].as_array().ok_or_else(|| Fault::new("`frames` is not a list"))?;
    let frames: Vec<Frame<'_>> = frames.iter().map(|fields| Frame { entry: fields, file: &file }).collect();
    let mut parsed =
        file["ply_file_path"].as_str().map_or(Parsed::default(), |name| points(name, path, progress));

    let measured = LazyCell::new(|| image_size(&frames.first()?.image()?, path));
    for (index, frame) in frames.iter().enumerate() {
        let camera = frame.camera(index, frame.size().or_else(|| *measured));
        parsed.cameras.push(camera.map_err(|cause| Fault::new(format!("frame {index}: {cause}")))?);
    }
    shorten_names(&mut parsed.cameras);

    let mirrored = frames.iter().position(|frame| frame.pose().is_some_and(|pose| pose.determinant() < 0.0));
    let mirrored =
        mirrored.map(|index| format!("frame {index}: its axes are mirrored, so x was turned round"));
    parsed.warnings.extend(mirrored);
    let models: BTreeSet<&str> = frames.iter().filter_map(|frame| frame.unfollowed_model()).collect();
    parsed.warnings.extend(models.into_iter().map(unsupported));
    let guessed = frames.iter().filter(|frame| frame.size().is_none() && measured.is_none()).count();
    if guessed > 0
        && let Some(Pinhole { size: [width, height], .. }) = parsed.cameras[0].lens.pinhole()
    {
        let count = counted(guessed, "frame gives", "frames give");
        parsed.warnings.push(format!(
            "{count} no `w` and `h` and the first image cannot be read, so pixels are of {width}x{height}"
        ));
    }
    Ok(Parsed { up_axis: reconstruction::up_axis(&parsed.cameras), ..parsed })
}

/// A camera goes by its image's file name, unless others have that too.
fn shorten_names(cameras: &mut [SceneCamera]) {
    let short = |camera: &SceneCamera| camera.name.rsplit('/').next().unwrap_or_default().to_owned();
    let mut counts: HashMap<String, usize> = HashMap::new();
    cameras.iter().for_each(|camera| *counts.entry(short(camera)).or_default() += 1);
    for camera in cameras.iter_mut().filter(|camera| counts[&short(camera)] == 1) {
        let name = short(camera);
        camera.alias = Some(std::mem::replace(&mut camera.name, name));
    }
}

/// NeRF's own files leave off the extension.
fn image_size(name: &str, referrer: Option<&Path>) -> Option<[f64; 2]> {
    let locate = |extension: &str| file::locate(&format!("{name}{extension}"), referrer).ok();
    let path = ["", ".png", ".jpg"].into_iter().find_map(locate)?;
    Some(Texture::new(name, EncodedImage::File(path)).ok()?.size.map(f64::from))
}

/// The cloud that nerfstudio keeps beside its cameras. They are worth showing without it.
fn points(name: &str, referrer: Option<&Path>, progress: &Progress) -> Parsed {
    let read =
        file::locate(name, referrer).and_then(|path| ply::parse(Contents::open(&path, progress)?, progress));
    let mut parsed = Parsed::default();
    match read.and_then(|cloud| cloud.shortfall.clone().map_or(Ok(cloud), Err)) {
        Ok(cloud) => parsed = cloud,
        Err(fault) => parsed.warnings.push(format!("drawn without its points ({name}: {fault})")),
    }
    parsed.textures.files.extend(file::guesses(name, referrer));
    parsed
}
