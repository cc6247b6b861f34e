//! From splats to ellipses and their colours, with a splat in each lane of a vector.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::source::Source;
use crate::mesh::gaussian::{UNIT, harmonics};

pub(super) const LANES: usize = 16;
/// Where a splat's opacity has fallen to exp(−this), which is 1/255, it ends.
pub(super) const FAINTEST: f32 = 5.541_263_6;
/// The Jacobian is taken no further from the middle of the picture than this, in NDC.
const FURTHEST_NDC: f32 = 1.3;

/// Some splats of one source, as they are stored.
pub(super) struct Splats<S: Simd> {
    position: [f32x16<S>; 3],
    covariance: [f32x16<S>; 6],
    fade: f32x16<S>,
    color: [f32x16<S>; 3],
}

/// Those on screen. A sample (x, y) has its centre at whole numbers.
pub(super) struct Ellipses<S: Simd> {
    pub centre: [f32x16<S>; 2],
    pub nearness: f32x16<S>,
    /// xx, xy and yy, and their determinant.
    pub covariance: [f32x16<S>; 3],
    pub determinant: f32x16<S>,
    /// The opacity at the centre is gain · exp(−fade).
    pub fade: f32x16<S>,
    pub gain: f32x16<S>,
    /// A bit for each that is not clipped.
    pub kept: u64,
}

impl<S: Simd> Splats<S> {
    #[inline(always)]
    pub fn gather(simd: S, source: &Source<'_>, indices: &[u32; LANES]) -> Self {
        let mut words = [[0.0; LANES]; 11];
        for (lane, &index) in indices.iter().enumerate() {
            let (position, gaussian) = (&source.positions[index as usize], &source.gaussians[index as usize]);
            let pair = |low: u16, high: i16| f32::from_bits(u32::from(low) | (high as u32) << 16);
            let [red, green, blue] = gaussian.color;
            (0..3).for_each(|axis| words[axis][lane] = position[axis]);
            (0..6).for_each(|entry| words[3 + entry][lane] = gaussian.covariance[entry]);
            words[9][lane] = pair(gaussian.fade, red);
            words[10][lane] = pair(green as u16, blue);
        }
        let mut vectors = [f32x16::splat(simd, 0.0); 11];
        for (vector, words) in vectors.iter_mut().zip(&words) {
            *vector = f32x16::from_slice(simd, words);
        }
        let [x, y, z, covariance @ .., first, second] = vectors;
        let [first, second]: [i32x16<S>; 2] = [first.bitcast(), second.bitcast()];
        Self {
            position: [x, y, z],
            covariance,
            fade: of_units(first & 0xFFFF),
            color: [of_units(first >> 16), of_units(second << 16 >> 16), of_units(second >> 16)],
        }
    }

    #[inline(always)]
    fn dot(&self, [a, b, c, d]: [f32; 4]) -> f32x16<S> {
        let [x, y, z] = self.position;
        x.mul_add(a, y.mul_add(b, z.mul_add(c, d)))
    }

    /// Σ·v.
    #[inline(always)]
    fn times(&self, vector: [f32x16<S>; 3]) -> [f32x16<S>; 3] {
        let [xx, xy, xz, yy, yz, zz] = self.covariance;
        [dot([xx, xy, xz], vector), dot([xy, yy, yz], vector), dot([xz, yz, zz], vector)]
    }

