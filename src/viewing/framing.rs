//! Finding the distance at which a scene fills the picture.
//!
//! A point that lies x to the side of the target and z behind it is in the picture when
//! |x| ≤ slope · (distance + z), where the slope is the tangent of half the field of view. Each
//! point so asks for a least distance, and the camera takes the greatest of them.

use cgmath::InnerSpace;

use super::lens::Opening;
use super::rig::Rig;
use super::{Handedness, Vec3};

/// The share of the picture that the scene fills.
const FILL: f64 = 0.92;

impl Rig {
    /// The least distance from the target at which every point is in a picture of this `aspect`,
    /// or `None` if distance changes nothing.
    pub fn framing_distance(&self, points: impl Iterator<Item = Vec3>, aspect: f64) -> Option<f64> {
        let frame = self.camera.frame(self.convention.handedness).ok()?;
        let lens = &self.lens;
        let slopes = match lens.opening {
            Opening::Fov(_) if lens.parallel && lens.view_plane.is_some() => return None,
            Opening::Fov(fov) => [self.aspect(aspect), 1.0].map(|side| side * (fov.to_radians() / 2.0).tan()),
            Opening::Pinhole(pinhole) => {
                let [left, right, bottom, top] = pinhole.window();
                [[left, right], [bottom, top]].map(|[low, high]| high.min(-low).max((high - low) / 8.0))
            }
            Opening::Window(_) if lens.parallel => return None,
            Opening::Window([left, right, bottom, top]) => {
                [right - left, top - bottom].map(|side| side.abs() / 2.0 / lens.near.unwrap_or(1.0))
            }
        };
        let [per_x, per_y] = slopes.map(|slope| 1.0 / (slope * FILL));
        let ahead = if self.convention.handedness == Handedness::Left { frame.w } else { -frame.w };
        let [shear_x, shear_y] = lens.shear();
        let across = frame.u + ahead * shear_x;
        let up = frame.v + ahead * shear_y;
        let needs = points.map(|point| {
            let offset = point - self.camera.target;
            let side = (offset.dot(across).abs() * per_x).max(offset.dot(up).abs() * per_y);
            let behind = offset.dot(ahead);
            // A point straight ahead asks for no room at the side, yet must stay before the eye.
            if lens.parallel { side } else { (side - behind).max(-1.25 * behind) }
        });
        Some(needs.fold(0.0, f64::max)).filter(|distance| distance.is_normal())
    }

    /// Raises or lowers the camera until the points leave equal room above and below. Seen from
    /// above in perspective, the near side of a thing hangs lower than its far side rises.
    pub fn level_with(&mut self, points: &[Vec3], aspect: f64) {
        let Ok(frame) = self.camera.frame(self.convention.handedness) else { return };
        let (back, slant) = (self.camera.back(), frame.v.dot(self.vertical));
        if slant < 0.5 || self.lens.parallel {
            return;
        }
        // The distance and the height depend on each other, but two rounds come close enough.
        for _ in 0..2 {
            let Some(distance) = self.framing_distance(points.iter().copied(), aspect) else { return };
            let heights = points
                .iter()
                .map(|point| point - self.camera.target)
                .map(|offset| offset.dot(frame.v) / (1.0 - offset.dot(back) / distance));
            let lift = self.vertical * midrange(heights) * 0.9 / slant;
            self.camera_mut().translate(lift);
        }
    }

    /// Slides the camera sideways until the points reach equally far left and right, up and down.
    pub fn centre_on(&mut self, points: &[Vec3]) {
        let Ok(frame) = self.camera.frame(self.convention.handedness) else { return };
        for axis in [frame.u, frame.v] {
            let middle = midrange(points.iter().map(|point| (point - self.camera.target).dot(axis)));
            self.camera_mut().translate(axis * middle);
        }
    }

    /// Puts the eye at `distance` from the target, in the direction that it has.
    pub fn stand_at(&mut self, distance: f64) {
        let camera = self.camera_mut();
        camera.eye = camera.target + camera.back() * distance;
    }
}

/// Halfway between the least and the greatest.
fn midrange(values: impl Iterator<Item = f64>) -> f64 {
    let (least, most) =
        values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)));
    least.midpoint(most)
}
