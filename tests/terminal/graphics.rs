//! Images, decoded from the bytes that the real program sends.

use std::collections::HashSet;

use super::support::images::{self, Image, strings};
use super::support::sizes::one_in;
use super::support::{Answers, ITERM, KITTY, PLAIN, PROGRAM, SIXEL};
use super::*;

const PROTOCOLS: [(&str, Answers); 3] = [("kitty", KITTY), ("sixel", SIXEL), ("iterm", ITERM)];
/// A pyramid, as a model on standard input.
const MODEL: &str = r"printf 'v 0 0 0\nv 2 0 0\nv 2 0 2\nv 0 0 2\nv 1 2 1\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n' | $clipspace -";
const PAPER: [u8; 3] = [16, 16, 20];
/// At 80×24 the picture of that model has 41×21 cells, of 10×20 pixels.
const SHARP: (usize, usize) = (410, 420);

fn render(arguments: &str) -> Vec<u8> {
    let mut command = assert_cmd::Command::new(PROGRAM);
    command.arg("render").args(arguments.split(' ')).assert().success().get_output().stdout.clone()
}

fn png(arguments: &str) -> Image {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.png");
    render(&format!("{arguments} -o {}", path.display()));
    Image::from_png(&std::fs::read(path).unwrap())
}

/// Sixel has 256 colours, in steps of 1%.
fn tolerance(protocol: &str) -> f64 {
    if protocol == "sixel" { 1.2 } else { 0.0 }
}

fn link(answers: Answers) -> Link {
    Link { answers, reports_cursor: false, ..Link::LOCAL }
}

fn start(script: &str, answers: Answers) -> Terminal {
    Terminal::start(script, size(80, 24), link(answers))
}

/// Waits for an image of a size to come after an offset, and returns it.
#[track_caller]
fn image(terminal: &mut Terminal, from: usize, size: (usize, usize)) -> Image {
    let last = |terminal: &Terminal| images::all(&terminal.received[from..]).pop().map(|sent| sent.image);
    terminal.until("an image", |terminal| {
        !terminal.is_within_a_frame()
            && last(terminal).is_some_and(|image| (image.width, image.height) == size)
    });
    last(terminal).unwrap()
}

/// The ids of the kitty images that the terminal still holds.
fn held(bytes: &[u8]) -> HashSet<&str> {
    let mut held = HashSet::new();
    for (_, command) in strings(bytes, "\x1b_G") {
        match command.split([',', ';']).find_map(|pair| pair.strip_prefix("i=")) {
            Some(id) if command.starts_with("a=T") => drop(held.insert(id)),
            Some(id) if command.starts_with("a=d,d=I") => drop(held.remove(id)),
            _ => {}
        }
    }
    held
}

#[test]
fn each_protocol_carries_the_pngs_picture_in_every_style_and_layout() {
    let styles = ["wire", "hidden", "dashed", "solid", "depth", "points"]
        .map(|style| format!("shapes --style {style}"));
    let layouts = ["pipeline --labels --background dark", "multiview"];
    for scene in one_in(6, styles.iter().map(String::as_str).chain(layouts)) {
        let arguments = format!("{scene} --pixels 301x203");
        let expected = png(&arguments);
        assert!(expected.pixels.iter().collect::<HashSet<_>>().len() > 3);
        for (protocol, _) in PROTOCOLS {
            let [sent] = &images::all(&render(&format!("{arguments} --graphics {protocol}")))[..] else {
                panic!()
            };
            assert!(sent.image.difference(&expected) <= tolerance(protocol), "{scene} in {protocol}");
        }
    }
}

