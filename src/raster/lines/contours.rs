//! Finding occluding contours in the depth buffer.
//!
//! A mesh's own silhouette edges zigzag on a smooth surface and scatter all over a scanned one.
//! In the depth buffer a silhouette is simply a *cliff*: a drop between two dots that the slope on
//! neither side accounts for. Tracing it gives a line one dot wide.

use std::collections::HashMap;
use std::ops::Range;

use fearless_simd::dispatch;

use super::mask::Mask;
use super::runs::{self, Evidence, sift};
use super::trail::{Mark, Rank, Trail};
use crate::parallel;
use crate::raster::buffer::{Buffer, nearness};
use crate::raster::plan::Plan;

/// The drop, in dots, that makes a weak cliff and a strong one.
const CLIFF: [f32; 2] = [1.2, 4.0];
/// A run shorter than this many line widths is a speck, and one twice as long is a contour.
const SHORTEST: f64 = 5.0;
/// A drop is only a groove if the surface comes back up within this many line widths.
const GROOVE: f64 = 2.0;

/// A dot at the top of a cliff.
struct Brink {
    dot: [i32; 2],
    evidence: Evidence,
    groove: bool,
}

/// The trails along cliffs and along the `inner` outline. `creases` has the lines found so far.
pub(super) fn trails(plan: &Plan<'_>, surfaces: &Buffer, inner: &[Mark], creases: &Mask) -> Vec<Trail> {
    let bands = parallel::map(
        plan.bands.clone(),
        |rows| dispatch!(plan.simd, _ => cliffs(plan, surfaces, creases, rows)),
    );
    let mut bold = Mask::new(plan.width, plan.height);
    let mut candidates: Vec<([i32; 2], Evidence)> =
        inner.iter().map(|mark| (mark.dot, Evidence::Certain)).collect();
    inner.iter().for_each(|mark| bold.set(mark.dot, true));
    for Brink { dot, evidence, groove } in bands.into_iter().flatten() {
        candidates.push((dot, evidence));
        if evidence == Evidence::Strong && !groove {
            bold.set(dot, true);
        }
    }
    let inner: HashMap<[i32; 2], Mark> = inner.iter().map(|&mark| (mark.dot, mark)).collect();
    let shortest = (SHORTEST * plan.shot.look.line_width) as usize;
    let trail = |path: Vec<[i32; 2]>| {
        let bold = path.iter().filter(|&&dot| bold.get(dot)).count();
        let rank = if bold >= 2 * shortest && 2 * bold > path.len() { Rank::Contour } else { Rank::Detail };
        let mark = |dot: [i32; 2]| {
            Mark::on_surface(plan, surfaces, dot, |body| body.has_contours(plan.shot.look))
                .or_else(|| inner.get(&dot).copied())
        };
        Trail::through(rank, path.into_iter().filter_map(mark).collect())
    };
    runs::paths([plan.width, plan.height], &candidates, shortest).into_iter().map(trail).collect()
}

#[inline(always)]
fn cliffs(plan: &Plan<'_>, surfaces: &Buffer, creases: &Mask, rows: Range<usize>) -> Vec<Brink> {
    let (width, dot_depth) = (plan.width, plan.dot_depth);
    let groove = (GROOVE * plan.shot.look.line_width) as i32;
    let (mut found, mut passed) = (Vec::new(), Vec::new());
    for y in rows {
        let Range { start: left, end: right } = surfaces.occupied(y);
        let ways = [([1, 0], right.min(width - 1)), ([0, 1], if y + 1 < plan.height { right } else { 0 })];
        for (step, right) in ways.into_iter().filter(|&(_, right)| left < right) {
            let own = &surfaces.row(y)[left..right];
            let next = &surfaces.row(y + step[1] as usize)[left + step[0] as usize..][..own.len()];
            let drops = |x: usize| {
                let (a, b) = (nearness(own[x]), nearness(next[x]));
                ((a - b).abs() > CLIFF[0] * dot_depth.at(a)) & (own[x] != 0) & (next[x] != 0)
            };
            sift(left..right, &mut passed, drops, |x| {
                // Count along the line from the top of the cliff, outwards.
                let (first, way) = if own[x - left] > next[x - left] { (0, 1) } else { (1, -1) };
                let dot = |place: i32| {
                    [x as i32 + (first + way * place) * step[0], y as i32 + (first + way * place) * step[1]]
                };
                let line @ [_, top, foot, _] = [-1, 0, 1, 2].map(|place| surfaces.get(dot(place)));
                let evidence = judge_cliff(plan, line);
                if evidence > Evidence::None {
                    let halfway = nearness(top).midpoint(nearness(foot));
                    let groove = (2..2 + groove).any(|place| nearness(surfaces.get(dot(place))) > halfway);
                    // A crease that is also a contour may have fallen on either side of the cliff.
                    let place = i32::from(creases.get(dot(1)) && !creases.get(dot(0)));
                    found.push(Brink { dot: dot(place), evidence, groove });
                }
            });
        }
    }
    found
}

/// Four dots in a line, with the drop between the middle two.
#[inline(always)]
fn judge_cliff(plan: &Plan<'_>, keys: [u64; 4]) -> Evidence {
    if keys[3] == 0 {
        // The foot is on the outline, and a second line beside it would only thicken that.
        return Evidence::None;
    }
    let [behind, top, foot, beyond] = keys.map(nearness);
    // A surface steepens as it nears its own silhouette, so the slope above counts for less.
    let below = foot - beyond;
    Evidence::of(
        (top - foot - (1.3 * (behind - top)).max(1.6 * below).max(0.0)) / plan.dot_depth.at(top),
        CLIFF,
    )
}
