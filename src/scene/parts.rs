//! The tree of named parts, and the filter that `only` and `hide` put on it.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;
use std::sync::OnceLock;

use glob::{MatchOptions, Pattern};

use super::labels::{Label, LabelFilter};
use super::{Object, SceneCamera};
use crate::mesh::Bounds;
use crate::settings::{Fit, Names, Settings};
use crate::viewing::Vec3;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Part {
    pub name: String,
    /// Its name in its model, if a scene file has given it another. It is found by either.
    pub alias: Option<String>,
    pub parent: Option<usize>,
    /// Why it is hidden unless it is asked for by name, as a slicer's modifier is.
    pub hidden_because: Option<&'static str>,
}

impl Part {
    pub fn new(name: &str, parent: Option<usize>) -> Self {
        Self { name: name.to_owned(), parent, ..Self::default() }
    }
}

/// The counts are of a part's own geometry, so they add up. The bounds take in the parts under it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PartStats {
    pub vertices: usize,
    pub triangles: usize,
    pub lines: usize,
    pub bounds: Bounds,
}

/// All of a scene's parts, whether they are shown or not.
#[derive(Debug, Default)]
pub(crate) struct Parts {
    /// In depth-first order, so each is followed by all that are under it. No two have the same name.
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

    /// The same parts, with objects that stand elsewhere.
    pub fn with_objects(&self, objects: Vec<Object>) -> Self {
        let Self { list, cameras, ends, .. } = self;
        Self {
            list: list.clone(),
            objects,
            cameras: cameras.clone(),
            ends: ends.clone(),
            stats: OnceLock::new(),
        }
    }

    /// A part, and all that are under it.
    pub fn subtree(&self, part: usize) -> Range<usize> {
        part..self.ends[part]
    }

    /// A part, then its parent, and so on up to the top.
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
        self.cameras.iter().filter(|camera| camera.is_photograph).map(SceneCamera::eye)
    }

    /// How many models and shapes the scene was made of.
    pub fn entries(&self) -> usize {
        self.objects.last().map_or(0, |object| object.entry + 1)
    }

    pub fn stats(&self) -> &[PartStats] {
        self.stats.get_or_init(|| {
            let mut stats = vec![PartStats::default(); self.list.len()];
            self.objects.iter().for_each(|object| add_stats(object, &mut stats[object.part..]));
            for (index, part) in self.list.iter().enumerate().rev() {
                // A part that starts hidden adds to its parent's bounds only if it is the only child.
                if let Some(parent) = part.parent
                    && (part.hidden_because.is_none() || self.ends[parent] == parent + 2)
                {
                    stats[parent].bounds = stats[parent].bounds.union(stats[index].bounds);
                }
            }
            stats
        })
    }

    /// The objects that hold the parts that are `shown`, and no others.
    pub(super) fn objects_of(&self, shown: &[bool]) -> Vec<Object> {
        let thinned = |object: &Object| {
            let wanted = |part: usize| shown[object.part + part];
            if object.mesh.attributes.is_one_part() || !shown.contains(&false) {
                return wanted(0).then(|| object.clone());
            }
            object.with_parts(wanted)
        };
        self.objects.iter().filter_map(thinned).collect()
    }

    /// The parts with these names. A name that no part has is a glob, in any letter case.
    pub fn named(&self, names: &[String]) -> Result<BTreeSet<usize>, String> {
        let numbered = || self.list.iter().zip(0..);
        let aliases = || numbered().filter_map(|(part, index)| Some((part.alias.as_deref()?, index)));
        let listed = || numbered().map(|(part, index)| (part.name.as_str(), index));
        let exact: HashMap<&str, usize> = listed().collect();
        let mut found = BTreeSet::new();
        for name in names {
            if let Some(&part) = exact.get(name.as_str()) {
                found.insert(part);
                continue;
            }
            let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
            let pattern = Pattern::new(name).ok();
            let matches =
                |known: &str| pattern.as_ref().is_some_and(|glob| glob.matches_with(known, options));
            let fits = |known: &str| known == name || matches(known);
            let mut fitting = listed()
                .chain(aliases())
                .filter(|(known, _)| fits(known) || stem(known).is_some_and(fits))
                .peekable();
            fitting.peek().ok_or_else(|| self.unknown(name))?;
            found.extend(fitting.map(|(_, part)| part));
        }
        Ok(found)
    }

    /// The label that a name stands for while a `field` is shown, unless a part has just that name.
    pub fn label(&self, name: &str, field: Option<&str>) -> Option<Label> {
        let label = Label::named(&self.objects, name, field)?;
        self.list.iter().all(|part| part.name != name).then_some(label)
    }

    fn unknown(&self, name: &str) -> String {
        if name.contains('=') {
            return format!("no part is named `{name}`, and no field has that label");
        }
        let wanted = name.to_lowercase();
        let names: BTreeSet<&str> =
            self.list.iter().map(|part| stem(&part.name).unwrap_or(&part.name)).collect();
        let likeness = |known: &str| {
            let known: String = known.to_lowercase().chars().take(200).collect();
            strsim::jaro_winkler(&wanted, &known) + f64::from(u8::from(known.contains(&wanted)))
        };
        let mut scored: Vec<(f64, &str)> = names.into_iter().map(|known| (likeness(known), known)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let nearest: Vec<String> =
            scored.iter().take(SUGGESTED).map(|(_, known)| format!("`{known}`")).collect();
        format!("no part is named `{name}`; the nearest: {}", nearest.join(", "))
    }
}

