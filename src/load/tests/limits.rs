//! Small files that ask for much: work must grow in proportion to the file, and a refusal must be cheap.

use std::f64::consts::TAU;

use serde_json::json;

use super::samples::*;
use super::surveys::pcd;
use super::{info, load, measures, tree};
use crate::testing::{cost, quick_or_long};

/// Checks that a file four times as large takes less than six times the work. Quadratic work would be 16.
#[track_caller]
fn assert_nearly_linear<File: AsRef<[u8]> + Send>(size: i32, make: impl Fn(i32) -> File) {
    let [small, large] = [size, 4 * size].map(&make).map(|file| cost(|| drop(load(file))));
    assert!(large.work < 6 * small.work, "{small:?}, then {large:?}");
}

/// Checks that a file is refused with these words, and with no more than so many MiB in use at once.
#[track_caller]
fn refused_within(mebibytes: u64, file: impl AsRef<[u8]> + Send, words: &[&str]) {
    let cost = cost(|| super::refused(file, words));
    assert!(cost.peak_bytes <= mebibytes << 20, "{words:?}: {cost:?}");
}

#[track_caller]
fn refused(file: impl AsRef<[u8]> + Send, words: &[&str]) {
    refused_within(4, file, words);
}

fn polygon(corners: impl Iterator<Item = (f64, f64)>) -> String {
    let vertices: Vec<String> = corners.map(|(x, y)| format!("v {x} {y} 0\n")).collect();
    format!(
        "{}f {}",
        vertices.concat(),
        (1..=vertices.len()).map(|index| format!("{index} ")).collect::<String>()
    )
}

/// Teeth 1 wide and 9 tall, with gaps as wide, on a back 1 tall. It winds to the right.
fn comb(teeth: i32) -> String {
    let tooth =
        |tooth| [(0, 1), (0, 10), (1, 10), (1, 1)].map(|(x, y)| (f64::from(2 * tooth + x), f64::from(y)));
    polygon((0..teeth).flat_map(tooth).chain([(f64::from(2 * teeth - 1), 0.0), (0.0, 0.0)]))
}

fn wedge(length: i32) -> String {
    polygon((0..=length).map(|x| (f64::from(x), 0.0)).chain([(0.0, 2.0)]))
}

/// A band 1/2 wide along r = 1 + θ/τ, for 50 turns.
fn spiral(steps: i32) -> String {
    let arm = |out: f64| {
        (0..=steps).map(move |step| {
            let turns = 50.0 * f64::from(step) / f64::from(steps);
            ((1.0 + out + turns) * (TAU * turns).cos(), (1.0 + out + turns) * (TAU * turns).sin())
        })
    };
    polygon(arm(0.5).chain(arm(0.0).rev()))
}

#[test]
fn a_polygon_of_very_many_corners_is_covered_exactly_in_nearly_linear_work() {
    let n = quick_or_long(4000, 20_000);
    // The spiral's area is ∫ (r + 1/4)/2 dθ, less what its chords cut off.
    let chord = TAU * 50.0 / f64::from(2 * n);
    for (text, area) in [
        (comb(n), f64::from(11 * n - 1)),
        (wedge(4 * n), f64::from(4 * n)),
        (spiral(2 * n), TAU * 25.0 * 26.25 * chord.sin() / chord),
    ] {
        let scene = load(text);
        measures(&scene, "area", area);
        assert_eq!(info(&scene)["edges"], info(&scene)["vertices"]);
    }
    [comb, wedge, spiral]
        .into_iter()
        .for_each(|shape| assert_nearly_linear(quick_or_long(1000, 4000), shape));
    let mut rng = fastrand::Rng::with_seed(1);
    assert_eq!(load(polygon((0..n).map(|_| (rng.f64(), rng.f64())))).triangle_count, n as usize - 2);
}

#[test]
fn a_warped_quadrilateral_keeps_both_its_triangles() {
    // Seen along x, which its normal is nearest to, its first two corners are one.
    assert_eq!(load("v 0 0 0\nv 1 0 0\nv 1 1 9\nv 0 1 0\nf 1 2 3 4").triangle_count, 2);
    assert_eq!(load("v 0 0 0\nv 1 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3 4").objects[0].mesh.topology().edges, 4);
}

#[test]
fn lines_that_are_continued_or_left_unread_cost_no_more_than_their_length() {
    let file = |count: i32| {
        let [comment, blank, unread] =
            ["xxxxx", "\n", "vt none\nKd none\n"].map(|text| text.repeat(count as usize));
        format!("newmtl a\n{}#{comment}\\{blank}{unread}", obj())
    };
    measures(&load(file(100_000)), "volume", 24.0);
    assert_nearly_linear(10_000, file);
}

#[test]
fn an_archive_of_many_models_loads_in_linear_work() {
    let archive = |count: i32| {
        let model = model_xml("", "");
        let names = Vec::from_iter((0..count).map(|index| format!("3D/{index}.model")));
        let items: String =
            names.iter().map(|name| format!("<item objectid='1' p:path='/{name}'/>")).collect();
        let root = format!("<model><build>{items}</build></model>");
        let others = names.iter().map(|name| (name.as_str(), model.as_bytes()));
        zip(&Vec::from_iter([("3D/3dmodel.model", root.as_bytes())].into_iter().chain(others)))
    };
    assert_eq!(tree(&load(archive(3000))).len(), 3000);
    assert_nearly_linear(400, archive);
}

