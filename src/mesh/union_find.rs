//! Disjoint sets, for finding which vertices or faces are connected.

/// Disjoint sets of vertices. Each vertex's parent is an earlier one of its set, and the root is its own.
pub(crate) struct UnionFind(Vec<u32>);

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

    /// Numbers the sets from 0. Returns the number of each member's set, and how many sets there are.
    pub fn into_numbers(mut self) -> (Vec<u32>, usize) {
        let mut count = 0;
        for member in 0..self.0.len() {
            // A parent comes before its child, so it has its number already.
            let parent = self.0[member] as usize;
            self.0[member] = if parent == member { count } else { self.0[parent] };
            count += u32::from(parent == member);
        }
        (self.0, count as usize)
    }
}
