//! Cutting the ears off a polygon of very many corners, in about n log n.
//!
//! An ear is a corner that turns left, with no other corner in its triangle. Only a corner that
//! does not turn left can be in one, so those go in a tree. Cutting an ear changes nothing but its
//! two neighbours, and the shortest cut goes first, which keeps the triangles small to search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cgmath::{InnerSpace, Vector2};

type Point2 = Vector2<f64>;

/// The search gives up after visiting this many of the tree's nodes for each corner.
const EFFORT: usize = 1000;

fn turn(a: Point2, b: Point2, c: Point2) -> f64 {
    (b - a).perp_dot(c - b)
}

/// A k-d tree: the middle of each run parts it, across x and y in turn.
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

/// Appends the triangles of a ring. What is left when no ear can be found,
/// as in a ring that crosses itself, becomes a fan.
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
