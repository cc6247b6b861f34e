//! One bit for each dot.

use crate::raster::buffer::set_bits;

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
            count += (top..bottom + 1)
                .map(|y| (self.words[y * self.stride + word] & wanted).count_ones())
                .sum::<u32>();
        }
        count
    }
}
