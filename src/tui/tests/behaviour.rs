use std::collections::HashSet;

use ratatui::style::Modifier;

use super::Session;
use crate::export::file::IfExists;
use crate::load::builtin;
use crate::picture::Repertoire;
use crate::settings::{Panel, TABLE};
use crate::testing::{close, runs};
use crate::tui::action::{Action, Effect};
use crate::tui::keys;
use crate::tui::loaded::{Haste, Loaded};
use crate::viewing::Vec3;

const SMALL: [u16; 2] = [80, 24];

#[test]
fn no_key_has_two_meanings() {
    assert_eq!(keys::bindings().map(|(key, _)| key).collect::<HashSet<_>>().len(), keys::bindings().count());
}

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
fn the_unit_cube_has_b_right_of_a_and_shows_its_results() {
    let mut session = Session::new("unit-cube", "", SMALL);
    let screen = session.screen();
    let row = screen
        .lines()
        .map(|line| line.chars().take(26).collect::<String>())
        .find(|line| line.contains('●'))
        .unwrap();
    assert!(row.find('A').unwrap() < row.find('B').unwrap());
    session.keys("\t").shows("20/21       20/21 hidden");
}

#[test]
fn the_unit_cube_is_shown_from_outside_too_with_all_its_rows() {
    let mut session = Session::new("unit-cube", "", SMALL);
    let screen = session.shows("from outside").shows("eye: 20 away").shows("Camera frame").screen();
    assert_eq!([" 20.0 visible", " 21.0 hidden"].map(|row| screen.matches(row).count()), [4, 4]);
    assert!(!session.keys("8").screen().contains("from outside"));
}

#[test]
fn the_section_keys_turn_slide_and_flip_a_plane_that_is_saved_with_the_view() {
    // Seen from +x, +y and +z, a cube from −1 to 1.
    let mut session = Session::new("lab-cube", "", SMALL);
    session.state.loaded = Loaded::new(crate::testing::scene("[[object]]\nshape = 'cube'"));
    let whole = session.keys("r").screen();
    session.keys("|").shows("keeps x <= 0;").shows(" section").keys("9999").shows("keeps x <= -0.2;");
    session.keys("!").shows("keeps x >= -0.2;").keys("Y").shows("--section 1,0,0,0.");
    session.keys("\x1b|").shows("keeps y <= 0;").keys(&"0".repeat(99)).shows("keeps y <= 1;");
    assert_eq!(session.keys("||").shows("no section").keys("\x1b").screen(), whole);
    Session::new("section", "", SMALL).keys("|Y").shows("--section none");
}

#[test]
fn the_interpolation_lesson_has_both_pictures_and_the_true_u_at_halfway() {
    // A is at w = 1 and its far neighbours at w = 3, so halfway on screen u is 1/(1 + 3).
    let mut session = Session::new("interpolation", "eye=0,1,2 target=0,1,0", SMALL);
    let screen = session.shows(" affine").shows(" perspective ").shows("(w = 3)").screen();
    let row = screen
        .lines()
        .find_map(|line| line.split("││").nth(1).filter(|row| row.trim_start().starts_with("0.50")));
    let numbers: Vec<f64> = row.unwrap().split_whitespace().filter_map(|word| word.parse().ok()).collect();
    assert_eq!(numbers, [0.5, 0.67, 0.17, 0.25]);
}

#[test]
fn two_corners_are_measured_by_keys_or_by_clicks() {
    let mut session = Session::new("unit-cube", "", SMALL);
    let [a, h] = [0, 7].map(|row| session.state.scene().position(session.state.scene().vertex(row).unwrap()));
    session.keys("#").shows("Measure from:").act(Action::Vertex(isize::MIN)).keys("\n").shows("Measure to:");
    session.act(Action::Vertex(isize::MAX)).keys("\n").shows("# takes it away");
    assert_eq!(session.state.setup.aids.measure, Some([a, h]));
    session.keys("→↑Y").shows("--measure").keys("\x1b#");
    assert_eq!(session.state.setup.aids.measure, None);

    // A box of 3×4×12 has a diagonal of 13. Its corners are found where the picture has them.
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("box.toml");
    std::fs::write(&path, "style = 'wire'\n[[object]]\nshape = 'cube'\nscale = [1.5, 2, 6]").unwrap();
    let mut session = Session::new(&path, "", [120, 40]);
    let view = session.keys("#").state.view().unwrap();
    let area = session.state.areas().picture;
    for corner in [Vec3::new(-1.5, -2.0, 6.0), Vec3::new(1.5, 2.0, -6.0)] {
        let [x, y] = view.fraction(view.to_clip(corner.into()).divide().unwrap());
        let column = area.x + (x * f64::from(area.width)) as u16;
        let row = area.y + (y * f64::from(area.height)) as u16;
        session.act(Action::Press(column + 1, row)).act(Action::Release(column + 1, row));
    }
    session.shows(" 13 (x 3, y 4, z -12) ").keys("→→").shows("◆");
}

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
fn a_large_model_lists_its_selected_vertex_and_corners_and_warns_above_the_hints() {
    let faces: String = (1..90).map(|first| format!("f {first} {} {}\n", first + 1, first + 10)).collect();
    let (_folder, path) = model("part.obj", "v ", &(faces + "f 1 1 2\n"));
    let mut session = Session::new(path, "", SMALL);
    session
        .keys("..")
        .shows("▸vertex 3")
        .shows("corners of the bounds")
        .shows("---")
        .shows("+++")
        .shows("Camera frame");
    assert!(10 * session.state.areas().frame.width >= 6 * SMALL[0]);
    let screen = session.screen();
    let [.., warning, hints] = screen.lines().collect::<Vec<_>>()[..] else { panic!() };
    assert!(warning.contains("no area") && hints.contains("q quit"), "{screen}");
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
    assert!(session.keys("Y").state.farewell.as_ref().unwrap().to_string().contains("--fit all"));
}

