//! Sharing the rows among threads.

use std::ops::Range;

use super::culling::Footprint;
use crate::raster::projector::SUB_BITS;

/// Cuts the rows into `count` bands with about as much to draw in each.
pub(super) fn even_bands<'a>(
    footprints: impl Iterator<Item = &'a Footprint>,
    height: usize,
    count: usize,
) -> Vec<Range<usize>> {
    let mut loads = vec![1.0; height];
    for footprint in footprints.filter(|_| count > 1) {
        let [top, bottom] =
            [footprint.min[1], footprint.max[1]].map(|y| ((y >> SUB_BITS).max(0) as usize).min(height - 1));
        loads[top..=bottom].iter_mut().for_each(|load| *load += 200.0 / (bottom + 1 - top) as f64);
    }
    let total: f64 = loads.iter().sum();
    let (mut bands, mut start, mut sum) = (Vec::new(), 0, 0.0);
    for (row, load) in loads.iter().enumerate() {
        sum += load;
        if sum * count as f64 >= total * (bands.len() + 1) as f64 || row + 1 == height {
            bands.push(start..row + 1);
            start = row + 1;
        }
    }
    bands
}
