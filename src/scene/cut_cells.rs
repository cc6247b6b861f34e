//! The cap of a section through volumes: a polygon for each cell that is cut, with a field's values there.

use cgmath::Matrix;

use super::field_colors::FieldColors;
use super::object::Object;
use crate::mesh::{Field, MeshBuilder};
use crate::viewing::Vec4;

/// Its one field is at its points. `None` if the plane cuts no volume that has the field.
pub(super) fn cap(objects: &[Object], plane: Vec4, colors: &FieldColors) -> Option<Object> {
    let (mut builder, mut values) = (MeshBuilder::default(), Vec::new());
    for object in objects {
        let Some(volume) = &object.mesh.attributes.volume else { continue };
        let Some((field, is_on_cells)) = colors.quantity.field(object) else { continue };
        let (scalars, to_world) = (field.scalars(colors.quantity.component()), object.mesh_to_world());
        builder.begin_part(object.part);
        volume.slice(to_world.transpose() * plane, |cell, corners| {
            let first = builder.positions.len() as u32;
            for corner in corners {
                builder.vertex((to_world * corner.position.extend(1.0)).truncate().into(), None);
                let [from, to] = corner.ends.map(|end| scalars.at(end as usize));
                values.push(match (is_on_cells, colors.has_labels()) {
                    (true, _) => scalars.at(cell),
                    (false, true) => [from, to][usize::from(corner.share > 0.5)],
                    (false, false) => from + (to - from) * corner.share,
                });
            }
            (2..corners.len() as u32)
                .for_each(|last| builder.face(&[first, first + last - 1, first + last], None));
        });
    }
    builder.attributes.fields.points.push(Field::new(&colors.name, 1, values));
    builder.finish().map(|(mesh, _)| Object::new("cap", mesh))
}
