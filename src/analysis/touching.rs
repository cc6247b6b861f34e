//! Gathering shapes that touch into groups, where they have no vertices in common to go by.
//!
//! Space is cut into cubes, and each shape's outline marks those that it passes through. Shapes touch if
//! their cubes do. Comparing shape with shape would be exact, but takes quadratic time on slivers.

use cgmath::{InnerSpace, VectorSpace};

use crate::mesh::Bounds;
use crate::mesh::union_find::UnionFind;
use crate::mesh::weld::Welder;
use crate::viewing::Vec3;

/// This many cubes go along the diagonal of the scene, unless the outlines are so long that more than
/// `MOST_POINTS` points would be marked.
const CUBES: f64 = 600.0;
const MOST_POINTS: f64 = 2e6;

pub(super) struct Touching {
    corner: Vec3,
    side: f64,
    cubes: Welder<u32>,
    /// Pairs of cubes that one shape passes through.
    links: Vec<[u32; 2]>,
    /// For each shape, one of its cubes.
    shapes: Vec<u32>,
}

impl Touching {
    /// For shapes within some `bounds`, whose outlines have this `length` in all. Any that come within a
    /// `gap` of one another are to touch.
    pub fn new(bounds: Bounds, length: f64, gap: f64) -> Self {
        let side =
            (bounds.size().magnitude() / CUBES).max(length / MOST_POINTS).max(gap).max(f64::MIN_POSITIVE);
        let corner = bounds.min.map(|least| least - 2.0 * side);
        Self { corner, side, cubes: Welder::new(1024), links: Vec::new(), shapes: Vec::new() }
    }

    /// Adds a polygon, a line or a point. It touches only shapes of its own `kind`, which is a number below
    /// 16.
    pub fn add(&mut self, kind: u32, corners: impl Iterator<Item = Vec3> + Clone) {
        let mut last = None;
        // How far it is along the outline to the next point that is marked.
        let mut ahead = 0.0;
        for (from, to) in corners.clone().zip(corners.cycle().skip(1)) {
            let length = (to - from).magnitude();
            while ahead <= length {
                let point = if ahead > 0.0 { from.lerp(to, ahead / length) } else { from };
                let [x, y, z] = ((point - self.corner) / self.side).map(|place| place as u32).into();
                let cube = self.cubes.index([x + (kind << 24), y, z]);
                self.links.extend(last.replace(cube).filter(|&last| last != cube).map(|last| [last, cube]));
                ahead += self.side;
            }
            ahead -= length;
        }
        self.shapes.push(last.unwrap_or(0));
    }

    /// The number of each shape's group, and how many groups there are.
    pub fn groups(self) -> (Vec<u32>, usize) {
        let mut sets = UnionFind::new(self.cubes.positions().len());
        self.links.into_iter().for_each(|link| sets.union(link));
        for (cube, &[x, y, z]) in (0..).zip(self.cubes.positions()) {
            // Half of the 26 neighbours. Each of the others has this cube in its own half.
            for step in 14..27 {
                let neighbour = self.cubes.get([x + step % 3 - 1, y + step / 3 % 3 - 1, z + step / 9 - 1]);
                neighbour.into_iter().for_each(|neighbour| sets.union([cube, neighbour]));
            }
        }
        let (numbers, count) = sets.into_numbers();
        (self.shapes.into_iter().map(|cube| numbers[cube as usize]).collect(), count)
    }
}
