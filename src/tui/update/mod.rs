//! What each action does to the state. Nothing here does any I/O: it returns an [`Effect`] for that.

mod cameras;
mod entry;
mod layouts;
mod measure;
mod opening;
mod panels;
mod parts;
mod pointer;
mod section;
mod steer;
mod switches;

use self::steer::TURN;
use super::action::{Action, Effect, Entry, Move};
use super::state::{Loading, Mode, State};
use crate::export::command::Command;
use crate::settings::cycle;

/// In degrees a second.
const SPIN: f64 = 30.0;
/// How long the morph takes, in seconds.
const MORPH_TIME: f64 = 2.5;

impl State {
    pub(super) fn update(&mut self, action: Action) -> Option<Effect> {
        match action {
            Action::Tick(_) | Action::Resize(..) | Action::Release(..) => {}
            _ => self.message = None,
        }
        let covered = self.mode.is_overlay();
        match action {
            Action::Quit => return Some(Effect::Quit),
            Action::Redraw => return Some(Effect::Redraw),
            Action::Suspend => return Some(Effect::Suspend),
            Action::Tick(seconds) => self.tick(seconds),
            Action::Resize(columns, rows) => {
                (self.screen.columns, self.screen.rows) = (columns, rows);
                self.refit();
            }
            Action::Edit | Action::Entry(Entry::Accept) if self.is_choosing_an_end() => self.take_end(),
            Action::Entry(entry) => return self.enter(entry),
            Action::Press(..) | Action::Drag(..) | Action::Release(..) | Action::Wheel(..) => {
                return self.point(action);
            }
            Action::Paste(text) => self.paste(&text),
            Action::Cancel => return self.cancel(),
            Action::Help | Action::Picker | Action::Command if covered => self.mode = Mode::Steering,
            _ => {
                // Any other key puts an overlay away, and then does what it always does.
                if covered {
                    self.mode = Mode::Steering;
                }
                return self.command(action);
            }
        }
        None
    }

    fn command(&mut self, action: Action) -> Option<Effect> {
        match action {
            Action::Move(movement) => self.steer(movement),
            Action::Toggle(switch) => return self.toggle(switch),
            Action::Style(steps) => self.setup.appearance.style = cycle(self.setup.appearance.style, steps),
            Action::Edges => self.next_edges(),
            Action::Materials => self.next_materials(),
            Action::Glyphs => self.next_glyphs(),
            Action::DepthBits => self.next_depth_bits(),
            Action::Layout(layout) => self.show(layout),
            Action::NextLayout => self.next_layout(),
            Action::Steer => self.next_steering(),
            Action::Morph => self.morph(),
            Action::Panel(steps) => self.step_panel(steps),
            Action::Vertex(steps) => self.select(self.selected().saturating_add_signed(steps)),
            Action::Page(pages) => self.scroll_panel(pages * self.areas().table_rows() as isize),
            Action::Scene(steps) => return Some(self.load(self.playlist.neighbour(steps))),
            Action::Reset => self.reset(),
            Action::Help => self.mode = Mode::Help(0),
            Action::Picker => self.mode = Mode::Picker(self.playlist.wanted),
            Action::Edit => self.mode = Mode::Edit { field: 0, typed: String::new() },
            Action::Measure => self.toggle_measuring(),
            Action::Section(cut) => self.cut(cut),
            Action::Part(choice) => self.choose(choice),
            Action::Camera(steps) => self.step_camera(steps),
            Action::Cursor => self.toggle_cursor(),
            Action::Save => {
                let stem = self.scene().name().split('.').next().unwrap_or_default();
                self.mode = Mode::Save(format!("{stem}-view.toml"));
            }
            Action::Command => {
                let input = self.playlist.shown.map(|shown| &self.playlist.inputs[shown]);
                self.exit_command = input.map(|input| Command::new(input, self.scene(), &self.setup));
                self.mode = Mode::Command;
            }
            _ => {}
        }
        None
    }

    pub(super) fn load(&mut self, index: usize) -> Effect {
        self.playlist.wanted = index;
        self.playlist.loading = Some(Loading { index, share: 0.0 });
        Effect::Load(index)
    }

    fn cancel(&mut self) -> Option<Effect> {
        if self.is_choosing_an_end() {
            self.toggle_measuring();
            return None;
        }
        if std::mem::replace(&mut self.mode, Mode::Steering) != Mode::Steering {
            self.go_back();
            return None;
        }
        self.pointer.pick = None;
        self.playlist.failure = None;
        self.setup.selection.part = None;
        self.playlist.loading.take()?;
        self.message = Some("loading cancelled".into());
        Some(if self.playlist.shown.is_none() && self.playlist.named == 1 {
            Effect::Quit
        } else {
            Effect::CancelLoad
        })
    }

    fn tick(&mut self, seconds: f64) {
        if self.navigation.spinning {
            let message = self.message.take();
            self.steer(Move::Orbit(SPIN * seconds / TURN, 0.0));
            self.message = message;
        }
        if self.navigation.morphing {
            self.setup.outside.morph = (self.setup.outside.morph + seconds / MORPH_TIME).min(1.0);
            self.navigation.morphing = self.setup.outside.morph < 1.0;
        }
    }
}
