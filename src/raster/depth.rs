//! Nearness, measured in dots and rounded to a depth buffer's bits.

use cgmath::{InnerSpace, Matrix};

use super::projector::raster_projection;
use crate::viewing::View;

/// How much nearness changes over a depth as great as a dot is wide. It is linear in nearness.
#[derive(Clone, Copy, Debug)]
pub(super) struct DotDepth {
    at_far: f32,
    growth: f32,
}

impl DotDepth {
    pub fn new(view: &View) -> Self {
        let matrix = raster_projection(view);
        let [y, z, w] = [1, 2, 3].map(|row| matrix.row(row).truncate());
        let at = |nearness: f64| {
            (z - w * nearness).magnitude() * 2.0 / (y.magnitude() * f64::from(view.viewport.height))
        };
        let [at_far, at_near] = [at(0.0), at(1.0)].map(|depth| if depth.is_finite() { depth } else { 0.0 });
        Self { at_far: at_far as f32, growth: (at_near - at_far) as f32 }
    }

    #[inline(always)]
    pub fn at(self, nearness: f32) -> f32 {
        self.at_far + self.growth * nearness
    }
}

/// Rounds nearness as a fixed-point depth buffer would.
#[derive(Clone, Copy, Debug)]
pub(super) struct DepthQuantizer {
    /// Zero leaves nearness as it is.
    steps: f32,
    step: f32,
}

impl DepthQuantizer {
    pub fn new(bits: u8) -> Self {
        let steps = f32::from(bits).exp2() - 1.0;
        Self { steps, step: steps.recip() }
    }

    pub fn is_exact(self) -> bool {
        self.steps == 0.0
    }

    #[inline(always)]
    pub fn apply(self, nearness: f32) -> f32 {
        if self.is_exact() { nearness } else { (nearness * self.steps).round_ties_even() * self.step }
    }
}
