//! `trace`, with the scene's camera and with the user's own.

use super::*;

fn column(trace: &Value, pointer: &str) -> Value {
    trace["vertices"]
        .as_array()
        .unwrap()
        .iter()
        .map(|vertex| vertex.pointer(pointer).unwrap().clone())
        .collect()
}

#[test]
fn trace_gives_the_unit_cubes_results() {
    let (trace, k) = (json("trace unit-cube"), 20.0 / 21.0);
    assert_eq!(column(&trace, "/label"), json!(["A", "B", "C", "D", "E", "F", "G", "H"]));
    assert_close(
        &column(&trace, "/plane"),
        &json!([[0, 0], [1, 0], [1, 1], [0, 1], [0, k], [0, 0], [k, 0], [k, k]]),
    );
    assert_close(&column(&trace, "/clip/3"), &json!([20, 20, 20, 20, 21, 21, 21, 21]));
    assert_eq!(
        (&trace["vertices"][2]["state"], &trace["vertices"][7]["state"]),
        (&json!("visible"), &json!("hidden"))
    );
}

#[test]
fn trace_gives_the_malta_depths() {
    assert_close(&column(&json("trace malta"), "/ndc/2"), &json!([1.0 / 6.0, 1, -1]));
}

#[test]
fn trace_names_the_planes_in_every_convention_and_gives_null_at_the_eye() {
    for convention in ["opengl", "vulkan", "xna", "webgpu --depth-range 1,0"] {
        let points = "--point 0,0,0 --point -9,9,0 --point 0,0,-20 --point 0,0,5";
        let trace = json(&format!(
            "trace --eye 0,0,5 --near 1 --far 10 --fov 90 --size 20x10 {points} --convention {convention}"
        ));
        assert_eq!(column(&trace, "/outside"), json!([[], ["left", "top"], ["far"], ["near"]]));
        assert_close(&trace["vertices"][0]["window"][0], &json!(20));
        assert_eq!(trace["vertices"][3]["ndc"], Value::Null);
    }
}

#[test]
fn trace_says_section_for_what_it_removes_and_the_cap_hides_what_is_inside() {
    // The eye is far off along −z, and the cube runs from z = 0 to 1. The plane keeps z ≥ 0.25.
    let points = "--point 0.5,0.5,0.1 --point 0.5,0.5,0.25 --point 0.5,0.5,0.5 --point 99,0,0";
    let trace = json(&format!("trace unit-cube --section 0,0,4,-1 {points}"));
    assert_eq!(column(&trace, "/outside"), json!([["section"], [], [], ["right", "section"]]));
    assert_eq!(column(&trace, "/state"), json!(["clipped", "visible", "hidden", "clipped"]));
    assert_eq!(trace["vertices"][0]["reason"], "beyond the section by 0.15");
    // What is removed hides nothing.
    assert_eq!(
        json("trace unit-cube --section 0,0,1,-1.5 --point 0.5,0.5,1.6")["vertices"][0]["state"],
        "visible"
    );
    assert_eq!(run_in(Path::new("."), "render cubes --section 0,0,0,1", "").status.code(), Some(2));
}

#[test]
#[ignore = "needs CLIPSPACE_GLM_CASES, a file of cameras that GLM computed"]
fn trace_matches_glm() {
    let cases = fs::read_to_string(std::env::var("CLIPSPACE_GLM_CASES").unwrap()).unwrap();
    assert!(!cases.is_empty());
    for case in cases.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let trace = json(&format!("trace {}", case["args"].as_str().unwrap()));
        let found =
            json!([trace["matrices"]["view"], trace["matrices"]["projection"], trace["vertices"][0]["clip"]]);
        assert_close(&found, &json!([case["view"], case["projection"], case["clip"]]));
    }
}

#[test]
fn the_users_own_matrices_draw_and_trace_like_the_camera_they_came_from() {
    for camera in ["--fov 50", "--convention direct3d", "--depth-range 1,0", "--ortho -3,3,-2,2"] {
        let flags = format!("cubes --eye -6,7,8 --near 1 --far 50 {camera}");
        let trace = json(&format!("trace {flags}"));
        let own = format!(
            "cubes --view-matrix '{}' --projection-matrix '{}'",
            trace["matrices"]["view"], trace["matrices"]["projection"]
        );
        assert_eq!(text(&format!("render {own}")), text(&format!("render {flags}")), "{camera}");
        assert_close(&column(&json(&format!("trace {own}")), "/clip"), &column(&trace, "/clip"));
    }
}

