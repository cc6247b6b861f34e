//! The viewer without a terminal.

mod analysis;
mod bytes;
mod course;
mod extremes;
mod fields;
mod files;
mod keymaps;
mod lessons;
mod links;
mod models;
mod palette;
mod pixels;
mod pointing;
mod saving;
mod screens;
mod series;
mod steering;
mod stepper;
mod steps;

use std::cell::Cell;
use std::num::NonZeroU16;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::action::{Action, Effect};
use super::draw::draw;
use super::interpret::interpret;
use super::keymap::Keymap;
use super::loaded::{Loaded, Lod};
use super::paths::Listing;
use super::versions::Versions;
use super::{State, search, update};
use crate::formula::Formula;
use crate::load::{Input, Progress};
use crate::picture::{CellRenderer, CellTarget};
use crate::settings::{ColorDepth, Settings};
use crate::terminal::quality::QualityLevel;
use crate::terminal::{Device, Graphics};
use crate::testing::settings;

const SMALL: [u16; 2] = [80, 24];

/// The viewer without a terminal. Loads happen at once, and other effects are only noted.
struct Session {
    state: State,
    renderer: CellRenderer,
    effects: Vec<Effect>,
    versions: Versions,
}

impl Session {
    fn new(input: impl AsRef<std::path::Path>, flags: &str, size: [u16; 2]) -> Self {
        Self::with(input, settings(flags), size)
    }

    fn with(input: impl AsRef<std::path::Path>, flags: Settings, [columns, rows]: [u16; 2]) -> Self {
        let inputs = Input::named(input.as_ref()).unwrap().expand().unwrap();
        let screen = CellTarget { colors: ColorDepth::True, ..CellTarget::new(columns, rows) };
        let state = State::new(inputs, flags, screen).unwrap();
        let mut session = Self {
            state,
            renderer: CellRenderer::default(),
            effects: Vec::new(),
            versions: Versions::default(),
        };
        session.load(session.state.playlist.wanted);
        session
    }

    fn load(&mut self, index: usize) {
        let playlist = &self.state.playlist;
        let progress = Progress::new(playlist.reading(index, self.state.setup.color_by.name()));
        let scene =
            self.versions.load(&playlist.inputs[index], playlist.request.as_ref(), &progress).unwrap();
        update::receive(&mut self.state, index, Loaded::new(scene)).unwrap();
    }

    fn act(&mut self, action: Action) -> &mut Self {
        let mut effect = update::apply(&mut self.state, action);
        if let Some(Effect::Open(path)) = effect {
            effect = update::opened(
                &mut self.state,
                Input::on_disk_or_built_in(&path).map(|it| (it.clone(), super::lister::first_look(&it))),
            );
        }
        match effect {
            Some(Effect::Load(index)) => self.load(index),
            effect => self.effects.extend(effect),
        }
        if let Some(folder) = search::wanted_folder(&self.state) {
            self.state.listing = Some(Listing::read(folder));
            update::refill(&mut self.state);
        }
        self
    }

    /// Lets any glide come to its end.
    fn settled(&mut self) -> &mut Self {
        self.act(Action::Tick(10.0))
    }

    /// The value of a formula, as the step on screen would work it out.
    fn value(&self, formula: &str) -> f64 {
        let State { setup, loaded, .. } = &self.state;
        let symbols = setup.symbols(&loaded.scene, loaded.scene.lesson.step(), self.state.view().unwrap());
        let value = Formula::parse(formula, 0).unwrap().value(&|name| symbols.get(name));
        value.and_then(|value| value.number()).unwrap()
    }

    /// Puts a line in the palette, and presses Enter.
    fn run(&mut self, line: &str) -> &mut Self {
        self.keys(":").paste(line).keys("\n")
    }

    /// In a list this takes one search, where typing would take one for each letter.
    fn paste(&mut self, text: &str) -> &mut Self {
        self.event(&Event::Paste(text.to_owned()));
        self
    }

    /// Presses the key with a name, as the keymaps have it.
    fn press(&mut self, name: &str) -> &mut Self {
        self.event(&key_event(name));
        self
    }

    /// The text of the last file that was to be saved.
    fn saved(&mut self) -> String {
        let Some(Effect::Save { bytes, .. }) = self.effects.pop() else { panic!("{}", self.screen()) };
        String::from_utf8(bytes.to_vec()).unwrap()
    }

    fn event(&mut self, event: &Event) {
        if let Some(action) = interpret(event, &self.state) {
            self.act(action);
        }
    }

    /// Arrows are written as arrows, and Enter, Tab and Escape as control characters.
    fn keys(&mut self, keys: &str) -> &mut Self {
        let named = [
            KeyCode::Left,
            KeyCode::Right,
            KeyCode::Up,
            KeyCode::Down,
            KeyCode::Enter,
            KeyCode::Tab,
            KeyCode::Esc,
        ];
        for key in keys.chars() {
            let code = "←→↑↓\n\t\x1b"
                .chars()
                .position(|symbol| symbol == key)
                .map_or(KeyCode::Char(key), |index| named[index]);
            self.event(&Event::Key(code.into()));
        }
        self
    }

