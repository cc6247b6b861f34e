//! The terminal's colours, shape and size.

use super::*;

#[test]
fn the_environment_decides_colours_and_characters_unless_a_flag_does() {
    let sent =
        |command: &str| String::from_utf8(Terminal::run(command).shows("q quit").received.clone()).unwrap();
    assert!(sent("COLORTERM=truecolor $clipspace shapes").contains("8;2;"));
    assert!(!sent("$clipspace shapes").contains("38;2;") && sent("$clipspace shapes").contains("8;5;"));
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
    let colors = |terminal: &mut Terminal| terminal.redraws().emulator.screen().contents_formatted();
    let (before, text) = (colors(&mut terminal), terminal.text());
    assert_ne!(colors(terminal.send("\x1b]11;rgb:ffff/ffff/ffff\x07")), before);
    assert_eq!(terminal.text(), text);
}

#[test]
fn the_cell_aspect_comes_from_the_terminals_pixels() {
    let screen = |flags: &str, pixel_height: u16| {
        let size = PtySize { pixel_width: 800, pixel_height, ..size(80, 24) };
        Terminal::start(&format!("exec $clipspace {flags}"), size, Link::LOCAL).shows("q quit").text()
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
    let expected = terminal.text();
    for step in 0..300_u16 {
        terminal.resize(step * 37 % 200, step * 11 % 60).pump(Duration::from_millis(1));
    }
    terminal
        .resize(0, 0)
        .pump(Duration::from_millis(50))
        .resize(80, 24)
        .until("the first screen", |terminal| terminal.text() == expected);
}

#[test]
fn any_one_answer_that_tells_of_true_colour_is_enough() {
    const END: (&str, &str) = ("\x1b[c", "\x1b[?62;22c");
    let cases: [(support::Answers, bool); 6] = [
        (&[END, ("+q524742", "\x1bP1+r524742=382F382F38\x1b\\")], true),
        (&[END, ("+q524742", "\x1bP0+r\x1b\\"), ("+q5463", "\x1bP1+r5463\x1b\\")], true),
        (&[END, ("$qm", "\x1bP1$r0;48:2::1:2:3m\x1b\\")], true),
        (&[END, ("\x1b[>q", "\x1bP>|iTerm2 3.5.0\x1b\\")], true),
        (&[END, ("+q524742", "\x1bP1+r524742=2D31\x1b\\"), ("$qm", "\x1bP1$r0;48;5;16m\x1b\\")], false),
        (&[END, ("\x1b[>q", "\x1bP>|Zellij(4301)\x1b\\")], false),
    ];
    for (answers, is_true) in cases {
        let start = |script: &str| Terminal::start(script, size(80, 24), Link { answers, ..Link::LOCAL });
        let mut viewer = start("exec $clipspace cubes");
        viewer.shows("q quit").redraws();
        let mut printed = start("SSH_CONNECTION='::1 5 ::1 22' exec $clipspace render cubes");
        printed.ends();
        assert_eq!(
            [viewer, printed].map(|it| count(&it.received, b"38;2;") > 0),
            [is_true; 2],
            "{answers:?}"
        );
    }
}
