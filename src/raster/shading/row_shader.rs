//! Lighting many fragments at once, which are usually those of a row.
//!
//! They are cut into runs that each show one triangle. Each run gives its fragments their normals and their
//! base colours, and lighting them all is then one SIMD loop.

use std::ops::Range;

use cgmath::Matrix;
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, u32x16};

use super::interpolants::{Emission, Interpolants, Normal, SurfaceFragment};
use super::item_shader::ItemShader;
use super::lighting::{add_emission, bits, half_lit, shade};
use super::run_normals::RunNormals;
use crate::color::Rgb;
use crate::raster::visibility_buffer::{id_of, set_bits};
use crate::raster::{Dot, FrameContext};

/// How many triangles' interpolants are cached from one row to the next, and the slots in the table that
/// finds them.
const REMEMBERED: usize = 2048;
const SLOTS: usize = 1 << 14;
/// This many triangles stay in the processor's cache.
const CACHED: usize = 20_000;
/// A run's fragments are written this many at a time. What spills over its end is overwritten by the next.
const LANES: usize = 8;
/// The part of a texture that a dot covers changes slowly, so this many dots share a filter.
const FILTERED: usize = 32;

/// Places to be lit.
#[derive(Default)]
pub(super) struct Fragments {
    /// The low half of each one's key, which is 0 where there is nothing.
    pub ids: Vec<u32>,
    /// In dots, whose centres are at whole numbers.
    pub xs: Vec<f32>,
    pub ys: Vec<f32>,
    /// The share of the light that reaches each.
    pub shares: Vec<f32>,
}

impl Fragments {
    pub fn clear(&mut self) {
        self.ids.clear();
        [&mut self.xs, &mut self.ys, &mut self.shares].into_iter().for_each(Vec::clear);
    }

    #[inline]
    pub fn push(&mut self, key: u64, [x, y]: [f32; 2], share: f32) {
        self.ids.push(key as u32);
        self.xs.push(x);
        self.ys.push(y);
        self.shares.push(share);
    }

    /// Becomes some columns of a row that has these `keys`, in full light.
    #[inline(always)]
    pub fn take_row(&mut self, y: usize, keys: &[u64], columns: Range<usize>) {
        self.clear();
        self.ids.extend(keys[columns.clone()].iter().map(|&key| key as u32));
        self.xs.extend((columns.start as i32..columns.end as i32).map(|x| x as f32));
        self.fill_out(y);
    }

    /// [`take_row`](Self::take_row) for columns that are not side by side.
    #[inline(always)]
    pub fn take_columns(&mut self, y: usize, keys: &[u64], columns: &[u32]) {
        self.clear();
        self.ids.extend(columns.iter().map(|&x| keys[x as usize] as u32));
        self.xs.extend(columns.iter().map(|&x| x as i32 as f32));
        self.fill_out(y);
    }

    #[inline(always)]
    fn fill_out(&mut self, y: usize) {
        self.ys.resize(self.ids.len(), y as f32);
        self.shares.resize(self.ids.len(), 1.0);
    }
}

pub(super) struct RowShader<'a> {
    frame: &'a FrameContext<'a>,
    shaders: &'a [ItemShader<'a>],
    cache: InterpolantCache<'a>,
    /// Where each run starts.
    starts: Vec<u32>,
    /// The runs that are not empty.
    runs: Vec<Run>,
    normals: RunNormals,
    row: Row,
}

/// Fragments side by side that show one face.
struct Run {
    start: u32,
    end: u32,
    shading: Shading,
}

enum Shading {
    /// It has one colour, and its normal is in a slot of the [`RunNormals`].
    Plain { color: u32, slot: u32 },
    /// It is flat, or more than its normal has to be interpolated.
    Other { item: u32, face: u32 },
}

/// The latest interpolants. Once the cache is full, each new entry replaces the oldest.
#[derive(Default)]
struct InterpolantCache<'a> {
    ring: Vec<Interpolants<'a>>,
    made: usize,
    slots: Vec<u16>,
}

/// The fragments that are being lit. Each list has room to spare at its end.
#[derive(Default)]
struct Row {
    places: [Vec<f32>; 2],
    normals: [Vec<f32>; 3],
    /// Going in, the base colour. Coming out, the lit colour with the tone above it.
    colors: Vec<u32>,
    /// Those that give off light.
    emissions: Vec<(usize, Emission)>,
}

