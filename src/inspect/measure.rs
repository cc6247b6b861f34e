//! The distance between two points, and the diameter of a round rim, in the file's units.

use cgmath::{InnerSpace, Zero};

use super::rim::{Circle, circle_at};
use crate::figures::{list, significant};
use crate::scene::{Scene, VertexId};
use crate::viewing::{AXES, Vec3};

/// Positions are stored to seven digits, and a distance is their difference.
const DIGITS: usize = 5;

/// The units that 3MF and glTF name, and their symbols.
const SYMBOLS: [(&str, &str); 6] = [
    ("micron", "µm"),
    ("millimeter", "mm"),
    ("centimeter", "cm"),
    ("meter", "m"),
    ("inch", "in"),
    ("foot", "ft"),
];

pub(crate) struct Measurement {
    /// With its unit, if the file has one.
    pub distance: String,
    /// Along x, y and z, from the first point to the second.
    pub steps: [String; 3],
}

impl Measurement {
    pub fn new(scene: &Scene, [from, to]: [Vec3; 2]) -> Self {
        let length = (to - from).magnitude();
        // The steps end at the same decimal place as the distance.
        let last = 10.0_f64.powf(length.log10().floor() + 1.0 - DIGITS as f64).max(f64::MIN_POSITIVE);
        let figure = |value: f64| significant((value / last).round() * last + 0.0, DIGITS);
        let symbol = |unit| SYMBOLS.iter().find(|(name, _)| *name == unit).map_or(unit, |entry| entry.1);
        let unit = scene.source.unit.as_deref().map(symbol);
        Self {
            distance: unit.map_or(figure(length), |unit| format!("{} {unit}", figure(length))),
            steps: [0, 1, 2].map(|axis| format!("{} {}", AXES[axis], figure(to[axis] - from[axis]))),
        }
    }
}

impl std::fmt::Display for Measurement {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} ({})", self.distance, self.steps.join(", "))
    }
}

/// The diameter and the centre of the round rim that a vertex is on, in words, if it is on one.
pub(crate) fn rim(scene: &Scene, vertex: VertexId) -> Option<String> {
    let Circle { centre, radius, .. } = circle_at(scene, vertex)?;
    // A circle is fitted to rounded points, so it has a digit less than a distance between two.
    let last = 10.0_f64.powf((2.0 * radius).log10().floor() + 2.0 - DIGITS as f64);
    let rounded = |value: f64| (value / last).round() * last + 0.0;
    let across = Measurement::new(scene, [Vec3::unit_x() * rounded(2.0 * radius), Vec3::zero()]);
    Some(format!("diameter {}, centre ({})", across.distance, list(&centre.map(rounded)[..], 12)))
}
