//! How far apart a cloud's points are, which says how large to draw them.

use super::Geometry;
use super::clusters::{Item, halve};
use super::inliers::spread_sample;
use crate::parallel;

/// A point's spacing is the distance to this neighbour, among the few dozen that share its box.
const NEIGHBOUR: usize = 5;
const BOX: usize = 48;
/// Up to this many points each has its own spacing. In a larger cloud they are mostly less than a
/// dot apart, and a sample of `SAMPLE` points gives one spacing for all.
const MOST_MEASURED: usize = 500_000;
const SAMPLE: usize = 50_000;
/// A stray point is drawn no larger than this many times the usual size.
const STRAY: f32 = 2.5;

/// Lengths are in stored units.
#[derive(Debug)]
pub(crate) struct Spacing {
    pub usual: f32,
    each: Vec<f32>,
}

impl Spacing {
    /// For points that stand for no surface.
    pub const NONE: &Self = &Self { usual: 0.0, each: Vec::new() };

    pub(super) fn new(mesh: &Geometry) -> Self {
        let count = mesh.positions.len();
        let measured = if count <= MOST_MEASURED { count } else { SAMPLE };
        let mut items: Vec<Item> =
            spread_sample(count, measured).map(|index| mesh.positions[index]).zip(0..).collect();
        let mut each = vec![0.0; measured];
        measure(&mut items).into_iter().for_each(|(index, spacing)| each[index as usize] = spacing);
        // Scanners repeat points, and a repeat says nothing of the spacing.
        let mut sorted: Vec<f32> = each.iter().copied().filter(|&spacing| spacing > 0.0).collect();
        let place = sorted.len() * 2 / 3;
        let usual =
            if sorted.is_empty() { 0.0 } else { *sorted.select_nth_unstable_by(place, f32::total_cmp).1 };
        // On a surface, a quarter of the points are twice as far apart.
        let usual = usual * (measured as f32 / count as f32).sqrt();
        Self { usual, each: if measured == count { each } else { Vec::new() } }
    }

    #[inline(always)]
    pub fn at(&self, point: u32) -> f32 {
        self.each.get(point as usize).map_or(self.usual, |spacing| spacing.min(self.widest()))
    }

    #[inline(always)]
    pub fn widest(&self) -> f32 {
        if self.each.is_empty() { self.usual } else { STRAY * self.usual }
    }
}

fn measure(items: &mut [Item]) -> Vec<(u32, f32)> {
    let count = items.len();
    if count > BOX {
        let (low, high) = halve(items, 1);
        let (mut first, second) = parallel::both(count, || measure(low), || measure(high));
        first.extend(second);
        return first;
    }
    let spacing = |&([x, y, z], index): &Item| {
        let mut squares = [0; BOX];
        for (square, ([a, b, c], _)) in squares.iter_mut().zip(&*items) {
            *square = ((a - x) * (a - x) + (b - y) * (b - y) + (c - z) * (c - z)).to_bits();
        }
        (index, f32::from_bits(*squares[..count].select_nth_unstable(NEIGHBOUR.min(count - 1)).1).sqrt())
    };
    items.iter().map(spacing).collect()
}
