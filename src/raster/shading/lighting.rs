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
    let normal = normal.normalize();
    let dot = Dot::from_bits(shade(normal, light_terms(normal), bits(color, finish), 1.0));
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

/// What a surface reflects of the lights, whatever its colour and finish.
#[derive(Clone, Copy)]
pub(super) struct LightTerms {
    pub diffuse: f32,
    /// The wide highlight of a matt surface.
    pub highlight: f32,
}

/// The normal has unit length. The key light wraps a little way round the far side, which keeps shape in the
/// shadows.
#[inline(always)]
pub(super) fn light_terms(normal: Normal) -> LightTerms {
    let key = at_least(0.0, normal.dot(KEY * 0.8) + 0.2);
    LightTerms {
        diffuse: 0.2 + key * (0.35 + 0.35 * key) + at_least(0.0, normal.dot(FILL * 0.14)),
        // Cut off early, because its high powers would be subnormal, and very slow.
        highlight: at_least(0.5, normal.dot(HALF_VECTOR)).powi(24),
    }
}

/// The bits of a lit [`Dot`], given the [`bits`] of its colour and finish. Occlusion lets only a `share` of
/// the light in.
#[inline(always)]
pub(super) fn shade(
    normal: Normal,
    LightTerms { diffuse, highlight }: LightTerms,
    albedo: u32,
    share: f32,
) -> u32 {
    let field = |shift: u32, most: u32| (albedo >> shift & most) as i32 as f32;
    let [red, green, blue] = [field(0, 255), field(8, 255), field(16, 255)];
    let (smoothness, metalness) = (field(24, 15) * (1.0 / 15.0), field(28, 15) * (1.0 / 15.0));
    let mirrored = metalness * smoothness * (2.0 - smoothness);
    let darkness = at_least(0.0, 1.0 - at_least(red, at_least(green, blue)) * (1.0 / DARK));

    // Where all dots have one colour, these tests spare them the terms that would be zero.
    let light = if mirrored > 0.0 { diffuse + mirrored * (studio(normal) - diffuse) } else { diffuse };
    let specular = 0.12 * highlight + 0.45 * smoothness * smoothness * highlight.powi(4);
    let rim = || at_least(0.0, 1.0 - normal.z.abs()).powi(2);
    let white =
        if darkness > 0.0 { 255.0 * specular + darkness * (14.0 + 26.0 * rim()) } else { 255.0 * specular };
    let lit = |channel: f32| (0.88 * channel + 24.0 + 16.0 * darkness) * (light * share) + white * share;

    // A dark surface has a lower tone, so that it can be told from a pale one without colour.
    let paleness = at_most(1.0, 0.25 + (0.75 / 215.0) * (0.299 * red + 0.587 * green + 0.114 * blue));
    let tone = at_least(0.0, light + specular - 0.2) * share * (126.0 / 0.8 * paleness);

    // Adding 2²³ leaves the nearest whole number in the low bits, with no cast to check.
    let whole = |value: f32, most: f32| (at_most(most, value) + 8_388_608.0).to_bits();
    let channel = |channel: f32| whole(lit(channel), 255.0);
    channel(red) & 255 | channel(green) << 8 | channel(blue) << 16 | (1 + whole(tone, 126.0)) << 24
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
