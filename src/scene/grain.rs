//! How fine a mesh is, estimated from a sample of its triangles.

use cgmath::InnerSpace;

use super::Mesh;

const SAMPLE: usize = 8192;

/// Lengths are in stored units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grain {
    /// The mean length of an edge.
    pub edge: f64,
    /// The area over the length of all edges: roughly, the gap between neighbouring lines.
    pub spacing: f64,
}

impl Grain {
    pub(super) fn new(mesh: &Mesh) -> Self {
        let (mut length, mut count, mut area) = (0.0, 0.0, 0.0);
        // An odd stride sees both halves of each quad.
        for face in (0..mesh.triangles.len()).step_by((mesh.triangles.len() / SAMPLE) | 1) {
            area += mesh.face_normal(face).magnitude() / 2.0;
            for [a, b] in mesh.sides(face) {
                length += (mesh.stored(a) - mesh.stored(b)).magnitude();
                count += 1.0;
            }
        }
        if length == 0.0 {
            return Self { edge: f64::INFINITY, spacing: f64::INFINITY };
        }
        // Each edge was met from both of its sides.
        Self { edge: length / count, spacing: 2.0 * area / length }
    }
}
