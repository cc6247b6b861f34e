//! Lighting: wrapped Lambert diffuse and a Blinn–Phong highlight, from lights that move with the camera.
//! Metal also mirrors a studio, which is bright above and dark below.

use cgmath::{InnerSpace, Vector3};

use super::interpolants::{Emission, Normal, SurfaceFragment};
use crate::color::Rgb;
use crate::material::Finish;
use crate::raster::Dot;

/// The directions to the lights, with x right, y up and z to the viewer: one above the left shoulder, and a
/// weak one low on the right.
const KEY: Normal = Vector3::new(-0.42, 0.62, 0.663);
const FILL: Normal = Vector3::new(0.75, -0.15, 0.644);
/// Halfway between the key light and the viewer. A surface with this normal has the highlight.
const HALF_VECTOR: Normal = Vector3::new(-0.23, 0.34, 0.912);
/// A colour with no channel as high as this is dark, and gets some light of its own so that it shows on a
/// dark screen.
const DARK: f32 = 90.0;

/// Lights one dot by itself.
pub(super) fn light(&SurfaceFragment { normal, color, finish, emission, .. }: &SurfaceFragment) -> Dot {
    let dot = Dot::from_bits(shade(normal.normalize(), bits(color, finish), 1.0));
    emission.map_or(dot, |emission| add_emission(dot, emission))
}

pub(super) fn add_emission(dot: Dot, emission: Emission) -> Dot {
    let color = emission.over(dot.color);
    if color == dot.color { dot } else { Dot::surface(color, color.luma()) }
}

/// Unlike `max` and `min`, these are one vector instruction each.
#[inline(always)]
pub(super) fn at_least(least: f32, value: f32) -> f32 {
    if value > least { value } else { least }
}

#[inline(always)]
pub(super) fn at_most(most: f32, value: f32) -> f32 {
    if value < most { value } else { most }
}

/// Lights one fragment, given its unit normal. The key light wraps a little way round the far side, which
/// keeps shape in the shadows. Occlusion lets only a `share` of the light in.
#[inline(always)]
pub(super) fn shade(normal: Normal, albedo: u32, share: f32) -> u32 {
    // Adding 2²³ leaves the nearest whole number in the low bits, with no cast to check.
    let whole = |value: f32, most: f32| (at_most(most, at_least(0.0, value)) + 8_388_608.0).to_bits() & 255;
    let field = |shift: u32, most: u32| (albedo >> shift & most) as i32 as f32;
    let [red, green, blue] = [field(0, 255), field(8, 255), field(16, 255)];
    let (smoothness, metalness) = (field(24, 15) * (1.0 / 15.0), field(28, 15) * (1.0 / 15.0));

    let key = at_least(0.0, normal.dot(KEY) * 0.8 + 0.2);
    let diffuse = 0.2 + 0.7 * key * (0.5 + 0.5 * key) + 0.14 * at_least(0.0, normal.dot(FILL));
    let mirrored = metalness * smoothness * (2.0 - smoothness);
    let light = diffuse + mirrored * (studio(normal) - diffuse);
    // Cut off early, because its high powers would be subnormal, and very slow.
    let wide = at_least(0.5, normal.dot(HALF_VECTOR)).powi(24);
    let specular = 0.12 * wide + 0.45 * smoothness * smoothness * wide.powi(4);
    let darkness = at_least(0.0, 1.0 - at_least(red, at_least(green, blue)) * (1.0 / DARK));
    let rim = (1.0 - normal.z.abs()).powi(2);
    let white = 24.0 * light + 255.0 * specular + darkness * (14.0 + 16.0 * light + 26.0 * rim);
    let lit = |channel: f32| whole((0.88 * channel * light + white) * share, 255.0);

    // A dark surface has a lower tone, so that it can be told from a pale one without colour.
    let paleness = at_most(1.0, 0.25 + (0.75 / 215.0) * (0.299 * red + 0.587 * green + 0.114 * blue));
    let tone = (light + specular - 0.2) * (126.0 / 0.8) * paleness;
    lit(red) | lit(green) << 8 | lit(blue) << 16 | (1 + whole(tone * share, 126.0)) << 24
}

/// The brightness of what a mirror with this normal shows: a dark floor, a bright wall over the horizon, and
/// a ceiling.
#[inline(always)]
fn studio(normal: Normal) -> f32 {
    let height = 2.0 * normal.z * (normal.y - 0.45 * normal.x);
    let above = at_most(1.0, at_least(0.0, 2.5 * height + 0.75));
    0.3 + above * above * (3.0 - 2.0 * above) * (0.95 - 0.4 * at_least(0.0, height))
}

/// Halfway between a lit colour and its base colour, with the lit one's tone. A field's colours have to be
/// read against its legend, so the light may only hint at the shape.
#[inline(always)]
pub(super) fn half_lit(lit: u32, albedo: u32) -> u32 {
    ((lit & 0xFE_FEFE) + (albedo & 0xFE_FEFE)) >> 1 | lit & 0xFF00_0000
}

/// A base colour and a finish, packed as [`shade`] takes them.
#[inline(always)]
pub(super) fn bits(color: Rgb, finish: Finish) -> u32 {
    Dot { color, tone: finish.0 }.bits()
}
