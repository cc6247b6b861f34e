//! Moving the camera, and taking up another.

use super::{SMALL, Session};
use crate::testing::close;
use crate::tui::action::Action;
use crate::viewing::Vec3;

#[test]
fn arrows_and_hjkl_orbit_and_reset_comes_back() {
    let mut session = Session::new("cubes", "", SMALL);
    let start = session.screen();
    let turned = session.keys("→→↑").screen();
    assert_ne!(turned, start);
    assert_eq!(session.keys("r").screen(), start);
    assert_eq!(session.keys("llk").screen(), turned);
}

#[test]
fn the_title_follows_the_camera_and_not_the_last_preset() {
    Session::new("axonometric", "", SMALL)
        .shows("isometric")
        .keys("↑")
        .shows("dimetric")
        .keys("→")
        .shows("trimetric")
        .keys("t")
        .shows("three-point");
}

#[test]
fn values_can_be_typed_and_nudged_but_not_made_impossible() {
    let mut session = Session::new("lab-cube", "", SMALL);
    assert_eq!(session.keys("\n1,2,3\n→↑").state.setup.rig.camera.eye.x, 1.0);
    close(session.state.setup.rig.camera.eye.y, 2.01);
    session.keys("0,0,0\n").shows("the eye is on the target");
    assert_ne!(session.state.setup.rig.camera.eye, Vec3::new(0.0, 0.0, 0.0));
}

#[test]
fn the_morph_follows_the_clock_and_ends_at_the_cube() {
    let mut session = Session::new("pipeline", "", SMALL);
    close(session.keys("m").act(Action::Tick(1.0)).state.setup.outside.morph, 0.4);
    assert!(!session.act(Action::Tick(9.0)).state.is_animating() && session.state.setup.outside.morph == 1.0);
}

#[test]
fn a_pasted_matrix_becomes_the_camera_and_again_gives_its_other_readings() {
    let mut session = Session::new("cubes", "", [120, 40]);
    let paste = crossterm::event::Event::Paste("c2w\n1 0 0 1\n0 1 0 2\n0 0 1 9\n0 0 0 1".into());
    session.event(&paste);
    session.shows("camera-to-world").shows("reading 1 of");
    assert_eq!(session.state.setup.rig.camera.eye, [1.0, 2.0, 9.0].into());
    (0..2).for_each(|_| session.event(&paste));
    assert_eq!(session.state.setup.rig.camera.eye, [-1.0, -2.0, -9.0].into());

    session.event(&crossterm::event::Event::Paste("[[612.5, 0, 320], [0, 610, 240], [0, 0, 1]]".into()));
    session.shows("intrinsics").shows("612.50").shows("640x480 pixels");
    session.event(&crossterm::event::Event::Paste("quit \x1b[2J 1 2".into()));
    session.shows("no matrix was pasted");
}

#[test]
fn a_pasted_log_gives_the_model_matrix_the_view_and_the_lens() {
    let mut session = Session::new("unit-cube", "step=none", [120, 40]);
    let log = "model\n2 0 0 1  0 2 0 0  0 0 2 0  0 0 0 1\nview\n1 0 0 0  0 1 0 0  0 0 1 -8  0 0 0 1\n\
               proj\n1.5 0 0 0  0 2 0 0  0 0 -11/9 -20/9  0 0 -1 0";
    session.event(&crossterm::event::Event::Paste(log.into()));
    session.shows("model: affine").shows("view: view").shows("model matrix, perspective, view");
    let corner = session.state.scene().objects[0].model.apply(crate::viewing::Point::new(1.0, 1.0, 1.0));
    let clip = session.state.view().unwrap().to_clip(corner);
    assert_eq!([clip.x, clip.y, clip.w], [4.5, 4.0, 6.0]);
}

#[test]
fn a_textbooks_perspective_brings_its_own_eye() {
    let mut session = Session::new("unit-cube", "step=none", [120, 40]);
    session.event(&crossterm::event::Event::Paste("7 0 0 0  0 7 0 0  0 0 0 0  0 0 1 7".into()));
    let clip = session.state.view().unwrap().to_clip(crate::viewing::Point::new(1.0, 1.0, 1.0));
    assert_eq!([clip.x, clip.y, clip.z, clip.w], [7.0, 7.0, 0.0, 8.0]);
    session.shows("near none");
}

#[test]
fn a_flags_matrix_is_warned_of_until_the_lens_is_changed() {
    let mut session =
        Session::new("cubes", "projection-matrix=1.3,0,0,0,0,1.7,0,0,0,0,-1,0,0,0,-1,0", [120, 40]);
    session.shows("every point gets the same depth");
    assert!(!session.run("fov 40").screen().contains("same depth"));
}

#[test]
fn keys_look_through_each_camera_and_a_saved_view_keeps_it() {
    let folder = tempfile::tempdir().unwrap();
    let frame = |name: &str, z: f64| serde_json::json!({ "file_path": name, "transform_matrix": [[1, 0, 0, 0], [0, 1, 0, 1], [0, 0, 1, z]] });
    let file = serde_json::json!({ "fl_x": 300, "w": 400, "h": 300, "frames": [frame("a.png", 4.0), frame("b.png", 7.0)] });
    std::fs::write(folder.path().join("transforms.json"), file.to_string()).unwrap();
    let mut session = Session::new(folder.path().join("transforms.json"), "", [120, 40]);
    for (key, name, z) in [("%", "a.png", 4.0), ("%", "b.png", 7.0), ("%", "a.png", 4.0), ("$", "b.png", 7.0)]
    {
        session.keys(key).shows(name);
        assert!(cgmath::abs_diff_eq!(
            session.state.setup.rig.camera.eye,
            [0.0, 1.0, z].into(),
            epsilon = 1e-9
        ));
    }
    session.keys("Y").shows("--camera");
    Session::new("cubes", "", [80, 24]).keys("%").shows("no cameras");
}

#[test]
fn the_cursor_and_the_projectors_go_back_to_the_layout_that_they_left() {
    use crate::settings::Layout::{Camera, Four, Pair, World};
    let mut session = Session::new("cubes", "", SMALL);
    for (keys, layout) in [
        ("x", Pair),
        ("x", Camera),
        ("x←\x1b", Camera),
        ("R", Pair),
        ("xx", Pair),
        ("R", Camera),
        ("2xx", World),
        ("1R5R", Four),
        ("7xxRR", Pair),
        ("1x\n", Camera),
        ("x?\x1b", Camera),
        ("xW\n", Camera),
        ("x:grid\n", Camera),
    ] {
        assert_eq!(session.keys(keys).state.setup.layout, layout, "{keys}");
    }
    assert_eq!(session.keys("x").press("Backspace").state.setup.layout, Camera);
}
