//! What a format's parser hands back, and how a graph of nodes becomes parts that place meshes.
//!
//! A few lines can describe a cycle, or a tree that doubles at every level. So the graph is measured first,
//! each node once, and only then walked. A mesh that is placed more than once is instanced. Those that are
//! placed once are joined, because exporters cut a single surface into nodes, and its joins should not show.

use cgmath::SquareMatrix;

use super::limits::{self, Budget, MAX_NESTING, Price};
use super::{Fault, Textures};
use crate::material::Material;
use crate::mesh::{MAX_COORDINATE, MeshBuilder};
use crate::scene::{Callout, Part, SceneCamera};
use crate::settings::Axis;
use crate::viewing::Mat4;

/// A mesh with fewer elements than this takes less room to copy than to share.
const WORTH_SHARING: usize = 32;

/// What a node is called as a part.
#[derive(Clone, Default)]
pub(super) enum Title {
    /// It is no part, and what it holds belongs to the part above it.
    #[default]
    None,
    Given(String),
    /// It has no name, and is a part only if something would be lost otherwise.
    Made(String),
}

impl Title {
    /// The first of some names that says anything, or else a made one.
    pub fn new<'a>(names: impl IntoIterator<Item = Option<&'a str>>, made: String) -> Self {
        let given = names.into_iter().flatten().map(str::trim).find(|name| !name.is_empty());
        given.map_or(Self::Made(made), |name| Self::Given(limits::name(name)))
    }
}

#[derive(Default)]
pub(super) struct Node {
    /// What to call it in an error.
    pub place: String,
    pub title: Title,
    pub hidden_because: Option<&'static str>,
    pub builder: MeshBuilder,
    /// Whether its geometry is in world space already, as a skin's is.
    pub rooted: bool,
    /// Whether its geometry is a separate object, which is not to be pooled with what it touches.
    pub whole: bool,
    /// Indices of other nodes, and where each goes.
    pub children: Vec<(usize, Mat4)>,
}

impl Node {
    /// Splats are never pooled, so that a transform need not be worked into their covariances and harmonics.
    fn has_splats(&self) -> bool {
        !self.builder.attributes.vertex.gaussians.is_empty()
    }
}

/// Where one instance of some geometry goes.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub transform: Mat4,
    pub part: usize,
    /// How many of the file's vertices come before it, with every instance counted.
    pub vertices_before: usize,
}

pub(super) struct Assembly {
    pub parts: Vec<Part>,
    pub pieces: Vec<(MeshBuilder, Vec<Placement>)>,
}

#[derive(Clone, Copy, Default)]
struct Size {
    elements: u64,
    nodes: u64,
    levels: usize,
}

#[derive(Clone, Copy)]
enum Measure {
    Unseen,
    Open,
    Done(Size),
}

impl Assembly {
    /// One piece of geometry, with no transform.
    pub fn of(builder: MeshBuilder, parts: Vec<Part>) -> Self {
        let placement = Placement { transform: Mat4::identity(), part: 0, vertices_before: 0 };
        Self { parts, pieces: vec![(builder, vec![placement])] }
    }

    /// Everything under the node `root`. Faces refer by index to `all` the file's materials.
    pub fn new(mut nodes: Vec<Node>, root: usize, all: &[Material], budget: &Budget) -> Result<Self, Fault> {
        let mut measures = vec![Measure::Unseen; nodes.len()];
        let Size { elements, nodes: visits, .. } = measure(&nodes, root, 0, &mut measures)?;
        limits::count(elements.saturating_add(visits), "instanced elements")?;
        budget.spend(visits, Price::Node, "instances")?;
        let has_elements = |node: usize| matches!(measures[node], Measure::Done(size) if size.elements > 0);
        nodes.iter_mut().for_each(|node| node.children.retain(|&(child, _)| has_elements(child)));
        let (parts, mut placed) = walk(&nodes, root);
        // Vertices that nothing joins are a cloud only if there is nothing else.
        let is_loose = |node: &Node| node.builder.has_only_vertices() && !node.has_splats();
        if placed.iter().any(|&(node, _)| !is_loose(&nodes[node])) {
            placed.retain(|&(node, _)| !is_loose(&nodes[node]));
        }
        let mut pieces = gather(nodes, &placed, budget)?;
        pieces.iter_mut().for_each(|(builder, _)| builder.take_materials(all));
        Ok(Self { parts, pieces })
    }
}

