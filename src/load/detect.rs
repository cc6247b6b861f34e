//! Telling formats apart by their content. The extension is consulted only when that fails.

use std::path::{Path, PathBuf};

use super::bytes::Bytes;
use super::contents::{self, Contents};
use super::error::Fault;
use super::formats::{nerf, off, pcd, stl, table};
use super::progress::Progress;
use super::words::Words;
use super::{file, reconstruction, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Scene,
    Model(ModelFormat),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ModelFormat {
    Obj,
    TextStl,
    BinaryStl,
    Ply,
    Off,
    Gltf,
    ThreeMf,
    Xyz,
    Png,
    Collada,
    Draco,
    Las,
    Pcd,
    Colmap,
    Nerf,
}

/// How much of the start of a file is searched for what it is.
const HEAD: usize = 1 << 16;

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

/// Opens a file or the reconstruction in a folder, and finds its format. Also gives the file's path.
pub(super) fn open<'a>(
    path: &Path,
    progress: &'a Progress,
) -> Result<(Format, Contents<'a>, PathBuf), Fault> {
    let path = reconstruction::find(path).unwrap_or(path.to_owned());
    if reconstruction::is_colmap(&path) {
        return Ok((Format::Model(ModelFormat::Colmap), Contents::Held(Vec::new().into()), path));
    }
    let contents = Contents::open(&path, progress)?;
    if let Contents::OnDisk { length, .. } = contents
        && let Some(format) = by_head(&contents.stretch(0..HEAD)?, length)
    {
        return Ok((Format::Model(format), contents, path));
    }
    let (format, bytes) = identify(contents.whole()?, Some(&path), progress)?;
    Ok((format, Contents::Held(bytes), path))
}

/// The format of a file of this `length`, if its head shows it to be one that is read a stretch at a time.
fn by_head(head: &[u8], length: usize) -> Option<ModelFormat> {
    if stl::has_exact_size(head, length) {
        return Some(ModelFormat::BinaryStl);
    }
    if let Some(format) = by_magic(head) {
        return (format == ModelFormat::Ply).then_some(format);
    }
    let lines = text::tidy(head[..memchr::memrchr(b'\n', head)?].into())
        .filter(|lines| lines.iter().all(|&byte| byte >= 7))?;
    (by_words(&lines) == Some(Format::Model(ModelFormat::Obj))).then_some(ModelFormat::Obj)
}

/// Finds the format, inside gzip if need be. If it is text, the bytes come back as UTF-8.
pub(super) fn identify(
    bytes: Bytes,
    path: Option<&Path>,
    progress: &Progress,
) -> Result<(Format, Bytes), Fault> {
    let extension = path.map(file::extension).unwrap_or_default();
    let packed = bytes.starts_with(contents::MAGIC) && !stl::has_exact_size(&bytes, bytes.len());
    let bytes = if packed { contents::unpack(&bytes, progress)?.into() } else { bytes };
    if let Some(format) = by_magic(&bytes) {
        return Ok((Format::Model(format), bytes));
    }
    let (format, bytes) = match text::decode(bytes) {
        Ok(text) if text.trim_ascii().is_empty() => return Err(Fault::at_byte(0, "the file is empty")),
        Ok(text) => (by_words(&text), text),
        Err(bytes) => {
            let likely =
                extension == "stl" || (foreign(&bytes, &extension).is_none() && stl::looks_sound(&bytes));
            (likely.then_some(Format::Model(ModelFormat::BinaryStl)), bytes)
        }
    };
    let by_extension = match extension.as_str() {
        "toml" => Some(Format::Scene),
        "obj" => Some(Format::Model(ModelFormat::Obj)),
        "off" => Some(Format::Model(ModelFormat::Off)),
        "xyz" | "pts" | "csv" | "tsv" => Some(Format::Model(ModelFormat::Xyz)),
        _ => None,
    };
    // Rows of numbers turn up inside many formats, so they count for less than a foreign mark.
    let weak = format.is_none_or(|format| format == Format::Model(ModelFormat::Xyz));
    if let Some(fault) = foreign(&bytes, &extension).filter(|_| weak) {
        return Err(fault);
    }
    let format = if weak && extension == "off" { by_extension } else { format.or(by_extension) };
    let unknown = "not a format that clipspace reads (OBJ, STL, PLY, OFF, glTF, 3MF, COLLADA, Draco, LAS, PCD, a table of points, a PNG height field or a TOML scene)";
    Ok((format.ok_or_else(|| Fault::at_byte(0, unknown))?, bytes))
}

