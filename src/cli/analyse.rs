//! `clipspace check` and `clipspace diff`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde_json::Value;

use super::arguments::{CheckArguments, DiffArguments, RenderArguments, Report, ShowArguments};
use super::failure::{Failure, Outcome, complain};
use super::{batch, input, progress, render, report, view};
use crate::analysis::check::Check;
use crate::analysis::diff::Wanted;
use crate::analysis::request::{self, Request, Task, absent, take_arrangement};
use crate::load::{Input, Purpose, Reading};
use crate::scene::{Findings, Scene};
use crate::terminal::{self, Graphics};
use crate::tui::Opening;

/// The table lists up to this many findings of each kind.
const LISTED: usize = 10;

pub(super) fn check(arguments: CheckArguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    let CheckArguments { inputs: names, overhang, together, show } = arguments;
    let flags = &show.flags.0;
    let checked = |input: &Input| -> Result<Check, Failure> {
        let scene = input::load_at_first_step(input, flags)?;
        Ok(progress::shown(&input.name(), Reading::default(), |progress| {
            request::check(scene, overhang, flags, progress)
        })?)
    };
    if show.view && terminal::is_possible() {
        let request = Request { task: Task::Check(overhang), arrangement: flags.clone() };
        return open_viewer(input::expand(&names, together)?, request, show, out);
    }
    if batch::is_many(&names, together) {
        if show.output.is_some() {
            return Err(Failure::Usage("a picture is of one input, or of several with --together".into()));
        }
        let mut are_clean = true;
        batch::run(&names, show.format, "result", out, |input| {
            let check = checked(input)?;
            let findings = check.findings();
            are_clean &= findings.is_clean;
            Ok((check.json(), one_line(&findings)))
        })?;
        return Ok(Outcome::of(are_clean));
    }
    let input = input::expand(&names, together)?.swap_remove(0);
    let check = checked(&input)?;
    finish(&input, &input.name(), &check.json(), &check.findings(), || check.marked(), show, out)
}

pub(super) fn diff(arguments: DiffArguments, out: &mut dyn Write) -> Result<Outcome, Failure> {
    let DiffArguments { a, b, tolerance, mut show } = arguments;
    if [&a, &b].map(|name| name == Path::new("-")) == [true; 2] {
        return Err(Failure::Usage("only one of the two can be standard input".into()));
    }
    let [a, b] = [Input::named(&a)?, Input::named(&b)?];
    let arrangement = take_arrangement(&mut show.flags.0);
    if absent(&a).and(absent(&b)).is_some() {
        return Err(Failure::Usage("there is nothing on either side".into()));
    }
    if show.view && terminal::is_possible() {
        return open_viewer(vec![b], Request { task: Task::Diff(a, tolerance), arrangement }, show, out);
    }
    let reading = Reading { boxes: None, ..Reading::new(&show.flags.0, Purpose::Picture) };
    let read = |input: &Input| absent(input).map_or_else(|| input::read(input, reading.clone()), Ok);
    let versions = [read(&a)?, read(&b)?];
    if let [Some(first), Some(second)] = versions.each_ref().map(|scene| scene.source.unit.as_ref())
        && first != second
    {
        complain(
            "warning",
            &format!("the unit of A is the {first} and that of B the {second}; neither was scaled"),
        );
    }
    let wanted = if show.view || show.output.is_some() { Wanted::Picture } else { Wanted::Figures };
    let comparison = progress::shown(&b.name(), Reading::default(), |progress| {
        request::compare(versions, tolerance, &arrangement, wanted, progress)
    })?;
    let (name, json, findings) = (comparison.name(), comparison.json(), comparison.findings());
    finish(&Input::Together([a, b].into()), &name, &json, &findings, || comparison.into_scene(), show, out)
}

/// Prints the result, and any picture of it. Where there can be no viewer, `--view` prints the picture.
fn finish(
    input: &Input,
    name: &str,
    json: &Value,
    findings: &Findings,
    scene: impl FnOnce() -> Scene,
    show: ShowArguments,
    out: &mut dyn Write,
) -> Result<Outcome, Failure> {
    let ShowArguments { format, view, output, panels, pixels, graphics, flags, .. } = show;
    if format == Report::Json && output.as_deref() == Some(Path::new("-")) {
        return Err(Failure::Usage("the JSON and the picture cannot both go to standard output".into()));
    }
    let print = || {
        if view || output.is_some() {
            let (scene, graphics) = (input::arranged(scene(), &flags.0)?, graphics.unwrap_or(Graphics::None));
            let arguments =
                RenderArguments { output, panels, pixels, graphics, flags, ..RenderArguments::default() };
            render::draw(input, &scene, &arguments, out)?;
        }
        match format {
            Report::Json => report::json(json, out),
            Report::Table => Ok(table(name, findings, out)?),
        }
    };
    // A reader that has had enough does not change the verdict.
    match print() {
        Err(failure) if !failure.is_broken_pipe() => Err(failure),
        _ => Ok(Outcome::of(findings.is_clean)),
    }
}

/// What is on screen when the viewer ends is printed, and decides the exit code.
fn open_viewer(
    inputs: Vec<Input>,
    request: Request,
    show: ShowArguments,
    out: &mut dyn Write,
) -> Result<Outcome, Failure> {
    let graphics = show.graphics.unwrap_or(Graphics::Auto);
    let opening =
        Opening { inputs, request: Some(request), flags: show.flags.0, follows: false, plays: false };
    let last = view::open(opening, graphics, show.link_speed, out)?;
    let Some(findings) = &last.findings else { return Ok(Outcome::Success) };
    table(last.name(), findings, out)?;
    Ok(Outcome::of(findings.is_clean))
}

fn table(name: &str, findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{name}: {}", findings.verdict)?;
    report::pairs(&findings.summary, out)?;
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    let kinds = findings.list.iter().map(|finding| finding.kind.len()).max().unwrap_or(0);
    for (number, finding) in (1..).zip(&findings.list) {
        let count = counts.entry(finding.kind).or_default();
        *count += 1;
        if *count <= LISTED {
            writeln!(out, "{number:>3} {:kinds$}  at {}: {}", finding.kind, finding.place(), finding.detail)?;
        }
    }
    match counts.values().map(|count| count.saturating_sub(LISTED)).sum() {
        0_usize => Ok(()),
        rest => writeln!(out, "    and {rest} more, which `--format json` lists"),
    }
}

/// The verdict, with how many there are of each kind.
fn one_line(findings: &Findings) -> String {
    let runs = findings.list.chunk_by(|a, b| a.kind == b.kind);
    let counts = Vec::from_iter(runs.map(|run| format!("{} {}", run[0].kind, run.len())));
    if counts.is_empty() {
        findings.verdict.clone()
    } else {
        format!("{} ({})", findings.verdict, counts.join(", "))
    }
}
