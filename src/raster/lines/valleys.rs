//! Finding valley lines, which are maxima of curvature, in the depth buffer.
//!
//! A sculpted surface has no creases to show its inner shape, but its valleys do show it. They are features
//! of the whole object and not of its triangles, so in a large picture they are looked for on a coarser grid,
//! and drawn as smooth lines through its points.

use std::ops::Range;

use fearless_simd::dispatch;

use super::chain::{LineFragment, PixelChain, Priority};
use super::mask::{self, BitMask, Strength, visit_where};
use crate::parallel;
use crate::raster::visibility_buffer::{DepthGrid, VisibilityBuffer};
use crate::raster::window::DotDepth;
use crate::raster::{DrawItem, FrameContext};

/// The change of slope that makes a weak valley and a strong one.
const VALLEY: mask::Thresholds = mask::Thresholds { weak: 0.25, strong: 0.5 };
/// A ridge counts this much as a valley, because any round thing is a faint one all over.
const RIDGE: f32 = 0.6;
/// A valley is measured across this share of the object's size on screen.
const SPAN: f64 = 0.013;
/// A run of fewer points of the grid than this is dropped.
const SHORTEST: usize = 11;

/// The depth buffer at every `step`th dot, and how curvature is measured in it.
struct CurvatureGrid {
    width: usize,
    height: usize,
    step: usize,
    /// Zero where there is nothing.
    nearness: Vec<f32>,
    /// Curvature is measured this many points to each side.
    span: usize,
    dot_depth: DotDepth,
    /// Whether ridges as sharp as a crease count too.
    ridges: bool,
}

/// The chains along valleys, clear of the `lines` found so far.
pub(super) fn chains(
    frame: &FrameContext<'_>,
    surfaces: &VisibilityBuffer,
    lines: &BitMask,
) -> Vec<PixelChain> {
    let Some(grid) = CurvatureGrid::new(frame, surfaces) else { return Vec::new() };
    let bands = parallel::ranges(grid.height, frame.bands.len());
    let bands = parallel::map(bands, |rows| dispatch!(frame.simd, _ => grid.folds(lines, rows)));
    let fragment =
        |dot: [i32; 2]| LineFragment::on_surface(frame, surfaces, dot, |item| item.needs_valleys());
    let paths = mask::hysteresis([grid.width, grid.height], &bands.concat(), SHORTEST);
    // What is left of a run beside its main paths is only short branches.
    let paths = paths.into_iter().filter(|path| path.len() > 2 * grid.span);
    let smooth = paths.map(|path| grid.smooth(&path).into_iter().filter_map(fragment).collect());
    smooth.map(|fragments| PixelChain::through(Priority::Detail, fragments)).collect()
}

impl CurvatureGrid {
    fn new(frame: &FrameContext<'_>, surfaces: &VisibilityBuffer) -> Option<Self> {
        let folded = || frame.items.iter().filter(|item| item.needs_valleys());
        let size =
            folded().map(|item| 2.0 * item.scale * item.mesh.radius / item.mesh.scale).reduce(f64::max)?;
        let span = (SPAN * size.min(2.0 * frame.height as f64)).max(1.5 * frame.input.options.line_width);
        let step = ((span / 2.0) as usize).max(1);
        let DepthGrid { width, height, nearness } = surfaces.depth_grid(step, 0);
        let span = (span / step as f64).round() as usize;
        let ridges = folded().any(DrawItem::has_creases_in_depth);
        Some(Self { width, height, step, nearness, span, dot_depth: frame.dot_depth, ridges })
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

    /// Non-maximum suppression: the points in some rows at which the bend is greater than to either side.
    #[inline(always)]
    fn folds(&self, lines: &BitMask, rows: Range<usize>) -> Vec<([i32; 2], Strength)> {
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
            visit_where(
                start..start + count,
                &mut passed,
                #[inline(always)]
                |x| {
                    (self.bend([left[x], here[x], right[x]]) > VALLEY.weak)
                        | (self.bend([above[x], here[x], below[x]]) > VALLEY.weak)
                },
                |point| {
                    let (across, down) = (bend_at(point, 1), bend_at(point, width));
                    let (most, stride, [dx, dy]) =
                        if across > down { (across, 1, [1, 0]) } else { (down, width, [0, 1]) };
                    let at @ [x, y] = [(point - y * width) as i32, y as i32];
                    let reach = (span * step) as i32;
                    // Either side of a depth discontinuity looks like a valley, and has its line already.
                    let alone = || {
                        (-reach..=reach)
                            .all(|by| !lines.get([x * step as i32 + by * dx, y * step as i32 + by * dy]))
                    };
                    let is_peak =
                        most > bend_at(point - stride, stride) && most >= bend_at(point + stride, stride);
                    if is_peak && alone() {
                        found.push((at, Strength::of(most, VALLEY)));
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
            let sum = |axis: usize| near.iter().map(|point| point[axis] * self.step as i32).sum::<i32>();
            [0, 1].map(|axis| sum(axis) as f32 / near.len() as f32)
        };
        let mut dots: Vec<[i32; 2]> = Vec::new();
        for &[from, to] in (0..path.len()).map(mean).collect::<Vec<_>>().array_windows() {
            for share in (0..=2 * self.step).map(|part| part as f32 / (2 * self.step) as f32) {
                let dot = [0, 1].map(|axis| (from[axis] + share * (to[axis] - from[axis])).round() as i32);
                // A dot that the next one touches anyway would only thicken the line.
                let touches = |other: [i32; 2]| (0..2).all(|axis| other[axis].abs_diff(dot[axis]) <= 1);
                if matches!(dots[..], [.., before, _] if touches(before)) {
                    dots.pop();
                }
                dots.extend((dots.last() != Some(&dot)).then_some(dot));
            }
        }
        dots
    }
}
