//! The usual model transform: a scale, then a rotation, then a translation.

use cgmath::Deg;

use super::Mat4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Trs {
    pub position: [f64; 3],
    /// Degrees about x, then about y, then about z.
    pub rotation: [f64; 3],
    pub scale: [f64; 3],
}

impl Trs {
    pub const IDENTITY: Self = Self { position: [0.0; 3], rotation: [0.0; 3], scale: [1.0; 3] };

    /// T, R and S. The last is applied first.
    pub fn factors(&self) -> [Mat4; 3] {
        let [x, y, z] = self.rotation.map(Deg);
        let rotation = Mat4::from_angle_z(z) * Mat4::from_angle_y(y) * Mat4::from_angle_x(x);
        let [x, y, z] = self.scale;
        [Mat4::from_translation(self.position.into()), rotation, Mat4::from_nonuniform_scale(x, y, z)]
    }

    pub fn matrix(&self) -> Mat4 {
        let [translation, rotation, scale] = self.factors();
        translation * (rotation * scale)
    }
}
