//! The tree of named parts, and the objects that hold their geometry.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::OnceLock;

use super::{Bounds, MeshBuilder, Object, SceneCamera};
use crate::settings::Fit;
use crate::viewing::Vec3;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Part {
    pub name: String,
    pub parent: Option<usize>,
    /// Why it is left out unless it is asked for, as a slicer's modifier is.
    pub hidden_because: Option<&'static str>,
}

impl Part {
    pub fn new(name: &str, parent: Option<usize>) -> Self {
        Self { name: name.to_owned(), parent, hidden_because: None }
    }
}

/// The counts are of a part's own geometry, so they add up. The bounds take in the parts under it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PartStats {
    pub vertices: usize,
    pub triangles: usize,
    pub lines: usize,
    pub bounds: Bounds,
}

/// All of a scene's parts, whether they are shown or not.
#[derive(Debug, Default)]
pub(crate) struct Parts {
    /// Each is followed by all that are under it. No two have the same name.
    pub list: Vec<Part>,
    pub objects: Vec<Object>,
    pub cameras: Vec<SceneCamera>,
    /// For each, the index after the last that is under it.
    ends: Vec<usize>,
    stats: OnceLock<Vec<PartStats>>,
}

impl Parts {
    pub fn new(mut list: Vec<Part>, objects: Vec<Object>, cameras: Vec<SceneCamera>) -> Self {
        number_duplicates(&mut list);
        let mut ends: Vec<usize> = (1..=list.len()).collect();
        for (index, part) in list.iter().enumerate().rev() {
            if let Some(parent) = part.parent {
                ends[parent] = ends[parent].max(ends[index]);
            }
        }
        Self { list, objects, cameras, ends, stats: OnceLock::new() }
    }

    /// A part, and all that are under it.
    pub fn subtree(&self, part: usize) -> Range<usize> {
        part..self.ends[part]
    }

    /// A part, and each that it is under, upwards.
    pub fn ancestors(&self, part: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(part), |&part| self.list[part].parent)
    }

    /// The parts just under one or, with `None`, at the top.
    pub fn children(&self, parent: Option<usize>) -> impl Iterator<Item = usize> {
        let (first, end) = parent.map_or((0, self.list.len()), |parent| (parent + 1, self.ends[parent]));
        std::iter::successors(Some(first), |&child| self.ends.get(child).copied())
            .take_while(move |&child| child < end)
    }

    /// Where each photograph was taken.
    pub fn photograph_positions(&self) -> impl Iterator<Item = Vec3> {
        self.cameras.iter().filter(|scene_camera| scene_camera.is_photograph).map(SceneCamera::eye)
    }

    /// How many models and shapes the scene was made of.
    pub fn entries(&self) -> usize {
        self.objects.last().map_or(0, |object| object.entry + 1)
    }

    pub fn stats(&self) -> &[PartStats] {
        self.stats.get_or_init(|| {
            let mut stats = vec![
                PartStats { vertices: 0, triangles: 0, lines: 0, bounds: Bounds::EMPTY };
                self.list.len()
            ];
            self.objects.iter().for_each(|object| add_stats(object, &mut stats[object.part..]));
            for (index, part) in self.list.iter().enumerate().rev() {
                // What is set aside swells nothing but a part that holds nothing else.
                let counts =
                    |&parent: &usize| part.hidden_because.is_none() || self.ends[parent] == parent + 2;
                if let Some(parent) = part.parent.filter(counts) {
                    stats[parent].bounds = stats[parent].bounds.union(stats[index].bounds);
                }
            }
            stats
        })
    }

    /// The objects that hold the parts that are `shown`, and no others.
    pub(super) fn objects_of(&self, shown: &[bool]) -> Vec<Object> {
        let thinned = |object: &Object| {
            let mesh = &*object.mesh;
            let wanted = |part: usize| shown[object.part + part];
            if mesh.grouping.is_single() || !shown.contains(&false) {
                return wanted(0).then(|| object.clone());
            }
            let (mesh, _) = MeshBuilder::from(mesh).keep_parts(wanted)?.finish()?;
            Some(Object { mesh: mesh.into(), ..object.clone() })
        };
        self.objects.iter().filter_map(thinned).collect()
    }
}

/// Adds an object's geometry to the tallies of its parts.
fn add_stats(object: &Object, stats: &mut [PartStats]) {
    let (mesh, grouping) = (&object.mesh, &object.mesh.grouping);
    if grouping.is_single() {
        let stats = &mut stats[0];
        stats.vertices += mesh.positions.len();
        stats.triangles += mesh.triangles.len();
        stats.lines += mesh.lines.len();
        stats.bounds = stats.bounds.union(object.bounds(Fit::All));
        return;
    }
    grouping.triangles.each(mesh.triangles.len()).for_each(|part| stats[part].triangles += 1);
    grouping.lines.each(mesh.lines.len()).for_each(|part| stats[part].lines += 1);
    let owners: Vec<usize> = grouping.vertices.each(mesh.positions.len()).collect();
    let uses = grouping.uses(&mesh.triangles, &mesh.lines, &mesh.points);
    let borrowed: HashSet<(usize, u32)> =
        uses.filter(|&(part, vertex)| owners[vertex as usize] != part).collect();
    for (part, vertex) in owners.iter().copied().zip(0..).chain(borrowed) {
        stats[part].vertices += 1;
        stats[part].bounds = stats[part].bounds.union(Bounds::of([object.world(vertex as usize)]));
    }
}

/// Two parts that are both called `bolt` become `bolt #1` and `bolt #2`.
fn number_duplicates(list: &mut [Part]) {
    let mut counts: HashMap<String, [usize; 2]> = HashMap::new();
    list.iter().for_each(|part| counts.entry(part.name.clone()).or_default()[0] += 1);
    for part in list {
        let Some(&[(2..), last]) = counts.get(&part.name) else { continue };
        let numbered = |number: usize| format!("{} #{number}", part.name);
        let number = (last + 1..).find(|&number| !counts.contains_key(&numbered(number))).unwrap_or(last);
        let name = numbered(number);
        counts.entry(std::mem::replace(&mut part.name, name)).and_modify(|count| count[1] = number);
    }
}
