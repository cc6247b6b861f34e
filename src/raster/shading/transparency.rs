//! Order-independent transparency, with an A-buffer of one row.
//!
//! The depth buffer keeps one surface at each dot, so transparent ones are left out of it. For each row, all
//! their fragments that lie in front of it are gathered, sorted by depth, and blended from back to front. The
//! order of the triangles then cannot matter, even where they cross.

use std::ops::Range;

use cgmath::{InnerSpace, Vector3, VectorSpace};

use super::interpolants::Interpolants;
use super::item_shader::ItemShader;
use super::lighting;
use crate::color::Rgb;
use crate::raster::triangle_setup::TriangleSetup;
use crate::raster::vertex_stage::OUTSIDE_NEAR;
use crate::raster::visibility_buffer::{VisibilityBuffer, key, nearness};
use crate::raster::{Dot, FrameContext};
use crate::viewing::Vec3;

/// Less opacity than this would not change a colour.
const FAINTEST: f32 = 0.004;

/// A transparent triangle that is on screen.
pub(super) struct TransparentTriangle<'a> {
    rows: Range<usize>,
    setup: TriangleSetup,
    interpolants: Interpolants<'a>,
}

/// The frame's transparent triangles, from the top down.
pub(super) fn transparent_triangles<'a>(
    frame: &FrameContext<'_>,
    surfaces: &[ItemShader<'a>],
) -> Vec<TransparentTriangle<'a>> {
    let mut transparent = Vec::new();
    for surface @ ItemShader { item, .. } in
        surfaces.iter().filter(|surface| surface.item.coloring.has_transparency())
    {
        for face in (0..item.mesh.triangles.len()).filter(|&face| item.coloring.is_transparent(face)) {
            let corners = item.corners(face).map(|corner| item.vertex_stage.divide_and_place(corner));
            let [a, b, c] = corners.map(|corner| corner.outcode);
            let [p, q, r] = corners.map(|corner| corner.dot()[1] as usize);
            if a & b & c == 0 && !item.is_culled(face) {
                let in_front = (a | b | c) & OUTSIDE_NEAR == 0;
                let rows = if in_front { p.min(q).min(r)..p.max(q).max(r) + 1 } else { 0..frame.height };
                let setup = TriangleSetup::new(item, face);
                let interpolants = surface.interpolants(key(0.0, setup.is_ccw.into()), face);
                transparent.push(TransparentTriangle { rows, setup, interpolants });
            }
        }
    }
    transparent.sort_by_key(|triangle| triangle.rows.start);
    transparent
}

/// A transparent fragment of the current row, already lit.
struct Layer {
    column: usize,
    nearness: f32,
    dot: Dot,
    opacity: f32,
}

/// Blends transparent triangles into rows, which must come from the top down.
pub(super) struct TransparencyPass<'a> {
    frame: &'a FrameContext<'a>,
    waiting: &'a [TransparentTriangle<'a>],
    active: Vec<&'a TransparentTriangle<'a>>,
    layers: Vec<Layer>,
    /// For each column, the nearness of the nearest fragment that is more than half opaque.
    pub opaque_depth: Vec<f32>,
}

impl<'a> TransparencyPass<'a> {
    pub fn new(frame: &'a FrameContext<'a>, transparent: &'a [TransparentTriangle<'a>]) -> Self {
        Self { frame, waiting: transparent, active: Vec::new(), layers: Vec::new(), opaque_depth: Vec::new() }
    }

    pub fn blend(&mut self, y: usize, surfaces: &VisibilityBuffer, dots: &mut [Dot]) {
        let (begun, waiting) =
            self.waiting.split_at(self.waiting.partition_point(|triangle| triangle.rows.start <= y));
        self.waiting = waiting;
        self.active.extend(begun);
        self.active.retain(|triangle| triangle.rows.end > y);
        self.layers.clear();
        self.opaque_depth.clear();
        for TransparentTriangle { setup, interpolants, .. } in &self.active {
            let (vertex_stage, keys) = (&self.frame.items[0].vertex_stage, surfaces.row(y));
            for x in span(setup, vertex_stage.ndc_of_dot(0, y), vertex_stage.ndc_per_dot()[0], keys.len()) {
                let depth = setup.plane.dot(vertex_stage.ndc_of_dot(x, y)) as f32;
                // A decal that lies on a surface is visible.
                let in_front = depth + 0.05 * self.frame.dot_depth.at(depth) >= nearness(keys[x])
                    || !self.frame.input.options.tests_depth;
                if in_front
                    && let fragment = interpolants.at([x as f32, y as f32])
                    && fragment.opacity > FAINTEST
                {
                    let dot = lighting::light(&fragment);
                    self.layers.push(Layer { column: x, nearness: depth, dot, opacity: fragment.opacity });
                }
            }
        }
        self.layers.sort_unstable_by(|a, b| {
            a.column
                .cmp(&b.column)
                .then(a.nearness.total_cmp(&b.nearness))
                .then(a.dot.color.cmp(&b.dot.color))
        });
        let paper = self.frame.input.options.paper.unwrap_or(Rgb::GREY);
        for &Layer { column: x, nearness: depth, dot: Dot { color, tone }, opacity } in &self.layers {
            let behind = Vector3::from(if dots[x].tone > 0 { dots[x].color } else { paper }.linear());
            let color = Rgb::from_linear(behind.lerp(color.linear().into(), opacity).into());
            let tone = f32::from(dots[x].tone) * (1.0 - opacity) + f32::from(tone) * opacity;
            dots[x] = Dot { color, tone: (tone as u8).max(1) };
            if opacity > 0.5 {
                self.opaque_depth.resize(dots.len(), 0.0);
                self.opaque_depth[x] = depth;
            }
        }
    }
}

/// The columns of a row that a triangle covers, between the near and far planes and on the kept side of a
/// section. `start` is the first dot in NDC, and `step` is from there to the next.
fn span(setup: &TriangleSetup, start: Vec3, step: f64, width: usize) -> Range<usize> {
    let [a, b, c] = setup.weights;
    let (mut first, mut end) = (0.0_f64, width as f64);
    for test in [a, b, c, setup.plane, Vec3::unit_z() - setup.plane, setup.kept] {
        let (value, rate) = (test.dot(start), test.x * step);
        // Both faces on a side round its crossing the same way, so no dot gets two layers.
        let crossing = (-value / rate + 1e-6).ceil();
        match rate {
            _ if rate > 0.0 => first = first.max(crossing),
            _ if rate < 0.0 => end = end.min(crossing),
            _ if value >= 0.0 => {}
            _ => return 0..0,
        }
    }
    first as usize..end as usize
}
