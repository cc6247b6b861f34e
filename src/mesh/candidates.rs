//! The pairs of triangles that may touch: the broad phase of a search for intersections.
//!
//! A [`Bvh`] alone would take quadratic time on a fan, because all of its triangles do touch, at the hub. But
//! two that share a corner meet anywhere else only if they leave it in a common direction. So each large fan
//! is taken out of the main tree. It is searched against itself by a tree of its directions, and against
//! everything else by a tree of its triangles.

use cgmath::InnerSpace;

use super::Bounds;
use super::bvh::{Aabb, Bvh};
use super::weld::Welder;
use crate::parallel;
use crate::viewing::Vec3;

/// A vertex with this many triangles is the hub of a fan.
const HUB: u32 = 32;

/// The triangles that are searched, by their numbers.
pub(crate) trait Triangles: Sync {
    /// Its corners, and how far off another may be and still touch it.
    fn triangle(&self, number: u32) -> ([Vec3; 3], f64);
    /// A small number for each corner, which is the same for all that are in one place.
    fn vertices(&self, number: u32) -> [u32; 3];
}

/// Some triangles' `numbers`, without those that a later one repeats. `repeat` is given that and the earlier.
pub(crate) fn distinct(
    all: &impl Triangles,
    numbers: impl DoubleEndedIterator<Item = u32> + Clone,
    mut repeat: impl FnMut([u32; 2]),
) -> Vec<u32> {
    let from_lowest = |number: u32| {
        let [a, b, c] = all.vertices(number);
        [a, b, c].min([b, c, a]).min([c, a, b])
    };
    let keys = Vec::from_iter(numbers.clone().rev().map(from_lowest));
    let mut distinct = Vec::new();
    for (number, kind) in numbers.rev().zip(Welder::new(keys.len()).indices(&keys)) {
        match distinct.get(kind as usize) {
            Some(&later) => repeat([later, number]),
            None => distinct.push(number),
        }
    }
    distinct.reverse();
    distinct
}

struct Fan {
    triangles: Bvh,
    directions: Bvh,
}

/// The search is in steps, which can be taken in any order and on any thread.
pub(crate) struct Candidates {
    rest: Bvh,
    fans: Vec<Fan>,
    /// A tree of the fans themselves.
    fan_tree: Bvh,
    /// Each step after those of `rest`: a fan, and one of its leaves.
    fan_steps: Vec<[usize; 2]>,
}

impl Candidates {
    /// Among the triangles with some `numbers`, whose vertices are numbered below `vertex_count`.
    pub fn new(all: &impl Triangles, numbers: &[u32], vertex_count: usize) -> Self {
        let mut valences = vec![0_u32; vertex_count];
        numbers
            .iter()
            .flat_map(|&number| all.vertices(number))
            .for_each(|vertex| valences[vertex as usize] += 1);
        let (mut rest, mut fanned) = (Vec::new(), Vec::new());
        for &number in numbers {
            match all.vertices(number).map(|vertex| (valences[vertex as usize], vertex)).into_iter().max() {
                Some((HUB.., hub)) => fanned.push((hub, number)),
                _ => rest.push(number),
            }
        }
        fanned.sort_unstable();
        let fan = |members: &[(u32, u32)]| {
            let numbers = Vec::from_iter(members.iter().map(|&(_, number)| number));
            let directions = members.iter().map(|&(hub, number)| directions(all, number, hub));
            Fan {
                triangles: Bvh::of_triangles(&numbers, |it| all.triangle(it)),
                directions: Bvh::new(directions.collect()),
            }
        };
        let fans = parallel::map_if(fanned.len() > parallel::GRAIN, fanned.chunk_by(|a, b| a.0 == b.0), fan);
        let roots =
            (0..).zip(&fans).filter_map(|(number, fan)| Some(Aabb { number, ..fan.triangles.root()? }));
        let leaves = |(index, fan): (usize, &Fan)| (0..fan.triangles.leaves()).map(move |leaf| [index, leaf]);
        Self {
            rest: Bvh::of_triangles(&rest, |number| all.triangle(number)),
            fan_tree: Bvh::new(roots.collect()),
            fan_steps: fans.iter().enumerate().flat_map(leaves).collect(),
            fans,
        }
    }

    /// Visits the triangles that a ray may meet.
    pub fn along(&self, start: Vec3, direction: Vec3, mut visit: impl FnMut(u32)) {
        self.rest.along(start, direction, &mut visit);
        self.fan_tree.along(start, direction, |fan| {
            self.fans[fan as usize].triangles.along(start, direction, &mut visit);
        });
    }

    pub fn steps(&self) -> usize {
        self.rest.leaves() + self.fan_steps.len()
    }

    /// Visits the pairs of one step, and returns its work in tests of boxes. No pair is visited twice.
    pub fn step(&self, step: usize, mut visit: impl FnMut([u32; 2])) -> usize {
        let Some(step) = step.checked_sub(self.rest.leaves()) else { return self.rest.pairs(step, visit) };
        let [index, leaf] = self.fan_steps[step];
        let Fan { triangles, directions } = &self.fans[index];
        let mut work =
            directions.pairs(leaf, &mut visit) + triangles.pairs_with(leaf, &self.rest, &mut visit);
        let meets = |fan: &Aabb| triangles.leaf(leaf).is_some_and(|bounds| bounds.overlaps(fan));
        self.fan_tree.search(meets, |other| {
            work += 1;
            if other as usize > index {
                work += triangles.pairs_with(leaf, &self.fans[other as usize].triangles, &mut visit);
            }
        });
        work
    }
}

/// A box round the directions in which a triangle leaves a `hub`. They are an arc of the unit sphere.
fn directions(all: &impl Triangles, number: u32, hub: u32) -> Aabb {
    let (corners, margin) = all.triangle(number);
    let at = all.vertices(number).iter().position(|&vertex| vertex == hub).unwrap_or(0);
    let sides = [1, 2].map(|step| corners[(at + step) % 3] - corners[at]);
    let [from, to] = sides.map(InnerSpace::normalize);
    // An arc rises this far above its chord.
    let sagitta = 1.0 - (from + to).magnitude() / 2.0;
    Aabb::new(
        Bounds::of([from, to]),
        sagitta + margin / sides[0].magnitude().min(sides[1].magnitude()),
        number,
    )
}
