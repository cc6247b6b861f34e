//! One primitive of a glTF mesh, in its pose.

use std::collections::HashSet;

use cgmath::{InnerSpace, Matrix, SquareMatrix, Zero};

use super::buffers::Buffers;
use super::material::Definition;
use super::schema::{Document, Draco, Primitive};
use crate::color::Rgb;
use crate::load::formats::draco::Decoded;
use crate::load::{Array, Price};
use crate::material::CornerAttributes;
use crate::mesh::{MeshBuilder, normals};
use crate::viewing::{Mat4, Vec3};

const TRIANGLES: u32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Pose<'a> {
    /// Of the morph targets.
    pub weights: &'a [f64],
    pub joints: Option<&'a [Mat4]>,
}

/// The materials that are used together with vertex colours that have an alpha.
pub(super) fn materials_with_vertex_alpha(document: &Document) -> HashSet<usize> {
    let has_alpha = |primitive: &&Primitive| {
        let colors = primitive.attributes.get("COLOR_0").and_then(|&index| document.accessors.get(index));
        colors.is_some_and(|colors| colors.kind == "VEC4")
    };
    let primitives = document.meshes.iter().flat_map(|mesh| &mesh.primitives);
    primitives.filter(has_alpha).filter_map(|primitive| primitive.material).collect()
}

/// A primitive's attributes, at the vertices that it uses.
struct Attributes<'a> {
    source: &'a Primitive,
    buffers: &'a Buffers<'a>,
    draco: Option<Decoded>,
    used: Vec<u32>,
}

/// The primitive's geometry, and whether it has the UVs that its textures need.
pub(super) fn build(
    source: &Primitive,
    buffers: &Buffers<'_>,
    materials: &[Definition],
    pose: Pose<'_>,
) -> Result<(MeshBuilder, bool), String> {
    buffers.spend(1 + source.targets.len(), Price::Record, "primitives")?;
    let decode = |draco: &Draco| Decoded::new(buffers.view(draco.buffer_view)?, &buffers.progress.budget);
    let draco = source.extensions.draco.as_ref().map(decode).transpose()?;
    let mut attributes = Attributes { source, buffers, draco, used: Vec::new() };
    let Some(count) = attributes.array("POSITION", 3)?.map(|positions| positions.count) else {
        return Ok((MeshBuilder::default(), true));
    };
    let (mode, mut indices) = attributes.indices(count)?;
    attributes.keep_used(&mut indices, count)?;

    let mut positions = attributes.morphed("POSITION", pose.weights)?;
    // Normals are not worth refusing a file for.
    let mut directions = attributes.morphed("NORMAL", pose.weights).unwrap_or_default();
    if let Some(joints) = pose.joints {
        attributes.skin(joints, &mut positions, &mut directions)?;
    }
    let mut builder =
        MeshBuilder { positions, skipped: count - attributes.used.len(), ..MeshBuilder::default() };
    let material = source.material.and_then(|index| Some((index as u32, materials.get(index)?)));
    let base = material.map_or([1.0; 3], |(_, definition)| definition.color);
    let colors = attributes.array("COLOR_0", 3)?;
    let tint = |vertex_color: [f64; 3]| {
        Some(Rgb::from_light([0, 1, 2].map(|channel| vertex_color[channel] * base[channel])))
    };
    let color = if colors.is_none() && base != [1.0; 3] { tint([1.0; 3]) } else { None };
    builder.attributes.vertex.colors = match &colors {
        Some(colors) => attributes.each(colors).map(tint).collect(),
        None => color.map_or(Vec::new(), |_| vec![color; attributes.used.len()]),
    };
    join(&mut builder, mode, indices, color)?;
    // A primitive with no material has said nothing about its sides, and is often a scan whose winding is
    // arbitrary.
    if material.is_some_and(|(_, definition)| !definition.is_double_sided) {
        builder.attributes.face.single_sided = vec![true; builder.triangles.len()];
    }
    builder.attributes.face.finishes =
        material.map_or(Vec::new(), |(_, it)| vec![it.finish; builder.triangles.len()]);
    builder.set_normals(&directions.into_iter().map(normals::packed).collect::<Vec<_>>());
    let textured = material.filter(|(_, definition)| !definition.material.is_plain());
    let placed = textured.is_none_or(|(index, definition)| {
        attributes.bind_material(&mut builder, index, definition, colors.as_ref())
    });
    drop(colors);
    builder.numbers = if builder.skipped > 0 { attributes.used } else { Vec::new() };
    Ok((builder, placed))
}

