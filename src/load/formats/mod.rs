//! The table of formats, and one file or folder to read each.
//!
//! Detection, the listing of folders, the messages and the test of the docs all go by [`FORMATS`]. A new
//! format needs a reader and a row.

mod collada;
mod colmap;
#[cfg(feature = "cli")]
mod converted;
#[cfg_attr(not(feature = "draco"), path = "no_draco.rs")]
mod draco;
mod gltf;
mod heightmap;
mod las;
mod nerf;
pub(super) mod numpy;
mod obj;
mod off;
mod pcd;
mod ply;
pub(super) mod raw;
mod sog;
mod splat;
mod spz;
pub(super) mod stl;
mod table;
mod threemf;
mod trajectory;
pub(super) mod vtk;

use std::collections::BTreeSet;
use std::path::Path;

#[cfg(feature = "cli")]
use super::converters;
use super::foreign::Foreign;
use super::{Contents, Fault, Parsed, Progress};
use crate::settings::Axis;

/// Reads a model, given its path if it has one.
pub(super) type Reader = fn(Contents<'_>, Option<&Path>, &Progress) -> Result<Parsed, Fault>;

pub(super) struct Format {
    /// As `info` reports it. What follows a comma tells two encodings of one format apart.
    pub name: &'static str,
    /// The extensions of the files that are listed when a folder is opened.
    pub listed: &'static [&'static str],
    /// The extensions that decide for it if the content says nothing.
    pub fallback: &'static [&'static str],
    /// Whether a file that begins with these bytes, and has this length, is of this format.
    pub magic: fn(&[u8], usize) -> bool,
    /// Whether one of the first lines of a text file could only be of this format.
    pub line: fn(&Line<'_>) -> bool,
    /// Fails if the [head](HEAD) of a large file is enough to refuse it.
    pub check_header: fn(&[u8]) -> Result<(), Fault>,
    /// `None` for a scene file, which is not a model but refers to models.
    pub read: Option<Reader>,
    /// Whether a large file is read a stretch at a time, and never held whole.
    pub streams: bool,
    /// The vertical, unless the file says.
    pub up_axis: Option<Axis>,
    /// What the format calls its first vertex.
    pub first_number: usize,
}

/// A line that is neither blank nor a comment.
pub(super) struct Line<'a> {
    /// The whole file.
    pub text: &'a [u8],
    /// How many such lines come before it.
    pub index: usize,
    pub bytes: &'a [u8],
    /// Its first word in lower case, and what follows that.
    pub first: &'a [u8],
    pub rest: &'a str,
}

/// How much of the start of a file is searched for what it is.
pub(super) const HEAD: usize = 1 << 16;

const DEFAULT: Format = Format {
    name: "",
    listed: &[],
    fallback: &[],
    magic: |_, _| false,
    line: |_| false,
    check_header: |_| Ok(()),
    read: None,
    streams: false,
    up_axis: None,
    first_number: 0,
};

