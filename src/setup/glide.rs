//! The way from one step's view to the next.

use cgmath::{InnerSpace, Matrix3, One, Quaternion, VectorSpace};

use super::{Setup, Stepper};
use crate::scene::{Placement, Scene};
use crate::settings::Stage;
use crate::viewing::lens::Opening;
use crate::viewing::rig::Rig;
use crate::viewing::trs::Trs;
use crate::viewing::{Camera, Lens};

/// The time that the picture takes from one step or stage to the next, in seconds.
pub(crate) const GLIDE_TIME: f64 = 0.7;

/// A setup, and where the objects and the lesson were while it was in force.
#[derive(Clone, Debug)]
pub(crate) struct Keyframe {
    pub setup: Setup,
    pub placement: Placement,
    pub step: Option<usize>,
}

impl Keyframe {
    pub fn new(scene: &Scene, setup: &Setup) -> Self {
        Self { setup: setup.clone(), placement: scene.placement.clone(), step: scene.lesson.index }
    }
}

/// Starts and stops gently.
pub(crate) fn eased(share: f64) -> f64 {
    share * share * (3.0 - 2.0 * share)
}

/// What is a `share` of the way between two keyframes, in the `scene` of the second. Whatever cannot change
/// by degrees is as in the second from the start.
pub(crate) fn between(from: &Keyframe, to: &Keyframe, scene: &Scene, share: f64) -> Keyframe {
    if share >= 1.0 {
        return to.clone();
    }
    let (start, end, eased) = (&from.setup, &to.setup, eased(share));
    let mut setup = Setup { rig: rig(start.rig, end.rig, eased), ..end.clone() };
    setup.framing.automatic = false;
    setup.stepper = end.stepper.map(|stepper| match start.stage() {
        Some(stage) if stage != stepper.stage && [stage, stepper.stage].into_iter().any(Stage::is_space) => {
            Stepper { from: Some((stage, share)), ..stepper }
        }
        _ => stepper,
    });
    setup.outside.morph = mix(start.outside.morph, end.outside.morph, eased);
    if start.layout == end.layout {
        setup.from_step = from.step.map(|step| (step, eased));
        for (observer, first) in setup.outside.observers.iter_mut().zip(start.outside.observers) {
            // It goes the short way round.
            let right = observer.right - (observer.right - first.right + 180.0).rem_euclid(360.0) + 180.0;
            *observer = mix_all([right, first.up, first.zoom], (*observer).into(), eased).into();
        }
    }
    let mut placement = to.placement.clone();
    for &entry in from.placement.places.keys().chain(to.placement.places.keys()) {
        let [start, end] =
            [from, to].map(|keyframe| keyframe.placement.transform(&scene.source.transforms, entry).trs);
        let trs = Trs {
            position: mix_all(start.position, end.position, eased),
            rotation: mix_all(start.rotation, end.rotation, eased),
            scale: mix_all(start.scale, end.scale, eased),
        };
        placement.places.insert(entry, trs);
    }
    Keyframe { setup, placement, step: to.step }
}

fn mix(from: f64, to: f64, share: f64) -> f64 {
    from + (to - from) * share
}

fn mix_all<const N: usize>(from: [f64; N], to: [f64; N], share: f64) -> [f64; N] {
    std::array::from_fn(|index| mix(from[index], to[index], share))
}

/// Mixes two distances so that each part of the way changes them by the same ratio.
fn mix_ratio(from: f64, to: f64, share: f64) -> f64 {
    if from > 0.0 && to > 0.0 { from * (to / from).powf(share) } else { mix(from, to, share) }
}

fn rig(from: Rig, to: Rig, share: f64) -> Rig {
    let has_matrix = |rig: &Rig| rig.view_matrix.or(rig.projection_matrix).is_some();
    if from == to || from.convention != to.convention || has_matrix(&from) || has_matrix(&to) {
        return to;
    }
    let camera = if from.camera == to.camera { None } else { camera(from, to, share) };
    Rig { camera: camera.unwrap_or(to.camera), lens: lens(from.lens, to.lens, share), ..to }
}

/// The eye swings round the target, where a straight line could pass through it.
fn camera(from: Rig, to: Rig, share: f64) -> Option<Camera> {
    let axes = |rig: Rig| {
        let frame = rig.camera.frame(rig.convention.handedness).ok()?;
        Some(Matrix3::from_cols(frame.u, frame.v, frame.w))
    };
    let [start, end] = [axes(from)?, axes(to)?];
    let turn = Quaternion::one()
        .slerp(Quaternion::from(end) * Quaternion::from(start).conjugate(), share)
        .normalize();
    let target = from.camera.target.lerp(to.camera.target, share);
    let distance = mix_ratio(from.camera.distance(), to.camera.distance(), share);
    Some(Camera::new(target + turn * from.camera.back() * distance, target, turn * start.y))
}

fn lens(from: Lens, to: Lens, share: f64) -> Lens {
    let opening = match (from.opening, to.opening) {
        _ if from == to || from.parallel != to.parallel => return to,
        (Opening::Fov(start), Opening::Fov(end)) => {
            let [start, end] = [start, end].map(|fov| (fov.to_radians() / 2.0).tan());
            Opening::Fov(2.0 * mix_ratio(start, end, share).atan().to_degrees())
        }
        (Opening::Window(start), Opening::Window(end)) => Opening::Window(mix_all(start, end, share)),
        _ => return to,
    };
    let plane = |from: Option<f64>, to: Option<f64>| match (from, to) {
        (Some(from), Some(to)) if from.is_finite() && to.is_finite() => Some(mix_ratio(from, to, share)),
        _ => to,
    };
    // With no slant, projectors are at 90° to the view plane.
    let oblique = from.oblique.or(to.oblique).map(|[_, theta]| {
        let [start, end] = [from, to].map(|lens| lens.oblique.unwrap_or([90.0, theta]));
        mix_all(start, end, share)
    });
    Lens {
        parallel: to.parallel,
        opening,
        shift: mix_all(from.shift, to.shift, share),
        near: plane(from.near, to.near),
        far: plane(from.far, to.far),
        view_plane: plane(from.view_plane, to.view_plane),
        oblique,
    }
}
