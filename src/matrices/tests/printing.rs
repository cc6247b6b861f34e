use cgmath::{Matrix, Matrix3, Quaternion};
use serde_json::json;

use super::*;
use crate::testing::quick_or_long;

#[test]
fn matrices_are_found_in_what_people_paste() {
    let expected = from_rows([
        [1.5, 0.0, 0.0, 0.0],
        [0.0, 2.0, 0.0, 0.0],
        [0.0, 0.0, -1.25, -2.25],
        [0.0, 0.0, -1.0, 0.0],
    ]);
    for text in [
        "1.5 0 0 0\n0 2 0 0\n0 0 −1.25 −2.25\n0 0 −1 0",
        "mat4x4((1.500000, 0.0, 0.0, 0.0), (0.0, 2.0, 0.0, 0.0), (0.0, 0.0, -1.25, -1.0), (0.0, 0.0, -2.25, 0.0))",
        "array([[ 1.5, 0. , 0. , 0. ],\n [ 0. , 2. , 0. , 0. ],\n [ 0. , 0. , -1.25e+00, -2.25],\n [ 0. , 0. , -1. , 0. ]], dtype=float32)",
        "float m[4][4] = { 1.5f, 0, 0, 0, /* 2nd */ 0, 2.f, 0, 0, 0, 0, -1.25F, -1.0f, // 3\n 0, 0, -2.25f, .0f };",
        "let m: [f32; 16] = [1.5f32, 0., 0., 0., 0., 2., 0., 0., 0., 0., -1.25, -1., 0., 0., -2.25, 0.];",
        "{ {M11:1.5 M12:0 M13:0 M14:0} {M21:0 M22:2 M23:0 M24:0} {M31:0 M32:0 M33:-1.25 M34:-1} {M41:0 M42:0 M43:-2.25 M44:0} }",
    ] {
        assert_eq!(readings(&main_matrix(text).unwrap())[0].matrix, expected, "{text}");
    }
    assert!("1 2 3".parse::<Paste>().unwrap_err().contains("has 3"));
    assert!("1 0 -nan".parse::<Paste>().unwrap_err().contains("entry 3"));
}

/// Ways to print 16 numbers.
pub(super) fn printings(matrix: Mat4) -> Vec<String> {
    let (rows, columns) = (rows(matrix), rows(matrix.transpose()));
    let each = |entries: [[f64; 4]; 4], write: &dyn Fn(usize, usize, f64) -> String| {
        (0..16).map(|at| write(at / 4, at % 4, entries[at / 4][at % 4])).collect::<String>()
    };
    let lines = |write: &dyn Fn(usize, String) -> String| {
        printed(matrix, 6)
            .lines()
            .enumerate()
            .map(|(row, line)| write(row, line.to_owned()) + "\n")
            .collect::<String>()
    };
    vec![
        format!("{columns:?}"),
        format!("Float32Array(16) {:?}", columns.as_flattened()),
        format!("{{{}}}", each(columns, &|i, j, it| format!("\"{}\":{it},", 4 * i + j))),
        format!("tensor({rows:.5?}, device='cuda:0', dtype=torch.float64, grad_fn=<MmBackward0>)"),
        format!("tf.Tensor(\n{rows:?}, shape=(4, 4), dtype=float32)"),
        format!("4×4 Matrix{{Float64}}:\n{}", printed(matrix, 6)),
        format!("frame 120 {}", printed(matrix, 6)),
        format!("ans =\n\n{}", printed(matrix, 6)),
        format!("$1 = {{{}}}", each(columns, &|i, j, it| format!("[{}] = {it}, ", 4 * i + j))),
        format!("      0    1    2    3\n{}", lines(&|row, line| format!("{row}  {line}"))),
        format!("M: !!opencv-matrix\n  rows: 4\n  cols: 4\n  dt: d\n  data: {:?}", rows.as_flattened()),
        printed(matrix, 5).replace('.', ",").replace(' ', "\t"),
        printed(matrix, 5).replace('.', ",").replace(' ', "; "),
        table(matrix, [4, 4], |x| format!("{x:+.8e}")).replace(' ', ","),
        table(matrix, [4, 4], |x| format!("np.float32({x:.7}),")),
        each(columns, &|_, _, it| format!("{{x = {it}, r = {it}, s = {it}}}, ")),
        each(rows, &|i, j, it| format!("m[{i}][{j}] = {it:.6}f;\n")),
        each(rows, &|i, j, it| format!("_{}{} {it:.6} float\n", i + 1, j + 1)),
        each(columns, &|i, j, it| format!("{}: {it}\n", 4 * i + j)) + "length: 16",
        lines(&|row, line| format!("mvp.row{row}\t{}\t{}\tfloat4", line.replace(' ', ", "), 128 + 16 * row)),
        lines(&|row, line| format!("[12:04:3{row}.120] INFO render: {line}")),
        lines(&|row, line| format!("[{},] {line}", row + 1)),
        lines(&|_, line| format!("│ {line} │")),
    ]
}

