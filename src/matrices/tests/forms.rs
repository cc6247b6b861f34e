//! Cameras in the forms that particular programs and textbooks have.

use serde_json::json;

use super::*;

fn has_k(reading: &Value, k: [f64; 4]) -> bool {
    ["fx", "fy", "cx", "cy"].iter().zip(k).all(|(key, expected)| is_near(&reading[key], expected, 1e-6))
}

fn looks_as(reading: &Value, truth: &Truth) -> bool {
    let ahead = (truth.target - truth.eye).normalize();
    let direction = serde_json::from_value::<[f64; 3]>(reading["direction"].clone());
    has_eye(reading, truth.eye, 1e-6)
        && direction.is_ok_and(|direction| Vec3::from(direction).dot(ahead) > 0.999_999)
}

#[test]
fn a_slash_between_two_numbers_divides_them_unless_it_ends_a_row() {
    for text in
        ["[[700/640, 0, 330/640], [0, 700 / 480, 1/2], [0, 0, 1]]", "35/32 0 33/64\n0 35/24 0.5\n0 0 1"]
    {
        assert!(has_k(&likeliest(text), [700.0 / 640.0, 700.0 / 480.0, 330.0 / 640.0, 0.5]), "{text}");
    }
    for text in [
        "2024/03/09 K: 700 0 330 0 710 240 0 0 1",
        "700 0 330 / 0 710 240 / 0 0 1",
        "700 0 330/0 710 240/0 0 1",
    ] {
        assert!(has_k(&likeliest(text), [700.0, 710.0, 330.0, 240.0]), "{text}");
    }
}

#[test]
fn k_is_the_same_camera_whatever_its_signs_and_units() {
    for truth in Truth::all(10) {
        let [fx, fy, cx, cy] = truth.k;
        let [width, height] = [(2.04 * cx).round(), (1.97 * cy).round()];
        let shares = [fx / width, fy / height, cx / width, cy / height];
        let fov = ((cy / fy).atan() + ((height - cy) / fy).atan()).to_degrees();
        for (signs, axes) in [
            (scale(1.0, 1.0, 1.0), json!(null)),
            (scale(1.0, -1.0, -1.0), json!("opengl")),
            (scale(1.0, 1.0, -1.0), json!("opengl")),
            (scale(1.0, -1.0, 1.0), json!("direct3d")),
            (scale(-1.0, -1.0, 1.0), json!("pytorch3d")),
        ] {
            for size in [[3, 3], [4, 4]] {
                let read = likeliest(&table(truth.intrinsics() * signs, size, |x| x.to_string()));
                assert!(
                    read["kind"] == "intrinsics" && read["axes"] == axes && has_k(&read, truth.k),
                    "{read}"
                );
                let normalised = scale(1.0 / width, 1.0 / height, 1.0) * truth.intrinsics() * signs;
                let read = likeliest(&table(normalised, size, |x| x.to_string()));
                assert!(has_k(&read, shares) && is_near(&read["fov"], fov, 1e-9), "{read}");
            }
        }
    }
}

#[test]
fn a_projections_corner_gives_both_fields_of_view_and_no_planes() {
    for truth in Truth::all(20).filter(|truth| truth.fov != 90.0) {
        let across = 2.0 * ((truth.fov / 2.0).to_radians().tan() * truth.aspect).atan().to_degrees();
        let read = likeliest(&table(truth.projection(), [3, 3], |x| format!("{x:.7}")));
        assert!(
            is_near(&read["fov"], truth.fov, 1e-5) && is_near(&read["fov_horizontal"], across, 1e-5),
            "{read}"
        );
        assert!(read["near"].is_null() && read["warnings"][0].is_null(), "{read}");
        let off_centre = cgmath::frustum(-0.9, 0.3, -0.8, 0.2, 1.0, truth.far);
        assert_eq!(likeliest(&table(off_centre, [3, 3], |x| x.to_string()))["kind"], "perspective");
    }
}

