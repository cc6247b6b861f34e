//! Telling formats apart by their content.
//!
//! The evidence is weighed in this order: a signature, whether or not we read its format; the first lines of
//! text, which make a guess; and the extension.

use std::path::{Path, PathBuf};

use super::bytes::Bytes;
use super::formats::{self, BINARY_STL, COLMAP, FORMATS, Format, HEAD, Line, OFF, RAW, SPLAT, TABLE, stl};
use super::{Contents, Fault, Progress, Words, contents, file, foreign, reconstruction, text};

/// A file whose format is known, and its path if it has one.
pub(super) struct Opened<'a> {
    pub format: &'static Format,
    pub contents: Contents<'a>,
    pub path: Option<PathBuf>,
    /// What to say if it cannot be read after all, where its extension is that of a format that is not read.
    pub otherwise: Option<Fault>,
    /// Which of several models in a folder it is.
    pub warning: Option<String>,
}

impl<'a> Opened<'a> {
    fn new(format: &'static Format, contents: Contents<'a>, path: Option<PathBuf>) -> Self {
        let foreign = path.as_deref().and_then(|path| foreign::by_extension(&file::extension(path)));
        let otherwise = foreign.and_then(|foreign| formats::converted(foreign).err());
        Self { format, contents, path, otherwise, warning: None }
    }
}

/// Opens a file, or the reconstruction in a folder.
pub(super) fn open<'a>(path: &Path, progress: &'a Progress) -> Result<Opened<'a>, Fault> {
    if !path.is_dir() {
        return open_file(path, progress);
    }
    reconstruction::candidates(path).for_each(|candidate| progress.dependencies.add(&candidate));
    let Some(found) = reconstruction::find(path) else { return open_file(path, progress) };
    Ok(Opened { warning: found.warning(path), ..open_file(&found.file, progress)? })
}

fn open_file<'a>(path: &Path, progress: &'a Progress) -> Result<Opened<'a>, Fault> {
    if reconstruction::is_colmap(path) {
        return Ok(Opened::new(&COLMAP, Contents::Held(Vec::new().into()), Some(path.to_owned())));
    }
    let contents = Contents::open(path, progress)?;
    // A large file may be refused, or found to be of a format that streams, by its head alone.
    if !is_program(&file::extension(path))
        && let Contents::OnDisk { length, .. } = &contents
    {
        let head = contents.stretch(0..HEAD)?.into_owned();
        let format = by_head(&head, *length)?;
        format.map_or(Ok(()), |format| (format.check_header)(&head))?;
        if let Some(format) = format.filter(|format| format.streams) {
            return Ok(Opened::new(format, contents, Some(path.to_owned())));
        }
    }
    identify(contents.whole()?, Some(path.to_owned()), progress)
}

/// Finds the format, inside gzip if need be. If it is text, the bytes come back as UTF-8.
pub(super) fn identify(
    bytes: Bytes,
    path: Option<PathBuf>,
    progress: &Progress,
) -> Result<Opened<'_>, Fault> {
    let extension = path.as_deref().map(file::extension).unwrap_or_default();
    let packed = bytes.starts_with(contents::MAGIC) && !stl::has_exact_size(&bytes, bytes.len());
    let bytes = if packed { contents::unpack(&bytes, progress)?.into() } else { bytes };
    if let Some(format) = by_signature(&bytes, bytes.len())? {
        return Ok(Opened::new(format, Contents::Held(bytes), path));
    }
    let foreign = foreign::by_extension(&extension);
    if is_program(&extension)
        && let Some(foreign) = foreign
    {
        return Ok(Opened::new(formats::converted(foreign)?, Contents::Held(bytes), path));
    }
    if extension == "splat" && !bytes.is_empty() {
        return Ok(Opened::new(&SPLAT, Contents::Held(bytes), path));
    }
    let has_columns = progress.reading().columns.is_some();
    if (extension == "bin" || has_columns) && formats::raw::is_binary(&bytes) {
        return Ok(Opened::new(&RAW, Contents::Held(bytes), path));
    }
    let (format, bytes) = match text::decode(bytes) {
        Ok(text) if text.trim_ascii().is_empty() => return Err(Fault::at_byte(0, "the file is empty")),
        // In UTF-16, a signature shows only now.
        Ok(text) => (by_foreign_signature(&text)?.or_else(|| by_words(&text)), text),
        Err(bytes) => {
            let likely = extension == "stl" || (foreign.is_none() && stl::looks_valid(&bytes));
            (likely.then_some(&BINARY_STL), bytes)
        }
    };
    let by_extension = FORMATS.into_iter().find(|format| format.fallback.contains(&extension.as_str()));
    // Rows of numbers turn up inside many formats, so they count for less than a foreign extension, or than
    // that of an OFF file that has no keyword.
    let is_weak = format.is_none_or(|format| format.name == TABLE.name);
    if is_weak && let Some(foreign) = foreign {
        return Ok(Opened::new(formats::converted(foreign)?, Contents::Held(bytes), path));
    }
    let format = if is_weak && extension == "off" { Some(&OFF) } else { format.or(by_extension) };
    let unknown =
        || Fault::at_byte(0, format!("not a format that clipspace reads ({})", formats::names().join(", ")));
    Ok(Opened::new(format.ok_or_else(unknown)?, Contents::Held(bytes), path))
}

/// The format of a file of this `length`, if its head shows it.
fn by_head(head: &[u8], length: usize) -> Result<Option<&'static Format>, Fault> {
    Ok(by_signature(head, length)?.or_else(|| {
        let lines = text::tidy(head[..memchr::memrchr(b'\n', head)?].into())?;
        if lines.iter().all(|&byte| byte >= 7) { by_words(&lines) } else { None }
    }))
}

/// Fails if the signature is that of a format that is neither read nor converted.
fn by_signature(head: &[u8], length: usize) -> Result<Option<&'static Format>, Fault> {
    match FORMATS.into_iter().find(|format| (format.magic)(head, length)) {
        Some(format) => Ok(Some(format)),
        None => by_foreign_signature(head),
    }
}

fn by_foreign_signature(head: &[u8]) -> Result<Option<&'static Format>, Fault> {
    foreign::refuse_pointer(head)?;
    foreign::by_signature(head).map(formats::converted).transpose()
}

/// OpenSCAD's files are programs, whose first lines could be those of almost any format.
fn is_program(extension: &str) -> bool {
    extension == "scad"
}

/// The first line that only one format could have decides.
fn by_words(text: &[u8]) -> Option<&'static Format> {
    let mut words = Words::new(text, 0);
    for index in 0..200 {
        if !words.seek_word() {
            break;
        }
        let start = words.at;
        let first = words.word()?.to_ascii_lowercase();
        let rest = words.rest();
        let line = Line { text, index, bytes: &text[start..words.at], first: &first, rest: &rest };
        if let Some(format) = FORMATS.into_iter().find(|format| (format.line)(&line)) {
            return Some(format);
        }
    }
    None
}
