//! Loading, watching and saving.

use super::*;

#[cfg(target_os = "linux")]
#[test]
fn while_idle_with_a_file_watched_nothing_is_sent_and_the_event_loop_sleeps() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.obj"), TRIANGLE).unwrap();
    let mut terminal = viewer(&folder.path().join("a.obj").display().to_string());
    let activity = |terminal: &mut Terminal| {
        let status = fs::read_to_string(format!("/proc/{0}/task/{0}/status", terminal.pid())).unwrap();
        (
            terminal.received.len(),
            status.lines().filter(|line| line.contains("ctxt_switches")).collect::<String>(),
        )
    };
    terminal.until("rest for longer than a poll", |terminal| {
        activity(terminal) == activity(terminal.pump(Duration::from_millis(1500)))
    });
}

#[test]
fn a_changed_file_reloads_with_the_camera_kept_and_a_broken_save_keeps_the_picture() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.obj");
    let draft = folder.path().join("draft");
    fs::write(&path, TRIANGLE).unwrap();
    let mut terminal = viewer(&format!("{} --eye 1.25,2,7", path.display()));
    let save = |text: &str| fs::write(&draft, text).and_then(|()| fs::rename(&draft, &path)).unwrap();
    terminal.shows("vertices  3");
    save(&format!("{TRIANGLE}v 0 0 1\nf 1 2 4\n"));
    terminal.shows("vertices  4").shows("eye        1.25");
    save("v 0 0 0\nv 1 oops 0\n");
    assert!(has_braille(&terminal.shows("`oops`").shows("vertices  4").text()));
    fs::write(&path, TRIANGLE).unwrap();
    assert!(!terminal.shows("vertices  3").text().contains("oops"));
}

/// A cloud of so many points.
fn cloud(count: usize) -> String {
    (0..count).map(|x| format!("v {x} {} 0\n", x * x)).collect()
}

#[test]
fn reloading_goes_on_when_the_folder_is_made_again_or_swapped() {
    for start in ["exec $clipspace out/deep/a.obj", "cd out/deep; exec $clipspace a.obj"] {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        let build = |name: &str, count: usize| {
            fs::create_dir_all(path(name).join("deep")).unwrap();
            fs::write(path(name).join("deep/a.obj"), cloud(count)).unwrap();
        };
        build("out", 3);
        let mut terminal = Terminal::run(&format!("cd {}; {start}", folder.path().display()));
        terminal.shows("vertices  3");
        build("out", 4);
        terminal.shows("vertices  4").shows("reloaded");
        fs::remove_dir_all(path("out")).unwrap();
        assert!(!terminal.shows("error:").text().contains("reloaded"));
        build("out", 5);
        terminal.shows("vertices  5");
        // No event comes from the model's own folder, so only a poll can see this.
        build("next", 6);
        fs::rename(path("out"), path("old")).and_then(|()| fs::rename(path("next"), path("out"))).unwrap();
        terminal.shows("vertices  6");
    }
}

#[test]
fn a_file_that_is_rewritten_without_a_pause_is_reloaded() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.obj");
    fs::write(&path, cloud(3)).unwrap();
    viewer(&path.display().to_string()).until("a reload", |terminal| {
        fs::write(&path, cloud(7)).unwrap();
        terminal.pump(Duration::from_millis(20)).text().contains("vertices  7")
    });
}

#[test]
fn a_material_file_and_a_map_are_noticed_when_they_appear() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.obj"), format!("mtllib a.mtl\nusemtl a\n{TRIANGLE}")).unwrap();
    let mut terminal = viewer(&folder.path().join("a.obj").display().to_string());
    terminal.shows("without 1 material file");
    fs::write(folder.path().join("a.mtl"), "newmtl a\nmap_Kd maps/new/a.png").unwrap();
    terminal.shows("without 1 texture");
    fs::create_dir_all(folder.path().join("maps/new")).unwrap();
    image::RgbImage::new(2, 2).save(folder.path().join("maps/new/a.png")).unwrap();
    terminal.until("no warning", |terminal| !terminal.text().contains("without"));
}

