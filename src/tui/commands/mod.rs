//! Everything that the viewer can be asked to do, by name.
//!
//! A command line is a name, and after a space its argument. Keys are bound to such lines, and the palette
//! takes them typed.

mod command;
mod table;
pub(super) mod values;

use std::sync::LazyLock;

use super::action::Action;
use super::keymap::Keymap;
use crate::formula::Template;
use crate::lesson::{Lesson, Step};
use crate::settings::spelling::suggestion;
use crate::settings::{Setting, Settings, TABLE};

pub(super) use command::{Argument, Command, Completions, Value};

/// The table, and after it any setting that it has no row for.
static ALL: LazyLock<Vec<Command>> = LazyLock::new(|| {
    let mut all: Vec<Command> = Vec::new();
    for (group, commands) in table::GROUPS {
        all.extend(commands.iter().map(|command| Command { group, ..command.clone() }));
    }
    for setting in TABLE {
        if all.iter().all(|command| command.name != setting.name) {
            all.push(Command { group: "Other settings", ..Command::setting(setting.name, setting.help) });
        }
    }
    all.into_iter().map(Command::with_setting).collect()
});

/// The commands that can be run from the palette.
pub(super) fn offered() -> impl Iterator<Item = &'static Command> {
    ALL.iter().filter(|command| command.group != table::OF_MODES)
}

/// The command with a name, in any letter case. One that takes an argument also goes by its other names.
pub(super) fn find(name: &str) -> Option<&'static Command> {
    let has_alias = |command: &&Command| command.aliases().any(|alias| alias.eq_ignore_ascii_case(name));
    let named = ALL.iter().find(|command| command.name.eq_ignore_ascii_case(name));
    named.or_else(|| ALL.iter().find(has_alias).filter(|command| command.argument.is_some()))
}

/// A line's name and its argument, which may be empty. Quotes round the argument are dropped.
pub(super) fn split(line: &str) -> (&str, &str) {
    let (name, argument) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
    let argument = argument.trim();
    let unquoted = |quote: char| argument.strip_prefix(quote)?.strip_suffix(quote);
    (name, unquoted('"').or(unquoted('\'')).unwrap_or(argument))
}

/// The action that a command line asks for.
pub(super) fn parse(line: &str) -> Result<Action, String> {
    let (name, text) = split(line);
    let command = find(name).ok_or_else(|| format!("no command is called `{name}`"))?;
    match (&command.action, command.argument) {
        (Some(action), _) if text.is_empty() => Ok(action.clone()),
        (_, Some(argument)) if text.is_empty() => Err(format!("{name} takes {}", argument.placeholder)),
        (_, Some(argument)) => Ok((argument.action)(command.name, text.to_owned())),
        (_, None) => Err(format!("{name} takes no value")),
    }
}

/// Fails at the first key in a lesson's text whose command there is not.
pub(super) fn check_lesson(lesson: &Lesson) -> Result<(), String> {
    let templates = lesson.steps.iter().flat_map(Step::templates);
    templates.flat_map(Template::commands).try_for_each(|(line, number)| {
        let (name, argument) = split(line);
        let names = || Vec::from_iter(offered().map(|command| command.name));
        let fault = match (find(name), Setting::named(name)) {
            (None, _) => Some(format!("no command is called `{name}`{}", suggestion(name, &names()))),
            _ if argument.is_empty() => None,
            (_, Some(setting)) if !setting.is_switch() => {
                (setting.set)(&mut Settings::default(), argument).err()
            }
            _ => parse(line).err(),
        };
        fault.map_or(Ok(()), |cause| Err(format!("line {number}: `{{key: {line}}}`: {cause}")))
    })
}

/// The other names and the help of a line that gives a setting one of its choices.
pub(super) fn about_choice(line: &str) -> (&'static str, &'static str) {
    let row = table::CHOICES.iter().find(|&&(choice, ..)| choice == line);
    row.map_or(("", ""), |&(_, aliases, help)| (aliases, help))
}

/// The first key of each command that changes a setting.
pub(super) fn keys_that_change(setting: &str, keymap: Keymap) -> impl Iterator<Item = &'static str> {
    let changes_it =
        move |command: &&Command| matches!(command.value, Value::Setting(name) if name == setting);
    offered().filter(changes_it).filter_map(move |command| keymap.keys_of(command.name).next())
}
