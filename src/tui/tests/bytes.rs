//! What is sent, replayed in a terminal emulator.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::{Session, emulator};
use crate::color::Background;
use crate::settings::ColorDepth;
use crate::terminal::Display;
use crate::testing::quick_or_long;

fn bytes(display: &mut Display, screen: &Buffer) -> Vec<u8> {
    display.frame(&mut screen.clone(), screen.area, None, None).concat()
}

fn color(color: Color) -> vt100::Color {
    match color {
        Color::Indexed(index) => vt100::Color::Idx(index),
        Color::Rgb(red, green, blue) => vt100::Color::Rgb(red, green, blue),
        _ => vt100::Color::Default,
    }
}

#[track_caller]
fn assert_shows(screen: &vt100::Screen, intended: &Buffer) {
    for position in
        intended.area.positions().filter(|at| at.x == 0 || intended[(at.x - 1, at.y)].symbol().width() < 2)
    {
        let cell = &intended[position];
        let shown = screen.cell(position.y, position.x).unwrap();
        let reversed = cell.modifier.contains(Modifier::REVERSED);
        assert_eq!(
            (shown.contents().trim(), shown.bgcolor(), shown.inverse()),
            (cell.symbol().trim(), color(cell.bg), reversed),
            "{position}"
        );
        if cell.symbol() != " " || reversed {
            assert_eq!(
                (shown.fgcolor(), shown.bold()),
                (color(cell.fg), cell.modifier.contains(Modifier::BOLD)),
                "{position}"
            );
        }
    }
}

#[test]
fn the_bytes_sent_give_exactly_the_intended_screen_after_random_actions() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("立方体.toml");
    std::fs::write(
        &path,
        "caption = '広い文字 and narrow'\n[[object]]\nshape = 'cube'\nlabels = ['甲', 'é']",
    )
    .unwrap();
    for (seed, colors) in
        (0..).zip([ColorDepth::True, ColorDepth::Ansi256, ColorDepth::Ansi16, ColorDepth::None])
    {
        let mut session = Session::new(&path, "", [100, 30]);
        let mut rng = fastrand::Rng::with_seed(seed);
        session.state.screen.colors = colors;
        let mut display = Display::default();
        let mut terminal = emulator(1, 1);
        let mut area = ratatui::layout::Rect::ZERO;
        let mut rendition = String::new();
        for _ in 0..quick_or_long(16, 400) {
            session.random_event(&mut rng, [100, 30]);
            let intended = session.buffer();
            if std::mem::replace(&mut area, intended.area) != area {
                // A resized terminal keeps its rendition, and may show anything.
                terminal = emulator(area.width, area.height);
                terminal.process(format!("{rendition}#").as_bytes());
            }
            terminal.process(&bytes(&mut display, &intended));
            rendition = terminal.screen().attributes_formatted();
            assert_shows(terminal.screen(), &intended);
            assert_eq!(bytes(&mut display, &intended), b"");
        }
    }
}

#[test]
fn an_arrow_press_on_cubes_at_160_by_48_costs_under_5000_bytes() {
    for colors in [ColorDepth::True, ColorDepth::Ansi256] {
        let mut session = Session::new("cubes", "", [160, 48]);
        let mut display = Display::default();
        session.state.screen.colors = colors;
        session.state.screen.background = Background::Dark;
        bytes(&mut display, &session.buffer());
        let keys = ["→".repeat(72), "↑".repeat(9), "↓".repeat(19)].concat();
        let presses = quick_or_long(10, keys.chars().count());
        let sent = |key: char| bytes(&mut display, &session.keys(&key.to_string()).buffer()).len();
        let mean = keys.chars().take(presses).map(sent).sum::<usize>() / presses;
        println!("{colors}: {mean} bytes a press");
        assert!(mean < 5000, "{colors}: {mean}");
    }
}
