//! The outline: the dots at which a model ends and the background begins.
//!
//! The depth buffer has only the dots whose centres are covered. That would leave out an aerial or
//! a thin rim for some frames and not for others. So the *fringe* counts too: the dots beyond those
//! that any edge passes through.

use fearless_simd::dispatch;

use super::mask::BitMask;
use super::trail::LineFragment;
use crate::raster::buffer::{Band, VISIBLE, VisibilityBuffer, set_bits};
use crate::raster::plan::FrameContext;

pub(super) struct Outline {
    /// The first and last of each row and each column.
    pub outer: Vec<LineFragment>,
    /// The rest, which are round holes and in deep bays.
    pub inner: Vec<LineFragment>,
}

/// Readies a band for the fringe. Where there is a surface, it gets a key that no line can beat.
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
        for (word, (solid, more)) in words.iter_mut().zip(surfaces.row(y).chunks(64).zip(fringe.row(y).chunks(64))) {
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
