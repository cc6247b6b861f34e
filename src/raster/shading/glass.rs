//! Surfaces that can be seen through.
//!
//! The depth buffer keeps one surface at each dot, so these are left out of it. For each row, all
//! that lie in front of it are gathered, sorted dot by dot, and laid on from the back. The order of
//! the triangles then cannot matter, even where they cross.

use std::ops::Range;

use cgmath::{InnerSpace, Vector3, VectorSpace};

use super::lighting;
use super::patch::Patch;
use super::surface::Surface;
use crate::raster::buffer::{key, nearness};
use crate::raster::canvas::Dot;
use crate::raster::facet::Facet;
use crate::raster::plan::Plan;
use crate::raster::projector::BEFORE_NEAR;
use crate::scene::Rgb;
use crate::viewing::Vec3;

/// Less opacity than this would not change a colour.
const FAINTEST: f32 = 0.004;

/// A see-through triangle that is on screen.
pub(super) struct Pane<'a> {
    rows: Range<usize>,
    facet: Facet,
    patch: Patch<'a>,
}

/// The frame's panes, from the top down.
pub(super) fn panes<'a>(plan: &Plan<'_>, surfaces: &[Surface<'a>]) -> Vec<Pane<'a>> {
    let mut panes = Vec::new();
    for surface @ Surface { body, .. } in surfaces.iter().filter(|surface| surface.body.has_glass()) {
        for face in (0..body.mesh.triangles.len()).filter(|&face| body.is_glass(face)) {
            let corners = body.corners(face).map(|corner| body.projector.divide_and_place(corner));
            let [a, b, c] = corners.map(|it| it.outcode);
            let [p, q, r] = corners.map(|it| it.dot()[1] as usize);
            if a & b & c == 0 {
                let rows = if (a | b | c) & BEFORE_NEAR == 0 {
                    p.min(q).min(r)..p.max(q).max(r) + 1
                } else {
                    0..plan.height
                };
                let facet = Facet::new(body, face);
                panes.push(Pane {
                    rows,
                    facet,
                    patch: surface.patch(key(0.0, facet.backwards.into()), face),
                });
            }
        }
    }
    panes.sort_by_key(|pane| pane.rows.start);
    panes
}

/// Lays panes on rows, which are to come from the top down.
pub(super) struct Glazier<'a> {
    plan: &'a Plan<'a>,
    waiting: &'a [Pane<'a>],
    active: Vec<&'a Pane<'a>>,
    /// The column, nearness, lit colour and opacity of each pane at each of its dots in the row.
    layers: Vec<(usize, f32, Dot, f32)>,
    /// For each column, the nearness of the nearest pane that hides more than it shows.
    pub veil: Vec<f32>,
}

impl<'a> Glazier<'a> {
    pub fn new(plan: &'a Plan<'a>, panes: &'a [Pane<'a>]) -> Self {
        Self { plan, waiting: panes, active: Vec::new(), layers: Vec::new(), veil: Vec::new() }
    }

    pub fn glaze(&mut self, y: usize, keys: &[u64], dots: &mut [Dot]) {
        let (begun, waiting) =
            self.waiting.split_at(self.waiting.partition_point(|pane| pane.rows.start <= y));
        self.waiting = waiting;
        self.active.extend(begun);
        self.active.retain(|pane| pane.rows.end > y);
        self.layers.clear();
        self.veil.clear();
        for Pane { facet, patch, .. } in &self.active {
            let projector = &self.plan.bodies[0].projector;
            for x in span(facet, projector.ndc_of_dot(0, y), projector.ndc_per_dot()[0], keys.len()) {
                let own = facet.plane.dot(projector.ndc_of_dot(x, y)) as f32;
                // A label that lies on a surface is seen.
                let in_front = own + 0.05 * self.plan.dot_depth.at(own) >= nearness(keys[x]);
                let spot = in_front.then(|| patch.at(x, y)).filter(|spot| spot.opacity > FAINTEST);
                self.layers.extend(spot.map(|spot| (x, own, lighting::light(&spot), spot.opacity)));
            }
        }
        self.layers
            .sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.color.cmp(&b.2.color)));
        let paper = self.plan.shot.look.background.paper().unwrap_or(Rgb::GREY);
        for &(x, own, Dot { color, tone }, opacity) in &self.layers {
            let behind = Vector3::from(if dots[x].tone > 0 { dots[x].color } else { paper }.linear());
            let color = Rgb::from_linear(behind.lerp(color.linear().into(), opacity).into());
            let tone = f32::from(dots[x].tone) * (1.0 - opacity) + f32::from(tone) * opacity;
            dots[x] = Dot { color, tone: (tone as u8).max(1) };
            if opacity > 0.5 {
                self.veil.resize(keys.len(), 0.0);
                self.veil[x] = own;
            }
        }
    }
}

/// The columns of a row that a facet covers, between the near and far planes and on the kept side
/// of a section. `start` is the first dot in NDC, and `step` is from there to the next.
fn span(facet: &Facet, start: Vec3, step: f64, width: usize) -> Range<usize> {
    let [a, b, c] = facet.weights;
    let (mut first, mut end) = (0.0_f64, width as f64);
    for test in [a, b, c, facet.plane, Vec3::unit_z() - facet.plane, facet.kept] {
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
