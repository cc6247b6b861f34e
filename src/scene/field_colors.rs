//! Colouring a scene by a field, or by x, y or z: finding the values, and choosing a range and a colour map for them.

use std::collections::BTreeSet;

use cgmath::{InnerSpace, Matrix};

use super::Object;
use crate::color::{ColorScale, Colormap};
use crate::mesh::{Field, Geometry};
use crate::settings::spelling::nearest;
use crate::viewing::{AXES, Vec4};

/// The range is judged from about so many values.
const SAMPLE: usize = 50_000;
/// This share of them at each end may be outliers. They are, if they would make the range more than twice as long.
const TAIL: f64 = 0.01;
/// Values are signed if they reach this share as far to one side of zero as to the other.
const SIGNED: f64 = 0.1;

#[derive(Clone, Debug, PartialEq)]
enum Quantity {
    /// A coordinate in the world.
    Axis(usize),
    /// A field's name, and one of its components.
    Field(String, Option<usize>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FieldColors {
    /// As the user gave it.
    pub name: String,
    quantity: Quantity,
    pub scale: ColorScale,
    /// The least and the greatest value, which the scale's range may leave out.
    pub extremes: [f64; 2],
    pub has_nan: bool,
}

/// The values that colour one object.
#[derive(Clone, Copy)]
pub(crate) enum Values<'a> {
    /// The dot product of this with a stored position.
    Position(&'a Geometry, Vec4),
    Vertices(&'a Field, Option<usize>),
    Faces(&'a Field, Option<usize>),
}

impl Values<'_> {
    /// `None` if the values are the faces'.
    #[inline(always)]
    pub fn at_vertex(self, vertex: u32) -> Option<f64> {
        match self {
            Self::Position(mesh, row) => Some(row.dot(mesh.stored(vertex).extend(1.0))),
            Self::Vertices(field, component) => Some(field.scalar(vertex as usize, component)),
            Self::Faces(..) => None,
        }
    }

    #[inline(always)]
    pub fn at_corners(self, mesh: &Geometry, face: usize) -> [f64; 3] {
        match self {
            Self::Faces(field, component) => [field.scalar(face, component); 3],
            _ => mesh.triangles[face].map(|corner| self.at_vertex(corner).unwrap_or(f64::NAN)),
        }
    }

    fn all(self, mesh: &Geometry) -> impl Iterator<Item = f64> {
        let count = if let Self::Faces(..) = self { mesh.triangles.len() } else { mesh.positions.len() };
        (0..count)
            .map(move |index| self.at_vertex(index as u32).unwrap_or_else(|| self.at_corners(mesh, index)[0]))
    }
}

impl Quantity {
    /// A field comes before an axis of the same name.
    fn named(objects: &[Object], name: &str) -> Result<Self, String> {
        let field = |name: &str| fields(objects).find(|field| &*field.name == name);
        let component =
            name.rsplit_once(':').and_then(|(name, index)| Some((field(name)?, index.parse().ok()?)));
        match (field(name), component, AXES.iter().position(|&axis| axis == name)) {
            (Some(_), ..) => Ok(Self::Field(name.to_owned(), None)),
            (_, Some((field, index)), _) if index < field.components => {
                Ok(Self::Field(field.name.to_string(), Some(index)))
            }
            (_, Some((Field { name, components, .. }, _)), _) => {
                Err(format!("`{name}` has the components 0 to {}", components - 1))
            }
            (.., Some(axis)) => Ok(Self::Axis(axis)),
            _ => {
                let names = names(objects);
                let hint =
                    nearest(name, &names).map_or(String::new(), |near| format!(" (did you mean `{near}`?)"));
                Err(format!("there is no field `{name}`{hint}; there are {}", names.join(", ")))
            }
        }
    }

    fn values<'a>(&self, object: &'a Object) -> Option<Values<'a>> {
        let attributes = &object.mesh.attributes;
        match self {
            &Self::Axis(axis) => Some(Values::Position(&object.mesh, object.stored_to_world().row(axis))),
            Self::Field(name, component) => match attributes.vertex.fields.named(name) {
                Some(field) => Some(Values::Vertices(field, *component)),
                None => attributes.face.fields.named(name).map(|field| Values::Faces(field, *component)),
            },
        }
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
        let size: usize = objects.iter().map(|object| object.mesh.positions.len()).sum();
        let all =
            objects.iter().filter_map(|object| Some(quantity.values(object)?.all(&object.mesh))).flatten();
        let (mut extremes, mut has_nan, mut sample) = ([f64::INFINITY, f64::NEG_INFINITY], false, Vec::new());
        // An odd stride does not keep step with the rows of a grid.
        for (value, skipped) in all.zip((0..(size / SAMPLE) | 1).cycle()) {
            has_nan |= value.is_nan();
            extremes = [extremes[0].min(value), extremes[1].max(value)];
            sample.extend((skipped == 0 && value.is_finite()).then_some(value));
        }
        let suggested = fields(objects).find(|field| &*field.name == name).and_then(|field| field.range);
        let [low, high] = range.or(suggested).unwrap_or_else(|| without_outliers(sample, extremes));
        let is_signed =
            (-low).min(high) > SIGNED * (-low).max(high) && !matches!(quantity, Quantity::Axis(_));
        let map = if map == Colormap::Auto && is_signed { Colormap::BlueRed } else { map };
        let range = match range {
            Some(range) => range,
            None if map.is_diverging() && low < 0.0 && high > 0.0 => [low.min(-high), high.max(-low)],
            // One value alone is in the middle of the map.
            None if low == high => [low - low.abs().max(1.0), high + high.abs().max(1.0)],
            None => [low, high],
        };
        Ok(Self { name: name.to_owned(), quantity, scale: ColorScale::new(map, range), extremes, has_nan })
    }

    /// `None` if the object does not have the field.
    pub fn values<'a>(&self, object: &'a Object) -> Option<Values<'a>> {
        self.quantity.values(object)
    }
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

