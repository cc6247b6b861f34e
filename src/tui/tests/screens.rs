//! Whole screens, as snapshots to be read, and the parts of the docs that come from the viewer.

use super::Session;
use crate::settings::{Setting, TABLE};
use crate::tui::action::Action;
use crate::tui::commands;
use crate::tui::keymap::Keymap;

#[test]
fn screens_at_80_by_24() {
    for (name, scene, keys) in [
        ("cubes", "cubes", ""),
        ("unit_cube", "unit-cube", ""),
        ("ascii", "lab-cube", "g"),
        ("help", "cubes", "?"),
        ("palette", "cubes", ":"),
        ("palette_choices", "cubes", ":style ↓"),
        ("all_keys", "cubes", "?↓plane"),
        ("multiview", "multiview", ""),
        ("stage_object", "stages", ""),
        ("stage_eye", "stages", "\t\t"),
        ("stage_clip", "clipper", "pp"),
        ("stage_fragments", "lab-cube", ":inspect\n"),
        ("depth", "xna", ""),
    ] {
        insta::assert_snapshot!(
            format!("small_{name}"),
            Session::new(scene, "", [80, 24]).keys(keys).act(Action::Tick(9.0)).screen()
        );
    }
}

#[test]
fn screens_at_160_by_48() {
    insta::assert_snapshot!("large_cubes", Session::new("cubes", "", [160, 48]).screen());
    insta::assert_snapshot!("large_pipeline", Session::new("pipeline", "panel=matrices", [160, 48]).screen());
}

/// Checks what stands between `<!-- name -->` and `<!-- end -->` in a page, or with
/// `CLIPSPACE_UPDATE_DOCS` set, rewrites it.
#[track_caller]
fn check_docs(page: &str, name: &str, expected: &str) {
    let path = format!("{}/{page}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap();
    let (before, rest) = text.split_once(&format!("<!-- {name} -->\n")).unwrap();
    let (found, after) = rest.split_once("<!-- end -->").unwrap();
    if std::env::var_os("CLIPSPACE_UPDATE_DOCS").is_some() {
        std::fs::write(&path, format!("{before}<!-- {name} -->\n{expected}<!-- end -->{after}")).unwrap();
    } else {
        assert_eq!(found, expected, "{page} is stale; see docs/architecture.md");
    }
}

#[test]
fn the_docs_have_the_present_screen_keys_and_settings() {
    check_docs(
        "README.md",
        "screen",
        &format!("```text\n{}```\n", Session::new("cubes", "", [80, 24]).screen()),
    );

    let mut table = "| | command | keys | what it does |\n|---|---|---|---|\n".to_owned();
    let mut group = "";
    for command in commands::offered() {
        let keymaps = [Keymap::STEERING, Keymap::CLIPPER, Keymap::INSPECTOR];
        let is_bound = |(line, _): &(&str, &str)| commands::split(line).0 == command.name;
        let lines = keymaps
            .into_iter()
            .find(|it| it.bindings().any(|binding| is_bound(&binding)))
            .into_iter()
            .flat_map(Keymap::bindings)
            .filter(is_bound);
        let keys = Vec::from_iter(lines.map(|(_, key)| format!("`{}`", key.replace('|', "\\|"))));
        // The table of settings has the rest.
        if !keys.is_empty() || Setting::named(command.name).is_none() {
            let heading = if std::mem::replace(&mut group, command.group) == group { "" } else { group };
            let argument = command.argument.filter(|_| Setting::named(command.name).is_none());
            let argument = argument.map_or(String::new(), |argument| format!(" {}", argument.placeholder));
            table += &format!(
                "| {heading} | `{}{argument}` | {} | {} |\n",
                command.name,
                keys.join(" "),
                command.help
            );
        }
    }
    check_docs("docs/commands.md", "keys", &table);

    let mut settings = "| setting | value | meaning |\n|---|---|---|\n".to_owned();
    for setting in TABLE {
        let choices: Vec<String> = (setting.choices)().iter().map(|choice| format!("`{choice}`")).collect();
        let value = [choices.join(" "), setting.placeholder.to_owned(), "switch".to_owned()]
            .into_iter()
            .find(|value| !value.is_empty());
        settings += &format!("| `{}` | {} | {}. |\n", setting.name, value.unwrap(), setting.help);
    }
    check_docs("docs/commands.md", "settings", &settings);
}
