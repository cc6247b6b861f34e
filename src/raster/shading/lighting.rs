//! Lighting: wrapped Lambert diffuse and a Blinn–Phong highlight, from lights that move with the camera.
//!
//! A row is cut into runs that each show one triangle. Each run gives its dots their normals and their base
//! colours, and lighting them all is then one SIMD loop.

use cgmath::{InnerSpace, Vector3};
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8};

use super::interpolants::{Emission, Interpolants, Normal, SurfaceFragment};
use super::item_shader::ItemShader;
use crate::color::Rgb;
use crate::raster::visibility_buffer::id_of;
use crate::raster::{Dot, FrameContext};

/// The directions to the lights, with x right, y up and z to the viewer: one above the left shoulder, and a
/// weak one low on the right.
const KEY: Normal = Vector3::new(-0.42, 0.62, 0.663);
const FILL: Normal = Vector3::new(0.75, -0.15, 0.644);
/// Halfway between the key light and the viewer. A surface with this normal has the highlight.
const HALF_VECTOR: Normal = Vector3::new(-0.23, 0.34, 0.912);

/// Lights one dot by itself.
pub(super) fn light(&SurfaceFragment { normal, color: albedo, emission, .. }: &SurfaceFragment) -> Dot {
    let dot = Dot::from_bits(shade(normal, bits(albedo), 1.0));
    emission.map_or(dot, |emission| add_emission(dot, emission))
}

pub(super) fn add_emission(dot: Dot, emission: Emission) -> Dot {
    let color = emission.over(dot.color);
    if color == dot.color { dot } else { Dot::surface(color, color.luma()) }
}

/// Lights one fragment. The key light wraps a little way round the far side, which keeps shape in the
/// shadows. Occlusion lets only a `share` of the light in.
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
    // Black is lifted a little, so that it too shows its shape.
    let lit = |shift: u32| {
        whole(((24.0 + 0.88 * channel(shift)) * light + 255.0 * specular) * share, 255.0) << shift
    };
    // A dark surface has a lower tone, so that it can be told from a pale one without colour.
    let paleness = 0.25 + 0.75 * (0.299 * channel(0) + 0.587 * channel(8) + 0.114 * channel(16)) / 215.0;
    let tone = (light + specular - 0.2) * (126.0 / 0.8) * if paleness < 1.0 { paleness } else { 1.0 };
    lit(0) | lit(8) | lit(16) | (1 + whole(tone * share, 126.0)) << 24
}

/// Halfway between a lit colour and its base colour, with the lit one's tone. A field's colours have to be read
/// against its legend, so the light may only hint at the shape.
#[inline(always)]
fn half_lit(lit: u32, albedo: u32) -> u32 {
    ((lit & 0xFE_FEFE) + (albedo & 0xFE_FEFE)) >> 1 | lit & 0xFF00_0000
}

/// A base colour, packed as [`shade`] takes it.
#[inline(always)]
pub(super) fn bits(color: Rgb) -> u32 {
    Dot { color, tone: 0 }.bits()
}

/// How many triangles' interpolants are cached from one row to the next, and the slots in the table that
/// finds them.
const REMEMBERED: usize = 2048;
const SLOTS: usize = 1 << 14;
/// A run's dots are written so many at a time. What spills over its end is overwritten by the next.
const LANES: usize = 8;

pub(super) struct RowShader<'a> {
    frame: &'a FrameContext<'a>,
    shaders: &'a [ItemShader<'a>],
    cache: InterpolantCache<'a>,
    /// Where each run starts, among the dots that are being lit.
    starts: Vec<u32>,
    row: Row,
}

/// The latest interpolants. Once the cache is full, each new entry replaces the oldest.
#[derive(Default)]
struct InterpolantCache<'a> {
    ring: Vec<Interpolants<'a>>,
    made: usize,
    slots: Vec<u16>,
}

/// The dots that are being lit.
struct Row {
    columns: Vec<f32>,
    normals: [Vec<f32>; 3],
    /// Going in, the base colour. Coming out, the lit colour with the tone above it.
    colors: Vec<u32>,
    /// The columns that give off light.
    emissions: Vec<(usize, Emission)>,
}

