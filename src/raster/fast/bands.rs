//! Sharing the rows among threads.

use std::ops::Range;

use super::culling::ScreenBounds;
use crate::raster::projector::SUBPIXEL_BITS;

/// Cuts the rows into `count` bands with about as much to draw in each.
pub(super) fn even_bands<'a>(
    all_bounds: impl Iterator<Item = &'a ScreenBounds>,
    height: usize,
    count: usize,
) -> Vec<Range<usize>> {
    let mut loads = vec![1.0; height];
    for bounds in all_bounds.filter(|_| count > 1) {
        let [top, bottom] =
            [bounds.min[1], bounds.max[1]].map(|y| ((y >> SUBPIXEL_BITS).max(0) as usize).min(height - 1));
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
