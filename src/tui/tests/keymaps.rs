//! The table of commands, and the keys of each mode.

use std::collections::HashSet;

use super::{SMALL, Session, key_event};
use crate::settings::TABLE;
use crate::testing::one_in;
use crate::tui::action::{Action, Effect, Move};
use crate::tui::commands;
use crate::tui::interpret::interpret;
use crate::tui::keymap::Keymap;
use crate::tui::state::Mode;

/// The keys that open each mode, but for the question before overwriting.
const MODES: [&str; 12] =
    [":stages\n", ":clipper\n", ":inspect\n", "", "?", "?↓", ":", "O", "\n", "x", "W", "Y"];

fn every_key() -> Vec<String> {
    let named = "Left Right Up Down Enter Tab Shift-Tab Esc Backspace Delete Home End PgUp PgDn Space";
    let modified = ["Shift-Left", "Shift-Down", "Ctrl-Right", "Ctrl-Up", "Alt-s", "Alt-Left"];
    let keys = named.split(' ').chain(modified).map(str::to_owned).chain(('!'..='~').map(String::from));
    keys.chain(('A'..='Z').map(|letter| format!("Ctrl-{letter}"))).collect()
}

#[test]
fn every_key_is_bound_to_a_command_and_no_two_commands_share_a_name() {
    let mut session = Session::new("cubes", "", SMALL);
    for keys in MODES {
        let keymap = session.keys("\x1b").keys(keys).state.keymap();
        for (line, key) in keymap.bindings() {
            assert!(commands::parse(line).is_ok(), "{line}");
            assert!(interpret(&key_event(key), &session.state).is_some(), "{key}");
        }
    }
    let names = Vec::from_iter(commands::offered().map(|command| command.name));
    assert_eq!(names.iter().collect::<HashSet<_>>().len(), names.len());
    assert!(TABLE.iter().all(|setting| commands::find(setting.name).unwrap().argument.is_some()));
}

#[test]
fn no_key_has_two_meanings_while_steering() {
    let keys = Vec::from_iter(Keymap::STEERING.bindings().map(|(_, key)| key));
    assert_eq!(keys.iter().collect::<HashSet<_>>().len(), keys.len());
}

#[test]
fn modified_arrows_pan_and_look() {
    for (key, movement) in [
        ("Shift-Left", Move::Pan(-1.0, 0.0)),
        ("Ctrl-Up", Move::Look(0.0, 1.0)),
        ("Alt-Right", Move::Look(1.0, 0.0)),
    ] {
        assert_eq!(
            interpret(&key_event(key), &Session::new("cubes", "", SMALL).state),
            Some(Action::Move(movement))
        );
    }
    assert_eq!(interpret(&key_event("Alt-s"), &Session::new("cubes", "", SMALL).state), None);
}

/// A name that is no command's would be shown as one to type in the palette.
#[test]
fn every_command_that_the_source_names_in_a_message_exists() {
    let mut count = 0;
    for path in glob::glob(concat!(env!("CARGO_MANIFEST_DIR"), "/src/tui/**/*.rs")).unwrap().flatten() {
        let source = std::fs::read_to_string(&path).unwrap();
        let single = source.split(" key(\"").skip(1).map(|rest| rest.split('"').next().unwrap());
        let lists = source.split("].map(key)").map(|before| before.rsplit('[').next().unwrap());
        let starts = ["label(&[\"", "keys(&[\"", "hint(&[\"", "((&[\""];
        let slices = starts.into_iter().flat_map(|start| source.split(start).skip(1));
        let slices = slices.map(|rest| rest.split("\"]").next().unwrap());
        let lists = lists.take(source.matches("].map(key)").count()).chain(slices);
        let listed = lists.flat_map(|list| list.split(',').map(|name| name.trim().trim_matches('"')));
        for line in single.chain(listed).filter(|_| !path.iter().any(|folder| folder == "tests")) {
            assert!(commands::find(commands::split(line).0).is_some(), "`{line}` in {}", path.display());
            count += 1;
        }
    }
    assert!(count > 60, "{count}");
}

#[test]
fn in_every_mode_a_key_outside_its_keymap_changes_nothing_but_the_text_being_typed() {
    for opening in MODES.into_iter().chain(["overwrite"]) {
        let mut session = Session::new("cubes", "", SMALL);
        session.keys("'←");
        if opening == "overwrite" {
            session.state.mode = Mode::Overwrite("old.toml".into(), [].into());
        } else {
            session.keys(opening);
        }
        let open = session.state.clone();
        let keymap = open.keymap();
        // These modes have keys of their own that change the view. In the rest, only Enter does.
        let steers = ["", "x"].contains(&opening) || opening.ends_with('\n');
        for key in one_in(5, every_key()) {
            let crossterm::event::Event::Key(event) = key_event(&key) else { panic!() };
            let line = keymap.line(event);
            let is_editing =
                line.is_some_and(|line| commands::offered().all(|it| it.name != line) && line != "accept");
            if line.is_some() && (steers || !is_editing) {
                continue;
            }
            session.state = open.clone();
            session.effects.clear();
            session.press(&key);
            let facts = |state: &crate::tui::State| {
                let (playlist, pointer) = (&state.playlist, state.pointer);
                let mode = std::mem::discriminant(&state.mode);
                format!(
                    "{:?}",
                    (state.snapshot(), mode, pointer, &state.panels, playlist.wanted, state.loaded.id)
                )
            };
            assert_eq!(facts(&session.state), facts(&open), "{key} after {opening:?}");
            assert_eq!(session.effects, [], "{key} after {opening:?}");
        }
    }
}

#[test]
fn a_prompt_edits_its_text_with_the_keys_that_would_steer() {
    let mut session = Session::new("cubes", "", SMALL);
    session.keys("'W").press("Home").press("Delete").keys("t").press("End").press("Ctrl-W").keys("v2q\n");
    assert!(
        matches!(&session.effects[..], [Effect::Save { path, .. }] if path.as_os_str() == "tubes-v2q.toml")
    );
    assert!(!session.saved().contains("hide ="));
}

#[test]
fn the_mouse_does_not_reach_through_a_prompt() {
    let mut session = Session::new("cubes", "", SMALL);
    let before = session.keys("W").state.setup.clone();
    session.act(Action::Press(20, 10)).act(Action::Release(20, 10)).act(Action::Wheel(20, 10, 1));
    assert_eq!(session.shows("Save as").state.setup, before);
}

#[test]
fn help_is_short_and_suits_what_is_open_and_the_full_list_is_one_key_further() {
    let mut session = Session::new("cubes", "", SMALL);
    session.keys("?").shows("n  Open the next lesson").shows("↓ all keys");
    session.keys("↓").shows("Left h").keys("cut").shows("next-section").keys("\n").shows("the section keeps");
    session.keys("?↓|").shows("▸ next-section");

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    let screen = Session::new(folder.path().join("a.obj"), "", SMALL).keys("?").shows("#  Measure").screen();
    assert!(!screen.contains("next lesson") && !screen.contains("next file"), "{screen}");
}
