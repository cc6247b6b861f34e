//! Paths as they are typed in the viewer, and the folders that complete them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::load::sort_paths;

/// The entries of a folder.
#[derive(Clone, Debug)]
pub(super) struct Listing {
    /// As it was typed.
    pub folder: PathBuf,
    /// A folder's name ends in a slash.
    pub names: Arc<[String]>,
}

impl Listing {
    /// A folder that cannot be read has no entries.
    pub fn read(folder: PathBuf) -> Self {
        let entries = std::fs::read_dir(Path::new(".").join(expand(&folder))).into_iter().flatten().flatten();
        let name = |entry: std::fs::DirEntry| {
            let kind = entry.file_type().ok()?;
            let is_folder = kind.is_dir() || (kind.is_symlink() && entry.path().is_dir());
            Some(PathBuf::from(entry.file_name().into_string().ok()? + if is_folder { "/" } else { "" }))
        };
        let mut names: Vec<PathBuf> = entries.filter_map(name).collect();
        sort_paths(&mut names);
        Self { folder, names: names.iter().map(|name| name.to_string_lossy().into_owned()).collect() }
    }
}

/// A typed path's folder, with its last slash, and the name that has been begun in it.
pub(super) fn split(text: &str) -> (&str, &str) {
    text.split_at(text.rfind(std::path::is_separator).map_or(0, |slash| slash + 1))
}

/// Puts the home folder in place of `~`, as a shell would have.
pub(super) fn expand(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}
