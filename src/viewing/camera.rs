//! The look-at camera: where the eye is, and which way it faces.
//!
//! The camera's frame is the eye and three unit vectors: u to the right, v up, and w along the
//! line of sight. With d the direction to the target,
//!
//! ```text
//! w = −d (right-handed) or d (left-handed),   u = normalize(up × w),   v = w × u.
//! ```
//!
//! The view matrix rewrites a point in that frame, so its rows are u, v and w.

use std::f64::consts::FRAC_PI_2;

use cgmath::{Array, InnerSpace, Matrix3, Rad};

use super::{CameraError, Eye, Handedness, Transform, Vec3, World, from_rows};

/// Below this sine, two unit vectors are parallel.
const PARALLEL: f64 = 1e-9;

/// A camera's position and aim, in world coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The centre of projection.
    pub eye: Vec3,
    /// The point looked at, and orbited.
    pub target: Vec3,
    /// Roughly which way is up in the picture.
    pub up: Vec3,
}

/// The origin and axes of eye space, in world coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The origin.
    pub eye: Vec3,
    /// To the right of the picture.
    pub u: Vec3,
    /// To the top of the picture.
    pub v: Vec3,
    /// Away from the target if right-handed, towards it if left-handed.
    pub w: Vec3,
}

impl Camera {
    /// A camera at `eye` that looks at `target`.
    pub fn new(eye: Vec3, target: Vec3, up: Vec3) -> Self {
        Self { eye, target, up }
    }

    /// The camera's frame, or the reason that it has none.
    pub fn frame(&self, handedness: Handedness) -> Result<Frame, CameraError> {
        for (name, vector) in [("eye", self.eye), ("target", self.target), ("up", self.up)] {
            if !vector.magnitude2().is_finite() {
                return Err(CameraError::NotFinite(name));
            }
        }
        let w = -self.back() * handedness.forward();
        if !w.is_finite() {
            return Err(CameraError::EyeOnTarget);
        }
        let across = self.up.normalize().cross(w);
        if !across.is_finite() || across.magnitude() < PARALLEL {
            return Err(CameraError::UpAlongView);
        }
        let u = across.normalize();
        Ok(Frame { eye: self.eye, u, v: w.cross(u), w })
    }

    /// From the eye to the target.
    pub fn distance(&self) -> f64 {
        (self.eye - self.target).magnitude()
    }

    /// The unit vector from the target to the eye.
    pub(crate) fn back(&self) -> Vec3 {
        (self.eye - self.target).normalize()
    }

    /// Carries the eye round the target: `yaw` radians about the unit vector `vertical`, and
    /// `pitch` radians towards it.
    ///
    /// The climb stops at the pole. `up` turns with the eye, so it never lines up with the view.
    pub fn orbit(&mut self, vertical: Vec3, yaw: f64, pitch: f64) {
        let back = self.back();
        let side = vertical.cross(back);
        let right = self.up.cross(back).normalize();
        // At a pole, only the camera's own right says which way is back down.
        let edge = if side.magnitude() < 1e-6 { right } else { side.normalize() };
        let elevation = back.dot(vertical).atan2(side.dot(edge));
        let pitch = (elevation + pitch).clamp(-FRAC_PI_2, FRAC_PI_2) - elevation;
        let turn = Matrix3::from_axis_angle(vertical, Rad(yaw)) * Matrix3::from_axis_angle(edge, Rad(-pitch));
        self.eye = self.target + turn * (self.eye - self.target);
        self.up = turn * back.cross(right);
    }

    /// Turns the head: like [`orbit`](Self::orbit), with the eye held still.
    pub fn look(&mut self, vertical: Vec3, yaw: f64, pitch: f64) {
        let eye = self.eye;
        self.orbit(vertical, yaw, -pitch);
        self.target += eye - self.eye;
        self.eye = eye;
    }

    /// Turns the camera about its line of sight, by `angle` radians.
    pub fn roll(&mut self, angle: f64) {
        self.up = Matrix3::from_axis_angle(self.back(), Rad(angle)) * self.up;
    }

    /// Moves the eye along its line of sight, to `factor` times its distance from the target.
    pub fn dolly(&mut self, factor: f64) {
        self.eye = self.target + (self.eye - self.target) * factor;
    }

    /// Moves the eye and the target together.
    pub fn translate(&mut self, offset: Vec3) {
        self.eye += offset;
        self.target += offset;
    }
}

impl Frame {
    /// The view matrix: move the eye to the origin, then measure along u, v and w.
    pub fn view_matrix(&self) -> Transform<World, Eye> {
        let row = |axis: Vec3| [axis.x, axis.y, axis.z, -axis.dot(self.eye)];
        Transform::new(from_rows([row(self.u), row(self.v), row(self.w), [0.0, 0.0, 0.0, 1.0]]))
    }
}
