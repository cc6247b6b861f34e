//! Axis-aligned boxes.

use crate::viewing::Vec3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Default for Bounds {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Bounds {
    pub const EMPTY: Self = Self {
        min: Vec3::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Vec3::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The twelve edges of a box, as indices into its [corners](Self::corners).
    pub const EDGES: [[usize; 2]; 12] =
        [[0, 1], [2, 3], [4, 5], [6, 7], [0, 2], [1, 3], [4, 6], [5, 7], [0, 4], [1, 5], [2, 6], [3, 7]];

    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.zip(other.min, f64::min), max: self.max.zip(other.max, f64::max) }
    }

    pub fn with(self, point: Vec3) -> Self {
        self.union(Self { min: point, max: point })
    }

    /// Whether another box reaches no more than a `margin` out of this one.
    pub fn contains(&self, other: &Self, margin: f64) -> bool {
        (0..3).all(|axis| {
            self.min[axis] - margin <= other.min[axis] && other.max[axis] <= self.max[axis] + margin
        })
    }

    pub fn moved(self, offset: Vec3) -> Self {
        Self { min: self.min + offset, max: self.max + offset }
    }

    pub fn centre(&self) -> Vec3 {
        (self.min + self.max) / 2.0
    }

    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }

    /// The index of the axis along which the box is longest.
    pub fn longest_axis(&self) -> usize {
        let size = self.size();
        (1..3).fold(0, |best, axis| if size[axis] > size[best] { axis } else { best })
    }

    /// Bits 0, 1 and 2 of a corner's index choose the high x, y and z.
    pub fn corners(&self) -> [Vec3; 8] {
        let ends = [self.min, self.max];
        std::array::from_fn(|i| Vec3::new(ends[i & 1].x, ends[i >> 1 & 1].y, ends[i >> 2].z))
    }
}
