//! Finding silhouettes and folds in the depth buffer.
//!
//! A mesh's own silhouette edges zigzag on a smooth surface and scatter all over a scanned one.
//! In the depth buffer a silhouette is simply a *cliff*: a drop between two dots that the slope on
//! neither side accounts for. Tracing it gives a line one dot wide.
//!
//! A sculpted surface has no creases to show its inner shape. An artist would draw its *valleys*,
//! and so do we. As in Canny's edge detector, weak dots count only when joined to strong ones, and
//! short runs are dropped as specks.

use std::ops::Range;

use fearless_simd::dispatch;

use crate::parallel;
use crate::raster::buffer::{Buffer, SEEN, key, nearness};
use crate::raster::depth::DotDepth;
use crate::raster::part::Part;
use crate::raster::plan::Plan;
use crate::settings::Edges;

/// The drop, in dots, that makes a weak cliff and a strong one.
const CLIFF: [f32; 2] = [1.2, 4.0];
/// The change of slope that makes a weak valley and a strong one.
const VALLEY: [f32; 2] = [0.3, 0.55];
/// A ridge counts this much as a valley, because any round thing is a faint one all over.
const RIDGE: f32 = 0.6;
/// A valley is measured across this share of the object's size on screen.
const VALLEY_SPAN: f64 = 0.013;
/// A run shorter than this many dots is a speck.
const SHORTEST: f64 = 5.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    None,
    Weak,
    Strong,
    /// A cliff against the background.
    Certain,
}

impl Evidence {
    fn of(measure: f32, [weak, strong]: [f32; 2]) -> Self {
        [Self::None, Self::Weak, Self::Strong][usize::from(measure > weak) + usize::from(measure > strong)]
    }
}

/// The dots that may be on a line.
struct Candidates {
    width: usize,
    evidence: Vec<Evidence>,
    dots: Vec<usize>,
}

pub(super) fn trace(plan: &Plan<'_>, surfaces: &Buffer, marks: &mut Buffer) {
    if !plan.outlines() {
        return;
    }
    let mut found = Candidates {
        width: plan.width,
        evidence: vec![Evidence::None; surfaces.keys.len()],
        dots: Vec::new(),
    };
    found.extend(parallel::map(
        plan.bands.clone(),
        |rows| dispatch!(plan.simd, _ => cliffs(plan, surfaces, marks, rows)),
    ));
    found.draw(plan, surfaces, marks, SHORTEST * plan.shot.look.line_width, |part| {
        part.edges == Some(Edges::Feature)
    });

    let folded = || plan.parts.iter().filter(|part| part.has_folds());
    if let Some(size) =
        folded().map(|part| 2.0 * part.scale * part.mesh.radius / part.mesh.scale).reduce(f64::max)
    {
        let span =
            (VALLEY_SPAN * size.min(2.0 * plan.height as f64)).max(1.5 * plan.shot.look.line_width).round();
        let ridges = folded().any(Part::is_minute);
        found.extend(parallel::map(
            plan.bands.clone(),
            |rows| dispatch!(plan.simd, _ => folds(plan, surfaces, marks, rows, span as usize, ridges)),
        ));
        found.draw(plan, surfaces, marks, (2.2 * SHORTEST).max(4.0 * span), |part| part.has_folds());
    }
}

/// Visits the dots of a range that pass a test. Few do, so the test runs as a vector loop first.
#[inline(always)]
fn sift(
    dots: Range<usize>,
    passed: &mut Vec<u8>,
    test: impl Fn(usize) -> bool,
    mut visit: impl FnMut(usize),
) {
    passed.resize(dots.len(), 0);
    for (index, passed) in passed.iter_mut().enumerate() {
        *passed = test(index).into();
    }
    memchr::memchr_iter(1, passed).for_each(|index| visit(dots.start + index));
}

#[inline(always)]
fn cliffs(plan: &Plan<'_>, surfaces: &Buffer, marks: &Buffer, rows: Range<usize>) -> Vec<(usize, Evidence)> {
    let (width, keys, dot_depth) = (plan.width, &surfaces.keys, plan.dot_depth);
    let (mut found, mut passed) = (Vec::new(), Vec::new());
    for (y, across) in
        rows.flat_map(|y| [(y, true), (y, false)]).filter(|&(y, across)| across || y + 1 < plan.height)
    {
        let (own, other) = (surfaces.occupied(y), if across { 0..0 } else { surfaces.occupied(y + 1) });
        let spans = || [&own, &other].into_iter().filter(|span| !span.is_empty());
        let (Some(left), Some(right)) =
            (spans().map(|span| span.start).min(), spans().map(|span| span.end).max())
        else {
            continue;
        };
        let (left, right, stride) =
            if across { (left.saturating_sub(1), right.min(width - 1), 1) } else { (left, right, width) };
        let (start, count) = (y * width + left, right - left);
        let (own, next) = (&keys[start..][..count], &keys[start + stride..][..count]);
        let drops = |x: usize| {
            let (a, b) = (nearness(own[x]), nearness(next[x]));
            ((a - b).abs() > CLIFF[0] * dot_depth.at(a)) | ((own[x] == 0) != (next[x] == 0))
        };
        sift(start..start + count, &mut passed, drops, |here| {
            let (place, length) = if across { (here - y * width, width) } else { (y, plan.height) };
            let before = if place > 0 { here - stride } else { here };
            let after = if place + 2 < length { here + 2 * stride } else { here + stride };
            let line = if keys[here] > keys[here + stride] {
                [before, here, here + stride, after]
            } else {
                [after, here + stride, here, before]
            };
            let [_, top, foot, _] = line;
            let evidence = judge_cliff(plan, line.map(|index| keys[index]));
            // A crease that is also a silhouette has been drawn on one side of it or the other.
            if evidence > Evidence::None && (marks.keys[top] | marks.keys[foot]) & SEEN == 0 {
                found.push((top, evidence));
            }
        });
    }
    found
}