fn join(
    builder: &mut MeshBuilder,
    mode: u32,
    mut indices: Vec<u32>,
    color: Option<Rgb>,
) -> Result<(), String> {
    match mode {
        0 => builder.points = indices,
        1 => builder.lines = indices.as_chunks().0.to_vec(),
        2 => {
            indices.extend(indices.first().copied());
            builder.polyline(&indices);
        }
        3 => builder.polyline(&indices),
        TRIANGLES => indices.as_chunks::<3>().0.iter().for_each(|triangle| builder.face(triangle, color)),
        5 => builder.strip(&indices, color),
        6 => indices.array_windows().skip(1).for_each(|&[b, c]| builder.face(&[indices[0], b, c], color)),
        mode => return Err(format!("unknown primitive mode {mode}")),
    }
    Ok(())
}

impl Attributes<'_> {
    fn array(&self, name: &str, width: usize) -> Result<Option<Array<'_>>, String> {
        let accessor = self.source.attributes.get(name);
        let id = self.source.extensions.draco.as_ref().and_then(|draco| draco.attributes.get(name));
        let array = match (self.draco.as_ref().zip(id), accessor) {
            (Some((decoded, &id)), _) => {
                let array = decoded.attribute(id).filter(|array| array.width >= width);
                let declared = accessor.and_then(|&index| self.buffers.document.accessors.get(index));
                let normalized = declared.is_some_and(|accessor| accessor.normalized);
                Array { normalized, ..array.ok_or_else(|| format!("the Draco data has no valid {name}"))? }
            }
            (None, Some(&index)) if name == "POSITION" && self.used.is_empty() => {
                self.buffers.leading_array(index, width)?
            }
            (None, Some(&index)) => self.buffers.array(index, width)?,
            (None, None) => return Ok(None),
        };
        Ok(Some(array))
    }

    fn each<'b, const N: usize>(&'b self, array: &'b Array<'_>) -> impl Iterator<Item = [f64; N]> {
        self.used.iter().map(|&vertex| array.get(vertex as usize))
    }

    /// The mode, and the vertices in the order in which it takes them.
    fn indices(&self, count: usize) -> Result<(u32, Vec<u32>), String> {
        let mode = self.source.mode.unwrap_or(TRIANGLES);
        if let (Some(decoded), TRIANGLES..) = (&self.draco, mode) {
            let indices: Vec<u32> = decoded.triangles().flatten().collect();
            let valid = indices.iter().all(|&index| (index as usize) < count);
            return if valid { Ok((TRIANGLES, indices)) } else { Err("it has too few positions".into()) };
        }
        let given = if self.draco.is_none() { self.source.indices } else { None };
        let given = given.map(|accessor| self.buffers.leading_array(accessor, 1)).transpose()?;
        let length = given.as_ref().map_or(count, |indices| indices.count);
        let elements = if mode == TRIANGLES { length / 3 } else { length };
        self.buffers.spend(elements, Price::Element, "elements")?;
        let checked = |[index]: [f64; 1]| match index {
            0.0.. if index < count as f64 => Ok(index as u32),
            _ => Err(format!("there is no vertex {index}; the primitive has {count}")),
        };
        let indices =
            given.map_or_else(|| Ok((0..count as u32).collect()), |array| array.all().map(checked).collect());
        indices.map(|indices| (mode, indices))
    }

    /// Settles which vertices are read, and makes the indices count among those.
    fn keep_used(&mut self, indices: &mut [u32], count: usize) -> Result<(), String> {
        if indices.len() >= count || indices.is_empty() {
            self.used = (0..count as u32).collect();
        } else {
            self.used = indices.to_vec();
            self.used.sort_unstable();
            self.used.dedup();
            for index in indices {
                *index = self.used.partition_point(|used| used < index) as u32;
            }
        }
        self.buffers.spend(self.used.len(), Price::Element, "vertices")
    }

    /// An attribute with each morph target added by its weight. Empty if there is no such attribute.
    fn morphed(&self, name: &str, weights: &[f64]) -> Result<Vec<[f64; 3]>, String> {
        let mut values: Vec<[f64; 3]> =
            self.array(name, 3)?.map_or(Vec::new(), |base| self.each(&base).collect());
        for (target, &weight) in self.source.targets.iter().zip(weights).filter(|(_, weight)| **weight != 0.0)
        {
            let Some(&accessor) = target.get(name) else { continue };
            self.buffers.spend(values.len(), Price::Unpacked, "morphed vertices")?;
            for (value, step) in values.iter_mut().zip(self.each::<3>(&self.buffers.array(accessor, 3)?)) {
                *value = (Vec3::from(*value) + Vec3::from(step) * weight).into();
            }
        }
        Ok(values)
    }

    /// Carries each vertex by the weighted mean of its joints' matrices.
    fn skin(
        &self,
        joints: &[Mat4],
        positions: &mut [[f64; 3]],
        normals: &mut [[f64; 3]],
    ) -> Result<(), String> {
        let mut sets = Vec::new();
        let array = |name: &str, set: usize| self.array(&format!("{name}_{set}"), 4);
        while let Some(set) = array("JOINTS", sets.len())?.zip(array("WEIGHTS", sets.len())?) {
            self.buffers.spend(positions.len(), Price::Element, "skinned vertices")?;
            sets.push(set);
        }
        for (index, &vertex) in self.used.iter().enumerate() {
            let (mut sum, mut total) = (Mat4::zero(), 0.0);
            let bonds = sets.iter().flat_map(|(joints, weights)| {
                joints.get::<4>(vertex as usize).into_iter().zip(weights.get::<4>(vertex as usize))
            });
            for (joint, weight) in bonds.filter(|&(_, weight)| weight != 0.0) {
                let missing = || format!("there is no joint {joint} in its skin");
                sum += joints.get(joint as usize).ok_or_else(missing)? * weight;
                total += weight;
            }
            // A vertex that is bound to nothing stays with the first joint.
            let matrix =
                if total > 0.0 { sum / total } else { joints.first().copied().unwrap_or(Mat4::identity()) };
            positions[index] = (matrix * Vec3::from(positions[index]).extend(1.0)).truncate().into();
            if let Some((normal, inverse)) = normals.get_mut(index).zip(matrix.invert()) {
                *normal =
                    (inverse.transpose() * Vec3::from(*normal).extend(0.0)).truncate().normalize().into();
            }
        }
        Ok(())
    }

    /// Gives the geometry a material. A primitive with no UVs goes without its textures.
    fn bind_material(
        &self,
        builder: &mut MeshBuilder,
        index: u32,
        definition: &Definition,
        colors: Option<&Array<'_>>,
    ) -> bool {
        let enough = |uvs: &Array<'_>| self.used.last().is_none_or(|&last| (last as usize) < uvs.count);
        let uvs = self.array(&definition.attribute, 2).ok().flatten().filter(enough);
        if uvs.is_none() && definition.material.maps().count() > 0 {
            return builder.triangles.is_empty();
        }
        builder.bind_by_vertex(|vertex| {
            let vertex = self.used[vertex as usize] as usize;
            let place = uvs.as_ref().map_or([0.0; 2], |uvs| definition.uv(uvs.get(vertex)));
            let alpha = colors.map_or(u8::MAX, |colors| Rgb::alpha(colors.get::<4>(vertex)[3].min(1.0)));
            Some(CornerAttributes { alpha, ..CornerAttributes::new(index, place) })
        });
        true
    }
}
