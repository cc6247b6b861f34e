//! A bounding volume hierarchy (BVH), for finding which of many boxes overlap, meet a ray, or are nearest to
//! a point.
//!
//! The axis-aligned box of a long thin triangle that lies aslant is nearly empty, and overlaps those of all
//! the triangles beside it. So the nodes just above such slivers can be given oriented boxes as well.

use std::ops::Range;

use cgmath::InnerSpace;

use super::Bounds;
use super::obb::Obb;
use crate::parallel;
use crate::viewing::Vec3;

/// A leaf holds up to this many items.
const LEAF: usize = 8;
/// A triangle is a sliver if its box has this many times its area. A node is oriented unless its own box has
/// as many times the area of its largest sliver's.
const LOOSE: f32 = 24.0;
/// Testing two oriented boxes is as much work as this many tests of aligned ones.
const ORIENTED_WORK: usize = 20;
/// From near the middle of a sphere, all of its triangles are about equally far. So once a search for the
/// nearest has tested `EXACT_WORK` boxes, it passes over those that could be nearer only by a small share of
/// the distance. That share grows with the work, up to `MOST_SLACK`.
const EXACT_WORK: f64 = 300.0;
const MOST_SLACK: f64 = 0.01;

/// An axis-aligned bounding box in single precision, and the number of what is in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aabb {
    pub min: [f32; 3],
    pub max: [f32; 3],
    pub number: u32,
}

impl Aabb {
    /// One that holds some bounds and a `margin` round them.
    pub fn new(bounds: Bounds, margin: f64, number: u32) -> Self {
        let min = bounds.min.map(|side| ((side - margin) as f32).next_down()).into();
        Self { min, max: bounds.max.map(|side| ((side + margin) as f32).next_up()).into(), number }
    }

    #[inline]
    pub fn bounds(&self) -> Bounds {
        Bounds { min: self.min.map(f64::from).into(), max: self.max.map(f64::from).into() }
    }

    fn area(&self) -> f32 {
        let [x, y, z] = [0, 1, 2].map(|axis| self.max[axis] - self.min[axis]);
        2.0 * (x * y + y * z + z * x)
    }

    #[inline(always)]
    pub fn overlaps(&self, other: &Self) -> bool {
        (0..3).fold(true, |all, i| all & (self.min[i] <= other.max[i]) & (other.min[i] <= self.max[i]))
    }

    /// The square of its distance from a point, which is 0 inside it.
    #[inline(always)]
    fn distance2(&self, point: Vec3) -> f64 {
        let gap = |axis: usize| {
            let [below, above] =
                [f64::from(self.min[axis]) - point[axis], point[axis] - f64::from(self.max[axis])];
            let beyond = if below > above { below } else { above };
            if beyond > 0.0 { beyond } else { 0.0 }
        };
        Vec3::new(gap(0), gap(1), gap(2)).magnitude2()
    }

    fn union(self, other: Self) -> Self {
        let min = [0, 1, 2].map(|axis| self.min[axis].min(other.min[axis]));
        Self { min, max: [0, 1, 2].map(|axis| self.max[axis].max(other.max[axis])), ..self }
    }
}

/// The item that is nearest to a point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Nearest {
    pub distance: f64,
    pub number: u32,
    /// Its place among the tree's items, from which to start the search for a point close by.
    pub slot: u32,
}

/// A search for the nearest item, as far as it has got.
struct NearestSearch<Measure> {
    point: Vec3,
    /// The square of the distance to the item with a number.
    measure: Measure,
    slot: usize,
    distance2: f64,
    /// A box is searched only if the square of its distance is less than this.
    reach2: f64,
    /// The square of a distance that is as good as 0.
    noise2: f64,
    work: usize,
}

impl<Measure: Fn(u32) -> f64> NearestSearch<Measure> {
    #[inline(always)]
    fn try_item(&mut self, slot: usize, number: u32) {
        let distance2 = (self.measure)(number);
        if distance2 < self.distance2 {
            self.slot = slot;
            self.distance2 = distance2;
        }
        let slack = (MOST_SLACK * (self.work as f64 / EXACT_WORK - 1.0) / 4.0).clamp(0.0, MOST_SLACK);
        self.reach2 = if self.distance2 > self.noise2 { self.distance2 * (1.0 - 2.0 * slack) } else { 0.0 };
    }
}