/// Adds an object's geometry to the statistics of its parts.
fn add_stats(object: &Object, stats: &mut [PartStats]) {
    let mesh = &object.mesh;
    if mesh.attributes.is_one_part() {
        let stats = &mut stats[0];
        stats.vertices += mesh.positions.len();
        stats.triangles += mesh.triangles.len();
        stats.lines += mesh.lines.len();
        stats.bounds = stats.bounds.union(object.bounds(Fit::All));
        return;
    }
    mesh.attributes.face.parts.each(mesh.triangles.len()).for_each(|part| stats[part].triangles += 1);
    mesh.attributes.line.parts.each(mesh.lines.len()).for_each(|part| stats[part].lines += 1);
    let owners: Vec<usize> = mesh.attributes.vertex.parts.each(mesh.positions.len()).collect();

    let borrowed: HashSet<(usize, u32)> =
        mesh.vertex_uses().filter(|&(part, vertex)| owners[vertex as usize] != part).collect();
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

/// An unknown name is answered with up to this many that are known.
const SUGGESTED: usize = 5;

/// Each part that is listed stands for all that are under it too.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Filter {
    only: BTreeSet<usize>,
    hide: BTreeSet<usize>,
    pub labels: LabelFilter,
}

impl Filter {
    pub fn new(parts: &Parts, given: &Settings) -> Result<Self, String> {
        let field = given.color_by.as_ref().and_then(|name| name.0.as_deref());
        let find = |names: &Option<Names>, setting: &str| {
            let (mut of_parts, mut labels) = (Vec::new(), Vec::new());
            for name in names.iter().flat_map(|names| &names.0) {
                match parts.label(name, field) {
                    Some(label) => labels.push(label),
                    None => of_parts.push(name.clone()),
                }
            }
            parts.named(&of_parts).map(|found| (found, labels)).map_err(|cause| format!("{setting}: {cause}"))
        };
        let ((only, only_labels), (hide, hide_labels)) =
            (find(&given.only, "only")?, find(&given.hide, "hide")?);
        Ok(Self { only, hide, labels: LabelFilter { only: only_labels, hide: hide_labels } })
    }

    pub fn alone(part: usize) -> Self {
        Self { only: [part].into(), ..Self::default() }
    }

    /// For each part, whether it is shown. One that starts hidden is shown only if it is named itself.
    pub fn shown(&self, parts: &Parts) -> Vec<bool> {
        let mut states: Vec<[bool; 2]> = Vec::with_capacity(parts.list.len());
        for (index, part) in parts.list.iter().enumerate() {
            let [wanted, hidden] = part.parent.map_or([self.only.is_empty(), false], |parent| states[parent]);
            let wanted = (wanted && part.hidden_because.is_none()) || self.only.contains(&index);
            states.push([wanted, hidden || self.hide.contains(&index)]);
        }
        states.into_iter().map(|[wanted, hidden]| wanted && !hidden).collect()
    }

    pub fn hide(&mut self, part: usize) {
        self.hide.insert(part);
    }

    /// Brings a part back, and leaves those beside it as they are.
    pub fn show(&mut self, parts: &Parts, part: usize) {
        for above in parts.ancestors(part).collect::<Vec<_>>().into_iter().rev() {
            if self.hide.remove(&above) {
                self.hide.extend(parts.children(Some(above)));
            }
        }
        self.hide.retain(|hidden| !parts.subtree(part).contains(hidden));
        if !self.shown(parts)[part] {
            if self.only.is_empty() {
                self.only =
                    parts.children(None).filter(|&top| parts.list[top].hidden_because.is_none()).collect();
            }
            self.only.insert(part);
        }
    }

    /// The settings that give this filter again, on top of a scene's own.
    pub fn settings(&self, parts: &Parts, scene_settings: &Settings) -> Settings {
        let names = |listed: &BTreeSet<usize>, labels: &[Label]| {
            let names =
                listed.iter().map(|&part| &parts.list[part].name).chain(labels.iter().map(|it| &it.name));
            Some(Names(names.cloned().collect())).filter(|names| !names.0.is_empty())
        };
        let only = names(&self.only, &self.labels.only);
        if only.is_none() && (scene_settings.only.is_some() || scene_settings.hide.is_some()) {
            // Nothing but `only` overrides a scene's own lists.
            let hidden = (0..parts.list.len()).filter(|&part| parts.list[part].hidden_because.is_some());
            let hide = names(&hidden.chain(self.hide.iter().copied()).collect(), &self.labels.hide);
            return Settings { only: Some(Names(vec!["*".to_owned()])), hide, ..Settings::default() };
        }
        Settings { only, hide: names(&self.hide, &self.labels.hide), ..Settings::default() }
    }
}

/// A name without the number that was added to make it unique.
fn stem(name: &str) -> Option<&str> {
    name.rsplit_once(" #").filter(|(_, number)| number.parse::<usize>().is_ok()).map(|(stem, _)| stem)
}