impl<'a> RowShader<'a> {
    pub fn new(frame: &'a FrameContext<'a>, shaders: &'a [ItemShader<'a>]) -> Self {
        Self {
            frame,
            shaders,
            cache: InterpolantCache::default(),
            starts: Vec::new(),
            runs: Vec::new(),
            normals: RunNormals::default(),
            row: Row::default(),
        }
    }

    /// The bits of each fragment's [`Dot`].
    pub fn light(&mut self, fragments: &Fragments) -> &[u32] {
        let (count, row) = (fragments.ids.len(), &mut self.row);
        if row.colors.len() < count + LANES {
            row.colors.resize(count + LANES, 0);
            row.normals.iter_mut().chain(&mut row.places).for_each(|list| list.resize(count + LANES, 1.0));
        }
        row.places[0][..count].copy_from_slice(&fragments.xs);
        row.places[1][..count].copy_from_slice(&fragments.ys);
        dispatch!(self.frame.simd, simd => {
            find_runs(simd, &fragments.ids, &mut self.starts);
            self.set_up(simd, fragments);
            self.fill(simd, &fragments.ids);
            self.row.light(fragments, self.frame.input.field.is_some());
        });
        // Occlusion does not darken emitted light, so that is added last.
        let Row { colors, emissions, .. } = &mut self.row;
        emissions.drain(..).for_each(|(at, emission)| {
            colors[at] = add_emission(Dot::from_bits(colors[at]), emission).bits()
        });
        &colors[..count]
    }

    /// Finds the face of each run, and sets up the normals of those that are plain.
    #[inline(always)]
    fn set_up<S: Simd>(&mut self, simd: S, Fragments { ids, xs, ys, .. }: &Fragments) {
        let mut last = 0;
        // In a large mesh, waiting for each face to come from memory would take most of the time.
        if self.frame.input.scene.triangle_count > CACHED {
            for &start in
                self.starts.iter().filter(|&&start| ids.get(start as usize).is_some_and(|&id| id != 0))
            {
                let (item, face) = self.frame.face_after(&mut last, ids[start as usize].into());
                self.shaders[item].prefetch(simd.level(), face);
            }
        }
        self.runs.clear();
        self.normals.clear();
        for &[start, end] in self.starts.array_windows() {
            let key = u64::from(ids[start as usize]);
            if key == 0 {
                continue;
            }
            let (item, face) = self.frame.face_after(&mut last, key);
            let shader = &self.shaders[item];
            let shading = if shader.is_smooth()
                && let Some(color) = shader.plain_color(face)
            {
                let slot =
                    self.normals.push(item, shader, face, key, [xs[start as usize], ys[start as usize]]);
                Shading::Plain { color, slot: slot as u32 }
            } else {
                Shading::Other { item: item as u32, face: face as u32 }
            };
            self.runs.push(Run { start, end, shading });
        }
        self.normals.set_up(simd, self.shaders);
    }

    /// Gives each run its normals and base colours.
    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, ids: &[u32]) {
        for Run { start, end, shading } in &self.runs {
            let run = *start as usize..*end as usize;
            let (shader, face) = match *shading {
                Shading::Plain { color, slot } => {
                    let origin = [self.row.places[0][run.start], self.row.places[1][run.start]];
                    self.row.fill_smooth(simd, run, origin, self.normals.plane(slot as usize), color);
                    continue;
                }
                Shading::Other { item, face } => (&self.shaders[item as usize], face as usize),
            };
            let key = u64::from(ids[run.start]);
            if !shader.is_smooth() {
                self.row.fill_flat(run, &shader.flat_fragment(key, face));
                continue;
            }
            let interpolants = self.cache.get(
                id_of(key),
                #[inline(always)]
                || shader.interpolants(key, face),
            );
            let Interpolants { origin, normals, colors, finish, .. } = *interpolants;
            self.row.fill_smooth(
                simd,
                run.clone(),
                origin,
                normals.transpose().into(),
                bits(colors[0], finish),
            );
            if interpolants.uniform_color().is_none() {
                self.row.fill_colors(self.frame, run, interpolants);
            }
        }
    }
}

/// Lists the indices at which the id changes, with both ends.
#[inline(always)]
fn find_runs<S: Simd>(simd: S, ids: &[u32], starts: &mut Vec<u32>) {
    starts.clear();
    let Some(later) = ids.get(1..) else { return };
    starts.push(0);
    let (whole, rest) = later.as_chunks::<16>();
    for (first, (later, earlier)) in (1..).step_by(16).zip(whole.iter().zip(ids.as_chunks::<16>().0)) {
        let changes = u32x16::from_slice(simd, later).simd_ne(u32x16::from_slice(simd, earlier)).to_bitmask();
        set_bits(changes).for_each(|lane| starts.push(first + lane as u32));
    }
    starts.extend(
        (ids.len() - rest.len()..ids.len())
            .filter(|&index| ids[index] != ids[index - 1])
            .map(|index| index as u32),
    );
    starts.push(ids.len() as u32);
}

