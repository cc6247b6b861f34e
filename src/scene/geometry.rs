//! Geometry in flat arrays.
//!
//! Positions are `f32`, which halves the memory that a frame has to read. They are stored about an
//! `f64` origin and scaled to within ±1, so a survey in the millions and a microscopic part both
//! keep all 24 bits for their own detail.

use super::curve::PolylineVertex;
use super::grouping::Grouping;
use super::{Bounds, FaceAttributes, Material, Readings, Rgb};
use crate::viewing::{Mat4, Vec3};

/// A simple mesh has fewer triangles than this.
const SIMPLE: usize = 260;
/// A cloud of this many points is a scan. Fewer are points that each mean something.
const SCAN: usize = 200;

/// A direction, scaled to 127.
pub(crate) type Normal = [i8; 3];

/// Triangles, lines and points on shared vertices. Every vertex is finite and in use.
#[derive(Debug)]
pub(crate) struct Geometry {
    pub positions: Vec<[f32; 3]>,
    pub origin: Vec3,
    /// A power of two, so that scaling loses nothing.
    pub scale: f64,
    /// Small meshes also keep their positions as given, so that a traced 0.1 is 0.1.
    pub(super) exact: Vec<[f64; 3]>,
    /// Each vertex's index in the file, if any were dropped.
    pub(super) numbers: Vec<u32>,
    pub triangles: Vec<[u32; 3]>,
    /// [Marks](Self::diagonals_of) for each triangle. Empty if there were no polygons.
    pub diagonals: Vec<u8>,
    pub lines: Vec<[u32; 2]>,
    /// Points that stand beside triangles or lines. A pure cloud lists none.
    pub points: Vec<u32>,
    /// Each is empty, or as long as what it colours.
    pub vertex_colors: Vec<Option<Rgb>>,
    pub face_colors: Vec<Option<Rgb>>,
    /// A line that has none takes the colours of its ends.
    pub line_colors: Vec<Option<Rgb>>,
    /// Empty, or one for each triangle.
    pub bindings: Vec<Option<FaceAttributes>>,
    pub materials: Vec<Material>,
    /// The file's normals at the corners of the first so many triangles.
    pub(super) given_normals: Vec<Option<[Normal; 3]>>,
    pub grouping: Grouping,
    pub readings: Readings,
    pub bounds: Bounds,
    /// A cloud's far outliers, in order, and the bounds of all else. `origin` is the centre of those.
    pub outliers: Vec<u32>,
    pub inliers: Bounds,
    /// Of a sphere about `origin` that holds every vertex.
    pub radius: f64,
    /// A vertex on each side of `bounds`.
    pub extremes: [usize; 6],
}

impl Geometry {
    /// Whether there is nothing but points.
    pub fn is_cloud(&self) -> bool {
        self.triangles.is_empty() && self.lines.is_empty()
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
    pub fn position(&self, index: usize) -> Vec3 {
        self.exact
            .get(index)
            .map_or_else(|| self.origin + self.stored(index as u32) * self.scale, |&exact| exact.into())
    }

    /// A vertex's index in the file, from 0.
    pub fn number(&self, index: usize) -> usize {
        self.numbers.get(index).map_or(index, |&number| number as usize)
    }

    /// Bit k is set if the side that leaves corner k only splits a polygon.
    #[inline]
    pub fn diagonals_of(&self, face: usize) -> u8 {
        self.diagonals.get(face).copied().unwrap_or(0)
    }

    /// The sides of a triangle that are edges in the file.
    #[inline]
    pub fn sides(&self, face: usize) -> impl Iterator<Item = [u32; 2]> {
        let [a, b, c] = self.triangles[face];
        let diagonals = self.diagonals_of(face);
        [(1, [a, b]), (2, [b, c]), (4, [c, a])]
            .into_iter()
            .filter(move |(bit, _)| diagonals & bit == 0)
            .map(|(_, side)| side)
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
