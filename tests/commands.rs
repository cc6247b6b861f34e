//! The commands, as a script would use them.
#![cfg(feature = "cli")]

use std::fs;
use std::path::Path;
use std::process::{Output, Stdio};

use assert_cmd::Command;
use serde_json::{Value, json};

const PROGRAM: &str = env!("CARGO_BIN_EXE_clipspace");

fn run_in(folder: &Path, arguments: &str, input: &str) -> Output {
    let mut command = Command::new(PROGRAM);
    command
        .current_dir(folder)
        .env_clear()
        .args(shlex::split(arguments).unwrap())
        .write_stdin(input)
        .output()
        .unwrap()
}

#[track_caller]
fn piped(arguments: &str, input: &str) -> String {
    let output = run_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments, input);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn text(arguments: &str) -> String {
    piped(arguments, "")
}

#[track_caller]
fn json(arguments: &str) -> Value {
    serde_json::from_str(&text(&format!("{arguments} --format json"))).unwrap()
}

/// Numbers, or lists of them to any depth.
#[track_caller]
fn assert_close(actual: &Value, expected: &Value) {
    match (actual, expected) {
        (Value::Array(actual), Value::Array(expected)) if actual.len() == expected.len() => {
            actual.iter().zip(expected).for_each(|(actual, expected)| assert_close(actual, expected));
        }
        _ => assert!(
            (actual.as_f64().unwrap() - expected.as_f64().unwrap()).abs() < 1e-9,
            "{actual} is not {expected}"
        ),
    }
}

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

/// `.ci/run` sets the variable when it has a file of cameras that GLM computed.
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
#[ignore = "needs the file of cases"]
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

    // This one is parallel, and depth grows with x. So of the cubes' corners, it hides what a camera on −x does.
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

#[test]
fn a_matrix_with_no_view_volume_is_still_drawn_in_every_layout() {
    assert!(
        text("render cubes --projection-matrix '1 2 3 4 5 6 7 8 9 1 2 3 4 5 6 7' --layout four")
            .contains("no view volume")
    );
}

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
        ("20 0 0 0 0 20 0 0 0 0 0 0 0 0 1 20".into(), "singular"),
    ] {
        assert!(best(&matrix)["warnings"].to_string().contains(words), "{matrix}");
    }
    assert!(piped("explain", "[[0,0,-1,0],[0,1,0,-2],[1,0,0,-5],[0,0,0,1]]").contains("eye        5, 2, 0"));
}

#[test]
fn render_prints_rows_lines_a_frame_with_form_feeds_between() {
    let frames = text("render lab-cube --size 30x9 --frames 4");
    let frames: Vec<&str> = frames.split('\x0C').collect();
    assert_eq!(frames.len(), 4);
    assert!(frames.iter().all(|frame| frame.lines().map(|line| line.chars().count()).eq([30; 9])));
    assert_eq!(frames[2], text("render lab-cube --size 30x9 --eye 0,0,-3.4"));
    assert!(text("render cubes --glyphs ascii").chars().all(|glyph| " \n/\\|_-.'".contains(glyph)));
    assert!(text("render cubes --color always").contains("\x1b[38;5;"));
    assert_eq!(text(""), text("render cubes"));
}

