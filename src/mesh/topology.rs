//! Mesh topology: which faces meet at each edge, and whether the edge is a border, a crease or smooth.
//!
//! Adjacency comes from a counting sort of the triangles by vertex. An edge belongs to the lower of its two
//! vertices, so matching its half-edges means sorting only the few that leave one vertex.

use std::borrow::Cow;
use std::ops::Range;

use cgmath::InnerSpace;

use super::{Geometry, weld};
use crate::parallel;
use crate::viewing::{Vec3, Vec4};

/// Faces whose normals are further apart than this cosine, 40°, meet at a crease.
const CREASE: f64 = 0.766;
/// On a sculpted or scanned surface, gentle folds are only its coarseness, and a crease needs 65°.
const SCULPTED_CREASE: f64 = 0.42;
/// A mesh is machined if this share of its edges lie flat, or of its creases are right angles.
const MACHINED_SHARE: f64 = 0.15;
/// A mesh with fewer edges than this is a simple shape, and every crease in it is meant.
const SIMPLE: usize = 400;
/// Faces closer than this cosine, about half a degree, are one flat face.
const FLAT: f64 = 0.99996;

/// A border or a crease.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crease {
    pub ends: [u32; 2],
    /// The cosine of the angle between the faces' normals.
    bend: f32,
}

/// An edge between two faces that are not in one plane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BentEdge {
    pub ends: [u32; 2],
    opposite: [u32; 2],
}

impl BentEdge {
    /// Whether the surface folds away here, seen from a centre of projection in stored coordinates.
    /// It does if both faces lie on one side of the plane through the edge and the eye, which
    /// holds whichever way they wind.
    pub fn is_silhouette(&self, mesh: &Geometry, eye: Vec4) -> bool {
        let [a, b] = self.ends.map(|end| mesh.stored(end));
        let plane = (b - a).cross(eye.truncate() - a * eye.w);
        let [left, right] = self.opposite.map(|wing| plane.dot(mesh.stored(wing) - a));
        left * right >= 0.0
    }
}

#[derive(Debug, Default)]
pub(crate) struct Topology {
    /// The distinct edges of the file's polygons.
    pub edges: usize,
    /// How many of those lie flat between two triangles.
    flat_edges: usize,
    /// Whether it looks sculpted or scanned, and not machined.
    pub sculpted: bool,
    /// Edges with an odd number of faces, through which the surface would leak.
    pub open_edges: usize,
    /// Edges whose faces disagree about which side is out.
    pub miswound_edges: usize,
    pub creases: Vec<Crease>,
}

impl Topology {
    pub(super) fn new(mesh: &Geometry) -> Self {
        let mut whole = Self::default();
        for part in each_edge(mesh, |part: &mut Self, ends, sides| part.add(mesh, ends, sides)) {
            whole.edges += part.edges;
            whole.flat_edges += part.flat_edges;
            whole.open_edges += part.open_edges;
            whole.miswound_edges += part.miswound_edges;
            whole.creases.extend(part.creases);
        }
        let square = whole.creases.iter().filter(|crease| crease.bend.abs() < 0.01).count() as f64;
        let machined = whole.has_filled_flats() || square > MACHINED_SHARE * whole.creases.len() as f64;
        whole.sculpted = whole.edges >= SIMPLE && !machined;
        let sharp = whole.crease();
        whole.creases.retain(|crease| f64::from(crease.bend) <= sharp + 1e-6);
        whole
    }

    /// The cosine below which faces meet at a crease.
    pub(super) fn crease(&self) -> f64 {
        if self.sculpted { SCULPTED_CREASE } else { CREASE }
    }

    /// Whether many edges are there only to cut flat faces into triangles.
    pub fn has_filled_flats(&self) -> bool {
        self.flat_edges as f64 > MACHINED_SHARE * self.edges as f64
    }

    fn add(&mut self, mesh: &Geometry, ends: [u32; 2], sides: &[HalfEdge]) {
        let real = sides.iter().any(|side| !side.diagonal);
        let forward = sides.iter().filter(|side| side.forward).count();
        let bend = bend(mesh, ends, sides);
        self.edges += usize::from(real);
        self.flat_edges += usize::from(real && bend > FLAT);
        self.open_edges += sides.len() % 2;
        self.miswound_edges += usize::from(2 * forward != sides.len());
        if real && bend < CREASE {
            self.creases.push(Crease { ends, bend: bend as f32 });
        }
    }
}

