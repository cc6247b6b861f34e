//! The real program on a pseudo-terminal.
#![cfg(all(unix, feature = "cli"))]

mod support;

use std::fs;
use std::io::Read;
use std::time::Duration;

use portable_pty::{PtySize, native_pty_system};
use support::{FRAME, Link, RIGHT, Terminal, count, has_braille, shell, size};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

fn viewer(arguments: &str) -> Terminal {
    let mut terminal = Terminal::run(&format!("exec $clipspace {arguments}"));
    terminal.shows("q quit");
    terminal
}

#[test]
fn the_arrows_and_the_mouse_steer_and_q_restores_the_terminal() {
    let mut terminal = viewer("lab-cube");
    assert!(
        has_braille(&terminal.text()) && terminal.text().contains("Clip space") && !terminal.is_restored()
    );
    // 3.4 sin 5° is 0.30, and 3.4 sin 10° is 0.59.
    terminal.send(RIGHT).shows("eye        0.30");
    terminal.send("r\x1b[<0;20;9M\x1b[<32;16;9M\x1b[<0;16;9m").shows("eye        0.59");
    terminal.send("r\x1b[<65;20;9M").shows("3.74");
    terminal.send("M").until("a free mouse", |terminal| {
        terminal.emulator.screen().mouse_protocol_mode() == vt100::MouseProtocolMode::None
    });
    assert!(terminal.send("q").ends().success() && terminal.is_restored());
}

#[test]
fn every_key_that_is_sent_as_a_sequence_does_its_job() {
    let mut terminal = viewer("cubes");
    terminal.send("\x1b[F").shows("32/32").send("\x1b[H").shows(" 1/32");
    terminal.send("\x1b[6~").until("a later page", |terminal| !terminal.text().contains(" 1/32"));
    terminal.send("\x1b[5~").shows(" 1/32").send("\t").shows("View plane").send("\x1b[Z").shows("Clip space");
    terminal.send("'\x1b[3~").shows("is hidden");
}

#[test]
fn ctrl_c_and_signals_restore_the_terminal() {
    let mut terminal = viewer("");
    assert!(terminal.send("\x03").ends().success() && terminal.is_restored());
    for signal in ["TERM", "INT", "HUP"] {
        let mut terminal = viewer("");
        assert!(
            terminal.send(" ").signal(signal).ends().signal().is_some() && terminal.is_restored(),
            "{signal}"
        );
    }
}

#[test]
fn ctrl_z_gives_the_shell_its_terminal_and_fg_redraws() {
    let mut terminal = Terminal::run("PS1='ready> ' exec bash --norc --noediting");
    terminal.shows("ready>").send("$clipspace\n").shows("Clip space").send("\x1a").shows("Stopped").settle();
    assert!(terminal.is_restored() && !terminal.text().contains("1R"));
    terminal
        .send("fg\n")
        .shows("Clip space")
        .send("?")
        .shows("Keys")
        .send("q")
        .until("the shell", |terminal| terminal.is_restored());
}

#[test]
fn without_a_shell_ctrl_z_does_not_strand_the_user() {
    viewer("").send("\x1a").shows("no shell to suspend to");
}

#[test]
fn the_program_ends_when_its_terminal_goes_even_with_no_sighup() {
    let folder = tempfile::tempdir().unwrap();
    let pair = native_pty_system().openpty(size(80, 24)).unwrap();
    let status = folder.path().join("status");
    // Only the session's leader is sent SIGHUP, and this one ignores it.
    let mut child = pair
        .slave
        .spawn_command(shell(&format!("trap '' HUP; $clipspace; echo $? > {}", status.display())))
        .unwrap();
    let mut reader = pair.master.try_clone_reader().unwrap();
    let mut seen = Vec::new();
    while count(&seen, b"\x1b[?2026l") == 0 {
        let mut bytes = [0; 4096];
        let length = reader.read(&mut bytes).unwrap();
        seen.extend(&bytes[..length]);
    }
    drop((reader, pair));
    child.wait().unwrap();
    assert_eq!(fs::read_to_string(status).unwrap(), "129\n");
}

