//! NumPy's arrays, written as its format's specification has them.

use super::samples::{QUADS, corners, triangles, zip};
use super::*;

fn npy(descr: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

pub fn floats(shape: &str, numbers: impl IntoIterator<Item = f32>) -> Vec<u8> {
    npy("'<f4'", false, shape, &Vec::from_iter(numbers.into_iter().flat_map(f32::to_le_bytes)))
}

fn integers(shape: &str, numbers: impl IntoIterator<Item = u32>) -> Vec<u8> {
    npy(
        "'<i8'",
        false,
        shape,
        &Vec::from_iter(numbers.into_iter().flat_map(|it| i64::from(it).to_le_bytes())),
    )
}

/// The box's corners, N×3.
pub fn rows() -> Vec<u8> {
    floats("8, 3", corners().into_iter().flatten())
}

pub fn structured() -> Vec<u8> {
    let element = |[x, y, z]: [f32; 3]| {
        [&[x as u8][..], &z.to_be_bytes(), b"ab", &x.to_le_bytes(), &y.to_le_bytes()].concat()
    };
    let descr = "[('kind', '|u1'), ('z', '>f4'), ('tag', '|S2'), ('x', '<f4'), ('y', '<f4')]";
    npy(descr, false, "8,", &corners().map(element).concat())
}

/// The box, with this array as its points.
pub fn archive(points: &[u8]) -> Vec<u8> {
    zip(&[
        ("heat.npy", &floats("8,", (0..8).map(|it| it as f32 - 2.5))),
        ("faces.npy", &integers("12, 3", triangles().into_iter().flatten())),
        ("vertices.npy", points),
        ("side.npy", &integers("12,", (0..12).map(|it| it / 2))),
        ("rgb.npy", &npy("'|u1'", false, "8, 3", &[[200, 10, 0]; 8].concat())),
        ("epoch.npy", &integers("", [7])),
    ])
}

fn the_box() -> Vec<[f64; 3]> {
    corners().map(|corner| corner.map(f64::from)).to_vec()
}

#[test]
fn points_are_the_same_in_either_order_and_byte_order_and_transposed() {
    let by_row = || corners().into_iter().flatten();
    let by_axis = || (0..3).flat_map(|axis| corners().map(|corner| corner[axis]));
    let big = |numbers: &mut dyn Iterator<Item = f32>| {
        Vec::from_iter(numbers.flat_map(|it| f64::from(it).to_be_bytes()))
    };
    // In half precision, 2, 3 and 4 are 0x4000, 0x4200 and 0x4400.
    let halves = Vec::from_iter(by_row().flat_map(|it| [0, if it == 0.0 { 0 } else { 0x3C + 2 * it as u8 }]));
    for file in [
        rows(),
        floats("3, 8", by_axis()),
        floats("1, 8, 3", by_row()),
        npy("'>f8'", true, "8, 3", &big(&mut by_axis())),
        npy("'>f8'", true, "3, 8", &big(&mut by_row())),
        npy("'<f2'", false, "8, 3", &halves),
        integers("8L, 3L", by_row().map(|it| it as u32)),
        structured(),
    ] {
        assert_eq!(points(&load(file)), the_box());
    }
    assert_eq!(fields(&load(structured())), ["kind on points 0 to 2"]);
}

#[test]
fn more_columns_are_fields_that_can_be_named() {
    let file = floats("8, 5", corners().into_iter().flat_map(|[x, y, z]| [x, y, z, -x, 1e6 * z]));
    assert_eq!(fields(&load(&file)), ["column4 on points -2 to -0", "column5 on points 0 to 4000000"]);
    let named = open_as("a.npy", &file, "columns=_,y,z,x,load").unwrap();
    assert_eq!(
        (points(&named)[7], fields(&named)),
        ([-2.0, 3.0, 4.0], vec!["load on points 0 to 4000000".to_owned()])
    );
    assert!(open_as("a.npy", &file, "columns=x,y,z").unwrap_err().contains("names 3, but each point has 5"));
}

#[test]
fn each_item_of_a_batch_is_a_part() {
    let items =
        [0.0, 10.0].into_iter().flat_map(|shift| corners().into_iter().flatten().map(move |it| it + shift));
    let scene = load(floats("2, 8, 3", items));
    assert_eq!(
        (tree(&scene), points(&scene)[15]),
        (vec!["item 0 0".to_owned(), "item 1 0".to_owned()], [12.0, 13.0, 14.0])
    );
}

#[test]
fn an_archives_names_give_its_points_faces_colours_and_fields() {
    let scene = load(archive(&rows()));
    measures(&scene, "volume", 24.0);
    assert_eq!(fields(&scene), ["heat on points -2.5 to 4.5", "side on cells 0 to 5"]);
    assert_eq!(colors(&scene)[3], Some([200, 10, 0]));
    warns(&scene, "epoch (one number)");
    let quads = integers("6, 4", QUADS.into_iter().flatten());
    measures(&load(zip(&[("arr_0.npy", &rows()), ("faces.npy", &quads)])), "area", 52.0);
    let axis = |axis: usize| floats("8,", corners().map(|corner| corner[axis]));
    assert_eq!(
        points(&load(zip(&[("z.npy", &axis(2)), ("x.npy", &axis(0)), ("y.npy", &axis(1))]))),
        the_box()
    );
}

#[test]
fn what_is_not_points_is_refused_with_its_shape_or_its_cause() {
    let pickle = npy("'|O'", false, "", b"\x80\x04cos\nsystem\n");
    refused(&pickle, &["pickle", "never run"]);
    refused(zip(&[("data.npy", &pickle)]), &["data", "pickle"]);
    warns(&load(zip(&[("meta.npy", &pickle), ("points.npy", &rows())])), "pickle");
    refused(floats("4, 2", [0.0; 8]), &["4×2", "N×3"]);
    refused(floats("4000000000, 3", [0.0; 8]), &["4000000000×3", "cut short"]);
    refused(npy("'<c8'", false, "1, 3", &[0; 24]), &["<c8", "not a real number"]);
    refused(zip(&[("loss.npy", &floats("4,", [0.0; 4]))]), &["loss (a list of 4)"]);
    refused(
        zip(&[("points.npy", &rows()), ("faces.npy", &integers("1, 3", [1, 2, 8]))]),
        &["faces: row 0", "no point 8"],
    );
}
