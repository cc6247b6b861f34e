//! Finding a reconstruction in a folder, and what its two formats share.

use std::path::{Path, PathBuf};

use cgmath::Zero;

use crate::scene::SceneCamera;
use crate::settings::Axis;
use crate::viewing::Vec3;

/// The three files of a COLMAP model, and their extensions. COLMAP itself reads binary first.
pub(super) const COLMAP: [&str; 3] = ["cameras", "images", "points3D"];
const EXTENSIONS: [&str; 2] = ["bin", "txt"];

/// Where a project keeps its model, in the order in which they are tried. A name that ends in `.json`
/// is NeRF's, and any other is a folder of COLMAP's.
const PLACES: [&str; 9] = [
    "",
    "transforms.json",
    "transforms_train.json",
    "sparse/0",
    "sparse",
    "0",
    "colmap/sparse/0",
    "colmap/sparse",
    "dense/sparse",
];

/// The file that stands for the reconstruction in a folder, if there is one.
pub(super) fn find(folder: &Path) -> Option<PathBuf> {
    let in_place = |place: PathBuf| {
        if place.extension() == Some("json".as_ref()) {
            return place.is_file().then_some(place);
        }
        EXTENSIONS.iter().map(|end| place.join(COLMAP[1]).with_extension(end)).find(|file| is_colmap(file))
    };
    folder.is_dir().then(|| PLACES.iter().find_map(|place| in_place(folder.join(place))))?
}

/// Whether a file is one of a COLMAP model's, with its cameras and images beside it. Nothing in them says so.
pub(super) fn is_colmap(file: &Path) -> bool {
    let is = |part: Option<&std::ffi::OsStr>, names: &[&str]| {
        part.is_some_and(|part| names.iter().any(|name| part == *name))
    };
    is(file.file_stem(), &COLMAP)
        && is(file.extension(), &EXTENSIONS)
        && COLMAP[..2].iter().all(|name| beside(file, name).is_file())
}

/// Another file of the same model.
pub(super) fn beside(file: &Path, name: &str) -> PathBuf {
    file.with_file_name(name).with_extension(file.extension().unwrap_or_default())
}

/// A reconstruction's world is turned anyhow, but people hold their cameras upright.
pub(super) fn up_axis(cameras: &[SceneCamera]) -> Option<Axis> {
    let up: Vec3 = cameras.iter().map(|camera| camera.pose.y.truncate()).sum();
    (!up.is_zero()).then(|| Axis::nearest(up.into()))
}
