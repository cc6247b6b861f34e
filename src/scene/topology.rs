//! What the edges of a mesh are: borders, creases, or hinges of a smooth surface.

use cgmath::InnerSpace;

use super::Geometry;
use super::adjacency::{Adjacency, HalfEdge};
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
        let square = whole.creases.iter().filter(|crease| crease.bend.abs() < 0.01).count();
        let machined =
            whole.has_filled_flats() || square as f64 > MACHINED_SHARE * whole.creases.len() as f64;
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
        if let ([a, b], true) = (sides, bend(mesh, ends, sides) < 1.0 - 1e-12) {
            edges.push(BentEdge { ends, opposite: [a.opposite, b.opposite] });
        }
    });
    parts.concat()
}

/// Folds every edge into one of several results, side by side.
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
