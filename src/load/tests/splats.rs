//! One splat in every format, and what is made of bad ones, of a capture's surroundings and of a training
//! run.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};
use std::fs;

use base64::Engine;
use serde_json::json;

use super::samples::{gzip, zip};
use super::*;
use crate::mesh::gaussian::{CONSTANT_HARMONIC, UNIT};
use crate::settings::Axis;

/// It is at (1, −2, 3), with scales of 1, ½ and ¼, and is turned about z by an angle whose half has a cosine
/// of 0.8. Its opacity is 0.8, and its colour (0.8, 0.6, 0.2). Green has a weight of 0.5 for the third
/// harmonic.
const POSITION: [f32; 3] = [1.0, -2.0, 3.0];
const COLOR: [f32; 3] = [0.8, 0.6, 0.2];
const NAMES: &str = "x y z nx f_dc_0 f_dc_1 f_dc_2 f_rest_0 f_rest_1 f_rest_2 f_rest_3 f_rest_4 f_rest_5 f_rest_6 f_rest_7 \
                     f_rest_8 opacity scale_0 scale_1 scale_2 rot_0 rot_1 rot_2 rot_3 segment";

fn weight(channel: f32) -> f32 {
    (channel - 0.5) / CONSTANT_HARMONIC
}

fn row() -> Vec<f32> {
    let rest = [0.0, 0.0, 0.0, 0.0, 0.0, 0.5, 0.0, 0.0, 0.0];
    [
        &POSITION[..],
        &[0.0],
        &COLOR.map(weight),
        &rest,
        &[2.0 * LN_2, 0.0, -LN_2, -2.0 * LN_2, 4.0, 0.0, 0.0, 3.0, 7.0],
    ]
    .concat()
}

fn element(name: &str, count: usize, kind: &str, names: &str) -> String {
    format!("element {name} {count}\n")
        + &String::from_iter(names.split_whitespace().map(|name| format!("property {kind} {name}\n")))
}

