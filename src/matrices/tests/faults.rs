use cgmath::Matrix;

use super::*;
use crate::matrices::Order;
use crate::testing::quick_or_long;
use crate::viewing::Vec4;

/// One camera, as many kinds of code would hold it.
fn valid_matrices(truth: &Truth) -> Vec<Mat4> {
    let Truth { near, far, aspect, .. } = *truth;
    let mut endless = truth.projection();
    endless.z.z = -1.0;
    endless.w.z = -2.0 * near;
    let lenses = [
        truth.projection(),
        endless,
        cgmath::frustum(-0.7 * near, 0.9 * near, -0.6 * near, 0.5 * near, near, far),
        cgmath::ortho(-5.0 * aspect, 5.0 * aspect, -5.0, 5.0, near, far),
    ];
    let (mirror, y_down) = (scale(1.0, 1.0, -1.0), scale(1.0, -1.0, 1.0));
    let fixes = [
        Mat4::identity(),
        depth_fix(false),
        depth_fix(true),
        y_down * depth_fix(false),
        y_down * depth_fix(true),
    ];
    let projections = fixes.into_iter().flat_map(|fix| lenses.map(|lens| fix * lens));
    let (view, left) = (truth.view(), scale(-1.0, 1.0, -1.0) * truth.view());
    let placements = [view, left, mirror * view, truth.extrinsics()]
        .into_iter()
        .flat_map(|matrix| [matrix, inverse(matrix)]);
    projections
        .flat_map(|matrix| {
            [
                matrix,
                matrix * mirror,
                matrix * view,
                matrix * mirror * left,
                matrix * view * Mat4::from_scale(2.5),
            ]
        })
        .chain(placements)
        .chain([truth.intrinsics(), truth.intrinsics() * truth.extrinsics()])
        .collect()
}

#[test]
fn no_sound_camera_draws_a_warning_in_any_convention_at_any_rounding() {
    let (mut alarms, mut count) = (Vec::new(), 0);
    for truth in Truth::all(quick_or_long(1, 40)) {
        for valid in valid_matrices(&truth).into_iter().flat_map(|matrix| [matrix, matrix.transpose()]) {
            let digits = [3, 5].map(|count| table(valid, [4, 4], |x| format!("{x:.count$e}")));
            let exact =
                [table(valid, [4, 4], |x| x.to_string()), table(valid, [4, 4], |x| (x as f32).to_string())];
            for text in
                [2, 3, 4, 6].map(|decimals| printed(valid, decimals)).into_iter().chain(digits).chain(exact)
            {
                let pasted = main_matrix(&text).unwrap();
                let warnings = explain(&pasted, &readings(&pasted)[..1]).remove(0).diagnosis.warnings;
                alarms.extend(warnings.first().map(|warning| format!("{warning}\n{text}")));
                count += 1;
            }
        }
    }
    Rng::with_seed(0).shuffle(&mut alarms);
    assert!(alarms.is_empty(), "{} of {count}:\n{}", alarms.len(), alarms[..alarms.len().min(14)].concat());
}

#[test]
fn a_fault_is_named_and_the_repair_is_the_matrix_that_was_meant() {
    for truth in Truth::all(20) {
        let truth =
            Truth { fov: [45.0, 60.0, 75.0, 90.0][truth.fov as usize % 4], near: 0.5, far: 20.0, ..truth };
        let (projection, view) = (truth.projection(), truth.view());
        let unit = |half_angle: f64| {
            let factor = (truth.fov.to_radians() / 2.0).tan() / half_angle.tan();
            scale(factor, factor, 1.0) * projection
        };
        let swapped = scale(1.0, 1.0, -1.0) * projection;
        for (fault, label, wrong, meant) in [
            (
                "third column",
                "",
                scale(1.0, 1.0, -1.0) * truth.intrinsics(),
                truth.intrinsics() * scale(1.0, 1.0, -1.0),
            ),
            ("wrong order", "", view * projection, projection * view),
            ("last entry", "", Mat4 { w: projection.w + Vec4::unit_w(), ..projection }, projection),
            (
                "depth fix transposed",
                "",
                depth_fix(false).transpose() * projection * view,
                depth_fix(false) * projection * view,
            ),
            ("inverted", "", inverse(projection), projection),
            ("inverted", "", inverse(projection * view), projection * view),
            ("flipped", "opengl view", truth.extrinsics(), view),
            ("flipped", "opencv c2w", inverse(view), inverse(truth.extrinsics())),
            ("degrees for radians", "", unit(truth.fov / 2.0), projection),
            ("degrees for radians", "", unit(truth.fov.to_radians().to_radians() / 2.0), projection),
            (
                "depth fix transposed",
                "",
                depth_fix(false).transpose() * projection,
                depth_fix(false) * projection,
            ),
            ("swapped", "", swapped, projection),
        ] {
            let text = format!("{label}\n{}", printed(wrong, 9));
            let read = likeliest(&text);
            let repair = read["repairs"].as_array().unwrap().iter().find(|entry| entry["fault"] == fault);
            let mended = matrix(&repair.unwrap_or_else(|| panic!("not {fault}: {text}{read}"))["matrix"]);
            assert!(cgmath::abs_diff_eq!(mended, meant, epsilon = 1e-4), "{fault}: {text}{mended:?}");
        }
    }
}

