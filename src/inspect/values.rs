//! The values of the fields at a place that has been picked.

use cgmath::SquareMatrix;

use super::pick::Pick;
use crate::figures::{list, significant};
use crate::mesh::Field;
use crate::scene::field_colors::FieldColors;
use crate::scene::labels::Label;
use crate::scene::{Object, Scene};

/// An object, and the rows of its fields that are at the place.
pub(crate) struct Place<'a> {
    object: &'a Object,
    point: usize,
    cell: Option<usize>,
}

impl<'a> Place<'a> {
    /// At the nearest point, and at the cell that was hit. `None` if there are no fields there.
    pub fn of(scene: &'a Scene, pick: Pick) -> Option<Self> {
        let vertex = if pick.object.is_some() || pick.is_at_vertex {
            pick.row.and_then(|row| scene.vertex(row))
        } else {
            None
        };
        let object = &scene.objects[pick.object.or(vertex.map(|vertex| vertex.object))?];
        let attributes = &object.mesh.attributes;
        attributes.fields.all().next()?;
        // The cap of a section has no face of the mesh.
        if let (Some(volume), Some(_), None) = (&attributes.volume, pick.object, pick.face) {
            let place = (object.mesh_to_world().invert()? * pick.point.extend(1.0)).truncate();
            return volume.nearest(place).map(|(cell, point)| Self {
                object,
                point: point as usize,
                cell: Some(cell),
            });
        }
        let vertex = vertex.filter(|vertex| pick.object.is_none_or(|hit| hit == vertex.object))?.index;
        let cell =
            pick.face.map_or(attributes.vertex.cells.get(vertex), |face| attributes.face.cells.get(face));
        Some(Self { object, point: object.mesh.number(vertex), cell: cell.map(|&cell| cell as usize) })
    }

    /// Each name with its value, with the field that is `shown` first. Those that have yet to be read are
    /// counted.
    pub fn describe(&self, shown: Option<&FieldColors>) -> String {
        let fields = &self.object.mesh.attributes.fields;
        let of_cells = fields.cells.iter().filter_map(|field| Some((field, self.cell?)));
        let mut all = Vec::from_iter(fields.points.iter().map(|field| (field, self.point)).chain(of_cells));
        let first =
            shown.and_then(|shown| shown.quantity.field(self.object)).map(|(field, _)| field.identity());
        all.sort_by_key(|(field, _)| Some(field.identity()) != first);
        let unread = all.extract_if(.., |(field, _)| !field.is_read()).count();
        let mut words =
            Vec::from_iter(all.iter().map(|&(field, row)| format!("{} {}", field.name, text(field, row))));
        words.extend((unread > 0).then(|| format!("{unread} more once they have been shown")));
        words.join(", ")
    }

    /// The label there, if those are what is shown.
    pub fn label(&self, scene: &Scene, shown: &FieldColors) -> Option<Label> {
        if !shown.has_labels() {
            return None;
        }
        let (field, is_on_cells) = shown.quantity.field(self.object)?;
        let value =
            field.scalars(shown.quantity.component()).at(if is_on_cells { self.cell? } else { self.point });
        value.is_finite().then(|| Label::new(&scene.objects, &shown.name, shown.quantity.clone(), value))
    }
}

fn text(field: &Field, row: usize) -> String {
    let numbers =
        Vec::from_iter((0..field.components).map(|component| field.scalars(Some(component)).at(row)));
    match numbers[..] {
        [only] if let Some(word) = field.word(only) => word.to_owned(),
        [only] if only.is_nan() => "NaN".to_owned(),
        // A time or an id needs all of its digits.
        [only] => significant(only, if only.abs() >= 1e5 { 15 } else { 5 }),
        _ => format!("({})", list(&numbers, 4)),
    }
}
