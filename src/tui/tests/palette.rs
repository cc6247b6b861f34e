//! Finding commands by name, giving settings their values, and undoing.

use cgmath::InnerSpace;

use super::{SMALL, Session};
use crate::picture::Repertoire;
use crate::settings::{Layout, Panel, Style, TABLE};
use crate::testing::{close, one_in};
use crate::tui::action::{Action, Effect};
use crate::tui::commands;
use crate::tui::state::Mode;
use crate::viewing::Vec3;

fn rows(session: &Session) -> Vec<&str> {
    let Mode::List(list) = &session.state.mode else { panic!("no list is open") };
    list.rows.iter().map(|row| row.name.as_str()).collect()
}

fn chosen(session: &mut Session, typed: &str) -> String {
    session.keys("\x1b:").paste(typed);
    let Mode::List(list) = &session.state.mode else { panic!() };
    rows(session).get(list.chosen).map_or(String::new(), |name| name.to_string())
}

#[test]
fn commands_are_found_by_the_words_that_people_bring() {
    let mut session = Session::new("cubes", "", SMALL);
    for (words, name) in [
        ("zoom", "zoom-in"),
        ("zoom out", "zoom-out"),
        ("top view", "projection top"),
        ("view from the top", "projection top"),
        ("screenshot", "save-picture"),
        ("save picture", "save-picture"),
        ("export png", "save-picture"),
        ("wireframe", "style wire"),
        ("show wireframe", "style wire"),
        ("slice", "next-section"),
        ("diameter", "measure"),
        ("size", "info"),
        ("size of the model", "info"),
        ("next file", "next-file"),
        ("near plane", "near"),
        ("eye space", "layout eye"),
        ("up axis", "up-axis"),
        ("hide panels", "panels"),
        ("field of view", "fov"),
        ("colour by part", "materials parts"),
        ("Vulkan", "convention vulkan"),
        ("exit", "quit"),
        // Slips, other endings and abbreviations.
        ("wirefrmae", "style wire"),
        ("screnshot", "save-picture"),
        ("mesure", "measure"),
        ("screenshots", "save-picture"),
        ("svpic", "save-picture"),
    ] {
        assert_eq!(chosen(&mut session, words), name, "{words}");
    }
    assert_eq!(chosen(&mut session, "qwzx"), "");
    session.shows("Nothing matches").keys("\n").shows("no command is called `qwzx`");
}

#[test]
fn a_commands_own_name_finds_it_first() {
    let mut session = Session::new("cubes", "", SMALL);
    // People who type "size" mean the model's. The setting is the next row, and takes its argument as any
    // does.
    for command in one_in(5, commands::offered().filter(|command| command.name != "size")) {
        assert_eq!(chosen(&mut session, command.name), command.name);
    }
    assert_eq!(chosen(&mut session, "size 90x30"), "size 90x30");
}

#[test]
fn a_row_shows_its_key_and_its_present_value() {
    let mut session = Session::new("cubes", "fov=42 grid=true", SMALL);
    for (typed, row) in
        [("fov", "▸ fov z Z 42 Set"), ("grid", "▸ grid G on Draw"), ("select", "▸ select . , A Select")]
    {
        let screen = session.keys("\x1b:").keys(typed).screen();
        assert!(screen.split_whitespace().collect::<Vec<_>>().join(" ").contains(row), "{screen}");
    }
}