#[cfg(target_os = "linux")]
#[test]
fn while_idle_with_a_file_watched_nothing_is_sent_and_no_thread_wakes() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.obj"), TRIANGLE).unwrap();
    let mut terminal = viewer(&folder.path().join("a.obj").display().to_string());
    let activity = |terminal: &mut Terminal| {
        let threads = fs::read_dir(format!("/proc/{}/task", terminal.pid())).unwrap().flatten();
        let states: Vec<String> =
            threads.map(|thread| fs::read_to_string(thread.path().join("status")).unwrap()).collect();
        (
            terminal.received.len(),
            states.concat().lines().filter(|line| line.contains("ctxt_switches")).collect::<String>(),
        )
    };
    assert_eq!(activity(terminal.settle()), activity(terminal.pump(Duration::from_secs(1))));
}

#[test]
fn a_changed_file_reloads_with_the_camera_kept_and_a_broken_save_keeps_the_picture() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.obj");
    let draft = folder.path().join("draft");
    fs::write(&path, TRIANGLE).unwrap();
    let mut terminal = viewer(&format!("{} --eye 1.25,2,7", path.display()));
    let save = |text: &str| fs::write(&draft, text).and_then(|()| fs::rename(&draft, &path)).unwrap();
    terminal.shows("1/3");
    save(&format!("{TRIANGLE}v 0 0 1\nf 1 2 4\n"));
    terminal.shows("1/4").shows("eye        1.25");
    save("v 0 0 0\nv 1 oops 0\n");
    assert!(has_braille(&terminal.shows("`oops`").shows("1/4").text()));
    fs::write(&path, TRIANGLE).unwrap();
    assert!(!terminal.shows("1/3").text().contains("oops"));
}

#[test]
fn a_material_file_and_a_map_are_noticed_when_they_appear() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.obj"), format!("mtllib a.mtl\nusemtl a\n{TRIANGLE}")).unwrap();
    let mut terminal = viewer(&folder.path().join("a.obj").display().to_string());
    terminal.shows("without 1 material file");
    fs::write(folder.path().join("a.mtl"), "newmtl a\nmap_Kd a.png").unwrap();
    terminal.shows("without 1 map");
    image::RgbImage::new(2, 2).save(folder.path().join("a.png")).unwrap();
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
fn a_bad_file_is_an_error_on_a_restored_terminal() {
    let mut terminal = Terminal::run("echo 'v 1 2' | $clipspace -");
    assert_eq!(terminal.ends().exit_code(), 1);
    assert!(terminal.text().contains("standard input: line 1") && terminal.is_restored());
}