#[test]
fn a_folder_is_stepped_through_and_a_bad_file_in_it_does_not_end_the_viewer() {
    let folder = tempfile::tempdir().unwrap();
    [("a.obj", TRIANGLE), ("b.stl", ""), ("c.OBJ", TRIANGLE)]
        .iter()
        .for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    viewer(&folder.path().display().to_string())
        .shows("a.obj 1/3")
        .send("n")
        .shows("empty")
        .send("n")
        .shows("c.OBJ 3/3");
}

#[test]
fn a_slow_load_shows_progress_and_can_be_cancelled() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal =
        Terminal::run(&format!("cd {}; mkfifo slow.obj; exec $clipspace slow.obj", folder.path().display()));
    assert!(terminal.shows("loading slow.obj").send("\x1b").ends().success() && terminal.is_restored());
}

#[test]
fn saving_asks_before_it_overwrites() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    fs::write(&path, "precious").unwrap();
    let mut terminal = Terminal::run(&format!("cd {}; exec $clipspace", folder.path().display()));
    terminal.shows("q quit").send("W\x15mine\r").shows("Overwrite").send("n").shows("not saved");
    assert_eq!(fs::read_to_string(&path).unwrap(), "precious");
    terminal.send("W\x15mine\r").shows("Overwrite").send("y").shows("saved mine.toml");
    assert!(fs::read_to_string(&path).unwrap().starts_with("version = 1"));
}

#[test]
fn a_shells_pattern_is_put_in_order_of_its_numbers_and_listed_with_sizes() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["s_1.obj", "s_10.obj", "s_2.obj"] {
        fs::write(folder.path().join(name), TRIANGLE).unwrap();
    }
    let run =
        |names: &str| Terminal::run(&format!("cd {}; exec $clipspace {names}", folder.path().display()));
    run("s_*.obj").shows("n next file: s_2.obj").send("O").shows("s_10.obj     32 B");
    run("s_2.obj s_10.obj s_1.obj").shows("s_2.obj 1/3").shows("n next file: s_10.obj");
}

#[test]
fn the_palette_opens_a_path_and_saves_a_picture() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("wing.obj"), TRIANGLE).unwrap();
    let mut terminal = Terminal::run(&format!("cd {}; exec $clipspace", folder.path().display()));
    terminal.shows("q quit").send("\x10open w\t\r").shows("triangles 1").send(":size 20x8\r:screenshot\r\r");
    terminal.shows("saved wing-view.png");
    let image = image::open(folder.path().join("wing-view.png")).unwrap().into_rgb8();
    assert_ne!(image[(0, 0)], image[(image.width() / 3, image.height() * 2 / 3)]);
}

#[test]
fn a_folder_may_start_empty_and_its_newest_file_is_followed_below_its_top() {
    let folder = tempfile::tempdir().unwrap();
    let write = |epoch: usize| {
        fs::create_dir(folder.path().join(format!("epoch_{epoch}"))).unwrap();
        fs::write(folder.path().join(format!("epoch_{epoch}/a.obj")), cloud(epoch)).unwrap();
    };
    let mut following = viewer(&format!("{} --follow", folder.path().display()));
    let mut browsing = viewer(&folder.path().display().to_string());
    following.shows("Waiting for a model");
    write(9);
    following.shows("vertices  9");
    browsing.shows("vertices  9");
    write(10);
    following.shows("vertices  10");
    browsing.shows("1/2").shows("vertices  9");
}

#[test]
fn numbered_files_play_as_a_film() {
    let folder = tempfile::tempdir().unwrap();
    (3..6).for_each(|count| fs::write(folder.path().join(format!("{count}.obj")), cloud(count)).unwrap());
    viewer(&format!("{} --play", folder.path().display()))
        .shows("5.obj 3/3")
        .shows("3.obj 1/3")
        .send(" ")
        .shows("Space play");
}
