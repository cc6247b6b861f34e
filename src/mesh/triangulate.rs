//! Triangulating a polygon.
//!
//! A convex polygon becomes a fan. A concave one is projected to a plane and triangulated by ear clipping: by
//! the `earcut` crate if it is small, and otherwise here, in about n log n steps.
//!
//! An ear is a corner that turns left, with no other corner in its triangle. Only a corner that does not turn
//! left can be in one, so those go in a k-d tree. Clipping an ear changes nothing but its two neighbours, and
//! the shortest cut goes first, which keeps the triangles small to search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cgmath::{InnerSpace, Vector2, Zero};
use earcut::Earcut;

use crate::viewing::Vec3;

/// Up to this many corners, a method that takes quadratic time is quick enough.
const MODEST: usize = 500;

/// Points in the plane that most nearly faces along a normal.
fn flatten(points: &[Vec3], normal: Vec3) -> impl Iterator<Item = Vector2<f64>> {
    let drop = (1..3).fold(0, |best, axis| if normal[axis].abs() > normal[best].abs() { axis } else { best });
    points.iter().map(move |point| Vector2::new(point[(drop + 1) % 3], point[(drop + 2) % 3]))
}

/// The triangles of a polygon whose holes begin at these indices among its points.
pub(crate) fn with_holes(points: &[Vec3], holes: &[usize]) -> Vec<[usize; 3]> {
    let outer = &points[..holes.first().copied().unwrap_or(points.len())];
    let normal: Vec3 = outer.windows(2).map(|pair| (pair[0] - outer[0]).cross(pair[1] - outer[0])).sum();
    let mut order = Vec::new();
    Earcut::new().earcut(flatten(points, normal).map(Into::into), holes, &mut order);
    let wound = |&[a, b, c]: &[usize; 3]| {
        if (points[b] - points[a]).cross(points[c] - points[a]).dot(normal) < 0.0 {
            [c, b, a]
        } else {
            [a, b, c]
        }
    };
    order.as_chunks().0.iter().map(wound).collect()
}

/// Holds the scratch space that one polygon after another reuses.
#[derive(Default)]
pub(super) struct Triangulator {
    earcut: Earcut<f64>,
    /// The places in the ring of the corners that are used, and their positions.
    places: Vec<usize>,
    points: Vec<Vec3>,
    order: Vec<usize>,
    pieces: Vec<([usize; 3], u8)>,
}

impl Triangulator {
    /// The triangles of `ring`, as places in it, each with its diagonal marks. A polygon without area has
    /// none.
    pub fn split(&mut self, ring: &[u32], positions: &[[f64; 3]]) -> &[([usize; 3], u8)] {
        self.pieces.clear();
        let at = |place: usize| Vec3::from(positions[ring[place % ring.len()] as usize]);
        // A corner that is given twice in a row is one corner.
        self.places.clear();
        self.places.extend((0..ring.len()).filter(|&place| at(place) != at(place + 1)));
        self.points.clear();
        self.points.extend(self.places.iter().map(|&place| at(place) - at(self.places[0])));
        let (points, count) = (&self.points, self.points.len());
        let fan = || points.windows(2).map(|pair| pair[0].cross(pair[1]));
        if fan().all(|area| area.is_zero()) {
            return &[];
        }
        let normal: Vec3 = fan().sum();
        let turn = |i: usize| {
            (points[(i + 1) % count] - points[i]).cross(points[(i + 2) % count] - points[(i + 1) % count])
        };

        self.order.clear();
        if (0..count).any(|i| turn(i).dot(normal) <= 0.0) {
            if count <= MODEST {
                #[cfg(test)]
                crate::testing::count_steps(count * count);
                self.earcut.earcut(flatten(points, normal).map(Into::into), &[], &mut self.order);
            }
            // `earcut` may leave out a corner that is in line with its neighbours, which would open a crack
            // there.
            if self.order.len() != 3 * (count - 2) {
                self.order.clear();
                cut(flatten(points, normal).collect(), &mut self.order);
            }
        }
        if self.order.is_empty() {
            self.order.extend((2..count).flat_map(|i| [0, i - 1, i]));
        }
        for triangle in self.order.as_chunks_mut::<3>().0 {
            // Corners in the order of the ring wind the way that the polygon does.
            triangle.sort_unstable();
            let [a, b, c] = *triangle;
            let is_diagonal = |from: usize, to: usize| u8::from(from + 1 != to);
            let marks = is_diagonal(a, b) | is_diagonal(b, c) << 1 | is_diagonal(c, a + count) << 2;
            let [a, b, c] = [a, b, c].map(|corner| self.places[corner]);
            if ring[a] != ring[b] && ring[b] != ring[c] && ring[c] != ring[a] {
                self.pieces.push(([a, b, c], marks));
            }
        }
        &self.pieces
    }
}

type Point2 = Vector2<f64>;

/// The search gives up after visiting this many of the tree's nodes for each corner.
const EFFORT: usize = 1000;

