//! Lighting many fragments at once, which are usually those of a row.
//!
//! They are cut into runs that each show one triangle. Each run gives its fragments their normals and their
//! base colours, and they are then all lit in SIMD loops. A run is written a whole vector at a time, and what
//! spills over its end is overwritten by the next.

use std::ops::Range;

use cgmath::InnerSpace;
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, i32x8};

use super::face_cache::{Face, FaceCache, FaceColor};
use super::fragments::{Fragments, LANES};
use super::interpolants::{Emission, Interpolants, Normal, SurfaceFragment};
use super::item_shader::{ItemShader, SCAN};
use super::lighting::{self, LightTerms, add_emission, bits, half_lit, shade};
use crate::color::Rgb;
use crate::raster::visibility_buffer::face_of;
use crate::raster::{Dot, FrameContext};

/// The part of a texture that a dot covers changes slowly, so this many dots share a filter.
const FILTERED: usize = 32;

pub(super) struct RowShader<'a> {
    frame: &'a FrameContext<'a>,
    shaders: &'a [ItemShader<'a>],
    /// The [`bits`] of every face's colour, if they are all the same.
    uniform_color: Option<u32>,
    cache: FaceCache<'a>,
    /// Where each run starts.
    starts: Vec<u32>,
    row: Row,
}

/// What is known of the fragments that are being lit. Each list has room to spare at its end.
#[derive(Default)]
struct Row {
    /// Those of faces that are shaded flat, [as they are stored](ItemShader::flat_normal).
    packed_normals: Vec<u32>,
    normals: [Vec<f32>; 3],
    diffuse: Vec<f32>,
    highlights: Vec<f32>,
    /// Going in, the base colour. Coming out, the lit colour with the tone above it.
    colors: Vec<u32>,
    /// Those that give off light.
    emissions: Vec<(usize, Emission)>,
}

impl<'a> RowShader<'a> {
    pub fn new(frame: &'a FrameContext<'a>, shaders: &'a [ItemShader<'a>]) -> Self {
        let with_faces = shaders.iter().filter(|shader| shader.item.face_count() > 0);
        let mut colors = with_faces.map(|shader| shader.uniform_color);
        let first = colors.next().flatten();
        let is_uniform = frame.input.field.is_none() && colors.all(|color| color == first);
        let uniform_color = if is_uniform { first } else { None };
        Self {
            frame,
            shaders,
            uniform_color,
            cache: FaceCache::default(),
            starts: Vec::new(),
            row: Row::default(),
        }
    }

    /// The bits of each fragment's [`Dot`].
    pub fn light(&mut self, fragments: &mut Fragments) -> &[u32] {
        let (count, frame) = (fragments.ids.len(), self.frame);
        fragments.pad();
        if self.starts.len() < fragments.ids.len() {
            let length = fragments.ids.len().next_power_of_two();
            self.starts.resize(length, 0);
            self.row.resize(length);
        }
        dispatch!(frame.simd, simd => {
            let mut done = 0;
            while let Some((item, span)) = fragments.first_item(simd, frame, done..count) {
                done = span.end;
                self.fill(simd, fragments, &self.shaders[item], span);
            }
            let shows_field = frame.input.field.is_some();
            self.row.light(fragments, count.next_multiple_of(LANES), self.uniform_color, shows_field);
        });
        // Occlusion does not darken emitted light, so that is added last.
        let Row { colors, emissions, .. } = &mut self.row;
        emissions.drain(..).for_each(|(at, emission)| {
            colors[at] = add_emission(Dot::from_bits(colors[at]), emission).bits()
        });
        &colors[..count]
    }

    /// Gives normals and base colours to a `span` of fragments that show one item, or nothing.
    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, fragments: &Fragments, shader: &ItemShader<'a>, span: Range<usize>) {
        let starts = fragments.runs(simd, span.clone(), &mut self.starts);
        let runs = starts
            .array_windows()
            .map(|&[start, end]| (fragments.ids[start as usize], start as usize..end as usize));
        if let (Some(color), None) = (shader.uniform_color, self.uniform_color) {
            fill_run(&mut self.row.colors, span.clone(), color);
        }
        if !shader.is_smooth() {
            return self.row.fill_flat(simd, shader, span, runs.filter(|&(id, _)| id != 0));
        }
        self.cache.look_up(simd, shader, runs.clone().map(|(id, _)| id));
        let faces =
            runs.zip(self.cache.found()).filter(|((id, _), _)| *id != 0).map(|((_, run), face)| (run, face));
        self.row.fill_smooth(simd, fragments, faces.clone());
        if shader.uniform_color.is_some() {
            return;
        }
        for (run, face) in faces {
            match face.color {
                FaceColor::Uniform(color) => fill_run(&mut self.row.colors, run, color),
                FaceColor::Varying(index) => {
                    self.row.fill_colors(self.frame, fragments, run, &self.cache.interpolants[index as usize])
                }
            }
        }
    }
}

/// Writes a value to a run, and may spill over its end.
#[inline(always)]
fn fill_run(list: &mut [u32], run: Range<usize>, value: u32) {
    let mut first = run.start;
    loop {
        list[first..first + LANES].fill(value);
        first += LANES;
        if first >= run.end {
            return;
        }
    }
}

impl Row {
    fn resize(&mut self, length: usize) {
        let [xs, ys, zs] = &mut self.normals;
        [xs, ys, zs, &mut self.diffuse, &mut self.highlights]
            .into_iter()
            .for_each(|list| list.resize(length, 1.0));
        self.packed_normals.resize(length, 0);
        self.colors.resize(length, 0);
    }

