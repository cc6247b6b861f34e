//! Telling formats apart by their content. The extension is consulted only when that fails.

use std::path::Path;

use super::bytes::Bytes;
use super::error::Fault;
use super::formats::{off, stl, xyz};
use super::text::{self, Words};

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
}

const ASSIMP: &str = "convert it with `assimp export FILE out.glb`";
const CAD: &str = "export it as STL or 3MF from a CAD program such as FreeCAD";
const BLENDER: &str = "export it as glTF from Blender";
const CLOUD: &str = "convert it to PLY with CloudCompare";

/// Formats that are not read: a mark near the start, extensions, the name, and what to do.
const FOREIGN: [(&[u8], &str, &str, &str); 17] = [
    (b"DRACO", "drc", "Draco", "decode it with `draco_decoder -i FILE -o out.ply`"),
    (b"ISO-10303-21", "step stp ifc", "STEP", CAD),
    (b"S      1\n", "iges igs", "IGES", CAD),
    (b"3D Geometry File Format", "3dm", "Rhino 3DM", CAD),
    (b"\xD0\xCF\x11\xE0", "sldprt ipt f3d fcstd scad dwg", "native CAD", CAD),
    (b"Kaydara FBX", "fbx", "FBX", ASSIMP),
    (b"; FBX", "", "FBX", ASSIMP),
    (b"<COLLADA", "dae", "COLLADA", ASSIMP),
    (b"#VRML", "wrl x3d", "VRML or X3D", ASSIMP),
    (b"\x02\x00\x0A\x00\x00\x00\x03\x00", "3ds", "3DS", ASSIMP),
    (b"SECTION", "dxf", "DXF", ASSIMP),
    (b"BLENDER", "blend", "Blender", BLENDER),
    (b"PXR-USDC", "usd usdc usdz", "USD", BLENDER),
    (b"#usda", "usda", "USD", BLENDER),
    (b"LASF", "las laz", "LAS", CLOUD),
    (b"ASTM-E57", "e57", "E57", CLOUD),
    (b"# .PCD", "pcd", "PCD", CLOUD),
];

/// Finds the format. If it is text, the bytes come back as UTF-8.
pub(super) fn identify(bytes: Bytes, path: Option<&Path>) -> Result<(Format, Bytes), Fault> {
    let extension = path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase();
    if let Some(format) = by_magic(&bytes) {
        return Ok((Format::Model(format), bytes));
    }
    if bytes.starts_with(&[0x1F, 0x8B]) {
        return Err(Fault::at_byte(0, "this is compressed with gzip; try `zcat FILE | clipspace -`"));
    }
    let (format, bytes) = match text::decode(bytes) {
        Ok(text) if text.trim_ascii().is_empty() => return Err(Fault::at_byte(0, "the file is empty")),
        Ok(text) => (by_words(&text).filter(|_| !text.starts_with(b"# .PCD")), text),
        Err(bytes) => {
            let likely =
                extension == "stl" || (foreign(&bytes, &extension).is_none() && stl::looks_binary(&bytes));
            (likely.then_some(Format::Model(ModelFormat::BinaryStl)), bytes)
        }
    };
    let by_extension = match extension.as_str() {
        "toml" => Some(Format::Scene),
        "obj" => Some(Format::Model(ModelFormat::Obj)),
        "off" => Some(Format::Model(ModelFormat::Off)),
        "xyz" => Some(Format::Model(ModelFormat::Xyz)),
        _ => None,
    };
    // Rows of numbers turn up inside many formats, so they count for less than a foreign mark.
    let weak = format.is_none_or(|format| format == Format::Model(ModelFormat::Xyz));
    if let Some(fault) = foreign(&bytes, &extension).filter(|_| weak) {
        return Err(fault);
    }
    let format = if weak && extension == "off" { by_extension } else { format.or(by_extension) };
    let unknown = "not a format that clipspace reads (OBJ, STL, PLY, OFF, glTF, 3MF, XYZ, a PNG height field or a TOML scene)";
    Ok((format.ok_or_else(|| Fault::at_byte(0, unknown))?, bytes))
}

fn by_magic(bytes: &[u8]) -> Option<ModelFormat> {
    let start = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).trim_ascii_start();
    match start {
        _ if stl::has_exact_size(bytes) => Some(ModelFormat::BinaryStl),
        [b'g', b'l', b'T', b'F', ..] => Some(ModelFormat::Gltf),
        [b'P', b'K', 3, 4, ..] => Some(ModelFormat::ThreeMf),
        [0x89, b'P', b'N', b'G', ..] => Some(ModelFormat::Png),
        [b'p' | b'P', b'l' | b'L', b'y' | b'Y', 1..=b' ', ..] => Some(ModelFormat::Ply),
        _ => off::is_binary(bytes).then_some(ModelFormat::Off),
    }
}

/// The first line that only one format could have decides.
fn by_words(text: &[u8]) -> Option<Format> {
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
            [b'{', ..] if index == 0 => ModelFormat::Gltf,
            b"ply" => ModelFormat::Ply,
            [b'[', b'[', ..] => return Some(Format::Scene),
            _ if assigns && index == 0 && first != b"sep=;" && first != b"sep=," && first[0] != b'<' => {
                return Some(Format::Scene);
            }
            [b's', b'o', b'l', b'i', b'd', ..] | b"facet" => ModelFormat::TextStl,
            b"v" | b"vn" | b"vt" | b"f" | b"mtllib" | b"usemtl" => ModelFormat::Obj,
            word if off::keyword(word).is_some() => ModelFormat::Off,
            _ if index < 20 && xyz::is_row(&text[start..words.at]) => ModelFormat::Xyz,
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
