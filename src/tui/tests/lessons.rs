//! What the lessons and the panels say.

use ratatui::style::Modifier;

use super::{SMALL, Session};

#[test]
fn the_unit_cube_has_b_right_of_a_and_shows_its_results() {
    let mut session = Session::new("unit-cube", "step=none", SMALL);
    let screen = session.screen();
    let row = screen
        .lines()
        .map(|line| line.chars().take(26).collect::<String>())
        .find(|line| line.contains('B'))
        .unwrap();
    assert!(row.find('A').unwrap() < row.find('B').unwrap());
    session.keys("\t").shows("20/21       20/21 hidden");
}

#[test]
fn the_inset_shows_the_unit_cube_from_outside_too() {
    let mut session = Session::new("unit-cube", "step=none", SMALL);
    let screen = session.shows("from outside").shows("eye: 20 away").shows("Camera frame").screen();
    assert_eq!([" 20.0 visible", " 21.0 hidden"].map(|row| screen.matches(row).count()), [4, 4]);
    assert!(!session.keys("8").screen().contains("from outside"));
}

#[test]
fn the_interpolation_lesson_has_both_pictures_and_the_true_u_at_halfway() {
    // A is at w = 1 and its far neighbours at w = 3, so halfway on screen u is 1/(1 + 3).
    let mut session = Session::new("interpolation", "step=none eye=0,1,2 target=0,1,0", SMALL);
    let screen = session.shows(" affine").shows(" perspective ").shows("(w = 3)").screen();
    let row = screen
        .lines()
        .find_map(|line| line.split("││").nth(1).filter(|row| row.trim_start().starts_with("0.50")));
    let numbers: Vec<f64> = row.unwrap().split_whitespace().filter_map(|word| word.parse().ok()).collect();
    assert_eq!(numbers, [0.5, 0.67, 0.17, 0.25]);
}

#[test]
fn a_vertex_that_is_not_on_screen_is_explained_in_words() {
    let vertex = |flags: &str| Session::new("unit-cube", &format!("panel=vertex select=H {flags}"), SMALL);
    vertex("").shows("hidden by unit cube");
    vertex("far=20.5").shows("beyond the far plane by 0.5");
    vertex("eye=0,0,3.1 target=0,0,9").shows("behind the eye (w = -2.1)");
}

#[test]
fn the_matrices_panel_marks_just_the_entries_that_changed() {
    let mut session = Session::new("lab-cube", "panel=matrices step=none", [80, 20]);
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
    // A dolly changes the view's z translation, from 3.4 to 1.1 times that. The product has 41 times that.
    assert_eq!(marked(session.keys("-")), "-3.74153");
}
