//! Which parts are shown: the meaning of `only` and `hide`.

use std::collections::{BTreeSet, HashMap};

use glob::{MatchOptions, Pattern};

use super::Parts;
use crate::settings::{Names, Settings};

/// An unknown name is answered with up to so many that are known.
const SUGGESTED: usize = 5;

/// Each part that is listed stands for all that are under it too.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Filter {
    only: BTreeSet<usize>,
    hide: BTreeSet<usize>,
}

impl Filter {
    pub fn new(parts: &Parts, given: &Settings) -> Result<Self, String> {
        let find = |names: &Option<Names>, setting: &str| match names {
            Some(names) => parts.named(&names.0).map_err(|cause| format!("{setting}: {cause}")),
            None => Ok(BTreeSet::new()),
        };
        Ok(Self { only: find(&given.only, "only")?, hide: find(&given.hide, "hide")? })
    }

    pub fn alone(part: usize) -> Self {
        Self { only: [part].into(), hide: BTreeSet::new() }
    }

    /// For each part, whether it is shown. One that is set aside has to be named itself.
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
                self.only
                    .extend(parts.children(None).filter(|&top| parts.list[top].hidden_because.is_none()));
            }
            self.only.insert(part);
        }
    }

    /// The settings that give this filter again, on top of a scene's `own`.
    pub fn settings(&self, parts: &Parts, scene_settings: &Settings) -> Settings {
        let names = |listed: &BTreeSet<usize>| {
            (!listed.is_empty())
                .then(|| Names(listed.iter().map(|&part| parts.list[part].name.clone()).collect()))
        };
        if self.only.is_empty() && (scene_settings.only.is_some() || scene_settings.hide.is_some()) {
            // Only `only` puts a scene's own lists out of force.
            let hidden_because =
                (0..parts.list.len()).filter(|&part| parts.list[part].hidden_because.is_some());
            let hide = names(&hidden_because.chain(self.hide.iter().copied()).collect());
            return Settings { only: Some(Names(vec!["*".to_owned()])), hide, ..Settings::default() };
        }
        Settings { only: names(&self.only), hide: names(&self.hide), ..Settings::default() }
    }
}

/// A name without the number that tells it from its namesakes.
fn stem(name: &str) -> Option<&str> {
    name.rsplit_once(" #").filter(|(_, number)| number.parse::<usize>().is_ok()).map(|(stem, _)| stem)
}

impl Parts {
    /// The parts with these names. A name that no part has is a glob, in any letter case.
    pub fn named(&self, names: &[String]) -> Result<BTreeSet<usize>, String> {
        let all = || self.list.iter().map(|part| part.name.as_str()).zip(0..);
        let exact: HashMap<&str, usize> = all().collect();
        let mut found = BTreeSet::new();
        for name in names {
            if let Some(&part) = exact.get(name.as_str()) {
                found.insert(part);
                continue;
            }
            let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
            let pattern = Pattern::new(name).ok();
            let fits = |part_name: &str| {
                part_name == name
                    || pattern.as_ref().is_some_and(|pattern| pattern.matches_with(part_name, options))
            };
            let mut fitting = all()
                .filter(|(part_name, _)| fits(part_name) || stem(part_name).is_some_and(fits))
                .peekable();
            fitting.peek().ok_or_else(|| self.unknown(name))?;
            found.extend(fitting.map(|(_, part)| part));
        }
        Ok(found)
    }

    fn unknown(&self, name: &str) -> String {
        let wanted = name.to_lowercase();
        let names: BTreeSet<&str> =
            self.list.iter().map(|part| stem(&part.name).unwrap_or(&part.name)).collect();
        let likeness = |part_name: &str| {
            let part_name: String = part_name.to_lowercase().chars().take(200).collect();
            strsim::jaro_winkler(&wanted, &part_name) + f64::from(u8::from(part_name.contains(&wanted)))
        };
        let mut scored: Vec<(f64, &str)> =
            names.into_iter().map(|part_name| (likeness(part_name), part_name)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let nearest: Vec<String> =
            scored.iter().take(SUGGESTED).map(|(_, part_name)| format!("`{part_name}`")).collect();
        format!("no part is named `{name}`; the nearest: {}", nearest.join(", "))
    }
}
