//! The camera and lens that settings ask for, and where to stand when they do not say.

use cgmath::{InnerSpace, SquareMatrix};

use crate::lesson::{Step, VariableKind};
use crate::matrices::{self, EyeAxes, Pasted, Reading};
use crate::mesh::Bounds;
use crate::scene::{Scene, SceneCamera};
use crate::settings::{Axis, Distance, Settings};
use crate::viewing::lens::{DEFAULT_FOV, Opening};
use crate::viewing::rig::Rig;
use crate::viewing::{Api, Camera, CameraError, Convention, Lens, Mat4, Vec3};

/// A three-quarter view, which shows the front, the right and the top.
pub(crate) const DEFAULT_BEARING: [f64; 2] = [25.0, 17.0];

/// The camera of a step, with a lens of no importance.
pub(super) fn place(scene: &Scene, step: &Step, given: &Settings) -> Result<Rig, String> {
    let mut rig = rig(scene, &given.clone().without_lens(), None)
        .map_err(|error| format!("impossible camera: {error}"))?;
    take_value(scene, step, given, &mut rig)?;
    Ok(rig)
}

/// Checks the value that is given for a step's variable. A distance moves the eye, and any other is returned.
pub(super) fn take_value(
    scene: &Scene,
    step: &Step,
    given: &Settings,
    rig: &mut Rig,
) -> Result<Option<f64>, String> {
    let Some(value) = given.value else { return Ok(None) };
    let variable =
        step.variable.as_ref().ok_or_else(|| format!("value: {} has no variable here", scene.name))?;
    variable.checked(value).map_err(|cause| format!("value: {cause}"))?;
    if variable.kind == VariableKind::Distance {
        rig.stand_at(value);
        return Ok(None);
    }
    Ok(Some(value))
}

/// The camera and the lens. `named` is the scene's own camera, if the settings name one.
pub(super) fn rig(scene: &Scene, given: &Settings, named: Option<&SceneCamera>) -> Result<Rig, CameraError> {
    let reading = given.projection_matrix.as_ref().map(|pasted| read_projection(pasted, given));
    let mut rig = stand(scene, given, convention(given, named, reading.as_ref()))?;
    let to_target = rig.camera.distance();
    let centre = given.target.map_or(scene.bounds.centre(), Vec3::from);
    if let Some(named) = named {
        // What is given beside a camera's name takes the place of its own.
        let (camera, lens) = (rig.camera, rig.lens);
        named.apply_to(&mut rig, centre)?;
        if given.eye.is_some() {
            *rig.camera_mut() = camera;
        }
        if given.openings() > 0 {
            rig.lens = lens;
            rig.image = None;
        }
    }
    if let Some(preset) = given.projection {
        rig.apply(preset);
    }
    if let (Some(oblique), lens) = (given.oblique, &mut rig.lens) {
        lens.set_parallel(true, to_target);
        lens.oblique = Some(oblique);
    }
    // Switching the kind drops a plane that the new kind cannot have. Here that must be an error.
    let camera_planes = named.map_or([None; 2], |_| [rig.lens.near, rig.lens.far]);
    rig.lens.near = given.near.map_or(camera_planes[0], |near| near.0);
    rig.lens.far = given.far.map_or(camera_planes[1], |far| far.0);
    if let Some(view) = view_matrix(given)? {
        // A lens has positive focal lengths, so any signs that no convention has go into the view.
        let [x, y] = signed_axes(given).unwrap_or_default().signs();
        rig.adopt_view_matrix(Mat4::from_nonuniform_scale(x, y, 1.0) * view, centre)?;
    }
    match reading {
        Some(reading) if reading.pinhole.is_some() || (given.has_product() && !given.has_place()) => {
            matrices::adopt_as_it_stands(&mut rig, &reading, centre)?
        }
        Some(reading) => matrices::adopt_projection(&mut rig, reading.matrix, reading.projection),
        None => {}
    }
    size_image(&mut rig, given);
    // A pose knows nothing of the world's vertical, and is seldom far from level.
    if given.up_axis.or(given.up.map(Axis::nearest)).is_none()
        && rig.view_matrix.is_some()
        && (given.view_matrix.is_none() || rig.convention.turned)
    {
        rig.vertical = Axis::nearest(rig.camera.up.into()).direction().into();
    }
    Ok(rig)
}

/// What is not given comes from the scene's camera, or from the user's matrices.
fn convention(given: &Settings, named: Option<&SceneCamera>, reading: Option<&Reading>) -> Convention {
    // A COLMAP line or a Rodrigues vector can only be OpenCV's.
    let placement = given.view_matrix.as_ref().or(given.pose.as_ref()).filter(|pasted| pasted.composed);
    let implied = named.map(|camera| camera.api).or(placement.and_then(|pasted| pasted.hints.axes));
    let implied = implied.or(signed_axes(given).map(EyeAxes::api));
    let mut convention = given.convention.or(implied).unwrap_or_default().convention();
    if let Some(reading @ Reading { convention: Some(found), .. }) = reading
        && given.convention.is_none()
    {
        let is_whole = reading.is_product() && !given.has_place();
        convention =
            if is_whole { *found } else { Convention::new(found.handedness, found.depth_range, false) };
    }
    convention.handedness = given.handedness.unwrap_or(convention.handedness);
    convention.depth_range = given.depth_range.unwrap_or(convention.depth_range);
    convention
}

