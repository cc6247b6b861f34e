//! Finding silhouettes and folds in the depth buffer.
//!
//! A mesh's own silhouette edges zigzag on a smooth surface and scatter all over a scanned one.
//! In the depth buffer a silhouette is simply a *cliff*: a drop between two dots that the slope on
//! neither side accounts for. Tracing it gives a line one dot wide.
//!
//! A sculpted surface has no creases to show its inner shape. An artist would draw its *valleys*,
//! and so do we. As in Canny's edge detector, weak dots count only when joined to strong ones, and
//! short runs are dropped as specks.

use super::band::{Buffer, SEEN, key, nearness, number};
use super::plan::Plan;
use crate::settings::Edges;

/// The drop, in dots, that makes a weak cliff and a strong one.
const CLIFF: [f32; 2] = [1.2, 4.0];
/// The change of slope that makes a weak valley and a strong one.
const VALLEY: [f32; 2] = [0.3, 0.55];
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
    cliffs(plan, surfaces, marks, &mut found);
    found.draw(plan, surfaces, marks, SHORTEST * plan.shot.look.line_width, false);

    let sculpted = plan.parts.iter().filter(|part| part.edges == Some(Edges::Feature) && part.is_sculpted());
    if let Some(size) =
        sculpted.map(|part| 2.0 * part.scale * part.mesh.radius / part.mesh.scale).reduce(f64::max)
    {
        let span =
            (VALLEY_SPAN * size.min(2.0 * plan.height as f64)).max(1.5 * plan.shot.look.line_width).round();
        valleys(plan, surfaces, marks, span as usize, &mut found);
        found.draw(plan, surfaces, marks, (2.2 * SHORTEST).max(4.0 * span), true);
    }
}

fn cliffs(plan: &Plan<'_>, surfaces: &Buffer, marks: &Buffer, found: &mut Candidates) {
    let (width, keys) = (plan.width, &surfaces.keys);
    for y in 0..plan.height {
        for x in 0..width {
            let here = y * width + x;
            for (stride, place, length) in [(1, x, width), (width, y, plan.height)] {
                if place + 1 == length || keys[here] >> 32 == keys[here + stride] >> 32 {
                    continue;
                }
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
                    found.add(top, evidence);
                }
            }
        }
    }
}

/// Four dots in a line, with the drop between the middle two.
#[inline(always)]
fn judge_cliff(plan: &Plan<'_>, keys: [u64; 4]) -> Evidence {
    if keys[2] == 0 {
        return Evidence::Certain;
    }
    let [behind, top, foot, beyond] = keys.map(nearness);
    // A surface steepens as it nears its own silhouette, so the slope above counts for less.
    let below = if keys[3] == 0 { 0.0 } else { foot - beyond };
    Evidence::of(
        (top - foot - (1.3 * (behind - top)).max(1.6 * below).max(0.0)) / plan.dot_depth.at(top),
        CLIFF,
    )
}

fn valleys(plan: &Plan<'_>, surfaces: &Buffer, marks: &Buffer, span: usize, found: &mut Candidates) {
    let (width, keys, margin) = (plan.width, &surfaces.keys, span + 1);
    // How much the slope turns up at a dot, allowing for how steeply it is seen.
    let bend = |dot: usize, stride: usize| {
        let [before, here, after] =
            [dot - span * stride, dot, dot + span * stride].map(|dot| nearness(keys[dot]));
        let per_unit = 1.0 / (span as f32 * plan.dot_depth.at(here));
        let (left, right) = ((before - here) * per_unit, (after - here) * per_unit);
        (left + right) / (1.0 + 0.25 * (right - left).powi(2)).sqrt()
    };
    for y in margin..plan.height.saturating_sub(margin) {
        for dot in (y * width + margin..(y + 1) * width - margin.min(width)).filter(|&dot| keys[dot] != 0) {
            let (across, down) = (bend(dot, 1), bend(dot, width));
            let (most, stride) = if across > down { (across, 1) } else { (down, width) };
            let deepest = || most > bend(dot - stride, stride) && most >= bend(dot + stride, stride);
            // The foot of a cliff looks like a valley, and has its line already.
            let alone = || {
                (dot - span * stride..=dot + span * stride)
                    .step_by(stride)
                    .all(|dot| marks.keys[dot] & SEEN == 0)
            };
            if most > VALLEY[0] && deepest() && alone() {
                found.add(dot, Evidence::of(most, VALLEY));
            }
        }
    }
}

impl Candidates {
    fn add(&mut self, dot: usize, evidence: Evidence) {
        self.evidence[dot] = self.evidence[dot].max(evidence);
        self.dots.push(dot);
    }

    /// Marks the runs that are convincing, and forgets all.
    fn draw(
        &mut self,
        plan: &Plan<'_>,
        surfaces: &Buffer,
        marks: &mut Buffer,
        shortest: f64,
        sculpted_only: bool,
    ) {
        let mut run = Vec::new();
        while let Some(start) = self.dots.pop() {
            let strongest = self.gather(start, &mut run);
            let convincing = strongest == Evidence::Certain
                || (strongest == Evidence::Strong && run.len() as f64 >= shortest);
            for &dot in run.iter().filter(|_| convincing) {
                let (part, face) = plan.face(number(surfaces.keys[dot]));
                let part = &plan.parts[part];
                if part.edges == Some(Edges::Feature) && (!sculpted_only || part.is_sculpted()) {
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
