//! A view as a scene file and as a command.

use super::{SMALL, Session};
use crate::export::file::{IfExists, refuse_input};
use crate::load::builtin;
use crate::settings::{Setting, Settings, TABLE};
use crate::testing::{one_in, quick_or_long};
use crate::tui::action::{Action, Effect};
use crate::tui::keymap::Keymap;
use crate::tui::loaded::Lod;
use crate::tui::state::Mode;
use crate::tui::update;

#[test]
fn a_saved_view_and_its_command_both_give_the_same_picture_again() {
    let folder = tempfile::tempdir().unwrap();
    for name in one_in(13, builtin::names()) {
        let in_the_clipper = (name == "stages").then_some(":clipper\n.eppp");
        for keys in ["", "→↑>+H]", "ppppppppppps", "2←←cCGb", "tV.Z"].into_iter().chain(in_the_clipper)
        {
            let mut session = Session::new(name, "panel=none", [70, 22]);
            let picture = |session: &mut Session| {
                session
                    .renderer
                    .render(&session.state.picture(Lod::Full), &session.state.picture_target())
                    .unwrap()
                    .clone()
            };
            let expected = picture(session.keys(keys).act(Action::Tick(9.0)));
            let text = session.keys("W\n").saved();
            std::fs::write(folder.path().join("saved.toml"), &text).unwrap();
            assert!(
                picture(&mut Session::new(folder.path().join("saved.toml"), "", [70, 22])) == expected,
                "{name} {keys}\n{text}"
            );

            let command = session.keys("Y").state.exit_command.as_ref().unwrap().to_string();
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

/// The scene's picture, and where on the screen it is.
fn picture_in_place(session: &mut Session) -> (crate::cells::Grid, ratatui::layout::Rect) {
    let state = &session.state;
    let grid = session.renderer.render(&state.picture(Lod::Full), &state.picture_target()).unwrap().clone();
    (grid, state.areas().image())
}

#[test]
fn after_any_keys_the_saved_view_and_its_command_give_the_same_picture() {
    const SIZE: [u16; 2] = [132, 30];
    const CORNERS: &str = "v 0 0 0\nv 2 0 0\nv 0 1.5 0\nv 0 0 1\n";
    let folder = tempfile::tempdir().unwrap();
    let facet = "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 3 0 1\nvertex 0 2 2\nendloop\nendfacet";
    let files = [
        ("one.obj", format!("o wedge\n{CORNERS}f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n")),
        ("two.obj", format!("{CORNERS}g base\nf 1 3 2\nf 1 2 4\ng lid\nf 1 4 3\nf 2 3 4\n")),
        ("print.stl", format!("solid bracket\n{facet}\nendsolid bracket\n")),
        ("both.toml", "[[object]]\nmodel = 'one.obj'\n[[object]]\nmodel = 'two.obj'\nscale = -1".into()),
    ];
    let steering = Vec::from_iter(Keymap::STEERING.bindings().map(|(_, key)| key));
    let mut rng = fastrand::Rng::with_seed(27);
    for (name, text) in &files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    for (name, _) in one_in(3, &files) {
        let path = folder.path().join(name);
        for _ in 0..quick_or_long(1, 60) {
            let mut session = Session::new(&path, "", SIZE);
            let keys = Vec::from_iter((0..rng.usize(..14)).map(|_| steering[rng.usize(..steering.len())]));
            for key in &keys {
                session.press(key);
                if !matches!(session.state.mode, Mode::Steering) {
                    session.keys("\x1b");
                }
            }
            // The pointer's own mark is no part of a view.
            session.state.pointer.pick = None;
            let expected = picture_in_place(session.settled());
            let text = session.run("save-scene saved").saved();
            let saved = folder.path().join("saved.toml");
            std::fs::write(&saved, &text).unwrap();
            assert!(picture_in_place(&mut Session::new(saved, "", SIZE)) == expected, "{keys:?}\n{text}");

            let command = session.run("show-command").state.exit_command.as_ref().unwrap().to_string();
            let words = shlex::split(&command).unwrap();
            let mut again = Session::with(&words[1], flags_of(&words[2..]), SIZE);
            assert!(picture_in_place(&mut again) == expected, "{keys:?}\n{command}");
        }
    }
}

fn flags_of(words: &[String]) -> Settings {
    let (mut flags, mut words) = (Settings::default(), words.iter());
    while let Some(word) = words.next() {
        let (name, attached) = word[2..].split_once('=').unwrap_or((&word[2..], "true"));
        let setting = Setting::named(name).unwrap();
        let value = if setting.placeholder.is_empty() { attached } else { words.next().unwrap() };
        (setting.set)(&mut flags, value).unwrap();
    }
    flags
}

#[test]
fn a_file_that_the_scene_is_made_of_is_kept_but_a_scene_may_be_saved_over_itself() {
    let folder = tempfile::tempdir().unwrap();
    let [model, scene] = ["points.txt", "a.toml"].map(|name| folder.path().join(name));
    std::fs::write(&model, "0 0 0\n1 2 3\n").unwrap();
    std::fs::write(&scene, "[[object]]\nmodel = 'points.txt'").unwrap();
    let session = Session::new(&scene, "", SMALL);
    let is_refused = |path| refuse_input(path, update::files_to_keep(&session.state, path)).is_err();
    assert!(is_refused(&model) && !is_refused(&scene));
}

#[test]
fn saving_over_a_file_needs_a_yes() {
    let mut session = Session::new("cubes", "", SMALL);
    for (answer, saves) in [("\n", 0), ("n", 0), ("y", 1)] {
        let exists = Err(std::io::ErrorKind::AlreadyExists.into());
        update::saved(&mut session.state, "old.toml".into(), [7].into(), exists);
        assert_eq!(session.shows("Overwrite").keys(answer).effects.len(), saves);
    }
    let replace = Effect::Save { path: "old.toml".into(), bytes: [7].into(), if_exists: IfExists::Replace };
    assert_eq!(session.effects, [replace]);
    assert!(matches!(session.keys("W\n").effects[1], Effect::Save { if_exists: IfExists::Refuse, .. }));
}

#[test]
fn the_picture_is_saved_as_it_is_on_screen() {
    let mut session = Session::new("unit-cube", "step=none", SMALL);
    let screen = session.keys("→").screen();
    let area = session.state.areas().image();
    let rows = screen.lines().skip(area.y.into()).take(area.height.into());
    let expected: String = rows
        .map(|row| row.chars().skip(1).take(area.width.into()).chain(['\n']).collect::<String>())
        .collect();
    assert_eq!(session.run("screenshot a.txt").saved(), expected);
    assert!(session.run("save-picture a.ans").saved().contains("\x1b[38;2;"));
    assert!(session.run("save a.svg").saved().contains(">from outside</text>"));
    let whole = session.run("save-screen a").saved();
    assert!(whole.lines().map(str::trim_end).eq(screen.lines().take(23)), "{whole}");

    let png = |session: &mut Session| {
        let Some(Effect::Save { path, bytes, .. }) = session.run("screenshot").keys("\n").effects.pop()
        else {
            panic!()
        };
        assert_eq!(path.as_os_str(), "unit-cube-view.png");
        png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap().info().size()
    };
    // A cell is twice as tall as it is wide.
    let (width, height) = png(&mut session);
    assert!(width > 1100 && width * 2 * u32::from(area.height) == height * u32::from(area.width));
    assert_eq!(png(session.run("size 50x20")), (600, 480));
    assert_eq!(session.run("size 9x4").run("save a.txt").saved().chars().count(), 40);
    session.run("size 9000x9000").run("save a.png").shows("cannot have 108000x216000 pixels");
    session.run("save a.jpg").shows("must end in .txt, .ans, .png, .gif or .svg");
}