fn turn(a: Point2, b: Point2, c: Point2) -> f64 {
    (b - a).perp_dot(c - b)
}

/// A k-d tree in an array: the middle entry of each range splits it, across x and y in turn.
struct KdTree<'a> {
    points: &'a [Point2],
    corners: Vec<usize>,
    /// At the middle of each run, its least and greatest x and y.
    boxes: Vec<[Point2; 2]>,
    effort: usize,
}

impl KdTree<'_> {
    fn build(&mut self, start: usize, end: usize, axis: usize) {
        if start < end {
            let points = self.points;
            let middle = start.midpoint(end);
            let run = &mut self.corners[start..end];
            let widen = |[low, high]: [Point2; 2], &corner: &usize| {
                [low.zip(points[corner], f64::min), high.zip(points[corner], f64::max)]
            };
            let [low, high] = run.iter().fold([points[run[0]]; 2], widen);
            let axis = if low[axis] < high[axis] { axis } else { 1 - axis };
            run.select_nth_unstable_by(middle - start, |&a, &b| points[a][axis].total_cmp(&points[b][axis]));
            self.boxes[middle] = [low, high];
            self.build(start, middle, 1 - axis);
            self.build(middle + 1, end, 1 - axis);
        }
    }

    /// Whether a triangle holds any of a run's corners that `count`, besides its own.
    fn any_in(
        &mut self,
        start: usize,
        end: usize,
        triangle @ [a, b, c]: [Point2; 3],
        counts: &impl Fn(usize) -> bool,
    ) -> bool {
        if start == end || self.effort == 0 {
            return self.effort == 0;
        }
        self.effort -= 1;
        #[cfg(test)]
        crate::testing::count_steps(size_of::<[Point2; 2]>());
        let (middle, sides) = (start.midpoint(end), [[a, b], [b, c], [c, a]]);
        let ([low, high], corner) = (self.boxes[middle], self.corners[middle]);
        let apart = |axis: usize| {
            triangle.iter().all(|corner| corner[axis] < low[axis])
                || triangle.iter().all(|corner| corner[axis] > high[axis])
        };
        let reaches = |&[from, to]: &[Point2; 2]| {
            let inmost = Point2::new(
                if to.y < from.y { high.x } else { low.x },
                if to.x > from.x { high.y } else { low.y },
            );
            turn(from, to, inmost) >= 0.0
        };
        if apart(0) || apart(1) || !sides.iter().all(reaches) {
            return false;
        }
        let point = self.points[corner];
        (counts(corner)
            && !triangle.contains(&point)
            && sides.iter().all(|&[from, to]| turn(from, to, point) >= 0.0))
            || self.any_in(start, middle, triangle, counts)
            || self.any_in(middle + 1, end, triangle, counts)
    }
}

/// Appends a ring's triangles. If no ear is left, as in a ring that crosses itself, the rest is a fan.
pub(super) fn cut(mut points: Vec<Point2>, order: &mut Vec<usize>) {
    // A ring that winds to the right is mirrored.
    let area: f64 = points.array_windows().map(|&[b, c]| turn(points[0], b, c)).sum();
    points.iter_mut().for_each(|point| point.y *= area.signum());
    let (points, count) = (&points[..], points.len());
    let mut links: Vec<Option<[usize; 2]>> =
        (0..count).map(|corner| Some([(corner + count - 1) % count, (corner + 1) % count])).collect();
    let is_convex = |corner: usize, [before, after]: [usize; 2]| {
        turn(points[before], points[corner], points[after]) > 0.0
    };
    let entry = |corner: usize, link @ [before, after]: [usize; 2]| {
        is_convex(corner, link)
            .then(|| Reverse(((points[after] - points[before]).magnitude2().to_bits(), corner, link)))
    };
    let mut waiting: BinaryHeap<_> = (0..count).filter_map(|corner| entry(corner, links[corner]?)).collect();
    let corners: Vec<usize> =
        (0..count).filter(|&corner| links[corner].is_some_and(|link| !is_convex(corner, link))).collect();
    let blockers = corners.len();
    let mut tree = KdTree { points, corners, boxes: vec![[points[0]; 2]; blockers], effort: EFFORT * count };
    tree.build(0, blockers, 0);

    while let Some(Reverse((_, corner, link @ [before, after]))) = waiting.pop() {
        let triangle = [before, corner, after];
        if links[corner] != Some(link)
            || tree
                .any_in(0, blockers, triangle.map(|corner| points[corner]), &|corner| links[corner].is_some())
        {
            continue;
        }
        order.extend(triangle);
        links[corner] = None;
        for (neighbour, side, other) in [(before, 1, after), (after, 0, before)] {
            if let Some(link) = &mut links[neighbour] {
                link[side] = other;
                waiting.extend(entry(neighbour, *link));
            }
        }
    }
    let left: Vec<usize> = (0..count).filter(|&corner| links[corner].is_some()).collect();
    order.extend(left.array_windows().skip(1).flat_map(|&[b, c]| [left[0], b, c]));
}
