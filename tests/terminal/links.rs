//! Slow and distant terminals.

use super::*;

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
