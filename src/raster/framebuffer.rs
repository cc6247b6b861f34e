//! The framebuffer: the finished colour of each dot.

use std::ops::Range;

use super::visibility_buffer::hull;
use crate::color::{Background, Rgb};

/// The Bayer matrix for ordered dithering: the order in which a block of dots fills up, so that any number of
/// them is evenly spread.
pub(crate) const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(4))]
pub(crate) struct Dot {
    pub color: Rgb,
    /// 0 where there is nothing. From 1 it is a surface's brightness, and from 128 a line's nearness. Where
    /// dots must share a colour, the one with the highest tone gives it.
    pub tone: u8,
}

impl Dot {
    pub const EMPTY: Self = Self { color: Rgb::BLACK, tone: 0 };

    /// A surface with a `light` from 0 to 1.
    pub fn surface(color: Rgb, light: f32) -> Self {
        Self { color, tone: 1 + (light.min(1.0) * 126.0) as u8 }
    }

    /// A surface in the depth style, with a `nearness` from 0 to 1. Near stands out most from the background.
    #[inline(always)]
    pub fn of_depth(nearness: f32, background: Background) -> Self {
        let light = if background == Background::Light { 1.0 - nearness } else { nearness };
        Self::surface(Rgb([48; 3]).mix(Rgb([228; 3]), light), light)
    }

    /// A line with a `nearness` from 0 to 1.
    pub fn line(color: Rgb, nearness: f32) -> Self {
        Self { color, tone: 129 + (nearness.min(1.0) * 126.0) as u8 }
    }

    /// A line with the lowest tone, so that any other line's colour is preferred.
    pub fn faint(color: Rgb) -> Self {
        Self { color, tone: 128 }
    }

    /// Red, green, blue and tone, from the low byte up.
    #[inline(always)]
    pub fn bits(self) -> u32 {
        u32::from_le(bytemuck::cast(self))
    }

    #[inline(always)]
    pub fn from_bits(bits: u32) -> Self {
        bytemuck::cast(bits.to_le())
    }

    pub fn is_line(self) -> bool {
        self.tone >= 128
    }

    pub fn is_faint(self) -> bool {
        self.tone == 128
    }

    pub fn light(self) -> f32 {
        f32::from(self.tone.saturating_sub(1)) / 126.0
    }
}

/// Rows of dots, top row first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Framebuffer {
    pub width: usize,
    pub height: usize,
    pub dots: Vec<Dot>,
    /// For each row, the columns beyond which it has nothing.
    pub(super) spans: Vec<Range<usize>>,
    /// False if no dot is a line, which spares looking for any.
    pub may_have_lines: bool,
    /// In the depth style, the distances from the eye that its two extreme greys stand for, near first.
    pub depth_scale: Option<[f64; 2]>,
}

/// Two are equal if they show the same.
impl PartialEq for Framebuffer {
    fn eq(&self, other: &Self) -> bool {
        self.width == other.width && self.dots == other.dots
    }
}

impl Framebuffer {
    pub fn new(width: usize, height: usize, dots: Vec<Dot>) -> Self {
        Self { width, height, dots, spans: vec![0..width; height], may_have_lines: true, depth_scale: None }
    }

    /// The columns from the first dot to the last that any of some rows has, give or take a few.
    pub fn occupied(&self, rows: Range<usize>) -> Range<usize> {
        hull(self.spans[rows].iter().cloned())
    }

    /// Beyond the edges there is nothing.
    #[inline]
    pub fn get(&self, x: isize, y: isize) -> Dot {
        let inside = (x as usize) < self.width && (y as usize) < self.height;
        if inside { self.dots[y as usize * self.width + x as usize] } else { Dot::EMPTY }
    }
}
