//! Telling which faces of a mesh belong to the same solid.

use std::collections::HashMap;

use cgmath::{InnerSpace, Zero};

use super::Geometry;
use super::adjacency::Adjacency;
use crate::viewing::Vec3;

/// A shell is still a solid if its holes come to no more than this share of its area. Exported parts
/// are full of cracks, which have many open edges and no area.
const LEAKY: f64 = 0.03;

/// For each face, a number that all of its shell share, if that shell is closed.
pub(super) fn find(mesh: &Geometry) -> Vec<Option<u32>> {
    let (adjacency, count) = (Adjacency::new(mesh), mesh.positions.len());
    let mut shells = UnionFind::new(count);
    let mut rims = UnionFind::new(count);
    let mut open = Vec::new();
    adjacency.edges(0..count, |ends @ [low, high], sides| {
        shells.union(ends);
        if sides.len() % 2 == 1 {
            rims.union(ends);
            let forward = 2 * sides.iter().filter(|side| side.forward).count() > sides.len();
            open.push(if forward { ends } else { [high, low] });
        }
    });
    // Like the normal of a face, the sum round a rim is twice as long as the area inside it.
    let mut holes: HashMap<u32, Vec3> = HashMap::new();
    for ends in open {
        let rim = rims.root(ends[0]);
        let [from, to] = ends.map(|end| mesh.stored(end) - mesh.stored(rim));
        *holes.entry(rim).or_insert(Vec3::zero()) += from.cross(to);
    }
    let faces: Vec<u32> = adjacency.triangles.iter().map(|triangle| shells.root(triangle[0])).collect();
    let mut allowances = vec![0.0; count];
    for (face, &shell) in faces.iter().enumerate() {
        allowances[shell as usize] += LEAKY * mesh.face_normal(face).magnitude();
    }
    for (rim, hole) in holes {
        allowances[shells.root(rim) as usize] -= hole.magnitude();
    }
    faces.into_iter().map(|shell| (allowances[shell as usize] > 0.0).then_some(shell)).collect()
}

/// Groups of vertices. Each leads to an earlier one of its group, and the first leads to itself.
struct UnionFind(Vec<u32>);

impl UnionFind {
    fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    fn union(&mut self, pair: [u32; 2]) {
        let [a, b] = pair.map(|vertex| self.root(vertex));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// Follows the leads to the end, and halves the way for next time.
    fn root(&mut self, mut vertex: u32) -> u32 {
        while self.0[vertex as usize] != vertex {
            self.0[vertex as usize] = self.0[self.0[vertex as usize] as usize];
            vertex = self.0[vertex as usize];
        }
        vertex
    }
}
