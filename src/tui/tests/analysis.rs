//! Checks and comparisons in the viewer.

use std::fs;
use std::path::PathBuf;

use cgmath::InnerSpace;

use super::*;
use crate::viewing::Vec3;

/// A box from the origin, as OBJ. It has so many of its six `faces`, and the top comes last.
fn cuboid([x, y, z]: [f64; 3], faces: usize) -> String {
    let corner =
        |bits: u8| [(x, 1), (y, 2), (z, 4)].map(|(side, bit)| if bits & bit == 0 { 0.0 } else { side });
    let corners = String::from_iter((0..8).map(corner).map(|[x, y, z]| format!("v {x} {y} {z}\n")));
    let all = ["f 1 3 4 2\n", "f 5 6 8 7\n", "f 1 5 7 3\n", "f 2 4 8 6\n", "f 1 2 6 5\n", "f 3 7 8 4\n"];
    corners + &all[..faces].concat()
}

fn open(text: &str) -> (tempfile::TempDir, PathBuf, Session) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("box.obj");
    fs::write(&path, text).unwrap();
    let session = Session::new(&path, "", SMALL);
    (folder, path, session)
}

#[test]
fn a_check_lists_and_marks_its_defects_and_flies_to_each() {
    let (_folder, _, mut session) = open(&cuboid([2.0, 4.0, 6.0], 5));
    session.run("check").shows("1 defect").shows("○").shows("1 hole");
    insta::assert_snapshot!(session.screen());
    session.keys(".").settled().shows("hole at 1, 4, 3");
    let camera = session.state.setup.rig.camera;
    assert!((camera.target - Vec3::new(1.0, 4.0, 3.0)).magnitude() < 1e-6 && camera.eye.y > 4.0);
    session.keys("\x1b\x1b");
    assert!(session.state.scene().findings.is_none());
}

#[test]
fn a_check_is_done_again_when_the_file_changes() {
    let (_folder, path, mut session) = open(&cuboid([2.0, 4.0, 6.0], 5));
    let camera = session.run("check").keys("→→").state.setup.rig.camera;
    fs::write(&path, cuboid([2.0, 4.0, 6.0], 6)).unwrap();
    session.load(0);
    assert!(!session.shows("sound").screen().contains("hole"));
    assert_eq!(session.state.setup.rig.camera, camera);
}

#[test]
fn the_last_save_is_compared_and_its_versions_are_flicked_under_one_camera() {
    let (_folder, path, mut session) = open(&cuboid([2.0, 4.0, 6.0], 6));
    session.run("changes").shows("the next save will show");
    fs::write(&path, cuboid([2.25, 4.0, 6.0], 6)).unwrap();
    session.load(0);
    let camera =
        session.shows("1 region differs").shows("48 to 54 (+6)").shows("added").state.setup.rig.camera;
    for width in [2.0, 2.25, 2.0] {
        session.press("Space");
        assert_eq!((session.state.scene().bounds.size().x, session.state.setup.rig.camera), (width, camera));
    }
    session.keys("d").shows("distance -0.25").shows("0.25");
}

#[test]
fn without_colours_findings_are_drawn_on_lines() {
    let (_folder, _, mut session) = open(&cuboid([2.0, 4.0, 6.0], 5));
    session.state.screen.colors = ColorDepth::None;
    session.run("check").shows("hidden lines").shows("○");
}

#[test]
fn what_cannot_be_analysed_is_explained() {
    let (_folder, _, mut session) = open("v 0 0 0\nv 1 0 0\nl 1 2\n");
    session.run("check").shows("there are no faces to check");
    session.run("overhang 95").shows("from 0 to less than 90");
    Session::new("cubes", "", SMALL).run("changes").shows("never saved");
}