/// Four dots in a line, with the drop between the middle two.
#[inline(always)]
fn judge_cliff(plan: &Plan<'_>, keys: [u64; 4]) -> Evidence {
    if keys[2] == 0 {
        return Evidence::Certain;
    }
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

/// Measures folds across `span` dots to each side.
#[derive(Clone, Copy)]
struct Gauge {
    dot_depth: DotDepth,
    span: f32,
    ridges: bool,
}

impl Gauge {
    /// How much the slope turns at the middle of three dots, allowing for how steeply it is seen.
    #[inline(always)]
    fn bend(self, line: [u64; 3]) -> f32 {
        let (before, here, after) = (nearness(line[0]), nearness(line[1]), nearness(line[2]));
        let per_unit = 1.0 / (self.span * self.dot_depth.at(here));
        let (turn, rise) = ((before + after - 2.0 * here) * per_unit, (after - before) / 2.0 * per_unit);
        let whole = (line[0] != 0) & (line[1] != 0) & (line[2] != 0);
        let weight = if self.ridges & (turn < 0.0) { -RIDGE } else { 1.0 };
        f32::from(u8::from(whole)) * weight * turn / (1.0 + rise * rise).sqrt()
    }
}

/// Finds valleys and, if asked, ridges as sharp as a crease.
#[inline(always)]
fn folds(
    plan: &Plan<'_>,
    surfaces: &Buffer,
    marks: &Buffer,
    rows: Range<usize>,
    span: usize,
    ridges: bool,
) -> Vec<(usize, Evidence)> {
    let (width, keys, margin) = (plan.width, &surfaces.keys, span + 1);
    let gauge = Gauge { dot_depth: plan.dot_depth, span: span as f32, ridges };
    let bend_at = |dot: usize, stride: usize| {
        gauge.bend([keys[dot - span * stride], keys[dot], keys[dot + span * stride]])
    };
    let (mut found, mut passed) = (Vec::new(), Vec::new());
    for y in rows.filter(|&y| y >= margin && y + margin < plan.height && width > 2 * margin) {
        let occupied = surfaces.occupied(y);
        let [from, to] = [occupied.start, occupied.end].map(|x| x.clamp(margin, width - margin));
        let (start, count) = (y * width + from, to - from);
        let [left, here, right, above, below] =
            [start - span, start, start + span, start - span * width, start + span * width]
                .map(|start| &keys[start..][..count]);
        sift(
            start..start + count,
            &mut passed,
            #[inline(always)]
            |x| {
                (gauge.bend([left[x], here[x], right[x]]) > VALLEY[0])
                    | (gauge.bend([above[x], here[x], below[x]]) > VALLEY[0])
            },
            |dot| {
                let (across, down) = (bend_at(dot, 1), bend_at(dot, width));
                let (most, stride) = if across > down { (across, 1) } else { (down, width) };
                // Either side of a cliff looks like a fold, and has its line already.
                let alone = || {
                    (dot - span * stride..=dot + span * stride)
                        .step_by(stride)
                        .all(|dot| marks.keys[dot] & SEEN == 0)
                };
                if most > bend_at(dot - stride, stride) && most >= bend_at(dot + stride, stride) && alone() {
                    found.push((dot, Evidence::of(most, VALLEY)));
                }
            },
        );
    }
    found
}

impl Candidates {
    fn extend(&mut self, bands: Vec<Vec<(usize, Evidence)>>) {
        for (dot, evidence) in bands.into_iter().flatten() {
            self.evidence[dot] = self.evidence[dot].max(evidence);
            self.dots.push(dot);
        }
    }

    /// Marks the runs that are convincing, on the parts that want them, and forgets all.
    fn draw(
        &mut self,
        plan: &Plan<'_>,
        surfaces: &Buffer,
        marks: &mut Buffer,
        shortest: f64,
        wants: fn(&Part<'_>) -> bool,
    ) {
        let mut run = Vec::new();
        while let Some(start) = self.dots.pop() {
            let strongest = self.gather(start, &mut run);
            let convincing = strongest == Evidence::Certain
                || (strongest == Evidence::Strong && run.len() as f64 >= shortest);
            for &dot in run.iter().filter(|_| convincing) {
                let (part, face) = plan.face(surfaces.keys[dot]);
                let part = &plan.parts[part];
                if wants(part) {
                    marks.keys[dot] =
                        key(nearness(surfaces.keys[dot]), part.first_vertex + part.mesh.triangles[face][0])
                            | SEEN;
                }
            }
        }
    }

    /// Moves the dots that are connected to `start` into `run`, and returns the best evidence.
    fn gather(&mut self, start: usize, run: &mut Vec<usize>) -> Evidence {
        let (width, height) = (self.width, self.evidence.len() / self.width);
        let mut strongest = std::mem::replace(&mut self.evidence[start], Evidence::None);
        run.clear();
        run.extend((strongest > Evidence::None).then_some(start));
        let mut next = 0;
        while let Some(&dot) = run.get(next) {
            let (x, y) = (dot % width, dot / width);
            for row in y.saturating_sub(1)..(y + 2).min(height) {
                let beside = row * width + x.saturating_sub(1)..row * width + (x + 2).min(width);
                for (neighbour, evidence) in beside.clone().zip(&mut self.evidence[beside]) {
                    if *evidence > Evidence::None {
                        strongest = strongest.max(std::mem::replace(evidence, Evidence::None));
                        run.push(neighbour);
                    }
                }
            }
            next += 1;
        }
        strongest
    }
}
