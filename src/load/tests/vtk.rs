//! VTK's files. Most are the box as six tetrahedra, with a `heat` of x + 10 z at its points and a `zone` in
//! its cells.

use std::io::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::samples::{QUADS, corners};
use super::*;

const TETRAHEDRA: [[u32; 4]; 6] =
    [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]];
const FIELDS: [&str; 2] = ["heat on points 0 to 42", "zone on cells 0 to 5"];

fn coordinates() -> Vec<f32> {
    corners().as_flattened().to_vec()
}

fn heat() -> Vec<f32> {
    corners().map(|[x, _, z]| x + 10.0 * z).to_vec()
}

fn text(numbers: impl IntoIterator<Item = impl ToString>) -> String {
    Vec::from_iter(numbers.into_iter().map(|number| number.to_string())).join(" ")
}

/// From version 5.1, cells have offsets.
pub fn legacy(is_binary: bool, has_offsets: bool) -> Vec<u8> {
    let section = |head: &str, bytes: Vec<[u8; 4]>, text: String| {
        [head.as_bytes(), b"\n", if is_binary { bytes.as_flattened() } else { text.as_bytes() }, b"\n"]
            .concat()
    };
    let floats =
        |head: &str, all: Vec<f32>| section(head, all.iter().map(|it| it.to_be_bytes()).collect(), text(all));
    let integers =
        |head: &str, all: Vec<u32>| section(head, all.iter().map(|it| it.to_be_bytes()).collect(), text(all));
    let cells = if has_offsets {
        [
            integers("CELLS 7 24\nOFFSETS int", (0..7).map(|cell| 4 * cell).collect()),
            integers("CONNECTIVITY int", TETRAHEDRA.concat()),
        ]
        .concat()
    } else {
        integers("CELLS 6 30", TETRAHEDRA.iter().flat_map(|&[a, b, c, d]| [4, a, b, c, d]).collect())
    };
    let mode = if is_binary { "BINARY" } else { "ASCII" };
    [
        floats(&format!("# vtk DataFile Version 4.2\nPOINTS of a box\n{mode}\nDATASET UNSTRUCTURED_GRID\nPOINTS 8 float"), coordinates()),
        b"METADATA\nCOMPONENT_NAMES\neast\n\n\nINFORMATION 0\n\n".to_vec(),
        cells,
        integers("CELL_TYPES 6", vec![10; 6]),
        integers("CELL_DATA 6\nFIELD FieldData 1\nzone 1 6 int", (0..6).collect()),
        floats("POINT_DATA 8\nSCALARS heat float\nLOOKUP_TABLE default", heat()),
    ]
    .concat()
}

/// The `mode` is `binary`, or `raw` or `base64` for appended data. Blocks have 40 bytes, and counts have
/// `wide` bytes.
pub fn xml(mode: &str, compressor: &str, wide: usize) -> Vec<u8> {
    let pack = |block: &[u8]| match compressor {
        "LZ4" => {
            let mut packed = [0; 100];
            let size = lz4_flex::block::compress_into(block, &mut packed).unwrap();
            packed[..size].to_vec()
        }
        _ => {
            let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
            encoder.write_all(block).unwrap();
            encoder.finish().unwrap()
        }
    };
    let mut appended = Vec::new();
    let mut array = |attributes: &str, bytes: Vec<u8>| {
        let blocks = Vec::from_iter(bytes.chunks(40).map(pack));
        let (counts, data) = match compressor {
            "" => (vec![bytes.len()], bytes),
            _ => (
                [blocks.len(), 40, bytes.len() % 40].into_iter().chain(blocks.iter().map(Vec::len)).collect(),
                blocks.concat(),
            ),
        };
        let counts = Vec::from_iter(
            counts.iter().flat_map(|&count| (count as u64).to_le_bytes().into_iter().take(wide)),
        );
        let (encoded, offset) =
            (BASE64_STANDARD.encode(&counts) + &BASE64_STANDARD.encode(&data), appended.len());
        appended.extend(if mode == "raw" { [counts, data].concat() } else { encoded.clone().into_bytes() });
        match mode {
            "binary" => format!("<DataArray {attributes} format='binary'>\n  {encoded}\n</DataArray>"),
            _ => format!("<DataArray {attributes} format='appended' offset='{offset}'/>"),
        }
    };
    let floats = |all: Vec<f32>| all.into_iter().flat_map(f32::to_le_bytes).collect();
    let piece = format!(
        "<PointData>{}</PointData><CellData>{}</CellData><Points>{}</Points><Cells>{}{}{}</Cells>",
        array("Name='heat' type='Float32'", floats(heat())),
        array("Name='zone' type='Int8'", (0..6).collect()),
        array("type='Float32' NumberOfComponents='3'", floats(coordinates())),
        array(
            "Name='connectivity' type='Int64'",
            TETRAHEDRA.concat().into_iter().flat_map(|it| i64::from(it).to_le_bytes()).collect()
        ),
        array("Name='offsets' type='UInt8'", (1..=6).map(|cell| 4 * cell).collect()),
        array("Name='types' type='UInt8'", vec![10; 6]),
    );
    let compressor = if compressor.is_empty() {
        String::new()
    } else {
        format!("compressor='vtk{compressor}DataCompressor'")
    };
    let head = format!(
        "<VTKFile type='UnstructuredGrid' header_type='UInt{}' {compressor}>\n<UnstructuredGrid>\
         <Piece NumberOfPoints='8' NumberOfCells='6'>\n{piece}</Piece></UnstructuredGrid>\n",
        8 * wide
    );
    let tail = [format!("<AppendedData encoding='{mode}'>\n _").as_bytes(), &appended, b"\n</AppendedData>"]
        .concat();
    [head.as_bytes(), if mode == "binary" { &[] } else { &tail }, b"</VTKFile>\n"].concat()
}

