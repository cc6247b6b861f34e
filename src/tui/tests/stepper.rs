//! The stepper: its stages, the live model transform, the clipper and the cell inspector.

use std::sync::Arc;

use strum::VariantArray;

use super::{SMALL, Session};
use crate::picture::{Repertoire, Subject, compose};
use crate::settings::{Layout, Stage};
use crate::testing::{close, one_in};
use crate::tui::action::Action;
use crate::tui::loaded::Lod;
use crate::tui::panels;
use crate::viewing::Vec3;

fn settle(session: &mut Session) -> &mut Session {
    session.act(Action::Tick(9.0))
}

#[test]
fn one_key_goes_through_every_stage_and_each_fits_80_by_24_in_ascii() {
    let mut session = Session::new("cubes", "", SMALL);
    session.state.screen.repertoire = Repertoire::Ascii;
    let first = session.shows("Type :stages").screen();
    session.run("stages");
    for &stage in Stage::VARIANTS {
        let screen = settle(&mut session).shows(&format!("[{stage}]")).screen();
        assert!(screen.is_ascii() && !screen.replace("? help", "").contains('?'), "{screen}");
        assert!(panels::overflow(&session.state) == 0 || stage == Stage::Fragments, "{screen}");
        session.keys("\t");
    }
    session.shows("[cells]").press("Shift-Tab").shows("[fragments]").act(Action::Press(15, 0)).shows("[eye]");
    assert_eq!(session.keys("\x1b").screen(), first);
    assert_eq!(
        Session::new("pipeline", "", SMALL).run("stages").keys("\t\x1b").state.setup.layout,
        Layout::Four
    );
}

#[test]
fn the_scene_moves_from_one_space_to_the_next_without_a_jump() {
    // From behind, the world has to turn half round to become eye space.
    let cameras =
        ["bearing=180,5", "", "convention=opencv", "projection=cabinet", "depth-range=1,0 handedness=left"];
    for flags in one_in(5, cameras) {
        let mut session = Session::new("cubes", flags, [120, 40]);
        let places = |session: &Session| {
            let (state, camera) = (&session.state, session.state.view().unwrap());
            let options = state.screen.options(&state.setup);
            let input = compose::pane_content(
                &state.picture(Lod::Full),
                Subject::Camera,
                camera.viewport,
                camera,
                options,
            )
            .unwrap()
            .input;
            let matrix = input.view.view.then(&input.view.projection).matrix() * input.warp;
            Vec::from_iter(
                state
                    .scene()
                    .sample(32)
                    .map(|point| matrix * point.extend(1.0))
                    .map(|clip| [clip.x / clip.w, clip.y / clip.w]),
            )
        };
        let mut before = places(session.run("stages"));
        let mut travelled = 0.0;
        for _ in 0..9 {
            session.keys("\t");
            while session.state.is_animating() {
                let now = places(session.act(Action::Tick(0.005)));
                let step = before
                    .iter()
                    .zip(&now)
                    .map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]))
                    .fold(0.0, f64::max);
                assert!(step < 0.12, "{flags}, {:?}: {step}", session.state.setup.stepper);
                travelled += step;
                before = now;
            }
        }
        assert!(travelled > 2.0);
    }
}

#[test]
fn the_arrows_orbit_the_observer_and_leave_the_numbers_alone() {
    let mut session = Session::new("stages", "stage=eye", SMALL);
    let (rig, screen) = (session.state.setup.rig, session.screen());
    assert_ne!(session.keys("→→↑+").screen(), screen);
    assert_eq!(session.state.setup.rig, rig);
    assert_ne!(session.keys("w→").state.setup.rig, rig);
}