fn floats(numbers: &[f32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn ply(rows: &[Vec<f32>]) -> Vec<u8> {
    let header = format!(
        "ply\nformat binary_little_endian 1.0\n{}end_header\n",
        element("vertex", rows.len(), "float", NAMES)
    );
    [header.into_bytes(), floats(&rows.concat())].concat()
}

fn text_ply() -> Vec<u8> {
    let numbers = String::from_iter(row().iter().map(|number| format!("{number} ")));
    format!("ply\nformat ascii 1.0\n{}end_header\n{numbers}\n", element("vertex", 1, "double", NAMES))
        .into_bytes()
}

fn compressed_ply() -> Vec<u8> {
    let ranges = "min_x min_y min_z max_x max_y max_z min_scale_x min_scale_y min_scale_z max_scale_x max_scale_y max_scale_z";
    let header = [
        element("chunk", 1, "float", ranges),
        element("vertex", 1, "uint", "packed_position packed_rotation packed_scale packed_color"),
        element("sh", 1, "uchar", &String::from_iter((0..9).map(|it| format!("f_rest_{it} ")))),
    ];
    // x and z are at the top of their ranges, and y at the bottom.
    let (ends, ten_bits) =
        (0xFFE0_07FF_u32, |value: f32| ((value * FRAC_1_SQRT_2 + 0.5) * 1023.0).round() as u32);
    let words = [ends, ten_bits(0.0) << 20 | ten_bits(0.0) << 10 | ten_bits(0.6), ends, 0xCC99_33CC];
    [
        format!("ply\nformat binary_little_endian 1.0\n{}end_header\n", header.concat()).as_bytes(),
        &floats(&[0.0, -2.0, 0.0, 1.0, 9.0, 3.0, -9.0, -LN_2, -9.0, 0.0, 9.0, -2.0 * LN_2]),
        words.map(u32::to_le_bytes).as_flattened(),
        &[128, 128, 128, 128, 128, 143, 128, 128, 128],
    ]
    .concat()
}

fn spz(version: u8) -> Vec<u8> {
    let rotation = (3_u32 << 30 | (0.6 / FRAC_1_SQRT_2 * 511.0) as u32).to_le_bytes();
    let streams = [
        POSITION.iter().flat_map(|x| ((x * 4096.0) as i32).to_le_bytes().into_iter().take(3)).collect(),
        vec![204],
        COLOR.map(|channel| ((weight(channel) * 0.15 + 0.5) * 255.0).round() as u8).to_vec(),
        vec![160, 149, 138],
        if version == 2 { vec![128, 128, 204] } else { rotation.to_vec() },
        vec![128, 128, 128, 128, 128, 128, 128, 192, 128],
    ];
    let header =
        [b"NGSP", &[version, 0, 0, 0, 1, 0, 0, 0, 1, 12, 0, if version == 4 { 6 } else { 0 }][..]].concat();
    if version < 4 {
        return [header, streams.concat()].concat();
    }
    let packed = streams
        .each_ref()
        .map(|it| ruzstd::encoding::compress_to_vec(&it[..], ruzstd::encoding::CompressionLevel::Fastest));
    let table =
        packed.iter().zip(&streams).flat_map(|(packed, plain)| [packed.len() as u64, plain.len() as u64]);
    [header, 32_u128.to_le_bytes().to_vec(), table.flat_map(u64::to_le_bytes).collect(), packed.concat()]
        .concat()
}

pub fn sog_meta(has_codebooks: bool) -> Vec<u8> {
    let logarithms = POSITION.map(|x| x.abs().ln_1p().copysign(x));
    let mut meta = json!({
        "means": {"shape": [1, 3], "mins": [0, logarithms[1], 0], "maxs": [logarithms[0], 9, logarithms[2]], "files": ["l.webp", "u.webp"]},
        "quats": {"files": ["q.webp"]},
        "scales": {"mins": vec![0; 3], "maxs": vec![-255.0 * LN_2; 3], "files": ["s.webp"]},
        "sh0": {"mins": [weight(0.8), weight(0.6), weight(0.2), 0], "maxs": [weight(0.8), weight(0.6), weight(0.2), 2.5 * LN_2], "files": ["c.webp"]},
        "shN": {"mins": 0, "maxs": 127.5, "files": ["n.webp", "i.webp"]},
    });
    if has_codebooks {
        [meta["version"], meta["count"]] = [json!(2), json!(1)];
        meta["scales"]["codebook"] = json!([0.0, -LN_2, -2.0 * LN_2]);
        meta["sh0"]["codebook"] = json!(COLOR.map(weight));
        meta["shN"]["codebook"] = json!([0.0, 0.5]);
    }
    meta.to_string().into_bytes()
}

pub fn sog(meta: &[u8]) -> Vec<u8> {
    let webp = |pixels: &[[u8; 4]]| {
        let mut bytes = Vec::new();
        let encoder = image::codecs::webp::WebPEncoder::new_lossless(&mut bytes);
        encoder
            .encode(pixels.as_flattened(), pixels.len() as u32, 1, image::ExtendedColorType::Rgba8)
            .unwrap();
        bytes
    };
    let mut centroids = [[0, 0, 0, 255]; 192];
    centroids[3 * 2 + 2][1] = 1;
    zip(&[
        ("l.webp", &webp(&[[255, 0, 255, 255]])),
        ("u.webp", &webp(&[[255, 0, 255, 255]])),
        ("q.webp", &webp(&[[128, 128, 236, 252]])),
        ("s.webp", &webp(&[[0, 1, 2, 255]])),
        ("c.webp", &webp(&[[0, 1, 2, 204]])),
        ("n.webp", &webp(&centroids)),
        ("i.webp", &webp(&[[2, 0, 0, 255]])),
        ("meta.json", meta),
    ])
}

fn gltf() -> serde_json::Value {
    let attributes: [(&str, &[f32]); 8] = [
        ("POSITION", &POSITION),
        ("SCALE", &[1.0, 0.5, 0.25]),
        ("ROTATION", &[0.0, 0.0, 0.6, 0.8]),
        ("OPACITY", &[0.8]),
        ("SH_DEGREE_0_COEF_0", &COLOR.map(weight)),
        ("SH_DEGREE_1_COEF_0", &[0.0; 3]),
        ("SH_DEGREE_1_COEF_1", &[0.0; 3]),
        ("SH_DEGREE_1_COEF_2", &[0.0, 0.5, 0.0]),
    ];
    let (mut bytes, mut accessors, mut names) = (Vec::new(), Vec::new(), json!({}));
    for (name, numbers) in attributes {
        names[if name == "POSITION" { name.to_owned() } else { format!("KHR_gaussian_splatting:{name}") }] =
            json!(accessors.len());
        let kind = ["SCALAR", "", "VEC3", "VEC4"][numbers.len() - 1];
        accessors.push(json!({"bufferView": 0, "byteOffset": bytes.len(), "componentType": 5126, "count": 1, "type": kind}));
        bytes.extend(floats(numbers));
    }
    let (length, spz) = (bytes.len(), gzip(&spz(3)));
    json!({
        "asset": {"version": "2.0"},
        "extensionsRequired": ["KHR_gaussian_splatting"],
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"mode": 0, "attributes": names, "extensions": {"KHR_gaussian_splatting": {}}}]}],
        "accessors": accessors,
        "bufferViews": [{"buffer": 0, "byteLength": length}, {"buffer": 0, "byteOffset": length, "byteLength": spz.len()}],
        "buffers": [{"uri": format!("data:;base64,{}", base64::prelude::BASE64_STANDARD.encode([bytes, spz].concat()))}],
    })
}