#[test]
fn a_setting_in_the_palette_gives_what_its_flag_gives() {
    let place = "eye=4,3,9 target=0,0.5,0";
    let values = [
        "eye 1,2,9",
        "target 1,0,0",
        "up 0,0,1",
        "up-axis z",
        "projection cabinet",
        "fov 50",
        "near 8",
        "far inf",
        "section 1,0,0,0.2",
        "frustum -0.2,0.3,-0.2,0.2",
        "ortho -3,3,-2,2",
        "shift 0.5,0",
        "oblique 60,30",
        "view-plane 3",
        "intrinsics 500,500,320,240",
        "image-size 300x100",
        "convention vulkan",
        "handedness left",
        "depth-range 1,0",
        "depth-bits 4",
        "style dashed",
        "edges feature",
        "seams false",
        "materials clay",
        "interpolation affine",
        "glyphs ascii",
        "color-by y",
        "colormap plasma",
        "range 0,3",
        "legend false",
        "point-size 3",
        "finding none",
        "labels true",
        "axes true",
        "grid true",
        "cameras true",
        "bounds true",
        "measure 0,0,0,1,1,1",
        "pinhole true",
        "layout four",
        "inset true",
        "morph 0.5",
        "world-observer 10,20,2",
        "eye-observer 10,20,2",
        "ndc-observer 10,20,2",
        "select C2",
        "panel depth",
        "hide *2",
        "part *3",
        "cull front",
        "front-face cw",
        "depth-test false",
        "stage eye",
        "clip-primitive 5,2",
        "clip-plane near",
        "matrix-layout column-major",
        "place 2=1,0,2,0,30,0,1,2,1",
        "model-matrix 1,0,0,1,0,0,-1,0,0,1,0,0,0,0,0,1",
        "view-matrix 1,0,0,0,0,1,0,0,0,0,1,-9,0,0,0,1",
        "pose 1,0,0,0,0,1,0,0,0,0,1,9,0,0,0,1",
        "projection-matrix 2,0,0,0,0,2,0,0,0,0,-1.25,-2.25,0,0,-1,0",
    ];
    for line in one_in(5, values) {
        let mut typed = Session::new("cubes", place, [130, 30]);
        typed.run(line);
        let is_placed = line.starts_with("view-matrix") || line.starts_with("pose");
        let flags =
            format!("{} {}", if is_placed { "target=0,0.5,0" } else { place }, line.replacen(' ', "=", 1));
        let mut flagged = Session::new("cubes", &flags, [130, 30]);
        let [typed, flagged] = [&mut typed, &mut flagged].map(|session| {
            session.state.message = None;
            session.screen()
        });
        assert!(typed == flagged, "{line}\n{typed}\n{flagged}");
    }
    // These also move the camera or open a layout, or are about the terminal, and are tested on their own.
    let rest = "bearing fit camera distortion color palette background size cell-aspect only guides projectors step value \
                columns boxes";
    let tested: Vec<&str> =
        values.iter().map(|line| commands::split(line).0).chain(rest.split(' ')).collect();
    assert!(TABLE.iter().all(|setting| tested.contains(&setting.name)));
}

#[test]
fn a_setting_leaves_the_rest_of_the_view_as_it_is() {
    let mut session = Session::new("cubes", "", SMALL);
    let camera = session.keys("→→↑s").state.setup.rig.camera;
    session.run("fov 50").shows("fov 50°");
    assert_eq!(
        (session.state.setup.rig.camera, session.state.setup.appearance.style),
        (camera, Style::Dashed)
    );
    // The orbit has tilted `up`, which must not roll the picture from the new eye.
    let view = session.run("eye -7,1,2").state.view().unwrap();
    close(view.view_matrix().matrix().y.x, 0.0);
    let back = session.run("bearing 90,0").state.setup.rig.camera.back();
    close(back.x, 1.0);
    let eye = session.run("up-axis z").state.setup.rig.camera.eye;
    assert!(eye.z > session.state.setup.rig.camera.target.z && session.state.setup.framing.automatic);
    session.run("guides").shows("Vanishing points").run("projectors on");
    assert_eq!(session.state.setup.layout, Layout::Pair);
    assert_eq!(session.run("projectors off").state.setup.layout, Layout::Camera);
}

