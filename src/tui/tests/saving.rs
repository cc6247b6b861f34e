//! A view as a scene file and as a command.

use super::{SMALL, Session};
use crate::export::file::IfExists;
use crate::load::builtin;
use crate::settings::TABLE;
use crate::tui::action::{Action, Effect};
use crate::tui::loaded::Lod;
use crate::tui::update;

#[test]
fn a_saved_view_and_its_command_both_give_the_same_picture_again() {
    let folder = tempfile::tempdir().unwrap();
    for name in builtin::names() {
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
