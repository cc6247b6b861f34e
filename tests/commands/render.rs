//! `render`, as text and to files.

use super::*;

#[test]
fn a_matrix_with_no_view_volume_is_still_drawn_in_every_layout() {
    assert!(
        text("render cubes --projection-matrix '1 2 3 4 5 6 7 8 9 1 2 3 4 5 6 7' --layout four")
            .contains("no view volume")
    );
}

#[test]
fn render_prints_rows_lines_a_frame_with_form_feeds_between() {
    let frames = text("render lab-cube --step none --size 30x9 --frames 4");
    let frames: Vec<&str> = frames.split('\x0C').collect();
    assert_eq!(frames.len(), 4);
    assert!(frames.iter().all(|frame| frame.lines().map(|line| line.chars().count()).eq([30; 9])));
    assert_eq!(frames[2], text("render lab-cube --step none --size 30x9 --eye 0,0,-3.4"));
    assert!(text("render cubes --glyphs ascii").chars().all(|glyph| " \n/\\|_-.'".contains(glyph)));
    assert!(text("render cubes --color always").contains("\x1b[38;5;"));
    assert_eq!(text(""), text("render cubes"));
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
            run_in(
                folder.path(),
                &format!("render unit-cube --step none --pixels 400x400 {flags} -o a.png"),
                ""
            )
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
