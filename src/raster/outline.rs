//! Finding silhouettes in the depth buffer.
//!
//! A mesh's own silhouette edges zigzag on a smooth surface and scatter all over a scanned one.
//! In the depth buffer a silhouette is simply a cliff, and tracing it gives a line one dot wide.
//! A cliff is a drop between two dots that the slope on neither side accounts for.

use super::band::{Buffer, SEEN, key, nearness, number};
use super::plan::Plan;
use crate::settings::Edges;

/// A drop of this many dots is a cliff. One of `LOW` carries on a cliff that it touches.
const HIGH: f32 = 4.0;
const LOW: f32 = 1.2;
/// A cliff shorter than this many dots is a speck.
const SHORTEST: f64 = 4.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cliff {
    None,
    Low,
    High,
    /// Against the background, or beside a line that is already drawn.
    Certain,
}

pub(super) fn trace(plan: &Plan<'_>, surfaces: &Buffer, marks: &mut Buffer) {
    if !plan.outlines() {
        return;
    }
    let (width, keys) = (plan.width, &surfaces.keys);
    let mut cliffs = vec![Cliff::None; keys.len()];
    let mut tops = Vec::new();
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
                let cliff = judge(plan, line.map(|index| keys[index]));
                // A crease that is also a silhouette has been drawn on one side of it or the other.
                if cliff > Cliff::None && marks.keys[top] & SEEN == 0 && marks.keys[foot] & SEEN == 0 {
                    cliffs[top] = cliffs[top].max(cliff);
                    tops.push(top);
                }
            }
        }
    }

    let mut run = Vec::new();
    for top in tops {
        let strongest = gather(top, width, &mut cliffs, &mut run);
        let long = run.len() as f64 >= SHORTEST * plan.shot.look.line_width;
        for &dot in run.iter().filter(|_| strongest == Cliff::Certain || (strongest == Cliff::High && long)) {
            let (part, face) = plan.face(number(keys[dot]));
            let part = &plan.parts[part];
            if part.edges == Some(Edges::Feature) {
                marks.keys[dot] =
                    key(nearness(keys[dot]), part.first_vertex + part.mesh.triangles[face][0]) | SEEN;
            }
        }
    }
}

/// Four dots in a line, with the drop between the middle two.
#[inline(always)]
fn judge(plan: &Plan<'_>, keys: [u64; 4]) -> Cliff {
    if keys[2] == 0 {
        return Cliff::Certain;
    }
    let [behind, top, foot, beyond] = keys.map(nearness);
    let (drop, unit) = (top - foot, plan.dot_depth.at(top));
    if drop < LOW * unit {
        return Cliff::None;
    }
    // A surface steepens as it nears its own silhouette, so the slope above counts for less.
    let below = if keys[3] == 0 { 0.0 } else { foot - beyond };
    match (drop - (1.3 * (behind - top)).max(1.6 * below).max(0.0)) / unit {
        excess if excess > HIGH => Cliff::High,
        excess if excess > LOW => Cliff::Low,
        _ => Cliff::None,
    }
}

/// Moves the cliff dots that are connected to `start` into `run`, and returns the strongest.
fn gather(start: usize, width: usize, cliffs: &mut [Cliff], run: &mut Vec<usize>) -> Cliff {
    run.clear();
    let mut strongest = std::mem::replace(&mut cliffs[start], Cliff::None);
    run.extend((strongest > Cliff::None).then_some(start));
    let mut next = 0;
    while let Some(&dot) = run.get(next) {
        let (x, y) = (dot % width, dot / width);
        for row in y.saturating_sub(1)..(y + 2).min(cliffs.len() / width) {
            let beside = row * width + x.saturating_sub(1)..row * width + (x + 2).min(width);
            for (neighbour, cliff) in beside.clone().zip(&mut cliffs[beside]) {
                if *cliff > Cliff::None {
                    strongest = strongest.max(std::mem::replace(cliff, Cliff::None));
                    run.push(neighbour);
                }
            }
        }
        next += 1;
    }
    strongest
}
