//! Distant and silent terminals. Pacing is tested on a simulated clock, in `src/tui/tests/links.rs`.

use super::*;

#[test]
fn on_a_long_round_trip_no_reply_reaches_the_shell() {
    let link = Link { round_trip: Duration::from_millis(300), ..Link::LOCAL };
    let script = "$clipspace; stty -icanon min 0 time 10; echo \"left over: [$(cat)]\"";
    let mut terminal = Terminal::start(script, size(80, 24), link);
    // While it spins, the replies to several frames are always on their way.
    terminal.shows("q quit").send(" ").until("many frames", |terminal| count(&terminal.received, FRAME) > 12);
    terminal.send("q").shows("left over: []");
}

#[test]
fn a_terminal_that_never_replies_is_steered_and_restored() {
    let silent = Link { replies: false, ..Link::LOCAL };
    let mut terminal = Terminal::start("exec $clipspace lab-cube", size(80, 24), silent);
    terminal.shows("q quit").send(RIGHT).shows("eye        0.30");
    assert!(terminal.send("q").ends().success() && terminal.is_restored());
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
