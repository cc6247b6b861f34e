//! Colouring a scene by a field, or by x, y or z: finding the values, and choosing a range and a colour map
//! for them.

use std::collections::BTreeSet;

use cgmath::{InnerSpace, Matrix};

use super::object::Object;
use crate::color::{ColorScale, Colormap, Rgb};
use crate::figures::significant;
use crate::mesh::field::{Kind, MOST_LABELS, Scalars, Summary};
use crate::mesh::{Field, Geometry};
use crate::settings::spelling::nearest;
use crate::viewing::{AXES, Vec4};

/// This share of the values at each end may be outliers. They are, if they would make the range more than
/// twice as long.
const TAIL: f64 = 0.01;
/// Values are signed if they reach this share as far to one side of zero as to the other.
const SIGNED: f64 = 0.1;
/// Whole numbers are labels if their field's name has one of these words, or if there are at most
/// `FEW_LABELS`.
const LABEL_WORDS: &str = "label labels class classes classification category semantic semantics instance segment \
                           seg cluster material region tag tags id ids type part";
const FEW_LABELS: usize = 20;
/// An error names up to this many fields.
const NAMED: usize = 40;

/// The classes that LAS defines, from 0.
const CLASSES: &str = "never classified,unclassified,ground,low plants,medium plants,high plants,building,noise,\
                       key point,water,rail,road,overlap,guard wire,conductor,tower,insulator,bridge,high noise";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Quantity {
    /// A coordinate in the world.
    Axis(usize),
    /// A field's name, and one of its components.
    Field(String, Option<usize>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FieldColors {
    /// As the user gave it.
    pub name: String,
    pub quantity: Quantity,
    pub scale: ColorScale,
    /// The least and the greatest value, which the scale's range may leave out.
    pub extremes: [f64; 2],
    pub has_nan: bool,
    /// What each of the scale's labels is called.
    pub label_names: Vec<String>,
}

/// The values that colour one mesh.
#[derive(Clone, Copy)]
pub(crate) enum Values<'a> {
    /// The dot product of this with a stored position.
    Position(&'a Geometry, Vec4),
    Points(&'a Geometry, Scalars<'a>),
    Cells(&'a Geometry, Scalars<'a>),
}

impl Values<'_> {
    #[inline(always)]
    pub fn at_vertex(self, vertex: u32) -> f64 {
        match self {
            Self::Position(mesh, row) => row.dot(mesh.stored(vertex).extend(1.0)),
            Self::Points(mesh, scalars) => scalars.at(mesh.number(vertex as usize)),
            Self::Cells(mesh, scalars) => of_cell(scalars, &mesh.attributes.vertex.cells, vertex as usize),
        }
    }

    #[inline(always)]
    pub fn at_corners(self, face: usize) -> [f64; 3] {
        match self {
            Self::Cells(mesh, scalars) => [of_cell(scalars, &mesh.attributes.face.cells, face); 3],
            Self::Position(mesh, _) | Self::Points(mesh, _) => {
                mesh.triangles[face].map(|it| self.at_vertex(it))
            }
        }
    }

    pub fn at_ends(self, line: usize) -> [f64; 2] {
        match self {
            Self::Cells(mesh, scalars) => [of_cell(scalars, &mesh.attributes.line.cells, line); 2],
            Self::Position(mesh, _) | Self::Points(mesh, _) => {
                mesh.lines[line].map(|end| self.at_vertex(end))
            }
        }
    }

    /// Labels cannot be mixed, so a face has the one that most of its corners have.
    #[inline(always)]
    pub fn label_of(self, face: usize) -> f64 {
        let [a, b, c] = self.at_corners(face);
        if b == c { b } else { a }
    }
}

#[inline(always)]
fn of_cell(scalars: Scalars<'_>, rows: &[u32], element: usize) -> f64 {
    rows.get(element).map_or(f64::NAN, |&row| scalars.at(row as usize))
}

impl Quantity {
    /// A field comes before an axis of the same name, and one in the same letter case before any other.
    pub fn named(objects: &[Object], name: &str) -> Result<Self, String> {
        let field = |name: &str| {
            let loosely = || fields(objects).find(|field| field.name.eq_ignore_ascii_case(name));
            fields(objects).find(|field| &*field.name == name).or_else(loosely)
        };
        let component =
            name.rsplit_once(':').and_then(|(name, index)| Some((field(name)?, index.parse().ok()?)));
        match (field(name), component, AXES.iter().position(|axis| axis.eq_ignore_ascii_case(name))) {
            (Some(field), ..) => Ok(Self::Field(field.name.to_string(), None)),
            (_, Some((field, index)), _) if index < field.components => {
                Ok(Self::Field(field.name.to_string(), Some(index)))
            }
            (_, Some((Field { name, components, .. }, _)), _) => {
                Err(format!("`{name}` has the components 0 to {}", components - 1))
            }
            (.., Some(axis)) => Ok(Self::Axis(axis)),
            _ => {
                let near = nearest(name, &names(objects));
                let hint = near.map_or(String::new(), |near| format!(" (did you mean `{near}`?)"));
                Err(format!("there is no field `{name}`{hint}; there are {}", listed(objects)))
            }
        }
    }

    /// An object's field of this name, and whether that is on its cells.
    pub fn field<'a>(&self, object: &'a Object) -> Option<(&'a Field, bool)> {
        let Self::Field(name, _) = self else { return None };
        let fields = &object.mesh.attributes.fields;
        let index = fields.all().position(|field| *field.name == **name)?;
        Some((fields.all().nth(index)?, index >= fields.points.len()))
    }

    pub fn component(&self) -> Option<usize> {
        if let Self::Field(_, component) = self { *component } else { None }
    }

    /// `None` if the object does not have the field.
    pub fn values<'a>(&self, object: &'a Object) -> Option<Values<'a>> {
        if let Self::Axis(axis) = self {
            return Some(Values::Position(&object.mesh, object.stored_to_world().row(*axis)));
        }
        let (field, is_on_cells) = self.field(object)?;
        Some(if is_on_cells { Values::Cells } else { Values::Points }(
            &object.mesh,
            field.scalars(self.component()),
        ))
    }

    /// Instances share their fields, and each of those counts once.
    fn summary(&self, objects: &[Object]) -> Option<Summary> {
        let mut seen = BTreeSet::new();
        let of_object = |object: &Object| match self.field(object) {
            Some((field, _)) => seen.insert(field.identity()).then(|| field.summary(self.component())),
            None => {
                let values = self.values(object)?;
                Some(Summary::new(object.mesh.positions.len(), |vertex| values.at_vertex(vertex as u32)))
            }
        };
        objects.iter().filter_map(of_object).reduce(Summary::and)
    }

    /// Whether a field with `count` distinct whole numbers holds labels. On a surface, a few floats are
    /// likelier to be a coarse measurement.
    fn is_labels(&self, objects: &[Object], count: usize) -> bool {
        objects.iter().any(|object| {
            self.field(object).is_some_and(|(field, _)| {
                let is_discrete = field.kind != Kind::Real || object.mesh.is_cloud();
                let is_named =
                    words(&field.name).iter().any(|word| LABEL_WORDS.split(' ').any(|it| it == word));
                let has_words = !field.values().words.is_empty();
                field.components == 1 && (has_words || is_named || (is_discrete && count <= FEW_LABELS))
            })
        })
    }
}

