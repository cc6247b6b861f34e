//! The table of settings, as flags.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches};

use crate::load::text::printable;
use crate::settings::{Kind, Setting, Settings, TABLE};

#[derive(Debug, Default)]
pub(super) struct Flags(pub Settings);

/// Checks a value as a scene file's would be checked, and tells help and completions the choices.
#[derive(Clone, Copy)]
struct Checker(&'static Setting);

impl TypedValueParser for Checker {
    type Value = String;

    fn parse_ref(&self, _: &Command, _: Option<&Arg>, value: &OsStr) -> Result<String, Error> {
        let text = value.to_string_lossy();
        let checked = (self.0.set)(&mut Settings::default(), &text);
        checked.map(|()| text.into_owned()).map_err(|cause| {
            Error::raw(ErrorKind::ValueValidation, format!("--{}: {}\n", self.0.name, printable(&cause)))
        })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let choices = (self.0.choices)();
        (!choices.is_empty()).then(|| Box::new(choices.into_iter().map(PossibleValue::new)) as Box<_>)
    }
}

impl Args for Flags {
    fn augment_args(command: Command) -> Command {
        command.args(TABLE.iter().map(|setting| {
            let flag =
                Arg::new(setting.name).long(setting.name).help(setting.help).help_heading(setting.group);
            let flag = flag.value_parser(Checker(setting));
            let is_list = setting.kind == Kind::List;
            let flag =
                if is_list { flag.action(ArgAction::Append) } else { flag.overrides_with(setting.name) };
            match setting.placeholder {
                "" => {
                    flag.value_name("BOOL").num_args(0..=1).require_equals(true).default_missing_value("true")
                }
                placeholder => flag.value_name(placeholder).allow_hyphen_values(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let mut flags = Self::default();
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        let values = |setting: &Setting| matches.get_many::<String>(setting.name).into_iter().flatten();
        let mut given = TABLE.iter().flat_map(|setting| values(setting).map(move |text| (setting, text)));
        let set = given.try_for_each(|(setting, text)| (setting.set)(&mut self.0, text));
        set.map_err(|cause| Error::raw(ErrorKind::ValueValidation, cause))
    }
}
