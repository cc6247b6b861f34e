//! Running converters, with shell scripts standing in for them.

use super::*;

/// What a stand-in for OpenSCAD does to succeed: it makes a triangle that is 7 wide.
const TRIANGLE: &str = "printf 'solid\\nfacet normal 0 0 1\\nouter loop\\nvertex 0 0 0\\nvertex 7 0 0\\n\
                        vertex 0 1 0\\nendloop\\nendfacet\\nendsolid\\n' > out.stl";
/// It never ends, and nor does its child.
const HANG: &str = "sleep 600 & echo $! > $notes/part; mv $notes/part $notes/child; wait";
const STEP: &str = "ISO-10303-21;\nHEADER;\nENDSEC;\n";

/// A folder that has `part.scad`, and in `bin` a `program` with a `body`. That can leave notes in `$notes`.
fn stand_in(program: &str, body: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let script = format!("#!/bin/sh\nPATH=/usr/bin:/bin notes='{}'\n{body}\n", folder.path().display());
    fs::write(folder.path().join("script"), script).unwrap();
    fs::write(folder.path().join("part.scad"), "cube(7);").unwrap();
    // A file that this process had opened for writing might still be open in another test's child, and could
    // not be run.
    sh(folder.path(), &format!("mkdir bin temporary; cp script bin/{program}; chmod +x bin/*"));
    folder
}

/// Runs a script in which `run` is the program, with only the stand-in on its path.
fn run(folder: &tempfile::TempDir, script: &str) -> (i32, String) {
    let alias = r#"alias run='env PATH="$PWD/bin" TMPDIR="$PWD/temporary" "$clipspace"'"#;
    outcome(sh(folder.path(), &format!("{alias}\n{script}")))
}

fn note(folder: &tempfile::TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn the_program_that_was_used_is_named_and_runs_in_a_private_folder_that_is_then_removed() {
    let body = format!("ls -ld . > $notes/mode; echo 'WARNING: thin wall'; {TRIANGLE}");
    let folder = stand_in("openscad", &body);
    let (code, printed) = run(&folder, "run info part.scad");
    let expected = ["OpenSCAD", "openscad: thin wall", "7 x 1 x 0"];
    assert!(code == 0 && expected.iter().all(|words| printed.contains(words)), "{printed}");
    assert!(run(&folder, "run info part.scad --format json").1.contains(r#""converter":"openscad""#));
    assert!(note(&folder, "mode").starts_with("drwx------"));
    assert_eq!(fs::read_dir(folder.path().join("temporary")).unwrap().count(), 0);
}

#[test]
fn a_name_reaches_no_program_as_a_flag_and_no_script_at_all() {
    let name = "-o [exit] $(touch bad); {x}";
    let folder =
        stand_in("openscad", &format!("for last; do :; done; echo \"$last\" > $notes/seen; {TRIANGLE}"));
    fs::write(folder.path().join(format!("{name}.scad")), "cube(7);").unwrap();
    assert_eq!(run(&folder, &format!("run info -- '{name}.scad'")).0, 0);
    assert!(
        note(&folder, "seen").starts_with('/') && note(&folder, "seen").ends_with(&format!("/{name}.scad\n"))
    );

    let folder = stand_in("occt-draw", "{ echo \"$@\"; ls; cat script; } > $notes/seen");
    fs::write(folder.path().join(format!("{name}.step")), STEP).unwrap();
    run(&folder, &format!("run info -- '{name}.step'"));
    assert!(note(&folder, "seen").contains("source.step") && !note(&folder, "seen").contains("touch"));
}

#[test]
fn a_failure_gives_the_programs_own_error_with_its_line() {
    let error = "ERROR: Parser error: syntax error in file ../../lib/gear.scad, line 12";
    let folder =
        stand_in("openscad", &format!("echo 'Parsing'; echo '{error}' >&2; echo 'Cannot go on'; exit 1"));
    let (code, printed) = run(&folder, "run render part.scad");
    let expected = "part.scad: openscad: Parser error: syntax error in file gear.scad, line 12";
    assert!(code == 1 && printed.contains(expected), "{printed}");
}

#[test]
fn without_a_converter_the_format_and_the_remedy_are_named() {
    let folder = stand_in("openscad", TRIANGLE);
    fs::write(folder.path().join("misnamed.stl"), STEP).unwrap();
    for (arguments, words) in [
        ("misnamed.stl", "STEP files need a converter; install one with `"),
        ("part.scad --converters none", "`--converters none` rules those out"),
    ] {
        let (code, printed) = run(&folder, &format!("run info {arguments}"));
        assert!(code == 1 && printed.contains(words), "{printed}");
    }
}

#[test]
fn a_source_is_converted_again_only_if_it_or_what_it_includes_has_changed() {
    for (meanwhile, runs) in [("", 1), ("echo more >> $notes/sizes.scad;", 2)] {
        let folder = stand_in("openscad", &format!("echo ran >> $notes/runs; {meanwhile} {TRIANGLE}"));
        fs::write(folder.path().join("part.scad"), "include <sizes.scad>").unwrap();
        fs::write(folder.path().join("sizes.scad"), "").unwrap();
        assert_eq!(run(&folder, "run diff part.scad part.scad").0, 0);
        assert_eq!(note(&folder, "runs").lines().count(), runs);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_converter_and_its_children_end_with_the_time_limit_or_with_us() {
    // A process that has ended may still be listed, as a zombie. `timeout` stops only a test that fails.
    let ends = "timeout 60 sh -c 'while grep -qs \"^State:.[^Z]\" /proc/$(cat child)/status \
                || [ -n \"$(ls temporary)\" ]; do sleep 0.02; done'";
    for signal in ["TERM", "KILL"] {
        let script = format!(
            "run info part.scad & until [ -e child ] || ! kill -0 $!; do sleep 0.02; done; kill -{signal} $! && {ends}"
        );
        assert_eq!(run(&stand_in("openscad", HANG), &script).0, 0);
    }
    let script = format!("export CLIPSPACE_CONVERTER_SECONDS=0.2\nrun info part.scad || {ends}");
    let (code, printed) = run(&stand_in("openscad", HANG), &script);
    assert!(code == 0 && printed.contains("stopped after 0.2 s"), "{printed}");
}