fn array(name: &str, numbers: impl IntoIterator<Item = impl ToString>) -> String {
    format!("<DataArray Name='{name}' type='Float64' format='ascii'>{}</DataArray>", text(numbers))
}

/// A grid in text, whose cells are all of one `kind`. `more` goes among its cells' arrays.
fn grid(points: &[f32], kind: u8, cells: &[&[u32]], more: &str) -> String {
    let ends = (1..=cells.len()).map(|count| cells[..count].concat().len());
    format!(
        "<VTKFile type='UnstructuredGrid'><UnstructuredGrid><Piece NumberOfPoints='{}' NumberOfCells='{}'>\n\
         <Points>{}</Points><Cells>{}{}{}{more}</Cells></Piece></UnstructuredGrid></VTKFile>",
        points.len() / 3,
        cells.len(),
        array("", points),
        array("connectivity", cells.concat()),
        array("offsets", ends),
        array("types", vec![kind; cells.len()]),
    )
}

pub fn polyhedron() -> String {
    let faces = [6].into_iter().chain(QUADS.into_iter().flat_map(|[a, b, c, d]| [4, a, b, c, d]));
    grid(
        &coordinates(),
        42,
        &[&[0, 1, 2, 3, 4, 5, 6, 7]],
        &(array("faces", faces) + &array("faceoffsets", [31])),
    )
}

/// A corner of the unit cube, with the middle of its edge along x moved out by `bulge`.
pub fn quadratic(bulge: f32) -> String {
    let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let middles = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]
        .map(|[a, b]| [0, 1, 2].map(|axis| (corners[a][axis] + corners[b][axis]) / 2.0));
    let mut points = [&corners[..], &middles].concat();
    points[4][1] -= bulge;
    grid(points.as_flattened(), 24, &[&Vec::from_iter(0..10)], "")
}

pub fn image() -> String {
    format!(
        "<VTKFile type='ImageData'><ImageData WholeExtent='1 3 0 3 0 2' Origin='9 0 0' Spacing='1 1 2'>\
         <Piece Extent='1 3 0 3 0 2'><CellData>{}</CellData></Piece></ImageData></VTKFile>",
        array("zone", (0..12).map(|cell| cell % 2))
    )
}

#[track_caller]
fn is_the_box(scene: &Scene) {
    measures(scene, "area", 52.0);
    measures(scene, "volume", 24.0);
    assert_eq!(scene.warnings(), [""; 0]);
}

#[test]
fn every_encoding_gives_the_outer_surface_and_the_fields() {
    let mut files = vec![legacy(false, false), legacy(false, true), legacy(true, false), legacy(true, true)];
    for mode in ["binary", "raw", "base64"] {
        files.extend(
            ["", "ZLib", "LZ4"]
                .into_iter()
                .flat_map(|compressor| [4, 8].map(|wide| xml(mode, compressor, wide))),
        );
    }
    for scene in files.into_iter().map(load) {
        is_the_box(&scene);
        assert_eq!((fields(&scene), scene.triangle_count), (FIELDS.map(String::from).to_vec(), 12));
        assert_eq!(
            values(&scene, "heat"),
            Vec::from_iter(points(&scene).iter().map(|[x, _, z]| x + 10.0 * z))
        );
    }
}