impl Row {
    /// Turns base colours into lit ones. The normals are normalized in a loop of their own, because one long
    /// chain of arithmetic would leave the processor waiting.
    #[inline(always)]
    fn light(&mut self, Fragments { ids, shares, .. }: &Fragments, shows_field: bool) {
        let (ids, count) = (ids.as_slice(), ids.len());
        let [xs, ys, zs] = &mut self.normals;
        let (xs, ys, zs) = (&mut xs[..count], &mut ys[..count], &mut zs[..count]);
        for ((x, y), z) in xs.iter_mut().zip(&mut *ys).zip(&mut *zs) {
            let per_length = 1.0 / (*x * *x + *y * *y + *z * *z).sqrt();
            *x *= per_length;
            *y *= per_length;
            *z *= per_length;
        }

        let (colors, shares) = (&mut self.colors[..count], &shares[..count]);
        for index in 0..count {
            let lit = shade(Normal::new(xs[index], ys[index], zs[index]), colors[index], shares[index]);
            let lit = if shows_field { half_lit(lit, colors[index]) } else { lit };
            colors[index] = if ids[index] == 0 { 0 } else { lit };
        }
    }

    #[inline(always)]
    fn fill_flat(&mut self, run: Range<usize>, fragment: &SurfaceFragment) {
        for first in run.step_by(LANES) {
            for (axis, normals) in self.normals.iter_mut().enumerate() {
                normals[first..][..LANES].fill(fragment.normal[axis]);
            }
            self.colors[first..][..LANES].fill(bits(fragment.color, fragment.finish));
        }
    }

    /// Each axis of the normal is a plane: its change across, its change down, and its value at the `origin`.
    #[inline(always)]
    fn fill_smooth<S: Simd>(
        &mut self,
        simd: S,
        run: Range<usize>,
        origin: [f32; 2],
        planes: [[f32; 3]; 3],
        color: u32,
    ) {
        let mut first = run.start;
        while first < run.end {
            let x = f32x8::from_slice(simd, &self.places[0][first..first + LANES]) - origin[0];
            let y = f32x8::from_slice(simd, &self.places[1][first..first + LANES]) - origin[1];
            for (normals, [across, down, start]) in self.normals.iter_mut().zip(planes) {
                x.mul_add(across, y.mul_add(down, start)).store_slice(&mut normals[first..first + LANES]);
            }
            self.colors[first..first + LANES].fill(color);
            first += LANES;
        }
    }

    /// Fills in the colours of a run in which they vary.
    #[inline(never)]
    fn fill_colors(&mut self, frame: &FrameContext<'_>, run: Range<usize>, interpolants: &Interpolants<'_>) {
        let [xs, ys] = &self.places;
        if let Some((map, uvs)) = interpolants.plain_texture() {
            let (origin, finish) = (interpolants.origin, bits(Rgb::BLACK, interpolants.finish));
            return dispatch!(frame.simd, simd => for start in run.clone().step_by(FILTERED) {
                let end = run.end.min(start + FILTERED);
                let filter = interpolants.footprint([xs[start.midpoint(end)], ys[start.midpoint(end)]]).base;
                for first in (start..end).step_by(LANES) {
                    let x = f32x8::from_slice(simd, &xs[first..][..LANES]) - origin[0];
                    let y = f32x8::from_slice(simd, &ys[first..][..LANES]) - origin[1];
                    let w = f32x8::splat(simd, 1.0) / (x * uvs.x.z + y * uvs.y.z + uvs.z.z);
                    let uv = [(x * uvs.x.x + y * uvs.y.x + uvs.z.x) * w, (x * uvs.x.y + y * uvs.y.y + uvs.z.y) * w];
                    (map.texture.sample_lanes(map.sampler.wrap, uv, filter) | finish)
                        .store_slice(&mut self.colors[first..][..LANES]);
                }
            });
        }
        dispatch!(frame.simd, _ => for first in run.clone().step_by(LANES) {
            let (end, middle) = (run.end.min(first + LANES), first.midpoint(run.end.min(first + LANES)));
            let footprint = interpolants.footprint([xs[middle], ys[middle]]);
            for index in first..end {
                let SurfaceFragment { color, finish, emission, .. } =
                    interpolants.with_footprint([xs[index], ys[index]], &footprint);
                self.colors[index] = bits(color, finish);
                self.emissions.extend(emission.map(|emission| (index, emission)));
            }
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
