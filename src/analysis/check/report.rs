//! The outcome of a check: as JSON, as findings, and as a scene with its defects coloured.

use serde_json::{Value, json};

use super::defect::{Defect, Kind};
use crate::color::Rgb;
use crate::figures::{short, significant};
use crate::load::text::counted;
use crate::mesh::{Attributes, MeshBuilder};
use crate::scene::{Finding, Findings, Object, Paint, Scene};
use crate::settings::{Axis, Materials};
use crate::viewing::Vec3;

/// The side from which overhangs can be seen, in degrees right and up.
const FROM_BELOW: [f64; 2] = [30.0, -25.0];

/// Which faces need support in a printer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Overhang {
    /// Those that lean further than this from the vertical.
    pub degrees: f64,
    pub up: Vec3,
}

pub(crate) struct Check {
    pub(super) scene: Scene,
    /// The point of the world that the defects are measured from.
    pub(super) origin: Vec3,
    pub(super) shells: usize,
    /// By kind, and the largest first.
    pub(super) defects: Vec<Defect>,
    /// What was asked for, and the area that was found.
    pub(super) overhang: Option<(Overhang, f64)>,
    /// Whether every intersection was found.
    pub(super) is_complete: bool,
}

impl Check {
    fn real_defects(&self) -> impl Iterator<Item = &Defect> {
        self.defects.iter().filter(|defect| defect.kind != Kind::Overhang)
    }

    fn is_sound(&self) -> bool {
        self.real_defects().next().is_none()
    }

    pub fn json(&self) -> Value {
        let defect = |defect: &Defect| {
            let (at, bounds) = (defect.at + self.origin, defect.bounds.moved(self.origin));
            json!({
                "kind": defect.kind,
                "at": at[..],
                "size": defect.size(),
                "bounds": { "min": bounds.min[..], "max": bounds.max[..] },
                "part": self.scene.parts.list[defect.part].name,
            })
        };
        let mut report = json!({
            "name": self.scene.name,
            "ok": self.is_sound(),
            "shells": self.shells,
            "defects": Vec::from_iter(self.real_defects().map(defect)),
            "complete": self.is_complete,
        });
        if let Some((_, area)) = self.overhang {
            report["overhang_area"] = area.into();
        }
        report
    }

    pub fn findings(&self) -> Findings {
        let mut summary = vec![("shells", self.shells.to_string())];
        if let Some((Overhang { degrees, up }, area)) = self.overhang {
            let (area, up) = (significant(area, 5), Axis::nearest(up.into()));
            summary.push(("overhang", format!("{area} beyond {} degrees, with {up} up", short(degrees))));
        }
        if !self.is_complete {
            summary.push(("note", "so many faces cross that not all were searched".to_owned()));
        }
        let verdict = match self.real_defects().count() {
            0 => "sound".to_owned(),
            count => counted(count, "defect", "defects"),
        };
        let list = self.defects.iter().map(|defect| self.finding(defect)).collect();
        Findings { title: "Check", is_clean: self.is_sound(), verdict, summary, list, versions: None }
    }

    fn finding(&self, defect: &Defect) -> Finding {
        let (marker, color) = defect.kind.marker();
        let mut detail = defect.extent.clone();
        if defect.size() > 0.0 {
            detail += &format!(", {} across", short(defect.size()));
        }
        if self.scene.parts.list.len() > 1 {
            detail += &format!(", in {}", self.scene.parts.list[defect.part].name);
        }
        Finding {
            kind: defect.kind.into(),
            detail,
            marker,
            color,
            at: defect.at + self.origin,
            bounds: defect.bounds.moved(self.origin),
            facing: defect.facing,
            lines: defect.lines.iter().map(|ends| ends.map(|end| end + self.origin)).collect(),
            part: Some(defect.part),
        }
    }

    /// The scene in plain clay, with its findings.
    pub fn marked(&self) -> Scene {
        let mut colors: Vec<Option<Rgb>> = vec![None; self.scene.triangle_count];
        for defect in self.defects.iter().rev() {
            defect.faces.iter().for_each(|&face| colors[face as usize] = Some(defect.kind.marker().1));
        }
        let mut rest = colors.as_slice();
        let objects = self.scene.objects.iter().map(|object| {
            let of_object = rest.split_off(..object.mesh.triangles.len()).unwrap_or_default();
            in_clay(object, of_object)
        });
        let mut scene = self.scene.with_shown(objects.collect());
        scene.findings = Some(self.findings().into());
        scene.settings.style = None;
        scene.settings.materials = scene.settings.materials.and(Some(Materials::File));
        if self.is_sound() && !self.defects.is_empty() && !scene.settings.has_place() {
            scene.settings.bearing = Some(FROM_BELOW);
        }
        scene
    }
}

/// An object with no colours or materials but these `colors` of its faces. None of them is culled, because a
/// flipped face has to be seen.
fn in_clay(object: &Object, colors: &[Option<Rgb>]) -> Object {
    let Attributes { vertex, face, .. } = &object.mesh.attributes;
    let is_clay = vertex.colors.is_empty() && face.bindings.is_empty() && face.single_sided.is_empty();
    let mut plain = Object { paint: Paint::FromMesh, alpha: u8::MAX, ..object.clone() };
    let is_marked = colors.iter().any(Option::is_some);
    if colors.is_empty() || (is_clay && !is_marked) {
        return plain;
    }
    let mut builder = MeshBuilder::from(&*object.mesh);
    let Attributes { vertex, face, .. } = &mut builder.attributes;
    vertex.colors = Vec::new();
    face.colors = if is_marked { colors.to_vec() } else { Vec::new() };
    face.corner_colors = Vec::new();
    face.bindings = Vec::new();
    face.single_sided = Vec::new();
    if let Some((mesh, _)) = builder.finish() {
        plain.mesh = mesh.into();
    }
    plain
}
