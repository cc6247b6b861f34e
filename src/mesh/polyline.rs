//! Joining line segments end to end, into polylines that could be drawn in one stroke.

use cgmath::InnerSpace;

use super::Bounds;
use super::union_find::UnionFind;
use crate::viewing::Vec3;

/// At a junction, a polyline goes on only if it turns by less than the angle with this cosine, 45°.
const STRAIGHT: f64 = 0.7;

/// A point of a polyline, in its mesh's stored coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PolylineVertex {
    pub position: [f32; 3],
    /// The vertex of the mesh that gives it its colour.
    pub vertex: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Polyline {
    pub vertices: Vec<PolylineVertex>,
    /// The diagonal of its bounds.
    pub reach: f32,
    /// The same diagonal for it and all the polylines that it is connected to. A scan's noise makes many
    /// short runs, and a machined part's real edges make long ones.
    pub run: f32,
}

/// Joins segments, given as the indices of their ends, into polylines. Those of the longest runs come first.
pub(crate) fn join(pieces: &[[u32; 2]], point: impl Fn(u32) -> PolylineVertex) -> Vec<Polyline> {
    let at = |index: u32| Vec3::from(point(index).position.map(f64::from));
    let straightness = |ends: [u32; 3]| {
        let [last, here, next] = ends.map(at);
        (here - last).normalize().dot((next - here).normalize()) - STRAIGHT
    };
    let runs = measure_runs(pieces, at);
    let polyline = |(piece, chain): (usize, Vec<u32>)| Polyline {
        reach: Bounds::of(chain.iter().map(|&index| at(index))).size().magnitude() as f32,
        run: runs[piece],
        vertices: chain.into_iter().map(&point).collect(),
    };
    let mut polylines: Vec<Polyline> = link(pieces, straightness).into_iter().map(polyline).collect();
    polylines.sort_by(|a, b| b.run.total_cmp(&a.run));
    polylines
}

/// Gives each segment the diagonal of the bounds of all the segments that it is connected to.
fn measure_runs(pieces: &[[u32; 2]], at: impl Fn(u32) -> Vec3) -> Vec<f32> {
    let mut ends: Vec<u32> = pieces.as_flattened().to_vec();
    ends.sort_unstable();
    ends.dedup();
    let node = |end: u32| ends.partition_point(|&other| other < end) as u32;
    let mut runs = UnionFind::new(ends.len());
    pieces.iter().for_each(|piece| runs.union(piece.map(node)));
    let mut bounds = vec![Bounds::EMPTY; ends.len()];
    for (node, &end) in (0..).zip(&ends) {
        let run = &mut bounds[runs.root(node) as usize];
        *run = run.union(Bounds::of([at(end)]));
    }
    pieces.iter().map(|piece| bounds[runs.root(node(piece[0])) as usize].size().magnitude() as f32).collect()
}

/// At a hub, only this many pieces are considered. All of them would take quadratic time.
const MOST_CHOICES: usize = 16;

/// Joins pieces that have an end in common into chains of ends. Each piece is in one chain, which
/// comes with the index of one of its pieces.
///
/// Where only two pieces meet they are always joined. At a junction a chain takes the way for which
/// `straightness` of the last end, the junction and the next end is greatest, if that is positive.
pub(crate) fn link<End: Copy + Ord>(
    pieces: &[[End; 2]],
    straightness: impl Fn([End; 3]) -> f64,
) -> Vec<(usize, Vec<End>)> {
    let mut ends: Vec<(End, usize)> =
        pieces.iter().enumerate().flat_map(|(index, piece)| piece.map(|end| (end, index))).collect();
    ends.sort_unstable();
    let mut used = vec![false; pieces.len()];
    let onward = |last: End, here: End, used: &[bool]| {
        let from = &ends[ends.partition_point(|&(end, _)| end < here)..];
        let meeting = &from[..from.iter().take(MOST_CHOICES).take_while(|&&(end, _)| end == here).count()];
        let ways = meeting.iter().filter(|&&(_, index)| !used[index]).map(|&(_, index)| {
            let next = pieces[index][usize::from(pieces[index][0] == here)];
            (if meeting.len() == 2 { 1.0 } else { straightness([last, here, next]) }, index, next)
        });
        let (_, index, next) = ways.filter(|way| way.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((index, next))
    };
    let mut chains = Vec::new();
    for start in 0..pieces.len() {
        if std::mem::replace(&mut used[start], true) {
            continue;
        }
        let mut chain = pieces[start].to_vec();
        for _ in 0..2 {
            while let [.., last, here] = chain[..]
                && let Some((index, next)) = onward(last, here, &used)
            {
                used[index] = true;
                chain.push(next);
            }
            chain.reverse();
        }
        chains.push((start, chain));
    }
    chains
}
