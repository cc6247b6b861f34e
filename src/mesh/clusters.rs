//! A large mesh cut into small, compact clusters, which are also known as meshlets.
//!
//! One test of a cluster's box can cull a hundred triangles that are off screen or occluded. A cluster has
//! its own copy of its vertices, so an index is one byte, and one vector shuffle fetches something about a
//! corner of 64 triangles at once. Neighbouring clusters form a group and share its arrays, so that drawing a
//! group reads memory straight through.

use std::ops::Range;

use fearless_simd::Level;

use super::{Bounds, Geometry};
use crate::parallel;

pub(crate) const MAX_VERTICES: usize = 128;
pub(crate) const MAX_TRIANGLES: usize = 128;
/// Coordinates are padded to a multiple of this, so that vector loops have no remainder.
pub(crate) const LANES: usize = 8;
/// Indices come in blocks of this many, padded with zeros.
pub(crate) const BLOCK: usize = 64;
/// The items in a group.
const GROUP: usize = 16 * MAX_TRIANGLES;
/// A smaller mesh is drawn faster without clusters.
const WORTHWHILE: usize = 1500;
/// Without clusters a frame keeps every vertex of every instance, which is too much from this many.
pub(crate) const MANY_INSTANCED: usize = 200_000;

#[derive(Debug, Default)]
pub(crate) struct ClusterGroup {
    pub bounds: Bounds,
    /// Each cluster's box.
    pub boxes: Vec<Boxes>,
    spans: Vec<Span>,
    coordinates: Vec<f32>,
    vertices: Vec<u32>,
    triangles: Vec<[[u8; BLOCK]; 3]>,
    faces: Vec<u32>,
    edges: Vec<[[u8; BLOCK]; 2]>,
}

/// Several boxes side by side: their least x, y and z, and then their greatest.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Boxes(pub [[[f32; LANES]; 3]; 2]);

impl Boxes {
    pub fn set(&mut self, lane: usize, Bounds { min, max }: Bounds) {
        for (columns, corner) in self.0.iter_mut().zip([min, max]) {
            (0..3).for_each(|axis| columns[axis][lane] = corner[axis] as f32);
        }
    }

    fn get(&self, lane: usize) -> Bounds {
        let [min, max] = self.0.each_ref().map(|[x, y, z]| [x[lane], y[lane], z[lane]].map(f64::from).into());
        Bounds { min, max }
    }
}

/// Where one cluster is in its group's arrays.
#[derive(Debug)]
struct Span {
    coordinates: Range<usize>,
    vertices: Range<usize>,
    triangles: Range<usize>,
    faces: Range<usize>,
    edges: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cluster<'a> {
    /// The x, y and z of every vertex.
    pub columns: [&'a [f32]; 3],
    /// The mesh's index for each vertex.
    pub vertices: &'a [u32],
    /// In each block, the first corners, then the second, then the third.
    pub triangles: &'a [[[u8; BLOCK]; 3]],
    /// The mesh's index for each triangle.
    pub faces: &'a [u32],
    /// Each edge of the file's polygons once, lower end first.
    pub edges: &'a [[[u8; BLOCK]; 2]],
}

/// A triangle, or a point of a cloud, and where it is.
pub(super) type Item = ([f32; 3], u32);

/// The groups of a mesh, or none if it is small and has few instances.
pub(super) fn build(mesh: &Geometry, instances: usize) -> Vec<ClusterGroup> {
    let centre = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| mesh.positions[corner as usize]);
        [0, 1, 2].map(|axis| a[axis] + b[axis] + c[axis])
    };
    let mut items: Vec<Item> = if mesh.is_cloud() {
        mesh.positions.iter().copied().zip(0..).collect()
    } else {
        mesh.triangles.iter().map(centre).zip(0..).collect()
    };
    let worthwhile =
        items.len() >= WORTHWHILE || (items.len() >= LANES && items.len() * instances >= MANY_INSTANCED);
    if !worthwhile { Vec::new() } else { groups(mesh, &mut items) }
}

fn groups(mesh: &Geometry, items: &mut [Item]) -> Vec<ClusterGroup> {
    if items.len() <= GROUP {
        return vec![ClusterGroup::new(mesh, items)];
    }
    let count = items.len();
    let (low, high) = halve(items, GROUP);
    let (mut first, second) = parallel::both(count, || groups(mesh, low), || groups(mesh, high));
    first.extend(second);
    first
}

/// Cuts the items across their longest axis, into whole multiples of `unit` where that can be.
pub(super) fn halve(items: &mut [Item], unit: usize) -> (&mut [Item], &mut [Item]) {
    let sample =
        items.iter().step_by(items.len() / 48 + 1).map(|(position, _)| position.map(f64::from).into());
    let axis = Bounds::of(sample).longest_axis();
    let middle = if items.len() > unit { (items.len() / 2).next_multiple_of(unit) } else { items.len() / 2 };
    items.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    items.split_at_mut(middle)
}

/// Appends to a list, and returns the range of the new entries.
fn append<T>(list: &mut Vec<T>, more: impl IntoIterator<Item = T>) -> Range<usize> {
    let start = list.len();
    list.extend(more);
    start..list.len()
}

