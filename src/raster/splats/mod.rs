//! Gaussian splats, drawn as Kerbl and others define their picture: project, sort, and blend from front to
//! back.
//!
//! Read `plain.rs` first. It is the whole method in scalar code, and the rest is tested against it. Here the
//! picture is cut into tiles. [`binning`] lists the splats that reach each, and a [`tile`] sorts its list and
//! blends until nothing more would show. [`projection`] does the arithmetic for sixteen splats at a time.
//!
//! This is the last pass of a frame. A splat whose centre is behind a surface or a line is left out there,
//! and the others are blended over it.

mod binning;
mod composite;
#[cfg(test)]
mod plain;
mod projection;
mod source;
#[cfg(test)]
mod tests;
mod tile;

use self::binning::Bins;
use self::composite::Target;
use self::source::{Source, TILE, Window};
use self::tile::Tile;
use super::visibility_buffer::hull;
use super::{FrameContext, Framebuffer, VisibilityBuffer};
use crate::parallel;

/// Memory that is reused from frame to frame.
#[derive(Debug, Default)]
pub(super) struct Scratch(Bins);

/// Blends the frame's splats over what has been drawn.
pub(super) fn draw(
    frame: &FrameContext<'_>,
    [surfaces, lines]: [&VisibilityBuffer; 2],
    Scratch(bins): &mut Scratch,
    framebuffer: &mut Framebuffer,
) {
    let window = Window::new(frame);
    let sources = Source::all(frame, window);
    if sources.is_empty() {
        return;
    }
    bins.fill(&sources, window, frame.simd);
    let side = TILE * window.step;
    let mut targets = Vec::new();
    let strips = framebuffer.dots.chunks_mut(side * frame.width).zip(framebuffer.spans.chunks_mut(side));
    for (row, (dots, spans)) in strips.enumerate() {
        let mut strip = Vec::from_iter((0..window.tiles[0]).map(|column| {
            let place = [column, row];
            (!bins.is_empty(place)).then(|| Target {
                frame,
                surfaces,
                lines,
                window,
                place,
                rows: Vec::with_capacity(side),
            })
        }));
        for line in dots.chunks_mut(frame.width) {
            for (target, dots) in strip.iter_mut().zip(line.chunks_mut(side)) {
                target.iter_mut().zip([dots]).for_each(|(target, dots)| target.rows.push(dots));
            }
        }
        let covered = hull(strip.iter().flatten().map(Target::columns));
        spans.iter_mut().for_each(|span| *span = hull([span.clone(), covered.clone()]));
        targets.extend(strip.into_iter().flatten());
    }
    // With the fullest tiles first, no thread is left with a long one at the end.
    targets.sort_by_cached_key(|target| !bins.count(target.place));
    let bins = &*bins;
    parallel::each_in_turn(frame.input.work(), targets, Tile::new, |tile, mut target| {
        tile.sort(&sources, bins, target.place, frame.simd);
        target.draw(|limits, samples| tile.blend(&sources, bins, window, limits, samples, frame.simd));
    });
}