    fn buffer(&mut self) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.state.screen.columns, self.state.screen.rows));
        let cells =
            crate::tui::picture::cells(&self.state, Lod::Full, QualityLevel::Cells, &mut self.renderer);
        draw(&self.state, Some(&cells), &mut buffer);
        buffer
    }

    fn screen(&mut self) -> String {
        let buffer = self.buffer();
        let line = |cells: &[ratatui::buffer::Cell]| {
            cells.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned() + "\n"
        };
        buffer.content.chunks(usize::from(buffer.area.width).max(1)).map(line).collect()
    }

    #[track_caller]
    fn shows(&mut self, words: &str) -> &mut Self {
        let screen = self.screen();
        assert!(screen.contains(words), "no `{words}` in\n{screen}");
        self
    }

    /// Something that a person, or a cat on the keyboard, might do.
    fn random_event(&mut self, rng: &mut fastrand::Rng, largest: [u16; 2]) {
        let (column, row) = (rng.u16(..largest[0]), rng.u16(..largest[1]));
        let keys: Vec<&str> = Keymap::STEERING.bindings().map(|(_, key)| key).collect();
        match rng.u8(..100) {
            0..2 => drop(self.act(Action::Resize(column, row))),
            2..4 => drop(self.act(Action::Resize(largest[0], largest[1]))),
            4..8 => drop(self.act(Action::Press(column, row)).act(Action::Release(column, row))),
            8..11 => drop(self.act(Action::Press(column, row)).act(Action::Drag(row, column))),
            11..13 => drop(self.act(Action::Wheel(column, row, rng.isize(-1..=1)))),
            13..15 => drop(self.act(Action::Tick(rng.f64()))),
            15..19 => drop(self.keys("\x1b")),
            19 => drop(self.keys(&format!(
                "\n{}{}\n\n",
                "→".repeat(rng.usize(..16)),
                ["0", "-1", "1e50", "1e-50", "inf", "179.99"][rng.usize(..6)]
            ))),
            // A key that is held down runs into the limits.
            20 => {
                let key = key_event(keys[rng.usize(..keys.len())]);
                (0..rng.usize(..250)).for_each(|_| self.event(&key));
            }
            21..24 => {
                let commands = Vec::from_iter(super::commands::offered().filter(|it| it.group != "Files"));
                let argument =
                    ["", " ↓↓", " ↓\t", " 0", " 1e50", " -1,2,0", " 1,0,0,0", " *"][rng.usize(..8)];
                self.keys("\x1b:")
                    .paste(commands[rng.usize(..commands.len())].name)
                    .keys(argument)
                    .keys("\n");
            }
            // Otherwise most keys would be typed into a list that an earlier one has opened.
            24..60 if self.state.keymap().takes_text => drop(self.keys("\x1b")),
            _ => drop(self.press(keys[rng.usize(..keys.len())])),
        }
    }
}

fn key_event(name: &str) -> Event {
    let (modifiers, name) = match name.split_once('-') {
        Some(("Ctrl", name)) => (KeyModifiers::CONTROL, name),
        Some(("Alt", name)) => (KeyModifiers::ALT, name),
        Some(("Shift", name)) if name != "Tab" => (KeyModifiers::SHIFT, name),
        _ => (KeyModifiers::NONE, name),
    };
    let code = match name {
        "Left" => KeyCode::Left,
        "Right" => KeyCode::Right,
        "Up" => KeyCode::Up,
        "Down" => KeyCode::Down,
        "Enter" => KeyCode::Enter,
        "Tab" => KeyCode::Tab,
        "Shift-Tab" => KeyCode::BackTab,
        "Esc" => KeyCode::Esc,
        "Backspace" => KeyCode::Backspace,
        "Delete" => KeyCode::Delete,
        "Home" => KeyCode::Home,
        "End" => KeyCode::End,
        "PgUp" => KeyCode::PageUp,
        "PgDn" => KeyCode::PageDown,
        "Space" => KeyCode::Char(' '),
        _ => KeyCode::Char(name.parse().unwrap()),
    };
    Event::Key(KeyEvent::new(code, modifiers))
}

fn emulator(columns: u16, rows: u16) -> vt100::Parser {
    let side = |side: u16| NonZeroU16::new(side).unwrap_or(NonZeroU16::MIN);
    vt100::Parser::new(side(rows), side(columns), 0)
}

fn device(graphics: Graphics, cell: [u16; 2]) -> Device {
    let mut device = Device::new(graphics.protocol().unwrap());
    device.cell = cell;
    device
}

thread_local! {
    /// A clock that moves only when the test on its thread says so.
    static NOW: Cell<Instant> = Cell::new(Instant::now());
}

fn test_time() -> Instant {
    NOW.get()
}

fn advance(time: Duration) {
    NOW.set(test_time() + time);
}
