//! The camera and lens that settings ask for, and where to stand when they do not say.

use cgmath::InnerSpace;

use crate::scene::Scene;
use crate::settings::{Axis, Distance, Settings};
use crate::viewing::lens::{DEFAULT_FOV, Opening};
use crate::viewing::pasted::Pasted;
use crate::viewing::reading::{self, Reading};
use crate::viewing::rig::Rig;
use crate::viewing::{Api, Camera, CameraError, Convention, Lens, Vec3};

/// A three-quarter view, which shows the front, the right and the top.
pub(crate) const DEFAULT_BEARING: [f64; 2] = [25.0, 17.0];

fn distance(given: Option<Distance>) -> Option<f64> {
    given?.0
}

pub(super) fn rig(scene: &Scene, given: &Settings) -> Result<Rig, CameraError> {
    let reading = given.projection_matrix.map(|pasted| read_projection(&pasted, given));
    let mut convention = given.convention.unwrap_or_default().convention();
    if let (Some(reading), None) = (&reading, given.convention) {
        convention.handedness = reading.handedness.unwrap_or(convention.handedness);
        convention.depth_range = reading.projection.map_or(convention.depth_range, |(_, range)| range);
    }
    convention.handedness = given.handedness.unwrap_or(convention.handedness);
    convention.depth_range = given.depth_range.unwrap_or(convention.depth_range);

    let mut rig = stand(scene, given, convention)?;
    let to_target = rig.camera.distance();
    if let Some(preset) = given.projection {
        rig.apply(preset);
    }
    if let (Some(oblique), lens) = (given.oblique, &mut rig.lens) {
        lens.set_parallel(true, to_target);
        lens.oblique = Some(oblique);
    }
    // Switching the kind drops a plane that the new kind cannot have. Here that must be an error.
    (rig.lens.near, rig.lens.far) = (distance(given.near), distance(given.far));
    if let Some(pasted) = &given.view_matrix {
        rig.adopt_view_matrix(
            reading::view_matrix(pasted),
            given.target.map_or(scene.bounds.centre(), Vec3::from),
        )?;
    }
    if let Some(reading) = reading {
        adopt_projection(&mut rig, &reading);
    }
    Ok(rig)
}

/// The camera and lens as given, before any named projection turns them.
fn stand(scene: &Scene, given: &Settings, convention: Convention) -> Result<Rig, CameraError> {
    let vertical = Vec3::from(given.up_axis.or(given.up.map(Axis::nearest)).unwrap_or_default().direction());
    let target = given.target.map_or(scene.bounds.centre(), Vec3::from);
    let reach = scene.radius + (target - scene.bounds.centre()).magnitude();
    let lens = Lens {
        parallel: given.ortho.is_some(),
        opening: given
            .frustum
            .or(given.ortho)
            .map_or(Opening::Fov(given.fov.unwrap_or(DEFAULT_FOV)), Opening::Window),
        shift: given.shift.unwrap_or_default(),
        near: distance(given.near),
        far: distance(given.far),
        view_plane: distance(given.view_plane),
        oblique: None,
    };
    let eye = given.eye.map_or(target + Vec3::unit_z() * 3.0 * reach, Vec3::from);
    let mut rig = Rig { vertical, ..Rig::new(Camera::new(eye, target, vertical), lens, convention) };
    if eye == target {
        return Err(CameraError::EyeOnTarget);
    }
    if given.eye.is_none() {
        rig.turn_to(given.bearing.unwrap_or_else(|| {
            if given.oblique.is_some() { [0.0; 2] } else { natural_bearing(scene, &rig) }
        }));
    }
    rig.camera.up = given.up.map_or(rig.camera.up, Vec3::from);
    Ok(rig)
}

/// A three-quarter view, turned towards the scene's broad side if it is long or flat.
fn natural_bearing(scene: &Scene, rig: &Rig) -> [f64; 2] {
    let [width, height, depth] = rig.compass().map(|axis| axis.dot(scene.bounds.size()).abs());
    let [right, up] = DEFAULT_BEARING;
    let front = rig.compass()[2];
    // A flat base that faces us would hide all that there is to see.
    let right =
        if flat_share(scene, front) > 0.12 + 3.0 * flat_share(scene, -front) { right + 180.0 } else { right };
    [
        if depth > 1.6 * width { 90.0 - right } else { right },
        if height < 0.6 * width.min(depth) { 2.3 * up } else { up },
    ]
}

/// The share of the scene's area that lies flat against one side of its bounds.
fn flat_share(scene: &Scene, side: Vec3) -> f64 {
    let limit = scene.bounds.centre().dot(side) + (0.5 - 1e-4) * scene.bounds.size().dot(side).abs();
    let (mut flat, mut all) = (0.0, f64::MIN_POSITIVE);
    let stride = (scene.triangle_count() / 1000) | 1;
    for object in &scene.objects {
        for triangle in object.mesh.triangles.iter().step_by(stride) {
            let corners @ [a, b, c] = triangle.map(|corner| object.world(corner as usize));
            let area = (b - a).cross(c - a).magnitude();
            flat += if corners.iter().all(|corner| corner.dot(side) >= limit) { area } else { 0.0 };
            all += area;
        }
    }
    flat / all
}

/// The likeliest reading that agrees with what the user has said about the convention.
fn read_projection(pasted: &Pasted, given: &Settings) -> Reading {
    let api = given.convention.map(Api::convention);
    let range = given.depth_range.or(api.map(|api| api.depth_range));
    let handedness = given.handedness.or(api.map(|api| api.handedness));
    let mut all = reading::readings(pasted);
    all.sort_by_key(|reading| {
        let own = reading.projection.map(|(_, range)| range);
        (
            own.is_none(),
            handedness.is_some() && reading.handedness != handedness,
            range.is_some() && own != range,
        )
    });
    all.remove(0)
}

/// Uses the user's matrix, and describes it in the lens as far as a lens can.
fn adopt_projection(rig: &mut Rig, reading: &Reading) {
    if let Some((volume, _)) = reading.projection {
        let [near, far] =
            if volume.near < volume.far { [volume.near, volume.far] } else { [volume.far, volume.near] };
        let sound = near.is_finite() && near < far && (volume.parallel || near > 0.0);
        let scale = if volume.parallel { 1.0 } else { (if sound { near } else { 1.0 }) / volume.view_plane };
        let [left, right, bottom, top] = volume.window.map(|side| side * scale);
        let upright = rig.convention.y_down && bottom > top;
        let window = if upright { [left, right, top, bottom] } else { [left, right, bottom, top] };
        let (near, far) = (Some(near).filter(|_| sound), Some(far).filter(|_| sound));
        rig.lens = Lens {
            parallel: volume.parallel,
            near,
            far,
            view_plane: rig.lens.view_plane,
            ..Lens::frustum(window)
        };
    }
    rig.projection_matrix = Some(reading.matrix);
}
