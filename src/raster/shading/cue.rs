//! Depth cueing: how near a dot is, among those that were drawn.

use fearless_simd::dispatch;

use crate::parallel;
use crate::raster::buffer::{VisibilityBuffer, nearness};
use crate::raster::plan::FrameContext;

/// Stretches the nearness of what was drawn to run from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct DepthCue {
    nearest: f32,
    stretch: f32,
}

impl DepthCue {
    pub fn new(frame: &FrameContext<'_>, buffer: &VisibilityBuffer) -> Self {
        let bands = frame.bands.iter().filter(|_| buffer.height > 0);
        let extents = parallel::map(bands, |rows| {
            // An empty dot wraps round to the largest value, and so is never the least.
            let widen =
                |(least, most): (u32, u32), bits: u32| (least.min(bits.wrapping_sub(1)), most.max(bits));
            dispatch!(frame.simd, _ => rows.clone().fold((u32::MAX, 0), #[inline(always)] |extent, y| {
                buffer.row(y)[buffer.occupied(y)].iter().map(|&key| nearness(key).to_bits()).fold(extent, widen)
            }))
        });
        let (least, most) = extents.into_iter().fold((u32::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        let farthest = f32::from_bits(least.min(most));
        let nearest = f32::from_bits(most);
        // Something flat and face on has no depth to show, and its rounding must not pass for any.
        let shallowest = frame.dot_depth.at(nearest) * frame.height as f32 / 50.0;
        Self { nearest, stretch: 1.0 / (nearest - farthest).max(shallowest).max(f32::MIN_POSITIVE) }
    }

    #[inline(always)]
    pub fn of(self, key: u64) -> f32 {
        (1.0 - (self.nearest - nearness(key)) * self.stretch).max(0.0)
    }
}
