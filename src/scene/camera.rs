//! The cameras that come with a scene: those of a reconstruction, or a glTF's own.

use std::path::Path;

use cgmath::{InnerSpace, SquareMatrix};

use crate::settings::spelling::nearest;
use crate::viewing::rig::Rig;
use crate::viewing::{Api, Camera, CameraError, Frame, Handedness, Lens, Mat4, Vec3};

/// A camera's pose and lens.
#[derive(Clone, Debug)]
pub(crate) struct SceneCamera {
    pub name: String,
    /// Another name for it, such as its image's whole path.
    pub alias: Option<String>,
    /// From an eye space with OpenGL's axes to the world.
    pub pose: Mat4,
    pub lens: Lens,
    /// The size of its image, if its lens has only a shape.
    pub image: Option<[f64; 2]>,
    /// The convention that its file has.
    pub api: Api,
    /// Whether it took a photograph, and so is part of what there is to see.
    pub is_photograph: bool,
}

impl SceneCamera {
    pub fn eye(&self) -> Vec3 {
        self.pose.w.truncate()
    }

    /// The camera moved by a model matrix, without its scale. `None` if the matrix is singular.
    pub fn moved(self, model: Mat4) -> Option<Self> {
        let pose = model * self.pose;
        let (eye, back) = (pose.w.truncate(), pose.z.truncate().normalize());
        // The frame is made at the origin, where a distant eye costs it no precision.
        let camera = Camera::new(back, [0.0; 3].into(), pose.y.truncate());
        let Frame { u, v, w, .. } = camera.frame(Handedness::Right).ok()?;
        let pose = Mat4::from_cols(u.extend(0.0), v.extend(0.0), w.extend(0.0), eye.extend(1.0));
        (eye.magnitude() <= crate::mesh::MAX_COORDINATE).then_some(Self { pose, ..self })
    }

    /// Gives a rig this pose and lens, in the rig's convention. The target is put at the depth of `centre`.
    pub fn apply_to(&self, rig: &mut Rig, centre: Vec3) -> Result<(), CameraError> {
        *rig.lens_mut() = self.lens;
        rig.image = self.image;
        let view = self.pose.invert().ok_or(CameraError::SingularView)?;
        rig.adopt_view_matrix(rig.convention.to_opengl() * view, centre)
    }
}

/// The index of the camera with a name. An image's folders and its extension may be left off.
pub(crate) fn named(cameras: &[SceneCamera], name: &str, scene: &str) -> Result<usize, String> {
    let stem = |path: &str| Path::new(path).with_extension("");
    let is_short_for = |known: &str| Path::new(known).ends_with(name) || stem(known).ends_with(name);
    let is_long_for = |known: &str| stem(name).ends_with(known);
    let tests: [&dyn Fn(&str) -> bool; 3] = [&|known| known == name, &is_short_for, &is_long_for];
    for test in tests {
        let fits = |camera: &SceneCamera| test(&camera.name) || camera.alias.as_deref().is_some_and(test);
        let mut fitting = cameras.iter().enumerate().filter(|(_, camera)| !name.is_empty() && fits(camera));
        match (fitting.next(), fitting.next()) {
            (Some((_, first)), Some((_, second))) if first.name != name => {
                return Err(format!("`{name}` could be `{}` or `{}`", first.name, second.name));
            }
            (Some((index, _)), _) => return Ok(index),
            _ => {}
        }
    }
    let all: Vec<&str> = cameras.iter().map(|camera| camera.name.as_str()).collect();
    Err(match nearest(name, &all).or(all.first().copied()) {
        Some(other) => format!("{scene} has no camera `{name}`; one of its {} is `{other}`", all.len()),
        None => format!("{scene} has no cameras of its own"),
    })
}
