//! Gaussian splats: the shape, the opacity and the colour that a cloud may have at each of its points.
//!
//! A splat is a ball whose density falls off as exp(−r²/2), scaled along three axes by S and turned by R. Its
//! *covariance* is Σ = R·S·Sᵀ·Rᵀ. Its colour depends on the direction that it is seen in, as a sum of spherical harmonics.

use std::ops::{Add, Mul, Sub};

use cgmath::{InnerSpace, Matrix3, Quaternion};

use super::inliers::spread_sample;
use super::{Geometry, MeshBuilder};

/// The spherical harmonic of degree 0, which is 1 / (2√π).
pub(crate) const CONSTANT_HARMONIC: f32 = 0.282_094_8;
/// What one step of a [`Gaussian`]'s integers stands for.
pub(crate) const UNIT: f32 = 1.0 / 4096.0;

/// It fills half a line of the cache.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub(crate) struct Gaussian {
    /// xx, xy, xz, yy, yz and zz, in object space.
    pub covariance: [f32; 6],
    /// The opacity at its centre is exp(−fade).
    pub fade: u16,
    /// The mean over all directions, in display values. It may be beyond 0 and 1.
    pub color: [i16; 3],
}

impl Gaussian {
    /// The `rotation` is w, x, y and z, of any length. If any number is not finite, its [size](Self::size) is not.
    #[inline]
    pub fn new(scales: [f32; 3], [w, x, y, z]: [f32; 4], opacity: f32, color: [f32; 3]) -> Self {
        let rotation = Quaternion::new(w, x, y, z);
        let is_unset = rotation.magnitude2() == 0.0;
        let turn =
            Matrix3::from(if is_unset { Quaternion::new(1.0, 0.0, 0.0, 0.0) } else { rotation.normalize() });
        let [a, b, c] = [turn.x * scales[0], turn.y * scales[1], turn.z * scales[2]];
        let entry = |row: usize, column: usize| a[row] * a[column] + b[row] * b[column] + c[row] * c[column];
        let covariance = [entry(0, 0), entry(0, 1), entry(0, 2), entry(1, 1), entry(1, 2), entry(2, 2)];
        let is_valid = (opacity + color[0] + color[1] + color[2]).is_finite();
        Self {
            covariance: if is_valid { covariance } else { [f32::NAN; 6] },
            fade: (-opacity.max(0.0).ln() / UNIT + 0.5) as u16,
            color: color.map(|channel| (channel / UNIT) as i16),
        }
    }

    pub fn opacity(&self) -> f32 {
        (-UNIT * f32::from(self.fade)).exp()
    }

    /// The length of the vector of its three scales.
    #[inline]
    pub fn size(&self) -> f32 {
        (self.covariance[0] + self.covariance[3] + self.covariance[5]).sqrt()
    }
}

/// The weights of the 15 harmonics of degrees 1 to 3, for red, green and blue. Each channel is the exponent of a
/// step, as an `f32` has it, and then the weights as signed counts of that step.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(16))]
pub(crate) struct Harmonics(pub [[u8; 16]; 3]);

impl Harmonics {
    #[inline]
    pub fn new(channels: &[[f32; 15]; 3]) -> Self {
        // Adding this leaves a number, rounded, in the low bits.
        const ROUNDER: f32 = 12_582_912.0;

        let mut all = [[0; 16]; 3];
        for (bytes, weights) in all.iter_mut().zip(channels) {
            let largest = weights.iter().fold(0, |largest, weight| weight.abs().to_bits().max(largest));
            let exponent = ((f32::from_bits(largest) / 127.0).to_bits() >> 23).clamp(100, 140) + 1;
            let per_step = f32::from_bits((254 - exponent) << 23);
            bytes[0] = exponent as u8;
            for (byte, weight) in bytes[1..].iter_mut().zip(weights) {
                *byte = (weight * per_step + ROUNDER).to_bits() as u8;
            }
        }
        Self(all)
    }

    #[cfg(test)]
    pub fn weights(&self, channel: usize) -> [f32; 15] {
        let [exponent, counts @ ..] = self.0[channel];
        counts.map(|count| f32::from(count as i8) * f32::from_bits(u32::from(exponent) << 23))
    }
}

/// The real spherical harmonics of degrees 1 to 3 for a unit vector, in the order and with the signs that files assume.
#[inline(always)]
pub(crate) fn harmonics<T>(x: T, y: T, z: T) -> [T; 15]
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Mul<f32, Output = T>,
{
    let (xx, yy, zz) = (x * x, y * y, z * z);
    [
        y * -0.488_602_5,
        z * 0.488_602_5,
        x * -0.488_602_5,
        x * y * 1.092_548_4,
        y * z * -1.092_548_4,
        (zz + zz - xx - yy) * 0.315_391_57,
        x * z * -1.092_548_4,
        (xx - yy) * 0.546_274_2,
        y * (xx * 3.0 - yy) * -0.590_043_6,
        x * y * z * 2.890_611_4,
        y * (zz * 4.0 - xx - yy) * -0.457_045_8,
        z * (zz + zz - (xx + yy) * 3.0) * 0.373_176_33,
        x * (zz * 4.0 - xx - yy) * -0.457_045_8,
        z * (xx - yy) * 1.445_305_7,
        x * (xx - yy * 3.0) * -0.590_043_6,
    ]
}

/// One white splat at the origin. Three times its scale reaches from −1 to 1.
pub(super) fn unit() -> MeshBuilder {
    let mut builder = MeshBuilder { positions: vec![[0.0; 3]], ..MeshBuilder::default() };
    builder.attributes.vertex.gaussians.push(Gaussian::new([1.0 / 3.0; 3], [0.0; 4], 1.0, [1.0; 3]));
    builder
}

/// About so `many` of a cloud's splats, each with a factor for its covariance, which together cover as much as all do.
///
/// This is importance sampling. A splat is kept with a chance in proportion to its area as seen from the middle of
/// the cloud, and its area is divided by that chance. Large ones are kept as they are.
pub(super) fn thinned(mesh: &Geometry, many: usize) -> Vec<(u32, f32)> {
    let gaussians = &mesh.attributes.vertex.gaussians;
    let core =
        (mesh.inliers.size().magnitude2() / (4.0 * mesh.scale * mesh.scale)) as f32 + f32::MIN_POSITIVE;
    let area = |index: usize| {
        let [x, y, z] = mesh.positions[index];
        gaussians[index].size().powi(2) / (core + x * x + y * y + z * z)
    };
    let sample = Vec::from_iter(spread_sample(gaussians.len(), 4096).map(area));
    let wanted = (many * sample.len()) as f32 / gaussians.len() as f32;
    // The least area that is sure to be kept is found by bisection, on the bits of a number that is not negative.
    let kept = |least: f32| sample.iter().map(|area| (area / least).min(1.0)).sum::<f32>();
    let least = (0..31).rev().fold(1_u32, |bits, bit| {
        let more = bits | 1 << bit;
        if f32::from_bits(more).is_finite() && kept(f32::from_bits(more)) > wanted { more } else { bits }
    });
    let (mut chosen, mut owed) = (Vec::new(), 0.5);
    for index in 0..gaussians.len() {
        let chance = (area(index) / f32::from_bits(least)).min(1.0);
        owed += chance;
        if owed >= 1.0 {
            owed -= 1.0;
            chosen.push((index as u32, 1.0 / chance));
        }
    }
    chosen
}
