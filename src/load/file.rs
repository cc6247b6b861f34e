//! Names of files: showing them, sorting them, and where one that another file gives may lead.

use std::path::{Path, PathBuf};

use super::text::printable;

/// Of a path that leads nowhere, up to this many of its last parts are tried beside the model.
const MOST_FOLDERS: usize = 4;

/// A file's name without its folders, safe to print.
pub(super) fn name(path: &Path) -> String {
    printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}

/// Sorts by name, in any letter case, with numbers in order of their value: `s_2` comes before `s_10`.
pub(crate) fn sort(paths: &mut Vec<PathBuf>) {
    let with_key = |path: PathBuf| (path.to_string_lossy().to_lowercase(), path);
    let mut keyed: Vec<(String, PathBuf)> = paths.drain(..).map(with_key).collect();
    keyed.sort_by(|a, b| alphanumeric_sort::compare_str(&a.0, &b.0).then_with(|| a.1.cmp(&b.1)));
    paths.extend(keyed.into_iter().map(|(_, path)| path));
}

/// A file's extension in lower case, not counting `.gz`.
pub(super) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_owned())
}

/// Where a file that another refers to may be. Exporters write Windows paths, and paths on the
/// author's own machine, so less and less of the name's start is tried.
pub(super) fn guesses(name: &str, referrer: Option<&Path>) -> Vec<PathBuf> {
    let folder = referrer.and_then(Path::parent).unwrap_or(Path::new(""));
    let portable = name.replace('\\', "/");
    let slashes = portable.rmatch_indices('/').take(MOST_FOLDERS);
    let tails: Vec<&str> = slashes.map(|(slash, _)| portable[slash..].trim_start_matches('/')).collect();
    let names = [name, &portable].into_iter().chain(tails.into_iter().rev());
    let mut guesses: Vec<PathBuf> = names.map(|guess| folder.join(guess)).collect();
    guesses.dedup();
    guesses
}