#[test]
fn a_product_is_used_as_it_stands() {
    let product = "'0 0 -1.5 0  0 2 0 -2  -1.25 0 0 4  -1 0 0 5'";
    let trace = json(&format!("trace --projection-matrix {product} --point 1,2,-1"));
    assert_close(&column(&trace, "/clip"), &json!([[1.5, 2, 2.75, 4]]));

    // This one is parallel, and depth grows with x. So of the cubes' corners, it hides what a camera on −x
    // does.
    let expected = column(
        &json("trace cubes --eye -10,0,0 --target 0,0,0 --ortho -5,5,-5,5 --near 0 --far 20"),
        "/state",
    );
    for view in ["", "--view-matrix '1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 1'"] {
        let trace = json(&format!(
            "trace cubes {view} --projection-matrix '0 0 0.2 0  0 0.2 0 0  0.1 0 0 0  0 0 0 1'"
        ));
        assert_eq!(column(&trace, "/state"), expected, "{view}");
    }
}

#[test]
fn a_pixel_is_k_times_r_and_t_and_leads_back_to_its_point() {
    // R takes (x, y, z) to (z, x, y), and t is (1, 0, 3). So the point is at (2, −1, 4) in eye space.
    let expected = json!([[600.0 * 0.5 + 2.0 * -0.25 + 310.5, 590.0 * -0.25 + 251.0]]);
    for camera in [
        "--convention opencv --view-matrix '0 0 1 1  1 0 0 0  0 1 0 3'",
        "--convention opencv --pose '0 1 0 0  0 0 1 -3  1 0 0 -1'",
        "--convention opengl --pose '0 -1 0 0  0 0 -1 -3  1 0 0 -1  0 0 0 1' --size 31x50",
        "--convention vulkan --eye 0,-3,-1 --target 0,0,-1 --up -1,0,0",
    ] {
        let flags = format!("{camera} --intrinsics '600 2 310.5  0 590 251  0 0 1' --image-size 640x480");
        let trace = json(&format!("trace {flags} --point -1,1,1 --pixel 610,103.5,4"));
        assert_close(&column(&trace, "/pixel"), &json!([expected[0], expected[0]]));
        assert_close(&trace["vertices"][1]["world"], &json!([-1, 1, 1]));
    }
    let alone = json("trace --intrinsics 400,400,240,180 --point -1,1,4");
    assert_close(&column(&alone, "/pixel"), &json!([[140, 280]]));
    assert_close(&json("trace intrinsics")["vertices"][0]["pixel"], &json!([140, 280]));
}

#[test]
fn a_camera_that_faces_away_is_told_what_to_try() {
    for (flags, remedy) in [
        ("--pose '1 0 0 0  0 -1 0 0  0 0 -1 5'", "Try --convention opencv."),
        ("--view-matrix '0 0 1 5  0 1 0 0  -1 0 0 0'", "Try --pose."),
    ] {
        let output = run_in(Path::new("."), &format!("trace {flags} --point 0,0,0"), "");
        assert!(String::from_utf8_lossy(&output.stderr).contains(remedy), "{output:?}");
    }
}

#[test]
#[ignore = "needs CLIPSPACE_COLMAP_CASES, a folder of models with the pixels that COLMAP gives"]
fn trace_matches_colmap() {
    let folder = std::env::var("CLIPSPACE_COLMAP_CASES").unwrap();
    let cases = fs::read_to_string(format!("{folder}/pixels.jsonl")).unwrap();
    assert!(!cases.is_empty());
    for case in cases.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let [x, y, z] = [0, 1, 2].map(|axis| &case["point"][axis]);
        let model = &case["model"];
        let trace =
            json(&format!("trace '{folder}'/{model} --camera {} --point {x},{y},{z}", case["camera"]));
        assert_close(&trace["vertices"][0]["pixel"], &case["pixel"]);
    }
}

/// From the origin along −z, with a 90° lens from 1 to 9, in a square picture.
const SIMPLE: &str = "--eye 0,0,0 --target 0,0,-1 --fov 90 --near 1 --far 9 --size 20x10";

#[test]
fn a_triangle_is_placed_by_the_model_matrix_and_clipped_plane_by_plane() {
    for model in
        ["1,0,0,0,0,1,0,0,0,0,1,-2,0,0,0,1 --matrix-layout row-major", "1,0,0,0,0,1,0,0,0,0,1,0,0,0,-2,1"]
    {
        let arguments =
            format!("trace {SIMPLE} --model-matrix {model} --triangle 0,-1,0,4,0,0,0,1,0 --cull front");
        let trace = json(&arguments);
        let triangle = &trace["triangles"][0];
        assert_close(&trace["matrices"]["model"][2], &json!([0, 0, 1, -2]));
        // At a distance of 2, z is 2 × 10/8 − 18/8.
        let polygon = json!([[0, -1, 0.25, 2], [2, -0.5, 0.25, 2], [2, 0.5, 0.25, 2], [0, 1, 0.25, 2]]);
        assert_close(&triangle["polygon"], &polygon);
        assert_close(&triangle["steps"][1]["polygon"], &polygon);
        assert_eq!(
            [&triangle["steps"][1]["plane"], &triangle["facing"], &triangle["state"]],
            ["right", "front", "culled"]
        );
        assert!(trace["verdict"].as_str().unwrap().contains("every triangle is culled"));
        assert!(text(&arguments).contains("A B: t = 2/(2+2) = 0.5"));
    }
}

