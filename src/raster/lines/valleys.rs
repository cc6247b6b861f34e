//! Finding valleys in the depth buffer.
//!
//! A sculpted surface has no creases to show its inner shape. An artist would draw its *valleys*,
//! and so do we. They are features of the whole object, not of its facets, so in a large picture
//! they are looked for on a coarser grid, and drawn as smooth lines through its points.

use std::ops::Range;

use fearless_simd::dispatch;

use super::mask::Mask;
use super::runs::{self, Evidence, sift};
use super::trail::{Mark, Rank, Trail};
use crate::parallel;
use crate::raster::body::Body;
use crate::raster::buffer::{Buffer, Relief};
use crate::raster::depth::DotDepth;
use crate::raster::plan::Plan;

/// The change of slope that makes a weak valley and a strong one.
const VALLEY: [f32; 2] = [0.25, 0.5];
/// A ridge counts this much as a valley, because any round thing is a faint one all over.
const RIDGE: f32 = 0.6;
/// A valley is measured across this share of the object's size on screen.
const SPAN: f64 = 0.013;
/// A run of fewer points of the grid than this is a speck.
const SHORTEST: usize = 11;

/// The depth buffer at every `step`th dot, and how folds are measured in it.
struct Gauge {
    width: usize,
    height: usize,
    step: usize,
    /// Zero where there is nothing.
    nearness: Vec<f32>,
    /// Folds are measured this many points to each side.
    span: usize,
    dot_depth: DotDepth,
    /// Whether ridges as sharp as a crease count too.
    ridges: bool,
}

/// The trails along valleys, clear of the `lines` found so far.
pub(super) fn trails(plan: &Plan<'_>, surfaces: &Buffer, lines: &Mask) -> Vec<Trail> {
    let Some(gauge) = Gauge::new(plan, surfaces) else { return Vec::new() };
    let bands = parallel::map(
        parallel::ranges(gauge.height, plan.bands.len()),
        |rows| dispatch!(plan.simd, _ => gauge.folds(lines, rows)),
    );
    let mark = |dot: [i32; 2]| Mark::on_surface(plan, surfaces, dot, |body| body.has_folds());
    let paths = runs::paths([gauge.width, gauge.height], &bands.concat(), SHORTEST);
    // What is left of a run beside its main paths is only twigs.
    let paths = paths.into_iter().filter(|path| path.len() > 2 * gauge.span);
    paths
        .map(|path| Trail::through(Rank::Detail, gauge.smooth(&path).into_iter().filter_map(mark).collect()))
        .collect()
}

impl Gauge {
    fn new(plan: &Plan<'_>, surfaces: &Buffer) -> Option<Self> {
        let folded = || plan.bodies.iter().filter(|body| body.has_folds());
        let size =
            folded().map(|body| 2.0 * body.scale * body.mesh.radius / body.mesh.scale).reduce(f64::max)?;
        let span = (SPAN * size.min(2.0 * plan.height as f64)).max(1.5 * plan.shot.look.line_width);
        let step = ((span / 2.0) as usize).max(1);
        let Relief { width, height, nearness } = surfaces.relief(step, 0);
        let span = (span / step as f64).round() as usize;
        let ridges = folded().any(Body::has_creases_in_depth);
        Some(Self { width, height, step, nearness, span, dot_depth: plan.dot_depth, ridges })
    }

    /// How much the slope turns at the middle of three points, allowing for how steeply it is seen.
    #[inline(always)]
    fn bend(&self, [before, here, after]: [f32; 3]) -> f32 {
        let per_unit = 1.0 / ((self.span * self.step) as f32 * self.dot_depth.at(here));
        let turn = (before + after - 2.0 * here) * per_unit;
        let rise = (after - before) / 2.0 * per_unit;
        let whole = (before != 0.0) & (here != 0.0) & (after != 0.0);
        let weight = if self.ridges & (turn < 0.0) { -RIDGE } else { 1.0 };
        f32::from(u8::from(whole)) * weight * turn / (1.0 + rise * rise).sqrt()
    }

    /// The points in some rows at which the bend is greater than to either side.
    #[inline(always)]
    fn folds(&self, lines: &Mask, rows: Range<usize>) -> Vec<([i32; 2], Evidence)> {
        let Self { width, span, step, ref nearness, .. } = *self;
        let bend_at = |point: usize, stride: usize| {
            self.bend([nearness[point - span * stride], nearness[point], nearness[point + span * stride]])
        };
        let (mut found, mut passed, margin) = (Vec::new(), Vec::new(), span + 1);
        for y in rows.filter(|&y| y >= margin && y + margin < self.height && width > 2 * margin) {
            let (start, count) = (y * width + margin, width - 2 * margin);
            let [left, here, right, above, below] =
                [start - span, start, start + span, start - span * width, start + span * width]
                    .map(|start| &nearness[start..][..count]);
            sift(
                start..start + count,
                &mut passed,
                #[inline(always)]
                |x| {
                    (self.bend([left[x], here[x], right[x]]) > VALLEY[0])
                        | (self.bend([above[x], here[x], below[x]]) > VALLEY[0])
                },
                |point| {
                    let (across, down) = (bend_at(point, 1), bend_at(point, width));
                    let (most, stride, [dx, dy]) =
                        if across > down { (across, 1, [1, 0]) } else { (down, width, [0, 1]) };
                    let at @ [x, y] = [(point - y * width) as i32, y as i32];
                    let reach = (span * step) as i32;
                    // Either side of a cliff looks like a fold, and has its line already.
                    let alone = || {
                        (-reach..=reach)
                            .all(|by| !lines.get([x * step as i32 + by * dx, y * step as i32 + by * dy]))
                    };
                    if most > bend_at(point - stride, stride)
                        && most >= bend_at(point + stride, stride)
                        && alone()
                    {
                        found.push((at, Evidence::of(most, VALLEY)));
                    }
                },
            );
        }
        found
    }

    /// The dots of a line along a path of the grid, with its steps evened out.
    fn smooth(&self, path: &[[i32; 2]]) -> Vec<[i32; 2]> {
        let mean = |index: usize| {
            let reach = 2.min(index).min(path.len() - 1 - index);
            let near = &path[index - reach..=index + reach];
            [0, 1].map(|axis| {
                near.iter().map(|point| point[axis] * self.step as i32).sum::<i32>() as f32
                    / near.len() as f32
            })
        };
        let mut dots: Vec<[i32; 2]> = Vec::new();
        for &[from, to] in (0..path.len()).map(mean).collect::<Vec<_>>().array_windows() {
            for share in (0..=2 * self.step).map(|part| part as f32 / (2 * self.step) as f32) {
                let dot = [0, 1].map(|axis| (from[axis] + share * (to[axis] - from[axis])).round() as i32);
                // A dot that the next one touches anyway would only thicken the line.
                if matches!(dots[..], [.., before, _] if (0..2).all(|axis| before[axis].abs_diff(dot[axis]) <= 1))
                {
                    dots.pop();
                }
                dots.extend((dots.last() != Some(&dot)).then_some(dot));
            }
        }
        dots
    }
}
