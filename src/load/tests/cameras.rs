//! Reconstructions, and the cameras in a glTF.

use std::fs;
use std::path::Path;

use serde_json::json;

use super::{colors, load, points, refused, warns};
use crate::color::Rgb;
use crate::inspect::trace::Tracer;
use crate::picture::compose::pane_content;
use crate::picture::{CellTarget, Picture, Subject};
use crate::scene::Scene;
use crate::settings::Settings;
use crate::testing::quick_or_long;
use crate::viewing::Viewport;

/// Each model's id, name and parameters, and the pixel of (0.5, −0.25, 1) in eye space, where r² is 5/16.
fn models() -> [(u32, &'static str, Vec<f64>, [f64; 2]); 5] {
    let (x, y, r2) = (0.5, -0.25, 0.3125);
    let pixel = |fy: f64, [x, y]: [f64; 2]| [500.0 * x + 320.0, fy * y + 240.0];
    let (one, two) = (1.0 + 0.1 * r2, 1.0 + 0.1 * r2 - 0.05 * r2 * r2);
    let bent = [
        x * two + 0.02 * x * y + 0.02 * (r2 + 2.0 * x * x),
        y * two + 0.04 * x * y + 0.01 * (r2 + 2.0 * y * y),
    ];
    [
        (0, "SIMPLE_PINHOLE", vec![500.0, 320.0, 240.0], pixel(500.0, [x, y])),
        (1, "PINHOLE", vec![500.0, 520.0, 320.0, 240.0], pixel(520.0, [x, y])),
        (2, "SIMPLE_RADIAL", vec![500.0, 320.0, 240.0, 0.1], pixel(500.0, [x * one, y * one])),
        (3, "RADIAL", vec![500.0, 320.0, 240.0, 0.1, -0.05], pixel(500.0, [x * two, y * two])),
        (4, "OPENCV", vec![500.0, 520.0, 320.0, 240.0, 0.1, -0.05, 0.01, 0.02], pixel(520.0, bent)),
    ]
}

/// A third of a turn about (1, 1, 1), which takes (x, y, z) to (z, x, y), and then a shift.
const POSE: [f64; 7] = [0.5, 0.5, 0.5, 0.5, 1.0, 0.0, 3.0];
/// So this is at (2, −1, 4) in eye space.
const POINT: [f64; 3] = [-1.0, 1.0, 1.0];

/// The cameras, images and points of a model that has an image for each kind of lens.
fn colmap(binary: bool) -> [Vec<u8>; 3] {
    let words = |numbers: &[f64]| numbers.iter().map(|number| format!("{number} ")).collect::<String>();
    let doubles =
        |numbers: &[f64]| numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<u8>>();
    let long = |number: u64| number.to_le_bytes().to_vec();
    let short = |number: u32| number.to_le_bytes().to_vec();
    let mut files = [5, 5, 2].map(|count| if binary { long(count) } else { b"# A comment\r\n".to_vec() });
    for (id, name, parameters, _) in models() {
        let image = format!("shots/my {name}.jpg");
        let seen = if id % 2 == 0 { "" } else { "1.5 2.5 -1" };
        let [camera, image] = if binary {
            [
                [short(9 - id), short(id), long(640), long(480), doubles(&parameters)].concat(),
                [short(id), doubles(&POSE), short(9 - id), format!("{image}\0").into(), long(1), vec![0; 24]]
                    .concat(),
            ]
        } else {
            [
                format!("{} {name} 640 480 {}\r\n", 9 - id, words(&parameters)).into(),
                format!("{id} {}{} {image}\r\n{seen}\r\n", words(&POSE), 9 - id).into(),
            ]
        };
        files[0].extend(camera);
        files[1].extend(image);
    }
    for point in [POINT, [0.0; 3]] {
        files[2].extend(if binary {
            [long(7), doubles(&point), vec![200, 100, 50], doubles(&[0.5]), long(1), vec![0; 8]].concat()
        } else {
            format!("7 {}200 100 50 0.5 1 0\r\n", words(&point)).into()
        });
    }
    files
}

fn write(folder: &Path, binary: bool, files: &[Vec<u8>; 3]) {
    fs::create_dir_all(folder).unwrap();
    for (name, bytes) in ["cameras", "images", "points3D"].iter().zip(files) {
        fs::write(folder.join(name).with_extension(if binary { "bin" } else { "txt" }), bytes).unwrap();
    }
}

fn pixel(scene: &Scene, camera: &str, point: [f64; 3]) -> Option<[f64; 2]> {
    let target = CellTarget::new(70, 20);
    let setup = target.setup(scene, &Settings { camera: Some(camera.into()), ..Settings::default() }).ok()?;
    let view = setup.view(scene, target.camera_viewport(setup.layout)).ok()?;
    Tracer::new(scene, &setup, view).point(String::new(), point.into()).pixel
}

#[track_caller]
fn lands(scene: &Scene, camera: &str, point: [f64; 3], [x, y]: [f64; 2]) {
    let found = pixel(scene, camera, point).unwrap();
    assert!((found[0] - x).hypot(found[1] - y) < 1e-6, "{camera}: {found:?} is not {x}, {y}");
}

#[test]
fn a_colmap_model_opens_from_any_level_and_each_lens_bends_as_its_formula_says() {
    for binary in [false, true] {
        let project = tempfile::tempdir().unwrap();
        write(&project.path().join("sparse/0"), binary, &colmap(binary));
        for place in
            ["", "sparse", "sparse/0", if binary { "sparse/0/images.bin" } else { "sparse/0/cameras.txt" }]
        {
            let scene = Scene::open(project.path().join(place)).unwrap();
            assert_eq!((points(&scene), colors(&scene)[0]), (vec![POINT, [0.0; 3]], Some([200, 100, 50])));
            for (_, name, _, expected) in models() {
                lands(&scene, &format!("my {name}"), POINT, expected);
            }
        }
    }
}

#[test]
fn a_model_that_is_not_followed_is_named_and_gives_no_pixel() {
    let (folder, mut files) = (tempfile::tempdir().unwrap(), colmap(false));
    files[0] = String::from_utf8_lossy(&files[0]).replace("OPENCV", "OPENCV_FISHEYE").into();
    write(folder.path(), false, &files);
    let scene = Scene::open(folder.path()).unwrap();
    warns(&scene, "OPENCV_FISHEYE is not supported");
    assert_eq!(pixel(&scene, "my OPENCV.jpg", POINT), None);
    assert!(
        crate::setup::Setup::new(
            &scene,
            &Settings { camera: Some("shots/my RADIL.jpg".into()), ..Settings::default() },
            1.0
        )
        .unwrap_err()
        .to_string()
        .contains("my RADIAL.jpg")
    );
}

#[test]
fn a_damaged_model_is_refused_with_its_file_or_opens_and_never_panics() {
    let (runs, mut refusals) = (quick_or_long(120, 600), 0);
    for binary in [false, true] {
        let folder = tempfile::tempdir().unwrap();
        for seed in 0..runs {
            let (mut files, file) = (colmap(binary), seed as usize % 3);
            super::fuzz::mutate(&mut files[file], &mut fastrand::Rng::with_seed(seed));
            write(folder.path(), binary, &files);
            match Scene::open(folder.path()) {
                Ok(scene) => drop(pixel(&scene, "my RADIAL", POINT)),
                Err(error) => {
                    refusals +=
                        usize::from([".txt", ".bin"].iter().any(|word| error.to_string().contains(word)))
                }
            }
        }
    }
    assert!((runs / 3..runs * 11 / 6).contains(&(refusals as u64)), "{refusals}");
}

/// Two cameras at (5, 0, 0) that look at the origin, with z up.
pub(super) fn transforms() -> serde_json::Value {
    let pose = json!([[0, 0, 1, 5], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1]]);
    json!({
        "camera_angle_x": 2.0 * 0.5_f64.atan(), "w": 400, "h": 300,
        "frames": [
            { "file_path": "./train/r_0", "transform_matrix": pose },
            { "file_path": "images\\b.png", "transform_matrix": pose, "fl_x": 100, "fl_y": 200, "cx": 10, "cy": 20, "k1": 1 },
        ],
    })
}

