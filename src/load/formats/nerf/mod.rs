//! The `transforms.json` of NeRF, Instant NGP and nerfstudio: a pose in OpenGL's axes for each image,
//! and intrinsics that a frame may have for itself.

mod json;
mod lens;

use std::cell::LazyCell;
use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use cgmath::SquareMatrix;
use serde_json::Value;

use self::lens::{Frame, number};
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
/// NeRF's own files leave off their images' extensions.
const EXTENSIONS: [&str; 3] = ["", ".png", ".jpg"];

pub(super) fn is_transforms(text: &[u8]) -> bool {
    let has = |key: &[u8]| memchr::memmem::find(text, key).is_some();
    matches!(text.trim_ascii_start(), [b'{', ..] | [b'/', b'/' | b'*', ..])
        && has(b"\"transform_matrix")
        && has(b"\"frames\"")
        && !has(b"\"asset\"")
}

fn image(frame: Frame<'_>) -> Option<String> {
    frame.entry["file_path"].as_str().map(|name| name.replace('\\', "/"))
}

/// With a rolling shutter there are two poses, and this is the first.
fn pose(frame: Frame<'_>) -> Option<Mat4> {
    let matrix = frame.entry.get("transform_matrix").or(frame.entry.get("transform_matrix_start"))?;
    let row = |row: usize| {
        let [a, b, c, d] =
            [0, 1, 2, 3].map(|column| number(&matrix[row][column]).filter(|it| it.is_finite()));
        Some([a?, b?, c?, d?])
    };
    Some(from_rows([row(0)?, row(1)?, row(2)?, [0.0, 0.0, 0.0, 1.0]]))
}

/// Where the image's `size` is not known, the principal point is taken to be its middle.
fn camera(frame: Frame<'_>, index: usize, size: Option<[f64; 2]>) -> Result<SceneCamera, &'static str> {
    let centred = frame.pair("cx", "cy").map(|centre| centre.map(|place| 2.0 * place));
    let pinhole = frame.pinhole(size.or(centred).unwrap_or([SIDE; 2]));
    let name = image(frame).map(|name| printable(name.trim_start_matches("./")));
    let camera = SceneCamera {
        name: name.unwrap_or(format!("frame {index}")),
        alias: None,
        lens: Lens::of_pinhole(
            pinhole.ok_or("it has no valid lens, from `fl_x`, `x_fov` or `camera_angle_x`")?,
        ),
        pose: pose(frame).ok_or("`transform_matrix` is not three or four rows of four finite numbers")?,
        image: None,
        api: Api::OpenGl,
        is_photograph: true,
    };
    camera.moved(Mat4::identity()).ok_or("`transform_matrix` is singular, or out of range")
}

pub(super) fn parse(text: &[u8], path: Option<&Path>, progress: &Progress) -> Result<Parsed, Fault> {
    let values = memchr::memchr_iter(b',', text).count() as u64;
    progress.budget.spend(values, Price::Copy, "JSON values")?;
    let file: Value = serde_json::from_slice(&json::standardize(text))
        .map_err(|error| format!("this is not valid JSON: {error}"))?;
    let frames = file["frames"].as_array().ok_or_else(|| Fault::new("`frames` is not a list"))?;
    let frames: Vec<Frame<'_>> = frames.iter().map(|fields| Frame { entry: fields, file: &file }).collect();
    let mut parsed =
        file["ply_file_path"].as_str().map_or(Parsed::default(), |name| points(name, path, progress));

    let measured = LazyCell::new(|| image_size(&image(*frames.first()?)?, path, progress));
    let (mut faults, mut remarks, mut guessed) = (Vec::new(), BTreeSet::new(), Vec::new());
    for (index, &frame) in frames.iter().enumerate() {
        let names = image(frame).into_iter().flat_map(|name| EXTENSIONS.map(|end| format!("{name}{end}")));
        names.for_each(|name| progress.dependencies.add_unread(file::guesses(&name, path).swap_remove(0)));
        let size = frame.pair("w", "h").or_else(|| *measured);
        match camera(frame, index, size) {
            Ok(camera) => {
                let pinhole = camera.lens.pinhole();
                remarks.extend(frame.unfollowed_model().map(unsupported));
                remarks.extend(pinhole.iter().flat_map(|pinhole| frame.disagreements(pinhole)));
                if size.is_none() {
                    guessed.extend(pinhole);
                }
                parsed.cameras.push(camera);
            }
            Err(cause) => faults.push(format!("frame {index}: {cause}")),
        }
    }
    match faults.first() {
        Some(first) if parsed.cameras.is_empty() => return Err(Fault::new(first)),
        Some(first) => {
            parsed.warnings.push(format!("skipped {} ({first})", counted(faults.len(), "frame", "frames")))
        }
        None => {}
    }
    shorten_names(&mut parsed.cameras);

    let mirrored = frames.iter().position(|&frame| pose(frame).is_some_and(|pose| pose.determinant() < 0.0));
    let mirrored =
        mirrored.map(|index| format!("frame {index}: its axes are mirrored, so x was turned round"));
    parsed.warnings.extend(mirrored.into_iter().chain(remarks));
    if let Some(Pinhole { size: [width, height], .. }) = guessed.first() {
        let count = counted(guessed.len(), "frame gives", "frames give");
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

fn image_size(name: &str, referrer: Option<&Path>, progress: &Progress) -> Option<[f64; 2]> {
    let locate = |extension: &str| progress.dependencies.locate(&format!("{name}{extension}"), referrer).ok();
    let path = EXTENSIONS.into_iter().find_map(locate)?;
    Some(Texture::new(name, EncodedImage::File(path)).ok()?.size.map(f64::from))
}

/// The cloud that nerfstudio keeps beside its cameras. They are worth showing without it.
fn points(name: &str, referrer: Option<&Path>, progress: &Progress) -> Parsed {
    let located = progress.dependencies.locate(name, referrer);
    let read = located.and_then(|path| ply::parse(Contents::open(&path, progress)?, Some(&path), progress));
    let mut parsed = Parsed::default();
    match read.and_then(|cloud| cloud.shortfall.clone().map_or(Ok(cloud), Err)) {
        Ok(cloud) => parsed = cloud,
        Err(fault) => parsed.warnings.push(format!("drawn without its points ({name}: {fault})")),
    }
    parsed
}
