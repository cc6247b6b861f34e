//! Hiding the points and cells that have some labels, or showing them alone.
//!
//! A label is named as `FIELD=VALUE`, where a part's name could be. While a field is shown, `VALUE` is
//! enough.

use super::field_colors::{Quantity, Values};
use super::object::Object;
use crate::figures::significant;
use crate::mesh::volume::Volume;
use crate::mesh::{MeshBuilder, outer_surface};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Label {
    quantity: Quantity,
    value: f64,
    /// In full.
    pub name: String,
}

impl Label {
    /// `None` if the text is no label's name.
    pub fn named(objects: &[Object], text: &str, shown_field: Option<&str>) -> Option<Self> {
        let (name, word) = text.split_once('=').or(shown_field.map(|field| (field, text)))?;
        let quantity = Quantity::named(objects, name.trim()).ok()?;
        let value = objects.iter().find_map(|object| {
            let (field, _) = quantity.field(object)?;
            let among_words = field.values().words.iter().position(|known| known == word.trim());
            let value = among_words.map(|index| index as i64).or_else(|| word.trim().parse().ok())?;
            // A name in full may be of a label that only another frame of a film has.
            let has_it = field.summary(quantity.component()).distinct?.contains(&value);
            (has_it || text.contains('=')).then_some(value as f64)
        })?;
        Some(Self::new(objects, name.trim(), quantity, value))
    }

    pub fn new(objects: &[Object], field_name: &str, quantity: Quantity, value: f64) -> Self {
        let word = objects.iter().find_map(|object| quantity.field(object)?.0.word(value));
        let name = format!("{field_name}={}", word.map_or_else(|| significant(value, 16), str::to_owned));
        Self { quantity, value, name }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct LabelFilter {
    pub only: Vec<Label>,
    pub hide: Vec<Label>,
}

impl LabelFilter {
    pub fn shows(&self, quantity: &Quantity, value: f64) -> bool {
        let of_field = |label: &&Label| label.quantity == *quantity;
        let mut only = self.only.iter().filter(of_field).peekable();
        let is_wanted = only.peek().is_none() || only.any(|label| label.value == value);
        is_wanted && !self.hide.iter().filter(of_field).any(|label| label.value == value)
    }

    /// What is left of an object. One that lacks the fields is left whole.
    pub(super) fn apply(&self, mut object: Object) -> Option<Object> {
        let mut done: Vec<&Quantity> = Vec::new();
        for Label { quantity, .. } in self.only.iter().chain(&self.hide) {
            if !done.contains(&quantity)
                && let Some(values) = quantity.values(&object)
            {
                let kept = subset(&object, values, |value| self.shows(quantity, value))?;
                object.mesh = kept.finish()?.0.into();
                done.push(quantity);
            }
        }
        Some(object)
    }
}

fn subset(object: &Object, values: Values<'_>, is_shown: impl Fn(f64) -> bool) -> Option<MeshBuilder> {
    let mesh = &*object.mesh;
    // Without some of its cells, a volume has another surface.
    if let (Some(volume), Values::Cells(_, scalars)) = (&mesh.attributes.volume, values) {
        let hidden =
            (0..volume.grid.cells.count()).map(|cell| volume.is_hidden(cell) || !is_shown(scalars.at(cell)));
        let volume = Volume { hidden: hidden.collect(), ..volume.clone() };
        return Some(outer_surface::build(&volume, mesh.attributes.fields.clone()));
    }
    let mut builder = MeshBuilder::from(mesh);
    let shows_vertex = |vertex: u32| is_shown(values.at_vertex(vertex));
    if mesh.is_cloud() {
        builder.keep_vertices(&Vec::from_iter((0..mesh.positions.len() as u32).map(shows_vertex)));
        return Some(builder);
    }
    builder.keep_triangles(&Vec::from_iter(
        (0..mesh.triangles.len()).map(|face| is_shown(values.label_of(face))),
    ));
    builder.keep_lines(&Vec::from_iter((0..mesh.lines.len()).map(|line| is_shown(values.at_ends(line)[0]))));
    builder.keep_points(&Vec::from_iter(mesh.points.iter().copied().map(shows_vertex)));
    builder.attributes.volume = None;
    (!builder.has_only_vertices()).then_some(builder)
}