#[test]
fn a_piped_model_still_takes_keys() {
    assert!(
        Terminal::run(&format!("printf '{TRIANGLE}' | $clipspace -"))
            .shows("1/3")
            .send(".")
            .shows("2/3")
            .send("q")
            .ends()
            .success()
    );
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
fn a_paste_goes_into_the_field_being_typed_in_or_is_a_camera_and_is_never_keys() {
    let folder = tempfile::tempdir().unwrap();
    let paste = |text: &str| format!("\x1b[200~{text}\x1b[201~");
    let mut terminal = Terminal::run(&format!("cd {}; exec $clipspace lab-cube", folder.path().display()));
    let before = terminal.shows("q quit").settle().text();
    assert!(terminal.emulator.screen().bracketed_paste());
    assert_eq!(terminal.send(&paste("Wrong\rpnq\x03")).settle().text(), before);
    terminal.send(&format!("\r{}\r", paste("1.25, 2, 7\n"))).shows("eye        1.25");
    terminal.send(&format!("\rW\x15{}", paste("my\rview\r"))).shows("Save as: my view").settle();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    terminal.send("\x1b").shows("q quit").settle();
    terminal.send(&paste("c2w\r1 0 0 0\r0 1 0 0\r0 0 1 9.25\r")).shows("camera-to-world").shows("9.25");
    // As a debugger prints it, a matrix runs to thousands of bytes.
    let padded = "c2w 1 0 0 0 0 1 0 0 0 0 1 7.75".replace(' ', &" ".repeat(300));
    terminal.send(&paste(&padded)).shows("7.75");
}

#[test]
fn replies_and_alt_keys_are_not_run_as_keys_even_in_pieces() {
    let mut terminal = viewer("");
    let before = terminal.settle().text();
    terminal.send("\x1bp\x1b_Gi=2;ENOENT:put\x1b\\\x1bP1+r6e=71\x1b\\");
    for piece in ["\x1b", "[24;80R\x1b]4;1;rg", "b:cdcd/0000/0000\x1b", "\\"] {
        terminal.send(piece).pump(Duration::from_millis(100));
    }
    assert_eq!(terminal.settle().text(), before);
}

#[test]
fn without_an_alternate_screen_the_prompt_gets_a_clean_one() {
    let mut terminal = Terminal::run("$clipspace; echo prompt");
    let sent =
        String::from_utf8(terminal.shows("q quit").send("q").shows("prompt").received.clone()).unwrap();
    terminal.emulator.process(sent.replace("\x1b[?1049h", "").replace("\x1b[?1049l", "").as_bytes());
    assert_eq!(terminal.text(), "prompt");
}

#[test]
fn the_environment_decides_colours_and_characters_unless_a_flag_does() {
    let sent = |command: &str| {
        String::from_utf8(Terminal::run(command).shows("q quit").settle().received.clone()).unwrap()
    };
    assert!(sent("COLORTERM=truecolor $clipspace shapes").contains("8;2;"));
    assert!(!sent("$clipspace shapes").contains("8;2;") && sent("$clipspace shapes").contains("8;5;"));
    assert!(
        !sent("TERM=xterm $clipspace").contains("8;5;")
            && sent("TERM=xterm $clipspace --palette 256").contains("8;5;")
    );
    let plain = sent("NO_COLOR=1 $clipspace");
    assert!(!["[38;", "[36m", ";38;"].iter().any(|code| plain.contains(code)));
    assert!(sent("LC_ALL=C $clipspace pipeline").is_ascii() && sent("TERM=linux $clipspace").is_ascii());
    assert!(has_braille(&sent("LC_ALL=C TERM=linux $clipspace --glyphs braille")));
}

#[test]
fn a_light_background_that_the_terminal_reports_darkens_the_ink() {
    let mut terminal = viewer("");
    let colors = |terminal: &mut Terminal| terminal.settle().emulator.screen().contents_formatted();
    let (before, text) = (colors(&mut terminal), terminal.text());
    assert_ne!(colors(terminal.send("\x1b]11;rgb:ffff/ffff/ffff\x07")), before);
    assert_eq!(terminal.text(), text);
}

#[test]
fn the_cell_aspect_comes_from_the_terminals_pixels() {
    let screen = |flags: &str, pixel_height: u16| {
        let size = PtySize { pixel_width: 800, pixel_height, ..size(80, 24) };
        Terminal::start(&format!("exec $clipspace {flags}"), size, Link::LOCAL)
            .shows("q quit")
            .settle()
            .text()
    };
    assert_eq!(screen("", 24 * 25), screen("--cell-aspect 2.5", 0));
    assert_ne!(screen("", 24 * 25), screen("", 0));

    // A scene's own is known only once it has loaded, and it must be framed for that too.
    let folder = tempfile::tempdir().unwrap();
    let [own, flag] = [("cell-aspect = 0.7", ""), ("", "--cell-aspect 0.7")].map(|(setting, flag)| {
        let path = folder.path().join("scene.toml");
        std::fs::write(&path, format!("{setting}\n[[object]]\nshape = 'cube'\nscale = [1, 3, 1]")).unwrap();
        screen(&format!("{} {flag}", path.display()), 0)
    });
    assert_eq!(own, flag);
}

#[test]
fn a_storm_of_resizes_through_nothing_ends_in_the_right_screen() {
    let mut terminal = viewer("");
    let expected = terminal.settle().text();
    for step in 0..300_u16 {
        terminal.resize(step * 37 % 200, step * 11 % 60).pump(Duration::from_millis(1));
    }
    terminal
        .resize(0, 0)
        .settle()
        .resize(80, 24)
        .until("the first screen", |terminal| terminal.text() == expected);
}

#[test]
fn a_dumb_terminal_gets_one_picture() {
    let mut terminal = Terminal::run("TERM=dumb $clipspace");
    assert!(terminal.ends().success() && has_braille(&terminal.text()) && !terminal.received.contains(&0x1B));
}

#[test]
fn on_a_slow_link_less_than_a_second_of_bytes_follows_the_release_of_a_key() {
    let mut terminal =
        Terminal::start("exec $clipspace", size(160, 48), Link { bytes_a_second: 16_000.0, ..Link::LOCAL });
    let released = terminal.shows("q quit").settle().hold(RIGHT, 3).received.len();
    assert!(terminal.settle().received.len() - released < 16_000);
    // No key was dropped: 90 presses end where they would on any link.
    let mut local = Terminal::start("exec $clipspace", size(160, 48), Link::LOCAL);
    local
        .shows("q quit")
        .send(&RIGHT.repeat(90))
        .until("the same screen", |local| local.text() == terminal.text());
}

#[test]
fn on_a_long_round_trip_several_frames_are_under_way_and_no_reply_reaches_the_shell() {
    let link = Link { round_trip: Duration::from_millis(500), ..Link::LOCAL };
    let mut terminal = Terminal::start(
        "$clipspace; stty -icanon min 0 time 10; echo \"left over: [$(cat)]\"",
        size(80, 24),
        link,
    );
    terminal.shows("q quit").settle().hold(RIGHT, 2).send("q").shows("left over: []");
    // Waiting for each reply would have allowed five.
    assert!(count(&terminal.received, FRAME) > 12);
}

#[test]
fn a_terminal_that_never_replies_gets_every_frame_and_is_soon_asked_no_more() {
    let mut terminal =
        Terminal::start("exec $clipspace", size(80, 24), Link { replies: false, ..Link::LOCAL });
    terminal.shows("q quit").send(" ").until("many frames", |terminal| count(&terminal.received, FRAME) > 80);
    assert!(terminal.send("q").ends().success() && terminal.is_restored());
    assert_eq!(count(&terminal.received, b"\x1b[6n"), 64);
}

/// `.ci/ssh` starts a server and sets the variable to a command that logs in to it.
#[test]
#[ignore = "needs an SSH server"]
fn the_viewer_works_through_a_real_ssh() {
    let ssh = std::env::var("CLIPSPACE_SSH").unwrap();
    let remote = |before: &str| {
        Terminal::run(&format!("exec {ssh} -t \"{before} LANG=C.UTF-8 exec $clipspace lab-cube\""))
    };
    let mut terminal = remote("");
    terminal.shows("q quit").send(RIGHT).shows("eye        0.30").resize(160, 48).shows("x/w");
    assert!(has_braille(&terminal.text()) && count(&terminal.received, b"38;5;") > 0);
    assert!(
        terminal.hold(RIGHT, 1).send("q").ends().success()
            && terminal.is_restored()
            && !terminal.text().contains("1R")
    );

    let folder = tempfile::tempdir().unwrap();
    let pid = folder.path().join("pid");
    let mut terminal = remote(&format!("echo \\$\\$ > {};", pid.display()));
    terminal.shows("q quit").signal("KILL");
    let status = format!("/proc/{}/status", fs::read_to_string(pid).unwrap().trim());
    terminal.until("the remote end", |_| {
        fs::read_to_string(&status).map_or(true, |status| status.contains("zombie"))
    });
}
