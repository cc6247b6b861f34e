//! Disjoint sets, for finding which vertices are connected.

/// Disjoint sets of vertices. Each vertex's parent is an earlier one of its set, and the root is its own.
pub(super) struct UnionFind(Vec<u32>);

impl UnionFind {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    pub fn union(&mut self, pair: [u32; 2]) {
        let [a, b] = pair.map(|vertex| self.root(vertex));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// Finds the root, with path halving.
    pub fn root(&mut self, mut vertex: u32) -> u32 {
        while self.0[vertex as usize] != vertex {
            self.0[vertex as usize] = self.0[self.0[vertex as usize] as usize];
            vertex = self.0[vertex as usize];
        }
        vertex
    }
}