pub fn dot_splat() -> Vec<u8> {
    [floats(&POSITION), floats(&[1.0, 0.5, 0.25]), vec![204, 153, 51, 204, 230, 128, 128, 205]].concat()
}

/// Those that are told by their content.
pub fn all() -> Vec<Vec<u8>> {
    let mut packed = gltf();
    packed["meshes"][0]["primitives"][0]["extensions"]["KHR_gaussian_splatting"] =
        json!({"extensions": {"KHR_gaussian_splatting_compression_spz_2": {"bufferView": 1}}});
    let [plain, packed] = [gltf(), packed].map(|it| it.to_string().into_bytes());
    vec![
        ply(&[row()]),
        text_ply(),
        compressed_ply(),
        gzip(&spz(2)),
        spz(3),
        spz(4),
        sog(&sog_meta(true)),
        sog(&sog_meta(false)),
        plain,
        packed,
    ]
}

#[test]
fn every_format_gives_the_same_splat() {
    let scenes = all().into_iter().map(load).chain(open_as("a.splat", dot_splat(), ""));
    // The angle's cosine is 0.28, and its sine 0.96.
    let covariance = [0.0784 + 0.9216 / 4.0, 0.2688 * 0.75, 0.0, 0.9216 + 0.0784 / 4.0, 0.0, 0.0625];
    for (index, scene) in scenes.enumerate() {
        let columns = &scene.objects[0].mesh.splats;
        let (gaussian, green) =
            (columns.gaussians[0], columns.harmonics.first().map_or(0.5, |it| it.weights(1)[2]));
        let color = gaussian.color.map(|channel| f32::from(channel) * UNIT);
        let found = [
            &points(&scene)[0].map(|x| x as f32)[..],
            &gaussian.covariance,
            &color,
            &[gaussian.opacity(), green],
        ]
        .concat();
        let expected = [&POSITION[..], &covariance, &COLOR, &[0.8, 0.5]].concat();
        assert!(found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 0.02), "file {index}: {found:?}");
        assert_eq!(
            (columns.harmonics.len(), scene.warnings()),
            (usize::from(index < 10), &[][..]),
            "file {index}"
        );
    }
}

#[test]
fn splats_have_an_opacity_a_size_and_any_other_fields() {
    let scene = load(ply(&[row()]));
    let found = ["opacity", "size", "segment"].map(|name| values(&scene, name)[0]);
    assert!(found.iter().zip([0.8, 1.3125_f64.sqrt(), 7.0]).all(|(a, b)| (a - b).abs() < 1e-3), "{found:?}");
    assert_eq!((fields(&scene).len(), &info(&scene)["format"]), (3, &json!("PLY")));
}

#[test]
fn a_nodes_transform_places_its_splats() {
    let mut file = gltf();
    file["nodes"][0]["scale"] = json!([2, 2, -2]);
    let scene = load(file.to_string());
    assert_eq!(
        (points(&scene), scene.objects[0].stretch(), scene.splat_count()),
        (vec![[2.0, -4.0, -6.0]], 2.0, 1)
    );
}

fn rows_at(positions: impl Iterator<Item = [f32; 3]>) -> Vec<Vec<f32>> {
    positions.map(|position| [&position[..], &row()[3..]].concat()).collect()
}

