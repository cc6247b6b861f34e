//! Help, errors and pipes.

use super::*;

#[test]
fn bad_input_exits_1_and_bad_usage_2_with_the_cause_on_standard_error() {
    for (arguments, code, words) in [
        ("render cubs", 1, "did you mean `cubes`?"),
        ("info -", 1, "standard input: byte 0: the file is empty"),
        ("explain 1 2 3", 1, "has 3"),
        ("render cubes --eye 1,1,1 --target 1,1,1", 2, "eye is on the target"),
        ("render cubes --eye 0,5,0 --target 0,0,0", 2, "parallel to the view"),
        ("trace --near 5 --far 1", 2, "less than far"),
        ("trace --near -1", 2, "greater than 0"),
        ("trace --fov 180", 2, "between 0 and 180"),
        ("trace --eye nan,0,0", 2, "NaN"),
        ("render cubes --size 0x5", 2, "--size"),
        ("render cubes -o a.tiff", 2, ".svg"),
    ] {
        let output = run_in(tempfile::tempdir().unwrap().path(), arguments, "");
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(code) && message.contains(words) && output.stdout.is_empty(),
            "{arguments}: {message}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for arguments in ["render cubes --frames 5000", "trace shapes --format json"] {
        let mut child = std::process::Command::new(PROGRAM)
            .args(arguments.split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
    }
}

#[test]
fn names_from_files_stay_text() {
    let scene = "labels = true\n[[object]]\nshape = 'cube'\nname = \"\\u001b[2J\"\nlabels = ['=1+1', '<b>&', 'a,\"b']";
    let table = piped("trace - --format csv", scene);
    assert!(
        table.contains("\n'=1+1,?[2J,")
            && table.contains("\n\"a,\"\"b\",")
            && !piped("trace -", scene).contains('\x1b')
    );
    let folder = tempfile::tempdir().unwrap();
    run_in(folder.path(), "render - -o a.svg", scene);
    assert!(fs::read_to_string(folder.path().join("a.svg")).unwrap().contains(">&lt;b&gt;&amp;<"));
}

#[test]
fn completions_and_the_manual_know_the_flags() {
    assert!(
        ["bash", "zsh", "fish"]
            .iter()
            .all(|shell| text(&format!("completions {shell}")).contains("trimetric"))
    );
    assert!(text("man").contains("CLIPSPACE RENDER") && text("man").contains("depth\\-range"));
}

#[test]
fn brief_help_fits_one_screen_and_full_help_has_every_flag() {
    for command in ["", "render", "trace", "info", "check", "diff", "explain", "convert"] {
        let help = text(format!("{command} -h").trim());
        assert!(help.lines().count() <= 40 && help.lines().all(|line| line.chars().count() <= 80), "{help}");
        // It opens with what the command does, and the manual page says the same.
        let about = help.lines().next().unwrap();
        assert!(
            command.is_empty() || text("man").contains(&format!("{}\"\n{about}.", command.to_uppercase()))
        );
        assert!(about.split(' ').count() > 5 && text("--help").contains(about), "{help}");
    }
    let (brief, full) = (text("-h"), text("--help"));
    assert!(
        ["Examples:", "--style", "explain"].iter().all(|word| brief.contains(word) && full.contains(word))
    );
    assert!(
        ["Convention:", "--ndc-observer", "--link-speed"]
            .iter()
            .all(|word| full.contains(word) && !brief.contains(word))
    );
}
