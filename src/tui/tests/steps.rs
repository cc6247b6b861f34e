//! What steps can do, in the unit cube and in a teacher's own files.

use std::fs;
use std::path::PathBuf;

use super::{SMALL, Session};
use crate::inspect::trace::State as VertexState;
use crate::testing::one_in;
use crate::tui::action::Action;
use crate::tui::loaded::Lod;
use crate::tui::update;

const LESSON: &str = r#"
eye = [0, 0, 6]
target = [0, 0, 0]
fov = 40

[[object]]
shape = "cube"
labels = ["A", "B"]

[[step]]
title = "One"
caption = """
The eye is {distance} away.
  {key: zoom-in} goes closer, and {{this}} is in braces."""

[[step]]
title = "Two"
eye = [6, 0, 0]
ask = "How far ahead is B?"
answer = "-(view*B).z"

[[step]]
title = "Three"
variable = { name = "k", range = [1, 3], by = 0.5 }
place = "1=0,0,0, 0,0,0, {k},1,1"
working = "B.x = {B.x}"
"#;

fn written(folder: &tempfile::TempDir, name: &str, text: &str) -> PathBuf {
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    path
}

/// The unit cube's eight corners are in the camera's view, and in the diagram.
fn assert_whole(session: &mut Session, distance: u32) {
    session.shows(&format!("an eye at (0, 0, -{distance})")).shows("eye").shows("view plane");
    let (screen, state) = (session.screen(), &session.state);
    let tracer = state.picture(Lod::Full).tracer(state.view().unwrap());
    let picture: String = screen.lines().skip(1).take(17).flat_map(|line| line.chars().take(42)).collect();
    for vertex in state.scene().vertices() {
        let trace = tracer.vertex(vertex);
        assert_ne!(trace.state, VertexState::Clipped, "{screen}");
        assert!(picture.contains(&trace.label), "{screen}");
        let shrink = f64::from(distance) / (f64::from(distance) + trace.world.z);
        assert!((trace.plane.unwrap()[1] - trace.world.y * shrink).abs() < 1e-12);
    }
}

#[test]
fn the_unit_cube_is_whole_at_every_distance_however_that_is_given() {
    let mut typed = Session::new("unit-cube", "", SMALL);
    for distance in one_in(14, 2..=100) {
        assert_whole(typed.keys(&format!("\n{distance}\n")), distance);
    }
    for distance in [2, 3, 37, 100] {
        assert_whole(&mut Session::new("unit-cube", &format!("eye=0,0,-{distance}"), SMALL), distance);
        assert_whole(&mut Session::new("unit-cube", &format!("value={distance}"), SMALL), distance);
        assert_whole(typed.run(&format!("eye 0,0,-{distance}")), distance);
    }
    assert_whole(typed.keys("\n→→→-8\n\n"), 8);
    assert_whole(typed.keys(&"+".repeat(40)).shows("D goes from 2 to 100"), 2);
    assert_whole(typed.keys(&"-".repeat(60)), 100);
    assert_whole(typed.keys("\n101\n").shows("D goes from 2 to 100"), 100);
    assert_whole(typed.run("undo"), 2);
    assert_whole(typed.keys("r"), 20);
}

#[test]
fn the_unit_cube_is_worked_as_by_hand_with_the_distance_that_was_chosen() {
    let mut session = Session::new("unit-cube", "", SMALL);
    session.keys("nn").settled().shows("[20  0 0  0]").shows("[ 0  0 1 20]");
    session
        .keys("n")
        .shows("[0 0 1 1 1 0 0 1]")
        .keys("n")
        .shows("[20 20 20 20 21 21 21 21]")
        .shows("(20, 20, 0, 21)");
    session.keys("\n100\n").shows("[100 100 100 100 101 101 101 101]");
    session.keys("nn").settled().shows("E [      0 100/101 0]").shows("H [100/101 100/101 0]");
    session.keys("\n3\n").shows("H [3/4 3/4 0]").keys("N").shows("(3, 3, 0, 4) ÷ 4");
}

#[test]
fn a_setting_follows_its_formula_unless_it_is_given() {
    let mut session = Session::new("unit-cube", "far=500", SMALL);
    session.keys("\n10\n");
    assert_eq!([session.value("near"), session.value("far")], [8.0, 500.0]);
    // An orbit leaves the distance as it is, and so the near plane where it was put.
    assert_eq!(session.run("near 5").keys("1←←↑").value("near"), 5.0);
}

