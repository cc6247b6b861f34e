//! How much room a scene takes.

use cgmath::{InnerSpace, Zero};

use super::{Bounds, Object};
use crate::settings::Fit;
use crate::viewing::Vec3;

/// The least and the most that a camera is drawn, as shares of the scene's radius.
pub(crate) const FRUSTUM: [f64; 2] = [0.035, 0.14];

/// How much room something takes in the world.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub bounds: Bounds,
    /// Of a sphere about the centre of `bounds` that holds it. It is never zero.
    pub radius: f64,
}

impl Extent {
    /// Of some objects, and some more `points`.
    pub(super) fn of(objects: &[Object], points: &[Vec3], fit: Fit) -> Self {
        let lone = points.iter().map(|&point| Bounds::of([point]));
        let bounds = objects.iter().map(|object| object.bounds(fit)).chain(lone).reduce(Bounds::union);
        let bounds = bounds.unwrap_or(Bounds::of([Vec3::zero()]));
        let lone = points.iter().map(|point| (point - bounds.centre()).magnitude() * (1.0 + FRUSTUM[1]));
        let radius =
            objects.iter().map(|object| object.reach(bounds.centre(), fit)).chain(lone).fold(0.0, f64::max);
        Self {
            bounds,
            radius: if radius > 0.0 { radius } else { (bounds.centre().magnitude() * 1e-6).max(1.0) },
        }
    }
}
