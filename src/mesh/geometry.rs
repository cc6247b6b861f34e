//! A mesh's geometry, in flat arrays.
//!
//! Positions are `f32`, which halves the memory that a frame has to read. They are *stored* about an `f64`
//! origin and scaled to within ±1, so a survey in the millions and a microscopic part both keep all 24 bits
//! for their own detail.

use cgmath::InnerSpace;

use super::attributes::{Attributes, PartRuns};
use super::polyline::PolylineVertex;
use super::splats::Splats;
use super::{Bounds, inliers};
use crate::material::Material;
use crate::parallel;
use crate::viewing::{Mat4, Vec3};

/// A simple mesh has fewer triangles than this.
const SIMPLE: usize = 260;
/// Up to this many vertices are also kept in full precision.
const EXACT_VERTICES: usize = 1 << 16;
/// A cloud of this many points is a scan of a surface. In a smaller one, each point is drawn by itself.
const SCAN: usize = 200;

/// Triangles, lines and points on shared vertices. Every vertex is finite and in use.
#[derive(Debug)]
pub(crate) struct Geometry {
    pub positions: Vec<[f32; 3]>,
    pub origin: Vec3,
    /// A power of two, so that scaling loses nothing.
    pub scale: f64,
    /// Small meshes also keep their positions as given, so that a traced 0.1 is 0.1.
    exact: Vec<[f64; 3]>,
    /// Each vertex's index in the file, if any were dropped.
    pub(super) numbers: Vec<u32>,
    pub triangles: Vec<[u32; 3]>,

    pub lines: Vec<[u32; 2]>,
    /// Loose points, in a mesh that also has triangles or lines. A cloud lists none.
    pub points: Vec<u32>,
    pub attributes: Attributes,
    pub materials: Vec<Material>,
    pub splats: Splats,
    pub bounds: Bounds,
    /// The indices of a cloud's far outliers, in order, and the bounds of the other points, whose centre is
    /// `origin`.
    pub outliers: Vec<u32>,
    pub inliers: Bounds,
    /// Whether it is a cloud that a lidar at the origin has swept.
    pub is_sweep: bool,
    /// The radius of a sphere about `origin` that holds every vertex.
    pub radius: f64,
    /// A vertex on each side of `bounds`.
    pub extremes: [usize; 6],
}

impl Geometry {
    /// Measures some vertices and packs them as `f32`. It has no triangles, lines or attributes yet.
    /// Only a `cloud` is searched for outliers.
    pub(super) fn of_vertices(given: Vec<[f64; 3]>, cloud: bool, has_splats: bool) -> Self {
        let (bounds, extremes) = extent(&given);
        let sweep = if cloud && !has_splats { inliers::of_sweep(&given) } else { None };
        let is_sweep = sweep.is_some();
        let subject = if has_splats { inliers::of_capture(&given) } else { sweep };
        let found = if cloud { subject.or_else(|| inliers::find(&given, bounds)) } else { None };
        let (inliers, outliers) = found.unwrap_or((bounds, Vec::new()));
        // With the origin among the inliers, one far outlier costs them none of their precision.
        let origin = inliers.centre();
        let reach = bounds.size() / 2.0 + (bounds.centre() - origin).map(f64::abs);
        let half = reach.x.max(reach.y).max(reach.z);
        let scale = if half > 1e-100 { half.log2().ceil().exp2() } else { 1.0 };
        let exact = if given.len() <= EXACT_VERTICES { given.clone() } else { Vec::new() };
        let positions = narrow(given, origin, scale);
        Self {
            radius: radius(&positions) * scale,
            exact,
            positions,
            origin,
            scale,
            numbers: Vec::new(),
            triangles: Vec::new(),
            lines: Vec::new(),
            points: Vec::new(),
            attributes: Attributes::default(),
            materials: Vec::new(),
            splats: Splats::default(),
            bounds,
            outliers,
            inliers,
            is_sweep,
            extremes,
        }
    }

