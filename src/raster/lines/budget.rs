//! The ink budget: leaving out the finest lines where there is no room for all.
//!
//! A draughtsman at a small scale puts down the outline, then the contours, then the creases from
//! the longest, and leaves out a line that would run into one already there. How wide a berth a
//! line needs grows with how crowded the full drawing would be round it. Where it is not crowded,
//! nothing is left out, so detail returns on zooming in. A crease's place in the order comes from
//! its size in the model and not in the picture, so the same lines win throughout an orbit.

use super::mask::Mask;
use super::trail::{Mark, Rank, Trail};

/// Crowding is the number of lines that would cross a square reaching this many line widths round.
const NEIGHBOURHOOD: f64 = 3.0;
/// Above each of these crowdings, lines keep one more line width apart.
const CROWDED: [f32; 3] = [1.5, 3.0, 4.6];
/// On a simple shape, two lines side by side are a thin face, and three meet at every corner.
const CROWDED_IF_SIMPLE: f32 = 3.6;
/// A stretch shorter than this many line widths is a speck. In a crowd it has to be longer still.
const SPECK: f64 = 3.0;
/// Lines may come this many 256ths of a dot into one another's berths.
const LEEWAY: i32 = 64;

struct Budget {
    line_width: f64,
    /// The dots of all the lines that compete, and of those that have won.
    wanted: Mask,
    inked: Mask,
    /// The offset of each inked mark. Gaps that were measured in whole dots would come and go as
    /// lines creep across the dots, and a line would flicker with them.
    offsets: Vec<u8>,
}

/// The marks that there is room for. Those that are seen get their turn before those that are
/// covered, if `covered` ones are wanted at all.
pub(super) fn spend(
    [width, height]: [usize; 2],
    line_width: f64,
    mut trails: Vec<Trail>,
    covered: bool,
) -> Vec<Mark> {
    trails.sort_by(|a, b| a.rank.cmp(&b.rank).then(b.size.total_cmp(&a.size)));
    let mut budget = Budget {
        line_width,
        wanted: Mask::new(width, height),
        inked: Mask::new(width, height),
        offsets: vec![0; width * height],
    };
    let mut kept: Vec<Mark> = Vec::new();
    for seen in [true, false].into_iter().filter(|&seen| seen || covered) {
        let pieces = || {
            trails.iter().flat_map(move |trail| {
                let pieces = trail.marks.chunk_by(|a, b| a.is_seen() == b.is_seen());
                pieces.filter(move |piece| piece[0].is_seen() == seen).map(move |piece| (trail, piece))
            })
        };
        pieces().flat_map(|(_, piece)| piece).for_each(|mark| budget.wanted.set(mark.dot, true));
        for (trail, piece) in pieces() {
            let start = kept.len();
            if trail.rank == Rank::Outline && seen {
                kept.extend(piece);
            } else {
                budget.choose(piece, trail.simple, &mut kept);
            }
            for &Mark { dot: dot @ [x, y], offset, .. } in &kept[start..] {
                if !budget.inked.get(dot) {
                    budget.inked.set(dot, true);
                    budget.offsets[y as usize * width + x as usize] = offset;
                }
            }
        }
    }
    kept
}

impl Budget {
    /// Keeps the stretches of a piece that have room, and are long enough to read as lines.
    fn choose(&self, piece: &[Mark], simple: bool, kept: &mut Vec<Mark>) {
        // For each mark, the berth that it needs, if it has it.
        let room: Vec<Option<usize>> = piece
            .iter()
            .map(|mark| Some(self.berth(mark, simple)).filter(|&berth| self.is_clear(mark, berth)))
            .collect();
        let (mut start, mut done) = (0, 0);
        for stretch in room.chunk_by(|a, b| a.is_some() == b.is_some()) {
            let berths = stretch.iter().flatten();
            let least = berths.clone().min();
            let mean = berths.sum::<usize>() as f64 / stretch.len() as f64;
            let shortest = (SPECK + 2.0 * mean) * self.line_width;
            if least.is_some_and(|&least| (simple && least == 0) || stretch.len() as f64 >= shortest) {
                // It runs on into the berth of the line that it meets, so that corners close.
                let overrun = |end: Option<usize>| self.dots(end.unwrap_or(0));
                let from = (start - overrun(stretch[0]).min(start)).max(done);
                done = piece.len().min(start + stretch.len() + overrun(stretch[stretch.len() - 1]));
                kept.extend(&piece[from.min(done)..done]);
            }
            start += stretch.len();
        }
    }

    /// How many line widths of paper a mark needs to each side. A covered line needs twice as many.
    fn berth(&self, mark: &Mark, simple: bool) -> usize {
        let radius = (NEIGHBOURHOOD * self.line_width) as i32;
        let crowding = self.wanted.count_round(mark.dot, radius) as f32 / (2 * radius + 1) as f32;
        let berth = if simple && crowding <= CROWDED_IF_SIMPLE {
            0
        } else {
            CROWDED.partition_point(|&level| level < crowding)
        };
        if mark.is_seen() { berth } else { 2 * berth }
    }

    /// How many dots to each side of a line's middle must be free, for a berth.
    fn dots(&self, berth: usize) -> usize {
        if berth == 0 { 0 } else { ((berth + 1) as f64 * self.line_width) as usize - 1 }
    }

    fn is_clear(&self, &Mark { dot: [x, y], steep, offset, .. }: &Mark, berth: usize) -> bool {
        let reach = self.dots(berth) as i32 + 1;
        let crowds = |by: i32| {
            let dot @ [x, y] = if steep { [x + by, y] } else { [x, y + by] };
            let gap = || {
                256 * by + i32::from(self.offsets[y as usize * self.inked.width + x as usize])
                    - i32::from(offset)
            };
            self.inked.get(dot) && gap().abs() < 256 * reach - LEEWAY
        };
        berth == 0 || !(-reach..=reach).any(crowds)
    }
}
