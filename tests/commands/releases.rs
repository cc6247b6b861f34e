//! Scene files as each release saved them.

use super::*;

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
fn a_scene_with_the_keys_of_a_lesson_opens() {
    let figure = text("render tests/release-3/lesson.toml --panels --size 120x40");
    for words in ["Twice k is 4", "A third of it is 2/3.", "Try: Press +.", "2 + 4 = 6", "corner", "near 6 "]
    {
        assert!(figure.contains(words), "{words} in {figure}");
    }
}

#[test]
fn a_scene_with_the_keys_of_the_pipeline_opens() {
    let path = "tests/release-3/pipeline.toml";
    // The origin is moved to x = 1, doubled, raised by 1, and then moved back by 5.
    let trace = json(&format!("trace {path}"));
    assert_close(&trace["vertices"][0]["world"], &json!([2, 1, -5]));
    // The triangle winds counterclockwise, so here it is a back face.
    assert!(trace["verdict"].to_string().contains("every triangle is culled"), "{}", trace["verdict"]);
    assert!(text(&format!("render {path}")).contains("near"));
}

#[test]
fn a_scene_with_the_keys_of_a_field_opens() {
    let picture = text("render tests/release-3/field.toml");
    assert!(picture.contains("y -2") && picture.contains(" 6"), "{picture}");
}

#[test]
fn a_scene_with_the_keys_of_a_scan_opens() {
    assert_close(&json("info tests/release-3/scan.toml")["bounds"]["max"], &json!([4, 2, 3]));
}