    /// Turns base colours into lit ones. It takes three loops, because one long chain of arithmetic would
    /// leave the processor waiting.
    #[inline(always)]
    fn light(&mut self, fragments: &Fragments, count: usize, uniform_color: Option<u32>, shows_field: bool) {
        let [xs, ys, zs] = &mut self.normals;
        let (xs, ys, zs) = (&mut xs[..count], &mut ys[..count], &mut zs[..count]);
        for index in 0..count {
            [xs[index], ys[index], zs[index]] =
                Normal::new(xs[index], ys[index], zs[index]).normalize().into();
        }

        let (diffuse, highlights) = (&mut self.diffuse[..count], &mut self.highlights[..count]);
        for index in 0..count {
            let terms = lighting::light_terms(Normal::new(xs[index], ys[index], zs[index]));
            diffuse[index] = terms.diffuse;
            highlights[index] = terms.highlight;
        }

        let (ids, shares, colors) =
            (&fragments.ids[..count], &fragments.shares[..count], &mut self.colors[..count]);
        for index in 0..count {
            let normal = Normal::new(xs[index], ys[index], zs[index]);
            let terms = LightTerms { diffuse: diffuse[index], highlight: highlights[index] };
            // The loop is compiled once for each arm, and the first unpacks its colour only once.
            let lit = match uniform_color {
                Some(color) => shade(normal, terms, color, shares[index]),
                None => {
                    let lit = shade(normal, terms, colors[index], shares[index]);
                    if shows_field { half_lit(lit, colors[index]) } else { lit }
                }
            };
            colors[index] = if ids[index] == 0 { 0 } else { lit };
        }
    }

    /// Fills a `span` of faces that each have one normal and one colour, or of a scan's points.
    #[inline(always)]
    fn fill_flat<S: Simd>(
        &mut self,
        simd: S,
        shader: &ItemShader<'_>,
        span: Range<usize>,
        runs: impl Iterator<Item = (u32, Range<usize>)> + Clone,
    ) {
        let face = |id: u32| (face_of(id.into()) - shader.item.first_id.face) as usize;
        if shader.uniform_color.is_none() {
            for (id, run) in runs.clone() {
                fill_run(&mut self.colors, run, shader.flat_color(face(id)));
            }
        }
        if shader.item.discs.is_some() {
            return (0..3).for_each(|axis| self.normals[axis][span.clone()].fill(SCAN[axis]));
        }
        for (id, run) in runs {
            fill_run(&mut self.packed_normals, run, shader.flat_normal(id.into(), face(id)));
        }
        for first in span.step_by(LANES) {
            let packed =
                i32x8::from_slice(simd, bytemuck::cast_slice(&self.packed_normals[first..first + LANES]));
            let side = (packed >> 31 | 1).to_float::<f32x8<S>>();
            for (normals, component) in self.normals.iter_mut().zip(shader.eye_normals(packed)) {
                (component * side).store_slice(&mut normals[first..first + LANES]);
            }
        }
    }

    /// Gives each run the normals of its face.
    #[inline(always)]
    fn fill_smooth<'a, S: Simd>(
        &mut self,
        simd: S,
        fragments: &Fragments,
        runs: impl Iterator<Item = (Range<usize>, &'a Face)>,
    ) {
        // With one length for all, one check of the bounds does for all.
        let ([across, up, out], length) = (&mut self.normals, fragments.xs.len());
        let (xs, ys) = (&fragments.xs[..length], &fragments.ys[..length]);
        let mut normals = [&mut across[..length], &mut up[..length], &mut out[..length]];
        for (Range { start: mut first, end }, face) in runs {
            while first < end {
                let x = f32x8::from_slice(simd, &xs[first..first + LANES]);
                let y = f32x8::from_slice(simd, &ys[first..first + LANES]);
                for (normals, plane) in normals.iter_mut().zip(&face.normal) {
                    let component = x.mul_add(plane.per_column, y.mul_add(plane.per_row, plane.at_origin));
                    component.store_slice(&mut normals[first..first + LANES]);
                }
                first += LANES;
            }
        }
    }

    /// Fills in the colours of a run in which they vary.
    #[inline(never)]
    fn fill_colors(
        &mut self,
        frame: &FrameContext<'_>,
        Fragments { xs, ys, .. }: &Fragments,
        run: Range<usize>,
        interpolants: &Interpolants<'_>,
    ) {
        if let Some((map, uvs)) = interpolants.plain_texture() {
            let (origin, finish) = (interpolants.origin, bits(Rgb::BLACK, interpolants.finish));
            return dispatch!(frame.simd, simd => for start in run.clone().step_by(FILTERED) {
                let end = run.end.min(start + FILTERED);
                let filter = interpolants.footprint([xs[start.midpoint(end)], ys[start.midpoint(end)]]).base;
                for first in (start..end).step_by(LANES) {
                    let x = f32x8::from_slice(simd, &xs[first..][..LANES]) - origin[0];
                    let y = f32x8::from_slice(simd, &ys[first..][..LANES]) - origin[1];
                    let w = f32x8::splat(simd, 1.0) / (x * uvs.x.z + y * uvs.y.z + uvs.z.z);
                    let u = (x * uvs.x.x + y * uvs.y.x + uvs.z.x) * w;
                    let v = (x * uvs.x.y + y * uvs.y.y + uvs.z.y) * w;
                    (map.texture.sample_lanes(map.sampler.wrap, [u, v], filter) | finish)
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