fn by_magic(bytes: &[u8]) -> Option<ModelFormat> {
    let start = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).trim_ascii_start();
    match start {
        _ if stl::has_exact_size(bytes, bytes.len()) => Some(ModelFormat::BinaryStl),
        [b'g', b'l', b'T', b'F', ..] => Some(ModelFormat::Gltf),
        [b'L', b'A', b'S', b'F', ..] => Some(ModelFormat::Las),
        [b'D', b'R', b'A', b'C', b'O', ..] => Some(ModelFormat::Draco),
        _ if pcd::has_header(start) => Some(ModelFormat::Pcd),
        [b'P', b'K', 3, 4, ..] => Some(ModelFormat::ThreeMf),
        [0x89, b'P', b'N', b'G', ..] => Some(ModelFormat::Png),
        [b'p' | b'P', b'l' | b'L', b'y' | b'Y', 1..=b' ', ..] => Some(ModelFormat::Ply),
        _ => off::is_binary(bytes).then_some(ModelFormat::Off),
    }
}

/// The first line that only one format could have decides.
fn by_words(text: &[u8]) -> Option<Format> {
    let is_xml = text.trim_ascii_start().starts_with(b"<");
    if is_xml && memchr::memmem::find(&text[..text.len().min(HEAD)], b"<COLLADA").is_some() {
        return Some(Format::Model(ModelFormat::Collada));
    }
    if pcd::has_header(text) {
        return Some(Format::Model(ModelFormat::Pcd));
    }
    let mut words = Words::new(text, 0);
    for index in 0..200 {
        if !words.seek_word() {
            break;
        }
        let start = words.at;
        let first = words.word()?.to_ascii_lowercase();
        let rest = words.rest();
        let assigns = first.contains(&b'=') || rest.starts_with('=');
        let format = match first.as_slice() {
            [b'{', ..] if index == 0 && nerf::is_transforms(text) => ModelFormat::Nerf,
            [b'{', ..] if index == 0 => ModelFormat::Gltf,
            b"ply" => ModelFormat::Ply,
            [b'[', b'[', ..] => return Some(Format::Scene),
            _ if assigns && index == 0 && first != b"sep=;" && first != b"sep=," && !is_xml => {
                return Some(Format::Scene);
            }
            [b's', b'o', b'l', b'i', b'd', ..] | b"facet" => ModelFormat::TextStl,
            b"v" | b"vn" | b"vt" | b"f" | b"mtllib" | b"usemtl" | b"newmtl" => ModelFormat::Obj,
            word if off::keyword(word).is_some() => ModelFormat::Off,
            _ if index < 20 && table::is_row(&text[start..words.at]) => ModelFormat::Xyz,
            _ => continue,
        };
        return Some(Format::Model(format));
    }
    None
}

fn foreign(bytes: &[u8], extension: &str) -> Option<Fault> {
    let head = &bytes[..bytes.len().min(400)];
    let marked = FOREIGN.iter().find(|(mark, ..)| memchr::memmem::find(head, mark).is_some());
    let (.., name, advice) = marked.or(FOREIGN
        .iter()
        .find(|(_, extensions, ..)| extensions.split_whitespace().any(|own| own == extension)))?;
    Some(Fault::new(format!("{name} files are not read; {advice}")))
}
