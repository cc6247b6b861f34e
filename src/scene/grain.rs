//! How fine a mesh is, estimated from a sample of its triangles.

use cgmath::InnerSpace;

use super::Geometry;

const SAMPLE: usize = 8192;
/// The share of all edges, by length, that may lie closer than the spacing.
const TIGHTEST: f64 = 0.25;

/// Lengths are in stored units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeStats {
    /// The mean length of an edge.
    pub edge: f64,
    /// The gap between neighbouring lines where it is tight: a face's area over the length of its edges.
    pub spacing: f64,
}

impl EdgeStats {
    pub(super) fn new(mesh: &Geometry) -> Self {
        let (mut length, mut count, mut gaps) = (0.0, 0.0, Vec::new());
        // An odd stride sees both halves of each quad.
        for face in (0..mesh.triangles.len()).step_by((mesh.triangles.len() / SAMPLE) | 1) {
            let perimeter: f64 =
                mesh.sides(face).map(|[a, b]| (mesh.stored(a) - mesh.stored(b)).magnitude()).sum();
            length += perimeter;
            count += mesh.sides(face).count() as f64;
            // Twice the area, because each edge is shared with another face.
            gaps.push((mesh.face_normal(face).magnitude() / perimeter, perimeter));
        }
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = TIGHTEST * length;
        let tight = gaps.into_iter().filter(|(_, perimeter)| *perimeter > 0.0).find(|(_, perimeter)| {
            left -= perimeter;
            left < 0.0
        });
        tight.map_or(Self { edge: f64::INFINITY, spacing: f64::INFINITY }, |(spacing, _)| Self {
            edge: length / count,
            spacing,
        })
    }
}