#[test]
fn an_object_is_nudged_and_typed_the_table_follows_and_nothing_is_rebuilt() {
    let mut session = Session::new("cubes", "eye=0,0,9 target=0,0,0 select=A2", SMALL);
    let meshes = Vec::from_iter(session.state.scene().objects.iter().map(|object| Arc::clone(&object.mesh)));
    let world = |session: &mut Session, row: usize| {
        session.state.scene().position(session.state.scene().vertex(row).unwrap())
    };
    // A2 is the corner (−1, −1, 1). Doubled and turned a quarter round z, it is at (2, −2, 2).
    session
        .run("stages")
        .shows("cube 2")
        .keys("\n1,0,-3\n→→→→→85\n↑→2,2,2\n\n")
        .shows("rotation      0.00     0.00    90.00");
    assert!(cgmath::abs_diff_eq!(world(&mut session, 8), Vec3::new(3.0, -2.0, -1.0), epsilon = 1e-12));
    assert_eq!(world(&mut session, 0), Vec3::new(-1.0, -1.0, 1.0));
    assert!(
        session.screen().lines().any(|line| line.contains("▸A2") && line.contains(" 10.00 ")),
        "{}",
        session.screen()
    );
    assert!(
        session
            .state
            .scene()
            .objects
            .iter()
            .zip(&meshes)
            .all(|(object, mesh)| Arc::ptr_eq(&object.mesh, mesh))
    );
    assert!(session.state.loaded.is_prepared());

    session.run("scale 0").shows("would flatten cube 2").run("position 1,2").shows("expected 3 numbers");
    close(world(session.run("position 5,0,0"), 8).x, 7.0);
    close(world(session.run("undo"), 8).x, 3.0);
    close(world(session.keys("r").shows("[object]"), 8).x, 0.75);
}

#[test]
fn a_moved_object_and_a_model_matrix_are_kept_by_saving_and_by_the_command() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = Session::new("cubes", "matrix-layout=column-major", SMALL);
    session
        .run("select A3")
        .run("rotation 10,20,30")
        .run("model-matrix 0,1,0,0,-1,0,0,0,0,0,1,0,0.5,0,0,1")
        .run("cull back");
    // A is the corner (−1, −1, 1), turned a quarter round z and moved along x.
    let vertices = |session: &Session| {
        Vec::from_iter(session.state.scene().vertices().map(|it| session.state.scene().position(it)))
    };
    assert_eq!(vertices(&session)[0], Vec3::new(1.5, -1.0, 1.0));
    std::fs::write(folder.path().join("a.toml"), session.keys("W\n").saved()).unwrap();
    let command = session.keys("Y").state.exit_command.as_ref().unwrap().to_string();
    let flags = Vec::from_iter(command.split(" --").skip(1).map(|flag| flag.replacen(' ', "=", 1)));
    for again in [
        Session::new(folder.path().join("a.toml"), "", SMALL),
        Session::new("cubes", &flags.join(" "), SMALL),
    ] {
        assert_eq!(
            (vertices(&again), again.state.setup.appearance),
            (vertices(&session), session.state.setup.appearance)
        );
    }
}

#[test]
fn the_clipper_steps_through_the_planes_of_a_triangle_or_an_edge() {
    let mut session = Session::new("clipper", "", SMALL);
    session.shows("-R----").shows("Its fan: P5 P1 P2, P5 P2 C, P5 C P6.").shows("counterclockwise");
    session.keys("p").shows("left: distance = w + x").shows("nothing changes");
    session.keys("p").shows("right: distance = w - x").shows("That leaves A P1 P2 C.").shows("×B");
    session.keys("PPee").shows("Edge B C").shows("The line from P1 to C is drawn.");
    session.keys("ee").run("cull front").shows("it is").shows("culled");
    Session::new("clipping", "", SMALL).run("clipper").shows("leaves");
    Session::new("cubes", "", SMALL)
        .run("clipper")
        .shows("No corner is outside")
        .keys("c")
        .shows("no plane cuts");
}

