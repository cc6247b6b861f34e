//! A large mesh cut into small, compact pieces.
//!
//! One test of a cluster's box can dismiss a hundred triangles that are off screen or covered.
//! A cluster has its own copy of its vertices, in one array for each coordinate, which suits
//! vector instructions. With at most 256 of them, an index is one byte and cannot be out of range.

use super::{Bounds, Mesh};
use crate::parallel::GRAIN;

pub(crate) const MAX_VERTICES: usize = 256;
pub(crate) const MAX_TRIANGLES: usize = 128;
/// Coordinate arrays are padded to a multiple of this, so that vector loops have no remainder.
pub(crate) const LANES: usize = 8;
/// How many neighbouring clusters share a box in [`Clusters::groups`].
pub(crate) const GROUP: usize = 32;
/// A smaller mesh is drawn faster without clusters.
const WORTHWHILE: usize = 1500;

#[derive(Debug)]
pub(crate) struct Cluster {
    /// All x, then all y, then all z, each padded to whole lanes.
    coordinates: Box<[f32]>,
    /// The mesh's index for each vertex.
    pub vertices: Box<[u32]>,
    pub triangles: Box<[[u8; 3]]>,
    /// The mesh's index for each triangle.
    pub faces: Box<[u32]>,
    /// Each edge of the file's polygons, once.
    pub edges: Box<[[u8; 2]]>,
    pub bounds: Bounds,
}

#[derive(Debug)]
pub(crate) struct Clusters {
    /// In an order that keeps neighbours together.
    pub all: Vec<Cluster>,
    pub groups: Vec<Bounds>,
}

/// A triangle, or a point of a cloud, and where it is.
type Item = ([f32; 3], u32);

impl Clusters {
    pub(super) fn new(mesh: &Mesh) -> Option<Self> {
        let centre = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|corner| mesh.positions[corner as usize]);
            [0, 1, 2].map(|axis| a[axis] + b[axis] + c[axis])
        };
        let mut items: Vec<Item> = if mesh.is_cloud() {
            mesh.positions.iter().copied().zip(0..).collect()
        } else {
            mesh.triangles.iter().map(centre).zip(0..).collect()
        };
        if items.len() < WORTHWHILE {
            return None;
        }
        let all = split(mesh, &mut items);
        let union = |group: &[Cluster]| {
            group.iter().fold(Bounds::EMPTY, |bounds, cluster| bounds.union(cluster.bounds))
        };
        Some(Self { groups: all.chunks(GROUP).map(union).collect(), all })
    }
}

/// Halves the items across their longest axis until each part makes a cluster.
fn split(mesh: &Mesh, items: &mut [Item]) -> Vec<Cluster> {
    if let Some(cluster) = (items.len() <= MAX_TRIANGLES).then(|| Cluster::new(mesh, items)).flatten() {
        return vec![cluster];
    }
    let sample =
        items.iter().step_by(items.len() / 64 + 1).map(|(position, _)| position.map(f64::from).into());
    let axis = Bounds::of(sample).longest_axis();
    let half = items.len() / 2;
    let middle = if items.len() > MAX_TRIANGLES { half.next_multiple_of(MAX_TRIANGLES) } else { half };
    items.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = items.split_at_mut(middle);
    let (mut clusters, rest) = if half > GRAIN {
        rayon::join(|| split(mesh, low), || split(mesh, high))
    } else {
        (split(mesh, low), split(mesh, high))
    };
    clusters.extend(rest);
    clusters
}

impl Cluster {
    /// `None` if the items have too many vertices between them.
    fn new(mesh: &Mesh, items: &[Item]) -> Option<Self> {
        let mut faces: Vec<u32> = items.iter().map(|&(_, index)| index).collect();
        faces.sort_unstable();
        let mut vertices: Vec<u32> = if mesh.is_cloud() {
            std::mem::take(&mut faces)
        } else {
            faces.iter().flat_map(|&face| mesh.triangles[face as usize]).collect()
        };
        vertices.sort_unstable();
        vertices.dedup();
        if vertices.len() > MAX_VERTICES {
            return None;
        }
        let local = |vertex: u32| vertices.partition_point(|&other| other < vertex) as u8;
        let triangles: Box<[[u8; 3]]> =
            faces.iter().map(|&face| mesh.triangles[face as usize].map(local)).collect();

        let mut seen = [[0_u64; MAX_VERTICES / 64]; MAX_VERTICES];
        let mut edges: Vec<[u8; 2]> = Vec::with_capacity(3 * faces.len());
        for (&face, &[a, b, c]) in faces.iter().zip(&triangles) {
            let diagonals = mesh.diagonals.get(face as usize).copied().unwrap_or(0);
            for (bit, from, to) in [(1, a, b), (2, b, c), (4, c, a)] {
                let (low, high) = (from.min(to), from.max(to));
                let word = &mut seen[usize::from(low)][usize::from(high / 64)];
                if diagonals & bit == 0 && *word >> (high % 64) & 1 == 0 {
                    *word |= 1 << (high % 64);
                    edges.push([low, high]);
                }
            }
        }
        let padded = vertices.len().next_multiple_of(LANES);
        let column = |axis: usize| {
            vertices.iter().cycle().take(padded).map(move |&i| mesh.positions[i as usize][axis])
        };
        Some(Self {
            coordinates: (0..3).flat_map(column).collect::<Vec<f32>>().as_slice().into(),
            bounds: Bounds::of(vertices.iter().map(|&vertex| mesh.stored(vertex))),
            vertices: vertices.as_slice().into(),
            triangles,
            faces: faces.into(),
            edges: edges.as_slice().into(),
        })
    }

    /// The x, y and z of every vertex, with padding.
    #[inline]
    pub fn columns(&self) -> [&[f32]; 3] {
        let padded = self.coordinates.len() / 3;
        [0, 1, 2].map(|axis| &self.coordinates[axis * padded..][..padded])
    }
}