/// The axes that the signs of the user's K are for, unless they are OpenCV's, which serve for every
/// convention.
pub(crate) fn signed_axes(given: &Settings) -> Option<EyeAxes> {
    let pasted =
        given.intrinsics.as_ref().and_then(|it| it.pasted.as_deref()).or(given.projection_matrix.as_ref());
    Some(matrices::readings(pasted?)[0].lens_axes).filter(|&axes| axes != EyeAxes::OpenCv)
}

fn view_matrix(given: &Settings) -> Result<Option<Mat4>, CameraError> {
    let inverted = given.pose.as_ref().map(|pose| pose.placement().invert().ok_or(CameraError::SingularView));
    Ok(inverted.transpose()?.or(given.view_matrix.as_ref().map(Pasted::placement)))
}

fn size_image(rig: &mut Rig, given: &Settings) {
    let size = given.image_size.map(Into::into);
    match &mut rig.lens.opening {
        Opening::Pinhole(pinhole) => {
            *pinhole = size.map_or(*pinhole, |size| pinhole.for_image(size));
            pinhole.distortion = given.distortion.map(|bends| bends.0).or(pinhole.distortion);
        }
        _ => rig.image = size.or(rig.image),
    }
}

/// The camera and lens as given, before any named projection turns them.
fn stand(scene: &Scene, given: &Settings, convention: Convention) -> Result<Rig, CameraError> {
    let vertical = Vec3::from(given.up_axis.or(given.up.map(Axis::nearest)).unwrap_or_default().direction());
    let target = given.target.map_or(scene.bounds.centre(), Vec3::from);
    let reach = scene.radius + (target - scene.bounds.centre()).magnitude();
    let distance = |given: Option<Distance>| given?.0;
    let lens = Lens {
        parallel: given.ortho.is_some(),
        opening: (given.frustum.or(given.ortho).map(Opening::Window))
            .or(given.intrinsics.as_ref().map(|it| Opening::Pinhole(it.pinhole)))
            .unwrap_or(Opening::Fov(given.fov.unwrap_or(DEFAULT_FOV))),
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
    let shows_base = flat_share(scene, front) > 0.12 + 3.0 * flat_share(scene, -front);
    let right = if shows_base { right + 180.0 } else { right };
    // What stands on a flat base is usually a part, whose holes and pockets are seen from above.
    let is_part = flat_share(scene, -rig.compass()[1]) > 0.08;
    let steepness = if height < 0.6 * width.min(depth) { 2.3 } else { 1.0 + f64::from(is_part) };
    [if depth > 1.6 * width { 90.0 - right } else { right }, steepness * up]
}

/// The share of the scene's area that lies flat against one side of its bounds.
fn flat_share(scene: &Scene, side: Vec3) -> f64 {
    let limit = scene.bounds.centre().dot(side) + (0.5 - 1e-4) * scene.bounds.size().dot(side).abs();
    let (mut flat, mut all) = (0.0, f64::MIN_POSITIVE);
    let stride = (scene.triangle_count / 1000) | 1;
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
pub(super) fn read_projection(pasted: &Pasted, given: &Settings) -> Reading {
    let api = given.convention.map(Api::convention);
    let range = given.depth_range.or(api.map(|api| api.depth_range));
    let handedness = given.handedness.or(api.map(|api| api.handedness));
    let mut all = matrices::readings(pasted);
    all.sort_by_key(|reading| {
        let other_hand = handedness.is_some() && reading.convention.map(|it| it.handedness) != handedness;
        let other_range = range.is_some() && reading.convention.map(|it| it.depth_range) != range;
        (reading.projection.is_none() && reading.pinhole.is_none(), other_hand, other_range)
    });
    all.remove(0)
}

/// Turns the camera to face one of a scene's findings, and brings it close enough to see that with what is
/// round it.
pub(crate) fn frame_finding(rig: &mut Rig, scene: &Scene, index: usize, aspect: f64) {
    let finding = &scene.finding_list()[index];
    if finding.facing.magnitude2() > 0.0 {
        let [right, up, front] = rig.compass().map(|axis| axis.dot(finding.facing));
        // Seen head on, it would look flat.
        let height = up.clamp(-1.0, 1.0).asin().to_degrees();
        let side =
            if height.abs() < 80.0 { right.atan2(front).to_degrees() + 15.0 } else { DEFAULT_BEARING[0] };
        rig.turn_to([side, (height + 10.0).clamp(-60.0, 60.0)]);
    }
    let (centre, radius) = (finding.bounds.centre(), finding.bounds.size().magnitude() / 2.0);
    let reach = if radius > 0.0 {
        (1.6 * radius).clamp(1e-4 * scene.radius, scene.radius)
    } else {
        0.1 * scene.radius
    };
    let to_centre = centre - rig.camera.target;
    rig.camera_mut().translate(to_centre);
    let room = Bounds::of([-0.6, 0.6].map(|side| centre + Vec3::new(side, side, side) * reach));
    if let Some(distance) = rig.framing_distance(room.union(finding.bounds).corners().into_iter(), aspect) {
        rig.stand_at(distance);
    }
}
