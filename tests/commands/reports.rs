//! `explain` and `info`.

use super::*;

#[test]
fn explain_reads_a_matrix_and_names_likely_mistakes() {
    let perspective = |half_angle: f64, near: f64, far: f64, flip: f64| {
        let (f, depth) = (1.0 / half_angle.tan(), near - far);
        format!(
            "{:.6} 0 0 0  0 {:.6} 0 0  0 0 {:.6} -1  0 0 {:.6} 0",
            f / 1.5,
            flip * f,
            (far + near) / depth,
            2.0 * far * near / depth
        )
    };
    let best = |matrix: &str| json(&format!("explain {matrix}"))["readings"][0].clone();
    let sound = best(&perspective(30.0_f64.to_radians(), 0.1, 100.0, 1.0));
    assert_eq!(
        json!([sound["layout"], sound["kind"], sound["handedness"], sound["depth_range"], sound["warnings"]]),
        json!(["column-major", "perspective", "right", [-1, 1], []])
    );
    for (key, expected) in [("fov", 60.0), ("aspect", 1.5), ("near", 0.1), ("far", 100.0)] {
        assert!((sound[key].as_f64().unwrap() / expected - 1.0).abs() < 1e-3, "{key}");
    }
    for (matrix, words) in [
        (perspective(22.5, 0.1, 100.0, 1.0), "45 radians"),
        (perspective(30.0, 0.1, 100.0, 1.0), "60 radians"),
        (perspective(0.5, 100.0, 0.1, 1.0), "swapped"),
        (perspective(0.5, 0.1, 100.0, -1.0), "y is flipped"),
        (perspective(0.5, 0.0, 100.0, 1.0), "singular"),
    ] {
        assert!(best(&matrix)["warnings"].to_string().contains(words), "{matrix}");
    }
    assert!(piped("explain", "[[0,0,-1,0],[0,1,0,-2],[1,0,0,-5],[0,0,0,1]]").contains("eye        5, 2, 0"));
}

#[test]
fn explain_warns_of_input_over_a_mebibyte_and_reads_no_part_of_a_number() {
    let explain = |padding: usize| {
        let input = format!("{}500 0 320 0 500 240 0 0 1000", " ".repeat(padding));
        let output = run_in(Path::new("."), "explain", &input);
        (output.status.success(), String::from_utf8(output.stderr).unwrap())
    };
    assert_eq!(explain((1 << 20) - 28), (true, String::new()));
    let (succeeded, said) = explain((1 << 20) - 26);
    assert!(!succeeded && said.contains("only its first MiB") && said.contains("has 8"), "{said}");
}

#[test]
fn info_lists_parts_and_an_unknown_name_gets_the_nearest() {
    let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 2\no Front wheel\nf 1 2 3\no Chassis\nf 1 2 4\n";
    assert!(
        piped("info -", obj)
            .ends_with("  parts      2\n    Front wheel, 1 triangle\n    Chassis, 1 triangle\n")
    );
    assert!(piped("info - --only chassis", obj).contains("area       1\n"));
    for command in ["info", "render", "trace"] {
        let output = run_in(Path::new("."), &format!("{command} - --hide wheel"), obj);
        let message = "error: hide: no part is named `wheel`; the nearest: `Front wheel`, `Chassis`\n";
        assert_eq!(
            (output.status.code(), String::from_utf8_lossy(&output.stderr)),
            (Some(2), message.into())
        );
    }
}
