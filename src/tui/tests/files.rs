//! The list of files, and what one file keeps of the view of the last.

use std::path::Path;

use super::{SMALL, Session};
use crate::load::Input;
use crate::settings::Style;
use crate::tui::action::Effect;
use crate::tui::state::State;
use crate::tui::update;
use crate::viewing::Vec3;

/// Writes a tetrahedron named `body`, of some size and at some x, and perhaps a `bolt` beside it.
fn write(folder: &Path, name: &str, size: f64, x: f64, has_bolt: bool) {
    let solid = |name: &str, size: f64| {
        let corners = [[0.0, 0.0, 0.0], [size, 0.0, 0.0], [0.0, size, 0.0], [0.0, 0.0, size]];
        let vertices = corners.map(|[a, b, c]| format!("v {} {b} {c}\n", a + x)).concat();
        format!("o {name}\n{vertices}f -4 -2 -3\nf -4 -3 -1\nf -4 -1 -2\nf -3 -2 -1\n")
    };
    let bolt = if has_bolt { solid("bolt", -size / 9.0) } else { String::new() };
    std::fs::write(folder.join(name), solid("body", size) + &bolt).unwrap();
}

#[test]
fn files_come_first_in_order_of_their_numbers_with_sizes_and_are_searched_by_typing() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["s_100.obj", "S_2.obj", "s_10.obj", "s_1.obj", "jaw.obj"] {
        write(folder.path(), name, 1.0, 0.0, false);
    }
    let mut session = Session::new(folder.path(), "", SMALL);
    assert_eq!(session.keys("O").effects, [Effect::ReadSizes]);
    session.state.playlist.sizes = std::sync::Arc::new([(folder.path().join("s_1.obj"), 1_234_567)].into());
    update::refill(&mut session.state);
    let screen = session.shows("1.23 MB").screen();
    let order =
        ["Your files", "▸ jaw.obj", "s_1.obj", "S_2.obj", "s_10.obj", "s_100.obj", "First look", "cubes"];
    assert!(order.map(|name| screen.find(name).unwrap()).is_sorted(), "{screen}");

    let setup = session.state.setup.clone();
    session.press("End").shows("▸ splats").press("Home").keys("s_10").shows(" 1/2 ");
    assert_eq!(session.state.setup, setup);
    session.keys("\n").shows("s_10.obj 4/5").keys("Ojw\n").shows("jaw.obj 1/5");
    session.keys("Orails\n").shows(" railway ").keys("Onothing like it\n").shows("Nothing matches");
}

#[test]
fn files_of_one_name_are_told_apart_by_their_folders() {
    let mut session = Session::new("cubes", "", SMALL);
    let inputs = ["runs/7/mesh.ply", "runs/8/mesh.ply"].map(|path| Input::File(path.into()));
    session.state = State::new(inputs.into(), Default::default(), session.state.screen).unwrap();
    session.keys("O").shows("▸ 7/mesh.ply").shows(" 8/mesh.ply");
}

#[test]
fn two_versions_are_seen_through_one_camera_in_one_style_with_the_same_parts() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "a.obj", 1.0, 0.0, true);
    write(folder.path(), "b.obj", 1.04, 0.0, true);
    for (flags, keys) in
        [("", ""), ("eye=1,2,5 hide=bolt", ""), ("", "U→→s|"), ("", &format!("{}L'\\", "+".repeat(20)))]
    {
        let mut session = Session::new(folder.path(), flags, SMALL);
        let view = |session: &mut Session| {
            let setup = &session.state.setup;
            (setup.rig, setup.appearance, setup.section, session.state.scene().triangle_count)
        };
        let first = view(session.keys(keys));
        assert_eq!(view(session.keys("n").shows("b.obj 2/2")), first, "{flags} {keys}");
        assert_eq!(view(session.keys("N")), first, "{flags} {keys}");
        assert_eq!(view(session.keys("Oshapes\nOa.obj\n")), first, "{flags} {keys}");
    }
}

