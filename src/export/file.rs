//! Writing a file so that it is either whole or untouched, and never over an input.

use std::fs;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IfExists {
    Replace,
    /// Fails with `AlreadyExists`.
    Refuse,
}

/// Fails if `path` is one of the `inputs`, by any name or through any link.
pub(crate) fn refuse_input<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a PathBuf>) -> io::Result<()> {
    let Some(output) = identity(path) else { return Ok(()) };
    match inputs.into_iter().find(|input| identity(input).as_ref() == Some(&output)) {
        None => Ok(()),
        Some(input) if input == path => Err(io::Error::other("it is an input; choose another name")),
        Some(input) => {
            Err(io::Error::other(format!("it is the input {}; choose another name", input.display())))
        }
    }
}

/// What two names of one regular file have in common.
fn identity(path: &Path) -> Option<impl PartialEq + use<>> {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file);
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        metadata.map(|metadata| (metadata.dev(), metadata.ino()))
    }
    #[cfg(not(unix))]
    metadata.and(fs::canonicalize(path).ok())
}

/// Writes beside `path`, and moves the result into place only once all of it is on disk.
///
/// `fill` may take minutes, so it writes to a file without a name, which cannot outlast the process.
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
    let mut out = BufWriter::new(tempfile::tempfile_in(folder)?);
    fill(&mut out)?;
    let mut unnamed = out.into_inner()?;
    unnamed.rewind()?;

    // Opened like any new file, so that it gets the usual permissions and not a temporary's.
    let mut file =
        tempfile::Builder::new().prefix(".clipspace-").make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    io::copy(&mut unnamed, file.as_file_mut())?;
    file.as_file().sync_all()?;
    let moved =
        if if_exists == IfExists::Replace { file.persist(path) } else { file.persist_noclobber(path) };
    moved.map(drop).map_err(|failure| failure.error)
}
