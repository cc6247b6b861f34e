//! Lessons, as a teacher would make figures of them.

use super::sizes::one_in;
use super::*;

/// The bytes of a file that `render` writes.
fn rendered(arguments: &str, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let output = run_in(folder.path(), &format!("render {arguments} -o {name}"), "");
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    fs::read(folder.path().join(name)).unwrap()
}

fn png_pixels(bytes: &[u8]) -> Vec<u8> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).map(|_| pixels).unwrap()
}

#[test]
fn the_unit_cube_traces_to_its_worked_answers_from_any_distance() {
    // With a field of view of 5°, the picture's half height at the view plane is 20·tan 2.5°.
    let half = 20.0 * 2.5_f64.to_radians().tan();
    let clip = json!([9.5 / (half * 80.0 / 48.0), 9.5 / half, 12, 21]);
    assert_close(&json("trace unit-cube")["vertices"][7]["clip"], &clip);
    for distance in [2.0, 2.5, 13.0, 100.0] {
        let trace = json(&format!("trace unit-cube --eye 0,0,-{distance}"));
        assert!(trace["vertices"].as_array().unwrap().iter().all(|vertex| vertex["state"] != "clipped"));
        let shrunk = distance / (distance + 1.0);
        assert_close(&trace["vertices"][7]["plane"], &json!([shrunk, shrunk]));
    }
}

#[test]
fn a_step_inherits_from_the_one_before_and_gives_way_to_flags() {
    let first = |flags: &str| json(&format!("trace lab-cube {flags}"))["vertices"][0].clone();
    assert_close(&first("--step 2")["eye"], &json!([-1, -1, 1.0 - 5.6]));
    assert_close(&first("--step 3")["eye"], &json!([-0.5, -0.5, 0.5 - 5.6]));
    assert_close(&first("--step 3 --value 0.25 --eye 0,0,2")["eye"], &json!([-0.25, -0.25, -1.75]));
    assert_eq!(text("render lab-cube"), text("render lab-cube --step 1"));
    assert_eq!(first(""), first("--step none"));
}

#[test]
fn a_step_or_a_value_that_there_is_not_is_bad_usage() {
    for (arguments, cause) in [
        ("render unit-cube --step 10", "the last step of unit-cube is 9"),
        ("render unit-cube --step 0", "whole number from 1"),
        ("render tests/version-1/triangle.obj --step 1", "has no steps"),
        ("trace unit-cube --value 1", "D goes from 2 to 100"),
        ("render cubes --value 1", "has no variable"),
        ("render cubes --panels --size 10x4", "--panels needs"),
    ] {
        let output = run_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments, "");
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(cause), "{arguments}: {message}");
    }
}

#[test]
fn a_key_whose_command_there_is_not_gets_its_line() {
    for (key, cause) in [
        ("zoom-inn", "did you mean `zoom-in`"),
        ("style soild", "did you mean `solid`"),
        ("reset 3", "takes no value"),
    ] {
        let lesson = format!("[[object]]\nshape = 'cube'\n[[step]]\ntry = '''\nPress\n{{key: {key}}}.'''");
        let output = run_in(Path::new("."), "render -", &lesson);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1) && message.contains("line 6: ") && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn frames_go_through_the_steps_and_without_steps_still_orbit() {
    let film = text("render pipeline --frames 9");
    let frames = Vec::from_iter(film.split('\x0C'));
    assert_eq!(frames.len(), 9);
    for (frame, flags) in [(0, "--step 1"), (4, "--step 2"), (6, "--step 3 --morph 0.5"), (8, "--step 3")] {
        assert_eq!(frames[frame], text(&format!("render pipeline {flags}")), "{flags}");
    }
    for lesson in ["cubes", "lab-cube --step 1"] {
        let orbit = text(&format!("render {lesson} --eye 0,0,9 --target 0,0,0 --frames 2"));
        assert_eq!(
            orbit.split('\x0C').nth(1).unwrap(),
            text(&format!("render {lesson} --eye 0,0,-9 --target 0,0,0"))
        );
    }
}

#[test]
fn a_gif_holds_each_step_and_decodes_to_the_pictures_of_the_png() {
    let flags = "lab-cube --panels --background dark --pixels 480x288";
    let bytes = rendered(&format!("{flags} --frames 7"), "film.gif");
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(&bytes[..]).unwrap();
    let (mut canvas, mut delays) = (vec![0; 480 * 288 * 3], Vec::new());
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        for (index, pixel) in frame.buffer.chunks(4).enumerate().filter(|(_, pixel)| pixel[3] > 0) {
            let [left, top, width] = [frame.left, frame.top, frame.width].map(usize::from);
            canvas[3 * ((top + index / width) * 480 + left + index % width)..][..3]
                .copy_from_slice(&pixel[..3]);
        }
        delays.push(frame.delay);
    }
    assert_eq!(delays, [180, 6, 180, 6, 180, 6, 180]);
    let last = png_pixels(&rendered(&format!("{flags} --step 4"), "last.png"));
    assert!(canvas.iter().zip(&last).all(|(gif, png)| gif.abs_diff(*png) <= 24));
}

