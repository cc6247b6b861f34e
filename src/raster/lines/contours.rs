//! Finding the outline and the occluding contours in the depth buffer.
//!
//! A mesh's own silhouette edges zigzag on a smooth surface and scatter all over a scanned one. In the depth
//! buffer a contour is simply a *depth discontinuity*: a step between two dots that the slope on neither side
//! accounts for. Tracing it gives a line one dot wide.
//!
//! The *outline* is where the model ends and the background begins. The depth buffer has only the dots whose
//! centres are covered, which would leave out an aerial or a thin rim in some frames and not in others. So
//! the *fringe* counts too: the uncovered dots that any edge passes through.

use std::collections::HashMap;
use std::ops::Range;

use fearless_simd::dispatch;

use super::chain::{LineFragment, PixelChain, Priority};
use super::mask::{self, BitMask, Strength, visit_where};
use crate::parallel;
use crate::raster::frame::FrameContext;
use crate::raster::visibility_buffer::{Band, VISIBLE, VisibilityBuffer, nearness, set_bits};

/// The step in depth, in dots, that makes a weak discontinuity and a strong one.
const DEPTH_STEP: mask::Thresholds = mask::Thresholds { weak: 1.2, strong: 4.0 };
/// A run shorter than this many line widths is dropped, and one twice as long is a contour.
const SHORTEST: f64 = 5.0;
/// A step is only a groove if the surface comes back up within this many line widths.
const GROOVE: f64 = 2.0;

/// The dot on the nearer side of a step in depth.
struct Discontinuity {
    dot: [i32; 2],
    evidence: Strength,
    groove: bool,
}

/// The chains along discontinuities and along the `inner` outline. `creases` has the lines found so far.
pub(super) fn chains(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    inner: &[LineFragment],
    creases: &BitMask,
) -> Vec<PixelChain> {
    let search = |rows| dispatch!(frame.simd, _ => discontinuities(frame, surfaces, creases, rows));
    let bands = parallel::map(frame.bands.clone(), search);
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
    mask::hysteresis([frame.width, frame.height], &candidates, shortest).into_iter().map(chain).collect()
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
                ((a - b).abs() > DEPTH_STEP.weak * dot_depth.at(a)) & (here[x] != 0) & (next[x] != 0)
            };
            visit_where(left..right, &mut passed, drops, |x| {
                // Count along the row or column from the nearer dot, towards the further one.
                let (first, way) = if here[x - left] > next[x - left] { (0, 1) } else { (1, -1) };
                let dot = |place: i32| {
                    [x as i32 + (first + way * place) * step[0], y as i32 + (first + way * place) * step[1]]
                };
                let line @ [_, top, foot, _] = [-1, 0, 1, 2].map(|place| surfaces.get(dot(place)));
                let strength = discontinuity_strength(frame, line);
                if strength > Strength::None {
                    let halfway = nearness(top).midpoint(nearness(foot));
                    let groove = (2..2 + groove).any(|place| nearness(surfaces.get(dot(place))) > halfway);
                    // A crease that is also a contour may have been rasterized on either side of the step.
                    let place = i32::from(creases.get(dot(1)) && !creases.get(dot(0)));
                    found.push(Discontinuity { dot: dot(place), evidence: strength, groove });
                }
            });
        }
    }
    found
}

/// How strong the step is between the middle two of four dots in a line.
#[inline(always)]
fn discontinuity_strength(frame: &FrameContext<'_>, keys: [u64; 4]) -> Strength {
    if keys[3] == 0 {
        // The further dot is on the outline, and a second line beside it would only thicken that.
        return Strength::None;
    }
    let [behind, top, foot, beyond] = keys.map(nearness);
    // A surface steepens as it nears its own silhouette, so the slope above counts for less.
    let below = foot - beyond;
    let explained = (1.3 * (behind - top)).max(1.6 * below).max(0.0);
    Strength::of((top - foot - explained) / frame.dot_depth.at(top), DEPTH_STEP)
}

