//! Runs the commands in the docs.
//!
//! In a `console` block, what follows a command must be what it prints. In a `sh` block, each
//! `clipspace` command must succeed, and so must those in the README's table.
//! `CLIPSPACE_UPDATE_DOCS` rewrites what is stale.
#![cfg(all(unix, feature = "cli"))]

use std::fs;
use std::path::Path;
use std::process::Command;

const PART: &str = "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n";

fn run(command: &str, folder: &Path) -> String {
    let programs = Path::new(env!("CARGO_BIN_EXE_clipspace")).parent().unwrap();
    let path = format!("{}:/usr/bin:/bin", programs.display());
    let output = Command::new("sh")
        .args(["-c", command])
        .current_dir(folder)
        .env_clear()
        .env("PATH", path)
        .output()
        .unwrap();
    // `check` exits with 3 when it has found what the example is there to show.
    assert!(
        matches!(output.status.code(), Some(0 | 3)),
        "{command}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap().lines().map(|line| line.trim_end().to_owned() + "\n").collect()
}

/// Checks a fenced block, and returns it as it should be.
fn refresh(block: &str, folder: &Path) -> String {
    match block.split_once('\n').unwrap() {
        ("console", session) => {
            let commands = session.lines().filter_map(|line| line.strip_prefix("$ "));
            return commands.fold("console\n".to_owned(), |text, command| {
                text + &format!("$ {command}\n{}", run(command, folder))
            });
        }
        ("sh", script) => script
            .lines()
            .filter(|line| line.starts_with("clipspace") || line.contains("| clipspace"))
            .for_each(|line| drop(run(line, folder))),
        // A scene names its file on its first line, and later commands can use it.
        ("toml", scene) if scene.contains("[[object]]") => {
            fs::write(folder.join(&scene.lines().next().unwrap()[2..]), scene).unwrap()
        }
        _ => {}
    }
    block.to_owned()
}

#[test]
fn the_commands_in_the_docs_work_and_print_what_is_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("parts")).unwrap();
    ["part.stl", "parts/a.stl"].iter().for_each(|name| fs::write(folder.path().join(name), PART).unwrap());

    std::os::unix::fs::symlink(root.join("scenes"), folder.path().join("scenes")).unwrap();

    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages.filter(|path| path.is_file()).chain([root.join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let pieces = text.split("```").enumerate().map(|(index, piece)| {
            if index % 2 == 1 { refresh(piece, folder.path()) } else { piece.to_owned() }
        });
        let fresh = pieces.collect::<Vec<_>>().join("```");
        if std::env::var_os("CLIPSPACE_UPDATE_DOCS").is_some() {
            fs::write(&page, fresh).unwrap();
        } else {
            assert_eq!(text, fresh, "{} is stale; see docs/architecture.md", page.display());
        }
        if page.ends_with("README.md") {
            let cells =
                text.lines().filter_map(|line| line.strip_suffix("` |")?.rsplit_once("| `clipspace "));
            let outputs =
                Vec::from_iter(cells.map(|(_, rest)| run(&format!("clipspace {rest}"), folder.path())));
            assert!(outputs.len() > 9);
        }
        for link in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(page.parent().unwrap().join(link).exists(), "{}: {link}", page.display());
        }
    }
}

#[test]
fn the_film_in_the_readme_is_what_its_command_draws() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/lessons.md")).unwrap();
    let (command, kept) =
        page.lines().find(|line| line.ends_with("stepper.gif")).unwrap().rsplit_once(' ').unwrap();
    let folder = tempfile::tempdir().unwrap();
    run(&format!("{command} fresh.gif"), folder.path());
    let (kept, fresh) = (root.join(kept), folder.path().join("fresh.gif"));
    if std::env::var_os("CLIPSPACE_UPDATE_DOCS").is_some() {
        fs::copy(&fresh, &kept).unwrap();
    }
    // Another machine's sines may differ in their last bit, which changes a few pixels and so the length a
    // little.
    let [kept, fresh] = [kept, fresh].map(|path| fs::metadata(path).unwrap().len());
    assert!(kept.abs_diff(fresh) < kept / 200, "stepper.gif is stale; see docs/architecture.md");
}

#[test]
fn the_gallery_in_the_docs_is_what_the_program_draws() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = tempfile::tempdir().unwrap();
    let pixels = |path: &Path| {
        let mut reader =
            png::Decoder::new(std::io::Cursor::new(fs::read(path).unwrap())).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut bytes).map(|_| bytes).unwrap()
    };
    for (name, scene) in
        [("pixels", "shapes"), ("section", "section"), ("reconstruction", "scenes/lighthouse")]
    {
        let kept = root.join(format!("docs/gallery/{name}.png"));
        let fresh = folder.path().join("fresh.png");
        run(
            &format!(
                "clipspace render {scene} --style solid --pixels 560x420 --background dark -o '{}'",
                fresh.display()
            ),
            root,
        );
        if std::env::var_os("CLIPSPACE_UPDATE_DOCS").is_some() {
            fs::copy(&fresh, &kept).unwrap();
        }
        // Another machine's sines may differ in their last bit.
        let (kept, fresh) = (pixels(&kept), pixels(&fresh));
        let differing = kept.iter().zip(&fresh).filter(|(kept, fresh)| kept.abs_diff(**fresh) > 4).count();
        assert!(
            kept.len() == fresh.len() && differing < 500,
            "{name}.png is stale; see docs/architecture.md"
        );
    }
}