pub(super) fn bent_edges(mesh: &Geometry) -> Vec<BentEdge> {
    let parts = each_edge(mesh, |edges: &mut Vec<BentEdge>, ends, sides| {
        if bend(mesh, ends, sides) < 1.0 - 1e-12
            && let [a, b] = sides
        {
            edges.push(BentEdge { ends, opposite: [a.opposite, b.opposite] });
        }
    });
    parts.concat()
}

/// Folds every edge into one of several results, in parallel.
fn each_edge<R: Default + Send>(
    mesh: &Geometry,
    add: impl Fn(&mut R, [u32; 2], &[HalfEdge]) + Sync,
) -> Vec<R> {
    let adjacency = Adjacency::new(mesh);
    let vertices = mesh.positions.len();
    parallel::map(parallel::ranges(vertices, parallel::ways(vertices)), |range| {
        let mut result = R::default();
        adjacency.edges(range, |ends, sides| add(&mut result, ends, sides));
        result
    })
}

/// The cosine of the angle between the normals at an edge. A border, or a meeting of more than
/// two faces, is as sharp as can be. Beside a face without area it is NaN: neither flat nor sharp.
fn bend(mesh: &Geometry, ends: [u32; 2], sides: &[HalfEdge]) -> f64 {
    let [a, b] = ends.map(|end| mesh.stored(end));
    let normal = |side: &HalfEdge| (b - a).cross(mesh.stored(side.opposite) - a);
    let cosine = |left: Vec3, right: Vec3| -left.dot(right) / (left.magnitude2() * right.magnitude2()).sqrt();
    match sides {
        [left, right] => cosine(normal(left), normal(right)),
        // Some files give every face twice, once for each side.
        [first, _, _, _] if sides.iter().filter(|side| side.opposite == first.opposite).count() == 2 => {
            let other = sides.iter().find(|side| side.opposite != first.opposite);
            other.map_or(-1.0, |other| cosine(normal(first), normal(other)))
        }
        _ => -1.0,
    }
}

/// An edge as one of its triangles has it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HalfEdge {
    /// The edge's higher vertex.
    end: u32,
    pub face: u32,
    /// The triangle's third corner.
    pub opposite: u32,
    /// Whether the triangle runs along the edge from its lower vertex.
    pub forward: bool,
    pub diagonal: bool,
}

pub(crate) struct Adjacency<'a> {
    /// As [`Geometry::diagonals_of`] has them. It may stop short.
    diagonals: &'a [u8],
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
            Some(first) => mesh.triangles.iter().map(|face| face.map(|i| first[i as usize])).collect(),
            None => Cow::Borrowed(&mesh.triangles),
        };
        Self {
            diagonals: &mesh.attributes.face.diagonals,
            ..Self::of_welded(triangles, mesh.positions.len())
        }
    }

    /// Of triangles among whose vertices no two coincide.
    pub fn of_welded(triangles: Cow<'a, [[u32; 3]]>, vertex_count: usize) -> Self {
        let mut starts = vec![0_u32; vertex_count + 2];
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
        Self { diagonals: &[], triangles, starts, faces }
    }

    pub fn faces_at(&self, vertex: u32) -> &[u32] {
        &self.faces[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// Visits each edge whose lower vertex is in `vertices`, with all of its half-edges.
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
                let marks = self.diagonals.get(face as usize).copied().unwrap_or(0);
                if next > vertex {
                    let diagonal = marks >> here & 1 == 1;
                    sides.push(HalfEdge { end: next, face, opposite: previous, forward: true, diagonal });
                }
                if previous > vertex {
                    let diagonal = marks >> before & 1 == 1;
                    sides.push(HalfEdge { end: previous, face, opposite: next, forward: false, diagonal });
                }
            }
            sides.sort_unstable_by_key(|side| side.end);
            for edge in sides.chunk_by(|a, b| a.end == b.end) {
                visit([vertex, edge[0].end], edge);
            }
        }
    }
}