#[test]
fn parts_are_hidden_and_shown_by_name_or_glob() {
    let mut session = Session::new("cubes", "", SMALL);
    for (line, triangles) in
        [("hide *2", 36), ("hide *[34]", 12), ("unhide *3", 24), ("only *4", 12), ("unhide", 48)]
    {
        assert_eq!(session.run(line).state.scene().triangle_count, triangles, "{line}");
    }
    assert_eq!(session.keys(":hide 3").state.setup.selection.part, Some(2));
    assert_eq!(
        (session.keys("\n").state.scene().triangle_count, session.state.setup.selection.part),
        (36, None)
    );
}

#[test]
fn a_bad_value_gets_its_flags_message_and_changes_nothing() {
    let mut session = Session::new("cubes", "", SMALL);
    let before = session.state.setup.clone();
    for (line, message) in [
        ("fov wide-ish", "--fov: `wide-ish` is not a number"),
        ("fov 200", "impossible camera"),
        ("eye 1,2", "--eye: expected 3 numbers with commas between, found 2"),
        ("style dashd", "--style: unknown value `dashd`, did you mean `dashed`?"),
        ("projection zzz", "three-point"),
        ("grid maybe", "--grid: `maybe` is neither true nor false"),
        ("hide bolt*", "hide: no part is named `bolt*`"),
        ("select Z9", "no vertex of cubes is labelled `Z9`"),
        ("camera front", "has no cameras of its own"),
        ("morph 2", "morph must be between 0 and 1"),
        ("cell-aspect 0", "cell-aspect must be between"),
        ("distortion 0.1", "distortion needs intrinsics"),
        ("reset twice", "reset takes no value"),
    ] {
        assert_eq!(session.run(line).shows(message).state.setup, before, "{line}");
    }
    assert!(!session.state.history.can_undo());
}

#[test]
fn moving_through_choices_shows_each_and_escape_goes_back() {
    let mut session = Session::new("cubes", "", SMALL);
    let first = session.screen();
    assert_eq!(session.keys(":style ").state.setup.appearance.style, Style::Hidden);
    assert_eq!(session.keys("↓").state.setup.appearance.style, Style::Dashed);
    assert_eq!(session.keys("\x1b").screen(), first);
    for setting in
        one_in(3, TABLE.iter().filter(|setting| !(setting.choices)().is_empty() || setting.is_switch()))
    {
        session.keys(":").paste(setting.name).keys(" ").press("PgDn").keys("↑↑↓");
        assert_eq!(session.keys("\x1b").screen(), first, "{}", setting.name);
    }
    session.keys(":projection ↓↓↓↓↓↓").shows("orthographic, top").keys("\n").shows("orthographic, top");
    assert_eq!(session.run("undo").screen(), first);
}

#[test]
fn tab_completes_a_name_a_choice_and_a_present_value() {
    let mut session = Session::new("cubes", "eye=1,2.5,9", SMALL);
    session.keys(":proj\t").shows(":projection").keys("cab\t").shows(":projection cabinet");
    session.keys("\x1b:eye\t↓\t").shows(":eye 1,2.5,9").keys("1\n");
    assert_eq!(session.state.setup.rig.camera.eye, Vec3::new(1.0, 2.5, 91.0));
}

#[test]
fn earlier_lines_are_listed_first_and_recalled_with_up() {
    let mut session = Session::new("cubes", "", SMALL);
    session.run("fov 20").run("grid").run("fov 60").press("Ctrl-P");
    assert_eq!(rows(&session)[..3], ["fov 60", "grid", "stages"]);
    session.keys("↑↑↑↑").shows(":fov 20").keys("↓").shows(":grid").keys("↑\n").shows("fov 20°");
}

#[test]
fn the_palette_leaves_most_of_the_picture_in_sight_in_ascii_too() {
    let mut session = Session::new("cubes", "", SMALL);
    session.state.screen.repertoire = Repertoire::Ascii;
    let (before, after) = (session.screen(), session.keys(":section ").screen());
    assert!(after.is_ascii() && !after.contains('?'), "{after}");
    assert_eq!(before.lines().zip(after.lines()).take_while(|(a, b)| a == b).count(), 16);
}

