//! The ink budget: leaving out the least important lines where there is no room for all.
//!
//! Lines are taken in order: the outline, then the contours, then the creases from the longest. One that
//! would run into a line already drawn is left out. The clearance that a line needs grows with how crowded
//! the full drawing would be round it. Where it is not crowded nothing is left out, so detail returns on
//! zooming in. A crease's place in the order comes from its size in the model and not in the picture, so the
//! same lines win throughout an orbit.

use super::chain::{LineFragment, PixelChain, Priority};
use super::mask::BitMask;
use crate::raster::FrameContext;

/// Crowding is the number of lines that would cross a square reaching this many line widths round.
const NEIGHBOURHOOD: f64 = 3.0;
/// Above each of these crowdings, lines keep one more line width apart.
const CROWDED: [f32; 3] = [1.5, 3.0, 4.6];
/// On a simple shape, two lines side by side are a thin face, and three meet at every corner.
const CROWDED_IF_SIMPLE: f32 = 3.6;
/// A stretch shorter than this many line widths is dropped. Where lines are crowded the limit is higher.
const SHORTEST: f64 = 3.0;
/// Lines may come this many subpixels closer than their clearance.
const LEEWAY: i32 = 64;

struct InkBudget {
    line_width: f64,
    /// The dots of all the lines that compete, and of those that have won.
    wanted: BitMask,
    inked: BitMask,
    /// The subpixel offset of each fragment that has been drawn. Gaps that were measured in whole dots would
    /// come and go as lines move across the dots, and a line would flicker with them.
    offsets: Vec<u8>,
}

/// The fragments that there is room for. Visible ones are chosen first, and then any occluded ones.
pub(super) fn spend(frame: &FrameContext<'_>, mut chains: Vec<PixelChain>) -> Vec<LineFragment> {
    let &FrameContext { width, height, input, .. } = frame;
    chains.sort_by(|a, b| a.priority.cmp(&b.priority).then(b.size.total_cmp(&a.size)));
    let mut budget = InkBudget {
        line_width: input.options.line_width,
        wanted: BitMask::new(width, height),
        inked: BitMask::new(width, height),
        offsets: vec![0; width * height],
    };
    let mut kept: Vec<LineFragment> = Vec::new();
    for visible in [true, false].into_iter().filter(|&visible| visible || input.options.shows_covered_lines())
    {
        let pieces = || {
            chains.iter().flat_map(move |chain| {
                let pieces = chain.fragments.chunk_by(|a, b| a.is_visible() == b.is_visible());
                pieces.filter(move |piece| piece[0].is_visible() == visible).map(move |piece| (chain, piece))
            })
        };
        pieces().flat_map(|(_, piece)| piece).for_each(|fragment| budget.wanted.set(fragment.dot, true));
        for (chain, piece) in pieces() {
            let start = kept.len();
            if chain.priority == Priority::Outline && visible {
                kept.extend(piece);
            } else {
                budget.choose(piece, chain.simple, &mut kept);
            }
            for &LineFragment { dot: dot @ [x, y], offset, .. } in &kept[start..] {
                if !budget.inked.get(dot) {
                    budget.inked.set(dot, true);
                    budget.offsets[y as usize * width + x as usize] = offset;
                }
            }
        }
    }
    kept
}

impl InkBudget {
    /// Keeps the stretches of a piece that have room, and are long enough to read as lines.
    fn choose(&self, piece: &[LineFragment], simple: bool, kept: &mut Vec<LineFragment>) {
        // For each fragment, the clearance that it needs, if it has that much.
        let room =
            |at: &LineFragment| Some(self.clearance(at, simple)).filter(|&room| self.is_clear(at, room));
        let room: Vec<Option<usize>> = piece.iter().map(room).collect();
        let (mut start, mut done) = (0, 0);
        for stretch in room.chunk_by(|a, b| a.is_some() == b.is_some()) {
            let clearances = stretch.iter().flatten();
            let least = clearances.clone().min();
            let mean = clearances.sum::<usize>() as f64 / stretch.len() as f64;
            let shortest = (SHORTEST + 2.0 * mean) * self.line_width;
            if least.is_some_and(|&least| (simple && least == 0) || stretch.len() as f64 >= shortest) {
                // It runs on into the clearance of the line that it meets, so that corners close.
                let overrun = |end: Option<usize>| self.dots(end.unwrap_or(0));
                let from = (start - overrun(stretch[0]).min(start)).max(done);
                done = piece.len().min(start + stretch.len() + overrun(stretch[stretch.len() - 1]));
                kept.extend(&piece[from.min(done)..done]);
            }
            start += stretch.len();
        }
    }

    /// How many empty line widths a fragment needs to each side. An occluded line needs twice as many.
    fn clearance(&self, fragment: &LineFragment, simple: bool) -> usize {
        let radius = (NEIGHBOURHOOD * self.line_width) as i32;
        let crowding = self.wanted.count_round(fragment.dot, radius) as f32 / (2 * radius + 1) as f32;
        let is_roomy = simple && crowding <= CROWDED_IF_SIMPLE;
        let clearance = if is_roomy { 0 } else { CROWDED.partition_point(|&level| level < crowding) };
        if fragment.is_visible() { clearance } else { 2 * clearance }
    }

    /// A clearance as the number of dots that must be free to each side of a line's middle.
    fn dots(&self, clearance: usize) -> usize {
        if clearance == 0 { 0 } else { ((clearance + 1) as f64 * self.line_width) as usize - 1 }
    }

    fn is_clear(&self, fragment: &LineFragment, clearance: usize) -> bool {
        let LineFragment { dot: [x, y], steep, offset, .. } = *fragment;
        let reach = self.dots(clearance) as i32 + 1;
        let crowds = |by: i32| {
            let dot @ [x, y] = if steep { [x + by, y] } else { [x, y + by] };
            let theirs = || i32::from(self.offsets[y as usize * self.inked.width + x as usize]);
            self.inked.get(dot) && (256 * by + theirs() - i32::from(offset)).abs() < 256 * reach - LEEWAY
        };
        clearance == 0 || !(-reach..=reach).any(crowds)
    }
}
