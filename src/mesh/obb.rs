//! Oriented bounding boxes (OBBs), which fit long thin triangles that lie aslant.

use cgmath::{InnerSpace, Zero};

use crate::viewing::Vec3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Obb {
    centre: Vec3,
    /// At right angles, and of length 1.
    axes: [Vec3; 3],
    /// Half its size along each.
    radii: [f64; 3],
}

impl Obb {
    /// The box between two corners that has the world's axes.
    pub fn aligned(min: Vec3, max: Vec3) -> Self {
        let axes = [Vec3::unit_x(), Vec3::unit_y(), Vec3::unit_z()];
        Self { centre: (min + max) / 2.0, axes, radii: ((max - min) / 2.0).into() }
    }

    /// A box round some triangles, with a `margin`. Its first axis is along their longest side, and its
    /// second points at the corner that is furthest from that. `None` if all are in line.
    pub fn around(triangles: impl Iterator<Item = [Vec3; 3]> + Clone, margin: f64) -> Option<Self> {
        let sides = triangles.clone().flat_map(|[a, b, c]| [(a, b - a), (b, c - b), (c, a - c)]);
        let (origin, side) = sides.max_by(|a, b| a.1.magnitude2().total_cmp(&b.1.magnitude2()))?;
        let offsets = triangles.flatten().map(|corner| corner - origin);
        let normals = offsets.clone().map(|offset| side.cross(offset));
        let normal = normals.max_by(|a, b| a.magnitude2().total_cmp(&b.magnitude2()))?;
        // Rounding can tilt the normal of a sliver, so the frame is squared up from the side.
        let across = normal.cross(side).normalize();
        let axes = [side.normalize(), across, side.normalize().cross(across)];
        let (mut low, mut high) = (Vec3::zero(), Vec3::zero());
        for offset in offsets {
            let along = Vec3::from(axes.map(|axis| axis.dot(offset)));
            low = low.zip(along, f64::min);
            high = high.zip(along, f64::max);
        }
        let middle = (low + high) / 2.0;
        let centre = origin + axes[0] * middle.x + axes[1] * middle.y + axes[2] * middle.z;
        let radii = (high - middle).map(|radius| radius + margin).into();
        centre.magnitude2().is_finite().then_some(Self { centre, axes, radii })
    }

    /// The square of its distance from a point, which is 0 inside it.
    #[inline]
    pub fn distance2(&self, point: Vec3) -> f64 {
        let beyond = |index: usize| self.axes[index].dot(point - self.centre).abs() - self.radii[index];
        (0..3).map(|index| beyond(index).max(0.0).powi(2)).sum()
    }

    /// The slab test: a ray is in the box while it is between all three pairs of sides.
    #[inline]
    pub fn meets_ray(&self, start: Vec3, direction: Vec3) -> bool {
        let (mut enter, mut leave) = (0.0, f64::INFINITY);
        for (axis, radius) in self.axes.into_iter().zip(self.radii) {
            let [a, b] =
                [-radius, radius].map(|side| (side + axis.dot(self.centre - start)) / axis.dot(direction));
            enter = a.min(b).max(enter);
            leave = a.max(b).min(leave);
        }
        enter <= leave
    }

    /// The separating axis test. Two boxes are apart if their shadows are, along an axis of either or along
    /// the cross product of an axis of each.
    pub fn overlaps(&self, other: &Self) -> bool {
        let gap = other.centre - self.centre;
        let separates = |axis: Vec3| {
            let shadow = |Self { axes, radii, .. }: &Self| -> f64 {
                (0..3).map(|index| radii[index] * axes[index].dot(axis).abs()).sum()
            };
            gap.dot(axis).abs() > shadow(self) + shadow(other)
        };
        // The thinnest directions come first, as they are the likeliest to separate.
        let box_axes = [2, 1, 0].into_iter().flat_map(|index| [self.axes[index], other.axes[index]]);
        let crossed = self.axes.into_iter().flat_map(|a| other.axes.map(|b| a.cross(b)));
        !box_axes.chain(crossed).any(separates)
    }
}
