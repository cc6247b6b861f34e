//! Keeping a dense cloud of points from becoming a blob.
//!
//! Where points fill every dot, their pattern says nothing. But their depths are then those of a
//! surface, and its slope can be read from the neighbouring dots. Dots are thinned where that
//! surface turns from the light, which shades it even without colour.

use crate::raster::buffer::{Buffer, nearness};
use crate::raster::canvas::BAYER;
use crate::raster::plan::Plan;
use crate::settings::Background;

/// The slope is measured this many dots to each side.
const SPAN: usize = 2;

/// Whether the point at a dot is to be left out.
pub(super) fn is_thinned(plan: &Plan<'_>, marks: &Buffer, x: usize, y: usize) -> bool {
    if !(SPAN..plan.width.saturating_sub(SPAN + 1)).contains(&x)
        || !(SPAN..plan.height.saturating_sub(SPAN + 1)).contains(&y)
    {
        return false;
    }
    let block = |x: usize, y: usize| {
        [marks.row(y)[x], marks.row(y)[x + 1], marks.row(y + 1)[x], marks.row(y + 1)[x + 1]]
    };
    let around = [block(x - SPAN, y), block(x + SPAN, y), block(x, y - SPAN), block(x, y + SPAN)];
    if around.as_flattened().iter().filter(|&&key| key == 0).count() > 1 {
        return false;
    }
    // The nearest of four, because the far side shows through the gaps in the near one.
    let [left, right, above, below] = around.map(|block| nearness(block.into_iter().fold(0, u64::max)));
    let run = 2.0 * SPAN as f32 * plan.dot_depth.at(left);
    let (across, down) = ((right - left) / run, (below - above) / run);
    let light = ((0.5 * across + 0.6 * down + 0.6) / (1.0 + across * across + down * down).sqrt()).max(0.0);
    let ink = if plan.shot.look.background == Background::Light { 1.0 - light } else { light };
    16.0 * ink * ink + 0.7 < f32::from(BAYER[y % 4][x % 4])
}
