//! One `[[step]]` of a scene file, or the same keys at the top of the file.

use std::sync::Arc;

use super::field::Field;
use super::mark;
use crate::formula::{Template, is_name};
use crate::lesson::{Question, Step, Variable, VariableKind, Wording};
use crate::load::Fault;
use crate::settings::spelling::unknown;
use crate::settings::{Kind, Setting, Settings, TABLE, named};

/// The keys that the next step inherits, apart from settings. They may stand at the top of the file too.
pub(super) const INHERITED: [&str; 5] = ["let", "variable", "diagram", "transform", "draw"];

pub(super) const MOST_STEPS: usize = 200;
const MOST_DEFINITIONS: usize = 200;

/// The step with these fields, which inherits from any that comes `before` it.
pub(super) fn parse(fields: &[&Field<'_>], before: Option<&Step>) -> Result<Step, Fault> {
    let mut step = Step { wording: wording(fields)?, ..before.cloned().unwrap_or_default() };
    step.source.retain(|(key, _)| !Wording::KEYS.contains(&key.as_str()));
    let mut given = Settings::default();
    for &field in fields {
        match (field.key.as_str(), Setting::named(&field.key)) {
            ("step", _) => {
                return Err(field.place("a step cannot hold another; start each with a [[step]] line"));
            }
            (_, Some(setting)) => {
                step.live_settings.retain(|(name, _)| *name != setting.name);
                match live_setting(setting, field)? {
                    Some(template) => step.live_settings.push((setting.name, template)),
                    None => set(setting, field, &mut given)?,
                }
            }
            ("let", _) => define(field, &mut step)?,
            ("variable", _) => {
                step.variable = variable(field)?;
                step.settings.value = None;
            }
            ("diagram", _) => step.diagram = named(&field.text()?).map_err(|cause| field.fault(cause))?,
            ("transform", _) => step.transform = Some(field.formula()?),
            ("draw", _) => step.marks = mark::parse_all(field)?.into(),
            (key, _) if Wording::KEYS.contains(&key) => {}
            (key, _) => {
                let keys = Wording::KEYS
                    .into_iter()
                    .chain(INHERITED)
                    .chain(TABLE.iter().map(|setting| setting.name));
                return Err(field.place(unknown("key", key, &Vec::from_iter(keys))));
            }
        }
        step.source.retain(|(key, _)| *key != field.key);
        step.source.push((field.key.clone(), field.plain().into()));
    }
    if let (Some(field), Some(VariableKind::Distance)) =
        (fields.iter().find(|it| it.key == "value"), step.variable.as_ref().map(|it| it.kind))
    {
        return Err(field.fault("this variable is the camera's distance, so give an `eye` instead"));
    }
    if given.openings() > 0 {
        step.live_settings.retain(|(name, _)| {
            !["fov", "frustum", "ortho"].contains(name) || fields.iter().any(|it| it.key == *name)
        });
    }
    // A new choice of parts starts afresh, or a step could never show what an earlier one hid.
    if given.hide.is_some() || given.only.is_some() {
        step.settings.hide = None;
        step.settings.only = None;
    }
    step.settings = if before.is_some() { given.over(&step.settings) } else { given };
    let is_live = |key: &str| step.live_settings.iter().any(|(name, _)| *name == key);
    step.source.retain(|(key, _)| key != "let" && (Setting::named(key).is_none() || is_live(key)));
    Ok(step)
}

fn wording(fields: &[&Field<'_>]) -> Result<Wording, Fault> {
    let get = |key: &str| fields.iter().find(|field| field.key == key);
    let text = |key: &str| get(key).map_or(Ok(Template::default()), |field| field.template());
    let question = match (get("ask"), get("answer").or(get("solution")), get("try")) {
        (Some(_), _, Some(task)) => {
            return Err(task.fault("a step has one thing to do: give `try` or `ask`, and not both"));
        }
        (Some(ask), ..) => {
            let answer = get("answer")
                .ok_or_else(|| ask.fault("it needs an `answer`, which is a formula"))?
                .formula()?;
            let solution =
                get("solution").map_or(Ok(Template::of_working(&answer)), |field| field.template())?;
            Some(Question { text: ask.template()?, answer, solution })
        }
        (None, Some(stray), _) => return Err(stray.fault("it needs a question, in `ask`")),
        (None, None, _) => None,
    };
    let opens_working = get("working").is_some() && get("panel").is_none();
    Ok(Wording {
        opens_working,
        title: text("title")?,
        caption: text("caption")?,
        task: text("try")?,
        question,
        working: text("working")?,
    })
}

/// A setting's value, if it has formulas in it. A name or a matrix may have braces of its own.
fn live_setting(setting: &Setting, field: &Field<'_>) -> Result<Option<Template>, Fault> {
    let is_of_numbers =
        (setting.kind == Kind::Plain || setting.name == "place") && setting.placeholder != "MATRIX";
    let is_live = is_of_numbers && setting.name != "intrinsics" && field.text()?.contains('{');
    is_live.then(|| field.template()).transpose()
}

fn set(setting: &Setting, field: &Field<'_>, settings: &mut Settings) -> Result<(), Fault> {
    let items = (setting.kind == Kind::List && field.is_list()).then(|| field.items()).transpose()?;
    for item in items.as_deref().unwrap_or(std::slice::from_ref(field)) {
        (setting.set)(settings, &item.text()?).map_err(|cause| field.fault(cause))?;
    }
    Ok(())
}

/// A name that is defined again keeps its place in the order, so that what was defined from it follows.
fn define(table: &Field<'_>, step: &mut Step) -> Result<(), Fault> {
    for field in table.fields_as_spelled()? {
        let (name, formula) = (name(&field.key, &field)?, Arc::new(field.formula()?));
        match step.definitions.iter_mut().find(|(earlier, _)| *earlier == name) {
            Some(definition) => definition.1 = formula,
            None => step.definitions.push((name, formula)),
        }
        if step.definitions.len() > MOST_DEFINITIONS {
            return Err(field.place(format!("a lesson may define up to {MOST_DEFINITIONS} names")));
        }
    }
    Ok(())
}

fn name(text: &str, field: &Field<'_>) -> Result<String, Fault> {
    if !is_name(text) {
        return Err(field.place(format!(
            "`{text}` cannot be a name: start with a letter, and use letters, digits and _"
        )));
    }
    Ok(text.replace('\'', "′"))
}

fn variable(table: &Field<'_>) -> Result<Option<Variable>, Fault> {
    if table.text().is_ok_and(|text| text.eq_ignore_ascii_case("none")) {
        return Ok(None);
    }
    let keys = table.keys(&["name", "range", "by", "ratio", "start", "is"])?;
    let needed = |key: &str| keys.get(key).ok_or_else(|| table.fault(format!("it needs a `{key}`")));
    let number = |key: &str, usual: f64| keys.get(key).map_or(Ok(usual), Field::value);
    let range @ [low, high]: [f64; 2] = needed("range")?.value()?;
    let kind = match keys.get("is") {
        Some(field) if field.text()? == "distance" && low > 0.0 && keys.get("start").is_none() => {
            VariableKind::Distance
        }
        Some(field) => return Err(field.fault("expected \"distance\", with a range above 0 and no `start`")),
        None => VariableKind::Free(number("start", low)?),
    };
    let name = name(&needed("name")?.text()?, table)?;
    let variable =
        Variable { name, range, by: number("by", (high - low) / 20.0)?, ratio: number("ratio", 1.0)?, kind };
    if low >= high || variable.by <= 0.0 || variable.ratio < 1.0 || (variable.ratio > 1.0 && low < 0.0) {
        return Err(table.fault(
            "`range` must rise, `by` must be above 0, and a `ratio` must be above 1, in a range from 0 up",
        ));
    }
    if let VariableKind::Free(start) = kind {
        variable.checked(start).map_err(|cause| table.fault(format!("`start` is out of range: {cause}")))?;
    }
    Ok(Some(variable))
}
