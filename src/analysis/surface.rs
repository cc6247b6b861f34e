//! A scene as one welded surface in the world, however its file divides it into meshes and repeats its
//! vertices.

use cgmath::{InnerSpace, SquareMatrix};

use crate::mesh::Bounds;
use crate::mesh::candidates::Triangles;
use crate::mesh::triangle::Triangle;
use crate::mesh::weld::Welder;
use crate::parallel;
use crate::scene::Scene;
use crate::scene::intersections::TOLERANCE;
use crate::viewing::Vec3;

/// Vertices are one if they fall in one cell of a grid that has this many from the middle of the scene to its
/// side. That is finer than single precision, so no crack that a file can hold is closed.
const CELLS: f64 = (1 << 26) as f64;

/// A direction that no edge of a real model is likely to have, for rays that count the faces that they cross.
pub(super) const SKEW: Vec3 = Vec3::new(0.404_226_417, 0.577_215_665, 0.709_523_132);

pub(super) struct Surface {
    /// Every position here is measured from this point of the world.
    pub origin: Vec3,
    pub positions: Vec<Vec3>,
    /// The faces of each object in turn, and then the loose lines and points, as triangles that repeat a
    /// corner.
    pub triangles: Vec<[u32; 3]>,
    pub face_count: usize,
    /// The part of each face.
    pub parts: Vec<u32>,
    pub bounds: Bounds,
    /// Faces that come this close touch, because files round their coordinates.
    pub tolerance: f64,
}

impl Surface {
    pub fn new(scene: &Scene, origin: Vec3) -> Self {
        let mut all: Vec<Vec3> = Vec::with_capacity(scene.vertex_count());
        for object in &scene.objects {
            let to_world = object.mesh_to_world();
            let world = |vertex: usize| (to_world * object.mesh.position(vertex).extend(1.0)).truncate();
            all.extend((0..object.mesh.positions.len()).map(|vertex| world(vertex) - origin));
        }
        let bounds = Bounds::of(all.iter().copied());
        let (positions, welded) = weld(&all, bounds);

        let (mut triangles, mut loose, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        let mut first = 0;
        for object in &scene.objects {
            let (mesh, vertices) = (&object.mesh, &welded[first..][..object.mesh.positions.len()]);
            let vertex = |index: u32| vertices[index as usize];
            // A mirror would turn the faces inside out.
            let is_mirrored = object.mesh_to_world().determinant() < 0.0;
            let face = |&[a, b, c]: &[u32; 3]| if is_mirrored { [c, b, a] } else { [a, b, c] }.map(vertex);
            triangles.extend(mesh.triangles.iter().map(face));
            let offsets = mesh.attributes.face.parts.each(mesh.triangles.len());
            parts.extend(offsets.map(|offset| (object.part + offset) as u32));
            loose.extend(mesh.lines.iter().map(|&[a, b]| [a, b, b].map(vertex)));
            loose.extend(mesh.points.iter().map(|&point| [vertex(point); 3]));
            if mesh.is_cloud() {
                loose.extend(vertices.iter().map(|&point| [point; 3]));
            }
            first += vertices.len();
        }
        let face_count = triangles.len();
        triangles.extend(loose);
        let tolerance = if all.is_empty() { 0.0 } else { TOLERANCE * bounds.size().magnitude() / 2.0 };
        Self { origin, positions, triangles, face_count, parts, bounds, tolerance }
    }

    #[inline]
    pub fn position(&self, vertex: u32) -> Vec3 {
        self.positions[vertex as usize]
    }

    #[inline]
    pub fn corners(&self, face: u32) -> [Vec3; 3] {
        let [a, b, c] = self.triangles[face as usize];
        [self.position(a), self.position(b), self.position(c)]
    }

    /// A face with its normal, unless it has no area.
    #[inline]
    pub fn face(&self, face: u32) -> Option<Triangle> {
        Triangle::new(self.corners(face))
    }

    /// A face's normal, as long as its area.
    #[inline]
    pub fn vector_area(&self, face: u32) -> Vec3 {
        let [a, b, c] = self.corners(face);
        (b - a).cross(c - a) / 2.0
    }

    #[inline]
    pub fn centroid(&self, face: u32) -> Vec3 {
        let [a, b, c] = self.corners(face);
        (a + b + c) / 3.0
    }

    /// Whether a face has three different vertices, and so has edges.
    pub fn is_proper(&self, face: u32) -> bool {
        let [a, b, c] = self.triangles[face as usize];
        a != b && b != c && c != a
    }

    /// 1 if the ray from a point along [`SKEW`] passes through a face from its back, −1 if from its front,
    /// and otherwise 0. Over a closed shell these add up to the point's winding number.
    pub fn crossing(&self, face: u32, start: Vec3) -> i32 {
        let [a, b, c] = self.corners(face).map(|corner| corner - start);
        let side = a.cross(b).dot(c);
        let passes = [a.cross(b), b.cross(c), c.cross(a)].iter().all(|edge| edge.dot(SKEW) * side > 0.0);
        if passes { side.signum() as i32 } else { 0 }
    }
}

impl Triangles for Surface {
    #[inline]
    fn triangle(&self, number: u32) -> ([Vec3; 3], f64) {
        (self.corners(number), self.tolerance)
    }

    #[inline]
    fn vertices(&self, number: u32) -> [u32; 3] {
        self.triangles[number as usize]
    }
}

/// The distinct positions, and for each of `all` its index among them.
fn weld(all: &[Vec3], bounds: Bounds) -> (Vec<Vec3>, Vec<u32>) {
    let (centre, size) = (bounds.centre(), bounds.size());
    let per_unit = 2.0 * CELLS / size.x.max(size.y).max(size.z).max(f64::MIN_POSITIVE * CELLS);
    // The odd offset keeps round numbers off the borders between cells.
    let cell = |position: &Vec3| -> [u32; 3] {
        (position - centre).map(|offset| (offset * per_unit + 2.0 * CELLS + 0.382) as u32).into()
    };
    let welded = Welder::new(all.len()).indices(&parallel::convert(all, cell));
    let mut positions = Vec::with_capacity(all.len());
    for (&position, &index) in all.iter().zip(&welded) {
        if index as usize == positions.len() {
            positions.push(position);
        }
    }
    (positions, welded)
}
