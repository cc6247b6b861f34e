//! Keys, the mouse and pastes.

use super::*;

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
fn a_piped_model_still_takes_keys() {
    assert!(
        Terminal::run(&format!("printf '{TRIANGLE}' | $clipspace -"))
            .shows("triangles 1")
            .send("\t.")
            .shows("2/3")
            .send("q")
            .ends()
            .success()
    );
}

#[test]
fn a_paste_goes_into_the_field_being_typed_in_or_is_a_camera_and_is_never_keys() {
    let folder = tempfile::tempdir().unwrap();
    let paste = |text: &str| format!("\x1b[200~{text}\x1b[201~");
    let mut terminal = Terminal::run(&format!("cd {}; exec $clipspace lab-cube", folder.path().display()));
    let before = terminal.shows("q quit").text();
    assert!(terminal.emulator.screen().bracketed_paste());
    assert_eq!(terminal.send(&paste("Wrong\rpnq\x03")).redraws().text(), before);
    terminal.send(&format!("\r{}\r", paste("1.25, 2, 7\n"))).shows("eye        1.25");
    terminal.send(&format!("\rW\x15{}", paste("my\rview\r"))).shows("Save as: my view").redraws();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    terminal.send("\x1b").shows("q quit");
    terminal.send(&paste("c2w\r1 0 0 0\r0 1 0 0\r0 0 1 9.25\r")).shows("camera-to-world").shows("9.25");
    // As a debugger prints it, a matrix runs to thousands of bytes.
    let padded = "c2w 1 0 0 0 0 1 0 0 0 0 1 7.75".replace(' ', &" ".repeat(300));
    terminal.send(&paste(&padded)).shows("7.75");
}

#[test]
fn replies_and_alt_keys_are_not_run_as_keys() {
    let mut terminal = viewer("");
    let before = terminal.text();
    terminal.send(
        "\x1bp\x1b_Gi=2;ENOENT:put\x1b\\\x1bP1+r6e=71\x1b\\\x1b[24;80R\x1b]4;1;rgb:cdcd/0000/0000\x1b\\",
    );
    assert_eq!(terminal.redraws().text(), before);
}

#[test]
fn the_views_command_is_sent_to_the_clipboard() {
    let mut terminal = viewer("lab-cube");
    terminal.send(":copy\r").shows("copied");
    // In base 64, "clipspace lab-cube".
    assert_eq!(count(&terminal.received, b"\x1b]52;c;Y2xpcHNwYWNlIGxhYi1jdWJl"), 1);
}

#[test]
fn the_screens_own_settings_take_effect_from_the_palette() {
    let mut terminal = viewer("cubes");
    let has_color = |terminal: &mut Terminal| {
        let screen = terminal.emulator.screen();
        (0..40).any(|column| screen.cell(9, column).unwrap().fgcolor() != vt100::Color::Default)
    };
    terminal.send(":color n").until("no colour", |terminal| !has_color(terminal));
    terminal.send("\x1b").until("colour", has_color);
}