impl FieldColors {
    /// For some objects. Without a `range`, one is chosen.
    pub fn new(
        objects: &[Object],
        name: &str,
        map: Colormap,
        range: Option<[f64; 2]>,
    ) -> Result<Self, String> {
        let quantity = Quantity::named(objects, name)?;
        let field = objects.iter().find_map(|object| Some(quantity.field(object)?.0));
        if field.is_some_and(|field| field.values().numbers.is_empty()) {
            return Err(format!("`{name}` could not be read again from its file"));
        }
        let summary = quantity.summary(objects).unwrap_or_else(|| Summary::new(0, |_| 0.0));
        let Summary { extremes, has_nan, sample, distinct } = summary;
        let is_free = map == Colormap::Auto && range.is_none();
        let labels = distinct.filter(|all| {
            !all.is_empty()
                && (map == Colormap::Labels || (is_free && quantity.is_labels(objects, all.len())))
        });
        let (scale, label_names) = match labels {
            Some(labels) => of_labels(labels.into_iter().map(|label| label as f64).collect(), field),
            None if map == Colormap::Labels => {
                return Err(format!("`{name}` has no labels, which are up to {MOST_LABELS} whole numbers"));
            }
            None => {
                let usual =
                    field.and_then(|it| it.range).unwrap_or_else(|| without_outliers(sample, extremes));
                (continuous(map, range, usual, field.is_some()), Vec::new())
            }
        };
        Ok(Self { name: name.to_owned(), quantity, scale, extremes, has_nan, label_names })
    }

    pub fn has_labels(&self) -> bool {
        !self.scale.labels.is_empty()
    }
}

/// The scale of some labels, and their names. A survey's classes have their usual colours.
fn of_labels(labels: Vec<f64>, field: Option<&Field>) -> (ColorScale, Vec<String>) {
    let is_survey = field.is_some_and(|field| field.kind == Kind::SurveyClass);
    let name =
        |&label: &f64| match (field.and_then(|it| it.word(label)), CLASSES.split(',').nth(label as usize)) {
            (Some(word), _) => word.to_owned(),
            (None, Some(class)) if is_survey => format!("{class} {label}"),
            _ => significant(label, 16),
        };
    let names = labels.iter().map(name).collect();
    if is_survey {
        (ColorScale::of_labels_in(labels, |class| Rgb::of_class(class as u8)), names)
    } else {
        (ColorScale::of_labels(labels), names)
    }
}

