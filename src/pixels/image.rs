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
        // Copying one row again and again reads only from the cache.
        let (row, mut pixels) = ([paper.0].repeat(width), Vec::with_capacity(width * height));
        (0..height).for_each(|_| pixels.extend_from_slice(&row));
        Self { width, height, paper, pixels }
    }

    pub fn fill(&mut self, [columns, rows]: [Range<usize>; 2], color: Rgb) {
        for row in rows {
            self.pixels[row * self.width..][columns.clone()].fill(color.0);
        }
    }

    pub fn get(&self, [x, y]: [isize; 2]) -> Option<Rgb> {
        let is_inside = (0..self.width as isize).contains(&x) && (0..self.height as isize).contains(&y);
        is_inside.then(|| Rgb(self.pixels[y as usize * self.width + x as usize]))
    }

    /// Mixes a `share` of a colour into a pixel, if there is one at that place.
    pub fn blend(&mut self, at @ [x, y]: [isize; 2], color: Rgb, share: f32) {
        if let Some(under) = self.get(at) {
            self.pixels[y as usize * self.width + x as usize] = under.mix(color, share).0;
        }
    }

    /// Copies in another image, which must fit, with its top left at a `corner`.
    pub fn paste(&mut self, other: &Self, [left, top]: [usize; 2]) {
        for (row, pixels) in other.pixels.chunks(other.width.max(1)).enumerate() {
            self.pixels[(top + row) * self.width + left..][..other.width].copy_from_slice(pixels);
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