fn fields(objects: &[Object]) -> impl Iterator<Item = &Field> {
    let attributes = objects.iter().map(|object| &object.mesh.attributes);
    attributes.flat_map(|attributes| attributes.vertex.fields.0.iter().chain(&attributes.face.fields.0))
}

/// All that some objects can be coloured by: their fields, in the order of the file, and then the axes.
pub(crate) fn names(objects: &[Object]) -> Vec<&str> {
    let mut seen = BTreeSet::new();
    fields(objects).map(|field| &*field.name).chain(AXES).filter(|&name| seen.insert(name)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::MeshBuilder;

    fn cloud(components: usize, values: Vec<f64>) -> [Object; 1] {
        let positions = (0..values.len() / components).map(|index| [index as f64, 0.0, 0.0]).collect();
        let mut builder = MeshBuilder { positions, ..MeshBuilder::default() };
        builder.attributes.vertex.fields.0.push(Field::new("heat", components, values));
        [Object::new("cloud", builder.finish().unwrap().0)]
    }

    fn range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
        let objects = cloud(1, values.into_iter().collect());
        FieldColors::new(&objects, "heat", Colormap::Auto, None).unwrap().scale.range
    }

    #[test]
    fn the_range_leaves_out_only_far_outliers_and_is_even_about_zero_for_signed_values() {
        let usual = || (0..1000).map(|index| f64::from(index % 11));
        assert_eq!(range(usual().chain([14.0, f64::NAN])), [0.0, 14.0]);
        assert_eq!(range(usual().chain([1e9, f64::INFINITY])), [0.0, 10.0]);
        assert_eq!(range(usual().map(|value| value - 3.0)), [-7.0, 7.0]);
        assert_eq!(range([4.0, 4.0]), [0.0, 8.0]);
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