#[test]
fn a_field_of_view_and_an_aspect_in_each_others_places_are_put_back() {
    for (degrees, aspect) in [(45.0_f64, 16.0 / 9.0), (60.0, 4.0 / 3.0), (70.0, 1.6), (90.0, 1366.0 / 768.0)]
    {
        let meant = cgmath::perspective(Deg(degrees), aspect, 0.3, 80.0);
        let in_radians = cgmath::perspective(cgmath::Rad(aspect), degrees.to_radians(), 0.3, 80.0);
        for wrong in [in_radians, cgmath::perspective(Deg(aspect), degrees, 0.3, 80.0)] {
            let read = likeliest(&table(wrong, [4, 4], |x| (x as f32).to_string()));
            assert_eq!(read["repairs"][0]["fault"], "fov and aspect swapped", "{read}");
            cgmath::assert_abs_diff_eq!(matrix(&read["repairs"][0]["matrix"]), meant, epsilon = 1e-4);
        }
    }
}

#[test]
fn a_k_that_is_for_another_image_is_told_how_it_differs() {
    let text = |[fx, fy, cx, cy]: [f64; 4], size: &str| {
        format!("{size}\nK: [{fx}, 0, {cx}, 0, {fy}, {cy}, 0, 0, 1]")
    };
    for (k, size, word, meant) in [
        ([1400.0, 1402.0, 958.0, 543.0], "960x540", "by 0.5", [700.0, 701.0, 479.0, 271.5]),
        ([200.0, 201.0, 161.0, 118.0], "width: 1280\nheight: 960", "by 4", [800.0, 804.0, 644.0, 472.0]),
        ([600.0, 600.0, 321.0, 243.0], "640x360", "cropped", [600.0, 600.0, 321.0, 180.0]),
        ([600.0, 610.0, 321.0, 243.0], "480x640", "swapped", [610.0, 600.0, 243.0, 321.0]),
        ([600.0, 600.0, 320.0, 240.0], "224x224", "resized", [210.0, 280.0, 112.0, 112.0]),
    ] {
        let read = likeliest(&text(k, size));
        assert!(read["warnings"][0].as_str().unwrap().contains(word), "{read}");
        let expected = Truth { k: meant, ..Truth::all(1).next().unwrap() }.intrinsics();
        cgmath::assert_abs_diff_eq!(matrix(&read["repairs"][0]["matrix"]), expected, epsilon = 1e-9);
    }
    // KITTI's and TUM's, which are a few percent off centre.
    for (k, size) in [([718.9, 718.9, 607.2, 185.2], "1241x376"), ([517.3, 516.5, 318.6, 255.3], "640x480")] {
        assert_eq!(likeliest(&text(k, size))["warnings"], serde_json::json!([]));
    }
}

#[test]
fn columns_are_no_fault_unless_they_are_said_to_be_rows() {
    for truth in Truth::all(10) {
        for sound in [truth.projection(), truth.view()] {
            let text = printed(sound.transpose(), 6);
            let read = likeliest(&text);
            assert!(read["layout"] == "column-major" && read["warnings"][0].is_null(), "{read}");
            assert!(!read["repairs"].to_string().contains("transposed"), "{read}");
            let forced = Pasted { order: Some(Order::RowMajor), ..main_matrix(&text).unwrap() };
            let repair = explain(&forced, &readings(&forced)).remove(0).diagnosis.repairs.remove(0);
            assert_eq!(repair.fault, "transposed");
            cgmath::assert_abs_diff_eq!(from_rows(repair.matrix), sound, epsilon = 1e-6);
        }
    }
}

#[test]
fn an_eye_that_is_one_unit_from_the_origin_is_no_stray_one() {
    for truth in Truth::all(40) {
        let read = likeliest(&printed(truth.projection() * Mat4::from_translation(-Vec3::unit_z()), 6));
        assert!(read["warnings"][0].is_null() && has_eye(&read, Vec3::unit_z(), 1e-5), "{read}");
    }
}

#[test]
fn a_product_in_the_wrong_order_is_told_so() {
    for truth in Truth::all(20) {
        let read = likeliest(&printed(truth.view() * truth.projection(), 6));
        assert!(read["warnings"].to_string().contains("wrong order"), "{read}");
    }
}

#[test]
fn a_view_that_moves_the_scene_behind_the_eye_may_have_the_wrong_sign() {
    let view = Mat4::from_translation(Vec3::new(0.0, 0.0, 3.0));
    let axes = crate::viewing::Convention::OPENGL;
    let repair =
        crate::matrices::diagnosis::aim(view, crate::matrices::Role::View, axes, [0.0; 3].into(), "it");
    assert!(repair.unwrap().sentence.contains("translation has the wrong sign"));
}
