//! The commands `scenes` and `man`, and the ways of printing that all the reports share.

use std::io::{self, Write};

use clap::{Arg, CommandFactory};

use super::arguments::Arguments;
use super::failure::Failure;
use crate::figures::{above_noise, magnitude};
use crate::load::builtin;

pub(super) fn scenes(out: &mut dyn Write) -> Result<(), Failure> {
    let mut names = builtin::names().into_iter();
    Ok(names.try_for_each(|name| writeln!(out, "{name:<14}{}", builtin::summary(name)))?)
}

/// One page, with each subcommand's own arguments after the flags that they share.
pub(super) fn man_page(out: &mut dyn Write) -> Result<(), Failure> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let page =
        clap_mangen::Man::new(command.clone().about("a 3D viewer for the terminal that shows its working"));
    page.render_title(out)?;
    page.render_name_section(out)?;
    let synopsis = "clipspace [OPTIONS] [INPUT...]\nclipspace COMMAND [OPTIONS] [ARGUMENTS]";
    let about =
        command.get_about().unwrap_or_default().to_string().replace('-', "\\-").replace('\'', "\\(aq");
    writeln!(out, ".SH SYNOPSIS\n.nf\n{synopsis}\n.fi\n.SH DESCRIPTION\n.nf\n{about}\n.fi")?;
    page.render_options_section(out)?;
    let is_its_own = |argument: &&Arg| {
        argument.get_help_heading().is_none() && !argument.is_global_set() && argument.get_id() != "help"
    };
    for subcommand in command.get_subcommands() {
        let about = subcommand.get_about().unwrap_or_default();
        writeln!(out, ".SH \"CLIPSPACE {}\"\n{about}.", subcommand.get_name().to_uppercase())?;
        for argument in subcommand.get_arguments().filter(is_its_own) {
            let flag = argument.get_long().map(|long| format!("--{long}"));
            let name = flag.unwrap_or(argument.get_id().as_str().to_uppercase()).replace('-', "\\-");
            writeln!(out, ".TP\n\\fB{name}\\fR\n{}", argument.get_help().unwrap_or_default())?;
        }
    }
    Ok(writeln!(out, ".SH \"EXIT STATUS\"\n{}", command.get_after_help().unwrap_or_default())?)
}

pub(super) fn json(value: &impl serde::Serialize, out: &mut dyn Write) -> Result<(), Failure> {
    serde_json::to_writer(&mut *out, value).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

pub(super) fn pairs(rows: &[(&str, String)], out: &mut dyn Write) -> io::Result<()> {
    rows.iter().try_for_each(|(name, value)| writeln!(out, "  {name:<11}{value}"))
}

/// Numbers in columns, to six digits.
pub(super) fn row(values: &[f64]) -> String {
    let noise = 1e-14 * magnitude(values);
    values.iter().map(|&value| format!(" {:>12}", above_noise(value, noise, 6))).collect()
}

pub(super) fn write_matrix(name: &str, rows: [[f64; 4]; 4], out: &mut dyn Write) -> io::Result<()> {
    let mut named = rows.iter().zip([name, "", "", ""]);
    named.try_for_each(|(values, name)| writeln!(out, "{name:<11}{}", row(values)))
}