impl<'a> RowShader<'a> {
    pub fn new(frame: &'a FrameContext<'a>, shaders: &'a [ItemShader<'a>]) -> Self {
        let room = frame.width + LANES;
        let row = Row {
            columns: vec![0.0; room],
            normals: [0; 3].map(|_| vec![0.0; room]),
            colors: vec![0; room],
            emissions: Vec::new(),
        };
        Self { frame, shaders, cache: InterpolantCache::default(), starts: vec![0; room], row }
    }

    /// Lights some columns of a row, which all have keys, each with its share of the light.
    #[inline(always)]
    pub fn light<S: Simd>(
        &mut self,
        simd: S,
        y: usize,
        keys: &[u64],
        columns: &[u32],
        shares: &[f32],
        dots: &mut [Dot],
    ) {
        let row = &mut self.row;
        let count = columns.len();
        let mut runs = 0;
        let mut last = u32::MAX;
        for (index, &x) in (0..).zip(columns) {
            let face_id = id_of(keys[x as usize]);
            self.starts[runs] = index;
            runs += usize::from(face_id != last);
            last = face_id;
        }
        self.starts[runs] = count as u32;
        row.columns.iter_mut().zip(columns).for_each(|(column, &x)| *column = x as i32 as f32);

        for &[start, end] in self.starts[..=runs].array_windows() {
            let (start, end) = (start as usize, end as usize);
            let key = keys[columns[start] as usize];
            let (item, face) = self.frame.face(key);
            let surface = &self.shaders[item];
            if !surface.is_smooth() {
                let SurfaceFragment { normal, color: albedo, .. } = surface.flat_fragment(key, face);
                row.fill_uniform(simd, [start, end], 0.0, [normal, Normal::new(0.0, 0.0, 0.0)], bits(albedo));
                continue;
            }
            let interpolants = self.cache.get(
                id_of(key),
                #[inline(always)]
                || surface.interpolants(key, face),
            );
            if let Some(albedo) = interpolants.uniform_color() {
                let origin = interpolants.origin[0] as f32;
                row.fill_uniform(simd, [start, end], origin, interpolants.normals_along(y), bits(albedo));
            } else {
                row.fill_varying(self.frame, start, &columns[start..end], y, interpolants);
            }
        }

        let ([xs, ys, zs], colors) = (&row.normals, &mut row.colors[..count]);
        let shows_field = self.frame.input.field.is_some();
        for ((((color, &x), &y), &z), &share) in colors.iter_mut().zip(xs).zip(ys).zip(zs).zip(shares) {
            let lit = shade(Normal::new(x, y, z), *color, share);
            *color = if shows_field { half_lit(lit, *color) } else { lit };
        }
        for (&x, &color) in columns.iter().zip(&*colors) {
            dots[x as usize] = Dot::from_bits(color);
        }
        // Occlusion does not darken emitted light, so that is added last.
        row.emissions.drain(..).for_each(|(x, emission)| dots[x] = add_emission(dots[x], emission));
    }
}

impl Row {
    /// Fills in a run of one colour, given its normal at the column `origin` and that normal's change with
    /// each column.
    #[inline(always)]
    fn fill_uniform<S: Simd>(
        &mut self,
        simd: S,
        [start, end]: [usize; 2],
        origin: f32,
        [normal, change]: [Normal; 2],
        albedo: u32,
    ) {
        for first in (start..end).step_by(LANES) {
            let steps = f32x8::from_slice(simd, &self.columns[first..][..LANES]) - origin;
            for (axis, normals) in self.normals.iter_mut().enumerate() {
                (steps * change[axis] + normal[axis]).store_slice(&mut normals[first..][..LANES]);
            }
            self.colors[first..][..LANES].fill(albedo);
        }
    }

    /// Fills in a run whose colour varies, dot by dot.
    #[inline(never)]
    fn fill_varying(
        &mut self,
        frame: &FrameContext<'_>,
        start: usize,
        columns: &[u32],
        y: usize,
        interpolants: &Interpolants<'_>,
    ) {
        let [xs, ys, zs] = &mut self.normals;
        dispatch!(frame.simd, _ => for (index, &x) in (start..).zip(columns) {
            let SurfaceFragment { normal, color, emission, .. } = interpolants.at(x as usize, y);
            xs[index] = normal.x;
            ys[index] = normal.y;
            zs[index] = normal.z;
            self.colors[index] = bits(color);
            self.emissions.extend(emission.map(|emission| (x as usize, emission)));
        });
    }
}

impl<'a> InterpolantCache<'a> {
    #[inline(always)]
    fn get(&mut self, id: u32, make: impl FnOnce() -> Interpolants<'a>) -> &Interpolants<'a> {
        if self.slots.is_empty() {
            self.slots = vec![0; SLOTS];
        }
        let slot = &mut self.slots[(id.wrapping_mul(0x9E37_79B9) >> 16) as usize % SLOTS];
        if self.ring.get(usize::from(*slot)).is_none_or(|interpolants| interpolants.id != id) {
            *slot = (self.made % REMEMBERED) as u16;
            self.made += 1;
            let interpolants = make();
            match self.ring.get_mut(usize::from(*slot)) {
                Some(oldest) => *oldest = interpolants,
                None => self.ring.push(interpolants),
            }
        }
        &self.ring[usize::from(*slot)]
    }
}