#[test]
fn what_a_small_file_only_claims_is_refused_with_the_cause() {
    let mut zeros = gltf();
    zeros["accessors"][0] = json!({"componentType": 5126, "count": 4_000_000, "type": "VEC3"});
    refused(zeros.to_string(), &["accessor 0", "4000000 elements with no data", "limit", "CLIPSPACE_BUDGET"]);

    let mut doubling = gltf();
    doubling["nodes"] =
        (1..=21).map(|next| json!({"children": [next, next]})).chain([json!({"mesh": 0})]).collect();
    refused(doubling.to_string(), &["instances", "limit"]);

    let mut again = gltf();
    let indices = accessor(&mut again, "SCALAR", &[0.0; 30_000]);
    again["meshes"][0]["primitives"] =
        json!(vec![json!({"attributes": {"POSITION": 0}, "indices": indices, "mode": 5}); 1000]);
    // These two are found out only as the budget of 512 MiB is spent.
    refused_within(512, again.to_string(), &["mesh 0", "elements", "limit"]);

    let packed = String::from_utf8_lossy(&meshopt_glb("EXT_meshopt_compression", 0)).into_owned();
    let json = &packed[packed.find("{\"").unwrap()..packed.find("BIN\0").unwrap()];
    let mut claim: serde_json::Value = serde_json::from_str(&json[..=json.rfind('}').unwrap()]).unwrap();
    claim["buffers"] = gltf()["buffers"].clone();
    claim["bufferViews"][0]["extensions"]["EXT_meshopt_compression"]["count"] = json!(1_000_000_000);
    refused(claim.to_string(), &["meshopt", "limit"]);

    refused_within(512, gzip(&vec![b' '; 1 << 20]).repeat(99), &["gzip", "limit"]);
    let mut swollen = pcd("binary_compressed");
    let sizes = memchr::memmem::find(&swollen, b"compressed\n").unwrap() + 11;
    swollen[sizes + 7] = 0x7F;
    refused(swollen, &["decompressed", "limit"]);
}

#[test]
fn a_buffer_that_nothing_uses_is_never_read() {
    let mut document = gltf();
    document["buffers"].as_array_mut().unwrap().push(json!({"uri": "/no/such/file.bin"}));
    assert_eq!(load(document.to_string()).source.files.len(), 0);
}

#[test]
fn claims_beyond_the_limits_are_refused_before_anything_is_allocated() {
    refused(binary_stl(4_000_000_000), &["byte 80", "limit"]);
    refused(off().replace("8 6", "8 4000000000"), &["line 2", "limit"]);
    refused(text_ply().replace("face 6", "face 4000000000"), &["line 7", "limit"]);
    refused(zip(&[("3D/3dmodel.model", &vec![b' '; 70 << 20])]), &["unzip", "limit"]);
    let mut document = gltf();
    document["nodes"] =
        (1..60).map(|next| json!({"children": [next, next]})).chain([json!({"mesh": 0})]).collect();
    refused(document.to_string(), &["instanced", "limit"]);
    document["nodes"] =
        (1..5000).map(|next| json!({"children": [next]})).chain([json!({"mesh": 0})]).collect();
    refused_within(32, document.to_string(), &["nesting", "limit"]);
    document["nodes"] = json!([{"children": [1]}, {"children": [0]}]);
    refused(document.to_string(), &["node 0", "cycle"]);
    refused(
        three_mf(
            "<object id='2'><components><component objectid='2'/></components></object>",
            "<item objectid='2'/>",
        ),
        &["object 2", "cycle"],
    );
}

#[test]
fn a_large_file_whose_header_is_over_the_limit_is_not_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ply");
    for header in [text_ply(), text_ply().replace("ascii", "binary_little_endian")] {
        std::fs::write(&path, header.replace("vertex 8", "vertex 4000000000")).unwrap();
        std::fs::File::options().write(true).open(&path).unwrap().set_len(200 << 20).unwrap();
        let refuse = || assert!(crate::Scene::open(&path).unwrap_err().to_string().contains("limit"));
        assert!(cost(refuse).peak_bytes < 8 << 20);
    }
}

#[test]
fn maps_named_in_another_letter_case_are_found_from_one_listing() {
    let work = |count: usize| {
        let folder = tempfile::tempdir().unwrap();
        let mut text = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n".to_owned();
        for map in 0..count {
            image::RgbImage::new(1, 1).save(folder.path().join(format!("m{map}.png"))).unwrap();
            text += &format!("newmtl {map}\nmap_Kd M{map}.PNG\nusemtl {map}\nf 1/1 2/1 3/1\n");
        }
        std::fs::write(folder.path().join("a.obj"), text).unwrap();
        cost(|| {
            assert_eq!(crate::Scene::open(folder.path().join("a.obj")).unwrap().source.textures.len(), count)
        })
        .work
    };
    assert!(work(800) < 5 * work(200));
}