#[test]
fn bad_splats_are_counted_and_left_out_of_the_picture_but_not_of_the_count() {
    let mut rows = rows_at((0..30).map(|x| [x as f32, 0.0, 0.0]));
    for (row, (column, value)) in
        [(4, f32::NAN), (9, f32::INFINITY), (16, f32::NAN), (17, 12.0), (18, 200.0), (21, f32::NAN)]
            .into_iter()
            .enumerate()
    {
        rows[row][column] = value;
    }
    let scene = load(ply(&rows));
    warns(&scene, "left out 6 splats that are NaN, infinite or enormous");
    let faint = scene.objects[0].mesh.splats.gaussians.iter().filter(|it| it.opacity() < 1e-6);
    assert_eq!((faint.count(), scene.vertex_count()), (6, 30));
}

#[test]
fn a_damaged_costly_or_foreign_file_is_refused_with_its_cause() {
    for file in [ply(&[row()]), compressed_ply(), spz(3), spz(4), sog(&sog_meta(true))] {
        refused(&file[..file.len() - 5], &["cut short"]);
    }
    assert!(open_as("a.splat", &dot_splat()[1..], "").unwrap_err().contains("32 bytes"));
    assert!(open_as("a.ksplat", [0, 1, 0, 0], "").unwrap_err().contains("splat-transform"));
    refused(spz(1), &["version 1"]);
    let mut bomb = spz(4);
    bomb[11] = 3;
    refused(bomb, &["would pass the limit"]);
    let meta = String::from_utf8(sog_meta(true)).unwrap();
    refused(
        sog(meta.replace("\"count\":1", "\"count\":5").as_bytes()),
        &["l.webp", "1 pixels, for 5 splats"],
    );
    refused(sog(meta.replace("q.webp", "r.webp").as_bytes()), &["r.webp", "not in the archive"]);
}

#[test]
fn the_subject_is_framed_without_its_shell_and_a_floor_shows_which_way_is_up() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut ball = |radius: f32| {
        let direction = cgmath::Vector3::from([0; 3].map(|_| rng.f32() - 0.5));
        cgmath::InnerSpace::normalize_to(direction, radius).into()
    };
    let capture = load(ply(&rows_at((0..1000).map(|index| ball(if index % 3 == 0 { 80.0 } else { 1.0 })))));
    assert_eq!((capture.outlier_count(), capture.settings.up_axis), (334, Some(Axis::MinusY)));
    assert!(capture.radius < 1.1 && capture.whole.radius > 79.0);
    let on_floor = |(index, [x, y, z]): (usize, [f32; 3])| {
        if index % 2 == 0 { [2.0 * x, 2.0 * y, -1.0] } else { [x, y, z] }
    };
    let standing = load(ply(&rows_at((0..1000).map(|_| ball(1.0)).enumerate().map(on_floor))));
    assert_eq!((standing.outlier_count(), standing.settings.up_axis), (0, Some(Axis::Z)));
}

#[test]
fn a_training_run_opens_as_its_newest_iteration_with_its_cameras() {
    let run = tempfile::tempdir().unwrap();
    for (iteration, count) in [(7000, 1), (30_000, 2)] {
        let folder = run.path().join(format!("point_cloud/iteration_{iteration}"));
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("point_cloud.ply"), ply(&vec![row(); count])).unwrap();
    }
    fs::create_dir(run.path().join("point_cloud/iteration_40000")).unwrap();
    // It looks along x, with z up.
    let view = json!({"img_name": "DSC07", "width": 800, "height": 600, "position": [-4, 0, 1], "rotation": [[0, 0, 1], [-1, 0, 0], [0, -1, 0]], "fx": 700, "fy": 710});
    fs::write(run.path().join("cameras.json"), json!([view]).to_string()).unwrap();
    let scene = open(run.path(), "", Purpose::Browsing).unwrap();
    let camera = &info(&scene)["cameras"][0];
    assert_eq!(
        (scene.splat_count(), scene.settings.up_axis, &camera["name"]),
        (2, Some(Axis::Z), &json!("DSC07"))
    );
    assert_eq!(
        [&camera["direction"], &camera["intrinsics"]],
        [&json!([1.0, 0.0, 0.0]), &json!([700.0, 710.0, 400.0, 300.0])]
    );
    fs::write(run.path().join("cameras.json"), "[{").unwrap();
    warns(&open(run.path(), "", Purpose::Browsing).unwrap(), "without its cameras");
}
