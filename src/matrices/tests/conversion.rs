use super::*;
use crate::matrices::convert::{Conversion, Language, Target};
use crate::viewing::Api;

const SIZE: [f64; 2] = [1280.0, 720.0];

fn convert(text: &str, api: Api, language: Language) -> String {
    let target = Target { api, size: Some(SIZE), near: Some(0.5), far: Some(40.0) };
    Conversion::new(&readings(&text.parse().unwrap())[0], target).unwrap().write(language)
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
