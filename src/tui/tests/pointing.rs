//! Picking, measuring, cutting and choosing parts.

use super::{SMALL, Session};
use crate::testing::close;
use crate::tui::action::Action;
use crate::tui::loaded::Loaded;
use crate::viewing::Vec3;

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

#[test]
fn seen_from_above_a_click_takes_the_upper_rim_and_gives_its_diameter() {
    // A tube 6 across and 9 high. Its lower rim, which comes first in the file, is exactly behind the upper.
    let angles = || (0..32).map(|index| std::f64::consts::TAU * f64::from(index) / 32.0);
    let rim =
        |y: f64| angles().map(move |angle| format!("v {} {y} {}\n", 3.0 * angle.cos(), 3.0 * angle.sin()));
    let sides = (1..=32).map(|at| format!("f {at} {} {} {}\n", at + 32, at % 32 + 33, at % 32 + 1));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tube.obj");
    std::fs::write(&path, String::from_iter(rim(0.0).chain(rim(9.0)).chain(sides))).unwrap();
    let mut session = Session::new(&path, "projection=top", [140, 50]);
    let click = |session: &mut Session, x: f64| {
        let (view, area) = (session.state.view().unwrap(), session.state.areas().picture);
        let [across, down] = view.fraction(view.to_clip(Vec3::new(x, 9.0, 0.0).into()).divide().unwrap());
        let column = area.x + (across * f64::from(area.width)) as u16;
        let row = area.y + (down * f64::from(area.height)) as u16;
        session.act(Action::Press(column, row)).act(Action::Release(column, row));
    };
    click(&mut session, 3.0);
    session.shows("diameter 6, centre (0, 9, 0)").keys("#");
    [3.0, -3.0].into_iter().for_each(|x| click(&mut session, x));
    session.shows(" 6 (x -6, y 0, z 0) ");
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
    let command = session.keys("Y").state.exit_command.as_ref().unwrap().to_string();
    assert!(
        shlex::split(&command).unwrap().join("|").contains("|--hide|it's, left|--part|right"),
        "{command}"
    );
    let text = session.keys("\x1bW\n").saved();
    std::fs::write(folder.path().join("saved.toml"), text).unwrap();
    session.load(0);
    for session in [&mut Session::new(folder.path().join("saved.toml"), "", SMALL), &mut session] {
        assert_eq!((triangles(session), session.state.setup.selection.part), (24, Some(2)));
    }
    assert_eq!(
        ["@", "\\", "\\", "@@", "@", "\\r"].map(|keys| triangles(session.keys(keys))),
        [12, 0, 12, 12, 36, 36]
    );
    assert_eq!(session.keys("'\x1b").state.setup.selection.part, None);
}

#[test]
fn a_click_on_the_middle_of_a_line_element_hits_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mast.obj");
    std::fs::write(&path, "v -4 0 0\nv 4 0 0\nv -4 3 0\nv 4 3 0\no boom\nl 1 2\no stay\nl 3 4\n").unwrap();
    let mut session = Session::new(&path, "eye=0,0,20 target=0,0,0", SMALL);
    let area = session.state.areas().picture;
    let [column, row] = [area.x + area.width / 2, area.y + area.height / 2];
    session.act(Action::Press(column, row)).act(Action::Release(column, row)).shows("boom: ");
    assert!(cgmath::abs_diff_eq!(session.state.pointer.pick.unwrap().point, [0.0; 3].into(), epsilon = 1e-9));
}
