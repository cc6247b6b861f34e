//! Finding occluding contours in the depth buffer.
//!
//! A mesh's own silhouette edges zigzag on a smooth surface and scatter all over a scanned one.
//! In the depth buffer a silhouette is simply a *cliff*: a drop between two dots that the slope on
//! neither side accounts for. Tracing it gives a line one dot wide.

use std::collections::HashMap;
use std::ops::Range;

use fearless_simd::dispatch;

use super::mask::BitMask;
use super::runs::{self, Strength, visit_where};
use super::trail::{LineFragment, PixelChain, Priority};
use crate::parallel;
use crate::raster::buffer::{VisibilityBuffer, nearness};
use crate::raster::plan::FrameContext;

/// The drop, in dots, that makes a weak cliff and a strong one.
const DEPTH_STEP: [f32; 2] = [1.2, 4.0];
/// A run shorter than this many line widths is a speck, and one twice as long is a contour.
const SHORTEST: f64 = 5.0;
/// A drop is only a groove if the surface comes back up within this many line widths.
const GROOVE: f64 = 2.0;

/// A dot at the top of a cliff.
struct Discontinuity {
    dot: [i32; 2],
    evidence: Strength,
    groove: bool,
}

/// The trails along cliffs and along the `inner` outline. `creases` has the lines found so far.
pub(super) fn chains(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    inner: &[LineFragment],
    creases: &BitMask,
) -> Vec<PixelChain> {
    let bands = parallel::map(
        frame.bands.clone(),
        |rows| dispatch!(frame.simd, _ => discontinuities(frame, surfaces, creases, rows)),
    );
    let mut bold = BitMask::new(frame.width, frame.height);
    let mut candidates: Vec<([i32; 2], Strength)> =
        inner.iter().map(|fragment| (fragment.dot, Strength::Certain)).collect();
    inner.iter().for_each(|fragment| bold.set(fragment.dot, true));
    for Discontinuity { dot, evidence, groove } in bands.into_iter().flatten() {
        candidates.push((dot, evidence));
        if evidence == Strength::Strong && !groove {
            bold.set(dot, true);
        }
    }
    let inner: HashMap<[i32; 2], LineFragment> =
        inner.iter().map(|&fragment| (fragment.dot, fragment)).collect();
    let shortest = (SHORTEST * frame.input.options.line_width) as usize;
    let chain = |path: Vec<[i32; 2]>| {
        let bold = path.iter().filter(|&&dot| bold.get(dot)).count();
        let priority =
            if bold >= 2 * shortest && 2 * bold > path.len() { Priority::Contour } else { Priority::Detail };
        let fragment = |dot: [i32; 2]| {
            LineFragment::on_surface(frame, surfaces, dot, |item| item.has_contours(frame.input.options))
                .or_else(|| inner.get(&dot).copied())
        };
        PixelChain::through(priority, path.into_iter().filter_map(fragment).collect())
    };
    runs::hysteresis([frame.width, frame.height], &candidates, shortest).into_iter().map(chain).collect()
}

#[inline(always)]
fn discontinuities(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    creases: &BitMask,
    rows: Range<usize>,
) -> Vec<Discontinuity> {
    let (width, dot_depth) = (frame.width, frame.dot_depth);
    let groove = (GROOVE * frame.input.options.line_width) as i32;
    let (mut found, mut passed) = (Vec::new(), Vec::new());
    for y in rows {
        let Range { start: left, end: right } = surfaces.occupied(y);
        let ways = [([1, 0], right.min(width - 1)), ([0, 1], if y + 1 < frame.height { right } else { 0 })];
        for (step, right) in ways.into_iter().filter(|&(_, right)| left < right) {
            let here = &surfaces.row(y)[left..right];
            let next = &surfaces.row(y + step[1] as usize)[left + step[0] as usize..][..here.len()];
            let drops = |x: usize| {
                let (a, b) = (nearness(here[x]), nearness(next[x]));
                ((a - b).abs() > DEPTH_STEP[0] * dot_depth.at(a)) & (here[x] != 0) & (next[x] != 0)
            };
            visit_where(left..right, &mut passed, drops, |x| {
                // Count along the line from the top of the cliff, outwards.
                let (first, way) = if here[x - left] > next[x - left] { (0, 1) } else { (1, -1) };
                let dot = |place: i32| {
                    [x as i32 + (first + way * place) * step[0], y as i32 + (first + way * place) * step[1]]
                };
                let line @ [_, top, foot, _] = [-1, 0, 1, 2].map(|place| surfaces.get(dot(place)));
                let strength = discontinuity_strength(frame, line);
                if strength > Strength::None {
                    let halfway = nearness(top).midpoint(nearness(foot));
                    let groove = (2..2 + groove).any(|place| nearness(surfaces.get(dot(place))) > halfway);
                    // A crease that is also a contour may have fallen on either side of the cliff.
                    let place = i32::from(creases.get(dot(1)) && !creases.get(dot(0)));
                    found.push(Discontinuity { dot: dot(place), evidence: strength, groove });
                }
            });
        }
    }
    found
}

/// Four dots in a line, with the drop between the middle two.
#[inline(always)]
fn discontinuity_strength(frame: &FrameContext<'_>, keys: [u64; 4]) -> Strength {
    if keys[3] == 0 {
        // The foot is on the outline, and a second line beside it would only thicken that.
        return Strength::None;
    }
    let [behind, top, foot, beyond] = keys.map(nearness);
    // A surface steepens as it nears its own silhouette, so the slope above counts for less.
    let below = foot - beyond;
    Strength::of(
        (top - foot - (1.3 * (behind - top)).max(1.6 * below).max(0.0)) / frame.dot_depth.at(top),
        DEPTH_STEP,
    )
}
