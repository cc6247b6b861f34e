//! Coarse shading: lighting one dot in four, where a square of four dots is to become one pixel.
//!
//! The top left dot of every square is lit. If the square is one unbroken surface, and that dot is like those
//! of the squares to its right and below, its colour is used for all four. At an outline, a crease or a
//! detail of a texture it is not, and there the other three are lit too.

use std::ops::Range;

use crate::raster::visibility_buffer::{VisibilityBuffer, hull, nearness};
use crate::raster::window::DotDepth;
use crate::raster::{Dot, FrameContext, Output};

/// Colours are alike if no channel differs by more than this.
const ALIKE: u8 = 10;
/// A surface is broken where its depth jumps by more than this many dots.
const UNBROKEN: f32 = 8.0;

/// Squares are examined this many at a time.
const RUN: usize = 16;

pub(super) struct CoarseShading<'a> {
    surfaces: &'a VisibilityBuffer,
    dot_depth: DotDepth,
    /// The top row of the squares that are ready.
    top: Option<usize>,
    /// That row and the one two below, with their even columns lit, and an empty square at the end.
    corners: [Vec<Dot>; 2],
    /// The columns of each that may have been lit.
    lit: [Range<usize>; 2],
    /// The squares that are not empty, whether one dot will do for each square, and those where it will not.
    span: Range<usize>,
    even: Vec<bool>,
    uneven: Vec<usize>,
    columns: Vec<u32>,
}

impl<'a> CoarseShading<'a> {
    /// `None` unless the framebuffer will be averaged down in squares of four.
    pub fn new(frame: &FrameContext<'_>, surfaces: &'a VisibilityBuffer) -> Option<Self> {
        (frame.input.options.output == Output::Image { samples: 2 }).then(|| Self {
            surfaces,
            dot_depth: frame.dot_depth,
            top: None,
            corners: [0; 2].map(|_| vec![Dot::EMPTY; frame.width + 2]),
            lit: [0..0, 0..0],
            span: 0..0,
            even: vec![false; frame.width / 2],
            uneven: Vec::new(),
            columns: Vec::with_capacity(frame.width),
        })
    }

    /// Shades a row. `light` is given a row's number, the columns to light, and where to put them.
    #[inline(always)]
    pub fn shade_row(
        &mut self,
        y: usize,
        dots: &mut [Dot],
        mut light: impl FnMut(usize, &[u32], &mut [Dot]),
    ) {
        let top = y & !1;
        if self.top != Some(top) {
            if self.top.is_none_or(|last| last + 2 != top) {
                self.light_corners(top, &mut light);
            }
            self.light_corners(top + 2, &mut light);
            self.classify(top);
        }
        let (span, keys) = (self.span.clone(), self.surfaces.row(y));
        let pairs = dots.as_chunks_mut::<2>().0;
        let corners = self.corners[0].as_chunks::<2>().0;
        let even = &self.even[span.clone()];
        for ((pair, &[corner, _]), &even) in
            pairs[span.clone()].iter_mut().zip(&corners[span.clone()]).zip(even)
        {
            *pair = [even || y == top, even].map(|shared| if shared { corner } else { Dot::EMPTY });
        }
        self.columns.clear();
        for &square in &self.uneven {
            let unlit = 2 * square + usize::from(y == top)..2 * square + 2;
            self.columns.extend(unlit.filter(|&x| keys[x] != 0).map(|x| x as u32));
        }
        light(y, &self.columns, dots);
    }

    /// Moves the lower corners up, and lights row `y` in their place.
    #[inline(always)]
    fn light_corners(&mut self, y: usize, light: &mut impl FnMut(usize, &[u32], &mut [Dot])) {
        self.corners.swap(0, 1);
        self.lit.swap(0, 1);
        let stale = std::mem::replace(&mut self.lit[1], self.surfaces.occupied(y));
        self.corners[1][stale].fill(Dot::EMPTY);
        if y < self.surfaces.height {
            let (keys, span) = (self.surfaces.row(y), self.surfaces.occupied(y));
            self.columns.resize(span.len() / 2, 0);
            let (mut count, firsts) = (0, (span.start as u32..).step_by(2 * RUN));
            for (first, pairs) in firsts.zip(keys[span].as_chunks::<2>().0.chunks(RUN)) {
                // Most runs of squares are wholly covered, and need no test of each.
                if let Ok(pairs) = <&[[u64; 2]; RUN]>::try_from(pairs)
                    && pairs.as_flattened().iter().fold(true, |all, &key| all & (key != 0))
                {
                    self.columns[count..][..RUN]
                        .copy_from_slice(&std::array::from_fn::<_, RUN, _>(|step| first + 2 * step as u32));
                    count += RUN;
                    continue;
                }
                for (x, &[key, _]) in (first..).step_by(2).zip(pairs) {
                    self.columns[count] = x;
                    count += usize::from(key != 0);
                }
            }
            light(y, &self.columns[..count], &mut self.corners[1]);
        }
    }

    #[inline(always)]
    fn classify(&mut self, top: usize) {
        let span = hull([self.surfaces.occupied(top), self.surfaces.occupied(top + 1)]);
        self.top = Some(top);
        self.span = span.start / 2..span.end / 2;

        let even = &mut self.even[self.span.clone()];
        let [upper, lower] =
            [top, top + 1].map(|y| &self.surfaces.row(y)[span.start..].as_chunks::<2>().0[..even.len()]);
        for ((even, &[a, b]), &[c, d]) in even.iter_mut().zip(upper).zip(lower) {
            let (least, most) = (a.min(b).min(c.min(d)), a.max(b).max(c.max(d)));
            let jump = nearness(most) - nearness(least);
            *even = (least != 0) & (jump <= UNBROKEN * self.dot_depth.at(nearness(most)));
        }
        let [here, right, below, across] = [(0, 0), (0, 2), (1, 0), (1, 2)]
            .map(|(row, shift)| &self.corners[row][span.start + shift..].as_chunks::<2>().0[..even.len()]);
        for square in 0..even.len() {
            let [a, b, c, d] = [here[square][0], right[square][0], below[square][0], across[square][0]];
            even[square] &= is_alike(a, b) & is_alike(a, c) & is_alike(a, d);
        }
        self.uneven.clear();
        for (first, even) in self.span.clone().step_by(2 * RUN).zip(even.chunks(2 * RUN)) {
            if !even.iter().fold(true, |all, even| all & even) {
                self.uneven.extend((first..).zip(even).filter(|(_, even)| !**even).map(|(square, _)| square));
            }
        }
    }
}

#[inline(always)]
fn is_alike(first: Dot, other: Dot) -> bool {
    let ([a, b, c], [p, q, r]) = (first.color.0, other.color.0);
    (other.tone != 0) & (a.abs_diff(p).max(b.abs_diff(q)).max(c.abs_diff(r)) <= ALIKE)
}
