//! An OBJ's objects and groups as parts. A group belongs to the object that it is in, and may be
//! taken up again later.

use std::collections::HashMap;

use super::piece::Switch;
use crate::load::limits;
use crate::scene::{MeshBuilder, Part};

/// What OBJ calls the group that has no name.
const DEFAULT: &str = "default";

/// The parts that have anything in them, to which the draft's grouping is set.
pub(super) fn parts(builder: &mut MeshBuilder, switches: &[([usize; 5], Switch)]) -> Vec<Part> {
    let named = switches.iter().filter(|(_, switch)| !matches!(switch, Switch::Material(_)));
    let ends = named.clone().map(|&(counts, _)| counts).chain([builder.counts()]);
    // Vertices are anybody's, unless they are all that there is.
    let counted = if builder.has_only_vertices() { 0..1 } else { 1..5 };

    // Each object's name and groups, and each run's start, object and group.
    let (mut objects, mut runs) = (vec![("", Vec::new())], Vec::new());
    let (mut known, mut group) = (HashMap::new(), "");
    for (switch, end) in [None].into_iter().chain(named.map(Some)).zip(ends) {
        match switch {
            Some((_, Switch::Object(name))) => {
                objects.push((name, Vec::new()));
                group = "";
            }
            Some((_, Switch::Group(name))) => group = name,
            _ => {}
        }
        let start = switch.map_or([0; 5], |&(counts, _)| counts);
        let object = objects.len() - 1;
        if start[counted.clone()] != end[counted.clone()] {
            let (name, groups) = &mut objects[object];
            let group_name =
                if group == *name || (group == DEFAULT && !name.is_empty()) { "" } else { group };
            known.entry((object, group_name)).or_insert_with(|| {
                groups.push(group_name);
                0
            });
            runs.push((start, (object, group_name)));
        }
    }
    if runs.iter().all(|&(_, (object, group))| objects[object].0.is_empty() && group.is_empty()) {
        return Vec::new();
    }

    let mut parts = Vec::new();
    for (object, (name, groups)) in objects.iter().enumerate().filter(|(_, (_, groups))| !groups.is_empty()) {
        let parent = (!name.is_empty()).then_some(parts.len());
        parts.extend(parent.map(|_| Part::new(&limits::name(name), None)));
        for &group in groups {
            let part_index = parent.filter(|_| group.is_empty()).unwrap_or_else(|| {
                parts.push(Part::new(&limits::name(if group.is_empty() { DEFAULT } else { group }), parent));
                parts.len() - 1
            });
            known.insert((object, group), part_index);
        }
    }
    runs.into_iter().for_each(|(start, key)| builder.grouping.begin(start, known[&key]));
    parts
}