/// Turns rows of indices into blocks of columns.
fn blocks<const N: usize>(rows: &[[u8; N]]) -> impl Iterator<Item = [[u8; BLOCK]; N]> {
    rows.chunks(BLOCK).map(|rows| {
        std::array::from_fn(|column| std::array::from_fn(|row| rows.get(row).map_or(0, |row| row[column])))
    })
}

impl ClusterGroup {
    fn new(mesh: &Geometry, items: &mut [Item]) -> Self {
        let mut group = Self::default();
        group.fill(mesh, items);
        group.coordinates.shrink_to_fit();
        group.vertices.shrink_to_fit();
        group
    }

    /// Halves the items until each part makes a cluster.
    fn fill(&mut self, mesh: &Geometry, items: &mut [Item]) {
        if items.len() > MAX_TRIANGLES || !self.add(mesh, items) {
            let (low, high) = halve(items, MAX_TRIANGLES);
            self.fill(mesh, low);
            self.fill(mesh, high);
        }
    }

    /// Adds the items as one cluster, unless they have too many vertices between them.
    fn add(&mut self, mesh: &Geometry, items: &[Item]) -> bool {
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
            return false;
        }
        let local = |vertex: u32| vertices.partition_point(|&other| other < vertex) as u8;
        let triangles: Vec<[u8; 3]> =
            faces.iter().map(|&face| mesh.triangles[face as usize].map(local)).collect();

        let mut joined = [0_u128; MAX_VERTICES];
        let mut edges = Vec::with_capacity(3 * faces.len());
        for (&face, &[a, b, c]) in faces.iter().zip(&triangles) {
            let diagonals = mesh.diagonals_of(face as usize);
            for (bit, from, to) in [(1, a, b), (2, b, c), (4, c, a)] {
                let (low, high) = (from.min(to), from.max(to));
                if diagonals & bit == 0 && joined[usize::from(low)] >> high & 1 == 0 {
                    joined[usize::from(low)] |= 1 << high;
                    edges.push([low, high]);
                }
            }
        }

        let bounds = Bounds::of(vertices.iter().map(|&vertex| mesh.stored(vertex)));
        self.bounds = self.bounds.union(bounds);
        let index = self.spans.len();
        self.boxes.resize(index / LANES + 1, Boxes::default());
        self.boxes[index / LANES].set(index % LANES, bounds);
        let padded = vertices.iter().cycle().take(vertices.len().next_multiple_of(LANES));
        let columns =
            (0..3).flat_map(|axis| padded.clone().map(move |&vertex| mesh.positions[vertex as usize][axis]));
        self.spans.push(Span {
            coordinates: append(&mut self.coordinates, columns),
            vertices: append(&mut self.vertices, vertices),
            triangles: append(&mut self.triangles, blocks(&triangles)),
            faces: append(&mut self.faces, faces),
            edges: append(&mut self.edges, blocks(&edges)),
        });
        true
    }

    #[inline(always)]
    pub fn cluster(&self, index: usize) -> Cluster<'_> {
        let span = &self.spans[index];
        let (x, rest) = self.coordinates[span.coordinates.clone()].split_at(span.coordinates.len() / 3);
        let (y, z) = rest.split_at(x.len());
        Cluster {
            columns: [x, y, z],
            vertices: &self.vertices[span.vertices.clone()],
            triangles: &self.triangles[span.triangles.clone()],
            faces: &self.faces[span.faces.clone()],
            edges: &self.edges[span.edges.clone()],
        }
    }

    /// Prefetches the boxes and spans of its clusters.
    #[inline(always)]
    pub fn prefetch(&self, simd: Level) {
        prefetch(simd, &self.boxes);
        prefetch(simd, &self.spans);
    }

    /// Prefetches a cluster's vertices and triangles.
    #[inline(always)]
    pub fn prefetch_cluster(&self, simd: Level, index: usize) {
        let Cluster { columns: [x, y, z], vertices, triangles, faces, .. } = self.cluster(index);
        [x, y, z].into_iter().for_each(|column| prefetch(simd, column));
        prefetch(simd, vertices);
        prefetch(simd, triangles);
        prefetch(simd, faces);
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Each cluster's box and its triangles.
    pub fn clusters(&self) -> impl Iterator<Item = (Bounds, &[u32])> {
        (0..self.len()).map(|index| (self.boxes[index / LANES].get(index % LANES), self.cluster(index).faces))
    }
}

/// Asks for memory a little before it is needed, so that the wait overlaps other work. On processors other
/// than x86-64 it does nothing.
#[inline(always)]
pub(crate) fn prefetch<T>(simd: fearless_simd::Level, items: &[T]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

        /// The bytes in a line of the cache.
        const LINE: usize = 64;

        fearless_simd::kernel!(
            #[inline]
            fn lines(_sse2: Sse2, start: *const i8, length: usize) {
                for offset in (0..length).step_by(LINE) {
                    _mm_prefetch::<_MM_HINT_T0>(start.wrapping_add(offset));
                }
            }
        );
        lines(sse2, items.as_ptr().cast(), size_of_val(items));
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, items);
}