#[test]
fn a_model_that_would_be_tiny_or_out_of_view_is_framed_and_the_camera_comes_back_after_it() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "1.obj", 1.0, 0.0, true);
    write(folder.path(), "2 tiny.obj", 0.02, 0.0, false);
    write(folder.path(), "3 aside.obj", 1.0, 40.0, false);
    write(folder.path(), "4 smaller.obj", 0.5, 0.0, true);
    let mut session = Session::new(folder.path(), "eye=1,2,5 hide=bolt", SMALL);
    let placed = session.keys("U→-s").state.setup.rig;
    for message in ["2 tiny.obj has nothing named `bolt`", "3 aside.obj"] {
        let state = &session.keys("n").shows(message).state;
        let view = state.view().unwrap();
        let heights =
            Vec::from_iter(state.scene().sample(9).map(|point| view.place(point.into()).unwrap()[1]));
        assert!(heights.iter().any(|a| heights.iter().any(|b| a - b > 0.4)), "{heights:?}");
        assert_eq!((state.setup.rig.vertical, state.setup.appearance.style), (Vec3::unit_z(), Style::Depth));
    }
    for keys in ["n", "n"] {
        assert_eq!((session.keys(keys).state.setup.rig, session.state.scene().triangle_count), (placed, 4));
    }
}

#[test]
fn unless_the_camera_has_been_moved_another_model_opens_as_it_would_alone() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "a.obj", 1.0, 0.0, false);
    write(folder.path(), "b.obj", 0.6, 0.0, false);
    std::fs::write(folder.path().join("c.toml"), "eye = [0, 0, 7]\n[[object]]\nshape = 'cube'").unwrap();
    let mut session = Session::new(folder.path(), "", SMALL);
    let alone = Session::new(folder.path().join("b.obj"), "", SMALL).state.setup.rig.camera.eye;
    assert!(cgmath::abs_diff_eq!(session.keys("n").state.setup.rig.camera.eye, alone, epsilon = 1e-12));
    assert_eq!(session.keys("→n").state.setup.rig.camera.eye, Vec3::new(0.0, 0.0, 7.0));
}

#[test]
fn the_only_file_is_not_replaced_by_a_lesson_and_flags_stay_with_what_they_were_given_for() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "a.obj", 1.0, 0.0, true);
    let mut session = Session::new(folder.path().join("a.obj"), "hide=bolt", SMALL);
    assert!(!session.screen().contains("n next"));
    session.keys("nN").shows("this is the only file").shows("a.obj");

    let mut session = Session::new("lab-cube", "eye=1,2,9", SMALL);
    let eye = |session: &mut Session| session.state.setup.rig.camera.eye;
    assert_ne!(eye(session.run("skip-lesson").shows("look-at").settled()), Vec3::new(1.0, 2.0, 9.0));
    assert_eq!(eye(session.keys("N").settled()), Vec3::new(1.0, 2.0, 9.0));
}

#[test]
fn a_path_is_completed_and_opened_and_joins_the_users_files() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("new parts")).unwrap();
    write(folder.path(), "a.obj", 1.0, 0.0, false);
    write(folder.path(), "new parts/gear.obj", 1.0, 0.0, false);
    std::fs::write(folder.path().join("new parts/notes.doc"), "").unwrap();
    let mut session = Session::new(folder.path().join("a.obj"), "", [120, 30]);
    let open = format!("open {}/", folder.path().display());
    session.keys(":").paste(&open).keys("n\t").shows("new parts/gear.obj");
    assert!(!session.screen().contains("notes"));
    session.keys("g\n").shows("gear.obj 2/2").shows("n next file: a.obj");
    session
        .run(&format!("{open}a.obj"))
        .shows("a.obj 1/2")
        .run(&format!("{open}b.obj"))
        .shows("no such file");
    session.run("open railway").shows(" railway ");
}

#[test]
fn a_model_that_stands_another_way_up_is_framed_through_the_users_lens() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "a.obj", 1.0, 0.0, false);
    let facet =
        "facet normal 0 0 0\nouter loop\nvertex 90 0 0\nvertex 99 0 0\nvertex 90 0 9\nendloop\nendfacet";
    std::fs::write(folder.path().join("b.stl"), format!("solid\n{facet}\nendsolid\n")).unwrap();
    let mut session = Session::new(folder.path(), "", SMALL);
    let rig = session.run("fov 50").keys("→n").shows("╭ b.stl").shows("fov 50°").state.setup.rig;
    assert_eq!(rig.vertical, Vec3::unit_z());
    assert!(session.keys("ntn").shows("╭ b.stl").state.setup.rig.lens.parallel);
}
