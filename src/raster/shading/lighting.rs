//! Lighting a surface with lamps that ride on the camera, so that no side is ever in the dark.

use cgmath::{InnerSpace, Vector3};

use super::patch::{Emission, Fragment, Normal};
use crate::raster::canvas::Dot;
use crate::scene::Rgb;

/// Towards the lamps, with x right, y up and z to the viewer: one above the left shoulder, and a
/// weak one low on the right.
const KEY: Normal = Vector3::new(-0.42, 0.62, 0.663);
const FILL: Normal = Vector3::new(0.75, -0.15, 0.644);
/// Halfway between the key lamp and the viewer, where the highlight is.
const HALF_VECTOR: Normal = Vector3::new(-0.23, 0.34, 0.912);

/// Lights one dot by itself.
pub(super) fn light(&Fragment { normal, color: albedo, emission, .. }: &Fragment) -> Dot {
    let dot = Dot::from_bits(shade(normal, bits(albedo), 1.0));
    emission.map_or(dot, |emission| add_emission(dot, emission))
}

pub(super) fn add_emission(dot: Dot, emission: Emission) -> Dot {
    let color = emission.over(dot.color);
    if color == dot.color { dot } else { Dot::surface(color, color.luma()) }
}

/// Lambert's law for each lamp, and a soft highlight. The key lamp wraps a little way round the
/// far side, which keeps shape in the shadows. Only a `share` of the light gets in.
#[inline(always)]
pub(super) fn shade(normal: Normal, albedo: u32, share: f32) -> u32 {
    let positive = |value: f32| if value > 0.0 { value } else { 0.0 };
    // Adding 2²³ leaves the nearest whole number in the low bits, with no cast to check.
    let whole = |value: f32, most: f32| {
        (if value < most { positive(value) } else { most } + 8_388_608.0).to_bits() & 255
    };
    let normal = normal * (1.0 / normal.magnitude());
    let key = positive(normal.dot(KEY) * 0.8 + 0.2);
    let light = 0.2 + 0.7 * key * (0.5 + 0.5 * key) + 0.14 * positive(normal.dot(FILL));
    // Cut off early, because its high powers would be subnormal, and very slow.
    let specular = 0.12 * if normal.dot(HALF_VECTOR) > 0.5 { normal.dot(HALF_VECTOR) } else { 0.5 }.powi(24);
    let channel = |shift: u32| (albedo >> shift & 255) as i32 as f32;
    // Black paint is lifted a little, so that it too shows its shape.
    let lit = |shift: u32| {
        whole(((24.0 + 0.88 * channel(shift)) * light + 255.0 * specular) * share, 255.0) << shift
    };
    // Dark paint lowers the tone, so that it can be told from light paint without colour.
    let paleness = 0.25 + 0.75 * (0.299 * channel(0) + 0.587 * channel(8) + 0.114 * channel(16)) / 215.0;
    let tone = (light + specular - 0.2) * (126.0 / 0.8) * if paleness < 1.0 { paleness } else { 1.0 };
    lit(0) | lit(8) | lit(16) | (1 + whole(tone * share, 126.0)) << 24
}

/// A paint as [`shade`] takes it.
#[inline(always)]
pub(super) fn bits(color: Rgb) -> u32 {
    Dot { color, tone: 0 }.bits()
}