/// A complete binary tree: node n has the children 2n and 2n + 1, and the last half are leaves.
#[derive(Debug)]
pub(crate) struct Bvh {
    items: Vec<Aabb>,
    nodes: Vec<Option<Aabb>>,
    /// For each node. It is empty if none has one.
    oriented: Vec<Option<Box<Obb>>>,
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
        Self { items, nodes, oriented: Vec::new() }
    }

    /// A tree of the triangles with some `numbers`. `triangle` gives each one's corners, and a margin round
    /// it.
    pub fn of_triangles(numbers: &[u32], triangle: impl Fn(u32) -> ([Vec3; 3], f64) + Sync) -> Self {
        let item = |&number: &u32| {
            let (corners, margin) = triangle(number);
            Aabb::new(Bounds::of(corners), margin, number)
        };
        let mut tree = Self::new(parallel::convert(numbers, item));
        let sliver_area = |item: &Aabb| {
            let [a, b, c] = triangle(item.number).0;
            if item.area() > LOOSE * (b - a).cross(c - a).magnitude() as f32 / 2.0 {
                item.area()
            } else {
                0.0
            }
        };
        let mut slivers = vec![0.0_f32; tree.nodes.len()];
        for (leaf, areas) in parallel::convert(&tree.items, sliver_area).chunks(LEAF).enumerate() {
            slivers[tree.first_leaf() + leaf] = areas.iter().copied().fold(0.0, f32::max);
        }
        for node in (1..tree.first_leaf()).rev() {
            slivers[node] = slivers[2 * node].max(slivers[2 * node + 1]);
        }
        let orient = |node: usize| {
            if LOOSE * slivers[node] <= tree.nodes[node]?.area() {
                return None;
            }
            let triangles = tree.items[tree.span(node)].iter().map(|item| triangle(item.number));
            let margin = triangles.clone().map(|(_, margin)| margin).fold(0.0, f64::max);
            Obb::around(triangles.map(|(corners, _)| corners), margin).map(Box::new)
        };
        if slivers[1] > 0.0 {
            tree.oriented = parallel::map_if(numbers.len() > parallel::GRAIN, 0..tree.nodes.len(), orient);
        }
        tree
    }

    fn first_leaf(&self) -> usize {
        self.nodes.len() / 2
    }

    pub fn leaves(&self) -> usize {
        self.items.len().div_ceil(LEAF)
    }

    /// The box round everything, and that round one leaf.
    pub fn root(&self) -> Option<Aabb> {
        self.nodes[1]
    }

    pub fn leaf(&self, leaf: usize) -> Option<Aabb> {
        self.nodes[self.first_leaf() + leaf]
    }

    /// The items under a node.
    #[inline]
    fn span(&self, node: usize) -> Range<usize> {
        let leaves = 1 << (self.first_leaf().ilog2() - node.ilog2());
        let start = (node * leaves - self.first_leaf()) * LEAF;
        start..self.items.len().min(start + leaves * LEAF)
    }

    /// Visits each item that passes a test, which the box of any node above it must pass too.
    pub fn search(&self, passes: impl Fn(&Aabb) -> bool, mut visit: impl FnMut(u32)) {
        let mut waiting = vec![1];
        while let Some(node) = waiting.pop() {
            match &self.nodes[node] {
                Some(bounds) if !passes(bounds) => {}
                Some(_) if node < self.first_leaf() => waiting.extend([2 * node + 1, 2 * node]),
                Some(_) => {
                    self.items[self.span(node)].iter().filter(|it| passes(it)).for_each(|it| visit(it.number))
                }
                None => {}
            }
        }
    }

    /// Visits each item whose box a ray meets.
    pub fn along(&self, start: Vec3, direction: Vec3, mut visit: impl FnMut(u32)) {
        let mut waiting = vec![1];
        while let Some(node) = waiting.pop() {
            #[cfg(test)]
            crate::testing::count_steps(ORIENTED_WORK);
            match self.nodes[node] {
                Some(bounds) if !self.tightest(node, bounds).meets_ray(start, direction) => {}
                Some(_) if node < self.first_leaf() => waiting.extend([2 * node + 1, 2 * node]),
                Some(_) => self.items[self.span(node)].iter().for_each(|item| visit(item.number)),
                None => {}
            }
        }
    }

    /// The item that is nearest to a point, or any that is within the `noise` of it. The tree must have one.
    ///
    /// The search starts at the item in a `slot`, and climbs from there to the root, looking down each branch
    /// that could hold a nearer one. `distance2` gives the square of the distance to the item with a number.
    #[inline]
    pub fn nearest(&self, point: Vec3, slot: u32, noise: f64, distance2: impl Fn(u32) -> f64) -> Nearest {
        let slot = slot as usize;
        let mut search = NearestSearch {
            point,
            measure: distance2,
            slot,
            distance2: f64::INFINITY,
            reach2: 0.0,
            noise2: noise * noise,
            work: 0,
        };
        search.try_item(slot, self.items[slot].number);
        let mut node = self.first_leaf() + slot / LEAF;
        self.descend(node, 0.0, &mut search);
        while node > 1 && search.reach2 > 0.0 {
            self.descend(node ^ 1, self.node_distance2(node ^ 1, point), &mut search);
            node /= 2;
        }
        #[cfg(test)]
        crate::testing::count_steps(search.work);
        let NearestSearch { slot, distance2, .. } = search;
        Nearest { distance: distance2.sqrt(), number: self.items[slot].number, slot: slot as u32 }
    }

    /// Searches under a node, which is at a distance with this square, going to the nearer child first.
    fn descend(&self, node: usize, distance2: f64, search: &mut NearestSearch<impl Fn(u32) -> f64>) {
        if distance2 >= search.reach2 {
            return;
        }
        if node >= self.first_leaf() {
            search.work += LEAF;
            let first = (node - self.first_leaf()) * LEAF;
            for (slot, item) in (first..).zip(self.items[first..].iter().take(LEAF)) {
                if item.distance2(search.point) < search.reach2 && slot != search.slot {
                    search.try_item(slot, item.number);
                }
            }
            return;
        }
        search.work += 2;
        let to_left = self.node_distance2(2 * node, search.point);
        let to_right = self.node_distance2(2 * node + 1, search.point);
        let nearer = 2 * node + usize::from(to_right < to_left);
        self.descend(nearer, to_left.min(to_right), search);
        self.descend(nearer ^ 1, to_left.max(to_right), search);
    }

    #[inline(always)]
    fn node_distance2(&self, node: usize, point: Vec3) -> f64 {
        let aligned = self.nodes[node].as_ref().map_or(f64::INFINITY, |bounds| bounds.distance2(point));
        self.obb(node).map_or(aligned, |obb| aligned.max(obb.distance2(point)))
    }

    /// Visits each overlapping pair whose earlier item is in `leaf`. Returns the work, in tests of boxes.
    pub fn pairs(&self, leaf: usize, visit: impl FnMut([u32; 2])) -> usize {
        // The later leaves are under the right-hand siblings of the nodes on the way up to the root.
        let node = self.first_leaf() + leaf;
        let way_up = std::iter::successors(Some(node), |&node| Some(node / 2).filter(|&parent| parent > 0));
        let later = way_up.filter(|node| node % 2 == 0).map(|node| node + 1);
        self.pairs_under(node, self, later.chain([node]).collect(), visit)
    }

    /// Visits each overlapping pair of an item in `leaf` and one in another tree, and returns the work.
    pub fn pairs_with(&self, leaf: usize, other: &Self, visit: impl FnMut([u32; 2])) -> usize {
        self.pairs_under(self.first_leaf() + leaf, other, vec![1], visit)
    }

    /// The pairs of an item in one of our leaves and one under the `other` tree's nodes that are `waiting`.
    #[inline]
    fn pairs_under(
        &self,
        leaf: usize,
        other: &Self,
        mut waiting: Vec<usize>,
        mut visit: impl FnMut([u32; 2]),
    ) -> usize {
        let Some(leaf_bounds) = self.nodes[leaf] else { return 0 };
        let mut work = 0;
        while let Some(node) = waiting.pop() {
            work += 1;
            let Some(bounds) = other.nodes[node].filter(|bounds| bounds.overlaps(&leaf_bounds)) else {
                continue;
            };
            if self.obb(leaf).is_some() || other.obb(node).is_some() {
                work += ORIENTED_WORK;
                if !self.tightest(leaf, leaf_bounds).overlaps(&other.tightest(node, bounds)) {
                    continue;
                }
            }
            if node < other.first_leaf() {
                waiting.extend([2 * node, 2 * node + 1]);
                continue;
            }
            let others = other.span(node);
            let is_itself = std::ptr::eq(self, other) && node == leaf;
            for index in self.span(leaf).filter(|&index| self.items[index].overlaps(&bounds)) {
                let item = &self.items[index];
                let partners = &other.items[if is_itself { index + 1 } else { others.start }..others.end];
                work += partners.len();
                for partner in partners.iter().filter(|partner| item.overlaps(partner)) {
                    visit([item.number, partner.number]);
                }
            }
        }
        work
    }

    #[inline]
    fn obb(&self, node: usize) -> Option<&Obb> {
        self.oriented.get(node)?.as_deref()
    }

    fn tightest(&self, node: usize, aligned: Aabb) -> Obb {
        let Bounds { min, max } = aligned.bounds();
        self.obb(node).copied().unwrap_or_else(|| Obb::aligned(min, max))
    }
}

/// Orders the items under a node, which can hold `room` of them, so that each child's lie together.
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
