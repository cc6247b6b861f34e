//! Geometry in flat arrays.
//!
//! Positions are `f32`, which halves the memory that a frame has to read. They are stored about an
//! `f64` origin and scaled to within ±1, so a survey in the millions and a microscopic part both
//! keep all 24 bits for their own detail.

use std::sync::OnceLock;

use cgmath::{InnerSpace, VectorSpace};

use super::clusters::{self, Group};
use super::curve::{self, Curve, Knot};
use super::grain::Grain;
use super::grouping::Grouping;
use super::normals::Normal;
use super::spacing::Spacing;
use super::topology::{self, Hinge, Topology};
use super::{Bounds, Coat, Material, Readings, Rgb, normals, section};
use crate::viewing::{Mat4, Vec3, Vec4};

/// A simple mesh has fewer triangles than this.
const SIMPLE: usize = 260;
/// A cloud of this many points is a scan. Fewer are points that each mean something.
const SCAN: usize = 200;

/// Triangles, lines and points on shared vertices. Every vertex is finite and in use.
#[derive(Debug)]
pub(crate) struct Mesh {
    pub positions: Vec<[f32; 3]>,
    pub origin: Vec3,
    /// A power of two, so that scaling loses nothing.
    pub scale: f64,
    /// Small meshes also keep their positions as given, so that a traced 0.1 is 0.1.
    pub(super) exact: Vec<[f64; 3]>,
    /// Each vertex's index in the file, if any were dropped.
    pub(super) numbers: Vec<u32>,
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, bit k is set if the side that leaves corner k only splits a polygon.
    /// Empty if there were no polygons.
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
    pub coats: Vec<Option<Coat>>,
    pub materials: Vec<Material>,
    /// The file's normals at the corners of the first so many triangles.
    pub(super) given_normals: Vec<Option<[Normal; 3]>>,
    pub grouping: Grouping,
    pub readings: Readings,
    pub bounds: Bounds,
    /// A cloud's far outliers, in order, and the bounds of all else. `origin` is the centre of those.
    pub outliers: Vec<u32>,
    pub bulk: Bounds,
    /// Of a sphere about `origin` that holds every vertex.
    pub radius: f64,
    /// A vertex on each side of `bounds`.
    pub extremes: [usize; 6],
    pub(super) derived: Derived,
}

/// Worked out when first asked for, because most pictures need little of it.
#[derive(Debug, Default)]
pub(super) struct Derived {
    topology: OnceLock<Topology>,
    creases: OnceLock<Vec<Curve>>,
    hinges: OnceLock<Vec<Hinge>>,
    corner_normals: OnceLock<Vec<[Normal; 3]>>,
    clusters: OnceLock<Vec<Group>>,
    face_normals: OnceLock<Vec<Normal>>,
    grain: OnceLock<Grain>,
    spacing: OnceLock<Spacing>,
    solids: OnceLock<Vec<Option<u32>>>,
}

impl Mesh {
    /// Whether there is nothing but points.
    pub fn is_cloud(&self) -> bool {
        self.triangles.is_empty() && self.lines.is_empty()
    }

    /// Whether it is a cloud whose points stand for a surface.
    pub fn is_scan(&self) -> bool {
        self.is_cloud() && self.positions.len() >= SCAN
    }

