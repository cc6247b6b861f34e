//! The palette's rows once a command has been named: what its argument could be.

use std::path::{Path, PathBuf};

use super::commands::Rows;
use super::score::Spelling;
use crate::load::text::printable;
use crate::load::{builtin, is_listed};
use crate::scene::{camera, field_colors};
use crate::settings::{Setting, Settings};
use crate::tui::commands::{self, Argument, Command, Completions};
use crate::tui::list::{Row, Target};
use crate::tui::paths;
use crate::tui::state::State;

/// Vertices are offered from among the first this many.
const VERTICES: usize = 1000;

/// A line in the palette that has got as far as an argument.
pub(super) struct Typed<'a> {
    line: &'a str,
    command: &'static Command,
    argument: Argument,
    text: &'a str,
}

impl<'a> Typed<'a> {
    pub fn new(line: &'a str) -> Option<Self> {
        if !line.trim_start().contains(' ') {
            return None;
        }
        let (name, text) = commands::split(line);
        let command = commands::find(name)?;
        Some(Self { line, command, argument: command.argument?, text })
    }

    pub fn usage(&self) -> String {
        format!("{} {}: {}", self.command.name, self.argument.placeholder, self.argument.help)
    }

    /// The folder whose entries would complete it, if it is a path.
    pub fn folder(&self) -> Option<PathBuf> {
        let is_path = matches!(self.argument.completions, Completions::Inputs | Completions::Folders);
        is_path.then(|| paths::split(self.text).0.into())
    }

    /// The rows, and which to choose at first.
    ///
    /// The line itself is a row if it can be run. Words such as "near plane" are more likely a search than a
    /// bad value, so commands that match follow. If there is nothing else, the line stays, to get its error.
    pub fn rows(&self, rows: &Rows<'_>) -> (Vec<Row>, usize) {
        let completions = self.completions(rows);
        let present = rows.command(self.command).value;
        let wanted = if self.text.is_empty() && self.has_choices() { &present } else { self.text };
        let exact = completions.iter().position(|completion| completion == wanted);
        let row = |completion: &String| self.completed(rows, completion, *completion == present);
        let mut found: Vec<Row> = completions.iter().map(row).collect();
        if !self.text.is_empty() && exact.is_none() {
            let is_new = |other: &Row| found.iter().all(|row| row.target != other.target);
            let others = Vec::from_iter(rows.matching(self.line, Spelling::Exact).into_iter().filter(is_new));
            // A choice that matches is among the completions already.
            let is_choice = |other: &Row| other.name.starts_with(&format!("{} ", self.command.name));
            found.extend(others.into_iter().filter(|other| completions.is_empty() || !is_choice(other)));
        }
        if exact.is_none() && (found.is_empty() || self.can_be_run(rows.state)) {
            let line = format!("{} {}", self.command.name, self.text).trim_end().to_owned();
            let help =
                if self.text.is_empty() && self.command.action.is_some() { self.command.help } else { "" };
            found.insert(
                0,
                Row { name: line.clone(), help, target: Target::Line(line), ..rows.command(self.command) },
            );
        }
        (found, exact.unwrap_or(0))
    }

    fn completed(&self, rows: &Rows<'_>, completion: &str, is_present: bool) -> Row {
        let line = format!("{} {completion}", self.command.name);
        let target = match self.argument.completions {
            Completions::Setting(_) if !self.has_choices() => Target::Start(line.clone()),
            Completions::Folders => Target::Start(line.clone()),
            Completions::Inputs => Target::Line(line.clone()),
            Completions::Setting(_) if is_present => Target::Line(line.clone()),
            _ => Target::Previewed(line.clone()),
        };
        let keys = rows.keys(&line);
        let value = if is_present { "in use" } else { "" }.to_owned();
        Row { keys, value, help: commands::about_choice(&line).1, ..Row::new(printable(&line), target) }
    }

    fn completions(&self, rows: &Rows<'_>) -> Vec<String> {
        let scene = rows.state.scene();
        let text = self.text.to_lowercase();
        let mut names: Vec<String> = match self.argument.completions {
            Completions::None => return Vec::new(),
            Completions::Inputs | Completions::Folders => return self.paths(rows.state),
            Completions::Setting(setting) => {
                let mut all = choices(setting);
                if all.is_empty() && text.is_empty() {
                    // Tab fills in the present value, to be edited.
                    all.extend(Some(rows.value_of(setting, 6)).filter(|value| !value.is_empty()));
                }
                all.retain(|choice| choice.starts_with(&text));
                return all;
            }
            Completions::Parts => scene.parts.list.iter().map(|part| part.name.clone()).collect(),
            Completions::Cameras => scene.cameras().iter().map(|camera| camera.name.clone()).collect(),
            Completions::Fields => field_colors::names(&scene.parts.objects)
                .into_iter()
                .chain(["none"])
                .map(str::to_owned)
                .collect(),
            Completions::Vertices => {
                scene.vertices().take(VERTICES).map(|vertex| scene.label(vertex)).collect()
            }
        };
        let glob = glob::Pattern::new(&text).ok();
        names.retain(|name| {
            let name = name.to_lowercase();
            name.contains(&text) || glob.as_ref().is_some_and(|glob| glob.matches(&name))
        });
        names
    }

    /// The entries of the folder that has been listed, and for an input the lessons too.
    fn paths(&self, state: &State) -> Vec<String> {
        let (folder, start) = paths::split(self.text);
        let wants_files = matches!(self.argument.completions, Completions::Inputs);
        let lowered = start.to_lowercase();
        let fits = |name: &&String| {
            name.to_lowercase().starts_with(&lowered)
                && (!name.starts_with('.') || start.starts_with('.'))
                && (name.ends_with('/') || (wants_files && is_listed(Path::new(name))))
        };
        let entries = state.listing.iter().filter(|listing| listing.folder == Path::new(folder));
        let entries = entries.flat_map(|listing| listing.names.iter()).filter(fits);
        let mut found: Vec<String> = entries.map(|name| format!("{folder}{name}")).collect();
        if wants_files && !self.text.is_empty() {
            found.extend(
                builtin::names().into_iter().filter(|name| name.starts_with(self.text)).map(Into::into),
            );
        }
        found
    }

    fn can_be_run(&self, state: &State) -> bool {
        let scene = state.scene();
        match self.argument.completions {
            _ if self.text.is_empty() => !self.has_choices(),
            Completions::Setting(setting) => (setting.set)(&mut Settings::default(), self.text).is_ok(),
            Completions::None => self.text.contains(|letter: char| letter.is_ascii_digit()),
            Completions::Parts => scene.parts.named(&[self.text.to_owned()]).is_ok(),
            Completions::Cameras => camera::named(scene.cameras(), self.text, scene.name()).is_ok(),
            Completions::Fields => self.text.contains(':'),
            // Looking for a label among millions is left until it is asked for.
            Completions::Vertices => self.text.parse::<usize>().is_ok(),
            Completions::Inputs => {
                let (_, name) = paths::split(self.text);
                name.is_empty()
                    || state.listing.iter().any(|listing| listing.names.iter().any(|it| it == name))
            }
            // After another name, as in "save picture", a bare word is more likely part of a search.
            Completions::Folders => {
                Path::new(self.text).extension().is_some()
                    || commands::split(self.line).0 == self.command.name
            }
        }
    }

    fn has_choices(&self) -> bool {
        matches!(self.argument.completions, Completions::Setting(setting) if !choices(setting).is_empty())
    }
}

fn choices(setting: &Setting) -> Vec<String> {
    if setting.is_switch() { vec!["on".to_owned(), "off".to_owned()] } else { (setting.choices)() }
}
