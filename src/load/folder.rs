//! Finding the models in a folder, and in those below it.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::error::Fault;
use super::{file, formats, reconstruction};

/// These folders hold programs and not data, and so does one that has a `pyvenv.cfg`.
const SKIPPED: [&str; 4] = ["node_modules", "__pycache__", "site-packages", "wandb"];
/// This much of the start of a file is read, where its name does not say that it is a model.
const HEAD: u64 = 1 << 14;

/// A folder or a file that has been read, and the models that it lists.
pub(crate) type Batch<T> = (PathBuf, Vec<T>);

/// Gives each folder's models by name, and then those of the folders in it. Links are followed, but to no
/// folder twice.
pub(super) struct Walk {
    waiting: Vec<PathBuf>,
    seen: HashSet<PathBuf>,
}

impl Walk {
    pub fn new(top: &Path) -> Self {
        Self { waiting: vec![top.to_owned()], seen: HashSet::new() }
    }

    /// The reconstructions that a folder stands for, unless one above it has stood for them.
    fn reconstructions(&mut self, folder: &Path) -> Vec<PathBuf> {
        let Some(found) = reconstruction::find(folder) else { return Vec::new() };
        let real = |path: &Path| path.canonicalize().unwrap_or(path.to_owned());
        if !self.seen.insert(real(&found.file)) {
            return Vec::new();
        }
        let others = found.others.iter().filter_map(|other| reconstruction::find(other));
        self.seen.extend(others.map(|other| real(&other.file)));
        [vec![folder.to_owned()], found.others].concat()
    }
}

impl Iterator for Walk {
    type Item = Batch<PathBuf>;

    fn next(&mut self) -> Option<Self::Item> {
        let (folder, is_top) = (self.waiting.pop()?, self.seen.is_empty());
        if !self.seen.insert(folder.canonicalize().unwrap_or(folder.clone())) {
            return Some((folder, Vec::new()));
        }
        let (mut files, mut folders, mut is_project) = (Vec::new(), Vec::new(), false);
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten() {
            let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
            let kind = entry.file_type().and_then(|it| {
                if it.is_symlink() { path.metadata().map(|it| it.file_type()) } else { Ok(it) }
            });
            is_project |= reconstruction::may_be_part(&name);
            match kind {
                _ if name == "pyvenv.cfg" && !is_top => return Some((folder, Vec::new())),
                _ if name.starts_with('.') || SKIPPED.contains(&name.as_str()) => {}
                Ok(kind) if kind.is_dir() => folders.push(path),
                Ok(kind) if kind.is_file() && is_listed(&path) => files.push(path),
                _ => {}
            }
        }
        file::sort(&mut files);
        file::sort(&mut folders);
        self.waiting.extend(folders.into_iter().rev());
        let reconstructions = if is_project { self.reconstructions(&folder) } else { Vec::new() };
        Some((folder, [reconstructions, models_among(files, is_top)].concat()))
    }
}

/// Whether a file's name says that it may be a scene or a model.
pub(crate) fn is_listed(path: &Path) -> bool {
    formats::is_listed(&file::extension(path))
}

/// Leaves out a folder's settings, the buffers of a glTF, the weights of a network and the pieces of a
/// parallel file.
fn models_among(mut files: Vec<PathBuf>, is_top: bool) -> Vec<PathBuf> {
    let head = |path: &Path| {
        let mut head = Vec::new();
        File::open(path).and_then(|file| file.take(HEAD).read_to_end(&mut head)).map_or(Vec::new(), |_| head)
    };
    let extensions: HashSet<String> = files.iter().map(|path| file::extension(path)).collect();
    let mut raw = files.iter().filter(|path| file::extension(path) == "bin").take(3);
    let has_scans =
        !extensions.contains("gltf") && raw.any(|path| formats::raw::has_coordinates(&head(path)));
    files.retain(|path| match file::extension(path).as_str() {
        "bin" => has_scans && !reconstruction::is_colmap(path),
        "toml" => is_top || memchr::memmem::find(&head(path), b"[[object]]").is_some(),
        piece => !piece.starts_with("vt") || !extensions.contains(&format!("p{piece}")),
    });
    files
}

/// All the scenes and models in a folder and below it.
pub(super) fn list(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    fs::read_dir(folder)?;
    let files = Vec::from_iter(Walk::new(folder).flat_map(|(_, files)| files));
    if files.is_empty() {
        let extensions = Vec::from_iter(formats::listed_extensions());
        return Err(Fault::new(format!("this folder has no files that end in {}", extensions.join(", "))));
    }
    Ok(files)
}
