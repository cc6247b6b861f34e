use super::*;
use crate::matrices::convert::{Conversion, Language, Request, System};
use crate::viewing::Api;

const SIZE: [f64; 2] = [1280.0, 720.0];

fn convert_between(text: &str, from: Option<System>, to: System, language: Language) -> String {
    let request = Request { to, from, role: None, size: Some(SIZE), near: Some(0.5), far: Some(40.0) };
    Conversion::new(&text.parse().unwrap(), request).unwrap().write(language)
}

fn convert(text: &str, api: Api, language: Language) -> String {
    convert_between(text, None, System::Api(api), language)
}

/// A camera in an engine's terms, and the pixel at which it has `POINT`.
fn in_engine(truth: &Truth, engine: System) -> (Value, [f64; 2]) {
    let camera = truth.intrinsics() * truth.extrinsics();
    let text = convert_between(&table(camera, [3, 4], |x| x.to_string()), None, engine, Language::Json);
    let seen = camera * POINT.extend(1.0);
    (serde_json::from_str(&text).unwrap(), [seen.x / seen.z, seen.y / seen.z])
}

const POINT: Vec3 = Vec3::new(0.3, -0.8, 0.5);

fn numbers<const N: usize>(value: &Value) -> [f64; N] {
    std::array::from_fn(|index| value[index].as_f64().unwrap())
}

#[track_caller]
fn assert_pixel(found: [f64; 2], expected: [f64; 2]) {
    assert!((found[0] - expected[0]).hypot(found[1] - expected[1]) < 1e-6, "{found:?} is not {expected:?}");
}

/// By the equations of PyTorch3D's notes on cameras.
#[test]
fn pytorch3d_gets_the_same_pixel() {
    for truth in Truth::all(10) {
        let (camera, pixel) = in_engine(&truth, System::PyTorch3d);
        let seen = (0..3).map(|row| Vec3::from(numbers(&camera["R"][row])) * POINT[row]).sum::<Vec3>();
        let seen = seen + Vec3::from(numbers(&camera["T"]));
        let [focal, centre] = ["focal_length", "principal_point"].map(|key| numbers::<2>(&camera[key]));
        let ndc = [0, 1].map(|axis| focal[axis] * seen[axis] / seen.z + centre[axis]);
        assert_pixel([0, 1].map(|axis| SIZE[axis] / 2.0 - ndc[axis] * SIZE[1] / 2.0), pixel);
    }
}

#[test]
fn blender_gets_the_same_pixel() {
    for truth in Truth::all(10) {
        let (camera, pixel) = in_engine(&truth, System::Blender);
        let [x, y, z] = numbers(&camera["rotation_euler"]).map(cgmath::Rad);
        let turn = Mat4::from_angle_z(z) * Mat4::from_angle_y(y) * Mat4::from_angle_x(x);
        let pose = Mat4::from_translation(numbers(&camera["location"]).into()) * turn;
        cgmath::assert_abs_diff_eq!(pose, matrix(&camera["matrix_world"]), epsilon = 1e-9);
        let seen = inverse(pose) * POINT.extend(1.0);
        let value = |key: &str| camera[key].as_f64().unwrap();
        let focal = value("lens") / value("sensor_width");
        let across = (focal * seen.x / -seen.z - value("shift_x")) * SIZE[0];
        let up = (focal * seen.y / -seen.z - value("shift_y")) * SIZE[0] * value("pixel_aspect_x")
            / value("pixel_aspect_y");
        assert_pixel([SIZE[0] / 2.0 + across, SIZE[1] / 2.0 - up], pixel);
    }
}

#[test]
fn unity_gets_the_same_pixel_in_its_mirrored_world() {
    for truth in Truth::all(10) {
        let (camera, pixel) = in_engine(&truth, System::Unity);
        let [x, y, z, w] = numbers(&camera["rotation"]);
        let transform = Mat4::from_translation(numbers(&camera["position"]).into())
            * Mat4::from(cgmath::Quaternion::new(w, x, y, z));
        let view = scale(1.0, 1.0, -1.0) * inverse(transform);
        cgmath::assert_abs_diff_eq!(view, matrix(&camera["worldToCameraMatrix"]), epsilon = 1e-9);
        let clip = matrix(&camera["projectionMatrix"]) * view * scale(1.0, 1.0, -1.0) * POINT.extend(1.0);
        assert_pixel(
            [(1.0 + clip.x / clip.w) * SIZE[0] / 2.0, (1.0 - clip.y / clip.w) * SIZE[1] / 2.0],
            pixel,
        );
    }
}

