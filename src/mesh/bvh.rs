//! A bounding volume hierarchy (BVH), for finding which of many boxes overlap.

use std::ops::Range;

use crate::parallel;

/// A leaf holds up to this many items.
const LEAF: usize = 8;

/// An axis-aligned bounding box in single precision, and the number of what is in it.
#[derive(Clone, Copy)]
pub(crate) struct Aabb {
    pub min: [f32; 3],
    pub max: [f32; 3],
    pub number: u32,
}

impl Aabb {
    #[inline(always)]
    fn overlaps(&self, other: &Self) -> bool {
        (0..3).fold(true, |all, i| all & (self.min[i] <= other.max[i]) & (other.min[i] <= self.max[i]))
    }

    fn union(self, other: Self) -> Self {
        let min = [0, 1, 2].map(|axis| self.min[axis].min(other.min[axis]));
        Self { min, max: [0, 1, 2].map(|axis| self.max[axis].max(other.max[axis])), ..self }
    }
}

/// A complete binary tree: node n has the children 2n and 2n + 1, and the last half are leaves.
pub(crate) struct Bvh {
    items: Vec<Aabb>,
    nodes: Vec<Option<Aabb>>,
}

impl Bvh {
    pub fn new(mut items: Vec<Aabb>) -> Self {
        let leaves = items.len().div_ceil(LEAF).next_power_of_two();
        sort(&mut items, leaves * LEAF);
        let mut nodes: Vec<Option<Aabb>> = vec![None; 2 * leaves];
        for (node, leaf) in nodes[leaves..].iter_mut().zip(items.chunks(LEAF)) {
            *node = leaf.iter().copied().reduce(Aabb::union);
        }
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node..][..2].iter().flatten().copied().reduce(Aabb::union);
        }
        Self { items, nodes }
    }

    pub fn leaves(&self) -> usize {
        self.items.len().div_ceil(LEAF)
    }

    fn span(&self, leaf: usize) -> Range<usize> {
        leaf * LEAF..self.items.len().min((leaf + 1) * LEAF)
    }

    /// Visits each overlapping pair whose earlier item is in `leaf`. Returns how many pairs it tried.
    pub fn pairs(&self, leaf: usize, mut visit: impl FnMut([u32; 2])) -> usize {
        let first_leaf = self.nodes.len() / 2;
        let Some(leaf_bounds) = self.nodes[first_leaf + leaf] else { return 0 };
        // The later leaves are under the right-hand siblings of the nodes on the way up to the root.
        let way_up = std::iter::successors(Some(first_leaf + leaf), |&node| {
            Some(node / 2).filter(|&parent| parent > 0)
        });
        let mut waiting: Vec<usize> = way_up.filter(|node| node % 2 == 0).map(|node| node + 1).collect();
        waiting.push(first_leaf + leaf);
        let mut tried = 0;
        while let Some(node) = waiting.pop() {
            let Some(bounds) = self.nodes[node].filter(|bounds| bounds.overlaps(&leaf_bounds)) else {
                continue;
            };
            if node < first_leaf {
                waiting.extend([2 * node, 2 * node + 1]);
                continue;
            }
            let others = self.span(node - first_leaf);
            for index in self.span(leaf).filter(|&index| self.items[index].overlaps(&bounds)) {
                let item = &self.items[index];
                let later = &self.items[others.start.max(index + 1)..others.end];
                tried += later.len();
                for other in later.iter().filter(|other| item.overlaps(other)) {
                    visit([item.number, other.number]);
                }
            }
        }
        tried
    }
}

/// Orders the items under a node that has `room` for so many, so that each child's lie together.
fn sort(items: &mut [Aabb], room: usize) {
    if items.len() <= LEAF {
        return;
    }
    let middle = room / 2;
    if items.len() <= middle {
        return sort(items, middle);
    }
    let centre = |item: &Aabb, axis: usize| item.min[axis] + item.max[axis];
    let spread = |axis: usize| {
        let centres = items.iter().step_by(items.len() / 64 + 1).map(|item| centre(item, axis));
        centres.clone().fold(f32::MIN, f32::max) - centres.fold(f32::MAX, f32::min)
    };
    let spreads = [0, 1, 2].map(spread);
    let axis = (1..3).fold(0, |best, axis| if spreads[axis] > spreads[best] { axis } else { best });
    items.select_nth_unstable_by(middle, |a, b| centre(a, axis).total_cmp(&centre(b, axis)));
    let (low, high) = items.split_at_mut(middle);
    parallel::both(room, || sort(low, middle), || sort(high, middle));
}
