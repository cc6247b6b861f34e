//! Solids whose defects and differences are known in closed form.

mod check;
mod diff;
mod growth;

use std::f64::consts::TAU;
use std::fmt::Write;

use cgmath::InnerSpace;
use serde_json::Value;

use super::check::Overhang;
use super::diff::Wanted;
use crate::load::Progress;
use crate::scene::Scene;
use crate::viewing::Vec3;

/// Polygons that each have corners of their own, as in an STL file.
#[derive(Clone, Default)]
struct Solid(Vec<Vec<[f64; 3]>>);

impl Solid {
    /// Its faces are the bottom, the top, and then the sides, from the one at the least y.
    fn cuboid([x0, y0, z0]: [f64; 3], [x1, y1, z1]: [f64; 3]) -> Self {
        Self::prism(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]], [z0, z1])
    }

    fn cube(corner: [f64; 3], side: f64) -> Self {
        Self::cuboid(corner, corner.map(|least| least + side))
    }

    /// Of an outline that runs anticlockwise.
    fn prism(outline: &[[f64; 2]], heights @ [low, high]: [f64; 2]) -> Self {
        let cap = |z: f64| Vec::from_iter(outline.iter().map(|&[x, y]| [x, y, z]));
        Self(vec![cap(low)]).turned().and(Self(vec![cap(high)])).and(Self::wall(outline, heights))
    }

    fn wall(outline: &[[f64; 2]], [low, high]: [f64; 2]) -> Self {
        let side = |(&[x0, y0], &[x1, y1]): (&[f64; 2], &[f64; 2])| {
            vec![[x0, y0, low], [x1, y1, low], [x1, y1, high], [x0, y0, high]]
        };
        Self(outline.iter().zip(outline.iter().cycle().skip(1)).map(side).collect())
    }

    /// Its ends are fans round their centres.
    fn cylinder(radius: f64, height: f64, segments: usize) -> Self {
        let outline = circle(radius, segments);
        let fan = |z: f64| {
            let corner = |index: usize| [outline[index % segments][0], outline[index % segments][1], z];
            Self((0..segments).map(|index| vec![[0.0, 0.0, z], corner(index), corner(index + 1)]).collect())
        };
        fan(0.0).turned().and(fan(height)).and(Self::wall(&outline, [0.0, height]))
    }

    /// A square plate about the origin, from z = 0 up, with a round hole of 64 segments.
    fn washer(side: f64, thickness: f64, radius: f64) -> Self {
        let inner = circle(radius, 64);
        let on_square = |&[x, y]: &[f64; 2]| [x, y].map(|it| it / x.abs().max(y.abs()) * side / 2.0);
        let outer = Vec::from_iter(inner.iter().map(on_square));
        let ring = |z: f64| {
            let corners = |at: usize| [inner[at], outer[at], outer[(at + 1) % 64], inner[(at + 1) % 64]];
            Self((0..64).map(|at| corners(at).map(|[x, y]| [x, y, z]).into()).collect())
        };
        let walls = Self::wall(&outer, [0.0, thickness]).and(Self::wall(&inner, [0.0, thickness]).turned());
        ring(0.0).turned().and(ring(thickness)).and(walls)
    }

    /// With twice as many meridians as `bands`.
    fn sphere(radius: f64, bands: usize) -> Self {
        let corner = |band: usize, meridian: usize| {
            let [up, round] =
                [band, meridian % (2 * bands)].map(|step| TAU * step as f64 / (2 * bands) as f64);
            let across = if band.is_multiple_of(bands) { 0.0 } else { radius * up.sin() };
            [across * round.cos(), across * round.sin(), -radius * up.cos()]
        };
        let faces = (0..2 * bands * bands).flat_map(|index| {
            let (band, meridian) = (index % bands, index / bands);
            let [a, b, c, d] = [[0, 0], [0, 1], [1, 1], [1, 0]].map(|[i, j]| corner(band + i, meridian + j));
            [(a != b).then(|| vec![a, b, c]), (c != d).then(|| vec![a, c, d])]
        });
        Self(faces.flatten().collect())
    }

    fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    fn turned(mut self) -> Self {
        self.0.iter_mut().for_each(|face| face.reverse());
        self
    }

    fn mapped(mut self, map: impl Fn([f64; 3]) -> [f64; 3]) -> Self {
        self.0.iter_mut().flatten().for_each(|corner| *corner = map(*corner));
        self
    }

    fn without(mut self, face: usize) -> Self {
        self.0.remove(face);
        self
    }

    fn obj(&self) -> String {
        let mut text = String::new();
        for face in &self.0 {
            face.iter().for_each(|[x, y, z]| writeln!(text, "v {x} {y} {z}").unwrap());
            text += &(1..=face.len()).rev().fold("f".to_owned(), |line, back| format!("{line} -{back}"));
            text += "\n";
        }
        text
    }

    fn scene(&self) -> Scene {
        crate::testing::scene(&self.obj())
    }
}

fn circle(radius: f64, segments: usize) -> Vec<[f64; 2]> {
    let angles = (0..segments).map(|index| TAU * index as f64 / segments as f64);
    angles.map(|angle| [radius * angle.cos(), radius * angle.sin()]).collect()
}

/// One scene with a named part for each solid.
fn assembly(parts: &[(&str, Solid)]) -> Scene {
    crate::testing::scene(&String::from_iter(
        parts.iter().map(|(name, it)| format!("o {name}\n{}", it.obj())),
    ))
}

fn checked(scene: &Scene, overhang: Option<Overhang>) -> Value {
    super::check::check(scene, overhang, &Progress::default()).unwrap().json()
}

fn compared(a: &Scene, b: &Scene) -> Value {
    super::diff::compare([a.clone(), b.clone()], None, Wanted::Figures, &Progress::default()).unwrap().json()
}

/// The kinds of some defects or regions.
fn kinds(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|it| it["kind"].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_at(point: &Value, expected: [f64; 3], within: f64) {
    let point: [f64; 3] = serde_json::from_value(point.clone()).unwrap();
    assert!(
        (Vec3::from(point) - Vec3::from(expected)).magnitude() <= within,
        "{point:?} is not {expected:?}"
    );
}

/// To within a `share` of what is expected.
#[track_caller]
fn assert_about(number: &Value, expected: f64, share: f64) {
    assert!((number.as_f64().unwrap() - expected).abs() <= share * expected, "{number} is not {expected}");
}
