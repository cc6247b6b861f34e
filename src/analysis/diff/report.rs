//! The outcome of a comparison: as JSON, as findings, and as a scene that has the changes and both versions.

use cgmath::{InnerSpace, Zero};
use serde_json::{Value, json};

use super::distances::Statistics;
use super::regions::Region;
use crate::color::Colormap;
use crate::figures::{above_noise, list, short, significant};
use crate::load::text::counted;
use crate::mesh::Bounds;
use crate::scene::together::together;
use crate::scene::{Filter, Finding, Findings, Object, Part, Parts, Scene};
use crate::viewing::Vec3;

/// The names of the parts of a comparison's scene: the changes, which are made of the next two, and the
/// versions.
pub(crate) const PARTS: [&str; 5] = ["changes", "new surface", "old surface", "A", "B"];

/// This many regions, each within this share of the diagonal, suggest a difference of facets.
const FACET_REGIONS: usize = 8;
const FACET_DEPTH: f64 = 2e-3;

pub(crate) struct Comparison {
    pub(super) versions: [Scene; 2],
    pub(super) bounds: [Bounds; 2],
    pub(super) volumes: [Option<f64>; 2],
    /// From A to B, and from B to A.
    pub(super) statistics: [Statistics; 2],
    pub(super) have_insides: bool,
    pub(super) tolerance: f64,
    /// The point of the world that the regions are measured from.
    pub(super) origin: Vec3,
    pub(super) regions: Vec<Region>,
    /// What shows the changes, if a picture was wanted.
    pub(super) objects: Vec<Object>,
}

impl Comparison {
    fn is_same(&self) -> bool {
        self.statistics[0].max.max(self.statistics[1].max).max(0.0) <= self.tolerance
    }

    /// A number that is not finite is null.
    pub fn json(&self) -> Value {
        let extent = |bounds: Bounds| json!({ "min": bounds.min[..], "max": bounds.max[..] });
        let region = |region: &Region| {
            let (bounds, max_at) = (region.bounds.moved(self.origin), region.max_at + self.origin);
            let (at, max) = (bounds.centre(), region.max);
            json!({ "kind": region.kind, "at": at[..], "max": max, "max_at": max_at[..], "bounds": extent(bounds) })
        };
        let version = |index: usize| {
            let (name, bounds, volume) =
                (&self.versions[index].name, self.bounds[index], self.volumes[index]);
            (bounds != Bounds::EMPTY)
                .then(|| json!({ "name": name, "bounds": extent(bounds), "volume": volume }))
        };
        json!({
            "same": self.is_same(),
            "tolerance": self.tolerance,
            "a": version(0),
            "b": version(1),
            "a_to_b": self.statistics[0],
            "b_to_a": self.statistics[1],
            "regions": Vec::from_iter(self.regions.iter().map(region)),
        })
    }

    pub fn findings(&self) -> Findings {
        let from_to =
            |[a, b]: [String; 2]| if a == b { format!("{a}, as before") } else { format!("{a} to {b}") };
        let size =
            |bounds: Bounds| if bounds == Bounds::EMPTY { "nothing".to_owned() } else { sides(bounds, 5) };
        let mut summary = vec![("size", from_to(self.bounds.map(size)))];
        if self.volumes != [None; 2] {
            let volumes =
                self.volumes.map(|volume| volume.map_or("none".to_owned(), |it| significant(it, 6)));
            let change = match self.volumes {
                [Some(a), Some(b)] if volumes[0] != volumes[1] => {
                    format!(" ({}{})", if b > a { "+" } else { "" }, significant(b - a, 4))
                }
                _ => String::new(),
            };
            summary.push(("volume", from_to(volumes) + &change));
        }
        for (name, Statistics { max, mean, .. }) in ["A to B", "B to A"].into_iter().zip(self.statistics) {
            let [most, mean] = [max, mean].map(|distance| above_noise(distance, 1e-3 * self.tolerance, 3));
            summary.extend(max.is_finite().then(|| (name, format!("{most} at most, {mean} on average"))));
        }
        summary.extend(self.faceting_note().map(|note| ("note", note)));
        let verdict = match self.regions.len() {
            _ if self.is_same() => format!("the same, to within {}", short(self.tolerance)),
            0 => "different, but by less than the spacing of the points".to_owned(),
            count => counted(count, "region differs", "regions differ"),
        };
        let list = self.regions.iter().map(|region| self.finding(region)).collect();
        Findings { title: "Changes", is_clean: self.is_same(), verdict, summary, list, versions: None }
    }

    /// One curved surface that is cut into facets in two ways differs in many shallow regions.
    fn faceting_note(&self) -> Option<String> {
        let shallow = FACET_DEPTH * self.bounds[0].union(self.bounds[1]).size().magnitude();
        let depths =
            Vec::from_iter(self.regions.iter().map(|region| region.max).filter(|&max| max <= shallow));
        let enough = significant(1.1 * depths.iter().copied().fold(0.0, f64::max), 2);
        (depths.len() >= FACET_REGIONS).then(|| {
            format!("{} regions may be only facets; --tolerance {enough} leaves them out", depths.len())
        })
    }

    fn finding(&self, region: &Region) -> Finding {
        let ((marker, color), bounds) = (region.kind.marker(), region.bounds.moved(self.origin));
        let depth =
            if region.max.is_finite() { format!("by up to {}, ", short(region.max)) } else { String::new() };
        let has_side = region.vector_area.magnitude() > 0.2 * region.area;
        Finding {
            kind: region.kind.into(),
            detail: format!("{depth}within {}", sides(bounds, 3)),
            marker,
            color,
            at: bounds.centre(),
            bounds,
            facing: if has_side { region.vector_area.normalize() } else { Vec3::zero() },
            lines: Vec::new(),
            part: None,
        }
    }

    pub fn name(&self) -> String {
        match self.versions.each_ref().map(Scene::name) {
            [a, b] if a == b => a.to_owned(),
            [a, b] => format!("{a} to {b}"),
        }
    }

    pub fn into_scene(self) -> Scene {
        let (name, mut findings, note) = (self.name(), self.findings(), self.faceting_note());
        let [changes, new, old, a, b] = PARTS;
        let parts = Parts::new([new, old].map(|name| Part::new(name, None)).into(), self.objects, Vec::new());
        let mut of_changes = Scene::of_parts(changes, parts.into(), Filter::default());
        of_changes.settings.up_axis = self.versions.iter().rev().find_map(|version| version.settings.up_axis);
        let version =
            |name: &str, role: &'static str| Part { hidden_because: Some(role), ..Part::new(name, None) };
        let tops = [Part::new(changes, None), version(a, "before"), version(b, "after")];
        let mut scene =
            together(&name, tops.into_iter().zip([of_changes].into_iter().chain(self.versions)).collect());
        let tops = Vec::from_iter(scene.parts.children(None));
        findings.versions = Some([tops[1], tops[2]]);
        scene.findings = Some(findings.into());
        scene.source.notes.splice(0..0, note);
        scene.settings.colormap = self.have_insides.then_some(Colormap::RedBlue);
        scene.settings.seams = Some(false);
        scene
    }
}

fn sides(bounds: Bounds, digits: usize) -> String {
    list(&bounds.size()[..], digits).replace(", ", " x ")
}
