//! A picture in pixels. Each row stores only the stretch that has been drawn in, so the empty background
//! costs nothing to make or to encode.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use crate::color::Rgb;
use crate::raster::hull;

#[derive(Clone, Debug)]
pub(crate) struct Image {
    pub width: usize,
    pub height: usize,
    /// The colour where nothing is drawn.
    pub paper: Rgb,
    /// Top row first.
    pub(super) rows: Vec<Row>,
}

/// The pixels from a column on. The rest of the row is paper.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    start: usize,
    pub pixels: Vec<[u8; 3]>,
}

impl Row {
    pub fn columns(&self) -> Range<usize> {
        self.start..self.start + self.pixels.len()
    }

    /// Some columns to draw in. Those that were not stored before are `paper`.
    #[inline]
    pub fn columns_mut(&mut self, columns: Range<usize>, paper: Rgb) -> &mut [[u8; 3]] {
        if columns.is_empty() {
            return &mut [];
        }
        if self.pixels.is_empty() {
            self.start = columns.start;
        }
        if columns.start < self.start {
            self.pixels.splice(..0, std::iter::repeat_n(paper.0, self.start - columns.start));
            self.start = columns.start;
        }
        let missing = columns.end.saturating_sub(self.columns().end);
        append_paper(&mut self.pixels, missing, paper);
        &mut self.pixels[columns.start - self.start..columns.end - self.start]
    }
}

/// Three bytes at a time would be slow, so what has been appended is copied again and again.
#[inline]
fn append_paper(pixels: &mut Vec<[u8; 3]>, count: usize, paper: Rgb) {
    let (start, end) = (pixels.len(), pixels.len() + count);
    pixels.reserve(count);
    pixels.resize(start + count.min(8), paper.0);
    while pixels.len() < end {
        pixels.extend_from_within(start..start + (pixels.len() - start).min(end - pixels.len()));
    }
}

impl Image {
    pub fn new(width: usize, height: usize, paper: Rgb) -> Self {
        Self { width, height, paper, rows: vec![Row::default(); height] }
    }

    #[inline]
    pub fn pixel(&self, [x, y]: [usize; 2]) -> Rgb {
        let row = &self.rows[y];
        row.pixels.get(x.wrapping_sub(row.start)).map_or(self.paper, |&pixel| Rgb(pixel))
    }

    /// `None` if there is no pixel at that place.
    pub fn get(&self, [x, y]: [isize; 2]) -> Option<Rgb> {
        let is_inside = (0..self.width as isize).contains(&x) && (0..self.height as isize).contains(&y);
        is_inside.then(|| self.pixel([x as usize, y as usize]))
    }

    /// The columns beyond which some rows are only paper.
    pub(super) fn drawn_columns(&self, rows: Range<usize>) -> Range<usize> {
        hull(self.rows[rows].iter().map(Row::columns))
    }

    pub(super) fn is_grey(&self) -> bool {
        let are_grey = |pixels: &[[u8; 3]]| {
            dispatch!(Level::new(), _ => {
                let mut tints = 0;
                for &[red, green, blue] in pixels {
                    tints |= (red ^ green) | (red ^ blue);
                }
                tints == 0
            })
        };
        are_grey(&[self.paper.0]) && self.rows.iter().all(|row| are_grey(&row.pixels))
    }

    /// Appends some columns of a row to a list.
    pub(super) fn read(&self, columns: Range<usize>, y: usize, pixels: &mut Vec<[u8; 3]>) {
        let row = &self.rows[y];
        let [start, end] = [row.start, row.columns().end].map(|x| x.clamp(columns.start, columns.end));
        append_paper(pixels, start - columns.start, self.paper);
        if start < end {
            pixels.extend_from_slice(&row.pixels[start - row.start..end - row.start]);
        }
        append_paper(pixels, columns.end - end, self.paper);
    }

    /// Every pixel, row by row.
    pub fn to_pixels(&self) -> Vec<[u8; 3]> {
        let mut pixels = Vec::with_capacity(self.width * self.height);
        (0..self.height).for_each(|y| self.read(0..self.width, y, &mut pixels));
        pixels
    }

    pub fn fill(&mut self, [columns, rows]: [Range<usize>; 2], color: Rgb) {
        for row in &mut self.rows[rows] {
            row.columns_mut(columns.clone(), self.paper).fill(color.0);
        }
    }

    /// Mixes a `share` of a colour into a pixel, if there is one at that place.
    pub fn blend(&mut self, at @ [x, y]: [isize; 2], color: Rgb, share: f32) {
        if let Some(under) = self.get(at) {
            let (x, y) = (x as usize, y as usize);
            self.fill([x..x + 1, y..y + 1], under.mix(color, share));
        }
    }

    /// Copies in another image, which must fit, with its top left at a `corner`.
    pub fn paste(&mut self, other: &Self, [left, top]: [usize; 2]) {
        let mut pixels = Vec::new();
        for (y, row) in self.rows[top..top + other.height].iter_mut().enumerate() {
            pixels.clear();
            other.read(0..other.width, y, &mut pixels);
            row.columns_mut(left..left + other.width, self.paper).copy_from_slice(&pixels);
        }
    }

    /// A part of the image as it would be if it were stretched to `size`.
    pub fn part(&self, [columns, rows]: [Range<usize>; 2], size: [usize; 2]) -> Self {
        let columns: Vec<usize> = columns.map(|x| (2 * x + 1) * self.width / (2 * size[0])).collect();
        let stretch = |y: usize| {
            let row = &self.rows[(2 * y + 1) * self.height / (2 * size[1])];
            let [start, end] =
                [row.start, row.columns().end].map(|side| columns.partition_point(|&x| x < side));
            Row { start, pixels: columns[start..end].iter().map(|&x| row.pixels[x - row.start]).collect() }
        };
        Self {
            width: columns.len(),
            height: rows.len(),
            paper: self.paper,
            rows: rows.map(stretch).collect(),
        }
    }
}