#[test]
fn frames_take_one_anothers_place_and_leave_one_kitty_image() {
    let first = png("cubes --pixels 200x150 --frames 6");
    for (protocol, _) in PROTOCOLS {
        let bytes = render(&format!("cubes --pixels 200x150 --frames 6 --graphics {protocol}"));
        let frames = images::all(&bytes);
        let mut emulator = Terminal::run("true");
        assert!(frames.len() == 6 && frames[0].image.difference(&first) <= tolerance(protocol));
        assert!(frames.array_windows().all(|[a, b]| a.image != b.image));
        emulator.emulator.process(&bytes[..frames[5].at]);
        assert_eq!(emulator.emulator.screen().cursor_position(), (0, 0));
        assert_eq!(held(&bytes).len(), usize::from(protocol == "kitty"));
    }
}

#[test]
fn render_asks_only_a_terminal_and_fills_its_cells() {
    assert_eq!(render("cubes --graphics auto"), render("cubes"));
    let expected = png("cubes --pixels 300x200 --background dark");
    for (protocol, answers) in PROTOCOLS {
        let mut terminal = start("exec $clipspace render cubes --graphics auto --size 30x10", answers);
        assert!(terminal.ends().success() && terminal.is_restored() && terminal.text().is_empty());
        assert!(image(&mut terminal, 0, (300, 200)).difference(&expected) <= tolerance(protocol));
    }
    for link in [Link::LOCAL, Link { replies: false, ..Link::LOCAL }] {
        let mut terminal =
            Terminal::start("exec $clipspace render cubes --graphics auto", size(80, 24), link);
        assert!(terminal.ends().success() && terminal.is_restored() && has_braille(&terminal.text()));
    }
    let mut unasked = start("exec $clipspace render cubes", KITTY);
    assert!(unasked.ends().success() && count(&unasked.received, b"\x1b[c") == 0);
}

#[test]
fn a_sixel_image_keeps_to_the_terminals_colours_and_size() {
    const VT340: Answers = &[
        ("\x1b[16t", "\x1b[6;20;10t"),
        ("\x1b[?1;1;0S", "\x1b[?1;0;16S"),
        ("\x1b[?2;4;0S", "\x1b[?2;0;255;255S"),
        ("\x1b[c", "\x1b[?63;4c"),
    ];
    let mut terminal = start("exec $clipspace render shapes --graphics auto --size 30x15", VT340);
    terminal.ends();
    let tiles = images::all(&terminal.received);
    let sizes: Vec<_> = tiles.iter().map(|tile| (tile.image.width, tile.image.height)).collect();
    assert_eq!(sizes, [(250, 240), (50, 240), (250, 60), (50, 60)]);
    assert_eq!(tiles.iter().flat_map(|tile| &tile.image.pixels).collect::<HashSet<_>>().len(), 16);
}

#[test]
fn a_model_opens_shaded_in_pixels_and_x_switches() {
    for (protocol, answers) in one_in(3, PROTOCOLS) {
        let mut terminal = start(&format!("export TERM=xterm; {MODEL}"), answers);
        let shown = image(terminal.shows("triangles"), 0, SHARP);
        let covered = shown.pixels.iter().filter(|pixel| pixel[0] > 2 * PAPER[0]).count();
        assert!(shown.pixels[0][0].abs_diff(PAPER[0]) < 2 && covered > shown.pixels.len() / 6, "{protocol}");
        assert!(!has_braille(&terminal.text()));

        let from = terminal.received.len();
        terminal
            .send("X")
            .until("characters", |terminal| has_braille(&terminal.text()) && !terminal.is_within_a_frame());
        assert!(held(&terminal.received).is_empty() && count(&terminal.received[from..], b"\x1b[2J") == 1);
        let from = terminal.received.len();
        // Either may be the coarse first frame, which sixel sends at full size. That differs by about 2.
        assert!(image(terminal.send("X"), from, SHARP).difference(&shown) < 5.0, "{protocol}");
    }
}