#[test]
fn a_model_matrix_that_cannot_place_anything_is_refused() {
    for (flags, cause) in [
        (
            "--model-matrix 1,0,0,0,0,1,0,0,0,0,1,0,0,0,-2,1 --matrix-layout row-major",
            "last row must be 0, 0, 0, 1",
        ),
        ("--model-matrix 1,0,0,0,0,0,0,0,0,0,1,0,0,0,0,1", "singular"),
        ("--place 5=0,0,0,0,0,0,1,1,1", "there is no object 5"),
        ("--cell 80,0", "has no 80,0"),
        ("--cell 1,1 --format csv", "not as CSV"),
        ("--point 0,0,0,0", "neither a point nor a direction"),
    ] {
        let output = run_in(Path::new("."), &format!("trace {flags}"), "");
        assert!(
            output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{flags}"
        );
    }
}

#[test]
fn an_objects_matrix_comes_before_its_position_and_the_model_matrix_after() {
    let scene = "[[object]]\nvertices = [[1, 0, 0]]\nposition = [0, 0, 5]\nmatrix = [[2, 0, 0, 1], [0, 2, 0, 0], [0, 0, 2, 0], [0, 0, 0, 1]]";
    let trace = piped("trace - --model-matrix 0,0,1,0,0,1,0,0,-1,0,0,0,0,0,0,1 --format json", scene);
    assert_close(&serde_json::from_str::<Value>(&trace).unwrap()["vertices"][0]["world"], &json!([5, 0, -3]));
}

#[test]
fn a_direction_lands_at_its_vanishing_point_and_a_scaled_point_where_it_was() {
    let trace = json(&format!("trace {SIMPLE} --point 1,0,-2,0 --point 3,0,-6,3 --point 1,0,-2"));
    assert_close(&column(&trace, "/ndc/0"), &json!([0.5, 0.5, 0.5]));
    assert_close(&column(&trace, "/clip/3"), &json!([2, 6, 2]));
    assert_eq!(column(&trace, "/reason"), json!(["at infinity, beyond the far plane", "visible", "visible"]));
    assert_eq!(
        json(&format!("trace {SIMPLE} --far inf --point 1,0,-2,0"))["vertices"][0]["state"],
        "visible"
    );
}

#[test]
fn a_cell_lists_each_fragment_with_its_depth_and_names_the_part_that_hides_a_line() {
    let square = |name: &str, z: i8| format!("o {name}\nv -9 -9 {z}\nv 9 -9 {z}\nv 0 9 {z}\nf -3 -2 -1\n");
    let model = square("back", -3) + &square("front", -2) + "o wire\nv -4 0.1 -4\nv 4 0.1 -4\nl -2 -1\n";
    let trace = |flags: &str| -> Value {
        serde_json::from_str(&piped(&format!("trace - {SIMPLE} {flags} --format json"), &model)).unwrap()
    };
    let cell = &trace("--cell 10,4 --depth-bits 2")["cells"][0];
    let fragments = cell["dots"][7]["fragments"].as_array().unwrap();
    // Window depth is 9(d − 1)/8d. Two bits have steps of a third, and the line's bias takes it to the next.
    for (fragment, (name, kind, depth, stored, won)) in fragments.iter().zip([
        ("back", "face", 0.75, 2.0 / 3.0, true),
        ("front", "face", 0.5625, 2.0 / 3.0, false),
        ("wire", "line", 0.84375, 1.0, true),
    ]) {
        assert_eq!(json!([fragment["name"], fragment["kind"], fragment["won"]]), json!([name, kind, won]));
        assert!((fragment["depth"].as_f64().unwrap() - depth).abs() < 1e-6, "{fragment}");
        assert_close(&fragment["stored"], &json!(stored));
    }
    assert_eq!((fragments.len(), &cell["glyph"]), (3, &json!("⣀")));
    assert!(fragments[2]["reason"].to_string().contains("a depth bias and rounding"));
    let reason = trace("--cell 10,4")["cells"][0]["dots"][7]["fragments"][2]["reason"].to_string();
    assert!(reason.contains("It fails") && reason.contains("0.5625"), "{reason}");
    assert_eq!(trace("--point 0,0,-2.5")["vertices"][0]["reason"], "hidden by front");
}

