//! One row of the table of commands.

use crate::settings::Setting;
use crate::tui::action::Action;
use crate::tui::state::State;

#[derive(Clone)]
pub(in crate::tui) struct Command {
    pub name: &'static str,
    /// Other words that people know it by, with commas between.
    pub aliases: &'static str,
    pub help: &'static str,
    pub group: &'static str,
    /// What it does with no argument.
    pub action: Option<Action>,
    pub argument: Option<Argument>,
    pub value: Value,
}

#[derive(Clone, Copy)]
pub(in crate::tui) struct Argument {
    pub placeholder: &'static str,
    pub help: &'static str,
    pub completions: Completions,
    /// The action, from the command's name and the argument.
    pub action: fn(&'static str, String) -> Action,
}

/// What is offered for an argument.
#[derive(Clone, Copy)]
pub(in crate::tui) enum Completions {
    None,
    /// The setting's choices or, if it has none, its present value.
    Setting(&'static Setting),
    Parts,
    Cameras,
    Vertices,
    Fields,
    /// Folders, scenes and models.
    Inputs,
    Folders,
}

/// Where a command's present value comes from.
#[derive(Clone, Copy)]
pub(in crate::tui) enum Value {
    None,
    /// The setting that it changes.
    Setting(&'static str),
    Of(fn(&State) -> String),
}

impl Command {
    pub(super) const fn new(name: &'static str, help: &'static str, action: Action) -> Self {
        Self { name, aliases: "", help, group: "", action: Some(action), argument: None, value: Value::None }
    }

    /// One that does nothing without an argument.
    pub(super) const fn needing_argument(name: &'static str, help: &'static str) -> Self {
        Self { name, aliases: "", help, group: "", action: None, argument: None, value: Value::None }
    }

    /// The command of a setting, which [gets its argument](Self::with_setting) from the table of settings.
    pub(super) const fn setting(name: &'static str, help: &'static str) -> Self {
        Self::needing_argument(name, help).changes(name)
    }

    pub(super) const fn also(mut self, aliases: &'static str) -> Self {
        self.aliases = aliases;
        self
    }

    pub(super) const fn changes(mut self, setting: &'static str) -> Self {
        self.value = Value::Setting(setting);
        self
    }

    pub(super) const fn shows(mut self, value: fn(&State) -> String) -> Self {
        self.value = Value::Of(value);
        self
    }

    pub(super) const fn takes(
        mut self,
        placeholder: &'static str,
        completions: Completions,
        action: fn(&'static str, String) -> Action,
    ) -> Self {
        self.argument = Some(Argument { placeholder, help: self.help, completions, action });
        self
    }

    /// A command that has a setting's name takes that setting's value as its argument.
    pub(super) fn with_setting(mut self) -> Self {
        let Some(setting) = Setting::named(self.name) else { return self };
        let completions = match setting.name {
            "hide" | "only" | "part" => Completions::Parts,
            "camera" => Completions::Cameras,
            "color-by" => Completions::Fields,
            "select" => Completions::Vertices,
            _ => Completions::Setting(setting),
        };
        let placeholder = if setting.is_switch() { "on|off" } else { setting.placeholder };

        self.argument = Some(Argument { placeholder, help: setting.help, completions, action: Action::Set });
        if setting.is_switch() {
            self.action = Some(Action::Flip(setting.name));
        }
        self
    }

    pub fn aliases(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.aliases.split(", ").filter(|alias| !alias.is_empty())
    }
}