pub(super) struct Outline {
    /// The first and the last covered dot of each row and each column.
    pub outer: Vec<LineFragment>,
    /// The rest, which go round holes and into concavities.
    pub inner: Vec<LineFragment>,
}

/// Prepares a band for the fringe. Wherever there is a surface, it gets a key that no line can beat.
pub(super) fn block_out(surfaces: &VisibilityBuffer, band: &mut Band<'_>) {
    dispatch!(band.simd, _ => for y in band.top..band.bottom {
        let columns = surfaces.occupied(y as usize);
        let slots = band.span(y, columns.start as i32, columns.end as i32 - 1);
        for (slot, &surface) in slots.iter_mut().zip(&surfaces.row(y as usize)[columns]) {
            *slot = if surface == 0 { 0 } else { u64::MAX };
        }
    });
}

pub(super) fn find(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    fringe: &VisibilityBuffer,
) -> Outline {
    let mut covered = BitMask::new(frame.width, frame.height);
    dispatch!(frame.simd, _ => for (y, words) in covered.words.chunks_mut(covered.stride).enumerate() {
        let keys = surfaces.row(y).chunks(64).zip(fringe.row(y).chunks(64));
        for (word, (solid, more)) in words.iter_mut().zip(keys) {
            let filled = solid.iter().zip(more).map(|(solid, more)| u64::from(solid | more != 0));
            *word = filled.enumerate().fold(0, |word, (bit, filled)| word | filled << bit);
        }
    });
    let outermost = outermost(&covered);
    let fragment = |dot: [i32; 2]| match surfaces.get(dot) {
        0 => Some(LineFragment { dot, key: fringe.get(dot) | VISIBLE, steep: false, offset: 128 }),
        _ => LineFragment::on_surface(frame, surfaces, dot, |item| item.has_contours(frame.input.options)),
    };
    let (outer, inner) =
        border(&covered).dots().filter_map(fragment).partition(|fragment| outermost.get(fragment.dot));
    Outline { outer, inner }
}

/// The covered dots that have an uncovered one above, below or beside them in the picture.
fn border(covered: &BitMask) -> BitMask {
    let mut border = BitMask::new(covered.width, covered.height);
    let last = covered.stride - 1;
    for (y, words) in border.words.chunks_mut(covered.stride).enumerate() {
        let [above, here, below] =
            [y.saturating_sub(1), y, (y + 1).min(covered.height - 1)].map(|y| covered.row(y));
        for (index, word) in words.iter_mut().enumerate() {
            let left = here[index] << 1 | if index > 0 { here[index - 1] >> 63 } else { 1 };
            let right = here[index] >> 1
                | if index < last { here[index + 1] << 63 } else { 1 << ((covered.width - 1) % 64) };
            *word = here[index] & !(left & right & above[index] & below[index]);
        }
    }
    border
}

fn outermost(covered: &BitMask) -> BitMask {
    let mut found = BitMask::new(covered.width, covered.height);
    let mut from_above = vec![0_u64; covered.stride];
    let mut from_below = vec![0_u64; covered.stride];
    for y in 0..covered.height {
        for (y, met) in [(y, &mut from_above), (covered.height - 1 - y, &mut from_below)] {
            for (index, (&word, met)) in covered.row(y).iter().zip(met).enumerate() {
                found.words[y * covered.stride + index] |= word & !*met;
                *met |= word;
            }
        }
        let words = || covered.row(y).iter().enumerate().filter(|(_, word)| **word != 0);
        let first = words().next().and_then(|(index, &word)| Some(64 * index + set_bits(word).next()?));
        let last = words().next_back().map(|(index, word)| 64 * index + word.ilog2() as usize);
        first.into_iter().chain(last).for_each(|x| found.set([x as i32, y as i32], true));
    }
    found
}
