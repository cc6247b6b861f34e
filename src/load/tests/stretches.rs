//! Large files, which are read from the disk a stretch at a time, against the same bytes in memory.

use std::fmt::Write;

use super::*;
use crate::load::{Input, Progress};
use crate::testing::one_in;

/// A strip of so many squares of side 1, with the corners of each triangle.
const SQUARES: u32 = 30_000;

fn corner(index: u32) -> [f32; 3] {
    [(index / 2) as f32, (index % 2) as f32, 0.0]
}

fn triangles() -> impl Iterator<Item = [u32; 3]> {
    (0..SQUARES)
        .flat_map(|square| [[0, 2, 1], [1, 2, 3]].map(|corners| corners.map(|corner| 2 * square + corner)))
}

fn obj(line_end: &str) -> String {
    let mut text = String::new();
    (0..2 * SQUARES + 2)
        .map(corner)
        .for_each(|[x, y, z]| write!(text, "v {x} {y} \\{line_end} {z}{line_end}").unwrap());
    triangles().for_each(|[a, b, c]| write!(text, "f {} {} {}{line_end}", a + 1, b + 1, c + 1).unwrap());
    text
}

fn stl() -> Vec<u8> {
    let record = |(index, corners): (usize, [u32; 3])| {
        let numbers = [[0.0; 3]].into_iter().chain(corners.map(corner)).flatten().flat_map(f32::to_le_bytes);
        numbers.chain(if index == 40_000 { 0xFC00_u16 } else { 0 }.to_le_bytes())
    };
    [0; 80]
        .into_iter()
        .chain((2 * SQUARES).to_le_bytes())
        .chain(triangles().enumerate().flat_map(record))
        .collect()
}

/// An extra byte for each vertex takes it off the quick way.
fn ply(extra: bool) -> Vec<u8> {
    let header = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n{}\
         element face {}\nproperty list uchar int vertex_indices\nend_header\n",
        2 * SQUARES + 2,
        if extra { "property uchar flags\n" } else { "" },
        2 * SQUARES
    );
    let vertices = (0..2 * SQUARES + 2)
        .flat_map(|vertex| corner(vertex).into_iter().flat_map(f32::to_le_bytes).chain(extra.then_some(0)));
    let faces =
        triangles().flat_map(|corners| [3].into_iter().chain(corners.into_iter().flat_map(u32::to_le_bytes)));
    header.bytes().chain(vertices).chain(faces).collect()
}

fn from_disk(bytes: &[u8], progress: &Progress) -> Result<Scene, String> {
    assert!(bytes.len() > 1 << 20);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("test"), bytes).unwrap();
    let outcome = Input::File(folder.path().join("test")).load(progress);
    outcome.map_err(|error| error.to_string().replace(&format!("{}/", folder.path().display()), ""))
}

#[test]
fn a_large_file_reads_the_same_from_the_disk_however_it_was_saved() {
    let utf16: Vec<u8> = obj("\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files = [
        obj("\n").into_bytes(),
        obj("\r").into_bytes(),
        format!("\u{FEFF}{}o\u{A0}caf\u{E9}\ncurv 1 2\n", obj("\r\n")).into_bytes(),
        [obj("\n").as_bytes(), b"# caf\xE9\n\0\0"].concat(),
        utf16,
        stl(),
        ply(false),
        ply(true),
    ];
    for (index, bytes) in one_in(7, files.iter().enumerate()) {
        let scene = from_disk(bytes, &Progress::default()).unwrap();
        let held = load(bytes);
        measures(&scene, "area", SQUARES.into());
        assert_eq!(scene.vertex_count(), 2 * SQUARES as usize + 2, "file {index}");
        assert!(
            (info(&scene), points(&scene), colors(&scene)) == (info(&held), points(&held), colors(&held)),
            "file {index}"
        );
    }
    let painted =
        &from_disk(&stl(), &Progress::default()).unwrap().objects[0].mesh.attributes.face.colors.clone();
    assert_eq!(painted[39_999..40_002], [None, Some(Rgb([255, 0, 0])), None]);
}

#[test]
fn a_fault_far_into_a_large_file_has_its_own_line_or_byte() {
    let fault = |bytes: &[u8]| from_disk(bytes, &Progress::default()).unwrap_err();
    let line = format!("line {}: ", 6 * SQUARES + 5);
    assert!(
        fault((obj("\n") + "f 1 2 999999\n").as_bytes())
            .contains(&(line.clone() + "there is no vertex 999999"))
    );
    assert!(fault((obj("\n") + "v 1 two 3\n").as_bytes()).contains(&(line + "expected y")));
    let whole = ply(false);
    assert!(
        fault(&whole[..whole.len() - 2]).contains(&format!("byte {}: the file ends in", whole.len() - 4))
    );
}

#[test]
fn a_large_load_reports_its_progress_and_stops_when_it_is_cancelled() {
    for bytes in [obj("\n").into_bytes(), stl(), ply(false), ply(true)] {
        let progress = Progress::default();
        from_disk(&bytes, &progress).unwrap();
        assert!(progress.share() > 0.7, "{}", progress.share());
        progress.cancel();
        assert_eq!(from_disk(&bytes, &progress).unwrap_err(), "test: cancelled");
    }
}
