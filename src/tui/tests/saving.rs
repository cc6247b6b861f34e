//! A view as a scene file and as a command.

use super::{SMALL, Session};
use crate::export::file::IfExists;
use crate::load::builtin;
use crate::settings::TABLE;
use crate::tui::action::Effect;
use crate::tui::loaded::Lod;
use crate::tui::update;

#[test]
fn a_saved_view_and_its_command_both_give_the_same_picture_again() {
    let folder = tempfile::tempdir().unwrap();
    for name in builtin::names() {
        for keys in ["", "→↑>+H]", "ppppppppppps", "2←←cCGb", "tV.Z"] {
            let mut session = Session::new(name, "panel=none", [70, 22]);
            let picture = |session: &mut Session| {
                session
                    .renderer
                    .render(&session.state.picture(Lod::Full), &session.state.picture_target())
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
        update::saved(&mut session.state, "old.toml".into(), Err(std::io::ErrorKind::AlreadyExists.into()));
        assert_eq!(session.shows("Overwrite").keys(answer).effects.len(), saves);
    }
}
