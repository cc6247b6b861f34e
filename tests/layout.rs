//! Imports run one way: each folder uses only those above it, and no file leads back to itself.
//! Each file is short enough to read at a sitting.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module or an item, as the names that lead to it from the crate's root.
type Name = Vec<String>;
/// Each module's source.
type Sources = BTreeMap<Name, String>;
/// The [`paths`] in each module.
type Paths = BTreeMap<Name, Vec<(Name, bool)>>;

fn read(folder: &Path, module: &[String], sources: &mut Sources) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let name = if stem == "mod" || stem == "lib" {
            module.to_vec()
        } else {
            [module, std::slice::from_ref(&stem)].concat()
        };
        match stem.as_str() {
            "tests" | "testing" | "main" => {}
            _ if path.is_dir() => read(&path, &name, sources),
            _ => drop(sources.insert(name, fs::read_to_string(&path).unwrap())),
        }
    }
}

/// Every path in some source, but for its comments and tests, and whether it is exported again.
fn paths(source: &str) -> Vec<(Name, bool)> {
    let lines =
        source.split("mod tests {").next().unwrap().lines().map(|line| line.split("//").next().unwrap());
    let code = lines
        .collect::<Vec<_>>()
        .join(" ")
        .replace("pub(in crate::", "pub(in_")
        .replace("crate::testing", "");
    let mut found = Vec::new();
    for statement in code.split(';') {
        let exported = ["pub use ", ") use ", "use self::"].iter().any(|form| statement.contains(form));
        // The prefix of each brace that is open. It is empty unless the brace is a list of imports.
        let mut open = vec![String::new()];
        for word in
            statement.split_inclusive(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter))
        {
            let name =
                word.trim_end_matches(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
            let path = open.last().cloned().unwrap_or_default() + name;
            if word.ends_with('{') {
                open.push(if name.ends_with("::") { path } else { String::new() });
            } else if !name.is_empty() && path.contains("::") {
                found.push((path.split("::").map(str::to_owned).collect(), exported));
            }
            open.pop_if(|_| word.ends_with('}'));
        }
    }
    found
}

/// The module that defines what a path means in another, if it is one of ours.
fn definer(all: &Paths, from: &Name, path: &[String]) -> Option<Name> {
    let is_child = all.contains_key(&[from, &path[..1]].concat());
    if !is_child && !["crate", "super", "self"].contains(&path[0].as_str()) {
        return None;
    }
    let mut module = from.clone();
    for step in path {
        let child = [module.clone(), vec![step.clone()]].concat();
        match step.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ if all.contains_key(&child) => module = child,
            _ => {
                let export =
                    all[&module].iter().find(|(path, exported)| *exported && path.last() == Some(step));
                return export.map_or(Some(module.clone()), |(path, _)| definer(all, &module, path));
            }
        }
    }
    Some(module)
}

/// What is wrong with some sources, given their folders from the top down.
fn faults(sources: &Sources, layers: &[&str]) -> Vec<String> {
    let all: Paths = sources.iter().map(|(module, source)| (module.clone(), paths(source))).collect();
    let imports = |module: &Name| -> (Name, BTreeSet<Name>) {
        let used = all[module].iter().filter_map(|(path, _)| definer(&all, module, path));
        (module.clone(), used.filter(|used| used != module).collect())
    };
    let mut graph: BTreeMap<Name, BTreeSet<Name>> = all.keys().map(imports).collect();
    let layer = |module: &Name| match module.first() {
        Some(folder) => {
            layers.iter().position(|layer| layer == folder).unwrap_or_else(|| panic!("{folder} has no layer"))
        }
        None => layers.len(),
    };
    let pairs = graph.iter().flat_map(|(module, used)| used.iter().map(move |used| (module, used)));
    let upward = pairs.filter(|(module, used)| layer(used) > layer(module));
    let mut faults: Vec<String> =
        upward.map(|(module, used)| format!("{} uses {}", module.join("::"), used.join("::"))).collect();
    // Whatever uses nothing that is left, or is used by nothing that is left, is in no ring.
    loop {
        let used =
            BTreeSet::from_iter(graph.values().flatten().filter(|used| graph.contains_key(*used)).cloned());
        let count = graph.len();
        graph.retain(|module, imports| used.contains(module) && !imports.is_disjoint(&used));
        if graph.len() == count {
            break;
        }
    }
    faults.extend(graph.keys().map(|module| format!("{} is in a ring", module.join("::"))));
    faults
}

#[test]
fn no_import_runs_upward_or_in_a_ring() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut sources = Sources::new();
    read(&root.join("src"), &[], &mut sources);
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| folder"))
        .skip(2)
        .take_while(|line| !line.is_empty());
    let folders = rows.map(|row| row.split('`').nth(1).unwrap());
    let layers: Vec<&str> =
        ["contain", "figures", "parallel"].into_iter().chain(folders).chain(["stages"]).collect();
    assert!(sources.len() > 200);
    assert_eq!(faults(&sources, &layers), [""; 0]);
}

#[test]
fn no_source_file_is_over_500_lines() {
    let mut sources = Sources::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut sources);
    sources.retain(|_, source| source.lines().count() > 500);
    assert_eq!(sources.keys().map(|module| module.join("::")).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn both_faults_are_found_through_lists_and_exports() {
    let files = [
        ("", "mod low; mod high;"),
        ("low", "pub(crate) use a::A; pub use self::b::{B, C};"),
        ("low a", "use super::{C, c::{self, D}}; // use crate::high::H;"),
        ("low b", "fn f() { crate::low::A::new(); }"),
        ("low c", "use crate::{high::H}; mod tests { use super::super::A; }"),
        ("high", "pub(in crate::low) struct H;"),
    ];
    let sources = files
        .map(|(name, text)| (name.split_whitespace().map(str::to_owned).collect(), text.to_owned()))
        .into();
    assert_eq!(
        faults(&sources, &["low", "high"]),
        ["low::c uses high", "low::a is in a ring", "low::b is in a ring"]
    );
}