    /// How far apart the points are, if it is a scan.
    pub fn spacing(&self) -> Option<&Spacing> {
        self.is_scan().then(|| self.derived.spacing.get_or_init(|| Spacing::new(self)))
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

    /// The sides of a triangle that are edges in the file.
    #[inline]
    pub fn sides(&self, face: usize) -> impl Iterator<Item = [u32; 2]> {
        let [a, b, c] = self.triangles[face];
        let diagonals = self.diagonals.get(face).copied().unwrap_or(0);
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

    pub fn topology(&self) -> &Topology {
        self.derived.topology.get_or_init(|| Topology::new(self))
    }

    /// Whether it is a plain shape such as a box, and not a model of something.
    pub fn is_simple(&self) -> bool {
        self.triangles.len() < SIMPLE
    }

    /// The borders and creases, longest run first.
    pub fn creases(&self) -> &[Curve] {
        self.derived.creases.get_or_init(|| {
            let pieces: Vec<[u32; 2]> = self.topology().creases.iter().map(|crease| crease.ends).collect();
            curve::join(&pieces, |vertex| self.knot(vertex))
        })
    }

    pub fn knot(&self, vertex: u32) -> Knot {
        Knot { position: self.positions[vertex as usize], vertex }
    }

    /// The bent edges, any of which may turn out to be a silhouette.
    pub fn hinges(&self) -> &[Hinge] {
        self.derived.hinges.get_or_init(|| topology::hinges(self))
    }

    /// A normal for each corner of each triangle.
    pub fn corner_normals(&self) -> &[[Normal; 3]] {
        self.derived.corner_normals.get_or_init(|| normals::at_corners(self))
    }

    pub fn grain(&self) -> &Grain {
        self.derived.grain.get_or_init(|| Grain::new(self))
    }

    #[inline(always)]
    pub fn flat_normal(&self, face: usize) -> Normal {
        self.derived.face_normals.get().map_or_else(|| normals::of_face(self, face), |normals| normals[face])
    }

    /// Builds what makes frames faster without changing them. That takes longer than one frame
    /// saves, unless the mesh has many `instances`.
    pub fn accelerate(&self, instances: usize) {
        self.derived.clusters.get_or_init(|| clusters::build(self, instances));
        self.derived.face_normals.get_or_init(|| normals::of_faces(self));
    }

    /// Visits the faces, leaving out some of those whose box in stored coordinates fails a test.
    pub fn faces_where(&self, passes: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(usize)) {
        if !self.clusters().is_empty() && !self.is_cloud() {
            let boxes =
                self.clusters().iter().filter(|group| passes(&group.bounds)).flat_map(Group::clusters);
            boxes
                .filter(|(bounds, _)| passes(bounds))
                .flat_map(|(_, faces)| faces)
                .for_each(|&face| visit(face as usize));
        } else if passes(&Bounds { min: [-1.0; 3].into(), max: [1.0; 3].into() }) {
            (0..self.triangles.len()).for_each(visit);
        }
    }

    /// For each face, the number of the closed solid that it is part of, if it is part of one.
    pub(super) fn solids(&self) -> &[Option<u32>] {
        self.derived.solids.get_or_init(|| section::solids(self))
    }

    /// Visits each face that a plane cuts, with the points where its sides go under and come up
    /// again, and a vertex beside each. All is in stored coordinates.
    pub fn slice(&self, plane: Vec4, mut visit: impl FnMut(usize, [(Vec3, u32); 2])) {
        let height = |point: Vec3| plane.dot(point.extend(1.0));
        let reach = |size: Vec3| plane.truncate().map(f64::abs).dot(size.map(|side| side / 2.0 + 1e-6));
        self.faces_where(
            |bounds| height(bounds.centre()).abs() <= reach(bounds.size()),
            |face| {
                let corners = self.triangles[face].map(|corner| (corner, height(self.stored(corner))));
                // Always measured from the end above, so that the faces on a side get the very same point.
                let crossing = |sides: [(usize, usize); 3]| {
                    let mut sides = sides.into_iter().map(|(from, to)| (corners[from], corners[to]));
                    let ((above, a), (below, b)) = sides.find(|((_, a), (_, b))| *a >= 0.0 && *b < 0.0)?;
                    Some((self.stored(above).lerp(self.stored(below), a / (a - b)), above))
                };
                if let Some(ends) = crossing([(0, 1), (1, 2), (2, 0)]).zip(crossing([(1, 0), (2, 1), (0, 2)]))
                {
                    visit(face, ends.into());
                }
            },
        );
    }

    /// Empty for a small mesh, and until it is [accelerated](Self::accelerate).
    pub fn clusters(&self) -> &[Group] {
        self.derived.clusters.get().map_or(&[], Vec::as_slice)
    }
}
