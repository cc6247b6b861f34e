//! A bit for each dot, and linking the dots that are set into paths.
//!
//! Linking uses hysteresis, as Canny's edge detector does: weak dots count only when they are joined to
//! strong ones. Short runs are dropped as noise.

use std::ops::Range;

use crate::raster::visibility_buffer::set_bits;

#[derive(Clone)]
pub(super) struct BitMask {
    pub width: usize,
    pub height: usize,
    /// The words in a row. Bit 0 of the first is column 0.
    pub stride: usize,
    pub words: Vec<u64>,
}

impl BitMask {
    pub fn new(width: usize, height: usize) -> Self {
        let stride = width.div_ceil(64);
        Self { width, height, stride, words: vec![0; stride * height] }
    }

    /// Beyond the edges nothing is set.
    #[inline(always)]
    pub fn get(&self, [x, y]: [i32; 2]) -> bool {
        let (x, y) = (x as usize, y as usize);
        x < self.width && y < self.height && self.words[y * self.stride + x / 64] >> (x % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn set(&mut self, [x, y]: [i32; 2], on: bool) {
        let word = &mut self.words[y as usize * self.stride + x as usize / 64];
        *word = *word & !(1 << (x % 64)) | u64::from(on) << (x % 64);
    }

    pub fn row(&self, y: usize) -> &[u64] {
        &self.words[y * self.stride..][..self.stride]
    }

    /// The dots that are set, row by row.
    pub fn dots(&self) -> impl Iterator<Item = [i32; 2]> {
        self.words.iter().enumerate().flat_map(move |(index, &word)| {
            set_bits(word)
                .map(move |bit| [(index % self.stride * 64 + bit) as i32, (index / self.stride) as i32])
        })
    }

    /// How many are set in the square that reaches `radius` dots to each side of a dot.
    #[inline]
    pub fn count_round(&self, [x, y]: [i32; 2], radius: i32) -> u32 {
        let within = |centre: i32, size: usize| {
            ((centre - radius).max(0) as usize, (size - 1).min((centre + radius) as usize))
        };
        let (left, right) = within(x, self.width);
        let (top, bottom) = within(y, self.height);
        let mut count = 0;
        for word in left / 64..=right / 64 {
            let wanted = u64::MAX << left.saturating_sub(64 * word)
                & u64::MAX >> (64 * word + 63).saturating_sub(right);
            let in_row = |y: usize| (self.words[y * self.stride + word] & wanted).count_ones();
            count += (top..bottom + 1).map(in_row).sum::<u32>();
        }
        count
    }
}

/// The eight neighbours of a dot. Those that share a side come first, so that a path skips none.
const NEIGHBOURS: [[i32; 2]; 8] = [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strength {
    None,
    Weak,
    Strong,
    /// Beside the background.
    Certain,
}

/// The two thresholds of hysteresis.
#[derive(Clone, Copy)]
pub(super) struct Thresholds {
    pub weak: f32,
    pub strong: f32,
}

impl Strength {
    pub fn of(measure: f32, Thresholds { weak, strong }: Thresholds) -> Self {
        [Self::None, Self::Weak, Self::Strong][usize::from(measure > weak) + usize::from(measure > strong)]
    }
}

/// Visits the dots of a range that pass a test. Few do, so the test runs as a vector loop first.
#[inline(always)]
pub(super) fn visit_where(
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

/// The paths through each connected run that has a certain dot, or has a strong one and is at least
/// `shortest` dots long.
pub(super) fn hysteresis(
    [width, height]: [usize; 2],
    candidates: &[([i32; 2], Strength)],
    shortest: usize,
) -> Vec<Vec<[i32; 2]>> {
    let [mut waiting, mut strong, mut certain, mut kept] = [0; 4].map(|_| BitMask::new(width, height));
    for &(dot, strength) in candidates {
        let levels = [Strength::Weak, Strength::Strong, Strength::Certain];
        for (mask, least) in [&mut waiting, &mut strong, &mut certain].into_iter().zip(levels) {
            if strength >= least {
                mask.set(dot, true);
            }
        }
    }
    for start in strong.dots() {
        let run = flood(&mut waiting, start);
        if run.len() >= shortest || run.iter().any(|&dot| certain.get(dot)) {
            run.into_iter().for_each(|dot| kept.set(dot, true));
        }
    }
    let starts: Vec<[i32; 2]> = kept.dots().collect();
    starts.into_iter().map(|start| follow(&mut kept, start)).filter(|path| !path.is_empty()).collect()
}

fn neighbours([x, y]: [i32; 2]) -> [[i32; 2]; 8] {
    NEIGHBOURS.map(|[dx, dy]| [x + dx, y + dy])
}

/// Clears a dot, and returns whether it was set.
fn take(mask: &mut BitMask, dot: [i32; 2]) -> bool {
    let set = mask.get(dot);
    if set {
        mask.set(dot, false);
    }
    set
}

/// Flood fill: clears and returns all the dots that are connected to `start`.
fn flood(mask: &mut BitMask, start: [i32; 2]) -> Vec<[i32; 2]> {
    let mut run = Vec::from_iter(take(mask, start).then_some(start));
    let mut next = 0;
    while let Some(&dot) = run.get(next) {
        run.extend(neighbours(dot).into_iter().filter(|&dot| take(mask, dot)));
        next += 1;
    }
    run
}

/// Clears and returns one path through `start`, as far as it goes both ways.
fn follow(mask: &mut BitMask, start: [i32; 2]) -> Vec<[i32; 2]> {
    let mut path: Vec<[i32; 2]> = take(mask, start).then_some(start).into_iter().collect();
    for _ in 0..2 {
        while let Some(&last) = path.last()
            && let Some(next) = neighbours(last).into_iter().find(|&dot| take(mask, dot))
        {
            path.push(next);
        }
        path.reverse();
    }
    path
}
