//! Lines on a surface that a hand would draw in one stroke.

use cgmath::InnerSpace;

use super::{Bounds, chain};
use crate::viewing::Vec3;

/// At a junction a curve goes on only if it turns by less than this cosine, 45°.
const STRAIGHT: f64 = 0.7;

/// A corner of a curve, in its mesh's stored coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PolylineVertex {
    pub position: [f32; 3],
    /// The vertex that gives it its colour.
    pub vertex: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Polyline {
    pub vertices: Vec<PolylineVertex>,
    /// The diagonal of its bounds.
    pub reach: f32,
    /// How far it reaches together with all that it touches. A scan's noise makes many short runs,
    /// and a part's real edges make long ones.
    pub run: f32,
}

/// Joins pieces, given as indices of knots, into curves. Those of the longest runs come first.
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
    let mut polylines: Vec<Polyline> = chain::link(pieces, straightness).into_iter().map(polyline).collect();
    polylines.sort_by(|a, b| b.run.total_cmp(&a.run));
    polylines
}

/// Groups pieces that touch, by union-find, and gives each the diagonal of its group's bounds.
fn measure_runs(pieces: &[[u32; 2]], at: impl Fn(u32) -> Vec3) -> Vec<f32> {
    let mut ends: Vec<u32> = pieces.as_flattened().to_vec();
    ends.sort_unstable();
    ends.dedup();
    let node = |end: u32| ends.partition_point(|&other| other < end);
    let mut parents: Vec<usize> = (0..ends.len()).collect();
    let root = |parents: &mut [usize], mut node: usize| {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    };
    for piece in pieces {
        let [a, b] = piece.map(|end| root(&mut parents, node(end)));
        parents[a] = b;
    }
    let mut bounds = vec![Bounds::EMPTY; ends.len()];
    for (node, &end) in ends.iter().enumerate() {
        let group = &mut bounds[root(&mut parents, node)];
        *group = group.union(Bounds::of([at(end)]));
    }
    pieces.iter().map(|piece| bounds[root(&mut parents, node(piece[0]))].size().magnitude() as f32).collect()
}
