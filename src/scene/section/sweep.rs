//! Filling loops with trapezoids, by sweeping a level line up the plane.
//!
//! Between two heights at which nothing begins, ends or crosses, the edges keep their order from
//! left to right. Each one that is passed leads into its solid or out of it. Loops may therefore
//! nest, touch and overlap, as those of an assembly do, and ear cutting would allow none of that.

use std::collections::BTreeMap;

/// Lengths are shares of the scene's radius, and those under this one are rounding.
const TINY: f64 = 1e-6;
/// The sweep gives up after passing this many edges, which takes about a second.
const EFFORT: usize = 30_000_000;

pub(super) struct Edge {
    /// The lower end comes first.
    ends: [[f64; 2]; 2],
    /// Solids are numbered from the largest, so each comes after any that it is inside.
    solid: usize,
    outward: bool,
}

impl Edge {
    pub fn new([a, b]: [[f64; 2]; 2], solid: usize, outward: bool) -> Self {
        Self { ends: if a[1] < b[1] { [a, b] } else { [b, a] }, solid, outward }
    }

    fn x(&self, y: f64) -> f64 {
        let [[x0, y0], [x1, y1]] = self.ends;
        x0 + (x1 - x0) * ((y - y0) / (y1 - y0)).clamp(0.0, 1.0)
    }
}

pub(super) struct Trapezoid {
    pub solid: usize,
    /// Of its lower base and its upper.
    pub heights: [f64; 2],
    /// The x of its left side and of its right, at each of those heights.
    pub sides: [[f64; 2]; 2],
}

/// A stretch of the sweep line: the indices of the edges to its left and right, and its solid.
type Span = ([usize; 2], usize);

/// There are none if there would be too many.
pub(super) fn trapezoids(mut edges: Vec<Edge>) -> Vec<Trapezoid> {
    edges.retain(|edge| edge.ends[0][1] < edge.ends[1][1]);
    edges.sort_by(|a, b| a.ends[0][1].total_cmp(&b.ends[0][1]));
    let mut found = Vec::new();
    let mut active = Vec::<usize>::new();
    let mut next = 0;
    let mut effort = 0;
    // Each span that is still growing, and the height that it began at.
    let mut growing: Vec<(Span, f64)> = Vec::new();
    let mut y = edges.first().map_or(f64::INFINITY, |edge| edge.ends[0][1]);
    while y.is_finite() {
        // What begins or ends within rounding of this height is taken to do so here.
        let above = y + TINY;
        let begun = next + edges[next..].partition_point(|edge| edge.ends[0][1] <= above);
        active.extend(std::mem::replace(&mut next, begun)..begun);
        active.retain(|&edge| edges[edge].ends[1][1] > above);
        let ends = active.iter().map(|&edge| edges[edge].ends[1][1]);
        let top = ends.chain(edges.get(next).map(|edge| edge.ends[0][1])).fold(f64::INFINITY, f64::min);
        let order = |edge: &usize| [edges[*edge].x(above), edges[*edge].x(top)];
        active.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));

        let mut spans = spans(&edges, &active);
        spans.sort_unstable();
        for (([left, right], solid), low) in
            growing.extract_if(.., |(span, _)| spans.binary_search(span).is_err())
        {
            let sides = [left, right].map(|edge| [low, y].map(|height| edges[edge].x(height)));
            let wide = (0..2).any(|base| sides[1][base] - sides[0][base] > TINY);
            found.extend(wide.then_some(Trapezoid { solid, heights: [low, y], sides }));
        }
        let began = |span: &Span| {
            growing.binary_search_by_key(span, |entry| entry.0).map_or(y, |index| growing[index].1)
        };
        growing = spans.iter().map(|span| (*span, began(span))).collect();

        let crossing = |[left, right]: &[usize; 2]| {
            let [before, after] = [0, 1].map(|at| order(right)[at] - order(left)[at]);
            (after < -TINY).then(|| above + (top - above) * before / (before - after))
        };
        y = active.array_windows().filter_map(crossing).fold(top, f64::min);
        effort += active.len();
        if effort > EFFORT || above == above - TINY {
            return Vec::new();
        }
    }
    found
}

/// The stretches that are filled. Of solids that overlap, the smallest has the place.
fn spans(edges: &[Edge], active: &[usize]) -> Vec<Span> {
    let (mut inside, mut spans): (BTreeMap<usize, bool>, Vec<Span>) = Default::default();
    for &[left, right] in active.array_windows() {
        let Edge { solid, outward, .. } = edges[left];
        if inside.remove(&solid).is_none() {
            inside.insert(solid, outward);
        }
        let deeper = |round: Option<(usize, bool)>, (&solid, &outward): (&usize, &bool)| {
            round.is_none_or(|(_, its_own)| its_own == outward).then_some((solid, outward))
        };
        match (inside.iter().fold(None, deeper), spans.last_mut()) {
            (Some((solid, _)), Some(([_, end], last))) if (*end, *last) == (left, solid) => *end = right,
            (filled, _) => spans.extend(filled.map(|(solid, _)| ([left, right], solid))),
        }
    }
    spans
}
