//! `check` and `diff`: their exit codes, their pictures, and git.

use super::*;

/// A pyramid of some `height` on a triangle with an area of 6. With only three `faces` it has no base.
fn pyramid(height: f64, faces: usize) -> String {
    let all = ["f 1 2 4\n", "f 2 3 4\n", "f 3 1 4\n", "f 1 3 2\n"];
    format!("v 0 0 0\nv 4 0 0\nv 0 3 0\nv 0 0 {height}\n{}", all[..faces].concat())
}

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, height, faces) in [("low.obj", 2.0, 4), ("high.obj", 3.0, 4), ("open.obj", 2.0, 3)] {
        fs::write(folder.path().join(name), pyramid(height, faces)).unwrap();
    }
    fs::write(folder.path().join("cut.ply"), "ply\nformat ascii 1.0\nelement vertex 3\n").unwrap();
    folder
}

#[test]
fn the_exit_code_is_3_for_defects_or_differences_and_1_outranks_it() {
    let folder = folder();
    for (arguments, code, words) in [
        ("check low.obj", 0, "low.obj: sound"),
        ("check open.obj", 3, "hole  at 2, 1.5, 0: 3 edges, 5 across"),
        ("check low.obj open.obj", 3, "open.obj  1 defect (hole 1)"),
        ("check .", 1, "open.obj  1 defect"),
        ("check low.obj high.obj --together", 3, "intersection"),
        ("check low.obj --overhang 90", 2, "less than 90"),
        ("diff low.obj low.obj", 0, "the same"),
        ("diff low.obj high.obj", 3, "4 to 6 (+2)"),
        ("diff low.obj high.obj --tolerance 1.1", 0, "the same, to within 1.1"),
        ("diff /dev/null low.obj", 3, "added"),
        ("diff low.obj cut.ply", 1, "cut.ply"),
        ("diff low.obj high.obj -o low.obj", 2, ".png"),
    ] {
        let (actual, printed) = outcome(run_in(folder.path(), arguments, ""));
        assert!(actual == code && printed.contains(words), "{arguments}: {actual}, {printed}");
    }
}

#[test]
fn many_files_give_a_line_of_json_each_even_if_one_is_bad() {
    let output = run_in(folder().path(), "check low.obj cut.ply open.obj --format json", "");
    let lines = output.stdout.trim_ascii().split(|&byte| byte == b'\n');
    let reports = lines.map(|line| serde_json::from_slice::<Value>(line).unwrap());
    assert_eq!(
        Value::from_iter(reports.map(|it| json!([it["file"], it["ok"], it["error"].is_string()]))),
        json!([["low.obj", true, false], ["cut.ply", null, true], ["open.obj", false, false]])
    );
}

#[test]
fn pictures_mark_findings_by_shape_and_have_a_legend_for_distance() {
    let folder = folder();
    let printed = |arguments: &str| outcome(run_in(folder.path(), arguments, "")).1;
    insta::assert_snapshot!(printed("check open.obj -o - --size 40x14"));
    printed("diff low.obj high.obj --color-by distance -o a.svg");
    let svg = fs::read_to_string(folder.path().join("a.svg")).unwrap();
    assert!([">distance -1<", ">1 added<", "<image "].iter().all(|words| svg.contains(words)), "{svg}");

    printed("diff low.obj high.obj -o a.png");
    let image = image::open(folder.path().join("a.png")).unwrap().into_rgb8();
    let count = |channel: usize| {
        let leads =
            |pixel: &&image::Rgb<u8>| (0..3).all(|it| it == channel || pixel[channel] / 6 * 5 > pixel[it]);
        image.pixels().filter(leads).count()
    };
    // What was added is green, and nothing was removed.
    assert!(count(1) > 2000 && count(0) == 0, "{} and {}", count(1), count(0));
}

#[test]
fn files_together_are_parts_of_one_scene() {
    let info = run_in(folder().path(), "info low.obj high.obj --together --format json", "");
    let info: Value = serde_json::from_slice(&info.stdout).unwrap();
    let names = Value::from_iter(info["parts"].as_array().unwrap().iter().map(|part| part["name"].clone()));
    assert_eq!(json!([names, info["triangles"]]), json!([["low.obj", "high.obj"], 8]));
}

#[test]
fn a_file_or_folder_named_like_a_command_still_opens_when_it_is_given_alone() {
    let folder = folder();
    sh(folder.path(), "cp low.obj check; mkdir diff; cp low.obj diff");
    let picture = |name: &str| outcome(run_in(folder.path(), name, ""));
    assert_eq!([picture("check"), picture("diff")], [picture("low.obj"), picture("low.obj")]);
    assert_eq!(picture("check open.obj").0, 3);
}

#[test]
fn the_recipe_for_git_shows_changed_added_and_deleted_files() {
    let page = include_str!("../../docs/scripting.md");
    let recipe = Vec::from_iter(page.lines().filter(|line| line.starts_with("git "))).join("\n");
    let script = format!(
        "set -e; export HOME=\"$PWD\" GIT_CONFIG_NOSYSTEM=1 PATH=\"${{clipspace%/*}}:$PATH\"
         git init -q .; git config diff.renames false; cp low.obj 'a part.obj'; git add 'a part.obj' open.obj
         git -c user.name=test -c user.email=test@example.org commit -qm first
         cp high.obj 'a part.obj'; rm open.obj; git add -A 'a part.obj' open.obj low.obj
         {recipe}"
    );
    let (code, printed) = outcome(sh(folder().path(), &script));
    let expected =
        ["a part.obj: 1 region differs", "4 to 6 (+2)", "nothing to low.obj", "open.obj to nothing"];
    assert!(code == 0 && expected.iter().all(|words| printed.contains(words)), "{printed}");
}
