//! Taking the terminal over, and giving it back.

use super::*;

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
    terminal.shows("ready>").send("$clipspace\n").shows("Clip space").send("\x1a").shows("Stopped");
    terminal.send("echo $((6 * 7))th\n").shows("42th");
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
    while count(&seen, FRAME_END) == 0 {
        let mut bytes = [0; 4096];
        let length = reader.read(&mut bytes).unwrap();
        seen.extend(&bytes[..length]);
    }
    drop((reader, pair));
    child.wait().unwrap();
    assert_eq!(fs::read_to_string(status).unwrap(), "129\n");
}

#[test]
fn a_bad_file_is_an_error_on_a_restored_terminal() {
    let mut terminal = Terminal::run("echo 'v 1 2' | $clipspace -");
    assert_eq!(terminal.ends().exit_code(), 1);
    assert!(terminal.text().contains("standard input: line 1") && terminal.is_restored());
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
fn a_dumb_terminal_gets_one_picture() {
    let mut terminal = Terminal::run("TERM=dumb $clipspace");
    assert!(terminal.ends().success() && has_braille(&terminal.text()) && !terminal.received.contains(&0x1B));
}
