//! What the formats of Gaussian splats share: taking them down, finding the bad ones, and telling which way
//! is up.

use cgmath::InnerSpace;

use super::text::counted;
use super::{Price, Progress, Recorder, Scalar, limits};
use crate::color::Rgb;
use crate::mesh::gaussian::{CONSTANT_HARMONIC, Gaussian, Harmonics};
use crate::mesh::{Bounds, MAX_COORDINATE, MeshBuilder};
use crate::settings::Axis;
use crate::viewing::Vec3;

/// A splat is enormous if it is this many times as large as the whole cloud. That is judged only among more
/// than a few.
const ENORMOUS: f64 = 10.0;
const FEW: usize = 16;

#[derive(Clone, Copy, Default)]
pub(super) struct Splat {
    pub position: [f64; 3],
    pub scales: [f32; 3],
    /// w, x, y and z.
    pub rotation: [f32; 4],
    pub opacity: f32,
    pub color: [f32; 3],
    /// For each channel, the weights of degrees 1 to 3.
    pub harmonics: [[f32; 15]; 3],
}

/// A channel, from its weight of degree 0.
#[inline]
pub(super) fn channel(weight: f32) -> f32 {
    0.5 + CONSTANT_HARMONIC * weight
}

/// An opacity, from the number that is trained in its place.
#[inline]
pub(super) fn sigmoid(logit: f32) -> f32 {
    1.0 / (1.0 + (-logit).exp())
}

/// A unit quaternion, from the index of its largest component and the other three.
#[inline]
pub(super) fn from_smallest_three(largest: usize, others @ [a, b, c]: [f32; 3]) -> [f32; 4] {
    let missing = (1.0 - a * a - b * b - c * c).max(0.0).sqrt();
    std::array::from_fn(|index| {
        if index == largest { missing } else { others[(index - usize::from(index > largest)) % 3] }
    })
}

pub(super) struct Cloud {
    pub builder: MeshBuilder,
    has_harmonics: bool,
}

impl Cloud {
    /// Reserves room for a count of splats, and charges it to the budget.
    pub fn new(count: usize, has_harmonics: bool, progress: &Progress) -> Result<Self, String> {
        limits::count(count as u64, "splats")?;
        progress.budget.spend(count as u64, Price::Splat, "splats")?;
        let mut builder = MeshBuilder::default();
        builder.positions.reserve_exact(count);
        builder.attributes.vertex.colors.reserve_exact(count);
        builder.attributes.vertex.gaussians.reserve_exact(count);
        builder.attributes.vertex.harmonics.reserve_exact(if has_harmonics { count } else { 0 });
        Ok(Self { builder, has_harmonics })
    }

    #[inline]
    pub fn add(&mut self, splat: &Splat) {
        self.builder.vertex(splat.position, Some(Rgb::from_unit(splat.color.map(f64::from))));
        let columns = &mut self.builder.attributes.vertex;
        let mut opacity = splat.opacity;
        if self.has_harmonics {
            columns.harmonics.push(Harmonics::new(&splat.harmonics));
            if !splat.harmonics.as_flattened().iter().fold(true, |all, weight| all & weight.is_finite()) {
                opacity = f32::NAN;
            }
        }
        columns.gaussians.push(Gaussian::new(splat.scales, splat.rotation, opacity, splat.color));
    }
}

/// Gives any splats their fields, and makes those that cannot be drawn invisible. Returns a warning if there
/// are any.
pub(super) fn finish(builder: &mut MeshBuilder, progress: &Progress) -> Option<String> {
    let gaussians = &mut builder.attributes.vertex.gaussians;
    if gaussians.is_empty() {
        return None;
    }
    for (name, value) in [("size", Gaussian::size as fn(&Gaussian) -> f32), ("opacity", Gaussian::opacity)] {
        let mut recorder = Recorder::new(name, 1, Scalar::F32, gaussians.len(), progress);
        recorder.add_all(gaussians.len(), |row, _| value(&gaussians[row]).into());
        builder.attributes.fields.points.insert(0, recorder.finish());
    }
    let valid =
        builder.positions.iter().filter(|position| position.iter().all(|x| x.abs() <= MAX_COORDINATE));
    let diagonal = Bounds::of(valid.map(|&position| position.into())).size().magnitude();
    let largest =
        if gaussians.len() > FEW && diagonal > 0.0 { (ENORMOUS * diagonal).min(1e18) } else { 1e18 };
    let mut count = 0;
    for gaussian in gaussians.iter_mut().filter(|gaussian| !(0.0..=largest as f32).contains(&gaussian.size()))
    {
        *gaussian = Gaussian { covariance: [0.0; 6], fade: u16::MAX, ..*gaussian };
        count += 1;
    }
    (count > 0).then(|| {
        format!("left out {} NaN, infinite or enormous", counted(count, "splat that is", "splats that are"))
    })
}

/// The vertical, if many splats lie in a floor. Trainers keep the first photograph's axes, with y down and z
/// ahead, so a sheet at the far end of z is a wall. Editors turn a scene so that y or z is up.
pub(super) fn up_axis(positions: &[[f64; 3]]) -> Option<Axis> {
    let sample =
        Vec::from_iter(positions.iter().step_by((positions.len() / 2000) | 1).copied().map(Vec3::from));
    let floor = |up: &Axis| {
        let mut heights = Vec::from_iter(sample.iter().map(|point| point.dot(up.direction().into())));
        heights.sort_unstable_by(f64::total_cmp);
        let at = |percent: usize| heights[(heights.len() - 1) * percent / 100];
        // The quarter of them that are nearly lowest are far closer together than any quarter higher up.
        let (low, high) = (at(30) - at(5), at(95) - at(70));
        20.0 * low < high
    };
    if sample.len() < 200 { None } else { [Axis::MinusY, Axis::Y, Axis::Z].into_iter().find(floor) }
}
