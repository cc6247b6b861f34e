//! How a model from a file is shown.

use super::{SMALL, Session};
use crate::tui::loaded::{Loaded, Lod};

/// A folder with a model in it: a row of a hundred points, with `more` after them.
fn model(name: &str, start: &str, more: &str) -> (tempfile::TempDir, std::path::PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let points: String =
        (0..100).map(|point| format!("{start}{} {} {}\n", point % 10, point / 10, point % 3)).collect();
    std::fs::write(&path, points + more).unwrap();
    (folder, path)
}

#[test]
fn a_model_opens_shaded_where_there_are_colours_and_one_key_gives_lines() {
    let (_folder, path) = model("part.obj", "v ", "f 1 10 100\n");
    let mut session = Session::new(&path, "", SMALL);
    session
        .shows("solid")
        .shows("/ lines")
        .keys("/")
        .shows("hidden lines")
        .shows("/ shaded")
        .keys("r")
        .shows("solid");
    session.state.screen.colors = crate::settings::ColorDepth::Ansi16;
    session.keys("r").shows("hidden lines");
    for flags in ["glyphs=braille", "edges=all", "style=hidden"] {
        Session::new(&path, flags, SMALL).shows("hidden lines");
    }
}

#[test]
fn a_large_model_opens_with_info_and_one_key_lists_its_selected_vertex_and_corners() {
    let faces: String = (1..90).map(|first| format!("f {first} {} {}\n", first + 1, first + 10)).collect();
    let (_folder, path) = model("part.obj", "v ", &(faces + "f 1 1 2\n"));
    let mut session = Session::new(path, "", SMALL);
    session.shows("size      9 x 9 x 2").shows("closed    no").shows("no area   1 face");
    assert!(!session.screen().contains("warning"));
    session
        .keys("\t..")
        .shows("▸vertex 3")
        .shows("corners of the bounds")
        .shows("---")
        .shows("+++")
        .shows("Camera frame");
    assert!(10 * session.state.areas().frame.width >= 6 * SMALL[0]);
}

#[test]
fn what_the_picture_lacks_is_a_warning_above_the_hints() {
    let (_folder, path) = model("part.obj", "v ", "v nan 0 0\nf 1 10 100\nf 1 2 101\n");
    let screen = Session::new(path, "", SMALL).screen();
    let [.., warning, hints] = screen.lines().collect::<Vec<_>>()[..] else { panic!() };
    assert!(warning.contains("NaN or infinite") && hints.contains("q quit"), "{screen}");
}

#[test]
fn no_panel_moves_the_pictures_edges_or_the_camera() {
    let (_folder, path) = model("part.obj", "v ", "f 1 10 100\n");
    for (size, keys) in
        [[80, 24], [100, 30], [130, 40], [200, 50]].into_iter().zip(["", "+←"].into_iter().cycle())
    {
        let mut session = Session::new(&path, "", size);
        let picture = |session: &mut Session| (session.state.areas().picture, session.state.setup.rig);
        let first = picture(session.keys(keys));
        for key in "\t\t\t\t\t\t\t\t\t\n\x1b'".chars() {
            assert_eq!(picture(session.keys(&key.to_string())), first, "{size:?}\n{}", session.screen());
        }
    }
}

#[test]
fn the_panels_are_named_in_the_title_and_listed_after_tab() {
    let (_folder, path) = model("part.obj", "v ", "f 1 10 100\n");
    let mut session = Session::new(&path, "", SMALL);
    session.shows(" Info ").shows("Tab: clip plane vertex +6").keys("\t").shows(" info [clip] plane vertex");
    session.press("Shift-Tab").press("Shift-Tab").shows("explain [none]").keys("←").shows("Tab panel");
    Session::new("cubes", "", SMALL).shows("Clip space").keys("\t").shows(" clip [plane] vertex");
}

#[test]
fn a_surveys_eye_and_target_are_shown_with_the_digits_that_tell_them_apart() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("site.xyz");
    let points: String =
        (0..100).map(|at| format!("{} {} 31\n", 512_340 + at % 10, 5_401_200 + at / 10)).collect();
    std::fs::write(&path, points).unwrap();
    Session::new(&path, "eye=512360.25,5401190,40 target=512344.5,5401204,31", SMALL)
        .shows(" x    512360.25    512344.50")
        .shows(" y   5401190.00   5401204.00");
}

#[test]
fn a_key_fits_the_outliers_that_framing_left_out() {
    let (_folder, path) = model("scan.xyz", "", "5000 0 0\n0 -7000 0\n");
    let mut session = Session::new(path, "", SMALL);
    let in_view = |session: &Session| {
        let view = session.state.view().unwrap();
        let scene = session.state.scene();
        scene
            .vertices()
            .filter(|&vertex| view.outside(view.to_clip(scene.position(vertex).into())).is_empty())
            .count()
    };
    assert_eq!(in_view(session.shows("2 far points lie outside the frame; E fits")), 100);
    assert_eq!(in_view(session.keys("E")), 102);
    assert!(session.keys("Y").state.exit_command.as_ref().unwrap().to_string().contains("--fit all"));
}

#[test]
fn a_stand_in_marks_the_vertex_that_is_selected_in_the_scene_itself() {
    let mut session = Session::new("shapes", "panel=none select=3.20", SMALL);
    let scene = session.state.scene().clone();
    let marker = |session: &mut Session, lod: Lod| {
        let grid =
            session.renderer.render(&session.state.picture(lod), &session.state.picture_target()).unwrap();
        (grid.cells.iter().position(|cell| cell.glyph == '●').unwrap(), grid.clone())
    };
    session.state.loaded = Loaded::with(scene.clone(), Some(scene.lod(100)));
    let exact = marker(&mut session, Lod::Full);
    let coarse = marker(&mut session, Lod::Coarse);
    assert!(exact.0 == coarse.0 && exact.1 != coarse.1);
}

#[test]
fn no_frame_waits_for_the_seams_of_a_large_scene_but_a_saved_picture_has_them() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    std::fs::write(&path, "style = 'hidden'\n[[object]]\nshape = 'sphere'\ncopies = 30\nstep = [0.7, 0, 0]")
        .unwrap();
    let mut session = Session::new(&path, "", SMALL);
    let without = session.keys("→").screen();
    assert!(session.state.scene().awaits_intersections() && !session.state.loaded.is_complete());
    session.run("save-picture a.txt").saved();
    assert!(session.state.loaded.is_complete() && session.screen() != without);
}
