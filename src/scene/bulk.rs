//! Telling the bulk of a cloud from the few points that a scanner put far away.

use super::Bounds;
use super::scatter::scatter;
use crate::viewing::Vec3;

/// The core of a cloud leaves out this share of its points at each end of each axis.
const TAIL: f64 = 0.02;
/// An outlier is further from the core than this share of the core's longest side.
const FENCE: f64 = 0.75;
/// Outliers matter if they make the bounds this many times as large, and are at most this share.
const SWELLING: f64 = 1.5;
const FEW: f64 = 0.05;
const SAMPLE: usize = 4096;

/// The bounds of the bulk and the indices of the outliers, if there are any that matter.
pub(super) fn find(positions: &[[f64; 3]], bounds: Bounds) -> Option<(Bounds, Vec<u32>)> {
    let sample: Vec<usize> = scatter(positions.len(), SAMPLE).collect();
    let skipped = (TAIL * sample.len() as f64) as usize;
    let mut core = Bounds::EMPTY;
    for axis in 0..3 {
        let mut values: Vec<f64> = sample.iter().map(|&index| positions[index][axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        (core.min[axis], core.max[axis]) = (*values.get(skipped)?, values[values.len() - 1 - skipped]);
    }
    let longest = |bounds: Bounds| bounds.size()[bounds.longest_axis()];
    let margin = Vec3::from([FENCE * longest(core); 3]);
    let fence = Bounds { min: core.min - margin, max: core.max + margin };
    if longest(core) == 0.0 || fence.union(bounds) == fence {
        return None;
    }
    let (mut bulk, mut outliers) = (Bounds::EMPTY, Vec::new());
    for (index, &position) in (0..).zip(positions) {
        let point = Bounds::of([position.into()]);
        if fence.union(point) == fence { bulk = bulk.union(point) } else { outliers.push(index) }
    }
    (longest(bounds) > SWELLING * longest(bulk) && outliers.len() as f64 <= FEW * positions.len() as f64)
        .then_some((bulk, outliers))
}
