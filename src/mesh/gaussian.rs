//! Gaussian splats: the shape, the opacity and the colour that a cloud may have at each of its points.
//!
//! A splat is a ball whose density falls off as exp(−r²/2), scaled along three axes by S and turned by R. Its
//! *covariance* is Σ = R·S·Sᵀ·Rᵀ. Its colour depends on the direction that it is seen in, as a sum of
//! spherical harmonics.

use std::ops::{Add, Mul, Sub};

use cgmath::{InnerSpace, Matrix3, Quaternion};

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
    /// The `rotation` is w, x, y and z, of any length. If any number is not finite, its [size](Self::size) is
    /// not.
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

/// The weights of the 15 harmonics of degrees 1 to 3, for red, green and blue. Each channel is the exponent
/// of a step, as an `f32` has it, and then the weights as signed counts of that step.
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

/// The real spherical harmonics of degrees 1 to 3 for a unit vector, in the order and with the signs that
/// files assume.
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