#[test]
fn a_textbooks_matrices_are_exact_and_sound() {
    for (text, kind, eye) in [
        ("5 0 0 0  0 5 0 0  0 0 0 0  0 0 1 5", "perspective", json!([0.0, 0.0, -5.0])),
        ("1 0 0 0  0 1 0 0  0 0 0 0  0 0 -0.25 1", "perspective", json!([0.0, 0.0, 4.0])),
        ("1 0 0 0  0 1 0 0  0 0 1 0  0 0 0.125 0", "perspective", json!(null)),
        ("3 0 0 0  0 3 0 0  0 0 1 0", "perspective", json!(null)),
        ("1 0 0 0  0 1 0 0  0 0 0.5 0", "perspective", json!(null)),
        ("1 0 0 0  0 1 0 0  0 0 0 0  0 0 0 1", "orthographic", json!(null)),
        ("1 0 0 0  0 1 0 0  0 0 0 1", "orthographic", json!(null)),
        ("1 0 0.43 0  0 1 0.25 0  0 0 0 0  0 0 0 1", "oblique", json!(null)),
    ] {
        let read = likeliest(text);
        assert_eq!(json!([read["kind"], read["eye"], read["warnings"]]), json!([kind, eye, []]), "{text}");
        assert!(read["notes"].to_string().contains("flattens") && read["near"].is_null(), "{read}");
    }
    let no_near = likeliest("1.3 0 0 0  0 1.73 0 0  0 0 -1 0  0 0 -1 0");
    assert!(no_near["warnings"].to_string().contains("Near may be 0"), "{no_near}");
}

#[test]
fn the_files_of_reconstruction_and_depth_cameras_keep_their_k() {
    for truth in Truth::all(10) {
        let ([fx, fy, cx, cy], pose) = (truth.k, inverse(truth.extrinsics()));
        let read = likeliest(&format!(
            "[ 1280x720  p[{cx} {cy}]  f[{fx} {fy}]  Brown Conrady [0.1 -0.2 0 0 0.05] ]"
        ));
        assert!(has_k(&read, truth.k) && read["image_size"] == json!([1280.0, 720.0]), "{read}");
        assert_eq!(read["distortion"][4], 0.05);

        let rotation = rows(pose).map(|row| [row[0], row[1], row[2]]);
        let eye: [f64; 3] = truth.eye.into();
        let splat = json!({"id": 7, "width": 800, "height": 600, "position": eye, "rotation": rotation[..3], "fy": fy, "fx": fx});
        let read = likeliest(&splat.to_string());
        assert!(has_k(&read, [fx, fy, 400.0, 300.0]) && looks_as(&read, &truth), "{read}");

        let row = |at: usize| [pose.y[at], pose.x[at], -pose.z[at], pose.w[at], [600.0, 800.0, fx][at]];
        let read = likeliest(&format!("{:?} 1.2 30.5", [0, 1, 2].map(row).as_flattened()));
        assert!(has_k(&read, [fx, fx, 400.0, 300.0]) && looks_as(&read, &truth), "{read}");
    }
}

#[test]
fn a_bare_pose_is_read_so_that_its_camera_is_level_and_upright() {
    for truth in Truth::all(30) {
        for given in [truth.view(), truth.extrinsics(), inverse(truth.view()), inverse(truth.extrinsics())] {
            // With y up, a view's rotation may be a level pose's too.
            let all = explained(&printed(given, 9));
            assert!(all[..3].iter().any(|reading| looks_as(reading, &truth)), "{truth:?}{all:?}");
            let up = Vec3::from(serde_json::from_value::<[f64; 3]>(all[0]["up"].clone()).unwrap());
            assert!(up.y.max(up.z) > 0.0, "{truth:?}");
        }
    }
}

#[test]
fn glms_own_depth_range_wins_when_another_is_only_a_little_rounder() {
    let columns = rows(cgmath::Matrix::transpose(&cgmath::perspective(Deg(50.0), 1.5, 0.5, 1e5)));
    let text = columns.map(|[a, b, c, d]| format!("({a:.6}, {b:.6}, {c:.6}, {d:.6})")).join(", ");
    assert_eq!(likeliest(&format!("mat4x4({text})"))["depth_range"], json!([-1, 1]));
}

#[test]
fn a_lens_that_no_camera_has_is_unknown() {
    for wrong in
        [cgmath::perspective(Deg(0.03), 1.5, 0.1, 10.0), cgmath::perspective(Deg(50.0), 900.0, 0.1, 10.0)]
    {
        let read = likeliest(&printed(wrong, 8));
        assert!(
            read["kind"] == "unknown" && read["warnings"].to_string().contains("no real camera"),
            "{read}"
        );
    }
}