#[test]
fn a_camera_is_the_same_however_it_is_printed() {
    for truth in Truth::all(quick_or_long(3, 12)) {
        for (printed, kind) in [
            (truth.projection(), "perspective"),
            (truth.view(), "view"),
            (truth.projection() * truth.view(), "view-projection"),
        ] {
            for text in printings(printed) {
                let read = likeliest(&text);
                assert_eq!(read["kind"], kind, "{text}");
                assert!(cgmath::abs_diff_eq!(matrix(&read["matrix"]), printed, epsilon = 1e-5), "{text}");
                assert!(kind == "perspective" || has_eye(&read, truth.eye, 1e-3), "{text}");
                assert!(kind == "view" || is_near(&read["fov"], truth.fov, 1e-3), "{text}");
            }
        }
    }
}

#[test]
fn round_planes_tell_the_depth_ranges_apart() {
    for truth in Truth::all(30) {
        for (hand, mirror) in [("right", 1.0), ("left", -1.0)] {
            for (range, fix) in
                [([-1, 1], Mat4::identity()), ([0, 1], depth_fix(false)), ([1, 0], depth_fix(true))]
            {
                let text = format!("{:?}", fix * truth.projection() * scale(1.0, 1.0, mirror));
                let read = likeliest(&text);
                assert_eq!(json!([read["handedness"], read["depth_range"]]), json!([hand, range]), "{text}");
                assert!(
                    is_near(&read["near"], truth.near, 1e-9) && is_near(&read["far"], truth.far, 1e-6),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn a_far_plane_is_given_only_as_well_as_the_digits_hold_it() {
    for truth in Truth::all(200) {
        for decimals in 2..8 {
            let text = printed(truth.projection(), decimals);
            let all = explained(&text);
            let Some(read) = all.iter().find(|reading| reading["depth_range"] == json!([-1, 1])) else {
                assert!(truth.near == 0.01 && decimals == 2, "{text}");
                continue;
            };
            assert!(is_near(&all[0]["fov"], truth.fov, 0.02), "{text}");
            let [least, most] = [0, 1].map(|end| read["far_range"][end].as_f64().unwrap_or(f64::INFINITY));
            assert!((least..=most).contains(&truth.far), "{least} to {most}: {text}");
            assert!(read["far"].is_null() || is_near(&read["far"], truth.far, 0.13), "{text}");
        }
    }
}

#[test]
fn words_tell_a_pose_from_a_view_and_the_other_is_always_listed() {
    for truth in Truth::all(10) {
        let (view, pose) = (truth.view(), inverse(truth.view()));
        let poses = [
            "c2w",
            "cam2world =",
            "camera.matrixWorld",
            "\"transform_matrix\":",
            "inv(extrinsics)",
            "viewInverse",
        ];
        let views =
            ["view", "w2c", "extrinsics:", "world_view_transform", "camera.matrixWorldInverse", "T_cw"];
        for (labels, given, kinds) in
            [(poses, pose, ["camera-to-world", "view"]), (views, view, ["view", "camera-to-world"])]
        {
            for (label, height) in labels.into_iter().zip([4, 3].into_iter().cycle()) {
                let text = format!("{label}\n{}", table(given, [height, 4], |x| format!("{x:.4}")));
                let all = explained(&text);
                assert!(all[0]["kind"] == kinds[0] && has_eye(&all[0], truth.eye, 1e-3), "{text}");
                let wrong = if given == view { view.w } else { inverse(pose).w };
                assert!(
                    all.iter().any(
                        |reading| reading["kind"] == kinds[1] && has_eye(reading, wrong.truncate(), 1e-3)
                    ),
                    "{text}"
                );
                assert!(all[0]["notes"].to_string().contains("compare each eye"));
            }
        }
    }
}

#[test]
fn a_rotation_may_be_a_quaternion_an_axis_or_a_matrix_of_its_own() {
    for truth in Truth::all(10) {
        let parts = |matrix: Mat4| {
            let turn = Matrix3::from_cols(matrix.x.truncate(), matrix.y.truncate(), matrix.z.truncate());
            (Quaternion::from(turn), Into::<[f64; 3]>::into(matrix.w.truncate()))
        };
        let (q, t @ [tx, ty, tz]) = parts(truth.extrinsics());
        let (p, [x, y, z]) = parts(inverse(truth.extrinsics()));
        let ([qx, qy, qz], [px, py, pz]): ([f64; 3], [f64; 3]) = (q.v.into(), p.v.into());
        let axis: [f64; 3] = (q.v.normalize() * 2.0 * q.s.acos()).into();
        for text in [
            format!("17 {} {qx} {qy} {qz} {tx} {ty} {tz} 2 left/0017.jpg\n12.5 80.25 -1 3.5 4.5 7", q.s),
            format!("qvec=array([{}, {qx}, {qy}, {qz}]), tvec=array({t:?})", q.s),
            format!(
                "At time 0.000\n- Translation: {t:?}\n- Rotation: in Quaternion [{qx}, {qy}, {qz}, {}]\n in RPY (radian) [0.1, 0.2, 0.3] opencv",
                q.s
            ),
            format!("rvec = {axis:?}\ntvec = {t:?}"),
            format!("opencv\nR:\n{}t: {t:?}", table(truth.extrinsics(), [3, 3], |x| x.to_string())),
            format!("1305031102.1753 {x} {y} {z} {px} {py} {pz} {}", p.s),
            format!(
                "opencv position:\n x: {x}\n y: {y}\n z: {z}\norientation:\n x: {px}\n y: {py}\n z: {pz}\n w: {}",
                p.s
            ),
        ] {
            let read = likeliest(&text);
            let direction: [f64; 3] = serde_json::from_value(read["direction"].clone()).unwrap();
            assert!(has_eye(&read, truth.eye, 1e-9), "{text}");
            assert!(Vec3::from(direction).dot((truth.target - truth.eye).normalize()) > 0.999_999, "{text}");
        }
    }
}

#[test]
fn k_is_found_alone_and_in_a_camera_matrix_at_any_scale() {
    for (truth, factor) in Truth::all(40).zip([1.0, -3.0, 2e-4, 700.0].into_iter().cycle()) {
        let (k, [fx, fy, cx, cy]) = (truth.intrinsics(), truth.k);
        let flat = |matrix: Mat4, size| {
            table(matrix, size, |x| format!("{x:.7e}")).trim().replace(['\n', ' '], ", ")
        };
        let alone = [
            table(k, [3, 3], |x| format!("{x:.2}")),
            table(k.transpose(), [3, 3], |x| format!("{x:.2}")),
            printed(k, 3),
            format!(
                "height: 480\nwidth: 640\nD: [0.1, 0.0, 0.0, 0.0, 0.0]\nK: [{}]\nR: [1, 0, 0, 0, 1, 0, 0, 0, 1]",
                flat(k, [3, 3])
            ),
            format!(
                "camera_matrix: !!opencv-matrix\n  rows: 3\n  cols: 3\n  dt: d\n  data: [ {} ]",
                flat(k, [3, 3])
            ),
            format!("3 OPENCV 1280 720 {fx} {fy} {cx} {cy} 0.01 0.002 0 0"),
            format!(
                "{{\"fl_x\": {fx}, \"fl_y\": {fy}, \"cx\": {cx}, \"cy\": {cy}, \"w\": 1280, \"h\": 720}}"
            ),
        ];
        let p = k * truth.extrinsics();
        let whole = [format!("P2: {}", flat(p * factor, [3, 4])), printed(p, 4)];
        for (text, kind) in alone
            .iter()
            .map(|text| (text, "intrinsics"))
            .chain(whole.iter().map(|text| (text, "camera-matrix")))
        {
            let read = likeliest(text);
            assert_eq!(read["kind"], kind, "{text}");
            assert!(
                ["fx", "fy", "cx", "cy"]
                    .iter()
                    .zip(truth.k)
                    .all(|(key, expected)| is_near(&read[key], expected, 1e-3)),
                "{text}"
            );
            assert!(kind == "intrinsics" || has_eye(&read, truth.eye, 1e-3), "{text}");
        }
    }
}

#[test]
fn a_scaled_model_or_a_tilted_near_plane_leaves_the_rest_readable() {
    for truth in Truth::all(40) {
        for model in [scale(3.0, 3.0, 3.0), scale(0.5, 2.0, 4.0) * Mat4::from_angle_y(Deg(25.0))] {
            let read = likeliest(&printed(truth.projection() * truth.view() * model, 6));
            let eye = (inverse(model) * truth.eye.extend(1.0)).truncate();
            assert!(read["kind"] == "view-projection" && has_eye(&read, eye, 1e-3), "{read}");
        }
        let mut tilted = truth.projection();
        tilted.x.z = 0.4;
        tilted.y.z = -0.7;
        let read = likeliest(&printed(tilted, 5));
        assert!(is_near(&read["fov"], truth.fov, 1e-4) && read["near"].is_null(), "{read}");
    }
}

#[test]
fn damaged_text_is_read_or_refused_and_never_a_panic() {
    let mut rng = Rng::with_seed(1);
    let truth = Truth::random(&mut rng);
    let texts = [truth.projection(), truth.view(), truth.intrinsics(), truth.projection() * truth.view()]
        .map(printings)
        .concat();
    let pieces =
        ["0", "1e50", "1e-300", "é", "\"", "'", "[", "\n", ",", "/*", "-", " PINHOLE ", " q: ", " x=", " 1 "];
    let (runs, mut read) = (quick_or_long(500, 5000), 0);
    for run in 0..runs {
        let mut letters: Vec<char> = texts[run % texts.len()].chars().collect();
        for _ in 0..rng.u8(1..4) {
            let at = rng.usize(..=letters.len());
            let end = letters.len().min(at + rng.usize(..[8, 200][run % 2]));
            letters.splice(at..end, pieces[rng.usize(..pieces.len())].chars());
        }
        if let Ok(pasted) = main_matrix(&String::from_iter(letters)) {
            read += usize::from(
                explain(&pasted, &readings(&pasted)).iter().all(|explanation| explanation.rows().len() < 20),
            );
        }
    }
    assert!((runs / 10..runs * 9 / 10).contains(&read), "{read}");
}