#[test]
fn a_teachers_lesson_keeps_its_line_breaks_and_quotes_what_is_true_now() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = Session::new(written(&folder, "mine.toml", LESSON), "", SMALL);
    session.shows(" One   step 1 of 3\n The eye is 6 away.\n   + goes closer, and {this} is in braces.\n");
    session.keys("-").shows("The eye is 6.6 away.");
    session.keys("n\n10/2\n").shows("10/2 is right. -(view·B).z = 5");
    // The answer is worked out from the view, so moving the camera asks again.
    assert!(!session.keys("-").screen().contains("is right"));
    session.keys("\n5\n").shows("5 is not right.").keys("\nfive\n").shows("type a number");
    session.keys("n++").shows("B.x = 2").keys("n").shows("this is the last step");
    assert_eq!(session.value("eye.x"), 6.0);
}

#[test]
fn a_folder_of_lessons_is_a_course() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["1.toml", "2.toml"] {
        written(&folder, name, LESSON);
    }
    let mut session = Session::new(folder.path(), "step=3", SMALL);
    session.shows("Three").shows("lesson 1/2").keys("n").shows("One").shows("lesson 2/2");
    session
        .keys("N")
        .shows("Three")
        .shows("lesson 1/2")
        .run("step 2")
        .shows("Two")
        .run("step 4")
        .shows("the last step of 1.toml is 3");
}

#[test]
fn the_view_glides_round_to_the_next_step_and_on_a_slow_link_cuts() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = Session::new(written(&folder, "mine.toml", LESSON), "", SMALL);
    assert!(session.keys("n").state.is_animating());
    session.act(Action::Tick(0.35));
    assert!(
        (session.value("eye.x") - 18.0_f64.sqrt()).abs() < 1e-9
            && (session.value("distance") - 6.0).abs() < 1e-9
    );
    assert!(!session.settled().state.is_animating());
    assert_eq!(session.run("undo").shows("nothing to undo").value("eye.x"), 6.0);
    // A key ends the glide, and then acts on the step's own view.
    assert!((session.keys("N-").value("eye.z") - 6.6).abs() < 1e-9);
    session.state.lesson.is_link_slow = true;
    assert!(!session.keys("n").state.is_animating());
    assert_eq!(session.value("eye.x"), 6.0);
}

#[test]
fn an_edited_lesson_stays_at_its_step_and_keeps_the_view_unless_that_was_edited() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = Session::new(written(&folder, "mine.toml", LESSON), "", SMALL);
    session.keys("n-");
    written(&folder, "mine.toml", &LESSON.replace("Two", "Second"));
    session.load(0);
    assert!((session.shows("Second").value("eye.x") - 6.6).abs() < 1e-9);
    written(&folder, "mine.toml", &LESSON.replace("[6, 0, 0]", "[9, 0, 0]"));
    session.load(0);
    assert_eq!(session.value("eye.x"), 9.0);
    written(&folder, "mine.toml", LESSON.split("[[step]]").next().unwrap());
    session.load(0);
    assert_eq!(session.value("eye.z"), 6.0);
}

#[test]
fn a_saved_step_opens_as_it_was_and_is_still_live() {
    let folder = tempfile::tempdir().unwrap();
    for (name, keys) in [
        ("unit-cube", "++←nnnn"),
        ("unit-cube", "]"),
        ("lab-cube", "nn+"),
        ("shear", "n--\t"),
        ("frustum", "nn"),
    ] {
        let mut session = Session::new(name, "", SMALL);
        let text = session.keys(keys).run("save-scene saved.toml").saved();
        let mut again = Session::new(written(&folder, "saved.toml", &text), "", SMALL);
        for key in ["\x1b", "+"].into_iter().take(if keys == "]" { 1 } else { 2 }) {
            let [first, second] = [&mut session, &mut again]
                .map(|it| Vec::from_iter(it.keys(key).screen().lines().skip(1).take(16).map(str::to_owned)));
            assert_eq!(first, second, "{text}");
        }
    }
}

#[test]
fn one_step_says_that_the_terminal_has_pixels() {
    let mut session = Session::new("cubes", "", SMALL);
    let screen = session.state.screen;
    update::set_screen(&mut session.state, screen, None);
    let says = Vec::from_iter(
        ["\x1b", "n", "←", "n", "n", "n"].map(|key| session.keys(key).screen().contains("X draws in pixels")),
    );
    assert_eq!(says, [false, true, true, false, false, false]);
    assert!(!Session::new("panels", "", SMALL).screen().contains("pixels"));
}

#[test]
fn a_glide_between_any_two_steps_can_be_drawn() {
    for name in one_in(7, crate::load::builtin::names()) {
        let mut session = Session::new(name, "", SMALL);
        while session.state.scene().lesson.neighbour(1).is_some() {
            session.keys("n");
            for _ in 0..4 {
                assert!(session.act(Action::Tick(0.175)).state.view().is_ok());
                session.shows("step ");
            }
        }
    }
}