/// Where two rows fit a file, the earlier has it.
pub(super) static FORMATS: [&Format; 25] = [
    &BINARY_STL,
    &Format {
        name: "VTK",
        listed: &["vtk", "vtp", "vtu", "vts", "vtr", "vti", "pvtu", "pvtp", "pvts", "pvtr", "pvti"],
        magic: |bytes, _| vtk::has_header(start(bytes)),
        line: |line| line.index == 0 && vtk::has_header(start(line.text)),
        read: Some(|contents, path, progress| vtk::parse(contents.whole()?, path, progress)),
        up_axis: Some(Axis::Z),
        ..DEFAULT
    },
    &Format {
        name: "NumPy, one array",
        listed: &["npy"],
        magic: |bytes, _| bytes.starts_with(numpy::array::Array::MAGIC),
        read: Some(|contents, _, progress| numpy::parse(&contents.whole()?, progress)),
        up_axis: Some(Axis::Z),
        ..DEFAULT
    },
    &Format {
        name: "NumPy, archive",
        listed: &["npz"],
        magic: |bytes, _| numpy::archive::has_array(bytes),
        read: Some(|contents, _, progress| numpy::archive::parse(&contents.whole()?, progress)),
        up_axis: Some(Axis::Z),
        ..DEFAULT
    },
    &Format {
        name: "SPZ",
        listed: &["spz"],
        magic: |bytes, _| bytes.starts_with(spz::MAGIC),
        read: Some(|contents, _, progress| spz::parse(&contents.whole()?, progress)),
        ..DEFAULT
    },
    &Format {
        name: "SOG",
        listed: &["sog"],
        magic: |bytes, _| sog::is_bundle(bytes),
        line: |line| line.index == 0 && sog::is_meta(line.text),
        read: Some(|contents, path, progress| sog::parse(&contents.whole()?, path, progress)),
        up_axis: Some(Axis::MinusY),
        ..DEFAULT
    },
    &SPLAT,
    &Format {
        name: "COLLADA",
        listed: &["dae"],
        line: |line| {
            line.index == 0
                && is_xml(line.text)
                && memchr::memmem::find(&line.text[..line.text.len().min(HEAD)], b"<COLLADA").is_some()
        },
        read: Some(|contents, path, progress| collada::parse(&contents.whole()?, path, progress)),
        ..DEFAULT
    },
    &Format {
        name: "PCD",
        listed: &["pcd"],
        magic: |bytes, _| pcd::has_header(start(bytes)),
        line: |line| line.index == 0 && pcd::has_header(line.text),
        check_header: pcd::check_header,
        read: Some(|contents, _, progress| pcd::parse(&contents.whole()?, progress)),
        up_axis: Some(Axis::Z),
        ..DEFAULT
    },
    &Format {
        name: "NeRF transforms",
        line: |line| line.index == 0 && nerf::is_transforms(line.text),
        read: Some(|contents, path, progress| nerf::parse(&contents.whole()?, path, progress)),
        ..DEFAULT
    },
    &Format {
        name: "glTF",
        listed: &["gltf", "glb"],
        magic: |bytes, _| start(bytes).starts_with(b"glTF"),
        line: |line| line.index == 0 && line.first.starts_with(b"{"),
        read: Some(|contents, path, progress| gltf::parse(&contents.whole()?, path, progress)),
        ..DEFAULT
    },
    &Format {
        name: "PLY",
        listed: &["ply"],
        magic: |bytes, _| matches!(start(bytes), [b'p' | b'P', b'l' | b'L', b'y' | b'Y', 1..=b' ', ..]),
        line: |line| line.first == b"ply",
        read: Some(ply::parse),
        streams: true,
        ..DEFAULT
    },
    &Format { name: "TOML scene", listed: &["toml"], fallback: &["toml"], line: is_toml, ..DEFAULT },
    &Format {
        name: "STL, text",
        line: |line| {
            matches!(line.first, b"solid" | b"facet") || (line.index == 0 && line.first.starts_with(b"solid"))
        },
        read: Some(|contents, _, _| stl::parse_text(&contents.whole()?)),
        up_axis: Some(Axis::Z),
        ..DEFAULT
    },
    &Format {
        name: "OBJ",
        listed: &["obj"],
        fallback: &["obj"],
        line: |line| matches!(line.first, b"v" | b"vn" | b"vt" | b"f" | b"mtllib" | b"usemtl" | b"newmtl"),
        read: Some(obj::parse),
        streams: true,
        first_number: 1,
        ..DEFAULT
    },
    &Format {
        name: "LAZ",
        listed: &["laz"],
        magic: |bytes, _| start(bytes).starts_with(b"LASF") && las::is_compressed(bytes),
        check_header: las::check_header,
        read: Some(|contents, _, progress| las::parse(&contents.whole()?, progress)),
        up_axis: Some(Axis::Z),
        ..DEFAULT
    },
    &Format {
        name: "LAS",
        listed: &["las"],
        magic: |bytes, _| start(bytes).starts_with(b"LASF"),
        check_header: las::check_header,
        read: Some(|contents, _, progress| las::parse(&contents.whole()?, progress)),
        up_axis: Some(Axis::Z),
        ..DEFAULT
    },
    &Format {
        name: "Draco",
        listed: &["drc"],
        magic: |bytes, _| start(bytes).starts_with(b"DRACO"),
        read: Some(|contents, _, progress| draco::parse(&contents.whole()?, &progress.budget)),
        ..DEFAULT
    },
    &Format {
        name: "3MF",
        listed: &["3mf"],
        magic: |bytes, _| start(bytes).starts_with(b"PK\x03\x04"),
        read: Some(|contents, _, progress| threemf::parse(&contents.whole()?, progress)),
        up_axis: Some(Axis::Z),
        ..DEFAULT
    },
    // A PNG in a folder of models is far more often a texture, so it is not listed.
    &Format {
        name: "PNG height field",
        magic: |bytes, _| start(bytes).starts_with(b"\x89PNG"),
        read: Some(|contents, _, progress| heightmap::parse(&contents.whole()?, &progress.budget)),
        ..DEFAULT
    },
    &OFF,
    &Format {
        name: "trajectory",
        line: |line| line.index == 0 && trajectory::is_one(line.text),
        read: Some(|contents, _, progress| trajectory::parse(&contents.whole()?, progress)),
        up_axis: Some(Axis::Z),
        ..DEFAULT
    },
    &TABLE,
    &RAW,
    &COLMAP,
];