    /// Every use of a vertex by a triangle, a line or a point, as the user's part and the vertex.
    pub fn vertex_uses<'a>(&'a self) -> impl Iterator<Item = (usize, u32)> {
        let uses = |runs: &'a PartRuns, vertices: &'a [u32], each: usize| {
            let elements = runs.each(vertices.len() / each).zip(vertices.chunks(each));
            elements.flat_map(|(part, vertices)| vertices.iter().map(move |&vertex| (part, vertex)))
        };
        uses(&self.attributes.face.parts, self.triangles.as_flattened(), 3)
            .chain(uses(&self.attributes.line.parts, self.lines.as_flattened(), 2))
            .chain(uses(&self.attributes.point_parts, &self.points, 1))
    }

    /// Whether there is nothing but points.
    pub fn is_cloud(&self) -> bool {
        self.triangles.is_empty() && self.lines.is_empty()
    }

    pub fn has_splats(&self) -> bool {
        !self.splats.gaussians.is_empty()
    }

    /// Half the diagonal of its inliers, in stored units.
    pub fn core_radius(&self) -> f32 {
        (self.inliers.size().magnitude() / (2.0 * self.scale)) as f32
    }

    /// Whether it is a cloud whose points stand for a surface.
    pub fn is_scan(&self) -> bool {
        self.is_cloud() && self.positions.len() >= SCAN
    }

    /// From stored positions to object space.
    pub fn placement(&self) -> Mat4 {
        Mat4::from_translation(self.origin) * Mat4::from_scale(self.scale)
    }

    /// A vertex as it is stored.
    #[inline]
    pub fn stored(&self, index: u32) -> Vec3 {
        self.positions[index as usize].map(f64::from).into()
    }

    /// A vertex in object space.
    #[inline]
    pub fn position(&self, index: usize) -> Vec3 {
        let exact = self.exact.get(index).copied().map(Vec3::from);
        exact.unwrap_or_else(|| self.origin + self.stored(index as u32) * self.scale)
    }

    /// A vertex's index in the file, from 0.
    pub fn number(&self, index: usize) -> usize {
        self.numbers.get(index).map_or(index, |&number| number as usize)
    }

    /// Bit k is set if the side that leaves corner k only splits a polygon.
    #[inline]
    pub fn diagonals_of(&self, face: usize) -> u8 {
        self.attributes.face.diagonals.get(face).copied().unwrap_or(0)
    }

    /// The sides of a triangle that are edges in the file.
    #[inline]
    pub fn sides(&self, face: usize) -> impl Iterator<Item = [u32; 2]> {
        let [a, b, c] = self.triangles[face];
        let diagonals = self.diagonals_of(face);
        let sides = [(1, [a, b]), (2, [b, c]), (4, [c, a])];
        sides.into_iter().filter(move |(bit, _)| diagonals & bit == 0).map(|(_, side)| side)
    }

    /// A triangle's normal in stored coordinates, twice as long as its area.
    #[inline]
    pub fn face_normal(&self, face: usize) -> Vec3 {
        let [a, b, c] = self.triangles[face].map(|corner| self.stored(corner));
        (b - a).cross(c - a)
    }

    /// Whether it is a plain shape such as a box, and not a model of something.
    pub fn is_simple(&self) -> bool {
        self.triangles.len() < SIMPLE
    }

    pub fn polyline_vertex(&self, vertex: u32) -> PolylineVertex {
        PolylineVertex { position: self.positions[vertex as usize], vertex }
    }
}

const SAMPLE: usize = 8192;
/// The share of all edges, by length, that may lie closer than the spacing.
const TIGHTEST: f64 = 0.25;

/// How fine a mesh is, estimated from a sample of its triangles. Lengths are in stored units.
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
        let Some((spacing, _)) = tight else { return Self { edge: f64::INFINITY, spacing: f64::INFINITY } };
        Self { edge: length / count, spacing }
    }
}

/// Positions from an `origin`, in units of `scale`. They are converted from the end, and the old list is
/// shrunk as it goes, so that the two are never both whole in memory.
fn narrow(mut given: Vec<[f64; 3]>, origin: Vec3, scale: f64) -> Vec<[f32; 3]> {
    let mut stored = vec![[0.0; 3]; given.len()];
    let at_once = (given.len() / 8).max(2 * parallel::GRAIN);
    while !given.is_empty() {
        let start = given.len().saturating_sub(at_once);
        let pieces = stored[start..].chunks_mut(parallel::GRAIN).zip(given[start..].chunks(parallel::GRAIN));
        parallel::map(pieces, |(stored, given)| {
            for (stored, &position) in stored.iter_mut().zip(given) {
                let Vec3 { x, y, z } = (Vec3::from(position) - origin) * scale.recip();
                *stored = [x as f32, y as f32, z as f32];
            }
        });
        given.truncate(start);
        given.shrink_to_fit();
    }
    stored
}

/// The distance of the farthest position from zero.
fn radius(positions: &[[f32; 3]]) -> f64 {
    // Positive floats are in the same order as their bits, whose maximum is quicker to find.
    let largest_square =
        |piece: &[[f32; 3]]| piece.iter().map(|[x, y, z]| (x * x + y * y + z * z).to_bits()).max();
    let squares = parallel::map(positions.chunks(parallel::GRAIN), largest_square);
    f64::from(f32::from_bits(squares.into_iter().flatten().max().unwrap_or(0))).sqrt()
}

/// The bounds of some positions, and the index of the first on each side.
fn extent(positions: &[[f64; 3]]) -> (Bounds, [usize; 6]) {
    // Each extreme of the whole is an extreme of its piece.
    let pieces = parallel::ranges(positions.len(), parallel::ways(positions.len()));
    let mut candidates = parallel::map(pieces, |indices| extent_among(positions, indices).1).concat();
    candidates.sort_unstable();
    extent_among(positions, candidates.into_iter())
}

/// The [`extent`] of the positions at some `indices`.
fn extent_among(positions: &[[f64; 3]], indices: impl Iterator<Item = usize>) -> (Bounds, [usize; 6]) {
    let (mut bounds, mut extremes) = (Bounds::EMPTY, [0; 6]);
    for index in indices {
        for (axis, &coordinate) in positions[index].iter().enumerate() {
            if coordinate < bounds.min[axis] {
                bounds.min[axis] = coordinate;
                extremes[axis] = index;
            }
            if coordinate > bounds.max[axis] {
                bounds.max[axis] = coordinate;
                extremes[axis + 3] = index;
            }
        }
    }
    (bounds, extremes)
}
