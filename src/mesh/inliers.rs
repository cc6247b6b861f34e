//! Telling the inliers of a cloud from the few outliers that a scanner put far away.

use cgmath::InnerSpace;

use super::Bounds;
use crate::viewing::Vec3;

/// The core of a cloud leaves out this share of its points at each end of each axis.
const TAIL: f64 = 0.02;
/// Distances beyond the core are counted in steps of this share of its longest side. The inliers end at a gap
/// of `GAP` empty steps, or else after `MOST_STEPS`.
const STEP: f64 = 0.05;
const GAP: usize = 2;
const MOST_STEPS: usize = 20;
/// Outliers matter only if they lengthen a side of the bounds by this share of the longest, and are few.
const SWELLING: f64 = 0.25;
const FEW: f64 = 0.05;
const SAMPLE: usize = 4096;

/// The bounds of the inliers and the indices of the outliers, if there are any that matter.
pub(super) fn find(positions: &[[f64; 3]], bounds: Bounds) -> Option<(Bounds, Vec<u32>)> {
    let sample: Vec<[f64; 3]> =
        spread_sample(positions.len(), SAMPLE).map(|index| positions[index]).collect();
    let skipped = (TAIL * sample.len() as f64) as usize;
    let mut core = Bounds::EMPTY;
    for axis in 0..3 {
        let mut values: Vec<f64> = sample.iter().map(|point| point[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        core.min[axis] = *values.get(skipped)?;
        core.max[axis] = values[values.len() - 1 - skipped];
    }
    let longest = |bounds: Bounds| bounds.size()[bounds.longest_axis()];
    let swells =
        |inner: Bounds| (0..3).any(|axis| (bounds.size() - inner.size())[axis] > SWELLING * longest(inner));
    let per_step = 1.0 / (STEP * longest(core));
    // How many steps a point is beyond each of the core's six sides.
    let steps = |point: &[f64; 3]| -> [usize; 6] {
        let beyond = |side: usize| {
            if side < 3 { core.min[side] - point[side] } else { point[side - 3] - core.max[side - 3] }
        };
        std::array::from_fn(|side| MOST_STEPS.min((beyond(side) * per_step) as usize))
    };
    if !per_step.is_finite() || !swells(core) {
        return None;
    }
    let mut occupied = [[false; MOST_STEPS + 1]; 6];
    for position in positions {
        occupied.iter_mut().zip(steps(position)).for_each(|(side, step)| side[step] = true);
    }
    let fences =
        occupied.map(|side| side.windows(GAP).position(|steps| !steps.contains(&true)).unwrap_or(MOST_STEPS));
    let (mut inliers, mut outliers) = (Bounds::EMPTY, Vec::new());
    for (index, position) in (0..).zip(positions) {
        if steps(position).iter().zip(&fences).all(|(step, fence)| step < fence) {
            inliers = inliers.union(Bounds::of([(*position).into()]))
        } else {
            outliers.push(index)
        }
    }
    (swells(inliers) && outliers.len() as f64 <= FEW * positions.len() as f64).then_some((inliers, outliers))
}

/// The bounds of the dense middle of a lidar's sweep, and the indices of the other points, if the cloud is
/// one. A sweep is flat, has its sensor at the origin with z up, and thins out with distance from there.
pub(super) fn of_sweep(positions: &[[f64; 3]]) -> Option<(Bounds, Vec<u32>)> {
    const FEWEST: usize = 2000;

    let range = |&[x, y, _]: &[f64; 3]| (x * x + y * y).sqrt();
    let quantiles = |value: &dyn Fn(&[f64; 3]) -> f64, shares: [f64; 4]| {
        let mut values =
            Vec::from_iter(spread_sample(positions.len(), SAMPLE).map(|it| value(&positions[it])));
        values.sort_unstable_by(f64::total_cmp);
        shares.map(|share| values[(share * (values.len() - 1) as f64) as usize])
    };
    if positions.len() < FEWEST {
        return None;
    }
    let [near, median, far, furthest] = quantiles(&range, [0.05, 0.5, 0.92, 0.998]);
    let [bottom, ground, _, top] = quantiles(&|point| point[2], [0.005, 0.1, 0.5, 0.995]);
    let thins_out = near < 0.7 * median && furthest > 3.0 * median;
    // Lidars measure in metres, and stand a little above the ground.
    if !thins_out
        || top - bottom > 0.6 * far
        || !(1.0..100.0).contains(&median)
        || !(-5.0..0.5).contains(&ground)
    {
        return None;
    }
    let margin = 0.1 * (top - bottom);
    Some(split(positions, |point| {
        range(point) <= far && (bottom - margin..=top + margin).contains(&point[2])
    }))
}

/// The bounds of the subject of a capture in splats, and the indices of its surroundings, if it has any. A
/// trainer puts most splats where the photographs look, and leaves the rest thinning out into the distance,
/// or in a shell beyond a gap.
pub(super) fn of_capture(positions: &[[f64; 3]]) -> Option<(Bounds, Vec<u32>)> {
    const FEWEST: usize = 200;

    let sorted = |value: &dyn Fn(&[f64; 3]) -> f64| {
        let mut values =
            Vec::from_iter(spread_sample(positions.len(), SAMPLE).map(|it| value(&positions[it])));
        values.sort_unstable_by(f64::total_cmp);
        values
    };
    if positions.len() < FEWEST {
        return None;
    }
    let middle =
        Vec3::from([0, 1, 2].map(|axis| sorted(&|point| point[axis])[positions.len().min(SAMPLE) / 2]));
    let distance = |point: &[f64; 3]| (Vec3::from(*point) - middle).magnitude();
    let all = sorted(&distance);
    let stride = all.len() / 100;
    let gap = (all.len() / 4..all.len() - stride).find(|&index| all[index + stride] > 2.0 * all[index]);
    let within = &all[..=gap.unwrap_or(all.len() - 1)];
    let (median, far) = (within[within.len() / 2], within[within.len() * 97 / 100]);
    let radius = if far > 4.5 * median { 1.25 * median } else { 1.6 * all[gap?] };
    (radius > 0.0).then(|| split(positions, |point| distance(point) <= radius))
}

fn split(positions: &[[f64; 3]], is_inlier: impl Fn(&[f64; 3]) -> bool) -> (Bounds, Vec<u32>) {
    let inliers = Bounds::of(positions.iter().filter(|point| is_inlier(point)).map(|&point| point.into()));
    (inliers, (0..).zip(positions).filter(|(_, point)| !is_inlier(point)).map(|(index, _)| index).collect())
}

/// Up to `most` indices below `count`, from a low-discrepancy sequence. Even steps would not do, because the
/// rows of a scan give its points a pattern.
pub(super) fn spread_sample(count: usize, most: usize) -> impl Iterator<Item = usize> {
    // Multiples of the golden ratio never fall into step with any row's length.
    const GOLDEN: f64 = 0.618_033_988_749_895;
    (0..count.min(most)).map(move |index| {
        if count <= most { index } else { ((index as f64 * GOLDEN).fract() * count as f64) as usize }
    })
}