#[test]
fn an_empty_picture_gets_its_verdict_from_render_and_trace_and_a_large_mesh_its_counts_first() {
    let flags = "lab-cube --eye 0,0,206 --far 100";
    let output = run_in(Path::new("."), &format!("render {flags}"), "");
    let verdict = json(&format!("trace {flags}"))["verdict"].as_str().unwrap().to_owned();
    assert!(verdict.starts_with("All 8 vertices are beyond the far plane, at 205 where far is 100"));
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains(&verdict));
    assert_eq!(json("trace lab-cube")["verdict"], Value::Null);

    let states = column(&json("trace shapes"), "/state");
    let [all, hidden] = [&["visible", "hidden"][..], &["hidden"]].map(|names| {
        states.as_array().unwrap().iter().filter(|it| names.contains(&it.as_str().unwrap())).count()
    });
    let counts = format!("{all} vertices: {} visible, {hidden} hidden, 0 clipped", all - hidden);
    assert_eq!(text("trace shapes").lines().nth(1), Some(counts.as_str()));
}

#[test]
fn a_triangle_that_is_seen_edge_on_has_no_winding() {
    let report = text(&format!("trace {SIMPLE} --triangle 0,0,-2,0,1,-3,0,-1,-3"));
    assert!(report.contains("no area") && !report.contains("clockwise"), "{report}");
}

const LENS: &str = "'1.5 0 0 0  0 2 0 0  0 0 -1.25 -2.25  0 0 -1 0'";

#[test]
fn a_lens_alone_is_about_the_cameras_own_space_and_a_model_is_framed_openly() {
    let points = json(&format!("trace --projection-matrix {LENS} --point 1,1,-4 --point 1,1,4"));
    assert_close(&column(&points, "/clip"), &json!([[1.5, 2, 2.75, 4], [1.5, 2, -7.25, -4]]));
    assert!(points["framing"].as_str().unwrap().contains("identity"));
    let model = json(&format!("trace scenes/lighthouse --projection-matrix {LENS}"));
    assert!(model["warnings"].to_string().contains("the camera was placed at"));
}

#[test]
fn trace_says_how_each_matrix_was_read_and_what_explain_would_warn_of() {
    let by_columns = "--view-matrix '1 0 0 0  0 1 0 0  0 0 1 0  0 0 -6 1'";
    let mixed = json(&format!("trace {by_columns} --projection-matrix {LENS} --point 0,0,0"));
    assert_eq!([&mixed["read"][0]["layout"], &mixed["read"][1]["layout"]], ["column-major", "row-major"]);
    assert!(mixed["warnings"][0].as_str().unwrap().contains("one is transposed"));
    let alike = json(&format!(
        "trace --view-matrix '1 0 0 0  0 1 0 0  0 0 1 -6' --projection-matrix {LENS} --point 0,0,0"
    ));
    assert_eq!(alike["warnings"], json!([]));

    let no_near = "trace --projection-matrix '1.5 0 0 0  0 2 0 0  0 0 -1 0  0 0 -1 0' --point 0,0,-2";
    assert!(json(no_near)["warnings"][0].as_str().unwrap().contains("Near may be 0"));
    assert!(text(no_near).lines().next().unwrap().ends_with("no near or far can be read from the matrix"));
    let halved = json("trace --intrinsics 900,900,640,360 --image-size 640x360 --point 0,0,1");
    assert!(halved["warnings"][0].as_str().unwrap().contains("by 0.5"));
}

#[test]
fn a_k_gives_its_own_pixel_whatever_its_signs_and_units() {
    for (k, point) in [
        ("500 0 320 0 400 240 0 0 1", "1,2,10"),
        ("-500 0 320 0 -400 240 0 0 1", "-1,-2,10"),
        ("500 0 -320 0 -400 -240 0 0 -1", "1,-2,-10"),
        ("500 0 -320 0 400 -240 0 0 -1", "1,2,-10"),
        ("500 0 320 0 -400 240 0 0 1", "1,-2,10"),
        ("500/640 0 1/2 0 400/480 1/2 0 0 1", "1,2,10"),
    ] {
        let trace = json(&format!("trace --intrinsics='{k}' --image-size 640x480 --point={point}"));
        assert_close(&trace["vertices"][0]["pixel"], &json!([370, 320]));
        assert_eq!(json!([trace["vertices"][0]["state"], trace["warnings"]]), json!(["visible", []]), "{k}");
    }
}
