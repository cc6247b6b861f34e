//! The real program under real tmux and screen, which `.ci/run` installs.

use tempfile::TempDir;

use super::support::{Answers, KITTY, SIXEL, images};
use super::*;

const SSH: &str = "SSH_CONNECTION='::1 50000 ::1 22'";
const SLOW: Link = Link { bytes_a_second: 16_000.0, ..Link::LOCAL };
const PASSTHROUGH: &str = "set -g allow-passthrough on";

/// A multiplexer with a socket of its own, which ends with the terminal.
struct Session {
    terminal: Terminal,
    _folder: TempDir,
}

impl Session {
    fn new(launch: &str, options: &str, script: &str, link: Link) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("options"), options).unwrap();
        fs::write(folder.path().join("script"), format!("sleep 0.3; {script}")).unwrap();
        let size = PtySize { pixel_width: 1600, pixel_height: 960, ..size(160, 48) };
        let command = format!("cd {}; {launch} sh script", folder.path().display());
        Self { terminal: Terminal::start(&command, size, link), _folder: folder }
    }

    fn tmux(variables: &str, options: &str, script: &str, link: Link) -> Self {
        let launch = format!("{variables} exec tmux -S socket -f options new");
        Self::new(&launch, &format!("set -g exit-unattached on\n{options}"), script, link)
    }

    fn screen(variables: &str, script: &str, link: Link) -> Self {
        Self::new(
            &format!("{variables} SCREENDIR=$PWD/sockets exec screen -U -c options"),
            "autodetach off",
            script,
            link,
        )
    }

    /// Holds an arrow for three seconds, and returns how many bytes come after its release.
    fn backlog(&mut self) -> usize {
        let released = self.terminal.shows("q quit").settle().hold(RIGHT, 3).received.len();
        self.terminal.pump(Duration::from_secs(2)).settle().received.len() - released
    }
}

#[test]
#[ignore = "needs tmux and screen"]
fn over_a_slow_link_less_than_2_seconds_of_bytes_follow_the_release_of_a_key() {
    for script in ["$clipspace", "$clipspace shapes"] {
        assert!(Session::tmux(SSH, "", script, SLOW).backlog() < 32_000);
        assert!(Session::tmux(SSH, PASSTHROUGH, script, SLOW).backlog() < 32_000);
        assert!(Session::screen(SSH, script, SLOW).backlog() < 32_000);
    }
}

#[test]
#[ignore = "needs tmux"]
fn only_a_link_that_cannot_be_measured_is_rate_limited() {
    let is_limited = |variables: &str, options: &str, flags: &str| {
        let mut session = Session::tmux(variables, options, &format!("$clipspace {flags}"), Link::LOCAL);
        session.terminal.shows("q quit").settle().send(RIGHT).settle().text().contains("--link-speed 10k")
    };
    assert!(is_limited(SSH, "", ""));
    assert!(
        !is_limited(SSH, "", "--link-speed 2M")
            && !is_limited(SSH, PASSTHROUGH, "")
            && !is_limited("", "", "")
    );
}

#[test]
#[ignore = "needs tmux"]
fn images_pass_through_tmux_only_when_it_allows_and_no_title_changes() {
    let script = "$clipspace --graphics auto; tmux display -p 'title: [#{pane_title}]'; sleep 9";
    let run = |options: &str, answers: Answers| {
        let script = format!("tmux select-pane -T mine; {script}");
        let mut session = Session::tmux("", options, &script, Link { answers, ..Link::LOCAL });
        session.terminal.shows("q quit").settle().send("X").pump(Duration::from_secs(1)).settle();
        let text = session.terminal.text();
        let sent = images::all(&session.terminal.received);
        session.terminal.send("q").shows("title: [mine]");
        (text, sent)
    };
    let (text, sent) = run("", KITTY);
    assert!(has_braille(&text) && text.contains("allow-passthrough on") && sent.is_empty());
    let (text, sent) = run(PASSTHROUGH, KITTY);
    assert!(text.contains('\u{10EEEE}') && sent.last().unwrap().keys.contains("U=1"));
    let (_, sent) = run(PASSTHROUGH, SIXEL);
    assert!(!sent.is_empty() && sent.iter().all(|tile| tile.image.width.max(tile.image.height) <= 480));
}

#[test]
#[ignore = "needs screen"]
fn under_screen_colours_are_not_garbled_and_nothing_reaches_the_shell() {
    let link = Link { round_trip: Duration::from_millis(300), answers: KITTY, ..Link::LOCAL };
    let script = "$clipspace shapes; stty -icanon min 0 time 10; echo \"left over: [$(cat)]\"; sleep 9";
    for variables in ["", SSH] {
        let mut session = Session::screen(&format!("COLORTERM=truecolor {variables}"), script, link);
        session.terminal.shows("q quit").send(RIGHT).send("q").shows("left over: []");
        let sent = &session.terminal.received;
        assert!(count(sent, b"8;5;") > 0 && count(sent, b"]11;?") + count(sent, FRAME) == 0);
        assert_eq!(session.terminal.text().trim(), "left over: []");
    }
}

#[test]
#[ignore = "needs tmux"]
fn tmuxs_prefix_works_just_after_an_arrow_and_nothing_is_typed_into_the_next_pane() {
    let link = Link { round_trip: Duration::from_millis(150), ..Link::LOCAL };
    let script = "tmux split-window -d -l 5 'stty -icanon -echo; echo typed:; cat -v'; $clipspace";
    let mut session = Session::tmux(SSH, PASSTHROUGH, script, link);
    let terminal = session.terminal.shows("q quit").settle();
    for (digit, pause) in [("1", 0), ("2", 100), ("3", 200)] {
        terminal.send(RIGHT).pump(Duration::from_millis(50)).send("\x02").pump(Duration::from_millis(pause));
        terminal.send("o").settle().send(digit).settle().send("\x02").settle().send("o").settle();
    }
    assert!(terminal.text().contains("typed:\n123\n"), "{}", terminal.text());
}

#[test]
#[ignore = "needs tmux"]
fn under_tmux_sixel_has_the_terminals_own_cell_size_when_ssh_makes_one_up() {
    let width = |pixel_width: u16, pixel_height: u16| {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("options"), format!("set -g exit-unattached on\n{PASSTHROUGH}"))
            .unwrap();
        let viewer = "sleep 0.3; $clipspace shapes --graphics sixel";
        let command =
            format!("cd {}; exec tmux -S socket -f options new '{viewer}'", folder.path().display());
        let size = PtySize { pixel_width, pixel_height, ..size(160, 48) };
        let mut terminal = Terminal::start(&command, size, Link { answers: SIXEL, ..Link::LOCAL });
        let from = terminal.shows("q quit").settle().received.len();
        let tiles =
            images::all(&terminal.send("\x0c").pump(Duration::from_secs(1)).settle().received[from..]);
        std::collections::BTreeSet::from_iter(tiles.iter().map(|tile| tile.image.width))
    };
    assert_eq!(width(640, 480), width(1600, 960));
}