#[test]
fn a_frame_of_transforms_json_has_opengl_axes_and_may_have_its_own_lens() {
    let (folder, mut file) = (tempfile::tempdir().unwrap(), transforms());
    file["ply_file_path"] = json!("sparse_pc.ply");
    fs::write(folder.path().join("transforms.json"), file.to_string()).unwrap();
    warns(&Scene::open(folder.path()).unwrap(), "without its points");

    let header = "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\nend_header";
    fs::write(folder.path().join("sparse_pc.ply"), format!("{header}\n1 1 2\n")).unwrap();
    let scene = Scene::open(folder.path()).unwrap();
    assert_eq!(points(&scene), [[1.0, 1.0, 2.0]]);
    lands(&scene, "r_0", [1.0, 1.0, 2.0], [200.0 + 400.0 / 4.0, 150.0 - 400.0 / 2.0]);
    lands(&scene, "images/b.png", [1.0, 1.0, 2.0], [10.0 + 25.0 * 1.3125, 20.0 - 100.0 * 1.3125]);

    file["frames"][1]["transform_matrix"] = json!([[1, 0], [0, 1]]);
    let scene = load(file.to_string());
    assert!(scene.cameras().len() == 1 && scene.warnings().concat().contains("frame 1"));
    file["frames"][0]["transform_matrix"] = json!([]);
    refused(file.to_string(), &["frame 0", "transform_matrix"]);
}