#[test]
fn in_z_fighting_the_cursor_leads_to_two_depths_that_round_to_one() {
    let mut session = Session::new("z-fighting", "", SMALL);
    session
        .keys("x")
        .shows("but wall wins the depth test; :inspect")
        .run("inspect")
        .shows("tied")
        .shows("round to one");
    let report = session.state.cell_report().unwrap();
    let [wall, panel] = &report.dots[report.likeliest_dot()].fragments[..] else { panic!() };
    assert!(wall.won && panel.depth < wall.depth && panel.stored == wall.stored);
    close((wall.stored * 4095.0).round(), wall.stored * 4095.0);

    let [column, row] = session.state.inspected_cell();
    session.keys("←↓").shows(&format!("Cell {}, {}", column - 1, row + 1));
    session.act(Action::Press(4, 3)).act(Action::Release(4, 3)).shows("Cell 3, 1").shows("No fragment");
}

#[test]
fn the_inspected_character_is_the_one_on_screen() {
    for flags in [
        "",
        "style=solid",
        "glyphs=ascii",
        "glyphs=quadrant",
        "style=solid glyphs=braille",
        "glyphs=sextant style=solid",
    ] {
        let mut session = Session::new("cubes", &format!("labels=false stage=cells {flags}"), SMALL);
        let (area, buffer) = (session.state.areas().picture, session.buffer());
        let cursor = session.state.inspected_cell()[0];
        for column in one_in(13, (0..area.width).filter(|&column| column != cursor)) {
            session.state.pointer.cell = Some([column, 8]);
            let glyph = session.state.cell_report().unwrap().glyph.to_string();
            assert_eq!(glyph, buffer[(area.x + column, area.y + 8)].symbol(), "{flags} at {column}");
        }
    }
}

#[test]
fn an_empty_picture_says_why_and_one_key_shows_it_from_outside() {
    let mut session = Session::new("lab-cube", "target=0,0,9", SMALL);
    session.shows("All 8 vertices are behind the eye.").shows("Press 2").shows(" behind ");
    assert!(!session.keys("2").shows("eye").screen().contains("All 8"));
    Session::new("cubes", "eye=0,0,200 far=100", SMALL).shows("beyond the far").keys("2").shows("scene");
}

#[test]
fn a_parallel_camera_has_a_height_and_no_field_of_view() {
    let mut session = Session::new("lab-cube", "projection=orthographic", SMALL);
    assert!(!session.shows("height").screen().contains("fov"));
    let [_, _, bottom, top] = session.keys("\n→→→→→→→→→3\n").state.view().unwrap().volume.window;
    close(top - bottom, 3.0);
}

#[test]
fn the_four_matrices_of_the_pipeline_fit_80_by_24_under_a_caption() {
    let screen = Session::new("lab-cube", "panel=matrices", SMALL).screen();
    let viewport = Vec::from_iter(screen.lines().skip_while(|line| !line.contains("viewport")).take(4));
    assert!(viewport[3].contains("0.00  0.00  0.00  1.00"), "{screen}");
}

#[test]
fn a_ray_that_hits_one_cube_selects_no_hidden_vertex_of_another() {
    let mut session = Session::new("cubes", "", SMALL);
    let (area, mut hits) = (session.state.areas().picture, 0);
    for at in area.positions().step_by(3) {
        let state = &session.act(Action::Press(at.x, at.y)).act(Action::Release(at.x, at.y)).state;
        let (Some(object), Some(vertex)) =
            (state.pointer.pick.unwrap().object, state.scene().vertex(state.selected()))
        else {
            continue;
        };
        let trace = state.picture(Lod::Full).tracer(state.view().unwrap()).vertex(vertex);
        assert!(vertex.object == object || trace.verdict() == "visible", "{at}");
        hits += 1;
    }
    assert!(hits > 80);
}

#[test]
fn the_vertex_that_is_followed_is_marked_in_every_space_of_a_small_picture() {
    for stage in ["object", "world", "eye", "facing", "centre", "scale", "depth", "ndc", "window"] {
        Session::new("stages", &format!("stage={stage}"), SMALL).shows("●");
    }
}
