//! The list under a step's `draw`.

use super::field::Field;
use crate::color::Rgb;
use crate::formula::{Formula, Template};
use crate::lesson::{Mark, MarkShape, MarkStyle};
use crate::load::Fault;
use crate::settings::named;

const SHAPES: [&str; 6] = ["point", "line", "curve", "box", "copy", "image"];
/// A step may have this many marks, and a line this many points.
const MOST: usize = 64;

pub(super) fn parse_all(list: &Field<'_>) -> Result<Vec<Mark>, Fault> {
    match list.items()? {
        tables if tables.len() > MOST => Err(list.fault(format!("a step may draw up to {MOST} things"))),
        tables => tables.iter().map(parse).collect(),
    }
}

fn parse(table: &Field<'_>) -> Result<Mark, Fault> {
    let keys = table.keys(&[&SHAPES[..], &["label", "color", "style", "fixed"]].concat())?;
    let [field] = Vec::from_iter(SHAPES.iter().filter_map(|key| keys.get(key)))[..] else {
        return Err(table.fault(format!("each needs exactly one of {}", SHAPES.join(", "))));
    };
    let shape = match field.key.as_str() {
        "point" => MarkShape::Point(field.formula()?),
        "curve" => MarkShape::Curve(field.formula()?),
        "box" => MarkShape::Box(field.formula()?),
        "image" => MarkShape::Image(field.formula()?),
        "copy" => MarkShape::Copy(field.formula()?),
        _ => match field.items()? {
            stops if (2..=MOST).contains(&stops.len()) => {
                MarkShape::Line(stops.iter().map(Field::formula).collect::<Result<Vec<Formula>, Fault>>()?)
            }
            _ => return Err(field.fault(format!("expected from 2 to {MOST} points"))),
        },
    };
    let style = |field: &Field<'_>| named(&field.text()?).map_err(|cause| field.fault(cause));
    Ok(Mark {
        shape,
        label: keys.get("label").map_or(Ok(Template::default()), Field::template)?,
        color: keys.get("color").map_or(Ok(Rgb::PINK), |field| field.color(&[]).map(|(color, _)| color))?,
        style: keys.get("style").map_or(Ok(MarkStyle::default()), style)?,
        is_fixed: keys.get("fixed").map_or(Ok(false), Field::value)?,
    })
}
