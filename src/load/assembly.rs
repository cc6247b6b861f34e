//! Parts placed by a graph of nodes, as in glTF and 3MF, flattened into one mesh.
//!
//! A few lines can describe a cycle, or a tree that doubles at every level. So the graph is
//! measured first, each node once, and only then copied out.

use cgmath::SquareMatrix;

use super::error::Fault;
use super::limits::{self, MAX_NESTING};
use crate::scene::Draft;
use crate::viewing::Mat4;

#[derive(Default)]
pub(super) struct Node {
    /// What to call it in an error.
    pub name: String,
    pub part: Draft,
    /// Indices of other nodes, and where each goes.
    pub children: Vec<(usize, Mat4)>,
}

#[derive(Clone, Copy)]
enum Measure {
    Unseen,
    Open,
    Done { elements: u64, levels: usize },
}

/// Everything that hangs from the node `root`.
pub(super) fn flatten(nodes: &[Node], root: usize) -> Result<Draft, Fault> {
    let (elements, _) = measure(nodes, root, 0, &mut vec![Measure::Unseen; nodes.len()])?;
    limits::count(elements, "instanced elements").map_err(Fault::new)?;
    let (mut whole, mut pending) = (Draft::default(), vec![(root, Mat4::identity())]);
    while let Some((index, transform)) = pending.pop() {
        whole.place(&nodes[index].part, transform);
        pending.extend(nodes[index].children.iter().rev().map(|&(child, local)| (child, transform * local)));
    }
    Ok(whole)
}

/// How many elements a node comes to, and how many levels it has.
fn measure(
    nodes: &[Node],
    index: usize,
    depth: usize,
    measures: &mut [Measure],
) -> Result<(u64, usize), Fault> {
    let node = &nodes[index];
    let too_deep =
        || Fault::new(format!("nesting is deeper than the limit of {MAX_NESTING}")).within(&node.name);
    match measures[index] {
        Measure::Done { elements, levels } => return Ok((elements, levels)),
        Measure::Open => return Err(Fault::new("it contains itself, in a cycle").within(&node.name)),
        Measure::Unseen if depth > MAX_NESTING => return Err(too_deep()),
        Measure::Unseen => measures[index] = Measure::Open,
    }
    let part = &node.part;
    let own = part.positions.len().max(part.triangles.len() + part.lines.len() + part.points.len());
    let (mut elements, mut levels) = (own as u64 + 1, 1);
    for &(child, _) in &node.children {
        let (more, below) = measure(nodes, child, depth + 1, measures)?;
        (elements, levels) = (elements.saturating_add(more), levels.max(below + 1));
    }
    measures[index] = Measure::Done { elements, levels };
    if levels > MAX_NESTING { Err(too_deep()) } else { Ok((elements, levels)) }
}