#[test]
fn the_mouse_opens_the_palette_scrolls_it_and_runs_a_row() {
    let mut session = Session::new("cubes", "", SMALL);
    let click = |session: &mut Session, words: &str| {
        let screen = session.screen();
        let (row, line) = (0..).zip(screen.lines()).filter(|(_, line)| line.contains(words)).last().unwrap();
        let column = line.split(words).next().unwrap().chars().count() as u16;
        session.act(Action::Press(column, row)).act(Action::Release(column, row));
    };
    click(&mut session, "commands");
    click(&mut session, "style  ");
    assert_eq!(session.act(Action::Wheel(9, 20, -1)).state.setup.appearance.style, Style::Wire);
    click(&mut session, "style solid");
    assert!(
        matches!(session.state.mode, Mode::Steering) && session.state.setup.appearance.style == Style::Solid
    );
    click(&mut session, "Tab: plane");
    click(&mut session, "panel depth");
    assert_eq!(session.state.setup.panel, Panel::Depth);
    session.keys(":style ↓").act(Action::Press(9, 3)).act(Action::Release(9, 3));
    assert_eq!((session.state.setup.appearance.style, session.state.pointer.pick), (Style::Solid, None));
}

#[test]
fn undo_and_redo_step_through_changes_of_view_and_a_held_key_is_one() {
    let mut session = Session::new("cubes", "", SMALL);
    let view = |session: &mut Session| {
        (session.state.setup.rig, session.state.setup.appearance, session.state.scene().triangle_count)
    };
    let mut views = vec![view(&mut session)];
    for keys in ["→→→→", "++\t.", "s", "s", ":hide *2\n", ":top view\n", "r"] {
        views.push(view(session.keys(keys)));
    }
    session
        .act(Action::Press(9, 9))
        .act(Action::Drag(11, 9))
        .act(Action::Drag(15, 8))
        .act(Action::Release(15, 8));
    let last = view(&mut session);
    for earlier in views.iter().rev() {
        assert_eq!(view(session.run("undo")), *earlier);
    }
    assert_eq!(session.run("undo").shows("nothing to undo").state.setup.panel, Panel::Plane);
    for later in views[1..].iter().chain([&last]) {
        assert_eq!(view(session.run("redo")), *later);
    }
    session.run("undo").keys("↑").run("redo").shows("nothing to redo");
}

#[test]
fn the_views_command_is_copied() {
    let mut session = Session::new("lab-cube", "eye=1,2,9", SMALL);
    let shown = session.keys("Y").state.exit_command.as_ref().unwrap().to_string();
    session.keys("c").run("copy");
    assert!(shown.starts_with("clipspace lab-cube --step 1 --eye 1,2,9"));
    assert_eq!(session.effects, [Effect::Copy(shown.clone()), Effect::Copy(shown)]);
}

#[test]
fn the_wheel_keeps_what_is_under_the_pointer_there() {
    for flags in
        ["", "projection=isometric", "projection=cabinet", "convention=vulkan", "intrinsics=500,500,300,200"]
    {
        let mut session = Session::new("cubes", flags, SMALL);
        let area = session.state.areas().picture;
        let place = [8.5 / f64::from(area.width), 6.5 / f64::from(area.height)];
        let (view, camera) = (session.state.view().unwrap(), session.state.setup.rig.camera);
        let point = view.world_on_projector(view.ndc_at(place), camera.distance()).unwrap();
        for steps in [-1, -1, -1, 1, -1] {
            let view = session.act(Action::Wheel(area.x + 8, area.y + 6, steps)).state.view().unwrap();
            let found = view.fraction(view.to_clip(point.into()).divide().unwrap());
            (0..2).for_each(|axis| close(found[axis], place[axis]));
        }
        let nearer = session.state.setup.rig.camera;
        close(nearer.distance(), camera.distance() / 1.1_f64.powi(3));
        close(nearer.back().dot(camera.back()), 1.0);
    }
}
