use cgmath::Matrix;

use super::*;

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
    for truth in Truth::all(crate::testing::runs(40) as u64) {
        for valid in valid_matrices(&truth).into_iter().flat_map(|matrix| [matrix, matrix.transpose()]) {
            let digits = [3, 5].map(|count| table(valid, [4, 4], |x| format!("{x:.count$e}")));
            let exact =
                [table(valid, [4, 4], |x| x.to_string()), table(valid, [4, 4], |x| (x as f32).to_string())];
            for text in
                [2, 3, 4, 6].map(|decimals| printed(valid, decimals)).into_iter().chain(digits).chain(exact)
            {
                let pasted: Pasted = text.parse().unwrap();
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
            ("transposed", "", projection.transpose(), projection),
            ("transposed", "", view.transpose(), view),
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
fn a_product_in_the_wrong_order_is_told_so() {
    for truth in Truth::all(20) {
        let read = likeliest(&printed(truth.view() * truth.projection(), 6));
        assert!(read["warnings"].to_string().contains("wrong order"), "{read}");
    }
}
