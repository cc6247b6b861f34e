//! Keys that go to whatever is open: a list, a prompt, a field or the cursor.

use std::io;
use std::path::PathBuf;

use crate::export::file::IfExists;
use crate::export::scene_file::scene_file;
use crate::load::text::printable;
use crate::tui::action::{Effect, Entry};
use crate::tui::state::{Mode, State};
use crate::tui::{fields, overlays};

/// Applies an editing key to a line of text.
fn edit(text: &mut String, entry: Entry) {
    match entry {
        Entry::Char(letter) if !letter.is_control() && text.len() < Entry::LONGEST => text.push(letter),
        Entry::Erase => drop(text.pop()),
        Entry::EraseAll => text.clear(),
        _ => {}
    }
}

impl State {
    pub(super) fn enter(&mut self, entry: Entry) -> Option<Effect> {
        let step =
            |place: usize, steps: i32, last: usize| place.saturating_add_signed(steps as isize).min(last);
        // Whatever is not put back below closes.
        match (std::mem::replace(&mut self.mode, Mode::Steering), entry) {
            (Mode::Help(scroll), Entry::Arrow(_, down)) => {
                self.mode = Mode::Help(step(scroll, down, overlays::help_overflow(self)))
            }
            (Mode::Picker(index), Entry::Arrow(_, down)) => {
                self.mode = Mode::Picker(step(index, down, self.playlist.inputs.len() - 1))
            }
            (Mode::Picker(index), Entry::Accept) => return Some(self.load(index)),
            (Mode::Cursor([column, row]), Entry::Arrow(right, down)) => {
                self.aim([
                    column.saturating_add_signed(right as i16),
                    row.saturating_add_signed(down as i16),
                ]);
            }
            (Mode::Edit { field, typed }, _) => self.edit_field(field, typed, entry),
            (Mode::Save(name), Entry::Accept) if !name.trim().is_empty() => {
                let path = PathBuf::from(name.trim());
                return self.save(
                    if path.extension().is_none() { path.with_extension("toml") } else { path },
                    IfExists::Refuse,
                );
            }
            (Mode::Save(mut name), _) => {
                edit(&mut name, entry);
                self.mode = Mode::Save(name);
            }
            (Mode::Overwrite(path), Entry::Char('y' | 'Y')) => return self.save(path, IfExists::Replace),
            (Mode::Overwrite(_), _) => self.message = Some("not saved".into()),
            _ => {}
        }
        None
    }

    fn edit_field(&mut self, mut index: usize, mut typed: String, entry: Entry) {
        let field = fields::nth(&self.setup, index);
        let count = fields::all(&self.setup).len();
        let finished = entry == Entry::Accept && typed.is_empty();
        edit(&mut typed, entry);
        if matches!(entry, Entry::Accept | Entry::Arrow(..)) && !typed.is_empty() {
            let text = std::mem::take(&mut typed);
            self.change(|state| {
                state.setup.framing.automatic = false;
                state.message = field.enter(&mut state.setup.rig, &text).err();
            });
        }
        match (entry, self.view()) {
            (Entry::Arrow(right, 0), _) => {
                index = (index as isize + right as isize).rem_euclid(count as isize) as usize
            }
            (Entry::Arrow(_, down), Ok(view)) => self.change(|state| {
                state.setup.framing.automatic = false;
                field.nudge(&mut state.setup.rig, &view, state.loaded.scene.radius, -down);
            }),
            _ => {}
        }
        if !finished {
            self.mode = Mode::Edit { field: index, typed };
        }
    }

    fn save(&mut self, path: PathBuf, if_exists: IfExists) -> Option<Effect> {
        let text =
            scene_file(self.scene(), &self.setup, &path).map_err(|cause| self.message = Some(cause)).ok()?;
        Some(Effect::Save { path, text, if_exists })
    }

    /// Takes the outcome of [`Effect::Save`].
    pub(in crate::tui) fn saved(&mut self, path: PathBuf, outcome: io::Result<()>) {
        let name = printable(&path.to_string_lossy());
        match outcome {
            Ok(()) => self.message = Some(format!("saved {name}")),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => self.mode = Mode::Overwrite(path),
            Err(error) => self.message = Some(printable(&format!("cannot save {name}: {error}"))),
        }
    }
}
