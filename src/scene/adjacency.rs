//! Which triangles meet at each vertex, and from that, which meet at each edge.
//!
//! A counting sort groups the triangles by vertex. An edge belongs to the lower of its two
//! vertices, so matching its sides means sorting the few that leave one vertex.

use std::borrow::Cow;
use std::ops::Range;

use super::{Geometry, weld};

/// One triangle's view of an edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct HalfEdge {
    /// The edge's higher vertex.
    end: u32,
    /// The triangle's third corner.
    pub opposite: u32,
    /// Whether the triangle runs along the edge from its lower vertex.
    pub forward: bool,
    pub diagonal: bool,
}

pub(super) struct Adjacency<'a> {
    mesh: &'a Geometry,
    /// The mesh's triangles, with coincident vertices merged.
    pub triangles: Cow<'a, [[u32; 3]]>,
    /// The faces at vertex v are `faces[starts[v]..starts[v + 1]]`.
    starts: Vec<u32>,
    faces: Vec<u32>,
}

impl<'a> Adjacency<'a> {
    pub fn new(mesh: &'a Geometry) -> Self {
        let copies = if mesh.triangles.is_empty() { None } else { weld::first_copies(&mesh.positions) };
        let triangles: Cow<'a, [[u32; 3]]> = match copies {
            Some(first) => {
                mesh.triangles.iter().map(|triangle| triangle.map(|i| first[i as usize])).collect()
            }
            None => Cow::Borrowed(&mesh.triangles),
        };
        let mut starts = vec![0_u32; mesh.positions.len() + 2];
        for &corner in triangles.as_flattened() {
            starts[corner as usize + 2] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        // Each vertex's cursor starts one entry late, and ends up as the next vertex's start.
        let mut faces = vec![0; 3 * triangles.len()];
        for (face, triangle) in (0..).zip(triangles.iter()) {
            for &corner in triangle {
                let cursor = &mut starts[corner as usize + 1];
                faces[*cursor as usize] = face;
                *cursor += 1;
            }
        }
        Self { mesh, triangles, starts, faces }
    }

    pub fn faces_at(&self, vertex: u32) -> &[u32] {
        &self.faces[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// Visits each edge whose lower vertex is in `vertices`, with every side that lies along it.
    pub fn edges(&self, vertices: Range<usize>, mut visit: impl FnMut([u32; 2], &[HalfEdge])) {
        let mut sides: Vec<HalfEdge> = Vec::new();
        for vertex in vertices.start as u32..vertices.end as u32 {
            sides.clear();
            for &face in self.faces_at(vertex) {
                let corners = self.triangles[face as usize];
                let here = usize::from(corners[1] == vertex) | usize::from(corners[2] == vertex) << 1;
                let (after, before) = ([1, 2, 0, 0][here], [2, 0, 1, 0][here]);
                let (next, previous) = (corners[after], corners[before]);
                if next == previous || next == vertex || previous == vertex {
                    continue;
                }
                let marks = self.mesh.diagonals_of(face as usize);
                if next > vertex {
                    sides.push(HalfEdge {
                        end: next,
                        opposite: previous,
                        forward: true,
                        diagonal: marks >> here & 1 == 1,
                    });
                }
                if previous > vertex {
                    sides.push(HalfEdge {
                        end: previous,
                        opposite: next,
                        forward: false,
                        diagonal: marks >> before & 1 == 1,
                    });
                }
            }
            sides.sort_unstable_by_key(|side| side.end);
            for edge in sides.chunk_by(|a, b| a.end == b.end) {
                visit([vertex, edge[0].end], edge);
            }
        }
    }
}
