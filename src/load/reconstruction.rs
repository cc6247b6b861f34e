//! Finding a reconstruction in a folder, and what its two formats share.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{self, DirEntry, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use cgmath::Zero;

use crate::scene::SceneCamera;
use crate::settings::Axis;
use crate::viewing::Vec3;

/// The three files of a COLMAP model, and their extensions. COLMAP itself reads binary first.
pub(super) const COLMAP: [&str; 3] = ["cameras", "images", "points3D"];
const EXTENSIONS: [&str; 2] = ["bin", "txt"];
/// How COLMAP begins each of them as text.
const HEADINGS: [&str; 3] = ["# Camera list", "# Image list", "# 3D point list"];

/// Where a project keeps its model, in the order in which they are tried. A name that ends in `.json`
/// is NeRF's, and any other is a folder of COLMAP's. One that ends in 0 stands for the lowest number there.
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

/// Where a run that trains splats keeps a folder for each checkpoint.
pub(super) const CHECKPOINTS: &str = "point_cloud";

/// The reconstruction in a folder.
pub(super) struct Found {
    /// The file that stands for it.
    pub file: PathBuf,
    /// COLMAP makes a numbered folder for each set of images that it could not join. These are the rest.
    pub others: Vec<PathBuf>,
}

impl Found {
    /// Says that there are others in the `folder`, if there are.
    pub fn warning(&self, folder: &Path) -> Option<String> {
        let name = |model: &Path| {
            let short = model.strip_prefix(folder).unwrap_or(model);
            let is_bare = short.components().count() == 1;
            if is_bare {
                Path::new(folder.file_name().unwrap_or_default()).join(short)
            } else {
                short.to_owned()
            }
        };
        let (shown, next) = (name(self.file.parent()?), name(self.others.first()?));
        let count = self.others.len() + 1;
        Some(format!("{} is one of {count} models; open {} to see another", shown.display(), next.display()))
    }
}

/// The files at a place that could stand for a reconstruction.
fn files_at(place: PathBuf) -> Vec<PathBuf> {
    if place.extension() == Some("json".as_ref()) {
        return vec![place];
    }
    let stems = [COLMAP[1], COLMAP[2]].into_iter();
    stems.flat_map(|stem| EXTENSIONS.map(|extension| place.join(stem).with_extension(extension))).collect()
}

/// The files whose arrival could change which reconstruction a folder has.
pub(super) fn candidates(folder: &Path) -> impl Iterator<Item = PathBuf> {
    PLACES.iter().flat_map(|place| files_at(folder.join(place)))
}

/// Whether a folder that has an entry of this name could hold a reconstruction. Asking this is quicker than
/// looking.
pub(super) fn may_be_part(name: &str) -> bool {
    let mut firsts = PLACES.iter().filter_map(|place| place.split('/').next());
    firsts.any(|first| first == name)
        || name == CHECKPOINTS
        || COLMAP.iter().any(|it| name.starts_with(it))
        || name.parse::<u8>().is_ok()
}

fn newest_checkpoint(folder: &Path) -> Option<PathBuf> {
    let checkpoint = |entry: DirEntry| {
        let number: u64 = entry.file_name().to_str()?.strip_prefix("iteration_")?.parse().ok()?;
        Some((number, entry.path().join("point_cloud.ply"))).filter(|(_, file)| file.is_file())
    };
    Some(fs::read_dir(folder.join(CHECKPOINTS)).ok()?.flatten().filter_map(checkpoint).max()?.1)
}

pub(super) fn find(folder: &Path) -> Option<Found> {
    if let Some(file) = newest_checkpoint(folder) {
        return Some(Found { file, others: Vec::new() });
    }
    let model_at = |place: PathBuf| {
        let is_json = |file: &Path| file.extension() == Some("json".as_ref());
        files_at(place).into_iter().find(|file| if is_json(file) { file.is_file() } else { is_colmap(file) })
    };
    PLACES.iter().find_map(|place| {
        let places = match place.strip_suffix('0') {
            Some(parent) => numbered_folders(&folder.join(parent)),
            None => vec![folder.join(place)],
        };
        let mut models = places.into_iter().filter_map(model_at);
        let file = models.next()?;
        Some(Found { file, others: models.filter_map(|file| Some(file.parent()?.to_owned())).collect() })
    })
}

/// The entries of a folder whose names are numbers, from the lowest.
fn numbered_folders(parent: &Path) -> Vec<PathBuf> {
    let numbered = |entry: DirEntry| Some((entry.file_name().to_str()?.parse().ok()?, entry.path()));
    let entries = fs::read_dir(parent).into_iter().flatten().flatten();
    entries.filter_map(numbered).collect::<BTreeMap<u16, PathBuf>>().into_values().collect()
}

/// Whether a file is one of a COLMAP model's. Only its name, its neighbours and a comment can say so.
pub(super) fn is_colmap(file: &Path) -> bool {
    let is_among =
        |part: Option<&OsStr>, names: &[&str]| names.iter().any(|name| part == Some(name.as_ref()));
    if !is_among(file.file_stem(), &COLMAP) || !is_among(file.extension(), &EXTENSIONS) || !file.is_file() {
        return false;
    }
    let has_heading = || {
        let mut head = [0; 16];
        let is_read = File::open(file).and_then(|mut file| file.read_exact(&mut head)).is_ok();
        is_read && HEADINGS.iter().any(|heading| head.starts_with(heading.as_bytes()))
    };
    let present = COLMAP.iter().filter(|name| beside(file, name).is_file()).count();
    present > 1 || file.ends_with("points3D.bin") || has_heading()
}

/// Another file of the same model. It has the same extension, unless it exists only with the other.
pub(super) fn beside(file: &Path, name: &str) -> PathBuf {
    let with = |extension: &OsStr| file.with_file_name(name).with_extension(extension);
    let same = with(file.extension().unwrap_or_default());
    let mut all = std::iter::once(same.clone()).chain(EXTENSIONS.map(|extension| with(extension.as_ref())));
    all.find(|path| path.is_file()).unwrap_or(same)
}

/// A reconstruction's world is turned anyhow, but people hold their cameras upright.
pub(super) fn up_axis(cameras: &[SceneCamera]) -> Option<Axis> {
    let up: Vec3 = cameras.iter().map(|camera| camera.pose.y.truncate()).sum();
    (!up.is_zero()).then(|| Axis::nearest(up.into()))
}
