//! Lighting rows of dots.
//!
//! A row is cut into runs that each show one triangle. Each run gives its dots their normals and their
//! paint, and lighting them all is then one vector loop.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8};

use super::lighting::{bits, glowing, shade};
use super::patch::{Glow, Normal, Patch, Spot};
use super::surface::Surface;
use crate::raster::buffer::number;
use crate::raster::canvas::Dot;
use crate::raster::plan::Plan;

/// How many patches are remembered from one row to the next, and the slots in the table that finds them.
const REMEMBERED: usize = 2048;
const SLOTS: usize = 1 << 14;
/// A run's dots are written so many at a time. What spills over its end is overwritten by the next.
const LANES: usize = 8;

pub(super) struct Lamps<'a> {
    plan: &'a Plan<'a>,
    surfaces: &'a [Surface<'a>],
    patches: Patches<'a>,
    /// Where each run starts, among the dots that are being lit.
    starts: Vec<u32>,
    row: Row,
}

/// The latest patches. Once there are enough, each new one takes the place of the oldest.
#[derive(Default)]
struct Patches<'a> {
    ring: Vec<Patch<'a>>,
    made: usize,
    slots: Vec<u16>,
}

/// The dots that are being lit.
struct Row {
    columns: Vec<f32>,
    normals: [Vec<f32>; 3],
    /// Going in, the paint. Coming out, the lit colour with the tone above it.
    colors: Vec<u32>,
    /// The columns that give off light.
    glows: Vec<(usize, Glow)>,
}

impl<'a> Lamps<'a> {
    pub fn new(plan: &'a Plan<'a>, surfaces: &'a [Surface<'a>]) -> Self {
        let room = plan.width + LANES;
        let row = Row {
            columns: vec![0.0; room],
            normals: [0; 3].map(|_| vec![0.0; room]),
            colors: vec![0; room],
            glows: Vec::new(),
        };
        Self { plan, surfaces, patches: Patches::default(), starts: vec![0; room], row }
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
            let own = number(keys[x as usize]);
            self.starts[runs] = index;
            (runs, last) = (runs + usize::from(own != last), own);
        }
        self.starts[runs] = count as u32;
        row.columns.iter_mut().zip(columns).for_each(|(own, &x)| *own = x as i32 as f32);

        for &[start, end] in self.starts[..=runs].array_windows() {
            let (start, end) = (start as usize, end as usize);
            let key = keys[columns[start] as usize];
            let (body, face) = self.plan.face(key);
            let surface = &self.surfaces[body];
            if !surface.is_smooth() {
                let Spot { normal, paint, .. } = surface.flat_spot(key, face);
                row.spread(simd, [start, end], 0.0, [normal, Normal::new(0.0, 0.0, 0.0)], bits(paint));
                continue;
            }
            let patch = self.patches.get(
                number(key),
                #[inline(always)]
                || surface.patch(key, face),
            );
            match patch.plain_paint() {
                Some(paint) => row.spread(
                    simd,
                    [start, end],
                    patch.origin[0] as f32,
                    patch.normals_along(y),
                    bits(paint),
                ),
                None => row.dapple(self.plan, start, &columns[start..end], y, patch),
            }
        }

        let ([xs, ys, zs], colors) = (&row.normals, &mut row.colors[..count]);
        for ((((color, &x), &y), &z), &share) in colors.iter_mut().zip(xs).zip(ys).zip(zs).zip(shares) {
            *color = shade(Normal::new(x, y, z), *color, share);
        }
        for (&x, &color) in columns.iter().zip(&*colors) {
            dots[x as usize] = Dot::from_bits(color);
        }
        // No shade darkens the light that is given off, so that comes last.
        row.glows.drain(..).for_each(|(x, glow)| dots[x] = glowing(dots[x], glow));
    }
}

impl Row {
    /// Fills in a run of one paint, given its normal at the column `origin` and that normal's change with each column.
    #[inline(always)]
    fn spread<S: Simd>(
        &mut self,
        simd: S,
        [start, end]: [usize; 2],
        origin: f32,
        [normal, change]: [Normal; 2],
        paint: u32,
    ) {
        for first in (start..end).step_by(LANES) {
            let steps = f32x8::from_slice(simd, &self.columns[first..][..LANES]) - origin;
            for (axis, normals) in self.normals.iter_mut().enumerate() {
                (steps * change[axis] + normal[axis]).store_slice(&mut normals[first..][..LANES]);
            }
            self.colors[first..][..LANES].fill(paint);
        }
    }

    /// Fills in a run whose paint varies, dot by dot.
    #[inline(never)]
    fn dapple(&mut self, plan: &Plan<'_>, start: usize, columns: &[u32], y: usize, patch: &Patch<'_>) {
        let [xs, ys, zs] = &mut self.normals;
        dispatch!(plan.simd, _ => for (index, &x) in (start..).zip(columns) {
                    let Spot { normal, paint, glow, .. } = patch.at(x as usize, y);
        (xs[index], ys[index], zs[index]) = normal.into();
        self.colors[index] = bits(paint);
                    self.glows.extend(glow.map(|glow| (x as usize, glow)));
                });
    }
}

impl<'a> Patches<'a> {
    #[inline(always)]
    fn get(&mut self, number: u32, make: impl FnOnce() -> Patch<'a>) -> &Patch<'a> {
        if self.slots.is_empty() {
            self.slots = vec![0; SLOTS];
        }
        let slot = &mut self.slots[(number.wrapping_mul(0x9E37_79B9) >> 16) as usize % SLOTS];
        if self.ring.get(usize::from(*slot)).is_none_or(|patch| patch.number != number) {
            (*slot, self.made) = ((self.made % REMEMBERED) as u16, self.made + 1);
            let patch = make();
            match self.ring.get_mut(usize::from(*slot)) {
                Some(oldest) => *oldest = patch,
                None => self.ring.push(patch),
            }
        }
        &self.ring[usize::from(*slot)]
    }
}
