//! Sampling a list whose order may have a pattern, as the rows of a scan have.

/// All the indices below `count` if they are at most `most`, and otherwise so many spread over them.
pub(super) fn spread_sample(count: usize, most: usize) -> impl Iterator<Item = usize> {
    // Multiples of the golden ratio never fall into step with any row's length.
    const GOLDEN: f64 = 0.618_033_988_749_895;
    (0..count.min(most)).map(move |index| {
        if count <= most { index } else { ((index as f64 * GOLDEN).fract() * count as f64) as usize }
    })
}
