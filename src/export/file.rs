//! Writing a file so that it is either whole or untouched.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IfExists {
    Replace,
    /// Fails with `AlreadyExists`.
    Refuse,
}

/// Writes beside `path`, and moves the result into place only once all of it is on disk.
pub(crate) fn write(
    path: &Path,
    if_exists: IfExists,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // A link is written through, and not replaced.
    let path = &fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(path).ok();
    if if_exists == IfExists::Replace && existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe has no contents to lose, and must not be replaced by a file.
        return fill(&mut fs::OpenOptions::new().write(true).open(path)?);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened like any new file, so that it gets the usual permissions and not a temporary's.
    let mut file =
        tempfile::Builder::new().prefix(".clipspace-").make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    let mut out = BufWriter::new(file.as_file_mut());
    fill(&mut out)?;
    out.into_inner()?.sync_all()?;
    let moved =
        if if_exists == IfExists::Replace { file.persist(path) } else { file.persist_noclobber(path) };
    moved.map(drop).map_err(|failure| failure.error)
}