    #[inline(always)]
    pub fn project(&self, source: &Source<'_>) -> Ellipses<S> {
        let [x, y, z, w] = source.to_clip;
        let (depth, weight) = (self.dot(z), self.dot(w));
        let per_w = weight.recip();
        let ndc = [self.dot(x) * per_w, self.dot(y) * per_w];
        let (across, down) = (slope(source, 0, ndc[0], per_w), slope(source, 1, ndc[1], per_w));
        let turned = self.times(across);
        let (xx, xy, yy) =
            (dot(across, turned).max(0.0), dot(down, turned), dot(down, self.times(down)).max(0.0));
        // Rounding could take a needle's determinant below zero. What a variance adds to it is exact.
        let bare = (xx * yy - xy * xy).max(0.0);
        let variance = source.dilation + source.filter;
        let dilated = (xx + yy + source.dilation).mul_add(source.dilation, bare);
        let determinant = (xx + yy + variance).mul_add(variance, bare);
        let is_inside = depth.simd_ge(0.0) & depth.simd_le(weight) & self.dot(source.section).simd_ge(0.0);
        let is_drawable = self.fade.simd_lt(FAINTEST) & (xx + yy).simd_lt(1e15);
        Ellipses {
            centre: [
                ndc[0].mul_add(source.half[0], source.half[0] - 0.5),
                ndc[1].mul_add(source.half[1], source.half[1] - 0.5),
            ],
            nearness: depth * per_w,
            covariance: [xx + variance, xy, yy + variance],
            determinant,
            fade: self.fade,
            gain: (dilated / determinant).sqrt() * source.opacity,
            kept: (is_inside & is_drawable & weight.simd_gt(0.0)).to_bitmask(),
        }
    }

    /// Red, green and blue, as they are seen from the eye.
    #[inline(always)]
    pub fn colors(&self, simd: S, source: &Source<'_>, indices: &[u32; LANES]) -> [f32x16<S>; 3] {
        let mut colors = self.color;
        if let Some([red, green, blue]) = source.paint {
            colors = [f32x16::splat(simd, red), f32x16::splat(simd, green), f32x16::splat(simd, blue)];
        } else if !source.harmonics.is_empty() {
            let mut words = [[0; LANES]; 12];
            for (lane, &index) in indices.iter().enumerate() {
                let bytes = source.harmonics[index as usize].0.as_flattened().as_chunks().0;
                (0..12).for_each(|word| words[word][lane] = i32::from_le_bytes(bytes[word]));
            }
            let ([x, y, z], eye) = (self.position, source.eye);
            let ray @ [x, y, z] =
                [x.mul_sub(eye[3], eye[0]), y.mul_sub(eye[3], eye[1]), z.mul_sub(eye[3], eye[2])];
            let per_length = dot(ray, ray).sqrt().recip();
            let basis = harmonics(x * per_length, y * per_length, z * per_length);
            for (color, words) in colors.iter_mut().zip(words.as_chunks::<4>().0) {
                let mut sum = f32x16::splat(simd, 0.0);
                for byte in 1..16 {
                    let count =
                        i32x16::from_slice(simd, &words[byte / 4]) << (24 - 8 * (byte % 4) as u32) >> 24;
                    sum = count.to_float::<f32x16<S>>().mul_add(basis[byte - 1], sum);
                }
                let step = (i32x16::from_slice(simd, &words[0]) & 0xFF) << 23;
                *color = sum.mul_add(step.bitcast::<f32x16<S>>(), *color);
            }
        }
        [colors[0].max_precise(0.0), colors[1].max_precise(0.0), colors[2].max_precise(0.0)]
    }
}

#[inline(always)]
fn dot<S: Simd>(a: [f32x16<S>; 3], b: [f32x16<S>; 3]) -> f32x16<S> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}

#[inline(always)]
fn of_units<S: Simd>(count: i32x16<S>) -> f32x16<S> {
    count.to_float::<f32x16<S>>() * UNIT
}

/// The row of the Jacobian for one axis of the window.
#[inline(always)]
fn slope<S: Simd>(source: &Source<'_>, axis: usize, ndc: f32x16<S>, per_w: f32x16<S>) -> [f32x16<S>; 3] {
    let (row, w) = (source.to_clip[axis], source.to_clip[3]);
    let held = -ndc.max(-FURTHEST_NDC).min(FURTHEST_NDC);
    let scale = per_w * (source.half[axis] * source.per_unit);
    [
        held.mul_add(w[0], row[0]) * scale,
        held.mul_add(w[1], row[1]) * scale,
        held.mul_add(w[2], row[2]) * scale,
    ]
}