fn measure(nodes: &[Node], index: usize, depth: usize, measures: &mut [Measure]) -> Result<Size, Fault> {
    let node = &nodes[index];
    let too_deep =
        || Fault::new(format!("nesting is deeper than the limit of {MAX_NESTING}")).within(&node.place);
    match measures[index] {
        Measure::Done(size) => return Ok(size),
        Measure::Open => return Err(Fault::new("it contains itself, in a cycle").within(&node.place)),
        Measure::Unseen if depth > MAX_NESTING => return Err(too_deep()),
        Measure::Unseen => measures[index] = Measure::Open,
    }
    let mut size = Size { elements: node.builder.elements() as u64, nodes: 1, levels: 1 };
    for &(child, _) in &node.children {
        let below = measure(nodes, child, depth + 1, measures)?;
        size = Size {
            elements: size.elements.saturating_add(below.elements),
            nodes: size.nodes.saturating_add(if below.elements > 0 { below.nodes } else { 0 }),
            levels: size.levels.max(below.levels + 1),
        };
    }
    measures[index] = Measure::Done(size);
    if size.levels > MAX_NESTING { Err(too_deep()) } else { Ok(size) }
}

/// The parts, and each node that has geometry with its placement, in the order of the file.
fn walk(nodes: &[Node], root: usize) -> (Vec<Part>, Vec<(usize, Placement)>) {
    let mut parts = Vec::<Part>::new();
    let mut placed = Vec::new();
    let mut vertices_before = 0;
    // A node is `sole` if it holds all that the part above it does.
    let mut pending = vec![(root, Mat4::identity(), None::<usize>, true)];
    while let Some((index, transform, above, sole)) = pending.pop() {
        let Node { title, hidden_because, builder, rooted, children, .. } = &nodes[index];
        let has_geometry = !builder.positions.is_empty();
        let holds =
            has_geometry || children.iter().any(|&(child, _)| matches!(nodes[child].title, Title::None));
        let same = if sole && hidden_because.is_none() { above } else { None };
        let is_needed = holds || hidden_because.is_some() || (children.len() > 1 && !sole);
        let name = match title {
            Title::None => None,
            Title::Given(name) => same.is_none_or(|part| parts[part].name != *name).then_some(name),
            Title::Made(name) => (same.is_none() && is_needed).then_some(name),
        };
        parts.extend(name.map(|name| Part { hidden_because: *hidden_because, ..Part::new(name, above) }));
        let part = name.map(|_| parts.len() - 1).or(above);
        if has_geometry {
            let transform = if *rooted { Mat4::identity() } else { transform };
            placed.push((index, Placement { transform, part: part.unwrap_or(0), vertices_before }));
            vertices_before += builder.span();
        }
        let sole = (sole || name.is_some()) && children.len() == 1 && !has_geometry;
        pending.extend(children.iter().rev().map(|&(child, local)| (child, transform * local, part, sole)));
    }
    (parts, placed)
}

