//! A picture in pixels.

use std::ops::Range;

use crate::color::Rgb;

/// Rows of pixels, top row first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Image {
    pub width: usize,
    pub height: usize,
    /// The colour where nothing is drawn.
    pub paper: Rgb,
    pub pixels: Vec<[u8; 3]>,
}

impl Image {
    pub fn new(width: usize, height: usize, paper: Rgb) -> Self {
        Self { width, height, paper, pixels: [paper.0].repeat(width * height) }
    }

    pub fn fill(&mut self, [columns, rows]: [Range<usize>; 2], color: Rgb) {
        for row in rows {
            self.pixels[row * self.width..][columns.clone()].fill(color.0);
        }
    }

    /// A part of the image as it would be if it were stretched to `size`.
    pub fn part(&self, [columns, rows]: [Range<usize>; 2], size: [usize; 2]) -> Self {
        let columns: Vec<usize> = columns.map(|x| (2 * x + 1) * self.width / (2 * size[0])).collect();
        let mut pixels = Vec::with_capacity(columns.len() * rows.len());
        for y in rows.clone() {
            let row = &self.pixels[(2 * y + 1) * self.height / (2 * size[1]) * self.width..];
            pixels.extend(columns.iter().map(|&x| row[x]));
        }
        Self { width: columns.len(), height: rows.len(), paper: self.paper, pixels }
    }
}
