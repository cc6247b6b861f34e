//! Fields and labels in the viewer.

use std::fs;

use super::*;

/// Two squares side by side. `heat` is 10 x at each vertex, and the squares' labels are 4 and 9.
const SQUARES: &str = "ply\nformat ascii 1.0\nelement vertex 6\nproperty float x\nproperty float y\nproperty float z\n\
                       property float heat\nelement face 2\nproperty list uchar int vertex_indices\nproperty int label\n\
                       end_header\n0 0 0 0\n1 0 0 10\n2 0 0 20\n0 1 0 0\n1 1 0 10\n2 1 0 20\n4 0 1 4 3 4\n4 1 2 5 4 9\n";

fn open(name: &str, text: &str, flags: &str) -> (tempfile::TempDir, Session) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    let session = Session::new(folder.path().join(name), &format!("projection=front {flags}"), SMALL);
    (folder, session)
}

#[test]
fn the_footer_offers_the_fields_and_the_palette_steps_through_them() {
    let (_folder, mut session) = open("a.ply", SQUARES, "");
    session.shows(":color-by").run("next-field").shows("heat 0").shows(" 20 ");
    session.run("next-field").shows("label ").shows(" 9 ");
    assert_eq!(session.run("previous-field").run("previous-field").state.setup.color_by.name(), None);
    session.run("color-by heta").shows("did you mean `heat`");
}

#[test]
fn a_click_shows_the_values_there_and_its_label_can_be_hidden_or_shown_alone() {
    let (_folder, mut session) = open("a.ply", SQUARES, "color-by=label");
    let extent =
        |session: &mut Session| [session.state.scene().bounds.min.x, session.state.scene().bounds.max.x];
    session.act(Action::Press(39, 11)).act(Action::Release(39, 11)).shows("label 9, heat 20");
    assert_eq!(extent(session.run("hide").shows("label=9 is hidden")), [0.0, 1.0]);
    assert!(session.run("save view.toml").saved().contains("label=9"));
    assert_eq!(extent(session.run("only 9")), [1.0, 2.0]);
    assert_eq!(extent(session.run("only")), [0.0, 2.0]);
}

#[test]
fn without_colours_a_field_is_shown_in_shades_that_its_legend_has() {
    let (_folder, mut session) = open("a.ply", SQUARES, "color-by=heat glyphs=ascii");
    session.state.screen.colors = ColorDepth::None;
    insta::assert_snapshot!(session.run("reset").screen());
}

#[test]
fn columns_and_boxes_read_the_file_again_and_are_saved() {
    let (folder, mut session) = open("a.txt", "0.5 0 0 7\n1.5 2 0 9\n", "");
    assert_eq!(session.run("columns t,y,z,x").state.scene().bounds.max.x, 9.0);
    fs::write(folder.path().join("boxes.txt"), "8 0 0 4 1 1 0 bus\n").unwrap();
    session.run(&format!("boxes {}", folder.path().join("boxes.txt").display()));
    let path = folder.path().join("view.toml");
    fs::write(&path, session.run(&format!("save {}", path.display())).saved()).unwrap();
    let mut again = Session::new(&path, "", SMALL);
    assert_eq!(again.run("fit").shows("bus").state.scene().bounds.max.x, 10.0);
}

#[test]
fn asking_for_readings_that_a_file_lacks_warns_and_lists_its_fields() {
    open("a.ply", SQUARES, "materials=intensity").1.shows("no intensity").shows("heat, label");
    assert_eq!(
        open("a.ply", SQUARES, "materials=classification").1.state.setup.color_by.name(),
        Some("label")
    );
}