// Detection has a further rule for each of these, and so needs them by name.

pub(super) static BINARY_STL: Format = Format {
    name: "STL, binary",
    listed: &["stl"],
    magic: stl::has_exact_size,
    read: Some(|contents, _, progress| stl::parse_binary(contents, progress)),
    streams: true,
    up_axis: Some(Axis::Z),
    ..DEFAULT
};

pub(super) static OFF: Format = Format {
    name: "OFF",
    listed: &["off"],
    fallback: &["off"],
    magic: |bytes, _| off::is_binary(bytes),
    line: |line| off::keyword(line.first).is_some(),
    check_header: off::check_header,
    read: Some(|contents, _, _| off::parse(&contents.whole()?)),
    ..DEFAULT
};

/// Most CSV files hold no points, so they are not listed.
pub(super) static TABLE: Format = Format {
    name: "XYZ",
    listed: &["xyz", "pts"],
    fallback: &["xyz", "pts", "csv", "tsv"],
    line: |line| line.index < 20 && table::is_row(line.bytes),
    read: Some(|contents, _, progress| table::parse(&contents.whole()?, progress)),
    up_axis: Some(Axis::Z),
    ..DEFAULT
};

pub(super) static RAW: Format = Format {
    name: "raw scan",
    listed: &["bin"],
    read: Some(|contents, path, progress| raw::parse(&contents.whole()?, path, progress)),
    up_axis: Some(Axis::Z),
    ..DEFAULT
};

pub(super) static SPLAT: Format = Format {
    name: ".splat",
    listed: &["splat"],
    read: Some(|contents, _, progress| splat::parse(&contents.whole()?, progress)),
    up_axis: Some(Axis::MinusY),
    ..DEFAULT
};

pub(super) static COLMAP: Format = Format {
    name: "COLMAP",
    read: Some(|_, path, progress| colmap::parse(path.unwrap_or(Path::new("")), progress)),
    ..DEFAULT
};

/// How a format that we do not read ourselves is opened, if another program may be asked to convert it.
pub(super) fn converted(foreign: Foreign) -> Result<&'static Format, Fault> {
    #[cfg(feature = "cli")]
    if converters::exist_for(foreign) {
        return Ok(&Format { name: "converted", read: Some(converted::parse), ..DEFAULT });
    }
    Err(foreign.refusal())
}

/// Whether the files with an extension are among the models of a folder.
pub(super) fn is_listed(extension: &str) -> bool {
    #[cfg(feature = "cli")]
    if converters::is_listed(extension) {
        return true;
    }
    FORMATS.iter().any(|format| format.listed.contains(&extension))
}

/// A file's bytes after any byte-order mark and white space.
fn start(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).trim_ascii_start()
}

fn is_xml(text: &[u8]) -> bool {
    text.trim_ascii_start().starts_with(b"<")
}

/// A table's header, or an assignment on the first line. Excel begins a CSV file with `sep=;`.
fn is_toml(line: &Line<'_>) -> bool {
    let assigns = line.first.contains(&b'=') || line.rest.starts_with('=');
    line.first.starts_with(b"[[")
        || (line.index == 0 && assigns && !matches!(line.first, b"sep=;" | b"sep=,") && !is_xml(line.text))
}

/// The name of every format that is read, in alphabetical order.
pub(super) fn names() -> Vec<&'static str> {
    let mut names: Vec<&str> = FORMATS.iter().filter_map(|format| format.name.split(',').next()).collect();
    names.sort_by_key(|name| name.to_lowercase());
    names.dedup();
    names
}

pub(super) fn listed_extensions() -> BTreeSet<&'static str> {
    FORMATS.iter().flat_map(|format| format.listed).copied().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_docs_list_every_format_and_the_extensions_that_a_folder_shows() {
        let page = include_str!("../../../docs/formats.md");
        let rows =
            page.lines().skip_while(|line| !line.starts_with("| format")).take_while(|line| !line.is_empty());
        let first_column: String = rows.filter_map(|row| row.split('|').nth(1)).collect();
        for name in names() {
            assert!(first_column.contains(name), "{name}");
        }
        let extensions = Vec::from_iter(listed_extensions().iter().map(|extension| format!("`{extension}`")));
        assert!(page.replace('\n', " ").contains(&extensions.join(", ")), "{extensions:?}");
        // Most files with these two endings are not models.
        let previewed =
            listed_extensions().into_iter().filter(|extension| !["bin", "toml"].contains(extension));
        let pattern = format!("\"*.{{{}}}\"", Vec::from_iter(previewed).join(","));
        assert!(include_str!("../../../docs/scripting.md").contains(&pattern), "{pattern}");
    }
}
