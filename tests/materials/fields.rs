//! The colours of fields, against the published colours of viridis.

use super::*;

/// Viridis at 0, ¼, ½, ¾ and 1.
const VIRIDIS: [[u8; 3]; 5] = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
const PLAIN: &str = "--color-by heat --legend=false --range 0,8 --colormap viridis";

/// Which of those a pixel is, however brightly it is lit.
#[track_caller]
fn quarter(Rgb(pixel): Rgb<u8>) -> usize {
    let shares = |color: [u8; 3]| color.map(|it| f64::from(it) / f64::from(color.into_iter().max().unwrap()));
    let is_near = |color: &[u8; 3]| (0..3).all(|it| (shares(*color)[it] - shares(pixel)[it]).abs() < 0.15);
    VIRIDIS.iter().position(is_near).unwrap_or_else(|| panic!("{pixel:?}"))
}

fn square(left: &str, right: &str, cell: &str) -> String {
    let points = vertices(&SQUARE).replace("v ", "");
    format!(
        "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n{points}{cell}\n\
         POINT_DATA 4\nSCALARS heat float\nLOOKUP_TABLE default\n{left} {right} {right} {left}\n"
    )
}

#[test]
fn a_value_is_interpolated_and_then_mapped_on_faces_and_lines() {
    for cell in ["POLYGONS 1 5\n4 0 1 2 3", "LINES 1 3\n2 0 2"] {
        let (picture, _) = Folder::new()
            .write("a.vtk", square("0", "8", cell))
            .render(&format!("a.vtk {FACE_ON} {PLAIN} --background dark"));
        let brightest = |x: u32| (0..64).map(|y| picture[(x, y)]).max_by_key(|pixel| pixel[1]).unwrap();
        // To mix the colours of the two ends would give a brown in the middle.
        assert_eq!([32, 48].map(|x| quarter(brightest(x))), [2, 3], "{cell}");
    }
}

#[test]
fn no_value_has_a_colour_that_is_not_in_the_map() {
    let file = square("nan", "8", "POLYGONS 1 5\n4 0 1 2 3");
    let (picture, _) = Folder::new().write("a.vtk", file).render(&format!("a.vtk {FACE_ON} {PLAIN}"));
    let Rgb([red, green, blue]) = picture[(20, 32)];
    assert!(red > 150 && blue > 120 && green < 60, "{red} {green} {blue}");
}

#[test]
fn a_section_shows_the_values_inside_a_volume() {
    // Every point of the surface has 0, and the one in the middle has 8.
    let values = Vec::from_iter((0..27).map(|point| if point == 13 { "8" } else { "0" })).join(" ");
    let grid = format!(
        "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 3 3\nORIGIN -1 -1 -1\nSPACING 1 1 1\n\
         POINT_DATA 27\nSCALARS heat float\nLOOKUP_TABLE default\n{values}\n"
    );
    let folder = Folder::new();
    for (height, expected) in [(9.0, 0), (0.5, 2), (0.0, 4)] {
        let (picture, _) = folder
            .write("a.vtk", &grid)
            .render(&format!("a.vtk {FACE_ON} {PLAIN} --section 0,0,-1,{height}"));
        assert_eq!(quarter(picture[(32, 32)]), expected);
    }
}

#[test]
fn a_point_is_as_wide_as_its_size_says() {
    let folder = Folder::new();
    let (picture, _) = folder
        .write("a.xyz", "0 0 0\n5 5 0\n")
        .render(&format!("a.xyz {FACE_ON} --point-size 20 --labels=false"));
    let covered = picture.pixels().filter(|&&pixel| pixel != picture[(0, 0)]).count();
    assert!((300..370).contains(&covered), "{covered} pixels, where a disc has 314");
}
