//! The view volume, and the projection matrix that turns it into a box.
//!
//! The matrix is built as the product of four simple steps, so that each can be shown:
//!
//! 1. **facing** turns z into d, the distance in front of the eye, and y upwards if it is not.
//! 2. **centre** moves the middle of the window onto the axis. In perspective the offset grows
//!    with d, so this is a shear and not a translation. An oblique projection shears here too.
//! 3. **scale** stretches the window to ±1.
//! 4. **depth** sends near and far to the ends of the depth range. In perspective it also copies
//!    d into w, so that the divide shrinks distant things, and NDC depth becomes a + b/d.

use cgmath::SquareMatrix;

use super::{Clip, Convention, Eye, Mat4, Transform, from_rows};

/// What the camera can see, in eye space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Volume {
    pub parallel: bool,
    /// Left, right, bottom and top. In perspective they are measured on the near plane.
    pub window: [f64; 4],
    pub near: f64,
    pub far: f64,
    /// How far an oblique projector moves in x and y for each unit behind the view plane.
    pub shear: [f64; 2],
    pub view_plane: f64,
}

impl Volume {
    /// The steps of the projection with their names, first applied first.
    pub fn factors(&self, convention: Convention) -> [(&'static str, Mat4); 4] {
        let [left, right, bottom, top] = self.window;
        let (near, far) = (self.near, self.far);
        let facing = Mat4::from_nonuniform_scale(1.0, convention.turn().y.y, convention.forward());

        let [x, y] = [0, 1].map(|axis| {
            let middle = (self.window[2 * axis] + self.window[2 * axis + 1]) / 2.0;
            let shear = self.shear[axis];
            if self.parallel { [shear, -shear * self.view_plane - middle] } else { [-middle / near, 0.0] }
        });
        let centre = from_rows([
            [1.0, 0.0, x[0], x[1]],
            [0.0, 1.0, y[0], y[1]],
            [0.0, 0.0, 1.0, 0.0],
            [0.0, 0.0, 0.0, 1.0],
        ]);

        let span = if self.parallel { 2.0 } else { 2.0 * near };
        let y_scale = convention.y_sign() * span / (top - bottom);
        let scale = Mat4::from_nonuniform_scale(span / (right - left), y_scale, 1.0);

        let [at_near, at_far] = convention.depth_range.ends();
        let (z_row, w_row) = if self.parallel {
            let slope = (at_far - at_near) / (far - near);
            ([0.0, 0.0, slope, at_near - slope * near], [0.0, 0.0, 0.0, 1.0])
        } else {
            // Written with 1/far, this holds for an infinite far plane too.
            let b = (at_near - at_far) / (1.0 / near - 1.0 / far);
            ([0.0, 0.0, at_far - b / far, b], [0.0, 0.0, 1.0, 0.0])
        };
        let depth = from_rows([[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], z_row, w_row]);

        [("facing", facing), ("centre", centre), ("scale", scale), ("depth", depth)]
    }

    /// The projection matrix.
    pub fn matrix(&self, convention: Convention) -> Transform<Eye, Clip> {
        let steps = self.factors(convention);
        Transform::new(steps.iter().fold(Mat4::identity(), |product, (_, step)| step * product))
    }

    /// The vertical angle between the top and bottom planes of a perspective volume, in degrees.
    pub fn fov(&self) -> f64 {
        let [_, _, bottom, top] = self.window;
        ((top / self.near).atan() - (bottom / self.near).atan()).to_degrees().abs()
    }

    /// The horizontal angle between its left and right planes.
    pub fn horizontal_fov(&self) -> f64 {
        let [left, right, ..] = self.window;
        ((right / self.near).atan() - (left / self.near).atan()).to_degrees().abs()
    }

    /// The window's width over its height.
    pub fn aspect(&self) -> f64 {
        let [left, right, bottom, top] = self.window;
        ((right - left) / (top - bottom)).abs()
    }
}
