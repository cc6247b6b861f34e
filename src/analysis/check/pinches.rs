//! Non-manifold vertices, at which two sheets of a surface meet in a point.
//!
//! The faces round a vertex are joined through its edges into *fans*. A manifold vertex has just one.

use std::collections::HashSet;

use crate::analysis::edges::{Edges, Side};
use crate::analysis::shells::Shells;
use crate::analysis::surface::Surface;
use crate::mesh::union_find::UnionFind;

/// Each such vertex, as an edge from it to itself. The ends of non-manifold edges are left out.
pub(super) fn find(surface: &Surface, edges: &Edges, shells: &Shells) -> Vec<Side> {
    let corner = |face: u32, vertex: u32| {
        let [_, b, c] = surface.triangles[face as usize];
        3 * face + u32::from(b == vertex) + 2 * u32::from(c == vertex)
    };
    let mut fans = UnionFind::new(3 * surface.face_count);
    for join in edges.agreeing.iter().chain(&edges.disagreeing) {
        join.ends.iter().for_each(|&end| fans.union(join.faces.map(|face| corner(face, end))));
    }
    // A fan goes by its root, which is one of its corners.
    let vertex = |fan: &u32| surface.triangles.as_flattened()[*fan as usize];
    let is_root = |&corner: &u32| fans.root(corner) == corner && surface.is_proper(corner / 3);
    let mut roots: Vec<u32> = (0..3 * surface.face_count as u32).filter(is_root).collect();
    let mut counts = vec![0_u32; surface.positions.len()];
    roots.iter().for_each(|fan| counts[vertex(fan) as usize] += 1);
    edges.non_manifold.iter().flat_map(|side| side.ends).for_each(|end| counts[end as usize] = 0);
    roots.retain(|fan| counts[vertex(fan) as usize] > 1);

    let at_borders = edges.borders.iter().flat_map(|side| side.ends.map(|end| corner(side.face, end)));
    let open: HashSet<u32> = at_borders.map(|corner| fans.root(corner)).collect();
    // Different parts may touch. Open fans of one shell are where two holes touch, and those are reported
    // already.
    let place = |fan: &u32| (vertex(fan), surface.parts[*fan as usize / 3]);
    let shell = |fan: &u32| shells.patch(fan / 3).shell;
    let is_pinch = |fans: &&[u32]| {
        fans.len() > 1 && fans.iter().any(|fan| !open.contains(fan) || shell(fan) != shell(&fans[0]))
    };
    roots.sort_by_key(place);
    let pinches = roots.chunk_by(|a, b| place(a) == place(b)).filter(is_pinch);
    pinches.map(|fans| Side { ends: [vertex(&fans[0]); 2], face: fans[0] / 3 }).collect()
}