#[test]
fn each_engines_camera_comes_back_as_it_went() {
    for truth in Truth::all(10) {
        let part = |engine, keys: &[&str]| {
            let camera = in_engine(&truth, engine).0;
            (engine, String::from_iter(keys.iter().map(|key| format!("{key} = {}\n", camera[key]))))
        };
        for (engine, text) in [
            part(System::PyTorch3d, &["R", "T"]),
            part(System::Blender, &["matrix_world"]),
            part(System::Unity, &["worldToCameraMatrix"]),
            part(System::Unity, &["position", "rotation"]),
        ] {
            let back = convert_between(&text, Some(engine), System::Api(Api::OpenCv), Language::Json);
            let view = matrix(&serde_json::from_str::<Value>(&back).unwrap()["view"]);
            assert!(cgmath::abs_diff_eq!(view, truth.extrinsics(), epsilon = 1e-9), "{text}{back}");
        }
    }
}

#[test]
fn a_converted_camera_puts_a_point_on_the_same_pixel() {
    for truth in Truth::all(10) {
        let camera = truth.intrinsics() * truth.extrinsics();
        let point = cgmath::vec4(0.3, -0.8, 0.5, 1.0);
        let seen = camera * point;
        for (api, down, nearest) in
            [(Api::OpenGl, -1.0, -1.0), (Api::Vulkan, 1.0, 0.0), (Api::Direct3d, -1.0, 0.0)]
        {
            let text = convert(&table(camera, [3, 4], |x| x.to_string()), api, Language::Json);
            let both: Value = serde_json::from_str(&text).unwrap();
            let product = matrix(&both["projection"]) * matrix(&both["view"]);
            let clip = product * point;
            let pixel =
                [(clip.x / clip.w + 1.0) / 2.0 * SIZE[0], (down * clip.y / clip.w + 1.0) / 2.0 * SIZE[1]];
            assert!(
                (pixel[0] - seen.x / seen.z).hypot(pixel[1] - seen.y / seen.z) < 1e-6,
                "{api}: {pixel:?}"
            );
            for (distance, depth) in [(0.5, nearest), (40.0, 1.0)] {
                let clip =
                    product * (truth.eye + (truth.target - truth.eye).normalize_to(distance)).extend(1.0);
                assert!((clip.z / clip.w - depth).abs() < 1e-9, "{api}: {clip:?}");
            }
        }
    }
}

#[test]
fn what_is_written_for_code_reads_back_as_the_same_k() {
    for truth in Truth::all(5) {
        for api in [Api::OpenGl, Api::Vulkan, Api::Direct3d] {
            for language in [Language::Numpy, Language::Glm, Language::Js] {
                let there = convert(&table(truth.intrinsics(), [3, 3], |x| x.to_string()), api, language);
                let read = likeliest(&convert(&there, Api::OpenCv, language));
                assert!(
                    ["fx", "fy", "cx", "cy"]
                        .iter()
                        .zip(truth.k)
                        .all(|(key, expected)| is_near(&read[key], expected, 1e-7)),
                    "{there}{read}"
                );
            }
        }
    }
}

#[test]
fn a_pose_changes_its_own_axes_and_not_the_worlds() {
    for truth in Truth::all(5) {
        let text = format!("opencv c2w {}", printed(inverse(truth.extrinsics()), 12));
        let both: Value = serde_json::from_str(&convert(&text, Api::OpenGl, Language::Json)).unwrap();
        cgmath::assert_abs_diff_eq!(matrix(&both["pose"]), inverse(truth.view()), epsilon = 1e-9);
        cgmath::assert_abs_diff_eq!(matrix(&both["view"]), truth.view(), epsilon = 1e-9);
    }
}