#[test]
fn one_fault_in_transforms_json_does_not_hide_another() {
    let mut file = transforms();
    file["ply_file_path"] = json!("gone.ply");
    file["frames"][1]["transform_matrix"][1][0] = json!(-1);
    file["frames"][1]["k4"] = json!(0.5);
    let scene = super::load(file.to_string());
    for words in ["without its points", "frame 1: its axes are mirrored", "OPENCV with k4"] {
        warns(&scene, words);
    }
}

#[test]
fn a_gltf_camera_is_placed_by_its_nodes_and_answers_to_either_name() {
    let mut file = super::gltf::skinned();
    let count = file["nodes"].as_array().unwrap().len();
    file["cameras"] = json!([{
        "name": "lens", "type": "perspective",
        "perspective": { "yfov": std::f64::consts::FRAC_PI_2, "aspectRatio": 2, "znear": 0.1 },
    }]);
    file["nodes"].as_array_mut().unwrap().extend([
        json!({ "translation": [0, 0, 2], "scale": [2, 2, 2], "children": [count + 1] }),
        json!({ "name": "rig", "translation": [0, 0, 1], "camera": 0 }),
    ]);
    let scene = super::load(file.to_string());
    for name in ["lens", "rig"] {
        lands(&scene, name, [2.0, 1.0, 0.0], [1080.0 + 540.0 / 2.0, 540.0 - 540.0 / 4.0]);
    }
}

#[test]
fn a_camera_that_has_its_back_to_the_points_is_drawn_in_red() {
    let (folder, mut files) = (tempfile::tempdir().unwrap(), colmap(false));
    let red = |files: &[Vec<u8>; 3]| {
        write(folder.path(), false, files);
        red_strokes(&Scene::open(folder.path()).unwrap())
    };
    assert_eq!(red(&files), 0);
    files[1] = String::from_utf8_lossy(&files[1]).replacen("1 0 3", "1 0 -3", 1).into();
    assert_eq!(red(&files), 10);
}

#[test]
fn without_points_a_camera_is_red_only_if_it_faces_away_from_where_the_others_look() {
    let red = |poses: Vec<cgmath::Matrix4<f64>>| {
        let frames = Vec::from_iter(
            poses
                .iter()
                .map(|&pose| json!({ "file_path": "a", "transform_matrix": crate::viewing::rows(pose) })),
        );
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("transforms.json");
        std::fs::write(&path, json!({ "fl_x": 300, "w": 400, "h": 300, "frames": frames }).to_string())
            .unwrap();
        red_strokes(&Scene::open(path).unwrap()) > 0
    };
    let survey =
        |at: u8| cgmath::Matrix4::from_translation([at % 4, at / 4, 30 + at % 3].map(f64::from).into());
    assert!(!red((0..16).map(survey).collect()));
    let ring = |out: f64| {
        let at = |step: u8| cgmath::Matrix4::from_angle_y(cgmath::Deg(45.0 * f64::from(step)));
        Vec::from_iter(
            (0..8).map(|step| at(step) * cgmath::Matrix4::from_translation([0.0, 0.0, out].into())),
        )
    };
    assert!(!red(ring(5.0)) && red(ring(-5.0)));
}