#[test]
fn bad_input_exits_1_and_bad_usage_2_with_the_cause_on_standard_error() {
    for (arguments, code, words) in [
        ("render cubs", 1, "did you mean `cubes`?"),
        ("info -", 1, "standard input: byte 0: the file is empty"),
        ("explain 1 2 3", 1, "has 3"),
        ("render cubes --eye 1,1,1 --target 1,1,1", 2, "eye is on the target"),
        ("render cubes --eye 0,5,0 --target 0,0,0", 2, "parallel to the view"),
        ("trace --near 5 --far 1", 2, "less than far"),
        ("trace --near -1", 2, "greater than 0"),
        ("trace --fov 180", 2, "between 0 and 180"),
        ("trace --eye nan,0,0", 2, "NaN"),
        ("render cubes --size 0x5", 2, "--size"),
        ("render cubes -o a.gif", 2, ".svg"),
    ] {
        let output = run_in(tempfile::tempdir().unwrap().path(), arguments, "");
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(code) && message.contains(words) && output.stdout.is_empty(),
            "{arguments}: {message}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for arguments in ["render cubes --frames 5000", "trace shapes --format json"] {
        let mut child = std::process::Command::new(PROGRAM)
            .args(arguments.split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
    }
}

#[test]
fn png_has_the_size_and_frames_asked_for_and_svg_has_only_what_is_seen() {
    let folder = tempfile::tempdir().unwrap();
    let saved = |arguments: &str, name: &str| {
        assert!(run_in(folder.path(), &format!("render {arguments} -o {name}"), "").status.success());
        fs::read(folder.path().join(name)).unwrap()
    };
    let image = png::Decoder::new(std::io::Cursor::new(saved("cubes --pixels 301x77 --frames 3", "a.png")))
        .read_info()
        .unwrap();
    assert_eq!((image.info().size(), image.info().animation_control.unwrap().num_frames), ((301, 77), 3));
    // Nine of a cube's twelve edges can be seen from a corner.
    for (style, edges) in [("hidden", 9), ("dashed", 12)] {
        let drawing = String::from_utf8(saved(&format!("lab-cube --style {style}"), "a.svg")).unwrap();
        assert_eq!((drawing.matches('L').count(), drawing.contains("dasharray")), (edges, style == "dashed"));
    }
    // What near and far remove is grey and dashed in the world view, and nowhere else.
    let dimmed = |layout: &str| {
        String::from_utf8(saved(&format!("clipping --layout {layout}"), "a.svg"))
            .unwrap()
            .contains(r##"stroke="#a4a4a4" stroke-opacity"##)
    };
    assert!(dimmed("world") && !dimmed("camera"));
    assert!(saved("cubes", "a.ans").contains(&0x1B) && !saved("cubes", "a.txt").contains(&0x1B));
}

#[test]
fn a_png_has_its_labels_beside_their_vertices() {
    let folder = tempfile::tempdir().unwrap();
    let pixels = |flags: &str| {
        assert!(
            run_in(folder.path(), &format!("render unit-cube --pixels 400x400 {flags} -o a.png"), "")
                .status
                .success()
        );
        let file = std::io::Cursor::new(fs::read(folder.path().join("a.png")).unwrap());
        let mut pixels = vec![0; 3 * 400 * 400];
        png::Decoder::new(file).read_info().unwrap().next_frame(&mut pixels).unwrap();
        pixels
    };
    let (bare, labelled) = (pixels(""), pixels("--labels"));
    // The front face is 1 across in a window of 2·20·tan 2.5°, so its corners are 114.5 from the middle.
    let mut inked = [0; 4];
    for pixel in (0..400 * 400).filter(|pixel| bare[3 * pixel] > labelled[3 * pixel].saturating_add(60)) {
        let [x, y] = [pixel % 400, pixel / 400];
        assert!([x, y].iter().all(|place| place.abs_diff(200).abs_diff(114) < 32), "ink at {x}, {y}");
        inked[x / 200 + y / 200 * 2] += 1;
    }
    assert!(inked.iter().all(|&count| count > 30), "{inked:?}");
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.txt"), "precious").unwrap();
    let script = format!("trap '' XFSZ; ulimit -f 2; exec '{PROGRAM}' render cubes --frames 50 -o a.txt");
    Command::new("sh").args(["-c", &script]).current_dir(folder.path()).assert().code(1);
    assert_eq!(fs::read_to_string(folder.path().join("a.txt")).unwrap(), "precious");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn names_from_files_stay_text() {
    let scene = "labels = true\n[[object]]\nshape = 'cube'\nname = \"\\u001b[2J\"\nlabels = ['=1+1', '<b>&', 'a,\"b']";
    let table = piped("trace - --format csv", scene);
    assert!(
        table.contains("\n'=1+1,?[2J,")
            && table.contains("\n\"a,\"\"b\",")
            && !piped("trace -", scene).contains('\x1b')
    );
    let folder = tempfile::tempdir().unwrap();
    run_in(folder.path(), "render - -o a.svg", scene);
    assert!(fs::read_to_string(folder.path().join("a.svg")).unwrap().contains(">&lt;b&gt;&amp;<"));
}

#[test]
fn completions_and_the_manual_know_the_flags() {
    assert!(
        ["bash", "zsh", "fish"]
            .iter()
            .all(|shell| text(&format!("completions {shell}")).contains("trimetric"))
    );
    assert!(text("man").contains("CLIPSPACE RENDER") && text("man").contains("depth\\-range"));
}

/// The files in tests/version-1 must never change: they are what old scenes look like.
#[test]
fn scenes_with_every_key_of_version_1_still_open() {
    let trace = json("trace tests/version-1/every-key.toml");
    assert_close(&trace["vertices"][0]["world"], &json!([2, 1, 4]));
    assert_eq!(
        json!([trace["vertices"][0]["label"], trace["vertices"][0]["name"]]),
        json!(["first", "box #1"])
    );
    assert_eq!(json("info tests/version-1/every-key.toml")["vertices"], 16 + 5 + 3);
    for (name, x_scale) in [("frustum", 0.5), ("oblique", 0.25), ("matrices", 1.5)] {
        assert_close(
            &json(&format!("trace tests/version-1/{name}.toml"))["matrices"]["projection"][0][0],
            &json!(x_scale),
        );
    }
    insta::assert_snapshot!(text("render tests/version-1/every-key.toml"));
}

/// Nor may those in tests/release-2, which are in the same version of the format.
#[test]
fn scenes_with_every_key_of_the_second_release_still_open() {
    let path = "tests/release-2/every-new-key.toml";
    // The cube and the floor are left, and the section takes the front of the cube.
    assert_eq!(json(&format!("info {path}"))["vertices"], 8 + 4);
    assert_eq!(json(&format!("trace {path}"))["vertices"][0]["outside"], json!(["section"]));
    assert!(text(&format!("render {path} --size 120x30")).contains("affine"));
    // A point 1 across and 5 ahead has r² = 0.04, and the lens moves it out by a tenth of that.
    for (name, x) in [("pinhole", 320.0 + 100.0 * 1.004), ("camera", 420.0)] {
        assert_close(
            &json(&format!("trace tests/release-2/{name}.toml"))["vertices"][0]["pixel"],
            &json!([x, 240]),
        );
    }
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

#[test]
fn brief_help_fits_one_screen_and_full_help_has_every_flag() {
    for command in ["", "render", "trace", "info", "explain", "convert"] {
        let help = text(format!("{command} -h").trim());
        assert!(help.lines().count() <= 40 && help.lines().all(|line| line.chars().count() <= 80), "{help}");
    }
    let (brief, full) = (text("-h"), text("--help"));
    assert!(
        ["Examples:", "--style", "explain"].iter().all(|word| brief.contains(word) && full.contains(word))
    );
    assert!(
        ["Convention:", "--ndc-observer", "--link-speed"]
            .iter()
            .all(|word| full.contains(word) && !brief.contains(word))
    );
}