#[test]
fn lessons_glyphs_and_terminals_without_pixels_get_characters() {
    let silent = Link { replies: false, ..Link::LOCAL };
    let kitty = Link { answers: KITTY, ..Link::LOCAL };
    let plain = Link { answers: PLAIN, ..Link::LOCAL };
    for (script, link) in [
        ("$clipspace".to_owned(), kitty),
        (format!("{MODEL} --glyphs braille"), kitty),
        (format!("{MODEL} --graphics none"), kitty),
        (format!("export NO_COLOR=1; {MODEL}"), kitty),
        (format!("export TERM=xterm-kitty; {MODEL} --style wire"), plain),
        (format!("{MODEL} --style wire"), silent),
    ] {
        let mut terminal = Terminal::start(&script, size(80, 24), link);
        terminal.until(&script, |terminal| has_braille(&terminal.text())).redraws();
        assert!(images::all(&terminal.received).is_empty(), "{script}");
    }
    start("$clipspace", PLAIN).shows("q quit").send("X").shows("no pixels: the terminal has offered none");
}

#[test]
fn no_image_covers_text_or_the_last_row_and_a_click_picks() {
    for (protocol, answers) in one_in(3, PROTOCOLS) {
        let mut terminal = Terminal::start(MODEL, size(100, 36), link(answers));
        terminal.shows("q quit").send("?").shows("Esc closes");
        // The help's own frame has images that go round it.
        let help = memchr::memmem::find(&terminal.received, b"closes").unwrap();
        let from = memchr::memmem::rfind(&terminal.received[..help], FRAME).unwrap();
        assert!(!images::all(&terminal.received[from..]).is_empty());
        let screen = terminal.emulator.screen().clone();
        let mut replay = Terminal::start("true", size(100, 36), Link::LOCAL);
        let key = |keys: &str, name: &str| {
            keys.split([',', ';']).find_map(|it| it.strip_prefix(name)?.parse::<u16>().ok())
        };
        for sent in images::all(&terminal.received[from..]) {
            replay.emulator.process(&terminal.received[from..from + sent.at]);
            let (top, left) = replay.emulator.screen().cursor_position();
            let columns =
                key(&sent.keys, "c=").or(key(&sent.keys, "width=")).unwrap_or(sent.image.width as u16 / 10);
            let rows =
                key(&sent.keys, "r=").or(key(&sent.keys, "height=")).unwrap_or(sent.image.height as u16 / 20);
            assert!(top + rows < 36 && columns > 0, "{protocol}");
            for (row, column) in
                (top..top + rows).flat_map(|row| (left..left + columns).map(move |column| (row, column)))
            {
                assert_eq!(
                    screen.cell(row, column).unwrap().contents().trim(),
                    "",
                    "{protocol} at {column}, {row}"
                );
            }
        }
        terminal.send("?\x1b[<0;30;20M\x1b[<0;30;20m").shows("the ray hits standard input");
    }
}

#[test]
fn two_kitty_ids_are_used_and_none_outlives_a_quit_a_signal_or_a_stop() {
    for ending in ["q", "TERM", "\x1a"] {
        let shell = ending == "\x1a";
        let mut terminal = start(
            if shell {
                "PS1='ready> ' exec bash --norc --noediting"
            } else {
                "exec $clipspace --graphics kitty"
            },
            KITTY,
        );
        if shell {
            terminal.shows("ready>").send("$clipspace --graphics kitty\n");
        }
        terminal.shows("q quit").send(" ").resize(90, 30).until("several images", |terminal| {
            count(&terminal.received, b"a=T") > 5 && !terminal.is_within_a_frame()
        });
        let sent = images::all(&terminal.received);
        let ids: HashSet<_> =
            sent.iter().map(|sent| sent.keys.split(',').find(|key| key.starts_with("i="))).collect();
        assert_eq!((ids.len(), held(&terminal.received).len()), (2, 1));
        if ending == "TERM" {
            terminal.signal(ending)
        } else {
            terminal.send(ending)
        };
        terminal.until("no image", |terminal| terminal.is_restored() && held(&terminal.received).is_empty());
        if shell {
            terminal
                .shows("Stopped")
                .send("fg\n")
                .until("an image", |terminal| held(&terminal.received).len() == 1)
                .send("q");
        }
    }
}