/// Shares the geometry that is worth it, and pools the runs of nodes between.
fn gather(
    mut nodes: Vec<Node>,
    placed: &[(usize, Placement)],
    budget: &Budget,
) -> Result<Vec<(MeshBuilder, Vec<Placement>)>, String> {
    let mut uses = vec![0_usize; nodes.len()];
    placed.iter().for_each(|&(node, _)| uses[node] += 1);
    // For each node whose geometry is worth sharing, the largest of its coordinates.
    let reach = |(node @ Node { builder, whole, .. }, &uses): (&Node, &usize)| {
        let sizes = builder.positions.as_flattened().iter().map(|x| x.abs()).filter(|x| *x <= MAX_COORDINATE);
        let is_worth_it = (uses > 1 || (*whole && placed.len() > 1)) && builder.elements() >= WORTH_SHARING;
        (is_worth_it || node.has_splats()).then(|| sizes.fold(1.0, f64::max))
    };
    let reaches: Vec<Option<f64>> = nodes.iter().zip(&uses).map(reach).collect();
    let is_shared = |&(node, placement): &(usize, Placement)| {
        reaches[node].is_some_and(|reach| is_in_range(placement.transform, reach))
    };
    let copied = placed.iter().filter(|placed| uses[placed.0] > 1 && !is_shared(placed));
    let elements = copied.map(|&(node, _)| nodes[node].builder.elements() as u64).sum();
    budget.spend(elements, Price::Copy, "instanced elements")?;

    let mut pieces = Vec::new();
    let mut instances = vec![Vec::new(); nodes.len()];
    for run in placed.chunk_by(|a, b| !is_shared(a) && !is_shared(b)) {
        if let [only @ (node, placement)] = run
            && is_shared(only)
        {
            instances[*node].push(*placement);
            continue;
        }
        let (first, mut pool) = (run[0].1, MeshBuilder::default());
        let part = run.iter().map(|(_, placement)| placement.part).fold(first.part, usize::min);
        for &(node, placement) in run {
            uses[node] -= 1;
            let builder = &mut nodes[node].builder;
            pool.skipped = placement.vertices_before - first.vertices_before - pool.positions.len();
            pool.begin_part(placement.part - part);
            let geometry = if uses[node] > 0 { builder.clone() } else { std::mem::take(builder) };
            pool.place(geometry, placement.transform);
        }
        // Splats come here only under a transform that flattens them or throws them out of range.
        pool.attributes.vertex.gaussians.clear();
        pieces.push((pool, vec![Placement { transform: Mat4::identity(), part, ..first }]));
    }
    let shared = nodes.into_iter().zip(instances).filter(|(_, placements)| !placements.is_empty());
    pieces.extend(shared.map(|(node, placements)| (node.builder, placements)));
    Ok(pieces)
}

/// Whether a transform neither flattens a mesh of this `reach`, nor throws it out of range.
fn is_in_range(transform: Mat4, reach: f64) -> bool {
    let entries: &[f64; 16] = transform.as_ref();
    transform.determinant().is_normal()
        && entries.iter().all(|entry| 4.0 * entry.abs() * reach <= MAX_COORDINATE)
}

#[derive(Default)]
pub(super) struct Parsed {
    /// The geometry, and the parts that its attributes refer to, if the file names any.
    pub builder: MeshBuilder,
    pub parts: Vec<Part>,
    /// In place of those two, for a format that has a graph of nodes.
    pub assembly: Option<Assembly>,
    pub cameras: Vec<SceneCamera>,
    pub warnings: Vec<String>,
    /// What was chosen where the file does not say, if that is seldom wrong.
    pub notes: Vec<String>,
    /// The names of these, as the file has them.
    pub materials: Vec<String>,
    pub animations: Vec<String>,
    pub callouts: Vec<Callout>,
    pub unit: Option<String>,
    /// The file's own format, and the program that converted it, if one did.
    pub conversion: Option<(&'static str, &'static str)>,
    /// The vertical, if the file's contents show it.
    pub up_axis: Option<Axis>,
    /// The side to look from, if the file is of a kind that has one.
    pub bearing: Option<[f64; 2]>,
    /// Whether it is a landscape, which opens shaded and coloured by position.
    pub is_terrain: bool,
    pub textures: Textures,
    /// Set when the file ended cleanly with fewer faces than it promised. If the surface is closed
    /// all the same, the count was wrong. If not, the file was cut short.
    pub shortfall: Option<Fault>,
}

impl From<MeshBuilder> for Parsed {
    fn from(builder: MeshBuilder) -> Self {
        Self { builder, ..Self::default() }
    }
}

impl From<Assembly> for Parsed {
    fn from(assembly: Assembly) -> Self {
        Self { assembly: Some(assembly), ..Self::default() }
    }
}