/// Over the range that is `given`, or else over about the `usual` one. A coordinate's zero means nothing, so
/// only a field can be signed.
fn continuous(map: Colormap, given: Option<[f64; 2]>, usual: [f64; 2], is_field: bool) -> ColorScale {
    let [low, high] = given.unwrap_or(usual);
    let is_signed = (-low).min(high) > SIGNED * (-low).max(high) && is_field;
    let map = if map == Colormap::Auto && is_signed { Colormap::BlueRed } else { map };
    let range = match given {
        Some(range) => range,
        None if map.is_diverging() && low < 0.0 && high > 0.0 => [low.min(-high), high.max(-low)],
        // One value alone is in the middle of the map.
        None if low == high => [low - low.abs().max(1.0), high + high.abs().max(1.0)],
        None => [low, high],
    };
    ColorScale::new(map, range)
}

/// The range of some values, of which there is a `sample`.
fn without_outliers(mut sample: Vec<f64>, extremes: [f64; 2]) -> [f64; 2] {
    sample.sort_unstable_by(f64::total_cmp);
    let Some(last) = sample.len().checked_sub(1) else { return [0.0, 1.0] };
    let finite = |extreme: f64, sampled: f64| if extreme.is_finite() { extreme } else { sampled };
    let [least, greatest] = [finite(extremes[0], sample[0]), finite(extremes[1], sample[last])];
    let tail = (TAIL * sample.len() as f64) as usize;
    let [low, high] = [sample[tail], sample[last - tail]];
    let end = |extreme: f64, usual: f64| {
        if low < high && (extreme - usual).abs() > high - low { usual } else { extreme }
    };
    [end(least, low), end(greatest, high)]
}

/// The words of a name in lower case. They end at anything but a letter, and before a capital.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in name.chars() {
        spaced.extend((last.is_lowercase() && letter.is_uppercase()).then_some(' '));
        spaced.push(if letter.is_alphabetic() { letter.to_ascii_lowercase() } else { ' ' });
        last = letter;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

fn fields(objects: &[Object]) -> impl Iterator<Item = &Field> {
    objects.iter().flat_map(|object| object.mesh.attributes.fields.all())
}

/// The first field whose name has one of some words.
pub(crate) fn with_word<'a>(objects: &'a [Object], wanted: &[&str]) -> Option<&'a str> {
    let has = |name: &&str, word: &str| words(name).iter().any(|found| found == word);
    wanted.iter().find_map(|word| fields(objects).map(|field| &*field.name).find(|name| has(name, word)))
}

/// All that some objects can be coloured by: their fields, in the order of the file, and then the axes.
pub(crate) fn names(objects: &[Object]) -> Vec<&str> {
    let mut seen = BTreeSet::new();
    fields(objects).map(|field| &*field.name).chain(AXES).filter(|&name| seen.insert(name)).collect()
}

/// The [`names`] as a list for a message.
pub(crate) fn listed(objects: &[Object]) -> String {
    let names = names(objects);
    let more = if names.len() > NAMED { format!(" and {} more", names.len() - NAMED) } else { String::new() };
    names[..names.len().min(NAMED)].join(", ") + &more
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::MeshBuilder;

    fn cloud(components: usize, values: Vec<f64>) -> [Object; 1] {
        let positions = (0..values.len() / components).map(|index| [index as f64, 0.0, 0.0]).collect();
        let mut builder = MeshBuilder { positions, ..MeshBuilder::default() };
        builder.attributes.fields.points.push(Field::new("heat", components, values));
        [Object::new("cloud", builder.finish().unwrap().0)]
    }

    fn range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
        let objects = cloud(1, values.into_iter().collect());
        FieldColors::new(&objects, "heat", Colormap::Auto, None).unwrap().scale.range
    }

    #[test]
    fn the_range_leaves_out_only_far_outliers_and_is_even_about_zero_for_signed_values() {
        let usual = || (0..1000).map(|index| f64::from(index % 21) / 2.0);
        assert_eq!(range(usual().chain([14.0, f64::NAN])), [0.0, 14.0]);
        assert_eq!(range(usual().chain([1e9, f64::INFINITY])), [0.0, 10.0]);
        assert_eq!(range(usual().map(|value| value - 3.0)), [-7.0, 7.0]);
        assert_eq!(range([4.5, 4.5]), [0.0, 9.0]);
    }

    #[test]
    fn a_vector_gives_its_length_or_one_component_and_a_wrong_name_lists_the_right_ones() {
        let objects = cloud(2, vec![3.0, 4.0, 5.0, 12.0]);
        let extremes = |name| FieldColors::new(&objects, name, Colormap::Auto, None).map(|it| it.extremes);
        assert_eq!([extremes("heat"), extremes("heat:1")], [Ok([5.0, 13.0]), Ok([4.0, 12.0])]);
        assert!(extremes("heat:2").unwrap_err().contains("0 to 1"));
        assert!(extremes("heet").unwrap_err().ends_with("(did you mean `heat`?); there are heat, x, y, z"));
    }
}
