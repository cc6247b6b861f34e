//! The rows for commands: those that match a search, those that are most useful, and all of them.

use std::cmp::Reverse;

use super::score::{Candidate, Query, Spelling};
use crate::settings::{Setting, Settings};
use crate::tui::action::ListKind;
use crate::tui::commands::{self, Argument, Command, Completions, Value, values};
use crate::tui::list::{Row, Target};
use crate::tui::state::State;

/// This many of the lines that were run last come first in an empty palette.
const RECENT: usize = 2;

/// Makes rows, with the values that a state has.
pub(super) struct Rows<'a> {
    pub state: &'a State,
    in_force: Settings,
    /// How many of a command's keys are shown.
    most_keys: usize,
}

impl<'a> Rows<'a> {
    pub fn new(state: &'a State, kind: ListKind) -> Self {
        let most_keys = if kind == ListKind::Keys { usize::MAX } else { 1 };
        Self { state, in_force: values::in_force(state), most_keys }
    }

    /// A line's keys or, for a setting that has none, those of the commands that change it.
    pub fn keys(&self, line: &str) -> String {
        let keymap = self.state.steering_keymap();
        let mut keys: Vec<&str> = keymap.keys_of(line).take(self.most_keys).collect();
        if keys.is_empty() {
            keys.extend(commands::keys_that_change(line, keymap));
        }
        keys.join(" ")
    }

    pub fn value_of(&self, setting: &Setting, digits: usize) -> String {
        values::of_setting(self.state, &self.in_force, setting, digits)
    }

    pub fn command(&self, command: &Command) -> Row {
        let value = match command.value {
            Value::None => String::new(),
            Value::Setting(name) => Setting::named(name).map(|it| self.value_of(it, 3)).unwrap_or_default(),
            Value::Of(value) => value(self.state),
        };
        let name = command.name.to_owned();
        let target =
            if command.action.is_some() { Target::Line(name.clone()) } else { Target::Start(name.clone()) };
        Row { keys: self.keys(command.name), value, help: command.help, ..Row::new(name, target) }
    }

    /// The row for a command with an argument.
    pub fn line(&self, command: &Command, argument: &str) -> Row {
        let line = format!("{} {argument}", command.name);
        let keys = self.keys(&line);
        let help = Some(commands::about_choice(&line).1).filter(|help| !help.is_empty());
        let value = self.command(command).value;
        Row { keys, value, help: help.unwrap_or(command.help), ..Row::new(line.clone(), Target::Line(line)) }
    }

    fn of_line(&self, line: &str) -> Option<Row> {
        let (name, argument) = commands::split(line);
        let command = commands::find(name)?;
        Some(if argument.is_empty() { self.command(command) } else { self.line(command, argument) })
    }

    /// Slips and abbreviations are forgiven only if nothing matches as it is, where they would be noise.
    pub fn search(&self, text: &str) -> Vec<Row> {
        let exact = self.matching(text, Spelling::Exact);
        if exact.is_empty() { self.matching(text, Spelling::Forgiven) } else { exact }
    }

    /// The best match comes first. A setting's choice is listed only if it matches better than the setting.
    pub fn matching(&self, text: &str, spelling: Spelling) -> Vec<Row> {
        let query = Query::new(text, spelling);
        let score = |name: &str, aliases: &str, help: &str| {
            query.score(&Candidate {
                name,
                aliases,
                help,
                keys: &Vec::from_iter(self.state.steering_keymap().keys_of(name)),
            })
        };
        let mut found: Vec<(u32, Row)> = Vec::new();
        for command in commands::offered() {
            let of_command = score(command.name, command.aliases, command.help);
            found.extend(of_command.map(|score| (score, self.command(command))));
            for choice in choices(command) {
                let line = format!("{} {choice}", command.name);
                let (aliases, help) = commands::about_choice(&line);
                if let Some(of_choice) = score(&line, aliases, help).filter(|&score| Some(score) > of_command)
                {
                    found.push((of_choice, self.line(command, &choice)));
                }
            }
        }
        found.sort_by_key(|&(score, _)| Reverse(score));
        found.into_iter().map(|(_, row)| row).collect()
    }

    /// Every command and every choice that has a key, in their groups.
    pub fn all(&self) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        for command in commands::offered() {
            let choices = choices(command).into_iter().map(|choice| self.line(command, &choice));
            let of_command =
                [self.command(command)].into_iter().chain(choices.filter(|row| !row.keys.is_empty()));
            rows.extend(of_command.map(|row| Row { heading: command.group, ..row }));
        }
        rows
    }

    /// What was run last, then what is most useful for what is open, and then all the rest.
    pub fn suggested(&self) -> Vec<Row> {
        let recent = self.state.command_history.iter().rev().take(RECENT).map(String::as_str);
        let rest = commands::offered().map(|command| -> &str { command.name });
        let mut lines: Vec<&str> = Vec::new();
        for line in recent.chain(most_useful(self.state)).chain(rest) {
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
        lines.into_iter().filter_map(|line| self.of_line(line)).collect()
    }
}

fn choices(command: &Command) -> Vec<String> {
    match command.argument {
        Some(Argument { completions: Completions::Setting(setting), .. }) => (setting.choices)(),
        _ => Vec::new(),
    }
}

fn most_useful(state: &State) -> Vec<&str> {
    let scene = state.scene();
    let is_model = scene.source.is_model();
    let has_faces = scene.triangle_count > 0;
    let rows = [
        ("stage", state.setup.stepper.is_some()),
        ("stages", !is_model && state.setup.stepper.is_none()),
        ("camera", state.has_photographs()),
        ("projection", true),
        ("style", has_faces),
        ("materials", is_model && !has_faces),
        ("layout", !is_model),
        ("fov", !is_model),
        ("panel", !is_model),
        ("eye", !is_model),
        ("measure", is_model),
        ("next-section", is_model),
        ("save-picture", true),
        ("next-file", state.playlist.neighbour(1).is_some()),
        ("part", state.has_parts()),
        ("up-axis", is_model),
        ("undo", state.history.can_undo()),
        ("stages", is_model),
        ("open", true),
        ("files", true),
        ("copy-command", true),
    ];
    rows.into_iter().filter(|&(_, is_useful)| is_useful).map(|(line, _)| line).collect()
}
