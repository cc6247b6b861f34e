//! A [`Mesh`]: geometry, with topology, normals and clusters that are each computed when first needed.

use std::ops::Deref;
use std::sync::OnceLock;

use cgmath::{InnerSpace, VectorSpace};

use super::clusters::ClusterGroup;
use super::geometry::EdgeStats;
use super::polyline::Polyline;
use super::spacing::Spacing;
use super::topology::{BentEdge, Topology};
use super::{Bounds, Geometry, Normal, clusters, normals, polyline, shells, topology};
use crate::viewing::{Vec3, Vec4};

#[derive(Debug)]
pub(crate) struct Mesh {
    geometry: Geometry,
    derived: Derived,
}

impl From<Geometry> for Mesh {
    fn from(geometry: Geometry) -> Self {
        Self { geometry, derived: Derived::default() }
    }
}

impl Deref for Mesh {
    type Target = Geometry;

    #[inline(always)]
    fn deref(&self) -> &Geometry {
        &self.geometry
    }
}

/// Each is computed on first use, because most pictures need few of them.
#[derive(Debug, Default)]
struct Derived {
    topology: OnceLock<Topology>,
    creases: OnceLock<Vec<Polyline>>,
    bent_edges: OnceLock<Vec<BentEdge>>,
    corner_normals: OnceLock<Vec<[Normal; 3]>>,
    clusters: OnceLock<Vec<ClusterGroup>>,
    face_normals: OnceLock<Vec<Normal>>,
    edge_stats: OnceLock<EdgeStats>,
    spacing: OnceLock<Spacing>,
    solids: OnceLock<Vec<Option<u32>>>,
}

impl Mesh {
    /// How far apart the points are, if it is a scan.
    pub fn spacing(&self) -> Option<&Spacing> {
        self.is_scan().then(|| self.derived.spacing.get_or_init(|| Spacing::new(self)))
    }

    pub fn topology(&self) -> &Topology {
        self.derived.topology.get_or_init(|| Topology::new(self))
    }

    /// The borders and creases, longest run first.
    pub fn creases(&self) -> &[Polyline] {
        self.derived.creases.get_or_init(|| {
            let pieces: Vec<[u32; 2]> = self.topology().creases.iter().map(|crease| crease.ends).collect();
            polyline::join(&pieces, |vertex| self.polyline_vertex(vertex))
        })
    }

    /// The bent edges, any of which may turn out to be a silhouette.
    pub fn bent_edges(&self) -> &[BentEdge] {
        self.derived.bent_edges.get_or_init(|| topology::bent_edges(self))
    }

    /// A normal for each corner of each triangle.
    pub fn corner_normals(&self) -> &[[Normal; 3]] {
        self.derived.corner_normals.get_or_init(|| normals::at_corners(self, || self.topology().crease()))
    }

    pub fn edge_stats(&self) -> &EdgeStats {
        self.derived.edge_stats.get_or_init(|| EdgeStats::new(self))
    }

    #[inline(always)]
    pub fn flat_normal(&self, face: usize) -> Normal {
        self.derived.face_normals.get().map_or_else(|| normals::of_face(self, face), |normals| normals[face])
    }

    /// Builds the clusters and the face normals, which make frames faster without changing them. That takes
    /// longer than one frame saves, unless the mesh has many `instances`. Splats have no use for them.
    pub fn accelerate(&self, instances: usize) {
        if self.has_splats() {
            return;
        }
        self.derived.clusters.get_or_init(|| clusters::build(self, instances));
        self.derived.face_normals.get_or_init(|| normals::of_faces(self));
    }

    /// Visits the faces, skipping each cluster whose box, in stored coordinates, fails a test.
    pub fn faces_where(&self, passes: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(usize)) {
        if !self.clusters().is_empty() && !self.is_cloud() {
            let groups = self.clusters().iter().filter(|group| passes(&group.bounds));
            let clusters = groups.flat_map(ClusterGroup::clusters).filter(|(bounds, _)| passes(bounds));
            clusters.flat_map(|(_, faces)| faces).for_each(|&face| visit(face as usize));
        } else if passes(&Bounds { min: [-1.0; 3].into(), max: [1.0; 3].into() }) {
            (0..self.triangles.len()).for_each(visit);
        }
    }

    /// For each face, the number of the closed solid that it is part of, if it is part of one.
    pub fn solids(&self) -> &[Option<u32>] {
        self.derived.solids.get_or_init(|| shells::find(self))
    }

    /// Visits each face that a plane cuts, with the two points where its sides cross the plane and a vertex
    /// beside each. Everything is in stored coordinates.
    pub fn slice(&self, plane: Vec4, mut visit: impl FnMut(usize, [(Vec3, u32); 2])) {
        let height = |point: Vec3| plane.dot(point.extend(1.0));
        let reach = |size: Vec3| plane.truncate().map(f64::abs).dot(size.map(|side| side / 2.0 + 1e-6));
        let meets = |bounds: &Bounds| height(bounds.centre()).abs() <= reach(bounds.size());
        self.faces_where(meets, |face| {
            let corners = self.triangles[face].map(|corner| (corner, height(self.stored(corner))));
            // Always measured from the end above, so that the faces on a side get the very same point.
            let crossing = |sides: [(usize, usize); 3]| {
                let mut sides = sides.into_iter().map(|(from, to)| (corners[from], corners[to]));
                let ((above, a), (below, b)) = sides.find(|((_, a), (_, b))| *a >= 0.0 && *b < 0.0)?;
                Some((self.stored(above).lerp(self.stored(below), a / (a - b)), above))
            };
            if let Some(ends) = crossing([(0, 1), (1, 2), (2, 0)]).zip(crossing([(1, 0), (2, 1), (0, 2)])) {
                visit(face, ends.into());
            }
        });
    }

    /// Empty for a small mesh, and until it is [accelerated](Self::accelerate).
    pub fn clusters(&self) -> &[ClusterGroup] {
        self.derived.clusters.get().map_or(&[], Vec::as_slice)
    }
}
