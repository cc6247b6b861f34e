use super::samples::corners;
use super::surveys::{SURVEY, las, pcd, with_record};
use super::{colors, load, points, refused, warns};
use crate::settings::{Axis, Materials};

#[test]
fn las_and_laz_of_every_version_and_point_format_keep_their_millimetres() {
    let versions =
        (0..=4).zip([1, 1, 3, 5, 10]).flat_map(|(minor, last)| (0..=last).map(move |format| (minor, format)));
    for ((minor, format), chunk) in
        versions.flat_map(|version| [None, Some(3), Some(50_000)].map(|chunk| (version, chunk)))
    {
        let scene = load(las(minor, format, [0xFF00, 0x8000, 0], chunk));
        for (point, corner) in points(&scene).into_iter().zip(corners()) {
            let error = |axis: usize| (point[axis] - SURVEY[axis] - f64::from(corner[axis]) - 0.001).abs();
            assert!((0..3).all(|axis| error(axis) < 1e-8), "1.{minor}, format {format}: {point:?}");
        }
        assert_eq!(colors(&scene), [[2, 3, 5, 7, 8, 10].contains(&format).then_some([255, 128, 0]); 8]);
        assert_eq!(scene.objects[0].mesh.attributes.vertex.classes, [2, 6].repeat(4));
        assert_eq!(
            (scene.source.format, scene.settings.up_axis),
            (if chunk.is_some() { "LAZ" } else { "LAS" }, Some(Axis::Z))
        );
    }
}

#[test]
fn las_colours_may_be_bytes_and_empty_ones_give_way_to_the_other_readings() {
    assert_eq!(colors(&load(las(2, 2, [200, 100, 0], None)))[0], Some([200, 100, 0]));
    let scene = load(las(2, 2, [0; 3], None));
    assert_eq!(colors(&scene)[0], None);
    assert!(scene.offers(Materials::Classification) && scene.offers(Materials::Intensity));
    // 0 to 700 is stretched over 0 to 255.
    assert_eq!(scene.objects[0].mesh.attributes.vertex.intensities, [0, 36, 72, 109, 145, 182, 218, 255]);
}

#[test]
fn pcd_reads_the_same_in_all_three_encodings_and_skips_nan_in_silence() {
    for encoding in ["ascii", "binary", "binary_compressed"] {
        let scene = load(pcd(encoding));
        assert_eq!(points(&scene), corners().map(|corner| corner.map(f64::from)), "{encoding}");
        assert_eq!((colors(&scene), scene.warnings().len()), (vec![Some([255, 128, 0]); 8], 0), "{encoding}");
    }
    let plain = "FIELDS intensity z y x rgba\nSIZE 2 8 8 8 4\nTYPE U F F F U\nWIDTH 1\nDATA ascii\n5 3 2 1 4294934528\n";
    assert_eq!(
        (points(&load(plain)), colors(&load(plain))),
        (vec![[1.0, 2.0, 3.0]], vec![Some([255, 128, 0])])
    );
}

#[test]
fn a_cloud_that_is_cut_short_is_refused_with_a_place() {
    let surveys =
        [(3, None), (3, Some(3)), (7, Some(3))].map(|(format, chunk)| las(4, format, [9; 3], chunk));
    for file in surveys.into_iter().chain(["binary", "binary_compressed"].map(pcd)) {
        refused(&file[..file.len() - 40], &["byte ", "cut short"]);
    }
    refused(&pcd("ascii")[..200], &["line "]);
}

#[test]
fn gaussian_splats_are_a_cloud_in_their_base_colours() {
    let fields: String = "x y z f_dc_0 f_dc_1 f_dc_2 f_rest_0 opacity"
        .split(' ')
        .map(|name| format!("property float {name}\n"))
        .collect();
    // The colour is 1/2 + f_dc / (2√π).
    let scene = load(format!(
        "ply\nformat ascii 1.0\nelement vertex 1\n{fields}end_header\n0 0 0 1.7725 -1.0635 -9 3 2\n"
    ));
    assert_eq!(colors(&scene), [Some([255, 51, 0])]);
}

#[test]
fn a_withheld_point_is_left_out_in_every_layout_of_flags() {
    for (minor, format, start, length, bit) in [(2, 0, 227, 22, 0x80), (4, 6, 375, 32, 0x04)] {
        let mut file = las(minor, format, [0; 3], None);
        let mut expected = points(&load(&file));
        file[start + 3 * length + 15] |= bit;
        expected.remove(3);
        assert_eq!(points(&load(&file)), expected);
        warns(&load(file), "1 withheld point");
    }
}

pub const WKT: &str = r#"COMPD_CS["a",PROJCS["b, [c]",GEOGCS["d",UNIT["degree",0.0174532925199433]],
    UNIT["Foot_US",0.304800609601219]],VERT_CS["e",UNIT["metre",1]]]"#;

#[test]
fn a_surveys_unit_is_that_of_its_projection() {
    let unit = |id: u16, data: &[u8]| load(with_record(id, data)).source.unit;
    assert_eq!(unit(2112, WKT.as_bytes()).unwrap(), "US survey foot");
    warns(&load(with_record(2112, WKT.as_bytes())), "heights are not to scale");
    let newer =
        r#"PROJCRS["a",BASEGEOGCRS["b",ANGLEUNIT["degree",0.01745]],AXIS["x",east,LENGTHUNIT["metre",1]]]"#;
    assert_eq!(unit(2112, newer.as_bytes()).unwrap(), "meter");
    let keys = [1, 1, 0, 2, 1024, 0, 1, 1, 3076, 0, 1, 9002].map(u16::to_le_bytes);
    assert_eq!(unit(34735, keys.as_flattened()).unwrap(), "foot");
    assert_eq!(unit(2112, b"LOCAL_CS[\"none\"]"), None);
}