fn red_strokes(scene: &Scene) -> usize {
    let setup = CellTarget::new(70, 20).setup(scene, &Settings::default()).unwrap();
    let viewport = Viewport::new(400, 300);
    let view = setup.view(scene, viewport).unwrap();
    let content =
        pane_content(&Picture::new(scene, &setup), Subject::Camera, viewport, view, Default::default());
    content.unwrap().input.strokes.iter().filter(|stroke| stroke.color == Rgb::RED).count()
}

/// `transforms` with only its first frame, and with these keys in the file and in the frame.
fn one_frame(in_file: serde_json::Value, in_frame: serde_json::Value) -> Scene {
    let mut file = transforms();
    file["frames"].as_array_mut().unwrap().truncate(1);
    in_file.as_object().unwrap().iter().for_each(|(key, value)| file[key] = value.clone());
    in_frame.as_object().unwrap().iter().for_each(|(key, value)| file["frames"][0][key] = value.clone());
    load(file.to_string())
}

#[test]
fn transforms_json_takes_a_lens_from_either_programs_keys_and_says_where_they_differ() {
    // The point is a quarter of its depth to the right, and half of it up, so r² is 5/16.
    let at = |focal: f64| [200.0 + focal / 4.0, 150.0 - focal / 2.0];
    let point = [1.0, 1.0, 2.0];
    lands(&one_frame(json!({"camera_angle_x": null, "x_fov": 90}), json!({})), "r_0", point, at(200.0));
    let own_angle = one_frame(json!({"fl_x": 400}), json!({"camera_angle_x": 2.0 * 2.0_f64.atan()}));
    lands(&own_angle, "r_0", point, at(100.0));
    warns(&own_angle, "nerfstudio takes the file's");
    let listed = one_frame(json!({"distortion_params": [0.16, 0, 0, 0, 0, 0]}), json!({}));
    lands(&listed, "r_0", point, at(400.0 * 1.05));
    warns(&listed, "Instant NGP ignores it");
    let panorama = one_frame(json!({"camera_angle_x": null, "latlong": true}), json!({}));
    warns(&panorama, "latlong");
    assert!(pixel(&panorama, "r_0", point).is_none());
    assert!(one_frame(json!({}), json!({})).warnings().is_empty());
}

#[test]
fn transforms_json_may_have_comments_and_pythons_numbers() {
    let frame = |name: &str, x: &str| {
        format!(
            r#"{{"file_path": "{name}", "transform_matrix": [[0,0,1,{x}],[1,0,0,0],[0,1,0,0],[0,0,0,1]]}}"#
        )
    };
    let frames = [frame("lost", "NaN"), frame("a//NaN", "5"), frame("far", "-Infinity")].join(", // next\n");
    let scene = load(format!(
        "// by hand\n{{ /* \"w\": 1 */ \"fl_x\": 9, \"w\": 8, \"h\": 6, \"frames\": [{frames}]}}"
    ));
    assert!(scene.cameras().iter().map(|camera| &camera.name).eq(["NaN"]));
    warns(&scene, "skipped 2 frames (frame 0");
}

#[test]
fn a_colmap_model_outlasts_a_lens_that_is_not_followed_and_missing_images() {
    let project = tempfile::tempdir().unwrap();
    let (first, mut files) = (project.path().join("sparse/0"), colmap(false));
    for lens in
        ["EUCM 640 480 500 520 320 240 0.5 1", "EQUIRECTANGULAR 640 480 640 480", "NEXT_YEARS 640 480 1 2"]
    {
        let text = String::from_utf8(colmap(false)[0].clone()).unwrap();
        files[0] = text.replace("SIMPLE_PINHOLE 640 480 500 320 240", lens).into();
        write(&first, false, &files);
        let scene = Scene::open(project.path()).unwrap();
        warns(&scene, lens.split(' ').next().unwrap());
        lands(&scene, "my RADIAL", POINT, models()[3].3);
    }
    write(&project.path().join("sparse/1"), true, &colmap(true));
    warns(&Scene::open(project.path()).unwrap(), "one of 2 models; open sparse");
    fs::write(first.join("images.txt"), "").unwrap();
    warns(&Scene::open(&first).unwrap(), "images.txt lists no images");
    fs::remove_file(first.join("images.txt")).unwrap();
    warns(&Scene::open(&first).unwrap(), "images.txt is missing");
}