#[test]
fn the_panels_and_the_caption_are_in_a_figure_of_any_format() {
    let figure = text("render unit-cube --step 5 --panels --size 90x25");
    assert!(figure.lines().count() == 25 && figure.lines().all(|line| line.chars().count() == 90));
    let svg = String::from_utf8(rendered("unit-cube --step 5 --panels", "figure.svg")).unwrap();
    for words in ["Persp", "20 20 20 20 21 21 21 21", "step 5 of 9", "view plane"] {
        assert!(figure.contains(words) && svg.contains(words), "{words}");
    }
    assert!(text("render tests/version-1/triangle.obj --panels").contains("Info"));
}

#[test]
fn text_from_a_lesson_stays_text_in_a_figure() {
    let folder = tempfile::tempdir().unwrap();
    let lesson = "[[object]]\nshape = 'cube'\n[[step]]\ntitle = \"<b>&\\u001b[31m\"\ndraw = [{ point = '(1, 1, 1)', label = '</text>' }]";
    assert!(run_in(folder.path(), "render - --panels -o it.svg", lesson).status.success());
    let svg = fs::read_to_string(folder.path().join("it.svg")).unwrap();
    assert!(svg.contains("&lt;b&gt;&amp;?[31m") && svg.contains("&lt;/text&gt;") && !svg.contains('\x1b'));
}

#[test]
fn a_lesson_exports_with_its_labels_and_its_surfaces_and_is_not_cropped() {
    let svg = String::from_utf8(rendered("unit-cube", "it.svg")).unwrap();
    assert!(
        ["A", "B", "C", "D", "E", "F", "G", "H", "eye"]
            .iter()
            .all(|label| svg.contains(&format!(">{label}</text>")))
    );
    assert!(
        String::from_utf8(rendered("interpolation --pixels 200x120", "it.svg")).unwrap().contains("<image")
    );
    assert!(
        !String::from_utf8(rendered("interpolation --style hidden", "it.svg")).unwrap().contains("<image")
    );
    // These two are about what runs out of the picture.
    let scenes = text("scenes");
    let names = scenes.lines().map(|line| line.split(' ').next().unwrap());
    for name in one_in(7, names.filter(|name| !["railway", "stages"].contains(name))) {
        let pixels = png_pixels(&rendered(&format!("{name} --pixels 400x240 --guides=false"), "it.png"));
        let is_inked =
            |x: usize, y: usize| pixels[3 * (y * 400 + x)..][..3].iter().any(|&channel| channel < 180);
        let at_sides = (0..240).any(|y| is_inked(0, y) || is_inked(399, y)) && name != "intrinsics";
        assert!(!at_sides && (0..240).any(|y| (0..400).any(|x| is_inked(x, y))), "{name}");
    }
}

#[test]
fn the_table_of_lessons_in_the_docs_lists_the_course_in_order() {
    let page = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/pipeline.md")).unwrap();
    let listed = page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    let scenes = text("scenes");
    assert_eq!(
        Vec::from_iter(listed),
        Vec::from_iter(scenes.lines().map(|line| line.split(' ').next().unwrap()))
    );
}
