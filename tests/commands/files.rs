//! What a command must leave as it was, and what it must do without.

use super::sizes::quick_or_long;
use super::*;

#[test]
fn no_output_replaces_an_input_by_any_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let images = ["hills.png", "skin.png", "bumps.png"];
    images.iter().for_each(|name| image::RgbImage::new(3, 3).save(path(name)).unwrap());
    fs::write(path("a.obj"), "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n")
        .unwrap();
    fs::write(path("a.mtl"), "newmtl a\nmap_Kd SKIN.png\nmap_bump -bm 2 bumps.png\n").unwrap();
    fs::write(path("a.toml"), "[[object]]\nmodel = 'a.obj'").unwrap();
    sh(folder.path(), "ln -s hills.png soft.png; ln hills.png hard.png; ln -s . here");
    let before = images.map(|name| fs::read(path(name)).unwrap());
    for arguments in [
        "hills.png -o hills.png",
        "hills.png -o here/soft.png",
        "soft.png -o hard.png",
        "- -o hills.png < hills.png",
        "a.toml -o skin.png",
        "a.obj -o ./bumps.png",
    ] {
        let output = sh(folder.path(), &format!("$clipspace render {arguments}"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains("input"), "{arguments}: {message}");
    }
    assert_eq!(images.map(|name| fs::read(path(name)).unwrap()), before);
    assert!(sh(folder.path(), "$clipspace render a.obj -o hills.png").status.success());
}

#[cfg(target_os = "linux")]
#[test]
fn a_render_that_is_stopped_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    for signal in ["TERM", "KILL"] {
        // It is stopped once it has a file open in the folder.
        let script = format!(
            "$clipspace render cubes --frames 9000 --pixels 2000x2000 -o a.gif & \
             until ls -l /proc/$!/fd | grep -q \"$PWD/\" || ! kill -0 $!; do sleep 0.02; done; kill -{signal} $!; wait $!"
        );
        assert!(sh(folder.path(), &script).status.code() > Some(128));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}

#[test]
fn where_no_thread_can_be_started_the_picture_is_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let side = quick_or_long(100, 300);
    image::GrayImage::from_fn(side, side, |x, y| [(x * y / 400) as u8].into())
        .save(folder.path().join("a.png"))
        .unwrap();
    let film = |variables: &str| {
        let output = sh(
            folder.path(),
            &format!("{variables} $clipspace render a.png --frames 2 --pixels 200x150 -o a.gif && cat a.gif"),
        );
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    };
    // No machine has room for such a stack.
    assert!(film("RUST_MIN_STACK=1000000000000000000") == film(""));
}

#[test]
fn wide_labels_take_two_cells_each_in_the_picture_and_in_the_panels() {
    use unicode_width::UnicodeWidthStr;
    let scene =
        "labels = true\n[[object]]\nshape = 'tetrahedron'\nlabels = ['頂点', 'e\u{301}', '한글이름표', 'Ω']";
    for flags in ["", "--panels", "--panels --stage eye", "--panels --stage clip"] {
        let text = piped(&format!("render - --size 120x36 {flags}"), scene);
        assert!(text.contains("頂点") && !text.contains("??"), "{text}");
        assert!(text.lines().all(|line| line.width() == 120), "{text}");
    }
    let text = piped("render - --size 120x36 --panels", scene);
    let ends = text.lines().filter_map(|line| line.rsplit('│').nth(1)?.rfind('.').map(|at| (line, at)));
    let columns = ends.map(|(line, at)| line.rsplit('│').nth(1).unwrap()[..at].width());
    let rows = Vec::from_iter(columns);
    assert!(rows[rows.len() - 4..].iter().all(|column| Some(column) == rows.last()), "{text}");
}
