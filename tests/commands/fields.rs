//! Legends, films of files, and what `info` says of fields, materials and animations.

use super::*;

/// Two hundred points, whose `error` runs from 0 to 9 but for one outlier. They are of two `kind`s.
fn table() -> String {
    let row = |index: usize| {
        let (error, kind) =
            (if index == 7 { 1e6 } else { (index % 10) as f64 }, ["<rock>", "sand"][index % 2]);
        format!("{},{},0,{error},{kind}\n", index % 20, index / 20)
    };
    "x,y,z,error,kind\n".to_owned() + &String::from_iter((0..200).map(row))
}

#[test]
fn a_legend_says_when_its_range_clips_and_a_labels_name_stays_text() {
    assert!(piped("render - --color-by error --colormap viridis", &table()).contains(" >9"));
    let folder = tempfile::tempdir().unwrap();
    assert!(run_in(folder.path(), "render - --color-by kind -o a.svg", &table()).status.success());
    let svg = fs::read_to_string(folder.path().join("a.svg")).unwrap();
    assert!(svg.contains("&lt;rock&gt;") && svg.contains("sand"), "{svg}");
}

#[test]
fn a_label_is_hidden_or_shown_alone_by_its_name() {
    for flag in ["--hide kind=sand", "--only 'kind=<rock>'"] {
        let info: Value =
            serde_json::from_str(&piped(&format!("info - --format json {flag}"), &table())).unwrap();
        assert_eq!((&info["vertices"], &info["bounds"]["max"][0]), (&json!(100), &json!(18.0)));
    }
    let (code, message) = outcome(run_in(Path::new("."), "render - --color-by loss", &table()));
    assert!(code == 2 && message.contains("error, kind, x, y, z"), "{message}");
}

#[test]
fn a_film_has_a_frame_for_each_file_and_is_not_kept_if_one_is_bad() {
    let folder = tempfile::tempdir().unwrap();
    for step in [1, 2, 10] {
        fs::write(
            folder.path().join(format!("s_{step}.obj")),
            format!("v 0 0 0\nv {step} 0 0\nv 0 10 0\nf 1 2 3\n"),
        )
        .unwrap();
    }
    let film = |name: &str| {
        format!("$clipspace render *.obj --play --projection front --style solid --pixels 80x80 -o {name}")
    };
    assert!(sh(folder.path(), &film("a.png")).status.success());
    let bytes = std::io::Cursor::new(fs::read(folder.path().join("a.png")).unwrap());
    let mut reader = png::Decoder::new(bytes).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let areas = [0; 3].map(|_| {
        reader.next_frame(&mut pixels).unwrap();
        pixels.chunks(3).filter(|pixel| *pixel != &pixels[..3]).count() as f64
    });
    // Under one camera, the areas are as 1, 2 and 10, with a little for their outlines.
    assert!(areas[0] < areas[1] && (3.5..5.5).contains(&(areas[2] / areas[1])), "{areas:?}");

    fs::write(folder.path().join("s_5.obj"), "v 0 oops").unwrap();
    let (code, message) = outcome(sh(folder.path(), &film("b.gif")));
    assert!(code == 1 && message.contains("s_5.obj") && !folder.path().join("b.gif").exists(), "{message}");
}

#[test]
fn info_goes_on_past_a_bad_file_and_gives_warnings_materials_and_animations() {
    let folder = tempfile::tempdir().unwrap();
    let gltf = json!({
        "asset": {"version": "2.0"},
        "accessors": [{"componentType": 5126, "count": 3, "type": "VEC3"}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 0}]}],
        "animations": [{"name": "walk"}],
    });
    fs::create_dir(folder.path().join("deep")).unwrap();
    for (name, text) in [
        ("a.obj", "v 0 oops"),
        ("b.obj", "mtllib b.mtl\nusemtl oak\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n"),
        ("b.mtl", "newmtl oak\nmap_Kd grain.png\n"),
        ("deep/c.gltf", &gltf.to_string()),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let output = run_in(folder.path(), "info . --format json", "");
    let lines: Vec<Value> =
        String::from_utf8_lossy(&output.stdout).lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    assert_eq!((output.status.code(), lines.len()), (Some(1), 3));
    assert!(lines[0]["error"].is_string() && lines[1]["warnings"].to_string().contains("grain.png"));
    assert_eq!([&lines[1]["materials"], &lines[2]["animations"]], [&json!(["oak"]), &json!(["walk"])]);
}
