//! The list of all of a scene's vertices, in which each has a row and a label.

use super::{Object, Scene};
use crate::settings::Fit;
use crate::viewing::Vec3;

/// A vertex, by its object's index and its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct VertexId {
    pub object: usize,
    pub index: usize,
}

impl Scene {
    pub(crate) fn vertex_count(&self) -> usize {
        self.objects.iter().map(|object| object.mesh.positions.len()).sum()
    }

    pub(crate) fn outlier_count(&self) -> usize {
        self.objects.iter().map(|object| object.mesh.outliers.len()).sum()
    }

    /// The world positions of the clouds' far outliers.
    pub(crate) fn outliers(&self) -> impl Iterator<Item = Vec3> {
        self.objects
            .iter()
            .flat_map(|object| object.mesh.outliers.iter().map(|&index| object.world(index as usize)))
    }

    /// The vertex in a row of the list of all vertices.
    pub(crate) fn vertex(&self, row: usize) -> Option<VertexId> {
        let mut index = row;
        for (object, Object { mesh, .. }) in self.objects.iter().enumerate() {
            if index < mesh.positions.len() {
                return Some(VertexId { object, index });
            }
            index -= mesh.positions.len();
        }
        None
    }

    /// The inverse of [`vertex`](Self::vertex).
    pub(crate) fn row(&self, vertex: VertexId) -> usize {
        self.objects[..vertex.object].iter().map(|object| object.mesh.positions.len()).sum::<usize>()
            + vertex.index
    }

    /// All vertices, in the order of their rows.
    pub(crate) fn vertices(&self) -> impl Iterator<Item = VertexId> {
        let objects = self.objects.iter().enumerate();
        objects.flat_map(|(object, placed)| {
            (0..placed.mesh.positions.len()).map(move |index| VertexId { object, index })
        })
    }

    pub(crate) fn position(&self, vertex: VertexId) -> Vec3 {
        self.objects[vertex.object].world(vertex.index)
    }

    /// The scene's own label, or else the vertex's number in its file.
    pub(crate) fn label(&self, vertex: VertexId) -> String {
        let object = &self.objects[vertex.object];
        let number = object.number(vertex.index);
        match object.labels.get(number) {
            Some(label) if !label.is_empty() => label.clone(),
            _ if self.parts.entries() > 1 => format!("{}.{}", object.entry + 1, number + object.first_number),
            _ => (number + object.first_number).to_string(),
        }
    }

    /// The row of the vertex with a [label](Self::label).
    pub(crate) fn labelled(&self, label: &str) -> Option<usize> {
        self.vertices().position(|vertex| self.label(vertex) == label)
    }

    /// The row here of a vertex of the same scene under another filter.
    pub(crate) fn counterpart(&self, other: &Self, vertex: VertexId) -> Option<usize> {
        let key = |scene: &Self, VertexId { object, index }| {
            let object: &Object = &scene.objects[object];
            (object.entry, object.number(index))
        };
        let wanted = key(other, vertex);
        self.vertices().position(|candidate| key(self, candidate) == wanted)
    }

    /// World positions that stand for the bulk's shape: all of them, or about `most` spread evenly.
    pub(crate) fn sample(&self, most: usize) -> impl Iterator<Item = Vec3> {
        let stride = self.vertex_count().div_ceil(most).max(1);
        self.objects
            .iter()
            .flat_map(move |object| {
                // Instances of one mesh each give other vertices.
                let spread = (object.vertices_before.next_multiple_of(stride) - object.vertices_before
                    ..object.mesh.positions.len())
                    .step_by(stride);
                spread
                    .chain(object.mesh.extremes)
                    .filter(|&index| object.fits(index, Fit::Bulk))
                    .map(|index| object.world(index))
            })
            .chain(self.parts.photograph_positions())
    }
}