#[test]
fn every_kind_of_grid_and_solid_gives_the_same_box() {
    let old =
        |kind: &str, rest: &str| format!("# vtk DataFile Version 2.0\n\nascii\nDATASET {kind}\n{rest}\n");
    let listed = format!("POINTS 8 double\n{}", text(coordinates()));
    let with_centre = [coordinates(), vec![1.0, 1.5, 2.0]].concat();
    let pyramids = QUADS.map(|[a, b, c, d]| [a, b, c, d, 8]);
    for file in [
        grid(&coordinates(), 11, &[&[0, 1, 2, 3, 4, 5, 6, 7]], ""),
        grid(&coordinates(), 12, &[&[0, 1, 3, 2, 4, 5, 7, 6]], ""),
        grid(&coordinates(), 13, &[&[0, 1, 3, 4, 5, 7], &[0, 2, 3, 4, 6, 7]], ""),
        grid(&with_centre, 14, &pyramids.each_ref().map(|it| &it[..]), ""),
        polyhedron(),
        image(),
        old("STRUCTURED_POINTS", "DIMENSIONS 5 4 3\nORIGIN 0 0 0\nSPACING 0.5 1 2"),
        old("STRUCTURED_GRID", &format!("DIMENSIONS 2 2 2\n{listed}")),
        old(
            "RECTILINEAR_GRID",
            "DIMENSIONS 3 2 2\nX_COORDINATES 3 float 0 0.1 2\nY_COORDINATES 2 int 1 4\nZ_COORDINATES 2 int 0 4",
        ),
        old(
            "POLYDATA",
            &format!("{listed}\nPOLYGONS 6 30\n{}", samples::face_lines("4", |it| it.to_string())),
        ),
    ] {
        is_the_box(&load(file));
    }
    assert_eq!(load(image()).bounds.min.x, 10.0);
}

#[test]
fn a_quadratic_cell_bends_through_the_middles_of_its_edges() {
    let (straight, bent) = (load(quadratic(0.0)), load(quadratic(0.25)));
    measures(&straight, "volume", 1.0 / 6.0);
    assert_eq!((bent.triangle_count, bent.bounds.min.y), (16, -0.25));
}

#[test]
fn hiding_a_label_of_a_volume_uncovers_the_cells_behind_it() {
    let scene = load(image());
    let half = crate::setup::arrange(&scene, &settings("hide=zone=1")).unwrap().unwrap();
    measures(&half, "volume", 12.0);
    measures(&half, "area", 2.0 * (3.0 + 12.0 + 4.0));
}

#[test]
fn the_pieces_of_a_parallel_file_are_one_solid_and_blocks_are_parts() {
    let folder = tempfile::tempdir().unwrap();
    let with = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        open(&folder.path().join(name), "", Purpose::Browsing)
    };
    for (name, cells) in ["a.vtu", "b.vtu"].into_iter().zip(TETRAHEDRA.each_ref().map(|it| &it[..]).chunks(3))
    {
        with(name, &grid(&coordinates(), 10, cells, "")).unwrap();
    }
    let gather =
        |kind: &str, inside: &str| format!("<VTKFile type='{kind}'><{kind}>{inside}</{kind}></VTKFile>");
    let parallel = |second: &str| {
        gather("PUnstructuredGrid", &format!("<Piece Source='a.vtu'/><Piece Source='{second}'/>"))
    };
    is_the_box(&with("all.pvtu", &parallel("b.vtu")).unwrap());
    let blocks =
        gather("vtkMultiBlockDataSet", "<DataSet name='fluid' file='all.pvtu'/><DataSet file='a.vtu'/>");
    assert_eq!(tree(&with("all.vtm", &blocks).unwrap())[0], "fluid 12");
    assert!(with("all.pvtu", &parallel("c.vtu")).unwrap_err().contains("c.vtu"));
    assert!(with("all.pvtu", &parallel("all.pvtu")).unwrap_err().contains("deep"));
}

#[test]
fn a_damaged_or_costly_file_is_refused_with_its_cause() {
    refused(grid(&coordinates(), 10, &[&[0, 1, 2, 8]], ""), &["line 1", "cell 0", "does not exist"]);
    refused(grid(&coordinates(), 12, &[&[0, 1, 2, 3]], ""), &["cell 0", "needs 8 points"]);
    let faces = [3000].into_iter().chain([3, 0, 1, 2].repeat(3000));
    let faces = array("faces", faces) + &array("faceoffsets", [12_001]);
    refused(grid(&coordinates(), 42, &[&[0, 1, 2]], &faces), &["cell 0", "limit of 10000"]);
    refused(&legacy(true, true)[..150], &["byte", "cut short"]);
    let raw = xml("raw", "ZLib", 4);
    refused(&raw[..raw.len() - 40], &["cut short"]);
    refused(xml("raw", "LZMA", 4), &["LZMA", "zlib or LZ4"]);
    refused(image().replace("1 3 0 3 0 2", "0 9999 0 9999 0 9999"), &["points", "limit"]);
    // One block that is said to unpack to a gigabyte.
    let mut bomb = raw;
    let at = memchr::memmem::find(&bomb, b"\n _").unwrap() + 3;
    bomb[at + 4..at + 12].copy_from_slice([1_u32 << 30; 2].map(u32::to_le_bytes).as_flattened());
    refused(bomb, &["decompressed bytes"]);
}
