//! Telling formats apart by their content, and finding the models in a folder.
//!
//! A file's extension is consulted only when its content says nothing.

use std::fs;
use std::path::{Path, PathBuf};

use super::bytes::Bytes;
use super::formats::{self, BINARY_STL, COLMAP, FORMATS, Format, HEAD, Line, OFF, TABLE, stl};
use super::{Contents, Fault, Progress, Words, contents, file, reconstruction, text};

const ASSIMP: &str = "convert it with `assimp export FILE out.glb`";
const CAD: &str = "export it as STL or 3MF from a CAD program such as FreeCAD";
const BLENDER: &str = "export it as glTF from Blender";
const CLOUD: &str = "convert it to PLY with CloudCompare";

/// Formats that are not read: a mark near the start, extensions, the name, and what to do.
const FOREIGN: [(&[u8], &str, &str, &str); 13] = [
    (b"ISO-10303-21", "step stp ifc", "STEP", CAD),
    (b"S      1\n", "iges igs", "IGES", CAD),
    (b"3D Geometry File Format", "3dm", "Rhino 3DM", CAD),
    (b"\xD0\xCF\x11\xE0", "sldprt ipt f3d fcstd scad dwg", "native CAD", CAD),
    (b"Kaydara FBX", "fbx", "FBX", ASSIMP),
    (b"; FBX", "", "FBX", ASSIMP),
    (b"#VRML", "wrl x3d", "VRML or X3D", ASSIMP),
    (b"\x02\x00\x0A\x00\x00\x00\x03\x00", "3ds", "3DS", ASSIMP),
    (b"SECTION", "dxf", "DXF", ASSIMP),
    (b"BLENDER", "blend", "Blender", BLENDER),
    (b"PXR-USDC", "usd usdc usdz", "USD", BLENDER),
    (b"#usda", "usda", "USD", BLENDER),
    (b"ASTM-E57", "e57", "E57", CLOUD),
];

/// A file whose format is known, and its path if it has one.
pub(super) struct Opened<'a> {
    pub format: &'static Format,
    pub contents: Contents<'a>,
    pub path: Option<PathBuf>,
}

/// Opens a file, or the reconstruction in a folder.
pub(super) fn open<'a>(path: &Path, progress: &'a Progress) -> Result<Opened<'a>, Fault> {
    let path = reconstruction::find(path).unwrap_or(path.to_owned());
    if reconstruction::is_colmap(&path) {
        return Ok(Opened { format: &COLMAP, contents: Contents::Held(Vec::new().into()), path: Some(path) });
    }
    let contents = Contents::open(&path, progress)?;
    if let Contents::OnDisk { length, .. } = contents
        && let Some(format) = by_head(&contents.stretch(0..HEAD)?, length)
    {
        return Ok(Opened { format, contents, path: Some(path) });
    }
    identify(contents.whole()?, Some(path), progress)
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
    if let Some(format) = by_magic(&bytes, bytes.len()) {
        return Ok(Opened { format, contents: Contents::Held(bytes), path });
    }
    let (format, bytes) = match text::decode(bytes) {
        Ok(text) if text.trim_ascii().is_empty() => return Err(Fault::at_byte(0, "the file is empty")),
        Ok(text) => (by_words(&text), text),
        Err(bytes) => {
            let likely =
                extension == "stl" || (foreign(&bytes, &extension).is_none() && stl::looks_valid(&bytes));
            (likely.then_some(&BINARY_STL), bytes)
        }
    };
    let by_extension = FORMATS.into_iter().find(|format| format.fallback.contains(&extension.as_str()));
    // Rows of numbers turn up inside many formats, so they count for less than a foreign mark, or than
    // the extension of an OFF file that has no keyword.
    let is_weak = format.is_none_or(|format| format.name == TABLE.name);
    if is_weak && let Some(fault) = foreign(&bytes, &extension) {
        return Err(fault);
    }
    let format = if is_weak && extension == "off" { Some(&OFF) } else { format.or(by_extension) };
    let unknown =
        || Fault::at_byte(0, format!("not a format that clipspace reads ({})", formats::names().join(", ")));
    Ok(Opened { format: format.ok_or_else(unknown)?, contents: Contents::Held(bytes), path })
}

/// The format of a file of this `length`, if its head shows it to be one that is read a stretch at a time.
fn by_head(head: &[u8], length: usize) -> Option<&'static Format> {
    let format = by_magic(head, length).or_else(|| {
        let lines = text::tidy(head[..memchr::memrchr(b'\n', head)?].into())?;
        if lines.iter().all(|&byte| byte >= 7) { by_words(&lines) } else { None }
    });
    format.filter(|format| format.streams)
}

fn by_magic(head: &[u8], length: usize) -> Option<&'static Format> {
    FORMATS.into_iter().find(|format| (format.magic)(head, length))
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

fn foreign(bytes: &[u8], extension: &str) -> Option<Fault> {
    let head = &bytes[..bytes.len().min(400)];
    let marked = FOREIGN.iter().find(|(mark, ..)| memchr::memmem::find(head, mark).is_some());
    let named = FOREIGN.iter().find(|row| row.1.split_whitespace().any(|listed| listed == extension));
    let (.., name, advice) = marked.or(named)?;
    Some(Fault::new(format!("{name} files are not read; {advice}")))
}

/// Whether a file's name says that it is a scene or a model.
pub(crate) fn is_listed(path: &Path) -> bool {
    let extension = file::extension(path);
    formats::FORMATS.iter().any(|format| format.listed.contains(&extension.as_str()))
}

/// The scenes and models in a folder, by name.
pub(super) fn list(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let entries =
        fs::read_dir(folder)?.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut files: Vec<PathBuf> =
        entries.map(|entry| entry.path()).filter(|path| is_listed(path) && path.is_file()).collect();
    file::sort(&mut files);
    if files.is_empty() {
        let extensions = Vec::from_iter(formats::listed_extensions());
        return Err(Fault::new(format!("this folder has no files that end in {}", extensions.join(", "))));
    }
    Ok(files)
}