#[test]
fn a_vertex_that_is_not_on_screen_is_explained_in_words() {
    let vertex = |flags: &str| Session::new("unit-cube", &format!("panel=vertex select=H {flags}"), SMALL);
    vertex("").shows("hidden by unit cube");
    vertex("far=20.5").shows("beyond the far plane by 0.5");
    vertex("eye=0,0,3.1 target=0,0,9").shows("behind the eye (w = -2.1)");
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
fn the_matrices_panel_marks_just_the_entries_that_changed() {
    let mut session = Session::new("lab-cube", "panel=matrices", [80, 22]);
    let marked = |session: &mut Session| -> String {
        session
            .buffer()
            .content
            .iter()
            .filter(|cell| cell.modifier.contains(Modifier::REVERSED))
            .map(|cell| cell.symbol())
            .collect()
    };
    assert_eq!(marked(&mut session), "");
    // A dolly changes only the view's z translation, from 3.4 to 1.1 times that.
    assert_eq!(marked(session.keys("-")), "-3.74");
}

#[test]
fn a_click_selects_the_vertex_under_it_and_its_ray_hits_the_face_there() {
    let mut session = Session::new("lab-cube", "", [120, 40]);
    let tracer = crate::inspect::trace::Tracer::new(
        session.state.scene(),
        &session.state.setup,
        session.state.view().unwrap(),
    );
    let [column, row] =
        tracer.vertex(session.state.scene().vertex(2).unwrap()).cell.unwrap().map(|place| place + 1);
    session
        .act(Action::Press(column, row))
        .act(Action::Release(column, row))
        .shows("hits cube")
        .shows("nearest C");
    session.keys("7").shows("ray").keys("x←").shows("the ray hits");
}

#[test]
fn the_morph_follows_the_clock_and_ends_at_the_cube() {
    let mut session = Session::new("pipeline", "", SMALL);
    close(session.keys("m").act(Action::Tick(1.0)).state.setup.morph, 0.4);
    assert!(!session.act(Action::Tick(9.0)).state.is_animating() && session.state.setup.morph == 1.0);
}

#[test]
fn a_saved_view_and_its_command_both_give_the_same_picture_again() {
    let folder = tempfile::tempdir().unwrap();
    for name in builtin::names() {
        for keys in ["", "→↑>+H]", "ppppppppppps", "2←←cCGb", "tV.Z"] {
            let mut session = Session::new(name, "panel=none", [70, 22]);
            let picture = |session: &mut Session| {
                session
                    .composer
                    .compose(&session.state.picture(Haste::None), &session.state.medium())
                    .unwrap()
                    .clone()
            };
            let expected = picture(session.keys(keys));
            let Some(Effect::Save { text, if_exists: IfExists::Refuse, .. }) =
                session.keys("W\n").effects.pop()
            else {
                panic!()
            };
            std::fs::write(folder.path().join("saved.toml"), &text).unwrap();
            assert!(
                picture(&mut Session::new(folder.path().join("saved.toml"), "", [70, 22])) == expected,
                "{name} {keys}\n{text}"
            );

            let command = session.keys("Y").state.farewell.as_ref().unwrap().to_string();
            let flag = |flag: &str| {
                if TABLE.iter().any(|setting| setting.name == flag) {
                    format!("{flag}=true")
                } else {
                    flag.replace(' ', "=")
                }
            };
            let flags: Vec<String> = command.split(" --").skip(1).map(flag).collect();
            assert!(picture(&mut Session::new(name, &flags.join(" "), [70, 22])) == expected, "{command}");
        }
    }
}

#[test]
fn saving_over_a_file_needs_a_yes() {
    let mut session = Session::new("cubes", "", SMALL);
    for (answer, saves) in [("\n", 0), ("n", 0), ("y", 1)] {
        session.state.saved("old.toml".into(), Err(std::io::ErrorKind::AlreadyExists.into()));
        assert_eq!(session.shows("Overwrite").keys(answer).effects.len(), saves);
    }
}

#[test]
fn without_unicode_every_scene_and_panel_is_pure_ascii() {
    for name in builtin::names() {
        let mut session = Session::new(name, "", [160, 48]);
        session.state.screen.repertoire = Repertoire::Ascii;
        for key in "\t\t\t\t\t\t\t\t5?O\n".chars() {
            let screen = session.keys(&key.to_string()).screen();
            assert!(screen.is_ascii() && screen.matches('?').count() <= 2, "{screen}");
        }
    }
}

#[test]
fn every_size_from_nothing_up_can_be_drawn() {
    let mut session = Session::new("pipeline", "", SMALL);
    for (columns, rows) in (0..24)
        .chain([69, 70, 120])
        .flat_map(|columns| (0..9).chain([13, 14, 15]).map(move |rows| (columns, rows)))
    {
        session.act(Action::Resize(columns, rows));
        for key in ["1", "5", "x", "\x1b", "?", "O", "Y", "\x1b\t"] {
            assert_eq!(session.keys(key).buffer().content.len(), usize::from(columns * rows));
        }
    }
}

#[test]
fn random_events_leave_no_panic_and_no_nan() {
    let mut session = Session::new("cubes", "", SMALL);
    let mut rng = fastrand::Rng::with_seed(7);
    let mut panels = HashSet::new();
    for step in 0..runs(100_000) {
        session.random_event(&mut rng, [126, 30]);
        session.effects.clear();
        // As in the event loop, several events may arrive between two frames.
        if step % 8 == 0 {
            let screen = session.screen();
            assert!(!screen.contains("NaN") && !screen.contains("-0.00 "), "step {step}\n{screen}");
            panels.insert(session.state.setup.panel.to_string());
        }
    }
    assert_eq!(panels.len(), <Panel as strum::VariantArray>::VARIANTS.len());
}

#[test]
fn a_part_is_chosen_by_a_key_or_a_click_and_hidden_shown_alone_or_framed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    let cube = |name: &str, x: i8| {
        format!("[[object]]\nname = \"{name}\"\nshape = 'cube'\nposition = [{x}, 0, 0]\n")
    };
    std::fs::write(&path, cube("it's, left", -9) + &cube("middle", 0) + &cube("right", 9)).unwrap();
    let mut session = Session::new(&path, "", SMALL);
    let triangles = |session: &mut Session| session.state.scene().triangle_count;
    session
        .keys("\\")
        .shows("first choose a part")
        .keys("'")
        .shows("▸● it's, left")
        .keys(";")
        .shows("; ' 3/3");
    let camera = session.state.setup.rig.camera;
    assert_eq!(triangles(session.keys("'\\").shows("▸○ it's, left").shows("is hidden")), 24);
    assert_eq!(session.state.setup.rig.camera, camera);

    let view = session.state.view().unwrap();
    let areas = session.state.areas();
    let [x, y] = view.fraction(view.to_clip(Vec3::new(0.0, 0.0, 0.0).into()).divide().unwrap());
    let column = 1 + (x * f64::from(areas.picture.width)) as u16;
    let row = 1 + (y * f64::from(areas.picture.height)) as u16;
    session.act(Action::Press(column, row)).act(Action::Release(column, row)).shows("▸● middle");
    session.act(Action::Press(areas.panel.x + 5, areas.panel.y + 4)).shows("▸● right");
    close(session.keys("^").state.setup.rig.camera.target.x, 9.0);

    // The choice survives saving, the command and a reload.
    let command = session.keys("Y").state.farewell.as_ref().unwrap().to_string();
    assert!(
        shlex::split(&command).unwrap().join("|").contains("|--hide|it's, left|--part|right"),
        "{command}"
    );
    let Some(Effect::Save { text, .. }) = session.keys("W\n").effects.pop() else { panic!() };
    std::fs::write(folder.path().join("saved.toml"), text).unwrap();
    session.load(0);
    for session in [&mut Session::new(folder.path().join("saved.toml"), "", SMALL), &mut session] {
        assert_eq!((triangles(session), session.state.setup.part), (24, Some(2)));
    }
    assert_eq!(
        ["@", "\\", "\\", "@@", "@", "\\r"].map(|keys| triangles(session.keys(keys))),
        [12, 0, 12, 12, 36, 36]
    );
    assert_eq!(session.keys("'\x1b").state.setup.part, None);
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
    ] {
        assert_eq!(session.keys(keys).state.setup.layout, layout, "{keys}");
    }
}

#[test]
fn a_stand_in_marks_the_vertex_that_is_selected_in_the_scene_itself() {
    let mut session = Session::new("shapes", "panel=none select=3.20", SMALL);
    let scene = session.state.scene().clone();
    let marker = |session: &mut Session, haste: Haste| {
        let grid = session.composer.compose(&session.state.picture(haste), &session.state.medium()).unwrap();
        (grid.cells.iter().position(|cell| cell.glyph == '●').unwrap(), grid.clone())
    };
    session.state.loaded = Loaded::with(scene.clone(), Some(scene.coarse(100)));
    let exact = marker(&mut session, Haste::None);
    let coarse = marker(&mut session, Haste::Hurried);
    assert!(exact.0 == coarse.0 && exact.1 != coarse.1);
}
